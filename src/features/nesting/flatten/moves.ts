// The changes that can take a level from an `if`, and when each is sound and reads well.
import type { TSESTree } from "@typescript-eslint/utils";
import { clarityOfOpposite, leavesOf, MOST_OPERANDS } from "../../../edit/negate";
import { declined, type Declined } from "../../../edit/rewrite";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { isBuildTimeTest } from "../../../semantics/placement/pinned";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { commentsIn, isLineDirective, leadingComments } from "../../../syntax/comments";
import { isElseIf, listOf, statementsOf, type Exit, type Node, type Range } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { mayEndInNever } from "../../returns/missing-value";
import { valueReturnOf } from "../../returns/returned-values";
import { commentsForFirstArm, hasCommentOnTest } from "../analysis/comment-subject";
import { MOST_GUARD_LINES, sharesSubject } from "../analysis/guard-sites";
import { armLeaves } from "../analysis/leaving-arm";
import { bulkOf, linesOf } from "../analysis/size";
import { returnsBothWays, tailExitAfterArm, type TailExit } from "../analysis/tail-exit";

export type If = TSESTree.IfStatement;

/** One arm of an `if` comes to stand after it, and the other (if there is one) stays as a guard. */
export interface Lift {
  /** "invert" lifts the first arm, under the opposite test; "dropElse" lifts the else. */
  readonly kind: "invert" | "dropElse";
  readonly lifted: TSESTree.Statement;
  readonly guard: TSESTree.Statement | undefined;
  /** What the guard has to end in, unless it leaves already. */
  readonly exit: TailExit | undefined;
}

/** An `if` takes in the one that is all of an arm. */
export interface Join {
  /** "merge" joins their tests with `&&`. "elseIf" makes an else-if of the else, and "swap" of the first arm. */
  readonly kind: "merge" | "elseIf" | "swap";
  readonly inner: If;
}

export type Move = Lift | Join;
export type Moves = ReadonlyMap<If, Move>;

export function isLift(move: Move | undefined): move is Lift {
  return move?.kind === "invert" || move?.kind === "dropElse";
}

/** The exits that the moves write again. */
export function copiedExits(moves: Moves): Exit[] {
  const tails = [...moves.values()].map((move) => (isLift(move) ? move.exit : undefined));
  return [...new Set(tails.flatMap((tail) => (tail?.kind === "copy" ? [tail.exit] : [])))];
}

export type LiftObstacle =
  "no-exit" | "chain-of-peers" | "tangled-test" | "unclear-comment" | "build-time-test" | "coverage-hint";

/** `tail` is the exit that may end the `if`, where that is not the one of its present place. */
export function lift(source: Source, node: If, kind: Lift["kind"], tail?: TailExit): Lift | Declined<LiftObstacle> {
  return tail ? planLift(source, node, kind, tail) : LIFTS_IN_PLACE[kind](source, node);
}

/** Both rules ask, and each more than once. */
const LIFTS_IN_PLACE = {
  invert: perNode((source: Source, node: If) => planLift(source, node, "invert")),
  dropElse: perNode((source: Source, node: If) => planLift(source, node, "dropElse")),
};

function planLift(source: Source, node: If, kind: Lift["kind"], tail?: TailExit): Lift | Declined<LiftObstacle> {
  const alternate = node.alternate ?? undefined;
  const [lifted, guard] = kind === "invert" ? [node.consequent, alternate] : [alternate, node.consequent];
  const leaves = guard !== undefined && armLeaves(source, guard);
  const isInChain = isElseIf(node) || alternate?.type === "IfStatement";
  if (isInChain && (kind === "invert" || !leaves)) return declined("chain-of-peers");
  const exit = leaves ? undefined : (tail ?? tailExitAfterArm(source, node, guard));
  if (!lifted || (!leaves && (!exit || (guard && !takesExit(source, guard, exit))))) return declined("no-exit");
  // `return undefined` would look odd beside `return`, and `noImplicitReturns` objects to each bare one.
  if (exit && returnsBothWays(source, exit) && isCompilerChecked(source)) return declined("no-exit");
  if (kind === "invert" && clarityOfOpposite(source, node.test) === "tangled") return declined("tangled-test");
  if (kind === "invert" && !commentsForFirstArm(source, node)) return declined("unclear-comment");
  if (isBuildTimeTest(source, node.test)) return declined("build-time-test");
  return hasHintOnArms(source, node) ? declined("coverage-hint") : { kind, lifted, guard, exit };
}

