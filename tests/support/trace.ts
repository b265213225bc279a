import { fork, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { toJavaScript } from "./compiler";
import { dedent, fileOf, languageOf, type Sample } from "./lint";
import { node24 } from "./node24.mjs";
import { scratchFolder } from "./projects";

export interface Trace {
  /** Effects, results and errors, in order. */
  events: string[];
  /** A "file" for each entry left in the temp folder, and a "descriptor" for each one left open. */
  left: string[];
  /** The pieces of code that no call reached, if asked for. */
  unreached: string[];
}

const tracers = new Map<string, ChildProcess>();

async function tracerOn(execPath: string): Promise<ChildProcess> {
  const known = tracers.get(execPath);
  if (known?.connected && !known.killed) return known;
  const tracer = fork(path.join(__dirname, "tracer.mjs"), { execPath, execArgv: ["--no-warnings"] });
  await once(tracer, "message");
  tracer.unref();
  tracer.channel?.unref();
  tracers.set(execPath, tracer);
  return tracer;
}

/** Runs the sample's `subject` in another process, on each argument list of `calls` (an array of arrays, as code). */
export async function trace(sample: Sample, calls: string, coverage = false): Promise<Trace> {
  const isNative = (sample.node ?? 24) === 24;
  const code = dedent(sample.code);
  const program = languageOf(sample) === "js" ? code : toJavaScript(`sample.${languageOf(sample)}`, code, isNative);
  const extension = (sample.sourceType ?? "module") === "module" ? "mjs" : "cjs";
  const file = path.join(path.dirname(fileOf(sample)), `${randomUUID()}.${extension}`);
  fs.writeFileSync(file, `${program}\n;globalThis.sampleSubject = subject;\n`);

  const tracer = await tracerOn(isNative ? node24() : process.execPath);
  tracer.send({ file, calls, coverage, tempFolder: scratchFolder() });
  try {
    const [result] = await once(tracer, "message", { signal: AbortSignal.timeout(20_000) });
    return result;
  } catch {
    tracer.kill("SIGKILL");
    throw new Error(`The sample hung or ended its process:\n${code}`);
  }
}
