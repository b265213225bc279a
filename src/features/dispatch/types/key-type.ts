// The type of a table's keys, and whether the labels name all of its values.
import type { TSESTree } from "@typescript-eslint/utils";
import path from "node:path";
import {
  isStringLiteral,
  lastSegmentOf,
  pathOf,
  rootOf,
  variableAt,
  withoutTypeof,
} from "../../../semantics/access-paths";
import { constantOf, enumValuesOf, UNKNOWN } from "../../../semantics/constants";
import { heldValueOf } from "../../../semantics/initialisation";
import { declarationBehind } from "../../../semantics/project/exports";
import { resolveImport } from "../../../semantics/project/files";
import { declaredAt, resolveAlias } from "../../../semantics/types/annotations";
import {
  checkerOf,
  hasStrictNulls,
  intrinsicName,
  isOpaque,
  isUnitType,
  typeOf,
  unionParts,
  type Type,
} from "../../../semantics/types/checker";
import { narrowingsBefore } from "../../../semantics/types/narrowing";
import { typeText } from "../../../semantics/types/print";
import { annotationTextAt, literalKind, typeAt } from "../../../semantics/types/type-at";
import { keyName, unwrap, type Node } from "../../../syntax/nodes";
import { isGlobal } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { quoted } from "../../../syntax/style";

export interface KeyType {
  readonly text: string;
  /** Whether the labels name every value that the selector can have, as far as the compiler knows. */
  readonly isCovered: boolean | "unknown";
  /** Whether `text` can be the key of a `Record`, if the labels cover it. */
  readonly suitsRecord: boolean;
  /** Whether it is what the compiler would infer from the labels. */
  readonly isInferred: boolean;
  /** Whether it may be an enum, which can be compared with a string and does not take one as a key. */
  readonly isGuess?: boolean;
}

/** `at` is where the table stands. Undefined if no type can be written there that takes the selector and the labels. */
export function keyTypeOf(source: Source, selector: Node, labels: readonly Node[], at: Node): KeyType | undefined {
  const type = typeOf(source, selector);
  const isTypeof = withoutTypeof(selector) !== unwrap(selector);
  const kinds = new Set(labels.map(literalKind));
  const kind = kinds.size === 1 ? [...kinds][0] : undefined;
  const found =
    isTypeof || !type || isOpaque(type)
      ? fromSyntax(source, selector, labels, at)
      : fromChecker(source, type, selector, labels, at);
  if (found) {
    return {
      ...found,
      isInferred: found.text === kind || labels.every((label) => enumOf(source, label) === found.text),
    };
  }
  // `any` takes the type of the labels.
  const isAny = type
    ? intrinsicName(type) === "any"
    : !source.isTypeScript || declaredAt(source, selector)?.type.type === "TSAnyKeyword";
  return isAny && kind ? { text: kind, isCovered: false, suitsRecord: false, isInferred: true } : undefined;
}

type Found = Omit<KeyType, "isInferred">;

