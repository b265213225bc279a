// Decides which of the paths that lose a resource are worth a report.
import { isAwaiting } from "../../../semantics/captures";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, contains, isCall, isFunction, listOf, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { chooserOf, goesWithParent } from "../acquire/parent-directories";
import { callersOf, isFilled, resourcesOf, withoutThrowsAt, type Resource } from "../analyse";
import { builtInMethod } from "../knowledge/built-ins";
import { apiOf, FS_MODULE, isInMemory } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { hookOf, isMocked, isScript, suiteOf } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import { Chance, likeliest, placesBelow } from "../lifetime/chances";
import { awaitOf } from "../lifetime/events";
import type { Loss } from "../lifetime/state-machine";
import { perContext, type ResourceContext } from "../model/context";
import { isHandover, isOwned, isRelease, isSettling, type Use } from "../model/uses";
import { AWAITED, carries } from "../model/values";
import { chancesAround, leastChanceFor } from "./blame";
import { isSwitchedOn, isSwitchedOnForTests } from "./exit-switches";
import { isMeantToStay } from "./meant-to-stay";

/** A resource that some path loses. */
export interface Leak {
  readonly resource: Resource;
  /** The plainest way in which it is lost. */
  readonly loss: Loss;
  readonly losses: readonly Loss[];
  /** If it takes a throw to lose it: the place that is likeliest to throw. */
  readonly blamed?: { readonly place: Node; readonly chance: Chance };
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
  const lostAt = new Map<Variable, Node>();
  for (const resource of resourcesOf(context)) {
    const leak = confirmedLeakOf(context, resource, onThrow);
    if (!leak || leaks.has(resource.site.shownAt)) continue;
    // Arms that each put a Disposable in one variable lose it at the same place, which is one fault.
    const [variable] = resource.site.kind.isGeneric ? resource.variables.keys() : [];
    if (variable && lostAt.get(variable) === leak.loss.node) continue;
    if (variable) lostAt.set(variable, leak.loss.node);
    leaks.set(resource.site.shownAt, leak);
  }
  return [...leaks.values()];
}

/** The leak, unless it takes a throw from a place that is not likely enough to fail. */
function confirmedLeakOf(context: ResourceContext, resource: Resource, onThrow: boolean): Leak | undefined {
  const leak = leakOf(context, resource, onThrow);
  if (!leak?.loss.needsThrow || leak.isForgotten) return leak;
  const chances = chancesAround(context, resource);
  const without = (harmless: readonly Node[]): Leak | undefined =>
    harmless.length > 0 ? leakOf(context, withoutThrowsAt(context.source, resource, harmless), onThrow) : leak;
  const byThrow = (harmless: readonly Node[]): Loss | undefined => without(harmless)?.losses.find(isByThrow);
  const least = leastChanceFor(context, resource);
  const blamed = likeliest(chances, least, byThrow);
  if (!blamed) return without(placesBelow(chances, least));
  // A fix covers the unlikely places too.
  const whole = without(placesBelow(chances, Chance.unknown));
  const { cause, node } = blamed;
  const place = cause ?? node;
  return whole && { ...whole, blamed: { place, chance: chances.get(place) ?? Chance.likely } };
}

const isByThrow = ({ needsThrow, how }: Loss): boolean => needsThrow && how !== "exit";

function leakOf(context: ResourceContext, resource: Resource, onThrow: boolean): Leak | undefined {
  const { site, uses, home } = resource;
  const losses = resource.losses.filter((loss) => counts(context.source, resource, loss, onThrow));
  const rank = ({ how, needsThrow }: Loss): number =>
    PLAINEST_FIRST.indexOf(how) + (needsThrow ? 4 : 0) + (how === "exit" ? 9 : 0);
  const [loss] = losses.toSorted((a, b) => rank(a) - rank(b));
  if (!loss || site.basis === "using" || isRemovedAnyway(context, resource)) return undefined;

  // The parameters of its callback may already pass it on.
  const body = site.callback?.fn.body;
  if (body && uses.some(({ is, node }) => is === "handover" && !contains(body.range, node.range))) return undefined;

  // A name that the module makes may be removed by any of its functions.
  if (site.named && uses.some((use) => isHandover(use) && !contains(home.range, use.node.range))) return undefined;

  const span = spanOf(context.source, resource);
  // Whoever gets a path inside a module's directory does not remove the directory.
  const givesLittle = (use: Use): boolean =>
    span === "module" &&
    site.kind.form === "directory" &&
    !isOwned(use) &&
    !isRelease(use) &&
    !carries(use.value, "path", "object", "wrapper");
  const settling = uses.filter((use) => isSettling(use) && !givesLittle(use));
  const isForgotten = settling.length === 0;
  // Such a file is often renamed, or made on some paths only.
  if (site.named?.isGuess && !isForgotten) return undefined;
  if (!uses.some(isRelease) && isInCallersDirectory(context.source, resource)) return undefined;
  if (isForgotten && isOnDisk(site.kind) && isMeantToStay(context, resource)) return undefined;
  if (isForgotten && (isSubscriber(resource) || isExpectedToFail(context.source, site.call))) return undefined;
  // A script that stops reading its input is about to end.
  if (site.kind.endsWhenRead && isScript(context)) return undefined;
  if (span === "call") return { resource, loss, losses, span, isForgotten };
  // What is open for as long as the process lives is closed with it.
  if (span === "module" && !isOnDisk(site.kind)) return undefined;
  const isSettledLater = settling.some((use) => use.is !== "release" || unitOf(use.node) !== home);
  return isSettledLater ? undefined : { resource, loss, losses, span, isForgotten };
}

