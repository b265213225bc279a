import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, keyName, unwrap, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, type Variable } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { typeOf } from "../types";
import { isNamedAsConstant } from "./comparisons";
import { pathOf, rootOf, variableAt } from "./paths";
import { isEverReassigned } from "./timing";

/** An expression that always gives the same value, so that a table may read it once, early. */
export interface Constant {
  /** A primitive, or the node that makes the object, or `UNKNOWN`. */
  readonly value: unknown;
  /** The variable that has to be set before it is read. */
  readonly variable?: Variable | undefined;
  /** Whether it only looks constant: it comes from another file, or from an object that other code could change. */
  readonly isGuess?: boolean | undefined;
}

export const UNKNOWN = Symbol("unknown");

/** Constants that are defined by other constants are followed this far. */
const DEEPEST = 6;

export function constantOf(source: Source, node: Node, room = DEEPEST): Constant | undefined {
  const inner = unwrap(node);
  if (inner.type === "Literal") return "regex" in inner ? undefined : { value: inner.value };
  if (inner.type === "TemplateLiteral") {
    return inner.expressions.length === 0 ? { value: inner.quasis[0]?.value.cooked } : undefined;
  }
  if (inner.type === "UnaryExpression") return signedOf(inner);
  if (room === 0 || pathOf(inner) === undefined) return undefined;

  const variable = variableAt(source, rootOf(inner));
  if (!variable) return builtInOf(inner);
  if (variable.defs[0]?.type === "Parameter" || isEverReassigned(source, variable)) return undefined;
  const constant = declaredValue(source, inner, variable, room - 1) ?? typedValue(source, inner, variable);
  if (constant) return { ...constant, variable };
  return isNamedAsConstant(inner) && isStaticPath(inner) ? { value: UNKNOWN, variable, isGuess: true } : undefined;
}

function signedOf({ operator, argument }: TSESTree.UnaryExpression): Constant | undefined {
  if (argument.type === "Identifier" && argument.name === "Infinity" && operator === "-") return { value: -Infinity };
  if (argument.type !== "Literal") return undefined;
  const { value } = argument;
  if (operator === "void") return { value: undefined };
  if (operator === "!") return { value: !value };
  return operator === "-" && (typeof value === "number" || typeof value === "bigint") ? { value: -value } : undefined;
}

const BUILT_IN = new Map<string, unknown>([
  ["undefined", undefined],
  ["NaN", NaN],
  ["Infinity", Infinity],
  ...["String", "Number", "Boolean", "Symbol", "Object", "Array", "Function", "Date", "RegExp", "Map", "Set"].map(
    (name): [string, unknown] => [name, Symbol(name)],
  ),
]);

function builtInOf(node: Node): Constant | undefined {
  return node.type === "Identifier" && BUILT_IN.has(node.name) ? { value: BUILT_IN.get(node.name) } : undefined;
}

function isStaticPath(node: Node): boolean {
  return node.type !== "MemberExpression" || (keyName(node) !== undefined && isStaticPath(unwrap(node.object)));
}

function declaredValue(source: Source, path: Node, variable: Variable, room: number): Constant | undefined {
  if (path.type === "Identifier") return initialValue(source, constantValueOf(variable), room);
  const name = path.type === "MemberExpression" && path.object.type === "Identifier" ? keyName(path) : undefined;
  const members = name === undefined ? undefined : membersOf(source, variable);
  const member = members?.values.get(name ?? "");
  const constant = typeof member === "number" ? { value: member } : initialValue(source, member, room);
  return constant && (members?.isSealed ? constant : { ...constant, isGuess: true });
}

function initialValue(source: Source, init: Node | undefined, room: number): Constant | undefined {
  if (!init) return undefined;
  const inner = unwrap(init);
  if (isFunction(inner) || /^(Class|Object|Array|New)/.test(inner.type)) return { value: inner };
  if (inner.type === "CallExpression" && isGlobal(source, inner.callee, "Symbol")) return { value: inner };
  if (inner.type === "BinaryExpression") return shiftedOf(inner);
  const constant = constantOf(source, inner, room);
  return constant?.isGuess ? undefined : constant;
}

