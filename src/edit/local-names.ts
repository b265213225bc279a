import { closest, contains, firstIndexFrom, isCodeUnit, listOf, type Node } from "../syntax/nodes";
import { scopeAt, variableNamed } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { freshName, isBindingName } from "./fresh-names";

type Candidates = readonly [string, ...string[]];

interface Claim {
  readonly site: Node;
  readonly block: Node;
}

interface Locals {
  /** The offsets at which the function declares or uses each name, in order. */
  readonly offsets: ReadonlyMap<string, readonly number[]>;
  /** The fixes of this pass that declare each name. */
  readonly claims: Map<string, Claim[]>;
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
 * A name for a variable that the fix at `site` declares in `block`. Unlike a table's, it only has to be new to that
 * block, so that each block can have its `handler`.
 */
export function blockLocalName(
  source: Source,
  candidates: Candidates,
  site: Node,
  block: Node = blockOf(site),
): string {
  const name = parameterName(source, candidates, site, block);
  const { claims } = localsOf(source, closest(site, isCodeUnit) ?? site);
  const known = claims.get(name) ?? [];
  claims.set(name, known);
  known.push({ site, block });
  return name;
}

/** A name that is seen inside a table alone, so that other sites may have it too. */
export function parameterName(source: Source, candidates: Candidates, site: Node, block: Node = blockOf(site)): string {
  const unit = closest(site, isCodeUnit);
  if (!unit || unit.type === "Program") return freshName(source, candidates, site);
  const locals = localsOf(source, unit);
  const isUsed = (name: string): boolean => {
    const offsets = locals.offsets.get(name) ?? [];
    return (offsets[firstIndexFrom(offsets, block.range[0], (offset) => offset)] ?? Infinity) < block.range[1];
  };
  const meets = (other: Claim): boolean =>
    other.site !== site && (contains(block.range, other.block.range) || contains(other.block.range, block.range));
  const isFree = (name: string): boolean =>
    isBindingName(name) && !isUsed(name) && !locals.claims.get(name)?.some(meets) && !variableNamed(source, name, site);

  let name = candidates.find(isFree) ?? candidates[0];
  while (!isFree(name)) name = `${candidates[0]}${++locals.count}`;
  return name;
}

function blockOf(site: Node): Node {
  return closest(site, (node) => listOf(node) !== undefined) ?? site;
}
