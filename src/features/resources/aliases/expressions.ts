// Follows a resource from an expression into its parent node, with one step for each type of node.
import type { TSESTree } from "@typescript-eslint/utils";
import { classAround, memberKey, unitOf } from "../../../semantics/classes";
import { isUsing, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isAwaiter } from "../knowledge/calls";
import { hookOf } from "../knowledge/test-frameworks";
import { isReleaseName } from "../knowledge/words";
import { HANDOVER, LENT, OPERATION, record, RUNNING, SHOWN, TAKEN_OVER, type TrackedValue } from "../model/uses";
import { awaited, carries, holding, isString, ITEM, itemOf, PENDING, type Value } from "../model/values";
import { passArgument } from "./arguments";
import { storeIn } from "./bindings";
import { invoke, readMember } from "./methods";
import { concatenate } from "./path-strings";

type Steps = {
  readonly [Type in Node["type"]]?: (tracked: TrackedValue, parent: Extract<Node, { type: Type }>) => void;
};

const passOn = ({ tracer, value }: TrackedValue, parent: Node): void => tracer.follow(parent, value);
const exported = (tracked: TrackedValue, parent: Node): void => record(tracked, { is: "export" }, parent);

/** The nodes that only look at the value of their child. */
const LOOKS = /^((If|While|DoWhile|For|Switch)Statement|SwitchCase|TSTypeQuery|TSQualifiedName|TSTypePredicate)$/;
const COMPARES = /^([!=]==?|[<>]=?|in|instanceof)$/;

/** What each kind of node does with the value of its child. Any other kind may keep it. */
const STEPS: Steps = {
  TSAsExpression: passOn,
  TSSatisfiesExpression: passOn,
  TSNonNullExpression: passOn,
  TSTypeAssertion: passOn,
  ChainExpression: passOn,
  LogicalExpression(tracked, parent) {
    if (parent.operator !== "&&" || parent.right === tracked.via) passOn(tracked, parent);
  },
  ConditionalExpression(tracked, parent) {
    if (parent.test !== tracked.via) passOn(tracked, parent);
  },
  SequenceExpression(tracked, parent) {
    if (parent.expressions.at(-1) === tracked.via) passOn(tracked, parent);
  },
  AwaitExpression: ({ tracer, value }, parent) => tracer.follow(parent, awaited(value)),
  YieldExpression(tracked, parent) {
    if (isAwaiter(unitOf(parent).parent)) tracked.tracer.follow(parent, awaited(tracked.value));
    // Whoever takes the value may be done with it before the generator goes on, or may keep it.
    else record(tracked, tracked.value.role === "pending" ? LENT : HANDOVER, parent);
  },
  VariableDeclarator({ tracer, via, value }, parent) {
    if (parent.init === via) tracer.bind(parent.id, value);
  },
  AssignmentPattern({ tracer, via, value }, parent) {
    if (parent.right === via) tracer.bind(parent.left, value);
  },
  AssignmentExpression({ tracer, via, value }, parent) {
    if (parent.right !== via) return;
    const result: Value = parent.operator === "+=" ? { role: "text" } : value;
    tracer.bind(parent.left, result);
    if (parent.parent.type !== "ExpressionStatement") tracer.follow(parent, result);
  },
  Property({ tracer, via, value }, parent) {
    if (parent.parent.type !== "ObjectExpression") return;
    const key = parent.value === via ? memberKey(parent) : undefined;
    // In `{ dir, list() { return read(this.dir); } }`, the method reaches the value without naming it.
    if (hasMethodWithThis(tracer.context.source, parent.parent)) tracer.note(LENT, parent.parent, via, value);
    if (key && isDisposedOnRequest(parent.parent, key)) tracer.note(TAKEN_OVER, parent.parent, via, value);
    tracer.follow(parent.parent, holding(key ?? ITEM, value));
  },
  PropertyDefinition(tracked, parent) {
    const [owner, key] = [classAround(tracked.via), memberKey(parent)];
    record(tracked, owner && key ? { is: "field", owner, key } : HANDOVER, parent);
  },
  ArrayExpression({ tracer, via, value }, parent) {
    const isShort = parent.elements.length <= 8 && !parent.elements.some((one) => one?.type === "SpreadElement");
    tracer.follow(parent, holding(isShort ? String(parent.elements.indexOf(via as never)) : ITEM, value));
  },
  SpreadElement(tracked, parent) {
    const { tracer, value } = tracked;
    const item = itemOf(value);
    if (parent.parent.type === "ObjectExpression") tracer.follow(parent.parent, value);
    else if (item) tracer.follow(parent, item);
    else if (value.role === "part") record(tracked, OPERATION, parent);
    else record(tracked, LENT, parent);
  },
  TemplateLiteral: concatenate,
  BinaryExpression(tracked, parent) {
    if (parent.operator === "+") concatenate(tracked, parent);
    else if (!COMPARES.test(parent.operator)) record(tracked, LENT, parent);
  },
  TaggedTemplateExpression: (tracked, parent) => record(tracked, LENT, parent),
  ImportExpression(tracked, parent) {
    // A module may go on reading what lies beside it.
    record(tracked, LENT, parent);
    tracked.tracer.follow(parent, PENDING);
  },
  MemberExpression(tracked, parent) {
    const isAssigned = parent.parent.type === "AssignmentExpression" && parent.parent.left === parent;
    if (parent.object === tracked.via) readMember(tracked, parent);
    else if (isAssigned) storeIn(tracked, parent.object, ITEM);
  },
  CallExpression: (tracked, parent) => (parent.callee === tracked.via ? invoke : passArgument)(tracked, parent),
  NewExpression: (tracked, parent) => (parent.callee === tracked.via ? invoke : passArgument)(tracked, parent),
  ReturnStatement: leave,
  ArrowFunctionExpression: leave,
  ThrowStatement: (tracked, parent) => record(tracked, isString(tracked.value) ? SHOWN : HANDOVER, parent),
  ExpressionStatement: drop,
  UnaryExpression(tracked, parent) {
    if (parent.operator === "void") drop(tracked, parent);
    else if (parent.operator === "+") passOn(tracked, parent);
  },
  ForOfStatement: iterate,
  ExportSpecifier: exported,
  ExportDefaultDeclaration: exported,
  TSExportAssignment: exported,
  JSXExpressionContainer: (tracked, parent) => record(tracked, HANDOVER, parent),
  JSXSpreadAttribute: (tracked, parent) => record(tracked, HANDOVER, parent),
};

