import { commentsIn, isLineDirective, leadingComments } from "../syntax/comments";
import { firstIndexFrom, type Node, type Range } from "../syntax/nodes";
import { perSource, type Source } from "../syntax/source";

const EVERY_RULE = "*";

/** Each comment that switches lint rules off or on, and the rules that are off after it. */
const regionsOf = perSource((source): { start: number; off: readonly string[] }[] => {
  const regions = [];
  let off: readonly string[] = [];
  for (const { value, range } of source.code.ast.comments) {
    const [, verb, list = ""] = /^\s*(?:es|ox)lint-(disable|enable)(?:\s+([^]*))?$/.exec(value) ?? [];
    if (!verb) continue;
    const names = list.split(/(?:^|\s)--/)[0]?.match(/[^\s,]+/g) ?? [EVERY_RULE];
    if (verb === "disable") off = [...new Set([...off, ...names])].sort();
    else off = names.includes(EVERY_RULE) ? [] : off.filter((name) => !names.includes(name));
    regions.push({ start: range[0], off });
  }
  return regions;
});

function regionAt(source: Source, offset: number): { readonly off: readonly string[] } | undefined {
  const regions = regionsOf(source);
  return regions[firstIndexFrom(regions, offset, ({ start }) => start) - 1];
}

/** Whether a directive may switch `rule` off at `node`. Those for one line are not looked for: they stop the fix itself. */
export function maySilence(source: Source, rule: string, node: Node): boolean {
  const off = regionAt(source, node.range[0])?.off ?? [];
  return off.includes(rule) || off.includes(EVERY_RULE);
}

/** Whether a comment that a tool reads would be parted from its code, as that moves from `site` to the offset `table`. */
export function partsDirective(source: Source, head: Node, site: Range, table: number): boolean {
  if ([...leadingComments(source, head), ...commentsIn(source, site)].some(isLineDirective)) return true;
  const [before, after, target] = [...site, table].map((offset) => regionAt(source, offset));
  return before !== after || (before?.off ?? []).join() !== (target?.off ?? []).join();
}
