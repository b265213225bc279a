// Writes the statements of a nest with its moves made.
import { print } from "../../../edit/code";
import type { Shift } from "../../../edit/indentation";
import { braced, gapBeforeBrace, guardText, habitsOf, ownRange } from "../../../edit/layout";
import { leavesOf, MOST_OPERANDS, rangeWithParens } from "../../../edit/negate";
import type { PatchedText } from "../../../edit/patched-text";
import { commentsIn, isLineDirective, isRegionDirective, trailingComments } from "../../../syntax/comments";
import { indentAt, startsLine } from "../../../syntax/lines";
import {
  contains,
  isElseIf,
  isExit,
  isJump,
  listOf,
  siblingOf,
  statementsOf,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { undefinedAt } from "../../returns/explicit-undefined";
import { isEffectCallback } from "../../returns/missing-value";
import { valueReturnOf } from "../../returns/returned-values";
import { commentsForFirstArm } from "../analysis/comment-subject";
import { returnsBothWays, type TailExit } from "../analysis/tail-exit";
import type { DeadExits } from "./dead-exits";
import { gapBetween, joinLines, lineOf, newLine, type Gap, type Line } from "./lines";
import { ifHead } from "./if-head";
import { headRange, isLift, soleIfIn, type If, type Join, type Lift, type Move, type Moves } from "./moves";
import { rejoin } from "./rejoin";
import {
  isComment,
  labelOfElse,
  lastArmComments,
  piecesIn,
  piecesOfArm,
  withComments,
  type StatementOrComment,
} from "./split-if";

/** Every text starts without its indentation, and has it on its later lines. */
export class Printer {
  private readonly skipped: ReadonlySet<StatementOrComment>;

  constructor(
    private readonly source: Source,
    private readonly moves: Moves,
    private readonly dead: DeadExits,
    private readonly text: PatchedText,
  ) {
    const dropped = [...dead.dropped.keys()].flatMap((exit) => withComments(source, exit));
    this.skipped = new Set(dropped);
  }

  lines(pieces: readonly StatementOrComment[], indent: string): Line[] {
    const lines: Line[] = [];
    // A lifted arm is pushed on this stack, so that no length of chain or depth of nest recurses.
    const pending = this.withGaps(pieces).reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { piece, gap } = next;
      const move = piece.type === "IfStatement" ? this.moves.get(piece) : undefined;
      const own = move ? this.rewritten(piece as If, move, indent) : [this.unchanged(piece, indent)];
      lines.push(...own.map((line, index) => (index === 0 ? { ...line, gap } : line)));
      if (!isLift(move)) continue;
      const last = this.wrappersFrom(piece as If).at(-1) as If;
      const above = this.claimedAbove(piece as If);
      const lifted = [
        ...this.withGaps(above),
        ...this.withGaps(piecesOfArm(this.source, last, last === piece ? move.lifted : last.consequent)),
      ];
      // Code that is written in paragraphs gets a blank line after the guard.
      const isSpaced = move.kind === "invert" && isBelowBlankLine(this.source, (above[0] ?? piece).range[0]);
      const [first] = lifted;
      if (first && (isSpaced || lifted.some((inner) => inner.gap === 2) || isSpacedByHabit(this.source, own, lifted))) {
        first.gap = 2;
      }
      for (const inner of lifted.reverse()) pending.push(inner);
    }
    return lines;
  }

  /** The comments above an inverted `if` that go below it, with its first arm. */
  claimedAbove(node: If): StatementOrComment[] {
    return (this.moves.get(node)?.kind === "invert" && commentsForFirstArm(this.source, node)) || [];
  }

  /** `outer`, and the wrappers that are all of its arm and so share its guard: `if (a) { if (b) { … } }`. */
  private wrappersFrom(outer: If): If[] {
    const isWrapper = (node: If): boolean => !node.alternate && this.moves.get(node)?.kind === "invert";
    const commentCount = ({ range }: Node): number => commentsIn(this.source, range).length;
    const run = [outer];
    let operands = leavesOf(outer.test).length;
    for (let last = outer; isWrapper(last); run.push(last)) {
      const inner = soleIfIn(last.consequent);
      if (!inner || !isWrapper(inner) || commentCount(last) > commentCount(inner.consequent)) break;
      operands += leavesOf(inner.test).length;
      // The opposite of `a || b` would mix `&&` into a run of `||`.
      if ([last, inner].some(({ test }) => test.type === "LogicalExpression" && test.operator === "||")) break;
      if (operands > MOST_OPERANDS || this.claimedBy(last).length > 0) break;
      last = inner;
    }
    return run;
  }

  /** The text of `range`, which is `node` or a part of it. What fits on one line once it has moved is joined. */
  private shifted(node: Node, range: Range, shift: Shift): string {
    const patched = this.text.outermostIn(range).map((patch) => patch.range);
    return this.text.shifted(range, shift, rejoin(this.source, node, range, shift, patched));
  }

  private moved(node: Node, range: Range, to: string): string {
    return this.shifted(node, range, { from: indentAt(this.source, range[0]), to });
  }

  private head(run: readonly If[], isNegated: boolean, indent: string): string {
    const tests = run.map(({ test }) => test);
    return print(ifHead(this.source, this.text, tests, isNegated), indent, " {".length);
  }

  /** The comments after a moved `if` that it takes along, with its last arm. */
  claimedBy(node: If): StatementOrComment[] {
    let last: Node = node;
    while (last.type === "IfStatement" && last.alternate?.type === "IfStatement" && isLift(this.moves.get(last))) {
      last = last.alternate;
    }
    return last.type === "IfStatement" && this.moves.has(last) ? lastArmComments(this.source, last) : [];
  }

  private withGaps(pieces: readonly StatementOrComment[]): { piece: StatementOrComment; gap: Gap }[] {
    const isMoved = (piece: StatementOrComment): piece is If => piece.type === "IfStatement" && this.moves.has(piece);
    const claimed = new Set(
      pieces.flatMap((piece) =>
        isMoved(piece) && !isElseIf(piece) ? [...this.claimedAbove(piece), ...this.claimedBy(piece)] : [],
      ),
    );
    const kept = pieces.filter((piece) => !this.skipped.has(piece) && !claimed.has(piece));
    return kept.map((piece, index) => {
      const previous = kept[index - 1];
      if (!previous) return { piece, gap: 1 };
      const gap = gapBetween(this.source, previous, piece);
      const needsOwnLine = isMoved(piece) || (isMoved(previous) && !isComment(piece));
      return { piece, gap: needsOwnLine && gap !== 2 ? 1 : gap };
    });
  }

  private unchanged(piece: StatementOrComment, indent: string): Line {
    if (isComment(piece)) return lineOf(this.source, piece, this.text.moved(piece.range, indent));
    return lineOf(this.source, piece, this.moved(piece, ownRange(this.source, piece), indent));
  }

  private rewritten(node: If, move: Move, indent: string): Line[] {
    if (isLift(move)) return this.guard(node, move, indent);
    return move.kind === "merge" ? this.merged(node, indent) : this.elseIf(node, move, indent);
  }

  private guard(node: If, move: Lift, indent: string): Line[] {
    const { source } = this;
    const head =
      move.kind === "invert"
        ? this.head(this.wrappersFrom(node), true, indent)
        : this.moved(node, headRange(source, node), indent);
    const exit = this.dead.needingExit.has(node) ? move.exit : undefined;
    const added = exit ? this.exitLines(node, exit, indent + styleOf(source).indent) : [];
    const [only] = added;
    if (!move.guard && only && added.length === 1) {
      const text = guardText(source, head, only.text, indent, neighbouringGuard(node));
      return [newLine(text, text.endsWith(only.text) && only.isOpen)];
    }
    return this.withBody(head, move.guard, move.guard ? piecesOfArm(source, node, move.guard) : [], added, indent);
  }

  /** `head` and its arm. The arm keeps its own layout where nothing joins it. */
  private withBody(
    head: string,
    arm: Node | undefined,
    pieces: readonly StatementOrComment[],
    added: readonly Line[],
    indent: string,
  ): Line[] {
    const { source } = this;
    const { eol, indent: step } = styleOf(source);
    const isWhole = arm?.type === "BlockStatement" && !added.length && labelOfElse(source, arm).length === 0;
    if (isWhole && pieces.every(({ range }) => contains(arm.range, range))) {
      const close = arm.range[1] - 1;
      const from = indentAt(source, startsLine(source, close) ? close : arm.range[0]);
      const block = this.shifted(arm, arm.range, { from, to: indent });
      return [newLine(head + gapBeforeBrace(source, indent) + block, false)];
    }
    const [first, ...rest] = pieces;
    const isSimple = first && first === arm && (isExit(arm) || arm.type === "ExpressionStatement");
    if (!isSimple || added.length > 0 || rest.some(({ loc }) => loc.start.line !== arm.loc.end.line)) {
      const body = joinLines(source, [...this.lines(pieces, indent + step), ...added], indent + step);
      return [newLine(head + braced(source, body, indent), false)];
    }
    const isBelow = startsLine(source, arm.range[0]);
    const { text, isOpen } = this.unchanged(first, isBelow ? indent + step : indent);
    const comments = rest.map((piece) => ({ ...this.unchanged(piece, indent), gap: " " }));
    return [newLine(head + (isBelow ? eol + indent + step : " ") + text, isOpen), ...comments];
  }

  private exitLines(node: If, exit: TailExit, indent: string): Line[] {
    const { source } = this;
    const { semi } = styleOf(source);
    const text = exitText(source, this.text, exit, node) + semi;
    const isSpaced = text.startsWith("return") && habitsOf(source).spacesReturns;
    const line: Line = { ...newLine(text, !semi), gap: isSpaced ? 2 : 1 };
    if (exit.kind !== "copy" || this.dead.dropped.get(exit.exit) !== node) return [line];
    return withComments(source, exit.exit).map((piece, at) => ({
      ...(isComment(piece) ? this.unchanged(piece, indent) : line),
      gap: at === 0 ? line.gap : piece.range[0] > exit.exit.range[0] ? " " : 1,
    }));
  }

  private merged(outer: If, indent: string): Line[] {
    const { source } = this;
    const run = [outer];
    const above: StatementOrComment[] = [];
    let last = outer;
    for (let move = this.moves.get(last); move?.kind === "merge"; move = this.moves.get(last)) {
      const pieces = piecesOfArm(source, last, last.consequent);
      above.push(...pieces.slice(0, pieces.indexOf(move.inner)));
      run.push((last = move.inner));
    }

    // Comments on the inner tests go above the merged one, unless an `else` or a loop's head stands there.
    const host = this.moves.get(outer.parent.parent as If);
    const isFree = listOf(outer.parent) !== undefined && (!host || isLift(host) || host.inner !== outer);
    const pieces = [...(isFree ? [] : above), ...piecesOfArm(source, last, last.consequent)];
    const gainsBraces = outer.consequent.type === "BlockStatement" && last.consequent.type !== "BlockStatement";
    const arm = gainsBraces ? undefined : last.consequent;
    const lines = this.withBody(this.head(run, false, indent), arm, pieces, [], indent);
    return [...(isFree ? this.lines(above, indent) : []), ...lines];
  }

  private elseIf(node: If, { kind, inner }: Join, indent: string): Line[] {
    const { source } = this;
    const { eol, keywordOnOwnLine } = styleOf(source);
    const { consequent } = node;
    const swapped = kind === "swap" ? node.alternate : undefined;
    const firstEnd = (trailingComments(source, consequent).at(-1) ?? consequent).range[1];
    const ownPieces = swapped ? piecesOfArm(source, node, swapped) : [];
    const [turned] = swapped ? this.withBody(this.head([node], true, indent), swapped, ownPieces, [], indent) : [];
    const first = turned?.text ?? this.moved(node, [node.range[0], firstEnd], indent);
    const pieces = piecesIn(
      source,
      [inner],
      swapped ? [headRange(source, node)[1], firstEnd] : [firstEnd, node.range[1]],
    );
    const at = pieces.indexOf(inner);
    const comments = pieces.slice(0, at);
    const [opener] = inner.consequent.type === "BlockStatement" ? inner.consequent.body : [];
    // Between `}` and `else` a comment breaks the chain in two, so it opens the new arm. A directive stays over its line.
    const goesInside =
      comments.length > 0 &&
      opener !== undefined &&
      startsLine(source, opener.range[0]) &&
      !this.moves.has(inner) &&
      !keywordOnOwnLine &&
      source.text[inner.consequent.range[0] + 1] === eol[0] &&
      !comments.some((one) => isComment(one) && (isLineDirective(one) || isRegionDirective(one)));
    const above = goesInside ? "" : joinLines(source, this.lines(comments, indent), indent);
    const endsInBrace = !!swapped || (consequent.type === "BlockStatement" && firstEnd === consequent.range[1]);
    const usualGap = endsInBrace && !keywordOnOwnLine ? " " : eol + indent;
    const start = `${first}${above ? eol + indent + above + eol + indent : usualGap}else `;
    const lines = this.lines(pieces.slice(at), indent);
    if (!goesInside) return lines.map((line, index) => (index === 0 ? { ...line, text: start + line.text } : line));
    const [margin, brace] = [indent + styleOf(source).indent, inner.consequent.range[0] + 1];
    const shift = { from: indentAt(source, inner.range[0]), to: indent };
    const text =
      this.shifted(inner, [inner.range[0], brace], shift) +
      (eol + margin + joinLines(source, this.lines(comments, margin), margin)) +
      this.shifted(inner, [brace, ownRange(source, inner)[1]], shift);
    return lines.map((line, index) => (index === 0 ? { ...line, text: start + text } : line));
  }
}

