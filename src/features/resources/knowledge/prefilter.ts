import { isUsing, keyName } from "../../../syntax/nodes";
import type { Reference, Scope, Variable } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";

/** What a file's text gives away. Most files show none of these, and then no rule looks at their syntax tree. */
export interface Prefilter {
  /** It may acquire something from the catalogue. */
  readonly acquires: boolean;
  readonly hasDisposeSymbol: boolean;
  readonly hasUsing: boolean;
}

// Each search of a whole file is one that the engine is quick at. The exact patterns run only on what passes those.
const MAY_NAME_MODULE = /["'`](?:node:)?(?:fs|graceful-fs|te?mp|sqlite)[\w/-]*["'`]/g;
const NAMES_PACKAGE = /^.(te?mp|tmp-promise|tempy|node:sqlite).$/;
const NAMES_FS = /^.((node:)?fs(\/promises)?|fs-extra|graceful-fs).$/;
const NAMES_ACQUIRE = /["'`]?\b(mkdtemp|open(dir)?(Sync)?\b|tmpdir)|["'`]\/tmp\//g;
const MAKES_STACK = /new\s+(globalThis\.)?(Async)?DisposableStack\b/g;
const DECLARES_USING = /\busing[ \t]+[\p{ID_Continue}$]+(\s*[=:]|\s+of\b)/uy;

export const prefilterOf = perSource((source): Prefilter => {
  // Tools that read or write JavaScript have all these words in their comments and strings.
  const startsToken = (offset: number): boolean => !!source.code.getTokenByRangeStart(offset);
  const { acquires, hasDisposeSymbol, hasUsing } = prefilterText(source.text, startsToken);
  return {
    acquires,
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
  const modules = [...text.matchAll(MAY_NAME_MODULE)].filter(({ index }) => isCode(index));
  const names = (pattern: RegExp): boolean => modules.some(([name]) => pattern.test(name));
  const usesModule = names(NAMES_PACKAGE) || (names(NAMES_FS) && has(NAMES_ACQUIRE));
  return {
    acquires: usesModule || (text.includes("Dispos") && has(MAKES_STACK)),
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
