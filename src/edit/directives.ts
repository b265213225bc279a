// Comments that a tool obeys, and whether an edit leaves each over the code that it is meant for.
import { directivesOf, isLineDirective, type Comment } from "../syntax/comments";
import { contains, firstIndexFrom, type Node, type Range } from "../syntax/nodes";
import { perSource, type Source } from "../syntax/source";
import { spanOf, textOf, type Edit } from "./edits";
import { isBindingName } from "./fresh-names";

const EVERY_RULE = "*";
const LINT_REGION = /^\s*(?:es|ox)lint-(disable|enable)(?:\s+([^]*))?$/;
const OTHER_REGION = /^\s*(istanbul|[cv]8|node:coverage|biome)(?:[ -]ignore)?[ -](?:(start|disable)|stop|end|enable)\b/;

/** Each comment that switches lint rules or coverage off or on, and what is off after it. */
const regionsOf = perSource((source): { comment: Comment; off: readonly string[] }[] => {
  const regions = [];
  let off: readonly string[] = [];
  for (const comment of directivesOf(source)) {
    const [, verb, list = ""] = LINT_REGION.exec(comment.value) ?? [];
    const [, tool, starts] = OTHER_REGION.exec(comment.value) ?? [];
    if (!verb && !tool) continue;
    const names = tool ? [` ${tool}`] : (list.split(/(?:^|\s)--/)[0]?.match(/[^\s,]+/g) ?? [EVERY_RULE]);
    if (verb === "disable" || starts) off = [...new Set([...off, ...names])].sort();
    else off = off.filter((name) => (names.includes(EVERY_RULE) ? name.startsWith(" ") : !names.includes(name)));
    regions.push({ comment, off });
  }
  return regions;
});

function offAt(source: Source, offset: number): readonly string[] {
  const regions = regionsOf(source);
  return regions[firstIndexFrom(regions, offset, ({ comment }) => comment.range[0]) - 1]?.off ?? [];
}

/** Whether a directive may switch `rule` off at `node`. Those for one line are not looked for: they stop the fix itself. */
export function maySilence(source: Source, rule: string, node: Node): boolean {
  const off = offAt(source, node.range[0]);
  return off.includes(rule) || off.includes(EVERY_RULE);
}

/** Why `edits`, which keep every comment, may not be made for the sake of a directive. */
export function findPartedDirective(
  source: Source,
  edits: readonly Edit[],
): "parts-directive" | "leaves-region" | undefined {
  const all = directivesOf(source);
  if (all.length === 0) return undefined;
  if (leavesIgnoredNode(source, edits)) return "leaves-region";
  const range = widened(source, spanOf(edits));
  const [from, to] = range.map((offset) => firstIndexFrom(all, offset, (comment) => comment.range[0]));
  const near = all.slice(from, to).filter((comment) => contains(range, comment.range));
  if (near.length === 0) return undefined;

  const [before, after] = [textOf(source, range), textOf(source, range, edits)];
  const [was, now] = [before, after].map((text) => positionsIn(source, text, near)) as [Range[], Range[]];
  const isParted = (comment: Comment, at: number): boolean =>
    isLineDirective(comment) &&
    !coversSameCode(comment, targetOf(before, comment, was[at]), targetOf(after, comment, now[at]));
  if (near.some(isParted)) return "parts-directive";

  const states = [range[0], ...near.map((comment) => comment.range[1])].map((offset) => offAt(source, offset).join());
  const borders = near.flatMap((_, at) => (states[at] === states[at + 1] ? [] : [at]));
  if (borders.length === 0) return undefined;
  const stretches = (text: string, places: readonly Range[]): string[] =>
    [-1, ...borders].map((at, nth) => text.slice(places[at]?.[1] ?? 0, places[borders[nth] ?? -1]?.[0]));
  const [old, changed] = [stretches(before, was), stretches(after, now)];
  const changedIn = (state: string): number[] =>
    [-1, ...borders].flatMap((at, nth) => (states[at + 1] === state && old[nth] !== changed[nth] ? [nth] : []));
  const groups = [...new Set(states)].map(changedIn).filter(({ length }) => length > 0);
  const isTouched = (nth: number): boolean => !hasSameWords(old[nth] ?? "", changed[nth] ?? "");
  return groups.length > 1 && groups.filter((group) => group.some(isTouched)).length > 1 ? "leaves-region" : undefined;
}

