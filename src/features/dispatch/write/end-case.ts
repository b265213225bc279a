// The two small edits that end a fallthrough report: a `break`, or a comment that marks it.
import { insertAt, type Edit } from "../../../edit/edits";
import { review, type Edits } from "../../../edit/rewrite";
import { endOfLine } from "../../../edit/statements";
import { indentAt, startsLine } from "../../../syntax/lines";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { blockOf, type Fallthrough } from "../detect/fallthrough";

/** Ends a case with `break`, inside its braces if it has them. */
export function addBreak(source: Source, { from }: Fallthrough): Edits {
  const { semi, eol, indent } = styleOf(source);
  const last = (blockOf(from)?.body ?? from.consequent).at(-1);
  if (last) return review([breakAfter(source, last)]);
  const margin = indentAt(source, from.range[0]);
  if (from.consequent.length === 0) {
    return review([insertAt(endOfLine(source, from), `${eol}${margin}${indent}break${semi}`)]);
  }
  const close = from.range[1] - 1;
  if (startsLine(source, close)) return review([insertAt(close, `${indent}break${semi}${eol}${margin}`)]);
  return review([insertAt(close, `${eol}${margin}${indent}break${semi}${eol}${margin}`)]);
}

/** Says in a comment that a fallthrough is meant. */
export function addMarker(source: Source, { from, into }: Fallthrough, marker: string): Edits {
  if (!startsLine(source, into.range[0])) return review([insertAt(into.range[0], `/* ${marker} */ `)]);
  const last = from.consequent.at(-1) ?? from;
  const margin = indentAt(source, last.range[0]);
  return review([insertAt(endOfLine(source, last), `${styleOf(source).eol}${margin}// ${marker}`)]);
}

function breakAfter(source: Source, last: Node): Edit {
  const { semi, eol } = styleOf(source);
  const isLineShared = source.code.getTokenAfter(last)?.loc.start.line === last.loc.end.line;
  const text = `break${isLineShared ? ";" : semi}`;
  if (startsLine(source, last.range[0])) {
    return insertAt(endOfLine(source, last), `${eol}${indentAt(source, last.range[0])}${text}`);
  }
  return insertAt(last.range[1], `${source.text[last.range[1] - 1] === ";" ? "" : ";"} ${text}`);
}
