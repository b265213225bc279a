// Walks over the syntax tree that no depth of nesting can overflow.
import { isFunction, isLoop, type Node } from "./nodes";
import type { Source } from "./source";

/**
 * Visits `root` and what it holds in source order. Where `visit` returns false, that node's children are skipped.
 * It keeps its own stack, so no depth of nesting overflows it.
 */
export function walk(source: Source, root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    pushChildren(source, node, pending);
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
  const children: Node[] = [];
  pushChildren(source, node, children);
  return children.reverse();
}

/** Pushes the last child first, so that they come off the stack in source order. */
function pushChildren(source: Source, node: Node, stack: Node[]): void {
  if (node.type === "Literal" || (node.type === "Identifier" && !source.isTypeScript)) return;
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const keys = source.code.visitorKeys[node.type] ?? [];
  for (let index = keys.length - 1; index >= 0; index--) {
    const value = fields[keys[index] as string];
    if (Array.isArray(value)) pushReversed(value, stack);
    else if (value) stack.push(value);
  }
}

function pushReversed(nodes: readonly (Node | null)[], stack: Node[]): void {
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = nodes[index];
    if (node) stack.push(node);
  }
}

const NONE: readonly Node[] = [];

/** The statements (and cases) directly under a statement. Cheaper than `childrenOf` where expressions do not matter. */
export function substatementsOf(node: Node): readonly Node[] {
  if (node.type === "BlockStatement") return node.body;
  if (node.type === "IfStatement") return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
  if (node.type === "SwitchStatement") return node.cases;
  if (node.type === "SwitchCase") return node.consequent;
  if (node.type === "TryStatement") return [node.block, node.handler?.body, node.finalizer].filter((part) => !!part);
  return isLoop(node) || node.type === "LabeledStatement" || node.type === "WithStatement" ? [node.body] : NONE;
}

/** As `walk`, but over statements and cases alone, so it enters no expression and no function. */
export function walkStatements(root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    pushReversed(substatementsOf(node), pending);
  }
}

/** Visits the first `limit` statements of the file's functions, and as many of its top level. */
export function sampleStatements(source: Source, limit: number, visit: (node: Node) => void): void {
  let left = limit;
  const sample = (node: Node): boolean => {
    if (left-- > 0) visit(node);
    return left > 0;
  };
  for (const { block, type } of source.code.scopeManager?.scopes ?? []) {
    if (left <= 0) break;
    if (type === "function" && isFunction(block)) walkStatements(block.body, sample);
  }
  left = limit;
  for (const statement of source.code.ast.body.slice(0, limit)) {
    walkStatements(
      statement.type === "ExportNamedDeclaration" ? (statement.declaration ?? statement) : statement,
      sample,
    );
  }
}