function counts(source: Source, resource: Resource, { how, needsThrow }: Loss, onThrow: boolean): boolean {
  const { site, uses } = resource;
  if (needsThrow && (!onThrow || site.kind.endsWhenRead)) return false;
  // A directory whose path is the function's message, and that no path removes, is its product.
  if (needsThrow && uses.some((use) => use.is === "shown" && use.isFinal) && !uses.some(isSettling)) return false;
  if (how === "exit") return isOnDisk(site.kind);
  if (how !== "failure") return true;
  if (site.kind.isGeneric && isOnlySetUp(source, resource)) return false;
  // A throw in an error-first callback ends the process. A promise that is not awaited yet may give nothing.
  const isPromised = !site.callback && site.value.members?.has(AWAITED) && !awaitOf(site.call);
  return !isPromised && !(site.callback && !site.callback.parameters[0]);
}

/** In `await expect(open(missing)).rejects.toThrow()`, nothing is acquired. */
function isExpectedToFail(source: Source, call: Node): boolean {
  const isStep = (node: Node): boolean =>
    /^(Await|ArrowFunction)Expression$|^(Block|Expression|Return)Statement$/.test(node.type);
  const taker = closest(call, (node) => !isStep(node));
  if (!taker || !isCall(taker) || !NAMES.expectsFailure.test(lastNameOf(taker.callee) ?? "")) return false;
  const end = closest(taker, ({ type }) => type.endsWith("Statement"))?.range[1];
  return NAMES.assertsFailure.test(`${lastNameOf(taker.callee)}${source.text.slice(taker.range[1], end)}`);
}

/** `new Emitter(this.client).on(…)` is there to listen for as long as the object that it is given lives. */
function isSubscriber({ site: { kind, call }, uses }: Resource): boolean {
  const listens = ({ is, node }: Use): boolean =>
    is === "lent" && isCall(node) && builtInMethod(lastNameOf(node.callee)).callback === "on-event";
  const isOwners = (node: Node): boolean =>
    node.type === "MemberExpression" ? isOwners(node.object) : node.type === "ThisExpression";
  return !!kind.isGeneric && isCall(call) && call.arguments.some(isOwners) && uses.some(listens);
}

/** Whether the function hands the object over with no pause since it made it. */
function isOnlySetUp(source: Source, { site: { call }, uses, home }: Resource): boolean {
  const end = uses.find((use) => isHandover(use) || use.is === "guard")?.node.range[1];
  const between = [call.range[1], end ?? 0] as const;
  const pauses = (node: Node): boolean => isAwaiting(node) && contains(between, node.range);
  return end !== undefined && !findNode(source, home, pauses, (node) => node !== home && isFunction(node));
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

/** The expressions that carry a temp directory or a path in it, and the calls that get those. */
const insideOf = perContext((context) => {
  const paths = resourcesOf(context).flatMap(({ site, carriers }) =>
    site.kind.form === "directory" ? [...carriers.keys()] : [],
  );
  return { paths: new Set(paths), calls: new Set(paths.map(({ parent }) => parent)) };
});

function isOnMockedFs(source: Source, { call, kind, named }: Resource["site"]): boolean {
  const [module = "", name = ""] = apiOf(source, named?.writes[0] ?? call)?.split(" ") ?? [];
  // A mock of `fs/promises` leaves `fs.mkdtempSync` as it is.
  const isMeant = (mocked: string): boolean => FS_MODULE.test(mocked) && (module !== "fs" || mocked === "fs");
  const byHelper = kind.form === "directory" ? "mkd" : "open";
  return isMocked(source, isMeant, FS_MODULE.test(module) ? name : byHelper);
}

/** Whether it goes with the process or with a directory around it, is only in memory, or is never created because `fs` is mocked. */
export function isRemovedAnyway(context: ResourceContext, { site, uses }: Resource): boolean {
  if (!site.kind.isGeneric && isOnMockedFs(context.source, site)) return true;
  const { exitSwitch } = site;
  const isSwitched =
    exitSwitch && (isSwitchedOn(context.source, exitSwitch) || isSwitchedOnForTests(context, exitSwitch, true));
  if (site.isAutomatic || isSwitched) {
    return !(site.needsEmpty && isFilled(uses));
  }
  if (!site.kind.isGeneric && isInMemory(context.source, site.call)) return true;
  if (!isOnDisk(site.kind) || site.basis === "name") return false;
  const { paths, calls } = insideOf(context);
  const isNested = site.basis === "catalogue" ? calls.has(site.call) : !!site.parent && paths.has(site.parent);
  return isNested || goesWithParent(context.source, site.parent) || isGivenTempParent(context, site.parent);
}

/** A parameter is followed to the function's callers this far. */
const MOST_CALLERS = 3;

/** Whether the directory is a parameter, for which each caller in the file gives a temp directory. */
function isGivenTempParent(context: ResourceContext, directory: Node | undefined, depth = 0): boolean {
  const chooser = depth < MOST_CALLERS ? chooserOf(context.source, directory) : undefined;
  const fn = chooser?.parent;
  if (!fn || !isFunction(fn)) return false;
  const given = callersOf(context)
    .get(fn)
    ?.map((call) => call.arguments[fn.params.indexOf(chooser as never)]);
  const isTemp = (node: Node | undefined): boolean =>
    !!node && (insideOf(context).paths.has(node) || isGivenTempParent(context, node, depth + 1));
  return !!given && given.length <= MOST_CALLERS && given.every(isTemp);
}

/** A directory that is made inside one that the caller names may be removed with that. */
export function isInCallersDirectory(source: Source, { site }: Resource): boolean {
  const chooser = chooserOf(source, site.parent);
  // With `parent = os.tmpdir()`, the caller may well name none.
  return !!chooser && chooser.parent?.type !== "AssignmentPattern";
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
