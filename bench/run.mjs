// Usage: npm run bench -- [part…] [--write]
// Each part prints Markdown. With --write it replaces that part's figures in docs/performance.md.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { writeFigures } from "../scripts/figures.mjs";
import { ROOT } from "../scripts/packages.mjs";
import { node24 } from "../tests/support/node24.mjs";

/** Each is the script of that name in this folder, with Node's options for it. */
const PARTS = {
  rules: [],
  typed: [],
  memory: [],
  reader: [],
  load: [],
  scaling: [],
  limit: ["--max-old-space-size=512"],
  dispatch: [],
};

const words = process.argv.slice(2);
const named = words.filter((word) => word !== "--write");
const unknown = named.find((word) => !Object.hasOwn(PARTS, word));
if (unknown) {
  console.error(`"${unknown}" is no part of the benchmark. Choose from: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}

function publish(part, markdown) {
  console.log(`${markdown}\n`);
  if (words.includes("--write")) writeFigures("docs/performance.md", part, markdown);
}

// unicorn needs a newer Node than the plugin does, and one version for all parts keeps the figures comparable.
const run = (args) => spawnSync(node24(), args, { cwd: ROOT, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const { version } = JSON.parse(fs.readFileSync(path.join(ROOT, "node_modules/eslint/package.json"), "utf8"));
const hardware = `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB`;
publish(
  "machine",
  `Measured on ${hardware}, ${os.type()}, Node ${run(["--version"]).stdout.trim()}, ESLint ${version}.`,
);

for (const part of named.length > 0 ? named : Object.keys(PARTS)) {
  console.log(`## ${part}\n`);
  const { status, stdout } = run([...PARTS[part], `bench/${part}.mjs`]);
  if (stdout) publish(part, stdout.trim());
  if (status !== 0) process.exitCode = 1;
}
