// Finds the calls that acquire a resource by the catalogue or by one of the user's pairs.
import type { TSESTree } from "@typescript-eslint/utils";
import { callOf, memberKey, outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { isFunction, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { resolveConstant, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { apiOf, callbackOf, callsOf, optionOf, receiverOf } from "../knowledge/calls";
import {
  ACQUIRERS,
  AUTOMATIC_CLEANUP,
  DIRECTORY,
  entryOf,
  isOnDisk,
  kindOfPair,
  MAKES_PARENT,
  NAME_MAKERS,
  type AcquiredResource,
  type Acquirer,
  type Kind,
} from "../knowledge/catalogue";
import { pairAcquiredBy } from "../knowledge/user-pairs";
import type { ResourceContext } from "../model/context";
import { AWAITED, CLEANUP, FD, objectWith, PATH, promiseOf, type Value } from "../model/values";
import { lineReadersOf } from "./line-readers";
import { parentDirectoryOf } from "./parent-directories";

export type Acquire = Call | TSESTree.ObjectExpression;

/** A place that acquires one resource. */
export interface Site {
  /** A call, a `new`, or an object literal with a dispose method. */
  readonly call: Acquire;
  /** The call that a report points to. It is another one if `call` only passes the result on, as `map` does. */
  readonly shownAt: Acquire;
  readonly kind: Kind;
  /** What the call evaluates to. */
  readonly value: Value;
  /** How it is known to acquire. "type" and "using" say nothing of whether the result is shared. */
  readonly basis: "catalogue" | "name" | "pair" | "helper" | "new" | "type" | "using";
  /** The callback that gets it, and how each parameter carries it. */
  readonly callback?: { readonly fn: FunctionNode; readonly parameters: readonly (Value | undefined)[] };
  /** For a file that is named first and written later. */
  readonly named?: {
    readonly variable: Variable;
    /** Where the variable gets the name. */
    readonly setAt: Node;
    /** The calls that create it. */
    readonly writes: readonly Call[];
    /** Whether it lies outside the system's temp folder, or only a read or a copy shows that it is there. */
    readonly isGuess: boolean;
  };
  /** Whether its own cleanup fails on a directory that holds anything. */
  readonly needsEmpty?: boolean | undefined;
  /** Whether its package removes it when the process ends. */
  readonly isAutomatic?: boolean;
  /** The text of the call by which another file can ask for that. */
  readonly exitSwitch?: RegExp | undefined;
  /** The directory in which it is made, if the code names another one than the temp folder. */
  readonly parent?: Node | undefined;
  /** The same, if a helper that makes it names that directory itself. */
  readonly helpersParent?: { readonly source: Source; readonly node: Node } | undefined;
}

export function acquirerOf(source: Source, call: Call): Acquirer | undefined {
  const [module = "", name = ""] = apiOf(source, call)?.split(" ") ?? [];
  const acquirer = entryOf(entryOf(ACQUIRERS, module), name);
  const isPromisified = acquirer && acquirer.style !== "sync" && originOf(source, call.callee)?.promisified;
  // A promisified call gives the first of its callback's results.
  const firstResult = ({ kind, value, parameters = [value] }: AcquiredResource): AcquiredResource[] =>
    parameters[0] ? [{ kind, value: parameters[0] }] : [];
  return isPromisified ? { style: "promise", resources: acquirer.resources.flatMap(firstResult) } : acquirer;
}

/** What a call acquires by the catalogue, or by one of the user's pairs. */
export function catalogueSitesAt(context: ResourceContext, call: Call): Site[] {
  const { source } = context;
  const pair = pairAcquiredBy(context, call);
  if (pair) {
    const value = objectWith({ [pair.release]: CLEANUP });
    return [withThen({ call, shownAt: call, kind: kindOfPair(pair), value, basis: "pair" })];
  }
  if (isNamedByCaller(source, call) && NAME_MAKERS.test(apiOf(source, call) ?? "")) {
    return [inOwnDirectory({ call, shownAt: call, kind: DIRECTORY, value: PATH, basis: "catalogue" })];
  }
  const moved = movedStackOf(source, call);
  if (moved) return [{ call, shownAt: call, ...moved, basis: "new" }];
  const acquirer = acquirerOf(source, call);
  return (acquirer?.resources ?? []).flatMap((acquired) => {
    const site = acquirer && siteFor(source, call, acquirer, acquired);
    const adjusted = site && withOptions(source, call, site, acquired);
    return adjusted ? [withThen(adjusted)] : [];
  });
}

/** `stack.move()` gives a new stack of the same sort, with all that the old one held. */
function movedStackOf(source: Source, call: Call): AcquiredResource | undefined {
  const receiver = call.arguments.length === 0 ? receiverOf(call) : undefined;
  const made = receiver && resolveConstant(source, receiver);
  const acquired = made?.type === "NewExpression" ? acquirerOf(source, made)?.resources[0] : undefined;
  return entryOf(acquired?.kind.effects, lastNameOf(call.callee) ?? "") === "moves" ? acquired : undefined;
}

function siteFor(source: Source, call: Call, { style }: Acquirer, acquired: AcquiredResource): Site | undefined {
  const { kind, value, parameters = [value] } = acquired;
  const site: Site = { call, shownAt: call, kind, value, basis: "catalogue", parent: parentDirectoryOf(source, call) };
  if (kind.endsWhenRead && !lineReadersOf(source).has(call)) return undefined;
  if (style === "sync") return site;
  const fn = style === "promise" ? undefined : callbackOf(source, call);
  if (!fn) return style === "callback" ? undefined : { ...site, value: promiseOf(value) };
  return isFunction(fn) ? { ...site, callback: { fn, parameters: [undefined, ...parameters] } } : undefined;
}

/** In `acquire().then((resource) => …)`, the resource lives in the callback. */
export function withThen(site: Site): Site {
  const member = outermost(site.call).parent;
  const isThen =
    member?.type === "MemberExpression" && member.property.type === "Identifier" && member.property.name === "then";
  const fn = isThen ? callOf(member)?.arguments[0] : undefined;
  if (site.callback || !fn || !isFunction(fn)) return site;
  return { ...site, callback: { fn, parameters: [site.value.members?.get(AWAITED) ?? site.value] } };
}

/** Applies what the call's options say, and the package's automatic cleanup. */
function withOptions(source: Source, call: Call, site: Site, acquired: AcquiredResource): Site | undefined {
  const { optionsAt = 0, notWith = {}, detachOption, recursiveOption } = acquired;
  const options = call.arguments[optionsAt];
  const isOff = (name: string): boolean => [false, "absent"].includes(optionOf(source, options, name));
  if (isNamedByCaller(source, call)) return inOwnDirectory(site);
  if (Object.entries(notWith).some(([name, values]) => values.includes(optionOf(source, options, name)))) {
    return undefined;
  }
  if (detachOption && !isOff(detachOption)) return detached(site);
  return { ...site, needsEmpty: !!recursiveOption && isOff(recursiveOption), ...automaticCleanupOf(source, site) };
}

const firstCallOf = perNode((source: Source, api: RegExp) =>
  callsOf(source).find((call) => api.test(apiOf(source, call) ?? "")),
);

function automaticCleanupOf(source: Source, { call, kind }: Site): Pick<Site, "isAutomatic" | "exitSwitch"> {
  const cleanup = entryOf(AUTOMATIC_CLEANUP, apiOf(source, call)?.split(" ")[0] ?? "");
  const request = cleanup && firstCallOf(source, cleanup.call);
  if (!cleanup || (!cleanup.coversEarlier && !isOnDisk(kind))) return {};
  if (!request) return { exitSwitch: cleanup.text };
  return {
    isAutomatic: cleanup.coversEarlier || request.range[0] <= call.range[0] || unitOf(request) !== unitOf(call),
  };
}

/** Whether a call of tempy has the `name` option, for which it makes a directory around the file. */
export function isNamedByCaller(source: Source, call: Call): boolean {
  const options = MAKES_PARENT.test(apiOf(source, call) ?? "") ? call.arguments.at(-1) : undefined;
  const object = options && resolveConstant(source, options);
  return (
    object?.type === "ObjectExpression" &&
    object.properties.some((one) => one.type === "Property" && memberKey(one) === "name")
  );
}

function inOwnDirectory(site: Site): Site {
  const value: Value = { role: "inside", depth: 1 };
  return { ...site, kind: DIRECTORY, value: site.value.members?.has(AWAITED) ? promiseOf(value) : value };
}

function detached(site: Site): Site {
  const value = objectWith({ fd: FD });
  const callback = site.callback && { ...site.callback, parameters: [undefined, undefined, FD] };
  return { ...site, callback, value: site.value.members?.has(AWAITED) ? promiseOf(value) : value };
}
