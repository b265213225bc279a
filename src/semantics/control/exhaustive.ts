// Decides whether the cases of a switch cover every value of its selector.
import type { TSESTree } from "@typescript-eslint/utils";
import { perNode, type Source } from "../../syntax/source";
import { annotationAt, resolveAlias } from "../types/annotations";
import {
  checkerOf,
  intrinsicName,
  isCompilerChecked,
  isUnitType,
  typeOf,
  unionParts,
  type Type,
} from "../types/checker";
import { mayBeNarrowedAt } from "../types/narrowing";
import { typeAt } from "../types/type-at";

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
  if (isPlainlyOpen(node)) return { kind: "open" };
  if (!checker || !selector) return isCompilerChecked(source) ? declaredCoverageOf(source, node) : { kind: "open" };

  const members = membersOf(source, node.discriminant, checker.getBaseConstraintOfType(selector) ?? selector);
  if (!members.every(isUnitType)) return { kind: "open" };
  const labels = new Set(node.cases.map(({ test }) => test && typeOf(source, test)).map((type) => type && keyOf(type)));
  const missing = members.filter((member) => !labels.has(keyOf(member))).map((type) => checker.typeToString(type));
  if (missing.length === 0) return { kind: "exhaustive" };
  // `typeof` has eight results, of which the operand's type allows a few. Only the compiler's flow analysis knows which.
  return isTypeof(node.discriminant) ? { kind: "unsure" } : { kind: "partial", missing };
});

/** What annotations alone show. A selector that the function has tested before may have been narrowed. */
function declaredCoverageOf(source: Source, { discriminant, cases }: TSESTree.SwitchStatement): Coverage {
  const type = typeAt(source, discriminant);
  const isNarrowed = type !== undefined && mayBeNarrowedAt(source, discriminant);
  if (!isNarrowed && type?.isUnion === false && /^(string|number|bigint)$/.test(type.kind ?? "")) {
    return { kind: "open" };
  }
  const annotation = !isNarrowed ? annotationAt(source, discriminant) : undefined;
  const union = annotation && resolveAlias(source, annotation);
  const members: TSESTree.Node[] =
    union?.type === "TSUnionType"
      ? union.types.map((part) => (part.type === "TSLiteralType" ? part.literal : part))
      : [];
  const labels = cases.flatMap(({ test }) => test ?? []);
  if (members.length === 0 || !members.every(isLiteral) || !labels.every(isLiteral)) return { kind: "unsure" };
  const values = new Set(labels.map(({ value }) => value));
  const missing = members.filter(({ value }) => !values.has(value)).map(({ raw }) => raw);
  return missing.length > 0 ? { kind: "partial", missing } : { kind: "unsure" };
}

function isLiteral(node: TSESTree.Node): node is TSESTree.Literal {
  return node.type === "Literal";
}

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
