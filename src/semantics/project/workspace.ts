// Leads an import of another package of the workspace to that package's sources, installed and built or not.
import path from "node:path";
import type { Source } from "../../syntax/source";
import { briefly, folderOf, foldersFrom, namesIn, parseJson, textIn, valueAt } from "./disk";
import { fileBehind } from "./exports";
import { fileAt, resolveImport, type ProjectFile } from "./files";
import { manifestIn } from "./packages";

/** The globs by which npm, Yarn, Lerna or pnpm find the members of a workspace with this root. */
function globsIn(root: string): string[] {
  const json = manifestIn(root)?.json;
  const lerna = parseJson(textIn(root, "lerna.json") ?? "null");
  const listed = [valueAt(json, "workspaces"), valueAt(json, "workspaces", "packages"), valueAt(lerna, "packages")];
  const pnpm = /^packages:\s*\n((?:[ \t#-].*\n?|\n)*)/m.exec(textIn(root, "pnpm-workspace.yaml") ?? "")?.[1] ?? "";
  const items = [...pnpm.matchAll(/^[ \t]*- *["']?([^\s"']+)/gm)].map((match) => match[1]);
  return [...listed.flat(), ...items].filter((glob) => typeof glob === "string");
}

function foldersMatching(folder: string, [part, ...rest]: readonly string[]): string[] {
  if (part === undefined) return [folder];
  if (!part.includes("*")) return foldersMatching(path.join(folder, part), rest);
  const inner = [...namesIn(folder)].filter((name) => !/\.|^node_modules$/.test(name));
  // `**` goes down as far as the first manifest.
  const restIn = (one: string): readonly string[] => (part === "**" && !manifestIn(one) ? ["*"] : rest);
  return inner.map((name) => path.join(folder, name)).flatMap((one) => foldersMatching(one, restIn(one)));
}

const membersOf = briefly((root) => {
  const folders = globsIn(root).flatMap((glob) => foldersMatching(root, glob.split("/")));
  return new Map(folders.map((folder) => [valueAt(manifestIn(folder)?.json, "name"), folder]));
});

/** As `fileBehind`, but it also finds the files of the workspace's other packages. */
export function fileInWorkspace(importer: Source, specifier: string): ProjectFile | undefined {
  const own = fileBehind(importer, specifier);
  const [, name, rest = ""] = /^((?:@[\w.-]+\/)?\w[\w.-]*)(\/.*)?$/.exec(specifier) ?? [];
  if (own || !name) return own;
  const folder = foldersFrom(folderOf(importer))
    .map((root) => membersOf(root).get(name))
    .find(Boolean);
  if (!folder) return undefined;
  const from = path.join(folder, "package.json");
  const inner = rest.replace(/^\/(dist|build|lib|out)(?=\/)/, "") || "/index";
  const found = [`./src${inner}`, specifier, `.${rest}`].map((one) => resolveImport(from, one)).find(Boolean);
  return found === undefined ? undefined : fileAt(found);
}
