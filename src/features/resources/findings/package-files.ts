// Lists the files of a package as text, for the questions that one file cannot answer.
import path from "node:path";
import { namesIn } from "../../../semantics/project/disk";
import { fileAt, type ProjectFile } from "../../../semantics/project/files";

/** Each search reads the text of at most this many files. */
const MOST_FILES = 3000;
const NOT_SOURCE = /^(\..*|node_modules|dist|build|out|coverage|vendor)$/;

export function reachedFrom(starts: readonly string[], next: (name: string) => readonly string[]): Set<string> {
  const names = new Set(starts);
  for (const name of names) for (const one of names.size < MOST_FILES ? next(name) : []) names.add(one);
  return names;
}

/** The package's files, less the packages inside it. `isLeftOut` gets a path from the root, with a separator at its end. */
export function filesOfPackage(root: string, isLeftOut?: (name: string) => boolean): ProjectFile[] {
  const isSource = (name: string): boolean =>
    !NOT_SOURCE.test(path.basename(name)) && !isLeftOut?.(path.relative(root, name) + path.sep);
  const entriesOf = (folder: string): string[] => {
    const names = folder === root || !path.extname(folder) ? [...namesIn(folder)] : [];
    return folder !== root && names.includes("package.json")
      ? []
      : names.map((name) => path.join(folder, name)).filter(isSource);
  };
  return [...reachedFrom([root], entriesOf)].flatMap((name) => (/\.[cm]?[jt]sx?$/.test(name) && fileAt(name)) || []);
}
