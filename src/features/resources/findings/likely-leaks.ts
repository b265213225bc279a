// Picks the leaks that a program in use runs into, or that go against their author's own habit.
import { isAwaiting } from "../../../semantics/captures";
import { unitOf } from "../../../semantics/classes";
import { closest, contains, isCall, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { resourcesOf, type Resource } from "../analyse";
import { apiOf, fsCallOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { isTestCode } from "../knowledge/test-frameworks";
import { mayReject } from "../lifetime/may-throw";
import type { ResourceContext } from "../model/context";
import { isRelease, isSettling } from "../model/uses";
import type { Leak } from "./leaks";
import { isChore } from "./short-runs";

export function likelyBugsAmong(context: ResourceContext, leaks: readonly Leak[]): Leak[] {
  const released = resourcesOf(context).filter(({ uses }) => uses.some((use) => use.is === "release" && !use.isByName));
  const hasHabit = released.length > leaks.filter(({ isForgotten }) => isForgotten).length;
  return leaks.filter(({ resource, losses, isForgotten }) => {
    const runsOnce = isChore(context) || isTestCode(context, resource.site.call);
    if (losses.every(({ needsThrow }) => needsThrow)) {
      // Only a release of the author's shows that the resource is worth the trouble.
      if (runsOnce || !resource.uses.some(isRelease)) return false;
      const isThrown = losses.some(({ cause, node }) => (cause ?? node).type === "ThrowStatement");
      return isThrown || hasRiskyWork(context.source, resource);
    }
    // What a module opens as it loads, it opens once.
    if (!isOnDisk(resource.site.kind) && unitOf(resource.site.call).type === "Program") return false;
    // Many suites leave all their temp files to the system.
    return !runsOnce || !isForgotten || hasHabit || resource.uses.some(({ is }) => is === "failed-release");
  });
}

/** Whether it waits for more than `fs` and its own methods, or runs a program, before its release or the `try` that has that. */
function hasRiskyWork(source: Source, { site: { call, kind }, uses, home }: Resource): boolean {
  const last = uses.findLast((use) => isSettling(use) && contains(home.range, use.node.range))?.node;
  const attempt =
    last && closest(last, (node) => node.type === "TryStatement" && !!node.finalizer && node.range[0] > call.range[0]);
  const between = [call.range[1], (attempt ?? last)?.range[0] ?? home.range[1]] as const;
  const isWork = (promise: Node): boolean => {
    const [list] = isCall(promise) && apiOf(source, promise) === " Promise.all" ? promise.arguments : [];
    if (list?.type === "ArrayExpression") return list.elements.some((one) => !!one && !fsCallOf(source, one));
    const isOwnMethod = uses.some(({ is, node }) => is === "operation" && node === promise && !isOnDisk(kind));
    return !isOwnMethod && !fsCallOf(source, promise) && mayReject(source, promise, 0);
  };
  const isRisky = (node: Node): boolean =>
    node.type === "AwaitExpression"
      ? isWork(unwrap(node.argument))
      : isAwaiting(node) || /^(child_process exec\w*Sync| JSON\.parse)$/.test(apiOf(source, node) ?? "");
  const isElsewhere = (node: Node): boolean => node !== home && isFunction(node);
  return !!findNode(source, home, (node) => contains(between, node.range) && isRisky(node), isElsewhere);
}
