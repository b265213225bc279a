import type { Edit } from "../../../../edit/edits";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { isTooLargeToRewrite } from "../../../../semantics/control/nesting-limit";
import type { Source } from "../../../../syntax/source";
import { mayHoldOtherValue } from "../../analyse";
import { doubtOf, mayBeMeantToStay } from "../../findings/autofix-blockers";
import type { Leak } from "../../findings/leaks";
import { isOnDisk } from "../../knowledge/catalogue";
import type { Target } from "../../../../semantics/project/target";
import { anchorOf, type AcquireStatement } from "../acquire-statement";
import { nameAndTie } from "./name-inline-acquire";
import { tieToScope } from "./release-at-scope-end";
import { releaseAtEnd, releaseInTeardown, type Later } from "./release-in-hook";
import { listOfMany, releaseList } from "./release-list";
import { handOverAtOnce, handoversOf, releaseOnFailure } from "./release-on-failure";
import { closeAtOnce, mendRelease, moveConditionalRelease, moveOuterRelease } from "./repair-release";
import { splitDeclaration } from "./split-declaration";

/** The edit that closes a leak. */
export interface LeakCure {
  readonly how: "scope" | "failure" | "handover" | "hook" | "exit" | "mend";
  readonly rewrite: Rewrite;
  /** Whether all that stands between it and an autofix is the guess that unknown code only borrows. */
  readonly restsOnBorrowing: boolean;
  readonly hook?: string | undefined;
}

const plain = (how: LeakCure["how"], rewrite: Rewrite): LeakCure => ({ how, rewrite, restsOnBorrowing: false });

/** `isCrowded`: its block has so many leaks that a `try` for each would be absurd. */
export function cureLeak(source: Source, leak: Leak, target: Target, isCrowded: boolean): LeakCure {
  const cure = bestCure(source, leak, target, isCrowded);
  const { rewrite } = cure;
  // `rm` and `rmSync` came with Node 14.14.
  const isTooNew = rewrite.kind === "safe" && !target.has("14.14.0") && addsCallOfRm(source, rewrite.edits);
  return isTooNew ? plain(cure.how, review(rewrite.edits)) : cure;
}

function addsCallOfRm({ text }: Source, edits: readonly Edit[]): boolean {
  const callsRm = (code: string): boolean => /\brm(Sync)?\(/.test(code);
  return !callsRm(text) && edits.some((edit) => callsRm(edit.text));
}

function bestCure(source: Source, leak: Leak, target: Target, isCrowded: boolean): LeakCure {
  const { resource, span } = leak;
  if (isTooLargeToRewrite(source, resource.site.call)) return plain("scope", declined("too-large"));
  const dropped = closeAtOnce(source, leak);
  if (dropped.kind !== "declined") return plain("scope", dropped);
  const mended = mendRelease(source, leak);
  const isInPlace = resource.uses.some(({ is, node }) => is === "failed-release" && isInFinally(node));
  if (mended.kind !== "declined" && (isInPlace || span !== "call")) return plain("mend", mended);
  if (span === "hook") return later(source, leak, releaseInTeardown(source, leak));

  const outlivesScope = span !== "call" || leak.losses.some(({ how }) => how === "exit");
  const reshaped = outlivesScope || handoversOf(leak).length > 0 ? undefined : reshape(source, leak, target, isCrowded);
  if (reshaped) return doubted(source, leak, "scope", reshaped);
  const anchor = anchorOf(source, resource);
  if (anchor && outlivesScope) return later(source, leak, releaseAtEnd(source, leak, anchor));
  const cure = anchor ? cureInFunction(source, leak, anchor, target, isCrowded) : plain("scope", declined("no-anchor"));
  if (cure.rewrite.kind !== "declined") return cure;
  if (!anchor && mended.kind !== "declined") return plain("mend", mended);
  const moved = outlivesScope || cure.how !== "scope" ? undefined : moveOuterRelease(source, leak);
  return moved && moved.kind !== "declined" ? doubted(source, leak, "scope", moved) : cure;
}

/** The cure for an acquire that is not a statement of its own with a name for its result. */
function reshape(source: Source, leak: Leak, target: Target, isCrowded: boolean): Rewrite | undefined {
  const list = listOfMany(leak);
  if (list) return releaseList(source, leak, list, target);
  // Whatever follows the acquire comes too late to help.
  if (leak.losses.some(({ how }) => how === "sibling")) return declined("opened-together");
  const rewrites = isCrowded ? [] : [splitDeclaration(source, leak), nameAndTie(source, leak, target)];
  return rewrites.find(({ kind }) => kind !== "declined");
}

function isInFinally(node: Leak["loss"]["node"]): boolean {
  for (let inner = node; inner.parent; inner = inner.parent) {
    if (inner.parent.type === "TryStatement" && inner.parent.finalizer === inner) return true;
  }
  return false;
}

function cureInFunction(
  source: Source,
  leak: Leak,
  anchor: AcquireStatement,
  target: Target,
  isCrowded: boolean,
): LeakCure {
  const { site, events } = leak.resource;
  if (handoversOf(leak).length > 0) {
    const moved = handOverAtOnce(source, leak, anchor);
    if (moved.kind !== "declined") return plain("handover", moved);
    return doubted(source, leak, "failure", isCrowded ? declined("crowded") : releaseOnFailure(source, leak, anchor));
  }
  const kept =
    events.isReleaseConditional && isOnDisk(site.kind) && !isCrowded
      ? moveConditionalRelease(source, leak, anchor)
      : undefined;
  if (kept && (kept.kind !== "declined" || events.excused.size > 0)) return plain("scope", kept);
  return doubted(source, leak, "scope", tieToScope(source, leak, anchor, target, isCrowded));
}

function doubted(source: Source, leak: Leak, how: LeakCure["how"], rewrite: Rewrite): LeakCure {
  const doubt = rewrite.kind === "declined" ? undefined : doubtOf(source, leak.resource);
  if (!doubt || rewrite.kind === "declined") return plain(how, rewrite);
  if (doubt === "too-soon" && how === "scope") return plain(how, declined("work-outlives"));
  return { how, rewrite: review(rewrite.edits), restsOnBorrowing: doubt === "lent" && rewrite.kind === "safe" };
}

function later(source: Source, { resource }: Leak, { rewrite, hook }: Later): LeakCure {
  const restsOnBorrowing =
    resource.uses.length > 0 && !mayBeMeantToStay(source, resource) && !mayHoldOtherValue(resource);
  return { how: hook ? "hook" : "exit", rewrite, hook, restsOnBorrowing };
}
