import type { TSESTree } from "@typescript-eslint/utils";
import { isCodeUnit, isElseIf, type Node } from "../../syntax/nodes";

export type Conditional = TSESTree.ConditionalExpression | TSESTree.IfStatement | TSESTree.SwitchStatement;

/** An outermost conditional that holds others too deep. */
export interface Tower {
  readonly root: Conditional;
  readonly firstTooDeep: Conditional;
  /** The level of its deepest conditional. */
  depth: number;
}

interface Level {
  readonly root: Conditional;
  readonly depth: number;
}

/** Measures conditionals as a traversal meets them, outer ones first. Statements and ternaries count apart. */
export class TowerFinder {
  private readonly levels = new Map<Node, Level>();
  private readonly found = new Map<Node, Tower>();

  constructor(private readonly max: number) {}

  add(node: Conditional): void {
    const outer = this.levelAround(node);
    const level = outer && continuesChain(node) ? outer : { root: outer?.root ?? node, depth: (outer?.depth ?? 0) + 1 };
    this.levels.set(node, level);
    if (level.depth <= this.max) return;
    const tower = this.found.get(level.root) ?? { root: level.root, firstTooDeep: node, depth: level.depth };
    tower.depth = Math.max(tower.depth, level.depth);
    this.found.set(level.root, tower);
  }

  towers(): Iterable<Tower> {
    return this.found.values();
  }

  /** The levels of `if` and `switch` around a node. */
  statementDepthAt(node: Node): number {
    return this.levelAround(node, false)?.depth ?? 0;
  }

  private levelAround(node: Node, isTernary = node.type === "ConditionalExpression"): Level | undefined {
    for (let outer = node.parent; outer && !isCodeUnit(outer); outer = outer.parent) {
      const { type } = outer;
      if (isTernary ? type === "ConditionalExpression" : type === "IfStatement" || type === "SwitchStatement") {
        return this.levels.get(outer);
      }
      if (type === "ClassBody" || (isTernary && type === "BlockStatement")) break;
    }
    return undefined;
  }
}

/** An else-if, or a ternary that is the last branch of another. */
export function continuesChain(node: Node): boolean {
  if (node.type !== "ConditionalExpression") return isElseIf(node);
  return node.parent.type === "ConditionalExpression" && node.parent.alternate === node;
}

export function testOf(node: Conditional): TSESTree.Expression {
  return node.type === "SwitchStatement" ? node.discriminant : node.test;
}
