// What is known of an expression's type: from the checker, else an annotation, else JSDoc, else a literal.
import type { TSESTree } from "@typescript-eslint/utils";
import { contains, type Node } from "../../syntax/nodes";
import { referencedVariable, referencesIn, variableNamed, variableOf, type Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { declaredAt, declaredTypeOf, resolveAlias, type Declared } from "./annotations";
import {
  checkerOf,
  hasStrictNulls,
  intrinsicName,
  isOpaque,
  servicesOf,
  typeOf,
  unionParts,
  type Type,
} from "./checker";
import { documentedTypeOf, type DocType } from "./jsdoc";
import { typeText } from "./print";

export type Answer = boolean | "unknown";

export interface TypeInfo {
  readonly from: "checker" | "annotation" | "jsdoc" | "literal";
  /** Whether a test or an assignment can pick one of its members. `boolean` and enums are unions. */
  readonly isUnion: Answer;
  readonly mayBeNullish: Answer;
  /**
   * What all of its members are, if they agree: "string", "number", "bigint", "boolean", "Array" (tuples too), or the
   * name of a class or an interface, such as "Map" or "Promise".
   */
  readonly kind: string | undefined;
  /** The type on one line, as text that means the same at `at`. Undefined if it names something out of reach there. */
  print(at: Node): string | undefined;
}

/** The type of `node`. Only the checker's answer has narrowing in it: the others give the type as it is declared. */
export function typeAt(source: Source, node: Node): TypeInfo | undefined {
  const type = typeOf(source, node);
  return type && !isOpaque(type) ? fromChecker(source, type, node) : fromSyntax(source, node);
}

/** The type that a name or a property path is declared with, whatever has been tested or assigned since. */
export function declaredTypeAt(source: Source, node: Node): TypeInfo | undefined {
  const name = node.type === "MemberExpression" ? node.property : node;
  const symbol = name.type.endsWith("Identifier") ? servicesOf(source)?.getSymbolAtLocation(name) : undefined;
  const isNamed = node.type !== "MemberExpression" || !node.computed;
  const type = symbol && isNamed ? checkerOf(source)?.getTypeOfSymbol(symbol) : undefined;
  return type && !isOpaque(type) ? fromChecker(source, type, node) : fromSyntax(source, node);
}

function fromSyntax(source: Source, node: Node): TypeInfo | undefined {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const declared = variable ? declaredTypeOf(source, variable) : declaredAt(source, node);
  if (declared) return typeOfAnnotation(source, declared);
  const documented = source.isTypeScript ? undefined : documentedTypeOf(source, variable);
  if (documented) return fromJsdoc(documented);
  // In JavaScript nothing holds a variable to the kind of its first value.
  const kind = variable && source.isTypeScript ? inferredKind(variable) : literalKind(node);
  return kind
    ? { from: "literal", isUnion: kind === "boolean", mayBeNullish: false, kind, print: () => kind }
    : undefined;
}

function fromChecker(source: Source, type: Type, origin: Node): TypeInfo {
  const checker = checkerOf(source);
  const bound = checker?.getBaseConstraintOfType(type) ?? type;
  const parts = unionParts(bound);
  const isOpen = isOpaque(bound) || parts.some((part) => part.isTypeParameter());
  const isNullish = parts.some((part) => /^(null|undefined|void)$/.test(intrinsicName(part) ?? ""));
  const kindOf = (part: Type): string | undefined => {
    if (checker?.isTupleType(part) || checker?.isArrayType(part)) return "Array";
    if (part.isLiteral()) return typeof part.value === "object" ? "bigint" : typeof part.value;
    return intrinsicName(part)?.replace(/^(true|false)$/, "boolean") ?? part.getSymbol()?.name;
  };
  return {
    from: "checker",
    isUnion: isOpen ? "unknown" : bound.isUnion(),
    mayBeNullish: isNullish || (isOpen || !hasStrictNulls(source) ? "unknown" : false),
    kind: isOpen ? undefined : sharedKind(parts.map(kindOf)),
    print: (at) => typeText(source, type, origin, at),
  };
}

/** What one member of a union is: its `kind`, and whether the file shows all that there is to it. */
interface Member {
  readonly kind: string | undefined;
  readonly isKnown: boolean;
  readonly isUnion?: boolean;
}

function fromMembers(from: TypeInfo["from"], members: readonly Member[], print: TypeInfo["print"]): TypeInfo {
  const otherwise = members.every(({ isKnown }) => isKnown) ? false : "unknown";
  return {
    from,
    isUnion: members.length > 1 || members.some(({ kind, isUnion }) => isUnion ?? kind === "boolean") || otherwise,
    mayBeNullish: members.some(({ kind }) => /^(null|undefined|void)$/.test(kind ?? "")) || otherwise,
    kind: sharedKind(members.map(({ kind }) => kind)),
    print,
  };
}

/** What an annotation says, such as that of a function's result. */
export function typeOfAnnotation(source: Source, { type, isOptional }: Declared): TypeInfo {
  const members = [...annotatedMembers(source, type, 4), ...(isOptional ? [{ kind: "undefined", isKnown: true }] : [])];
  return fromMembers("annotation", members, (at) => {
    const text = annotationTextAt(source, type, at);
    if (!text || !isOptional || /\| undefined$/.test(text)) return text;
    return /^TS(Function|Constructor|Conditional)Type$/.test(type.type)
      ? `(${text}) | undefined`
      : `${text} | undefined`;
  });
}

const KEYWORD = /^TS(String|Number|BigInt|Boolean|Symbol|Object|Null|Undefined|Void)Keyword$/;
const SHAPE = /^(TS(TypeLiteral|FunctionType|ConstructorType|MappedType)|(TSInterface|Class)Declaration)$/;
const BUILT_IN = /^((Readonly|Weak)?(Array|Map|Set)|Promise|Record|Date|RegExp|Error|URL|Buffer|\w+\d(Clamped)?Array)$/;

function annotatedMembers(source: Source, annotation: TSESTree.TypeNode, room: number): Member[] {
  const type = resolveAlias(source, annotation);
  const known = (kind: string | undefined): Member[] => [{ kind, isKnown: true }];
  if (type.type === "TSUnionType" && room > 0) {
    return type.types.flatMap((part) => annotatedMembers(source, part, room - 1));
  }
  if (type.type === "TSArrayType" || type.type === "TSTupleType") return known("Array");
  if (type.type === "TSTypeOperator" && type.operator === "readonly") return known("Array");
  if (type.type === "TSLiteralType") return [{ kind: literalKind(type.literal), isKnown: true, isUnion: false }];
  if (type.type === "TSEnumDeclaration") return [{ kind: undefined, isKnown: true, isUnion: true }];
  if (KEYWORD.test(type.type)) return known(KEYWORD.exec(type.type)?.[1]?.toLowerCase());
  // A class or an interface of this file has no kind, so that one called `Map` is not taken for the built-in.
  if (SHAPE.test(type.type)) return known(undefined);
  const name = type.type === "TSTypeReference" && type.typeName.type === "Identifier" ? type.typeName.name : "";
  return BUILT_IN.test(name) && !variableNamed(source, name, type)
    ? known(name.replace("ReadonlyArray", "Array"))
    : [{ kind: undefined, isKnown: false }];
}

/** An annotation on one line, if it holds no comment and no `this`, and each name in it means the same at `at`. */
export function annotationTextAt(source: Source, annotation: TSESTree.TypeNode, at: Node): string | undefined {
  const written = source.code.getText(annotation);
  // Members that only a line break parts cannot be joined.
  if (/\/[/*]|\bthis\b/.test(written) || (written.includes("\n") && /[{`]/.test(written))) return undefined;
  const isInReach = referencesIn(source, annotation.range).every((reference) => {
    const variable = referencedVariable(reference);
    const isOwn = variable?.identifiers.some(({ range }) => contains(annotation.range, range)) === true;
    return isOwn || variableNamed(source, reference.identifier.name, at) === variable;
  });
  return isInReach ? written.replace(/\s*\n\s*/g, " ").replace(/^\| /, "") : undefined;
}

function fromJsdoc({ text, members, isGeneric }: DocType): TypeInfo {
  const memberOf = (member: string): Member => {
    if (/^(["']|-?\d)/.test(member)) return { kind: /^["']/.test(member) ? "string" : "number", isKnown: true };
    if (member.endsWith("]") && !member.includes("=>") && /^\[|\[\]$/.test(member)) {
      return { kind: "Array", isKnown: true };
    }
    const name = member.replace(/\.?<.*>$/, "").replace("ReadonlyArray", "Array");
    const isKnown = BUILT_IN.test(name) || /^(string|number|bigint|boolean|symbol|null|undefined|void)$/.test(name);
    return { kind: isKnown ? name : undefined, isKnown };
  };
  const isPlain = !/[*?!]|=$/.test(text) && (text.includes("undefined") || !members.includes("undefined"));
  const printed = isPlain
    ? text
    : members.map((member) => (member.includes("=>") ? `(${member})` : member)).join(" | ");
  return fromMembers("jsdoc", members.map(memberOf), () => (isGeneric || /\bthis\b/.test(text) ? undefined : printed));
}

/** `let count = 0` and `(name = "") => …` are as wide as their literal's kind. A `const` keeps the literal itself. */
function inferredKind({ defs: [definition, another] }: Variable): string | undefined {
  const holder = another ? undefined : definition?.name.parent;
  const isParameter = holder?.type === "AssignmentPattern" && "params" in holder.parent;
  const declarator = holder?.type === "VariableDeclarator" ? holder : undefined;
  const value = isParameter ? holder.right : declarator?.init;
  const isBuilt = value?.type === "TemplateLiteral" && value.expressions.length > 0;
  return value && (declarator?.parent.kind !== "const" || isBuilt) ? literalKind(value) : undefined;
}

/** "string", "number", "bigint" or "boolean", for a literal, a template or a negative number. */
export function literalKind(node: Node): string | undefined {
  if (node.type === "TemplateLiteral") return "string";
  const literal = node.type === "UnaryExpression" && node.operator === "-" ? node.argument : node;
  const kind = literal.type === "Literal" ? typeof literal.value : "";
  return (literal === node ? /^(string|number|bigint|boolean)$/ : /^(number|bigint)$/).test(kind) ? kind : undefined;
}

function sharedKind(kinds: readonly (string | undefined)[]): string | undefined {
  return kinds.every((kind) => kind === kinds[0]) ? kinds[0] : undefined;
}