function fromChecker(source: Source, own: Type, selector: Node, labels: readonly Node[], at: Node): Found | undefined {
  const checker = checkerOf(source);
  const type = checker?.getBaseConstraintOfType(own) ?? own;
  const labelTypes = labels.flatMap((label) => typeOf(source, label) ?? []);
  const parts = unionParts(type);
  const values = new Set(labels.map((label) => constantOf(source, label)?.value));
  const isNamed = (part: Type): boolean =>
    part.isLiteral()
      ? values.has(part.value)
      : labelTypes.some((label) => intrinsicName(label) === intrinsicName(part));
  const isCovered = parts.every((part) => isUnitType(part) && (isNamed(part) || labelTypes.includes(part)));
  const print = (one: Type | undefined): string | undefined =>
    one && labelTypes.every((label) => checker?.isTypeAssignableTo(label, one))
      ? typeText(source, one, selector, at)
      : undefined;
  // A name reads better than a union spelled out, and either may be out of reach where the primitive is not.
  const declared = declaredAt(source, selector);
  const isAsDeclared = declared && !declared.isOptional && typeOf(source, declared.type) === type;
  const exact = (isAsDeclared && print(type) && annotationTextAt(source, declared.type, at)) || print(type);
  const isLong = !exact || (!isCovered && /["']/.test(exact)) || exact.length > LONGEST;
  const text = isLong ? (print(checker?.getBaseTypeOfLiteralType(type)) ?? exact) : exact;
  const isWords = parts.every((part) => part.isStringLiteral() || part.isNumberLiteral());
  return text ? { text, isCovered, suitsRecord: text === exact && isWords && hasStrictNulls(source) } : undefined;
}

const LONGEST = 60;

function fromSyntax(source: Source, selector: Node, labels: readonly Node[], at: Node): Found | undefined {
  const values = labels.map((label) => constantOf(source, label)?.value);
  const annotation = annotationOf(source, selector);
  const written = annotation ? annotationTextAt(source, annotation, at) : expressionType(source, selector, at, 4);
  if (!written || written === "any" || written.length > LONGEST) return undefined;
  // `case null` compiles whatever the type is.
  const absent = [null, undefined].filter((value) => values.includes(value) && !written.includes(String(value)));
  const text = [written, ...absent.map(String)].join(" | ");
  if (/^(string|number)\b/.test(text)) {
    const fits = values.every(
      (value) => typeof value === "symbol" || text.includes(value === null ? "null" : typeof value),
    );
    return fits ? { text, isCovered: false, suitsRecord: false } : undefined;
  }
  // A label of the type `string` can be compared with a union, and is no key of it.
  if (labels.some((label) => isWidened(source, label))) return undefined;
  const parts = annotation?.type === "TSUnionType" ? annotation.types : [annotation];
  const names = labels.some(isStringLiteral)
    ? parts.flatMap((part) => (part?.type === "TSTypeReference" ? [part.typeName] : []))
    : [];
  if (names.some((name) => enumNamedBy(source, name))) return undefined;
  if (annotation && names.some((name) => isFromPackage(source, name)) && labels.every(isStringLiteral)) {
    // A package's type may be an enum, which takes no string as a key. Either way its values are most likely strings.
    const rest = parts.flatMap((part) => (/^TS(Null|Undefined)Keyword$/.test(part?.type ?? "") && part) || []);
    const wide = ["string", ...rest.map((part) => source.code.getText(part))].join(" | ");
    return { text: wide, isCovered: "unknown", suitsRecord: false, isGuess: true };
  }
  const members = annotation && membersOf(source, annotation, 4);
  const isNarrowed = narrowingsBefore(source, selector, selector).length > 0;
  const named = new Set(values);
  const isCovered = !named.has(UNKNOWN) && members?.every((member) => named.has(member));
  const isWords = (members ?? values).every((value) => /^(string|number|symbol)$/.test(typeof value));
  return {
    text,
    isGuess:
      (!annotation && text.includes("[") && labels.some(isStringLiteral)) ||
      names.some((name) => isFromPackage(source, name)),
    isCovered: isCovered || (members && !isNarrowed && !named.has(UNKNOWN) ? false : "unknown"),
    suitsRecord: !!annotation && !isNarrowed && isWords && !/\b(null|undefined)\b/.test(text),
  };
}

function isFromPackage(source: Source, name: Node): boolean {
  const origin = variableAt(source, name)?.defs[0]?.parent;
  return origin?.type === "ImportDeclaration"
    ? !resolveImport(path.resolve(source.filename), origin.source.value)
    : !origin && name.type !== "Identifier";
}

/** `Kind.A` of `const Kind = { A: "a" }`. */
function isWidened(source: Source, label: Node): boolean {
  const variable = label.type === "MemberExpression" ? variableAt(source, rootOf(label)) : undefined;
  return !!variable && heldValueOf(source, variable)?.type === "ObjectExpression";
}

function annotationOf(source: Source, selector: Node): TSESTree.TypeNode | undefined {
  if (selector.type === "TSAsExpression") return selector.typeAnnotation;
  const declared = declaredAt(source, selector);
  return declared?.isOptional ? undefined : declared?.type;
}

const GIVES_STRING = /^(to(Locale)?(Lower|Upper)Case|trim(Start|End)?|toString|charAt|substring|replace(All)?|String)$/;
const GIVES_NUMBER = /^(Number|parseInt|parseFloat|getDay|getMonth|floor|round|ceil|indexOf|length)$/;

/** The type of a selector that has no annotation of its own. */
function expressionType(source: Source, node: Node, at: Node, room: number): string | undefined {
  const declared =
    node.type === "TSAsExpression"
      ? annotationTextAt(source, node.typeAnnotation, at)
      : typeAt(source, node)?.print(at);
  if (declared ?? room === 0) return declared;
  const inner = unwrap(node);
  if (withoutTypeof(inner) !== inner) return "string";
  if (inner.type === "BinaryExpression") return /^[-*/%&|]$/.test(inner.operator) ? "number" : undefined;
  const name = inner.type === "CallExpression" || lastSegmentOf(inner) === "length" ? (lastSegmentOf(inner) ?? "") : "";
  const kind = GIVES_STRING.test(name) ? "string" : GIVES_NUMBER.test(name) && inner.type !== "Identifier" && "number";
  if (kind) return node.type === "ChainExpression" ? `${kind} | undefined` : kind;
  const variable = variableAt(source, inner);
  const value = variable && heldValueOf(source, variable);
  if (value) return expressionType(source, value, at, room - 1);

  // `node.kind` of a `Node` from another file is a `Node["kind"]`, unless a test has picked a member of `Node`.
  const property = variable?.identifiers[0]?.parent;
  const member = property?.type === "Property" ? property : node.type === "MemberExpression" && node;
  const holder = member && (member.type === "Property" ? member.parent : member.object);
  const owner = holder && narrowingsBefore(source, holder, node).length === 0 ? declaredAt(source, holder) : undefined;
  const isNamed =
    owner?.type.type === "TSTypeReference" && !owner.isOptional && !isGlobal(source, owner.type.typeName, "Record");
  const [text, key] = [isNamed && annotationTextAt(source, owner.type, at), member && keyName(member)];
  return text && key && pathOf(node) ? `${text}[${quoted(source, key)}]` : undefined;
}

/** The name of the enum whose member `node` is. */
export function enumOf(source: Source, node: Node): string | undefined {
  return node.type === "MemberExpression" && enumNamedBy(source, node.object)
    ? source.code.getText(node.object)
    : undefined;
}

/** The enum that a name stands for, in this file or in another of the project. */
export function enumNamedBy(source: Source, name: Node): { source: Source; node: Node } | undefined {
  const own = variableAt(source, name)?.defs[0]?.node;
  const found = own?.type.startsWith("Import")
    ? declarationBehind(source, name, ({ text }) => text.includes("enum "))
    : own && { source, node: own };
  return found?.node.type === "TSEnumDeclaration" ? found : undefined;
}

/** The values of a union of literals, or of an enum. */
function membersOf(source: Source, annotation: TSESTree.TypeNode, room: number): unknown[] | undefined {
  const type = room > 0 ? resolveAlias(source, annotation) : undefined;
  if (type?.type === "TSLiteralType") return [constantOf(source, type.literal)?.value];
  if (type?.type === "TSUndefinedKeyword" || type?.type === "TSNullKeyword") {
    return [type.type === "TSNullKeyword" ? null : undefined];
  }
  const declared = type?.type === "TSTypeReference" ? enumNamedBy(source, type.typeName) : { source, node: type };
  if (declared?.node?.type === "TSEnumDeclaration") return enumValuesOf(declared.source, declared.node);
  const parts =
    type?.type === "TSUnionType" ? type.types.map((part) => membersOf(source, part, room - 1)) : [undefined];
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}
