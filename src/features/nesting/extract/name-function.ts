// Names an extracted function after its comment, its result, or what it does to what.
import { camelCase, freshName, wordsOf } from "../../../edit/fresh-names";
import { lastSegmentOf, rootOf } from "../../../semantics/access-paths";
import { leadingComments } from "../../../syntax/comments";
import { functionName } from "../../../syntax/functions";
import { closest, contains, isFunction, isLoop, keyName, unwrap, type Node } from "../../../syntax/nodes";
import { scopeAt, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";
import { sizeOf } from "../analysis/size";
import type { Extraction } from "./extraction";
import { asyncSuffix } from "./function-habits";

type Words = readonly string[];

const VERB = new RegExp(
  `^(${`add adjust analyze append apply assign attach bind build calculate check clean clear close collect compare compile
  compute convert copy count create decode delete detect determine dispatch draw emit encode ensure expand extract fetch fill
  filter find flush format generate get hoist hydrate import init initialize insert interpolate load log mark match merge migrate mount move normalize notify parse prepare
  patch print process publish read record register remove render replace report reset resolve restore rewrite run save scan send
  serialize set show sort split store sync track transform trigger update upload validate verify visit walk warn wrap write`
    .split(/\s+/)
    .join("|")})$`,
);
const FILLER =
  /^(a|an|the|all|any|its|our|is|has|have|get|to|was|should|can|this|length|size|type|types|kind|undefined|includes|test|array|with|starts|ends|current|of|async)$/;
const MOST_WORDS = 3;
const STATEMENTS_PER_EFFECT = 12;

export function nameFunction(source: Source, extraction: Extraction, owner: Node, taken: ReadonlySet<string>): string {
  const { cut, home, result, parameters, fragment } = extraction;
  const host = hostWords(cut.first);
  const { verb: action, object, isBorrowed } = actionOf(source, extraction, host);
  const place = cut.isWhole ? subjectOfPlace(cut.first.parent) : [];
  const code = cut.statements.map(subjectOf).find((words) => words.length > 0) ?? [];
  // A test says what the code works on only if the code uses that too. `if (force)` says when it runs.
  const isWorkedOn = place.length > 0 && new RegExp(place.join("[-_]?"), "i").test(source.text.slice(...cut.range));
  // The other cases are likely to assign the same thing.
  const isOneOfMany = isKind(cut.first.parent) && action === "update";
  const isShown = !isOneOfMany && (!isBorrowed || !isWorkedOn);
  const isTold = place.length === 0 || (object.length > 0 && (!!result || isShown));
  // One arm among others does whatever its case needs, and `setDraft` would say that it sets a draft.
  const isCase = !isTold && (isKind(cut.first.parent) || !isWorkedOn);
  const verb = isCase && /^(process|update|resolve|get|set|add|run)$/.test(action) ? "handle" : action;
  const topic = nounOf(host.slice(1).join(" "));
  const usesOf = (variable: Variable): number => fragment.variables.get(variable)?.length ?? 0;
  const best = [isTold ? object : [], place, object, code].find((words) => words.length > 0) ?? [];
  const nouns = [
    best,
    [...place, ...object],
    [...code, ...object],
    best.length > 0 ? [...topic, ...best] : [],
    ...parameters.toSorted((a, b) => usesOf(b) - usesOf(a)).map(({ name }) => nounOf(name)),
    [...topic, "step"],
  ];
  const isSnakeCase = home.kind === "function" && prefersSnakeCase(source, cut.first);
  // The comment above `if (a) { … }` is about all that it holds.
  const owned = cut.isWhole ? cut.first.parent.parent : undefined;
  const commented = owned?.type === "IfStatement" && !owned.alternate ? [owned, cut.first] : [cut.first];
  const phrases = [...commented.map((node) => phraseOfComment(source, node)), ...nouns.map((noun) => [verb, ...noun])];
  const names = phrases
    .map((words) => [...new Set(words)])
    .filter(({ length }) => length > 1)
    .map((words) => (fragment.awaits ? [...words, ...asyncSuffix(source)] : words))
    .map((words) => (isSnakeCase ? words.join("_") : camelCase(words)));
  // A method must not take the name of another member, which is no variable.
  const isFree = (name: string): boolean => !taken.has(name) && !source.text.includes(name);
  const [first = `${verb}Part`, ...rest] =
    home.kind === "function" ? names : [names.find(isFree) ?? `${verb}Part${cut.first.loc.start.line}`];
  return freshName(source, [first, ...rest], owner, taken);
}

/** Whether `list` is a case, or an arm that is chosen by a class or by a comparison with a word. */
function isKind(list: Node): boolean {
  const owner = list.type === "SwitchCase" ? list : list.parent;
  if (owner?.type !== "IfStatement") return owner?.type === "SwitchCase";
  const { test } = owner;
  if (test.type !== "BinaryExpression") return false;
  const isWord = test.right.type === "Literal" && typeof test.right.value === "string";
  return test.operator === "instanceof" || (isWord && test.left.type !== "UnaryExpression");
}

/** Whether most of the names that the function around `node` can see or declares are written `like_this`. */
function prefersSnakeCase(source: Source, node: Node): boolean {
  const { variableScope } = scopeAt(source, node);
  const names = [...variableScope.variables.slice(0, 20), ...(variableScope.upper?.variables.slice(-20) ?? [])];
  const count = (pattern: RegExp): number =>
    names.filter(({ name, defs }) => defs.length > 0 && pattern.test(name)).length;
  return count(/^[a-z]+_[a-z]/) > count(/^[a-z]+[A-Z]/);
}

function nounOf(name: string | undefined): Words {
  return wordsOf(name ?? "")
    .filter((word) => word.length > 1 && !FILLER.test(word) && !/^\d/.test(word))
    .slice(-MOST_WORDS);
}

/** The words of the name of the nearest function that has one. */
function hostWords(node: Node): Words {
  const named = closest(node, (outer) => isFunction(outer) && functionName(outer) !== undefined);
  return wordsOf((named && isFunction(named) && functionName(named)) || "");
}

/** `// Remove the stale entries.` gives `removeStaleEntries`. */
function phraseOfComment(source: Source, first: Node): Words {
  const text = leadingComments(source, first)[0]?.value ?? "";
  const [clause = ""] = text
    .replace(/^([\s*]*\w+)\/\w+/, "$1")
    .replace(/^[\s*]*\w+ and (\w+)/, (whole, second: string) => (VERB.test(second) ? second : whole))
    .replace(/^[\s*]*(we |then |now |also |first,? )*/i, "")
    .split(
      /[.,:;](?:\s|$)|[(\n]|\s(?:after|and|as|at|because|before|by|for|from|if|in|into|on|or|since|so|that|to|unless|until|using|when|which|while|with)\s/,
    );
  const [verb = "", ...rest] = wordsOf(clause);
  const object = rest.filter((word) => !/^(a|an|the|all|any|its|our|this|it|them|whether)$/.test(word));
  const isAboutAll = first.type !== "VariableDeclaration" || !/^(get|find|compute|calculate|create)$/.test(verb);
  return VERB.test(verb) && object.length <= MOST_WORDS && isAboutAll ? [verb, ...object] : [];
}

interface Action {
  readonly verb: string;
  readonly object: Words;
  /** The verb is that of the function which the code comes from, and nothing in the code shows it. */
  readonly isBorrowed?: boolean;
}

function actionOf(source: Source, { cut, exits, result, parameters }: Extraction, host: Words): Action {
  if (result) {
    const { variable } = result;
    const isList =
      variable.defs[0]?.node.type === "VariableDeclarator" && variable.defs[0].node.init?.type === "ArrayExpression";
    const [word = ""] = wordsOf(variable.name);
    if (/^(is|has|should|can|needs)$/.test(word)) return { verb: "check", object: wordsOf(variable.name) };
    // `get` promises that nothing else happens, and `i` or `result` says nothing of what the code is for.
    const changesMore = effectsOf(cut.statements, variable.name).some(([verb]) => verb === "update");
    const object = /^(.|res|result|ret|tmp)$/.test(variable.name) ? [] : wordsOf(variable.name).slice(-MOST_WORDS);
    if (object.length === 0 || changesMore) {
      return { verb: VERB.test(host[0] ?? "") ? (host[0] ?? "") : "resolve", object };
    }
    return { verb: parameters.includes(variable) ? "update" : isList ? "collect" : "get", object };
  }
  // A function that gives nothing is not named as one that does.
  const isAction = (word = ""): boolean =>
    VERB.test(word) && (exits.values.length > 0 || !/^(get|find|create|build|compute|calculate)$/.test(word));
  const own = isAction(host[0]) ? host[0] : undefined;
  const borrowed = (otherwise: string, object: Words = []): Action => ({
    verb: own ?? otherwise,
    object,
    isBorrowed: !!own,
  });
  if (exits.values.length > 0) return borrowed(exits.kind === "value" ? "find" : "resolve");
  const effects = effectsOf(cut.statements);
  if (effects.length === 0) return exits.kind === "flag" ? { verb: "check", object: [] } : borrowed("report");
  // One step deep in long code does not say what the code is for.
  const size = cut.statements.reduce((sum, node) => sum + sizeOf(source, node), 0);
  if (size > effects.length * STATEMENTS_PER_EFFECT) return borrowed("process");
  const verb = commonest(effects.map(([word = ""]) => word));
  if (!verb || !isAction(verb)) {
    // Earlier steps lead up to the last.
    const [last = "process", ...object] = effects.findLast(([word]) => isAction(word)) ?? [];
    return own ? borrowed(last) : { verb: last, object };
  }
  const objects = effects.filter(([word]) => word === verb).map((effect) => effect.slice(1).join(" "));
  const object = wordsOf(commonest(objects) ?? "");
  // Assignments are how most code does its work. The function that it comes from says what that work is.
  return verb === "update" && new Set(objects).size > 1 ? borrowed(verb, object) : { verb, object };
}

/** The item that makes up more than half of the list. */
function commonest(items: readonly string[]): string | undefined {
  return [...new Set(items)].find((item) => items.filter((other) => other === item).length * 2 > items.length);
}

/** What each statement does outside the cut and the variable called `result`, as a verb and its object. */
function effectsOf(statements: Extraction["cut"]["statements"], result?: string): Words[] {
  const effects: Words[] = [];
  const checks: Words[] = [];
  const visit = (statement: Node): void => {
    if (statement.type === "ThrowStatement") checks.push(["validate"]);
    if (statement.type !== "ExpressionStatement") return;
    const { expression } = statement;
    const node = unwrap(expression.type === "AwaitExpression" ? expression.argument : expression);
    const target =
      node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" ? node.argument : undefined;
    if (target?.type === "MemberExpression" && (!result || lastSegmentOf(rootOf(target)) !== result)) {
      effects.push(["update", ...nounOf(lastSegmentOf(target))]);
    }
    if (node.type !== "CallExpression") return;
    const name = lastSegmentOf(node.callee) ?? "";
    const isLogger = /^(console|_?log|.*logger)$/i.test(
      lastSegmentOf(node.callee.type === "MemberExpression" ? node.callee.object : node.callee) ?? "",
    );
    if (isLogger || /^(log|debug|info|warn|trace)(?![a-z])/.test(name)) return;
    const receiver = node.callee.type === "MemberExpression" ? nounOf(lastSegmentOf(node.callee.object)) : undefined;
    if (receiver && /^(push|add|set|unshift)$/.test(name)) effects.push(["collect", ...receiver]);
    else if (/error/i.test(name)) checks.push(["check"]);
    else if (receiver && wordsOf(name).length === 1 && actsOnPart(node.callee)) effects.push([name, ...receiver]);
    else effects.push([wordsOf(name)[0] ?? "", ...nounOf(wordsOf(name).slice(1).join(" "))]);
  };
  for (const statement of statements) walkStatements(statement, visit);
  // Code that also changes something is not named as a mere check.
  return effects.length > 0 ? effects : checks;
}

/** `user.email.remove` removes an email, but `store.dispatch` and `this.store.dispatch` dispatch no store. */
function actsOnPart(callee: Node): boolean {
  const receiver = callee.type === "MemberExpression" ? callee.object : undefined;
  return receiver?.type === "MemberExpression" && receiver.object.type !== "ThisExpression";
}

/** What the branch, case or loop body is about. */
function subjectOfPlace(list: Node): Words {
  const owner = list.type === "SwitchCase" ? list : list.parent;
  if (owner?.type === "SwitchCase") return owner.test ? nounOf(constantName(owner.test)) : [];
  if (owner?.type === "IfStatement") return subjectOfTest(owner.test, contains(owner.consequent.range, list.range));
  const left = owner && isLoop(owner) && "left" in owner ? owner.left : undefined;
  const item = left?.type === "VariableDeclaration" ? left.declarations[0].id : left;
  return item?.type === "Identifier" ? nounOf(item.name) : [];
}

function subjectOf(node: Node): Words {
  if (node.type === "SwitchStatement") return subjectOfTest(node.discriminant, true);
  if (node.type === "ForOfStatement" || node.type === "ForInStatement") return subjectOfTest(node.right, true);
  // An `else` or a `!` would make the name say the opposite of what some of the code is for.
  return node.type === "IfStatement" && !node.alternate ? subjectOfTest(node.test, true) : [];
}

/** What is known where `test` has the outcome `holds`. A test that fails names nothing but a kind: `nonRemote`. */
function subjectOfTest(test: Node, holds: boolean): Words {
  const node = unwrap(test);
  if (node.type === "UnaryExpression") return subjectOfTest(node.argument, holds !== (node.operator === "!"));
  if (node.type === "LogicalExpression") {
    const sides = node.operator === (holds ? "&&" : "||") ? [node.left, node.right] : [];
    return sides.map((side) => subjectOfTest(side, holds)).find((words) => words.length > 0) ?? [];
  }
  if (node.type === "BinaryExpression") {
    const isEqual = /^(===?|instanceof|in|>=?)$/.test(node.operator) === holds;
    const isEmptiness = /^(null|undefined|0|-1|false)$/.test(
      node.right.type === "Literal" ? String(node.right.value) : (lastSegmentOf(node.right) ?? ""),
    );
    // `typeof body === "string"` is about the body.
    if (node.left.type === "UnaryExpression" && node.left.operator === "typeof") {
      return isEqual === !/undefined/.test(constantName(node.right) ?? "")
        ? nounOf(lastSegmentOf(node.left.argument))
        : [];
    }
    if (isEmptiness) return subjectOfTest(node.left, node.operator.startsWith(">") ? holds : !isEqual);
    return isEqual && !/[<>]/.test(node.operator)
      ? nounOf(constantName(node.operator === "in" ? node.left : node.right))
      : [];
  }
  // `Object.hasOwn(page, "images")` is about the images.
  if (node.type === "CallExpression" && /^hasOwn/.test(lastSegmentOf(calledBy(node.callee)) ?? "")) {
    return holds ? nounOf(constantName(node.arguments.at(-1) ?? node)) : [];
  }
  // `isPlainObject(config)` is about the config.
  const [argument] = node.type === "CallExpression" && holds ? node.arguments : [];
  const tested = argument && argument.type !== "CallExpression" ? nounOf(lastSegmentOf(argument)) : [];
  if (
    node.type === "CallExpression" &&
    (!holds || (tested.length > 0 && /^(is|has|exists)(?![a-z])/.test(lastSegmentOf(node.callee) ?? "")))
  ) {
    return tested;
  }
  const name = node.type === "MemberExpression" ? keyName(node) : lastSegmentOf(node);
  const noun = nounOf(name);
  if (!holds && /^(no|non|not)$/.test(noun[0] ?? "")) return noun.slice(1);
  if (!holds) return /^is[A-Z]/.test(name ?? "") && noun.length > 0 ? ["non", ...noun] : [];
  const inner =
    node.type === "CallExpression" ? (node.arguments[0] ?? node.callee) : "object" in node ? node.object : undefined;
  return noun.length > 0 || !inner
    ? noun
    : inner.type === "Literal"
      ? nounOf(constantName(inner))
      : subjectOfTest(inner, true);
}

/** `f`, for the callee `f.call`. */
function calledBy(callee: Node): Node {
  return callee.type === "MemberExpression" && keyName(callee) === "call" ? callee.object : callee;
}

function constantName(node: Node): string | undefined {
  return node.type === "Literal" && typeof node.value === "string" ? node.value : lastSegmentOf(node);
}
