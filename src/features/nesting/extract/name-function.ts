import type { TSESTree } from "@typescript-eslint/utils";
import { camelCase, freshName, wordsOf } from "../../../edit/fresh-names";
import { calleeName, functionName } from "../../../syntax/functions";
import { contains, isLoop, keyName, statementsOf, unwrap, type Node, type Range } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";
import type { Extraction } from "./cost";
import type { Selection } from "./selection";

/** A name from what the code does: a verb from its effects, and a noun from what it works on. */
export function nameFunction(source: Source, extraction: Extraction, owner: Node, taken: ReadonlySet<string>): string {
  const { cut, home } = extraction;
  const subjects = [subjectOfPlace(cut), subjectOfCode(cut), cut.fn && functionName(cut.fn)]
    .map(nounOf)
    .filter((noun) => noun.length > 0);
  const [verb, object] = actionOf(source, extraction);
  const phrases = [
    ...(object.length > 0 ? [object] : []),
    ...subjects,
    ...subjects.map((subject) => [...subject, ...object]),
    ["case"],
  ];
  // A method must not take the name of another member, which is no variable.
  const isFree = (name: string): boolean => home.kind !== "method" || !source.text.includes(name);
  const names = phrases.map((phrase) =>
    camelCase([verb, ...phrase.filter((word, index) => word !== verb && phrase.indexOf(word) === index)]),
  );
  const start = names.findIndex((name) => name !== verb && !taken.has(name) && isFree(name));
  const rest = home.kind === "method" ? [] : names.slice(start + 1).filter((name) => name !== verb);
  return freshName(source, [names[start] ?? `${verb}Part`, ...rest], owner, taken);
}

const FILLER = /^(is|has|get|to|was|should|can|this|length|size|type|kind|undefined|includes|test|array)$/;
const MOST_WORDS = 3;

function nounOf(name: string | undefined): string[] {
  const words = wordsOf(name ?? "").filter((word) => word.length > 1 && !FILLER.test(word) && !/^\d/.test(word));
  return words.slice(-MOST_WORDS);
}

function actionOf(source: Source, { cut, crossings, protocol }: Extraction): [verb: string, object: string[]] {
  const [output, another] = crossings.filter(({ isOutput }) => isOutput);
  if (output && !another) return [output.isInput ? "update" : "compute", nounOf(output.variable.name)];
  const effects = effectsOf(source, cut);
  const [only] = effects;
  if (only !== undefined && effects.size === 1) {
    const [verb = "handle", object] = only.split(" ");
    return [verb, nounOf(object)];
  }
  if (effects.size === 0) {
    return [protocol.kind === "direct" || (protocol.kind === "signal" && protocol.hasValue) ? "resolve" : "check", []];
  }
  return [isLoop(cut.first) || (cut.first.parent.parent && isLoop(cut.first.parent.parent)) ? "process" : "handle", []];
}

/** Each distinct effect of the cut's statements, as a verb and an object. */
function effectsOf(source: Source, { statements, range }: Selection): Set<string> {
  const effects = new Set<string>();
  const visit = (node: Node): void => {
    if (node.type === "ExpressionStatement" && !setsOwnLocal(source, node.expression, range)) {
      effects.add(effectOf(node.expression));
    }
  };
  for (const statement of statements) walkStatements(statement, visit);
  return effects;
}

function setsOwnLocal(source: Source, node: Node, range: Range): boolean {
  if (node.type !== "AssignmentExpression" && node.type !== "UpdateExpression") return false;
  const target = node.type === "AssignmentExpression" ? node.left : node.argument;
  const declared = target.type === "Identifier" ? variableOf(source, target)?.identifiers[0] : undefined;
  return declared !== undefined && contains(range, declared.range);
}

function effectOf(expression: TSESTree.Expression): string {
  const node = unwrap(expression.type === "AwaitExpression" ? expression.argument : expression);
  if (node.type === "AssignmentExpression") return `update ${lastNameIn(node.left) ?? ""}`;
  if (node.type === "UpdateExpression") return `count ${lastNameIn(node.argument) ?? ""}`;
  if (node.type === "YieldExpression") return "generate";
  if (node.type !== "CallExpression") return "handle";
  const [verb = "handle"] = wordsOf(calleeName(node) ?? "");
  const isCollecting =
    /^(push|add|set|unshift)$/.test(calleeName(node) ?? "") && node.callee.type === "MemberExpression";
  if (isCollecting) return `collect ${lastNameIn((node.callee as TSESTree.MemberExpression).object) ?? ""}`;
  return /^(add|apply|check|emit|log|mark|print|register|remove|render|report|send|visit|walk|warn|write)$/.test(verb)
    ? verb
    : "handle";
}

/** What the arm, case or loop that the cut fills is about. */
function subjectOfPlace({ first, statements }: Selection): string | undefined {
  const list = first.parent;
  const owner = list.type === "SwitchCase" ? list : list.parent;
  if (!owner || statements.length < statementsOf(list as TSESTree.BlockStatement).length - 1) return undefined;
  if (owner.type !== "IfStatement" || owner.consequent === list) return subjectOf(owner);
  const subject = subjectOf(owner);
  return subject && `other ${subject}`;
}

function subjectOfCode({ statements }: Selection): string | undefined {
  return statements.map(subjectOf).find((subject) => nounOf(subject).length > 0);
}

function subjectOf(node: Node): string | undefined {
  if (node.type === "SwitchStatement") return lastNameIn(node.discriminant);
  if (node.type === "SwitchCase") return node.test ? lastNameIn(node.test) : "default";
  if (node.type === "IfStatement") return lastNameIn(node.test);
  if (node.type !== "ForOfStatement" && node.type !== "ForInStatement") return undefined;
  return lastNameIn(node.right);
}

/** The most telling name in an expression: the string that it is compared with, or the last property that is no filler. */
function lastNameIn(expression: Node): string | undefined {
  let name: string | undefined;
  for (let node: Node | undefined = unwrap(expression); node && nounOf(name).length === 0; node = innerOf(node)) {
    const compared =
      node.type === "BinaryExpression" && /^(===?|instanceof)$/.test(node.operator) ? unwrap(node.right) : node;
    name = ownName(compared);
  }
  return name;
}

function ownName(node: Node): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node.type === "MemberExpression") return keyName(node);
  return node.type === "Identifier" ? node.name : undefined;
}

function innerOf(node: Node): Node | undefined {
  if (node.type === "CallExpression") {
    return unwrap(/^isArray$/.test(calleeName(node) ?? "") ? (node.arguments[0] ?? node.callee) : node.callee);
  }
  if (node.type === "MemberExpression") return unwrap(node.object);
  if (node.type === "UnaryExpression") return unwrap(node.argument);
  return node.type === "BinaryExpression" || node.type === "LogicalExpression" ? unwrap(node.left) : undefined;
}
