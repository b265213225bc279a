// Follows a resource into a function whose body can be read, and sums that function up at its call.
import { classAround, mayBeOverridden, unitOf } from "../../../semantics/classes";
import { isFunction, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import type { Callee } from "../acquire/imported-helpers";
import { isLogging } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import type { ResourceContext } from "../model/context";
import {
  HANDOVER,
  isOwned,
  isRelease,
  isSettling,
  LENT,
  record,
  RUNNING,
  SHOWN,
  TAKEN_OVER,
  type Effect,
  type Field,
  type Trace,
  type TrackedValue,
  type Use,
} from "../model/uses";
import { carries, isWrappable, PENDING, promiseOf, WRAPPER } from "../model/values";
import { followField } from "./fields";

/**
 * Follows a value into a function whose body can be read, and notes at the call what the function does with it.
 * False if the body does not tell, so that the function is to be judged by its name.
 */
export function passToHelper(tracked: TrackedValue, call: Call, { context, fn }: Callee): boolean {
  const { tracer, via, value } = tracked;
  const index = call.arguments.indexOf(via as never);
  const last = fn.params.at(-1);
  const parameters = fn.params.filter((one) => one.type !== "Identifier" || one.name !== "this");
  const parameter = parameters[index] ?? (last?.type === "RestElement" ? last : undefined);
  const isShifted = call.arguments.slice(0, index + 1).some(({ type }) => type === "SpreadElement");
  if (isLogging(tracer.context.source, call)) record(tracked, SHOWN, call);
  if (isShifted || (!parameter && usesArguments(context.source, fn))) return false;
  if (!parameter) {
    record(tracked, LENT, call);
    return true;
  }

  if (usesArguments(context.source, fn) || mayBeOverridden(context.source, fn)) record(tracked, LENT, call);
  const inside = tracer.branch(parameter, value, { context, home: fn }, (inner) => inner.bind(parameter, value));
  const uses = summaryOf(inside);
  // What only gets a file inside a directory, or a text with its name, cannot stand for the directory.
  const isPiece = carries(value, "inside", "text") && !carries(value, "path", "fd", "object", "wrapper", "cleanup");
  if (call.type === "NewExpression") {
    tracer.follow(
      call,
      isOnDisk(tracer.kind) && !isWrappable(value) && !carries(value, "cleanup") ? { role: "opened" } : WRAPPER,
    );
  }
  const isForeignPath = (context !== tracer.context || isPiece) && isOnDisk(tracer.kind);
  let isClear = true;
  for (const use of uses) {
    const isKept = use.is === "field" && call.type === "NewExpression";
    const effect = isKept ? keptBy(tracked, call, use, context) : seenFromCaller(use, fn);
    if (use.is === "return" && !use.into) tracer.follow(call, fn.async ? promiseOf(use.value) : use.value);
    else if (use.is === "unawaited" && isResult(use)) tracer.follow(call, PENDING);
    // Code in other modules stores and passes on paths all the time, without taking on their removal.
    else if (
      isForeignPath &&
      (isSettling(effect) || effect.is === "store") &&
      !isOwned({ ...effect, node: call, via, value })
    ) {
      isClear = false;
    } else tracer.note(effect, call, via, isKept || use.is === "operation" ? use.value : value);
  }
  // A generator has done nothing yet when its call returns.
  if (fn.generator) tracer.follow(call, { role: "part" });
  if (fn.generator) record(tracked, LENT, call);
  tracer.follow(call, fn.async && uses.length > 0 && !uses.some(isRelease) ? PENDING : undefined);
  return isClear;
}

const usesArguments = perNode(
  (source: Source, { body }: FunctionNode): boolean =>
    !!findNode(source, body, (node) => node.type === "Identifier" && node.name === "arguments"),
);

function isResult({ node }: Use): boolean {
  return node.type === "ReturnStatement" || isFunction(node);
}

const summaries = new WeakMap<Trace, Use[]>();

/** One use of each sort, so that a call costs the same however long the helper is. */
function summaryOf(inside: Trace): Use[] {
  const known = summaries.get(inside);
  if (known) return known;
  const sorts = new Map<string, Use>();
  for (const use of inside.uses) sorts.set(sortOf(use), use);
  summaries.set(inside, [...sorts.values()]);
  return [...sorts.values()];
}

function sortOf(use: Use): string {
  const details = Object.values<unknown>(use).filter((detail) => typeof detail !== "object");
  const place = use.is === "unawaited" && use.node.type;
  const members = use.is === "return" ? [...(use.value.members?.keys() ?? [])] : [];
  return JSON.stringify([details, use.value.role, place, members]);
}

/** An object owns what its constructor keeps, if its class can release that. */
function keptBy({ tracer }: TrackedValue, call: Call, field: Field, context: ResourceContext): Effect {
  const { owner, key, node, value } = field;
  // A static method that acquires for the constructor is how a class acquires asynchronously.
  if (classAround(call) === owner) return { is: "field", owner, key, setAt: node };
  const from = { context, home: context.source.code.ast };
  const { uses } = tracer.branch(node, value, from, (inner) => followField(inner, field));
  if (uses.some(isOwned)) return TAKEN_OVER;
  return uses.some(isRelease) || owner.superClass ? HANDOVER : RUNNING;
}

function seenFromCaller(use: Use, fn: Node): Effect {
  const isDirect = (node: Node): boolean => unitOf(node) === fn;
  if (use.is === "release" && isDirect(use.node)) {
    return { ...use, isGuess: use.isGuess === true || !isFunction(fn) || !isSoleWork(use.node, fn) };
  }
  if (isSettling(use)) return isOwned(use) ? TAKEN_OVER : HANDOVER;
  if (use.is === "shown") return SHOWN;
  return use.is === "unawaited" ? RUNNING : use;
}

/** Whether `fn` makes the call `node` and does nothing else. */
export function isSoleWork(node: Node, fn: FunctionNode): boolean {
  const { body } = fn;
  const [only, second] = body.type === "BlockStatement" ? body.body : [body];
  if (second) return false;
  const outer = node.parent?.type === "AwaitExpression" ? node.parent : node;
  return outer === only || (outer.parent === only && /^(Expression|Return)Statement$/.test(only?.type ?? ""));
}
