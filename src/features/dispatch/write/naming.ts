import { camelCase, freshName, isBindingName, wordsOf } from "../../../edit/fresh-names";
import { isStringLiteral, lastSegmentOf, withoutTypeof } from "../../../semantics/access-paths";
import { functionName } from "../../../syntax/functions";
import { closest, enclosingFunction, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Dispatch } from "../detect/dispatch";
import type { Table } from "../plan/table";

export type Words = readonly string[];

const VERBS = new Set(
  `apply as build by calculate choose compute convert create determine do execute extract find for from get handle is
  look lookup make map normalise normalize of on parse pick process read resolve run select to translate up`.split(
    /\s+/,
  ),
);
const VAGUE = /^(type|kind|name|key|code|id|value|mode|tag|result|res|ret|out|val)$/;
/** Methods whose result is still what they are called on, as far as a name goes. */
const TIDYING = /^(to(Locale)?(Lower|Upper)Case|trim|toString|normalize|charAt|at|slice)$/;

/** What the function around `site` is about: its name without a leading verb. */
export function topicOf(site: Node): Words {
  let fn = enclosingFunction(site);
  while (fn && !functionName(fn)) fn = closest(fn, isFunction);
  const words = wordsOf((fn && functionName(fn)) ?? "").filter((word) => !/^(constructor|exports)$/.test(word));
  // In `tokenToField`, the last part says what comes out. In `colourOf` and `labelForCode`, the first does.
  const named = words.slice(words.lastIndexOf("to") + 1);
  const start = named.findIndex((word) => !VERBS.has(word));
  const rest = start < 0 ? [] : named.slice(start);
  const end = rest.findIndex((word) => /^(of|for|from|by|with|in|at)$/.test(word));
  return rest.slice(0, end < 0 ? 4 : end);
}

/** What a selector is called: `event.name` gives "event name", as "name" alone says little. */
export function selectorWords(selector: Node): Words {
  const path = withoutTypeof(selector);
  if (path !== unwrap(selector)) return ["type"];
  const name = lastSegmentOf(path) ?? "";
  const callee = path.type === "CallExpression" ? unwrap(path.callee) : undefined;
  if (callee?.type === "MemberExpression" && TIDYING.test(name)) return selectorWords(callee.object);

  const own = wordsOf(name).filter((word) => !callee || !VERBS.has(word));
  if (own.join("").length < 2) return ["key"];
  const holder = path.type === "MemberExpression" && VAGUE.test(own.join(" ")) ? lastSegmentOf(path.object) : undefined;
  return holder && holder.length > 2 ? [...wordsOf(holder), ...own] : own;
}

/** What the keys are called: after the selector or, where that says little, after the enum that they belong to. */
function keyWords({ selectors, arms }: Dispatch): Words {
  const words = selectors.flatMap((selector, at) => [...(at > 0 ? ["and"] : []), ...selectorWords(selector)]);
  if (!VAGUE.test(words.join(" "))) return words;
  const labels = arms.flatMap(({ keys }) => keys.flat());
  const [holder, other] = new Set(
    labels.map((label) => label.type === "MemberExpression" && lastSegmentOf(label.object)),
  );
  return holder && holder.length > 2 && other === undefined ? wordsOf(holder) : words;
}

/** `STATUS_HANDLERS`, `LABEL_BY_STATUS` and their like, best first. */
export function namesFor({ columns }: Table): Words[] {
  const [{ outcome, constants }] = columns;
  const key = keyWords(outcome.dispatch);
  const without = (words: Words): Words => words.filter((word) => !key.includes(word));
  const topic = without(topicOf(outcome.dispatch.head));
  if (columns.length > 1) return [key, [...topic, ...key]].map((words) => [...words, "steps"]);

  const target = outcome.assignment ? without(tellingWords(outcome.assignment.left)) : [];
  // A function's name says what a table holds only if the function returns it.
  const noun = [target, outcome.assignment ? [] : topic].find(({ length }) => length > 0);
  if (constants) return [noun ?? ["value"], [...topic, ...target, "values"]].map((words) => [...words, "by", ...key]);

  const plain = [...key.filter((word) => word !== "handler"), "handlers"];
  const full = [...(noun ?? topic), "handlers", "by", ...key];
  const isTelling =
    key.length > 1 || !/^(key|type|kind|name|code|id|value|str|text|fn|length|size|.{1,2})$/.test(key.join(""));
  return noun && !isTelling ? [[...noun, "handlers"], full] : [plain, full];
}

/** The words of a name, unless it says nothing. */
export function tellingWords(node: Node): Words {
  const words = wordsOf(lastSegmentOf(node) ?? "");
  return words.join("").length < 2 || /^(result|res|ret|out|value|val)$/.test(words.join(" ")) ? [] : words;
}

/** The words of a label, if it has any. */
export function labelWords(label: Node): Words {
  const inner = unwrap(label);
  if (inner.type !== "Literal") return wordsOf(lastSegmentOf(inner) ?? "");
  return wordsOf(isStringLiteral(inner) ? inner.value : inner.raw).slice(0, 4);
}

/** A name for a table: in capitals outside a function, and in camel case inside one. */
export function tableName(source: Source, choices: readonly Words[], isLocal: boolean, owner: Node): string {
  const spell = (words: Words): string => (isLocal ? camelCase(words) : words.join("_").toUpperCase());
  const [first = spell(["table"]), ...others] = choices.map(spell).filter(isBindingName);
  return freshName(source, [first, ...others], owner);
}
