import type { Edit } from "./edits";

/** Edits that provably keep behaviour, types and comments ("safe"), or that need a person's decision ("review"). */
export interface Edits {
  readonly kind: "safe" | "review";
  /** They do not overlap. The fix claims everything from the first to the last, against other fixes of the pass. */
  readonly edits: readonly Edit[];
}

/** No sound edit exists. Tests assert the reason, to show which check declined. */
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

export function declined<const Reason extends string>(reason: Reason): Declined<Reason> {
  return { kind: "declined", reason };
}
