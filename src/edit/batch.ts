// Joins fixes that overlap, so that one run of `--fix` makes them all.
import type { Node, Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { maySilence } from "./directives";
import { mergeEdits, spanOf, type Edit } from "./edits";
import { safe, type Edits } from "./rewrite";

/** A fix, and the nodes at which it is reported. */
export interface Pending {
  readonly edits: Edits;
  readonly nodes: readonly Node[];
}

/**
 * A fix claims everything from its table to its site, so of the fixes in one class or function ESLint would take one a
 * pass, and it stops after ten. This gives all the fixes whose claims meet one edit that makes them all.
 * A report that a comment may silence is left out, as another's fix must not make its change.
 */
export function batched(source: Source, fixes: readonly Pending[], rule: string): Map<Pending, Edits> {
  const results = new Map<Pending, Edits>();
  let group: Pending[] = [];
  let [claimEnd, siteEnd] = [-1, -1];
  const close = (): void => {
    const edits = withoutDoubleGaps(group.flatMap((fix) => fix.edits.edits));
    const shared = edits.length > 0 ? safe([mergeEdits(source, edits)]) : undefined;
    for (const fix of shared ? group : []) results.set(fix, shared ?? fix.edits);
    group = [];
  };
  const sitesOf = (fix: Pending): Range => spanOf(fix.edits.edits.filter(({ range }) => range[0] < range[1]));
  const sorted = fixes.toSorted((a, b) => sitesOf(a)[0] - sitesOf(b)[0]);
  // The table of a later site may stand above an earlier one.
  const starts = sorted.map(({ edits }) => spanOf(edits.edits)[0]);
  for (let at = starts.length - 2; at >= 0; at--) starts[at] = Math.min(starts[at] ?? 0, starts[at + 1] ?? 0);

  for (const [at, fix] of sorted.entries()) {
    const sites = sitesOf(fix);
    if (fix.nodes.some((node) => maySilence(source, rule, node)) || sites[0] < siteEnd) continue;
    if ((starts[at] ?? 0) > claimEnd) close();
    group.push(fix);
    claimEnd = Math.max(claimEnd, spanOf(fix.edits.edits)[1]);
    siteEnd = sites[1];
  }
  close();
  return results;
}

/** Of the tables that go to one place, each brings a blank line to either side, and one between two is enough. */
function withoutDoubleGaps(edits: readonly Edit[]): Edit[] {
  const gaps = new Set<number>();
  return edits.map(({ range, text }) => {
    const followsGap = gaps.has(range[0]);
    if (range[0] === range[1] && /\n\r?\n$/.test(text)) gaps.add(range[0]);
    return { range, text: followsGap ? text.replace(/^\r?\n/, "") : text };
  });
}
