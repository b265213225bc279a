// The `tsconfig.json` files that include a file, and what their options mean for it.
import type * as GetTsconfig from "get-tsconfig";
import { isBuiltin } from "node:module";
import path from "node:path";
import { perSource, type Source } from "../../syntax/source";
import { attempt, briefly, folderOf, foldersFrom, loadLibrary, namesIn, parseJson, readText } from "./disk";
import { manifestsFrom, scriptsOf, versionOf } from "./packages";
import { isAtLeast } from "./versions";

export interface Tsconfig {
  readonly options: GetTsconfig.TsConfigJson.CompilerOptions;
  readonly references: readonly string[];
  readonly includes: (file: string) => boolean;
  /** The paths that `paths` and `baseUrl` give for a specifier. */
  readonly aliases: (specifier: string) => string[];
}

const tsconfigAt = briefly((file) =>
  attempt((): Tsconfig | undefined => {
    const text = readText(file)?.trim();
    // The library would take a broken file for an empty one, and reads only UTF-8.
    if (text === undefined || (text !== "" && parseJson(text) === undefined)) return undefined;
    const library = loadLibrary("get-tsconfig") as typeof GetTsconfig;
    const config = library.parseTsconfig(file, new Map([[`readFileSync:${file}:utf8`, text]]));
    const options = { ...(path.basename(file) === "jsconfig.json" && { allowJs: true }), ...config.compilerOptions };
    const result = { path: file, config: { ...config, compilerOptions: options } };
    const matches = library.createFilesMatcher(result, process.platform === "linux");
    return {
      options,
      references: (config.references ?? []).map((reference) => configPath(path.dirname(file), reference.path)),
      // A component is included where a module beside it is.
      includes: (other) => !!(matches(other) ?? matches(other.replace(/\.(vue|svelte|astro)$/, ".ts"))),
      aliases: attempt(() => library.createPathsMatcher(result)) ?? ((): string[] => []),
    };
  }),
);

function configPath(folder: string, name: string): string {
  return path.resolve(folder, name, name.endsWith(".json") ? "" : "tsconfig.json");
}

/** The configs at and above a folder, nearest first, each after those that it references. */
export const tsconfigsFrom = briefly((start): Tsconfig[] => {
  const seen = new Set<string>();
  const withReferences = (file: string): Tsconfig[] => {
    const config = seen.has(file) ? undefined : tsconfigAt(file);
    seen.add(file);
    return config ? [...config.references.flatMap(withReferences), config] : [];
  };
  const files = foldersFrom(start).flatMap((folder) =>
    ["tsconfig.json", "jsconfig.json"]
      .filter((name) => namesIn(folder).has(name))
      .map((name) => path.join(folder, name)),
  );
  // One that cannot be read may be the file's own, so those above it do not count.
  const broken = files.findIndex((file) => !tsconfigAt(file));
  return files.slice(0, broken < 0 ? undefined : broken).flatMap(withReferences);
});

/** The options of the config that owns the file, then of each that a script builds it with: `tsc -p tsconfig.cjs.json`. */
export const compilerOptionsOf = perSource((source): Tsconfig["options"][] => {
  const includesFile = (config: Tsconfig | undefined): config is Tsconfig =>
    config?.includes(path.resolve(source.filename)) === true;
  const scripted = manifestsFrom(folderOf(source)).flatMap((manifest) =>
    [...scriptsOf(manifest).matchAll(/\btsc\b[^&|;\n]*?\s(?:-p|--project|-b|--build)[ =]([^-&|;\n][^&|;\n]*)/g)]
      .flatMap(([, names = ""]) => names.split(/\s-/)[0]?.match(/[^\s"']+/g) ?? [])
      .map((name) => tsconfigAt(configPath(manifest.folder, name))),
  );
  const owner = tsconfigsFrom(folderOf(source)).find(includesFile);
  return [...new Set([owner, ...scripted])].filter(includesFile).map(({ options }) => options);
});

/** Whether the compiler checks this JavaScript file: `checkJs` or `@ts-check` says so, and no `@ts-nocheck`. */
export function checksJavaScript(source: Source): boolean {
  const head = source.text.slice(0, source.code.ast.body[0]?.range[0]);
  if (source.isTypeScript || head.includes("@ts-nocheck")) return false;
  const given = source.code.parserServices?.program?.getCompilerOptions().checkJs === true;
  return given || head.includes("@ts-check") || compilerOptionsOf(source).some(({ checkJs }) => checkJs === true);
}

/** Whether the file's config leaves `strictNullChecks` off, so that every type has `undefined` in it. */
export function hasLooseNulls(source: Source): boolean {
  const [options] = compilerOptionsOf(source);
  const isStrictByDefault = (): boolean => isAtLeast(versionOf(folderOf(source), "typescript") ?? "6", "6");
  return !!options && !(options.strictNullChecks ?? options.strict ?? isStrictByDefault());
}

export function emits({ noEmit, emitDeclarationOnly }: Tsconfig["options"]): boolean {
  return noEmit !== true && emitDeclarationOnly !== true;
}

/** The year of a `target` or a `lib` such as "ES6", "es2020.string" or "ESNext". ES5 is 2009. */
function yearOf(name: unknown): number {
  const edition = Number(/^es(\d+)/i.exec(String(name))?.[1] ?? Infinity);
  return edition <= 5 ? 2009 : edition < 2015 ? edition + 2009 : edition;
}

export function targetYearOf(source: Source, { target }: Tsconfig["options"]): number {
  const compiler = target === undefined ? versionOf(folderOf(source), "typescript") : undefined;
  return yearOf(target ?? (compiler === undefined || isAtLeast(compiler, "6") ? "es2025" : "es5"));
}

/** Whether the `lib` has a part such as "es2015.collection", by name or within a whole edition. */
export function hasLib(source: Source, options: Tsconfig["options"], part: string): boolean {
  if (!Array.isArray(options.lib)) return part === "dom" || targetYearOf(source, options) >= yearOf(part);
  const covers = (name: string): boolean =>
    part !== "dom" && /^es\w+(\.full)?$/.test(name) && yearOf(name) >= yearOf(part);
  return options.lib.map((name) => String(name).toLowerCase()).some((name) => name === part || covers(name));
}

/** The version of `@types/node` that the file is checked with. TypeScript 6 loads no types that are not asked for. */
export function nodeTypesOf(source: Source, { types }: Tsconfig["options"]): string | undefined {
  const folder = folderOf(source);
  const isListed = Array.isArray(types)
    ? types.includes("node") || types.includes("*")
    : !isAtLeast(versionOf(folder, "typescript"), "6");
  return isListed || importsNode(source) ? versionOf(folder, "@types/node") : undefined;
}

/** Whether the file loads a module that only Node has. Bundlers have stand-ins for `path`, `events` and the like. */
export function importsNode({ text }: Source): boolean {
  const names = [...text.matchAll(/\b(?:from|require\(|import\()\s*["']([\w:/-]+)["']/g)].map(([, name = ""]) => name);
  const isNodeOnly = (name: string): boolean => /^(node:|fs\b|os$|child_process$|net$|worker_threads$)/.test(name);
  return names.some(
    (name) => (isBuiltin(name) && isNodeOnly(name)) || /^(fs-extra|graceful-fs|te?mp\b|tempy)/.test(name),
  );
}
