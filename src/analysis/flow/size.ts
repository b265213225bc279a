import { isFunction, type Node } from "../../syntax/nodes";
import { perSource, type Source } from "../../syntax/source";
import { substatementsOf, walk, walkStatements } from "../../syntax/walk";

const sizesOf = perSource(() => new Map<Node, number>());

/** The statements in `root` at any depth, itself included. Braces, stray semicolons and nested functions count for nothing. */
export function sizeOf(source: Source, root: Node): number {
  const sizes = sizesOf(source);
  const pending: Node[] = [];
  walkStatements(root, (node) => !sizes.has(node) && !!pending.push(node));
  for (const node of pending.reverse()) {
    const inner = substatementsOf(node).reduce((sum, child) => sum + (sizes.get(child) ?? 0), 0);
    sizes.set(node, inner + (counts(node) ? 1 : 0));
  }
  return sizes.get(root) ?? 0;
}

/** As `sizeOf`, but with the statements of nested functions. It stops counting past `enough`. */
export function bulkOf(source: Source, root: Node, enough: number): number {
  let bulk = 0;
  walk(source, root, (node) => {
    if (/(Statement|Declaration)$/.test(node.type) && counts(node)) bulk += 1;
    return bulk <= enough;
  });
  return bulk;
}

function counts(node: Node): boolean {
  if (node.type === "VariableDeclaration") return !node.declarations.every(({ init }) => init && isFunction(init));
  if (node.type === "ExpressionStatement") return !node.directive;
  return !/^(BlockStatement|EmptyStatement|FunctionDeclaration|SwitchCase)$/.test(node.type);
}
