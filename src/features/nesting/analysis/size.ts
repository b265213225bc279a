// Counts statements, to compare the arms of an `if`.
import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, statementsOf, type Node } from "../../../syntax/nodes";
import { perSource, type Source } from "../../../syntax/source";
import { substatementsOf, walk } from "../../../syntax/walk";

const sizesOf = perSource(() => new Map<Node, number>());

/** The statements in `root` at any depth, itself included. Braces, stray semicolons and nested functions count for nothing. */
export function sizeOf(source: Source, root: Node): number {
  if (substatementsOf(root).length === 0) return Number(counts(root));
  const sizes = sizesOf(source);
  const known = sizes.get(root);
  if (known !== undefined) return known;
  // Each holder comes before those that it holds, so the sums are made from the end.
  const holders = [root];
  for (const holder of holders) {
    for (const child of substatementsOf(holder)) {
      if (substatementsOf(child).length > 0 && !sizes.has(child)) holders.push(child);
    }
  }
  let size = 0;
  for (const holder of holders.reverse()) {
    size = Number(counts(holder));
    for (const child of substatementsOf(holder)) size += sizes.get(child) ?? Number(counts(child));
    sizes.set(holder, size);
  }
  return size;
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

/** The lines that a statement takes, without those of its braces. */
export function linesOf(statement: TSESTree.Statement): number {
  const statements = statementsOf(statement);
  return (statements.at(-1)?.loc.end.line ?? 0) - (statements[0]?.loc.start.line ?? 1) + 1;
}

function counts(node: Node): boolean {
  const { type } = node;
  if (type === "VariableDeclaration") return !node.declarations.every(({ init }) => init && isFunction(init));
  if (type === "ExpressionStatement") return !node.directive;
  return (
    type !== "BlockStatement" && type !== "EmptyStatement" && type !== "FunctionDeclaration" && type !== "SwitchCase"
  );
}
