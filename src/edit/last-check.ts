// The check that every edit of every rule passes before it is offered. Names are kept apart by `fresh-names.ts`.
import { isTooLargeToRewrite } from "../semantics/control/nesting-limit";
import { scriptBlockAt } from "../semantics/placement/script-blocks";
import { scopeHolding } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { joinsCode } from "./checks/joined-code";
import { keepsComments } from "./checks/keep-comments";
import { findPartedDirective } from "./directives";
import type { Edit } from "./edits";
import { declined, type Rewrite } from "./rewrite";

export type LastCheckReason =
  "loses-comment" | "parts-directive" | "leaves-region" | "leaves-script" | "joins-code" | "too-large";

/** `rewrite`, or the reason why it may not be offered. A rule that reports only with an edit asks this first. */
export function checked<Reason extends string>(
  source: Source,
  rewrite: Rewrite<Reason>,
): Rewrite<Reason | LastCheckReason> {
  const fault = rewrite.kind === "declined" ? undefined : findFault(source, rewrite.edits);
  return fault ? declined(fault) : rewrite;
}

const findFault = perNode((source: Source, edits: readonly Edit[]): LastCheckReason | undefined => {
  const changes = edits.filter(({ range, text }) => text !== "" || range[0] < range[1]);
  const site = changes.findLast(({ range }) => range[0] < range[1]) ?? changes.at(-1);
  if (!site) return undefined;
  const { block } = scopeHolding(source, site.range).variableScope;
  if (isTooLargeToRewrite(source, "body" in block && block.body && "type" in block.body ? block.body : block)) {
    return "too-large";
  }
  const script = scriptBlockAt(source, site.range[0]);
  const leavesScript = changes.some(({ range }) => range.some((offset) => scriptBlockAt(source, offset) !== script));
  if (leavesScript) return "leaves-script";
  if (!keepsComments(source, edits)) return "loses-comment";
  return joinsCode(source, changes) ? "joins-code" : findPartedDirective(source, changes);
});
