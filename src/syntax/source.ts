// The file being linted, and the memory that analyses share while it is.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";

/** One file in one lint pass: what every layer below the rules gets in place of the rule's context. */
export interface Source {
  readonly code: Readonly<TSESLint.SourceCode>;
  readonly text: string;
  /** The file on disk, also for a code block that a processor cut out of it. */
  readonly filename: string;
  /** "plain" is JavaScript or TypeScript. "unknown" is a format that some other parser reads, such as MDX. */
  readonly kind: "plain" | "vue" | "svelte" | "astro" | "unknown";
  readonly isTypeScript: boolean;
  /** The newest syntax that a fix may write, as a year. ES5 is 2009. */
  readonly ecmaVersion: number;
  /** What the user configured for the file. */
  readonly config: Pick<Context, "settings" | "languageOptions">;
  /** What has been worked out about the file, with one slot for each use of `perSource`. */
  readonly memory: (object | undefined)[];
}

type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

// It hangs on the tree, because oxlint hands every file the same `sourceCode` object. In a WeakMap it would keep each
// tree alive until a full collection.
const SOURCE = Symbol("clean-exit");

let slots = 0;

export function sourceOf(context: Context): Source {
  const code = context.sourceCode;
  const known = (code.ast as TSESTree.Program & { [SOURCE]?: Source })[SOURCE];
  if (known) return known;

  const extension = extensionOf(context.filename);
  const kind = kindOf(extension.toLowerCase());
  const isTypeScript = isTypeScriptFile(kind, extension, code.text);
  const source: Source = {
    code,
    text: code.text,
    filename: context.physicalFilename,
    kind,
    isTypeScript,
    // The compiler decides what TypeScript's syntax becomes, so `ecmaVersion` sets no limit there.
    ecmaVersion: isTypeScript ? Infinity : toYear(context.languageOptions.ecmaVersion),
    config: { settings: context.settings, languageOptions: context.languageOptions },
    memory: new Array<undefined>(slots),
  };
  Object.defineProperty(code.ast, SOURCE, { value: source });
  return source;
}

/** Makes `compute` run at most once per file, on first use. */
export function perSource<T extends object>(compute: (source: Source) => T): (source: Source) => T {
  const slot = slots++;
  return (source) => (source.memory[slot] ??= compute(source)) as T;
}

/** Makes `compute` run at most once per node, or per any other key. */
export function perNode<N, T>(compute: (source: Source, node: N) => T): (source: Source, node: N) => T {
  const resultsOf = perSource(() => new Map<N, T>());
  return (source, node) => {
    const results = resultsOf(source);
    const known = results.get(node);
    if (known !== undefined || results.has(node)) return known as T;
    const result = compute(source, node);
    results.set(node, result);
    return result;
  };
}

/** A program in a `bin` folder has none, and is JavaScript. */
function extensionOf(filename: string): string {
  return /^[^/\\]\.(\w+)$/.exec(filename.slice(filename.lastIndexOf(".") - 1))?.[1] ?? "js";
}

function kindOf(extension: string): Source["kind"] {
  if (extension === "vue" || extension === "svelte" || extension === "astro") return extension;
  return /^([cm]?[jt]sx?|es6)$/.test(extension) ? "plain" : "unknown";
}

/** The opening tag of a component's script. An attribute may hold a `>`: `generic="T extends Set<string>"`. */
export const SCRIPT_TAG = /<script(?=[\s>])(?:[^>"']|"[^"]*"|'[^']*')*>/gi;

function isTypeScriptFile(kind: Source["kind"], extension: string, text: string): boolean {
  if (kind !== "vue" && kind !== "svelte") return kind === "astro" || /^([cmg]?ts|tsx)$/.test(extension);
  return (text.match(SCRIPT_TAG) ?? []).some((tag) => /\slang\s*=\s*["']?(tsx?|typescript)\b/.test(tag));
}

function toYear(version: number | "latest" | undefined): number {
  if (version === "latest") return Infinity;
  if (version === undefined || version <= 5) return 2009;
  return version < 2015 ? version + 2009 : version;
}
