// Whether a call gives a new object, which its caller owns, or one that others have too.
import { localCalleeOf, unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { isFunction, unwrap, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { constantValueOf, variableOf } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { walk } from "../../../syntax/walk";
import { givesFresh } from "../knowledge/words";
import { isEmptySentinel } from "../lifetime/conditions";
import { Memo, perContext, type ResourceContext } from "../model/context";
import { calleeOf } from "./imported-helpers";

/** Whether each run of a call is seen to give a new object, is only named as if it did, or shows neither. */
export type Freshness = "fresh" | "named" | "shared";

const verdictsOf = perContext(() => new Memo<Freshness>());
/** Factories that call factories are looked into this far. */
const DEEPEST_FACTORY = 6;

export function freshnessOf(context: ResourceContext, call: Call, depth = 0): Freshness {
  if (call.type === "NewExpression") return "fresh";
  const callee = depth < DEEPEST_FACTORY ? calleeOf(context, call) : undefined;
  if (!callee) return givesFresh(lastNameOf(call.callee)) ? "named" : "shared";
  return verdictsOf(callee.context).get(callee.fn, "", "shared", () => {
    const verdicts = resultsOf(callee.context.source, callee.fn).map((one) => ofResult(callee.context, one, depth));
    if (verdicts.length === 0 || verdicts.includes("shared")) return "shared";
    return verdicts.includes("named") ? "named" : "fresh";
  });
}

/** A test that needs neither the checker nor another file. A method of an unknown object can only go by its name. */
export function mayBeFresh({ source }: ResourceContext, call: Call): boolean {
  if (call.type === "NewExpression" || givesFresh(lastNameOf(call.callee))) return true;
  return !!localCalleeOf(source, call) || !!originOf(source, call.callee);
}

/** What a function returns, other than nothing. */
export const resultsOf: (source: Source, fn: FunctionNode) => Node[] = perNode(
  (source: Source, { body }: FunctionNode): Node[] => {
    const results: Node[] = body.type === "BlockStatement" ? [] : [body];
    walk(source, body, (node) => {
      if (node.type === "ReturnStatement" && node.argument) results.push(node.argument);
      return !isFunction(node);
    });
    return results.map(unwrap).filter((result) => !isEmptySentinel(result));
  },
);

function ofResult(context: ResourceContext, result: Node, depth: number): Freshness {
  const value = result.type === "Identifier" ? privateValueOf(context.source, result) : result;
  const made = value && unwrap(value.type === "AwaitExpression" ? value.argument : value);
  if (made?.type === "ObjectExpression") return "fresh";
  const isCall = made?.type === "CallExpression" || made?.type === "NewExpression";
  return isCall ? freshnessOf(context, made, depth + 1) : "shared";
}

/** The value of a constant that its own function does nothing with but set up and return. */
function privateValueOf(source: Source, name: Extract<Node, { type: "Identifier" }>): Node | undefined {
  const variable = variableOf(source, name);
  if (!variable || variable.scope.variableScope.block !== unitOf(name)) return undefined;
  const staysHere = variable.references.every(
    ({ init, identifier: { parent } }) => init === true || /^(MemberExpression|ReturnStatement)$/.test(parent.type),
  );
  return staysHere ? constantValueOf(variable) : undefined;
}
