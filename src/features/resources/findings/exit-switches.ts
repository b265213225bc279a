// Looks in other files for a call such as `tmp.setGracefulCleanup()`, which holds for the whole process.
import path from "node:path";
import { briefly, folderOf } from "../../../semantics/project/disk";
import { fileAt, resolveImport, specifiersIn } from "../../../semantics/project/files";
import { manifestsFrom } from "../../../semantics/project/packages";
import { perNode, type Source } from "../../../syntax/source";
import { isScriptPath, isTestPath } from "../knowledge/test-frameworks";
import { filesOfPackage, reachedFrom } from "./package-files";

/** Whether the file loads one that has such a call, or a source file of its package loads them both. */
export const isSwitchedOn = perNode((source: Source, call: RegExp): boolean => {
  const start = path.resolve(source.filename);
  const textOf = (name: string): { text: string } | undefined => (name === start ? source : fileAt(name));
  const loaded = reachedFrom([start], (name) => importsOf(name, textOf(name)));
  if ([...loaded].some((name) => call.test(textOf(name)?.text ?? ""))) return true;
  const root = manifestsFrom(folderOf(source))[0]?.folder;
  return root !== undefined && filesUnderSwitch(`${root}\0${call.source}`).has(start);
});

function importsOf(name: string, file: { readonly text: string } | undefined): string[] {
  return file ? specifiersIn(file).flatMap((specifier) => resolveImport(name, specifier) ?? []) : [];
}

/** The key is the package's folder and the pattern. */
const filesUnderSwitch = briefly((key): Set<string> => {
  const [root = "", pattern = ""] = key.split("\0");
  const call = new RegExp(pattern);
  const files = filesOfPackage(root, (name) => isTestPath(name) || isScriptPath(name));
  const switches = files.filter(({ text }) => call.test(text)).map((file) => file.path);
  const imports = new Map(switches.length > 0 ? files.map((file) => [file.path, importsOf(file.path, file)]) : []);
  const importers = new Map<string, string[]>();
  for (const [name, targets] of imports) {
    for (const target of targets) if (!importers.get(target)?.push(name)) importers.set(target, [name]);
  }
  const loaders = reachedFrom(switches, (name) => importers.get(name) ?? []);
  return reachedFrom([...loaders], (name) => imports.get(name) ?? []);
});
