// Whether a fix may write a piece of syntax or use a built-in. `using` has its own answer in target.ts.
import { perNode, type Source } from "../../syntax/source";
import { browserYearOf } from "./browsers";
import { checksJavaScript, compilerOptionsOf, emits, hasLib, nodeTypesOf, targetYearOf } from "./compiler";
import { folderOf } from "./disk";
import { versionOf } from "./packages";
import { oldestNodeOf } from "./runtime";
import { isAtLeast } from "./versions";

interface Requirements {
  readonly year: number;
  readonly node: string;
  /** Code that shows that the file relies on the feature already. Each match starts at a token. */
  readonly sign: RegExp;
  /** For syntax: the first TypeScript that parses it, if that is recent. */
  readonly typescript?: string;
  /** For a built-in, which no compiler supplies: the part of TypeScript's `lib` that declares it. */
  readonly lib?: string;
}

const OPTIONAL = { year: 2020, node: "14", typescript: "3.7", sign: /\?\?|\?\./g };
const COLLECTION = { year: 2015, node: "4", lib: "es2015.collection", sign: /\bnew (Map|Set)(<.*>)?\((?!\))/g };

const FEATURES = {
  /** `const`, `let`, arrows, templates, shorthand, destructuring and `for…of`. */
  ES2015: { year: 2015, node: "6", sign: /=>|\b(const|let|class) |^(import|export) /gm },
  "trailing comma in call": { year: 2017, node: "8", sign: /,\s*\)/g },
  "??": OPTIONAL,
  "?.": OPTIONAL,
  Map: COLLECTION,
  Set: COLLECTION,
  "Array.find": { year: 2015, node: "4", lib: "es2015.core", sign: /\bArray\.from\(|\bObject\.assign\(/g },
  globalThis: { year: 2020, node: "12", lib: "es5", sign: /\bglobalThis\./g },
} satisfies Record<string, Requirements>;

export type Feature = keyof typeof FEATURES;

/** Whether the file compiles and runs with `feature` in it. It reads the disk, so ask once there is an edit to write. */
export function mayWrite(source: Source, feature: Feature): boolean {
  return isAvailable(source, FEATURES[feature]);
}

const isAvailable = perNode((source: Source, needs: Requirements): boolean => {
  if (source.ecmaVersion < needs.year) return false;
  for (const { index } of source.text.matchAll(needs.sign)) {
    if (source.code.getTokenByRangeStart(index)) return true;
  }
  const runs = isAtLeast(oldestNodeOf(source), needs.node) && browserYearOf(source) >= needs.year;
  if (needs.lib !== undefined) return runs && isDeclared(source, needs.lib);
  if (!source.isTypeScript) return runs;

  const compiler = versionOf(folderOf(source), "typescript");
  if (compiler !== undefined && !isAtLeast(compiler, needs.typescript ?? "0")) return false;
  const builds = compilerOptionsOf(source).filter(emits);
  return runs || (builds.length > 0 && builds.every((options) => targetYearOf(source, options) < needs.year));
});

/** `@types/node` brings in the `lib` of ES2020. */
function isDeclared(source: Source, lib: string): boolean {
  const configs = source.isTypeScript || checksJavaScript(source) ? compilerOptionsOf(source) : [];
  return configs.every((options) => hasLib(source, options, lib) || isAtLeast(nodeTypesOf(source, options), "14"));
}
