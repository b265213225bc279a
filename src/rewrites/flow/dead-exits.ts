import { endOf, Reach } from "../../analysis/flow/exits";
import { siblingOf, type Exit, type Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { substatementsOf, walkStatements } from "../../syntax/walk";
import { isLift, type If, type Moves } from "./moves";

// A new guard takes away a path that ran on. What came after may then have no path left that gets to it.

export interface DeadExits {
  /** Lifted arms that would leave a statement where the compiler may call it unreachable. */
  readonly hazards: readonly Node[];
  /** The exits that no path gets to any more, each with the guard that takes over its comments. */
  readonly dropped: ReadonlyMap<Exit, If>;
  /** The lifts whose guard, as rewritten, needs its new exit. */
  readonly needingExit: ReadonlySet<If>;
}

export function findDeadExits(source: Source, moves: Moves): DeadExits {
  const ends = new Map<Node, Reach>();
  const endAfterMoves = (root: Node): Reach => {
    const pending: Node[] = [];
    walkStatements(root, (node) => !ends.has(node) && passesTail(node) && !!pending.push(node));
    const known = (node: Node): Reach => ends.get(node) ?? endOf(source, node);
    for (const node of pending.reverse()) ends.set(node, combine(node, moves, known));
    return known(root);
  };

  const dropped = new Map<Exit, If>();
  const needingExit = new Set<If>();
  let isUnsure = false;
  for (const [node, move] of [...moves].sort(([a], [b]) => a.range[0] - b.range[0])) {
    if (!isLift(move) || !move.exit) continue;
    const guardEnd = move.guard ? endAfterMoves(move.guard) : Reach.yes;
    if (guardEnd === Reach.yes) needingExit.add(node);
    isUnsure ||= isInferred(guardEnd);
    const exit = move.exit.kind === "copy" ? move.exit.exit : undefined;
    const before = exit && siblingOf(exit, -1);
    if (!exit || !before) continue;
    isUnsure ||= isInferred(endAfterMoves(before));
    if (endAfterMoves(before) === Reach.no && guardEnd === Reach.yes && !dropped.has(exit)) dropped.set(exit, node);
  }

  const arms = [...moves.values()].flatMap((move) => (isUnsure && isLift(move) && move.exit ? [move.lifted] : []));
  const suspects = arms.filter((arm) => isInferred(endOf(source, arm)));
  return { hazards: suspects.length > 0 ? suspects : arms, dropped, needingExit };
}

function isInferred(reach: Reach): boolean {
  return reach === Reach.inferredNo || reach === Reach.unsure;
}

/** A loop, a switch or a label is the target of the new exits in it, so it ends as it did. */
function passesTail({ type }: Node): boolean {
  return type === "IfStatement" || type === "BlockStatement" || type === "TryStatement";
}

function combine(node: Node, moves: Moves, known: (node: Node) => Reach): Reach {
  const lowest = (nodes: readonly Node[]): Reach =>
    nodes.reduce((low: Reach, inner) => Math.min(low, known(inner)) as Reach, Reach.yes);
  if (node.type === "TryStatement") {
    const tried = Math.max(known(node.block), node.handler ? known(node.handler.body) : Reach.no);
    return Math.min(tried, node.finalizer ? known(node.finalizer) : Reach.yes) as Reach;
  }
  if (node.type !== "IfStatement") return lowest(substatementsOf(node));
  const move = moves.get(node);
  if (isLift(move)) return known(move.lifted);
  return Math.max(known(node.consequent), node.alternate ? known(node.alternate) : Reach.yes) as Reach;
}
