// The project's other modules: where an import leads, their text, and on demand their syntax tree.
import type { TSESLint } from "@typescript-eslint/utils";
import type * as EnhancedResolve from "enhanced-resolve";
import type * as Eslint from "eslint";
import fs from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { perSource, sourceOf, type Source } from "../../syntax/source";
import { tsconfigsFrom } from "./compiler";
import { attempt, briefly, loadLibrary, namesIn, readText, valueAt } from "./disk";
import { manifestsFrom } from "./packages";

/** A larger file is generated or bundled, and is not read. */
export const LARGEST_FILE = 256 * 1024;
/** How many characters stay in memory as text, and how many as syntax trees, which take about 100 times the room. */
const KEPT_AS_TEXT = 32_000_000;
const KEPT_AS_TREES = 1_500_000;

export interface ProjectFile {
  readonly path: string;
  readonly text: string;
}

/** Drops the entries that were used longest ago once their files' sizes add up to more than `limit`. */
class FileCache<Entry extends { readonly file: ProjectFile }> {
  private readonly entries = new Map<string, Entry>();
  private size = 0;

  constructor(private readonly limit: number) {}

  /** The entry for `name` if `isCurrent` accepts it, and else the one that `renew` makes. */
  get(name: string, isCurrent: (entry: Entry) => boolean, renew: (old?: Entry) => Entry): Entry {
    const old = this.take(name);
    const entry = old && isCurrent(old) ? old : renew(old);
    this.entries.set(name, entry);
    this.size += entry.file.text.length;
    for (const oldest of this.entries.keys()) {
      if (this.size <= this.limit) break;
      this.take(oldest);
    }
    return entry;
  }

  private take(name: string): Entry | undefined {
    const entry = this.entries.get(name);
    if (this.entries.delete(name)) this.size -= entry?.file.text.length ?? 0;
    return entry;
  }
}

const texts = new FileCache<{ readonly file: ProjectFile; readonly stamp: string }>(KEPT_AS_TEXT);

/** The file as it is on disk now; undefined if it is missing or too large. The same text gives the same object. */
export function fileAt(name: string): ProjectFile | undefined {
  const stats = attempt(() => fs.statSync(name, { throwIfNoEntry: false }));
  if (!stats?.isFile() || stats.size > LARGEST_FILE) return undefined;
  const stamp = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
  const renew = (old?: { readonly file: ProjectFile }): { file: ProjectFile; stamp: string } => {
    const text = readText(name) ?? "";
    return { file: old?.file.text === text ? old.file : { path: name, text }, stamp };
  };
  return texts.get(name, (entry) => entry.stamp === stamp, renew).file;
}

const TYPED = [".ts", ".tsx", ".mts", ".cts"];
const PLAIN = [".js", ".jsx", ".mjs", ".cjs"];

/** The file that a path stands for: `a` may be `a.ts` or `a/index.js`, and `a.js` the `a.ts` that is compiled to it. */
function fileFor(target: string, importerExtension: string): string | undefined {
  return PLAIN.includes(importerExtension) ? plainFirst(target) : typedFirst(target);
}

const plainFirst = briefly((target) => findFile(target, [...PLAIN, ...TYPED]));
const typedFirst = briefly((target) => findFile(target, [...TYPED, ...PLAIN]));

function findFile(target: string, extensions: readonly string[]): string | undefined {
  const folder = path.dirname(target);
  const name = path.basename(target);
  const names = namesIn(folder);
  const written = path.extname(name);
  const isCompiled = PLAIN.includes(written);
  const stem = isCompiled ? name.slice(0, -written.length) : name;
  const fits = (extension: string): boolean => !isCompiled || moduleKindOf(extension) === moduleKindOf(written);
  const isThere = (extension: string): boolean => names.has(stem + extension);
  const found = extensions.find((one) => fits(one) && isThere(one)) ?? [".vue", ".json"].find(isThere);
  if (found && !target.endsWith(path.sep)) return path.join(folder, stem + found);
  if (!names.has(name)) return undefined;
  if (namesIn(target).has("package.json")) return resolveInManifest(`${folder}\0./${name}/`);
  const index = extensions.find((extension) => namesIn(target).has(`index${extension}`));
  return index ? path.join(target, `index${index}`) : target;
}

/** The "c" of `.cts`, the "m" of `.mjs`, or nothing. */
const moduleKindOf = (extension: string): string => (extension.endsWith("x") ? "" : extension.slice(1, -2));

let resolver: ReturnType<typeof EnhancedResolve.create.sync> | undefined;

/** Resolves what goes through the `main`, `exports` or `imports` of a manifest. The key is a folder and a request. */
const resolveInManifest = briefly((key): string | undefined => {
  const [folder = "", request = ""] = key.split("\0");
  const resolve = (resolver ??= (loadLibrary("enhanced-resolve") as typeof EnhancedResolve).create.sync({
    fileSystem: fs,
    extensions: [...TYPED, ...PLAIN],
    extensionAlias: { ".js": [".js", ".ts", ".tsx"], ".mjs": [".mjs", ".mts"], ".cjs": [".cjs", ".cts"] },
    conditionNames: ["node", "import", "require"],
    symlinks: false,
  }));
  return attempt(() => resolve(folder, request)) || undefined;
});

