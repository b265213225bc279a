import { freshName, isBindingName } from "../../syntax/names";
import { closest, contains, firstIndexFrom, isCodeUnit, listOf, type Node } from "../../syntax/nodes";
import { scopeAt, variableNamed } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";

interface Locals {
  /** The offsets at which the function declares or uses each name, in order. */
  readonly offsets: ReadonlyMap<string, readonly number[]>;
  /** The sites at which fixes of this pass declare each name. */
  readonly claims: Map<string, Node[]>;
  count: number;
}

const localsOf = perNode((source: Source, unit: Node): Locals => {
  const offsets = new Map<string, number[]>();
  const pending = [scopeAt(source, unit)];
  for (let scope = pending.pop(); scope; scope = pending.pop()) {
    const declared = scope.variables.flatMap(({ identifiers }) => identifiers);
    for (const { name, range } of [...declared, ...scope.references.map(({ identifier }) => identifier)]) {
      const known = offsets.get(name) ?? [];
      offsets.set(name, known);
      known.push(range[0]);
    }
    for (const child of scope.childScopes) pending.push(child);
  }
  for (const known of offsets.values()) known.sort((a, b) => a - b);
  return { offsets, claims: new Map(), count: 1 };
});

/**
 * A name for a variable at `site`. Unlike a table's, it only has to be new to its block, so that each block can have
 * its `handler`. With `isParameter` it is seen inside a table alone, and other sites may have it too.
 */
export function localName(
  source: Source,
  candidates: readonly [string, ...string[]],
  site: Node,
  isParameter = false,
): string {
  const unit = closest(site, isCodeUnit);
  if (!unit || unit.type === "Program") return freshName(source, candidates, site);
  const locals = localsOf(source, unit);
  const block = blockOf(site);
  const isUsed = (name: string): boolean => {
    const offsets = locals.offsets.get(name) ?? [];
    return (offsets[firstIndexFrom(offsets, block.range[0], (offset) => offset)] ?? Infinity) < block.range[1];
  };
  const meets = (other: Node): boolean =>
    other !== site && (contains(block.range, other.range) || contains(blockOf(other).range, site.range));
  const isFree = (name: string): boolean =>
    isBindingName(name) && !isUsed(name) && !locals.claims.get(name)?.some(meets) && !variableNamed(source, name, site);

  let name = candidates.find(isFree) ?? candidates[0];
  while (!isFree(name)) name = `${candidates[0]}${++locals.count}`;
  if (isParameter) return name;
  const claims = locals.claims.get(name) ?? [];
  locals.claims.set(name, claims);
  claims.push(site);
  return name;
}

function blockOf(site: Node): Node {
  return closest(site, (node) => listOf(node) !== undefined) ?? site;
}
