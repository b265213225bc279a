import type { Edit } from "../../syntax/edits";
import type { Node, Range } from "../../syntax/nodes";
import { endOfLine, startWithComments } from "../../syntax/statement-edits";
import { styleOf } from "../../syntax/style";
import { partition, type Layout } from "./layout";

/** What follows the `try` block, such as `finally` and its statements. */
export interface Clause {
  readonly keyword: string;
  readonly body: readonly string[];
}

/**
 * Puts what lies between the statement `after` and the offset `end` in a `try`, with `before` above it.
 * The text of those of `edits` that lie inside is written for the new margin.
 */
export function wrapInTry(
  layout: Layout,
  after: Node,
  end: number,
  edits: readonly Edit[],
  clause: Clause,
  before: readonly string[] = [],
): Edit[] {
  const { source, inner } = layout;
  const range: Range = [endOfLine(source, after), end];
  const [inside, outside] = partition(clipped(edits, end), range);
  const moved = inner.moved(range, after, inside);
  const body = moved.trim();
  const gap = /^\s*\n\s*\n/.test(moved) ? styleOf(source).eol : "";
  const opening = gap + layout.lines(...before, "try") + layout.open;
  const closing = layout.continuation(clause.keyword) + inner.lines(...clause.body) + layout.lines("}");
  const text = body === "" ? layout.lines(...clause.body) : opening + inner.lines("") + body + closing;
  return [{ range, text: text + breakAfter(layout, end) }, ...outside];
}

/** In a file without semicolons, nothing may follow on the line that a statement ends. */
function breakAfter({ source, margin }: Layout, end: number): string {
  return /^[ \t]*[^\s}/]/.test(source.text.slice(end, end + 80)) ? styleOf(source).eol + margin.slice(1) : "";
}

/** Puts braces around the statements from `first` to the offset `end`. */
export function wrapInBlock(layout: Layout, first: Node, end: number, edits: readonly Edit[]): Edit[] {
  const { source, inner } = layout;
  const range: Range = [startWithComments(source, first), end];
  const [inside, outside] = partition(clipped(edits, end), range);
  return [
    { range, text: `{${inner.lines("")}${inner.moved(range, first, inside).trimEnd()}${layout.lines("}")}` },
    ...outside,
  ];
}

/** A deleted last statement may take the gap after it along. That gap lies outside the new braces, and stays. */
function clipped(edits: readonly Edit[], end: number): Edit[] {
  return edits.map((edit) =>
    edit.range[0] < end && edit.range[1] > end ? { ...edit, range: [edit.range[0], end] } : edit,
  );
}
