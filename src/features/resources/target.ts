import type * as GetTsconfig from "get-tsconfig";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type * as Semver from "semver";
import type { Source } from "../../syntax/source";
import { prefilterOf } from "./knowledge/prefilter";

/** What a fix may write in one file. */
export interface Target {
  /** "native" has `using`, `mkdtempDisposable` and the stacks; "using" has the syntax alone; "finally" has neither. */
  readonly level: "native" | "using" | "finally";
  /** Whether every Node that runs the file is at least `version`. An unknown Node counts as 20.4. */
  readonly has: (version: string) => boolean;
  /** For "finally": what stands in the way of `using`. */
  readonly obstacle?: "node" | "ecmaVersion";
}

const load = createRequire(__filename);
const semver = (): typeof Semver => load("semver") as typeof Semver;

const NATIVE = "24.4.0";
const SYMBOLS = "20.4.0";

/** The lowest version that a range such as `>=20` or a version such as `24.4` allows; undefined if it is neither. */
export function lowestVersionOf(range: unknown): string | undefined {
  if (typeof range !== "string" && typeof range !== "number") return undefined;
  const text = String(range).trim();
  const read = (): string | undefined => (semver().validRange(text) ? semver().minVersion(text)?.version : undefined);
  return text === "" ? undefined : remembered(`range ${text}`, read);
}

/** `configured` is the lowest version of the `node` setting. The Node that runs ESLint plays no part. */
export function targetOf(source: Source, configured: string | undefined): Target {
  const folder = path.dirname(path.resolve(source.filename));
  const stated = configured ?? remembered(`engines ${folder}`, () => enginesAt(folder));
  const version = stated === "0.0.0" ? undefined : stated;
  const has = (wanted: string): boolean => semver().gte(version ?? SYMBOLS, wanted);
  const { hasUsing } = prefilterOf(source);
  const parses = source.ecmaVersion >= 2026 || hasUsing;
  if (has(NATIVE)) return parses ? { level: "native", has } : { level: "finally", has, obstacle: "ecmaVersion" };
  const isCompiled =
    source.isTypeScript && has(SYMBOLS) && remembered(`tsconfig ${folder}`, () => compilesUsing(folder));
  return hasUsing || isCompiled ? { level: "using", has } : { level: "finally", has, obstacle: "node" };
}

/** Long enough to serve one run over many files, and short enough for an editor to notice a changed manifest. */
const CACHE_MILLISECONDS = 2000;
const cache = new Map<string, unknown>();
let cachedAt = 0;

function remembered<T>(key: string, read: () => T): T {
  if (Math.abs(Date.now() - cachedAt) > CACHE_MILLISECONDS) {
    cache.clear();
    cachedAt = Date.now();
  }
  if (!cache.has(key)) cache.set(key, read());
  return cache.get(key) as T;
}

/** A package of a workspace often leaves `engines` to the root, so the search goes on past a manifest without it. */
function enginesAt(folder: string): string | undefined {
  const file = path.join(folder, "package.json");
  try {
    const manifest = fs.existsSync(file)
      ? (JSON.parse(fs.readFileSync(file, "utf8").replace(/^\uFEFF/, "")) as Manifest)
      : {};
    if (manifest?.engines?.node !== undefined) return lowestVersionOf(manifest.engines.node);
  } catch {
    return undefined;
  }
  const parent = path.dirname(folder);
  return parent === folder || path.basename(parent) === "node_modules" ? undefined : enginesAt(parent);
}

type Manifest = { readonly engines?: { readonly node?: unknown } | null } | null;

function compilesUsing(folder: string): boolean {
  try {
    const options = (load("get-tsconfig") as typeof GetTsconfig).getTsconfig(folder)?.config.compilerOptions;
    return !!options?.target && options.target.toLowerCase() !== "esnext" && options.erasableSyntaxOnly !== true;
  } catch {
    // A configuration that cannot be read promises nothing.
    return false;
  }
}
