// Takes an `if` apart, so that each comment goes with the arm that it describes.
import type { TSESTree } from "@typescript-eslint/utils";
import { ownRange } from "../../../edit/layout";
import {
  commentsIn,
  isLineDirective,
  isRegionDirective,
  leadingComments,
  trailingComments,
  type Comment,
} from "../../../syntax/comments";
import { startsLine } from "../../../syntax/lines";
import { isExit, statementsOf, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { headRange, isInList, type If } from "./moves";

/** A statement, or a comment between statements. */
export type StatementOrComment = TSESTree.Statement | Comment;

export function isComment(piece: StatementOrComment): piece is Comment {
  return piece.type === "Line" || piece.type === "Block";
}

/** The comments after an `if` that belong to its last arm, because that has no braces. */
export function lastArmComments(source: Source, node: If): Comment[] {
  const { type } = node.alternate ?? node.consequent;
  return type !== "BlockStatement" && type !== "IfStatement" && isInList(node) ? commentsAfter(source, node) : [];
}

/** The comments that end the line on which a statement ends. */
export function commentsAfter(source: Source, node: Node): Comment[] {
  const [, end] = ownRange(source, node);
  const last = source.code.getLastToken(node, ({ range }) => range[1] <= end);
  const comments = last ? trailingComments(source, last) : [];
  const next = source.code.getTokenAfter(comments.at(-1) ?? node);
  return next && next.value !== "}" && next.loc.start.line === last?.loc.end.line ? [] : comments;
}

/** A statement and the comments that belong to it. */
export function withComments(source: Source, node: TSESTree.Statement): StatementOrComment[] {
  return [...leadingComments(source, node), node, ...commentsAfter(source, node)];
}

/** The statements of a list and the comments among them, within `range`. */
export function piecesIn(
  source: Source,
  statements: readonly TSESTree.Statement[],
  range: Range,
): StatementOrComment[] {
  const pieces: StatementOrComment[] = [];
  let offset = range[0];
  for (const statement of statements) {
    pieces.push(...commentsIn(source, [offset, statement.range[0]]), statement);
    offset = ownRange(source, statement)[1];
  }
  return [...pieces, ...commentsIn(source, [offset, range[1]])];
}

/** The comments between the exit that ends a first arm and its `} else {`. No code follows them but that of the `else`. Disabled code and "not reached" stay. */
export function labelOfElse(source: Source, arm: Node): Comment[] {
  const hasElse = arm.parent?.type === "IfStatement" && arm.parent.consequent === arm && !!arm.parent.alternate;
  const last = hasElse && arm.type === "BlockStatement" ? arm.body.at(-1) : undefined;
  const comments = last && isExit(last) ? commentsIn(source, [last.range[1], arm.range[1]]) : [];
  const isProse = (one: Comment): boolean =>
    startsLine(source, one.range[0]) &&
    !isLineDirective(one) &&
    !isRegionDirective(one) &&
    !/[;{}]\s*$|reach/i.test(one.value);
  return comments.every(isProse) ? comments : [];
}

/** The pieces of one arm, with the comments around its braces. */
export function piecesOfArm(source: Source, node: If, arm: TSESTree.Statement): StatementOrComment[] {
  const { consequent, alternate } = node;
  const end = lastArmComments(source, node).at(-1)?.range[1] ?? ownRange(source, node)[1];
  const [label] = labelOfElse(source, consequent);
  const firstEnd =
    label?.range[0] ?? (alternate ? (trailingComments(source, consequent).at(-1) ?? consequent).range[1] : end);
  const range: Range = arm === consequent ? [headRange(source, node)[1], firstEnd] : [firstEnd, end];
  return piecesIn(source, statementsOf(arm), range);
}
