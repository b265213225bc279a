// Fits rewritten statements into the text around them, which stays.
import type { Edit } from "../../../edit/edits";
import { shifted } from "../../../edit/indentation";
import { braced, continuesLine, ownRange, statementIndent } from "../../../edit/layout";
import type { Patch } from "../../../edit/patched-text";
import { indentAt, startsLine } from "../../../syntax/lines";
import { listOf, siblingOf, type Exit, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { DeadExits } from "./dead-exits";
import { joinLines, type Line } from "./lines";
import { isLift, type If, type Move } from "./moves";
import type { Printer } from "./printer";
import { commentsAfter, piecesIn, withComments } from "./split-if";

export function patchForMove(source: Source, printer: Printer, dead: DeadExits, node: If, move: Move): Patch {
  if (listOf(node.parent)) return inList(source, printer, dead, node);
  const range = ownRange(source, node);
  if (isLift(move)) return asBareBody(source, printer, node);
  return {
    range,
    print(shift): string {
      const indent = shifted(indentAt(source, range[0]), shift);
      const lines = printer.lines([node], indent);
      return joinLines(source, lines, indent) + closing(source, lines, range[1], indent);
    },
  };
}

/** One statement becomes several, so the body of a loop or an `if` that had no braces gets them. */
function asBareBody(source: Source, printer: Printer, node: If): Patch {
  const head = source.code.getTokenBefore(node) ?? node;
  const range = [head.range[1], ownRange(source, node)[1]] as const;
  return {
    range,
    print(shift): string {
      const indent = shifted(indentAt(source, node.parent.range[0]), shift);
      const inner = indent + styleOf(source).indent;
      return braced(source, joinLines(source, printer.lines(piecesIn(source, [node], range), inner), inner), indent);
    },
  };
}

function inList(source: Source, printer: Printer, dead: DeadExits, node: If): Patch {
  const { eol } = styleOf(source);
  const next = siblingOf(node);
  const isDropped = next !== undefined && dead.dropped.has(next as Exit);
  const end = isDropped
    ? endOfLine(source, next)
    : (printer.claimedBy(node).at(-1)?.range[1] ?? ownRange(source, node)[1]);
  // An `if` that shares a line with other code gets lines of its own.
  const lead = startsLine(source, node.range[0]) ? undefined : blanksBefore(source, node.range[0]);
  const [trail = "", neighbour] = /^[ \t]*(?=(\}|[^\s/]))/.exec(source.text.slice(end, end + 40)) ?? [];
  const isLastOfCase = node.parent.type === "SwitchCase" && !siblingOf(isDropped ? next : node);
  const breaksAfter = neighbour !== undefined && !isLastOfCase;
  const kept = isDropped ? piecesIn(source, [node, next], [node.range[0], end]) : [node];

  return {
    range: [(printer.claimedAbove(node)[0] ?? node).range[0] - (lead ?? 0), end + (breaksAfter ? trail.length : 0)],
    print(shift): string {
      const indent = shifted(statementIndent(source, node), shift);
      const lines = printer.lines(kept, indent);
      const text = (lead === undefined ? "" : eol + indent) + joinLines(source, lines, indent);
      if (!breaksAfter) return text + closing(source, lines, end, indent);
      const outer = neighbour === "}" ? shifted(indentAt(source, node.parent.range[0]), shift) : indent;
      return `${text}${eol}${outer}${isOpen(lines) && continuesLine(source.text.slice(end + trail.length, end + trail.length + 2)) ? ";" : ""}`;
    },
  };
}

function isOpen(lines: readonly Line[]): boolean {
  return lines.findLast(({ kind }) => kind === "statement")?.isOpen ?? false;
}

/** What keeps the last of `lines` apart from the code that follows at `offset`. */
function closing(source: Source, lines: readonly Line[], offset: number, indent: string): string {
  const lineBreak = styleOf(source).eol + indent;
  const [, blanks = "", next = ""] =
    /^(\s*)(?:\/\/.*\s*|\/\*[^]*?\*\/\s*)*(..?)?/.exec(source.text.slice(offset, offset + 2000)) ?? [];
  const isSameLine = !blanks.includes("\n") && offset + blanks.length < source.text.length;
  const endsInComment = lines.at(-1)?.kind === "lineComment";
  if (isOpen(lines) && continuesLine(next)) return endsInComment ? `${lineBreak};` : ";";
  const isCode = source.text[offset + blanks.length] !== "/";
  return isSameLine && (endsInComment || (isCode && isOpen(lines))) ? lineBreak : "";
}

function blanksBefore({ text }: Source, offset: number): number {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return offset - start;
}

function endOfLine(source: Source, node: Node): number {
  return commentsAfter(source, node).at(-1)?.range[1] ?? ownRange(source, node)[1];
}

/** Takes out an exit, with its comments and the blanks above them. */
export function patchForDroppedExit(source: Source, exit: Exit): Patch {
  const [first = exit] = withComments(source, exit);
  const previous = source.code.getTokenBefore(first, { includeComments: true }) ?? first;
  return { range: [previous.range[1], endOfLine(source, exit)], print: () => "" };
}

/** An edit that adds lines to code which may itself move. */
export function movablePatch({ range, text }: Edit): Patch {
  return { range, print: (shift) => text.replace(/(?<=\n)[ \t]*/g, (margin) => shifted(margin, shift)) };
}
