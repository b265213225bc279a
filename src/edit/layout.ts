// Where statements begin and end on their lines, and how the file lays out its guard clauses.
import type { TSESTree } from "@typescript-eslint/utils";
import { indentAt, startsLine } from "../syntax/lines";
import { isExit, listOf, siblingOf, statementsOf, type Node, type Range } from "../syntax/nodes";
import { perSource, type Source } from "../syntax/source";
import { Poll, styleOf } from "../syntax/style";
import { sampleStatements, substatementsOf } from "../syntax/walk";
import { fitsLine } from "./line-width";

/** `body`, which is indented on all lines but its first, in braces that close at `indent`. It starts with the gap before `{`. */
export function braced(source: Source, body: string, indent: string): string {
  const { eol, indent: step } = styleOf(source);
  return `${gapBeforeBrace(source, indent)}{${eol}${indent}${step}${body}${eol}${indent}}`;
}

export function gapBeforeBrace(source: Source, indent: string): string {
  const { eol, braceOnOwnLine } = styleOf(source);
  return braceOnOwnLine ? eol + indent : " ";
}

/** `head`, such as `if (done)`, with one exit as its body, laid out as the guard `like` is, or else as the file has its guards. */
export function guardText(
  source: Source,
  head: string,
  exit: string,
  indent: string,
  like?: TSESTree.IfStatement,
): string {
  const shape = like ? shapeOf(like) : habitsOf(source).guardShape;
  const { eol, indent: step } = styleOf(source);
  if (shape === "below" && !(head + exit).includes("\n")) return head + eol + indent + step + exit;
  const line = shape === "inlineBlock" ? `${head} { ${exit} }` : `${head} ${exit}`;
  const needsBlock = shape === "block" || (shape === "inlineBlock" && exit.includes("//"));
  return !needsBlock && fitsLine(source, indent + line) ? line : head + braced(source, exit, indent);
}

/** The indentation that a statement has, or would have on a line of its own. */
export function statementIndent(source: Source, node: Node): string {
  const indent = indentAt(source, node.range[0]);
  const { parent } = node;
  if (!parent || parent.type === "Program" || !listOf(parent) || startsLine(source, node.range[0])) return indent;
  return parent.loc.start.line === node.loc.start.line ? indent + styleOf(source).indent : indent;
}

/** A statement's range, less a semicolon on a later line: that one is there to guard the next statement. */
export function ownRange(source: Source, node: Node): Range {
  const [start, end] = node.range;
  if (source.text[end - 1] !== ";" || !/\s/.test(source.text[end - 2] ?? "")) return node.range;
  const [before, semicolon] = source.code.getLastTokens(node, 2);
  return before && semicolon && before.loc.end.line < semicolon.loc.start.line ? [start, before.range[1]] : node.range;
}

/** Whether a statement ends in neither a semicolon nor a block, so that what follows it could be read as part of it. */
export function endsOpen(source: Source, node: Node): boolean {
  if (source.text[ownRange(source, node)[1] - 1] === ";") return false;
  let last = node;
  for (
    let inner = substatementsOf(last).at(-1);
    inner && last.type !== "BlockStatement";
    inner = substatementsOf(last).at(-1)
  ) {
    if (last.type === "SwitchStatement") return false;
    last = inner;
  }
  return !/^(BlockStatement|SwitchStatement|FunctionDeclaration|ClassDeclaration)$/.test(last.type);
}

/** Whether a line that starts with `text` would be read as part of a previous line that has no semicolon. */
export function continuesLine(text: string): boolean {
  return /^(?:[([`<*]|\/(?![/*])|\+(?!\+)|-(?!-))/.test(text);
}

/** Whether a blank line stands between a statement and the one before it. */
export function followsBlankLine(source: Source, node: Node | undefined): boolean {
  const previous = node && siblingOf(node, -1);
  if (!node || !previous) return true;
  return (
    node.loc.start.line > previous.loc.end.line + 1 &&
    /\n\s*\n/.test(source.text.slice(previous.range[1], node.range[0]))
  );
}

/** `if (a) return;`, the same with the exit on the next line, `if (a) { return; }`, or braces on lines of their own. */
type GuardShape = "bare" | "below" | "inlineBlock" | "block";

interface Habits {
  readonly guardShape: GuardShape;
  /** Whether a blank line follows an `if` that ends in a brace. */
  readonly spacesBlocks: boolean;
  /** Whether a blank line comes before a `return` that is not the first statement of its block. */
  readonly spacesReturns: boolean;
}

const SAMPLE_STATEMENTS = 300;
/** A blank line is a habit if it is there at least three times, and this many times as often as it is not. */
const BLANK_LINE_ODDS = { block: 3, return: 9 };

export const habitsOf = perSource((source): Habits => {
  const shapes = new Poll<GuardShape>("block");
  const spaced = { block: 0, return: 0 };
  const tight = { ...spaced };
  const count = (kind: keyof typeof spaced, node: Node): void =>
    void (followsBlankLine(source, node) ? spaced : tight)[kind]++;
  sampleStatements(source, SAMPLE_STATEMENTS, (node) => {
    if (node.type === "ReturnStatement" && siblingOf(node, -1)) count("return", node);
    if (node.type !== "IfStatement") return;
    if (!node.alternate) shapes.vote(shapeOf(node), weightOf(node));
    const next = node.consequent.type === "BlockStatement" && siblingOf(node);
    if (next) count("block", next);
  });
  const isHabit = (kind: keyof typeof spaced): boolean =>
    spaced[kind] >= Math.max(3, tight[kind] * BLANK_LINE_ODDS[kind]);
  return { guardShape: shapes.winner(), spacesBlocks: isHabit("block"), spacesReturns: isHabit("return") };
});

function shapeOf({ consequent: { type, loc }, test }: TSESTree.IfStatement): GuardShape {
  if (type === "BlockStatement") return loc.start.line === loc.end.line ? "inlineBlock" : "block";
  return loc.start.line === test.loc.end.line || test.loc.start.line !== test.loc.end.line ? "bare" : "below";
}

/** Formatters put braces on what does not fit a line, so one bare guard in three is the mark of a file that likes them. */
function weightOf(node: TSESTree.IfStatement): number {
  const { consequent, test } = node;
  if (consequent.type !== "BlockStatement" && consequent.loc.start.line === test.loc.end.line) return 2;
  const [only, second] = statementsOf(consequent);
  const isShortExit = only && !second && isExit(only) && only.range[1] - only.range[0] < 30;
  // A formatter also puts the exit below a test that is long.
  return isShortExit && (only !== consequent || (shapeOf(node) === "below" && test.loc.end.column < 60)) ? 1 : 0;
}
