// Plans the fix of `max-conditional-depth`: the fewest moves that bring a nest within the limit and read well, and
// those that finish what they begin.
import type { TSESTree } from "@typescript-eslint/utils";
import { clarityOfOpposite, isEmptinessTest, leavesOf, MOST_OPERANDS } from "../../../edit/negate";
import { jumpTarget } from "../../../semantics/control/jumps";
import { commentsIn, leadingComments } from "../../../syntax/comments";
import { contains, isElseIf, isFunction, isLoop, siblingOf, statementsOf, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { substatementsOf, walkStatements } from "../../../syntax/walk";
import { heightsIn } from "../analysis/depth";
import {
  DEFAULT_GUARD_OPTIONS,
  followsPeer,
  guardSiteAt,
  isLastStep,
  MOST_GUARD_LINES,
  positionOf,
} from "../analysis/guard-sites";
import { armLeaves } from "../analysis/leaving-arm";
import { bulkOf, linesOf, sizeOf } from "../analysis/size";
import { endsWithParent, isInert, type TailExit } from "../analysis/tail-exit";
import { isLift, join, lift, type If, type Lift, type Move, type Moves } from "./moves";
import { addGuards, isSwitchedOffIn } from "./plan-guards";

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
  /** The move puts a new exit in an arm that stays. */
  readonly isInArm?: boolean;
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
  lastStep: 400,
  guardInArm: 2 * MOVE,
  awkwardTest: 3 * MOVE,
};
/** Off the price of a guard that `prefer-guard-clause` asks for too. */
const WANTED_GUARD = 300;
/** A guard over fewer statements than this, at the end of longer work, only puts the last test the wrong way round. */
const SHORTEST_LAST_STEP = 4;
const MOST_SWAPPED_STATEMENTS = 4;
const FEWEST_STEPS_BETWEEN_BREAKS = 3;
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
      let price = hoistsAll && keepsWorkNested(source, node, move) ? own + 2 * MOVE : own;
      const isInArm = endsArm && isLift(move) && move.exit !== undefined;
      if (isInArm) price += priceInArm(source, node, move);
      const inner: Choice[] = [];
      for (const [part, place] of parts) {
        if (price >= best.price) break;
        const isLast =
          node.type === "IfStatement" ? endsArm || place !== "beside" : endsArm && endsWithParent(part, node);
        const choice = choose(part, place === "inside" ? levels - 1 : levels, place === "link", isLast);
        price += choice.price;
        inner.push(choice);
      }
      if (price < best.price) best = { node, move, price, inner, isInArm };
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
  // Guards in several arms of one `if` only hide that the arms want functions of their own.
  const inArms = chosen.flatMap(({ node, isInArm }) => (isInArm && node) || []);
  if (chosen[0] === NO_WAY || inArms.some((node) => !contains((inArms[0] ?? node).range, node.range))) return undefined;

  const ifs = [...heights.keys()].filter((node) => node.type === "IfStatement").sort((a, b) => a.range[0] - b.range[0]);
  const search = { options: DEFAULT_GUARD_OPTIONS, banned, hosts: new Map(), others: around(root, moves) };
  if (!isSwitchedOffIn(source, root)) addGuards(source, moves, ifs, search);
  addJoins(source, moves, ifs);
  return moves;
}

/** Whether the larger arm of an `if` with an else is still inside it after `move`. */
function keepsWorkNested(source: Source, node: Node, move: Move | undefined): boolean {
  if (node.type !== "IfStatement" || !node.alternate) return false;
  return !move || (move.kind === "dropElse" && sizeOf(source, node.consequent) > sizeOf(source, node.alternate));
}

/** The statements of the nest that hold a move, and that no move takes in. */
function around(root: Node, moves: Moves): Set<Node> {
  const found = new Set<Node>([root]);
  for (const moved of moves.keys()) {
    for (let node: Node | undefined = moved; node && !found.has(node); node = node.parent) found.add(node);
  }
  for (const move of moves.values()) if (!isLift(move)) found.delete(move.inner);
  return found;
}

