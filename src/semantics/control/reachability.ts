// Works out whether control can reach a statement, or run off its end.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  isCodeUnit,
  isExit,
  isJump,
  isLoop,
  listOf,
  siblingOf,
  type FunctionNode,
  type Jump,
  type Loop,
  type Node,
  type Range,
} from "../../syntax/nodes";
import { perNode, perSource, type Source } from "../../syntax/source";
import { substatementsOf, walkStatements } from "../../syntax/walk";
import { coverageOf } from "./exhaustive";
import { jumpTarget } from "./jumps";
import { isNeverCall, seemsNeverCall } from "./never-calls";

// Exits are derived from the tree, and not from ESLint's code paths, because those differ between its versions.

/** Whether control can get to a place. The values are ordered: a sequence has the lowest, a choice the highest. */
export const Reach = {
  /** It cannot, and the syntax alone shows it. A rewrite may rest on this. */
  no: 0,
  /** It cannot, given a call that never returns or a switch that is exhaustive. Code put there would be dead. */
  inferredNo: 1,
  /** It depends on a switch that the compiler may know to be exhaustive, or on a call that seems not to return. */
  unsure: 2,
  yes: 3,
} as const;
export type Reach = (typeof Reach)[keyof typeof Reach];

/** Whether control can run off the end of a statement, or of a case into the next. */
export function endOf(source: Source, node: Node): Reach {
  return endIn(informedFlow, source, node);
}

/** Whether the end can be reached, given the functions of other files too. It reads the disk, so ask just before a report. */
export function reachesEnd(source: Source, node: Node): boolean {
  return endOf(source, node) === Reach.yes && endIn(projectFlow, source, node) === Reach.yes;
}

/** Whether an expression is a call that never returns, here or in another file. It reads the disk too. */
export function neverReturns(source: Source, expression: Node): boolean {
  return projectFlow(source).neverReturns(expression);
}

function endIn(flowOf: (source: Source) => Flow, source: Source, node: Node): Reach {
  if (alwaysExits(source, node)) return Reach.no;
  return (listOf(node) ?? [node]).reduce(
    (end: Reach, statement) =>
      plainlyCompletes(statement) ? end : lower(end, flowOf(source).outcomeOf(statement).end),
    Reach.yes,
  );
}

/** Whether a statement or a case exits on every path, by its syntax alone. It never asks the type checker. */
export function alwaysExits(source: Source, node: Node): boolean {
  const statements = listOf(node) ?? [node];
  if (isExit(statements.at(-1) ?? node)) return true;
  const exits = (statement: Node): boolean =>
    !plainlyCompletes(statement) && syntacticFlow(source).outcomeOf(statement).end === Reach.no;
  return statements.findLast(exits) !== undefined;
}

/** An `if` with no else, or a loop that may not start, runs on whatever it holds, so it need not be looked into. */
function plainlyCompletes(node: Node): boolean {
  if (node.type === "IfStatement") return node.alternate === null;
  return isLoop(node) && node.type !== "DoWhileStatement" && canStop(node) === Reach.yes;
}

/** Whether control can get to a statement from the start of its function. */
export function isReachable(source: Source, node: Node): boolean {
  for (let inner = node; inner.parent && !isCodeUnit(inner); inner = inner.parent) {
    if (inner.range[0] >= deadFrom(source, inner.parent)) return false;
  }
  return true;
}

/** The offset after which the statements of a list cannot run. */
const deadFrom = perNode((source: Source, node: Node): number => {
  const blocker = listOf(node)?.find((statement) => endOf(source, statement) <= Reach.inferredNo);
  return blocker?.range[1] ?? Infinity;
});

/** The ways in which a statement can end, other than by a throw. */
interface Outcome {
  readonly end: Reach;
  readonly returns: Reach;
  /** Jumps to a statement outside it. */
  readonly jumps?: ReadonlyMap<Landing, Reach> | undefined;
}

/** Where a jump goes. A `break` is filed under its target, and a `continue` under its loop's range, to tell them apart. */
type Landing = Node | Range;

function landingOf(jump: Jump): Landing {
  const target = jumpTarget(jump);
  return jump.type === "BreakStatement" ? target : target.range;
}

const RUNS_ON: Outcome = { end: Reach.yes, returns: Reach.no };
const THROWS: Outcome = { end: Reach.no, returns: Reach.no };
const RETURNS: Outcome = { end: Reach.no, returns: Reach.yes };
const NEVER_RETURNS: Outcome = { end: Reach.inferredNo, returns: Reach.no };
const MAY_NEVER_RETURN: Outcome = { end: Reach.unsure, returns: Reach.no };

const lower = (a: Reach, b: Reach): Reach => (a < b ? a : b);
const higher = (a: Reach, b: Reach): Reach => (a > b ? a : b);

/** The exits of `first`, and those of `second` as far as `reach` lets control get to it, with the given `end`. */
function join(first: Outcome, second: Outcome, reach: Reach, end: Reach): Outcome {
  const returns = higher(first.returns, lower(second.returns, reach));
  if (!second.jumps) return end === first.end && returns === first.returns ? first : { ...first, end, returns };
  const jumps = new Map(first.jumps);
  for (const [target, level] of second.jumps) {
    jumps.set(target, higher(jumps.get(target) ?? Reach.no, lower(level, reach)));
  }
  return { end, returns, jumps };
}

const then = (first: Outcome, second: Outcome): Outcome => join(first, second, first.end, lower(first.end, second.end));
const either = (first: Outcome, second: Outcome): Outcome =>
  join(first, second, Reach.yes, higher(first.end, second.end));

