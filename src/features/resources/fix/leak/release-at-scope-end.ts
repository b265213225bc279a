import { isDeletable } from "../../../../edit/delete";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { unitOf } from "../../../../semantics/classes";
import { lastNameOf } from "../../../../semantics/import-origins";
import { closest, contains, isCall, isLoop, type Node } from "../../../../syntax/nodes";
import type { Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import type { Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { isOnDisk } from "../../knowledge/catalogue";
import { isReleaseName } from "../../knowledge/words";
import { conditionsAround } from "../../lifetime/conditions";
import { awaitOf } from "../../lifetime/events";
import { isRelease, type Use } from "../../model/uses";
import type { Target } from "../../../../semantics/project/target";
import type { AcquireStatement } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { isAsyncCall, isAtEndOf, isMovable, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import { writeFinally, writeUsing, type ReleaseScope, type ScopeReason } from "../write-scope";

export type TieReason = ScopeReason | "used-outside" | "work-outlives" | "tangled-release" | "crowded";

/** Releases the resource when its scope ends, however that happens. "safe" here speaks of the edit, not of who else has it. */
export function tieToScope(
  source: Source,
  { resource }: Leak,
  anchor: AcquireStatement,
  target: Target,
  isCrowded: boolean,
): Rewrite<TieReason> {
  const { uses, site } = resource;
  const stretch = [site.named ? anchor.block.range[0] : anchor.statement.range[0], anchor.block.range[1]] as const;
  if (
    !uses.every(({ node }) => contains(stretch, node.range)) ||
    isReassignedLater(resource, anchor) ||
    reachesNextRound(resource, anchor)
  ) {
    return declined("used-outside");
  }
  const awaits = awaitsFor(source, resource);
  if (!awaits) return declined("work-outlives");

  const base = { source, target, resource, anchor, edits: awaits.edits };
  const attempts = attemptsFor(source, resource, anchor);
  let reason: TieReason = "tangled-release";
  for (const { write, isSure, ...rest } of attempts) {
    // A `try` for each of very many resources would nest without end.
    const rewrite =
      isCrowded && write === writeFinally && !rest.last ? declined("crowded") : write({ ...base, ...rest });
    if (rewrite.kind !== "declined") return isSure && !awaits.changesCatch ? rewrite : review(rewrite.edits);
    reason = rewrite.reason;
  }
  return declined(reason);
}

function isReassignedLater({ events }: Resource, { holders, statement, block }: AcquireStatement): boolean {
  const isLater = ({ range }: Node): boolean => contains([statement.range[1], block.range[1]], range);
  return (
    events.acquiredAt.size > 0 &&
    holders.some(([{ references }]) =>
      references.some(
        (one) =>
          one.isWrite() && (isLater(one.identifier) || (!one.init && unitOf(one.identifier) !== unitOf(statement))),
      ),
    )
  );
}

/** Whether a variable from outside a loop carries the resource, or a path in it, into the loop's next round. */
function reachesNextRound({ variables, home }: Resource, { holders, statement }: AcquireStatement): boolean {
  const loop = closest(statement, (node) => isLoop(node) || node === home);
  if (!loop || !isLoop(loop)) return false;
  const outlivesRound = (variable: Variable): boolean =>
    !contains(loop.body.range, variable.scope.block.range) && !holders.some(([holder]) => holder === variable);
  return [...variables.keys()].some(outlivesRound);
}

type Attempt = Pick<ReleaseScope, "last" | "replaced" | "model" | "mustRepeat"> & {
  readonly write: (scope: ReleaseScope) => Rewrite<ScopeReason>;
  readonly isSure: boolean;
};

/** The ways to write the scope, best first. */
function attemptsFor(source: Source, resource: Resource, anchor: AcquireStatement): Attempt[] {
  const { site, home, uses } = resource;
  const releases = uses.filter((use) => (isRelease(use) || use.is === "failed-release") && unitOf(use.node) === home);
  const whole = { last: undefined, replaced: [], model: undefined, mustRepeat: releases.length > 0 };
  const isSure = releases.every((use) => isSureRelease(use));
  const beside = { ...whole, isSure: isSure && (releases.length === 0 || site.kind.isRepeatable === true) };
  // Another release would race one that is not awaited.
  const isRacing = releases.some(
    (use) =>
      isCall(use.node) &&
      isAsyncCall(source, use, use.node) &&
      !awaitOf(use.node) &&
      !/^(ReturnStatement|MemberExpression)$/.test(use.node.parent.type),
  );
  const [usingBeside, finallyBeside] = isRacing
    ? [[], []]
    : [[{ ...beside, write: writeUsing }], [{ ...beside, write: writeFinally }]];

  const replacing = releases.length > 0 ? replacingReleases(source, resource, anchor, releases) : undefined;
  if (!replacing) return [...usingBeside, ...finallyBeside];
  const moved = { ...replacing, mustRepeat: false, isSure };
  return [
    { ...moved, write: writeUsing },
    ...(beside.isSure ? usingBeside : []),
    { ...moved, write: writeFinally },
    ...finallyBeside,
  ];
}

/** A method such as `close` ends an object's life whatever has happened; `commit` or an unknown `clean(dir)` may not. */
function isSureRelease(use: Use): boolean {
  if (use.is !== "release") return false;
  const isOwnMethod = use.value.role === "object" && isCall(use.node) && contains(use.node.callee.range, use.via.range);
  return !use.isGuess || (isOwnMethod && isReleaseName(lastNameOf(use.node.callee), "disposer"));
}

function replacingReleases(
  source: Source,
  resource: Resource,
  anchor: AcquireStatement,
  releases: readonly Use[],
): Pick<ReleaseScope, "last" | "replaced" | "model"> | undefined {
  const { kind } = resource.site;
  const replaced = releases.map((use) => writtenReleaseOf(source, resource, use));
  if (!replaced.every((one) => !!one) || !replaced.every((one) => isReplaceable(source, resource, one))) {
    return undefined;
  }
  const early = replaced.filter(({ statement }) => !isAtEndOf(source, kind, statement, anchor.block));
  const [marker, second] = early;
  // One release in the middle of the block marks where the scope ends.
  const last = marker && endedBy(marker.statement, anchor.block);
  const isAfter = ({ node, is }: Use): boolean => !!last && node.range[0] >= last.range[1] && is !== "shown";
  if (
    second ||
    (marker && !last) ||
    resource.uses.some(
      (use) => isAfter(use) && !(use.is === "operation" && use.access === "check") && use.is !== "lent",
    )
  ) {
    return undefined;
  }

  const [first] = replaced;
  if (!first || replaced.some(({ use }) => use.is === "failed-release")) return { last, replaced, model: undefined };
  const textOf = ({ call, isAwaited }: WrittenRelease): string =>
    String(isAwaited) + source.code.getText(call).replace(/\s/g, "");
  const isUniform = replaced.every((one) => textOf(one) === textOf(first));
  return isUniform && isMovable(source, first.call, anchor.statement) ? { last, replaced, model: first } : undefined;
}

function isReplaceable(source: Source, { site }: Resource, { use, statement }: WrittenRelease): boolean {
  // After a failure the directory may not be empty, and the error of that would hide the first.
  const needsEmpty = use.is === "release" && (use.needsEmpty ?? site.needsEmpty) === true;
  const isOtherEnding = !isOnDisk(site.kind) && use.value.role === "object" && !isSureRelease(use);
  const isConditional = conditionsAround(statement, site.call).some(({ test }) => !test);
  return !needsEmpty && !isOtherEnding && !isConditional && isDeletable(source, statement);
}

/** The statement of `block` that ends with `release`: itself, or a `try` whose `finally` ends with it. */
function endedBy(release: Node, block: Node): Node | undefined {
  if (release.parent === block) return release;
  const attempt = release.parent?.parent;
  return attempt?.type === "TryStatement" && attempt.parent === block && attempt.finalizer?.body.at(-1) === release
    ? attempt
    : undefined;
}
