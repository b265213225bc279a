// Finds a last statement that computes the function's result and drops it, as `format(amount);` does.
import type { TSESTree } from "@typescript-eslint/utils";
import { declarationsOf } from "../../semantics/control/callees";
import { alwaysExits } from "../../semantics/control/reachability";
import { calleeName, functionName } from "../../syntax/functions";
import { isFunction, isLoop, statementsOf, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { perNode, type Source } from "../../syntax/source";
import { substatementsOf } from "../../syntax/walk";
import { callIn, chainStartOf } from "./callbacks";
import { declaredResultOf } from "./declared-result";
import { resultUseOf } from "./result-uses";
import { valueReturnsOf } from "./returned-values";

export interface LostReturn {
  readonly statement: TSESTree.ExpressionStatement;
  /** False where the statement may as well be there for its effect. */
  readonly isLikelyBug: boolean;
}

/** A name that promises a result. */
export const VALUE_NAME =
  /^[_#]*(get|find|is|has|can|should|to|as|compute|calc(ulate)?|parse|format|build|make|create|lookup|convert|extract|pick)(?![a-z])/;

const ONLY_A_VALUE =
  /^(Identifier|Literal|TemplateLiteral|JSX\w+|(Binary|Object|Array|This|ArrowFunction|Function)Expression)$/;
const PURE_METHOD =
  /^(to(Locale)?(Lower|Upper)Case|toString|toFixed|trim\w*|pad(Start|End)|slice|substr(ing)?|concat|split|(starts|ends)With|includes|indexOf|charAt|stringify|String|Number|Boolean|parse(Int|Float)|floor|ceil|round|abs)$/;

export const lostReturnOf = perNode((source: Source, fn: FunctionNode): LostReturn | undefined => {
  const found = lastStatementsOf(source, fn.body, runsLast).flatMap((statement): LostReturn[] => {
    if (statement.type !== "ExpressionStatement") return [];
    const isLikelyBug = judge(source, fn, statement.expression);
    const isHandler = statement.parent.parent?.type === "CatchClause";
    return isLikelyBug === undefined || (isHandler && !isLikelyBug) ? [] : [{ statement, isLikelyBug }];
  });
  return found.find(({ isLikelyBug }) => isLikelyBug) ?? found[0];
});

/** A `return` in a loop, in a `finally` or in a case that falls through would cut off what follows it. */
function runsLast(node: Node): boolean {
  if (node.type !== "SwitchCase") {
    return !isLoop(node) && !(node.parent?.type === "TryStatement" && node.parent.finalizer === node);
  }
  return node === node.parent.cases.at(-1) || node.consequent.at(-1)?.type === "BreakStatement";
}

/** True if `expression` is surely the result, false if it may be, and undefined if nothing suggests so. */
function judge(source: Source, fn: FunctionNode, expression: Node): boolean | undefined {
  if (endsInValue(expression)) return true;
  const call = callIn(expression);
  const use = resultUseOf(source, fn);
  const isDeclared = /^(required|opaque|optional)$/.test(declaredResultOf(source, fn));
  if (use === "ignored") return undefined;
  if (!call) return isDeclared && /^(New|Conditional|Logical)Expression$/.test(expression.type) ? false : undefined;
  const name = calleeName(call) ?? "";
  if (PURE_METHOD.test(name)) return true;
  const values = valueReturnsOf(source, fn).map(({ argument }) => argument);
  const returned = values.flatMap((value) => callIn(value) ?? []);
  const textOf = (node: Node): string => source.code.getText(node);
  const isSameCallee = returned.some((other) => textOf(other.callee) === textOf(call.callee));
  const isOwed = use === "read" || isDeclared || VALUE_NAME.test(functionName(fn) ?? "");
  const [helper] = declarationsOf(source, unwrap(call.callee));
  if (helper === fn) return isOwed || values.some((value) => !callIn(value) && value.type !== "Literal");
  if (helper && isFunction(helper)) {
    if (!alwaysGivesValue(source, helper)) return undefined;
    return isSameCallee ? isOwed || onlyComputes(helper) : isOwed && onlyComputes(helper);
  }
  if (isSameCallee || VALUE_NAME.test(name)) return isOwed && isSameCallee;
  const isSameReceiver = returned.some(
    (other) => other.callee.type === "MemberExpression" && textOf(chainStartOf(other)) === textOf(chainStartOf(call)),
  );
  return isSameReceiver || (isDeclared && values.length === 0) ? false : undefined;
}

/** Whether the last thing that an expression evaluates can have no effect: `a + b`, `!ok` or `found && found.name`. */
function endsInValue(expression: Node): boolean {
  const pending = [expression];
  for (const node of pending) {
    // `ready ? start() : null;` is there for its call.
    if (node.type === "ConditionalExpression") {
      pending.push(...[node.consequent, node.alternate].filter((arm) => !isFiller(arm)));
    } else if (node.type === "LogicalExpression") pending.push(node.right);
    else if (node.type === "MemberExpression") pending.push(node.object);
    else if (node.type === "ChainExpression") pending.push(node.expression);
    else if (node.type === "UnaryExpression" ? givesValue(node) : ONLY_A_VALUE.test(node.type)) return true;
  }
  return false;
}

/** The `!` of `!(function () {})()` only makes an expression of the function. */
function givesValue({ operator, argument }: TSESTree.UnaryExpression): boolean {
  const call = callIn(argument);
  return /^(!|-|typeof)$/.test(operator) && !(call && [call.callee, chainStartOf(call)].some(isFunction));
}

/** `undefined`, or a literal that counts as false. */
export function isFiller(node: Node): boolean {
  return node.type === "Literal" ? !node.value : node.type === "Identifier" && node.name === "undefined";
}

function alwaysGivesValue(source: Source, fn: FunctionNode): boolean {
  return fn.body.type !== "BlockStatement" || (alwaysExits(source, fn.body) && valueReturnsOf(source, fn).length > 0);
}

/** Whether a function has no statement that is there for its effect. */
function onlyComputes(fn: FunctionNode): boolean {
  const computes = (node: Node): boolean => node.type !== "ExpressionStatement" && substatementsOf(node).length === 0;
  return !fn.async && (fn.body.type !== "BlockStatement" ? !callIn(fn.body) : fn.body.body.every(computes));
}

/** The statements that can be the last to run before the end of `body`, with those that hold them. */
export function lastStatementsOf(source: Source, body: Node, enters?: (node: Node) => boolean): Node[] {
  const found = [body];
  for (const node of found) {
    const isList = node.type === "BlockStatement" || node.type === "SwitchCase";
    const inner = isList ? lastOf(statementsOf(node)) : substatementsOf(node);
    for (const last of inner) if (!leaves(source, last) && enters?.(last) !== false) found.push(last);
  }
  return found;
}

/** The last statement that does something: not a hoisted function, and not the `break` that ends a case. */
function lastOf(statements: readonly Node[]): Node[] {
  const last = statements.findLast(({ type }) => type !== "FunctionDeclaration" && type !== "BreakStatement");
  return last ? [last] : [];
}

function leaves(source: Source, node: Node): boolean {
  const last = node.type === "BlockStatement" || node.type === "SwitchCase" ? statementsOf(node).at(-1) : undefined;
  return last?.type !== "BreakStatement" && node.type !== "SwitchCase" && alwaysExits(source, node);
}
