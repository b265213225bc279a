// Finds the places that need a resource after its release.
import { isAwaiting } from "../../../semantics/captures";
import { localCalleeOf, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, contains, isCall, isCodeUnit, isFunction, isLoop, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isReadyToFail } from "../aliases/fs";
import { isFilled, mayHoldOtherValue, resourcesOf, type Resource } from "../analyse";
import { isOnDisk } from "../knowledge/catalogue";
import { NAMES } from "../knowledge/words";
import type { Misuse } from "../lifetime/state-machine";
import type { ResourceContext } from "../model/context";
import { needsResource, type Use } from "../model/uses";
import { carries, isPath, type Value } from "../model/values";

/** A place that needs a resource which has gone by then. */
export interface LateUse extends Misuse {
  readonly resource: Resource;
  readonly how: "used" | "released-twice" | "returned" | "stored" | "exported" | "unawaited" | "deferred";
}

/** For each resource, each way out of its scope and the first use after its release. */
export function lateUsesOf(context: ResourceContext): LateUse[] {
  const found = new Map<Node, LateUse>();
  for (const resource of resourcesOf(context)) {
    // What `using` holds is disposed whichever value it is, so `return shared ?? own` is a fault all the same.
    const isSure = ({ isEscape, cause }: Misuse): boolean => (isEscape && cause.is === "guard") || !isUncertain;
    const isUncertain = resource.misuses.length > 0 && mayHoldOtherValue(resource);
    const misuses = [...resource.misuses.filter(isSure), ...exportedReadersOf(resource)];
    const all = misuses.flatMap((misuse) => judge(context.source, resource, misuse) ?? []);
    const sorted = all.toSorted((a, b) => a.use.node.range[0] - b.use.node.range[0]);
    const first = sorted.find(({ isEscape }) => !isEscape);
    for (const one of sorted) {
      if ((one.isEscape || one === first) && !found.has(one.use.node)) found.set(one.use.node, one);
    }
  }
  return [...found.values()];
}

/** A function declaration is exported before any statement runs, so no path comes to it. */
function exportedReadersOf({ uses }: Resource): Misuse[] {
  const cause = uses.find(({ is }) => is === "guard");
  return cause
    ? uses.filter(({ is, node }) => is === "export" && isFunction(node)).map((use) => ({ use, cause, isEscape: true }))
    : [];
}

function judge(source: Source, resource: Resource, misuse: Misuse): LateUse | undefined {
  const how = wayOut(source, resource, misuse) ?? (misuse.isEscape ? undefined : lateAct(source, resource, misuse));
  return how && { ...misuse, resource, how };
}

function isNeeded(value: Value): boolean {
  if (value.role === "reader") return !value.isGuess;
  return (
    carries({ role: value.role }, "path", "inside", "fd", "object", "part") ||
    [...(value.members?.values() ?? [])].some(isNeeded)
  );
}

function wayOut(
  source: Source,
  { site, uses }: Resource,
  { use, cause, isEscape }: Misuse,
): LateUse["how"] | undefined {
  // Closing a handle waits for the work that it has under way.
  if (use.is === "unawaited") {
    return isEscape && (site.kind.form !== "object" || cause.is === "guard" || use.node.type === "ReturnStatement")
      ? "unawaited"
      : undefined;
  }
  if (use.is === "lent") {
    return isEscape && cause.is === "guard" && comesTooLate(source, use, cause.block) ? "deferred" : undefined;
  }
  // `mkdtemp` and then `rmdir` at once is a way to get a name that is free.
  const isOnlyName =
    isOnDisk(site.kind) &&
    cause.is === "release" &&
    !isEscape &&
    !uses.some(({ is, node }) => (is === "operation" || is === "lent") && node.range[0] < cause.node.range[0]);
  if (!isNeeded(use.value) || isOnlyName) return undefined;
  if (use.is === "return" || use.is === "export") return use.is === "return" ? "returned" : "exported";
  const isStored = use.is === "field" || (use.is === "store" && use.isRead);
  return isStored && isEscape && cause.is === "guard" && !isTemporaryStore(source, use, cause.block)
    ? "stored"
    : undefined;
}

/** Whether a callback is set to run later, and the block ends without waiting for anything. */
function comesTooLate(source: Source, use: Use & { is: "lent" }, block: Node): boolean {
  const { node, value } = use;
  // A timer that is kept may be cleared.
  if (!use.isDeferred || !isNeeded(value) || node.parent?.type !== "ExpressionStatement") return false;
  const from = closest(node, (outer) => isLoop(outer) && contains(block.range, outer.range)) ?? node;
  const waits = (later: Node): boolean =>
    later.range[0] >= from.range[0] && (isAwaiting(later) || later.type === "YieldExpression");
  return unitOf(node) === (isCodeUnit(block) ? block : unitOf(block)) && !findNode(source, block, waits, isFunction);
}

/** Whether the store is temporary: later code in the block uses the same object, or calls a local helper. */
function isTemporaryStore(source: Source, { node }: Use, block: Node): boolean {
  const callee = isCall(node) ? node.callee : undefined;
  const target = node.type === "AssignmentExpression" ? node.left : callee;
  let root = target && unwrap(target);
  while (root?.type === "MemberExpression") root = unwrap(root.object);
  const name = root && source.code.getText(root);
  const rest = [node.range[1], block.range[1]] as const;
  const comesBack = (later: Node): boolean => {
    if (!contains(rest, later.range)) return false;
    if (isCall(later)) return target?.type === "Identifier" && localCalleeOf(source, later) !== undefined;
    return (later.type === "Identifier" || later.type === "ThisExpression") && source.code.getText(later) === name;
  };
  return findNode(source, block, comesBack, (other) => other.range[1] < rest[0]) !== undefined;
}

/** Whether unknown code gets a closed descriptor or handle, or a path whose contents the function had written. */
function isLateLoan(source: Source, { site: { kind }, uses }: Resource, { node, value }: Use): boolean {
  if (!isCall(node) || NAMES.needsOnlyName.test(source.code.getText(node.callee).slice(-80))) return false;
  if (!isOnDisk(kind)) return value.role === "fd" || (value.role === "object" && !!kind.timing);
  return value.members?.has("cwd") === true || (isPath(value) && (kind.form === "file" || isFilled(uses)));
}

function lateAct(source: Source, resource: Resource, { use, cause }: Misuse): LateUse["how"] | undefined {
  const { kind } = resource.site;
  if (isReadyToFail(use.node)) return undefined;
  if (use.is === "lent" && !use.isMethod && !use.isRunning) {
    return isLateLoan(source, resource, use) ? "used" : undefined;
  }
  if (use.is === "release") {
    const throwsAgain =
      kind.secondRelease === "throws" && (use.value.role === "fd" || /^close/.test(lastNameOf(use.via) ?? ""));
    const isAfterFailure = closest(
      use.node,
      (node) => node.type === "CatchClause" && !contains(node.range, cause.node.range),
    );
    return throwsAgain && !use.isGuess && !isAfterFailure ? "released-twice" : undefined;
  }
  const isQuestion =
    kind.form === "object" &&
    !kind.timing &&
    isCall(use.node) &&
    NAMES.question.test(lastNameOf(use.node.callee) ?? "");
  return needsResource(use) && !isQuestion ? "used" : undefined;
}
