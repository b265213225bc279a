import { isTooLargeToRewrite } from "../../analysis/flow/nesting-limit";
import { isOnDisk } from "../../analysis/resources/catalogue";
import type { Leak } from "../../analysis/resources/leaks";
import type { Target } from "../../analysis/resources/target";
import type { Source } from "../../syntax/source";
import { declined, review, type Rewrite } from "../rewrite";
import { anchorOf, type Anchor } from "./anchor";
import { doubtOf } from "./doubts";
import { releaseAtEnd, releaseInTeardown, type Later } from "./release-later";
import { handOverAtOnce, handoversOf, releaseOnFailure } from "./release-on-failure";
import { closeAtOnce, mendRelease, moveConditionalRelease } from "./small-cures";
import { listOfMany, releaseList } from "./stack-list";
import { tieToScope } from "./tie-to-scope";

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
  const { resource, span, losses } = leak;
  if (isTooLargeToRewrite(source, resource.site.call)) return plain("scope", declined("too-large"));
  const dropped = closeAtOnce(source, leak);
  if (dropped.kind !== "declined") return plain("scope", dropped);
  const mended = mendRelease(source, leak);
  const isInPlace = resource.uses.some(({ is, node }) => is === "failed-release" && isInFinally(node));
  if (mended.kind !== "declined" && (isInPlace || span !== "call")) return plain("mend", mended);
  if (span === "hook") return later(leak, releaseInTeardown(source, leak));

  const list = span === "call" && handoversOf(leak).length === 0 ? listOfMany(leak) : undefined;
  if (list) return doubted(source, leak, "scope", releaseList(source, leak, list, target));
  const anchor = anchorOf(source, resource);
  if (!anchor) return plain("mend", mended.kind === "declined" ? declined("no-anchor") : mended);
  const outlivesScope = span !== "call" || losses.some(({ how }) => how === "exit");
  return outlivesScope
    ? later(leak, releaseAtEnd(source, leak, anchor))
    : cureInFunction(source, leak, anchor, target, isCrowded);
}

function isInFinally(node: Leak["loss"]["node"]): boolean {
  for (let inner = node; inner.parent; inner = inner.parent) {
    if (inner.parent.type === "TryStatement" && inner.parent.finalizer === inner) return true;
  }
  return false;
}

function cureInFunction(source: Source, leak: Leak, anchor: Anchor, target: Target, isCrowded: boolean): LeakCure {
  const { site, plan } = leak.resource;
  if (handoversOf(leak).length > 0) {
    const moved = handOverAtOnce(source, leak, anchor);
    if (moved.kind !== "declined") return plain("handover", moved);
    return doubted(source, leak, "failure", isCrowded ? declined("crowded") : releaseOnFailure(source, leak, anchor));
  }
  const kept =
    plan.isReleaseConditional && isOnDisk(site.kind) && !isCrowded
      ? moveConditionalRelease(source, leak, anchor)
      : undefined;
  if (kept && (kept.kind !== "declined" || plan.excused.size > 0)) return plain("scope", kept);
  return doubted(source, leak, "scope", tieToScope(source, leak, anchor, target, isCrowded));
}

function doubted(source: Source, leak: Leak, how: LeakCure["how"], rewrite: Rewrite): LeakCure {
  const doubt = rewrite.kind === "declined" ? undefined : doubtOf(source, leak.resource);
  if (!doubt || rewrite.kind === "declined") return plain(how, rewrite);
  return { how, rewrite: review(rewrite.edits), restsOnBorrowing: doubt === "lent" && rewrite.kind === "safe" };
}

function later({ resource }: Leak, { rewrite, hook }: Later): LeakCure {
  const mayStay =
    isOnDisk(resource.site.kind) &&
    (resource.plan.isReleaseConditional || resource.uses.some(({ is }) => is === "shown"));
  return { how: hook ? "hook" : "exit", rewrite, hook, restsOnBorrowing: !mayStay && resource.uses.length > 0 };
}
