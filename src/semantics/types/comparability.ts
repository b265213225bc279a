// When a comparison has an exact opposite without brackets. `a >= b` is not that of `a < b` once a side is NaN.
import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName } from "../../syntax/functions";
import { closest, keyName, unwrap, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, isReassigned, variableOf, type Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { pathOf } from "../access-paths";
import { typeAt } from "./type-at";

/** Whether the code shows both sides to be numbers other than NaN. A declared type is no proof: `any` can fill it. */
export function isTotallyOrdered(source: Source, { left, right }: TSESTree.BinaryExpression): boolean {
  return isNumber(source, right, DEEPEST) && isNumber(source, left, DEEPEST);
}

/**
 * Whether `node` is the `length` or `size` of a value that is built, declared or used as a collection. If the value is
 * something else after all, its count is `undefined`. So `count > 0` is the same test as `count` either way.
 */
export function isCount(source: Source, node: Node): boolean {
  const member = node.type === "ChainExpression" ? node.expression : node;
  if (member.type !== "MemberExpression" || !/^(length|size)$/.test(keyName(member) ?? "")) return false;
  return (
    isIterated(source, member.object, keyName(member) === "length") || seemsCollection(source, member.object, DEEPEST)
  );
}

/** Constants that are defined by other constants are followed this far. */
const DEEPEST = 4;
const COLLECTION = /^(string|(Readonly)?(Array|Map|Set)|\w+\d(Clamped)?Array|Buffer|NodeList(Of)?)$/;
const MAKES_LIST = /^(Object\.(keys|values|entries)|Array\.(from|of)|String)$/;
const COPIES_LIST = /^(filter|map|flatMap|flat|slice|concat|split|trim|toSorted|toReversed)$/;
const SEARCHES_LIST = /^(indexOf|lastIndexOf|findIndex|findLastIndex|search)$/;
const READS_LIST = /^(forEach|join|push|pop|shift|sort|some|every|reduce|find|includes)$/;

function isNumber(source: Source, expression: Node, room: number): boolean {
  const node = unwrap(expression);
  if (expression.type === "ChainExpression" || room < 0) return false;
  const isPart = (part: Node): boolean => isNumber(source, part, room - 1);
  if (node.type === "Literal") return typeof node.value === "number" && Number.isFinite(node.value);
  if (node.type === "UnaryExpression") return node.operator === "~" || (node.operator === "-" && isPart(node.argument));
  if (node.type === "BinaryExpression") {
    if (node.operator === "+" || node.operator === "-") return isPart(node.right) && isPart(node.left);
    return /^([|&^]|<<|>>>?)$/.test(node.operator);
  }
  if (node.type === "MemberExpression") return builtCount(source, node.object, room) === (keyName(node) ?? "");
  if (node.type === "CallExpression") return isMethodOfList(source, node, SEARCHES_LIST, room);
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  return variable !== undefined && isCounter(variable, isPart);
}

/** `let i = 0`, where nothing but `i++`, `i += 2` or `i = 0` changes it. A `var` may be read before its line has run. */
function isCounter({ defs: [definition], references, scope }: Variable, isNumeric: (value: Node) => boolean): boolean {
  if (definition?.type !== "Variable" || definition.parent.kind === "var" || !definition.node.init) return false;
  // At the top level a `let` may be a component's prop.
  if (definition.parent.kind === "let" && scope.variableScope.type !== "function") return false;
  return references.every((reference) => {
    const { parent } = reference.identifier;
    if (!reference.isWrite() || parent.type === "UpdateExpression") return true;
    if (parent.type === "AssignmentExpression") return /^[+-]?=$/.test(parent.operator) && isNumeric(parent.right);
    return parent.type === "VariableDeclarator" && parent.init !== null && isNumeric(parent.init);
  });
}

/** The count that a value is sure to have, as the code is seen to build it. */
function builtCount(source: Source, expression: Node, room: number): "length" | "size" | undefined {
  const node = unwrap(expression);
  if (expression.type === "ChainExpression" || room < 0) return undefined;
  if (node.type === "NewExpression") {
    return ["Map", "Set"].some((name) => isGlobal(source, node.callee, name)) ? "size" : undefined;
  }
  const value = constantBehind(source, node);
  if (value) return builtCount(source, value, room - 1);
  return isList(source, node, room) ? "length" : undefined;
}

function isList(source: Source, node: Node, room: number): boolean {
  if (node.type === "CallExpression") {
    return MAKES_LIST.test(source.code.getText(node.callee)) || isMethodOfList(source, node, COPIES_LIST, room);
  }
  if (node.type !== "Identifier") return node.type === "ArrayExpression" || node.type === "TemplateLiteral";
  const variable = variableOf(source, node);
  const holder = variable?.identifiers[0]?.parent;
  if (!variable) return node.name === "arguments";
  return holder?.type === "RestElement" && holder.parent.type !== "ObjectPattern" && !isReassigned(variable);
}

/** Here a declared type will do: if it lies, the call throws before anything is compared. */
function isMethodOfList(source: Source, call: TSESTree.CallExpression, methods: RegExp, room: number): boolean {
  if (call.callee.type !== "MemberExpression" || !methods.test(calleeName(call) ?? "")) return false;
  return seemsCollection(source, call.callee.object, room - 1);
}

function seemsCollection(source: Source, node: Node, room: number): boolean {
  if (room < 0) return false;
  return builtCount(source, node, room) !== undefined || COLLECTION.test(typeAt(source, node)?.kind ?? "");
}

/** Whether the value comes from a method of lists, or the `if` that tests it goes through its items. */
function isIterated(source: Source, collection: Node, hasLength: boolean): boolean {
  const value = unwrap(constantBehind(source, collection) ?? collection);
  if (hasLength && value.type === "CallExpression" && COPIES_LIST.test(calleeName(value) ?? "")) return true;
  const [path, statement] = [pathOf(collection), closest(collection, ({ type }) => type.endsWith("Statement"))];
  const isUse = (node: Node): boolean => readsItems(node, hasLength) && pathOf(node) === path;
  return path !== undefined && statement !== undefined && findNode(source, statement, isUse) !== undefined;
}

/** `entry[key]` shows nothing: a plain object may have a `size` or a `length` of -1. */
function readsItems(node: Node, hasLength: boolean): boolean {
  const { parent } = node;
  if (parent?.type === "ForOfStatement") return parent.right === node;
  if (parent?.type === "SpreadElement") return parent.parent.type !== "ObjectExpression";
  if (parent?.type !== "MemberExpression" || parent.object !== node) return false;
  if (!hasLength) return keyName(parent) === "forEach";
  if (parent.computed) return parent.property.type === "Literal" && typeof parent.property.value === "number";
  return [COPIES_LIST, READS_LIST].some((methods) => methods.test(keyName(parent) ?? ""));
}

function constantBehind(source: Source, node: Node): Node | undefined {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const { parent } = variable?.defs[0] ?? {};
  const isBlockScoped = parent?.type === "VariableDeclaration" && parent.kind !== "var";
  return variable && isBlockScoped ? constantValueOf(variable) : undefined;
}
