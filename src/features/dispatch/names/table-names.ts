// Names a table for what it maps to and from what, and names the variables that hold its entries.
import { camelCase, freshName, isBindingName } from "../../../edit/fresh-names";
import { isStringLiteral, lastSegmentOf, rootOf } from "../../../semantics/access-paths";
import { classAround } from "../../../semantics/classes";
import { closest, keyName, unwrap, type Node } from "../../../syntax/nodes";
import { perSource, type Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";
import type { TablePlan } from "../plan/plan";
import type { Column } from "../shape/template";
import { agentOf, cellNounsOf, keyNounsOf, resultNounsOf } from "./nouns";
import {
  ASKING,
  endsIn,
  isTelling,
  isVague,
  labelWords,
  pairsIn,
  phraseAt,
  phraseOf,
  plural,
  tellingWords,
  topicOf,
  wordsIn,
  type Words,
} from "./words";

export interface TableNames {
  /** Best first. There is none if nothing says what the table holds. */
  readonly choices: readonly Words[];
  /** For a table that is written whether it has a good name or not. */
  readonly lastResort: Words;
  /** For each column, what a variable or a field that holds one of its cells may be called, best first. */
  readonly cells: readonly Words[];
  /** The same for a row of several cells, or for a handler. */
  readonly row: Words;
}

const LONG_NAME = 36;
const LONGEST_NAME = 42;

export function tableNamesOf(source: Source, { parts }: Pick<TablePlan, "parts">): TableNames {
  const [{ outcome, shape }] = parts;
  const { head } = outcome.dispatch;
  const keys = keyNounsOf(source, outcome.dispatch);
  const [key = []] = keys;
  const columns = shape.kind === "handlers" ? [] : shape.columns;
  const nouns = columns.map((column) => cellNounsOf(source, column));
  const [column, second] = columns;
  let [names, noun]: [Words[], Words | undefined] = [[], undefined];
  if (parts.length > 1) names = [[...key, "steps"]];
  else if (shape.kind === "set") names = setNamesOf(source, outcome, key);
  else {
    const agent = agentOf(phraseAt(source, head).verb.replace(/^[gs]et$/, "")) ?? "handler";
    const choices = second ? rowNounsOf(source, outcome, columns, nouns) : (nouns[0] ?? [[agent]]);
    const spellsOut = column && !second && spellsOutKeys(outcome, column);
    // Strings that stand for the members of an enum are their names, as keys and as values.
    const labels = outcome.steps.flatMap(({ arm }) => arm.keys.flat());
    const namesCells = spellsOut && labels.every(isStringLiteral) && !column.cells.some(isStringLiteral);
    const isName = spellsOut && column.cells.every(isStringLiteral) && !labels.some(isStringLiteral);
    // In `mapStatus(status)` and `type = …`, the values have no name but that of the keys.
    const isOwn = (words: Words): boolean => namesCells || !keys.some((one) => endsIn(one, words));
    noun = [...choices, ...(isName ? [["name"]] : [])].find(isOwn);
    const from = namesCells && noun && (isVague(key) || endsIn(key, noun.slice(-1))) ? ["name"] : key;
    names = [
      ...(shape.kind === "values" ? conversionNames(source, outcome, key) : []),
      ...(noun?.join() === "handler" ? handlerNames(source, outcome, key, !!column) : pairNames(noun, from)),
    ];
  }
  // Where the best name is taken, the function or the class tells the two tables apart.
  const topics = [topicOf(head), wordsIn(classAround(head)?.id?.name)].filter(isTelling);
  const wider = topics.flatMap((topic) =>
    names.slice(0, 1).map((words) => [...topic.filter((word) => !words.includes(word)), ...words]),
  );
  const fitting = [...names, ...wider].filter((words) => words.join("_").length <= LONGEST_NAME);
  // A long name wraps each line that uses it, so what the table holds will do in its place.
  const brief = noun && noun.length > 1 && fitting[0] && fitting[0].join("_").length > LONG_NAME ? [plural(noun)] : [];
  return {
    choices: [...brief, ...fitting],
    lastResort: [...plural(noun ?? [shape.kind]), ...(key.length > 0 ? ["by", ...key] : [])],
    cells: columns.map((one, at) => variablesFor(one, second ? nouns[at]?.[0] : (noun ?? nouns[at]?.[0]))),
    row: noun && !noun.includes("and") ? shortAndFull(noun).map(camelCase) : [column ? "entry" : "handler"],
  };
}

/** `LOCK_TYPE_BY_APP_TYPE`, or `STATUS_NAMES` where that would repeat a word. */
function pairNames(noun: Words | undefined, key: Words): Words[] {
  if (!noun || (isVague(noun) && isVague(key))) return [];
  const last = key.at(-1) ?? "";
  if (/^(name|id|code|text|label)$/.test(noun.join()) && key.length > 0) return [plural([...key, ...noun])];
  // `next(state)` gives the next state.
  if (/^(next|prev(ious)?|opposite|inverse)$/.test(noun.join())) return [plural([...noun, ...key])];
  const byKey = (words: Words, by = key): Words => [...words, "by", ...by];
  const shared = noun.findIndex((word) => !key.includes(word));
  const rest = shared < 0 ? [] : noun.slice(shared);
  // `getTaskIcon(taskType)` gives "icon by task type".
  if (shared > 0 && shared < key.length && !isVague(rest)) return [byKey(rest), plural(noun)];
  // `curve = …` by `edgeCurveType` gives "curve by type".
  if (shared < 0 && !noun.includes(last)) return [byKey(noun, [last]), byKey(noun)];
  const saysKey = noun.some((word) => endsIn([word], [last])) && (key.length === 1 || endsIn(noun, key));
  const many = noun.length > 1 ? [plural(noun)] : [];
  return saysKey || key.length === 0
    ? many
    : [byKey(noun, key[0] === noun.at(-1) && key[1] ? key.slice(1) : key), ...many];
}

/** `EVENT_HANDLERS`, or `SHAPE_AREA_HANDLERS` for functions of the file that give something. */
function handlerNames(source: Source, { mode, dispatch }: ArmResults, key: Words, areNamed: boolean): Words[] {
  const stem = key.length > 1 && isVague(key.slice(-1)) ? key.slice(0, -1) : key;
  const gives =
    areNamed && mode === "return" ? phraseAt(source, dispatch.head).gives.filter((word) => !stem.includes(word)) : [];
  const words = (isVague(stem) ? topicOf(dispatch.head) : [...stem, ...gives]).filter((word) => word !== "handler");
  return isVague(words) ? [] : [[...words, "handlers"]];
}

/** A function that is called "this to that" has named its table already. */
function conversionNames(source: Source, { mode, dispatch }: ArmResults, key: Words): Words[] {
  const { isConversion, takes, gives } = phraseAt(source, dispatch.head);
  // A method such as `toSql()` converts its own object.
  const owner = wordsIn(classAround(dispatch.head)?.id?.name).filter((word) => !key.includes(word));
  const isOwn = rootOf(dispatch.selectors[0]).type === "ThisExpression";
  const from = takes.length > 0 ? takes : [...(isOwn ? owner.slice(-2) : []), ...key];
  const isTold = isTelling(from) && gives.length > 0 && (takes.length > 0 || !isVague(from) || !isVague(gives));
  return isConversion && mode === "return" && isTold ? [[...from, "to", ...gives]] : [];
}

/** Whether most cells are their keys in another spelling, as `"warn"` is `Level.Warn`. */
function spellsOutKeys({ steps }: ArmResults, { cells }: Column): boolean {
  const lettersOf = (node: Node | undefined): string | undefined => node && labelWords(node).join("");
  const echoes = steps.filter(({ arm }, at) => arm.keys.some(([label]) => lettersOf(label) === lettersOf(cells[at])));
  return echoes.length * 2 > steps.length;
}

/** Several cells go by the name of what they make up, or else by two short names of their own. */
function rowNounsOf(
  source: Source,
  { steps: [step], mode, assignment }: ArmResults,
  columns: readonly Column[],
  nouns: Words[][],
): Words[] {
  const tags = new Set(
    columns.map(({ cells: [cell] }) => cell && closest(cell, ({ type }) => type === "JSXOpeningElement")),
  );
  const [tag] = tags;
  const isProps = tags.size === 1 && tag?.type === "JSXOpeningElement" && columns.every(({ role }) => role === "value");
  if (isProps) return [[...wordsIn(source.code.getText(tag.name)).slice(-1), "props"]];
  const result = step?.value && mode === "return" ? resultNounsOf(source, step.value) : [];
  const target = assignment && step?.before.length === 0 ? tellingWords(assignment.left) : undefined;
  const [first, second, third] = nouns.map(([noun = []]) => noun);
  const joint = first?.[0] && second?.[0] && !third ? [...first, "and", ...second] : undefined;
  return [...result, target, joint && joint.length <= 4 ? joint : undefined].filter(isTelling);
}

/** "snippet" will do for "constraint snippet" in a line or two, but "type" will not for "lock type". */
function shortAndFull(noun: Words): Words[] {
  const isCompound = isVague(noun.slice(-1)) || noun.at(-1) === "class";
  return [noun.slice(isCompound || noun.length === 2 ? -2 : -1), noun];
}

function variablesFor({ role, cells: [cell] }: Column, noun: Words | undefined): Words {
  const { parent } = cell ?? {};
  const field = parent?.type === "Property" ? keyName(parent) : undefined;
  const isCapital = role === "class" || role === "component";
  const spelled = (noun ? shortAndFull(noun) : []).map((words) => camelCase(isCapital ? ["", ...words] : words));
  return [field ?? "", ...spelled, spelled[0] === "class" ? "className" : ""].filter(isBindingName);
}

/** What is said of the keys for which a question's answer is no. */
const OPPOSITES = pairsIn(
  `allow:disallowed allowed:disallowed available:unavailable enabled:disabled include:excluded known:unknown safe:unsafe
  show:hidden supported:unsupported valid:invalid visible:hidden`,
);

/** A set is named for what holds of its members: `isImage(type)` gives "image types". */
function setNamesOf(source: Source, { steps: [step], assignment, dispatch }: ArmResults, key: Words): Words[] {
  const value = step?.before.length === 0 ? step.value : undefined;
  const membersOf = (quality: Words): Words =>
    plural(
      endsIn(quality, key.slice(-1))
        ? quality
        : [...quality, ...key.slice(-2).filter((word) => !quality.includes(word))],
    );
  if (value && isStringLiteral(value)) {
    return /^[a-z]{3,}$/i.test(value.value) && key.length > 0 ? [membersOf(labelWords(value))] : [];
  }
  if (value?.type !== "Literal" || typeof value.value !== "boolean") return [];
  const { verb, topic } = assignment ? phraseOf(lastSegmentOf(assignment.left)) : phraseAt(source, dispatch.head);
  if (!ASKING.test(verb) || isVague(topic)) return [];
  // `hasChildren(tag)` gives "tags with children".
  if (!/^(is|are|should)$/.test(verb)) {
    const link = /^ha/.test(verb) ? [value.value ? "with" : "without"] : ["that", verb.replace(/s$/, "")];
    return key.length > 0 && verb !== "does" && (value.value || link.length === 1)
      ? [[...plural(key), ...link, ...topic]]
      : [];
  }
  if (value.value) return [membersOf(topic)];
  const opposite = OPPOSITES.get(topic[0] ?? "");
  return opposite
    ? [membersOf([opposite, ...topic.slice(1)])]
    : verb === "should"
      ? []
      : [membersOf(["non", ...topic])];
}

/** A file's own constants show how it spells one: those that the top level sets to a literal, a Map or a Set. */
const casingOf = perSource(({ code }): { readonly style: "capitals" | "camel" | "pascal" } => {
  const names = code.ast.body.flatMap((statement) => {
    const inner = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    const [first] = inner?.type === "VariableDeclaration" && inner.kind === "const" ? inner.declarations : [];
    const value = first?.init && unwrap(first.init);
    const isData = value && (value.type === "Literal" || /^new (Set|Map)\b[^]*\(\[/.test(code.getText(value)));
    return first?.id.type === "Identifier" && (isData || !/[a-z]/.test(first.id.name)) ? [first.id.name] : [];
  });
  if (names.length < 2 || names.some((name) => !/[a-z]/.test(name) && name.length > 1)) return { style: "capitals" };
  return { style: names.every((name) => /^[A-Z]/.test(name)) ? "pascal" : "camel" };
});

/** A name for a table: in camel case inside a function, and outside as the file spells its constants. */
export function tableName(source: Source, choices: readonly Words[], isLocal: boolean, owner: Node): string {
  // `gitHub` and `OAuth` are one word to a file that also has "github" or "oauth".
  const isOneWord = (first: string, second = ""): boolean =>
    first.length === 1 ||
    (!/^(by|to)$/.test(first) &&
      second.length <= 4 &&
      source.text.includes(first + second) &&
      new RegExp(`(?<![a-zA-Z])${first}${second}(?![a-z])`).test(source.text));
  const style = isLocal ? "camel" : casingOf(source).style;
  const spell = (words: Words): string =>
    style !== "capitals"
      ? camelCase(style === "pascal" ? ["", ...words] : words)
      : words
          .map((word, at) => (at === 0 || isOneWord(words[at - 1] ?? "", word) ? word : `_${word}`))
          .join("")
          .toUpperCase();
  const [first = spell(["table"]), ...others] = choices.map(spell).filter(isBindingName);
  return freshName(source, [first, ...others], owner);
}
