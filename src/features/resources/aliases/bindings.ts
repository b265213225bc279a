// Follows a resource into a variable, a pattern or a member.
import type { TSESTree } from "@typescript-eslint/utils";
import { accessesOf, classAround, memberKey, thisOwnerOf, unitOf } from "../../../semantics/classes";
import { originOf } from "../../../semantics/import-origins";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { closest, contains, isFunction, isUsing, unwrap, type Node } from "../../../syntax/nodes";
import { constantValueOf, isGlobal, resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { isOnDisk } from "../knowledge/catalogue";
import { hookOf, isInTest, isTestCode, suiteOf, teardownOf } from "../knowledge/test-frameworks";
import {
  HANDOVER,
  isOwned,
  isSettling,
  LENT,
  record,
  RUNNING,
  type Effect,
  type Trace,
  type Tracer,
  type TrackedValue,
  type Use,
} from "../model/uses";
import { carries, holding, ITEM, itemOf, memberAt, type Value } from "../model/values";

/** Follows a value into the name, pattern or member `via`. */
export function bindTarget(tracked: TrackedValue): void {
  const { tracer, value } = tracked;
  const target = unwrap(tracked.via);
  if (target.type === "Identifier") bindName(tracked, target);
  else if (target.type === "MemberExpression") storeIn(tracked, target.object, memberKey(target) ?? ITEM);
  else if (target.type === "AssignmentPattern") tracer.bind(target.left, value);
  else if (target.type === "RestElement") tracer.bind(target.argument, holding(ITEM, value));
  else if (target.type === "TSParameterProperty") bindParameterProperty(tracked, target);
  else destructure(tracked, target);
}

function destructure(tracked: TrackedValue, pattern: Node): void {
  const { tracer, value } = tracked;
  // `const [dir, remove] = await promisified()`: nobody destructures a string, so the call gives something else.
  if (value.role === "path") record(tracked, HANDOVER, actionAround(pattern));
  if (value.role === "text") record(tracked, LENT, actionAround(pattern));
  if (pattern.type === "ObjectPattern") {
    for (const property of pattern.properties) {
      if (property.type === "RestElement") tracer.bind(property.argument, value);
      else tracer.bind(property.value, memberAt(value, memberKey(property)));
    }
  }
  for (const [index, element] of pattern.type === "ArrayPattern" ? pattern.elements.entries() : []) {
    if (element) tracer.bind(element, element.type === "RestElement" ? itemOf(value) : memberAt(value, String(index)));
  }
}

function bindParameterProperty(tracked: TrackedValue, node: TSESTree.TSParameterProperty): void {
  const name = node.parameter.type === "AssignmentPattern" ? node.parameter.left : node.parameter;
  const owner = classAround(node);
  if (owner && name.type === "Identifier") record(tracked, { is: "field", owner, key: name.name }, node);
  tracked.tracer.bind(node.parameter, tracked.value);
}

/** The assignment, declarator or call that a binding target is part of. */
function actionAround(target: Node): Node {
  return (
    closest(target, ({ type }) => /^(AssignmentExpression|VariableDeclarator|CallExpression)$/.test(type)) ?? target
  );
}

function bindName(tracked: TrackedValue, name: TSESTree.Identifier): void {
  const { tracer, value } = tracked;
  const variable = variableOf(tracer.context.source, name);
  if (!variable) return record(tracked, HANDOVER, actionAround(name));
  const { parent } = name;
  if (parent.type === "VariableDeclarator" && parent.id === name && isUsing(parent.parent)) guard(tracked, parent);
  // The work may still be under way when an exit comes before its `await`.
  if (value.role === "pending") record(tracked, RUNNING, actionAround(name));
  const unit = variable.scope.variableScope.block;
  const isOwn = contains(tracer.home.range, unit.range) || tracer.home.type === "Program";
  return isOwn ? tracer.hold(variable, value) : storeOutside(tracked, variable, unit);
}

function guard(tracked: TrackedValue, declarator: TSESTree.VariableDeclarator): void {
  const { value } = tracked;
  const disposer = memberAt(value, DISPOSE) ?? memberAt(value, ASYNC_DISPOSE);
  if (disposer?.role === "cleanup" && !disposer.isGuess) {
    record(tracked, { is: "guard", block: declarator.parent.parent }, declarator);
  } else if (value.role !== "opened" && value.role !== "part" && value.role !== "inside") {
    record(tracked, disposer?.role === "reader" ? LENT : HANDOVER, declarator);
  }
}

function storeOutside(tracked: TrackedValue, variable: Variable, home: Node): void {
  const { tracer, value } = tracked;
  const there = tracer.branch(variable, value, { context: tracer.context, home }, (inner) =>
    inner.hold(variable, value),
  );
  const { source } = tracer.context;
  const effect = storeEffect(source, there);
  const hook = hookOf(source, tracer.home);
  // Each test's value replaces the one before, so a hook at the very end finds only the last.
  const isInTime = (use: Use): boolean => hook?.runs !== "each" || !value.role || !isInFinalHook(source, use.node);
  // Tests give a path to mocks and to the code under test, and neither removes it, even if it is called `deleteUser`.
  const isLoan = (use: Use): boolean =>
    isOnDisk(tracer.kind) &&
    ((use.is === "handover" && (!isOwned(use) || isInTest(source, use.node))) ||
      (use.is === "store" && !use.isOwned && !carries(use.value, "path", "cleanup", "object", "wrapper")) ||
      (use.is === "release" && !!use.isByName && isInTest(source, use.node)));
  const isDrained =
    hook || suiteOf(source, tracer.home) || isInTest(source, tracer.home)
      ? there.uses.some((use) => isSettling(use) && isInTime(use) && !isLoan(use))
      : effect.isDrained;
  record(tracked, { ...effect, isDrained }, actionAround(tracked.via));
}

/** Whether `node` is in, or is, a call of a hook that runs once, after the last test. */
function isInFinalHook(source: Source, node: Node): boolean {
  const callback = node.type === "CallExpression" ? node.arguments.find(isFunction) : undefined;
  return [unitOf(node), callback].some((fn) => fn && teardownOf(source, fn)?.runs === "once");
}

const storeEffect = perNode((_source: Source, { uses }: Trace): Effect & { is: "store" } => ({
  is: "store",
  isDrained: uses.some(isSettling),
  isOwned: uses.some(isOwned),
  isRead: uses.some((use) => use.is === "export" || (use.is === "operation" && use.access !== "check")),
}));

/** Follows a value into the member `key` of `object`, by an assignment or by a call such as `push`. */
export function storeIn(tracked: TrackedValue, object: Node, key: string): void {
  const { tracer, via, value } = tracked;
  const { source } = tracer.context;
  const holder = unwrap(object);
  const action = actionAround(via);
  if (isEnvironment(source, holder)) return record(tracked, LENT, action);
  if (isThis(source, holder)) return storeOnThis(tracked, holder, key);
  if (isExports(source, holder, key)) return record(tracked, { is: "export" }, action);
  const isReachable =
    holder.type === "MemberExpression" ||
    (holder.type === "Identifier" && (isOwnObject(source, holder) || isUnderTest(tracked, holder)));
  if (isReachable) return tracer.bind(holder, holding(key, value));
  return record(tracked, { is: "store", isDrained: true, isRead: true }, action);
}

function storeOnThis(tracked: TrackedValue, self: Node, key: string): void {
  const { tracer, via, value } = tracked;
  const place = resolveConstant(tracer.context.source, self);
  const owner = classAround(place);
  if (owner) return record(tracked, { is: "field", owner, key }, actionAround(via));
  const fn = thisOwnerOf(place);
  if (!fn || !hookOf(tracer.context.source, fn)) {
    return record(tracked, { is: "store", isDrained: true, isRead: true }, actionAround(via));
  }
  // Mocha's hooks and tests share one `this`.
  const { context } = tracer;
  const accesses = accessesOf(context.source).get(key) ?? [];
  const there = tracer.branch(accesses, value, { context, home: context.source.code.ast }, (inner) => {
    for (const access of accesses) followAccess(inner, access, value);
  });
  return record(tracked, storeEffect(context.source, there), actionAround(via));
}

/** Follows a read of a member that holds `value`. */
export function followAccess(
  tracer: Tracer,
  access: TSESTree.MemberExpression | TSESTree.Property,
  value: Value,
): void {
  if (access.type === "Property") tracer.bind(access.value, value);
  else tracer.follow(access, value);
}

/** Whether `node` is `this`, or a constant such as `self` that holds it. */
export function isThis(source: Source, node: Node): boolean {
  return resolveConstant(source, node).type === "ThisExpression";
}

function isEnvironment(source: Source, node: Node): boolean {
  if (node.type === "MemberExpression" && memberKey(node) === "env") return true;
  return originOf(source, node)?.path[0] === "env";
}

function isExports(source: Source, node: Node, key: string): boolean {
  if (node.type === "MemberExpression") return memberKey(node) === "exports";
  return isGlobal(source, node, "exports") || (key === "exports" && isGlobal(source, node, "module"));
}

/** Whether the variable only ever holds an object that this file made, so that all who can reach it are in sight. */
function isOwnObject(source: Source, name: TSESTree.Identifier): boolean {
  const variable = variableOf(source, name);
  if (variable?.defs[0]?.type !== "Variable") return false;
  const constant = constantValueOf(variable);
  if (constant) return isNewContainer(constant);
  return variable.references.every((one) => !one.isWrite() || (!!one.writeExpr && isNewContainer(one.writeExpr)));
}

/** In a test, `app.root = dir` tells an object where to work. That object is no likelier to remove it than a call is. */
function isUnderTest({ tracer: { context, kind } }: TrackedValue, name: TSESTree.Identifier): boolean {
  const isLocal = variableOf(context.source, name)?.defs[0]?.type === "Variable" && !originOf(context.source, name);
  return isLocal && isOnDisk(kind) && isTestCode(context, name);
}

function isNewContainer(node: Node): boolean {
  const inner = unwrap(node);
  if (inner.type === "ArrayExpression" || inner.type === "ObjectExpression") return true;
  return (
    inner.type === "NewExpression" && inner.callee.type === "Identifier" && /^(Set|Map|Array)$/.test(inner.callee.name)
  );
}
