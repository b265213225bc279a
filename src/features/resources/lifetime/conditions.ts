// The conditions under which code runs, and what a test says about a resource.
import { memberKey, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { contains, isCall, isCodeUnit, isLoop, unwrap, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { isKeepSwitch, NAMES } from "../knowledge/words";
import type { Trace } from "../model/uses";
import { carries, itemOf } from "../model/values";

/** An `if`, a loop, a `switch` or an operator that decides whether some code runs. */
export interface Condition {
  readonly node: Node;
  readonly test: Node | undefined;
  /** The branch that holds the code. */
  readonly arm: Node;
}

/** The conditions around `node`, innermost first, that are not also around `other`. */
export function conditionsAround(node: Node, other: Node): Condition[] {
  const conditions: Condition[] = [];
  for (let arm = node; arm.parent && !isCodeUnit(arm.parent) && !contains(arm.range, other.range); arm = arm.parent) {
    const { parent } = arm;
    const test = testOf(parent);
    if (test ? test !== arm : isLoop(parent) && parent.body === arm) conditions.push({ node: parent, test, arm });
  }
  return conditions;
}

function testOf(node: Node): Node | undefined {
  if (node.type === "IfStatement" || node.type === "ConditionalExpression") return node.test;
  if (node.type === "SwitchStatement") return node.discriminant;
  return node.type === "LogicalExpression" ? node.left : undefined;
}

/** The parts of a test that `!`, `&&` and `||` join. */
export function atomsOf(test: Node): Node[] {
  const atoms: Node[] = [];
  const pending = [test];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const inner = unwrap(next);
    if (inner.type === "LogicalExpression") pending.push(inner.right, inner.left);
    else if (inner.type === "UnaryExpression" && inner.operator === "!") pending.push(inner.argument);
    else atoms.push(inner);
  }
  return atoms;
}

/** How a test comes out while the resource is held, if it asks whether there is one. */
export function presenceOf({ carriers }: Trace, test: Node): boolean | undefined {
  const isCarrier = (node: Node | undefined): boolean => {
    const value = node && carriers.get(unwrap(node));
    return !!value && !carries(value, "reader", "pending", "text");
  };
  const inner = unwrap(test.type === "AwaitExpression" ? test.argument : test);
  if (isCarrier(inner)) return true;
  if (isCall(inner)) {
    const asks = NAMES.asksIfPresent.test(lastNameOf(inner.callee) ?? "");
    return asks && isCarrier(inner.arguments[0]) ? true : undefined;
  }
  if (inner.type === "MemberExpression") return stateOf(memberKey(inner) ?? "", carriers.get(unwrap(inner.object)));
  if (inner.type !== "BinaryExpression") return undefined;
  const [left, right] = [unwrap(inner.left), unwrap(inner.right)];
  const isEqual = /^===?$/.test(inner.operator);
  if (left.type === "UnaryExpression" && left.operator === "typeof" && isCarrier(left.argument)) {
    return isEqual !== (right.type === "Literal" && right.value === "undefined");
  }
  const subject =
    left.type === "MemberExpression" && /^(length|size)$/.test(memberKey(left) ?? "") ? left.object : left;
  const isList = subject !== left && !!itemOf(carriers.get(unwrap(subject)) ?? {});
  if ((subject === left ? isCarrier(left) : isList) && isEmptySentinel(right)) {
    return !isEqual && !inner.operator.startsWith("<");
  }
  return isCarrier(right) && isEmptySentinel(left) ? !isEqual && !inner.operator.startsWith(">") : undefined;
}

function stateOf(key: string, owner: Parameters<typeof itemOf>[0] | undefined): boolean | undefined {
  if (!owner) return undefined;
  if (/^(length|size)$/.test(key)) return itemOf(owner) ? true : undefined;
  if (owner.role !== "object") return undefined;
  return NAMES.isOpen.test(key) || (NAMES.isClosed.test(key) ? false : undefined);
}

/** What stands for "none" where a path or a descriptor is expected: `null`, `""`, `-1`, or the 2 of `fd > 2` (stderr). */
export function isEmptySentinel(node: Node): boolean {
  if (node.type === "Literal") return !node.value || node.value === 2;
  return node.type === "UnaryExpression"
    ? /^(-|void)$/.test(node.operator)
    : node.type === "Identifier" && node.name === "undefined";
}

/** Whether a test reads like the switch by which a user keeps temp files. */
export function asksToKeep(source: Source, test: Node): boolean {
  const [start, end] = test.range;
  return isKeepSwitch(source.text.slice(start, Math.min(end, start + 200)));
}

/** A variable with more uses than this is not followed as a flag. */
const MOST_FLAG_USES = 40;

/** The variable that `atom` is, if only its own function sets it, so that its value can be followed along a path. */
export function flagOf(source: Source, atom: Node): Variable | undefined {
  const variable = atom.type === "Identifier" ? variableOf(source, atom) : undefined;
  if (!variable || variable.references.length > MOST_FLAG_USES) return undefined;
  const unit = unitOf(atom);
  const isSetElsewhere = variable.references.some(
    (one) => one.isWrite() && !one.init && unitOf(one.identifier) !== unit,
  );
  return isSetElsewhere ? undefined : variable;
}
