import { braced, gapBeforeBrace, guardText, ownRange } from "../../../edit/layout";
import { negate, rangeWithParens } from "../../../edit/negate";
import type { PatchedText } from "../../../edit/patched-text";
import { trailingComments } from "../../../syntax/comments";
import { indentAt, startsLine } from "../../../syntax/lines";
import { contains, isElseIf, isExit, isJump, listOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { undefinedAt } from "../../returns/explicit-undefined";
import { valueReturnOf } from "../../returns/returned-values";
import type { TailExit } from "../analysis/tail-exit";
import type { DeadExits } from "./dead-exits";
import { gapBetween, joinLines, lineOf, newLine, type Gap, type Line } from "./lines";
import { mergedHead } from "./merge-tests";
import { isLift, type If, type Join, type Lift, type Move, type Moves } from "./moves";
import {
  commentsOnArm,
  headRange,
  isComment,
  lastArmComments,
  piecesIn,
  piecesOfArm,
  withComments,
  type StatementOrComment,
} from "./split-if";

/** Writes statements with their moves made. Every text starts without its indentation, and has it on its later lines. */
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
      const lifted = [
        ...this.withGaps(this.claimedAbove(piece as If)),
        ...this.withGaps(piecesOfArm(this.source, piece as If, move.lifted)),
      ];
      const [first] = lifted;
      if (first && lifted.some((inner) => inner.gap === 2)) first.gap = 2;
      for (const inner of lifted.reverse()) pending.push(inner);
    }
    return lines;
  }

  /** The comments above an inverted `if` that go below it, with its first arm. */
  claimedAbove(node: If): StatementOrComment[] {
    return this.moves.get(node)?.kind === "invert" ? commentsOnArm(this.source, node) : [];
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
    const range = isComment(piece) ? piece.range : ownRange(this.source, piece);
    return lineOf(this.source, piece, this.text.moved(range, indent));
  }

  private rewritten(node: If, move: Move, indent: string): Line[] {
    if (isLift(move)) return this.guard(node, move, indent);
    return move.kind === "merge" ? this.merged(node, indent) : this.elseIf(node, move, indent);
  }

  private guard(node: If, move: Lift, indent: string): Line[] {
    const { source } = this;
    const head = this.text.moved(
      headRange(source, node),
      indent,
      move.kind === "invert" ? negate(source, node.test) : [],
    );
    const exit = this.dead.needingExit.has(node) ? move.exit : undefined;
    const added = exit ? this.exitLines(node, exit, indent + styleOf(source).indent) : [];
    const [only] = added;
    if (!move.guard && only && added.length === 1) {
      const text = guardText(source, head, only.text, indent);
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
    if (
      arm?.type === "BlockStatement" &&
      added.length === 0 &&
      pieces.every(({ range }) => contains(arm.range, range))
    ) {
      const close = arm.range[1] - 1;
      const from = indentAt(source, startsLine(source, close) ? close : arm.range[0]);
      return [
        newLine(head + gapBeforeBrace(source, indent) + this.text.shifted(arm.range, { from, to: indent }), false),
      ];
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
    const line = newLine(exitText(source, this.text, exit, node) + semi, !semi);
    if (exit.kind !== "copy" || this.dead.dropped.get(exit.exit) !== node) return [line];
    return withComments(source, exit.exit).map((piece) =>
      isComment(piece)
        ? { ...this.unchanged(piece, indent), gap: piece.range[0] > exit.exit.range[0] ? " " : 1 }
        : line,
    );
  }

  private merged(outer: If, indent: string): Line[] {
    const { source } = this;
    const run = [outer];
    const before: StatementOrComment[] = [];
    const after: StatementOrComment[] = [];
    let last = outer;
    for (let move = this.moves.get(last); move?.kind === "merge"; move = this.moves.get(last)) {
      const pieces = piecesOfArm(source, last, last.consequent);
      const at = pieces.indexOf(move.inner);
      const own: readonly StatementOrComment[] = lastArmComments(source, move.inner);
      before.push(...pieces.slice(0, at));
      after.unshift(...pieces.slice(at + 1).filter((piece) => !own.includes(piece)));
      last = move.inner;
      run.push(last);
    }

    // Comments on the inner tests go above the merged one, unless an `else` or a loop's head stands there.
    const follows = outer.parent.parent?.type === "IfStatement" ? this.moves.get(outer.parent.parent) : undefined;
    const isFree = listOf(outer.parent) !== undefined && !(follows?.kind === "elseIf" && follows.inner === outer);
    const pieces = [...(isFree ? [] : before), ...piecesOfArm(source, last, last.consequent), ...after];
    const gainsBraces = outer.consequent.type === "BlockStatement" && last.consequent.type !== "BlockStatement";
    const arm = gainsBraces && (!isFree || pieces.length > 1) ? undefined : last.consequent;
    const lines = this.withBody(mergedHead(source, this.text, run, indent), arm, pieces, [], indent);
    return [...(isFree ? this.lines(before, indent) : []), ...lines];
  }

  private elseIf(node: If, { inner }: Join, indent: string): Line[] {
    const { source } = this;
    const { eol, keywordOnOwnLine } = styleOf(source);
    const { consequent } = node;
    const firstEnd = (trailingComments(source, consequent).at(-1) ?? consequent).range[1];
    const pieces = piecesIn(source, [inner], [firstEnd, node.range[1]]);
    const at = pieces.indexOf(inner);
    const above = joinLines(source, this.lines(pieces.slice(0, at), indent), indent);
    const isBesideBrace = consequent.type === "BlockStatement" && firstEnd === consequent.range[1] && !keywordOnOwnLine;
    const usualGap = isBesideBrace ? " " : eol + indent;
    const gap = above ? eol + indent + above + eol + indent : usualGap;
    const start = `${this.text.moved([node.range[0], firstEnd], indent)}${gap}else `;
    return this.lines(pieces.slice(at), indent).map((line, index) =>
      index === 0 ? { ...line, text: start + line.text } : line,
    );
  }
}

/** Without its semicolon. */
function exitText(source: Source, text: PatchedText, tail: TailExit, at: Node): string {
  if (tail.kind === "return") {
    return tail.from && valueReturnOf(source, tail.from) ? `return ${undefinedAt(source, at)}` : "return";
  }
  if (tail.kind !== "copy") return tail.from.type === "LabeledStatement" ? `break ${tail.from.label.name}` : tail.kind;
  const { exit } = tail;
  const keyword = source.code.getFirstToken(exit)?.value ?? "";
  const operand = isJump(exit) ? exit.label : exit.argument;
  return operand ? `${keyword} ${text.moved(rangeWithParens(source, operand), "")}` : keyword;
}
