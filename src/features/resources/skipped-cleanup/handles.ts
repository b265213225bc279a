// Finds the things that a function gets into a variable of its own, and later releases: clients, locks, timers.

import { callOf, isDisposerKey, memberKey, outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, contains, isCall, isFunction, isUsing, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { variableOf, type Reference, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, isInMemory, isLogging, receiverOf } from "../knowledge/calls";
import { CLEANUP_NAMES, kindByName } from "../knowledge/cleanup-words";
import { buildsAround, isReleaseName, takesOwnership } from "../knowledge/words";
import { isEmptySentinel } from "../lifetime/conditions";
import { awaitOf } from "../lifetime/events";
import type { Cleanup } from "./cleanup";

/** What one mention of the variable does. `node` is the expression of the variable's own function that does it. */
interface Mention {
  readonly is: "release" | "ending" | "start" | "handover";
  readonly node: Node;
}

/** A release is among the last few uses of its variable. */
const LAST_USES = 20;

const nameOf = ({ callee }: Call): string =>
  (callee.type === "MemberExpression" ? memberKey(callee) : lastNameOf(callee)) ?? "";

/** The variables that `call` may release. This runs on every call of a file, so it tests names first. */
export function variablesReleasedBy(source: Source, call: Call): Variable[] {
  const name = nameOf(call);
  const nodes: (Node | undefined)[] = [];
  if (CLEANUP_NAMES.returned.test(name)) nodes.push(call.callee);
  if (CLEANUP_NAMES.method.test(name) || isDisposerKey(name)) nodes.push(receiverOf(call), call.arguments[0]);
  if (CLEANUP_NAMES.timer.test(name)) nodes.push(call.arguments[0]);
  if (CLEANUP_NAMES.lock.test(name)) {
    const { parent } = outermost(awaitOf(call) ?? call);
    if (parent?.type === "VariableDeclarator") nodes.push(parent.id);
  }
  return nodes.flatMap((node) => (node?.type === "Identifier" && variableOf(source, node)) || []);
}

/** The call whose result a write stores. In `given ?? open()` and `limit ? open() : null` that is `open()`. */
function acquireIn({ writeExpr }: Reference): Call | undefined {
  let value = writeExpr && unwrap(writeExpr);
  if (value?.type === "ConditionalExpression" && isEmptySentinel(value.alternate)) value = unwrap(value.consequent);
  if (value?.type === "LogicalExpression") value = unwrap(value.right);
  if (value?.type === "AwaitExpression") value = unwrap(value.argument);
  return value && isCall(value) ? value : undefined;
}

/** The `new Promise` whose executor has `node` among its own work. An executor runs at once. */
function promiseAround(source: Source, node: Node): Call | undefined {
  const { parent } = unitOf(node);
  return parent?.type === "NewExpression" && apiOf(source, parent) === " Promise" ? parent : undefined;
}

function meaningOfMethod(
  source: Source,
  name: string,
  call: Call | undefined,
  acquire: Call,
): Mention["is"] | undefined {
  // The release goes with `mutex.acquire()`, and not with `new Mutex()`.
  if (CLEANUP_NAMES.lock.test(name)) return "handover";
  // What does not keep the process alive may be left.
  if (name === "unref" && lastNameOf(acquire.callee) === "setTimeout") return "handover";
  if (CLEANUP_NAMES.start.test(name)) return "start";
  if (!CLEANUP_NAMES.method.test(name) && !isDisposerKey(name)) {
    return isReleaseName(name, "method") ? "ending" : undefined;
  }
  // `api.destroy(stack.id)` and `disk.close(file)` end something else. `const time = watch.stop()` is there for its result.
  const isOther = (node: Node): boolean =>
    node.type === "MemberExpression" ||
    (node.type === "Identifier" && !!variableOf(source, node)?.references.slice(0, 2).some(acquireIn));
  const namesOther = call?.arguments.some((one) => findNode(source, one, isOther, isFunction));
  return namesOther || (call && isForResult(call)) ? "ending" : "release";
}

function isForResult(call: Call): boolean {
  const { parent } = outermost(awaitOf(call) ?? call);
  return /^(VariableDeclarator|(Assignment|Binary)Expression|Property|TemplateLiteral)$/.test(parent?.type ?? "");
}

function meaningOfArgument(source: Source, call: Call, acquire: Call): Mention["is"] | undefined {
  const name = nameOf(call);
  const textOf = (node: Node | undefined): string | undefined => node && source.code.getText(node);
  const goesBack = CLEANUP_NAMES.method.test(name) && textOf(receiverOf(call)) === textOf(receiverOf(acquire));
  if ((goesBack && !isForResult(call)) || CLEANUP_NAMES.timer.test(name)) return "release";
  if (isLogging(source, call)) return undefined;
  if (isReleaseName(name, "function") || isReleaseName(name, "method")) return "ending";
  const isKept = /^(push|unshift|add|set|use|resolve)$/.test(name) || takesOwnership(name);
  const isReturned = outermost(call).parent?.type === "ReturnStatement";
  const isWrapped = isReturned && (call.type === "NewExpression" || buildsAround(name));
  if (isKept || isWrapped) return "handover";
  // In `return finish(client)` the rest of the work, its release included, may be the other function's.
  return isReturned ? "ending" : undefined;
}

function mentionAt(source: Source, name: Node, acquire: Call): Mention | undefined {
  const mention = (is: Mention["is"] | undefined, node: Node): Mention | undefined => is && { is, node };
  let node = outermost(name);
  const direct = callOf(node);
  if (direct) return mention("release", direct);
  if (node.parent?.type === "MemberExpression") {
    const call = callOf(node.parent);
    const is =
      node.parent.object === node ? meaningOfMethod(source, memberKey(node.parent) ?? "", call, acquire) : undefined;
    // `process.on("SIGINT", server.close.bind(server))`
    return call ? mention(is, call) : mention(is === "release" ? "handover" : undefined, node);
  }
  while (/^(Property|ObjectExpression|ArrayExpression)$/.test(node.parent?.type ?? "")) node = node.parent as Node;
  const { parent } = node;
  if (parent && isCall(parent)) return mention(meaningOfArgument(source, parent, acquire), parent);
  const isOnlyRead = /^(If|While)Statement$|^(Binary|Unary|Logical)Expression$|^TemplateLiteral$|^TS/.test(
    parent?.type ?? "",
  );
  const isTakenApart = parent?.type === "VariableDeclarator" && parent.id.type === "ObjectPattern";
  return isOnlyRead || isTakenApart ? undefined : mention("handover", node);
}

/** A mention in a callback, as the function `home` sees it. A callback that releases has taken the duty over. */
function seenFrom(source: Source, home: Node, name: Node, mention: Mention | undefined): Mention | undefined {
  const callback = closest(name, (node) => isFunction(node) && unitOf(node) === home);
  if (!callback) return mention;
  const promise = promiseAround(source, name);
  if (mention && mention.is !== "handover" && promise && promise === callback.parent) {
    return { ...mention, node: promise };
  }
  const isReturned = closest(callback, ({ type }) => type.endsWith("Statement"))?.type === "ReturnStatement";
  return mention || (isReturned && !isCall(callback.parent ?? callback))
    ? { is: "handover", node: callback }
    : undefined;
}

/** Where the function `home` gets the result of `acquire`. A timer may be set in a promise that it races with other work. */
function startOf(source: Source, home: Node, acquire: Call | undefined): Node | undefined {
  const awaited = acquire && outermost(acquire).parent;
  if (!acquire || unitOf(acquire) === home) return awaited?.type === "AwaitExpression" ? awaited : acquire;
  const promise = promiseAround(source, acquire);
  return promise && unitOf(promise) === home && promise.parent.type !== "AwaitExpression" ? promise : undefined;
}

/** Whether it comes from something that the function closes too, as a page does from its browser. That ends both. */
function goesWithOwner(source: Source, acquire: Call): boolean {
  const receiver = receiverOf(acquire);
  const owner = receiver?.type === "Identifier" ? variableOf(source, receiver) : undefined;
  const closes = ({ identifier: { parent } }: Reference): boolean => {
    const call = parent.type === "MemberExpression" ? callOf(parent) : undefined;
    return (
      call?.arguments.length === 0 &&
      CLEANUP_NAMES.closesAll.test(nameOf(call)) &&
      call.range[0] > acquire.range[0] &&
      unitOf(call) === unitOf(acquire)
    );
  };
  return !!owner && owner.references.slice(-LAST_USES).some(closes);
}

/** What the variable's function owes for it. Undefined if it was passed in, is handed over, or has no release. */
export function cleanupOfHandle(source: Source, variable: Variable): Cleanup | undefined {
  const { defs, references, name } = variable;
  const declaration = defs[0]?.type === "Variable" ? defs[0].parent : undefined;
  if (!declaration || isUsing(declaration) || /^(Export|For(In|Of))/.test(declaration.parent.type)) return undefined;
  const home = unitOf(declaration);
  const writes = references.filter((one) => one.isWrite() && !(one.writeExpr && isEmptySentinel(one.writeExpr)));
  const [start, ...more] = writes.flatMap((write) => startOf(source, home, acquireIn(write)) ?? []);
  const acquire = writes[0] && acquireIn(writes[0]);
  if (!writes[0] || !acquire || !start || more.length + 1 < writes.length) return undefined;

  const reads = references.filter((one) => one.isRead()).map(({ identifier }) => identifier);
  const mentions = reads.flatMap((read) => seenFrom(source, home, read, mentionAt(source, read, acquire)) ?? []);
  const callsThat = (is: Mention["is"]): Call[] =>
    mentions.flatMap((one) => (one.is === is && isCall(one.node) ? one.node : []));
  const [releases, [started]] = [callsThat("release"), callsThat("start")];
  // `onTestFinished(release)` is a handover, while `query(client)` is a loan.
  const isPassedOn = reads.some(callOf) && reads.some((read) => read.parent.type === "CallExpression" && !callOf(read));
  if (!releases[0] || isPassedOn || mentions.some(({ is }) => is === "handover")) return undefined;
  if (goesWithOwner(source, acquire) || isInMemory(source, acquire)) return undefined;
  const kind = kindByName({
    variable: name,
    acquire: nameOf(acquire),
    start: started ? nameOf(started) : "",
    release: nameOf(releases[0]),
    isAwaited: start.type === "AwaitExpression" || (!!started && !!awaitOf(started)),
    isFresh: acquire.type === "NewExpression" || !receiverOf(releases[0]),
  });
  // In `catch (error) { dialog.show(error) }` the author has a use for it after a failure.
  const isInCatch = (read: Node): boolean =>
    closest(read, (node) => node.type === "CatchClause" || node === home) !== home &&
    !releases.some(({ range }) => contains(range, read.range));
  if (kind === "object" && reads.some(isInCatch)) return undefined;
  const starts: Cleanup["starts"] = started ? [awaitOf(started) ?? started] : [start, ...more];
  return (
    kind && { kind, subject: writes[0].identifier, variable, acquire, starts, releases, endings: callsThat("ending") }
  );
}
