// Deletes statements, and the `catch` or `finally` that was there only for them.
import type { TSESTree } from "@typescript-eslint/utils";
import { commentsIn, type Comment } from "../syntax/comments";
import { indentAt } from "../syntax/lines";
import { contains, isUsing, listOf, siblingOf, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { commentText, moved, print, type Text } from "./code";
import type { Edit } from "./edits";
import { clashesIn } from "./hoist";
import { removalOf, withinAny } from "./statements";

/** Statements taken out of a function, with any `catch` or `finally` that has nothing left to do. */
export interface Deletion {
  /** With the edits that were handed in. */
  readonly edits: Edit[];
  /** The comments that have lost their place, but for those inside `kept`, whose text the caller writes again. */
  readonly commentsBeside: (kept?: { readonly range: Range }) => Text[];
}

/** The `catch` or `finally` that is there only for `statement`. */
function clauseFor(statement: Node): TSESTree.CatchClause | TSESTree.BlockStatement | undefined {
  const block = statement.parent;
  if (block?.type !== "BlockStatement") return undefined;
  const { parent, body } = block;
  if (parent.type === "TryStatement") return parent.finalizer === block && body.length === 1 ? block : undefined;
  const next = siblingOf(statement);
  if (parent.type !== "CatchClause" || body.length !== 2 || next?.type !== "ThrowStatement") return undefined;
  const isRethrow =
    next.argument.type === "Identifier" &&
    parent.param?.type === "Identifier" &&
    parent.param.name === next.argument.name;
  return isRethrow ? parent : undefined;
}

/** Whether `statement` can go without leaving an empty block, or a clash of names where a `try` goes with it. */
export function isDeletable(source: Source, statement: Node, newBlock?: Range): boolean {
  const clause = clauseFor(statement);
  if (!clause) return (listOf(statement.parent ?? statement)?.length ?? 0) > 1;
  const attempt = clause.parent as TSESTree.TryStatement;
  if (attempt.handler && attempt.finalizer) return true;
  return (
    attempt.block.body.length > 0 &&
    // Without its braces, a `using` of the block would last until after the next statement.
    (!!newBlock || !siblingOf(attempt) || !attempt.block.body.some(isUsing)) &&
    !!listOf(attempt.parent) &&
    !clashesIn(source, attempt.block, attempt.parent, newBlock)
  );
}

/** Deletes `statements`, of which each is deletable. `extra` is the margin that the code around them is about to gain. */
export function deleteStatements(
  source: Source,
  statements: readonly Node[],
  others: readonly Edit[],
  extra: string,
): Deletion | undefined {
  const clauses = statements.flatMap((statement) => clauseFor(statement) ?? []);
  const plain = statements.filter((one) => !clauseFor(one));
  const removals = plain.map((statement) => removalOf(source, statement));
  const isRemoved = withinAny(plain.map(({ range }) => range));
  const comments = removals.flatMap((removal) => removal.comments);
  let edits = [
    ...others.filter(({ range }) => !isRemoved(range)),
    ...removals.map(({ edit }, at) => after(edit, removals[at - 1]?.edit)),
  ];
  // Inner ones first, since an outer one takes their edits in.
  for (const clause of clauses.toSorted((a, b) => a.range[1] - b.range[1])) {
    const attempt = clause.parent as TSESTree.TryStatement;
    const isLast = !attempt.handler || !attempt.finalizer;
    const start = clause === attempt.finalizer ? (attempt.handler ?? attempt.block).range[1] : attempt.block.range[1];
    const cut: Edit = { range: [start, clause.range[1]], text: "" };
    const edit = isLast ? unwrapTry(source, attempt, edits, extra) : cut;
    edits = [...edits.filter(({ range }) => !contains(edit.range, range)), edit];
    comments.push(...commentsBeside(commentsIn(source, edit.range), attempt.block));
  }
  const sorted = edits.toSorted((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1]);
  const overlaps = sorted.some(({ range }, index) => range[0] < (sorted[index - 1]?.range[1] ?? 0));
  const isDoubled = new Set(clauses.map(({ parent }) => parent)).size < clauses.length;
  if (overlaps || isDoubled) return undefined;
  comments.sort((a, b) => a.range[0] - b.range[0]);
  return { edits, commentsBeside: (kept) => commentsBeside(comments, kept).map((one) => commentText(source, one)) };
}

/** Two statements in a row may both take along the gap between them. */
function after({ range, text }: Edit, previous: Edit | undefined): Edit {
  const end = previous && previous.range[0] <= range[0] ? previous.range[1] : 0;
  return { range: [Math.max(range[0], end), range[1]], text };
}

/** The comments that are not part of `node`, whose text is kept. */
export function commentsBeside(comments: readonly Comment[], node: { readonly range: Range } | undefined): Comment[] {
  return comments.filter(({ range }) => !node || !contains(node.range, range));
}

/** The edits that do not reach into `range`. */
export function editsOutside(edits: readonly Edit[], [start, end]: Range): Edit[] {
  return edits.filter(({ range }) => range[1] < start || range[0] > end);
}

/** What stands between the braces of a block, without the blanks at either end. */
export function insideOf(source: Source, { range: [open, close] }: TSESTree.BlockStatement): Range {
  const text = source.text.slice(open + 1, close - 1);
  return [close - 1 - text.trimStart().length, open + 1 + text.trimEnd().length];
}

/** The body of a `try` in place of the whole statement. */
function unwrapTry(source: Source, attempt: TSESTree.TryStatement, edits: readonly Edit[], extra: string): Edit {
  const indent = indentAt(source, attempt.range[0]) + extra;
  const inside = insideOf(source, attempt.block);
  const endsInComment = commentsIn(source, inside).at(-1)?.range[1] === inside[1];
  const next = source.code.getTokenAfter(attempt, { includeComments: true });
  // Code that followed the closing brace on its line must not join the body's last line.
  const sharesLine =
    next?.loc.start.line === attempt.loc.end.line && (endsInComment || (next.type !== "Line" && next.value !== "}"));
  const text = print(moved(source, inside, edits), indent);
  return { range: attempt.range, text: sharesLine ? text + styleOf(source).eol + indent.slice(1) : text };
}
