import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, keyName, unwrap, type Node } from "../syntax/nodes";
import { isGlobal, type Variable } from "../syntax/scope";
import type { Source } from "../syntax/source";
import { isStringLiteral, lastSegmentOf, pathOf, rootOf, variableAt } from "./access-paths";
import { membersOf, writtenMembersOf } from "./constant-members";
import { mayImportBack } from "./import-cycle";
import { heldValueOf, isEverReassigned } from "./initialisation";
import { typeOf } from "./types/checker";

/** An expression that always gives the same value, so that a table may read it once, early. */
export interface Constant {
  /** A primitive, or the node that makes the object, or `UNKNOWN`. */
  readonly value: unknown;
  /** The variables that have to be set before it is read. */
  readonly reads?: readonly Variable[] | undefined;
  /** Whether it only looks constant: it comes from another file, or from an object that other code could change. */
  readonly isGuess?: boolean | undefined;
}

export const UNKNOWN = Symbol("unknown");

/** Constants that are defined by other constants are followed this far. */
const DEEPEST = 8;

export function constantOf(source: Source, node: Node, room = DEEPEST): Constant | undefined {
  const inner = unwrap(node);
  if (inner.type === "Literal") return "regex" in inner ? undefined : { value: inner.value };
  if (inner.type === "UnaryExpression") return signedOf(inner);
  if (room === 0) return undefined;
  if (inner.type === "TemplateLiteral") return filledIn(source, inner, room - 1);
  if (inner.type === "BinaryExpression") return computed(source, inner, room - 1);
  if (pathOf(inner) === undefined) return undefined;

  const variable = variableAt(source, rootOf(inner));
  if (!variable) return builtInOf(inner);
  if (variable.defs[0]?.type === "Parameter" || isEverReassigned(source, variable)) return undefined;
  const constant = declaredValue(source, inner, variable, room - 1) ?? typedValue(source, inner, variable);
  if (constant) return { ...constant, reads: [variable] };
  const looksConstant = isNamedAsConstant(inner) && isStaticPath(inner) && !isAssignedMember(source, inner, variable);
  return looksConstant ? { value: UNKNOWN, reads: [variable], isGuess: true } : undefined;
}

/** After `class Mode {}`, `Mode.FAST = 1` may run later than any table. */
function isAssignedMember(source: Source, path: Node, variable: Variable): boolean {
  if (path.type !== "MemberExpression") return false;
  const written = writtenMembersOf(source, variable);
  const isDirect = unwrap(path.object).type === "Identifier";
  return isDirect ? written.has(keyName(path)) || written.has(undefined) : written.size > 0;
}

type Operand = Constant & { readonly value: string | number };

/** The values of `nodes`, if each is known to be a string or a number. */
function operandsOf(source: Source, nodes: readonly Node[], room: number): Operand[] | undefined {
  const operands: Operand[] = [];
  for (const node of nodes) {
    const constant = constantOf(source, node, room);
    const value = constant?.isGuess ? undefined : constant?.value;
    if (typeof value !== "string" && typeof value !== "number") return undefined;
    operands.push({ ...constant, value });
  }
  return operands;
}

export function readsOf(constants: readonly (Constant | undefined)[]): Variable[] {
  return constants.flatMap((constant) => constant?.reads ?? []);
}

function filledIn(
  source: Source,
  { quasis, expressions }: TSESTree.TemplateLiteral,
  room: number,
): Constant | undefined {
  const operands = operandsOf(source, expressions, room);
  if (!operands) return undefined;
  const parts = quasis.map(({ value }, at) => `${value.cooked ?? ""}${operands[at]?.value ?? ""}`);
  return { value: parts.join(""), reads: readsOf(operands) };
}

const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ["+", (left, right) => left + right],
  ["-", (left, right) => left - right],
  ["*", (left, right) => left * right],
  ["/", (left, right) => left / right],
  ["**", (left, right) => left ** right],
  ["<<", (left, right) => left << right],
  ["|", (left, right) => left | right],
]);

