// The names by which `no-skipped-cleanup` tells that a call gets something, or gives it back.
import { anyWordOf, firstWordOf } from "./words";

export const CLEANUP_NAMES = {
  /** `client.release()`, or `pool.release(client)`. `end` and `commit` complete work, and so are not here. */
  method:
    /^(release(Lock|Connection|Client)?|unlock|close(Sync|Async)?|dispose|destroy|disconnect|terminate|kill|stop|shutdown|quit|unsubscribe|clean[uU]p|tear[dD]own|free)$/,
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
  /** Calls that are known to throw on bad input, each as its module and its export. */
  oftenThrows: /^( JSON\.parse|fs\S* .*|child_process .*)$/,
  testFile: /(^|[\\/._-])(test|spec|e2e)s?(__)?[\\/.]/,
  /** The globals that are not the environment's, but each CommonJS module's own. */
  moduleObject: /^(module|exports)$/,
} as const;

/** `findSession(id)` gives something that was there before, and that someone else looks after. */
export const findsExisting = firstWordOf(
  `get find lookup query select fetch load peek current ensure resolve require import use inject pop shift at first last
  bind promisify once debounce throttle`,
);
/** `pool.getConnection()` is named as a lookup is, but lends what it gives. */
export const isLoan = (name: string): boolean => /^get(\w*(Connection|Lock)|Client|Reader|Writer)$/.test(name);
/** `vi.spyOn(…)` makes something that the test runner restores. */
export const makesSpy = anyWordOf("spy stub mock mocked fake sandbox");
/** `const { resolve: release } = deferred()` opens a gate, and frees nothing. */
export const makesGate = anyWordOf("resolvers deferred defer gate");
/** `writer.close()` completes a file, as `end` does. */
export const isOutput = anyWordOf("writer writable zip archive transaction encoder");
/** `launchBrowser()` gives something that lives outside the program's memory, or keeps the process alive. */
export const holdsSystemResource = anyWordOf(
  `connect connection conn pool client db database socket server listen serve browser launch spawn fork worker
  child watch watcher open interval`,
);
/** `startServer()` takes a port or starts a process, which later tests run into, and which keeps the runner waiting. */
export const outlivesTest = anyWordOf("server listen serve spawn fork launch");
