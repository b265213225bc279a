// Reads the author's own release: its statement, whether an edit may move it, and whether a disposer does the same.
import { moved, type Text } from "../../../edit/code";
import { isDisposerKey, localCalleeOf, memberKey, methodOf, outermost } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import {
  contains,
  isCall,
  isFunction,
  keyName,
  listOf,
  siblingOf,
  unwrap,
  type Call,
  type Node,
} from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { givesPromise } from "../acquire/disposable-types";
import { acquirerOf } from "../acquire/from-catalogue";
import { isSoleWork } from "../aliases/helpers";
import type { Resource } from "../analyse";
import { apiOf, callbackOf, FS_MODULE, fsCallOf, optionOf, receiverOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { atomsOf, conditionsAround, flagOf, presenceOf } from "../lifetime/conditions";
import type { ResourceContext } from "../model/context";
import { isRelease, type Use } from "../model/uses";
import { releaseStatementOf } from "./move-release";
import { isOwnPath } from "./own-path";
import { partlyReleasedOf, releaseStatement } from "./release-call";
import { isSetElsewhere, readsOnlyLocals, runsOtherCode, type IgnoresRelease } from "./release-timing";

/** A statement of the author's that releases the resource and does nothing else. */
export interface WrittenRelease {
  readonly use: Use;
  readonly call: Call;
  /** With its condition and its error handling. */
  readonly statement: Node;
  readonly isAwaited: boolean;
  /** Whether it is known to give nothing, or a promise of nothing. */
  readonly isVoid: boolean;
  /** Whether it does nothing if there is no resource: `if (file) …`, `file?.close()`. */
  readonly isChecked: boolean;
  /** Whether it has a condition that is no such check: `if (!keep) …`. */
  readonly isConditional: boolean;
  /** Whether it is the call, awaited if it has to be, with at most that check. */
  readonly isPlain: boolean;
  /** For `return close(fd)`: the statement without its `return`. */
  readonly text?: Text | undefined;
}

/** Undefined if the release is part of other work, or may remove a path that the code did not create. */
export function writtenReleaseOf(context: ResourceContext, resource: Resource, use: Use): WrittenRelease | undefined {
  const { source } = context;
  const { site } = resource;
  const call = use.node;
  if (!isCall(call) || use.is !== "release") return undefined;
  // `close(fd, done)` in a `finally` block would report a success after a failure.
  const callback =
    fsCallOf(source, call)?.style === "callback" ? call.arguments.slice(1).at(-1) : callbackOf(source, call);
  const goesOn = callback && !(isFunction(callback) && listOf(callback.body)?.length === 0);
  if (goesOn || (use.value.role === "cleanup" && isOnDisk(site.kind) && partlyReleasedOf(context).has(site.call))) {
    return undefined;
  }
  const around = outermost(call).parent;
  const own = around?.type === "AwaitExpression" ? around.parent : around;
  const isVoid =
    site.basis !== "helper" && use.value.role === "cleanup"
      ? !site.kind.isGeneric && !site.kind.pair
      : FS_MODULE.test(apiOf(source, call)?.split(" ")[0] ?? "");
  const isAsync = isAsyncCall(source, use, call);
  const isReturned = isVoid && isLastResult(source, resource, own, isAsync);
  // `if (keep) console.log(dir); else rm(dir);` moves as a whole.
  const choice = conditionsAround(call, site.call).findLast(
    ({ node }) => resource.events.excused.has(node) && node.type === "IfStatement",
  )?.node;
  const statement = isReturned ? own : (choice ?? releaseStatementOf(call, site.call));
  if (!statement) return undefined;

  const tests = conditionsAround(call, statement).flatMap(({ test }) => (test ? atomsOf(test) : []));
  const isConditional = tests.some((atom) => presenceOf(resource, atom) === undefined);
  const removesPath = isOnDisk(site.kind) && (use.value.role === "path" || use.value.role === "inside");
  if (removesPath && !isOwnPath(context, use.via) && !tests.some((atom) => asksIfMade(source, site.call, atom))) {
    return undefined;
  }

  const isAwaited = around?.type === "AwaitExpression" || (isReturned && isAsync);
  const isBare =
    own === statement ||
    (statement.type === "IfStatement" && (own?.parent === statement || own?.parent?.parent === statement));
  const isTruthy = (atom: Node): boolean =>
    !isCall(atom) && atom.parent?.type !== "UnaryExpression" && presenceOf(resource, atom) === true;
  const isPlain = isBare && tests.every(isTruthy) && (isAwaited || !isAsync);
  const isChecked = tests.some(isTruthy) || call.parent.type === "ChainExpression";
  const text = isReturned ? releaseStatement(source, { call: moved(source, call.range), isAsync }) : undefined;
  return { use, call, statement, isAwaited, isVoid, isChecked, isConditional, isPlain, text };
}

/** In `dir = given ?? mkdtemp(); … if (!given) rm(dir)`, the author's test keeps the removal off the caller's path. */
function asksIfMade(source: Source, acquire: Node, atom: Node): boolean {
  const mentions = (one: Node): boolean =>
    !!findNode(source, resolveConstant(source, atom), (part) => source.code.getText(part) === source.code.getText(one));
  const writes = flagOf(source, atom)?.references.filter((one) => one.isWrite() && !one.init) ?? [];
  return conditionsAround(acquire, atom).some(
    ({ test, arm }) =>
      (!!test && atomsOf(test).some(mentions)) ||
      (writes.length > 0 && writes.every(({ identifier }) => contains(arm.range, identifier.range))),
  );
}

/** Whether `node` is a `return` at the very end of a function that gives no other result. */
function isLastResult(source: Source, { home }: Resource, node: Node | undefined, isAsync: boolean): boolean {
  if (node?.type !== "ReturnStatement" || !isFunction(home) || node.parent !== home.body || siblingOf(node)) {
    return false;
  }
  const isOtherResult = (one: Node): boolean => one !== node && one.type === "ReturnStatement" && !!one.argument;
  return (home.async || !isAsync) && !findNode(source, home.body, isOtherResult, isFunction);
}

export function isAsyncCall(source: Source, use: Use, call: Call): boolean {
  const style = fsCallOf(source, call)?.style;
  if (style) return style !== "sync";
  const isAsyncCleanup = use.value.role === "cleanup" && use.value.isAsync === true;
  return isAsyncCleanup || localCalleeOf(source, call)?.async === true || givesPromise(source, call);
}

/** Whether the resource's own disposer does what this release does. For a path that is `mkdtempDisposable`'s. */
export function equalsDisposer(source: Source, resource: Resource, release: WrittenRelease): boolean {
  const { call, use, isAwaited, isPlain } = release;
  const { role, isAsync = false } = use.value;
  if (!isPlain) return false;
  if (role === "object") return isWhatDisposerCalls(source, resource, call, isAwaited);
  if (role !== "cleanup") {
    return resource.site.kind.form === "directory" && role === "path" && isPlainWipe(source, resource, call);
  }
  const callee = unwrap(call.callee);
  // `x[Symbol.dispose]?.()` allows for a value that `using` would reject.
  const isDisposer =
    callee.type === "MemberExpression" &&
    isDisposerKey(memberKey(callee)) &&
    !(call.type === "CallExpression" && call.optional);
  const isOwnMethod =
    resource.site.basis === "catalogue" &&
    callee.type === "MemberExpression" &&
    resource.carriers.get(unwrap(callee.object))?.role === "object";
  return (isDisposer || isOwnMethod) && call.arguments.length === 0 && isAwaited === isAsync;
}

/** Whether the object's class is in this file, and its disposer makes the same call and no other. */
function isWhatDisposerCalls(source: Source, { site }: Resource, call: Call, isAwaited: boolean): boolean {
  const owner = site.call.type === "NewExpression" ? resolveConstant(source, site.call.callee) : undefined;
  const disposer = owner && methodOf(source, owner, isAwaited ? ASYNC_DISPOSE : DISPOSE);
  const inner = disposer && findNode(source, disposer.body, isCall);
  if (!inner || !isCall(inner) || inner.arguments.length + call.arguments.length > 0) return false;
  const isWaitedFor = !isAwaited || inner.parent.type !== "ExpressionStatement";
  const isSame = receiverOf(inner)?.type === "ThisExpression" && lastNameOf(inner.callee) === lastNameOf(call.callee);
  return isWaitedFor && isSame && isSoleWork(inner, disposer);
}

function isPlainWipe(source: Source, { uses }: Resource, call: Call): boolean {
  const [, options] = call.arguments;
  if (/^fs-extra\S* remove/.test(apiOf(source, call) ?? "")) return !options;
  const object = options && resolveConstant(source, options);
  const isUsual = (one: Node): boolean => one.type === "Property" && /^(recursive|force)$/.test(keyName(one) ?? "");
  if (object?.type !== "ObjectExpression" || !object.properties.every(isUsual)) return false;
  // Without `force` it throws if the directory has gone, which only code that we cannot see could bring about.
  const staysPut = uses.every(
    ({ is, node }) => is === "operation" || is === "shown" || is === "unawaited" || node === call,
  );
  const isRecursive = fsCallOf(source, call)?.name === "rm" && optionOf(source, object, "recursive") === true;
  return isRecursive && (staysPut || optionOf(source, object, "force") === true);
}

/** Whether the call removes a whole tree, and says nothing if that has already gone. */
export function isForcedRemoval(source: Source, call: Call, isTree: boolean): boolean {
  const access = fsCallOf(source, call)?.accesses[0];
  const isOn = (name: string): boolean => optionOf(source, call.arguments[1], name) === true;
  return access === "wipe" || (access === "rm" && isOn("force") && (!isTree || isOn("recursive")));
}

/** Whether a release removes the directory only if that is empty. */
export function sparesContents({ site }: Resource, use: Use): boolean {
  return use.is === "release" && !!(use.needsEmpty ?? (use.value.role === "cleanup" && site.needsEmpty));
}

/** Whether a disposer that is written by hand may make the call. One that is likely to fail gives a `SuppressedError`. */
export function suitsDisposer(source: Source, { site }: Resource, { call, use, isPlain }: WrittenRelease): boolean {
  const isFragile =
    isOnDisk(site.kind) &&
    (fsCallOf(source, call) ? !isForcedRemoval(source, call, site.kind.form === "directory") : site.needsEmpty);
  // An object that has a disposer of its own deserves better than a second one that calls its `close`.
  return isPlain && !isFragile && !site.kind.isGeneric && use.is === "release" && !use.isGuess;
}

/** Which statements cannot tell whether this release has run. */
export function whatIgnores(source: Source, resource: Resource, { call }: WrittenRelease): IgnoresRelease {
  const { kind } = resource.site;
  const isBuiltIn =
    kind.form === "object" ? kind.disposableSince !== undefined : !!fsCallOf(source, call) || !isOnDisk(kind);
  // An object shows whether it is open to all who have it.
  const isShared = kind.form === "object" && resource.uses.some((use) => use.is !== "operation" && !isRelease(use));
  if (!isBuiltIn || isShared) return (statement) => readsOnlyLocals(source, statement);
  // A file is closed before its directory is removed, which Windows enforces. Other releases go in any order.
  const commutes = (node: Node): boolean =>
    isCall(node) &&
    (isClose(source, node) || (isForcedRemoval(source, call, true) && isForcedRemoval(source, node, true)));
  const letsOthersRun = kind.form === "object" || call.parent.type === "AwaitExpression";
  const matters = (node: Node): boolean =>
    (runsOtherCode(source, node) && !commutes(node.type === "AwaitExpression" ? node.argument : node)) ||
    (kind.form === "object" && resource.carriers.get(node)?.role === "object") ||
    (letsOthersRun && isSetElsewhere(source, node));
  return (statement) => !findNode(source, statement, matters, isFunction);
}

function isClose(source: Source, call: Call): boolean {
  const receiver = lastNameOf(call.callee) === "close" ? receiverOf(call) : undefined;
  const made = receiver && resolveConstant(source, receiver);
  const acquire = made?.type === "AwaitExpression" ? made.argument : made;
  return (
    fsCallOf(source, call)?.name === "close" ||
    (!!acquire && isCall(acquire) && !!fsCallOf(source, acquire) && !!acquirerOf(source, acquire))
  );
}
