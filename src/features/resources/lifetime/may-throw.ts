// Whether a call may throw, or a promise reject.
import { localCalleeOf, memberKey, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, isFunction, unwrap, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { givesPromise } from "../acquire/disposable-types";
import { builtInMethod, SAFE_APIS, SAFE_OBJECTS } from "../knowledge/built-ins";
import { apiOf, fsCallOf, isAwaiter, isLogging, isRemoval, receiverOf } from "../knowledge/calls";
import { isFixtureUse, isMockSetUp } from "../knowledge/test-frameworks";
import { isReleaseName, NAMES } from "../knowledge/words";

/** Helpers that call helpers are looked into this far. */
const DEEPEST_HELPER = 6;

/** Whether evaluating `node` itself, once its operands have been, may throw. */
export function mayThrow(source: Source, node: Node, depth = 0): boolean {
  if (isCall(node)) return callMayThrow(source, node, depth);
  if (node.type === "AwaitExpression") return mayReject(source, node.argument, depth);
  if (node.type !== "YieldExpression") return node.type === "TaggedTemplateExpression";
  // Whoever runs a generator may end it at any `yield`.
  return !node.argument || !isAwaiter(unitOf(node).parent) || mayReject(source, node.argument, depth);
}

function callMayThrow(source: Source, call: Call, depth: number): boolean {
  const fsCall = fsCallOf(source, call);
  if (fsCall) return fsCall.style === "sync" && fsCall.accesses[0] !== "stream" && !isHarmlessFsCall(source, call);
  const api = apiOf(source, call) ?? "";
  if (SAFE_APIS.some((pattern) => pattern.test(api)) || isLogging(source, call) || isAwaiter(call)) return false;
  const fn = localCalleeOf(source, call);
  if (fn) return !fn.async && !fn.generator && bodyMayThrow(source, fn, depth);
  const name = lastNameOf(call.callee) ?? "";
  if (call.type === "NewExpression") return !name.endsWith("Error");
  const method = builtInMethod(name);
  const callback = method.callback === "now" && call.arguments[0] && resolveConstant(source, call.arguments[0]);
  if (callback && isFunction(callback)) return !callback.async && bodyMayThrow(source, callback, depth);
  if (callback && NAMES.predicate.test(lastNameOf(callback) ?? "")) return false;
  if (isCleanup(call) || isFixtureUse(call) || isMockSetUp(call)) return false;
  const receiver = receiverOf(call);
  if (receiver && (method.isSafe || (!callback && isSafeObject(source, receiver)))) return false;
  if (NAMES.respellsPath.test(name) || NAMES.joinsPath.test(name)) return false;
  return !isPromiseUse(call) && !givesPromise(source, call);
}

function isSafeObject(source: Source, node: Node): boolean {
  const made = resolveConstant(source, node);
  return made.type === "NewExpression" && SAFE_OBJECTS.test(apiOf(source, made) ?? "");
}

/** Cleanup is taken not to fail, or no two resources could be released in a row. */
function isHarmlessFsCall(source: Source, call: Call): boolean {
  const { name = "", accesses = [] } = fsCallOf(source, call) ?? {};
  return /^(exists|pathExists|close|realpath)$/.test(name) || isRemoval(accesses[0]);
}

function isCleanup(call: Call): boolean {
  const callee = unwrap(call.callee);
  const name = callee.type === "MemberExpression" ? memberKey(callee) : lastNameOf(callee);
  return isReleaseName(name, "harmless");
}

/** A call whose result gets `.then`, `.catch` or `.finally` gives a promise, and so rejects where others throw. */
function isPromiseUse({ parent }: Call): boolean {
  return parent.type === "MemberExpression" && builtInMethod(memberKey(parent)).callback === "when-settled";
}

export function mayReject(source: Source, promise: Node, depth: number): boolean {
  const call = unwrap(promise);
  if (!isCall(call)) return (call.type === "ImportExpression" ? call.source : call).type !== "Literal";
  if (isHarmlessFsCall(source, call) || isCleanup(call) || isFixtureUse(call)) return false;
  const api = apiOf(source, call) ?? "";
  const [first] = call.arguments;
  if (/^ Promise\.(allSettled|resolve)$|^timers\/promises /.test(api)) return false;
  if (api === " Promise.all" && first?.type === "ArrayExpression" && depth < DEEPEST_HELPER) {
    return first.elements.some((one) => !!one && mayReject(source, one, depth + 1));
  }
  if (api === " Promise") {
    return !first || !isFunction(first) || first.params.length > 1 || bodyMayThrow(source, first, depth);
  }
  const fn = lastNameOf(call.callee) === "catch" ? first : localCalleeOf(source, call);
  return !fn || !isFunction(fn) || bodyMayThrow(source, fn, depth) || resultMayReject(source, fn, depth);
}

function resultMayReject(source: Source, { body }: FunctionNode, depth: number): boolean {
  const rejects = (node: Node): boolean =>
    isCall(unwrap(node)) &&
    !isLogging(source, unwrap(node) as Call) &&
    (depth >= DEEPEST_HELPER || mayReject(source, node, depth + 1));
  if (body.type !== "BlockStatement") return rejects(body);
  return !!findNode(
    source,
    body,
    (node) => node.type === "ReturnStatement" && !!node.argument && rejects(node.argument),
    isFunction,
  );
}

const verdictsOf = perSource(() => new Map<Node, boolean>());

export function bodyMayThrow(source: Source, fn: FunctionNode, depth: number): boolean {
  const verdicts = verdictsOf(source);
  const known = verdicts.get(fn);
  if (known !== undefined || depth >= DEEPEST_HELPER) return known ?? true;
  verdicts.set(fn, true);
  const isCaught = (node: Node): boolean =>
    node.parent?.type === "TryStatement" && node.parent.block === node && !!node.parent.handler;
  const throws = (node: Node): boolean => node.type === "ThrowStatement" || mayThrow(source, node, depth + 1);
  const verdict = !!findNode(source, fn.body, throws, (node) => isFunction(node) || isCaught(node));
  verdicts.set(fn, verdict);
  return verdict;
}
