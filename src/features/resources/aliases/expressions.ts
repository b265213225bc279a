import type { TSESTree } from "@typescript-eslint/utils";
import { classAround, memberKey, unitOf } from "../../../semantics/classes";
import { isUsing, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isAwaiter } from "../knowledge/calls";
import { DIR } from "../knowledge/catalogue";
import { hookOf } from "../knowledge/test-frameworks";
import { HANDOVER, LENT, OPERATION, record, RUNNING, SHOWN, type TrackedValue } from "../model/uses";
import { awaited, carries, holding, isString, ITEM, itemOf, PENDING, type Value } from "../model/values";
import { passArgument } from "./arguments";
import { storeIn } from "./bindings";
import { invoke, readMember } from "./methods";
import { concatenate } from "./path-strings";

type Steps = {
  readonly [Type in Node["type"]]?: (carried: TrackedValue, parent: Extract<Node, { type: Type }>) => void;
};

const passOn = ({ tracer, value }: TrackedValue, parent: Node): void => tracer.follow(parent, value);
const exported = (carried: TrackedValue, parent: Node): void => record(carried, { is: "export" }, parent);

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
  LogicalExpression(carried, parent) {
    if (parent.operator !== "&&" || parent.right === carried.via) passOn(carried, parent);
  },
  ConditionalExpression(carried, parent) {
    if (parent.test !== carried.via) passOn(carried, parent);
  },
  SequenceExpression(carried, parent) {
    if (parent.expressions.at(-1) === carried.via) passOn(carried, parent);
  },
  AwaitExpression: ({ tracer, value }, parent) => tracer.follow(parent, awaited(value)),
  YieldExpression(carried, parent) {
    if (isAwaiter(unitOf(parent).parent)) carried.tracer.follow(parent, awaited(carried.value));
    // Whoever takes the value may be done with it before the generator goes on, or may keep it.
    else record(carried, carried.value.role === "pending" ? LENT : HANDOVER, parent);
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
    // Such a method reaches the value without naming it.
    if (hasMethodWithThis(tracer.context.source, parent.parent)) tracer.note(LENT, parent.parent, via, value);
    tracer.follow(parent.parent, holding(key ?? ITEM, value));
  },
  PropertyDefinition(carried, parent) {
    const [owner, key] = [classAround(carried.via), memberKey(parent)];
    record(carried, owner && key ? { is: "field", owner, key } : HANDOVER, parent);
  },
  ArrayExpression({ tracer, via, value }, parent) {
    const isShort = parent.elements.length <= 8 && !parent.elements.some((one) => one?.type === "SpreadElement");
    tracer.follow(parent, holding(isShort ? String(parent.elements.indexOf(via as never)) : ITEM, value));
  },
  SpreadElement(carried, parent) {
    const { tracer, value } = carried;
    const item = itemOf(value);
    if (parent.parent.type === "ObjectExpression") tracer.follow(parent.parent, value);
    else if (item) tracer.follow(parent, item);
    else if (value.role === "part") record(carried, OPERATION, parent);
    else record(carried, LENT, parent);
  },
  TemplateLiteral: concatenate,
  BinaryExpression(carried, parent) {
    if (parent.operator === "+") concatenate(carried, parent);
    else if (!COMPARES.test(parent.operator)) record(carried, LENT, parent);
  },
  TaggedTemplateExpression: (carried, parent) => record(carried, LENT, parent),
  ImportExpression(carried, parent) {
    // A module may go on reading what lies beside it.
    record(carried, LENT, parent);
    carried.tracer.follow(parent, PENDING);
  },
  MemberExpression(carried, parent) {
    const isAssigned = parent.parent.type === "AssignmentExpression" && parent.parent.left === parent;
    if (parent.object === carried.via) readMember(carried, parent);
    else if (isAssigned) storeIn(carried, parent.object, ITEM);
  },
  CallExpression: (carried, parent) => (parent.callee === carried.via ? invoke : passArgument)(carried, parent),
  NewExpression: (carried, parent) => (parent.callee === carried.via ? invoke : passArgument)(carried, parent),
  ReturnStatement: leave,
  ArrowFunctionExpression: leave,
  ThrowStatement: (carried, parent) => record(carried, isString(carried.value) ? SHOWN : HANDOVER, parent),
  ExpressionStatement: drop,
  UnaryExpression(carried, parent) {
    if (parent.operator === "void") drop(carried, parent);
    else if (parent.operator === "+") passOn(carried, parent);
  },
  ForOfStatement: iterate,
  ExportSpecifier: exported,
  ExportDefaultDeclaration: exported,
  TSExportAssignment: exported,
  JSXExpressionContainer: (carried, parent) => record(carried, HANDOVER, parent),
  JSXSpreadAttribute: (carried, parent) => record(carried, HANDOVER, parent),
};

/** Follows a value one step, into the parent of the expression that has it. */
export function stepOut(carried: TrackedValue): void {
  const { parent } = carried.via;
  const step = parent && (STEPS[parent.type] as ((carried: TrackedValue, parent: Node) => void) | undefined);
  if (parent && step) step(carried, parent);
  else if (parent && !LOOKS.test(parent.type)) record(carried, LENT, parent);
}

const hasMethodWithThis = perNode((source: Source, object: TSESTree.ObjectExpression): boolean =>
  object.properties.some(
    (one) =>
      one.type === "Property" &&
      one.value.type === "FunctionExpression" &&
      findNode(source, one.value.body, ({ type }) => type === "ThisExpression"),
  ),
);

function leave(carried: TrackedValue, exit: Node): void {
  const { value } = carried;
  // A test runner drops what a setup hook gives, unless that is the teardown.
  if (hookOf(exit.type === "ReturnStatement" ? unitOf(exit) : exit) && !carries(value, "cleanup")) return;
  if (carries(value, "pending")) record(carried, { is: "unawaited" }, exit);
  const result = value.role === "pending" ? awaited(value) : value;
  if (!result || (!result.role && isOnlyPending(result))) return;
  record({ ...carried, value: result }, { is: "return" }, exit);
}

function isOnlyPending({ role, members }: Value): boolean {
  return members ? [...members.values()].every(isOnlyPending) : role === "pending";
}

function drop(carried: TrackedValue, parent: Node): void {
  if (carries(carried.value, "pending")) record(carried, { is: "unawaited" }, parent);
}

function iterate(carried: TrackedValue, loop: TSESTree.ForOfStatement): void {
  const { tracer, via, value } = carried;
  if (loop.right !== via) return;
  if (tracer.kind === DIR && value.role === "object") return record(carried, { is: "release", isGuess: true }, via);
  if (value.role === "object" || value.role === "wrapper") {
    record(carried, value.role === "object" ? LENT : RUNNING, via);
  }
  if (value.role === "part") record(carried, OPERATION, via);
  const item = itemOf(value);
  const target = loop.left.type === "VariableDeclaration" ? loop.left.declarations[0].id : loop.left;
  if (item && isUsing(loop.left)) record(carried, HANDOVER, via);
  // A `Map` gives each of its items as one half of an entry.
  const each = item?.role && target.type === "ArrayPattern" ? holding(ITEM, item) : item;
  return tracer.bind(target, each && loop.await ? awaited(each) : each);
}
