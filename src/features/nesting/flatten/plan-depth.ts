// Plans the fix of `max-conditional-depth`: the fewest moves that bring a nest within the limit and read well.
import { clarityOfOpposite } from "../../../edit/negate";
import { isElseIf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { substatementsOf } from "../../../syntax/walk";
import { heightsIn } from "../analysis/depth";
import { followsPeer } from "../analysis/guard-sites";
import { armLeaves } from "../analysis/leaving-arm";
import { sizeOf } from "../analysis/size";
import { isInert, type TailExit } from "../analysis/tail-exit";
import { isLift, join, lift, type If, type Move, type Moves } from "./moves";

/** A statement that has to fit in as many levels as its owner has, less `cost`. An else-if (`isLink`) cannot be lifted. */
interface Part {
  readonly node: Node;
  readonly levels: 0 | 1;
  readonly isLink: boolean;
}

/** One way to treat a statement: a move or none, its price, and what is then asked of the statements inside. */
interface Way {
  readonly move: Move | undefined;
  readonly price: number;
  readonly parts: readonly Part[];
}

/** A way, with its price and that of all that it asks for. */
interface Choice {
  readonly way?: Way;
  readonly price: number;
}

const NO_WAY: Choice = { price: Infinity };

// Every move costs about the same, so the fewest win. The rest of the price picks the plan that reads best among those.
const MOVE = 1000;
const PRICES = { elseIf: -200, merge: -100, dropElse: -50, invert: 0 };
const NEW_EXIT_IN_ARM = 300;
const COPIED_EXIT = 60;
const BRACKETED_TEST = 2 * MOVE;
const LONG_GUARD = 200;
const NEW_GUARD = { statements: 2, lines: 5 };

/** The cheapest moves, none of them `banned`, that bring the statements under `root` within `max` levels. */
export function planNest(source: Source, root: Node, max: number, banned: ReadonlySet<Node>): Moves | undefined {
  const heights = heightsIn(source, root);
  const flattensFully = everyElseLeaves(source, [...heights.keys()]);
  const nodes = statementsToPlan(root, heights, flattensFully ? 0 : max);

  // The best way for each statement and number of levels, as a statement and as an else-if; inner ones first.
  const choices = new Map<Node, readonly [Choice[], Choice[]]>();
  const choiceFor = ({ node, isLink }: Omit<Part, "levels">, levels: number): Choice | undefined =>
    choices.get(node)?.[isLink ? 1 : 0][levels];
  for (const [order, node] of [...nodes.entries()].reverse()) {
    const ways = waysOf(source, node, banned, flattensFully, order / nodes.length);
    const asStatement: Choice[] = [];
    const asLink: Choice[] = [];
    for (let levels = 0; levels <= max; levels++) {
      const fits = levels > 0 || (node.type !== "IfStatement" && node.type !== "SwitchStatement");
      let [best, bestLink] = [NO_WAY, NO_WAY];
      for (const way of fits ? ways : []) {
        let { price } = way;
        for (const part of way.parts) price += choiceFor(part, levels - part.levels)?.price ?? 0;
        if (price < best.price) best = { way, price };
        if (price < bestLink.price && !isLift(way.move)) bestLink = { way, price };
      }
      asStatement.push(best);
      asLink.push(bestLink);
    }
    choices.set(node, [asStatement, asLink]);
  }
  if (choiceFor(beside(root), max)?.price === Infinity) return undefined;

  const moves = new Map<If, Move>();
  const pending = [{ node: root, levels: max, isLink: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const way = choiceFor(next, next.levels)?.way;
    if (way?.move) moves.set(next.node as If, way.move);
    for (const part of way?.parts ?? []) pending.push({ ...part, levels: next.levels - part.levels });
  }
  return moves;
}

/** Those on the way to a conditional past `max`, in source order. No move puts code deeper, so the others can stay. */
function statementsToPlan(root: Node, heights: ReadonlyMap<Node, number>, max: number): Node[] {
  const nodes: Node[] = [];
  const pending = [{ node: root, levels: max }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, levels } = next;
    nodes.push(node);
    const isConditional = node.type === "IfStatement" || node.type === "SwitchStatement";
    for (const inner of substatementsOf(node).toReversed()) {
      const left = isConditional && !isElseIf(inner) ? Math.max(0, levels - 1) : levels;
      if ((heights.get(inner) ?? 0) > left) pending.push({ node: inner, levels: left });
    }
  }
  return nodes;
}

function everyElseLeaves(source: Source, nodes: readonly Node[]): boolean {
  const elses = nodes.flatMap((node) => (node.type === "IfStatement" && node.alternate ? [node.alternate] : []));
  return elses.length > 0 && elses.every((arm) => arm.type !== "IfStatement" && armLeaves(source, arm));
}

const inside = (node: Node): Part => ({ node, levels: 1, isLink: false });
const beside = (node: Node): Part => ({ node, levels: 0, isLink: false });
const link = (node: Node): Part => ({ node, levels: 0, isLink: true });

/** `lateness` runs from 0 to 1 through the nest: other things being equal, the outer levels go first. */
function waysOf(
  source: Source,
  node: Node,
  banned: ReadonlySet<Node>,
  flattensFully: boolean,
  lateness: number,
): Way[] {
  if (node.type !== "IfStatement") {
    return [
      {
        move: undefined,
        price: 0,
        parts: substatementsOf(node).map(node.type === "SwitchStatement" ? inside : beside),
      },
    ];
  }
  const { consequent, alternate } = node;
  const isChain = alternate?.type === "IfStatement";
  const rest = alternate ? [isChain ? link(alternate) : inside(alternate)] : [];
  // Where every else exits, keeping one costs more than hoisting it, so the whole nest is flattened.
  const keep: Way = {
    move: undefined,
    price: flattensFully && alternate ? 2 * MOVE : 0,
    parts: [inside(consequent), ...rest],
  };

  const lifts = [lift(source, node, "invert"), alternate ? lift(source, node, "dropElse") : undefined];
  const moves = [join(source, node), ...lifts].filter(
    (move): move is Move =>
      move !== undefined && move.kind !== "declined" && !(isLift(move) && banned.has(move.lifted)),
  );
  return [
    keep,
    ...moves.map((move) => ({
      move,
      price: priceOfMove(source, node, move) + lateness,
      parts: partsAfter(node, move),
    })),
  ];
}

function partsAfter({ consequent }: If, move: Move): Part[] {
  if (isLift(move)) return [beside(move.lifted), ...(move.guard ? [inside(move.guard)] : [])];
  return move.kind === "merge" ? [link(move.inner)] : [inside(consequent), link(move.inner)];
}

function priceOfMove(source: Source, node: If, move: Move): number {
  const price = MOVE + PRICES[move.kind];
  if (!isLift(move)) return price;
  const { kind, guard, lifted, exit } = move;
  const extra = exit?.kind === "copy" ? COPIED_EXIT : 0;
  const isBracketed = kind === "invert" && clarityOfOpposite(source, node.test) === "bracketed";
  if (!guard) return followsPeer(source, node) ? Infinity : price + extra + (isBracketed ? BRACKETED_TEST : 0);
  const isLong = sizeOf(source, guard) > sizeOf(source, lifted);
  if ((isLong && kind === "invert") || (exit && !becomesGuard(source, node, guard, exit))) return Infinity;
  return price + extra + (exit ? NEW_EXIT_IN_ARM : 0) + (isLong ? LONG_GUARD : 0);
}

/** Whether an arm that is given an exit reads as a guard: it is short, and is not itself one case among others. */
function becomesGuard(source: Source, node: If, arm: Node, exit: TailExit): boolean {
  const outer = node.parent.parent;
  if (outer?.type === "IfStatement" && (isElseIf(outer) || outer.alternate?.type === "IfStatement")) return false;
  const isShort =
    arm.loc.end.line - arm.loc.start.line <= NEW_GUARD.lines && sizeOf(source, arm) <= NEW_GUARD.statements;
  return isShort && (exit.kind !== "copy" || isInert(exit.exit));
}
