// Builds and loads the plugin as it is at a commit.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { ROOT } from "../../scripts/packages.mjs";

const SOURCES = ["src", "package.json", "scripts/bundle.mjs"];

/** The plugin at `revision`, or in the working tree if there is none. Equal builds have an equal `id`. */
export function buildAt(revision, folder) {
  const copy = fs.mkdtempSync(path.join(folder, "build-"));
  // The plugin loads some of its dependencies on first use, and finds them from this folder.
  process.once("exit", () => fs.rmSync(copy, { recursive: true, force: true }));
  if (revision) {
    const input = execFileSync("git", ["archive", revision, ...SOURCES], { cwd: ROOT, maxBuffer: Infinity });
    execFileSync("tar", ["-x"], { cwd: copy, input });
  } else {
    for (const name of SOURCES) fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  }
  execFileSync(process.execPath, ["scripts/bundle.mjs"], { cwd: copy, stdio: "inherit" });
  const bundle = path.join(copy, "dist/index.js");
  const id = createHash("sha1").update(fs.readFileSync(bundle)).digest("hex");
  return { id, plugin: createRequire(import.meta.url)(bundle) };
}
