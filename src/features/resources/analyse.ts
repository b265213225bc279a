// The pipeline behind the resource rules: find each acquire, trace its aliases, and follow its function's paths.
import { localCalleeOf, unitOf } from "../../semantics/classes";
import { isTooLargeToRewrite } from "../../semantics/control/nesting-limit";
import { lastNameOf } from "../../semantics/import-origins";
import {
  contains,
  isCall,
  isFunction,
  listOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { mayHaveDisposableTypes } from "./acquire/disposable-types";
import { catalogueSitesAt, withThen, type Site } from "./acquire/from-catalogue";
import { disposableSiteAt, literalSitesOf } from "./acquire/from-disposable";
import { wrapperSiteAt } from "./acquire/from-fs-wrapper";
import { namedSitesOf } from "./acquire/from-temp-path";
import { importedAcquirerOf, importedCallsOf } from "./acquire/imported-helpers";
import { chooserOf, goesWithParent } from "./acquire/parent-directories";
import { trace } from "./aliases/tracer";
import { callsOf, isAwaiter, isRemoval } from "./knowledge/calls";
import { isOnDisk, type Pair } from "./knowledge/catalogue";
import { prefilterOf } from "./knowledge/prefilter";
import { siblingLossesOf } from "./lifetime/concurrent-acquires";
import { isEmptySentinel } from "./lifetime/conditions";
import { eventsOf, type Events } from "./lifetime/events";
import { TooDeep } from "./lifetime/path-walker";
import { followPaths, type PathResult } from "./lifetime/state-machine";
import { perContext, type ResourceContext } from "./model/context";
import { isHandover, isSettling, type Trace, type Use } from "./model/uses";
import { AWAITED, carries, holding, ITEM, merge, nestingOf, promiseOf, type Value } from "./model/values";

/** One resource, from its acquire to its end on every path. */
export interface Resource extends Trace, PathResult {
  readonly site: Site;
  readonly events: Events;
}

/** A function that gives its caller a fresh resource. */
interface FactoryResult {
  readonly site: Site;
  readonly value: Value;
  /** Which argument names the directory in which it is made. */
  readonly parentIndex?: number;
}

interface Ownership {
  readonly resources: Resource[];
  readonly factories: Map<FunctionNode, FactoryResult[]>;
}

/** Every resource that the file acquires. This is the one analysis behind all of the resource rules. */
export function resourcesOf(context: ResourceContext): readonly Resource[] {
  return ownershipOf(context).resources;
}

/** A quick test that lets a rule skip a file in which `resourcesOf` would find nothing. */
export function mayHaveResources(context: ResourceContext): boolean {
  return (
    prefilterOf(context.source).acquires ||
    context.pairs.length > 0 ||
    mayHaveDisposables(context) ||
    prefilterOf(context.source).mayUseHelper
  );
}

const ownershipsOf = perContext((): Ownership & { isStarted?: boolean } => ({ resources: [], factories: new Map() }));

function ownershipOf(context: ResourceContext): Ownership {
  const ownership = ownershipsOf(context);
  // In an import cycle, a file that is under way gives what it has so far.
  if (ownership.isStarted) return ownership;
  ownership.isStarted = true;
  const sites = directSitesOf(context);
  const taken = new Set(sites.map(({ call }) => call));
  // Each helper that turns out to acquire adds its callers to the list.
  const follow = (site: Site): void => {
    const resource = analyse(context, site);
    ownership.resources.push(resource);
    for (const next of sitesFrom(context, resource, ownership)) {
      taken.add(next.call);
      sites.push(next);
    }
  };
  for (const site of sites) follow(site);
  if (context.importer || !mayHaveDisposables(context)) return ownership;
  for (const call of callsOf(context.source)) {
    const site = taken.has(call) ? undefined : disposableSiteAt(context, call);
    if (site) ownership.resources.push(analyse(context, site));
  }
  for (const site of literalSitesOf(context.source)) ownership.resources.push(analyse(context, site));
  return ownership;
}

function mayHaveDisposables({ source }: ResourceContext): boolean {
  const { hasDisposeSymbol, hasUsing } = prefilterOf(source);
  return hasDisposeSymbol || hasUsing || mayHaveDisposableTypes(source);
}

function directSitesOf(context: ResourceContext): Site[] {
  const { source, pairs } = context;
  const isNamed = ({ acquire }: Pair): boolean =>
    acquire === "default" || source.text.includes(acquire.split(".").at(-1) ?? "");
  const sitesAt = (call: Call): Site[] => {
    const known = catalogueSitesAt(context, call);
    const wrapped = known.length === 0 ? wrapperSiteAt(context, call) : undefined;
    return wrapped ? [wrapped] : known;
  };
  const own =
    prefilterOf(source).acquires || pairs.some(isNamed)
      ? [...callsOf(source).flatMap(sitesAt), ...namedSitesOf(context)]
      : [];
  if (!prefilterOf(source).mayUseHelper) return own;
  const taken = new Set(own.map(({ call }) => call));
  return [
    ...own,
    ...importedCallsOf(source).flatMap((call) => (taken.has(call) ? [] : importedSitesAt(context, call))),
  ];
}

function importedSitesAt(context: ResourceContext, call: Call): Site[] {
  const callee = importedAcquirerOf(context, call);
  const factories = callee && ownershipOf(callee.context).factories.get(callee.fn);
  return (factories ?? []).map((one) => callerSite(call, one));
}

function callerSite(
  call: Call,
  { site: { kind, needsEmpty, exitSwitch, helpersParent }, value, parentIndex = -1 }: FactoryResult,
): Site {
  return withThen({
    call,
    shownAt: call,
    kind,
    value,
    basis: "helper",
    needsEmpty,
    exitSwitch,
    parent: call.arguments[parentIndex],
    helpersParent,
  });
}

function analyse(context: ResourceContext, site: Site): Resource {
  const { source } = context;
  const { call, callback, named, kind, value } = site;
  const home = callback?.fn ?? unitOf(call);
  const raw = trace(context, kind, home, (tracer) => {
    if (named) tracer.bind(named.setAt, value);
    else if (!callback) tracer.follow(call, value);
    for (const [index, parameter] of callback?.fn.params.entries() ?? []) {
      tracer.bind(parameter, callback?.parameters[index]);
    }
  });
  const traced = kind.form === "directory" ? { ...raw, uses: withoutFailingReleases(site, raw.uses) } : raw;
  const events = eventsOf(source, site, traced);
  const { losses, misuses } = pathsOrGuess(source, events);
  return { ...traced, site, events, misuses, losses: [...losses, ...siblingLossesOf(source, site, traced)] };
}

/** The resource as it would be if the places in `harmless` could not throw. */
export function withoutThrowsAt(source: Source, resource: Resource, harmless: readonly Node[]): Resource {
  const siblings = resource.losses.filter(({ how }) => how === "sibling");
  return { ...resource, losses: [...pathsOrGuess(source, resource.events, harmless).losses, ...siblings] };
}

function pathsOrGuess(source: Source, events: Events, harmless: readonly Node[] = []): PathResult {
  try {
    if (!isTooLargeToRewrite(source, events.site.call)) return followPaths(source, events, harmless);
  } catch (error) {
    // Hundreds of nested `try` statements can use up the stack short of either limit.
    if (!(error instanceof TooDeep || error instanceof RangeError)) throw error;
  }
  // Without the paths, only a resource that nothing at all releases is known to be lost.
  const isSettled = events.trace.uses.some(isSettling);
  return { losses: isSettled ? [] : [{ how: "end", node: events.extent, needsThrow: false }], misuses: [] };
}

/** Whether the code puts something in the directory, and takes nothing out. */
export function isFilled(uses: readonly Use[]): boolean {
  const accesses = uses.flatMap((use) => (use.is === "operation" && use.value.role === "inside" ? [use.access] : []));
  const isEmptied = accesses.some((access) => isRemoval(access) || access === "move");
  return !isEmptied && accesses.some((access) => access === "write" || access === "make");
}

function withoutFailingReleases({ needsEmpty }: Site, uses: readonly Use[]): readonly Use[] {
  const fails = (use: Use): boolean =>
    use.is === "release" && (use.needsEmpty ?? (needsEmpty === true && use.value.role === "cleanup"));
  const mayBeEmptied = uses.some((use) => use.is === "lent" || (use.is === "release" && use.isGuess));
  if (!uses.some(fails) || mayBeEmptied || !isFilled(uses)) return uses;
  return uses.map((use) => (fails(use) ? { ...use, is: "failed-release" } : use));
}

export const callersOf: (context: ResourceContext) => Map<Node | undefined, Call[]> = perContext(({ source }) => {
  const callers = new Map<Node | undefined, Call[]>();
  for (const call of callsOf(source)) {
    const fn = call.type === "CallExpression" ? localCalleeOf(source, call) : undefined;
    const calls = callers.get(fn) ?? [];
    callers.set(fn, calls);
    if (fn) calls.push(call);
  }
  return callers;
});

/** A result that holds the resource in more layers than this is not followed to the callers. */
const DEEPEST_RESULT = 5;

/** The places that get the resource because its function returns it. */
function sitesFrom(context: ResourceContext, resource: Resource, { factories }: Ownership): Site[] {
  const { site, home } = resource;
  const returns = resource.uses.filter((use) => use.is === "return");
  const [first] = returns;
  if (!first || !isFunction(home) || home.generator !== isAwaiter(home.parent) || !isFreshResult(context, resource)) {
    return [];
  }
  const returned = returns.map(({ value }) => value).reduce(merge);
  const canRelease =
    carries(returned, "path", "fd", "object", "cleanup") || (isOnDisk(site.kind) && carries(returned, "inside"));
  if (!canRelease || nestingOf(returned) > DEEPEST_RESULT) return [];

  const passedOn = (call: Call, value: Value): Site[] => [
    { ...callerSite(call, { site, value }), shownAt: site.shownAt, parent: site.parent },
  ];
  if (first.into && isCall(first.into)) return passedOn(first.into, promiseOf(returned));
  const value = home.async || home.generator ? promiseOf(returned) : returned;
  const around = home.parent.type === "CallExpression" && home.parent.callee !== home ? home.parent : undefined;
  const name = around && lastNameOf(around.callee);
  if (around && (name === "map" || name === "from")) return passedOn(around, holding(ITEM, value));
  if (around) return name === "then" || isAwaiter(around) ? passedOn(around, promiseOf(value)) : [];

  const known = factories.get(home) ?? [];
  if (known.some((one) => one.site.kind === site.kind)) return [];
  const chooser = chooserOf(context.source, site.parent);
  // The object's own directory goes with the object.
  if (chooser?.type === "ThisExpression") return [];
  const helpersParent = site.parent && !chooser ? { source: context.source, node: site.parent } : site.helpersParent;
  const result = {
    site: { ...site, helpersParent },
    value,
    parentIndex: home.params.findIndex(({ range }) => chooser && contains(range, chooser.range)),
  };
  factories.set(home, [...known, result]);
  return (callersOf(context).get(home) ?? []).map((call) => callerSite(call, result));
}

/** Whether whatever the function returns is this resource, and nobody else is to release it. */
function isFreshResult({ source }: ResourceContext, resource: Resource): boolean {
  const { site, home, uses, carriers, misuses } = resource;
  const isShared = uses.some(
    (use) => use.is === "guard" || use.is === "store" || (isHandover(use) && use.is !== "return"),
  );
  if (
    isShared ||
    site.isAutomatic ||
    (site.named?.isGuess && !site.parent) ||
    goesWithParent(source, site.parent) ||
    mayHoldOtherValue(resource) ||
    misuses.some(({ isEscape }) => isEscape)
  ) {
    return false;
  }
  const returnsOther = (node: Node): boolean =>
    node.type === "ReturnStatement" &&
    !!node.argument &&
    !carriers.has(node.argument) &&
    !isEmptySentinel(unwrap(node.argument));
  const isResolved = uses.some((use) => use.is === "return" && use.into);
  return isResolved || !findNode(source, (home as FunctionNode).body, returnsOther, isFunction);
}

/** Whether a variable or an expression that has the resource may have something else in its place. */
export function mayHoldOtherValue({ variables, carriers }: Trace): boolean {
  const isOther = (node: Node): boolean => !carriers.has(node) && !isEmptySentinel(unwrap(node));
  const chooses = ([node, value]: [Node, Value]): boolean =>
    [fallbackOf(node, value)].some((fallback) => fallback && isOther(fallback)) ||
    (node.type === "ConditionalExpression" && (isOther(node.consequent) || isOther(node.alternate))) ||
    (node.type === "LogicalExpression" && node.operator !== "&&" && isOther(node.left));
  const [variable, value] = [...variables][0] ?? [];
  const isWrittenOver = variable?.references.some(
    (one) => one.isWrite() && !carriers.has(one.identifier) && (!one.writeExpr || isOther(one.writeExpr)),
  );
  return (
    (!!value?.role &&
      (isWrittenOver === true ||
        (variable?.defs[0]?.type === "Parameter" && !carriers.has(variable.identifiers[0] as Node)))) ||
    [...carriers].some(chooses) ||
    [...carriers.keys()].some((node) => node.parent?.type === "AssignmentPattern" && node.parent.right === node)
  );
}

/** What a promise gives after a failure: the `null` of `open(name).catch(() => null)`, or else the whole handler. */
export function fallbackOf(node: Node, value: Value): Node | undefined {
  const isChained = node.type === "CallExpression" && node.callee.type === "MemberExpression";
  if (!isChained || !value.members?.get(AWAITED)) return undefined;
  const handler = node.arguments[["catch", "then"].indexOf(lastNameOf(node.callee) ?? "")];
  if (!handler || !isFunction(handler)) return handler;
  return listOf(handler.body)?.[0]?.type === "ThrowStatement" ? undefined : handler.body;
}
