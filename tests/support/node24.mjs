// Node 24, for native `using`. It is kept out of `node_modules/.bin`, where it would shadow the user's `node`.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import semver from "semver";
import { cachedInstall, ROOT } from "../../scripts/packages.mjs";

const NAME = "node24";
const HOME = path.join(ROOT, ".cache", NAME);
const isWindows = process.platform === "win32";
const platform = `${isWindows ? "win" : process.platform}-${process.arch}`;
const NPM_PACKAGE = platform === "darwin-arm64" ? `node-bin-${platform}` : `node-${platform}`;

const CONDA_PREFIX = path.join(HOME, "conda");
const CONDA_BINARY = path.join(CONDA_PREFIX, isWindows ? "node.exe" : "bin/node");
const NPM_BINARY = path.join(HOME, "node_modules", NPM_PACKAGE, "bin", isWindows ? "node.exe" : "node");

/** Gives nothing where `micromamba` is missing or cannot install it. */
function installFromCondaForge() {
  const args = ["create", "--yes", "--prefix", CONDA_PREFIX, "--override-channels", "--channel", "conda-forge"];
  if (spawnSync("micromamba", [...args, "nodejs=24.16.0"]).status === 0) return CONDA_BINARY;
  fs.rmSync(CONDA_PREFIX, { recursive: true, force: true });
  return undefined;
}

function installFromNpm() {
  cachedInstall(NAME, { [NPM_PACKAGE]: "24.23.0" });
  return NPM_BINARY;
}

/** The path of a Node 24 binary: the running one if that will do, or else one that is installed on first use. */
export function node24() {
  if (semver.satisfies(process.version, "^24.4.0")) return process.execPath;
  const installed = [CONDA_BINARY, NPM_BINARY].find((binary) => fs.existsSync(binary));
  if (installed) return installed;
  // The npm package is a copy that the Node.js project does not publish, so it comes last.
  return installFromCondaForge() ?? installFromNpm();
}
