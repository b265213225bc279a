// Decides whether `--fix` may close a leak. It may in three cases, and each needs its facts shown: docs/fix-safety.md.
import { declined, type Declined } from "../../../edit/rewrite";
import { unitOf } from "../../../semantics/classes";
import { hasDynamicNames } from "../../../syntax/scope";
import { mayHoldOtherValue } from "../analyse";
import type { Leak } from "../findings/leaks";
import { fsCallOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import type { ResourceContext } from "../model/context";
import { isRelease } from "../model/uses";
import * as facts from "./autofix-facts";

/** `unsafeFix` takes these on trust, and nothing else. */
export const TRUSTED: readonly string[] = ["borrower-may-be-at-work", "unknown-origin"];

/** Undefined if the fix is an autofix; or else the first fact that is not shown. */
export function findMissingFact(context: ResourceContext, leak: Leak): Declined | undefined {
  const { source } = context;
  const { resource, span, losses } = leak;
  const { site, uses, home, events } = resource;
  const isPath = isOnDisk(site.kind);
  const releases = uses.filter(isRelease);
  const loans = uses.filter((use) => !isRelease(use) && !facts.isFinishedCall(source, use));

  if (isPath && facts.mayBeWanted(source, resource)) return declined("may-be-wanted");
  if (isPath && facts.mayHoldOnlyCopy(context, resource)) return declined("may-hold-only-copy");
  if (mayHoldOtherValue(resource) || hasDynamicNames(source, site.call)) return declined("may-be-another");
  // Fixing on save leaves half-written code alone. `fs.openSync(name, "w");` is complete as it stands.
  if (uses.length === 0 && resource.variables.size > 0) return declined("unused");
  const isSure = releases.every((use) => use.is === "release" && !use.isGuess && unitOf(use.node) === home);
  if (!isSure || events.isReleaseConditional) return declined("unsure-release");
  if (span !== "call" || losses.some(({ how }) => how === "exit")) return declined("borrower-may-be-at-work");
  if (loans.some((use) => (use.is === "lent" ? use.isRunning : use.is !== "operation"))) {
    return declined("work-goes-on");
  }

  // 1. A descriptor or a handle whose every use is a known, finished call.
  const isHandle = site.kind.form === "descriptor" ? !!fsCallOf(source, site.call) : !!site.kind.disposableSince;
  if (isHandle && site.basis === "catalogue" && loans.length === 0) return undefined;

  // 2. The same for a directory that `mkdtemp` made directly in the temp folder, and that nothing removes.
  if (releases.length === 0 && loans.length > 0) return declined("borrower-may-be-at-work");
  if (releases.length === 0) {
    return facts.isMadeInTempFolder(source, site.call) ? undefined : declined("unknown-origin");
  }

  // 3. The author's own release, on the paths that throw.
  if (facts.isSkippedByExit(source, resource)) return declined("exit-skips-release");
  if (isPath && !releases.every((use) => facts.cannotFail(source, resource, use, loans))) {
    return declined("may-hide-error");
  }
  if (!facts.comesUnshared(context, site)) return declined("unknown-origin");
  return facts.areBorrowersDone(source, resource, loans) ? undefined : declined("borrower-may-be-at-work");
}
