// Runs a real job with a package before and after its fixes. Each program prints one line per result.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { surplus } from "./edits.mjs";
import { copyOf, originalOf } from "./packages.mjs";

const RESULTS = {
  acorn: "syntax trees and errors",
  lodash: "functions called",
  rxjs: "operators run",
  zod: "tests of its own",
  webpack: "files built",
};

async function run(name, folder) {
  const program = fileURLToPath(new URL(`programs/${name}.mjs`, import.meta.url));
  // A wrong fix may loop for ever.
  const limits = { maxBuffer: 2 ** 26, timeout: 600_000 };
  const { stdout } = await promisify(execFile)(process.execPath, [program, folder], limits);
  return stdout.trim().split("\n");
}

const originalRuns = new Map();

export async function putToWork(name, profile) {
  if (!originalRuns.has(name)) originalRuns.set(name, run(name, originalOf(name)));
  const before = await originalRuns.get(name);
  const title = `${before.length} ${RESULTS[name]}`;
  try {
    const after = await run(name, copyOf(name, profile));
    return { title, faults: surplus(after, before).map((line) => `the fixed package no longer gives: ${line}`) };
  } catch (error) {
    return { title, faults: [`the fixed package fails: ${error.message.slice(0, 2000)}`] };
  }
}
