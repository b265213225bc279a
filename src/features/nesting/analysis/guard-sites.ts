// Finds an `if` that would read better as a guard clause.
import type { TSESTree } from "@typescript-eslint/utils";
import { clarityOfOpposite, leavesOf } from "../../../edit/negate";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { alwaysExits } from "../../../semantics/control/reachability";
import { calleeName } from "../../../syntax/functions";
import {
  isElseIf,
  isExit,
  isFunction,
  isLoop,
  listOf,
  siblingOf,
  statementsOf,
  unwrap,
  type Node,
} from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { commentsForFirstArm } from "./comment-subject";
import { armLeaves } from "./leaving-arm";
import { bulkOf, linesOf, sizeOf } from "./size";
import { nextEffective } from "./tail-exit";

export interface GuardOptions {
  readonly minStatements: number;
  readonly elseIf: boolean;
}

export const DEFAULT_GUARD_OPTIONS: GuardOptions = { minStatements: 3, elseIf: false };

/** How an `if` falls short of a guard clause. */
export type GuardSite = "wrapsBody" | "exitingElse" | "elseAfterExit";

/** Where an `if` stands, or will once the arms around it are lifted. */
export interface Position {
  /** It is a statement of its own, and no else-if or bare arm. */
  readonly isStatement: boolean;
  /** The function or loop whose body it ends. */
  readonly ends: Node | undefined;
  /** It comes out of an arm that is lifted. */
  readonly isLifted?: boolean;
}

export function positionOf(node: TSESTree.IfStatement): Position {
  const { parent } = node;
  if (isLoop(parent)) return { isStatement: true, ends: parent };
  const owner = parent.type === "BlockStatement" ? parent.parent : undefined;
  const isLast = owner && (isFunction(owner) || isLoop(owner)) && !nextEffective(node);
  return { isStatement: listOf(parent) !== undefined, ends: isLast ? owner : undefined };
}

const LONGEST_SHORT_ELSE = 2;
/** An arm that takes more lines than this hides the main path if it goes first. */
export const MOST_GUARD_LINES = 10;

export function guardSiteAt(
  source: Source,
  node: TSESTree.IfStatement,
  { isStatement, ends, isLifted }: Position,
  options: GuardOptions,
): GuardSite | undefined {
  const { consequent, alternate } = node;
  if (!isStatement) return undefined;
  if (!alternate) return ends && wrapsBody(source, node, ends, options) ? "wrapsBody" : undefined;
  // An empty arm is work in progress, or holds a comment that needs its place.
  if (statementsOf(alternate).length === 0 || statementsOf(consequent).length === 0) return undefined;

  const isChain = alternate.type === "IfStatement";
  // `else { if … else … }` is the end of a chain in all but spelling.
  const outer = node.parent.parent;
  const endsChain =
    outer?.type === "IfStatement" && outer.alternate === node.parent && statementsOf(outer.alternate).length === 1;
  // A chain that has lost its first `else` is taken apart to the end.
  const staysChain = isLifted ? isChain && !isElseIf(node) : isChain || endsChain;
  if (staysChain && !options.elseIf) return undefined;
  const leaves = armLeaves(source, consequent);
  // Where both arms leave, swapping them has to gain more than a line.
  const shortest = leaves ? options.minStatements : 0;
  const isShort =
    !isChain &&
    !isElseIf(node) &&
    (isShortExitingElse(source, consequent, alternate, shortest) || isNextCheck(source, node, alternate));
  if (isShort && turnsRoundWell(source, node)) return "exitingElse";
  const arePeers = (): boolean =>
    declareSameNames(source, consequent, alternate) || areOneCall(source, consequent, alternate);
  return leaves && !arePeers() ? "elseAfterExit" : undefined;
}

/** Between `process.exit(0)` and `process.exit(1)`, only the `else` shows that one of them runs. */
function areOneCall(source: Source, ...arms: TSESTree.Statement[]): boolean {
  const [one, other] = arms.map((arm) => {
    const [only, second] = statementsOf(arm);
    const call = !second && callOf(only);
    return call && source.code.getText(call.callee);
  });
  return !!one && one === other;
}

function callOf(statement: Node | undefined): TSESTree.CallExpression | undefined {
  const expression = statement?.type === "ExpressionStatement" ? statement.expression : undefined;
  return expression?.type === "CallExpression" ? expression : undefined;
}

/** Such arms are two ways to do one thing, and without its braces the second would be shadowed by the first. */
function declareSameNames(source: Source, first: Node, second: Node): boolean {
  const [one, other] = [first, second].map((arm) => source.code.scopeManager?.acquire(arm));
  return !!one && !!other && other.variables.every(({ name }) => one.set.has(name)) && other.variables.length > 0;
}

function turnsRoundWell(source: Source, node: TSESTree.IfStatement): boolean {
  const { test, consequent } = node;
  // Turning three or four operands round pays only for an arm of some length.
  const operands = leavesOf(test).length;
  if (operands > 2 && sizeOf(source, consequent) <= operands && linesOf(consequent) <= 2 * operands) return false;
  return clarityOfOpposite(source, test) === "plain" && commentsForFirstArm(source, node) !== undefined;
}

