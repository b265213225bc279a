import type { TSESTree } from "@typescript-eslint/utils";
import { declined, type Declined } from "../../../edit/rewrite";
import { endOf, Reach } from "../../../semantics/control/reachability";
import type { Comment } from "../../../syntax/comments";
import {
  commentsIn,
  hasDirectiveIn,
  isLineDirective,
  isRegionDirective,
  leadingComments,
  trailingComments,
} from "../../../syntax/comments";
import { isElseIf, listOf, siblingOf, statementsOf, type Exit, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { mayEndInNever } from "../../returns/missing-value";
import { valueReturnOf } from "../../returns/returned-values";
import { armLeaves } from "../analysis/leaving-arm";
import { tailExitAfterArm, type TailExit } from "../analysis/tail-exit";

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

/** An `if` takes in the one that is all of its arm: with `&&`, or as an else-if. */
export interface Join {
  readonly kind: "merge" | "elseIf";
  readonly inner: If;
}

export type Move = Lift | Join;
export type Moves = ReadonlyMap<If, Move>;

export function isLift(move: Move | undefined): move is Lift {
  return move?.kind === "invert" || move?.kind === "dropElse";
}

/** The exits that the moves write again. */
export function copiedExits(moves: Moves): Exit[] {
  return [
    ...new Set(
      [...moves.values()].flatMap((move) => (isLift(move) && move.exit?.kind === "copy" ? [move.exit.exit] : [])),
    ),
  ];
}

/** `tail` is the exit that may end the `if`, where that is not the one of its present place. */
export function lift(
  source: Source,
  node: If,
  kind: Lift["kind"],
  tail?: TailExit,
): Lift | Declined<"no-exit" | "parts-directive"> {
  const alternate = node.alternate ?? undefined;
  const [lifted, guard] = kind === "invert" ? [node.consequent, alternate] : [alternate, node.consequent];
  if (!lifted) return declined("no-exit");
  if (partsDirective(source, node, kind)) return declined("parts-directive");
  if (guard && armLeaves(source, guard)) return { kind, lifted, guard, exit: undefined };
  const exit = tail ?? tailExitAfterArm(source, node, guard);
  // After a switch that may be exhaustive, a new exit could be dead code, which the compiler rejects.
  if (!exit || (guard && endOf(source, guard) !== Reach.yes)) return declined("no-exit");
  const givesUndefined = exit.kind === "return" && exit.from && valueReturnOf(source, exit.from);
  if (guard && givesUndefined && mayEndInNever(source, guard)) return declined("no-exit");
  return { kind, lifted, guard, exit };
}

export function join(source: Source, node: If): Join | undefined {
  const arm = node.alternate ?? node.consequent;
  const [inner, second] = statementsOf(arm);
  if (inner?.type !== "IfStatement" || second || inner === node.alternate) return undefined;
  if (!node.alternate && inner.alternate) return undefined;
  // Outside a list, a new last `if` could take the `else` of an `if` further out.
  if (node.alternate && !isInList(node)) return undefined;
  if (partsDirective(source, node, "join") || partsDirective(source, inner, "join")) return undefined;
  if (node.alternate) return { kind: "elseIf", inner };
  return [node, inner].some((one) => hasCommentAfterKeyword(source, one)) ? undefined : { kind: "merge", inner };
}

/** Such a comment lies outside the test, and has no place in a merged one. */
function hasCommentAfterKeyword(source: Source, node: If): boolean {
  const keyword = source.code.getFirstToken(node);
  return keyword !== null && source.code.getCommentsAfter(keyword).length > 0;
}

/** Whether the `if`, or the chain that it is part of, stands in a list of statements. */
export function isInList(node: If): boolean {
  let head: Node = node;
  while (isElseIf(head) && head.parent) head = head.parent;
  return head.parent !== undefined && listOf(head.parent) !== undefined;
}

/** Whether there is one in the `if`, or between it and its neighbours. */
const hasDirectiveNear = perNode((source: Source, node: If): boolean => {
  const { parent } = node;
  const start = siblingOf(node, -1)?.range[1] ?? (parent.type === "Program" ? 0 : parent.range[0]);
  const next = siblingOf(node) ?? (parent.type === "BlockStatement" ? undefined : source.code.getTokenAfter(node));
  const end = next?.range[0] ?? (parent.type === "BlockStatement" ? parent.range[1] : Infinity);
  return hasDirectiveIn(source, [start, end]);
});

/** Whether the move would take a comment that a tool obeys away from the code that it is meant for. */
function partsDirective(source: Source, node: If, kind: Lift["kind"] | "join"): boolean {
  if (!hasDirectiveNear(source, node)) return false;
  const { code } = source;
  const { consequent, alternate, test } = node;
  const arms = alternate && alternate.type !== "IfStatement" ? [consequent, alternate] : [consequent];

  const above = leadingComments(source, node).filter(isLineDirective);
  const isCrowded = statementsOf(consequent)[0]?.loc.start.line === node.loc.start.line;
  // A coverage hint or a formatter's pragma is about the whole statement, or about one of its arms.
  const isAboutWhole = above.some(({ value }) => /ignore\b/.test(value) && !value.includes("@ts-"));
  if (isAboutWhole || (above.length > 0 && (kind === "join" || isCrowded))) return true;

  const [open] = code.getTokensBefore(test, 1);
  const loose = [
    ...commentsIn(source, [test.range[1], consequent.range[0]]),
    ...(kind === "join" && open ? commentsIn(source, [open.range[0], test.range[1]]) : []),
    ...(alternate ? commentsIn(source, [consequent.range[1], alternate.range[0]]) : []),
    ...trailingComments(source, node),
    ...arms.flatMap((arm) => edgeComments(source, arm)),
  ];
  if (loose.some(isLineDirective)) return true;
  const reorders = kind === "join" || (kind === "invert" && alternate !== null);
  return reorders && commentsIn(source, node.range).some(isRegionDirective);
}

/** The comments that share a line with a block's opening brace, or stand alone before its closing one. */
function edgeComments(source: Source, arm: Node): Comment[] {
  const [open, close] = [source.code.getFirstToken(arm), source.code.getLastToken(arm)];
  if (arm.type !== "BlockStatement" || !open || !close) return [];
  return [...trailingComments(source, open), ...leadingComments(source, close)];
}