/** The lines of `range`, with the one above, where a directive may stand, and the one below, which it may be meant for. */
function widened({ code, text }: Source, [start, end]: Range): Range {
  let first = code.getLocFromIndex(start).line - 1;
  while (first > 1 && code.lines[first - 1]?.trim() === "") first--;
  const last = text.indexOf("\n", text.indexOf("\n", end) + 1 || text.length);
  return [code.getIndexFromLoc({ line: Math.max(1, first), column: 0 }), last < 0 ? text.length : last];
}

/** Where each comment stands in `text`. Equal comments are taken to keep their order. */
function positionsIn(source: Source, text: string, comments: readonly Comment[]): Range[] {
  const resumeAt = new Map<string, number>();
  return comments.map(({ range }) => {
    const [opening = ""] = source.text.slice(...range).split(/\r?\n/);
    const start = text.indexOf(opening, resumeAt.get(opening));
    const end = opening.startsWith("//") ? start + opening.length : text.indexOf("*/", start) + 2;
    resumeAt.set(opening, end);
    return [start, end];
  });
}

/** The line that a directive is meant for. */
function targetOf(text: string, { value }: Comment, [start, end]: Range = [0, 0]): string {
  const own = text.slice(text.lastIndexOf("\n", start) + 1, start) + text.slice(end).split("\n", 1)[0];
  if (/disable-line/.test(value) || (isAboutNode(value) && own.trim() !== "")) return own;
  return /\n\s*(.*)/.exec(text.slice(end))?.[1] ?? "";
}

/** A coverage hint or a formatter's pragma is about a whole statement, or one of its arms. */
const isAboutNode = (value: string): boolean => /(istanbul|[cv]8|coverage|prettier)[ -]ignore/.test(value);

/** A line may change under `@ts-expect-error`, as when a test is negated, but none of its names may leave it. */
function coversSameCode({ value }: Comment, before: string, after: string): boolean {
  if (isAboutNode(value)) return before.trim() === after.trim();
  const kept = new Set(namesAndNumbersIn(after));
  return namesAndNumbersIn(before).every((word) => kept.has(word));
}

function namesAndNumbersIn(text: string): string[] {
  const words = text.match(/[\p{ID_Continue}$]+/gu) ?? [];
  return words.filter((word) => isBindingName(word) || /^\d/.test(word));
}

/** An import that a fix adds goes with the others, wherever the code that needs it is. */
const IMPORTS = /^\s*(import\s[^;'"]*['"].*|(const|let|var)\s[^;=]*=\s*require\(.*)$/gm;

function hasSameWords(before: string, after: string): boolean {
  // A stretch may be most of a large file, so the lines that both texts start and end with are left out.
  const [old, changed] = [before.split(";\n"), after.split(";\n")];
  while (old.length > 0 && old.at(-1) === changed.at(-1)) for (const parts of [old, changed]) parts.pop();
  const first = old.findIndex((part, at) => part !== changed[at]);
  const [was, now] = [old, changed]
    .map((parts) => parts.slice(first < 0 ? old.length : first).join(";\n"))
    .map((text) => namesAndNumbersIn(text.replace(IMPORTS, "")).sort().join());
  return was === now;
}

/** The statements and members under a hint such as `istanbul ignore next`. */
const ignoredNodesOf = perSource((source): Range[] =>
  directivesOf(source).flatMap((comment) => {
    const token = /(istanbul|[cv]8) ignore next\b/.test(comment.value) && source.code.getTokenAfter(comment);
    let node = token ? source.code.getNodeByRangeIndex(token.range[0]) : null;
    while (node?.parent?.parent && node.parent.range[0] === node.range[0]) node = node.parent;
    return node ? [node.range] : [];
  }),
);

/** Whether some edit takes code out of an ignored function, and another puts code outside it. */
function leavesIgnoredNode(source: Source, edits: readonly Edit[]): boolean {
  const isMoved = ({ range, text }: Edit): boolean =>
    range[0] === range[1] && /\w[^]*\n/.test(text.replace(IMPORTS, ""));
  const added = edits.filter(isMoved);
  const isInside = ([start, end]: Range, { range }: Edit): boolean => start < range[0] && range[1] < end;
  const isLeft = (node: Range): boolean =>
    edits.some((edit) => isInside(node, edit)) && added.some((edit) => !isInside(node, edit));
  return added.length > 0 && ignoredNodesOf(source).some(isLeft);
}
