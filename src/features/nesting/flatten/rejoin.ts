// Code that was wrapped because it did not fit may fit once it has moved left. This joins it, as a formatter would.
import type { TSESTree } from "@typescript-eslint/utils";
import { textOf, type Edit } from "../../../edit/edits";
import { reindented, shifted, type Shift } from "../../../edit/indentation";
import { fitsLine } from "../../../edit/line-width";
import { rangeWithParens } from "../../../edit/negate";
import { commentsIn } from "../../../syntax/comments";
import { indentAt, lineStartAt, startsLine } from "../../../syntax/lines";
import { contains, firstIndexFrom, isCall, isExit, isFunction, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { walk } from "../../../syntax/walk";

/** More characters than this, margins included, fit on no line. */
const LONGEST = 400;

/** The edits that join what `shift` makes fit in `range`, which is `root` or a part of it. They avoid `patched` code. */
export function rejoin(source: Source, root: Node, range: Range, shift: Shift, patched: readonly Range[]): Edit[] {
  const edits: Edit[] = [];
  if (shift.to.length >= shift.from.length) return edits;
  let lineEnd = -1;
  walk(source, root, (node) => {
    if (node.loc.start.line === node.loc.end.line || node.range[0] >= range[1] || node.range[1] <= lineEnd) {
      return false;
    }
    const patch = patched[firstIndexFrom(patched, node.range[0] + 1, ([start]) => start) - 1];
    if (patch && contains(patch, node.range)) return false;
    if (node.type === "BlockStatement") return true;
    // The code in a template lines up with its text, which does not move.
    if (node.type === "TemplateLiteral") return false;
    for (const group of groupsOf(source, node)) {
      if (group[0] <= lineEnd || group[1] - group[0] > LONGEST || !contains(range, group)) continue;
      // On one line, a formatter would add brackets to a ternary that is an arrow function's body. And none ends a line in `?`.
      const text = source.text.slice(...group);
      if (!text.includes("\n") || !mayComeToFit(source, text) || /=>\s*\n[^]*\s\?\s| \?\r?\n/.test(text)) continue;
      const joins = editsToOneLine(source, group, node);
      if (!joins?.length) continue;
      const line: Range = [lineStartAt(source, group[0]), group[1] + source.text.slice(group[1]).search(/\r?\n|$/)];
      if (!comesToFit(source, line, joins, shift)) continue;
      edits.push(...joins);
      lineEnd = line[1];
    }
    const nextPatch = patched[firstIndexFrom(patched, node.range[0], ([start]) => start)];
    const isFree = contains(range, node.range) && (!nextPatch || nextPatch[0] > node.range[1]);
    const hug = isFree && isCall(node) && hugged(source, node, shift);
    if (!hug || hug.range[0] <= lineEnd) return true;
    edits.push(hug);
    return false;
  });
  return edits;
}

/** `rows.map(⏎ (row) => {⏎ … },⏎ )` is written `rows.map((row) => {⏎ … })` once its first line fits. */
function hugged(
  source: Source,
  call: TSESTree.CallExpression | TSESTree.NewExpression,
  shift: Shift,
): Edit | undefined {
  const { arguments: items, callee, range } = call;
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last || !startsLine(source, first.range[0]) || items.at(-2)?.type === last.type) return undefined;
  const open = (call.typeArguments ?? callee).range[1];
  const lead = items
    .slice(0, -1)
    .map((item) => `${source.code.getText(item)}, `)
    .join("");
  const between = [open, ...items.flatMap((item) => item.range), range[1]];
  const gaps = items.map((_, at) => source.text.slice(between[2 * at], between[2 * at + 1])).join("");
  const isPlain = /^\([\s,]*$/.test(gaps) && /^[\s,]*\)$/.test(source.text.slice(last.range[1], range[1]));
  const body = isFunction(last) ? last.body : last;
  const opensBlock =
    /^(BlockStatement|ObjectExpression)$/.test(body.type) && body.loc.start.line === last.loc.start.line;
  const [head = "", rest] = source.code.getText(last).split(/\r?\n/, 2);
  if (!isPlain || !opensBlock || rest === undefined || !head.endsWith("{")) return undefined;
  const margin = indentAt(source, open);
  const line = `${source.text.slice(lineStartAt(source, open) + margin.length, open)}(${lead}${head}`;
  const inner = { from: indentAt(source, last.range[0]), to: shifted(margin, shift) };
  if (fitsLine(source, margin + line) || !fitsLine(source, inner.to + line)) return undefined;
  const text = reindented(source, last.range, inner, rejoin(source, last, last.range, inner, []));
  return { range: [open, range[1]], text: `(${lead}${text})` };
}

/** A quick test that needs no tokens: joining takes out no more than line breaks, margins, commas and brackets. */
function mayComeToFit(source: Source, text: string): boolean {
  return fitsLine(source, text.replace(/[,(]?\s*\n\s*\)?/g, ""));
}

