// The start and the indentation of the line around an offset.
import type { Source } from "./source";

const BLANKS = /[ \t]*/y;

function blanksFrom({ text }: Source, offset: number): string {
  BLANKS.lastIndex = offset;
  return BLANKS.exec(text)?.[0] ?? "";
}

export function lineStartAt(source: Source, offset: number): number {
  return offset - source.code.getLocFromIndex(offset).column;
}

/** The blanks that open the line on which `offset` lies. */
export function indentAt(source: Source, offset: number): string {
  return blanksFrom(source, lineStartAt(source, offset));
}

/** Whether only blanks come before `offset` on its line. */
export function startsLine(source: Source, offset: number): boolean {
  const start = lineStartAt(source, offset);
  return start + blanksFrom(source, start).length >= offset;
}

const LONGEST_TYPED_LINE = 300;

/** Whether `offset` lies on a long line of a minifier's output, where matters of style have no reader. */
export function isMinifiedAt({ code }: Source, offset: number): boolean {
  const line = code.lines[code.getLocFromIndex(offset).line - 1] ?? "";
  return line.length > LONGEST_TYPED_LINE && /[;}](if|for)\(/.test(line) && !/[;{] (if|for) ?\(/.test(line);
}
