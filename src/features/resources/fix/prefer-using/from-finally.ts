import type { TSESTree } from "@typescript-eslint/utils";
import { isDeletable } from "../../../../edit/delete";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { isTooLargeToRewrite } from "../../../../semantics/control/nesting-limit";
import { lastNameOf } from "../../../../semantics/import-origins";
import { siblingOf, type Node } from "../../../../syntax/nodes";
import { hasDynamicNames } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import { isReleaseName } from "../../knowledge/words";
import { isRelease } from "../../model/uses";
import type { Target } from "../../../../semantics/project/target";
import { anchorOf, type AcquireStatement } from "../acquire-statement";
import {
  equalsDisposer,
  isAtEndOf,
  isMovable,
  leavesResourceAlone,
  writtenReleaseOf,
  type WrittenRelease,
} from "../existing-release";
import { writeUsing } from "../write-scope";

/** An acquire, and the `finally` block that releases it. */
export interface Pairing {
  readonly resource: Resource;
  readonly anchor: AcquireStatement;
  readonly attempt: TSESTree.TryStatement;
  readonly release: WrittenRelease;
}

/** The one release of a resource, if it is a statement of a `finally` block. */
export function finalReleaseOf(source: Source, resource: Resource): WrittenRelease | undefined {
  const [use, second] = resource.uses.filter(isRelease);
  const release = use?.is === "release" && !second ? writtenReleaseOf(source, resource, use) : undefined;
  const block = release?.statement.parent;
  return block?.parent?.type === "TryStatement" && block.parent.finalizer === block ? release : undefined;
}

function pairingOf(source: Source, resource: Resource): Pairing | undefined {
  const release = finalReleaseOf(source, resource);
  const anchor = release && anchorOf(source, resource);
  const attempt = release?.statement.parent?.parent as TSESTree.TryStatement;
  // An empty `try` is one that its author has yet to fill.
  if (!release || !anchor || attempt.parent !== anchor.block || attempt.block.body.length === 0) return undefined;
  const { use, call } = release;
  const isOwnClose =
    resource.site.kind.isGeneric === true &&
    use.value.role === "object" &&
    isReleaseName(lastNameOf(call.callee), "disposer");
  const isSure = use.is === "release" && !use.isGuess;
  // Without a check, the release of what may be `null` throws, and `using` would not.
  if (anchor.isOptional && !isChecked(release)) return undefined;
  if (resource.site.kind.isGeneric && isSure && !equalsDisposer(source, resource, release)) return undefined;
  return (isSure || isOwnClose) && anchor.isConstant && (anchor.isOptional || !mayHoldOtherValue(resource))
    ? { resource, anchor, attempt, release }
    : undefined;
}

function isChecked({ statement, call }: WrittenRelease): boolean {
  return statement.type === "IfStatement" || call.parent.type === "ChainExpression";
}

/** No real code has more statements than this between an acquire and its `try`, none of which can throw. */
const WIDEST_GAP = 12;

/** For each `finally` that only releases, in reverse order, what was acquired just before: the first of those acquires. */
export function pairingsOf(source: Source, resources: readonly Resource[]): Pairing[] {
  const byRelease = new Map<Node, Pairing>();
  for (const resource of resources) {
    const pairing = pairingOf(source, resource);
    if (pairing && !byRelease.has(pairing.release.statement)) byRelease.set(pairing.release.statement, pairing);
  }
  return [...new Set([...byRelease.values()].map(({ attempt }) => attempt))].flatMap((attempt) => {
    const group = (attempt.finalizer?.body ?? []).map((statement) => byRelease.get(statement));
    if (!group.every((one) => !!one)) return [];
    const isInOrder = group.every((one, index) => leadsTo(source, one, group[index - 1]?.anchor.statement ?? attempt));
    return isInOrder ? group.slice(-1) : [];
  });
}

function leadsTo(source: Source, { anchor, resource }: Pairing, goal: Node): boolean {
  let next = siblingOf(anchor.statement);
  for (let gap = 0; next && next !== goal && gap < WIDEST_GAP; gap++) {
    if (
      !/^(VariableDeclaration|ExpressionStatement)$/.test(next.type) ||
      !leavesResourceAlone(source, { ...resource.site.kind, form: "directory" }, next)
    ) {
      return false;
    }
    next = siblingOf(next);
  }
  return next === goal;
}

/** Whether a `using` in the block around `attempt` would release at the moment that its `finally` does. */
export function endsItsBlock(source: Source, { site }: Resource, attempt: TSESTree.TryStatement): boolean {
  const { parent } = attempt;
  if (parent.type !== "Program") return isAtEndOf(source, site.kind, attempt, parent);
  // A script cannot have `using` at its top, and a module that exports may be called on after its last line.
  const isProgram = parent.body.every(({ type }) => !type.startsWith("Export"));
  return (
    parent.sourceType === "module" &&
    parent.body.some(({ type }) => type === "ImportDeclaration") &&
    isProgram &&
    !siblingOf(attempt)
  );
}

/** Puts `using` in place of the release. */
export function adoptUsing(source: Source, { resource, anchor, attempt, release }: Pairing, target: Target): Rewrite {
  const { statement, call, use } = release;
  if (isTooLargeToRewrite(source, attempt)) return declined("too-large");
  if (hasDynamicNames(source, attempt) || !isMovable(source, call, anchor.statement)) return declined("not-movable");
  const isDeleted = isDeletable(source, statement);
  const isAtEnd = endsItsBlock(source, resource, attempt);
  // An object that has a disposer of its own deserves better than an inline one that calls its `close`.
  const isGuess = use.is === "release" && use.isGuess === true && !equalsDisposer(source, resource, release);
  const scope = {
    source,
    target,
    resource,
    anchor,
    last: isAtEnd && isDeleted ? undefined : attempt,
    replaced: [release],
    mustRepeat: false,
    edits: [],
  };
  if (!isDeleted && !isDeletable(source, statement, [anchor.statement.range[0], attempt.range[1]])) {
    return declined("name-clash");
  }
  const rewrite = writeUsing({ ...scope, model: isGuess ? undefined : release });
  // `if (x)` also skips `false` and `0`, on which `using` throws.
  const mayBeFalsy = resource.site.basis === "using" && statement.type === "IfStatement" && !anchor.isOptional;
  return (isGuess || mayBeFalsy) && rewrite.kind === "safe" ? review(rewrite.edits) : rewrite;
}
