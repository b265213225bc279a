// Usage: npm run record -- [BEFORE [AFTER]] [--only samples,corpus] [--rule PATTERN] [--stat]
// Records every message, fix and suggestion of two commits on the same input, and shows the difference.
// BEFORE is HEAD unless named, and AFTER the working tree. The exit code is 1 if the records differ.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../scripts/packages.mjs";
import { buildAt } from "./build.mjs";
import { corpusInputs } from "./corpus-inputs.mjs";
import { describeReports } from "./describe.mjs";
import { sampleInputs } from "./sample-inputs.mjs";

const SETS = { samples: sampleInputs, corpus: corpusInputs };
const FOLDER = path.join(ROOT, ".cache/record");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string" }, rule: { type: "string", default: "" }, stat: { type: "boolean" } },
});
const sets = values.only?.split(",") ?? Object.keys(SETS);
const unknown = sets.find((name) => !Object.hasOwn(SETS, name));
if (unknown) {
  console.error(`--only takes ${Object.keys(SETS).join(" or ")}, not "${unknown}".`);
  process.exit(2);
}
const rulePattern = new RegExp(values.rule);

/** The file that holds what `build` says of `inputs`. It is kept, so a commit is recorded only once. */
function record(build, inputs) {
  const key = JSON.stringify([build.id, values.rule, inputs.map(({ title, text }) => [title, text])]);
  const file = path.join(FOLDER, `${createHash("sha1").update(key).digest("hex").slice(0, 12)}.txt`);
  if (fs.existsSync(file)) return file;
  const isWanted = (rule) => rule.startsWith("clean-exit/") && rulePattern.test(rule);
  const entries = inputs.map((input) => describeReports(input, input.lint(build.plugin, isWanted)));
  fs.writeFileSync(file, entries.join(""));
  return file;
}

fs.mkdirSync(FOLDER, { recursive: true });
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-record-")));
process.env.CLEAN_EXIT_TEST_ROOT = scratch;
try {
  const builds = [buildAt(positionals[0] ?? "HEAD", FOLDER), buildAt(positionals[1], FOLDER)];
  for (const name of sets) {
    const inputs = await SETS[name](FOLDER);
    const files = builds.map((build) => record(build, inputs));
    const form = values.stat ? ["--shortstat"] : ["--unified=8"];
    const { status } = spawnSync("git", ["--no-pager", "diff", "--no-index", ...form, ...files], { stdio: "inherit" });
    const reports = fs.readFileSync(files[1], "utf8").match(/^report /gm)?.length ?? 0;
    console.log(`${name}: ${inputs.length} inputs, ${reports} reports, ${status === 0 ? "no difference" : "changed"}`);
    console.log(files.map((file) => `  ${path.relative(ROOT, file)}`).join("\n"));
    if (status !== 0) process.exitCode = 1;
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
