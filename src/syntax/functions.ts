// What a function is called, where its head is, and what documents it.
import type { TSESTree } from "@typescript-eslint/utils";
import { keyName, type FunctionNode, type Node } from "./nodes";
import type { Source } from "./source";

/** The identifier or key under which a function is declared, assigned or stored. */
function nameNodeOf(fn: FunctionNode): Node | undefined {
  const { parent } = fn;
  if (fn.id) return fn.id;
  if (parent.type === "VariableDeclarator") return parent.id;
  if (parent.type !== "AssignmentExpression") {
    return "key" in parent && "computed" in parent && !parent.computed ? parent.key : undefined;
  }
  return parent.left.type === "MemberExpression" ? parent.left.property : parent.left;
}

export function functionName(fn: FunctionNode): string | undefined {
  const node = nameNodeOf(fn);
  if (node?.type === "PrivateIdentifier") return `#${node.name}`;
  return node?.type === "Identifier" ? node.name : undefined;
}

/** What a report on a whole function underlines: its name, or else its `=>` or its first keyword. */
export function headOf(source: Source, fn: FunctionNode): TSESTree.SourceLocation {
  const name = nameNodeOf(fn);
  if (name) return (source.code.getFirstToken(name) ?? name).loc;
  const isArrow = fn.type === "ArrowFunctionExpression";
  const token = isArrow
    ? source.code.getTokenBefore(fn.body, ({ value }) => value === "=>")
    : source.code.getFirstToken(fn);
  return (token ?? fn).loc;
}

/** "constructor", "get", "set" or "method", for the function of a class's or an object's member. */
export function memberKind({ parent }: FunctionNode): string | undefined {
  return parent.type === "MethodDefinition" || parent.type === "Property" ? parent.kind : undefined;
}

/** The last name of what a call calls: `map` in `list.map(…)`. */
export function calleeName({ callee }: TSESTree.CallExpression | TSESTree.NewExpression): string | undefined {
  if (callee.type === "MemberExpression") return keyName(callee);
  return callee.type === "Identifier" ? callee.name : undefined;
}

const CARRIES_DOC =
  /^(Export\w+|VariableDecla\w+|MethodDefinition|Property\w*|AssignmentExpression|ExpressionStatement)$/;

/** The text of the JSDoc block above a function, or above the declaration that holds it. */
export function docCommentOf(source: Source, fn: FunctionNode): string | undefined {
  for (
    let node: Node | undefined = fn;
    node;
    node = CARRIES_DOC.test(node.parent?.type ?? "") ? node.parent : undefined
  ) {
    const doc = source.code.getCommentsBefore(node).findLast(({ type, value }) => type === "Block" && value[0] === "*");
    if (doc) return doc.value;
  }
  return undefined;
}
