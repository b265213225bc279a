import type { TSESTree } from "@typescript-eslint/utils";
import { perNode, type Source } from "../../syntax/source";
import {
  checkerOf,
  intrinsicName,
  isCompilerChecked,
  isUnitType,
  typeOf,
  unionParts,
  type Type,
} from "../types/checker";

/** Whether the cases of a switch meet every value of its selector, leaving its default aside. */
export type Coverage =
  | { readonly kind: "exhaustive" | "open" }
  /** Checked code, linted without type information: the compiler may know that it is exhaustive. */
  | { readonly kind: "unsure" }
  /** The selector is a union or an enum, and these members have no case. */
  | { readonly kind: "partial"; readonly missing: readonly string[] };

export const coverageOf = perNode((source: Source, node: TSESTree.SwitchStatement): Coverage => {
  const checker = checkerOf(source);
  const selector = typeOf(source, node.discriminant);
  if (!checker || !selector) return { kind: isCompilerChecked(source) && !isPlainlyOpen(node) ? "unsure" : "open" };
  if (isPlainlyOpen(node)) return { kind: "open" };

  const members = membersOf(source, node.discriminant, checker.getBaseConstraintOfType(selector) ?? selector);
  if (!members.every(isUnitType)) return { kind: "open" };
  const labels = new Set(node.cases.map(({ test }) => test && typeOf(source, test)).map((type) => type && keyOf(type)));
  const missing = members.filter((member) => !labels.has(keyOf(member))).map((type) => checker.typeToString(type));
  if (missing.length === 0) return { kind: "exhaustive" };
  // `typeof` has eight results, of which the operand's type allows a few. Only the compiler's flow analysis knows which.
  return isTypeof(node.discriminant) ? { kind: "unsure" } : { kind: "partial", missing };
});

function isPlainlyOpen({ cases, discriminant }: TSESTree.SwitchStatement): boolean {
  return cases.length === 0 || discriminant.type === "Literal";
}

function isTypeof(node: TSESTree.Node): node is TSESTree.UnaryExpression {
  return node.type === "UnaryExpression" && node.operator === "typeof";
}

function membersOf(source: Source, selector: TSESTree.Node, type: Type): readonly Type[] {
  const operand = isTypeof(selector) ? typeOf(source, selector.argument) : undefined;
  const isAny = operand !== undefined && intrinsicName(operand) === "any";
  return isAny ? [operand] : unionParts(type);
}

/** A literal has a fresh and a regular type, which stand for one value. */
function keyOf(type: Type): string | undefined {
  return type.isLiteral() ? JSON.stringify(type.value) : intrinsicName(type);
}
