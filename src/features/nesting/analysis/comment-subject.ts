// What the comment above an `if` is about, and so where it stays true once the test is turned round.
import type { TSESTree } from "@typescript-eslint/utils";
import { isNot, leavesOf } from "../../../edit/negate";
import {
  commentsIn,
  isLineDirective,
  isRegionDirective,
  leadingComments,
  type Comment,
} from "../../../syntax/comments";
import { startsLine } from "../../../syntax/lines";
import { isCall, listOf, siblingOf, statementsOf } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";

/** "Only if it has changed", "check whether it is open", "is it open?": as true above the guard as above the `if`. */
const ABOUT_TEST =
  /^[\W\d]*((we )?only\b.*\b(if|when|once|for)|check|ensure|make sure|verify)\b|\bonly (if|when|once)\b|\?\s*$/i;
/** What is left to do is as often the case that the test leaves out. */
const OPEN_TASK = /^\W*(TODO|FIXME)\b/;
const STARTS_WITH_CONDITION = /^\W*(if|when)\b/i;
/** "Don't redraw if it is closed" may speak of the arm, or of skipping it. */
const MAY_MEAN_SKIPPING =
  /(do|does|ca|wo)n['’]t|\b(do not|cannot|skip\w*|ignor\w+|nothing|no need|bail|unless|except)\b/i;
const MAY_MEAN_TEST = /n['’]t|\b(no|not|never|only|avoid|prevent|already|exclude|filter|guard|may|might|can|could)\b/i;
const REFERS_TO_OTHER_ARM = /\b(otherwise|else|above|below)\b/i;

const proseOf = (comments: readonly Comment[]): string => comments.map(({ value }) => value).join(" ");
const isDirective = (comment: Comment): boolean => isLineDirective(comment) || isRegionDirective(comment);

/** Whether a comment in the head describes an operand as it is now. One inside a call, such as a cast, does not. */
export function hasCommentOnTest(source: Source, node: TSESTree.IfStatement): boolean {
  if (commentsIn(source, [node.range[0], node.consequent.range[0]]).length === 0) return false;
  const comments = commentsIn(source, [node.range[0], (source.code.getTokenBefore(node.consequent) ?? node).range[1]]);
  const isInCall = ({ range }: Comment): boolean =>
    leavesOf(node.test).some((leaf) => {
      const call = isNot(leaf) ? leaf.argument : leaf;
      return isCall(call) && call.callee.range[1] < range[0] && range[1] < call.range[1];
    });
  return !comments.every(isInCall);
}

/** The comments above `node` that move with its first arm. Undefined if some comment may not stay true either way. */
export const commentsForFirstArm = perNode((source: Source, node: TSESTree.IfStatement): Comment[] | undefined => {
  const { consequent, alternate } = node;
  if (hasCommentOnTest(source, node)) return undefined;
  const opening =
    alternate && commentsIn(source, [consequent.range[1], (statementsOf(alternate)[0] ?? alternate).range[0]]);
  if (opening && REFERS_TO_OTHER_ARM.test(proseOf(opening))) return undefined;

  // `} // else there is nothing to do` speaks of an arm that has no code.
  const after = source.code.getCommentsAfter(node);
  if (!alternate && after.length > 0 && !siblingOf(node)) return undefined;

  const above = listOf(node.parent) && startsLine(source, node.range[0]) ? leadingComments(source, node) : [];
  const nextLine = (index: number): number => (above[index + 1] ?? node).loc.start.line;
  const comments = above.slice(above.findLastIndex(({ loc }, index) => loc.end.line < nextLine(index) - 1) + 1);
  const prose = proseOf(comments.filter((comment) => !isDirective(comment)));
  if (prose === "" || (!alternate && (ABOUT_TEST.test(prose) || OPEN_TASK.test(prose)))) return [];
  if (MAY_MEAN_SKIPPING.test(prose) || REFERS_TO_OTHER_ARM.test(prose)) return undefined;
  if (!STARTS_WITH_CONDITION.test(prose) && (alternate || MAY_MEAN_TEST.test(prose))) {
    // Where the arm opens with a comment of its own, this one is about the test.
    const [first] = statementsOf(consequent);
    return alternate && first && leadingComments(source, first).length > 0 ? [] : undefined;
  }
  return comments.every((comment) => !isDirective(comment) && startsLine(source, comment.range[0]))
    ? comments
    : undefined;
});
