// Whether edits make one statement or one word out of two, as happens where a line ends without a semicolon.
import { lineStartAt } from "../../syntax/lines";
import type { Range } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { spanOf, textOf, type Edit } from "../edits";
import { continuesLine } from "../layout";

/** Edits that are closer than this many characters are looked at together. */
const NEAR = 200;

export function joinsCode(source: Source, edits: readonly Edit[]): boolean {
  const groups = groupsOf(edits);
  return groups.some((group) => joinsWords(source, group)) || joinsLines(source, groups);
}

function groupsOf(edits: readonly Edit[]): Edit[][] {
  const groups: Edit[][] = [];
  for (const edit of edits.toSorted((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1])) {
    const group = groups.at(-1);
    if (group && edit.range[0] - (group.at(-1)?.range[1] ?? 0) < NEAR) group.push(edit);
    else groups.push([edit]);
  }
  return groups;
}

/** `throw!ok` loses its `!`. */
function joinsWords(source: Source, edits: readonly Edit[]): boolean {
  const [start, end] = spanOf(edits);
  const isWord = (text: string): boolean => /^[\w$]{2}/.test(text);
  const range: Range = [Math.max(0, start - 1), end + 1];
  return start > 0 && isWord(textOf(source, range, edits)) && !isWord(source.text.slice(...range));
}

const MAY_CONTINUE = /\n[ \t]*(?:[([`<+-]|\/(?![/*]))/;

function joinsLines(source: Source, groups: readonly (readonly Edit[])[]): boolean {
  const places = groups.map((edits) => {
    const [start, end] = spanOf(edits);
    const range: Range = [lineStartAt(source, codeBefore(source, start)), lineEndAfter(source, end)];
    return { range, text: textOf(source, range, edits) };
  });
  const written = places.flatMap(({ text }) => (MAY_CONTINUE.test(text) ? continuationsIn(text) : []));
  if (written.length === 0) return false;
  // A line that went on with the one above may move or change. One that began a statement is safe only below the same line.
  const allowed = places.flatMap(({ range }) =>
    continuationsIn(source.text.slice(...range)).map(({ above, first, offset }) =>
      startsStatement(source, range[0] + offset) ? above + first : first,
    ),
  );
  const take = (key: string): boolean => allowed.includes(key) && allowed.splice(allowed.indexOf(key), 1).length > 0;
  return written.some(({ above, first }) => !take(above + first) && !take(first));
}

/** An offset in the last line before that of `offset` which has more than blanks and comments. */
function codeBefore(source: Source, offset: number): number {
  let start = lineStartAt(source, offset);
  while (start > 0) {
    const end = start - 1;
    start = source.text.lastIndexOf("\n", end - 1) + 1;
    if (start > end || codeOf(source.text.slice(start, end)) !== "") return Math.min(start, end);
  }
  return 0;
}

/** The end of the first line after that of `offset` which has more than blanks and comments. */
function lineEndAfter({ text }: Source, offset: number): number {
  for (let end = text.indexOf("\n", offset); end >= 0;) {
    const start = end + 1;
    end = text.indexOf("\n", start);
    if (end >= 0 && codeOf(text.slice(start, end)) !== "") return end;
  }
  return text.length;
}

/** A line without its margin and its comments. */
function codeOf(line: string): string {
  return line.replace(/^\s*(\*|\/\*(?!.*\*\/)).*|(^|\s)\/\/.*|\/\*.*?\*\//g, "").trim();
}

interface Continuation {
  /** The code of the line above. */
  readonly above: string;
  readonly first: string;
  readonly offset: number;
}

const ENDS_VALUE = /(?<!\b(?:else|do|return))(?<=[\w$)\]}"'`/]|[\w)\]](?:!|\+\+|--))$/;
const COMPUTED_METHOD = /^\[[\w.]+\]\(\)(: \w+)?( \{)?$/;
const OPENS_BLOCK = /^(\}|(if|else|for|while|switch|try|catch|finally|function|async function|class)\b|\{$)/;

/** The lines that the parser would read as a part of the line above, as far as their text shows. */
function continuationsIn(text: string): Continuation[] {
  const found: Continuation[] = [];
  const openerByMargin = new Map<number, string>();
  let [above, endsValue, offset] = ["", false, 0];
  for (const line of text.split("\n")) {
    const [code, margin] = [codeOf(line), line.search(/\S/)];
    const isMethod = above.endsWith("}") && COMPUTED_METHOD.test(code);
    if (endsValue && continuesLine(code) && !isMethod) {
      found.push({ above, first: code.charAt(0), offset: offset + margin });
    }
    offset += line.length + 1;
    if (code === "") continue;
    const endsBlock = code === "}" && OPENS_BLOCK.test(openerByMargin.get(margin) ?? "");
    if (!/^[)\]]/.test(code)) openerByMargin.set(margin, code);
    [above, endsValue] = [code, !endsBlock && ENDS_VALUE.test(code.slice(-8))];
  }
  return found;
}

function startsStatement({ code }: Source, offset: number): boolean {
  let node = code.getNodeByRangeIndex(offset);
  while (node?.range[0] === offset && node.type !== "ExpressionStatement") node = node.parent ?? null;
  return node?.range[0] === offset;
}
