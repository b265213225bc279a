// Runs a random program in this process, against a seeded world that records everything that the program does.
import { inspect } from "node:util";
import { toJavaScript } from "../support/compiler";

const CALLS = 24;
const FUEL = 300;
const VALUES = [0, 1, 2, NaN, undefined, "1", null];

// A template can hold a function's text, which compiling `using` away lays out anew.
const show = (value: unknown) => inspect(value, { breakLength: Infinity }).replaceAll("{ }", "{}");
// The engine's own errors quote variables, which a fix may rename.
const showError = (error) => (error?.name === "Error" ? error.message : error?.name);

function createWorld(seed: number) {
  const events: string[] = [];
  const closures: (() => unknown)[] = [];
  const directories = new Set<string>();
  let state = seed * 7919 + 1;
  let tosses = 0;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const log = (...values: unknown[]) => void events.push(values.map(show).join(" "));
  const make = () => {
    const path = `/tmp/${events.push("mkdtemp")}`;
    directories.add(path);
    return path;
  };
  const fs = {
    mkdtempSync: make,
    mkdtempDisposableSync: (_prefix, path = make()) => ({ path, [Symbol.dispose]: () => directories.delete(path) }),
    writeFileSync: (file: string) => log("write", directories.has(file.replace(/\/a$/, ""))),
    rmSync: (path: string) => directories.delete(path),
  };
  const globals = {
    log,
    require: () => fs,
    // Towers are deep, so most seeds lean towards going in.
    flip: () => (log("flip"), ++tosses < FUEL && random() < [0.5, 0.7, 0.85][seed % 3]),
    pick: () => (log("pick"), VALUES[Math.floor(random() * VALUES.length)]),
    later: (closure) => (closures.push(closure), random() < 0.5 && log(closures[0]())),
    each: (callback) => [0, 1].forEach((item) => log(callback(item))),
    hold: (id) => ({ [Symbol.dispose]: () => log("release", id) }),
    risk(id) {
      if (random() < 0.3) throw new Error(`risk ${id}`);
    },
  };
  const values = [seed % 2, VALUES[seed % 7], seed % 5, [[], [1], {}][seed % 3], [{}, { k: 1 }][seed % 2]];
  return { events, closures, directories, globals, values };
}

async function attempt(events: string[], run: () => unknown) {
  try {
    const outcome = run() as never as Generator;
    events.push("came back");
    if (typeof outcome?.next !== "function") return void events.push(`gave ${show(await outcome)}`);
    for (let step = outcome.next(); events.push(show(step)) && !step.done;) step = outcome.next(events.length);
  } catch (error) {
    events.push(`threw ${showError(error)}`);
  }
}

/** For each of a fixed set of calls: what happened, and how many directories it left. */
export async function simulate(code: string): Promise<{ events: string[]; left: number }[]> {
  const runnable = /\busing /.test(code) ? toJavaScript("program.js", code, false, { alwaysStrict: false }) : code;
  const load = new Function(...Object.keys(createWorld(0).globals), `${runnable}\n;return subject;`);
  const traces = [];
  for (let seed = 0; seed < CALLS; seed++) {
    const { events, closures, directories, globals, values } = createWorld(seed);
    await attempt(events, () => load(...Object.values(globals))(...values));
    for (const closure of closures) await attempt(events, closure);
    traces.push({ events, left: directories.size });
  }
  return traces;
}
