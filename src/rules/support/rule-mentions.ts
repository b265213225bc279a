// Reads which rules the lint directives of a file switch off, and where.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Comment } from "../../syntax/comments";
import type { Range } from "../../syntax/nodes";
import { perSource } from "../../syntax/source";

/** One rule that one comment switches off. */
export interface RuleMention {
  readonly name: string;
  readonly comment: Comment;
  readonly covers: (place: TSESTree.Position) => boolean;
  /** The rule's entry in the comment, and in the `eslint-enable` that ends its region. */
  readonly entries: Entry[];
}

interface Entry {
  readonly name: string;
  readonly range: Range;
  /** The same entry for another rule. */
  readonly spell: (name: string) => string;
}

const DIRECTIVE = /^\s*eslint(-disable-line|-disable-next-line|-disable|-enable|)(?:\s|$)/;
const LISTED = /(["']?)([\w@/-]+)\1/g;
/** `name: off`, `"name": 0` or `name: ["off", options]` */
const SET_OFF =
  /(["']?)(?<![\w@/-])([\w@/-]+)\1\s*:\s*(?:["']?(?:off|0)\b["']?|\[\s*["']?(?:off|0)["']?\s*(?:,[^\]]*)?\])/g;

export const ruleMentionsOf = perSource((source): RuleMention[] => {
  const mentions: RuleMention[] = [];
  let open: { mention: RuleMention; region: { end?: TSESTree.Position } }[] = [];
  for (const comment of source.code.ast.comments) {
    // Most comments are JSDoc.
    if (comment.value[0] === "*" || !DIRECTIVE.test(comment.value)) continue;
    const [head, kind] = DIRECTIVE.exec(comment.value) ?? [];
    if (head === undefined || (comment.type === "Line" && !kind?.endsWith("line"))) continue;
    const entries = entriesIn(comment, head.length, kind ? LISTED : SET_OFF);
    if (kind === "-enable") {
      open = open.filter(({ mention, region }) => {
        const entry = entries.find(({ name }) => name === mention.name);
        if (entry) mention.entries.push(entry);
        if (entry || entries.length === 0) region.end = comment.loc.start;
        return !region.end;
      });
      continue;
    }
    for (const entry of entries) {
      const region = {};
      const mention = { name: entry.name, comment, covers: coverageBy(comment, kind, region), entries: [entry] };
      mentions.push(mention);
      if (kind === "-disable") open.push({ mention, region });
    }
  }
  return mentions;
});

function entriesIn({ value, range }: Comment, from: number, pattern: RegExp): Entry[] {
  const [list = ""] = value.slice(from - 1).split(/\s-{2,}\s/, 1);
  return [...list.matchAll(pattern)].map(({ 0: text, 2: name = "", index }) => {
    const start = range[0] + "/*".length + from - 1 + index;
    return { name, range: [start, start + text.length], spell: (other) => text.replace(name, () => other) };
  });
}

function coverageBy({ loc }: Comment, kind = "", region: { end?: TSESTree.Position }): RuleMention["covers"] {
  if (kind === "-disable-line") return ({ line }) => line === loc.start.line;
  if (kind === "-disable-next-line") return ({ line }) => line === loc.end.line + 1;
  if (kind === "") return () => true;
  return (place) => isBefore(loc.start, place) && (!region.end || isBefore(place, region.end));
}

function isBefore(a: TSESTree.Position, b: TSESTree.Position): boolean {
  return (a.line - b.line || a.column - b.column) < 0;
}
