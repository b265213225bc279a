// Chooses what a table holds: the first of Set, Values, Rows and Handlers that fits the arms and reads well.
import type { Place } from "../../../edit/declarations";
import { declined, type Declined } from "../../../edit/rewrite";
import { lastSegmentOf, pathOf } from "../../../semantics/access-paths";
import { capturesOf } from "../../../semantics/captures";
import { constantOf, readsOf } from "../../../semantics/constants";
import { jumpTarget } from "../../../semantics/control/jumps";
import { isReadableAt } from "../../../semantics/initialisation";
import { commentsIn } from "../../../syntax/comments";
import { contains, isFunction, isJump, unwrap, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isCallStatement, resultOf, type ArmResults, type Step } from "../detect/arm-results";
import type { Arm } from "../detect/dispatch";
import { isMarker } from "../detect/fallthrough";
import { isVisibleIn } from "../plan/table-position";
import { inputsOf, paddingOf, type HandlerBody, type Input } from "./handler-inputs";
import { columnAt, columnsOf, type Column } from "./template";

/** A table of what differs between arms that are otherwise alike. A Set has no column, and Values has one. */
export interface DataShape {
  readonly kind: "set" | "values" | "rows";
  readonly columns: readonly Column[];
  /** Whether the default is like the other arms. Each column then has one more cell, at its end, for it. */
  readonly takesDefault: boolean;
}

/** A table of functions with one parameter list. */
export interface HandlerShape {
  readonly kind: "handlers";
  /** The code of each step that goes into its function; its result, if it has one, comes last. */
  readonly bodies: ReadonlyMap<Step, HandlerBody>;
  readonly inputs: readonly Input[];
}

export type Shape = DataShape | HandlerShape;

/** Why there is a table: for its own sake, or to pair steps, to spell out fallthroughs, or to choose before a loop. */
export type Purpose = "lookup" | "pair" | "fallthrough" | "hoist";

const MOST_COLUMNS = 3;
const MOST_INPUTS = 2;
const MOST_STATEMENTS = 3;
const LONGEST_HANDLER = 50;
/** Stacked labels repeat their entry, which is fine up to this many characters. */
const LONGEST_REPEATED = 48;

/** Whether an arm is still being typed, or is commented out and could not be put back into a table. */
export function isUnfinished(source: Source, { dispatch: { head, last, arms, fallback } }: ArmResults): boolean {
  if (arms.some((arm) => arm.isUnwritten && arm !== fallback)) return true;
  const isDisabledArm = ({ value }: { value: string }): boolean => /^\s*(case .*:|\}? ?(else )?if \(.*===)/.test(value);
  return commentsIn(source, [head.range[0], last.range[1]]).some(isDisabledArm);
}

/** What no table can stand for, whatever its shape. */
export function findArmObstacle(source: Source, outcome: ArmResults): Declined | undefined {
  const { dispatch, assignment } = outcome;
  const { head, arms } = dispatch;
  const breaksOut = ({ body }: Arm): boolean =>
    capturesOf(source, body).exits.some((exit) => isJump(exit) && jumpTarget(exit) === head);
  const isLabelled = head.parent.type === "LabeledStatement";
  if (isLabelled || (head.type === "SwitchStatement" && arms.some(breaksOut))) return declined("steers");
  const sharesName = ({ body, range }: Arm): boolean =>
    body.some((node) => findNode(source, node, ({ type }) => type === "FunctionDeclaration", isFunction)) ||
    body
      .flatMap((node) => source.code.getDeclaredVariables(node))
      .some(({ references }) => references.some(({ identifier }) => !contains(range, identifier.range)));
  if (arms.some(sharesName)) return declined("shares-declaration");
  // A function takes its name from the variable that it is first assigned to.
  const isNameless = (statement: Node): boolean =>
    /(Function|Class)Expression$/.test(unwrap(resultOf(source, outcome, statement) ?? statement).type);
  const namesFunction = assignment?.left.type === "Identifier" && arms.some(({ body }) => body.some(isNameless));
  return namesFunction ? declined("names-function") : undefined;
}

