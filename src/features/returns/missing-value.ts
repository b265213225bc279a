// Sorts a function with mixed exits into one of three findings: a likely bug, a stray value, or a meant `undefined`.
import type { TSESTree } from "@typescript-eslint/utils";
import { coverageOf } from "../../semantics/control/exhaustive";
import { mayBeTypedNever } from "../../semantics/control/never-calls";
import { alwaysExits, endOf, isReachable, neverReturns, Reach, reachesEnd } from "../../semantics/control/reachability";
import { hasLooseNulls } from "../../semantics/project/compiler";
import { isCompilerChecked } from "../../semantics/types/checker";
import { calleeName, functionName } from "../../syntax/functions";
import { listOf, siblingOf, statementsOf, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { perNode, type Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { callIn } from "./callbacks";
import { declaredResultOf } from "./declared-result";
import { isFiller, lastStatementsOf, lostReturnOf, VALUE_NAME } from "./lost-return";
import { callTaking, consumerOf, isGetter, resultUseOf } from "./result-uses";
import { isUndefined, returnsOf, valueReturnsOf, type ValueReturn } from "./returned-values";

/** The exits of a function that gives a value on some paths only. */
export interface MixedExits {
  /** Empty where the only value has lost its `return`, and the other exits are `return undefined`. */
  readonly values: readonly ValueReturn[];
  readonly bareReturns: readonly TSESTree.ReturnStatement[];
  readonly reachesEnd: boolean;
}

export function mixedExitsOf(source: Source, fn: FunctionNode, undefinedIsBare = false): MixedExits | undefined {
  // Most functions that come here only hand on to a callback, which is quicker to see than whether they end.
  if (isEffectCallback(fn) || (valueReturnsOf(source, fn).length === 0 && !saysUndefined(source, fn))) return undefined;
  const bareReturns = returnsOf(source, fn).filter(
    (node) => (!node.argument || (undefinedIsBare && isUndefined(source, node.argument))) && isReachable(source, node),
  );
  if (bareReturns.length === 0 && endOf(source, fn.body) !== Reach.yes) return undefined;
  const values = valueReturnsOf(source, fn).filter(({ argument }) => !neverReturns(source, argument));
  if (values.length === 0) {
    const isLost = saysUndefined(source, fn) && declaredResultOf(source, fn) !== "void" && lostReturnOf(source, fn);
    return isLost ? { values, bareReturns: [], reachesEnd: true } : undefined;
  }
  const isOpen = reachesEnd(source, fn.body);
  return isOpen || bareReturns.length > 0 ? { values, bareReturns, reachesEnd: isOpen } : undefined;
}

/** Only a function whose result matters has a reason to write `return undefined`. */
function saysUndefined(source: Source, fn: FunctionNode): boolean {
  return returnsOf(source, fn).some(({ argument }) => argument?.type === "Identifier" && isUndefined(source, argument));
}

const EFFECT = /^(use\w*Effect|createEffect|watchEffect|\$?effect|onMount)$/;

/** Such a callback returns a cleanup function or nothing, by contract. */
export function isEffectCallback(fn: FunctionNode): boolean {
  let call = callTaking(fn, 0);
  if (call && calleeName(call) === "useCallback") call = callTaking(call, 0);
  return call !== undefined && EFFECT.test(calleeName(call) ?? "");
}

/** Why a function needs a value on every path, so that `return undefined` is no fix. */
export interface Need {
  readonly reason: string;
  /** Which exits without a value are likely bugs. A bare `return` may be the author's way to say "nothing". */
  readonly bugs: "all" | "returns" | "end" | "none";
}

export const needForValue = perNode((source: Source, fn: FunctionNode): Need | undefined => {
  const declared = declaredResultOf(source, fn);
  if (declared === "required" || declared === "opaque") {
    return {
      reason: "its declared type does not list `undefined`",
      bugs: declared === "opaque" ? "none" : bugsByType(source, fn),
    };
  }
  if (isGetter(fn)) {
    return declared === "optional" ? undefined : { reason: "it is a getter", bugs: bugsAtEnd(source, fn) };
  }
  const { method, effect, isInline } = consumerOf(source, fn) ?? {};
  if (!method || (effect === "hole" && declared === "optional")) return undefined;
  const reason = `\`${method}\` uses its result`;
  const values = valueReturnsOf(source, fn);
  // `rows.every((row) => { if (row.bad) return false; })` can never pass.
  if (effect === "none") return { reason, bugs: values.every(({ argument }) => isFiller(argument)) ? "all" : "none" };
  // `Promise.all(jobs.map(async …))` often only waits.
  if ((fn.async && mainPathOf(source, fn, values)) || isWaitedFor(fn)) return { reason, bugs: "none" };
  const isMeant = !isInline || fn.async || endOf(source, fn.body) === Reach.yes;
  return { reason, bugs: isMeant ? bugsAtEnd(source, fn) : "all" };
});

/** Whether the list of the function's results goes straight to `Promise.all` or its like, where `undefined` is "no job". */
function isWaitedFor(fn: FunctionNode): boolean {
  const list = callTaking(fn, 0);
  const taker = list && callTaking(list, 0);
  return !!taker && /^(all|promiseAll\w*)$/.test(calleeName(taker) ?? "");
}

/**
 * Without `strictNullChecks`, or in JSDoc that no compiler checks, `Row` is how one writes `Row | undefined`.
 * Only a dropped value looks like a slip there.
 */
function bugsByType(source: Source, fn: FunctionNode): Need["bugs"] {
  const isLoose = !isCompilerChecked(source) || (source.isTypeScript && hasLooseNulls(source));
  // The compiler has checked the end, so a call that comes last there is likely typed `never`.
  if (!isLoose) return mayEndInNever(source, fn.body) && !lostReturnOf(source, fn) ? "returns" : "all";
  return lostReturnOf(source, fn) ? "end" : "none";
}

/** An end is rarely a slip if only a `catch`, a value that no case or `else if` has, or an `else` that warns leads there. */
function bugsAtEnd(source: Source, fn: FunctionNode): Need["bugs"] {
  let last = statementsOf(fn.body as TSESTree.BlockStatement).at(-1);
  if (last?.type === "IfStatement" && (isLastCase(source, last) || skipsOnlyNothing(source, fn, last))) return "none";
  if (last?.type === "TryStatement") last = statementsOf(last.block).at(-1);
  while (last?.type === "IfStatement" && last.alternate && alwaysExits(source, last.consequent)) {
    last = statementsOf(last.alternate).at(-1);
    if (last?.type === "ExpressionStatement" && findNode(source, last, isLog)) return "none";
    if (last?.type === "IfStatement" && !last.alternate && alwaysExits(source, last.consequent)) return "none";
  }
  const leaves = (clause: TSESTree.SwitchCase): boolean =>
    clause.consequent.length === 0 ||
    (alwaysExits(source, clause) && !findNode(source, clause, ({ type }) => type === "BreakStatement"));
  const isCovered = last?.type === "SwitchStatement" ? last.cases.every(leaves) : last && alwaysExits(source, last);
  return isCovered ? "none" : "end";
}

/** Whether the statement before it has asserted what the `if` compares, or has dealt with another case of that. */
function isLastCase(source: Source, node: TSESTree.IfStatement): boolean {
  const subjectOf = ({ test }: TSESTree.IfStatement): string | undefined =>
    test.type === "BinaryExpression" && /^===?$/.test(test.operator) ? source.code.getText(test.left) : undefined;
  const before = siblingOf(node, -1);
  if (node.alternate || !before) return false;
  if (before.type === "IfStatement") {
    return !!subjectOf(node) && subjectOf(node) === subjectOf(before) && alwaysExits(source, before.consequent);
  }
  const text = source.code.getText(before);
  return /^(expect|assert)\b/.test(text) && text.includes(subjectOf(node) ?? source.code.getText(node.test));
}

/** `(item) => { if (item != null) return …; }` gives nothing only for nothing. */
function skipsOnlyNothing(
  source: Source,
  { params: [item, other] }: FunctionNode,
  node: TSESTree.IfStatement,
): boolean {
  const isItem = (one: Node): boolean =>
    one.type === "Identifier" && item?.type === "Identifier" && one.name === item.name;
  const isPresence = (test: Node): boolean => {
    if (test.type === "LogicalExpression") {
      return test.operator === "&&" && isPresence(test.right) && isPresence(test.left);
    }
    if (test.type !== "BinaryExpression") return isItem(test);
    return (
      /^!==?$/.test(test.operator) && isItem(test.left) && /^(null|undefined)$/.test(source.code.getText(test.right))
    );
  };
  return !other && !node.alternate && isPresence(node.test) && alwaysExits(source, node.consequent);
}

const isLog = (node: Node): boolean =>
  node.type === "CallExpression" && /^(log|debug|info|warn|error|trace)/i.test(calleeName(node) ?? "");

/** Whether the function is called for its effects, so that its values are the odd exits. */
export function hasStrayValues(source: Source, fn: FunctionNode, exits: MixedExits): boolean {
  const { values, bareReturns } = exits;
  if (saysUndefined(source, fn)) return false;
  const use = resultUseOf(source, fn);
  if (use !== "unknown" || declaredResultOf(source, fn) !== "unstated") return use === "ignored";
  if (!exits.reachesEnd || VALUE_NAME.test(functionName(fn) ?? "")) return false;
  const isFlag = (node: Node): boolean =>
    node.type === "Literal" && (node.raw === "null" || typeof node.value === "boolean");
  const isAction = (node: Node): boolean => {
    const call = callIn(node);
    return !!call && !VALUE_NAME.test(calleeName(call) ?? "");
  };
  if (!values.every(({ argument }) => isFlag(unwrap(argument)) || isAction(argument))) return false;
  const last = mainPathOf(source, fn, values);
  const call = last?.type === "ExpressionStatement" ? callIn(last.expression) : undefined;
  return !!last && (!call || !isLog(call) || bareReturns.length > values.length);
}

/** The last statement, if all values are early exits from the way to it. An arm that exits counts as a guard. */
function mainPathOf(source: Source, { body }: FunctionNode, values: readonly ValueReturn[]): Node | undefined {
  let last = listOf(body)?.findLast(({ type }) => type !== "FunctionDeclaration");
  while (last?.type === "IfStatement" && last.alternate) {
    const { consequent, alternate } = last;
    const rest = alwaysExits(source, consequent) ? alternate : alwaysExits(source, alternate) && consequent;
    if (!rest) break;
    last = statementsOf(rest).at(-1);
  }
  const [start = 0, end = Infinity] = last?.range ?? [];
  return values.every(({ range }) => range[0] < start || range[0] >= end) ? last : undefined;
}

/** A visitor's `return false` tells its caller to stop, and no value tells it to go on. */
export function isStopSignal(source: Source, fn: FunctionNode, { values }: MixedExits): boolean {
  const holder = fn.parent.type === "Property" ? fn.parent.parent : fn;
  const isFalse = ({ argument }: ValueReturn): boolean => argument.type === "Literal" && argument.value === false;
  return holder.parent.type === "CallExpression" && values.every(isFalse) && resultUseOf(source, fn) === "unknown";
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

/** The members of a union that get to the end of the function because a switch has no case for them. */
export interface MissedMembers {
  readonly members: readonly string[];
  /** A switch that handles few of the members was not meant to handle all. */
  readonly isLikelyBug: boolean;
}

export function membersReachingEnd(source: Source, fn: FunctionNode): MissedMembers | undefined {
  if (declaredResultOf(source, fn) === "optional") return undefined;
  for (const node of lastStatementsOf(source, fn.body)) {
    if (node.type !== "SwitchStatement" || node.cases.some(({ test }) => !test)) continue;
    const coverage = coverageOf(source, node);
    const members =
      coverage.kind === "partial" ? coverage.missing.filter((name) => !/^(undefined|null)$/.test(name)) : [];
    if (members.length > 0) return { members, isLikelyBug: members.length <= node.cases.length };
  }
  return undefined;
}
