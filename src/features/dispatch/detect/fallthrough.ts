// Finds the cases of a switch that fall through into the next, and the comments that say so.
import type { TSESTree } from "@typescript-eslint/utils";
import { alwaysExits, endOf, Reach, reachesEnd } from "../../../semantics/control/reachability";
import { commentsIn, isLineDirective, isRegionDirective, type Comment } from "../../../syntax/comments";
import { statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isCallStatement } from "./arm-results";
import type { Dispatch } from "./dispatch";

/** "falls through", "fallthru" and their like, unless a "not" denies them. */
const FALLS_THROUGH = /(?<!(?:n't|\bnot|\bnever|\bno)\s+)fall(?:s|ing)?[\s_-]*thr(?:ough|u)/i;
const NO_BREAK = /\bno[\s-]?break\b(?![\s-]*space)/i;
/** "FIXME: no break here?" points at a fault. */
const DOUBT = /\?|\b(fixme|todo|xxx|bug|why|missing|forgot\w*|wrong|oops)\b/i;

export interface Marker {
  test(comment: string): boolean;
}

export const USUAL_MARKER: Marker = {
  test: (text) =>
    FALLS_THROUGH.test(text) ? !/\b(FIXME|BUG)\b.*\?/.test(text) : NO_BREAK.test(text) && !DOUBT.test(text),
};

export interface Fallthrough {
  readonly from: TSESTree.SwitchCase;
  readonly into: TSESTree.SwitchCase;
  readonly isMarked: boolean;
}

/** The cases that can run into the next one. An empty one counts only with `countsGaps`, if lines part it from the next. */
export function fallthroughsOf(
  source: Source,
  node: TSESTree.SwitchStatement,
  marker = USUAL_MARKER,
  countsGaps = false,
): Fallthrough[] {
  const found: Fallthrough[] = [];
  let from: TSESTree.SwitchCase | undefined;
  for (const into of node.cases) {
    const isGap = countsGaps && from?.consequent.length === 0 && into.loc.start.line > from.loc.end.line + 1;
    if (from && (isGap || mayFallThrough(source, from))) {
      const marks = (comment: Comment): boolean => isMarker(comment, marker);
      found.push({
        from,
        into,
        isMarked: closingComments(source, from, into).some(marks) || isMarkedInside(source, from, marks),
      });
    }
    from = into;
  }
  return found;
}

/** The markers at the end of cases that cannot fall through. */
export function unusedMarkersOf(source: Source, { cases }: TSESTree.SwitchStatement, marker: Marker): Comment[] {
  return cases.flatMap((from, at) => {
    const into = cases[at + 1];
    const last = into && alwaysExits(source, from) ? closingComments(source, from, into).at(-1) : undefined;
    return last && isMarker(last, marker) ? [last] : [];
  });
}

/** Whether a marker ends each arm through which the end of `clause` is reached. */
function isMarkedInside(source: Source, clause: TSESTree.SwitchCase, marks: (comment: Comment) => boolean): boolean {
  const pending: (Node | null | undefined)[] = [clause.consequent.at(-1)];
  for (const node of pending) {
    if (node && endOf(source, node) !== Reach.yes) continue;
    if (node?.type === "IfStatement") pending.push(node.consequent, node.alternate);
    else if (node?.type !== "BlockStatement") return false;
    else if (!commentsIn(source, [node.body.at(-1)?.range[1] ?? node.range[0], node.range[1]]).some(marks)) {
      pending.push(node.body.at(-1));
    }
  }
  return true;
}

/** Whether an arm may fall through into the next with no comment that says so. A table would turn that slip into a feature. */
export function hasUnmarkedFallthrough(source: Source, { head, arms }: Dispatch): boolean {
  const falling = arms.filter(({ fallsThrough }) => fallsThrough).length;
  if (falling === 0 || head.type !== "SwitchStatement") return false;
  return fallthroughsOf(source, head).filter(({ isMarked }) => isMarked).length < falling;
}

export function isMarker(comment: Comment, marker = USUAL_MARKER): boolean {
  return marker.test(comment.value) && !isLineDirective(comment) && !isRegionDirective(comment);
}

/** The block that holds all of a case's code, if one does. */
export function blockOf({ consequent }: TSESTree.SwitchCase): TSESTree.BlockStatement | undefined {
  const [only] = consequent;
  return consequent.length === 1 && only?.type === "BlockStatement" ? only : undefined;
}

function mayFallThrough(source: Source, clause: TSESTree.SwitchCase): boolean {
  const last: Node | undefined = clause.consequent.at(-1);
  if (!last || alwaysExits(source, last)) return false;
  // TypeScript compiles a generator to a switch whose steps end in `_a.label = 2;`.
  if (last.type === "ExpressionStatement" && /^_\w+\.label = \d+;$/.test(source.code.getText(last))) return false;
  return statementsOf(clause).length > 0 && reachesEnd(source, clause);
}

function closingComments(source: Source, from: TSESTree.SwitchCase, into: TSESTree.SwitchCase): Comment[] {
  const block = blockOf(from);
  const end = block ? (block.body.at(-1)?.range[1] ?? block.range[0]) : from.range[1];
  return commentsIn(source, [end, into.range[0]]);
}

const FEWEST_BY_DESIGN = 3;

/**
 * Whether a switch is built on its fallthroughs: it has several, between plain calls, and its author ends other cases.
 * An author who marks fallthroughs and leaves one or two unmarked has probably slipped with those.
 */
export function isBuiltOnFallthrough({ arms }: Dispatch, fallthroughs: readonly Fallthrough[]): boolean {
  const unmarked = fallthroughs.filter(({ isMarked }) => !isMarked).length;
  if ((unmarked || fallthroughs.length) < FEWEST_BY_DESIGN) return false;
  const endsACase = arms.slice(0, -1).some((arm) => !arm.fallsThrough);
  return (
    endsACase &&
    arms.every(({ fallsThrough, body }) => !fallsThrough || (body.length > 0 && body.every(isCallStatement)))
  );
}
