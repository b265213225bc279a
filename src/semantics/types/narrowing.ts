import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { closest, firstIndexFrom, isCodeUnit, keyName, unwrap, type Node, type Range } from "../../syntax/nodes";
import { variableOf, type Variable } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { walk } from "../../syntax/walk";
import { isWritten, pathOf, rootOf, variableAt, withoutTypeof } from "../access-paths";
import { checkerOf, intrinsicName, servicesOf, typeOf, type Type } from "./checker";

// A test tells the compiler more about a path in the code that it guards. A lookup in a table tells it nothing.

/** The paths that comparing `selector` narrows: itself, and the object whose kind it may give. */
export function subjectsOf(selector: Node): Node[] {
  const path = withoutTypeof(selector);
  if (pathOf(path) === undefined) return [];
  const object = path.type === "MemberExpression" ? unwrap(path.object) : undefined;
  return object && object.type !== "ThisExpression" ? [path, object] : [path];
}

/** An object or a pattern that a variable was taken out of, and the names that comparing the variable narrows too. */
export function narrowingOriginOf(source: Source, selector: Node): { holder: Node; subjects: Node[] } | undefined {
  const name = variableAt(source, selector)?.identifiers[0];
  const parent = name?.parent;
  if (parent?.type === "VariableDeclarator" && parent.init) {
    const [, object] = subjectsOf(parent.init);
    return object && { holder: object, subjects: [object] };
  }
  if (parent?.type !== "Property" || parent.parent.type !== "ObjectPattern") return undefined;
  const pattern = parent.parent;
  const values = pattern.properties.flatMap((property) => (property.type === "Property" ? [property.value] : []));
  const init = pattern.parent.type === "VariableDeclarator" ? pattern.parent.init : undefined;
  const subjects = [...values, ...(init ? [init] : [])].filter((node) => node !== name && pathOf(node) !== undefined);
  return { holder: init ?? pattern, subjects };
}

/** The paths that a condition may narrow. */
export function narrowedBy(test: Node): Node[] {
  const subjects: Node[] = [];
  const pending = [test];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unwrap(next);
    const isOperator = node.type === "BinaryExpression" && /^([!=]==?|in|instanceof)$/.test(node.operator);
    if (node.type === "LogicalExpression" || isOperator) pending.push(node.right, node.left);
    else if (node.type === "UnaryExpression") pending.push(node.argument);
    else if (node.type === "CallExpression") pending.push(...node.arguments, ...receiverOf(node.callee));
    else subjects.push(...subjectsOf(node));
  }
  return subjects;
}

/** A method can be a guard on its `this`. */
function receiverOf(callee: Node): Node[] {
  return callee.type === "MemberExpression" && /^(is|has)/.test(keyName(callee) ?? "") ? [callee.object] : [];
}

/** More uses than this are not looked at, which keeps many dispatches on one variable cheap. */
const MOST_USES = 100;

/** The uses of the same path as `subject` in `range`, or undefined if there are too many. */
export function usesOf(source: Source, subject: Node, [start, end]: Range): Node[] | undefined {
  const root = rootOf(subject);
  // A parameter is no reference where it is declared.
  const variable = variableAt(source, root) ?? (root.type === "Identifier" ? variableOf(source, root) : undefined);
  const roots = variable ? namesOf(source, variable) : rootsIn(source, outermostUnit(root));
  const [first, last] = [start, end].map((offset) => firstIndexFrom(roots, offset, ({ range }) => range[0]));
  if ((last ?? 0) - (first ?? 0) > MOST_USES) return undefined;
  const path = pathOf(subject);
  return roots.slice(first, last).flatMap((name) => pathsFrom(name).filter((node) => pathOf(node) === path));
}

/** `a`, `a.b` and `a.b.c`, given the `a` of `a.b.c`. */
export function pathsFrom(root: Node): Node[] {
  const paths = [root];
  for (let node = wrapperOf(root); node.parent?.type === "MemberExpression"; node = wrapperOf(node.parent)) {
    if (node.parent.object !== node || pathOf(node.parent) === undefined) break;
    paths.push(node.parent);
  }
  return paths;
}

function wrapperOf(node: Node): Node {
  const { parent } = node;
  return parent?.type === "TSNonNullExpression" || parent?.type === "ChainExpression" ? wrapperOf(parent) : node;
}

