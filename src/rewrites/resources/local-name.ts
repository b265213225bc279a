import { unitOf } from "../../analysis/resources/members";
import { isBindingName } from "../../syntax/names";
import type { Node } from "../../syntax/nodes";
import { isGlobalName, scopeAt } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";

/** The names that a function declares or uses at any depth, and those that fixes of this pass add to it. */
const namesIn = perNode((source: Source, unit: Node) => {
  const scopes = [scopeAt(source, unit)];
  const used = new Set(scopes[0]?.through.map(({ identifier }) => identifier.name));
  for (const { variables, childScopes } of scopes) {
    for (const { name } of variables) used.add(name);
    for (const child of childScopes) scopes.push(child);
  }
  return { used, owners: new Map<string, Node>(), counters: new Map<string, number>() };
});

/** As `freshName`, for a variable that only the function around `owner` sees. Each function can have its own `_dir`. */
export function localName(source: Source, candidates: readonly [string, ...string[]], owner: Node): string {
  const { used, owners, counters } = namesIn(source, unitOf(owner));
  const isFree = (name: string): boolean =>
    isBindingName(name) &&
    !used.has(name) &&
    (owners.get(name) ?? owner) === owner &&
    isGlobalName(source, name, owner);
  const [stem] = candidates;
  let name = candidates.find(isFree) ?? stem;
  while (!isFree(name)) {
    const number = (counters.get(stem) ?? 1) + 1;
    counters.set(stem, number);
    name = `${stem}${number}`;
  }
  owners.set(name, owner);
  return name;
}
