// What the keys and the cells of a table could be called, best first, on the evidence of the code around them.
import { isStringLiteral, lastSegmentOf, rootOf, variableAt, withoutTypeof } from "../../../semantics/access-paths";
import { localCalleeOf } from "../../../semantics/classes";
import { declaredAt } from "../../../semantics/types/annotations";
import { checkerOf, servicesOf } from "../../../semantics/types/checker";
import { literalKind } from "../../../semantics/types/type-at";
import { enclosingFunction, isCall, keyName, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { Dispatch } from "../detect/dispatch";
import type { Column } from "../shape/template";
import { resultAnnotationOf } from "../types/cell-types";
import {
  ALTERING,
  ASKING,
  endsIn,
  isTelling,
  isVague,
  LABELLING,
  pairsIn,
  phraseAt,
  phraseOf,
  singular,
  tellingWords,
  wordsIn,
  type Words,
} from "./words";

/** Calls whose result is still what they are given, as far as a name goes. */
const TIDYING = /^(to(Locale)?(Lower|Upper)Case|trim|toString|normalize|String|Number|parseInt)$/;
/** Words that are about a variable, and not about what it holds. */
const PASSING =
  /^(active|by|to|current|selected|given|raw|new|normali[sz]ed|lower|upper|lowercased?|trimmed|str|string)$/;

/** "node type" for `node.type`, as "type" alone says little. */
function withOwner(own: Words, owner: Node | null | undefined): Words {
  const isBag = (word: string): boolean =>
    /^(.{1,2}|props|options|opts|attrs|params|config|state|ctx)$/.test(word) || (word !== "item" && !isTelling([word]));
  const words = owner && isVague(own) ? wordsIn(lastSegmentOf(owner)).slice(-1) : [];
  return [...words.filter((word) => !isBag(word) && !own.includes(word)), ...own];
}

/** What a selector is called, or nothing for `parts[2]` and `list.pop()`. */
export function selectorWords(selector: Node): Words {
  const path = unwrap(selector);
  if (withoutTypeof(selector) !== path) return ["type"];
  if (path.type === "LogicalExpression") return selectorWords(path.left);
  const named = path.type === "CallExpression" ? unwrap(path.callee) : path;
  const owner = named.type === "MemberExpression" ? named.object : undefined;
  const name = named.type === "MemberExpression" ? keyName(named) : lastSegmentOf(named);
  if (path.type !== "CallExpression") {
    // `charToEncode` is a character.
    const words = wordsIn(name?.replace(/(?<=[a-z])To[A-Z].*/, ""));
    return withOwner(
      words.filter((word) => !PASSING.test(word)),
      owner,
    );
  }
  const given = owner ?? path.arguments[0];
  if (given && TIDYING.test(name ?? "")) return selectorWords(given);
  const { gives, verb } = phraseOf(name);
  if (/^(pop|shift|at|slice|substr(ing)?|join|exec)$/.test(name ?? "")) return [];
  // `normalise(unit)` is still a unit.
  return verb && gives.length === 0 && path.arguments[0] && !owner
    ? selectorWords(path.arguments[0])
    : withOwner(gives, owner);
}

/** The enum or the object whose members these all are. A class is not what its constants are. */
function holderWords(source: Source, nodes: readonly Node[]): Words | undefined {
  const holders = nodes.map((node) => (node.type === "MemberExpression" ? node.object : undefined));
  const [name, other] = new Set(holders.map((holder) => (holder && lastSegmentOf(holder)) ?? ""));
  const isClass = holders[0] && variableAt(source, holders[0])?.defs[0]?.type === "ClassName";
  const isOwn = name && other === undefined && !isClass && !/^(.{1,2}|const(ant)?s|styles|classes|css)$/i.test(name);
  return isOwn ? wordsIn(name.replace(/(?<![sui])s$|_?Enum$/i, "")) : undefined;
}

function typeWords(annotation: Node | undefined): Words | undefined {
  const type = annotation?.type === "TSUnionType" ? annotation.types[0] : annotation;
  const name = type?.type === "TSTypeReference" && !type.typeArguments ? type.typeName : undefined;
  const last = name?.type === "TSQualifiedName" ? name.right : name;
  const isOwn = last?.type === "Identifier" && !/^(React\w+|(JSX)?Element|FC|ComponentType|Function)$/.test(last.name);
  return isOwn ? wordsIn(last.name.replace(/^[IT](?=[A-Z][a-z])|Enum$/g, "")) : undefined;
}

export function keyNounsOf(source: Source, { selectors, arms, head }: Dispatch): Words[] {
  const [selector, second] = selectors;
  const own = selectorWords(selector);
  if (second) {
    return [[...own, "and", ...selectorWords(second)]].filter(() => selectors.map(selectorWords).every(isTelling));
  }
  // `const { type } = entry` and `const lower = name.toLowerCase()`
  const pattern = variableAt(source, selector)?.identifiers[0]?.parent.parent;
  const declarator = pattern?.type === "ObjectPattern" ? pattern.parent : undefined;
  const origin =
    declarator?.type === "VariableDeclarator"
      ? withOwner(own, declarator.init?.type === "CallExpression" ? undefined : declarator.init)
      : selectorWords(resolveConstant(source, selector));
  const isGiven = [selector, resolveConstant(source, selector)].some(
    (one) => variableAt(source, rootOf(one))?.defs[0]?.type === "Parameter",
  );
  const takes = isGiven ? phraseAt(source, head).takes.filter((word) => !PASSING.test(word)) : [];
  // In `iconForNode(type)`, the keys are node types.
  const taken =
    isTelling(takes) && isTelling(own) && isVague(own) && !isVague(takes.slice(-1)) ? [...takes, ...own] : takes;
  const labels = arms.flatMap(({ keys }) => keys.flat());
  const others = [taken, holderWords(source, labels), typeWords(declaredAt(source, selector)?.type), origin];
  const specific = others.filter(isTelling).filter((words) => !isVague(words));
  return (isVague(own) ? [...specific, own, origin] : [own, ...specific]).filter(isTelling);
}

/** What the function around `site` returns, by its name and by its type. */
export function resultNounsOf(source: Source, site: Node): (Words | undefined)[] {
  const { verb, gives, takes } = phraseAt(source, site);
  const type = typeWords(resultAnnotationOf(enclosingFunction(site)));
  if (LABELLING.test(verb)) return [type, literalKind(site) === "string" ? ["label"] : undefined];
  const participle = ALTERING.test(verb) && isTelling(takes) ? [verb.replace(/e?$/, "ed"), ...takes] : undefined;
  return isVague(gives) ? [type, participle, gives] : [gives, type];
}

const AGENTS = pairsIn(
  `build:builder calculate:calculator compare:comparator convert:converter create:factory decode:decoder encode:encoder
  export:exporter extract:extractor fetch:fetcher format:formatter generate:generator get:getter handle:handler
  import:importer load:loader make:factory on:handler parse:parser process:processor read:reader render:renderer
  resolve:resolver serialize:serializer set:setter transform:transformer validate:validator write:writer`,
);

/** What a function is called for what it does: "parser" for "parse". */
export function agentOf(verb = ""): string | undefined {
  return ASKING.test(verb) ? "check" : AGENTS.get(verb);
}

/** The word that all of these names have at the start (0) or at the end (-1), or nothing. */
function sharedWord(cells: readonly Node[], at: number): Words {
  const nameOf = (cell: Node): string => (cell.type === "JSXIdentifier" ? cell.name : (lastSegmentOf(cell) ?? ""));
  const [word, other] = new Set(cells.map((cell) => wordsIn(nameOf(cell)).at(at) ?? ""));
  return word && other === undefined ? [word] : [];
}

export function cellNounsOf(source: Source, { role, cells }: Column): Words[] {
  const [first] = cells;
  if (!first) return [];
  const [start, end] = [sharedWord(cells, 0), sharedWord(cells, -1)];
  const isReturned = first.parent?.parent?.type === "ReturnStatement";
  const nouns = {
    value: () => [...placeNounsOf(source, first), holderWords(source, cells), end, lookOf(cells)],
    callee: () => {
      const { verb, topic } = phraseAt(source, first);
      const [own, outer] = [agentOf(start[0]), agentOf(verb.replace(/^[gs]et$/, ""))];
      const agent = own ? [...end, own] : outer && outer !== "handler" ? [...topic.slice(-1), outer] : ["handler"];
      return [end.filter((word) => /(er|or)$/.test(word)), agent];
    },
    class: () =>
      [end, ...(isReturned ? resultNounsOf(source, first) : [])].filter(isTelling).map((noun) => [...noun, "class"]),
    component: () => [end, start.filter((word) => word === "icon"), ["component"]],
  }[role]();
  return nouns.filter(isTelling);
}

/** What a number is to the operator that takes it. */
const OPERANDS = new Map(Object.entries({ "*": "factor", "/": "divisor", "+": "increment", "-": "decrement" }));

/** What a value is called by the place where it stands. */
function placeNounsOf(source: Source, cell: Node): (Words | undefined)[] {
  const holder = cell.parent?.type === "JSXExpressionContainer" ? cell.parent.parent : cell.parent;
  const operator = holder && "operator" in holder && literalKind(cell) !== "string" ? holder.operator : "";
  const operand = /^([*/]=?|[+-]=)$/.test(operator) ? OPERANDS.get(operator.charAt(0)) : undefined;
  switch (holder?.type) {
    case "ReturnStatement": {
      const call = enclosingFunction(holder)?.parent;
      const isReplacer = call && isCall(call) && /^replace(All)?$/.test(lastSegmentOf(call.callee) ?? "");
      return isReplacer ? [["replacement"]] : resultNounsOf(source, cell);
    }
    case "BinaryExpression":
      return operand ? [[operand]] : [];
    case "AssignmentExpression": {
      const own = tellingWords(holder.left).filter((word) => !/^(new|mapped|converted|final|resolved)$/.test(word));
      if (operand) return [[...own, operand]];
      if (holder.operator === "+=") return [own.at(-1) === "classes" ? own : (singular(own) ?? [...own, "suffix"])];
      const uses = variableAt(source, holder.left)?.references ?? [];
      const isReturned = uses.some(({ identifier }) => identifier.parent.type === "ReturnStatement");
      const results = isReturned ? resultNounsOf(source, cell) : [];
      const owned = holder.left.type === "MemberExpression" ? withOwner(own, holder.left.object) : own;
      const wider = [typeWords(declaredAt(source, holder.left)?.type), ...results];
      // `marker` in `getArrowMarker` is an arrow marker.
      return [...wider.filter((words) => words && (isVague(owned) || endsIn(words, own))), owned, ...wider];
    }
    case "VariableDeclarator":
      return [tellingWords(holder.id)];
    case "Property": {
      const own = wordsIn(keyName(holder));
      const whole = holder.parent.parent.type === "ReturnStatement" ? phraseAt(source, cell).gives.slice(-2) : [];
      return [isVague(own) ? [...whole, ...own] : own];
    }
    case "JSXAttribute": {
      const [tag, own] = [holder.parent, holder].map(({ name }) => wordsIn(source.code.getText(name)));
      return [own && isVague(own) ? [...(tag?.slice(-1) ?? []), ...own] : own];
    }
    case "CallExpression":
    case "NewExpression": {
      const callee = lastSegmentOf(holder.callee) ?? "";
      // `setColour("red")`
      const isSetter = holder.arguments.length === 1 && /^(set|add|show)[A-Z]/.test(callee);
      const isLogged = /^(log|debug|info|warn|error|\w*Error)$/.test(callee) && isStringLiteral(cell);
      const parameter = wordsIn(parameterNameAt(source, holder, cell));
      return [isSetter ? phraseOf(callee).topic : [], parameter, isLogged ? ["message"] : []];
    }
    default:
      return [];
  }
}

/** Strings that show what they are. */
const LOOKS: readonly (readonly [RegExp, string])[] = [
  [/^(#[\da-f]{3,8}$|(rgb|hsl)a?\()/i, "color"],
  [/^https?:\/\//, "url"],
  [/^(application|audio|font|image|multipart|text|video)\/[\w.+-]+$/, "mime type"],
  [/^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)$/, "http method"],
  [/^\.[a-z\d]{1,5}$/, "extension"],
  [/^[\w']+( [\w',]+){2}/, "message"],
  [/^[A-Z][a-z]+( \w+)?$/, "label"],
];

function lookOf(cells: readonly Node[]): Words | undefined {
  const fits = (pattern: RegExp): boolean =>
    cells.filter((cell) => isStringLiteral(cell) && pattern.test(cell.value)).length >= cells.length * 0.75;
  return LOOKS.find(([pattern]) => fits(pattern))?.[1].split(" ");
}

function parameterNameAt(source: Source, call: Call, argument: Node): string | undefined {
  const index = call.arguments.findIndex((one) => one === argument);
  const own = localCalleeOf(source, call)?.params[index];
  if (own) return lastSegmentOf(own.type === "AssignmentPattern" ? own.left : own);
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(call);
  return compilerNode && checkerOf(source)?.getResolvedSignature(compilerNode)?.parameters[index]?.name;
}