/** Undefined if the arms are not alike, so that only handlers could stand for them. */
export function dataShapeOf(source: Source, outcome: ArmResults): DataShape | Declined | undefined {
  const { steps, dispatch } = outcome;
  const { fallback } = dispatch;
  if (steps.some(({ next, arm }) => next ?? arm.body.length === 0)) return undefined;
  const bodies = steps.map(({ arm }) => arm.body);
  const results = steps.flatMap(({ before, value }) => (before.length === 0 && value) || []);
  const values = results.length === steps.length ? columnAt(source, results) : undefined;
  const isSame = new Set(results.map((node) => source.code.getText(node))).size === 1;
  const columns = values && !isSame ? [values] : columnsOf(source, bodies);
  if (!columns) return undefined;
  // Between stacked labels, `// falls through` would be false in a table.
  if (commentsIn(source, dispatch.head.range).some((comment) => isMarker(comment))) return declined("comment-in-arm");
  if (columns.some((column) => echoesKeys(source, column, steps))) return declined("echoes-keys");
  if (columns.length > MOST_COLUMNS) return declined("many-columns");
  if (!columns.every(({ cells }) => cells.every(({ loc }) => loc.start.line === loc.end.line))) {
    return declined("long-cell");
  }
  const widthAt = (at: number): number =>
    columns.reduce((sum, { cells }) => sum + source.code.getText(cells[at]).length * columns.length, 0);
  if (steps.some(({ arm }, at) => arm.keys.length > 1 && widthAt(at) > LONGEST_REPEATED)) return declined("copies-arm");
  if (values && !isSame) return { kind: "values", columns, takesDefault: false };

  // The code is written once, so a comment in it would be lost or speak for all the arms.
  const hasComment = (body: readonly Node[]): boolean =>
    commentsIn(source, [body[0]?.range[0] ?? 0, body.at(-1)?.range[1] ?? 0]).length > 0;
  if (bodies.some(hasComment)) return declined("comment-in-arm");
  const withDefault = fallback && !hasComment(fallback.body) && columnsOf(source, [...bodies, fallback.body]);
  // The default's cells are read with the lookup, which may be sooner than a callback read them, and outside it.
  const isReady = (variable: Variable): boolean =>
    isVisibleIn(source, variable, dispatch.head) && isReadableAt(source, variable, dispatch.head);
  const isAlike =
    withDefault &&
    withDefault.length === columns.length &&
    columns.length > 0 &&
    withDefault.every(({ constants }) => readsOf(constants.slice(-1)).every(isReady));
  // `??` could not tell a `null` in the table from a miss.
  const hasNull = columns.length === 1 && columns[0]?.constants.some(({ value }) => (value ?? null) === null);
  if (hasNull) return declined("null-cell");
  if (isAlike) return { kind: "rows", columns: withDefault, takesDefault: true };
  if (fallback?.keys.length) return declined("copies-arm");
  return { kind: columns.length > 0 ? "rows" : "set", columns, takesDefault: false };
}

/** In `case "a": return "a"`, the table would mostly map each key to itself. */
function echoesKeys(source: Source, { cells }: Column, steps: readonly Step[]): boolean {
  const echoes = steps.filter(({ arm }, at) =>
    arm.keys.some(([label]) => label && source.code.getText(label) === source.code.getText(cells[at])),
  );
  return echoes.length * 2 > steps.length;
}

/** Whether some arm is too long to be a handler. Most dispatches end here, before anything is read from disk. */
export function hasLongArm(source: Source, { steps }: ArmResults, purpose: Purpose): boolean {
  const isShort = purpose === "pair" || steps.some(({ next }) => next) ? hasFewCalls : isOneExpression;
  return purpose !== "fallthrough" && !steps.every((step) => isShort(source, step));
}

/** Whether the arms are no family of operations, told before labels that may be imported are read from disk. */
export function isHopelessLookup({ steps }: ArmResults): boolean {
  const hasNames = steps.some(({ arm }) => arm.keys.flat().some(({ type }) => type !== "Literal"));
  return hasNames && !steps.some(({ next }) => next) && !steps.every(({ value }) => value && isPlainOperation(value));
}

