import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, type Node } from "../../syntax/nodes";
import { perNode, type Source } from "../../syntax/source";
import { walk } from "../../syntax/walk";
import { pathOf, variableAt } from "../access-paths";
import { heldValueOf } from "../initialisation";
import { declaredAt, isSingle } from "./annotations";
import { narrowedBy, outermostUnit } from "./narrowing";

/** Whether the function tests, asserts or assigns the path of `use` before `site`, and so may have narrowed it. */
export function wasTestedBefore(source: Source, use: Node, site: Node): boolean {
  const offset = firstTestsIn(source, outermostUnit(site)).get(pathOf(use) ?? "");
  return offset !== undefined && offset < site.range[0];
}

const firstTestsIn = perNode((source: Source, unit: Node): Map<string, number> => {
  const offsets = new Map<string, number>();
  walk(source, unit, (node) => {
    for (const subject of conditionsIn(source, node).flatMap(narrowedBy)) {
      const path = pathOf(subject) ?? "";
      offsets.set(path, Math.min(offsets.get(path) ?? Infinity, subject.range[0]));
    }
  });
  return offsets;
});

function conditionsIn(source: Source, node: Node): Node[] {
  if ("test" in node) return node.test ? [node.test] : [];
  if (node.type === "SwitchStatement") return [node.discriminant];
  if (node.type === "AssignmentExpression") return [node.left];
  if (node.type === "LogicalExpression") return node.parent.type === "LogicalExpression" ? [] : [node];
  // A constant that holds a test narrows wherever it is tested.
  if (node.type === "VariableDeclarator") {
    return node.init && /^(Binary|Unary|Call)/.test(node.init.type) ? [node.init] : [];
  }
  if (node.type !== "ExpressionStatement" || node.expression.type !== "CallExpression") return [];

  const call = node.expression;
  const verdict = assertsOf(source, call);
  if (verdict !== undefined) return verdict ? [call] : [];
  if (/check|ensure|expect|must|ok|require|valid|verify/i.test(pathOf(call.callee) ?? "")) return [call];
  // Any function of another file may be an assertion, which matters most for a union.
  const isUnion = (argument: Node): boolean => {
    const declared = declaredAt(source, argument);
    return declared !== undefined && (declared.isOptional || !isSingle(source, declared.type));
  };
  return variableAt(source, call.callee) ? call.arguments.filter(isUnion) : [];
}

/** Whether a call narrows its arguments for the code after it. Undefined if neither this file nor its name tells. */
export function assertsOf(source: Source, { callee }: TSESTree.CallExpression): boolean | undefined {
  const variable = variableAt(source, callee);
  const fn = variable && heldValueOf(source, variable);
  if (!fn || !isFunction(fn)) return /assert|invariant/i.test(pathOf(callee) ?? "") || undefined;
  const result = fn.returnType?.typeAnnotation;
  return result?.type === "TSTypePredicate" && result.asserts;
}
