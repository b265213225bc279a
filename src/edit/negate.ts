import type { TSESTree } from "@typescript-eslint/utils";
import { isParenthesized } from "@typescript-eslint/utils/ast-utils";
import { isCount, isTotallyOrdered } from "../semantics/types/comparability";
import { commentsIn } from "../syntax/comments";
import { startsLine } from "../syntax/lines";
import type { Node, Range } from "../syntax/nodes";
import { Precedence, precedenceOf } from "../syntax/precedence";
import type { Source } from "../syntax/source";
import { insertAt, type Edit } from "./edits";

/** Edits that turn a test into its exact opposite, for a place where only its truth matters. Comments and layout stay. */
export function negate(source: Source, test: Node): Edit[] {
  return opposite(source, test, Precedence.conditional + 1, 0).edits;
}

/** Whether the opposite of a test needs a `!(…)` round a comparison or a conjunction. */
export function negatesClumsily(source: Source, test: Node): boolean {
  return opposite(source, test, Precedence.conditional + 1, 0).clutter >= 2;
}

/** The range of an expression with its own brackets. Those of an `if` are the statement's. */
export function rangeWithParens(source: Source, node: Node): Range {
  let range: Range = node.range;
  let [first, last]: (Node | TSESTree.Token | null)[] = [node, node];
  for (let times = 1; first && last && isParenthesized(times, node, source.code); times++) {
    first = source.code.getTokenBefore(first);
    last = source.code.getTokenAfter(last);
    if (first && last) range = [first.range[0], last.range[1]];
  }
  return range;
}

interface Opposite {
  readonly edits: Edit[];
  /** How much harder the result is to read than the original: a point for a new `!(…)`, two if it holds a comparison. */
  readonly clutter: number;
}

const EQUALITY = new Map(Object.entries({ "===": "!==", "!==": "===", "==": "!=", "!=": "==" }));
const ORDER = new Map(Object.entries({ "<": ">=", ">=": "<", ">": "<=", "<=": ">" }));
/** De Morgan's laws are applied this many brackets deep. */
const DEEPEST = 2;

function opposite(source: Source, node: Node, needed: number, depth: number): Opposite {
  if (node.type === "UnaryExpression" && node.operator === "!") return dropNot(source, node, needed, depth);
  if (node.type === "Literal" && typeof node.value === "boolean") {
    return { edits: [{ range: node.range, text: String(!node.value) }], clutter: 0 };
  }
  if (node.type === "LogicalExpression" && node.operator !== "??" && depth < DEEPEST) {
    const spread = deMorgan(source, node, needed, depth);
    // A test that has one operand on each line keeps that layout.
    const isStacked = node.loc.start.line < node.loc.end.line && startsLine(source, node.range[0]);
    if (spread.clutter < 2 || isStacked) return spread;
  }
  const operator = node.type === "BinaryExpression" ? oppositeOperator(source, node) : undefined;
  if (node.type !== "BinaryExpression" || !operator) return addNot(source, node);
  return { edits: [{ range: operatorOf(source, node), text: operator }], clutter: 0 };
}

function oppositeOperator(source: Source, node: TSESTree.BinaryExpression): string | undefined {
  const { operator, left, right } = node;
  if (!ORDER.has(operator) || !isTotallyOrdered(source, node)) return EQUALITY.get(operator);
  const isEmptinessTest = operator === ">" && right.type === "Literal" && right.value === 0 && isCount(source, left);
  return isEmptinessTest ? "===" : ORDER.get(operator);
}

function operatorOf(source: Source, node: TSESTree.BinaryExpression | TSESTree.LogicalExpression): Range {
  return (source.code.getTokenAfter(node.left, ({ value }) => value === node.operator) ?? node).range;
}

function addNot(source: Source, node: Node): Opposite {
  const [start, end] = rangeWithParens(source, node);
  const isLoose = precedenceOf(node) < Precedence.unary || node.type === "AwaitExpression";
  const isComparison = node.type === "BinaryExpression" && ORDER.has(node.operator);
  const clutter = Number(isLoose) + Number(isComparison || node.type === "LogicalExpression");
  const needsParens = isLoose && start === node.range[0];
  return { edits: needsParens ? [insertAt(start, "!("), insertAt(end, ")")] : [insertAt(start, "!")], clutter };
}

function dropNot(source: Source, node: TSESTree.UnaryExpression, needed: number, depth: number): Opposite {
  const { argument } = node;
  const [start, end] = node.range;
  const before: Range = [start, argument.range[0]];
  const after: Range = [argument.range[1], end];
  // Brackets after a comment may be a JSDoc cast, and `&&` reads better in brackets beside `||`.
  const keepsParens =
    commentsIn(source, before).length + commentsIn(source, after).length > 0 ||
    precedenceOf(argument) < needed ||
    (depth > 0 && argument.type === "LogicalExpression");
  const removed = keepsParens ? [[start, start + 1] as const] : [before, after];
  return { edits: removed.map((range) => ({ range, text: "" })), clutter: 0 };
}

function deMorgan(source: Source, node: TSESTree.LogicalExpression, needed: number, depth: number): Opposite {
  const [operator, precedence] = node.operator === "&&" ? ["||", Precedence.or] : ["&&", Precedence.and];
  const edits: Edit[] = [];
  let clutter = 0;
  const add = (operand: Node): void => {
    const part = opposite(source, operand, precedence, depth + 1);
    edits.push(...part.edits);
    clutter += part.clutter;
  };

  let left: Node = node;
  for (; left.type === "LogicalExpression" && left.operator === node.operator; left = left.left) {
    edits.push({ range: operatorOf(source, left), text: operator });
    add(left.right);
  }
  add(left);

  const isBare = rangeWithParens(source, node)[0] === node.range[0];
  if (!isBare || precedence >= needed) return { edits, clutter };
  return { edits: [insertAt(node.range[0], "("), ...edits, insertAt(node.range[1], ")")], clutter };
}
