// Plans the fix of `max-conditional-depth`: the fewest moves that bring a nest within the limit and read well.
import { clarityOfOpposite } from "../../../edit/negate";
import { leadingComments } from "../../../syntax/comments";
import { isElseIf, isFunction, isLoop, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { substatementsOf } from "../../../syntax/walk";
import { heightsIn } from "../analysis/depth";
import { followsPeer } from "../analysis/guard-sites";
import { armLeaves } from "../analysis/leaving-arm";
import { sizeOf } from "../analysis/size";
import { endsWithParent, isInert, type TailExit } from "../analysis/tail-exit";
import { isLift, join, lift, type If, type Move, type Moves } from "./moves";

/** Where a statement stands after a move: a level inside its owner, beside it, or as its else-if, which is never lifted. */
type Place = "inside" | "beside" | "link";

/** One way to treat a statement: a move or none, its price, and where that leaves the statements that it holds. */
interface Way {
  readonly move?: Move;
  readonly price: number;
  readonly parts: readonly (readonly [Node, Place])[];
}

/** The way chosen for a statement and those for its parts, with the price of them all. */
interface Choice {
  readonly node?: Node;
  readonly move?: Move | undefined;
  readonly price: number;
  readonly inner?: readonly Choice[];
}

const FITS: Choice = { price: 0 };
const NO_WAY: Choice = { price: Infinity };

// Every move costs about the same, so the fewest win. The rest of the price picks the plan that reads best among those.
const MOVE = 1000;
const PRICES = { elseIf: -200, merge: -100, dropElse: -50, invert: 0, swap: 100 };
const SURCHARGES = {
  copiedExit: 60,
  longGuard: 200,
  movedComment: 200,
  exitInArm: 300,
  awkwardTest: 2 * MOVE,
  guardInArm: 2 * MOVE,
};
const NEW_GUARD = { statements: 3, lines: 6 };

/** The cheapest moves, none of them `banned`, that bring the statements under `root` within `max` levels. */
export function planNest(source: Source, root: Node, max: number, banned: ReadonlySet<Node>): Moves | undefined {
  const heights = heightsIn(source, root);
  // Where every else exits, keeping one costs more than hoisting it, so the whole nest is flattened.
  const elses = [...heights.keys()].flatMap((node) => (node.type === "IfStatement" && node.alternate) || []);
  const hoistsAll = elses.length > 0 && elses.every((arm) => arm.type !== "IfStatement" && armLeaves(source, arm));
  const choices = new Map<Node, Choice[]>();

  /** `endsArm` is whether the statement ends an arm that stays, so that a new exit in it would leave that arm too. */
  function choose(node: Node, levels: number, isLink: boolean, endsArm: boolean): Choice {
    if ((heights.get(node) ?? 0) <= (hoistsAll ? 0 : levels)) return FITS;
    if (levels === 0 && (node.type === "IfStatement" || node.type === "SwitchStatement")) return NO_WAY;
    const [known = [], slot] = [choices.get(node), 4 * levels + 2 * Number(isLink) + Number(endsArm)];
    if (known[slot]) return known[slot];
    let best = NO_WAY;
    for (const { move, parts, price: own } of waysOf(source, node)) {
      if (isLift(move) && (isLink || banned.has(move.lifted))) continue;
      let price = !move && hoistsAll && node.type === "IfStatement" && node.alternate ? 2 * MOVE : own;
      if (endsArm && isLift(move) && move.exit) price += priceInArm(node, move.exit);
      const inner: Choice[] = [];
      for (const [part, place] of parts) {
        if (price >= best.price) break;
        const isLast =
          node.type === "IfStatement" ? endsArm || place !== "beside" : endsArm && endsWithParent(part, node);
        const choice = choose(part, place === "inside" ? levels - 1 : levels, place === "link", isLast);
        price += choice.price;
        inner.push(choice);
      }
      if (price < best.price) best = { node, move, price, inner };
    }
    choices.set(node, known);
    return (known[slot] = best);
  }

  const chosen = [choose(root, max, false, false)];
  const moves = new Map<If, Move>();
  for (const { node, move, inner = [] } of chosen) {
    if (move) moves.set(node as If, move);
    chosen.push(...inner.filter((choice) => choice !== FITS));
  }
  return chosen[0] === NO_WAY ? undefined : moves;
}

/** Of two ways at one price the earlier wins, so moves come first, and the outer levels go before the inner. */
const waysOf = perNode((source: Source, node: Node): Way[] => {
  const isConditional = node.type === "IfStatement" || node.type === "SwitchStatement";
  const place = isConditional ? "inside" : "beside";
  const keep: Way = { price: 0, parts: substatementsOf(node).map((part) => [part, isElseIf(part) ? "link" : place]) };
  if (node.type !== "IfStatement") return [keep];
  const moves = [join(source, node), lift(source, node, "invert"), node.alternate && lift(source, node, "dropElse")];
  const ways = moves.flatMap((move) =>
    move && move.kind !== "declined" ? { move, price: priceOf(source, node, move), parts: partsAfter(node, move) } : [],
  );
  return [...ways, keep];
});

function partsAfter(node: If, move: Move): Way["parts"] {
  const [outer, place] = isLift(move) ? [move.lifted, "beside" as const] : [move.inner, "link" as const];
  const arm = isLift(move) ? move.guard : { merge: null, elseIf: node.consequent, swap: node.alternate }[move.kind];
  return [[outer, place], ...(arm ? [[arm, "inside"] as const] : [])];
}

function priceOf(source: Source, node: If, move: Move): number {
  let price = MOVE + PRICES[move.kind];
  if (!isLift(move)) {
    const hasComment = move.kind === "elseIf" && leadingComments(source, move.inner).length > 0;
    return price + (hasComment ? SURCHARGES.movedComment : 0);
  }
  const { kind, guard, lifted, exit } = move;
  if (exit?.kind === "copy") price += SURCHARGES.copiedExit;
  if (!guard) {
    if (followsPeer(source, node)) return Infinity;
    return price + (clarityOfOpposite(source, node.test) === "awkward" ? SURCHARGES.awkwardTest : 0);
  }
  const isLong = sizeOf(source, guard) > sizeOf(source, lifted);
  if ((isLong && kind === "invert") || (exit && !becomesGuard(source, node, guard, lifted, exit))) return Infinity;
  return price + (exit ? SURCHARGES.exitInArm : 0) + (isLong ? SURCHARGES.longGuard : 0);
}

/** A guard in an arm that stays is a last resort. It does not repeat a value from below the other arms. */
function priceInArm(node: Node, exit: TailExit): number {
  const outer = node.parent?.parent;
  const isFar = exit.kind === "copy" && !isInert(exit.exit) && outer?.type === "IfStatement" && outer.alternate;
  return isFar ? Infinity : SURCHARGES.guardInArm;
}

/** Whether an arm that is given an exit reads as a guard: it is short, and is not itself one case among others. */
function becomesGuard(source: Source, node: If, arm: Node, lifted: Node, exit: TailExit): boolean {
  const outer = node.parent.parent;
  if (outer?.type === "IfStatement" && (isElseIf(outer) || outer.alternate?.type === "IfStatement")) return false;
  const size = sizeOf(source, arm);
  const isShort = size <= NEW_GUARD.statements && arm.loc.end.line - arm.loc.start.line <= NEW_GUARD.lines;
  if (isShort && (exit.kind !== "copy" || isInert(exit.exit))) return true;
  // A special case that comes first in a body, and is much the smaller arm, may also leave early.
  const isInBody = !!outer && (isFunction(outer) || isLoop(outer));
  return isInBody && arm === node.consequent && size * 2 <= sizeOf(source, lifted);
}