/** Follows a value one step, into the parent of the expression that has it. */
export function stepOut(tracked: TrackedValue): void {
  const { parent } = tracked.via;
  const step = parent && (STEPS[parent.type] as ((tracked: TrackedValue, parent: Node) => void) | undefined);
  if (parent && step) step(tracked, parent);
  else if (parent && !LOOKS.test(parent.type)) record(tracked, LENT, parent);
}

const hasMethodWithThis = perNode((source: Source, object: TSESTree.ObjectExpression): boolean =>
  object.properties.some(
    (one) =>
      one.type === "Property" &&
      one.value.type === "FunctionExpression" &&
      findNode(source, one.value.body, ({ type }) => type === "ThisExpression"),
  ),
);

/** In `{ outdir, disposeOutdir: true }`, the code that gets these options releases it. */
function isDisposedOnRequest({ properties }: TSESTree.ObjectExpression, key: string): boolean {
  return properties.slice(0, 20).some((one) => {
    const name = one.type === "Property" && one.value.type === "Literal" && one.value.value === true && memberKey(one);
    return name && name.toLowerCase().includes(key.toLowerCase()) && isReleaseName(name, "function");
  });
}

function leave(tracked: TrackedValue, exit: Node): void {
  const { value } = tracked;
  // A test runner drops what a setup hook gives, unless that is the teardown.
  const fn = exit.type === "ReturnStatement" ? unitOf(exit) : exit;
  if (hookOf(tracked.tracer.context.source, fn) && !carries(value, "cleanup")) return;
  if (carries(value, "pending")) record(tracked, { is: "unawaited" }, exit);
  const result = value.role === "pending" ? awaited(value) : value;
  if (!result || (!result.role && isOnlyPending(result))) return;
  record({ ...tracked, value: result }, { is: "return" }, exit);
}

function isOnlyPending({ role, members }: Value): boolean {
  return members ? [...members.values()].every(isOnlyPending) : role === "pending";
}

function drop(tracked: TrackedValue, parent: Node): void {
  if (carries(tracked.value, "pending")) record(tracked, { is: "unawaited" }, parent);
}

function iterate(tracked: TrackedValue, loop: TSESTree.ForOfStatement): void {
  const { tracer, via, value } = tracked;
  if (loop.right !== via) return;
  if (tracer.kind.isReleasedByLoop && value.role === "object") {
    return record(tracked, { is: "release", isGuess: true }, via);
  }
  if (value.role === "object" || value.role === "wrapper") {
    record(tracked, value.role === "object" ? LENT : RUNNING, via);
  }
  if (value.role === "part") record(tracked, OPERATION, via);
  const item = itemOf(value);
  const target = loop.left.type === "VariableDeclaration" ? loop.left.declarations[0].id : loop.left;
  if (item && isUsing(loop.left)) record(tracked, HANDOVER, via);
  // A `Map` gives each of its items as one half of an entry.
  const each = item?.role && target.type === "ArrayPattern" ? holding(ITEM, item) : item;
  return tracer.bind(target, each && loop.await ? awaited(each) : each);
}
