// The oldest Node that runs a file. The Node that runs ESLint plays no part.
import type { Source } from "../../syntax/source";
import { briefly, folderOf, foldersFrom, namesIn, textIn, valueAt } from "./disk";
import { dependsOn, manifestIn, versionOf } from "./packages";
import { settingsOf } from "./settings";
import { isAtLeast, lowestVersionOf, oldestOf } from "./versions";

/** What stands for a runtime that nothing names: it has ES2022 and `fs.rm`, and no dispose symbols. */
export const UNKNOWN_NODE = "18.0.0+unknown";

/** The first release of each line under its name in `lts/name`. */
const LTS: Readonly<Record<string, string>> = {
  argon: "4.2",
  boron: "6.9",
  carbon: "8.9",
  dubnium: "10.13",
  erbium: "12.13",
  fermium: "14.15",
  gallium: "16.13",
  hydrogen: "18.12",
  iron: "20.9",
  jod: "22.11",
  krypton: "24.11",
};

/** Programs that bring their own Node: from which of their versions on it is at least which Node, newest first. */
const VS_CODE = ["1.101 22.15.0", "1.90 20.9.0", "1.82 18.15.0", "1.66 16.13.0", "1.56 14.16.0"];
const ELECTRON = ["40 24.11.0", "35 22.14.0", "29 20.9.0", "23 18.12.0", "15 16.5.0", "12 14.16.0"];

export function oldestNodeOf(source: Source): string {
  const configured = settingsOf(source).node;
  return configured === undefined ? oldestNodeIn(folderOf(source)) : versionIn(configured);
}

const oldestNodeIn = briefly((start): string => {
  // A package with a name is on its own, unless it is a private member of a workspace.
  let inherits: "anything" | "workspace" | "limits" = "anything";
  const stated: string[] = [];
  for (const folder of foldersFrom(start)) {
    stated.push(...versionsStatedIn(folder));
    const json = manifestIn(folder)?.json;
    const isPackage = valueAt(json, "name") !== undefined;
    if (stated.length > 0 && (manifestIn(folder) || folder === foldersFrom(start).at(-1))) {
      const speaks = inherits === "anything" || (inherits === "workspace" && isWorkspaceRoot(folder));
      return oldestOf(speaks ? stated : [...stated, UNKNOWN_NODE]) ?? UNKNOWN_NODE;
    }
    if (isPackage && inherits !== "limits") inherits = valueAt(json, "private") ? "workspace" : "limits";
  }
  return UNKNOWN_NODE;
});

/** A version file with no manifest beside it is there for the packages below it, too. */
function isWorkspaceRoot(folder: string): boolean {
  const hasFile = ["pnpm-workspace.yaml", "lerna.json", "rush.json"].some((name) => namesIn(folder).has(name));
  return hasFile || !manifestIn(folder) || valueAt(manifestIn(folder)?.json, "workspaces") !== undefined;
}

function versionsStatedIn(folder: string): string[] {
  const manifest = manifestIn(folder);
  if (manifest && !manifest.json) return [UNKNOWN_NODE];
  const json = manifest?.json;
  const devRuntime = [valueAt(json, "devEngines", "runtime")].flat().find((each) => valueAt(each, "name") === "node");
  const ranges = [
    valueAt(json, "engines", "node"),
    valueAt(json, "devEngines", "node") ?? valueAt(devRuntime, "version"),
    valueAt(json, "volta", "node"),
  ];
  const versions = ranges.filter((range) => range !== undefined).map(versionIn);
  // A version manager takes "24" for the newest 24, so that does not undercut `engines` of ">=24.4".
  const pins = pinsIn(folder).filter((pin) => !versions.some((version) => version.startsWith(`${pin}.`)));
  const editor = valueAt(json, "engines", "vscode");
  const hosts = [
    editor === undefined ? [] : nodeInside(VS_CODE, lowestVersionOf(editor)),
    manifest && dependsOn(folder, "electron") ? nodeInside(ELECTRON, versionOf(folder, "electron")) : [],
  ];
  return [...versions, ...pins.map(versionIn), ...hosts.flat()];
}

/** A range that cannot be read promises nothing, and neither does `*`. */
function versionIn(range: unknown): string {
  const version = lowestVersionOf(range);
  return version === undefined || version === "0.0.0" ? UNKNOWN_NODE : version;
}

/** What version managers and a GitHub action name. `lts/*` and `node` move with time, and so name no version. */
function pinsIn(folder: string): string[] {
  const tools = /^\s*node(?:js)?[ \t]+(\S+)/m.exec(textIn(folder, ".tool-versions") ?? "")?.[1];
  const action = /^\s*using:\s*["']?node(\d+)/m.exec(textIn(folder, "action.yml") ?? "")?.[1];
  return [textIn(folder, ".nvmrc"), textIn(folder, ".node-version"), tools, action]
    .flatMap((text) => /^[ \t]*([^\s#=]+)[ \t]*(#|$)/m.exec(text?.toLowerCase() ?? "")?.[1] ?? [])
    .filter((pin) => !/^(lts(\/\*|\/-\d+|-latest)?|node|stable|latest|current|system)$/.test(pin))
    .map((pin) => LTS[/^lts[/-](\w+)$/.exec(pin)?.[1] ?? ""] ?? pin.replace(/^(node-)?v?|(\.x)+$/g, ""));
}

function nodeInside(releases: readonly string[], version: string | undefined): string {
  const pairs = releases.map((release) => release.split(" "));
  return pairs.find(([since = ""]) => isAtLeast(version, since))?.[1] ?? "12.0.0";
}