/** Whether the file would have a blank line between `guard` and what follows it. */
function isSpacedByHabit(
  source: Source,
  guard: readonly Line[],
  rest: readonly { piece: StatementOrComment }[],
): boolean {
  const { spacesBlocks, spacesReturns } = habitsOf(source);
  const next = rest.find(({ piece }) => !isComment(piece))?.piece;
  return (spacesBlocks && !!guard.at(-1)?.text.endsWith("}")) || (spacesReturns && next?.type === "ReturnStatement");
}

function isBelowBlankLine({ text }: Source, offset: number): boolean {
  return /\n\s*\n\s*$/.test(text.slice(Math.max(0, offset - 100), offset));
}

/** The guard that the new one will stand next to, if the code has one. */
function neighbouringGuard(node: If): If | undefined {
  const previous = siblingOf(node, -1);
  const near = [previous, ...statementsOf(node.consequent).slice(0, 2), previous && siblingOf(previous, -1)];
  return near.find((other): other is If => {
    const [only, second] = other?.type === "IfStatement" && !other.alternate ? statementsOf(other.consequent) : [];
    const isOnOneLine = other?.type === "IfStatement" && other.test.loc.end.line === other.loc.start.line;
    return only !== undefined && !second && isExit(only) && isOnOneLine && only.range[1] - only.range[0] < 20;
  });
}

/** Without its semicolon. */
function exitText(source: Source, text: PatchedText, tail: TailExit, at: Node): string {
  if (tail.kind === "return") {
    const givesValue = tail.from && valueReturnOf(source, tail.from) && !isEffectCallback(tail.from);
    const saysUndefined = givesValue && !returnsBothWays(source, tail);
    return saysUndefined ? `return ${undefinedAt(source, at)}` : "return";
  }
  if (tail.kind !== "copy") return tail.from.type === "LabeledStatement" ? `break ${tail.from.label.name}` : tail.kind;
  const { exit } = tail;
  const keyword = source.code.getFirstToken(exit)?.value ?? "";
  const operand = isJump(exit) ? exit.label : exit.argument;
  return operand ? `${keyword} ${text.moved(rangeWithParens(source, operand), "")}` : keyword;
}
