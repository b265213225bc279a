// Reads a test as a comparison of one or two selectors with constants.
import type { TSESTree } from "@typescript-eslint/utils";
import { isPlainSelector, pathOf, variableAt } from "../../../semantics/access-paths";
import { isNamedAsConstant } from "../../../semantics/constants";
import { keyName, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";

/** One constant for each selector. */
export type Key = readonly Node[];

/** A test that holds exactly when its selectors are strictly equal to one of its keys. */
export interface Comparison {
  readonly selectors: readonly Node[];
  /** The same for tests on the same selectors. */
  readonly id: string;
  readonly keys: readonly Key[];
}

/** Reads `a === 1`, `[1, 2].includes(a)`, a pair of such tests joined by `&&`, and any of these joined by `||`. */
export function comparisonOf(source: Source, test: Node): Comparison | undefined {
  return anyOf(test, (part) => pairOf(source, part) ?? singleOf(source, part));
}

/** The operands of a run of one logical operator, in order. */
export function termsOf(node: Node, operator: "&&" | "||"): Node[] {
  const operands: Node[] = [];
  const pending = [node];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.type === "LogicalExpression" && part.operator === operator) pending.push(part.right, part.left);
    else operands.push(part);
  }
  return operands;
}

function anyOf(test: Node, read: (part: Node) => Comparison | undefined): Comparison | undefined {
  const keys: (readonly Key[])[] = [];
  let first: Comparison | undefined;
  for (const part of termsOf(test, "||")) {
    const comparison = read(part);
    first ??= comparison;
    if (!comparison || comparison.id !== first?.id) return undefined;
    keys.push(comparison.keys);
  }
  return first && { ...first, keys: keys.flat() };
}

function pairOf(source: Source, test: Node): Comparison | undefined {
  if (test.type !== "LogicalExpression" || test.operator !== "&&") return undefined;
  const read = (side: Node): Comparison | undefined => anyOf(side, (part) => singleOf(source, part));
  const one = read(test.left);
  const other = one && read(test.right);
  if (!one || !other || one.id === other.id) return undefined;
  // Two variables may be tested in either order. A property may be safe to read only after the first test.
  const [first, second] = [one, other].map(({ selectors }) => selectors[0] && variableAt(source, selectors[0]));
  const isSwapped = first && second && (first.identifiers[0]?.range[0] ?? 0) > (second.identifiers[0]?.range[0] ?? 0);
  const [left, right] = isSwapped ? [other, one] : [one, other];
  return {
    selectors: [...left.selectors, ...right.selectors],
    id: `${left.id}\n${right.id}`,
    keys: left.keys.flatMap((outer) => right.keys.map((inner) => [...outer, ...inner])),
  };
}

function singleOf(source: Source, test: Node): Comparison | undefined {
  const [selector, ...constants] = test.type === "CallExpression" ? membershipOf(test) : equalityOf(test);
  if (!selector || constants.length === 0 || !isPlainSelector(selector)) return undefined;
  if (constants.some((constant) => likeness(constant) === Likeness.none)) return undefined;
  return { selectors: [selector], id: source.code.getText(selector), keys: constants.map((constant) => [constant]) };
}

function equalityOf(test: Node): Node[] {
  if (test.type !== "BinaryExpression" || test.operator !== "===") return [];
  const { left, right } = test;
  return likeness(left) > likeness(right) ? [right, left] : [left, right];
}

function membershipOf({ callee, arguments: [selector, from] }: TSESTree.CallExpression): Node[] {
  if (callee.type !== "MemberExpression" || keyName(callee) !== "includes" || !selector || from) return [];
  const list = unwrap(callee.object);
  if (list.type !== "ArrayExpression") return [];
  const items = list.elements.filter((item) => item !== null);
  return items.length === list.elements.length ? [selector, ...items] : [];
}

/** How much an operand looks like the constant side of a comparison. */
const Likeness = { none: 0, path: 1, namedAsConstant: 2, literal: 3 } as const;

function likeness(node: Node): number {
  const inner = unwrap(node);
  if (inner.type === "Literal" || inner.type === "TemplateLiteral") return Likeness.literal;
  if (inner.type === "UnaryExpression") return inner.argument.type === "Literal" ? Likeness.literal : Likeness.none;
  if (pathOf(inner) === undefined) return Likeness.none;
  return isNamedAsConstant(inner) ? Likeness.namedAsConstant : Likeness.path;
}
