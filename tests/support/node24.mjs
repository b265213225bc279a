// Node 24 from npm, for native `using`. It is kept out of `node_modules/.bin`, where it would shadow the user's `node`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const VERSION = "24.23.0";
const HOME = fileURLToPath(new URL("../../.cache/node24", import.meta.url));
const isWindows = process.platform === "win32";
const platform = `${isWindows ? "win" : process.platform}-${process.arch}`;
const PACKAGE = platform === "darwin-arm64" ? `node-bin-${platform}` : `node-${platform}`;

/** The path of a Node 24 binary, which is installed on first use. */
export function node24() {
  const binary = path.join(HOME, "node_modules", PACKAGE, "bin", isWindows ? "node.exe" : "node");
  if (fs.existsSync(binary)) return binary;
  fs.mkdirSync(HOME, { recursive: true });
  fs.writeFileSync(path.join(HOME, "package.json"), "{}");
  execFileSync("npm", ["install", "--no-audit", "--no-fund", `${PACKAGE}@${VERSION}`], { cwd: HOME, shell: isWindows });
  return binary;
}
