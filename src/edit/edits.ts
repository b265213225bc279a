// Changes to the text of a file.
import type { Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";

/** Puts `text` in place of a range of the original file. */
export interface Edit {
  readonly range: Range;
  readonly text: string;
}

export function insertAt(offset: number, text: string): Edit {
  return { range: [offset, offset], text };
}

/** Changes nothing, but stretches a fix to `offset`, so that no other fix of the pass lands in between. */
export function reserveTo(offset: number): Edit {
  return insertAt(offset, "");
}

/** The text of `range` with `edits` made. They lie inside it and do not overlap; insertions at one place keep their order. */
export function textOf(source: Source, range: Range, edits: readonly Edit[] = []): string {
  let text = "";
  let offset = range[0];
  for (const edit of edits.toSorted((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1])) {
    text += source.text.slice(offset, edit.range[0]) + edit.text;
    offset = edit.range[1];
  }
  return text + source.text.slice(offset, range[1]);
}

/** The range from the first of `edits`, of which there is at least one, to the last. */
export function spanOf(edits: readonly Edit[]): Range {
  const start = edits.reduce((lowest, { range }) => Math.min(lowest, range[0]), Infinity);
  return [start, edits.reduce((highest, { range }) => Math.max(highest, range[1]), 0)];
}

/** One edit with the effect of all of `edits`. */
export function mergeEdits(source: Source, edits: readonly Edit[]): Edit {
  const range = spanOf(edits);
  return { range, text: textOf(source, range, edits) };
}