/** A bit flag, as in `1 << 3`. */
function shiftedOf({ left, operator, right }: TSESTree.BinaryExpression): Constant | undefined {
  if (operator !== "<<" || left.type !== "Literal" || right.type !== "Literal") return undefined;
  const [bits, places] = [left.value, right.value];
  return typeof bits === "number" && typeof places === "number" ? { value: bits << places } : undefined;
}

/** A path of a literal type holds that value. An enum's member or an import has no other way to show it. */
function typedValue(source: Source, path: Node, variable: Variable): Constant | undefined {
  const isDeclaration = /^(ImportBinding|TSEnumName|TSModuleName)$/.test(variable.defs[0]?.type ?? "");
  const type = isDeclaration && isStaticPath(path) ? typeOf(source, path) : undefined;
  return type?.isStringLiteral() || type?.isNumberLiteral() ? { value: type.value } : undefined;
}

interface Members {
  /** The initial value of each; a number for an enum's member that counts on from the one before. */
  readonly values: ReadonlyMap<string, Node | number>;
  /** Whether no code can change them. */
  readonly isSealed: boolean;
}

/** The members of an enum, or of an object literal that a variable holds. */
export const membersOf = perNode((source: Source, variable: Variable): Members | undefined => {
  const [definition, another] = variable.defs;
  if (definition?.node.type === "TSEnumDeclaration") return another ? undefined : enumMembers(definition.node);
  const init = constantValueOf(variable);
  const inner = init && unwrap(init);
  const frozen = inner?.type === "CallExpression" && isFreeze(source, inner.callee) ? inner.arguments[0] : undefined;
  const object = frozen ? unwrap(frozen) : inner;
  if (!init || object?.type !== "ObjectExpression") return undefined;

  const values = new Map<string, Node>();
  for (const property of object.properties) {
    const name = property.type === "Property" && property.kind === "init" ? keyName(property) : undefined;
    if (property.type !== "Property" || name === undefined) return undefined;
    values.set(name, property.value);
  }
  if (frozen || source.code.getText(init).endsWith("as const")) return { values, isSealed: true };
  const uses = variable.references.filter((reference) => !reference.init).map(({ identifier }) => identifier);
  if (uses.some(isMemberWrite)) return undefined;
  const isExported = definition?.parent?.parent?.type === "ExportNamedDeclaration";
  return { values, isSealed: !isExported && uses.every(isMemberRead) };
});

function enumMembers({ body, declare }: TSESTree.TSEnumDeclaration): Members | undefined {
  if (declare) return undefined;
  const values = new Map<string, Node | number>();
  let next = 0;
  for (const { id, initializer } of body.members) {
    const value = initializer ?? (Number.isNaN(next) ? undefined : next);
    if (value !== undefined) values.set(id.type === "Identifier" ? id.name : String(id.value), value);
    const written = initializer?.type === "Literal" && typeof initializer.value === "number" ? initializer.value : NaN;
    next = (initializer ? written : next) + 1;
  }
  return { values, isSealed: true };
}

function isFreeze(source: Source, callee: Node): boolean {
  return (
    callee.type === "MemberExpression" && keyName(callee) === "freeze" && isGlobal(source, callee.object, "Object")
  );
}

function isMemberRead({ parent, range }: Node): boolean {
  if (parent?.type !== "MemberExpression" || parent.object.range !== range) return false;
  return parent.parent.type !== "CallExpression" || parent.parent.callee !== parent;
}

function isMemberWrite({ parent }: Node): boolean {
  return parent?.type === "MemberExpression" && isWritten(parent);
}

/** Whether a path stands where it is assigned or deleted. */
export function isWritten(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (unwrap(parent) === unwrap(node)) return isWritten(parent);
  if (parent.type === "UnaryExpression") return parent.operator === "delete";
  if (parent.type === "Property") return parent.parent.type === "ObjectPattern" && parent.value === node;
  if (/^(Assignment|For(In|Of))/.test(parent.type)) return "left" in parent && parent.left === node;
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}
