// What the arms of a dispatch end in: all return, all throw, all assign one target, or they only have effects.
import type { TSESTree } from "@typescript-eslint/utils";
import { pathOf } from "../../../semantics/access-paths";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { isFunction, siblingOf, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Arm, Dispatch } from "./dispatch";

/** What the arms of a dispatch have in common, and so what is done with the entry that a table gives. */
export interface ArmResults {
  readonly dispatch: Dispatch;
  readonly mode: "return" | "throw" | "assign" | "effect";
  /** One of the assignments, in the mode "assign". All have its target and its operator. */
  readonly assignment: TSESTree.AssignmentExpression | undefined;
  /** Whether every arm in the table leaves the function. */
  readonly leaves: boolean;
  /** Whether the function ends after the dispatch. */
  readonly isLast: boolean;
  /** The arms that go into the table: those with a key, and the default if a fallthrough involves it. */
  readonly steps: readonly Step[];
  /** The default, if it is one of the handlers of a switch with fallthroughs. Otherwise it stays in place. */
  readonly movedDefault: Step | undefined;
}

/** An arm, as a handler would run it. */
export interface Step {
  readonly arm: Arm;
  /** The statements that come before its result. */
  readonly before: readonly TSESTree.Statement[];
  /** The statement that gives its result, which for a bare `return` has no `value`. */
  readonly closing: TSESTree.Statement | undefined;
  readonly value: Node | undefined;
  /** Whether it gives no result because it ends in a `throw`, or in a call that never returns. */
  readonly halts: boolean;
  /** The step that it falls into. */
  next?: Step | undefined;
}

type Ending = "falls" | "throws" | "halts" | "value" | "bare" | "open";

/** Undefined if the arms end in ways that one line cannot stand for. */
export function outcomeOf(source: Source, dispatch: Dispatch): ArmResults | undefined {
  const { arms } = dispatch;
  const moved = arms.filter((arm, at) => arm.keys.length > 0 || arm.fallsThrough || arms[at - 1]?.fallsThrough);
  const isLast = endsFunction(dispatch.last);
  const endings = new Set(moved.map((arm) => endingOf(source, arm)));
  const returns = endings.has("value") || endings.has("bare");
  if (returns && endings.has("open") && !isLast) return undefined;
  if (!returns && !endings.has("open") && endings.has("halts")) return undefined;

  const assignment = returns || endings.has("falls") ? undefined : commonAssignment(source, moved);
  const mode = assignment ? "assign" : modeOf(endings);
  const steps = moved.map((arm) => stepOf(arm, mode, endingOf(source, arm)));
  for (const [at, step] of steps.entries()) step.next = step.arm.fallsThrough ? steps[at + 1] : undefined;
  const movedDefault = endings.has("falls") ? steps.find(({ arm }) => arm === dispatch.fallback) : undefined;
  return { dispatch, mode, assignment, leaves: returns || mode === "throw", isLast, steps, movedDefault };
}

/** Whether the statement is a call, awaited or not. */
export function isCallStatement(statement: Node): boolean {
  if (statement.type !== "ExpressionStatement") return false;
  const outer = unwrap(statement.expression);
  const isWrapped = outer.type === "AwaitExpression" || (outer.type === "UnaryExpression" && outer.operator === "void");
  return (isWrapped ? unwrap(outer.argument) : outer).type === "CallExpression";
}

/** What a statement gives in the mode of `outcome`: the operand of its `return` or `throw`, or what it assigns. */
export function resultOf(source: Source, { mode, assignment }: ArmResults, statement: Node): Node | undefined {
  if (statement.type === "ReturnStatement") return mode === "return" ? (statement.argument ?? undefined) : undefined;
  const own = assignmentIn(statement);
  return own && assignment && isLike(source, own, assignment) ? own.right : undefined;
}

function modeOf(endings: ReadonlySet<Ending>): ArmResults["mode"] {
  if (endings.has("value")) return "return";
  return endings.has("open") || endings.has("bare") ? "effect" : "throw";
}

function endingOf(source: Source, { body, fallsThrough }: Arm): Ending {
  const last = body.at(-1);
  if (fallsThrough) return "falls";
  if (last?.type === "ThrowStatement") return "throws";
  if (last?.type === "ReturnStatement") return last.argument ? "value" : "bare";
  const mayHalt = last?.parent.type !== "IfStatement" && last && isCallStatement(last);
  return mayHalt && endOf(source, last) <= Reach.inferredNo ? "halts" : "open";
}

function stepOf(arm: Arm, mode: ArmResults["mode"], ending: Ending): Step {
  const closing = arm.body.at(-1);
  const closed = { arm, before: arm.body.slice(0, -1), closing, halts: false };
  if (closing?.type === "ReturnStatement") return { ...closed, value: closing.argument ?? undefined };
  if (closing?.type === "ThrowStatement" && mode === "throw") return { ...closed, value: closing.argument };
  const value = mode === "assign" ? assignmentIn(closing)?.right : undefined;
  if (value) return { ...closed, value };
  return { arm, before: arm.body, closing: undefined, value, halts: ending === "throws" || ending === "halts" };
}

function commonAssignment(source: Source, arms: readonly Arm[]): TSESTree.AssignmentExpression | undefined {
  const giving = arms.filter((arm) => endingOf(source, arm) === "open");
  const assignments = giving.map(({ body }) => assignmentIn(body.at(-1)));
  const [first] = assignments;
  if (!first || pathOf(first.left) === undefined) return undefined;
  if (!assignments.every((other) => other && isLike(source, other, first))) return undefined;
  // `??=` may skip the handler, and a long path may fail first, where the arm would have thrown.
  const isShortPath = first.left.type !== "MemberExpression" || first.left.object.type !== "MemberExpression";
  if (giving.length < arms.length && (/^(\?\?|\|\||&&)=$/.test(first.operator) || !isShortPath)) return undefined;
  // The target is evaluated before the handler runs, so earlier statements of an arm must not be able to matter to it.
  const isInert = first.operator === "=" && (first.left.type === "Identifier" || isOwnField(first.left));
  return isInert || giving.every(({ body }) => body.length === 1) ? first : undefined;
}

function isOwnField(node: Node): boolean {
  return node.type === "MemberExpression" && node.object.type === "ThisExpression" && !node.computed;
}

function assignmentIn(statement: Node | undefined): TSESTree.AssignmentExpression | undefined {
  const expression = statement?.type === "ExpressionStatement" ? statement.expression : undefined;
  return expression?.type === "AssignmentExpression" ? expression : undefined;
}

function isLike(source: Source, a: TSESTree.AssignmentExpression, b: TSESTree.AssignmentExpression): boolean {
  return a.operator === b.operator && source.code.getText(a.left) === source.code.getText(b.left);
}

/** Whether running off the end of `statement` is the same as a bare `return`. */
function endsFunction(statement: Node): boolean {
  let node = statement;
  while (node.parent && !isFunction(node.parent)) {
    if (siblingOf(node) || !/^(Block|If)Statement$/.test(node.parent.type)) return false;
    node = node.parent;
  }
  return !!node.parent;
}
