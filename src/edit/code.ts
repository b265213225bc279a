// The one printer: pieces of code that compose, take the style of the file, and wrap to its width.
import { mayWrite } from "../semantics/project/features";
import type { TSESTree } from "@typescript-eslint/utils";
import { commentsIn, type Comment } from "../syntax/comments";
import { indentAt } from "../syntax/lines";
import { contains, type Node, type Range } from "../syntax/nodes";
import { Precedence, precedenceOf } from "../syntax/precedence";
import { type Source } from "../syntax/source";
import { gapOf, styleOf, wrappingOf } from "../syntax/style";
import type { Edit } from "./edits";
import { reindented } from "./indentation";
import { guardText } from "./layout";
import { fitsLine, omitsCommaInCalls } from "./line-width";

/**
 * Code that can be laid out at any indentation. Its first line comes without a margin.
 * `taken` is the number of columns that other code takes on that line, before and after it.
 */
export type Text = string | ((indent: string, taken: number) => string);

export function print(text: Text, indent: string, taken = 0): string {
  return typeof text === "string" ? text : text(indent, taken);
}

/** The code as it would be on a line without end. */
export function unwrapped(text: Text, indent = ""): string {
  return print(text, indent, -Infinity);
}

/** Joins pieces of code on one line. Each piece wraps if it does not fit with the plain text that follows it. */
export function code(strings: TemplateStringsArray, ...parts: readonly Text[]): Text {
  return joined(strings.flatMap((string, at) => [string, parts[at] ?? ""]));
}

export function joined(pieces: readonly Text[], separator = ""): Text {
  const all = separator ? pieces.flatMap((piece, at) => (at === 0 ? [piece] : [separator, piece])) : pieces;
  return (indent, taken) => {
    let text = "";
    for (const [at, piece] of all.entries()) {
      if (typeof piece === "string" || taken === -Infinity) {
        text += print(piece, indent, taken);
        continue;
      }
      const lineStart = text.lastIndexOf("\n") + 1;
      const before = lineStart === 0 ? taken + text.length : text.length - lineStart - indent.length;
      text += piece(indent, before + plainWidth(all, at + 1));
    }
    return text;
  };
}

/** The width of the text from `pieces[start]` to the next place where the line may break. */
function plainWidth(pieces: readonly Text[], start: number): number {
  let width = 0;
  for (let at = start, piece = pieces[at]; typeof piece === "string"; piece = pieces[++at]) {
    if (piece.includes("\n")) return width + piece.search(/\r?\n/);
    width += piece.length;
  }
  return width;
}

/** One item on each line. An empty item is a blank line. */
export function lines(source: Source, items: readonly Text[]): Text {
  const { eol } = styleOf(source);
  return (indent, taken) =>
    items
      .map((item, at) => (at === 0 ? print(item, indent, taken) : eol + (item && indent + print(item, indent))))
      .join("");
}

/** `short` if that is one line and fits, or else `long`. */
export function oneLineOr(source: Source, short: Text, long: Text): Text {
  return (indent, taken) => {
    const line = unwrapped(short, indent);
    return fitsLine(source, indent + line, taken) ? line : print(long, indent, taken);
  };
}

/** Arguments, parameters, elements or properties: on one line if they fit, or else one on each. */
export function list(source: Source, brackets: Brackets, items: readonly Text[]): Text {
  const [open = "", close = ""] = brackets;
  const gap = brackets !== "<>" && items.length > 0 ? gapOf(source, brackets) : "";
  const isRest = items.length > 0 && unwrapped(items.at(-1) ?? "").startsWith("...");
  const allowsComma = (): boolean =>
    !isRest &&
    brackets !== "<>" &&
    (brackets !== "()" || (mayWrite(source, "trailing comma in call") && !omitsCommaInCalls(source)));
  const long: Text = (indent) => {
    const ending = (at: number): string =>
      at < items.length - 1 ? "," : allowsComma() ? styleOf(source).trailingComma : "";
    const rows = items.map((item, at) => code`${item}${ending(at)}`);
    return print(bracketed(source, brackets, rows), indent);
  };
  return oneLineOr(source, code`${open + gap}${joined(items, ", ")}${gap + close}`, long);
}

/** `head` and `tail` on one line if they fit, or else `tail` on the next, a level deeper: after `=`, `=>` or `if (a)`. */
export function hanging(source: Source, head: Text, tail: Text): Text {
  const { eol, indent: level } = styleOf(source);
  const long: Text = (indent, taken) => print(head, indent, taken) + eol + indent + level + print(tail, indent + level);
  return oneLineOr(source, code`${head} ${tail}`, long);
}

/** The operands of `&&`, `||` or `??`, each already in any brackets that it needs. */
export interface Chain {
  readonly operator: string;
  readonly operands: readonly Text[];
}

/** The brackets of an `if` or a `return`, with `gap` inside them. If what they hold does not fit, each operand gets a line. */
export function parenthesised(source: Source, inner: Text | Chain, gap: string = gapOf(source, "test")): Text {
  const chain = typeof inner === "object" ? inner : { operator: "", operands: [inner] };
  const long: Text = (indent) => {
    const { hang } = wrappingOf(source);
    if (hang === undefined) return print(bracketed(source, "()", rowsOf(source, chain)), indent);
    return `(${gap}${print(stacked(source, chain, hang), indent)}${gap})`;
  };
  return oneLineOr(source, code`(${gap}${joined(chain.operands, ` ${chain.operator} `)}${gap})`, long);
}

