import { type Comment } from "../syntax/comments";
import { indentAt } from "../syntax/lines";
import { contains, type Node, type Range } from "../syntax/nodes";
import { perSource, type Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import type { Edit } from "./edits";
import { reindented } from "./indentation";

/** Writes statements at one margin, in the file's style. */
export class Layout {
  constructor(
    readonly source: Source,
    readonly margin: string,
  ) {}

  static at(source: Source, node: Node): Layout {
    return new Layout(source, indentAt(source, node.range[0]));
  }

  get inner(): Layout {
    return new Layout(this.source, this.margin + styleOf(this.source).indent);
  }

  /** Each of `texts` on a new line. The lines within a text are moved along. */
  lines(...texts: readonly string[]): string {
    const lineBreak = styleOf(this.source).eol + this.margin;
    return texts.map((text) => lineBreak + text.replaceAll(BREAK, lineBreak)).join("");
  }

  statement(code: string): string {
    return code + styleOf(this.source).semi;
  }

  /** The brace that opens a block after a keyword. */
  get open(): string {
    return styleOf(this.source).braceOnOwnLine ? this.lines("{") : " {";
  }

  /** The end of one block and the start of the next, as in `} finally {`. */
  continuation(keyword: string): string {
    const { keywordOnOwnLine, braceOnOwnLine } = styleOf(this.source);
    return this.lines("}") + (keywordOnOwnLine || braceOnOwnLine ? this.lines(keyword) : ` ${keyword}`) + this.open;
  }

  /** Comments as lines for `lines`. */
  comments(comments: readonly Comment[]): string[] {
    return comments.map(({ range }) =>
      this.source.text
        .slice(...range)
        .replace(/\r?\n[ \t]*(\*)?/g, (_all, star?: string) => BREAK + (star ? " *" : "")),
    );
  }

  /** Whether `text` fits on a line, by the length of the file's other lines. */
  fits(text: string): boolean {
    return (
      !text.includes(BREAK) && !text.includes("\n") && this.margin.length + text.length <= widthOf(this.source).columns
    );
  }

  /** `range` with `edits` made, moved from the margin of `first` to this one. */
  moved(range: Range, first: Node, edits: readonly Edit[]): string {
    return reindented(this.source, range, { from: indentAt(this.source, first.range[0]), to: this.margin }, edits);
  }
}

/** A line break in text that has yet to learn its margin. It cannot be mistaken for one in a user's template. */
export const BREAK = "\u{10FFFF}";

/** `head {`, the indented `body`, and `}` followed by `tail`. */
export function bracedLines(source: Source, head: string, body: readonly string[], tail = ""): string {
  const { indent } = styleOf(source);
  const lines = body.map((line) => BREAK + indent + line.replaceAll(BREAK, BREAK + indent));
  return `${head}{${lines.join("")}${BREAK}}${tail}`;
}

/** The text of a node as a piece for `lines`. */
export function piece(source: Source, node: Node, range: Range = node.range): string {
  const text = reindented(source, range, { from: indentAt(source, node.range[0]), to: BREAK });
  return text.replace(new RegExp(`\r?\n${BREAK}`, "gu"), BREAK);
}

const widthOf = perSource(({ code }) => {
  const longest = code.lines.slice(0, 2000).reduce((most, { length }) => Math.max(most, length), 0);
  return { columns: longest > 100 ? 120 : 100 };
});

/** Splits edits into those that lie in `range` and the rest. */
export function partition(edits: readonly Edit[], range: Range): [Edit[], Edit[]] {
  return [edits.filter((edit) => contains(range, edit.range)), edits.filter((edit) => !contains(range, edit.range))];
}
