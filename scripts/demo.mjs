// Lints a copy of examples/shop with the built plugin, fixes it, and shows the difference.
// `npm run demo -- --picture` renews docs/demo.svg from the same run.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ROOT } from "./packages.mjs";
import { terminalPicture } from "./terminal-picture.mjs";

const ESLINT = path.join(ROOT, "node_modules/eslint/bin/eslint.js");
const isPicture = process.argv.includes("--picture");
const colour = isPicture || process.stdout.hasColors?.() ? "--color" : "--no-color";
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-demo-")));
const project = path.join(scratch, "after");

/** ESLint and `git diff` both exit with 1 when they have something to show, and with more when they fail. */
function outputOf(command, args, cwd) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (error || status > 1) throw error ?? new Error(stderr);
  return stdout.replaceAll(project + path.sep, "").trimEnd();
}

const eslint = (...args) => outputOf(process.execPath, [ESLINT, colour, ...args], project);
const diff = (file) =>
  outputOf("git", ["diff", "--no-index", "--no-prefix", colour, `before/${file}`, `after/${file}`], scratch);

function printDemo() {
  console.log(`\n# eslint src\n${eslint("src")}`);
  console.log(`\n# eslint --fix src (what is left needs your decision)\n${eslint("--fix", "src")}`);
  console.log(`\n# What --fix changed\n${diff("src")}`);
}

/** Two of the files keep the picture to one screen. The columns' padding and the diff's header are left out. */
function drawDemo() {
  const files = ["src/shipping.js", "src/labels.js"];
  const reports = eslint(...files).replace(/(?<=\S) {3,}/g, "  ");
  eslint("--fix", ...files);
  const changes = diff(files[0]).split("\n").slice(4).join("\n");
  const picture = terminalPicture(
    `$ npx eslint ${files.join(" ")}\n${reports}\n$ npx eslint --fix; git diff ${files[0]}\n${changes}`,
  );
  fs.writeFileSync(path.join(ROOT, "docs/demo.svg"), picture);
  console.log("Wrote docs/demo.svg");
}

try {
  for (const name of ["before", "after"]) {
    fs.cpSync(path.join(ROOT, "examples/shop"), path.join(scratch, name), { recursive: true });
  }
  fs.mkdirSync(path.join(scratch, "node_modules"));
  fs.symlinkSync(ROOT, path.join(scratch, "node_modules/eslint-plugin-clean-exit"), "junction");
  fs.symlinkSync(path.join(ROOT, "node_modules/@types"), path.join(scratch, "node_modules/@types"), "junction");
  if (isPicture) drawDemo();
  else printDemo();
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