/** As in `60 * 1000`, `1 << 3` and `PREFIX + "/add"`. */
function computed(source: Source, node: TSESTree.BinaryExpression, room: number): Constant | undefined {
  const operate = ARITHMETIC.get(node.operator);
  const [left, right] = (operate && operandsOf(source, [node.left, node.right], room)) ?? [];
  if (!operate || !left || !right) return undefined;
  const reads = readsOf([left, right]);
  if (typeof left.value === "number" && typeof right.value === "number") {
    return { value: operate(left.value, right.value), reads };
  }
  return node.operator === "+" ? { value: `${left.value}${right.value}`, reads } : undefined;
}

function signedOf({ operator, argument }: TSESTree.UnaryExpression): Constant | undefined {
  if (argument.type === "Identifier" && argument.name === "Infinity" && operator === "-") return { value: -Infinity };
  if (argument.type !== "Literal") return undefined;
  const { value } = argument;
  if (operator === "void") return { value: undefined };
  if (operator === "!") return { value: !value };
  return operator === "-" && (typeof value === "number" || typeof value === "bigint") ? { value: -value } : undefined;
}

const CONSTRUCTORS = `Array ArrayBuffer BigInt Boolean DataView Date Error Float32Array Float64Array Function Int8Array
  Int16Array Int32Array Map Number Object Promise RangeError RegExp Set String Symbol SyntaxError TypeError Uint8Array
  Uint8ClampedArray Uint16Array Uint32Array WeakMap WeakSet`.split(/\s+/);

const BUILT_IN = new Map<string, unknown>([
  ["undefined", undefined],
  ["NaN", NaN],
  ["Infinity", Infinity],
  ...CONSTRUCTORS.map((name): [string, unknown] => [name, Symbol(name)]),
]);

function builtInOf(node: Node): Constant | undefined {
  return node.type === "Identifier" && BUILT_IN.has(node.name) ? { value: BUILT_IN.get(node.name) } : undefined;
}

function isStaticPath(node: Node): boolean {
  return node.type !== "MemberExpression" || (keyName(node) !== undefined && isStaticPath(unwrap(node.object)));
}

function declaredValue(source: Source, path: Node, variable: Variable, room: number): Constant | undefined {
  if (path.type === "Identifier") return initialValue(source, heldValueOf(source, variable), room);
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
  if (inner.type === "CallExpression") return registeredSymbol(source, inner);
  const constant = constantOf(source, inner, room);
  return constant?.isGuess ? undefined : constant;
}

function registeredSymbol(source: Source, { callee, arguments: [key] }: TSESTree.CallExpression): Constant | undefined {
  const isFor =
    callee.type === "MemberExpression" && keyName(callee) === "for" && isGlobal(source, callee.object, "Symbol");
  return isFor && key && isStringLiteral(key) ? { value: Symbol.for(key.value) } : undefined;
}

/** A path of a literal type holds that value. An enum's member or an import has no other way to show it. */
function typedValue(source: Source, path: Node, variable: Variable): Constant | undefined {
  const isDeclaration = /^(ImportBinding|TSEnumName|TSModuleName)$/.test(variable.defs[0]?.type ?? "");
  const type = isDeclaration && isStaticPath(path) ? typeOf(source, path) : undefined;
  if (!type?.isStringLiteral() && !type?.isNumberLiteral()) return undefined;
  const origin = variable.defs[0]?.parent;
  return {
    value: type.value,
    isGuess: origin?.type === "ImportDeclaration" && mayImportBack(source, origin.source.value),
  };
}

/** Whether a path is spelled as constants are: `LIMIT`, `codes.NOT_FOUND`, `Colour.red`. */
export function isNamedAsConstant(path: Node): boolean {
  const names = [lastSegmentOf(path), lastSegmentOf(rootOf(path))];
  return names.some((name) => name !== undefined && /^(undefined$|_*\p{Lu})/u.test(name));
}
