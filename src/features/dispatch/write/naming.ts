// Names for a table and its columns, from the target, the function, the type or the call that the arms share.
import { camelCase, freshName, isBindingName, wordsOf } from "../../../edit/fresh-names";
import { isStringLiteral, lastSegmentOf, withoutTypeof } from "../../../semantics/access-paths";
import { localCalleeOf } from "../../../semantics/classes";
import { declaredAt } from "../../../semantics/types/annotations";
import { checkerOf, servicesOf } from "../../../semantics/types/checker";
import { literalKind } from "../../../semantics/types/type-at";
import { functionName } from "../../../syntax/functions";
import {
  closest,
  enclosingFunction,
  isCall,
  isFunction,
  keyName,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";
import type { Dispatch } from "../detect/dispatch";
import type { TablePlan } from "../plan/plan";
import type { Column } from "../shape/template";
import { resultAnnotationOf } from "../types/cell-types";

export type Words = readonly string[];

/** After one of these, a function's name says what goes in. `LABELLING` also says that text for people comes out. */
const CONVERTING =
  /^(map|remap|convert|translate|transform|\w{4,}i[sz]e|parse|(un)?escape|(en|de)code|reverse|invert|flip)$/;
const LABELLING = /^(humani[sz]e|format|describe|stringify|prettify|pretty|print)$/;
const OTHER_VERBS = new Set(
  `add apply as build by calc calculate can choose compute create derive detect determine do execute extract fetch find for
  from generate get guess handle has infer is look lookup make of on pick process read render resolve run select set should
  show to up update use`.split(/\s+/),
);
const isVerb = (word: string): boolean => OTHER_VERBS.has(word) || CONVERTING.test(word) || LABELLING.test(word);
const VAGUE = /^(type|kind|name|key|code|id|value|mode|tag|result|res|ret|out|val)$/;
const EMPTY = /^(.?|result|res|ret|out|output|value|val|data|str|string|input|arg|args|item|current|return value)$/;
/** Methods whose result is still what they are called on, as far as a name goes. */
const TIDYING = /^(to(Locale)?(Lower|Upper)Case|trim|toString|normalize|charAt|at|slice)$/;

const isTelling = (words: Words | undefined): words is Words & { readonly 0: string } =>
  !!words && !EMPTY.test(words.join(" "));

/** A callback goes by the name of what it computes: `const label = useMemo(() => …)`. */
function nameOfFunction(fn: FunctionNode): string | undefined {
  const holder = isCall(fn.parent) ? fn.parent.parent : undefined;
  return functionName(fn) ?? (holder?.type === "VariableDeclarator" ? lastSegmentOf(holder.id) : undefined);
}

/** What the function around `site` is about: its name without a leading verb. */
export function topicOf(site: Node): Words {
  let fn = enclosingFunction(site);
  while (fn && !nameOfFunction(fn)) fn = closest(fn, isFunction);
  return nounIn((fn && nameOfFunction(fn)) ?? "");
}

function nounIn(name: string): Words {
  const words = wordsOf(name.replace(/(?<=[a-z])2(?=[A-Z][a-z])/, "To")).filter(
    (word) => !/^(constructor|exports)$/.test(word),
  );
  if (words.length > 1 && /^(map|mapping|mapper)$/.test(words.at(-1) ?? "")) words.pop();
  // In `tokenToField`, the last part says what comes out. In `colourOf` and `labelForCode`, the first does.
  const named = words.slice(words.lastIndexOf("to") + 1);
  // The last word of `getFormat` is no verb.
  const start = named.findIndex(
    (word, at) => !isVerb(word) || (at > 0 && at === named.length - 1 && !OTHER_VERBS.has(word)),
  );
  const rest = start < 0 ? [] : named.slice(start);
  const end = rest.findIndex((word) => /^(of|for|from|by|with|in|at)$/.test(word));
  return rest.slice(0, end < 0 ? 4 : end);
}

/** What a selector is called: `event.name` gives "event name", as "name" alone says little. */
export function selectorWords(selector: Node): Words {
  const path = withoutTypeof(selector);
  if (path !== unwrap(selector)) return ["type"];
  if (path.type === "LogicalExpression") return selectorWords(path.left);
  // `parts[2]` is no "parts".
  const name =
    path.type === "MemberExpression" && path.computed && !isStringLiteral(path.property)
      ? ""
      : (lastSegmentOf(path) ?? "");
  const callee = path.type === "CallExpression" ? unwrap(path.callee) : undefined;
  if (callee?.type === "MemberExpression" && TIDYING.test(name)) return selectorWords(callee.object);

  const own = wordsOf(name).filter((word) => !callee || !OTHER_VERBS.has(word));
  if (own.join("").length < 2) return ["key"];
  const holder = path.type === "MemberExpression" && VAGUE.test(own.join(" ")) ? lastSegmentOf(path.object) : undefined;
  return holder && holder.length > 2 && !/^(props|options|opts|attrs|data)$/.test(holder)
    ? [...wordsOf(holder).slice(-1), ...own]
    : own;
}

/** The enum or the object whose members these all are. */
function holderWords(nodes: readonly Node[]): Words | undefined {
  const holders = new Set(nodes.map((node) => node.type === "MemberExpression" && lastSegmentOf(node.object)));
  const [holder] = holders;
  return holder && holder.length > 2 && holders.size === 1
    ? wordsOf(holder.replace(/(?<![su])s$|Enum$/i, ""))
    : undefined;
}

function typeWords(annotation: Node | undefined): Words | undefined {
  const type = annotation?.type === "TSUnionType" ? annotation.types[0] : annotation;
  const isPlain = type?.type === "TSTypeReference" && type.typeName.type === "Identifier" && !type.typeArguments;
  return isPlain && "name" in type.typeName
    ? wordsOf(type.typeName.name.replace(/^[IT](?=[A-Z][a-z])/, ""))
    : undefined;
}

/** What the keys are called: after the selector or, where that says little, after their enum or their type. */
function keyWords(source: Source, { selectors, arms }: Dispatch): Words {
  // `const lower = name.toLowerCase()` is still the name.
  const originOf = (selector: Node): Node =>
    /^(lower|upper|normali[sz]ed|trimmed)(cased?)?$/i.test(source.code.getText(selector))
      ? resolveConstant(source, selector)
      : selector;
  const words = selectors.flatMap((one, at) => [...(at > 0 ? ["and"] : []), ...selectorWords(originOf(one))]);
  if (!VAGUE.test(words.join(" ")) && isTelling(words)) return words;
  return (
    holderWords(arms.flatMap(({ keys }) => keys.flat())) ?? typeWords(declaredAt(source, selectors[0])?.type) ?? words
  );
}

/** What a column is called: as a variable or a field, and in the name of its table. */
export interface ColumnName {
  readonly variable: string;
  readonly noun: Words;
}

const AGENTS = new Map(
  Object.entries({
    create: "factory",
    make: "factory",
    build: "builder",
    parse: "parser",
    render: "renderer",
    format: "formatter",
    convert: "converter",
    validate: "validator",
    load: "loader",
    read: "reader",
    write: "writer",
    encode: "encoder",
    decode: "decoder",
    serialize: "serializer",
    get: "getter",
    set: "setter",
  }),
);

export function columnNameOf(source: Source, { role, cells }: Column): ColumnName | undefined {
  const [first] = cells;
  if (!first) return undefined;
  if (role === "value") {
    const noun = valueWords(source, cells, first);
    return noun && { variable: camelCase(noun), noun };
  }
  const names = cells.map((cell) => wordsOf(cell.type === "JSXIdentifier" ? cell.name : (lastSegmentOf(cell) ?? "")));
  const shared = (at: number): Words => {
    const word = names[0]?.at(at);
    return word && names.every((words) => words.at(at) === word) ? [word] : [];
  };
  const [start, end] = [shared(0), shared(-1)];
  if (role === "callee") {
    const agent = AGENTS.get(start[0] ?? "");
    const noun = agent ? [...end, agent] : end.filter((word) => /(er|or)$/.test(word));
    return noun.length > 0
      ? { variable: camelCase(agent ? [...start, ...end] : noun), noun }
      : { variable: "handler", noun: ["handler"] };
  }
  const declared =
    first.parent?.parent?.type === "ReturnStatement" && role === "class"
      ? (typeWords(resultAnnotationOf(enclosingFunction(first))) ?? resultWords(first))
      : undefined;
  const common = [
    end,
    end.length > 0 && shared(-2).length > 0 ? [...shared(-2), ...end] : undefined,
    start,
    declared,
  ].find(isTelling);
  const suffix = { class: "class", component: "component", receiver: "target" }[role];
  const noun = common && role !== "class" && common === end ? end : [...(common ?? []), suffix];
  const isCapital = role !== "receiver" || /^[A-Z][a-z]/.test(source.code.getText(first));
  const variable = camelCase(isCapital ? ["", ...noun] : noun);
  return { variable: variable === "Class" ? "Constructor" : variable, noun };
}

/** What the function around `site` returns, by its name or else by its type. */
function resultWords(site: Node): Words | undefined {
  const fn = enclosingFunction(site);
  const name = (fn && nameOfFunction(fn)) ?? "";
  const [verb = "", ...rest] = wordsOf(name);
  const namesInput = !rest.includes("to") && (CONVERTING.test(verb) || LABELLING.test(verb));
  const type = typeWords(resultAnnotationOf(fn));
  if (namesInput) return [type, LABELLING.test(verb) ? ["label"] : undefined].find(isTelling);
  const noun = nounIn(name);
  // In `convertLevelToSyslog(level): Level`, what comes out is a syslog level.
  const isDialect =
    type && rest.slice(0, Math.max(0, rest.indexOf("to"))).includes(type.at(-1) ?? "") && noun.at(-1) !== type.at(-1);
  return [isDialect ? [...noun, ...type.slice(-2)] : VAGUE.test(noun.join(" ")) ? type : noun, noun, type].find(
    isTelling,
  );
}

/** What a number is to the operator that takes it. */
const OPERANDS = new Map(
  Object.entries({ "*": "factor", "*=": "factor", "/": "divisor", "/=": "divisor", "+=": "step", "-=": "step" }),
);

function valueWords(source: Source, cells: readonly Node[], first: Node): Words | undefined {
  const { parent } = first;
  const holder = parent?.type === "JSXExpressionContainer" ? parent.parent : parent;
  const fn = holder?.type === "ReturnStatement" ? enclosingFunction(holder) : undefined;
  const choices: (Words | undefined)[] = [];
  const operand =
    holder && "operator" in holder && literalKind(first) !== "string" ? OPERANDS.get(holder.operator) : undefined;
  if (operand) return [operand];
  if (holder?.type === "Property") return wordsOf(keyName(holder) ?? "value");
  if (holder?.type === "JSXAttribute") choices.push(wordsOf(source.code.getText(holder.name)));
  if (holder?.type === "AssignmentExpression") {
    choices.push(tellingWords(holder.left), typeWords(declaredAt(source, holder.left)?.type));
  }
  if (holder?.type === "VariableDeclarator") choices.push(tellingWords(holder.id));
  if (holder && isCall(holder)) choices.push(wordsOf(parameterNameAt(source, holder, first) ?? ""));
  if (fn && isCall(fn.parent) && /^replace(All)?$/.test(lastSegmentOf(fn.parent.callee) ?? "")) return ["replacement"];
  if (fn) choices.push(resultWords(first));
  choices.push(holderWords(cells), sharedEnding(cells), lookOf(cells));
  // `setColour("red")`
  if (
    holder &&
    isCall(holder) &&
    holder.arguments.length === 1 &&
    /^(set|add|show)[A-Z]/.test(lastSegmentOf(holder.callee) ?? "")
  ) {
    choices.unshift(nounIn(lastSegmentOf(holder.callee) ?? ""));
  }
  const isLogged =
    holder && isCall(holder) && /^(log|debug|info|warn|error|\w*Error)$/.test(lastSegmentOf(holder.callee) ?? "");
  if (isLogged && cells.every(isStringLiteral)) choices.push(["message"]);
  return choices.find(isTelling);
}

/** `stringKeyword` and `commentKeyword` are keywords. */
function sharedEnding(cells: readonly Node[]): Words | undefined {
  const [ending, other] = new Set(cells.map((cell) => (cell.type === "Identifier" && wordsOf(cell.name).at(-1)) || ""));
  return ending && other === undefined ? [ending] : undefined;
}

/** What strings plainly are. */
function lookOf(cells: readonly Node[]): Words | undefined {
  const share = (pattern: RegExp): number =>
    cells.filter((cell) => isStringLiteral(cell) && pattern.test(cell.value)).length / cells.length;
  if (share(/^#[\da-f]{3,8}$/i) === 1) return ["color"];
  if (share(/^https?:\/\//) === 1) return ["url"];
  return share(/\w \w/) > 1 / 2 ? ["message"] : undefined;
}

function parameterNameAt(source: Source, call: Call, argument: Node): string | undefined {
  const index = call.arguments.findIndex((one) => one === argument);
  const own = localCalleeOf(source, call)?.params[index];
  if (own) return lastSegmentOf(own.type === "AssignmentPattern" ? own.left : own);
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(call);
  return compilerNode && checkerOf(source)?.getResolvedSignature(compilerNode)?.parameters[index]?.name;
}

function plural(words: Words): Words {
  const last = words.at(-1) ?? "";
  if (/(ss|us|x|ch|sh)$/.test(last)) return [...words.slice(0, -1), `${last}es`];
  return [...words.slice(0, -1), last.endsWith("s") ? last : last.replace(/([^aeiou])y$/, "$1ie") + "s"];
}

/** `LABEL_BY_STATUS`, `EVENT_HANDLERS`, `IMAGE_TYPES` and their like, best first. None if nothing says what the table holds. */
export function tableNamesOf(
  source: Source,
  { parts }: Pick<TablePlan, "parts">,
  columns: readonly (ColumnName | undefined)[],
): Words[] {
  const [{ outcome, shape }] = parts;
  const key = keyWords(source, outcome.dispatch);
  const without = (words: Words | undefined): Words => words?.filter((word) => !key.includes(word)) ?? [];
  const topic = without(topicOf(outcome.dispatch.head));
  const keyStem = key.length > 1 && VAGUE.test(key.at(-1) ?? "") ? key.slice(0, -1) : key;
  if (parts.length > 1) return [key, [...topic, ...key]].map((words) => [...words, "steps"]);
  if (shape.kind === "set") return setNamesOf(outcome, key);

  const [column, second] = columns;
  if (shape.kind === "handlers" || (column?.noun[0] === "handler" && !second)) {
    const isVague = VAGUE.test(keyStem.join(" ")) || !isTelling(keyStem);
    const stems = isVague ? [topic, keyStem] : [keyStem, [...topic, ...keyStem]];
    return stems.filter(isTelling).map((words) => [...words.filter((word) => word !== "handler"), "handlers"]);
  }
  const result = outcome.steps[0]?.value;
  const whole =
    result && outcome.mode === "return"
      ? resultWords(result)
      : outcome.steps[0]?.before.length === 0 && outcome.assignment
        ? tellingWords(outcome.assignment.left)
        : undefined;
  const joint = columns.length === 2 && column && second ? [...column.noun, "and", ...second.noun] : undefined;
  const noun = (second ? [whole, joint] : [column?.noun]).find(isTelling);
  const subject = topicOf(outcome.dispatch.head);
  const hasKey =
    isTelling(key) && (key[0] !== "key" || /key/i.test(source.code.getText(outcome.dispatch.selectors[0])));
  // In `mapStatus(status)` and `type = …`, the values have no name but that of the keys.
  if (!noun || noun.every((word) => key.includes(word))) {
    const role = shape.columns[0]?.role;
    if (noun && role === "component") return [[...noun, "components"]];
    // `curve = …` by `edgeCurveType` gives "curve by type".
    const last = key.at(-1) ?? "";
    if (noun && !noun.includes(last)) return [[last], key].map((words) => [...noun, "by", ...words]);
    const call = shape.kind === "rows" ? sharedCallOf(shape.columns[0]) : undefined;
    if (call && !noun) return [[...call, "argument", "by", ...key]];
    const stems = hasKey && !VAGUE.test(key.join(" ")) ? [key, subject] : [subject, hasKey ? key : []];
    return stems.filter(isTelling).map((words) => [...words.slice(-3), "map"]);
  }
  // `getIconSize(icon)` gives "size by icon", and `getTokenType(type)` must not give "token by type".
  const own = key.includes(noun.at(-1) ?? "") ? noun : without(noun);
  const full = [...subject.filter((word) => !own.includes(word)), ...own];
  const byKey = [...own, "by", ...key];
  const isShort = hasKey && byKey.join("_").length <= LONGEST_NAME && own.at(-1) !== key.at(-1);
  return [isShort ? byKey : plural(noun), plural(full), ...(hasKey ? [[...full, "by", ...key]] : [])];
}

const LONGEST_NAME = 34;

function sharedCallOf(column: Column | undefined): Words | undefined {
  const call = column?.cells[0] && closest(column.cells[0], (node) => isCall(node) || node.type.endsWith("Statement"));
  return call && isCall(call) ? [wordsOf(lastSegmentOf(call.callee) ?? "")].find(isTelling) : undefined;
}

/** A set is named for what holds of its members: `isImage(type)` gives "image types". */
function setNamesOf({ steps: [step], assignment, dispatch }: ArmResults, key: Words): Words[] {
  const value = step?.value;
  const isBoolean = value?.type === "Literal" && typeof value.value === "boolean";
  const subject = assignment ? nounIn(lastSegmentOf(assignment.left) ?? "") : topicOf(dispatch.head);
  const [statement] = step?.arm.body ?? [];
  const result = value ?? (statement?.type === "ExpressionStatement" ? statement.expression : statement);
  const inner = result?.type === "AwaitExpression" ? result.argument : result;
  // The method in `return list.some(test)` says nothing about the keys.
  const own = value && inner && isCall(inner) && inner.callee.type !== "Identifier" ? undefined : inner;
  const quality = statement?.type === "ThrowStatement" ? ["rejected"] : isBoolean ? subject : own && labelWords(own);
  if (!isTelling(quality) || quality.length > 3 + Number(isBoolean)) return [];
  const members = key
    .slice(-1)
    .filter((word) => word !== quality.at(-1) && (isTelling([word]) || !VAGUE.test(quality.at(-1) ?? "")));
  return [plural([...(isBoolean && !value.value ? ["non"] : []), ...quality, ...members])];
}

/** The words of a name, unless it says nothing. */
export function tellingWords(node: Node): Words {
  const inner = unwrap(node);
  // `buffer[1]` is no buffer.
  if (
    inner.type === "MemberExpression" &&
    inner.computed &&
    inner.property.type === "Literal" &&
    !isStringLiteral(inner.property)
  ) {
    return [];
  }
  const words = wordsOf(lastSegmentOf(inner) ?? "");
  // `label.value` and `label.current` are boxes for the label.
  return isTelling(words) ? words : inner.type === "MemberExpression" ? tellingWords(inner.object) : [];
}

/** The words of a label, if it has any. */
export function labelWords(label: Node): Words {
  const inner = unwrap(label);
  if (inner.type !== "Literal") return wordsOf(lastSegmentOf(inner) ?? "");
  return wordsOf(isStringLiteral(inner) ? inner.value : inner.raw).slice(0, 4);
}

/** A name for a table: in capitals outside a function, and in camel case inside one. */
export function tableName(source: Source, choices: readonly Words[], isLocal: boolean, owner: Node): string {
  const spell = (words: Words): string =>
    isLocal
      ? camelCase(words)
      : words
          .join("_")
          .replace(/^([a-z])_/, "$1")
          .toUpperCase();
  const [first = spell(["table"]), ...others] = choices.map(spell).filter(isBindingName);
  return freshName(source, [first, ...others], owner);
}
