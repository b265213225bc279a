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
const QUOTES = ['"', "'", "`"];
const PATH_MODULES = ["path", "child_process"];
const moduleIn = (names: readonly string[]): string => `["'\`](?:node:)?(${anyOf(names)})["'\`]`;
const NAMES_MODULE = new RegExp(moduleIn([...MODULES, ...PATH_MODULES]), "y");
/** What stands before the name of a module that is loaded. "path" is a common string. */
const LOADS = /(from|require\w*\(|import\()\s*$/;
const INITIALS = new Set(["node:", ...MODULES, ...PATH_MODULES].map((name) => name.charCodeAt(0)));
// Many files import `fs`, so they must also name one of its acquirers or the temp folder.
const FS_NAMES = anyOf([...new Set(MODULES.filter((module) => FS_MODULE.test(module)).flatMap(exportsOf)), "tmpdir"]);
const NAMES_FS_ACQUIRER = new RegExp(`\\b(${FS_NAMES})\\b|["'\`]/tmp/`, "g");
/** A file outside the system's temp folder counts by the name of its variable, of its folder or of a helper. */
const NAMES_TEMP =
  /\b(te?mp|temporary)(?![a-z])\w* = |([tT]e?mp|TE?MP)(orary)?(_?(Dir|File|Folder|Name|Path|Root|DIR|PATH|ROOT)|,)/;
const NAMES_GLOBAL = new RegExp(`new\\s+(globalThis\\.)?(${anyOf(exportsOf(""))})\\b`, "g");
/** A short piece that starts with a capital is the quickest to find. */
const GLOBAL_STEMS = [...new Set(exportsOf("").map((name) => name.replace(/^Async/, "").slice(0, 6)))];
/** Each pattern is tried only where its piece of text stands. One pattern for all takes three times as long. */
const FILE_WORDS: readonly (readonly [string, RegExp])[] = [
  ["dir", /\bdir\b/y],
  ["Dir", /Dir(ectory)?\b/y],
  ["F", /(?<=[tT]e?mp)F(ile|older)|(?<=[tT]e?mporary)F/y],
  ["cratch", /(?<=[sS])/y],
  ["box", /(?<=[sS]and)/y],
];
const DISPOSE_SYMBOL = /Symbol\.(d|asyncD)ispose/y;
/** A file without any of this can do nothing to a resource that the analysis would know. */
export const MAY_RELEASE = new RegExp(`${moduleIn(MODULES)}|rimraf|[dD]ispose|\\.close\\(`);
const DECLARES_USING = /\busing[ \t]+[\p{ID_Continue}$]+(\s*[=:]|\s+of\b)/uy;

export const prefilterOf = perSource((source): Prefilter => {
  const { text } = source;
  // Tools that read or write JavaScript have all these words in their comments and strings.
  const isCode = (offset: number): boolean => !!source.code.getTokenByRangeStart(offset);
  const { modules, hasPaths } = modulesIn(text, isCode);
  return {
    acquires: namesAcquirer(text, isCode, { modules, hasPaths }) || (modules.length > 0 && NAMES_TEMP.test(text)),
    // Beside the checker, reading other files costs next to nothing.
    mayUseHelper: modules.length > 0 || hasPaths || !!servicesOf(source) || speaksOfFiles(text),
    hasDisposeSymbol: hasAt(text, "Symbol", DISPOSE_SYMBOL) && readsDisposeSymbol(source),
    hasUsing:
      hasAt(text, "using", DECLARES_USING, isCode) &&
      scopesOf(source).some(({ variables }) => variables.some(isDeclaredWithUsing)),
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

/** Says whether a word at an offset counts. */
type IsCode = (offset: number) => boolean;

const anywhere: IsCode = () => true;

const IN_COMMENT_LINE = /(?<=^[ \t]*(\/\/.{0,200}|(\/\*)?\* (?:(?!\*\/).){0,200}))/my;

/** For a file that is not parsed. JSDoc names modules and their exports too. */
function outsideCommentLines(text: string): IsCode {
  return (offset) => {
    IN_COMMENT_LINE.lastIndex = offset;
    return !IN_COMMENT_LINE.test(text);
  };
}

/** Whether a text may acquire something from the catalogue. */
export function namesAcquirer(
  text: string,
  isCode = outsideCommentLines(text),
  { modules, hasPaths } = modulesIn(text, isCode),
): boolean {
  const has = (pattern: RegExp): boolean => {
    for (const { index } of text.matchAll(pattern)) {
      if (isCode(/["'`]/.test(text.charAt(index - 1)) ? index - 1 : index)) return true;
    }
    return false;
  };
  if (modules.length > 0 && (modules.some((name) => !FS_MODULE.test(name)) || has(NAMES_FS_ACQUIRER))) return true;
  // These need no import of `fs`, as a wrapper may stand in for that.
  if (text.includes("kdtemp") ? has(/mkdtemp/g) : hasPaths && has(/tmpdir\(/g)) return true;
  return GLOBAL_STEMS.some((stem) => text.includes(stem)) && has(NAMES_GLOBAL);
}

/** The catalogue's modules that a text names, and whether it names one that works with paths. */
function modulesIn(text: string, isCode: IsCode): { modules: string[]; hasPaths: boolean } {
  const found = { modules: [] as string[], hasPaths: false };
  // Going from quote to quote takes a quarter of the time of a search by pattern.
  for (const quote of QUOTES) {
    for (let at = text.indexOf(quote); at >= 0; at = text.indexOf(quote, at + 1)) {
      NAMES_MODULE.lastIndex = at;
      const name = INITIALS.has(text.charCodeAt(at + 1)) ? NAMES_MODULE.exec(text)?.[1] : undefined;
      if (name === undefined) continue;
      if (PATH_MODULES.includes(name)) found.hasPaths ||= LOADS.test(text.slice(Math.max(0, at - 10), at));
      else if (isCode(at)) found.modules.push(name);
    }
  }
  return found;
}

function speaksOfFiles(text: string): boolean {
  return FILE_WORDS.some(([piece, pattern]) => hasAt(text, piece, pattern));
}

/** Whether the sticky `pattern` matches at some place where `piece` starts. */
function hasAt(text: string, piece: string, pattern: RegExp, isCode = anywhere): boolean {
  for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1)) {
    pattern.lastIndex = at;
    if (pattern.test(text) && isCode(at)) return true;
  }
  return false;
}
