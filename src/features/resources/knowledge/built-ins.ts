// What the language's and Node's own functions and methods do with the values that they get.
import { byName } from "./words";

/** A method of arrays, collections, strings, promises or emitters. It is known by its name, whatever it is called on. */
export interface BuiltInMethod {
  /** What becomes of an argument: it is put in the receiver or in the result, or only looked at. */
  readonly argument?: "stored" | "joined" | "read";
  /** When it calls a function that it gets. "now" is once for each item. */
  readonly callback?: "now" | "when-settled" | "on-event" | "later";
  /** How the callback's result shows in its own. */
  readonly passesOn?: "items" | "promise" | "value";
  /** What it gives of its receiver. By default a collection gives its items, and a string gives text. */
  readonly result?: "receiver" | "item" | "entries" | "text" | "nothing";
  /** Whether it is taken not to throw. */
  readonly isSafe?: boolean;
}

const METHODS = byName<[BuiltInMethod]>([
  ["push unshift add set", { argument: "stored", result: "nothing", isSafe: true }],
  ["concat", { argument: "joined", isSafe: true }],
  ["has includes indexOf lastIndexOf startsWith endsWith", { argument: "read", result: "nothing", isSafe: true }],
  ["delete", { argument: "read", result: "nothing" }],
  ["replace replaceAll", { argument: "read", result: "receiver", isSafe: true }],
  ["pop shift at", { result: "item", isSafe: true }],
  ["get", { result: "item" }],
  ["entries", { result: "entries", isSafe: true }],
  ["join", { result: "text", isSafe: true }],
  ["clear localeCompare search", { result: "nothing" }],
  ["toString trim trimStart trimEnd normalize valueOf", { result: "receiver", isSafe: true }],
  ["forEach findIndex some every", { callback: "now", result: "nothing" }],
  ["map flatMap", { callback: "now", passesOn: "items", result: "nothing" }],
  ["reduce", { callback: "now", passesOn: "value", result: "nothing" }],
  ["find findLast", { callback: "now", result: "item" }],
  ["filter sort toSorted", { callback: "now" }],
  ["from", { callback: "now", passesOn: "items" }],
  ["then catch", { callback: "when-settled", passesOn: "promise", isSafe: true }],
  ["finally", { callback: "when-settled", isSafe: true }],
  ["on once addListener addEventListener", { callback: "on-event", result: "receiver", isSafe: true }],
  ["setEncoding iterate", { result: "receiver" }],
  ["setTimeout setInterval setImmediate nextTick queueMicrotask", { callback: "later" }],
  [
    `slice splice keys values fill subarray split substring substr charAt charCodeAt toLowerCase toUpperCase padStart
    padEnd toFixed test match getTime toISOString bind off pipe unref removeListener defer adopt use move`,
    { isSafe: true },
  ],
]);

export function builtInMethod(name: string | undefined): BuiltInMethod {
  return METHODS.get(name ?? "")?.[0] ?? {};
}

/** What a function makes of a resource that it only passes on. `aliases/arguments.ts` has the meaning of each. */
export type Conversion =
  "same" | "string" | "number" | "promise" | "all" | "settled" | "first" | "values" | "keys" | "text" | "nothing";

/** The patterns here and below are matched against `apiOf`. */
export const CONVERSIONS: readonly (readonly [RegExp, Conversion])[] = [
  [/^( Object\.(freeze|seal|assign)| Array\.from| Set| Map|util promisify)$/, "same"],
  [/^( String| URL|url (pathToFileURL|fileURLToPath|URL))$/, "string"],
  [/^ Number$/, "number"],
  [/^ Promise\.resolve$/, "promise"],
  [/^ Promise\.all$/, "all"],
  [/^ Promise\.allSettled$/, "settled"],
  [/^ Promise\.(race|any)$/, "first"],
  [/^ Object\.values$/, "values"],
  [/^ Object\.keys$/, "keys"],
  [/^( JSON\.stringify|util (format|inspect))$/, "text"],
  [/^( Boolean| Number\.\w+| Array\.isArray|assert(\/strict)? \w*| expect|\S+ expect)$/, "nothing"],
];

/** The classes whose methods are taken not to throw. */
export const SAFE_OBJECTS = /^ (Date|(Weak)?(Map|Set)|TextEncoder|URLSearchParams)$/;

/** The calls that are known to throw on bad input. */
export const OFTEN_THROWS = /^( JSON\.parse|fs\S* .*|child_process .*)$/;

/** The calls that are taken not to throw. */
export const SAFE_APIS = [
  /^(path|os|perf_hooks|timers|timers\/promises) |^util (format|inspect|promisify)$|^url pathToFileURL$/,
  /^ (Math|Date|Number|Object|Array|Promise|Symbol|performance)(\.\w+)?$/,
  /^ (String|Boolean|Map|Set|WeakMap|WeakSet|\w*Error(\.captureStackTrace)?|parseInt|parseFloat|isNaN|\w+Array|AbortController|Text(En|De)coder)$/,
  /^ ((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|(Async)?DisposableStack|JSON\.stringify|encodeURI\w*)$/,
  /^( |buffer )Buffer(\.\w+)?$|^( process\.|process )(cwd|hrtime|nextTick|uptime|umask|get[ug]id|memoryUsage)/,
  /^crypto (random\w+|createHash)$|^child_process (spawn|fork|exec|execFile|spawnSync)$|^string_decoder |^readline /,
];
