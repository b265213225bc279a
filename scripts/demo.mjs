// Lints a copy of examples/shop with the built plugin, fixes it, and shows the difference.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ROOT } from "./packages.mjs";

const ESLINT = path.join(ROOT, "node_modules/eslint/bin/eslint.js");
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-demo-")));
const project = path.join(scratch, "after");

/** ESLint and `git diff` both exit with 1 when they have something to show, and with more when they fail. */
function show(title, command, args, cwd) {
  console.log(`\n# ${title}`);
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (error || status > 1) throw error ?? new Error(stderr);
  console.log(stdout.replaceAll(project + path.sep, "").trimEnd());
}

try {
  for (const name of ["before", "after"]) {
    fs.cpSync(path.join(ROOT, "examples/shop"), path.join(scratch, name), { recursive: true });
  }
  fs.mkdirSync(path.join(scratch, "node_modules"));
  fs.symlinkSync(ROOT, path.join(scratch, "node_modules/eslint-plugin-clean-exit"), "junction");
  fs.symlinkSync(path.join(ROOT, "node_modules/@types"), path.join(scratch, "node_modules/@types"), "junction");

  const colour = process.stdout.hasColors?.() ? "--color" : "--no-color";
  show("eslint src", process.execPath, [ESLINT, colour, "src"], project);
  show(
    "eslint --fix src (what is left needs your decision)",
    process.execPath,
    [ESLINT, colour, "--fix", "src"],
    project,
  );
  show("What --fix changed", "git", ["diff", "--no-index", "--no-prefix", colour, "before", "after"], scratch);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
