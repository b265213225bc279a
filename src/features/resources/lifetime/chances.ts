// How likely a place is to throw, so that a report names the line that a reader believes. This may read other files.
import { rootOf } from "../../../semantics/access-paths";
import { outermost } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, isCall, isFunction, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { resolveConstant, variableOf } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { walk } from "../../../syntax/walk";
import { resultsOf } from "../acquire/freshness";
import { calleeOf } from "../acquire/imported-helpers";
import { builtInMethod, OFTEN_THROWS } from "../knowledge/built-ins";
import { apiOf, fsCallOf, isLogging, type FsCall } from "../knowledge/calls";
import { assertionAt, isMockLibrary } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import type { ResourceContext } from "../model/context";
import { isPath, type Value } from "../model/values";
import { isFalseAlarm } from "./false-alarms";
import { mayReject, mayThrow } from "./may-throw";

export const Chance = {
  /** Its code is read, and cannot throw. */
  none: 0,
  /** A synchronous call of which nothing is known. */
  unknown: 1,
  /** It takes a full disk: a write into a directory that was just made, or any call of `fs` in a test. */
  remote: 2,
  /** Other work on files, a call that gets the resource, or a function with a `throw`. */
  plausible: 3,
  /** A wait for other work, a callback that was passed in, a child process, `JSON.parse`. */
  likely: 4,
  /** A `throw` or an assertion. */
  meant: 5,
} as const;
export type Chance = (typeof Chance)[keyof typeof Chance];

/** What the chance of a place depends on, besides its code. */
export interface Setting {
  readonly context: ResourceContext;
  readonly isTest: boolean;
  /** The expressions that have the resource. */
  readonly carriers?: ReadonlyMap<Node, Value>;
  readonly depth?: number;
}

/** Of the places that may throw, this many are weighed for one resource, and in one function that it calls. */
export const MOST_PLACES = 60;
/** Functions that call functions are read this far. */
const DEEPEST_CALLEE = 2;

/** The places of a function that may throw, in source order. */
export const throwingPlacesOf: (source: Source, unit: Node) => Node[] = perNode((source: Source, unit: Node) => {
  const places: Node[] = [];
  walk(source, unit, (node) => {
    if (node.type === "ThrowStatement" || mayThrow(source, node)) places.push(node);
    return node === unit || !isFunction(node);
  });
  return places;
});

/**
 * The result for the likeliest of `places` that has one. `attempt` gives the result if those in
 * `harmless` do not throw. Undefined if it takes a place whose chance is below `least`.
 */
export function likeliest<T>(
  places: ReadonlyMap<Node, Chance>,
  least: Chance,
  attempt: (harmless: Node[]) => T | undefined,
): T | undefined {
  const chances = [...new Set([...places.values(), least])].filter((chance) => chance >= least).sort((a, b) => b - a);
  for (const chance of chances) {
    const result = attempt(placesBelow(places, chance));
    if (result) return result;
  }
  return undefined;
}

export function placesBelow(places: ReadonlyMap<Node, Chance>, chance: Chance): Node[] {
  return [...places].flatMap(([place, own]) => (own < chance ? place : []));
}

export function chanceOf(setting: Setting, place: Node): Chance {
  const { context } = setting;
  if (place.type === "ThrowStatement") return Chance.meant;
  const assertion = assertionAt(context.source, place);
  if (assertion) return assertion === "throws" ? Chance.meant : Chance.none;
  if (isFalseAlarm(context, place)) return Chance.none;
  if (isCall(place)) {
    const { parent } = outermost(place);
    const isLoopedOver = parent?.type === "ForOfStatement" && parent.await;
    return isLoopedOver ? Chance.likely : chanceOfCall(setting, place, false);
  }
  const isWait = place.type === "AwaitExpression" || place.type === "YieldExpression";
  return isWait && place.argument ? chanceOfPromise(setting, place.argument) : Chance.unknown;
}

const highest = (chances: readonly Chance[]): Chance => Math.max(Chance.none, ...chances) as Chance;

