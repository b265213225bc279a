// Turns `const file = open(); try { … } finally { file.close(); }` into a `using` declaration.
import type { TSESTree } from "@typescript-eslint/utils";
import { deleteStatements, isDeletable } from "../../../../edit/delete";
import type { Edit } from "../../../../edit/edits";
import { declined, reviewIf, safe, type Rewrite } from "../../../../edit/rewrite";
import { braceCase, hiddenIn, insertAbove, rangeOfRun, runOf, wrapInBlock } from "../../../../edit/wrap";
import { lastNameOf } from "../../../../semantics/import-origins";
import { isFunction, isUsing, siblingOf, type Node } from "../../../../syntax/nodes";
import { hasDynamicNames } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { styleOf } from "../../../../syntax/style";
import { findNode } from "../../../../syntax/walk";
import type { Resource } from "../../analyse";
import { isReleaseName } from "../../knowledge/words";
import { mayThrow } from "../../lifetime/may-throw";
import type { ResourceContext } from "../../model/context";
import { isRelease } from "../../model/uses";
import { acquireStatementOf, type AcquireStatement } from "../acquire-statement";
import { equalsDisposer, whatIgnores, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import type { FixContext } from "../fix-context";
import { deleteReleases, moveIntoUsing } from "../move-release";
import { isAtEnd } from "../release-timing";
import { usingFormFor } from "../using-declaration";

/** A resource whose one release is a statement of a `finally` block. */
export interface FinalRelease {
  readonly resource: Resource;
  readonly attempt: TSESTree.TryStatement;
  readonly release: WrittenRelease;
}

export function finalReleaseOf(context: ResourceContext, resource: Resource): FinalRelease | undefined {
  const [use, second] = resource.uses.filter(isRelease);
  const release = use && !second ? writtenReleaseOf(context, resource, use) : undefined;
  const block = release?.statement.parent;
  const attempt = block?.parent;
  // An empty `try` is one that its author has yet to fill.
  if (!release?.isPlain || attempt?.type !== "TryStatement" || attempt.finalizer !== block) return undefined;
  return attempt.block.body.length > 0 && !hasDynamicNames(context.source, attempt)
    ? { resource, attempt, release }
    : undefined;
}

export interface Pairing extends FinalRelease {
  readonly anchor: AcquireStatement;
  /** Whether the disposer is only likely to do what the release does. */
  readonly isGuess: boolean;
}

function pairingOf(source: Source, final: FinalRelease): Pairing | undefined {
  const { resource, attempt, release } = final;
  const anchor = acquireStatementOf(source, resource);
  if (anchor?.statement.parent !== attempt.parent) return undefined;
  const { use, call } = release;
  if (equalsDisposer(source, resource, release)) return { ...final, anchor, isGuess: false };
  const isGuess = resource.site.kind.isGeneric === true;
  const isLikely = use.value.role === "object" && isReleaseName(lastNameOf(call.callee), "disposer");
  return (isGuess ? isLikely : use.is === "release" && !use.isGuess) ? { ...final, anchor, isGuess } : undefined;
}

/** For each `finally` that only releases, in reverse order, what was acquired just before: the first of those acquires. */
export function pairingsOf(source: Source, finals: readonly FinalRelease[]): Pairing[] {
  const byRelease = new Map<Node, Pairing>();
  for (const pairing of finals.flatMap((final) => pairingOf(source, final) ?? []).toReversed()) {
    byRelease.set(pairing.release.statement, pairing);
  }
  return [...new Set(finals.map(({ attempt }) => attempt))].flatMap((attempt) => {
    const group = (attempt.finalizer?.body ?? []).map((statement) => byRelease.get(statement));
    if (!group.every((one) => !!one)) return [];
    const isInOrder = group.every(({ anchor }, at) =>
      leadsTo(source, anchor.statement, group[at - 1]?.anchor.statement ?? attempt),
    );
    return isInOrder ? group.slice(-1) : [];
  });
}

/** No real code has more statements than this between an acquire and its `try`, none of which can throw. */
const WIDEST_GAP = 12;

/** Whether only declarations and assignments that run no other code stand between two statements. */
function leadsTo(source: Source, from: Node, to: Node): boolean {
  const isQuiet = (node: Node): boolean =>
    /^(VariableDeclaration|ExpressionStatement)$/.test(node.type) &&
    !findNode(
      source,
      node,
      (one) => mayThrow(source, one) || isUsing(one) || one.type === "AwaitExpression",
      isFunction,
    );
  let next = siblingOf(from);
  for (let gap = 0; next && next !== to && gap < WIDEST_GAP && isQuiet(next); gap++) next = siblingOf(next);
  return next === to;
}

/** Puts `using` in place of the release. */
export function adoptUsing(fix: FixContext, pairing: Pairing): Rewrite {
  const { source, resource } = fix;
  const { anchor, release, isGuess } = pairing;
  const form = usingFormFor(fix, [release], isGuess);
  if (!form) return declined("no-disposer");
  const ignoresRelease = whatIgnores(source, resource, release);
  const flat = moveIntoUsing(
    source,
    { acquire: anchor.statement, releases: [release.statement], ignoresRelease },
    form,
  );
  if ("name" in form) return flat;
  const edits = flat.kind === "safe" ? flat.edits : inBraces(source, pairing, form.declaration);
  // `if (x)` also skips `false` and `0`, on which `using` throws.
  const mayBeFalsy = resource.site.basis === "using" && release.statement.type === "IfStatement" && !anchor.isOptional;
  return edits ? reviewIf(isGuess || mayBeFalsy, safe(edits)) : declined("no-shorter");
}

/** The declaration and the body of the `try` in braces: those of their `case`, or a block that ends where the `try` did. */
function inBraces(source: Source, pairing: Pairing, declaration: readonly Edit[]): Edit[] | undefined {
  const { resource, anchor, attempt, release } = pairing;
  const { parent } = attempt;
  const endsCase = parent.type === "SwitchCase" && isAtEnd(attempt, parent, whatIgnores(source, resource, release));
  const braces = endsCase && braceCase(source, parent);
  const flat = braces && deleteReleases(source, [release.statement], declaration);
  if (flat) return [...braces, insertAbove(source, anchor.statement, flat.commentsBeside()), ...flat.edits];

  const run = runOf(anchor.statement, attempt);
  const fits =
    anchor.declarator?.parent.kind !== "var" && isDeletable(source, release.statement, rangeOfRun(source, run));
  // A block around a `try` that stays would only nest it deeper. One that hands out its result reads worse than a `try`.
  if (attempt.handler || !fits || hiddenIn(source, run).length > 0) return undefined;
  const deletion = deleteStatements(source, [release.statement], declaration, styleOf(source).indent);
  return deletion && wrapInBlock(source, run, { edits: deletion.edits, above: deletion.commentsBeside() });
}
