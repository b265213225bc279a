// Reads the project's files as people save them, and remembers the answers for a moment.
import type * as Jsonc from "jsonc-parser";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** Loads a library on first use, so that a run with no edit to write never pays for it. */
export function loadLibrary(name: string): unknown {
  // `require` would search for the package again each time.
  if (!libraries.has(name)) libraries.set(name, createRequire(__filename)(name));
  return libraries.get(name);
}

const libraries = new Map<string, unknown>();

/** Short enough for an editor to notice a changed manifest. */
const CACHE_MILLISECONDS = 2000;
const caches: Map<string, unknown>[] = [];
const linted = new Set<string>();
let cachedAt = 0;
/** When the caches were emptied, or last went on to another file. */
let keptAt = 0;

const isPast = (time: number): boolean => Math.abs(Date.now() - time) > CACHE_MILLISECONDS;

export function forgetDisk(): void {
  for (const cache of [...caches, linted]) cache.clear();
  keptAt = cachedAt = Date.now();
}

/** One new file after another, with no pause, is a run over a project, and the caches last for all of it. */
export function keepDiskFor(file: string): void {
  if (isPast(linted.has(file) ? cachedAt : keptAt)) forgetDisk();
  if (!linted.has(file)) keptAt = Date.now();
  linted.add(file);
}

/** Remembers what `read` gives for each key. All such caches expire together, which also bounds their size. */
export function briefly<T>(read: (key: string) => T): (key: string) => T {
  const cache = new Map<string, T>();
  caches.push(cache);
  return (key) => {
    if (isPast(keptAt)) forgetDisk();
    const known = cache.get(key);
    if (known !== undefined || cache.has(key)) return known as T;
    const value = read(key);
    cache.set(key, value);
    return value;
  };
}

/** What `read` gives, or undefined if it throws: what cannot be read promises nothing. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The names in a folder; none if it cannot be listed. */
export const namesIn = briefly((folder) => new Set(attempt(() => fs.readdirSync(folder))));

/** A file's text without its byte order mark. PowerShell's `>` writes UTF-16. */
export function readText(file: string): string | undefined {
  const bytes = attempt(() => fs.readFileSync(file));
  const encoding = bytes?.[0] === 0xff ? "utf-16le" : bytes?.[0] === 0xfe ? "utf-16be" : "utf-8";
  return bytes && attempt(() => new TextDecoder(encoding).decode(bytes));
}

export function textIn(folder: string, name: string): string | undefined {
  return namesIn(folder).has(name) ? readText(path.join(folder, name)) : undefined;
}

/** The value of JSON that may have comments and trailing commas; undefined if it has any other fault. */
export function parseJson(text: string): unknown {
  const strict = attempt((): unknown => JSON.parse(text));
  if (strict !== undefined) return strict;
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = (loadLibrary("jsonc-parser") as typeof Jsonc).parse(text, errors, {
    allowTrailingComma: true,
  });
  return errors.length === 0 ? value : undefined;
}

/** The value at `keys` in parsed JSON of any shape. */
export function valueAt(json: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], json);
}

/** `folder` and those above it, up to the root of its repository or of the installed package that it lies in. */
export const foldersFrom: (folder: string) => readonly string[] = briefly((folder) => {
  const parent = path.dirname(folder);
  const names = namesIn(folder);
  const isRoot = parent === folder || path.basename(parent) === "node_modules" || names.has(".git") || names.has(".hg");
  return isRoot ? [folder] : [folder, ...foldersFrom(parent)];
});

export function folderOf({ filename }: { readonly filename: string }): string {
  return path.dirname(path.resolve(filename));
}