/** Turns the jumps to `target` into a way of getting to the end. */
function land(outcome: Outcome, target: Landing): Outcome {
  const level = outcome.jumps?.get(target);
  if (level === undefined) return outcome;
  const jumps = new Map(outcome.jumps);
  jumps.delete(target);
  return { end: higher(outcome.end, level), returns: outcome.returns, jumps: jumps.size > 0 ? jumps : undefined };
}

/** Helpers that call helpers are followed this far. */
const DEEPEST_HELPER = 8;

class Flow {
  private readonly outcomes = new Map<Node, Outcome>();
  private readonly openHelpers = new Set<FunctionNode>();

  constructor(
    private readonly source: Source,
    private readonly sight: "syntax" | "file" | "project",
  ) {}

  outcomeOf(root: Node): Outcome {
    const known = this.outcomes.get(root);
    if (known) return known;
    if (substatementsOf(root).length === 0) return this.compute(root);
    // Inner statements first, so that no depth of nesting recurses.
    const pending: Node[] = [];
    walkStatements(
      root,
      (node) => !this.outcomes.has(node) && substatementsOf(node).length > 0 && !!pending.push(node),
    );
    for (const node of pending.reverse()) this.outcomes.set(node, this.compute(node));
    return this.outcomes.get(root) ?? RUNS_ON;
  }

  private compute(node: Node): Outcome {
    if (node.type === "ExpressionStatement") return this.ofExpression(node);
    if (node.type === "ReturnStatement") return RETURNS;
    if (node.type === "ThrowStatement") return THROWS;
    if (isJump(node)) return { ...THROWS, jumps: new Map([[landingOf(node), Reach.yes]]) };
    if (isLoop(node)) return this.ofLoop(node);
    if (node.type === "IfStatement") {
      return either(this.outcomeOf(node.consequent), node.alternate ? this.outcomeOf(node.alternate) : RUNS_ON);
    }
    if (node.type === "SwitchStatement") return this.ofSwitch(node);
    if (node.type === "TryStatement") return this.ofTry(node);
    if (node.type === "LabeledStatement") return land(this.outcomeOf(node.body), node);
    const statements = listOf(node) ?? substatementsOf(node);
    return statements.reduce((outcome: Outcome, statement: Node) => then(outcome, this.outcomeOf(statement)), RUNS_ON);
  }

  private ofLoop(node: Loop): Outcome {
    const pass = land(this.outcomeOf(node.body), node.range);
    const getsToTest = node.type === "DoWhileStatement" ? pass.end : Reach.yes;
    return land({ ...pass, end: lower(getsToTest, canStop(node)) }, node);
  }

  private ofSwitch(node: TSESTree.SwitchStatement): Outcome {
    const entered = node.cases.reduce((outcome: Outcome, clause) => {
      const next = this.outcomeOf(clause);
      return join(outcome, next, Reach.yes, next.end);
    }, RUNS_ON);
    const outcome = land(entered, node);
    if (outcome.end === Reach.yes || node.cases.some(({ test }) => !test)) return outcome;
    const kind = this.sight === "syntax" ? "open" : coverageOf(this.source, node).kind;
    const unmatched = { exhaustive: Reach.inferredNo, unsure: Reach.unsure, partial: Reach.yes, open: Reach.yes }[kind];
    return { ...outcome, end: higher(outcome.end, unmatched) };
  }

  private ofTry({ block, handler, finalizer }: TSESTree.TryStatement): Outcome {
    const tried = either(this.outcomeOf(block), handler ? this.outcomeOf(handler.body) : THROWS);
    return finalizer ? then(this.outcomeOf(finalizer), tried) : tried;
  }

  /** Only a call that ends its list, or that an exit follows, is looked into: others would have dead code after them. */
  private ofExpression(node: TSESTree.ExpressionStatement): Outcome {
    if (this.sight === "syntax") return RUNS_ON;
    const next = siblingOf(node);
    if (next && !isExit(next) && next.type !== "FunctionDeclaration") return RUNS_ON;
    if (this.neverReturns(node.expression)) return NEVER_RETURNS;
    return seemsNeverCall(this.source, node.expression) ? MAY_NEVER_RETURN : RUNS_ON;
  }

  neverReturns(expression: Node): boolean {
    const alwaysThrows = (source: Source, fn: FunctionNode): boolean =>
      (source === this.source ? this : projectFlow(source)).alwaysThrows(fn);
    return isNeverCall(this.source, expression, alwaysThrows, this.sight === "project");
  }

  private alwaysThrows(fn: FunctionNode): boolean {
    if (this.openHelpers.has(fn) || this.openHelpers.size > DEEPEST_HELPER) return false;
    this.openHelpers.add(fn);
    const throws = fn.body.type === "BlockStatement" ? this.isDeadEnd(fn.body) : this.neverReturns(fn.body);
    this.openHelpers.delete(fn);
    return throws;
  }

  private isDeadEnd(body: TSESTree.BlockStatement): boolean {
    const last = body.body.findLast(({ type }) => type !== "FunctionDeclaration");
    if (!last || last.type === "ReturnStatement" || plainlyCompletes(last)) return false;
    if (syntacticFlow(this.source).outcomeOf(body).returns === Reach.yes) return false;
    return this.outcomeOf(body).end <= Reach.inferredNo;
  }
}

/** The compiler knows `while (true)` and `for (;;)` to be endless, but not `while (1)`. Both are. */
function canStop(loop: Loop): Reach {
  if (!("test" in loop)) return Reach.yes;
  const { test } = loop;
  if (!test || (test.type === "Literal" && test.value === true)) return Reach.no;
  return test.type === "Literal" && test.value ? Reach.inferredNo : Reach.yes;
}

const syntacticFlow = perSource((source) => new Flow(source, "syntax"));
const informedFlow = perSource((source) => new Flow(source, "file"));
const projectFlow = perSource((source) => new Flow(source, "project"));
