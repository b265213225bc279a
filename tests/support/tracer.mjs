// A child process that runs samples, and tells its parent what each did and left behind.
import fs from "node:fs";
import { Session } from "node:inspector/promises";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

let events = [];
const show = (value) =>
  inspect(value, { depth: 6, breakLength: Infinity }).replace(/[^'" ]*clean-exit-tests-[^'" ]*/g, "<path>");
// The engine's own errors quote variables, which a fix may rename.
const isEngineError = (error) => /^Cannot | is not | before init/.test(error?.message);
const showError = (error) => error?.code ?? (isEngineError(error) ? error.name : show(String(error)));
globalThis.log = (...values) => void events.push(values.map(show).join(" "));
process.on("unhandledRejection", (error) => events.push(`unhandled ${showError(error)}`));
process.on("disconnect", () => process.exit(0));

// Hold on to every handle, or the collector might close a lost one before it is counted.
const handles = new Set();
const open = fs.promises.open;
fs.promises.open = async (...args) => {
  const handle = await open(...args);
  handles.add(handle);
  return handle;
};
syncBuiltinESMExports();

/** The descriptors that are open on a file, a folder or a device. */
function descriptors() {
  const isOnDisk = (fd) => {
    try {
      const stats = fs.fstatSync(fd);
      return stats.isFile() || stats.isDirectory() || stats.isCharacterDevice();
    } catch {
      return false;
    }
  };
  return fs.existsSync("/dev/fd") ? fs.readdirSync("/dev/fd").map(Number).filter(isOnDisk) : [];
}

async function call(args) {
  try {
    const outcome = globalThis.sampleSubject(...args);
    if (outcome instanceof Promise) events.push("gave a promise");
    const value = await outcome;
    if (typeof value?.next !== "function") return `returned ${show(value)}`;
    for await (const item of value) events.push(`yielded ${show(item)}`);
    return "finished";
  } catch (error) {
    return `threw ${showError(error)}`;
  }
}

const profiler = new Session();
profiler.connect();
await profiler.post("Profiler.enable");
await profiler.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

/** The pieces of the file that never ran. */
async function unreachedIn(file) {
  const { result } = await profiler.post("Profiler.takePreciseCoverage");
  const text = fs.readFileSync(file, "utf8");
  const { functions = [] } = result.find(({ url }) => url.endsWith(path.basename(file))) ?? {};
  return functions
    .flatMap(({ ranges }) => ranges.filter(({ count }) => count === 0))
    .map(({ startOffset, endOffset }) =>
      text
        .slice(startOffset, endOffset)
        .replace(/\/\/.*|\/\*[^]*?\*\//g, "")
        .trim(),
    )
    .filter((piece) => /\w/.test(piece));
}

process.on("message", async ({ file, calls, tempFolder, coverage }) => {
  events = [];
  process.env.TMPDIR = process.env.TEMP = tempFolder;
  const before = descriptors();
  try {
    await import(pathToFileURL(file).href);
    for (const args of (0, eval)(calls)) events.push(await call(args));
  } catch (error) {
    events.push(`did not load: ${error}`);
  }
  await new Promise((resolve) => setImmediate(resolve));
  const opened = descriptors().filter((fd) => !before.includes(fd));
  const left = [...fs.readdirSync(tempFolder).map(() => "file"), ...opened.map(() => "descriptor")];
  process.send({ events, left, unreached: coverage ? await unreachedIn(file) : [] });
});
process.send("ready");