/** The file of the project that `importer` loads with `specifier`. A package is none, and neither is a missing file. */
export function resolveImport(importer: string, specifier: string): string | undefined {
  return resolveFrom(`${path.dirname(importer)}\0${path.extname(importer)}\0${specifier}`);
}

/** The key is the importer's folder, its extension and the specifier. */
const resolveFrom = briefly((key): string | undefined => {
  const [folder = "", extension = "", specifier = ""] = key.split("\0");
  if (/^\.\.?(\/|$)/.test(specifier)) {
    return fileFor(path.join(folder, specifier.replace(/(^|\/)\.\.?$/, "$&/")), extension);
  }
  if (isBuiltin(specifier)) return undefined;

  const aliases = tsconfigsFrom(folder).flatMap((config) => config.aliases(specifier));
  const [manifest] = manifestsFrom(folder);
  const isOwn = specifier.startsWith("#") || `${specifier}/`.startsWith(`${String(valueAt(manifest?.json, "name"))}/`);
  const found =
    aliases.map((target) => fileFor(path.resolve(target), extension)).find(Boolean) ??
    (isOwn && manifest ? resolveInManifest(`${manifest.folder}\0${specifier}`) : undefined);
  return found && !path.relative(folder, found).includes("node_modules") ? found : undefined;
});

const TYPE_IMPORT = /^[ \t]*(?:import|export) type\s*(?:\{[^{}]*\}|[\w$* ]+?)\s*from\s*["'][^"'\n]*["']/gm;
const SPECIFIER = /\b(?:from|import|require\s*\()\s*["'`]([^"'`\n]+)["'`]/g;
const specifiers = new WeakMap<object, readonly string[]>();

/** What a file may load by `import`, `export … from` or `require`. It reads text, so a comment may add to the list. */
export function specifiersIn(file: { readonly text: string }): readonly string[] {
  const found = specifiers.get(file) ?? [
    ...new Set([...file.text.replace(TYPE_IMPORT, "").matchAll(SPECIFIER)].map(([, specifier = ""]) => specifier)),
  ];
  specifiers.set(file, found);
  return found;
}

/** The files of the project that `file` loads, without parsing any. */
export function filesLoadedBy(file: ProjectFile): ProjectFile[] {
  return specifiersIn(file).flatMap((specifier) => fileAt(resolveImport(file.path, specifier) ?? "") ?? []);
}

interface Tree {
  readonly file: ProjectFile;
  readonly parser: unknown;
  readonly source: Source | undefined;
}

const trees = new FileCache<Tree>(KEPT_AS_TREES);

/** The files that one lint pass has opened, which all of their `Source`s share. */
const openedFor = perSource((source) => ({ sources: new Map([[path.resolve(source.filename), source]]) }));

/** The file as a `Source` without types; undefined if the parser of `importer` cannot read it. */
export function openFile(importer: Source, file: ProjectFile): Source | undefined {
  const { sources } = openedFor(importer);
  const known = sources.get(file.path);
  if (known || !/\.[cm]?[jt]sx?$/.test(file.path)) return known;
  const { parser } = importer.config.languageOptions;
  const isCurrent = (tree: Tree): boolean => tree.file.text === file.text && tree.parser === parser;
  const parsed = trees.get(`${file.path} ${importer.isTypeScript}`, isCurrent, () => ({
    file,
    parser,
    source: attempt(() => parse(importer, file)),
  })).source;
  if (!parsed) return undefined;

  // What was worked out about the file may rest on third files, so it lasts only for this pass.
  const source = { ...parsed, filename: file.path, config: importer.config, memory: [] };
  openedFor(source).sources = sources.set(file.path, source);
  return source;
}

const TYPES_OFF = { project: null, projectService: false, programs: null, EXPERIMENTAL_useProjectService: false };

/** ESLint itself does the parsing, so that scopes, globals and parents are as the analyses know them. */
function parse({ config }: Source, { path: name, text }: ProjectFile): Source | undefined {
  const { parser, parserOptions, globals } = config.languageOptions;
  const sourceType = /^\s*(import[\s{*"']|export[\s{*])/m.test(text) ? "module" : "commonjs";
  const ecmaFeatures = { jsx: !/\.[cm]?ts$/.test(name) };
  const options = { ...parserOptions, ...TYPES_OFF, sourceType, ecmaVersion: "latest", ecmaFeatures };
  let source: Source | undefined;
  const create = (context: TSESLint.RuleContext<string, []>): object => {
    source = sourceOf(context);
    return {};
  };
  const settings = {
    files: ["**/imported.*"],
    languageOptions: { parser, parserOptions: options, sourceType, globals: globals ?? {} },
    plugins: { "clean-exit": { rules: { "read-import": { create } } } },
    rules: { "clean-exit/read-import": "error" },
  };
  const { Linter } = loadLibrary("eslint") as typeof Eslint;
  // Under its own name the typescript-eslint parser would count this as a second pass over that file.
  const filename = `imported${path.extname(name)}`;
  new Linter({ configType: "flat" }).verify(text, settings as unknown as Eslint.Linter.Config, {
    filename,
    allowInlineConfig: false,
  });
  return source;
}
