// Moves lines left or right.
import { firstIndexFrom, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { textOf, type Edit } from "./edits";

/** Where a piece of code stands and where it is going: the indentation of its first line, before and after. */
export interface Shift {
  readonly from: string;
  readonly to: string;
}

/**
 * The text of `range`, with `edits` made, and every line but the first moved by `shift`.
 * Lines that begin inside a template or a string are data, and stay. So does the text that `edits` bring.
 */
export function reindented(source: Source, range: Range, shift: Shift, edits: readonly Edit[] = []): string {
  if (shift.from === shift.to) return textOf(source, range, edits);
  const replaced = edits.map((edit) => edit.range).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const text = source.text.slice(...range);
  const mayHoldLiteral = /[`<]|\\\r?\n/.test(text);
  const fixed = text.includes("${") ? slotsOfTemplates(source, range) : [];
  const margins: Edit[] = [];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
    let end = at + 1;
    while (text[end] === " " || text[end] === "\t") end++;
    const isBlank = text[end] === "\n" || (text[end] === "\r" && text[end + 1] === "\n");
    const lineBreak = range[0] + at;
    if (isBlank || covers(replaced, lineBreak) || (mayHoldLiteral && isInLiteral(source, lineBreak))) continue;
    if (covers(fixed, lineBreak)) continue;
    const margin = text.slice(at + 1, end);
    if (margin !== "" && covers(replaced, lineBreak + 1)) continue;
    margins.push({ range: [lineBreak + 1, range[0] + end], text: shifted(margin, shift) });
  }
  return textOf(source, range, [...margins, ...edits]);
}

/** What `shift` makes of one line's margin. */
export function shifted(margin: string, { from, to }: Shift): string {
  if (margin.length >= from.length) return to + margin.slice(from.length);
  // The line stands further left than the code around it, and keeps that distance.
  return margin === "" ? "" : to.slice(0, Math.max(0, to.length - (from.length - margin.length)));
}

function covers(ranges: readonly Range[], offset: number): boolean {
  const before = ranges[firstIndexFrom(ranges, offset + 1, (range) => range[0]) - 1];
  return before !== undefined && offset < before[1];
}

/** The code in each `${…}` that follows a line break of its template. It lines up with that text, which does not move. */
function slotsOfTemplates({ code }: Source, [start, end]: Range): Range[] {
  const { tokens } = code.ast;
  const slots: Range[] = [];
  const open: (number | undefined)[] = [];
  const [first, last] = [start, end].map((offset) => firstIndexFrom(tokens, offset, ({ range }) => range[0]));
  for (const { type, range, value } of tokens.slice(first, last)) {
    if (type !== "Template") continue;
    const from = value.startsWith("}") ? open.pop() : undefined;
    if (from !== undefined && open.every((outer) => outer === undefined)) slots.push([from, range[0]]);
    if (value.endsWith("${")) open.push(from !== undefined || value.includes("\n") ? range[1] : undefined);
  }
  return slots;
}

/** Whether the line break at `offset` lies in a template or a string. */
function isInLiteral({ code, text }: Source, offset: number): boolean {
  const { tokens } = code.ast;
  const token = tokens[firstIndexFrom(tokens, offset + 1, ({ range }) => range[0]) - 1];
  if (!token || token.range[1] <= offset) return false;
  // JSX drops the margins of its text, but an attribute's string keeps them, and has the same token type.
  return token.type !== "JSXText" || /=\s*["']$/.test(text.slice(Math.max(0, token.range[0] - 8), token.range[0] + 1));
}
