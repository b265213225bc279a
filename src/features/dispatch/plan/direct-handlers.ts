import type { Place } from "../../../edit/declarations";
import { variableAt } from "../../../semantics/access-paths";
import { declarationOf, heldValueOf, isHoisted, isSetBefore } from "../../../semantics/initialisation";
import { commentsIn } from "../../../syntax/comments";
import { isFunction, listOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Step } from "../detect/arm-results";
import type { HandlerBody, Input } from "./handler-inputs";

/** Arms that each hand the same variables to a function of the file, which can then be the entry itself. */
export interface Forwarding {
  readonly callees: ReadonlyMap<Step, string>;
  /** In the order in which the functions take them. */
  readonly inputs: readonly Input[];
}

export function forwardingOf(
  source: Source,
  pieces: ReadonlyMap<Step, HandlerBody>,
  inputs: readonly Input[],
  place: Place,
): Forwarding | undefined {
  const callees = new Map<Step, string>();
  let order: readonly Input[] | undefined;
  for (const [step, [only, another]] of pieces) {
    const call = only?.type === "ExpressionStatement" ? only.expression : only;
    if (another || step.next || call?.type !== "CallExpression" || call.callee.type !== "Identifier") return undefined;
    if (call.typeArguments || !isReadyFunction(source, call.callee, place) || holdsComment(source, step)) {
      return undefined;
    }

    const passed = call.arguments.map((argument) => inputAt(source, argument, inputs));
    if (!passed.every((input) => input !== undefined) || passed.length !== inputs.length) return undefined;
    order ??= passed;
    if (order.some((input, at) => input !== passed[at])) return undefined;
    callees.set(step, call.callee.name);
  }
  return order && new Set(order).size === inputs.length ? { callees, inputs: order } : undefined;
}

function holdsComment(source: Source, { arm }: Step): boolean {
  return arm.body.some(({ range }) => commentsIn(source, range).length > 0);
}

function inputAt(source: Source, argument: Node, inputs: readonly Input[]): Input | undefined {
  const variable = variableAt(source, argument);
  if (!variable && argument.type !== "ThisExpression") return undefined;
  return inputs.find((input) => input.variable === variable);
}

function isReadyFunction(source: Source, name: Node, { body, index }: Place): boolean {
  const variable = variableAt(source, name);
  const fn = variable?.defs.length === 1 ? heldValueOf(source, variable) : undefined;
  // Called as a member of a `Record`, it would get the table as its `this`.
  if (!variable || !fn || !isFunction(fn) || /\bthis\b/.test(source.code.getText(fn))) return false;
  const declaration = declarationOf(variable);
  if (declaration?.body === body) return isHoisted(variable) || declaration.index < index;
  const next = listOf(body)?.[index];
  return next !== undefined && isSetBefore(source, variable, next);
}
