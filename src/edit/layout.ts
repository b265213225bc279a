// Where statements begin and end on their lines, and how the file braces a guard clause.
import type { TSESTree } from "@typescript-eslint/utils";
import { indentAt, startsLine } from "../syntax/lines";
import { isExit, listOf, statementsOf, type Node, type Range } from "../syntax/nodes";
import { perSource, type Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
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

/** `head`, such as `if (done)`, with one exit as its body, in braces or not as `isBare` says or the file has its guards. */
export function guardText(source: Source, head: string, exit: string, indent: string, isBare?: boolean): string {
  const line = `${head} ${exit}`;
  return (isBare ?? habitsOf(source).hasBareGuards) && fitsLine(source, indent + line)
    ? line
    : head + braced(source, exit, indent);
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

const SAMPLE_STATEMENTS = 300;

/** Formatters put braces on what does not fit a line, so one bare guard in three is the mark of a file that likes them. */
const habitsOf = perSource((source): { hasBareGuards: boolean } => {
  let balance = 0;
  sampleStatements(source, SAMPLE_STATEMENTS, (node) => {
    if (node.type === "IfStatement" && !node.alternate) balance += weigh(node);
  });
  return { hasBareGuards: balance > 0 };
});

function weigh({ consequent, test }: TSESTree.IfStatement): number {
  if (consequent.type !== "BlockStatement") return consequent.loc.start.line === test.loc.end.line ? 2 : 0;
  const [only, second] = statementsOf(consequent);
  return only && !second && isExit(only) && only.range[1] - only.range[0] < 30 ? -1 : 0;
}