/** One operand on each line, all but the first deeper by `hang`. */
export function stacked(source: Source, chain: Chain, hang: string): Text {
  return (indent) =>
    rowsOf(source, chain)
      .map((row, at) => (at === 0 ? print(row, indent) : indent + hang + print(row, indent + hang)))
      .join(styleOf(source).eol);
}

function rowsOf(source: Source, { operator, operands }: Chain): Text[] {
  if (wrappingOf(source).isOperatorFirst) return operands.map((one, at) => (at > 0 ? code`${operator} ${one}` : one));
  return operands.map((one, at) => (at < operands.length - 1 ? code`${one} ${operator}` : one));
}

type Brackets = "{}" | "[]" | "()" | "<>";

/** The items on lines of their own, one level deeper, between a pair of brackets. */
export function bracketed(source: Source, [open, close]: Brackets, items: readonly Text[]): Text {
  const { eol, indent: level } = styleOf(source);
  if (items.length === 0) return `${open}${close}`;
  return (indent) =>
    `${open}${eol}${indent}${level}${print(lines(source, items), indent + level)}${eol}${indent}${close}`;
}

/** What opens a statement, and its block. */
export function withBlock(source: Source, head: Text, body: readonly Text[]): Text {
  const block = bracketed(source, "{}", body);
  if (styleOf(source).braceOnOwnLine) return lines(source, [head, block]);
  return (indent, taken) => `${print(head, indent, taken + " {".length)} ${print(block, indent)}`;
}

export function fits(source: Source, text: Text, indent: string): boolean {
  return fitsLine(source, indent + unwrapped(text, indent));
}

/** An `if`, on one line where its body is short and the file writes them so. */
export function ifStatement(
  source: Source,
  test: Text | Chain,
  body: readonly Text[],
  otherwise: readonly Text[] = [],
  isElseIf = false,
): Text {
  const { keywordGap, keywordOnOwnLine, indent: level } = styleOf(source);
  const head = code`if${keywordGap}${parenthesised(source, test)}`;
  const braced = withBlock(source, head, body);
  if (otherwise.length > 0) {
    const rest = isElseIf ? code`else ${lines(source, otherwise)}` : withBlock(source, "else", otherwise);
    return keywordOnOwnLine ? lines(source, [braced, rest]) : code`${braced} ${rest}`;
  }
  const [only, another] = body;
  if (!only || another) return braced;
  return (indent) => guardText(source, print(head, indent, " {".length), print(only, indent + level), indent);
}

/** Code of the file, with those of `edits` that lie in it. */
export function moved(source: Source, range: Range, edits: readonly Edit[] = []): Text {
  const inside = edits.filter((edit) => contains(range, edit.range));
  return (indent) => reindented(source, range, { from: indentAt(source, range[0]), to: indent }, inside);
}

export function commentText(source: Source, comment: Comment): Text {
  return moved(source, comment.range);
}

/** An expression as it moves. It takes its brackets along where they shape its lines or belong to a JSDoc cast. */
export interface Excerpt {
  readonly range: Range;
  readonly precedence: number;
}

/** `outer` is the number of brackets around the node that belong to the statement, as those of a `switch` do. */
export function excerptOf(source: Source, node: Node, outer = 0): Excerpt {
  // Mostly a keyword or `=` comes just before, and then there is no need to look at tokens, which is slow.
  const lead = source.text.slice(node.range[0] - 2, node.range[0]);
  if (/^[\w=] $/.test(lead)) return { range: node.range, precedence: precedenceOf(node) };
  const ranges: Range[] = [node.range];
  let [open, close] = [source.code.getTokenBefore(node), source.code.getTokenAfter(node)];
  while (open && close && isPunctuator(open, "(") && isPunctuator(close, ")")) {
    ranges.push([open.range[0], close.range[1]]);
    [open, close] = [source.code.getTokenBefore(open), source.code.getTokenAfter(close)];
  }
  const [start, end] = ranges.at(-1 - outer) ?? node.range;
  const first = source.code.getTokenByRangeStart(start);
  const comment = first ? source.code.getCommentsBefore(first).at(-1) : undefined;
  const isPrefix = comment?.type === "Block" && comment.loc.end.line === first?.loc.start.line;
  const range: Range = [isPrefix && /^(\*|\s*[#@]__)/.test(comment.value) ? comment.range[0] : start, end];
  const isBare = start === node.range[0];
  const isPlain = !source.text.slice(...range).includes("\n") && commentsIn(source, range).length === 0;
  if (isBare || !isPlain) return { range, precedence: isBare ? precedenceOf(node) : Precedence.member };
  return { range: node.range, precedence: precedenceOf(node) };
}

function isPunctuator(token: TSESTree.Token, value: string): boolean {
  return token.type === "Punctuator" && token.value === value;
}

/** An expression of the file, in brackets if it binds less tightly than `needed`. */
export function expression(source: Source, excerpt: Excerpt, needed: number, edits: readonly Edit[] = []): Text {
  const text = moved(source, excerpt.range, edits);
  return excerpt.precedence < needed ? code`(${text})` : text;
}

/** An expression as the body of an arrow function. */
export function arrowBody(source: Source, excerpt: Excerpt, edits: readonly Edit[] = []): Text {
  const startsWithBrace = source.text[excerpt.range[0]] === "{";
  return expression(source, excerpt, startsWithBrace ? Infinity : Precedence.assignment, edits);
}
