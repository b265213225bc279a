// The exact opposite of a test, and how well it reads.
import type { TSESTree } from "@typescript-eslint/utils";
import { isParenthesized } from "@typescript-eslint/utils/ast-utils";
import { isCount, isTotallyOrdered } from "../semantics/types/comparability";
import { commentsIn } from "../syntax/comments";
import { keyName, type Node, type Range } from "../syntax/nodes";
import { Precedence, precedenceOf } from "../syntax/precedence";
import { isGlobal, variableOf } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { gapOf } from "../syntax/style";
import { insertAt, type Edit } from "./edits";

export type Junction = "&&" | "||";

/**
 * Edits that turn a test into its exact opposite, for a place where only its truth matters. Comments and layout stay.
 * `beside` is the operator that will join the result to other tests.
 */
export function negate(source: Source, node: Node, beside?: Junction): Edit[] {
  if (isNot(node)) return dropNot(source, node, beside);
  if (isJunction(node)) return deMorgan(source, node, beside);
  if (node.type === "Literal" && typeof node.value === "boolean") {
    return [{ range: node.range, text: String(!node.value) }];
  }
  const flipped = node.type === "BinaryExpression" ? flip(source, node) : undefined;
  if (flipped) return flipped;
  const [start] = rangeWithParens(source, node);
  const isLoose = precedenceOf(node) < Precedence.unary || node.type === "AwaitExpression";
  if (!isLoose || start !== node.range[0]) return [insertAt(start, notOf(source))];
  const [open, close] = bracketsAround(source, node.range);
  return [insertAt(start, notOf(source) + open.text), close];
}

/** `!`, with the space that the file puts after it. */
export const notOf = (source: Source): string => `!${gapOf(source, "not")}`;

export function bracketsAround(source: Source, [start, end]: Range): [open: Edit, close: Edit] {
  const gap = gapOf(source, "test");
  return [insertAt(start, `(${gap}`), insertAt(end, `${gap})`)];
}

/** The most operands that a reader turns round with ease. */
export const MOST_OPERANDS = 4;

/** How the opposite of a test reads: as well as the test; worse, as a lone `!(a < b)`, a long run or `!a || (!b && !c)` does; or badly. */
export const clarityOfOpposite = perNode((source: Source, test: Node): "plain" | "awkward" | "tangled" => {
  const leaves = leavesOf(test);
  const isMixed = isJunction(test) && operandsOf(test, test.operator).length < leaves.length;
  const isMostlyNegative = leaves.filter(isNot).length * 2 > leaves.length;
  const excess = leaves.length + Number(isMixed) - Number(isMostlyNegative) - MOST_OPERANDS;
  if (excess > (isMixed ? 0 : 2)) return "tangled";
  const isHard = excess > 0 || (isMixed && !isMostlyNegative);
  if (leaves.every((leaf) => hasPlainOpposite(source, leaf))) return isHard ? "awkward" : "plain";
  return leaves.length === 1 ? "awkward" : "tangled";
});

/** `!(a in b)`, `!(a instanceof B)` and `!(flags & BIT)` are how everyone writes those. */
function hasPlainOpposite(source: Source, node: Node): boolean {
  if (node.type !== "BinaryExpression") return precedenceOf(node) >= Precedence.unary;
  return /^(in|instanceof|&)$/.test(node.operator) || EQUALITY.has(node.operator) || flip(source, node) !== undefined;
}

export function isJunction(node: Node): node is TSESTree.LogicalExpression & { operator: Junction } {
  return node.type === "LogicalExpression" && node.operator !== "??";
}

export function isNot(node: Node): node is TSESTree.UnaryExpression & { operator: "!" } {
  return node.type === "UnaryExpression" && node.operator === "!";
}

export const opposedTo = (operator: Junction): Junction => (operator === "&&" ? "||" : "&&");

/** `a`, `b` and `c`, given `a && b && c`; or the test itself, if `operator` does not join it. */
export function operandsOf(test: Node, operator: Junction): Node[] {
  const operands: Node[] = [];
  let left = test;
  for (; isJunction(left) && left.operator === operator; left = left.left) operands.push(left.right);
  return [left, ...operands.reverse()];
}

/** The operands of `&&` and `||` at any depth. */
export function leavesOf(test: Node): Node[] {
  return isJunction(test) ? operandsOf(test, test.operator).flatMap(leavesOf) : [test];
}

/** The range of an expression with its own brackets. Those of an `if` are the statement's. */
export function rangeWithParens(source: Source, node: Node): Range {
  let range: Range = node.range;
  // Most expressions are followed by something else, and need no search among the tokens.
  if (!/^\s*([)/]|$)/.test(source.text.slice(range[1], range[1] + 40))) return range;
  let [first, last]: (Node | TSESTree.Token | null)[] = [node, node];
  for (let times = 1; first && last && isParenthesized(times, node, source.code); times++) {
    first = source.code.getTokenBefore(first);
    last = source.code.getTokenAfter(last);
    if (first && last) range = [first.range[0], last.range[1]];
  }
  return range;
}

