// Adds statements beside others, and puts statements into a `try` or a block.
import type { TSESTree } from "@typescript-eslint/utils";
import { indexIn, isUsing, listOf, siblingOf, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { bracketed, code, lines, moved, print, withBlock, type Text } from "./code";
import { editsOutside } from "./delete";
import { insertAt, type Edit } from "./edits";
import { clashesIn, hoist, neededOutside } from "./hoist";
import { gapBeforeBrace, statementIndent } from "./layout";
import { declined, review, safe, type Rewrite } from "./rewrite";
import { endOfLine, endsOnNextLine, startWithComments } from "./statements";

/** `text` with the file's semicolon. */
export function asStatement(source: Source, text: Text): Text {
  return code`${text}${styleOf(source).semi}`;
}

/** Puts `added` on new lines after a statement. Code that follows on its line moves down. */
export function insertBelow(source: Source, statement: Node, added: readonly Text[]): Edit {
  const next = siblingOf(statement);
  const text = (items: readonly Text[]): string => print(lines(source, items), statementIndent(source, statement));
  const end = endOfLine(source, statement);
  if (next?.loc.start.line !== statement.loc.end.line) return insertAt(end, text(["", ...added]));
  return { range: [end, startWithComments(source, next)], text: text(["", ...added, code``]) };
}

/** Puts `added` on new lines above a statement and its comments. */
export function insertAbove(source: Source, statement: Node, added: readonly Text[]): Edit {
  const text = print(lines(source, [...added, code``]), statementIndent(source, statement));
  return insertAt(startWithComments(source, statement), text);
}

/** One or more statements that follow each other. */
export type StatementRun = readonly [Node, ...Node[]];

/** The statements from `first` to `last`, by default to the end of their block. */
export function runOf(first: Node, last?: Node): StatementRun {
  const list = listOf(first.parent ?? first) ?? [];
  return [first, ...list.slice(indexIn(list, first) + 1, last && indexIn(list, last) + 1)];
}

/** The statements of `run` that declare a name which code outside it uses, so that braces would hide it. */
export function hiddenIn(source: Source, run: StatementRun): Node[] {
  return neededOutside(source, run, rangeOfRun(source, run));
}

export function rangeOfRun(source: Source, run: StatementRun): Range {
  return [startWithComments(source, run[0]), endOfLine(source, run.at(-1) ?? run[0])];
}

/** The code of `range` with `edits` made. A deleted statement may take along a gap outside the range, which stays. */
function bodyOf(source: Source, [start, end]: Range, edits: readonly Edit[]): Text {
  const clipped = edits
    .filter(({ range }) => range[0] <= end && range[1] >= start)
    .map(({ range, text }): Edit => ({ range: [Math.max(range[0], start), Math.min(range[1], end)], text }));
  return (indent) => print(moved(source, [start, end], clipped), indent).trim();
}

/** What follows a `try` block: `finally` or `catch (error)`, and its statements. */
export interface Clause {
  readonly head: string;
  readonly body: readonly Text[];
}

export interface TryOptions {
  /** Other edits of the fix. The text of those inside the `try` is written for its deeper margin. */
  readonly edits?: readonly Edit[];
  /** New statements that go above the `try`. */
  readonly above?: readonly Text[];
}

function withClause(source: Source, before: Text, { head, body }: Clause): Text {
  const { keywordOnOwnLine, braceOnOwnLine } = styleOf(source);
  const clause = withBlock(source, head, body);
  return keywordOnOwnLine || braceOnOwnLine ? lines(source, [before, clause]) : code`${before} ${clause}`;
}

/** Whether `statement` is a `try` with only a `catch`, which none of `edits` takes apart. */
export function takesFinally(statement: Node, edits: readonly Edit[]): boolean {
  const isUntouched = edits.every(({ range, text }) => range[1] !== statement.range[1] && !text.includes("\n"));
  return statement.type === "TryStatement" && !statement.finalizer && isUntouched;
}

/** Puts `run` in a `try`. A variable that later code needs is declared above it. */
export function wrapInTry(
  source: Source,
  run: StatementRun,
  clause: Clause,
  options: TryOptions = {},
): Rewrite<"hides-declaration"> {
  const [first, second] = run;
  const { edits = [], above = [] } = options;
  if (!second && clause.head === "finally" && above.length === 0 && takesFinally(first, edits)) {
    return safe([
      ...edits,
      insertAt(first.range[1], print(withClause(source, "", clause), statementIndent(source, first))),
    ]);
  }
  const range = rangeOfRun(source, run);
  return replaceRun(source, run, range, options, (body) =>
    withClause(source, withBlock(source, "try", [body]), clause),
  );
}

/** Moves `run` into the `try` that follows it. */
export function widenTry(
  source: Source,
  run: StatementRun,
  attempt: TSESTree.TryStatement,
  options: TryOptions = {},
): Rewrite<"hides-declaration"> {
  const { block } = attempt;
  const range: Range = [rangeOfRun(source, run)[0], block.range[0] + 1];
  if (clashesIn(source, block, attempt.parent, range)) return declined("hides-declaration");
  const { eol, indent: step } = styleOf(source);
  const keyword: Edit = { range: [attempt.range[0], range[1]], text: "" };
  const opening =
    (body: Text): Text =>
    (indent) =>
      `try${gapBeforeBrace(source, indent)}{${eol}${indent}${step}${print(body, indent + step)}`;
  return replaceRun(source, run, range, { ...options, edits: [...(options.edits ?? []), keyword] }, opening, block);
}

function replaceRun(
  source: Source,
  run: StatementRun,
  range: Range,
  { edits = [], above = [] }: TryOptions,
  write: (body: Text) => Text,
  joined?: Node,
): Rewrite<"hides-declaration"> {
  const hoisting = hoist(source, neededOutside(source, run, [range[0], joined?.range[1] ?? range[1]]), run[0]);
  // A `using` declaration would be disposed before code that it used to outlive.
  const shortensUsing = run.some(isUsing) && (!!joined || !!siblingOf(run.at(-1) ?? run[0]));
  // TypeScript wants `super()` at the top level of a constructor.
  const callsSuper = run.some((one) => /^super\s*\(/.test(source.text.slice(one.range[0], one.range[0] + 8)));
  if (
    !hoisting ||
    shortensUsing ||
    callsSuper ||
    run.some(({ type }) => /^(Import|Export|TSImport|TSExport)/.test(type))
  ) {
    return declined("hides-declaration");
  }
  const statement = write(bodyOf(source, range, [...edits, ...hoisting.edits]));
  const text = print(lines(source, [...above, ...hoisting.lines, statement]), statementIndent(source, run[0]));
  return (hoisting.keepsTypes ? safe : review)([{ range, text }, ...editsOutside(edits, range)]);
}

/** Puts braces around `run`, with the statements `above` before them. */
export function wrapInBlock(source: Source, run: StatementRun, { edits = [], above = [] }: TryOptions): Edit[] {
  const range = rangeOfRun(source, run);
  const block = bracketed(source, "{}", [bodyOf(source, range, edits)]);
  const text = print(lines(source, [...above, block]), statementIndent(source, run[0]));
  return [{ range, text }, ...editsOutside(edits, range)];
}

/** Puts braces around all that a `case` runs. Undefined if another case needs a name from it, or it is on one line. */
export function braceCase(source: Source, clause: TSESTree.SwitchCase): Edit[] | undefined {
  const [first] = clause.consequent;
  const colon = first && source.code.getTokenBefore(first);
  if (!colon || colon.loc.end.line === first.loc.start.line) return undefined;
  const last = clause.consequent.at(-1) ?? first;
  if (endsOnNextLine(source, last) || neededOutside(source, clause.consequent, clause.range).length > 0) {
    return undefined;
  }
  const indent = statementIndent(source, clause);
  return [
    insertAt(colon.range[1], `${gapBeforeBrace(source, indent)}{`),
    insertAt(endOfLine(source, last), `${styleOf(source).eol}${indent}}`),
  ];
}
