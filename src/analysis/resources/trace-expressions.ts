import type { TSESTree } from "@typescript-eslint/utils";
import type { Node } from "../../syntax/nodes";
import { DIR } from "./catalogue";
import { classAround, memberKey, unitOf } from "./members";
import { isAwaiter } from "./operations";
import { passArgument } from "./trace-calls";
import { invoke, readMember } from "./trace-members";
import { concatenate } from "./trace-paths";
import { HANDOVER, LENT, record, RUNNING, SHOWN, type Carried } from "./uses";
import { awaited, carries, holding, isString, ITEM, itemOf, type Value } from "./values";

type Steps = { readonly [Type in Node["type"]]?: (carried: Carried, parent: Extract<Node, { type: Type }>) => void };

const passOn = ({ tracer, value }: Carried, parent: Node): void => tracer.follow(parent, value);
const exported = (carried: Carried, parent: Node): void => record(carried, { is: "export" }, parent);

/** What each kind of node does with the value of its child. A kind that is not here only looks at it. */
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
  SpreadElement({ tracer, value }, parent) {
    const isInObject = parent.parent.type === "ObjectExpression";
    tracer.follow(isInObject ? parent.parent : parent, isInObject ? value : itemOf(value));
  },
  TemplateLiteral: concatenate,
  BinaryExpression(carried, parent) {
    if (parent.operator === "+") concatenate(carried, parent);
  },
  TaggedTemplateExpression: (carried, parent) => record(carried, LENT, parent),
  MemberExpression(carried, parent) {
    if (parent.object === carried.via) readMember(carried, parent);
  },
  CallExpression: (carried, parent) => (parent.callee === carried.via ? invoke : passArgument)(carried, parent),
  NewExpression: (carried, parent) => (parent.callee === carried.via ? invoke : passArgument)(carried, parent),
  ReturnStatement: leave,
  ArrowFunctionExpression: leave,
  ThrowStatement: (carried, parent) => record(carried, isString(carried.value) ? SHOWN : HANDOVER, parent),
  ExpressionStatement: drop,
  UnaryExpression(carried, parent) {
    if (parent.operator === "void") drop(carried, parent);
  },
  ForOfStatement: iterate,
  ExportSpecifier: exported,
  ExportDefaultDeclaration: exported,
  TSExportAssignment: exported,
  JSXExpressionContainer: (carried, parent) => record(carried, HANDOVER, parent),
  JSXSpreadAttribute: (carried, parent) => record(carried, HANDOVER, parent),
};

/** Follows a value one step, into the parent of the expression that has it. */
export function stepOut(carried: Carried): void {
  const { parent } = carried.via;
  const step = parent && (STEPS[parent.type] as ((carried: Carried, parent: Node) => void) | undefined);
  if (parent) step?.(carried, parent);
}

function leave(carried: Carried, exit: Node): void {
  const { value } = carried;
  if (carries(value, "pending")) record(carried, { is: "unawaited" }, exit);
  const result = value.role === "pending" ? awaited(value) : value;
  if (!result || (!result.role && isOnlyPending(result))) return;
  record({ ...carried, value: result }, { is: "return" }, exit);
}

function isOnlyPending({ role, members }: Value): boolean {
  return members ? [...members.values()].every(isOnlyPending) : role === "pending";
}

function drop(carried: Carried, parent: Node): void {
  if (carries(carried.value, "pending")) record(carried, { is: "unawaited" }, parent);
}

function iterate(carried: Carried, loop: TSESTree.ForOfStatement): void {
  const { tracer, via, value } = carried;
  if (loop.right !== via) return;
  if (tracer.kind === DIR && value.role === "object") return record(carried, { is: "release", isGuess: true }, via);
  if (value.role === "object" || value.role === "wrapper")
    record(carried, value.role === "object" ? LENT : RUNNING, via);
  const item = itemOf(value);
  const target = loop.left.type === "VariableDeclaration" ? loop.left.declarations[0].id : loop.left;
  return tracer.bind(target, item && loop.await ? awaited(item) : item);
}