/** After a switch that may be exhaustive, or a call that may be typed `never`, the compiler may reject a new exit. */
function takesExit(source: Source, guard: Node, exit: TailExit): boolean {
  const givesUndefined = exit.kind === "return" && exit.from && valueReturnOf(source, exit.from);
  return endOf(source, guard) === Reach.yes && !(givesUndefined && mayEndInNever(source, guard));
}

/** `istanbul ignore else` or `prettier-ignore` above an `if` is about its arms, although its own line may not change. */
function hasHintOnArms(source: Source, node: If): boolean {
  return leadingComments(source, node).some((one) => isLineDirective(one) && /(?<!@ts-)ignore\b/.test(one.value));
}

/** The `if` that is all of an arm. */
export function soleIfIn(arm: TSESTree.Statement): If | undefined {
  const [first, second] = statementsOf(arm);
  return first?.type === "IfStatement" && !second ? first : undefined;
}

export function join(source: Source, node: If): Join | undefined {
  const { consequent, alternate } = node;
  const [first, second] = [soleIfIn(consequent), alternate && soleIfIn(alternate)];
  const inner = second ?? first;
  if (!inner || inner === alternate || [node, inner].some((one) => hasHintOnArms(source, one))) return undefined;
  if (!alternate) return canMerge(source, node, inner) ? { kind: "merge", inner } : undefined;
  // Outside a list, a new last `if` could take the `else` of an `if` further out.
  if (!isInList(node)) return undefined;
  // Two arms that both fork are peers, and two chains are about different things.
  if ((first?.alternate && second?.alternate) || (isElseIf(node) && inner.alternate?.type === "IfStatement")) {
    return undefined;
  }
  if (second) return { kind: "elseIf", inner };
  const readsWell =
    bulkOf(source, alternate, 2) <= 2 &&
    linesOf(alternate) <= MOST_GUARD_LINES &&
    clarityOfOpposite(source, node.test) === "plain";
  const isPlain =
    statementsOf(alternate).length > 0 && [consequent, alternate].every(({ type }) => type === "BlockStatement");
  const keepsSense = commentsForFirstArm(source, node)?.length === 0 && leadingComments(source, inner).length === 0;
  return readsWell && isPlain && keepsSense && !isElseIf(node) && !isBuildTimeTest(source, node.test)
    ? { kind: "swap", inner }
    : undefined;
}

function canMerge(source: Source, outer: If, inner: If): boolean {
  if (inner.alternate || leavesOf(outer.test).length + leavesOf(inner.test).length > MOST_OPERANDS + 1) return false;
  // The last case of a chain keeps a test like those of the others.
  if (outer.parent.type === "IfStatement" && isElseIf(outer) && sharesSubject(source, outer.parent, outer)) {
    return false;
  }
  if (commentsIn(source, [inner.consequent.range[1], outer.range[1]]).length > 0) return false;
  return ![outer, inner].some((one) => hasCommentOnTest(source, one) || isBuildTimeTest(source, one.test));
}

/** From `if` to the bracket that closes its test. */
export function headRange(source: Source, node: If): Range {
  return [node.range[0], (source.code.getTokenBefore(node.consequent) ?? node.test).range[1]];
}

/** Whether the `if`, or the chain that it is part of, stands in a list of statements. */
export function isInList(node: If): boolean {
  let head: Node = node;
  while (isElseIf(head) && head.parent) head = head.parent;
  return head.parent !== undefined && listOf(head.parent) !== undefined;
}
