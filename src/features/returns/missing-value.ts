import type { TSESTree } from "@typescript-eslint/utils";
import { coverageOf } from "../../semantics/control/exhaustive";
import { mayBeTypedNever } from "../../semantics/control/never-calls";
import { alwaysExits, endOf, isReachable, Reach } from "../../semantics/control/reachability";
import { checkerOf, isCompilerChecked } from "../../semantics/types/checker";
import { calleeName, memberKind, nameNodeOf } from "../../syntax/functions";
import { keyName, statementsOf, type FunctionNode, type Node } from "../../syntax/nodes";
import { variableNamed } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { substatementsOf } from "../../syntax/walk";
import { declaredResultOf } from "./declared-result";
import { returnsOf, valueReturnOf } from "./returned-values";

/** The exits that give nothing, in a function where another gives a value. */
export interface SilentExits {
  readonly valueReturn: TSESTree.ReturnStatement;
  readonly bareReturns: readonly TSESTree.ReturnStatement[];
  readonly reachesEnd: boolean;
}

export function silentExitsOf(source: Source, fn: FunctionNode): SilentExits | undefined {
  const valueReturn = isEffectCallback(fn) ? undefined : valueReturnOf(source, fn);
  if (!valueReturn) return undefined;
  const bareReturns = returnsOf(source, fn).filter((node) => !node.argument && isReachable(source, node));
  return { valueReturn, bareReturns, reachesEnd: endOf(source, fn.body) === Reach.yes };
}

const EFFECT = /^(use\w*Effect|createEffect|watchEffect|\$?effect|onMount)$/;

/** Such a callback returns a cleanup function or nothing, by contract. */
function isEffectCallback(fn: FunctionNode): boolean {
  let call = callTaking(fn, 0);
  if (call && calleeName(call) === "useCallback") call = callTaking(call, 0);
  return call !== undefined && EFFECT.test(calleeName(call) ?? "");
}

function callTaking(node: Node, position: number): TSESTree.CallExpression | undefined {
  const { parent } = node;
  return parent?.type === "CallExpression" && parent.arguments[position] === node ? parent : undefined;
}

/** Why a function needs a value on every path, so that a missing one is likely a bug; undefined if nothing says so. */
export const needForValue = perNode((source: Source, fn: FunctionNode): string | undefined => {
  if (isGetter(fn)) return "it is a getter";
  const method = usesOf(source, fn).map(consumerOf).find(Boolean);
  if (method) return `\`${method}\` uses its result`;
  return declaredResultOf(source, fn) === "required" ? "its declared type does not list `undefined`" : undefined;
});

function isGetter(fn: FunctionNode): boolean {
  if (memberKind(fn) === "get") return true;
  const { parent } = fn;
  if (parent.type !== "Property" || keyName(parent) !== "get") return false;
  const call = callTaking(parent.parent, 2);
  return call !== undefined && calleeName(call) === "defineProperty";
}

/** The function itself, and each mention of the variable that holds it. */
function usesOf(source: Source, fn: FunctionNode): Node[] {
  const name =
    fn.type === "FunctionDeclaration" || fn.parent.type === "VariableDeclarator" ? nameNodeOf(fn) : undefined;
  const variable = name?.type === "Identifier" ? variableNamed(source, name.name, fn.parent) : undefined;
  return [fn, ...(variable?.references.map(({ identifier }) => identifier) ?? [])];
}

const RESULT_FIRST = /^(map|flatMap|filter|find(Last)?(Index)?|some|every|reduce(Right)?|sort|toSorted)$/;
const RESULT_SECOND = /^(from|fromAsync|groupBy|replace|replaceAll)$/;

/** The array or string method that has `callback` as the argument whose result it uses. */
function consumerOf(callback: Node): string | undefined {
  const first = callTaking(callback, 0);
  const call = first ?? callTaking(callback, 1);
  const name = call?.callee.type === "MemberExpression" ? keyName(call.callee) : undefined;
  return name !== undefined && (first ? RESULT_FIRST : RESULT_SECOND).test(name) ? name : undefined;
}

/** Whether the way to the function's end is plainly yet to be written: an empty arm or case, or a TODO. */
export function looksUnfinished(source: Source, body: TSESTree.BlockStatement): boolean {
  const isUnwritten = (node: Node): boolean => {
    if (node.type === "SwitchCase") return node.consequent.length === 0 && node.parent.cases.at(-1) === node;
    const close = node.type === "BlockStatement" ? source.code.getLastToken(node) : undefined;
    const comments = close ? source.code.getCommentsBefore(close) : [];
    const isBlank =
      node.type === "BlockStatement" && node.body.length + comments.length === 0 && node.parent.type !== "CatchClause";
    return isBlank || comments.some(({ value }) => /\b(TODO|FIXME|XXX)\b/.test(value));
  };
  return lastStatementsOf(source, body).some(isUnwritten);
}

/** Whether `node` ends in a call that may be typed `never`. A `return undefined` after it would widen the function's type. */
export function mayEndInNever(source: Source, node: Node): boolean {
  return isCompilerChecked(source) && lastStatementsOf(source, node).some((last) => mayBeTypedNever(source, last));
}

/** The statements that can be the last to run before the end of `body`, with those that hold them. */
function lastStatementsOf(source: Source, body: Node): Node[] {
  const found = [body];
  for (const node of found) {
    const isList = node.type === "BlockStatement" || node.type === "SwitchCase";
    const inner = isList ? statementsOf(node).slice(-1) : substatementsOf(node);
    for (const last of inner) if (!alwaysExits(source, last)) found.push(last);
  }
  return found;
}

/** The members of a union that get to the end of the function because a switch has no case for them. */
export function membersReachingEnd(source: Source, fn: FunctionNode): readonly string[] | undefined {
  if (!checkerOf(source)) return undefined;
  for (const node of lastStatementsOf(source, fn.body)) {
    const coverage =
      node.type === "SwitchStatement" && node.cases.every(({ test }) => test) && coverageOf(source, node);
    if (coverage && coverage.kind === "partial") return coverage.missing;
  }
  return undefined;
}
