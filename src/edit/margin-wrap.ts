import type { TSESTree } from "@typescript-eslint/utils";
import { isLineDirective } from "../syntax/comments";
import { indexIn, listOf, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { commentsBeside } from "./delete";
import { insertAt, type Edit } from "./edits";
import { hoist, neededOutside } from "./hoist";
import { Layout, partition, piece } from "./margin-writer";
import { declined, review, safe, type Rewrite } from "./rewrite";
import { endOfLine, endsOnNextLine, removalOf, startWithComments } from "./statements";

/** What follows the `try` block, such as `finally` and its statements. */
interface Clause {
  readonly keyword: string;
  readonly body: readonly string[];
}

/**
 * Puts what lies between the statement `after` and the offset `end` in a `try`, with `before` above it.
 * The text of those of `edits` that lie inside is written for the new margin.
 */
export function marginTry(
  layout: Layout,
  after: Node,
  end: number,
  edits: readonly Edit[],
  clause: Clause,
  before: readonly string[] = [],
): Edit[] {
  const { source, inner } = layout;
  const range: Range = [endOfLine(source, after), end];
  const [inside, outside] = partition(clipped(edits, end), range);
  const moved = inner.moved(range, after, inside);
  const body = moved.trim();
  const gap = /^\s*\n\s*\n/.test(moved) ? styleOf(source).eol : "";
  const opening = gap + layout.lines(...before, "try") + layout.open;
  const closing = layout.continuation(clause.keyword) + inner.lines(...clause.body) + layout.lines("}");
  const text = body === "" ? layout.lines(...clause.body) : opening + inner.lines("") + body + closing;
  return [{ range, text: text + breakAfter(layout, end) }, ...outside];
}

/** Puts what lies between two statements of a block in a `try`, with the second as its `finally`. */
export function moveToFinally(source: Source, after: Node, cleanup: Node): Rewrite<"hides-declaration" | "directive"> {
  const list = listOf(after.parent ?? after) ?? [];
  const statements = list.slice(indexIn(list, after) + 1, indexIn(list, cleanup));
  const end = endOfLine(source, cleanup);
  const hoisting = hoist(source, neededOutside(source, statements, [after.range[1], end]), after);
  if (!hoisting || statements.length === 0) return declined("hides-declaration");
  const layout = Layout.at(source, after);
  const { edit, comments } = removalOf(source, cleanup);
  const beside = commentsBeside(comments, cleanup);
  if (beside.some(isLineDirective) || endsOnNextLine(source, cleanup)) return declined("directive");
  const clause = { keyword: "finally", body: [...layout.comments(beside), piece(source, cleanup)] };
  const edits = marginTry(layout, after, end, [...hoisting.edits, edit], clause, hoisting.lines);
  return hoisting.keepsTypes ? safe(edits) : review(edits);
}

/** In a file without semicolons, nothing may follow on the line that a statement ends. */
function breakAfter({ source, margin }: Layout, end: number): string {
  return /^[ \t]*[^\s}/]/.test(source.text.slice(end, end + 80)) ? styleOf(source).eol + margin.slice(1) : "";
}

/** Puts braces around the statements from `first` to the offset `end`, with the lines `before` above them. */
export function marginBlock(
  layout: Layout,
  first: Node,
  end: number,
  edits: readonly Edit[],
  before: readonly string[],
): Edit[] {
  const { source, inner } = layout;
  const range: Range = [startWithComments(source, first), end];
  const [inside, outside] = partition(clipped(edits, end), range);
  const opening = layout.lines(...before, "{").trimStart();
  const body = inner.lines("") + inner.moved(range, first, inside).trimEnd();
  return [{ range, text: opening + body + layout.lines("}") }, ...outside];
}

/** Puts braces around all that a `case` runs. Undefined if another case needs a name from it, or it is on one line. */
export function marginCase(source: Source, clause: TSESTree.SwitchCase): Edit[] | undefined {
  const [first] = clause.consequent;
  const colon = first && source.code.getTokenBefore(first);
  if (!colon || colon.loc.end.line === first.loc.start.line) return undefined;
  const last = clause.consequent.at(-1) ?? first;
  if (endsOnNextLine(source, last) || neededOutside(source, clause.consequent, clause.range).length > 0) {
    return undefined;
  }
  const layout = Layout.at(source, clause);
  return [insertAt(colon.range[1], layout.open), insertAt(endOfLine(source, last), layout.lines("}"))];
}

/** A deleted last statement may take the gap after it along. That gap lies outside the new braces, and stays. */
function clipped(edits: readonly Edit[], end: number): Edit[] {
  return edits.map((edit) =>
    edit.range[0] < end && edit.range[1] > end ? { ...edit, range: [edit.range[0], end] } : edit,
  );
}
