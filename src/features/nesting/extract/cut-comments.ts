// Which comments move with a cut, and whether they are still true where it goes.
import { ownRange } from "../../../edit/layout";
import { endOfLine, startWithComments } from "../../../edit/statements";
import { commentsIn, leadingComments, type Comment } from "../../../syntax/comments";
import { siblingOf, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Cut } from "./cuts";

/** "See the loop below" names a place. "Below the limit" and "Below we read it again" do not look past their own code. */
const NAMES_PLACE =
  /\b(above|below)\b(?![ \t]+(the|an?|another|this|that|its?|zero|we)\b|[ \t]+[\d`])|\b(further|farther) (up|down)\b|\b(start|top|end|bottom|rest) of (the|this) (function|method)\b/i;

const namesPlace = ({ value }: Comment): boolean => NAMES_PLACE.test(value);

/** The cut with the comments above it and after it, and those that end its block. One that names a place stays above the call. */
export function rangeWithComments(source: Source, { statements, copied, first }: Cut): Range {
  const last = statements.at(-1 - copied) ?? first;
  const start = leadingComments(source, first).some(namesPlace) ? first.range[0] : startWithComments(source, first);
  const [, ownEnd] = ownRange(source, last);
  if (ownEnd < last.range[1]) return [start, ownEnd];
  const closing =
    last.parent.type === "BlockStatement" && !siblingOf(last) ? source.code.getCommentsAfter(last).at(-1) : undefined;
  const moves = closing && !/falls?\s?through/i.test(closing.value) && !namesPlace(closing);
  return [start, moves ? closing.range[1] : endOfLine(source, last)];
}

/** Whether a comment that would move may speak of code that would not. */
export function pointsOutside(source: Source, cut: Cut): boolean {
  return commentsIn(source, rangeWithComments(source, cut)).some(namesPlace);
}
