// Something that a function gets or changes, with the statements by which the same function gives it back.

import { closest, contains, listOf, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { releaseStatementOf } from "../fix/move-release";
import type { CleanupKind } from "../knowledge/cleanup-words";
import { conditionsAround } from "../lifetime/conditions";

export interface Cleanup {
  readonly kind: CleanupKind;
  /** What a report underlines. */
  readonly subject: Node;
  /** The variable that has the thing, or the saved value of a global. */
  readonly variable: Variable | undefined;
  /** The call that gets it, if a variable has its result. */
  readonly acquire?: Node;
  /** The expressions after which the release is owed, in source order. */
  readonly starts: readonly [Node, ...Node[]];
  /** The calls or assignments that release it, in source order. */
  readonly releases: readonly Node[];
  /** Calls such as `client.end()`, after which nothing is owed, but which are no reason to report. */
  readonly endings: readonly Node[];
}

/** Whether `test` reads the variable itself or a property of it: `!lock`, `socket.closed`, `saved === undefined`. */
export function asksAbout(source: Source, test: Node, variable: Variable | undefined): boolean {
  const isRead = (node: Node): boolean => node.type === "Identifier" && node.name === variable?.name;
  return !!findNode(source, test, isRead, ({ type }) => type === "AwaitExpression");
}

/** The statement that does nothing but release, with an `if` that only decides whether or how that has to be done. */
export function statementOfRelease(source: Source, { starts, variable, releases }: Cleanup, release: Node): Node {
  const [start] = starts;
  // A thing that is got under a condition is released under one: `if (!given) runner.release()`.
  const isOptional = conditionsAround(start, release).some(({ test }) => test);
  const onlyReleases = (arm: Node | null): boolean =>
    !!arm && (listOf(arm)?.length ?? 1) === 1 && releases.some(({ range }) => contains(arm.range, range));
  let inner = release;
  for (const { node, test, arm } of conditionsAround(release, start)) {
    const isChoice = node.type === "IfStatement" && onlyReleases(node.consequent) && onlyReleases(node.alternate);
    const isPresenceTest = !!test && (isOptional || asksAbout(source, test, variable));
    // In `if (done) client.release()` the condition is the author's own, and stays outside.
    if (!isChoice && !(isPresenceTest && onlyReleases(arm))) return releaseStatementOf(inner, test ?? start) ?? inner;
    inner = node;
  }
  return releaseStatementOf(inner, start) ?? inner;
}

/** The `finally` block that has `release`, and not the place where the thing is got. */
export function finallyOf({ starts: [start] }: Cleanup, release: Node): Node | undefined {
  const holdsStart = (node: Node): boolean => contains(node.range, start.range);
  const isFinally = (node: Node): boolean => node.parent?.type === "TryStatement" && node.parent.finalizer === node;
  const block = closest(release, (node) => holdsStart(node) || isFinally(node));
  return block && !holdsStart(block) ? block : undefined;
}
