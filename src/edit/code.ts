import type { TSESTree } from "@typescript-eslint/utils";
import { commentsIn, type Comment } from "../syntax/comments";
import { indentAt } from "../syntax/lines";
import { contains, type Node, type Range } from "../syntax/nodes";
import { Precedence, precedenceOf } from "../syntax/precedence";
import { type Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import type { Edit } from "./edits";
import { reindented } from "./indentation";
import { fitsLine, guardText } from "./layout";

/** Code that can be laid out at any indentation. Its first line comes without a margin. */
export type Text = string | ((indent: string) => string);

export function print(text: Text, indent: string): string {
  return typeof text === "string" ? text : text(indent);
}

/** Joins pieces of code on one line. */
export function code(strings: TemplateStringsArray, ...parts: readonly Text[]): Text {
  return (indent) => strings.map((string, at) => string + print(parts[at] ?? "", indent)).join("");
}

/** One item on each line. An empty item is a blank line. */
export function lines(source: Source, items: readonly Text[]): Text {
  const { eol } = styleOf(source);
  return (indent) =>
    items.map((item, at) => (at === 0 ? "" : eol + (item === "" ? "" : indent)) + print(item, indent)).join("");
}

/** The items on lines of their own, one level deeper, between a pair of brackets. */
export function bracketed(source: Source, [open, close]: "{}" | "[]" | "()", items: readonly Text[]): Text {
  const { eol, indent: level } = styleOf(source);
  if (items.length === 0) return `${open}${close}`;
  return (indent) =>
    `${open}${eol}${indent}${level}${print(lines(source, items), indent + level)}${eol}${indent}${close}`;
}

/** What opens a statement, and its block. */
export function withBlock(source: Source, head: Text, body: readonly Text[]): Text {
  const block = bracketed(source, "{}", body);
  return styleOf(source).braceOnOwnLine ? lines(source, [head, block]) : code`${head} ${block}`;
}

export function fits(source: Source, text: Text, indent: string): boolean {
  return fitsLine(source, indent + print(text, indent));
}

/** An `if`, on one line where its body is short and the file writes them so. */
export function ifStatement(source: Source, test: Text, body: readonly Text[], otherwise: readonly Text[] = []): Text {
  const { keywordGap, keywordOnOwnLine, indent: level } = styleOf(source);
  const head = code`if${keywordGap}(${test})`;
  const braced = withBlock(source, head, body);
  if (otherwise.length > 0) {
    const rest = withBlock(source, "else", otherwise);
    return keywordOnOwnLine ? lines(source, [braced, rest]) : code`${braced} ${rest}`;
  }
  const [only, another] = body;
  if (!only || another) return braced;
  return (indent) => guardText(source, print(head, indent), print(only, indent + level), indent);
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