/** Goes on where `moves` would stop halfway: at an `else { if … }` in code that moves, or at one more test to merge. */
function addJoins(source: Source, moves: Map<If, Move>, ifs: readonly If[]): void {
  /** The arms and `if`s that move, each with the operands of the tests that are merged with its own. */
  const moved = new Map<Node, number>();
  for (const node of ifs) {
    const before = moved.get(node) ?? (node.parent.type === "BlockStatement" ? moved.get(node.parent) : undefined);
    const operands = (before ?? 0) + leavesOf(node.test).length;
    const found = before === undefined || moves.has(node) ? undefined : join(source, node);
    if (
      found &&
      commentsIn(source, [(node.alternate ? node.consequent : node.test).range[1], found.inner.range[0]]).length === 0
    ) {
      const goesOn =
        found.kind === "merge" && before !== 0 && operands + leavesOf(found.inner.test).length <= MOST_OPERANDS;
      if ((goesOn || found.kind === "elseIf") && !moves.has(found.inner)) moves.set(node, found);
    }
    const move = moves.get(node);
    if (move) moved.set(isLift(move) ? move.lifted : move.inner, move.kind === "merge" ? operands : 0);
  }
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
  const site = guardSiteAt(source, node, positionOf(node), DEFAULT_GUARD_OPTIONS);
  if (site && (site === "elseAfterExit") === (kind === "dropElse")) price -= WANTED_GUARD;
  const isAwkward = kind === "invert" && clarityOfOpposite(source, node.test) === "awkward";
  // A reader would ask for `=== 0` in place of `!(rows.length > 0)`, and nothing shows that the two are the same.
  if (isAwkward && (isEmptinessTest(node.test) || (guard && exit))) return Infinity;
  if (exit?.kind === "copy" && repeatsBreak(source, exit.exit, lifted)) return Infinity;
  if (!guard) {
    if (followsPeer(source, node)) return Infinity;
    const size = sizeOf(source, lifted);
    if (isLastStep(source, node, size)) price += size < SHORTEST_LAST_STEP ? Infinity : SURCHARGES.lastStep;
    return price + (isAwkward ? SURCHARGES.awkwardTest : 0);
  }
  const isLong = sizeOf(source, guard) > sizeOf(source, lifted);
  const isBulky =
    linesOf(guard) > MOST_GUARD_LINES || bulkOf(source, guard, MOST_SWAPPED_STATEMENTS) > MOST_SWAPPED_STATEMENTS;
  if (kind === "invert" && (isLong || isBulky)) return Infinity;
  if (exit && !becomesGuard(source, node, guard, lifted, exit)) return Infinity;
  return price + (exit ? SURCHARGES.exitInArm : 0) + (isLong ? SURCHARGES.longGuard : 0);
}

/** `if (!a) break; …; break;` reads as if the loop could go on. Late in a case it pays only over several steps. */
function repeatsBreak(source: Source, exit: Node, lifted: TSESTree.Statement): boolean {
  if (exit.type !== "BreakStatement" || armLeaves(source, lifted)) return false;
  const target = jumpTarget(exit);
  if (isLoop(target)) return true;
  const isLate = siblingOf(lifted.parent, -1) !== undefined;
  return isLate && statementsOf(lifted).length < FEWEST_STEPS_BETWEEN_BREAKS && !hasBreakGuard(source, target);
}

/** Whether `if (…) break;` is already the way of this switch. */
const hasBreakGuard = perNode((_source: Source, target: Node): boolean => {
  let found = false;
  walkStatements(target, (node) => {
    const [first] = node.type === "IfStatement" ? statementsOf(node.consequent) : [];
    found ||= first?.type === "BreakStatement" && jumpTarget(first) === target;
  });
  return found;
});

/** A guard in an arm that stays is a last resort. It neither skips a last step nor repeats a value from below the other arms. */
function priceInArm(source: Source, node: Node, { guard, lifted, exit }: Lift): number {
  const outer = node.parent?.parent;
  const isFar = exit?.kind === "copy" && !isInert(exit.exit) && outer?.type === "IfStatement" && outer.alternate;
  return isFar || (!guard && isLastStep(source, node, sizeOf(source, lifted))) ? Infinity : SURCHARGES.guardInArm;
}

/** Whether an arm that is given an exit reads as a guard: it is short, and is not itself one case among others. */
function becomesGuard(
  source: Source,
  node: If,
  arm: TSESTree.Statement,
  lifted: TSESTree.Statement,
  exit: TailExit,
): boolean {
  const outer = node.parent.parent;
  if (outer?.type === "IfStatement" && (isElseIf(outer) || outer.alternate?.type === "IfStatement")) return false;
  // An arm with only a TODO is yet to be written.
  if (statementsOf(arm).length === 0 && /\b(TODO|FIXME)\b/.test(source.code.getText(arm))) return false;
  const size = sizeOf(source, arm);
  const isShort = size <= NEW_GUARD.statements && arm.loc.end.line - arm.loc.start.line <= NEW_GUARD.lines;
  // Arms of about one length are two ways to do a thing.
  if (isShort && (exit.kind !== "copy" || isInert(exit.exit))) return linesOf(lifted) > 1.5 * (linesOf(arm) - 1);
  // A special case that comes first in a body, and is much the smaller arm, may also leave early.
  const isInBody = !!outer && (isFunction(outer) || isLoop(outer));
  return isInBody && arm === node.consequent && size * 2 <= sizeOf(source, lifted);
}
