// Whether a fix may write `using`, and which of Node's own disposers it may rely on.
import { isUsing } from "../../syntax/nodes";
import { perSource, type Source } from "../../syntax/source";
import { mayRunInBrowser } from "./browsers";
import {
  checksJavaScript,
  compilerOptionsOf,
  emits,
  hasLib,
  nodeTypesOf,
  targetYearOf,
  type Tsconfig,
} from "./compiler";
import { folderOf } from "./disk";
import { versionOf } from "./packages";
import { oldestNodeOf, UNKNOWN_NODE } from "./runtime";
import { settingsOf } from "./settings";
import { mayReplaceFs, runsSourceAsIs, sandboxWithoutSymbols, toolAgainstUsing } from "./tools";
import { isAtLeast } from "./versions";

/** What a fix may write in one file. */
export interface Target {
  /** "native" has `using`, `await using` and the stacks; "using" has the syntax alone; "finally" has neither. */
  readonly level: "native" | "using" | "finally";
  /** Whether an API of that version of Node is there: at run time, and in `@types/node` if the file is checked. */
  readonly has: (version: string) => boolean;
  readonly hasMkdtempDisposable: boolean;
  /** For "finally": what stands in the way of `using`, such as "runtime", "lib" or the name of a package. */
  readonly obstacle?: string;
}

const NATIVE = "24.4";
const SYMBOLS = "20.4.0";

export const targetOf = perSource((source): Target => {
  const { using } = settingsOf(source);
  const node = oldestNodeOf(source);
  const configs = source.isTypeScript || checksJavaScript(source) ? compilerOptionsOf(source) : [];
  const types = configs.flatMap((options) => nodeTypesOf(source, options) ?? []);
  const hasSymbols = node === UNKNOWN_NODE && (using === "always" || declaresUsing(source));
  const has = (wanted: string): boolean =>
    [hasSymbols ? SYMBOLS : node, ...types].every((version) => isAtLeast(version, wanted));

  const obstacle = using === "never" ? "setting" : obstacleIn(source, node);
  if (obstacle !== undefined) return { level: "finally", has, hasMkdtempDisposable: false, obstacle };
  const declaresStacks = (options: Tsconfig["options"]): boolean =>
    hasLib(source, options, "esnext.disposable") || isAtLeast(nodeTypesOf(source, options), "24");
  const level = isAtLeast(node, NATIVE) && configs.every(declaresStacks) ? "native" : "using";
  return { level, has, hasMkdtempDisposable: level === "native" && has(NATIVE) && !mayReplaceFs(folderOf(source)) };
});

function declaresUsing({ code, text }: Source): boolean {
  const scopes = text.includes("using") ? (code.scopeManager?.scopes ?? []) : [];
  return scopes.some(({ variables }) =>
    variables.some(({ defs: [first] }) => !!first?.parent && isUsing(first.parent)),
  );
}

function obstacleIn(source: Source, node: string): string | undefined {
  const hasUsing = declaresUsing(source);
  const isNative = isAtLeast(node, NATIVE);
  const parses = hasUsing || source.ecmaVersion >= 2026;
  const isForced = settingsOf(source).using === "always";
  if (!parses) return "ecmaVersion";
  if (isForced) return undefined;

  const folder = folderOf(source);
  const sandbox = isAtLeast(node, "24") ? undefined : sandboxWithoutSymbols(folder);
  if (hasUsing) return sandbox;
  if (!isNative && !(isAtLeast(node, SYMBOLS) && isCompiledAway(source))) return "runtime";
  const tool = sandbox ?? toolAgainstUsing(folder, source.isTypeScript, !isNative);
  if (tool) return tool;
  if (mayRunInBrowser(source)) return "browsers";

  // With `allowJs` the compiler parses JavaScript too, even if it does not check it.
  const configs = compilerOptionsOf(source);
  const compiler = source.isTypeScript || configs.length > 0 ? versionOf(folder, "typescript") : undefined;
  if ((compiler !== undefined || !isNative) && !isAtLeast(compiler, "5.2")) return "typescript";
  return configs.map((options) => compilerObstacle(source, options)).find((obstacle) => obstacle !== undefined);
}

/** Whether `tsc` turns `using` into older syntax in every build of the file, and nothing runs the file without it. */
function isCompiledAway(source: Source): boolean {
  const configs = source.isTypeScript && source.kind === "plain" ? compilerOptionsOf(source) : [];
  const builds = configs.filter(emits);
  // These options are there for Node's type stripping.
  const isStripped = configs.some((options) => options.erasableSyntaxOnly ?? options.rewriteRelativeImportExtensions);
  const lowers = builds.length > 0 && builds.every((options) => targetYearOf(source, options) < 2026);
  return lowers && !isStripped && !source.text.startsWith("#!/usr/bin/env -S") && !runsSourceAsIs(folderOf(source));
}

function compilerObstacle(source: Source, options: Tsconfig["options"]): string | undefined {
  const isDeclared = hasLib(source, options, "esnext.disposable") || isAtLeast(nodeTypesOf(source, options), "20.6");
  if (!isDeclared && (source.isTypeScript || checksJavaScript(source))) return "lib";
  const needsHelpers = options.importHelpers === true && targetYearOf(source, options) < 2026;
  const hasHelpers = !needsHelpers || isAtLeast(versionOf(folderOf(source), "tslib"), "2.6.2");
  return hasHelpers && options.noEmitHelpers !== true ? undefined : "tslib";
}
