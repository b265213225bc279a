// Follows a resource into a call that gets it as an argument.
import type { TSESTree } from "@typescript-eslint/utils";
import { classAround, memberKey, outermost, unitOf } from "../../../semantics/classes";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import {
  closest,
  contains,
  isCall,
  isCodeUnit,
  isFunction,
  isUsing,
  siblingOf,
  unwrap,
  type Call,
  type Node,
} from "../../../syntax/nodes";
import { resolveConstant, variableOf, type Reference } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { givesPromise } from "../acquire/disposable-types";
import { borrowerOf } from "../acquire/imported-helpers";
import { lineReadersOf } from "../acquire/line-readers";
import { builtInMethod, CONVERSIONS, type Conversion } from "../knowledge/built-ins";
import { apiOf, fsCallOf, isLogging, receiverOf, resultVariableOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { isExitListener, isTestCall, teardownOf } from "../knowledge/test-frameworks";
import { isPairRelease } from "../knowledge/user-pairs";
import { buildsAround, isReleaseName, keepsObject, NAMES, takesOwnership } from "../knowledge/words";
import { mayThrow } from "../lifetime/may-throw";
import {
  DEFERRED,
  HANDOVER,
  LENT,
  LIKELY_RELEASE,
  record,
  RUNNING,
  SHOWN,
  TAKEN_OVER,
  type TrackedValue,
} from "../model/uses";
import {
  awaited,
  AWAITED,
  carries,
  descend,
  holding,
  isPath,
  isString,
  isWrappable,
  ITEM,
  itemOf,
  merge,
  PENDING,
  promiseOf,
  TEXT,
  WRAPPER,
  type Value,
} from "../model/values";
import { storeIn } from "./bindings";
import { passFunction } from "./callbacks";
import { passToFs } from "./fs";
import { passToHelper } from "./helpers";
import { isForLater } from "./later-readers";
import { throughPathHelper } from "./path-strings";

/** Follows a value that is an argument of `call`. */
export function passArgument(tracked: TrackedValue, call: Call): void {
  const { tracer, value } = tracked;
  const { source } = tracer.context;
  if (isPairRelease(tracer.context, tracer.kind, call)) return record(tracked, { is: "release" }, call);
  if (tracer.kind.isReleasedByLoop && value.role === "object" && apiOf(source, call) === " Array.fromAsync") {
    return record(tracked, { is: "release", isGuess: true }, call);
  }
  // `closeSync.bind(null, fd)` releases whenever it is called.
  const bound = lastNameOf(call.callee) === "bind" && receiverOf(call);
  if (bound && isReleaseName(lastNameOf(bound), "function")) return record(tracked, TAKEN_OVER, call);
  if (throughPathHelper(tracked, call) || throughBuiltIn(tracked, call) || onToStack(tracked, call)) return undefined;
  if (intoCollection(tracked, call) || intoPromise(tracked, call) || passFunction(tracked, call)) return undefined;
  if (value.role === "opened" && isOnDisk(tracer.kind)) return undefined;
  const lines = tracer.first && lineReadersOf(source).get(tracer.first);
  if (lines?.reader === call) return record(tracked, lines.loop ? { is: "drained" } : DEFERRED, lines.loop ?? call);
  const fsCall = fsCallOf(source, call);
  if (fsCall) return passToFs(tracked, call, fsCall);
  if (isOnDisk(tracer.kind) && isForLater(tracked, call)) return record(tracked, TAKEN_OVER, call);
  const callee = borrowerOf(tracer.context, call);
  if (!callee || !passToHelper(tracked, call, callee)) return passToUnknown(tracked, call);
  // A helper may respell a path by calls that cannot be followed, as in `(isWindows ? win32 : posix).resolve(dir)`.
  return tracer.follow(call, value.role === "path" && mayGiveItBack(tracked, call) ? value : undefined);
}

const same = (value: Value): Value => value;

const CONVERT: Readonly<Record<Conversion, (value: Value) => Value | undefined>> = {
  same,
  string: (value) => (isString(value) ? value : textOf(value)),
  number: (value) => (value.role === "fd" ? value : undefined),
  promise: promiseOf,
  all: (value) => combined(value, same),
  settled: (value) => combined(value, (result) => holding("value", result)),
  first: (value) => promiseOf(awaited(itemOf(value) ?? PENDING) ?? PENDING),
  values: (value) => value.members && holding(ITEM, [...value.members.values()].reduce(merge)),
  keys: (value) => (value.members?.has(ITEM) ? value : undefined),
  text: textOf,
  nothing: () => undefined,
};

function textOf(value: Value): Value | undefined {
  return carries(value, "path", "inside", "text", "fd") ? TEXT : undefined;
}

/** The promise of a list of results, each in the form that `wrap` gives it. */
function combined({ members }: Value, wrap: (result: Value) => Value): Value {
  const results = [...(members ?? [])].flatMap(([key, item]) => {
    const result = awaited(item);
    return result ? [[key, wrap(result)] as const] : [];
  });
  return results.length > 0 ? promiseOf({ members: new Map(results) }) : PENDING;
}

function throughBuiltIn(tracked: TrackedValue, call: Call): boolean {
  const { tracer, value } = tracked;
  const api = apiOf(tracer.context.source, call) ?? "";
  const [first] = call.arguments;
  const conversion = CONVERSIONS.find(([pattern]) => pattern.test(api))?.[1];
  // An assertion may call the function, or wait for the promise, that it is given.
  if (!conversion || (/assert|expect/.test(api) && carries(value, "reader", "cleanup", "pending"))) return false;
  const target = first === tracked.via ? undefined : first;
  if (api === " Object.assign" && target && unwrap(target).type !== "ObjectExpression") record(tracked, HANDOVER, call);
  // Text after an assertion's first argument is the message of its failure.
  if (api.startsWith("assert") && value.role === "text" && target) record(tracked, SHOWN, call);
  // The promises that lose a race go on.
  if (conversion === "first" && carries(value, "pending")) record({ ...tracked, value: PENDING }, RUNNING, call);
  const [item, mapper] = [itemOf(value), call.arguments[1]];
  if (api === " Array.from" && item && mapper && !target) giveToCallback({ ...tracked, value: item }, call, mapper);
  else tracer.follow(call, CONVERT[conversion](value));
  return true;
}

function onToStack(tracked: TrackedValue, call: Call): boolean {
  const { tracer, via, value } = tracked;
  const name = lastNameOf(call.callee);
  const stack = receiverOf(call);
  if (!stack || (name !== "use" && name !== "adopt" && name !== "defer")) return false;
  if (value.role === "reader" || value.role === "opened" || value.role === "inside" || value.role === "part") {
    if (name === "defer") record(tracked, LENT, call);
    else tracer.follow(call, value);
    return true;
  }
  const block = scopeOfStack(tracer.context.source, stack);
  const isSure = name === "use" ? value.role === "object" : name === "adopt" || value.isGuess !== true;
  record(tracked, block && isSure && unitOf(call) === unitOf(block) ? { is: "guard", block } : TAKEN_OVER, call);
  if (name !== "defer" && call.arguments[0] === via) tracer.follow(call, value);
  return true;
}

/** The block at whose end a stack is disposed, if it is declared with `using` and never moved. */
function scopeOfStack(source: Source, stack: Node): TSESTree.BlockStatement | undefined {
  const variable = stack.type === "Identifier" ? variableOf(source, stack) : undefined;
  const declaration = variable?.defs[0]?.parent;
  if (!declaration || !isUsing(declaration) || declaration.parent?.type !== "BlockStatement") return undefined;
  if (!stacksThatStay.has(declaration)) {
    const stays = variable.references.every(
      ({ init, identifier: { parent } }) =>
        init === true || (parent.type === "MemberExpression" && memberKey(parent) !== "move"),
    );
    stacksThatStay.set(declaration, stays);
  }
  return stacksThatStay.get(declaration) ? declaration.parent : undefined;
}

const stacksThatStay = new WeakMap<Node, boolean>();

function intoCollection(tracked: TrackedValue, call: Call): boolean {
  const list = receiverOf(call);
  const name = lastNameOf(call.callee) ?? "";
  const { argument } = list && !isNamesake(tracked, call, name) ? builtInMethod(name) : {};
  if (argument === "joined") tracked.tracer.follow(call, holding(ITEM, itemOf(tracked.value) ?? tracked.value));
  if (list && argument === "stored") storeIn(tracked, list, ITEM);
  return !!argument;
}

/** `delete`, `replace` and `set` are as often the methods of a service as of a collection or a string. */
function isNamesake({ tracer, via }: TrackedValue, call: Call, name: string): boolean {
  const [first, second] = call.arguments;
  if (name === "delete") return outermost(call).parent?.type === "AwaitExpression";
  // `config.set({ dir })`, or `config.set("cache", dir)` or `config.set(["cache"], dir)` on an import.
  const isSetting = first?.type === "Literal" || first?.type === "ArrayExpression";
  if (name === "set") return !second || (isSetting && !!originOf(tracer.context.source, call.callee));
  return name.startsWith("replace") && first !== via;
}

/** Follows a value through the `resolve` of a `new Promise`. */
function intoPromise(tracked: TrackedValue, call: Call): boolean {
  const { tracer, value } = tracked;
  const callee = unwrap(call.callee);
  const definition = callee.type === "Identifier" ? variableOf(tracer.context.source, callee)?.defs[0] : undefined;
  const executor = definition?.type === "Parameter" ? definition.node : undefined;
  const promise = executor?.parent;
  if (promise?.type !== "NewExpression" || lastNameOf(promise.callee) !== "Promise") return false;
  if (executor?.params[0] !== definition?.name) record(tracked, SHOWN, call);
  else if (contains(tracer.home.range, promise.range)) tracer.follow(promise, promiseOf(value));
  else record(tracked, { is: "return", into: promise }, call);
  return true;
}

function passToUnknown(tracked: TrackedValue, call: Call): void {
  const { tracer, value } = tracked;
  const { source } = tracer.context;
  const name = lastNameOf(call.callee) ?? "";
  const api = apiOf(source, call) ?? "";
  if (isLogging(source, call) || /Error$|^chdir$/.test(name)) {
    const isOnDiskPath = isOnDisk(tracer.kind);
    // `logger.setOutput(fd)` keeps its argument.
    if (!isOnDiskPath && !api.includes("console")) record(tracked, LENT, call);
    return record(tracked, isOnDiskPath && isLastWord(source, call) ? { is: "shown", isFinal: true } : SHOWN, call);
  }
  if (isFinalizer(source, call)) return record(tracked, LENT, call);
  if (carries(value, "cleanup")) return record(tracked, HANDOVER, call);
  if (carries(value, "path", "fd", "object", "wrapper") || value.role === "text") {
    if (isLikelyRelease(tracked, call, name)) return record(tracked, LIKELY_RELEASE, call);
    if (isTakenOver(tracked, call, name)) return record(tracked, TAKEN_OVER, call);
  }
  if (isResultForCallback(source, call, name)) return record(tracked, HANDOVER, call);
  if (api.startsWith("child_process ")) return passToChild(tracked, call, name);
  record(tracked, LENT, call);
  if (mayGiveItBack(tracked, call)) return tracer.follow(call, value);
  if (isPath(value) && NAMES.joinsPath.test(name)) {
    return tracer.follow(call, descend(value, Number(call.arguments.length > 1)));
  }
  const isAsync = givesPromise(source, call);
  if (isAsync) tracer.follow(call, PENDING);
  if (call.type !== "NewExpression" && !buildsAround(name)) return undefined;
  return tracer.follow(call, isWrappable(value) ? WRAPPER : { role: "opened" });
}

/** The most statements that may come between a message and the exit. */
const LONGEST_MESSAGE = 12;

/** Whether the call is a message to the user, with nothing after it but other messages and the exit. */
function isLastWord(source: Source, call: Call): boolean {
  const statement = closest(call, ({ type }) => type.endsWith("Statement"));
  if (!statement || NAMES.debugLog.test(source.code.getText(call.callee))) return false;
  if (!isLogging(source, call)) return /^(Throw|Return)Statement$/.test(statement.type);
  if (statement.parent?.parent?.type === "CatchClause") return true;
  const works = (node: Node): boolean => isCall(node) && !isProcessExit(source, node.callee) && mayThrow(source, node);
  const ends = (node: Node): boolean => endOf(source, node) <= Reach.inferredNo;
  let [last, count]: [Node, number] = [statement, 0];
  for (let next = siblingOf(last); next && !ends(last); next = siblingOf(last)) {
    if (++count > LONGEST_MESSAGE || findNode(source, next, works)) return false;
    last = next;
  }
  const { parent } = last.parent ?? last;
  return ends(last) || !parent || isFunction(parent);
}

/** Whether an unknown call's result is probably its argument again, as in `await withTimeout(mkdtemp(…))`. */
function mayGiveItBack({ tracer, via, value }: TrackedValue, call: Call): boolean {
  const { source } = tracer.context;
  const name = lastNameOf(call.callee) ?? "";
  if (call.type === "NewExpression" || buildsAround(name)) return false;
  if (value.role === "path" && NAMES.respellsPath.test(name)) return true;
  if (via !== tracer.first && (via.type !== "AwaitExpression" || via.argument !== tracer.first)) return false;
  const isReleased = ({ identifier: { parent } }: Reference): boolean =>
    isReleaseName(lastNameOf(isCall(parent) ? parent.callee : parent), "function");
  if (value.role === "path" && call.arguments.length === 1 && /(Path|Dir)$/.test(name)) return true;
  return !!value.members?.has(AWAITED) || !!resultVariableOf(source, call)?.references.some(isReleased);
}

function passToChild(tracked: TrackedValue, call: Call, name: string): void {
  // A child gets its own copy of a descriptor.
  if (!isOnDisk(tracked.tracer.kind)) return record(tracked, { is: "operation" }, call);
  const isOver = name.endsWith("Sync") || outermost(call).parent?.type === "AwaitExpression";
  record(tracked, isOver ? LENT : RUNNING, call);
  return tracked.tracer.follow(call, isOver ? undefined : { role: "opened" });
}

function isFinalizer(source: Source, call: Call): boolean {
  const receiver = receiverOf(call);
  const registry = receiver && resolveConstant(source, receiver);
  if (registry?.type === "NewExpression") return lastNameOf(registry.callee) === "FinalizationRegistry";
  return lastNameOf(call.callee) === "register" && call.arguments[0]?.type === "ThisExpression";
}

function isLikelyRelease({ tracer, value }: TrackedValue, call: Call, name: string): boolean {
  const { source } = tracer.context;
  const isCommand =
    isOnDisk(tracer.kind) &&
    NAMES.removingCommand.test(source.text.slice(call.range[0], Math.min(call.range[1], call.range[0] + 200)));
  if (isCommand || value.role === "text") return isCommand;
  const receiver = receiverOf(call);
  const verb = name === "sync" && receiver ? lastNameOf(receiver) : name;
  return isReleaseName(verb, "function") || isInCleanupCode(source, call, tracer.first);
}

/** Whether `node` is in a `finally` block, a teardown hook, an exit listener or a method such as `close`. */
function isInCleanupCode(source: Source, node: Node, acquire: Node | undefined): boolean {
  const place = closest(
    node,
    (one) => isCodeUnit(one) || (one.parent?.type === "TryStatement" && one.parent.finalizer === one),
  );
  const body = place && isFunction(place) ? place.body : place;
  // What cleanup code acquires for itself is not what it is there to release.
  if (body && acquire && isCall(acquire) && contains(body.range, acquire.range)) return false;
  if (!place || !isFunction(place)) return place?.type === "BlockStatement";
  const { parent } = place;
  if (parent.type === "MethodDefinition" || parent.type === "Property") {
    return isReleaseName(memberKey(parent), "method");
  }
  if (parent.type !== "CallExpression") return false;
  if (isExitListener(place) || /^(finally|defer)$/.test(lastNameOf(parent.callee) ?? "")) return true;
  return !!teardownOf(source, place) || isTestCall(source, parent, "cleanups");
}

function isTakenOver({ tracer, value }: TrackedValue, call: Call, name: string): boolean {
  if (value.role === "text") return false;
  if (takesOwnership(name)) return true;
  if (isOnDisk(tracer.kind)) return false;
  // `pages.get(context)` can only find something if other code has the object already.
  if (tracer.kind.isGeneric && (keepsObject(name) || name === "get") && receiverOf(call)) return true;
  // A method that the class inherits from out of sight may keep it in a field.
  const receiver = receiverOf(call)?.type;
  if ((receiver === "ThisExpression" || receiver === "Super") && classAround(call)?.superClass) return true;
  // Streams and sockets close the descriptor that they are built on.
  return (
    call.type === "NewExpression" || call.callee.type === "Super" || (!value.role && value.members?.has("fd") === true)
  );
}

/** Whether the call hands a result to the caller's callback, as in `done(null, dir)`. */
function isResultForCallback(source: Source, call: Call, name: string): boolean {
  const callee = unwrap(call.callee);
  if (NAMES.sends.test(name)) return true;
  if (callee.type !== "Identifier" || variableOf(source, callee)?.defs[0]?.type !== "Parameter") return false;
  const [first, second] = call.arguments;
  const isErrorFirst = !!first && !!second && /^(null|undefined|e|er|err|error)$/.test(source.code.getText(first));
  const isDropped = /^(Expression|Return)Statement$|^ArrowFunction/.test(call.parent.type);
  return isErrorFirst || (isDropped && NAMES.callback.test(name) && isCallbackStyle(call));
}

/** From inside a callback, as in `open(name, (error, fd) => done(fd))`, a `return` could not give the result. */
function isCallbackStyle(call: Call): boolean {
  return unitOf(call).parent?.type === "CallExpression";
}

/** Follows a value into the first parameter of a callback. */
export function giveToCallback(tracked: TrackedValue, call: Call, callback: Node, index = 0): void {
  const { tracer, value } = tracked;
  const fn = resolveConstant(tracer.context.source, callback);
  const parameter = isFunction(fn) ? fn.params[index] : undefined;
  // An array method also passes the array, after the index.
  if (isFunction(fn) && fn.params.length > index + 2) record(tracked, LENT, call);
  if (fn === callback && parameter) tracer.bind(parameter, value);
  // A function that is only named here gets the value as if it were called with it.
  else if (fn !== callback || !isFunction(fn)) passArgument(tracked, pretendCall(call, callback, tracked.via));
}

const pretended = new WeakMap<Node, Call>();

/** The real call at which a pretended one takes effect. */
export function realCallOf(node: Node): Node {
  return pretended.get(node) ?? node;
}

function pretendCall(call: Call, callee: Node, argument: Node): Call {
  const { range, loc, parent } = call;
  const pretend = { type: "CallExpression", callee, arguments: [argument], range, loc, parent } as Call;
  pretended.set(pretend, call);
  return pretend;
}
