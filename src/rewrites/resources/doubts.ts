import { alwaysExits } from "../../analysis/flow/exits";
import { isOnDisk } from "../../analysis/resources/catalogue";
import { guardsOf } from "../../analysis/resources/conditions";
import { unitOf } from "../../analysis/resources/members";
import { isMixed, type Resource } from "../../analysis/resources/ownership";
import { isRelease, type Use } from "../../analysis/resources/uses";
import { closest, contains, isFunction, type Node } from "../../syntax/nodes";
import { hasDynamicNames } from "../../syntax/scope";
import type { Source } from "../../syntax/source";

/**
 * Why releasing a resource at the end of its scope takes a person's decision, gravest first:
 * "kept": it may be meant to stay; "running": work on it is known to go on; "unused": the function looks unfinished;
 * "lent": code that we cannot see may keep it. Only the last is a guess that `unsafeFix` takes.
 */
export type Doubt = "kept" | "running" | "unused" | "lent";

export function doubtOf(source: Source, resource: Resource): Doubt | undefined {
  const { site, uses, plan, home } = resource;
  const onDisk = isOnDisk(site.kind);
  if (onDisk && (plan.isReleaseConditional || uses.some(({ is }) => is === "shown"))) return "kept";
  if (isMixed(resource) || hasDynamicNames(source, site.call) || uses.some(({ is }) => is === "store")) return "kept";

  const releases = uses.filter((use) => isRelease(use) && unitOf(use.node) === home);
  const last = releases.reduce((latest, { node }) => Math.max(latest, node.range[0]), -1);
  const releasing = new Set(releases.flatMap(({ node }) => guardsOf(node, site.call).map(({ arm }) => arm)));
  const isOpen = (use: Use): boolean => !isEnded(source, use, site.call, last, releasing);
  const loans = uses.filter((use) => use.is === "lent");
  if (loans.some((use) => use.isRunning && (use.value.role === "pending" || isOpen(use)))) return "running";
  if (loans.some(isOpen) || (site.basis === "type" && releases.length === 0)) return "lent";
  // Changing `const` to `using` takes nothing from whoever is still typing.
  return uses.length === 0 && site.kind.form !== "object" ? "unused" : undefined;
}

/** Whether the author's own release comes after the use, which shows that the borrower is done by then. */
function isEnded(
  source: Source,
  { node }: Use,
  acquire: Node,
  lastRelease: number,
  releasing: ReadonlySet<Node>,
): boolean {
  const place =
    closest(
      node,
      (outer) =>
        isFunction(outer) &&
        !!outer.parent &&
        contains(unitOf(outer).range, acquire.range) &&
        !contains(outer.range, acquire.range),
    ) ?? node;
  if (
    place.range[0] > lastRelease ||
    closest(place, (outer) => /Statement$/.test(outer.type))?.type === "ReturnStatement"
  )
    return false;
  return guardsOf(place, acquire).every(({ arm }) => releasing.has(arm) || !alwaysExits(source, arm));
}
