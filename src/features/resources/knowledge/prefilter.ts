// A search of a file's text for what the catalogue names, so that most files cost the resource rules nothing more.
import { servicesOf } from "../../../semantics/types/checker";
import { isUsing, keyName } from "../../../syntax/nodes";
import type { Reference, Scope, Variable } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { FS_MODULE } from "./calls";
import { ACQUIRERS } from "./catalogue";

export interface Prefilter {
  /** It may acquire something from the catalogue. */
  readonly acquires: boolean;
  /** It works with files or speaks of temp ones, so that it may get one from an imported helper. */
  readonly mayUseHelper: boolean;
  readonly hasDisposeSymbol: boolean;
  readonly hasUsing: boolean;
}

const anyOf = (names: readonly string[]): string => names.map((name) => name.replace(/\W/g, "\\$&")).join("|");
const exportsOf = (module: string): string[] => Object.keys(ACQUIRERS[module] ?? {});
const MODULES = Object.keys(ACQUIRERS).filter(Boolean);
const NAMES_MODULE = new RegExp(`["'\`](?:node:)?(${anyOf(MODULES)})["'\`]`, "g");
// Many files import `fs`, so they must also name one of its acquirers or the temp folder.
const FS_NAMES = anyOf([...new Set(MODULES.filter((module) => FS_MODULE.test(module)).flatMap(exportsOf)), "tmpdir"]);
const NAMES_FS_ACQUIRER = new RegExp(`["'\`]?\\b(${FS_NAMES})\\b|["'\`]/tmp/`, "g");
const NAMES_GLOBAL = new RegExp(`new\\s+(globalThis\\.)?(${anyOf(exportsOf(""))})\\b`, "g");
const SPEAKS_OF_FILES =
  /["'](node:)?(path|child_process)["']|\bdir\b|Dir(ectory)?\b|[tT]e?mp(File|Folder|oraryF)|[sS](cratch|andbox)/;
/** A file without any of this can do nothing to a resource that the analysis would know. */
export const MAY_RELEASE = new RegExp(`${NAMES_MODULE.source}|rimraf|[dD]ispose|\\.close\\(`);
const DECLARES_USING = /\busing[ \t]+[\p{ID_Continue}$]+(\s*[=:]|\s+of\b)/uy;

export const prefilterOf = perSource((source): Prefilter => {
  // Tools that read or write JavaScript have all these words in their comments and strings.
  const startsToken = (offset: number): boolean => !!source.code.getTokenByRangeStart(offset);
  const { hasDisposeSymbol, hasUsing, acquires, mayUseHelper } = prefilterText(source.text, startsToken);
  return {
    acquires,
    // Beside the checker, reading other files costs next to nothing.
    mayUseHelper: mayUseHelper || !!servicesOf(source),
    hasDisposeSymbol: hasDisposeSymbol && readsDisposeSymbol(source),
    hasUsing: hasUsing && scopesOf(source).some(({ variables }) => variables.some(isDeclaredWithUsing)),
  };
});

function scopesOf({ code }: Source): readonly Scope[] {
  return code.scopeManager?.scopes ?? [];
}

function isDeclaredWithUsing({ defs: [first] }: Variable): boolean {
  return !!first?.parent && isUsing(first.parent);
}

function readsDisposeSymbol(source: Source): boolean {
  const isRead = ({ identifier: { name, parent } }: Reference): boolean =>
    name === "Symbol" && parent.type === "MemberExpression" && /^(asyncD|d)ispose$/.test(keyName(parent) ?? "");
  return scopesOf(source).some(({ references }) => references.some(isRead));
}

/** `isCode` says whether a word at an offset counts. */
export function prefilterText(text: string, isCode: (offset: number) => boolean = () => true): Prefilter {
  const has = (pattern: RegExp): boolean => [...text.matchAll(pattern)].some(({ index }) => isCode(index));
  const modules = [...text.matchAll(NAMES_MODULE)].flatMap(({ index, 1: name = "" }) => (isCode(index) ? [name] : []));
  const usesModule = modules.some((name) => !FS_MODULE.test(name)) || (modules.length > 0 && has(NAMES_FS_ACQUIRER));
  return {
    acquires: usesModule || (exportsOf("").some((name) => text.includes(name)) && has(NAMES_GLOBAL)),
    mayUseHelper: modules.length > 0 || SPEAKS_OF_FILES.test(text),
    hasDisposeSymbol: text.includes("Symbol") && /Symbol\.(d|asyncD)ispose/.test(text),
    hasUsing: declaresUsing(text, isCode),
  };
}

function declaresUsing(text: string, isCode: (offset: number) => boolean): boolean {
  for (let at = text.indexOf("using"); at >= 0; at = text.indexOf("using", at + 1)) {
    DECLARES_USING.lastIndex = at;
    if (DECLARES_USING.test(text) && isCode(at)) return true;
  }
  return false;
}
