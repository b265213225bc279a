import type { TSESTree } from "@typescript-eslint/utils";
import { startsLine } from "./lines";
import { firstIndexFrom, type Node, type Range } from "./nodes";
import { perSource, type Source } from "./source";

export type Comment = TSESTree.Comment;

export function commentsIn(source: Source, [start, end]: Range): Comment[] {
  const all = source.code.ast.comments;
  const startOf = (comment: Comment): number => comment.range[0];
  return all.slice(firstIndexFrom(all, start, startOf), firstIndexFrom(all, end, startOf));
}

/** The comments above `node`, or before it on its line, less those that trail the code before it. */
export function leadingComments(source: Source, node: Node | TSESTree.Token): Comment[] {
  const comments = source.code.getCommentsBefore(node);
  const first = comments.findIndex(
    ({ range, loc }) => startsLine(source, range[0]) || loc.end.line === node.loc.start.line,
  );
  return first < 0 ? [] : comments.slice(first);
}

/** The comments that follow `node` on its last line. */
export function trailingComments(source: Source, node: Node | TSESTree.Token): Comment[] {
  return source.code.getCommentsAfter(node).filter(({ loc }) => loc.start.line === node.loc.end.line);
}

const LINE_DIRECTIVE =
  /^[\s/*]*((es|ox)lint-disable-(next-)?line|@ts-(expect-error|ignore)|(prettier|biome|deno-lint)-ignore|(istanbul|c8|v8) ignore|tslint:disable-(next-)?line|\$Flow[A-Z])/;
const REGION_DIRECTIVE = /^\s*((es|ox)lint-(disable|enable)(\s|$)|#(end)?region\b)/;

/** Whether a tool applies the comment to its own line or the next, so that it cannot be parted from that code. */
export function isLineDirective(comment: Comment): boolean {
  return LINE_DIRECTIVE.test(comment.value);
}

/** Whether the comment opens or closes a stretch of the file, so that code cannot move past it. */
export function isRegionDirective(comment: Comment): boolean {
  return REGION_DIRECTIVE.test(comment.value);
}

const directivesOf = perSource((source): Comment[] => source.code.ast.comments.filter(isDirective));

function isDirective(comment: Comment): boolean {
  return isLineDirective(comment) || isRegionDirective(comment);
}

/** Past this many comments in a range, it pays to sort out those of the whole file once. */
const FEW_COMMENTS = 30;

export function hasDirectiveIn(source: Source, [start, end]: Range): boolean {
  const startOf = (comment: Comment): number => comment.range[0];
  const all = source.code.ast.comments;
  const [from, to] = [firstIndexFrom(all, start, startOf), firstIndexFrom(all, end, startOf)];
  if (to - from <= FEW_COMMENTS) return all.slice(from, to).some(isDirective);
  const directives = directivesOf(source);
  return firstIndexFrom(directives, start, startOf) < firstIndexFrom(directives, end, startOf);
}
