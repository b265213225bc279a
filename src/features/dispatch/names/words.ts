// Reads the names in a file as English: which words say nothing, and what a function's name says goes in and comes out.
import path from "node:path";
import { wordsOf } from "../../../edit/fresh-names";
import { isStringLiteral, lastSegmentOf } from "../../../semantics/access-paths";
import { functionName } from "../../../syntax/functions";
import { closest, enclosingFunction, isCall, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";

export type Words = readonly string[];

const anyOf = (words: string): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join("|")})$`);

/** After one of these, a function's name says what comes out. */
const GIVING =
  anyOf(`as build calc calculate choose compute create decide define derive detect determine estimate extract fetch
  find gen generate get guess identify infer load look lookup make match obtain pick read render resolve retrieve return
  select try up use`);
/** After one of these it says what goes in, and text for people comes out. */
export const LABELLING = anyOf("describe explain format humani[sz]e prettify pretty print stringify");
/** The same, and the thing comes out in another state, which the verb's participle names. */
export const ALTERING = anyOf("[a-z]{4,}i[sz]e (un)?escape (en|de)code abbreviate invert negate reverse shorten");
const CONVERTING = anyOf(
  "adapt cast categori[sz]e classify coerce convert flip map parse remap rewrite transform translate",
);
export const ASKING = anyOf("are can does has have is needs requires should supports");
const ACTING = anyOf(`add adjust append apply assign call change check compare configure dispatch do draw emit ensure
  evaluate execute export fix handle import init insert move on open prepare process register remove replace report run save send set
  setup show start toggle update validate visit write`);
const isVerb = (word: string): boolean =>
  [GIVING, LABELLING, ALTERING, CONVERTING, ASKING, ACTING].some((verbs) => verbs.test(word));

const EMPTY = anyOf(`.? arg args converted current data default final formatted info input item main mapped new num
  number obj out output param parsed res resolved result ret retval rv str string temp tmp transformed val value`);
/** These say something only beside another word. */
const VAGUE = anyOf("code decrement divisor factor id increment key kind mode name tag text type variant");
export const pairsIn = (text: string): ReadonlyMap<string, string> =>
  new Map(text.split(/\s+/).map((pair) => pair.split(":") as [string, string]));
const SPELLED_OUT = pairsIn(
  "ch:char ext:extension extname:extension idx:index k:key lang:language len:length msg:message",
);

export const isTelling = (words: Words | undefined): words is Words =>
  !!words && !words.every((word) => EMPTY.test(word) || word === "return");
export const isVague = (words: Words): boolean => !isTelling(words) || VAGUE.test(words.join(" "));

export const wordsIn = (name = ""): Words => wordsOf(name).map((word) => SPELLED_OUT.get(word) ?? word);

/** Whether `words` end in `end`, taking "dir" for "direction" and "type" for "types". */
export function endsIn(words: Words, end: Words): boolean {
  const isSame = (one: string, other = ""): boolean =>
    one === other || (Math.min(one.length, other.length) > 2 && (one.startsWith(other) || other.startsWith(one)));
  return end.length > 0 && end.every((word, at) => isSame(word, words[words.length - end.length + at]));
}

export function plural(words: Words): Words {
  const last = words.at(-1) ?? "";
  if (/(ss|us|x|ch|sh)$/.test(last)) return [...words.slice(0, -1), `${last}es`];
  return [...words.slice(0, -1), /(s|data|info)$/.test(last) ? last : last.replace(/([^aeiou])y$/, "$1ie") + "s"];
}

/** One of a plural, as "icon" is of "icons". Undefined if the last word is no plain plural. */
export function singular(words: Words): Words | undefined {
  const one = /^(?!.*(?:i|ch|sh|s|x)es$)(\w{2,}[^aiosu])s$/.exec(words.at(-1) ?? "")?.[1];
  return one ? [...words.slice(0, -1), one] : undefined;
}

/** A function's name, taken apart. */
export interface Phrase {
  readonly verb: string;
  /** What it is about: "icon" in `getIconForFile` and in `drawIcon`. */
  readonly topic: Words;
  /** The topic, if that is what it returns. */
  readonly gives: Words;
  /** What it is given: "file" in `getIconForFile` and in `parseFile`. */
  readonly takes: Words;
  /** Whether it is called "this to that". */
  readonly isConversion: boolean;
}

export function phraseOf(name = ""): Phrase {
  const words = wordsIn(name.replace(/(?<=[a-z])2(?=[A-Z][a-z])|(?<=[a-z]{3})As(?=[A-Z])(?<!^getAs)/, "To")).filter(
    (word, at, all) =>
      !(word === "exports" || name === "constructor") &&
      !(at > 0 && at === all.length - 1 && /^(map|mapping|mapper|sync|async|impl|internal|helper)$/.test(word)),
  );
  // Only the first word is a verb, but for `tryParse`, `lookUp` and `prettyPrint`: `getFormat` gives a format.
  const count = /^(try|look|pretty|do)$/.test(words[0] ?? "") && isVerb(words[1] ?? "") ? 2 : +isVerb(words[0] ?? "");
  const [verb = "", rest] = [words[count - 1], words.slice(count)];
  const isLink = (word: string): boolean => /^(of|for|from|by|with|in|at|per|based|on)$/.test(word);
  const upToLink = (some: Words): Words => (some.some(isLink) ? some.slice(0, some.findIndex(isLink)) : some);
  const to = rest.indexOf("to");
  if (to >= 0 && !ACTING.test(verb) && !ASKING.test(verb)) {
    const gives = upToLink(rest.slice(to + 1));
    const takes = rest.slice(0, to).filter((word) => !isLink(word));
    // `getTimeToLive` converts nothing.
    if (!GIVING.test(verb)) return { verb, topic: gives, gives, takes, isConversion: true };
  }
  const topic = upToLink(rest);
  const after = rest.slice(rest.some(isLink) ? rest.findLastIndex(isLink) + 1 : rest.length);
  const isInput = [LABELLING, ALTERING, CONVERTING].some((verbs) => verbs.test(verb)) && after.length === 0;
  // A component is not what it picks.
  const gives = isInput || ACTING.test(verb) || ASKING.test(verb) || /^[A-Z][a-z]/.test(name) ? [] : topic;
  return { verb, topic, gives, takes: isInput ? topic : after, isConversion: false };
}

/** The name of the function around `site`. `const label = useMemo(() => …)` and a default export have one too. */
export function phraseAt(source: Source, site: Node): Phrase {
  const fn = enclosingFunction(site);
  const call = fn && isCall(fn.parent) ? fn.parent : undefined;
  // The callback of `const names = list.map(…)` gives only a part of the variable.
  const isWrapped =
    call && call.arguments[0] === fn && /^([\w$]+|React\.\w+|\$derived\.by)$/.test(source.code.getText(call.callee));
  const holder = isWrapped && call.parent.type === "VariableDeclarator" ? lastSegmentOf(call.parent.id) : undefined;
  const file = fn?.parent.type === "ExportDefaultDeclaration" ? path.parse(source.filename).name : "";
  const name = (fn && functionName(fn)) ?? holder ?? (wordsOf(file).length > 1 ? file : "");
  const phrase = phraseOf(name);
  const [first = "", ...rest] = phrase.gives;
  const isBare = !phrase.verb && rest.length > 0 && wordsIn(name).length === phrase.gives.length;
  return isBare && !isUsedAsNoun(source, first) ? { ...phrase, gives: rest } : phrase;
}

/** No list has every verb, so the first word of `tallyScore` counts only if the file has it inside a name or as one. */
function isUsedAsNoun({ text }: Source, word: string): boolean {
  const capital = word.charAt(0).toUpperCase() + word.slice(1);
  return new RegExp(`(${capital}|${word.toUpperCase()})(?![a-z])(?! [a-z])|\\b${word}\\b(?! [a-z]|\\()`).test(text);
}

/** What the nearest function with a name is about. */
export function topicOf(site: Node): Words {
  const fn = closest(site, (node) => isFunction(node) && functionName(node) !== undefined);
  return phraseOf(fn && isFunction(fn) ? functionName(fn) : "").topic.slice(0, 4);
}

/** The words of a name, unless it says nothing. */
export function tellingWords(node: Node): Words {
  const inner = unwrap(node);
  // `buffer[1]` is no buffer.
  if (inner.type === "MemberExpression" && inner.computed && !isStringLiteral(inner.property)) return [];
  const words = wordsIn(lastSegmentOf(inner));
  // `label.value` and `label.current` are boxes for the label.
  return isTelling(words) ? words : inner.type === "MemberExpression" ? tellingWords(inner.object) : [];
}

/** The words of a label, if it has any. */
export function labelWords(label: Node): Words {
  const inner = unwrap(label);
  if (inner.type !== "Literal") return wordsOf(lastSegmentOf(inner) ?? "");
  return wordsOf(isStringLiteral(inner) ? inner.value : inner.raw).slice(0, 4);
}
