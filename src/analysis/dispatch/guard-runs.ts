import type { TSESTree } from "@typescript-eslint/utils";
import { wordsOf } from "../../syntax/names";
import { contains, isFunction, statementsOf, type Node } from "../../syntax/nodes";
import { referencesIn, targetOf, type Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { comparisonOf } from "./comparisons";
import { isStringLiteral, variableAt } from "./paths";

const FEWEST_CHECKS = 5;
const FEWEST_SOURCES = 4;

type Statement = TSESTree.Statement;

/** An `if` whose only statement leaves the function with a value. */
export interface Guard {
  readonly node: TSESTree.IfStatement;
  readonly exit: TSESTree.ReturnStatement | TSESTree.ThrowStatement;
  /** What is the same in all the guards of a run. */
  readonly shape: string;
}

export interface Check extends Guard {
  readonly message: Node;
}

/** `found = attempt(); if (found) return found;` */
export interface Attempt extends Guard {
  readonly assignment: Statement;
  readonly value: Node;
  readonly variable: Variable;
  /** Where the guard names the variable. */
  readonly uses: readonly Node[];
}

/** The runs of guards that leave in one way, each with a message of its own. */
export function checkRunsIn(source: Source, statements: readonly Statement[]): Check[][] {
  return runsOf(statements, 1, FEWEST_CHECKS, (at) => checkOf(source, statements[at])).filter((checks) => {
    const messages = checks.map(({ message }) => source.code.getText(message));
    const selectors = new Set(checks.map(({ node }) => comparisonOf(source, node.test)?.id));
    const isDispatch = selectors.size === 1 && !selectors.has(undefined);
    if (isDispatch || new Set(messages).size < messages.length - 1) return false;
    return checks.filter((check) => isComplaint(source, check)).length * 2 > checks.length;
  });
}

const COMPLAINT = /^(bad|empty|err|errors?|fail|failure|false|illegal|invalid|missing|no|not|reject|required|too)$/;

/** Guards that give a bare word for what they found classify, and do not validate. */
function isComplaint(source: Source, { node, exit, message }: Check): boolean {
  if (exit.type === "ThrowStatement" || /\w \w/.test(source.code.getText(message))) return true;
  if (node.test.type === "UnaryExpression" && node.test.operator === "!") return true;
  return wordsOf(source.code.getText(exit)).some((word) => COMPLAINT.test(word));
}

/** The runs of steps that each try something and return it if it worked. */
export function attemptRunsIn(source: Source, statements: readonly Statement[]): Attempt[][] {
  const read = (at: number): Attempt | undefined => attemptOf(source, statements[at], statements[at + 1]);
  return runsOf(statements, 2, FEWEST_SOURCES, read).filter((attempts) => {
    const range = [attempts[0]?.assignment.range[0] ?? 0, attempts.at(-1)?.node.range[1] ?? 0] as const;
    const variables = new Set(attempts.map(({ variable }) => variable));
    const isOwn = ({ identifiers }: Variable): boolean => identifiers.some((name) => contains(range, name.range));
    const staysInside = ({ references }: Variable): boolean =>
      references.every(({ identifier }) => contains(range, identifier.range));
    const readsOne = ({ value }: Attempt): boolean =>
      referencesIn(source, value.range).some((reference) => variables.has(targetOf(reference) as Variable));
    if (attempts.some(readsOne)) return false;
    return [...variables].every((variable) => (isOwn(variable) ? staysInside(variable) : variables.size === 1));
  });
}

/** The longest stretches of steps of one shape, each step taking `width` statements. */
function runsOf<T extends Guard>(
  statements: readonly Statement[],
  width: number,
  fewest: number,
  read: (at: number) => T | undefined,
): T[][] {
  // Counting comes first, as nearly every block has too few guards in a row to be worth reading.
  let [streak, longest] = [0, 0];
  for (const statement of statements) {
    const pauses = width > 1 && /^(Variable|Expression)/.test(statement.type);
    if (exitOf(statement)) longest = Math.max(longest, ++streak);
    else if (!pauses) streak = 0;
  }
  const runs: T[][] = [[]];
  for (let at = 0; longest >= fewest && at < statements.length;) {
    const step = read(at);
    if (step?.shape !== runs.at(-1)?.at(-1)?.shape) runs.push([]);
    if (step) runs.at(-1)?.push(step);
    at += step ? width : 1;
  }
  return runs.filter(({ length }) => length >= fewest);
}

function exitOf(node: Statement | undefined): Guard["exit"] | undefined {
  if (node?.type !== "IfStatement" || node.alternate) return undefined;
  const [exit, another] = statementsOf(node.consequent);
  const leaves = exit?.type === "ThrowStatement" || (exit?.type === "ReturnStatement" && exit.argument);
  return leaves && !another ? exit : undefined;
}

function checkOf(source: Source, node: Statement | undefined): Check | undefined {
  const exit = exitOf(node);
  const find = (test: (part: Node) => boolean): Node | undefined => exit && findNode(source, exit, test, isFunction);
  // In `new Fault("E_INPUT", "No name given")`, the code stays and the sentence varies.
  const message = find((part) => isText(part) && /\w \w/.test(source.code.getText(part))) ?? find(isText);
  if (node?.type !== "IfStatement" || !exit || !message) return undefined;
  return { node, exit, message, shape: shapeOf(source, exit, [message]) };
}

function isText(node: Node): boolean {
  if (
    node.parent?.type === "TaggedTemplateExpression" ||
    (node.parent?.type === "Property" && node.parent.key === node)
  ) {
    return false;
  }
  let part = node;
  while (part.type === "BinaryExpression" && part.operator === "+" && !isStringLiteral(part.right)) part = part.left;
  const isJoined = part.type === "BinaryExpression" && part.operator === "+";
  return (
    (isJoined || isStringLiteral(part) || part.type === "TemplateLiteral") && !/^(JSX|TS)/.test(node.parent?.type ?? "")
  );
}

function attemptOf(
  source: Source,
  assignment: Statement | undefined,
  node: Statement | undefined,
): Attempt | undefined {
  const exit = exitOf(node);
  const [name, value] = assignment && exit?.type === "ReturnStatement" ? partsOf(assignment) : [];
  const variable = name && variableAt(source, name);
  if (!assignment || node?.type !== "IfStatement" || !exit || !value || !variable) return undefined;
  const uses = referencesIn(source, node.range)
    .filter((reference) => targetOf(reference) === variable)
    .map(({ identifier }): Node => identifier);
  const isInBoth = [node.test, exit].every(({ range }) => uses.some((use) => contains(range, use.range)));
  if (!isInBoth || uses.some(({ parent }) => parent?.type === "Property" && parent.shorthand)) return undefined;
  const awaited = value.type === "AwaitExpression" ? "await " : "";
  return { node, exit, assignment, value, variable, uses, shape: awaited + shapeOf(source, node, uses) };
}

function partsOf(statement: Statement): [Node, Node] | [] {
  if (statement.type === "ExpressionStatement") {
    const { expression } = statement;
    const isPlain = expression.type === "AssignmentExpression" && expression.operator === "=";
    return isPlain ? [expression.left, expression.right] : [];
  }
  if (statement.type !== "VariableDeclaration" || statement.kind.includes("using")) return [];
  const [only, another] = statement.declarations;
  return only.init && !another ? [only.id, only.init] : [];
}

/** The tokens of a statement, with holes in it. */
function shapeOf(source: Source, node: Node, holes: readonly Node[]): string {
  const isInHole = ({ range }: TSESTree.Token): boolean => holes.some((hole) => contains(hole.range, range));
  const tokens = source.code.getTokens(node).map((token) => (isInHole(token) ? "\0" : token.value));
  return tokens
    .join("\n")
    .replace(/\0(\n\0)+/g, "\0")
    .replace(/\n,(?=\n[)}\]])/g, "");
}
