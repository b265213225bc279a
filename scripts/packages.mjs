// Packages that only the slower checks need are installed on first use, so that `npm ci` stays quick.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Runs npm in `cwd` and returns what it printed. It throws if npm fails. */
export function npm(args, cwd) {
  return execFileSync("npm", args, { cwd, encoding: "utf8", stdio: "pipe", shell: process.platform === "win32" });
}

/** The folder `.cache/<name>`, with `dependencies` (names to exact versions) installed in it. */
export function cachedInstall(name, dependencies) {
  const folder = path.join(ROOT, ".cache", name);
  const manifest = JSON.stringify({ private: true, dependencies });
  // Written last, so that an interrupted install is done again.
  const stamp = path.join(folder, "node_modules/.installed");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === manifest) return folder;

  console.error(`Installing ${Object.keys(dependencies).join(", ")} in .cache/${name}`);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "package.json"), manifest);
  npm(["install", "--no-audit", "--no-fund", "--ignore-scripts"], folder);
  fs.writeFileSync(stamp, manifest);
  return folder;
}