const namesOf = perNode((_source: Source, { references }: Variable): Node[] =>
  references.map(({ identifier }): Node => identifier).sort((a, b) => a.range[0] - b.range[0]),
);

const rootsIn = perNode((source: Source, unit: Node): Node[] => {
  const roots: Node[] = [];
  walk(source, unit, (node) => void (node.type === "ThisExpression" && roots.push(node)));
  return roots;
});

/** The outermost function around `node`, or the program. What is narrowed in it can stay so in its closures. */
export function outermostUnit(node: Node): Node {
  let unit = closest(node, isCodeUnit) ?? node;
  for (let outer = closest(unit, isCodeUnit); outer && outer.type !== "Program"; outer = closest(outer, isCodeUnit)) {
    unit = outer;
  }
  return unit;
}

/** Whether a use compiles whatever its type is. */
export function isIndifferent(use: Node): boolean {
  const node = wrapperOf(use);
  const { parent } = node;
  if (!parent || isWritten(node)) return true;
  if (parent.type === "TemplateLiteral") return parent.parent.type !== "TaggedTemplateExpression";
  if (parent.type === "BinaryExpression") return /^[!=]==?$/.test(parent.operator) || isJoinedToText(parent);
  if (parent.type === "UnaryExpression") return /^(!|typeof|void)$/.test(parent.operator);
  if (parent.type === "CallExpression") {
    return parent.callee !== node && TAKES_ANYTHING.test(pathOf(parent.callee) ?? "");
  }
  if (parent.type === "TSAsExpression") return /^TS(Any|Unknown)Keyword$/.test(parent.typeAnnotation.type);
  if (parent.type === "LogicalExpression") return parent.parent.type === "IfStatement";
  return "test" in parent && parent.test === node && parent.type !== "SwitchCase";
}

/** Whether a use is a child of a fragment or of a built-in element, which takes any string or number. */
export function isRenderedChild({ parent }: Node): boolean {
  const holder = parent?.type === "JSXExpressionContainer" ? parent.parent : undefined;
  if (holder?.type !== "JSXElement") return holder?.type === "JSXFragment";
  const { name } = holder.openingElement;
  return name.type === "JSXIdentifier" && /^[a-z]/.test(name.name);
}

const TAKES_ANYTHING = /^(String|Boolean|Number|JSON\["stringify"\]|console\["\w+"\])$/;

function isJoinedToText({ operator, left, right }: TSESTree.BinaryExpression): boolean {
  return operator === "+" && [left, right].some((side) => side.type === "Literal" && typeof side.value === "string");
}

/** Whether a use would still compile, and mean the same, if its type were `wide`. It needs type information. */
export function accepts(source: Source, use: Node, wide: Type): boolean {
  const checker = checkerOf(source);
  const type = typeOf(source, use);
  if (!checker || !type || isIndifferent(use) || checker.isTypeAssignableTo(wide, type)) return true;
  const node = wrapperOf(use);
  const { parent } = node;
  if (parent?.type === "MemberExpression" && parent.object === node) {
    const member = memberType(source, parent, parent.optional || node !== use ? wide.getNonNullableType() : wide);
    return member !== undefined && accepts(source, parent, member);
  }
  if (parent?.type === "BinaryExpression" || isRenderedChild(node)) {
    return checker.getBaseTypeOfLiteralType(wide) === checker.getBaseTypeOfLiteralType(type);
  }
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(node);
  const expected = compilerNode && checker.getContextualType(compilerNode as ts.Expression);
  return expected !== undefined && checker.isTypeAssignableTo(wide, expected);
}

/** The type that a member has by its declaration in `object`, whatever has been tested since. */
export function memberType(source: Source, member: TSESTree.MemberExpression, object: Type): Type | undefined {
  const checker = checkerOf(source);
  if (!checker || intrinsicName(object) === "any") return object;
  if (object.getNonNullableType() !== object && object.isUnion()) return undefined;
  const name = keyName(member);
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(member.property);
  const symbol =
    member.property.type === "PrivateIdentifier"
      ? compilerNode && checker.getSymbolAtLocation(compilerNode)
      : checker.getPropertyOfType(checker.getApparentType(object), name ?? "");
  return symbol && checker.getTypeOfSymbol(symbol);
}