function chanceOfPromise(setting: Setting, promise: Node): Chance {
  const { context, depth = 0 } = setting;
  const { source } = context;
  const value = resolveConstant(source, promise);
  if (!mayReject(source, value, 0)) return Chance.none;
  if (!isCall(value) || depth > DEEPEST_CALLEE) return Chance.likely;
  if (isFalseAlarm(context, value, true)) return Chance.none;
  const [given] = /^ Promise\.(all|race|any)$/.test(apiOf(source, value) ?? "") ? value.arguments : [];
  if (!given) return chanceOfCall(setting, value, true);
  const list = resolveConstant(source, given);
  const runners = list.type === "ArrayExpression" ? list.elements : [list];
  return highest(runners.map((one) => (one ? chanceOfPromise({ ...setting, depth: depth + 1 }, one) : Chance.none)));
}

function chanceOfCall(setting: Setting, call: Call, isAwaited: boolean): Chance {
  const { context, carriers, depth = 0 } = setting;
  const { source } = context;
  const fsCall = fsCallOf(source, call);
  if (fsCall) return chanceOfFs(setting, call, fsCall);
  const name = lastNameOf(call.callee) ?? "";
  if (call.callee.type === "Identifier" && NAMES.pause.test(name)) return Chance.none;
  // What a helper is given may be any function, or a class.
  if ((depth === 0 && isGivenCallback(source, call)) || OFTEN_THROWS.test(apiOf(source, call) ?? "")) {
    return Chance.likely;
  }
  const [callback] = builtInMethod(name).callback === "now" ? call.arguments : [];
  if (callback && isFunction(callback)) return chanceOfBody(setting, callback, isAwaited);
  const callee = depth < DEEPEST_CALLEE && call.type === "CallExpression" ? calleeOf(context, call) : undefined;
  if (callee) return chanceOfBody({ ...setting, context: callee.context }, callee.fn, isAwaited);
  // `await handle.read()` is work on a file.
  const root = rootOf(call.callee);
  if (isAwaited && carriers?.get(root)?.members?.has("fd")) return Chance.plausible;
  if (isAwaited && !isMockLibrary(root)) return Chance.likely;
  return [root, ...call.arguments].some((one) => carriers?.has(one)) ? Chance.plausible : Chance.unknown;
}

/** Whether the call runs a function that was passed in. */
export function isGivenCallback(source: Source, { callee }: Call): boolean {
  return callee.type === "Identifier" && variableOf(source, callee)?.defs[0]?.type === "Parameter";
}

function chanceOfFs({ isTest, carriers }: Setting, call: Call, { name, accesses }: FsCall): Chance {
  const own = call.arguments[0] && carriers?.get(call.arguments[0]);
  const isFilling = !!own && isPath(own) && (accesses[0] === "write" || accesses[0] === "make");
  // What has just been opened or made is there, and is the caller's own.
  if (own && /^(fstat|f?chmod|f?utimes)$/.test(name)) return Chance.unknown;
  return isTest || isFilling || name.startsWith("mkdtemp") ? Chance.remote : Chance.plausible;
}

/** A function is as likely to fail as its likeliest place. Its own `throw` mostly checks an argument. */
function chanceOfBody(outer: Setting, fn: FunctionNode, isAwaited: boolean): Chance {
  const setting = { ...outer, depth: (outer.depth ?? 0) + 1 };
  const { source } = setting.context;
  const isCaught = (node: Node): boolean =>
    node.parent?.type === "TryStatement" && node.parent.block === node && !!node.parent.handler;
  const places = throwingPlacesOf(source, fn)
    .slice(0, MOST_PLACES)
    .filter((place) => closest(place, (node) => node === fn || isCaught(node)) === fn);
  const promises = isAwaited ? resultsOf(source, fn).filter((one) => isCall(one) || !fn.async) : [];
  let chance: Chance = Chance.unknown;
  // Each of these may read another file, so it stops at the first that settles the answer.
  for (const place of [...promises, ...places]) {
    if (chance >= Chance.likely) break;
    if (isCall(place) && isLogging(source, place)) continue;
    const own = promises.includes(place) ? chanceOfPromise(setting, place) : chanceOf(setting, place);
    chance = highest([chance, place.type === "ThrowStatement" && !isAwaited ? Chance.plausible : own]);
  }
  return chance;
}
