import { perSource, type Source } from "../../syntax/source";

/** What a file's text gives away. Most files show none of these, and then no rule looks at their syntax tree. */
export interface Signs {
  /** It may acquire something from the catalogue. */
  readonly acquires: boolean;
  readonly hasDisposeSymbol: boolean;
  readonly hasUsing: boolean;
}

// Each search of a whole file is one that the engine is quick at. The exact patterns run only on what passes those.
const NAMES_MODULE = /["'`](?:node:)?(?:fs|graceful-fs|te?mp|sqlite)/;
const NAMES_ACQUIRE =
  /mkdtemp|\bopen(dir)?(Sync)?\b|tmpdir|DatabaseSync|["'`](te?mp|tmp-promise|tempy)["'`]|["'`]\/tmp\//;
const DECLARES_USING = /\busing[ \t]+[\p{ID_Continue}$]+(\s*[=:]|\s+of\b)/uy;

export const signsOf = perSource(({ text }: Source): Signs => signsIn(text));

export function signsIn(text: string): Signs {
  const hasCapital = text.includes("Dispos");
  return {
    acquires: (NAMES_MODULE.test(text) && NAMES_ACQUIRE.test(text)) || (hasCapital && text.includes("DisposableStack")),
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
