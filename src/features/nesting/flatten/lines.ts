// Statements and comments as lines of text, with the gaps and semicolons that keep them apart.
import { continuesLine, endsOpen, ownRange } from "../../../edit/layout";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { isComment, type StatementOrComment } from "./split-if";

/** The blanks before something on the same line, or the number of line breaks before it. */
export type Gap = string | 1 | 2;

/** A statement or a comment, written out. */
export interface Line {
  readonly text: string;
  readonly kind: "statement" | "blockComment" | "lineComment";
  readonly gap: Gap;
  /** It ends in neither a semicolon nor a block. */
  readonly isOpen: boolean;
  /** It had a semicolon at the start of its line, and keeps it. */
  readonly isGuarded: boolean;
}

export function newLine(text: string, isOpen: boolean): Line {
  return { text, kind: "statement", gap: 1, isOpen, isGuarded: false };
}

export function lineOf(source: Source, piece: StatementOrComment, text: string): Line {
  if (isComment(piece)) {
    return { ...newLine(text, false), kind: piece.type === "Line" ? "lineComment" : "blockComment" };
  }
  const isGuarded = !styleOf(source).semi && source.text[piece.range[0] - 1] === ";";
  return { ...newLine(text, endsOpen(source, piece)), isGuarded };
}

/** The gap that two pieces had in the file. Those that had other code between them get a line each. */
export function gapBetween(source: Source, previous: StatementOrComment, piece: StatementOrComment): Gap {
  const between = source.text.slice(
    isComment(previous) ? previous.range[1] : ownRange(source, previous)[1],
    piece.range[0],
  );
  if (between.includes("\n")) return /\n\s*\n/.test(between) ? 2 : 1;
  if (/\S/.test(between)) return isComment(piece) && !between.includes("{") ? " " : 1;
  return between;
}

export function joinLines(source: Source, lines: readonly Line[], indent: string): string {
  const { eol } = styleOf(source);
  let text = "";
  let previous: Line | undefined;
  let isOpen = false;
  for (const line of lines) {
    const gap = previous?.kind === "lineComment" && typeof line.gap === "string" ? 1 : line.gap;
    if (previous) text += typeof gap === "string" ? gap : eol.repeat(gap) + indent;
    const mayJoin = isOpen || (line.isGuarded && (!previous || typeof gap === "number"));
    text += line.kind === "statement" && mayJoin && continuesLine(line.text) ? `;${line.text}` : line.text;
    if (line.kind === "statement") isOpen = line.isOpen;
    previous = line;
  }
  return text;
}
