import { isStringLiteral, lastNameOf, withoutTypeof } from "../../analysis/dispatch/paths";
import { functionName } from "../../syntax/functions";
import { camelCase, freshName, isBindingName, wordsOf } from "../../syntax/names";
import { closest, enclosingFunction, isCodeUnit, isFunction, unwrap, type Node } from "../../syntax/nodes";
import { scopeAt, variableNamed } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";

export type Words = readonly string[];

const VERB =
  /^(get|is|to|as|compute|calculate|create|make|build|resolve|find|pick|choose|select|determine|map|convert|handle|on|do|run|process|apply|from|for|of|by)$/;
const VAGUE = /^(type|kind|name|key|code|id|value|mode|tag|result|res|ret|out|val)$/;

/** What the function around `site` is about: its name without a leading verb. */
export function topicOf(site: Node): Words {
  let fn = enclosingFunction(site);
  while (fn && !functionName(fn)) fn = closest(fn, isFunction);
  const words = wordsOf((fn && functionName(fn)) ?? "").filter((word) => !/^(constructor|exports)$/.test(word));
  const start = words.findIndex((word) => !VERB.test(word));
  const rest = start < 0 ? [] : words.slice(start);
  // In `colourOf` and `labelForCode`, the first part says what comes out.
  const end = rest.findIndex((word) => /^(of|for|from|by)$/.test(word));
  return rest.slice(0, end < 0 ? 4 : end);
}

/** What a selector is called: `event.name` gives "event name", as "name" alone says little. */
export function selectorWords(selector: Node): Words {
  const path = withoutTypeof(selector);
  const words = wordsOf(lastNameOf(path) ?? "");
  const own = path.type === "CallExpression" ? words.filter((word) => !VERB.test(word)) : words;
  if (path !== unwrap(selector)) return ["type"];
  if (own.join("").length < 2) return ["key"];
  if (/^(char code at|code point at)$/.test(own.join(" "))) return own.slice(0, 2);
  const holder = path.type === "MemberExpression" && VAGUE.test(own.join(" ")) ? lastNameOf(path.object) : undefined;
  return holder && holder.length > 2 ? [...wordsOf(holder), ...own] : own;
}

/** The words of a name, unless it says nothing. */
export function tellingWords(node: Node): Words {
  const words = wordsOf(lastNameOf(node) ?? "");
  return words.join("").length < 2 || /^(result|res|ret|out|value|val)$/.test(words.join(" ")) ? [] : words;
}

/** The words of a label, if it has any. */
export function labelWords(label: Node): Words {
  const inner = unwrap(label);
  if (inner.type !== "Literal") return wordsOf(lastNameOf(inner) ?? "");
  return wordsOf(isStringLiteral(inner) ? inner.value : inner.raw).slice(0, 4);
}

/** A name for a table: in capitals outside a function, and in camel case inside one. */
export function tableName(source: Source, choices: readonly Words[], isLocal: boolean, owner: Node): string {
  const spell = (words: Words): string => (isLocal ? camelCase(words) : words.join("_").toUpperCase());
  const [first = spell(["table"]), ...others] = choices.map(spell).filter(isBindingName);
  return freshName(source, [first, ...others], owner);
}

interface Locals {
  /** The names that the function declares or uses. */
  readonly used: ReadonlySet<string>;
  readonly owners: Map<string, Node>;
  count: number;
}

const localsOf = perNode((source: Source, unit: Node): Locals => {
  const used = new Set<string>();
  const pending = [scopeAt(source, unit)];
  for (let scope = pending.pop(); scope; scope = pending.pop()) {
    for (const { name } of scope.variables) used.add(name);
    for (const { identifier } of scope.references) used.add(identifier.name);
    for (const child of scope.childScopes) pending.push(child);
  }
  return { used, owners: new Map(), count: 1 };
});

/**
 * A name for a variable at `site`. Unlike a table's, it only has to be new to its function, so that each function can
 * have its `handler`. With `isParameter` it is seen inside a table alone, and other sites may have it too.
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
  const isFree = (name: string): boolean =>
    isBindingName(name) &&
    !locals.used.has(name) &&
    (locals.owners.get(name) ?? site) === site &&
    !variableNamed(source, name, site);
  let name = candidates.find(isFree) ?? candidates[0];
  while (!isFree(name)) name = `${candidates[0]}${++locals.count}`;
  if (!isParameter) locals.owners.set(name, site);
  return name;
}
