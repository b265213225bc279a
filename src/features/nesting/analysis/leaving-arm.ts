import type { TSESTree } from "@typescript-eslint/utils";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { alwaysExits, endOf, Reach } from "../../../semantics/control/reachability";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { statementsOf, type Node } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";

/**
 * Whether an arm leaves so plainly that the code of the other arm may follow its `if`. A call that never returns counts,
 * but in typed code only if the compiler sees it too, as the narrowing of the other arm would be lost.
 */
export function armLeaves(source: Source, arm: TSESTree.Statement): boolean {
  if (alwaysExits(source, arm)) return true;
  const last = statementsOf(arm).at(-1);
  if (last?.type !== "ExpressionStatement" || last.expression.type !== "CallExpression") return false;
  const { callee } = last.expression;
  if (isProcessExit(source, callee)) return true;
  if (callee.type !== "Identifier" || !variableOf(source, callee)) return false;
  if (isCompilerChecked(source) && !isNeverDeclaration(variableOf(source, callee)?.defs[0]?.node)) return false;
  return endOf(source, last) === Reach.inferredNo;
}

function isNeverDeclaration(node: Node | undefined): boolean {
  const isDeclaration = node?.type === "FunctionDeclaration" || node?.type === "TSDeclareFunction";
  return isDeclaration && node.returnType?.typeAnnotation.type === "TSNeverKeyword";
}
