// Takes a second look at a place that may throw, just before a report names it. This may read other files.
import { mayBeOverridden } from "../../../semantics/classes";
import { isCall, isFunction, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { resultsOf } from "../acquire/freshness";
import { calleeOf } from "../acquire/imported-helpers";
import { OFTEN_THROWS } from "../knowledge/built-ins";
import { apiOf } from "../knowledge/calls";
import type { ResourceContext } from "../model/context";
import { bodyMayThrow, mayReject, mayThrow } from "./may-throw";

/** Whether `node` runs a function whose body cannot throw, or awaits a promise that nothing rejects. */
export function isFalseAlarm(
  context: ResourceContext,
  node: Node,
  isAwaited = node.type === "AwaitExpression",
): boolean {
  const call = node.type === "AwaitExpression" ? unwrap(node.argument) : node;
  if (!isCall(call)) return false;
  if (apiOf(context.source, call) === " Promise") return isNeverRejected(context.source, call);
  const callee = calleeOf(context, call);
  if (!callee || call.type === "NewExpression") return false;
  const { fn } = callee;
  const { source } = callee.context;
  if (fn.generator || mayBeOverridden(source, fn)) return false;
  if (!isAwaited) return fn.async || !bodyMayThrow(source, fn, 0);
  const results = resultsOf(source, fn);
  return !bodyMayThrow(source, fn, 0) && results.every((result) => isSureToFulfil(source, result));
}

function isSureToFulfil(source: Source, result: Node): boolean {
  if (!isCall(result)) return /Literal$|^(Object|Array|Binary|Unary|Await)Expression$/.test(result.type);
  return apiOf(source, result) === " Promise" ? isNeverRejected(source, result) : !mayReject(source, result, 0);
}

/** An executor that has no use for `reject` only starts something, unless it does what is known to fail. */
function isNeverRejected(source: Source, { arguments: [executor] }: Call): boolean {
  if (!executor || !isFunction(executor)) return false;
  const [resolve, reject] = executor.params.map((one) =>
    one.type === "Identifier" ? variableOf(source, one) : undefined,
  );
  if (executor.params.length > 1 && reject?.references.length !== 0) return false;
  const fails = (node: Node): boolean => {
    if (!isCall(node)) return node.type === "ThrowStatement";
    const variable = node.callee.type === "Identifier" ? variableOf(source, node.callee) : undefined;
    // `resolve(work())` passes a rejection on.
    if (variable && variable === resolve) return node.arguments.some((one) => one.type !== "Literal");
    return (
      variable?.defs[0]?.type === "Parameter" ||
      (OFTEN_THROWS.test(apiOf(source, node) ?? "") && mayThrow(source, node))
    );
  };
  return !findNode(source, executor.body, fails, isFunction);
}
