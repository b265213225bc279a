// Plans the move of a skipped release to where every path runs it. Globals that are restored together move together.

import { declined, type Declined } from "../../../edit/rewrite";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, contains, enclosingFunction, isCall, listOf, siblingOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { awaitEdits } from "../fix/awaits";
import { isMovable, statementIn, type ReleaseMove } from "../fix/move-release";
import { readsOnlyLocals } from "../fix/release-timing";
import { isReleaseName } from "../knowledge/words";
import type { SkippedCleanup } from "./skips";

/** The skips that get one report, in the order of their releases. */
export type SkipGroup = readonly [SkippedCleanup, ...SkippedCleanup[]];

export function groupsOf(skips: readonly SkippedCleanup[]): SkipGroup[] {
  const groups: [SkippedCleanup, ...SkippedCleanup[]][] = [];
  const mayJoin = ({ cleanup, statements }: SkippedCleanup): boolean =>
    cleanup.kind === "global" && statements.length === 1;
  for (const skip of skips.toSorted((a, b) => a.last.range[0] - b.last.range[0])) {
    const before = groups.at(-1)?.at(-1);
    if (before && mayJoin(before) && mayJoin(skip) && siblingOf(before.last) === skip.last) groups.at(-1)?.push(skip);
    else groups.push([skip]);
  }
  return groups;
}

/** The calls on the thing that are returned before the release. A `finally` would run before their promise settles. */
function returnedCalls({ cleanup: { variable, acquire }, last }: SkippedCleanup): Node[] {
  const names = acquire ? (variable?.references ?? []).map(({ identifier }) => identifier) : [];
  const exits = names.map((name) => closest(name, ({ type }) => type.endsWith("Statement")));
  return [...new Set(exits)].flatMap((exit) => {
    const value = exit?.type === "ReturnStatement" && unitOf(exit) === unitOf(last) ? exit.argument : undefined;
    return value && isCall(value) && value.range[0] < last.range[0] ? [value] : [];
  });
}

type Reason = "released-otherwise" | "no-place" | "too-long" | "cannot-wait";

/** Nobody reviews a `try` around more characters than this. The limit also keeps the work on a huge function linear. */
const LONGEST_TRY = 10_000;

/** Whether the statement only releases something else. If that was got later, it may as well be released first. */
function isOtherRelease(statement: Node): boolean {
  const value = statement.type === "ExpressionStatement" ? statement.expression : statement;
  const call = value.type === "AwaitExpression" ? value.argument : value;
  return isCall(call) && isReleaseName(lastNameOf(call.callee), "method");
}

export function moveOf(source: Source, group: SkipGroup): ReleaseMove | Declined<Reason> {
  const [first] = group;
  const { last, statements, cleanup } = group.at(-1) ?? first;
  if (cleanup.endings.length > 0) return declined("released-otherwise");
  // The `try` begins after the last change that comes before anything can go wrong.
  const risk = Math.min(...group.map(({ node }) => node.range[0]));
  const starts = group.map((skip) => skip.cleanup.starts[0]).sort((a, b) => a.range[0] - b.range[0]);
  const start = starts.findLast(({ range }) => range[0] < risk) ?? first.cleanup.starts[0];
  const acquire = statementIn(
    closest(start, (node) => !!listOf(node) && contains(node.range, last.range)),
    start,
  );
  const canMove = group.every((skip) => skip.statements.every(({ parent }) => parent && listOf(parent)));
  // If the statement that gets it can fail afterwards, the `try` takes that in, and the release must bear finding nothing.
  const coversAcquire = !!acquire && risk < acquire.range[1];
  const bearsNothing = cleanup.kind === "timer" && unitOf(cleanup.subject) !== unitOf(last);
  if (!acquire || !canMove || (coversAcquire && !bearsNothing)) return declined("no-place");
  if (last.range[0] - acquire.range[1] > LONGEST_TRY) return declined("too-long");

  const returned = returnedCalls(first);
  if (returned.length > 0 && !enclosingFunction(last)?.async) return declined("cannot-wait");
  const ignoresRelease = (next: Node): boolean => isOtherRelease(next) || readsOnlyLocals(source, next);
  const alongside = group.slice(0, -1).map((skip) => skip.last);
  if (!alongside.every((one) => isMovable(source, one, acquire))) return declined("no-place");
  const edits = returned.flatMap(awaitEdits);
  return { acquire, releases: statements, alongside, edits, ignoresRelease, coversAcquire };
}
