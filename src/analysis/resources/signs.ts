import { isUsing, keyName } from "../../syntax/nodes";
import type { Reference, Scope, Variable } from "../../syntax/scope";
import { perSource, type Source } from "../../syntax/source";

/** What a file's text gives away. Most files show none of these, and then no rule looks at their syntax tree. */
export interface Signs {
  /** It may acquire something from the catalogue. */
  readonly acquires: boolean;
  readonly hasDisposeSymbol: boolean;
  readonly hasUsing: boolean;
}

// Each search of a whole file is one that the engine is quick at. The exact patterns run only on what passes those.
const MAY_NAME_MODULE = /["'`](?:node:)?(?:fs|graceful-fs|te?mp|sqlite)/;
const NAMES_PACKAGE = /["'`](te?mp|tmp-promise|tempy|node:sqlite)["'`]/;
const NAMES_FS = /["'`]((node:)?fs(\/promises)?|fs-extra|graceful-fs)["'`]/;
const NAMES_ACQUIRE = /mkdtemp|\bopen(dir)?(Sync)?\b|tmpdir|["'`]\/tmp\//;
const DECLARES_USING = /\busing[ \t]+[\p{ID_Continue}$]+(\s*[=:]|\s+of\b)/uy;

export const signsOf = perSource((source): Signs => {
  const { acquires, hasDisposeSymbol, hasUsing } = signsIn(source.text);
  // Tools that read or write JavaScript have these words in their comments and strings.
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

export function signsIn(text: string): Signs {
  const hasCapital = text.includes("Dispos");
  const usesModule =
    MAY_NAME_MODULE.test(text) && (NAMES_PACKAGE.test(text) || (NAMES_FS.test(text) && NAMES_ACQUIRE.test(text)));
  return {
    acquires: usesModule || (hasCapital && /new\s+(globalThis\.)?(Async)?DisposableStack\b/.test(text)),
    hasDisposeSymbol: text.includes("Symbol.dispose") || (hasCapital && text.includes("Symbol.asyncDispose")),
    hasUsing: declaresUsing(text),
  };
}

function declaresUsing(text: string): boolean {
  for (let at = text.indexOf("using"); at >= 0; at = text.indexOf("using", at + 1)) {
    DECLARES_USING.lastIndex = at;
    if (DECLARES_USING.test(text)) return true;
  }
  return false;
}
