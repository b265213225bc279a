import type { Node } from "./nodes";
import type { Source } from "./source";

/**
 * Visits `root` and what it holds in source order. Where `visit` returns false, that node's children are skipped.
 * It keeps its own stack, so no depth of nesting overflows it.
 */
export function walk(source: Source, root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    const children = childrenOf(source, node);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** The first node at or under `root` that passes `test`, without looking inside those that pass `skip`. */
export function findNode(
  source: Source,
  root: Node,
  test: (node: Node) => boolean,
  skip?: (node: Node) => boolean,
): Node | undefined {
  let found: Node | undefined;
  walk(source, root, (node) => {
    if (!found && test(node)) found = node;
    return !found && !skip?.(node);
  });
  return found;
}

export function childrenOf(source: Source, node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const children: Node[] = [];
  for (const key of source.code.visitorKeys[node.type] ?? []) {
    const value = fields[key];
    if (!value) continue;
    if (!Array.isArray(value)) children.push(value);
    else for (const item of value) if (item) children.push(item);
  }
  return children;
}

const NONE: readonly Node[] = [];

/** The statements (and cases) directly under a statement. Cheaper than `childrenOf` where expressions do not matter. */
export function substatementsOf(node: Node): readonly Node[] {
  if (node.type === "BlockStatement") return node.body;
  if (node.type === "IfStatement") return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
  if (node.type === "SwitchStatement") return node.cases;
  if (node.type === "SwitchCase") return node.consequent;
  if (node.type === "TryStatement") return [node.block, node.handler?.body, node.finalizer].filter((part) => !!part);
  return node.type.endsWith("Statement") && "body" in node ? [node.body as Node] : NONE;
}

/** As `walk`, but over statements and cases alone, so it enters no expression and no function. */
export function walkStatements(root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    const children = substatementsOf(node);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index] as Node);
  }
}
