// Inserts new declarations, and replaces statements, so that the lines around them stay as they are.
import { isRegionDirective, leadingComments, type Comment } from "../syntax/comments";
import { indentAt, lineStartAt, startsLine } from "../syntax/lines";
import { contains, isExit, listOf, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { bracketed, lines, print, type Text } from "./code";
import { insertAt, textOf, type Edit } from "./edits";
import { continuesLine, statementIndent } from "./layout";
import { endOfLine } from "./statements";

/** Puts declarations at a table's place, set off by blank lines unless they are in the function that uses them. */
export function declareAt(source: Source, place: Place, declarations: readonly Text[]): Edit {
  const { eol } = styleOf(source);
  const list: readonly Node[] = listOf(place.body) ?? [];
  let index = place.index;
  while (isOverloadOf(list[index - 1], list[index])) index--;
  const [previous, next] = [list[index - 1], list[index]];
  if (!next) {
    const last = previous ?? place.body;
    const end = endOfLine(source, last);
    const indent = indentAt(source, last.range[0]);
    return insertAt(end, print(lines(source, ["", "", ...declarations]), indent));
  }

  const start = startWithComments(source, next, !previous && place.body.type === "Program");
  const indent = indentAt(source, start);
  const text = print(lines(source, declarations), indent) + guardFor(source, next.range[0]);
  const gap = place.isLocal ? eol : eol + eol;
  if (!startsLine(source, start)) return insertAt(start, text + gap + indent);
  const lineStart = lineStartAt(source, start);
  // After a blank line, an opening brace or the `<script>` tag of a component, it needs no blank line of its own.
  const above = source.text.slice(Math.max(0, lineStart - 200), lineStart);
  const isSetOff = place.isLocal || /(^|\n[ \t]*\r?|(\{|<script\b[^\n]*>)\s*)\n$|^$/.test(above);
  return insertAt(lineStart, (isSetOff ? "" : eol) + indent + text + gap);
}

/** Puts statements in place of `range`, which starts at the statement `first`, in braces if it has no block to hold them. */
export function replaceStatements(source: Source, first: Node, range: Range, statements: readonly Text[]): Edit {
  const indent = statementIndent(source, first);
  const plain = print(lines(source, statements), indent);
  const { parent } = first;
  const declares = /^(const|let) /m.test(statements.map((statement) => print(statement, "")).join("\n"));
  const needsBraces = !parent || !listOf(parent) || (parent.type === "SwitchCase" && declares);
  if (needsBraces) return bracedCase(source, first, range, plain) ?? bracedAt(source, first, range, statements);

  const isLineShared = /^[ \t]*\S/.test(source.text.slice(range[1], range[1] + 40));
  const lastLine = plain.slice(plain.lastIndexOf("\n") + 1);
  const isOpenEnded = (isLineShared && !plain.endsWith(";")) || guardFor(source, nextTokenAt(source, range[1])) !== "";
  const ending = isLineShared && lastLine.includes("//") ? styleOf(source).eol + indent : "";
  const isComment = /^[ \t]*\/[/*]/.test(source.text.slice(range[1], range[1] + 40));
  return { range, text: plain + ending + (isOpenEnded && !isComment && !plain.endsWith(";") ? ";" : "") };
}

/** Where a case has more statements, the braces go around them all, so that no bare block stands among them. */
function bracedCase(source: Source, first: Node, range: Range, text: string): Edit | undefined {
  const clause = first.parent;
  if (clause?.type !== "SwitchCase") return undefined;
  const others = clause.consequent.filter((statement) => !contains(range, statement.range));
  const [opening, last] = [clause.consequent[0], clause.consequent.at(-1)];
  // A declaration may be in use in a later case, and anything with branches may have a fix of its own.
  const arePlain = others.every((statement) => isExit(statement) || statement.type === "ExpressionStatement");
  if (!opening || !last || others.length === 0 || !arePlain || !startsLine(source, opening.range[0])) return undefined;
  const colon = source.code.getTokenBefore(opening);
  const end = Math.max(range[1], endOfLine(source, last));
  if (!colon || !/^[ \t]*\r?\n/.test(source.text.slice(end, end + 80))) return undefined;

  const whole: Range = [colon.range[1], end];
  const close = `${styleOf(source).eol}${indentAt(source, clause.range[0])}}`;
  return { range: whole, text: ` {${textOf(source, whole, [{ range, text }])}${close}` };
}

/** A block that is all of a case goes on the line of its label. */
function bracedAt(source: Source, first: Node, range: Range, statements: readonly Text[]): Edit {
  const { parent } = first;
  const block = bracketed(source, "{}", statements);
  const isAll = parent?.type !== "SwitchCase" || (parent.consequent[0] === first && parent.range[1] <= range[1]);
  const before = source.code.getTokenBefore(first, { includeComments: true });
  if (!isAll || before?.type === "Line" || !before) return { range, text: print(block, indentAt(source, range[0])) };
  return { range: [before.range[1], range[1]], text: ` ${print(block, indentAt(source, before.range[0]))}` };
}

function nextTokenAt(source: Source, offset: number): number {
  const blanks = /(\s|\/\/.*|\/\*[^]*?\*\/)*/y;
  blanks.lastIndex = offset;
  return offset + (blanks.exec(source.text)?.[0].length ?? 0);
}

/** In a file without semicolons, the one that keeps the code at `offset` from continuing what comes before it. */
function guardFor(source: Source, offset: number): string {
  return styleOf(source).semi === "" && continuesLine(source.text.slice(offset, offset + 2)) ? ";" : "";
}

function isOverloadOf(signature: Node | undefined, next: Node | undefined): boolean {
  const [first, second] = [signature, next].map((node) => (node && "declaration" in node ? node.declaration : node));
  const isFunction = second?.type === "FunctionDeclaration" || second?.type === "TSDeclareFunction";
  return first?.type === "TSDeclareFunction" && isFunction && first.id?.name === second.id?.name;
}

const FILE_HEADER =
  /^[/!]|^\s*(eslint|globals?|jshint)\s|@(ts-(no)?check|flow|jsx|license|file|module|packageDocumentation|vitest-|jest-)|copyright|licen[sc]e/i;

/** Where a statement starts, with the comments that are about it and not about the file or the code above. */
function startWithComments(source: Source, statement: Node, isFirst: boolean): number {
  const inner = "declaration" in statement ? statement.declaration : statement;
  const decorator = inner && "decorators" in inner ? inner.decorators?.[0] : undefined;
  const first = decorator && decorator.range[0] < statement.range[0] ? decorator : statement;
  let top: Node | Comment = first;
  for (const comment of leadingComments(source, first).toReversed()) {
    const isApart = comment.loc.end.line < top.loc.start.line - 1 && (top !== first || isFirst || !isDoc(comment));
    const isHeader = source.text.startsWith("#!", comment.range[0]) || (isFirst && FILE_HEADER.test(comment.value));
    if (isApart || isHeader || isRegionDirective(comment)) break;
    top = comment;
  }
  return top.range[0];
}

function isDoc({ type, value }: Comment): boolean {
  return type === "Block" && value.startsWith("*") && !/@(typedef|callback|import)\b/.test(value);
}

/** Where a table is declared. */
export interface Place {
  /** The statement list whose names the table can see. */
  readonly body: Node;
  /** The statement that it goes before; the length of the list if it goes last. */
  readonly index: number;
  /** Whether it stands in the function that uses it, and so is built each time that the function runs. */
  readonly isLocal: boolean;
}
