// The extent of a statement with its comments, and how to take one out.
import { commentsIn, leadingComments, trailingComments, type Comment } from "../syntax/comments";
import { contains, firstIndexFrom, siblingOf, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import type { Edit } from "./edits";

/** Where a statement ends, with the comments that trail it. */
export function endOfLine(source: Source, statement: Node): number {
  const last = trailingComments(source, statement).at(-1);
  const next = source.code.getTokenAfter(statement);
  const leadsNext = last && next?.loc.start.line === last.loc.end.line && next.value !== "}";
  return last && !leadsNext ? last.range[1] : statement.range[1];
}

/** Where a statement starts, with the comments above it. */
export function startWithComments(source: Source, statement: Node): number {
  return (leadingComments(source, statement)[0] ?? statement).range[0];
}

export interface Removal {
  readonly edit: Edit;
  /** The comments that go with the statement. The caller finds them a new place. */
  readonly comments: readonly Comment[];
}

/** Takes a statement out of its list, with its comments, and leaves no stray blank line. */
export function removalOf(source: Source, statement: Node): Removal {
  const { text } = source;
  let [start, end] = [startWithComments(source, statement), endOfLine(source, statement)];
  const comments = commentsIn(source, [start, end]);
  let before = start;
  while (before > 0 && /\s/.test(text[before - 1] ?? "")) before--;
  let after = end;
  while (/\s/.test(text[after] ?? "")) after++;
  const breaks = (from: number, to: number): number => text.slice(from, to).split("\n").length;
  // Of the two gaps around it, the wider stays; but a block neither opens nor closes with a blank line.
  const keepsGapBefore =
    !!siblingOf(statement) && (!siblingOf(statement, -1) || breaks(before, start) > breaks(end, after));
  [start, end] = keepsGapBefore ? [start, after] : [before, end];
  return { edit: { range: [start, end], text: "" }, comments };
}

/** Whether the statement's semicolon opens the next line, to guard that line in a file without semicolons. */
export function endsOnNextLine(source: Source, statement: Node): boolean {
  return /\n\s*;$/.test(source.text.slice(Math.max(statement.range[0], statement.range[1] - 200), statement.range[1]));
}

/** A test of whether a range lies in one of `ranges`, which do not overlap. It stays quick when they are many. */
export function withinAny(ranges: readonly Range[]): (range: Range) => boolean {
  const sorted = ranges.toSorted((a, b) => a[0] - b[0]);
  return (range) => {
    const around = sorted[firstIndexFrom(sorted, range[0] + 1, ([start]) => start) - 1];
    return !!around && contains(around, range);
  };
}
