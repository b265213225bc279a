// Weighs the places whose throw would lose a resource, and says how likely one has to be for a report.
import { unitOf } from "../../../semantics/classes";
import { closest, contains, firstIndexFrom, type Node } from "../../../syntax/nodes";
import type { Resource } from "../analyse";
import { isTestCode } from "../knowledge/test-frameworks";
import { Chance, chanceOf, MOST_PLACES, throwingPlacesOf } from "../lifetime/chances";
import type { ResourceContext } from "../model/context";
import { isRelease, isSettling } from "../model/uses";

/** The chance of each place between the acquire and its last release or handover, or the `try` that has that. */
export function chancesAround(context: ResourceContext, { site, uses, home, carriers }: Resource): Map<Node, Chance> {
  const start = site.named ? site.call.range[0] : site.shownAt.range[0];
  const ends = uses.flatMap((use) => (isSettling(use) && contains(home.range, use.node.range) ? use.node : []));
  const guards = (release: Node) => (node: Node) =>
    node.type === "TryStatement" &&
    node.range[0] > start &&
    !!node.finalizer &&
    contains(node.finalizer.range, release.range);
  const end = Math.max(0, ...ends.map((node) => closest(node, guards(node))?.range[0] ?? node.range[1]));
  const all = throwingPlacesOf(context.source, home);
  // The `await` of the acquire itself begins before it.
  const first = Math.max(0, firstIndexFrom(all, start, ({ range }) => range[0]) - 1);
  const places = all.slice(first, first + MOST_PLACES).filter(({ range }) => range[1] > start && range[0] < end);
  const setting = { context, carriers, isTest: isTestCode(context, site.call) };
  return new Map(places.map((place) => [place, chanceOf(setting, place)]));
}

/**
 * A release on the last lines is skipped by all the work above it. Some set-up before a `try` is usual, and more so before
 * a handover, so those need a likelier failure. So does a test, which leaves its files only in a run that has failed.
 */
export function leastChanceFor(context: ResourceContext, { site, uses, home, events }: Resource): Chance {
  const releases = uses.filter((use) => isRelease(use) && unitOf(use.node) === home);
  const isOnLastLines = releases.some(({ node }) => !closest(node, (outer) => events.cleanups.has(outer)));
  if (isTestCode(context, site.call)) return isOnLastLines ? Chance.plausible : Chance.likely;
  if (releases.length === 0) return Chance.plausible;
  return isOnLastLines ? Chance.unknown : Chance.remote;
}
