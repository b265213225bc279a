// The check that every edit of every rule passes before it is offered.
import type { Source } from "../syntax/source";
import { keepsComments } from "./keep-comments";
import { declined, type Rewrite } from "./rewrite";

export type LastCheckReason = "loses-comment";

/** `rewrite`, or the reason why it may not be offered. A rule that reports only with an edit asks this first. */
export function checked<Reason extends string>(
  source: Source,
  rewrite: Rewrite<Reason>,
): Rewrite<Reason | LastCheckReason> {
  if (rewrite.kind === "declined") return rewrite;
  return keepsComments(source, rewrite.edits) ? rewrite : declined("loses-comment");
}