function isShortExitingElse(
  source: Source,
  arm: TSESTree.Statement,
  alternate: TSESTree.Statement,
  shortestArm: number,
): boolean {
  if (!armLeaves(source, alternate) || linesOf(alternate) > Math.min(MOST_GUARD_LINES, 2 * linesOf(arm))) return false;
  const bulk = bulkOf(source, alternate, LONGEST_SHORT_ELSE);
  const needed = Math.max(bulk + 1, shortestArm);
  if (bulk > LONGEST_SHORT_ELSE || (sizeOf(source, arm) < needed && bulkOf(source, arm, needed) < needed)) return false;
  return !endsInFailure(source, arm);
}

/** Whether the `else` only throws, as the guard just above its `if` does. */
function isNextCheck(source: Source, node: TSESTree.IfStatement, alternate: TSESTree.Statement): boolean {
  const previous = siblingOf(node, -1);
  const followsCheck =
    previous?.type === "IfStatement" && !previous.alternate && endsInFailure(source, previous.consequent);
  return (
    followsCheck &&
    endsInFailure(source, alternate) &&
    sizeOf(source, alternate) === 1 &&
    !endsInFailure(source, node.consequent)
  );
}

function wrapsBody(source: Source, node: TSESTree.IfStatement, owner: Node, { minStatements }: GuardOptions): boolean {
  const { consequent } = node;
  const size = sizeOf(source, consequent);
  if (size < minStatements || endsInFailure(source, consequent) || isLastStep(source, node, size)) return false;
  const last = statementsOf(consequent).at(-1);
  if ((last?.type === "ReturnStatement" && !last.argument) || mostlyWarns(consequent)) return false;
  if (isLoop(owner) && ((last && isExit(last)) || alwaysExits(source, consequent))) return false;
  return !followsPeer(source, node) && turnsRoundWell(source, node);
}

/** An arm that tells of a fault is not the main path. */
function mostlyWarns(arm: TSESTree.Statement): boolean {
  const statements = statementsOf(arm);
  const names = statements.map(callOf).map((call) => (call && calleeName(call)) ?? "");
  return names.filter((name) => /^(error|warn)$/.test(name)).length * 2 > statements.length;
}

/** An arm that ends in `throw` or `process.exit(1)` is a guard already, however much it does first. */
function endsInFailure(source: Source, arm: TSESTree.Statement): boolean {
  const last = statementsOf(arm).at(-1);
  const call = callOf(last);
  if (!call) return last?.type === "ThrowStatement";
  const [status] = call.arguments;
  return status?.type === "Literal" && status.value !== 0 && isProcessExit(source, call.callee);
}

/** A statement that does work weighs this many that only declare or check. */
const WORK = 3;

/** Whether more is done before the `if` than in it. It is then a last, optional step, and not the main path. */
export function isLastStep(source: Source, node: Node, size: number): boolean {
  let before = 0;
  for (let previous = siblingOf(node, -1); previous && before <= size; previous = siblingOf(previous, -1)) {
    const isGuard = previous.type === "IfStatement" && !previous.alternate && alwaysExits(source, previous.consequent);
    const own = isGuard ? 1 : sizeOf(source, previous);
    before += isGuard || own === 0 || previous.type === "VariableDeclaration" ? own : own + WORK - 1;
  }
  return size < before;
}

/** Whether the `if` is the last of several alike, which would stop looking like the others as a guard. */
export function followsPeer(source: Source, node: TSESTree.IfStatement): boolean {
  const isLike = (other: Node | undefined): other is TSESTree.IfStatement =>
    other?.type === "IfStatement" &&
    !other.alternate &&
    alwaysExits(source, other.consequent) === alwaysExits(source, node.consequent);
  const previous = siblingOf(node, -1);
  if (previous?.type === "IfStatement" && sharesSubject(source, previous, node)) return true;
  if (!isLike(previous)) return false;
  if (testsOtherHalf(source, previous.test, node.test)) return true;
  return (
    shapeOf(previous.test) === shapeOf(node.test) ||
    (!alwaysExits(source, node.consequent) && isLike(siblingOf(previous, -1)))
  );
}

/** `id === undefined && a`, and then `id !== undefined`. */
function testsOtherHalf(source: Source, one: Node, other: Node): boolean {
  const [first = "", second = ""] = [one, other].map((test) => source.code.getText(leavesOf(test)[0]));
  const unsigned = (text: string): string => text.replace(/^!|[!=](?==)/, "");
  return first !== second && unsigned(first) === unsigned(second);
}

/** Whether two `if`s test cases of one thing. */
export function sharesSubject(source: Source, one: TSESTree.IfStatement, other: TSESTree.IfStatement): boolean {
  const subject = subjectOf(source, one.test);
  return subject !== undefined && subject === subjectOf(source, other.test);
}

/** What a test sorts into cases: `node.type` in `node.type === "a" && b`, and `node` in `isText(node)`. */
function subjectOf(source: Source, test: Node): string | undefined {
  const [first = test] = leavesOf(test);
  if (first.type === "CallExpression") return first.arguments[0] && source.code.getText(first.arguments[0]);
  const isCase = first.type === "BinaryExpression" && /^(===?|instanceof)$/.test(first.operator);
  return isCase ? source.code.getText(first.left) : undefined;
}

function shapeOf(test: Node): string {
  const node = unwrap(test);
  return "operator" in node ? node.operator : node.type;
}
