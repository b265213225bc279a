// Finds runs of like guards, and runs of attempts that return what worked.
import type { TSESTree } from "@typescript-eslint/utils";
import { wordsOf } from "../../../edit/fresh-names";
import { isStringLiteral, isWritten, variableAt } from "../../../semantics/access-paths";
import { closest, contains, isFunction, siblingOf, statementsOf, type Node } from "../../../syntax/nodes";
import { referencedVariable, referencesIn, variableNamed, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { comparisonOf } from "../detect/comparisons";
import { isReadByTools } from "../shape/template";

const FEWEST_CHECKS = 5;
const FEWEST_SOURCES = 4;

type Statement = TSESTree.Statement;

/** An `if` whose only statement leaves the function with a value. */
export interface GuardClause {
  readonly node: TSESTree.IfStatement;
  readonly exit: TSESTree.ReturnStatement | TSESTree.ThrowStatement;
  /** What is the same in all the guards of a run. */
  readonly shape: string;
}

export interface Check extends GuardClause {
  readonly message: Node;
  /** Whether it leaves from its `else`, and so when its test does not hold. */
  readonly isNegated: boolean;
}

/** Checks, and the code that they guard if that stands inside the last of them. */
export interface Validation {
  readonly checks: readonly Check[];
  readonly guarded: readonly Statement[];
}

/** `found = attempt(); if (found) return found;` */
export interface Attempt extends GuardClause {
  readonly assignment: Statement;
  readonly value: Node;
  readonly variable: Variable;
  /** Where the guard names the variable. */
  readonly uses: readonly Node[];
}

/**
 * The runs of guards that leave in one way, each with a message of its own. They may follow each other, or each stand
 * in an arm of the one before, as they do until another rule has flattened them.
 */
export function validationsIn(source: Source, statements: readonly Statement[]): Validation[] {
  const read = (at: number): Check | undefined => {
    const node = statements[at];
    return node?.type === "IfStatement" && !node.alternate ? checkOf(source, node, false) : undefined;
  };
  const flat = runsOf(statements, 1, FEWEST_CHECKS, read).map((checks) => ({ checks, guarded: [] }));
  const nested = statements.flatMap((statement) => nestedChecksAt(source, statement) ?? []);
  return [...flat, ...nested].filter(({ checks }) => validates(source, checks));
}

function nestedChecksAt(source: Source, head: Statement): Validation | undefined {
  if (head.type !== "IfStatement" || !head.alternate || continuesNest(head)) return undefined;
  const checks: Check[] = [];
  let guarded: readonly Statement[] = [head];
  for (let [node] = guarded; node?.type === "IfStatement" && guarded.length === 1; [node] = guarded) {
    const link = node;
    const sides = [false, true].map((isNegated) => checkOf(source, link, isNegated));
    const check = sides.find((side) => side && side.shape === (checks[0] ?? side).shape);
    if (!check) break;
    checks.push(check);
    const rest = check.isNegated ? link.consequent : link.alternate;
    guarded = rest ? statementsOf(rest) : [];
  }
  return checks.length >= FEWEST_CHECKS && canBeLifted(source, guarded, head) ? { checks, guarded } : undefined;
}

/** A nest is read once, from its top. */
function continuesNest({ parent }: TSESTree.IfStatement): boolean {
  if (parent.type !== "BlockStatement" || parent.body.length > 1 || parent.parent.type !== "IfStatement") return false;
  const { consequent, alternate } = parent.parent;
  return loneExitOf(parent === consequent ? alternate : consequent) !== undefined;
}

/** Whether what these statements declare clashes with nothing, and ends at the same time, in the block of `head`. */
function canBeLifted(source: Source, statements: readonly Statement[], head: Statement): boolean {
  const declarations = statements.filter(({ type }) => type.endsWith("Declaration"));
  if (declarations.length === 0) return true;
  if (siblingOf(head) || head.parent.type !== "BlockStatement") return false;
  if (declarations.some(({ type }) => type !== "VariableDeclaration")) return false;
  const before = referencesIn(source, [head.parent.range[0], statements[0]?.range[0] ?? 0]);
  const after = referencesIn(source, [statements.at(-1)?.range[1] ?? 0, head.range[1]]);
  const used = new Set([...before, ...after].map(({ identifier }) => identifier.name));
  const variables = declarations.flatMap((declaration) => source.code.getDeclaredVariables(declaration));
  return variables.every(({ name }) => !used.has(name) && !variableNamed(source, name, head));
}

function validates(source: Source, checks: readonly Check[]): boolean {
  const messages = checks.map(({ message }) => source.code.getText(message));
  const selectors = new Set(
    checks.map(({ node, isNegated }) => (isNegated ? undefined : comparisonOf(source, node.test)?.id)),
  );
  const isDispatch = selectors.size === 1 && !selectors.has(undefined);
  if (isDispatch || new Set(messages).size < messages.length - 1) return false;
  return checks.filter((check) => isComplaint(source, check)).length * 2 > checks.length;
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
      referencesIn(source, value.range).some((reference) => variables.has(referencedVariable(reference) as Variable));
    if (attempts.some(readsOne)) return false;
    return [...variables].every((variable) => (isOwn(variable) ? staysInside(variable) : variables.size === 1));
  });
}

/** The longest stretches of steps of one shape, each step taking `width` statements. */
function runsOf<T extends GuardClause>(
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

function exitOf(node: Statement | undefined): GuardClause["exit"] | undefined {
  return node?.type === "IfStatement" && !node.alternate ? loneExitOf(node.consequent) : undefined;
}

function loneExitOf(arm: Statement | null): GuardClause["exit"] | undefined {
  const [exit, another] = arm ? statementsOf(arm) : [];
  const leaves = exit?.type === "ThrowStatement" || (exit?.type === "ReturnStatement" && exit.argument);
  return leaves && !another ? exit : undefined;
}

function checkOf(source: Source, node: TSESTree.IfStatement, isNegated: boolean): Check | undefined {
  const exit = loneExitOf(isNegated ? node.alternate : node.consequent);
  const find = (test: (part: Node) => boolean): Node | undefined => exit && findNode(source, exit, test, isFunction);
  // In `new Fault("E_INPUT", "No name given")`, the code stays and the sentence varies.
  const message = find((part) => isText(part) && /\w \w/.test(source.code.getText(part))) ?? find(isText);
  // In a row, a message would be built even where the exit skips it, and no tool would find it for translation.
  const pins = (part: Node): boolean => /^(Conditional|Logical|Chain)/.test(part.type) || isReadByTools(part);
  if (!exit || !message || closest(message, (part) => part === exit || pins(part)) !== exit) return undefined;
  return { node, exit, message, isNegated, shape: shapeOf(source, exit, [message]) };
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
    .filter((reference) => referencedVariable(reference) === variable)
    .map(({ identifier }): Node => identifier);
  const isInBoth = [node.test, exit].every(({ range }) => uses.some((use) => contains(range, use.range)));
  const isFixed = (use: Node): boolean => isWritten(use) || (use.parent?.type === "Property" && use.parent.shorthand);
  if (!isInBoth || uses.some(isFixed)) return undefined;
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
