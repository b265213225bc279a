import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName, docCommentOf } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, isReassigned, variableOf } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { checkerOf, hasStrictNulls, intrinsicName, typeOf, unionParts, type Type } from "./checker";

/** Whether `a < b` is sure to be the opposite of `a >= b`. It is not once a side is NaN, or turns into it. */
export function isTotallyOrdered(source: Source, { left, right }: TSESTree.BinaryExpression): boolean {
  const kind = orderedKind(source, right, 0);
  return kind !== undefined && kind === orderedKind(source, left, 0);
}

/** Whether `node` is the `length` or `size` of a built-in collection or a string, so a whole number from 0 up. */
export function isCount(source: Source, node: Node): boolean {
  if (node.type !== "MemberExpression" || node.optional || !/^(length|size)$/.test(keyName(node) ?? "")) return false;
  return collectionKind(source, node.object, 0) === keyName(node);
}

/** Constants that are defined by other constants are followed this far. */
const DEEPEST = 4;

function orderedKind(source: Source, expression: Node, depth: number): "number" | "string" | undefined {
  if (expression.type === "ChainExpression" || depth > DEEPEST) return undefined;
  const node = unwrap(expression);
  if (node.type === "TemplateLiteral") return "string";
  if (node.type === "Literal") return KINDS.get(typeof node.value);
  if (isCount(source, node) || isInteger(source, node, depth)) return "number";
  const value = constantBehind(source, node);
  if (value) return orderedKind(source, value, depth + 1);
  const declared = KINDS.get(declaredType(source, node)?.type ?? "");
  return declared ?? common(typePartsOf(source, node).map(kindOfType));
}

const KINDS = new Map<string, "number" | "string">([
  ["number", "number"],
  ["bigint", "number"],
  ["string", "string"],
  ["TSBigIntKeyword", "number"],
  ["TSStringKeyword", "string"],
]);

/** The type `number` has NaN in it. Its literals do not. */
function kindOfType(type: Type): "number" | "string" | undefined {
  if (type.isLiteral()) return type.isStringLiteral() ? "string" : "number";
  return intrinsicName(type) === "number" ? undefined : KINDS.get(intrinsicName(type) ?? "");
}

function isInteger(source: Source, node: Node, depth: number): boolean {
  if (node.type === "UnaryExpression") {
    return (
      node.operator === "~" || (node.operator === "-" && orderedKind(source, node.argument, depth + 1) === "number")
    );
  }
  if (node.type === "BinaryExpression") {
    const isOffset = /^[+-]$/.test(node.operator) && isCount(source, node.left);
    return (
      /^([|&^]|<<|>>>?)$/.test(node.operator) || (isOffset && orderedKind(source, node.right, depth + 1) === "number")
    );
  }
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return false;
  const isSearch = /^(indexOf|lastIndexOf|findIndex|findLastIndex|search)$/.test(calleeName(node) ?? "");
  return isSearch && collectionKind(source, node.callee.object, depth) === "length";
}

const SIZED = /^(Readonly)?(Map|Set)$/;
const LISTS = /^(Readonly)?Array$|^(Big)?(Ui|I)nt\d+(Clamped)?Array$|^Float\d+Array$|^Buffer$/;

/** Which count a value is sure to have. */
function collectionKind(source: Source, expression: Node, depth: number): "length" | "size" | undefined {
  if (depth > DEEPEST) return undefined;
  const node = unwrap(expression);
  if (isList(source, node)) return "length";
  if (
    node.type === "NewExpression" &&
    node.callee.type === "Identifier" &&
    isGlobal(source, node.callee, node.callee.name)
  ) {
    return kindOfName(node.callee.name);
  }
  const value = constantBehind(source, node);
  const known = value && collectionKind(source, value, depth + 1);
  return (
    known ??
    kindOfAnnotation(declaredType(source, node)) ??
    kindOfDocumented(source, node) ??
    common(typePartsOf(source, node).map((type) => kindOfCollection(source, type)))
  );
}

function isList(source: Source, node: Node): boolean {
  if (node.type === "Identifier") {
    const variable = variableOf(source, node);
    const holder = variable?.identifiers[0]?.parent;
    if (!variable) return node.name === "arguments";
    return holder?.type === "RestElement" && holder.parent.type !== "ObjectPattern" && !isReassigned(variable);
  }
  if (node.type !== "CallExpression") return node.type === "ArrayExpression" || node.type === "TemplateLiteral";
  return /^(Object\.(keys|values|entries)|Array\.(from|of)|String)$/.test(source.code.getText(node.callee));
}

function kindOfName(name: string): "length" | "size" | undefined {
  if (SIZED.test(name)) return "size";
  return LISTS.test(name) ? "length" : undefined;
}

function kindOfAnnotation(type: TSESTree.TypeNode | undefined): "length" | "size" | undefined {
  if (type?.type === "TSTypeOperator" && type.operator === "readonly") return "length";
  if (type?.type === "TSTypeReference") {
    return type.typeName.type === "Identifier" ? kindOfName(type.typeName.name) : undefined;
  }
  return /^TS(ArrayType|TupleType|StringKeyword)$/.test(type?.type ?? "") ? "length" : undefined;
}

/** `@param {string[]} names`, on a parameter that is not optional. */
function kindOfDocumented(source: Source, node: Node): "length" | "size" | undefined {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const owner = variable?.defs[0]?.type === "Parameter" ? variable.defs[0].node : undefined;
  const doc = owner && isFunction(owner) ? docCommentOf(source, owner) : undefined;
  const tags = [...(doc ?? "").matchAll(/@param \{(?:(string|[\w$]+\[\])|(\w+)<[^<>]*>)\} ([\w$]+)(?![\w$.[])/g)];
  const [, list, generic] = tags.find((tag) => tag[3] === variable?.name) ?? [];
  return list ? "length" : kindOfName(generic ?? "");
}

function kindOfCollection(source: Source, type: Type): "length" | "size" | undefined {
  const isString = type.isStringLiteral() || intrinsicName(type) === "string";
  return isString || checkerOf(source)?.isTupleType(type) ? "length" : kindOfName(type.getSymbol()?.name ?? "");
}

/** The value of a constant. A `var` may be read before its line has run. */
function constantBehind(source: Source, node: Node): Node | undefined {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const { parent } = variable?.defs[0] ?? {};
  return variable && parent?.type === "VariableDeclaration" && parent.kind !== "var"
    ? constantValueOf(variable)
    : undefined;
}

function declaredType(source: Source, node: Node): TSESTree.TypeNode | undefined {
  const name = node.type === "Identifier" ? variableOf(source, node)?.identifiers[0] : undefined;
  return name?.optional ? undefined : name?.typeAnnotation?.typeAnnotation;
}

function typePartsOf(source: Source, node: Node): readonly Type[] {
  const type = hasStrictNulls(source) ? typeOf(source, node) : undefined;
  return type ? unionParts(type) : [];
}

function common<T>(values: readonly T[]): T | undefined {
  return values.every((value) => value === values[0]) ? values[0] : undefined;
}
