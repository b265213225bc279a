// Follows a resource through a property read or a method call on a value that carries it.
import type { TSESTree } from "@typescript-eslint/utils";
import { callOf, classAround, localCalleeOf, memberKey, methodOf, outermost } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { isFunction, listOf, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { disposeMethodsAt, givesPromise, hasDisposer, isPlainData } from "../acquire/disposable-types";
import { mayStopEarly } from "../acquire/line-readers";
import { builtInMethod } from "../knowledge/built-ins";
import { optionOf } from "../knowledge/calls";
import { entryOf, isOnDisk } from "../knowledge/catalogue";
import { isReleaseName, startsWork } from "../knowledge/words";
import { HANDOVER, LENT, LIKELY_RELEASE, OPERATION, record, RUNNING, type TrackedValue } from "../model/uses";
import {
  AWAITED,
  holding,
  isString,
  ITEM,
  itemOf,
  memberAt,
  PART,
  PENDING,
  promiseOf,
  RESULT,
  TEXT,
} from "../model/values";
import { giveToCallback } from "./arguments";

/** Follows a call of a value that carries the resource. */
export function invoke(tracked: TrackedValue, call: Call): void {
  const { tracer, value } = tracked;
  if (value.role === "cleanup") record(tracked, { is: "release", isGuess: value.isGuess }, call);
  if (value.role === "reader") record(tracked, OPERATION, call);
  if (value.role === "reader" && value.isAsync) tracer.follow(call, PENDING);
  if (value.role === "wrapper" || value.role === "object") record(tracked, LIKELY_RELEASE, call);
  tracer.follow(call, value.members?.get(RESULT));
}

/** Follows a property read, or a method call, on a value that carries the resource. */
export function readMember(tracked: TrackedValue, member: TSESTree.MemberExpression): void {
  const { tracer, value } = tracked;
  const key = memberKey(member);
  const held = memberAt(value, key);
  const call = callOf(member);
  if (held) tracer.follow(member, held);
  else if (call) callMethod(tracked, call, key ?? "");
  else if (value.role === "wrapper" && endsWrapped(tracked, key ?? "")) {
    tracer.follow(member, { role: "cleanup", isGuess: true });
  } else if (isString(value) && /^(href|pathname)$/.test(key ?? "")) tracer.follow(member, value);
  else if (isString(value) && key !== "length") tracer.follow(member, TEXT);
  else if (value.role === "object" && isOpaque(tracked) && !isPlainData(tracer.context.source, member)) {
    tracer.follow(member, { role: "opened" });
  }
}

/** Closing a server or a database leaves its directory where it is. */
function endsWrapped({ tracer }: TrackedValue, name: string): boolean {
  return isReleaseName(name, isOnDisk(tracer.kind) ? "removal" : "method");
}

function isOpaque({ tracer: { kind } }: TrackedValue): boolean {
  return kind.form === "object" && !kind.timing;
}

function callMethod(tracked: TrackedValue, call: TSESTree.CallExpression, name: string): void {
  const { tracer, value } = tracked;
  const { role } = value;
  if (builtInMethod(name).callback === "when-settled") chain(tracked, call, name);
  // What a pattern picks out of a longer text is seldom the path.
  else if (role === "text" && name === "match") record(tracked, LENT, call);
  else if (isString(value)) tracer.follow(call, stringMethodResult(tracked, name));
  else if (role === "object") callOwnMethod(tracked, call, name);
  else if (role === "wrapper") record(tracked, endsWrapped(tracked, name) ? LIKELY_RELEASE : LENT, call);
  else if (role === "part") callPartMethod(tracked, call, name);
  else if (role === "opened" && isOpaque(tracked)) record(tracked, LENT, call);
  else if (role === "cleanup" || role === "reader") callFunctionMethod(tracked, call, name);
  else if (!role) callCollectionMethod(tracked, call, name);
}

function stringMethodResult({ value }: TrackedValue, name: string): TrackedValue["value"] | undefined {
  const { result } = builtInMethod(name);
  if (result === "receiver") return value;
  return result === "nothing" ? undefined : TEXT;
}

function callFunctionMethod(tracked: TrackedValue, call: Call, name: string): void {
  if (name === "bind") tracked.tracer.follow(call, tracked.value);
  else invoke(tracked, call);
}

function callPartMethod(tracked: TrackedValue, call: Call, name: string): void {
  record(tracked, OPERATION, call);
  if (builtInMethod(name).result === "receiver") tracked.tracer.follow(call, PART);
}

function chain(tracked: TrackedValue, call: Call, name: string): void {
  const { tracer, value } = tracked;
  const result = value.members?.get(AWAITED) ?? (value.role === "object" ? value : undefined);
  const [first] = call.arguments;
  if (value.role === "pending" || name !== "then") tracer.follow(call, name === "then" ? PENDING : value);
  if (name === "then" && first && result) giveToCallback({ ...tracked, value: result }, call, first);
}

function callCollectionMethod(tracked: TrackedValue, call: Call, name: string): void {
  const { tracer, value } = tracked;
  const item = itemOf(value);
  const [first] = call.arguments;
  if (!item) return record(tracked, isReleaseName(name, "method") ? LIKELY_RELEASE : LENT, call);
  const { callback, result } = builtInMethod(name);
  if (callback === "now" && first) giveToCallback({ ...tracked, value: item }, call, first, Number(name === "reduce"));
  if (result === "item") return tracer.follow(call, item);
  if (result === "entries") return tracer.follow(call, holding(ITEM, holding(ITEM, item)));
  if (result === "text" || name === "toString") return tracer.follow(call, TEXT);
  return tracer.follow(call, result === "nothing" ? undefined : holding(ITEM, item));
}

function callOwnMethod(tracked: TrackedValue, call: TSESTree.CallExpression, name: string): void {
  const { tracer } = tracked;
  const { kind, context } = tracer;
  const effect = entryOf(kind.effects, name);
  if (name === kind.pair?.release) return record(tracked, { is: "release" }, call);
  if (effect === "moves") return record(tracked, HANDOVER, call);
  if (effect === "gives-stream" || effect === "gives-closing-stream") {
    const isLoopedOver = outermost(call).parent?.type === "ForOfStatement";
    const closes = closesHandle(context.source, call, effect === "gives-closing-stream");
    record(tracked, closes ? HANDOVER : isLoopedOver ? OPERATION : RUNNING, call);
    // Such a stream gives nobody a way to close the handle. It only outlives a `using`.
    return tracer.follow(call, closes || tracer.isGuarded ? PART : undefined);
  }
  if (effect === "starts-work" || isOnDisk(kind)) return record(tracked, RUNNING, call);
  if (!kind.timing) return callUnknownMethod(tracked, call, name);
  record(tracked, call.arguments.some(isFunction) && kind.timing === "promise" ? RUNNING : OPERATION, call);
  if (effect === "gives-part") return tracer.follow(call, PART);
  return tracer.follow(call, kind.timing === "promise" && !name.endsWith("Sync") ? PENDING : undefined);
}

/** A stream over a handle closes it, if it is read to the end. */
function closesHandle(source: Source, call: Call, byDefault: boolean): boolean {
  const autoClose = optionOf(source, call.arguments[0], "autoClose");
  if (autoClose === false || (autoClose === "absent" && !byDefault)) return false;
  const loop = outermost(call).parent;
  return lastNameOf(call.callee) !== "readLines" || loop?.type !== "ForOfStatement" || !mayStopEarly(source, loop);
}

function callUnknownMethod(tracked: TrackedValue, call: TSESTree.CallExpression, name: string): void {
  const { tracer, value } = tracked;
  const { source } = tracer.context;
  const method = localCalleeOf(source, call);
  if (isReleaseName(name, "method") || (method && isCalledByDisposer(source, method))) {
    return record(tracked, LIKELY_RELEASE, call);
  }
  const isRunning = startsWork(name);
  const isOver = method && !isRunning && isSelfContained(source, method);
  record(tracked, isOver ? OPERATION : { is: "lent", isMethod: true, isRunning }, call);
  const isAsync = method?.async === true || givesPromise(source, call);
  if (isAsync) tracer.follow(call, PENDING);
  // A fluent method may hand back the object itself, or a copy that takes its place.
  const isItself = method && findNode(source, method.body, returnsThis, isFunction);
  if (!isItself && (method ? !hasDisposer(disposeMethodsAt(source, call)) : isPlainData(source, call) !== false)) {
    return undefined;
  }
  const result = isItself ? value : { role: "opened" as const };
  return tracer.follow(call, isAsync ? promiseOf(result) : result);
}

/** Whether the disposer of the method's class does nothing but call it, whatever its name is. */
function isCalledByDisposer(source: Source, method: FunctionNode): boolean {
  const owner = classAround(method);
  const callsMethod = (node: Node): boolean => node.type === "CallExpression" && localCalleeOf(source, node) === method;
  return [DISPOSE, ASYNC_DISPOSE].some((key) => {
    const body = owner && methodOf(source, owner, key)?.body;
    return !!body && (listOf(body)?.length ?? 1) === 1 && !!findNode(source, body, callsMethod);
  });
}

function returnsThis(node: Node): boolean {
  return node.type === "ReturnStatement" && node.argument?.type === "ThisExpression";
}

/** Whether a method neither starts work that goes on after it, nor lets `this` out. */
function isSelfContained(source: Source, method: FunctionNode): boolean {
  const letsOut = (node: Node): boolean =>
    isFunction(node) ||
    (node.type === "ThisExpression" && !/^(MemberExpression|ReturnStatement)$/.test(node.parent.type));
  const callsOn = (node: Node): boolean => node.type === "CallExpression" && localCalleeOf(source, node) !== undefined;
  return !method.generator && !findNode(source, method.body, (node) => letsOut(node) || callsOn(node));
}
