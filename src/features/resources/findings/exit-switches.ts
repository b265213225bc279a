// Looks in other files for a call such as `tmp.setGracefulCleanup()`, which holds for the whole process.
import path from "node:path";
import { briefly, folderOf } from "../../../semantics/project/disk";
import { fileAt, resolveImport, specifiersIn } from "../../../semantics/project/files";
import { manifestsFrom } from "../../../semantics/project/packages";
import { perNode, type Source } from "../../../syntax/source";
import { isScriptPath, isTestedWith, isTestPath } from "../knowledge/test-frameworks";
import type { ResourceContext } from "../model/context";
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

/**
 * Whether a test runs after such a call in a file that it does not load: in a setup file of its runner, or anywhere if
 * the runner has all tests in one process.
 */
export function isSwitchedOnForTests({ source, cwd }: ResourceContext, call: RegExp, isInAnyFile: boolean): boolean {
  const root = isTestPath(path.relative(cwd, source.filename)) ? manifestsFrom(folderOf(source))[0]?.folder : undefined;
  const isShared = isInAnyFile && isTestedWith(source, "mocha", "jasmine") && !isTestedWith(source, "jest", "vitest");
  return root !== undefined && hasCall(`${root}\0${call.source}\0${isShared ? "" : SET_UP_FILE.source}`);
}

const SET_UP_FILE = /[sS]et-?[uU]p|\.config\./;

/** The key is the package's folder, the pattern of the call, and that of the file's name. */
const hasCall = briefly((key): boolean => {
  const [root = "", call = "", name = ""] = key.split("\0");
  const isOther = (file: string): boolean => /\.\w+[\\/]$/.test(file) && !new RegExp(name).test(path.basename(file));
  return filesOfPackage(root, isOther).some(({ text }) => new RegExp(call).test(text));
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
