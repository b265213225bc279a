// Names and property paths such as `a.b.c`: how to spell one, where it starts, and whether it is written.
import type { TSESTree } from "@typescript-eslint/utils";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { referencedVariable, referencesIn, type Variable } from "../syntax/scope";
import type { Source } from "../syntax/source";

/** Paths are short. The limit keeps a long chain of members from being read once per link. */
const LONGEST_PATH = 12;

/** A name, `this`, or a property path from either, spelled one way. Reading such a path has no effect. */
export function pathOf(node: Node, room = LONGEST_PATH): string | undefined {
  const inner = unwrap(node);
  if (inner.type === "Identifier") return inner.name;
  if (inner.type === "ThisExpression") return "this";
  if (inner.type !== "MemberExpression" || room === 0) return undefined;
  const object = pathOf(inner.object, room - 1);
  if (object === undefined) return undefined;
  const name = keyName(inner);
  if (name !== undefined) return `${object}[${JSON.stringify(name)}]`;
  const index = pathOf(inner.property, room - 1);
  return index && `${object}[${index}]`;
}

/** What a path starts from. */
export function rootOf(node: Node): Node {
  let root = unwrap(node);
  while (root.type === "MemberExpression") root = unwrap(root.object);
  return root;
}

/** What `typeof` is applied to, or else the node itself. */
export function withoutTypeof(node: Node): Node {
  const inner = unwrap(node);
  return inner.type === "UnaryExpression" && inner.operator === "typeof" ? unwrap(inner.argument) : inner;
}

/** Whether the selector may be read again, or not at all, with no difference. */
export function isPlainSelector(node: Node): boolean {
  return pathOf(withoutTypeof(node)) !== undefined;
}

/** The variable that a use of a name means. It is found by position, as a walk up a long else-if chain would be slow. */
export function variableAt(source: Source, node: Node): Variable | undefined {
  if (node.type !== "Identifier") return undefined;
  const [reference] = referencesIn(source, node.range);
  return reference && referencedVariable(reference);
}

/** The last name in a path, or in the path that a call is made on. */
export function lastSegmentOf(node: Node): string | undefined {
  const inner = unwrap(node);
  if (inner.type === "Identifier") return inner.name;
  if (inner.type === "CallExpression") return lastSegmentOf(inner.callee);
  if (inner.type !== "MemberExpression") return undefined;
  return inner.computed && !isStringLiteral(inner.property) ? lastSegmentOf(inner.object) : keyName(inner);
}

export function isStringLiteral(node: Node): node is TSESTree.StringLiteral {
  return node.type === "Literal" && typeof node.value === "string";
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
