import type { TSESTree } from "@typescript-eslint/utils";
import { alwaysExits, endOf, Reach } from "../../../semantics/control/reachability";
import { commentsIn, isLineDirective, isRegionDirective, type Comment } from "../../../syntax/comments";
import { statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isCallStatement } from "./arm-results";
import type { Dispatch } from "./dispatch";

/** "falls through", "fallthru", "no break" and their like, unless a "not" denies them. */
export const USUAL_MARKER = /(?<!(?:n't|\bnot|\bnever|\bno)\s+)fall(?:s|ing)?[\s_-]*thr(?:ough|u)|\bno[\s-]?break\b/i;

export interface Fallthrough {
  readonly from: TSESTree.SwitchCase;
  readonly into: TSESTree.SwitchCase;
  readonly isMarked: boolean;
}

/** The cases with code that can run into the next one. */
export function fallthroughsOf(source: Source, node: TSESTree.SwitchStatement, marker = USUAL_MARKER): Fallthrough[] {
  const found: Fallthrough[] = [];
  let from: TSESTree.SwitchCase | undefined;
  for (const into of node.cases) {
    if (from && runsOn(source, from)) {
      const isMarked = closingComments(source, from, into).some((comment) => isMarker(comment, marker));
      found.push({ from, into, isMarked });
    }
    from = into;
  }
  return found;
}

/** Whether an arm may run on into the next with no comment that says so. A table would turn that slip into a feature. */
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

function runsOn(source: Source, clause: TSESTree.SwitchCase): boolean {
  const last: Node | undefined = clause.consequent.at(-1);
  if (!last || alwaysExits(source, last)) return false;
  return statementsOf(clause).length > 0 && endOf(source, clause) === Reach.yes;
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
