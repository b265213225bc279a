// Measures how deep conditionals nest.
import type { TSESTree } from "@typescript-eslint/utils";
import { isCodeUnit, isElseIf, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";

export type Conditional = TSESTree.ConditionalExpression | TSESTree.IfStatement | TSESTree.SwitchStatement;

/** An outermost conditional that holds others too deep. */
export interface DeepNest {
  readonly root: Conditional;
  readonly firstTooDeep: Conditional;
  /** The level of its deepest conditional. */
  depth: number;
}

interface Level {
  readonly node: Conditional;
  readonly root: Conditional;
  readonly depth: number;
}

/** Measures conditionals as a traversal meets them, outer ones first. Statements and ternaries count apart. */
export class NestFinder {
  private readonly openStatements: Level[] = [];
  private readonly openTernaries: Level[] = [];
  private readonly found = new Map<Node, DeepNest>();

  constructor(private readonly max: number) {}

  add(node: Conditional): void {
    const isTernary = node.type === "ConditionalExpression";
    const open = isTernary ? this.openTernaries : this.openStatements;
    while ((open.at(-1)?.node.range[1] ?? Infinity) <= node.range[0]) open.pop();
    const outer = open.length > 0 && conditionalAround(node, isTernary) ? open.at(-1) : undefined;
    const root = outer?.root ?? node;
    const depth = outer ? outer.depth + (continuesChain(node) ? 0 : 1) : 1;
    open.push({ node, root, depth });
    if (depth <= this.max) return;
    const nest = this.found.get(root) ?? { root, firstTooDeep: node, depth };
    nest.depth = Math.max(nest.depth, depth);
    this.found.set(root, nest);
  }

  nests(): Iterable<DeepNest> {
    return this.found.values();
  }
}

/** The nearest ternary, or else the nearest `if` or `switch`, around a node in its own function. */
function conditionalAround(node: Node, isTernary: boolean): Node | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) {
    const { type } = outer;
    if (isTernary ? type === "ConditionalExpression" : type === "IfStatement" || type === "SwitchStatement") {
      return outer;
    }
    if (isCodeUnit(outer) || type === "ClassBody" || (isTernary && type === "BlockStatement")) break;
  }
  return undefined;
}

/** The levels of `if` and `switch` around a node. */
export function depthAt(node: Node): number {
  let depth = 0;
  for (let outer = conditionalAround(node, false); outer; outer = conditionalAround(outer, false)) {
    depth += levelsOf(outer);
  }
  return depth;
}

/** The levels that a statement adds to what it holds. */
function levelsOf(node: Node): 0 | 1 {
  return node.type === "SwitchStatement" || (node.type === "IfStatement" && !isElseIf(node)) ? 1 : 0;
}

/** For each statement under `root` that is or holds an `if` or a `switch`, the levels that it needs. */
export const heightsIn = perNode((_source: Source, root: Node): ReadonlyMap<Node, number> => {
  const conditionals: Node[] = [];
  walkStatements(root, (node) => {
    if (node.type === "IfStatement" || node.type === "SwitchStatement") conditionals.push(node);
  });
  const heights = new Map<Node, number>();
  for (const conditional of conditionals.reverse()) {
    let height = Math.max(heights.get(conditional) ?? 0, 1);
    heights.set(conditional, height);
    for (let node = conditional; node !== root && node.parent; node = node.parent) {
      const { parent } = node;
      const isConditional = parent.type === "IfStatement" || parent.type === "SwitchStatement";
      if (isConditional && !isElseIf(node)) height += 1;
      heights.set(parent, Math.max(heights.get(parent) ?? 0, height));
      if (isConditional) break;
    }
  }
  return heights;
});

/** An else-if, or a ternary that is the last branch of another. */
function continuesChain(node: Node): boolean {
  if (node.type !== "ConditionalExpression") return isElseIf(node);
  return node.parent.type === "ConditionalExpression" && node.parent.alternate === node;
}

export function testOf(node: Conditional): TSESTree.Expression {
  return node.type === "SwitchStatement" ? node.discriminant : node.test;
}
