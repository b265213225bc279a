// Kinds of node, and the ways from a node to its ancestors and siblings.
import type { TSESTree } from "@typescript-eslint/utils";

export type Node = TSESTree.Node;

export type Range = Readonly<TSESTree.Range>;
export type FunctionNode =
  TSESTree.ArrowFunctionExpression | TSESTree.FunctionDeclaration | TSESTree.FunctionExpression;
export type Loop =
  | TSESTree.DoWhileStatement
  | TSESTree.ForInStatement
  | TSESTree.ForOfStatement
  | TSESTree.ForStatement
  | TSESTree.WhileStatement;
export type Jump = TSESTree.BreakStatement | TSESTree.ContinueStatement;

export type Exit = Jump | TSESTree.ReturnStatement | TSESTree.ThrowStatement;

export function isFunction(node: Node): node is FunctionNode {
  const { type } = node;
  return type === "FunctionDeclaration" || type === "FunctionExpression" || type === "ArrowFunctionExpression";
}

export function isLoop(node: Node): node is Loop {
  const { type } = node;
  return (
    type === "ForStatement" ||
    type === "ForOfStatement" ||
    type === "ForInStatement" ||
    type === "WhileStatement" ||
    type === "DoWhileStatement"
  );
}

export function isJump(node: Node): node is Jump {
  return node.type === "BreakStatement" || node.type === "ContinueStatement";
}

export function isExit(node: Node): node is Exit {
  return node.type === "ReturnStatement" || node.type === "ThrowStatement" || isJump(node);
}

export function isElseIf(node: Node): boolean {
  return node.type === "IfStatement" && node.parent.type === "IfStatement" && node.parent.alternate === node;
}

export function isUsing(node: Node): boolean {
  return node.type === "VariableDeclaration" && (node.kind === "using" || node.kind === "await using");
}

/** Whether `node` declares a name that braces round it would hide. */
export function isBlockScoped(node: Node): boolean {
  return node.type === "VariableDeclaration" ? node.kind !== "var" : node.type.endsWith("Declaration");
}

/** Whether the code inside `node` runs on its own: control flow neither enters nor leaves it. */
export function isCodeUnit(node: Node): boolean {
  return isFunction(node) || isBody(node);
}

/** A statement list that is no block. Svelte's parser keeps the statements of each `<script>` in a node of its own. */
function isBody(node: Node): node is TSESTree.Program | TSESTree.StaticBlock | TSESTree.TSModuleBlock {
  const type: string = node.type;
  return type === "Program" || type === "StaticBlock" || type === "TSModuleBlock" || type === "SvelteScriptElement";
}

/** The nearest proper ancestor that passes `test`. */
export function closest<T extends Node>(node: Node, test: (ancestor: Node) => ancestor is T): T | undefined;
export function closest(node: Node, test: (ancestor: Node) => boolean): Node | undefined;
export function closest(node: Node, test: (ancestor: Node) => boolean): Node | undefined {
  for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent) {
    if (test(ancestor)) return ancestor;
  }
  return undefined;
}

/** The function that a `return` at `node` would leave. */
export function enclosingFunction(node: Node): FunctionNode | undefined {
  const unit = closest(node, isCodeUnit);
  return unit && isFunction(unit) ? unit : undefined;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

/** The expression without the wrappers that have no effect at run time: `as`, `satisfies`, `!` and `?.`'s. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (
    inner.type === "TSAsExpression" ||
    inner.type === "TSSatisfiesExpression" ||
    inner.type === "TSNonNullExpression" ||
    inner.type === "TSTypeAssertion" ||
    inner.type === "ChainExpression"
  ) {
    inner = inner.expression;
  }
  return inner;
}

/** The statements that `node` holds directly, if it is a block, a case or a body. */
export function listOf(node: Node): readonly TSESTree.Statement[] | undefined {
  const { type } = node;
  if (type === "SwitchCase") return node.consequent;
  return type === "BlockStatement" || isBody(node) ? node.body : undefined;
}

/** What an arm or a body runs, braces or not, without empty statements. */
export function statementsOf(node: TSESTree.Statement | TSESTree.SwitchCase): TSESTree.Statement[] {
  return (listOf(node) ?? [node as TSESTree.Statement]).filter(({ type }) => type !== "EmptyStatement");
}

/** The index of the first item that starts at or after `offset`, in a list in source order. */
export function firstIndexFrom<T>(items: readonly T[], offset: number, startOf: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle] as T) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Up to this length, comparing references is quicker than reading the positions of a few siblings. */
const SHORT_LIST = 100;

/** Where `node` stands in a list of its siblings. A search by position keeps long lists cheap. */
export function indexIn(siblings: readonly Node[], node: Node): number {
  const index = siblings.length <= SHORT_LIST ? siblings.indexOf(node) : -1;
  return index >= 0 ? index : firstIndexFrom(siblings, node.range[0], ({ range }) => range[0]);
}

/** The statement after (or, with -1, before) `node` in its list, past empty statements. */
export function siblingOf(node: Node, step: 1 | -1 = 1): TSESTree.Statement | undefined {
  const list = node.parent && listOf(node.parent);
  if (!list) return undefined;
  let index = indexIn(list, node) + step;
  while (list[index]?.type === "EmptyStatement") index += step;
  return list[index];
}

/** The `if` and each of its else-ifs. */
export function chainOf(head: TSESTree.IfStatement): TSESTree.IfStatement[] {
  const links = [head];
  for (let link = head.alternate; link?.type === "IfStatement"; link = link.alternate) links.push(link);
  return links;
}

/** The name in `a.name`, `a["name"]`, `a.#name` (with its `#`) or a member's key; undefined if it is computed. */
export function keyName(
  node: TSESTree.MemberExpression | TSESTree.MethodDefinition | TSESTree.Property | TSESTree.PropertyDefinition,
): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  if (key.type === "Literal") return String(key.value);
  return key.type === "Identifier" && !node.computed ? key.name : undefined;
}

export type Call = TSESTree.CallExpression | TSESTree.NewExpression;
export function isCall(node: Node): node is Call {
  return node.type === "CallExpression" || node.type === "NewExpression";
}

/** What an `export` declares, or else the statement itself. */
export function declarationIn(statement: Node): Node {
  return ("declaration" in statement ? statement.declaration : undefined) ?? statement;
}
