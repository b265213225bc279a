// Picks the leaks that a program in use runs into, time after time.
import { unitOf } from "../../../semantics/classes";
import { isOnDisk } from "../knowledge/catalogue";
import { isTestCode } from "../knowledge/test-frameworks";
import { Chance } from "../lifetime/chances";
import type { ResourceContext } from "../model/context";
import { isRelease } from "../model/uses";
import type { Leak } from "./leaks";
import { isChore, isStartUp, placeInTool } from "./short-runs";

export function isLikelyBug(context: ResourceContext, { resource, loss, blamed, isForgotten }: Leak): boolean {
  const { site, uses } = resource;
  if (isForgotten && uses.some(({ is }) => is === "failed-release")) return true;
  if (isChore(context) || isTestCode(context, site.call)) return false;
  const isInTool = placeInTool(context.source) !== undefined;
  if (loss.needsThrow || loss.how === "exit") {
    // Only a release of the author's shows that the resource is worth the trouble. A failed command or start runs once.
    const isLikely = !!blamed && blamed.chance >= Chance.likely;
    return isLikely && uses.some(isRelease) && !isInTool && !isStartUp(site.call);
  }
  // A folder of the project's own may be cleared from outside, as a CI runner clears its own.
  if (isOnDisk(site.kind)) return !isForgotten || !(site.parent ?? site.helpersParent);
  // What a module, a tool or a start-up leaves open is soon closed with its process, or is opened once.
  return unitOf(site.call).type !== "Program" && !isInTool && !isStartUp(site.call);
}
