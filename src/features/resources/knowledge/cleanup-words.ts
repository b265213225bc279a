// The names by which `no-skipped-cleanup` tells that a call gets something, or gives it back.
import { wordsOf } from "../../../edit/fresh-names";
import { anyWordOf, buildsAround, firstWordOf } from "./words";

export const CLEANUP_NAMES = {
  /** `client.release()`, or `pool.release(client)`. `end` and `commit` complete work, and so are not here. */
  method:
    /^(release(Lock|Connection|Client)?|unlock|close(Sync|Async)?|dispose|destroy|disconnect|terminate|kill|stop|shutdown|quit|unsubscribe|clean[uU]p|tear[dD]own|free)$/,
  /** `browser.close()` also ends what the browser has given out. A pool's `end` and `release` do not. */
  closesAll: /^(close|destroy|dispose|disconnect|terminate|kill|quit|shutdown)$/,
  /** `release()`, where an acquire has given that function. */
  returned: /^(release|unlock|restore|unsubscribe|dispose|clean[uU]p|tear[dD]own|close|stop)(?![a-z])/,
  /** `clearTimeout(timer)`. */
  timer: /^clear(Timeout|Interval)$/,
  /** `lock.acquire()` takes its receiver, or gives the function that releases it. */
  lock: /^(acquire|lock)(?![a-z])/,
  /** What undoes one of those. */
  unlock: /^(release|unlock)(?![a-z])/,
  /** `server.listen()`. An object that has to be started holds nothing before that. */
  start: /^(connect|listen|open|start|init|initialize)$/,
  /** `config.reset()` puts all of an object's members back. */
  reset: /^(mock)?(reset|clear|restore)(All|State)?$/i,
  /** A timer that calls one of these is a watchdog, which is meant to fire if the work does not finish. */
  forcesEnd: /^(force|kill|destroy|close|terminate|exit)(?![a-z])/,
  /** The objects whose members all later code depends on. */
  processWide: /^(process|console|global|globalThis)$/,
  /** The globals that are not the environment's, but each CommonJS module's own. */
  moduleObject: /^(module|exports)$/,
} as const;

/** `findSession(id)` gives something that was there before, and that someone else looks after. */
const findsExisting = firstWordOf(
  `get find by lookup query select fetch peek current ensure resolve require import use inject pop shift at first last
  bind promisify once debounce throttle`,
);
/** `pool.getConnection()` is named as a lookup is, but lends what it gives. */
const LENDS = /^get(\w*(Connection|Lock|Handle)|Client|Reader|Writer)$/;
/** The test runner restores a spy. `const { resolve: release } = deferred()` opens a gate, and frees nothing. */
const needsNoRelease = anyWordOf("spy stub mock mocked fake sandbox resolvers deferred defer gate");
/** `writer.close()` completes a file, as `end` does. */
const isOutput = anyWordOf("writer writable transaction encoder exporter serializer");
/** `startServer()` takes a port or starts a process, which later tests run into, and which keeps the runner waiting. */
const isServer = anyWordOf("server listen serve spawn fork");
export const isConnection = anyWordOf(
  "connect connection conn pool client db database socket browser launch worker child watch open",
);

/** A hook whose call has a word of each list, as `savedEnv.restore()` has, puts the environment back. */
export const namesEnvironment = anyWordOf("env environment");
export const putsBack = anyWordOf("restore reset revert");

/** If `connect()` or `initDatabase()` fails, the program does not start. */
export const startsProgram = firstWordOf("connect init initialize initialise setup bootstrap main migrate upgrade");

/** A "lock" may also be a loan from a pool. Of an "object" nothing is known but that it has a release. */
export type CleanupKind = "lock" | "global" | "server" | "connection" | "timer" | "object";

/** The names of a variable and of the calls that get, start and release what it holds. */
type HandleNames = Readonly<
  Record<"variable" | "acquire" | "start" | "release", string> & Record<"isAwaited" | "isFresh", boolean>
>;

/** What the names say that the thing is. Undefined if a skipped release of it is no fault. */
export function kindByName({
  variable,
  acquire,
  start,
  release,
  isAwaited,
  isFresh,
}: HandleNames): CleanupKind | undefined {
  const isLookup = findsExisting(acquire) && !LENDS.test(acquire) && !/^\p{Lu}/u.test(acquire);
  if (isLookup || needsNoRelease(`${variable} ${acquire}`)) return undefined;
  if (CLEANUP_NAMES.timer.test(release)) return /^set(Timeout|Interval)$/.test(acquire) ? "timer" : undefined;
  if (CLEANUP_NAMES.lock.test(acquire) || CLEANUP_NAMES.unlock.test(release)) return "lock";
  // The last word of a name says what the thing is: a `serverConfig` is no server.
  const words = [wordsOf(variable).at(-1), wordsOf(acquire)[0], wordsOf(acquire).at(-1), start].join(" ");
  if (isOutput(words)) return undefined;
  if (isServer(words)) return "server";
  if (isConnection(words)) return "connection";
  // What is got and stopped without a wait is a stopwatch or a spinner, whose `stop` records a success.
  if (release.startsWith("stop") && !isAwaited) return undefined;
  return isFresh || isAwaited || buildsAround(acquire) ? "object" : undefined;
}
