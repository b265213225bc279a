// Runs a random program against a seeded stand-in for `fs`, in which any call but a release may fail.
import { toJavaScript } from "../support/compiler";

const CALLS = 16;

export interface Run {
  /** What the program did, and whether each resource that it needed was still there. Releases are left out. */
  events: string[];
  /** Whether it used, or closed, something that had gone. */
  isFaulty: boolean;
  left: number;
}

class Stack {
  private readonly cleanups: (() => unknown)[] = [];

  adopt(value, release) {
    this.cleanups.push(() => release(value));
    return value;
  }

  [Symbol.dispose]() {
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
  }
}

/** The numbers of the resources that a path, a descriptor or an object leads to. */
function idsIn(value): number[] {
  if (typeof value === "number") return value >= 100 ? [value] : [];
  if (typeof value === "string") return idsIn(Number(/^\/tmp\/(\d+)/.exec(value)?.[1]));
  return value && typeof value === "object" ? Object.values(value).flatMap(idsIn) : [];
}

function createWorld(seed: number) {
  const run: Run = { events: [], isFaulty: false, left: 0 };
  const alive = new Set<number>();
  const afterwards: (() => unknown)[] = [];
  const finished: string[] = [];
  let [state, tosses, made] = [seed * 7919 + 1, 0, 100];
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const log = (...values) => void run.events.push(values.map(String).join(" "));
  const risk = (name) => {
    log("call", name);
    if (random() < [0, 0.1, 0.25][seed % 3]) throw new Error(`failed ${name}`);
  };
  const look = (value) => {
    const isThere = idsIn(value).every((id) => alive.has(id));
    run.isFaulty ||= !isThere;
    return `${idsIn(value)} ${isThere}`;
  };
  const touch = (value) => (log(look(value)), risk("use"), 1);
  const take = () => (risk("acquire"), alive.add(++made), made);
  const free = (value) => void alive.delete(idsIn(value)[0]);
  const close = (value) => (look(value), free(value));
  /** The outcome is drawn at once, but the resource is needed until some ticks later. */
  const slowly = (value) => {
    const work = finish(value);
    // A `return` in a `finally` block can drop it.
    work.catch(() => {});
    return work;
  };
  const finish = async (value) => {
    const at = run.events.length;
    touch(value);
    for (let tick = 0; tick < 12; tick++) await null;
    return (finished.push(`${at}: ${look(value)}`), 1);
  };
  const directory = (path = `/tmp/${take()}`) => ({
    path,
    remove: () => free(path),
    [Symbol.dispose]: () => free(path),
  });
  const fs = {
    mkdtempSync: () => `/tmp/${take()}`,
    mkdtempDisposableSync: () => directory(),
    rmSync: (path, { force }) => (force ? free(path) : close(path)),
    openSync: take,
    closeSync: close,
    ...Object.fromEntries(["writeFile", "readFile", "readdir", "fstat", "write"].map((name) => [`${name}Sync`, touch])),
  };
  const fsp = {
    mkdtemp: async () => fs.mkdtempSync(),
    mkdtempDisposable: async (_prefix, { path } = directory()) => ({
      path,
      [Symbol.asyncDispose]: async () => free(path),
    }),
    rm: async (path) => free(path),
    async open() {
      const fd = take();
      return { fd, stat: () => slowly(fd), close: async () => free(fd), [Symbol.asyncDispose]: async () => free(fd) };
    },
    readdir: slowly,
    writeFile: slowly,
    // For `Promise.all`, where a write that outlasts a failed sibling is lost work in any case.
    appendFile: async (path) => touch(path),
  };
  const keep = (value) => void afterwards.push(() => log("kept", look(value)));
  const globals = {
    require: (name) => (name === "node:fs" ? fs : fsp),
    console: { log: keep },
    DisposableStack: Stack,
    shelf: {},
    log: (...values) => log(...values.filter((value) => !(value instanceof Error))),
    flip: () => ++tosses < 40 && random() < 0.4,
    later: (closure) => void afterwards.push(closure),
    lend: touch,
    giveBack: free,
    keep,
    risk,
    take,
    touch,
  };
  return { run, alive, afterwards, finished, globals, look, log };
}

export async function runsOf(code: string): Promise<Run[]> {
  const runnable = /\busing /.test(code) ? toJavaScript("program.js", code, false, { alwaysStrict: false }) : code;
  const load = new Function(...Object.keys(createWorld(0).globals), `${runnable}\n;return subject;`);
  const runs: Run[] = [];
  for (let seed = 0; seed < CALLS; seed++) {
    const { run, alive, afterwards, finished, globals, look, log } = createWorld(seed);
    const attempt = async (step: () => unknown) => {
      try {
        const result = await step();
        log("gave", typeof result === "number" ? result : typeof result, look(result));
      } catch (error) {
        log("threw", error.message);
      }
    };
    await attempt(load(...Object.values(globals)));
    for (const step of [...afterwards, () => globals.shelf]) await attempt(step);
    await new Promise((resolve) => setImmediate(resolve));
    runs.push({ ...run, events: [...run.events, ...finished.sort()], left: alive.size });
  }
  return runs;
}
