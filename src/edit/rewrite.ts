// What planning an edit gives: a safe edit, one for review, or the reason why there is none.
import { channel } from "node:diagnostics_channel";
import type { Edit } from "./edits";

/** Edits that provably keep behaviour, types and comments ("safe"), or that need a person's decision ("review"). */
export interface Edits {
  readonly kind: "safe" | "review";
  /** They do not overlap. The fix claims everything from the first to the last, against other fixes of the pass. */
  readonly edits: readonly Edit[];
}

/** No sound edit exists, or there is nothing to report. The reason names the check that said so. */
export interface Declined<Reason extends string = string> {
  readonly kind: "declined";
  readonly reason: Reason;
}

export type Rewrite<Reason extends string = string> = Edits | Declined<Reason>;

export function safe(edits: readonly Edit[]): Edits {
  return { kind: "safe", edits };
}

export function review(edits: readonly Edit[]): Edits {
  return { kind: "review", edits };
}

export function reviewIf<Reason extends string>(isUnsure: boolean, rewrite: Rewrite<Reason>): Rewrite<Reason> {
  return isUnsure && rewrite.kind === "safe" ? review(rewrite.edits) : rewrite;
}

/** Hears each reason, also where the rule then stays quiet. Tests listen to it. */
export const DECLINED = channel("clean-exit:declined");

export function declined<const Reason extends string>(reason: Reason): Declined<Reason> {
  if (DECLINED.hasSubscribers) DECLINED.publish(reason);
  return { kind: "declined", reason };
}