export function handlerShapeOf(
  source: Source,
  outcome: ArmResults,
  place: Place,
  purpose: Purpose,
): HandlerShape | Declined {
  const { steps, dispatch, movedDefault, mode } = outcome;
  if (dispatch.fallback?.keys.length && !movedDefault) return declined("copies-arm");
  const bodies = new Map(steps.map((step) => [step, step.value ? [...step.before, step.value] : step.before]));
  const isChained = steps.some(({ next }) => next);
  const isConstant = ({ before, value }: Step): boolean =>
    before.length === 0 && mode !== "effect" && (!value || constantOf(source, value) !== undefined);
  if (purpose !== "fallthrough" && steps.some(isConstant)) return declined("wraps-constant");

  const inputs = inputsOf(source, [...bodies.values()], dispatch.head, place, isChained);
  if ("reason" in inputs) return inputs;
  if (inputs.length > MOST_INPUTS) return declined("many-inputs");
  // A handler leaves out the parameters after the last one that it uses, so the most used come first.
  inputs.sort((a, b) => b.uses.size - a.uses.size);
  const shape: HandlerShape = { kind: "handlers", bodies, inputs };
  if (purpose === "hoist" && steps.every(({ value }) => value && onlyReads(value))) return declined("unlike-arms");
  if (purpose !== "lookup" || isChained) return shape;

  // On their own account, handlers pay only as a family of operations on the same operands.
  const isOperation = ({ value }: Step, body: HandlerBody): boolean =>
    !!value && isPlainOperation(value) && paddingOf(inputs, [body]) === 0 && !!inputs[0]?.uses.has(body);
  if (steps.some(({ arm }) => arm.keys.length > 1)) return declined("copies-arm");
  const calls = (input: Input): boolean => [...input.uses.values()].flat().some(isCallee);
  const isFamily =
    [...bodies].every(([step, body]) => isOperation(step, body)) && !inputs.some(calls) && !onlyForward(source, steps);
  // A default that is one more operation would be parted from its family.
  const rest = dispatch.fallback?.body.map((statement) => resultOf(source, outcome, statement) ?? statement) ?? [];
  const isOutsider =
    rest.at(-1)?.type === "ThrowStatement" ||
    rest.every((node) => node.type === "Identifier" || constantOf(source, node));
  return isFamily && isOutsider && mode !== "throw" ? shape : declined("unlike-arms");
}

/** `body.text`, `body.text || ""` and `body.getText()` are no operations. */
function onlyReads(node: Node): boolean {
  const read = node.type === "LogicalExpression" ? node.left : node;
  const isGetter = read.type === "CallExpression" && !read.arguments[0] && /^get[A-Z]/.test(lastSegmentOf(read) ?? "");
  return isGetter || pathOf(read) !== undefined;
}

/** An operator, or a call on nothing but variables. `move(box, -1)` and a template would only be wrapped. */
function isPlainOperation(node: Node): boolean {
  const isPassed = (one: Node): boolean => (one.type === "SpreadElement" ? one.argument : one).type === "Identifier";
  const isPlainCall = node.type === "CallExpression" && node.arguments.every(isPassed);
  return (isPlainCall || /^(Binary|Unary|Logical)Expression$/.test(node.type)) && !onlyReads(node);
}

/** Functions around `chalk.red(text)` and `chalk.blue(text)` say nothing new, even if one passes fewer arguments on. */
function onlyForward(source: Source, steps: readonly Step[]): boolean {
  const lists = steps.flatMap(({ value }) =>
    value?.type === "CallExpression" ? [value.arguments.map((one) => source.code.getText(one))] : [],
  );
  const longest = lists.reduce((most, list) => (list.length > most.length ? list : most), []);
  return lists.length === steps.length && lists.every((list) => list.every((text, at) => text === longest[at]));
}

const isCallee = (node: Node): boolean => node.parent?.type === "CallExpression" && node.parent.callee === node;

function isOneExpression(source: Source, { arm, value }: Step): boolean {
  const [only, another] = arm.body;
  const expression = value ?? (only?.type === "ExpressionStatement" ? only.expression : undefined);
  if (!expression || another) return false;
  const text = source.code.getText(expression);
  const holdsCode = findNode(source, expression, (node) => isFunction(node) || node.type.startsWith("JSX"));
  return text.length <= LONGEST_HANDLER && !text.includes("\n") && !holdsCode;
}

function hasFewCalls(_source: Source, { before, value }: Step): boolean {
  const isShort = (node: Node): boolean => isCallStatement(node) && node.loc.start.line === node.loc.end.line;
  return !value && before.length > 0 && before.length <= MOST_STATEMENTS && before.every(isShort);
}
