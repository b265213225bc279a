import { unitOf } from "../../../semantics/classes";
import { closest, contains, isCall, listOf, unwrap, type Node } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { isTempFolder, tempRootOf } from "../acquire/from-temp-path";
import { isFilled, resourcesOf, type Resource } from "../analyse";
import { fsCallOf, isRemoval } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { hookOf, suiteOf } from "../knowledge/test-frameworks";
import { awaitOf } from "../lifetime/events";
import type { Loss } from "../lifetime/state-machine";
import { perContext, type ResourceContext } from "../model/context";
import { isRelease, isSettling } from "../model/uses";
import { AWAITED } from "../model/values";

/** A resource that some path loses. */
export interface Leak {
  readonly resource: Resource;
  /** The plainest way in which it is lost. */
  readonly loss: Loss;
  readonly losses: readonly Loss[];
  /** How long it has to live: for a call, or as long as a module, a suite of tests or the tests after a hook. */
  readonly span: "call" | "module" | "suite" | "hook";
  /** Whether nothing releases it or takes it over, on any path. */
  readonly isForgotten: boolean;
}

const PLAINEST_FIRST: readonly Loss["how"][] = [
  "return",
  "jump",
  "overwrite",
  "end",
  "throw",
  "failure",
  "sibling",
  "exit",
];

/** The leaks of a file, at most one for each acquire. */
export function leaksOf(context: ResourceContext, onThrow: boolean): Leak[] {
  const leaks = new Map<Node, Leak>();
  for (const resource of resourcesOf(context)) {
    const leak = leakOf(context, resource, onThrow);
    if (leak && !leaks.has(resource.site.shownAt)) leaks.set(resource.site.shownAt, leak);
  }
  return [...leaks.values()];
}

function leakOf(context: ResourceContext, resource: Resource, onThrow: boolean): Leak | undefined {
  const { site, uses, home } = resource;
  const losses = resource.losses.filter((loss) => counts(resource, loss, onThrow));
  const rank = ({ how, needsThrow }: Loss): number =>
    PLAINEST_FIRST.indexOf(how) + (needsThrow ? 4 : 0) + (how === "exit" ? 9 : 0);
  const [loss] = losses.toSorted((a, b) => rank(a) - rank(b));
  if (!loss || site.basis === "using" || isRemovedAnyway(context, resource)) return undefined;

  // The parameters of its callback may already pass it on.
  const body = site.callback?.fn.body;
  if (body && uses.some(({ is, node }) => is === "handover" && !contains(body.range, node.range))) return undefined;

  const span = spanOf(context.source, resource);
  const settling = uses.filter(isSettling);
  const isForgotten = settling.length === 0;
  if (isForgotten && isInCallersDirectory(context.source, resource)) return undefined;
  if (span === "call") return { resource, loss, losses, span, isForgotten };
  // What is open for as long as the process lives is closed with it.
  if (span === "module" && !isOnDisk(site.kind)) return undefined;
  const isSettledLater = settling.some((use) => use.is !== "release" || unitOf(use.node) !== home);
  return isSettledLater ? undefined : { resource, loss, losses, span, isForgotten };
}

function counts({ site }: Resource, { how, needsThrow }: Loss, onThrow: boolean): boolean {
  if (needsThrow && !onThrow) return false;
  if (how === "exit") return isOnDisk(site.kind);
  if (how !== "failure") return true;
  // A throw in an error-first callback ends the process. A promise that is not awaited yet may give nothing.
  const isPromised = !site.callback && site.value.members?.has(AWAITED) && !awaitOf(site.call);
  return !isPromised && !(site.callback && !site.callback.parameters[0]);
}

function spanOf(source: Source, { home, uses }: Resource): Leak["span"] {
  if (home.type === "Program" || home.type === "TSModuleBlock") return "module";
  if (suiteOf(source, home)) return "suite";
  if (!uses.some((use) => use.is === "store" && !use.isDrained)) {
    return hookOf(source, home) && uses.some(({ is }) => is === "lent") && !uses.some(isRelease) ? "hook" : "call";
  }
  if (hookOf(source, home)) return "hook";
  return uses.some(isRelease) ? "call" : "module";
}

/** The acquires that take place inside another resource's directory. */
const nestedOf = perContext((context) => {
  const inside = resourcesOf(context).flatMap(({ site, carriers }) =>
    site.kind.form === "directory" ? [...carriers.keys()] : [],
  );
  return new Set(inside.flatMap((node) => (node.parent && isCall(node.parent) ? [node.parent] : [])));
});

/** Whether it goes with the process or with a directory around it. */
export function isRemovedAnyway(context: ResourceContext, { site, uses }: Resource): boolean {
  if (site.isAutomatic) return !(site.needsEmpty && isFilled(uses));
  if (!isOnDisk(site.kind) || site.basis !== "catalogue") return false;
  return nestedOf(context).has(site.call) || isRootRemoved(context.source, site.call);
}

export function parentDirectoryOf(source: Source, call: Node): Node | undefined {
  const [prefix] = isCall(call) && fsCallOf(source, call)?.name.startsWith("mkdtemp") ? call.arguments : [];
  const root = prefix && tempRootOf(source, prefix);
  return root && !isTempFolder(source, root) ? unwrap(root) : undefined;
}

function isRootRemoved(source: Source, call: Node): boolean {
  const root = parentDirectoryOf(source, call);
  const variable = root?.type === "Identifier" ? variableOf(source, root) : undefined;
  return (variable?.references ?? []).some(({ identifier: { parent } }) => {
    const { name, accesses = [] } = (isCall(parent) && fsCallOf(source, parent)) || {};
    return isRemoval(accesses[0]) || name === "emptyDir";
  });
}

/** A directory that is made inside one that the caller names may be removed with that. */
export function isInCallersDirectory(source: Source, { site }: Resource): boolean {
  const parent = parentDirectoryOf(source, site.origin ?? site.call);
  return valuesOf(source, parent).some((value) => {
    let root = unwrap(tempRootOf(source, value) ?? value);
    while (root.type === "MemberExpression") root = unwrap(root.object);
    if (root.type === "ThisExpression") return true;
    const definition = root.type === "Identifier" ? variableOf(source, root)?.defs[0] : undefined;
    // The caller of a helper may well name the temp folder itself.
    return !site.origin && definition?.type === "Parameter" && definition.name.parent.type !== "AssignmentPattern";
  });
}

/** The expression, and what it is set to if it is a variable. */
function valuesOf(source: Source, node: Node | undefined): Node[] {
  const references = node?.type === "Identifier" ? variableOf(source, node)?.references : undefined;
  return node ? [node, ...(references ?? []).flatMap(({ writeExpr }) => writeExpr ?? [])] : [];
}

/** More leaks than this in one block would take more passes to fix, one `try` in another, than ESLint makes. */
const CROWD = 8;

/** The leaks that share their block with a crowd of others. */
export function crowdedAmong(leaks: readonly Leak[]): Set<Leak> {
  const blocks = leaks.map(({ resource }) => closest(resource.site.call, (node) => listOf(node) !== undefined));
  const counts = new Map<Node | undefined, number>();
  for (const block of blocks) counts.set(block, (counts.get(block) ?? 0) + 1);
  return new Set(leaks.filter((_leak, index) => (counts.get(blocks[index]) ?? 0) > CROWD));
}