function comesToFit(source: Source, line: Range, joins: readonly Edit[], shift: Shift): boolean {
  const [text, margin] = [textOf(source, line, joins), indentAt(source, line[0])];
  const fits = fitsLine(source, shifted(margin, shift) + text.slice(margin.length));
  return fits && !fitsLine(source, text) && !strandsBracket(text);
}

/** As in `find((row) => row.id,`: the line opens a bracket and goes on, but the one that closes it stays below. */
function strandsBracket(line: string): boolean {
  let open = 0;
  for (const [bracket] of line.matchAll(/[()[\]{}]/g)) open = Math.max(0, open + ("([{".includes(bracket) ? 1 : -1));
  return open > 0 && !/[([{]\s*$/.test(line);
}

/** The parts of `node` that a formatter wraps as one, the widest first. */
function groupsOf(source: Source, node: Node): Range[] {
  const { parent, range } = node;
  if (node.type === "IfStatement" || node.type === "WhileStatement" || node.type === "ForOfStatement") {
    const body = node.type === "IfStatement" ? node.consequent : node.body;
    const whole: Range[] = isExit(body) || body.type === "ExpressionStatement" ? [[range[0], body.range[1]]] : [];
    if (body.loc.start.line === node.loc.start.line) return whole;
    return [...whole, [range[0], (source.code.getTokenBefore(body) ?? body).range[1]]];
  }
  const isWhole = /Expression$|^(VariableDeclarator|Property|ObjectPattern)$/.test(node.type) || isExit(node);
  const isLink =
    (parent?.type === "MemberExpression" && parent.object === node) ||
    (parent && isCall(parent) && parent.callee === node) ||
    (parent?.type === node.type && !isCall(node) && rangeWithParens(source, node)[0] === range[0]) ||
    (node.type === "LogicalExpression" && /^(If|While)Statement$/.test(parent?.type ?? ""));
  const whole = isWhole && !isLink ? [range] : [];
  return isCall(node) ? [...whole, [node.callee.range[1] - 1, range[1]]] : whole;
}

/** Edits that take the line breaks out of `range`. Undefined if one has to stay: in a block, an object or a template. */
export function editsToOneLine(source: Source, range: Range, owner?: Node): Edit[] | undefined {
  if (!source.text.slice(...range).includes("\n")) return [];
  if (commentsIn(source, range).length > 0) return undefined;
  const [first, last] = range.map((at) => firstIndexFrom(source.code.ast.tokens, at, (token) => token.range[0]));
  const tokens = source.code.ast.tokens.slice(first, last);
  const target = owner?.type === "VariableDeclarator" ? owner.id : owner;
  // A formatter keeps an object that is written over lines, but not a pattern.
  const pattern = target?.type === "ObjectPattern" ? target : undefined;
  let braces = 0;
  const edits: Edit[] = [];
  for (const [at, token] of tokens.entries()) {
    const next = tokens[at + 1];
    if (token.type.startsWith("JSX") || token.loc.start.line !== token.loc.end.line) return undefined;
    if (token.value === "{" && token.range[0] !== pattern?.range[0]) braces += 1;
    if (token.value === "}") braces = Math.max(0, braces - 1);
    if (!next || next.loc.start.line === token.loc.end.line) continue;
    const edit = braces > 0 ? undefined : joinTokens(tokens[at - 1], token, next);
    if (!edit) return undefined;
    edits.push(edit);
  }
  return owner && isExit(owner) ? withoutParens(source, owner, edits) : edits;
}

function joinTokens(before: TSESTree.Token | undefined, token: TSESTree.Token, next: TSESTree.Token): Edit | undefined {
  // `[a, ,]` has a hole, `1.toFixed()` does not parse, and types and templates have layouts of their own.
  const isHole = token.value === "," && /^[,[]$/.test(before?.value ?? "");
  if (isHole || /^[<|]$|\$\{$/.test(token.value) || /^([>|;]$|\}.)/.test(next.value)) return undefined;
  if (token.type === "Numeric" && next.value === ".") return undefined;
  const start = token.value === "," && /^[)\]}]$/.test(next.value) ? token.range[0] : token.range[1];
  const isTight = /^[([]$/.test(token.value) || /^([)\],]|\??\.)$/.test(next.value);
  return { range: [start, next.range[0]], text: isTight ? "" : " " };
}

/** `return (⏎ a && b ⏎);` had its brackets only for the line breaks. */
function withoutParens(source: Source, exit: Node, edits: Edit[]): Edit[] {
  const value = "argument" in exit ? exit.argument : undefined;
  const [start, end] = value ? rangeWithParens(source, value) : exit.range;
  if (!value || start === value.range[0] || source.text[start - 1] !== " ") return edits;
  return [
    { range: [start, value.range[0]], text: "" },
    ...edits.filter(({ range }) => contains(value.range, range)),
    { range: [value.range[1], end], text: "" },
  ];
}
