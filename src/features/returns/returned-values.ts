// Tells the `return` statements that give the caller a value from those that only leave.
import type { TSESTree } from "@typescript-eslint/utils";
import { declarationsOf } from "../../semantics/control/callees";
import { isProcessExit, seemsNeverCall } from "../../semantics/control/never-calls";
import { checkerOf, intrinsicName, typeOf, unionParts } from "../../semantics/types/checker";
import { functionName, headOf, memberKind } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { isGlobal, resolveConstant, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { findNode, walkStatements } from "../../syntax/walk";
import { callIn, isCallbackIdiom } from "./callbacks";
import { declaredResultOf } from "./declared-result";

export type ValueReturn = TSESTree.ReturnStatement & { readonly argument: TSESTree.Expression };

/** The function's own `return` statements, in source order. */
export const returnsOf = perNode((_source: Source, fn: FunctionNode): TSESTree.ReturnStatement[] => {
  const returns: TSESTree.ReturnStatement[] = [];
  walkStatements(fn.body, (node) => {
    if (node.type === "ReturnStatement") returns.push(node);
  });
  return returns;
});

/** The `return` statements that give the caller a value. */
export const valueReturnsOf = perNode((source: Source, fn: FunctionNode): ValueReturn[] => {
  const candidates = returnsOf(source, fn).filter(
    (node): node is ValueReturn => !!node.argument && !isUndefined(source, node.argument),
  );
  if (candidates.length === 0 || isConstructor(source, fn)) return [];
  const declared = declaredResultOf(source, fn);
  if (declared === "void") return [];
  return declared === "required" ? candidates : candidates.filter(({ argument }) => !isNoValue(source, fn, argument));
});

/** The first `return` that gives the caller a value, if the function is one that gives values. */
export function valueReturnOf(source: Source, fn: FunctionNode): ValueReturn | undefined {
  return valueReturnsOf(source, fn)[0];
}

export function isUndefined(source: Source, node: Node): boolean {
  const value = unwrap(node);
  return isGlobal(source, value, "undefined") || (value.type === "UnaryExpression" && value.operator === "void");
}

/** Core's `consistent-return` reports a function's head, or any `return` that differs from the first. */
export function coreReportPlaces(source: Source, fn: Node): TSESTree.Position[] {
  if (!isFunction(fn)) return [];
  const head = (fn.type === "ArrowFunctionExpression" && source.code.getTokenBefore(fn.body)) || fn;
  return [headOf(source, fn).start, ...[head, ...returnsOf(source, fn)].map(({ loc }) => loc.start)];
}

function isConstructor(source: Source, fn: FunctionNode): boolean {
  if (memberKind(fn) === "constructor") return true;
  if (fn.type === "ArrowFunctionExpression" || memberKind(fn) || !/^\p{Lu}/u.test(functionName(fn) ?? "")) return false;
  return findNode(source, fn.body, ({ type }) => type === "ThisExpression") !== undefined;
}

/** Procedures that hand on to procedures are followed this far. */
const DEEPEST_HELPER = 3;

/** Whether `return expression` is shorthand for "do this, then leave", or for a throw. */
function isNoValue(source: Source, fn: FunctionNode, expression: Node, depth = 0): boolean {
  if (isUndefined(source, resolveConstant(source, expression)) || isWrittenNever(source, expression)) return true;
  const call = callIn(expression);
  if (call && (isVoidBuiltin(source, fn, call) || seemsNeverCall(source, call))) return true;
  if (call && isCallbackIdiom(source, fn, call)) return true;
  const [helper, overload] = call && depth < DEEPEST_HELPER ? declarationsOf(source, unwrap(call.callee)) : [];
  if (helper && !overload && isFunction(helper) && helper !== fn && (fn.async || !helper.async)) {
    if (isProcedure(source, helper, depth + 1)) return true;
  }
  const type = typeOf(source, expression);
  const result = type && fn.async ? (checkerOf(source)?.getAwaitedType(type) ?? type) : type;
  return !!result && unionParts(result).every((part) => /^(void|never|undefined)$/.test(intrinsicName(part) ?? ""));
}

/** `return step satisfies never`, or `const unhandled: never = step; return unhandled` */
function isWrittenNever(source: Source, node: Node): boolean {
  if (node.type === "TSSatisfiesExpression") return node.typeAnnotation.type === "TSNeverKeyword";
  const declared = node.type === "Identifier" ? variableOf(source, node)?.identifiers[0] : undefined;
  return declared?.typeAnnotation?.typeAnnotation.type === "TSNeverKeyword";
}

function isVoidBuiltin(source: Source, fn: FunctionNode, call: TSESTree.CallExpression): boolean {
  const { callee } = call;
  if (callee.type !== "MemberExpression") return false;
  const name = keyName(callee);
  if (isGlobal(source, callee.object, "Promise")) {
    return name === "reject" || (name === "resolve" && fn.async && call.arguments.length === 0);
  }
  if (isGlobal(source, callee.object, "process") && name === "nextTick") return true;
  return name === "forEach" || isGlobal(source, callee.object, "console") || isProcessExit(source, callee);
}

function isProcedure(source: Source, fn: FunctionNode, depth: number): boolean {
  const declared = declaredResultOf(source, fn);
  if (declared !== "unstated") return declared === "void" && (fn.async || !/Promise/.test(annotationOf(source, fn)));
  if (fn.generator || fn.body.type !== "BlockStatement") return false;
  // A subclass fills in an empty method.
  if (fn.body.body.length === 0 && memberKind(fn)) return false;
  return givesNoValueAt[depth]?.(source, fn) ?? false;
}

/** One answer for each depth, so that what is kept does not depend on which function asked first. */
const givesNoValueAt = Array.from({ length: DEEPEST_HELPER + 1 }, (_, depth) =>
  perNode((source: Source, fn: FunctionNode): boolean =>
    returnsOf(source, fn).every(({ argument }) => !argument || isNoValue(source, fn, argument, depth)),
  ),
);

function annotationOf(source: Source, { returnType }: FunctionNode): string {
  return returnType ? source.code.getText(returnType) : "";
}
