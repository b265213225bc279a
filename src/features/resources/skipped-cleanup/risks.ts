// Which throws are worth a report: those that are likely, and that the process lives on after.
import { rootOf } from "../../../semantics/access-paths";
import { callOf, outermost, unitOf } from "../../../semantics/classes";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { closest, contains, firstIndexFrom, isCall, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import { resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { laterLinksOf } from "../aliases/callbacks";
import { OFTEN_THROWS } from "../knowledge/built-ins";
import { apiOf, isLogging, receiverOf } from "../knowledge/calls";
import { CLEANUP_NAMES } from "../knowledge/cleanup-words";
import { assertionAt } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import { isGivenCallback, MOST_PLACES, throwingPlacesOf } from "../lifetime/chances";
import { awaitOf } from "../lifetime/events";
import { mayReject } from "../lifetime/may-throw";
import { finallyOf, type Cleanup } from "./cleanup";

/** A function is followed to its callers this far, to see whether it is a script's `main`. */
const MOST_CALLERS = 3;

/** Whether a promise, which may be in a constant, cannot reject. A race cannot if none of its runners can. */
function isSureToResolve(source: Source, promise: Node, isRunner = false): boolean {
  const value = resolveConstant(source, promise);
  if (!isCall(value)) return !mayReject(source, value, 0);
  const [runners] = !isRunner && apiOf(source, value) === " Promise.race" ? value.arguments : [];
  if (runners?.type === "ArrayExpression") {
    return runners.elements.every((one) => one && isSureToResolve(source, one, true));
  }
  return (value.callee.type === "Identifier" && NAMES.pause.test(value.callee.name)) || !mayReject(source, value, 0);
}

/** An `await`, a `throw`, a callback that was passed in, an assertion, or a call that is known to fail on bad input. */
export function mayWellThrow(source: Source, node: Node): boolean {
  // A bare `yield` waits for input, in a generator that its own module drives.
  if (!isCall(node)) return node.type !== "YieldExpression" || !!node.argument;
  if (node.parent.type === "ForOfStatement" && node.parent.await) return true;
  if (assertionAt(source, node)) return true;
  return isGivenCallback(source, node) || OFTEN_THROWS.test(apiOf(source, node) ?? "");
}

/** The places up to `release` whose failure counts. Other calls count only for what must not stay, if nothing is likelier. */
export function risksBefore(source: Source, cleanup: Cleanup, release: Node): Node[] {
  const { kind, variable, releases } = cleanup;
  const [start] = cleanup.starts;
  const all = throwingPlacesOf(source, unitOf(start));
  // `await Promise.race([work, new Promise(…)])` begins before the timer is set, and fails after that.
  const around = awaitOf(start);
  const first = firstIndexFrom(all, start.range[1], ({ range }) => range[0]);
  const later = all.slice(first, first + MOST_PLACES).filter(({ range }) => range[0] < release.range[0]);
  const isRaced = kind === "timer" && around?.type === "AwaitExpression" && !isSureToResolve(source, around.argument);
  // A stream whose own `read` or `write` has failed is of no more use, with or without its lock.
  const awaits = (node: Node, method = ""): boolean =>
    source.text.startsWith(`await ${variable?.name ?? ""}.${method}`, node.range[0]);
  const isStreamLock = releases.some((one) => isCall(one) && lastNameOf(one.callee) === "releaseLock");
  // An object that is there to wait has ended itself when its wait fails.
  const isSpent = (node: Node): boolean => (isStreamLock ? awaits(node) : kind === "object" && awaits(node, "wait"));
  const isSafeWait = (node: Node): boolean => node.type === "AwaitExpression" && isSureToResolve(source, node.argument);
  const risks = (isRaced ? [around, ...later] : later).filter(
    (node) => !isSpent(node) && !isSafeWait(node) && !failsOnlyWith(source, node, variable),
  );
  if (kind === "timer" && isWatchdog(source, cleanup)) return [];
  // A short gap before a `try` is usual, and harmless if little is at stake.
  const isGap = !!finallyOf(cleanup, release);
  if (isGap && (kind === "object" || kind === "timer")) return [];

  const likely = risks.filter((node) => mayWellThrow(source, node));
  return likely.length === 0 && !isGap && !isStreamLock && mustNotStay(source, cleanup)
    ? risks.filter((node) => !isTrivial(source, node))
    : likely;
}

function mustNotStay(source: Source, cleanup: Cleanup): boolean {
  const { kind, starts } = cleanup;
  if (kind === "global") return isProcessWide(source, cleanup);
  return kind === "lock" || (kind === "connection" && starts[0].type !== "AwaitExpression");
}

/** Whether shared state is the process's. What a parser keeps in an imported object ends with the failed run. */
export function isProcessWide(source: Source, { subject }: Cleanup): boolean {
  const root = rootOf(subject);
  return CLEANUP_NAMES.processWide.test(originOf(source, root)?.module ?? lastNameOf(root) ?? "");
}

/** Whether `node` waits for an event of the thing, and fails only on its `error` event, by which it has ended itself. */
function failsOnlyWith(source: Source, node: Node, variable: Variable | undefined): boolean {
  const call = node.type === "AwaitExpression" ? unwrap(node.argument) : node;
  const [first] = isCall(call) ? call.arguments : [];
  if (!first || !variable) return false;
  const isThing = (one: Node): boolean => one.type === "Identifier" && variableOf(source, one) === variable;
  if (!isFunction(first)) return apiOf(source, call) === "events once" && isThing(first);
  if (apiOf(source, call) !== " Promise") return false;
  const isListener = (outer: Node): boolean =>
    isCall(outer) &&
    /^.error.$/.test(source.code.getText(outer.arguments[0] ?? outer)) &&
    !!findNode(source, receiverOf(outer) ?? outer.callee, isThing, isFunction);
  const reject = first.params[1]?.type === "Identifier" ? variableOf(source, first.params[1]) : undefined;
  return !!reject?.references.every(({ identifier }) => closest(identifier, isListener));
}

/** A question such as `isNewer(a, b)`, a pause, a method of `process`, or a call that formats a log message. */
function isTrivial(source: Source, node: Node): boolean {
  const logs = (outer: Node): boolean => isCall(outer) && isLogging(source, outer);
  const around = closest(node, (outer) => logs(outer) || outer.type.endsWith("Statement"));
  const name = (isCall(node) && lastNameOf(node.callee)) || "";
  const isOwn = isCall(node) && lastNameOf(rootOf(node.callee)) === "process" && name !== "chdir";
  return (!!around && logs(around)) || isOwn || /^(is|has)[A-Z]/.test(name) || NAMES.pause.test(name);
}

/** `setTimeout(() => child.kill())` is the author's answer to a failure, and clearing it would take that away. */
function isWatchdog(source: Source, { acquire }: Cleanup): boolean {
  const [callback] = acquire && isCall(acquire) && lastNameOf(acquire.callee) === "setTimeout" ? acquire.arguments : [];
  const forcesEnd = (node: Node): boolean =>
    isCall(node) && CLEANUP_NAMES.forcesEnd.test(lastNameOf(node.callee) ?? "");
  return !!callback && !!findNode(source, callback, forcesEnd);
}

export const endsProcess: (source: Source, root: Node) => boolean = perNode(
  (source: Source, root: Node) =>
    !!findNode(source, root, (node) => isCall(node) && isProcessExit(source, node.callee)),
);

/** Whether a throw at `node` ends the process, as in a script's `main`, or under a `catch` that exits. */
export function isFatal(source: Source, node: Node, depth = 0): boolean {
  const catches = (outer: Node): boolean =>
    outer.type === "TryStatement" && !!outer.handler && contains(outer.block.range, node.range);
  const handler = laterLinksOf(node).at(-1) ?? closest(node, (outer) => isFunction(outer) || catches(outer));
  if (!handler || !isFunction(handler)) return !handler || endsProcess(source, handler);
  return depth < MOST_CALLERS && isOnlyCalledFatally(source, handler, depth);
}

function isOnlyCalledFatally(source: Source, fn: Node, depth: number): boolean {
  const declaration = fn.type === "FunctionDeclaration" ? fn : outermost(fn).parent?.parent;
  const [variable] = declaration?.parent?.type === "Program" ? source.code.getDeclaredVariables(declaration) : [];
  const uses = variable?.references.slice(0, MOST_CALLERS + 2).filter((one) => one.isRead());
  const calls = (uses?.map(({ identifier }) => identifier) ?? [fn]).map(callOf);
  const isFew = calls.length > 0 && calls.length <= MOST_CALLERS;
  return isFew && calls.every((call) => !!call && isFatal(source, call, depth + 1));
}
