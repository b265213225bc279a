// Tells from a file's text whether it can hand on a name from a third file, so that most files need not be parsed.
import type { fileBehind, FileFilter } from "../../../semantics/project/exports";
import { specifiersIn, type ProjectFile } from "../../../semantics/project/files";
import { contentMemo } from "../model/context";

type Resolve = typeof fileBehind;

/** As `resolve`, but it passes over a file that is not wanted, and that only defines or uses `name`. */
export function onlyTowards(name: string | undefined, isWanted: FileFilter, resolve: Resolve): Resolve {
  /** What these files load may have the function under another name. */
  const mayRename = new Set<string>();
  return (importer, specifier) => {
    const file = resolve(importer, specifier);
    if (!file || isWanted(file, name ?? "default")) return file;
    const role = name === undefined || mayRename.has(importer.filename) ? "alias" : roleOf(file, name);
    if (role === "alias") mayRename.add(file.path);
    return role === "own" || (role === "alias" && specifiersIn(file).length === 0) ? undefined : file;
  };
}

/** "alias": it is exported in a list, or set to another name. "open": the file lacks it, or hands on a whole module. */
type Role = "own" | "alias" | "open";

const rolesOf = contentMemo<Map<string, Role>>();

function roleOf(file: ProjectFile, name: string): Role {
  const roles = rolesOf(file, () => new Map());
  const role = roles.get(name) ?? roleIn(file, name);
  roles.set(name, role);
  return role;
}

/** `export { a }`, `export * as a`, `export const a = b` and `exports.a = b`, tried where the name starts. */
const EXPORTED = /(?<=\bexport\s*(\{[^{};]{0,4000}|\*\s*as\s+))/y;
const ASSIGNED =
  /(?<=\bexports\.|\bexport (const|let|var) )[\w$]+\s*(:[^=;\n]+)?=\s*(require\(|[\w$.]+[ \t]*([;,=]|as\b|$))/my;
const HANDS_ON_MODULE = /\bexport\s*\*|(\.\.\.|\bexports\s*=)\s*require\(/;

const shapesOf = contentMemo<{ readonly object: number; readonly handsOn: boolean }>();

function roleIn(file: ProjectFile, name: string): Role {
  const { text } = file;
  if (name === "" || !text.includes(name)) return "open";
  // In `module.exports = { … }`, any mention may be an entry.
  const { object, handsOn } = shapesOf(file, () => ({
    object: text.search(/exports?\s*=\s*\{(?<=^[\w.= ]*\bexports?\s*=\s*\{)/m),
    handsOn: HANDS_ON_MODULE.test(text),
  }));
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (/[\w$]/.test(text.charAt(at - 1) + text.charAt(at + name.length))) continue;
    EXPORTED.lastIndex = ASSIGNED.lastIndex = at;
    if ((object >= 0 && at > object) || EXPORTED.test(text) || ASSIGNED.test(text)) return "alias";
  }
  return handsOn ? "open" : "own";
}
