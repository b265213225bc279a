import type { TSESTree } from "@typescript-eslint/utils";
import { enclosingFunction, unwrap, type Node } from "../../syntax/nodes";
import { referencesIn, targetOf, type Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { classAround } from "./class-access";
import { constantOf, membersOf } from "./constants";
import { variableAt } from "./paths";
import { isVisibleIn, type Place } from "./place";

type TypeNode = TSESTree.TypeNode;

/** The type that a variable is declared with. */
export function annotationOf(variable: Variable | undefined): TypeNode | undefined {
  const [definition, another] = variable?.defs ?? [];
  if (!definition || another || definition.name.type !== "Identifier") return undefined;
  const { name } = definition;
  const holder = name.parent.type === "RestElement" ? name.parent : name;
  return holder.typeAnnotation?.typeAnnotation;
}

export function isOptional(variable: Variable): boolean {
  return variable.identifiers[0]?.optional === true;
}

/** The declared result of the function around `site`; for an async one, without its `Promise`. */
export function resultAnnotation(site: Node): TypeNode | undefined {
  const fn = enclosingFunction(site);
  const annotation = fn?.generator ? undefined : fn?.returnType?.typeAnnotation;
  if (!fn?.async) return annotation;
  const isPromise = annotation?.type === "TSTypeReference" && nameOf(annotation) === "Promise";
  return isPromise ? annotation.typeArguments?.params[0] : undefined;
}

/** An annotation as text, if it fits on a line, holds no `any`, and means the same at `place`. */
export function annotationText(source: Source, annotation: TypeNode | undefined, place: Place): string | undefined {
  if (annotation?.type === "TSTypePredicate") return undefined;
  if (!annotation || annotation.loc.start.line !== annotation.loc.end.line) return undefined;
  if (findNode(source, annotation, ({ type }) => type === "TSAnyKeyword" || type === "TSThisType")) return undefined;
  const variables = referencesIn(source, annotation.range).map(targetOf);
  const isInReach = variables.every((variable) => !variable || isVisibleIn(source, variable, place.body));
  const text = source.code.getText(annotation);
  return isInReach && !/\bthis\b/.test(text) ? text : undefined;
}

/** The type of `this` at `site`, by the name of its class. */
export function thisTypeText(source: Source, site: Node, place: Place): string | undefined {
  const { owner, member } = classAround(site) ?? {};
  if (!owner?.id || !member || owner.typeParameters) return undefined;
  const [variable] = source.code.getDeclaredVariables(owner);
  if (!variable || !isVisibleIn(source, variable, place.body)) return undefined;
  const isStatic = member.type === "StaticBlock" || ("static" in member && member.static);
  return isStatic ? `typeof ${owner.id.name}` : owner.id.name;
}

/** Whether no test can make the type narrower, except to one of its literals. */
export function isPlainPrimitive(annotation: TypeNode | undefined): boolean {
  return annotation?.type === "TSStringKeyword" || annotation?.type === "TSNumberKeyword";
}

/** The values of a union of literals, or of an enum, that this file spells out. */
export function membersOfAnnotation(source: Source, annotation: TypeNode | undefined, room = 4): unknown[] | undefined {
  if (!annotation || room === 0) return undefined;
  if (annotation.type === "TSLiteralType") return [constantOf(source, annotation.literal)?.value];
  if (annotation.type === "TSUnionType") {
    const parts = annotation.types.map((part) => membersOfAnnotation(source, part, room));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  const variable = annotation.type === "TSTypeReference" ? variableAt(source, annotation.typeName) : undefined;
  const declaration = variable?.defs[0]?.node;
  if (declaration?.type === "TSTypeAliasDeclaration") {
    return membersOfAnnotation(source, declaration.typeAnnotation, room - 1);
  }
  if (!variable || declaration?.type !== "TSEnumDeclaration") return undefined;
  const values = [...(membersOf(source, variable)?.values.values() ?? [])];
  if (values.length !== declaration.body.members.length) return undefined;
  return values.map((value) => (typeof value === "number" ? value : constantOf(source, value)?.value));
}

const CONVERSIONS = new Map([
  ["Number", "number"],
  ["parseFloat", "number"],
  ["parseInt", "number"],
  ["String", "string"],
]);

/** "string", "number" or "boolean", if that is what a variable that starts as `node` is inferred to be. */
export function widenedLiteral(node: Node | null | undefined): string | undefined {
  if (!node || unwrap(node) !== node) return undefined;
  if (node.type === "TemplateLiteral") return "string";
  if (node.type === "CallExpression" && node.callee.type === "Identifier") return CONVERSIONS.get(node.callee.name);
  const literal = node.type === "UnaryExpression" && node.operator === "-" ? node.argument : node;
  const kind = literal.type === "Literal" ? typeof literal.value : "";
  return /^(string|number|boolean)$/.test(kind) ? kind : undefined;
}

function nameOf({ typeName }: TSESTree.TSTypeReference): string | undefined {
  return typeName.type === "Identifier" ? typeName.name : undefined;
}
