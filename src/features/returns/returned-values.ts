import type { TSESTree } from "@typescript-eslint/utils";
import { isProcessExit } from "../../semantics/control/never-calls";
import { checkerOf, intrinsicName, typeOf, unionParts } from "../../semantics/types/checker";
import { functionName, memberKind } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { findNode, walkStatements } from "../../syntax/walk";
import { callIn, isCallbackIdiom } from "./callbacks";
import { declaredResultOf } from "./declared-result";

/** The function's own `return` statements, in source order. */
export const returnsOf = perNode((_source: Source, fn: FunctionNode): TSESTree.ReturnStatement[] => {
  const returns: TSESTree.ReturnStatement[] = [];
  walkStatements(fn.body, (node) => {
    if (node.type === "ReturnStatement") returns.push(node);
  });
  return returns;
});

/** The first `return` that gives the caller a value, if the function is one that gives values. */
export const valueReturnOf = perNode((source: Source, fn: FunctionNode): TSESTree.ReturnStatement | undefined => {
  const candidates = returnsOf(source, fn).filter(({ argument }) => argument && !isUndefined(source, argument));
  if (candidates.length === 0 || isConstructor(source, fn)) return undefined;
  const found = candidates.find(({ argument }) => argument && !onlyLeaves(source, fn, argument));
  return found && declaredResultOf(source, fn) !== "void" ? found : undefined;
});

export function isUndefined(source: Source, node: Node): boolean {
  const value = unwrap(node);
  return isGlobal(source, value, "undefined") || (value.type === "UnaryExpression" && value.operator === "void");
}

function isConstructor(source: Source, fn: FunctionNode): boolean {
  if (memberKind(fn) === "constructor") return true;
  if (fn.type === "ArrowFunctionExpression" || !/^\p{Lu}/u.test(functionName(fn) ?? "")) return false;
  return findNode(source, fn.body, ({ type }) => type === "ThisExpression") !== undefined;
}

/** Whether `return expression` is shorthand for "do this, then leave", as in `return done(error)`. */
function onlyLeaves(source: Source, fn: FunctionNode, expression: Node): boolean {
  const call = callIn(expression);
  if (call && (givesNothing(source, call) || isCallbackIdiom(source, fn, call))) return true;
  const type = call && typeOf(source, expression);
  const result = type && fn.async ? (checkerOf(source)?.getAwaitedType(type) ?? type) : type;
  return !!result && unionParts(result).every((part) => /^(void|never|undefined)$/.test(intrinsicName(part) ?? ""));
}

function givesNothing(source: Source, { callee }: TSESTree.CallExpression): boolean {
  if (callee.type === "MemberExpression") {
    const isNextTick = isGlobal(source, callee.object, "process") && keyName(callee) === "nextTick";
    return isNextTick || isGlobal(source, callee.object, "console") || isProcessExit(source, callee);
  }
  const variable = callee.type === "Identifier" ? variableOf(source, callee) : undefined;
  const helper = variable && constantValueOf(variable);
  return !!helper && isFunction(helper) && isProcedure(source, helper);
}

const isProcedure = perNode((source: Source, fn: FunctionNode): boolean => {
  if (fn.async || fn.generator || fn.body.type !== "BlockStatement") return false;
  return returnsOf(source, fn).every(({ argument }) => {
    if (!argument || isUndefined(source, argument)) return true;
    const call = callIn(argument);
    return call !== undefined && isCallbackIdiom(source, fn, call);
  });
});
