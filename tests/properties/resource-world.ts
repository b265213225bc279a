// Runs a random program in a seeded world: a disk in memory, callers, borrowers, and calls that may fail.
import { toJavaScript } from "../support/compiler";
import { Disk, FIRST_DESCRIPTOR, NOTES, PROJECT, SAVES } from "./resource-disk";
import { createModules } from "./resource-modules";

const CALLS = 12;
const FAILURE_RATES = [0, 0.1, 0.25];

export interface Run {
  /** What the program did, and whether each resource that it needed was still there. Releases are left out. */
  events: string[];
  disk: Disk;
  /** The names of the resources that an option has asked to keep. */
  wanted: Set<string>;
}

class Stack {
  private cleanups: (() => unknown)[] = [];

  defer(cleanup) {
    this.cleanups.push(cleanup);
  }

  adopt(value, release) {
    this.defer(() => release(value));
    return value;
  }

  use(value) {
    return this.adopt(value, () => value[Symbol.dispose]());
  }

  move() {
    return Object.assign(new Stack(), { cleanups: this.cleanups.splice(0) });
  }

  dispose() {
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
  }

  [Symbol.dispose]() {
    this.dispose();
  }
}

/** The paths and descriptors that a value leads to. */
function thingsIn(value): (string | number)[] {
  if (typeof value === "number") return value > FIRST_DESCRIPTOR ? [value] : [];
  if (typeof value === "string") return value.match(/\/(tmp|home)\S*/g) ?? [];
  return value && typeof value === "object" ? Object.values(value).flatMap(thingsIn) : [];
}

function createWorld(seed: number) {
  const disk = new Disk(seed % 2 === 1);
  const run: Run = { events: [], disk, wanted: new Set() };
  const afterwards: (() => unknown)[] = [];
  const finished: string[] = [];
  let [state, tosses] = [(seed + 1) * 104_729_017, 0];
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const flip = () => ++tosses < 40 && random() < 0.4;
  const log = (...values) => void run.events.push(values.map(String).join(" "));
  const risk = (name) => {
    log("call", name);
    if (random() < FAILURE_RATES[seed % 3]) throw new Error(`failed ${name}`);
  };
  const look = (value) => {
    const isThere = thingsIn(value).every((thing) => disk.has(thing));
    disk.isMisused ||= !isThere;
    return `${thingsIn(value)} ${isThere}`;
  };
  const touch = (value) => (log(look(value)), risk("use"), 1);
  const finish = async (value) => {
    const at = run.events.length;
    touch(value);
    for (let tick = 0; tick < 12; tick++) await null;
    return (finished.push(`${at}: ${look(value)}`), { size: 1 });
  };
  const slowly = (value) => {
    const work = finish(value);
    // A `return` in a `finally` block can drop it.
    work.catch(() => {});
    return work;
  };
  const keep = (value) => void afterwards.push(() => log("kept", look(value)));
  const take = (label) => (risk("take"), disk.take(label));
  const giveBack = (id) => void disk.open.delete(id);
  const modules = createModules(disk, { risk, touch, slowly });
  const ask = (_options, name: string) => flip() && !!run.wanted.add(name.split("_")[1]);

  const borrowers = {
    lend: touch,
    lendSlowly: slowly,
    keep,
    later: (closure) => void afterwards.push(closure),
    /** Gives something that needs what it was given. */
    render: (source) => (touch(source), { source }),
    /** Takes the file away when it fails. */
    consume(file) {
      touch(file);
      if (!flip()) return;
      disk.remove(file, { force: true });
      throw new Error("rejected");
    },
    stash: (from, to) => (risk("stash"), disk.copy(from, to)),
    engine: {
      run(input) {
        let isDone = (touch(input), false);
        afterwards.push(() => isDone || log("still at work", look(input)));
        return { wait: () => void (isDone = !!look(input)) };
      },
    },
    volume: {
      mount: (at) => (touch(at), void disk.add(`${at}/photo`, { text: "data of a photo", isForeign: true })),
      unmount: (at) => (touch(at), void disk.entries.delete(`${at}/photo`)),
    },
  };
  const globals = {
    ...borrowers,
    require: (name) => modules[name.replace("node:", "")],
    console: { log: keep },
    process: { chdir: keep, env: {} },
    Date: { now: () => disk.next() },
    DisposableStack: Stack,
    pool: { connect: (label, id = take(label)) => ({ id, query: () => touch(id), release: () => giveBack(id) }) },
    project: PROJECT,
    saves: SAVES,
    notes: NOTES,
    shelf: {},
    log,
    given: (value) => (flip() ? value : undefined),
    flip,
    giveBack,
    risk,
    take,
  };
  return { run, afterwards, finished, globals, options: new Proxy({}, { get: ask }), look, log };
}

const GLOBAL_NAMES = Object.keys(createWorld(0).globals);

/** One run of the program for each seed. */
export async function runsOf(code: string): Promise<Run[]> {
  const runnable = /\busing /.test(code) ? toJavaScript("program.js", code, false, { alwaysStrict: false }) : code;
  const load = new Function(...GLOBAL_NAMES, `${runnable}\n;return subject;`);
  const runs: Run[] = [];
  for (let seed = 0; seed < CALLS; seed++) {
    const { run, afterwards, finished, globals, options, look, log } = createWorld(seed);
    const attempt = async (step: () => unknown) => {
      try {
        const result = await step();
        log("gave", typeof result === "number" ? result : typeof result, look(result));
      } catch (error) {
        // The user goes to look at a path that an error names, unless the system says that it has a problem with it.
        log("threw", error.message, /^E[A-Z]+:/.test(error.message) ? "" : look(error.message));
      }
    };
    await attempt(() => load(...Object.values(globals))(options));
    // Other programs follow the paths that were left in the environment, in links and in files.
    const pointers = () => ["current", "latest"].map((name) => run.disk.entries.get(`${PROJECT}/${name}`)?.text);
    for (const step of [...afterwards, () => [globals.shelf, globals.process.env], pointers]) await attempt(step);
    await new Promise((resolve) => setImmediate(resolve));
    runs.push({ ...run, events: [...run.events, ...finished.sort()] });
  }
  return runs;
}