/** Whether an operand of `beside` goes in brackets: where it must, and where a formatter adds them. */
export function takesParens(node: Node, beside: Junction | undefined): boolean {
  if (!beside) return precedenceOf(node) <= Precedence.conditional;
  if (node.type === "LogicalExpression") return node.operator !== beside;
  return precedenceOf(node) <= Precedence.conditional || /^(Await|TSAs|TSSatisfies)Expression$/.test(node.type);
}

const EQUALITY = new Map(Object.entries({ "===": "!==", "!==": "===", "==": "!=", "!=": "==" }));
const ORDER = new Map(Object.entries({ "<": ">=", ">=": "<", ">": "<=", "<=": ">" }));

/** The opposite of a comparison without brackets, where one is exact. */
function flip(source: Source, node: TSESTree.BinaryExpression): Edit[] | undefined {
  const { operator, left, right } = node;
  if (isEmptinessTest(node) && commentsIn(source, node.range).length === 0 && isCount(source, left)) {
    const [start, end] = rangeWithParens(source, left);
    if (isFreshCount(source, left) && isTotallyOrdered(source, node)) {
      return [{ range: [end, node.range[1]], text: " === 0" }];
    }
    return [insertAt(start, notOf(source)), { range: [end, node.range[1]], text: "" }];
  }
  const text = ORDER.has(operator) && isTotallyOrdered(source, node) ? ORDER.get(operator) : EQUALITY.get(operator);
  return text ? [{ range: operatorBefore(source, right, operator), text }] : undefined;
}

/** `rows.length > 0` or `ids.size >= 1` */
export function isEmptinessTest(node: Node): boolean {
  if (node.type !== "BinaryExpression" || node.right.type !== "Literal") return false;
  const count = node.left.type === "ChainExpression" ? node.left.expression : node.left;
  const isLength = count.type === "MemberExpression" && /^(length|size)$/.test(keyName(count) ?? "");
  return isLength && /^(>0|>=1)$/.test(node.operator + node.right.raw);
}

/** The count of `[]`, `new Set()` or `Object.keys(…)`. It rests on no declared type, and is not a tuple's, which cannot be compared with 0. */
function isFreshCount(source: Source, count: Node): boolean {
  if (count.type !== "MemberExpression") return false;
  const variable = count.object.type === "Identifier" ? variableOf(source, count.object) : undefined;
  // `=== 0` narrows the count, even past a `push`. The compiler would then reject a comparison with another number.
  if (variable?.references.some(({ identifier }) => isMatchedToNumber(identifier.parent))) return false;
  const declarator = variable?.defs[0]?.node;
  const value = declarator?.type === "VariableDeclarator" ? declarator.init : count.object;
  if (value?.type === "ArrayExpression") return value.elements.length === 0;
  if (value?.type !== "CallExpression") return value?.type === "NewExpression";
  return value.callee.type === "MemberExpression" && isGlobal(source, value.callee.object, "Object");
}

function isMatchedToNumber(node: Node): boolean {
  const { parent } = node;
  if (node.type !== "MemberExpression" || !/^(length|size)$/.test(keyName(node) ?? "")) return false;
  if (parent?.type !== "BinaryExpression") return parent?.type === "SwitchStatement";
  return EQUALITY.has(parent.operator) && !(parent.right.type === "Literal" && parent.right.value === 0);
}

function operatorBefore(source: Source, right: Node, operator: string): Range {
  return (source.code.getTokenBefore(right, ({ value }) => value === operator) ?? right).range;
}

function dropNot(source: Source, node: TSESTree.UnaryExpression, beside: Junction | undefined): Edit[] {
  const { argument } = node;
  const [start, end] = node.range;
  const around: Range[] = [
    [start, argument.range[0]],
    [argument.range[1], end],
  ];
  // Brackets after a comment may be a JSDoc cast.
  const keepsParens = takesParens(argument, beside) || around.some((range) => commentsIn(source, range).length > 0);
  const sign: Range = [start, start + (source.text[start + 1] === " " ? 2 : 1)];
  return (keepsParens ? [sign] : around).map((range) => ({ range, text: "" }));
}

function deMorgan(source: Source, node: Node & { operator: Junction }, beside: Junction | undefined): Edit[] {
  const text = opposedTo(node.operator);
  const edits = operandsOf(node, node.operator).flatMap((operand, at) => [
    ...(at > 0 ? [{ range: operatorBefore(source, operand, node.operator), text }] : []),
    ...negate(source, operand, text),
  ]);
  const gainsParens = beside !== undefined && beside !== text && rangeWithParens(source, node)[0] === node.range[0];
  if (!gainsParens) return edits;
  const [open, close] = bracketsAround(source, node.range);
  return [open, ...edits, close];
}
