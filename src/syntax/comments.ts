// Finding comments, and telling those that a tool obeys.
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
  /^[\s/*]*((es|ox)lint-disable-(next-)?line|@ts-(expect-error|ignore)|(prettier|biome|deno-lint|dprint|oxfmt)-ignore(?!-)|(istanbul|[cv]8|node:coverage) ignore (?!start|stop|end)|tslint:disable-(next-)?line|\$Flow[A-Z])/;
const REGION_DIRECTIVE =
  /^\s*((es|ox)lint-(disable|enable)(\s|$)|#(end)?region\b|(istanbul|[cv]8|biome)[ -]ignore[ -](start|stop|end)\b|node:coverage (dis|en)able)/;

const ANY_DIRECTIVE = new RegExp(`^(?:${LINE_DIRECTIVE.source.slice(1)}|${REGION_DIRECTIVE.source.slice(1)})`);

/** Whether a tool applies the comment to its own line or the next, so that it cannot be parted from that code. */
export function isLineDirective(comment: Comment): boolean {
  return LINE_DIRECTIVE.test(comment.value);
}

/** Whether the comment opens or closes a stretch of the file, so that code cannot move past it. */
export function isRegionDirective(comment: Comment): boolean {
  return REGION_DIRECTIVE.test(comment.value);
}

export const directivesOf = perSource((source): Comment[] =>
  source.code.ast.comments.filter(({ value }) => ANY_DIRECTIVE.test(value)),
);
