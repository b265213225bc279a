// Which expressions always give the same value, so that a table may read them once, as its file loads.
import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, keyName, unwrap, type Node } from "../syntax/nodes";
import { isGlobal, variableNamed, type Variable } from "../syntax/scope";
import { perSource, type Source } from "../syntax/source";
import { isStringLiteral, lastSegmentOf, pathOf, rootOf, variableAt } from "./access-paths";
import { enumMembers, membersOf, writtenMembersOf } from "./constant-members";
import { mayImportBack } from "./import-cycle";
import { heldValueOf, isEverReassigned } from "./initialisation";
import { isReactive } from "./placement/pinned";
import { declarationBehind, requiredBy } from "./project/exports";
import { unnarrowedTypeOf } from "./types/narrowing";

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
  if (!keepsItsValue(source, variable) || !isStaticPath(inner) || changesElsewhere(source, inner, variable)) {
    return undefined;
  }
  const constant = declaredValue(source, inner, variable, room - 1) ?? importedValue(source, inner, variable, room - 1);
  if (constant) return { ...constant, reads: [variable] };
  const looksConstant = isNamedAsConstant(inner) && !isAssignedMember(source, inner, variable);
  return looksConstant ? { value: UNKNOWN, reads: [variable], isGuess: true } : undefined;
}

/** As `constantOf`, for what a table holds. Any plain name will do, and a member only if it is spelled as enums are. */
export function tableValueOf(source: Source, node: Node): Constant | undefined {
  const inner = unwrap(node);
  const isTag = inner.type === "JSXIdentifier";
  const name = isTag ? variableNamed(source, inner.name, inner) : variableAt(source, inner);
  if (name) {
    const identifier = isTag ? name.identifiers[0] : inner;
    if (!keepsItsValue(source, name) || (identifier && changesElsewhere(source, identifier, name))) return undefined;
    const known =
      identifier &&
      (declaredValue(source, identifier, name, DEEPEST) ?? importedValue(source, identifier, name, DEEPEST));
    return { value: UNKNOWN, isGuess: !known, ...known, reads: [name] };
  }
  if (inner.type === "MemberExpression" && isGlobal(source, inner.object, "Math") && keyName(inner)) {
    return { value: inner };
  }
  const constant = constantOf(source, inner);
  // `env.LIMIT` and `Pool.current` may be settings or getters.
  const isSpelledAsEnum = /^(\p{Lu}\w*(\.\p{Lu}\w*)+|[A-Z\d_]+\W.*)$/u.test(source.code.getText(inner));
  return constant?.value === UNKNOWN && !isSpelledAsEnum ? undefined : constant;
}

/** What is `declare`d comes from a script that may load later, and a compiler keeps a component's props up to date. */
function keepsItsValue(source: Source, variable: Variable): boolean {
  const isAmbient = variable.defs.some(({ node, parent }) =>
    [node, parent].some((one) => one && "declare" in one && one.declare),
  );
  return (
    variable.defs[0]?.type !== "Parameter" &&
    !isAmbient &&
    !isEverReassigned(source, variable) &&
    !isReactive(source, variable)
  );
}

/** An import is a live view of its variable, so it changes whenever the exporting file assigns to that, or to the member. */
function changesElsewhere(source: Source, path: Node, variable: Variable): boolean {
  const found = variable.defs[0]?.type === "ImportBinding" ? declarationBehind(source, path) : undefined;
  const [member] = found?.members ?? [];
  if (!found?.variable || member === undefined) return found?.isReassigned === true;
  const written = writtenMembersOf(found.source, found.variable);
  return written.has(member) || written.has(undefined);
}

/** The values of an enum's members. One that is computed is `UNKNOWN`. */
export function enumValuesOf(source: Source, declaration: TSESTree.TSEnumDeclaration): unknown[] | undefined {
  const values = [...(enumMembers(declaration)?.values.values() ?? [])];
  if (values.length !== declaration.body.members.length) return undefined;
  return values.map((value) => (typeof value === "number" ? value : (constantOf(source, value)?.value ?? UNKNOWN)));
}

/** After `class Mode {}`, `Mode.FAST = 1` may run later than any table. */
function isAssignedMember(source: Source, path: Node, variable: Variable): boolean {
  if (path.type !== "MemberExpression") return false;
  const written = writtenMembersOf(source, variable);
  // A class of this file shows its constants. Any other member may be private, or a getter.
  if (variable.defs[0]?.type === "ClassName") return true;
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
  return name === undefined ? undefined : memberValue(source, variable, name, room);
}

function memberValue(source: Source, variable: Variable, name: string, room: number): Constant | undefined {
  const members = membersOf(source, variable);
  const member = members?.values.get(name);
  const constant = typeof member === "number" ? { value: member } : initialValue(source, member, room);
  return constant && (members?.isSealed ? constant : { ...constant, isGuess: true });
}

function initialValue(source: Source, init: Node | undefined, room: number): Constant | undefined {
  if (!init) return undefined;
  const inner = unwrap(init);
  if (isFunction(inner) || /^(Class|Object|Array|New|JSX)/.test(inner.type)) return { value: inner };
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

/** What another file of the project declares, or else what the checker knows: a path of a literal type holds that value. */
function importedValue(source: Source, path: Node, variable: Variable, room: number): Constant | undefined {
  const { parent, node } = variable.defs[0] ?? {};
  const init = node?.type === "VariableDeclarator" ? node.init : undefined;
  const specifier = parent?.type === "ImportDeclaration" ? parent.source.value : init && requiredBy(rootOf(init));
  const isOwnEnum = /^TS(Enum|Module)Declaration$/.test(node?.type ?? "");
  if (!specifier && !isOwnEnum) return undefined;
  const found = specifier ? declarationBehind(source, path) : undefined;
  const [member, deeper] = found?.members ?? [];
  let constant: Constant | undefined;
  if (found && member === undefined) constant = initialValue(found.source, found.node, room);
  else if (found?.variable && member && !deeper) constant = memberValue(found.source, found.variable, member, room);
  // The declared type, as in `case "de": return settings.language` the test has narrowed a value that can change.
  const type = constant ? undefined : unnarrowedTypeOf(source, path);
  if (type?.isStringLiteral() || type?.isNumberLiteral()) constant = { value: type.value };
  if (!constant || !specifier) return constant;
  // A file of the project that could not be read may be part of a cycle.
  const isUnseen = !found && specifier.startsWith(".");
  // A test may replace an exported function with a spy, and any code may set a member of a CommonJS module.
  const isReplaceable =
    found &&
    member === undefined &&
    ((isFunction(found.node) && !isNamedAsConstant(path)) || (!!init && path.type !== "Identifier"));
  return {
    value: constant.value,
    isGuess: constant.isGuess === true || isReplaceable === true || isUnseen || isInCycle(source, variable, specifier),
  };
}

const cyclesOf = perSource(() => new Map<Variable, boolean>());

/** The search is made once for all the members of an enum. */
function isInCycle(source: Source, variable: Variable, specifier: string): boolean {
  const known = cyclesOf(source).get(variable) ?? mayImportBack(source, specifier);
  cyclesOf(source).set(variable, known);
  return known;
}

/** Whether a path is spelled as constants are: `LIMIT`, `codes.NOT_FOUND`, `Colour.red`. */
export function isNamedAsConstant(path: Node): boolean {
  const names = [lastSegmentOf(path), lastSegmentOf(rootOf(path))];
  return names.some((name) => name !== undefined && /^(undefined$|_*\p{Lu})/u.test(name));
}
