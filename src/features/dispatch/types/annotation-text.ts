import type { TSESTree } from "@typescript-eslint/utils";
import { type Place } from "../../../edit/declarations";
import { memberAround } from "../../../semantics/classes";
import { membersOf } from "../../../semantics/constant-members";
import { constantOf } from "../../../semantics/constants";
import { resolveAlias } from "../../../semantics/types/annotations";
import { enclosingFunction, unwrap, type Node } from "../../../syntax/nodes";
import { referencedVariable, referencesIn, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isVisibleIn } from "../plan/table-position";

type TypeNode = TSESTree.TypeNode;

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
  const variables = referencesIn(source, annotation.range).map(referencedVariable);
  const isCarried = ({ defs }: Variable): boolean =>
    place.typeParameters?.some((node) => node === defs[0]?.node) === true;
  const isInReach = variables.every(
    (variable) => !variable || isCarried(variable) || isVisibleIn(source, variable, place.body),
  );
  const text = source.code.getText(annotation);
  return isInReach && !/\bthis\b/.test(text) ? text : undefined;
}

/** The type of `this` at `site`, by the name of its class. */
export function thisTypeText(source: Source, site: Node, place: Place): string | undefined {
  const { owner, member } = memberAround(site) ?? {};
  if (!owner?.id || !member) return undefined;
  const [variable] = source.code.getDeclaredVariables(owner);
  if (!variable || !isVisibleIn(source, variable, place.body)) return undefined;
  const isStatic = member.type === "StaticBlock" || ("static" in member && member.static);
  if (isStatic) return `typeof ${owner.id.name}`;
  if (!owner.typeParameters) return owner.id.name;
  const { params } = owner.typeParameters;
  return params.every((node) => place.typeParameters?.includes(node)) ? owner.id.name + passedText(params) : undefined;
}

/** The type parameters in scope at `site`, from the outside in. */
export function typeParametersAround(site: Node): TSESTree.TSTypeParameter[] {
  const found: TSESTree.TSTypeParameter[] = [];
  for (let node = site.parent; node; node = node.parent) {
    if ("typeParameters" in node) found.unshift(...(node.typeParameters?.params ?? []));
  }
  return found;
}

/** How the type of a handler declares the type parameters that it needs, and how a site passes them. */
export interface Generics {
  readonly declared: string;
  readonly passed: string;
}

/** Those of the type parameters of `place` that `types` name, or that the constraints of those name. */
export function genericsFor(source: Source, types: readonly string[], place: Place): Generics | undefined {
  const all = place.typeParameters ?? [];
  // An inner one hides an outer one of its name.
  if (new Set(all.map(({ name }) => name.name)).size < all.length) return undefined;
  const namesIn = (text: string): string[] => text.split(/[^\p{ID_Continue}$]+/u);
  const names = new Set(types.flatMap(namesIn));
  const texts = new Map<Node, string>();
  for (const name of names) {
    const node = all.find((parameter) => parameter.name.name === name);
    if (!node) continue;
    const bound = annotationText(source, node.constraint, place);
    if (node.constraint && !bound) return undefined;
    texts.set(node, bound ? `${name} extends ${bound}` : name);
    for (const inner of namesIn(bound ?? "")) names.add(inner);
  }
  const needed = all.filter((node) => texts.has(node));
  if (needed.length === 0) return undefined;
  return { declared: `<${needed.map((node) => texts.get(node)).join(", ")}>`, passed: passedText(needed) };
}

function passedText(parameters: readonly TSESTree.TSTypeParameter[]): string {
  return `<${parameters.map(({ name }) => name.name).join(", ")}>`;
}

/** The values of a union of literals, or of an enum, that this file spells out. */
export function membersOfAnnotation(source: Source, annotation: TypeNode | undefined, room = 4): unknown[] | undefined {
  const declaration = annotation && room > 0 ? resolveAlias(source, annotation) : undefined;
  if (declaration?.type === "TSLiteralType") return [constantOf(source, declaration.literal)?.value];
  if (declaration?.type === "TSUnionType") {
    const parts = declaration.types.map((part) => membersOfAnnotation(source, part, room - 1));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  if (declaration?.type !== "TSEnumDeclaration") return undefined;
  const [variable] = source.code.getDeclaredVariables(declaration);
  if (!variable) return undefined;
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
