// Whether an arm of an `if` leaves so plainly that the code of the other arm may follow the `if`.
import type { TSESTree } from "@typescript-eslint/utils";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { alwaysExits, endOf, Reach } from "../../../semantics/control/reachability";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { statementsOf } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";

/** A call that never returns counts, but in typed code only if the compiler sees it too, or narrowing would be lost. */
export function armLeaves(source: Source, arm: TSESTree.Statement): boolean {
  const pending = [arm];
  for (const statement of pending) {
    const last = statementsOf(statement).findLast(({ type }) => type !== "FunctionDeclaration");
    if (!last) return false;
    if (last.type === "IfStatement" && last.alternate) pending.push(last.consequent, last.alternate);
    else if (last.type === "ExpressionStatement" ? neverReturns(source, last) : alwaysExits(source, last)) continue;
    else if (last.type === "TryStatement") pending.push(last.block, ...(last.handler ? [last.handler.body] : []));
    else return false;
  }
  return true;
}

function neverReturns(source: Source, statement: TSESTree.ExpressionStatement): boolean {
  if (statement.expression.type !== "CallExpression") return false;
  const { callee } = statement.expression;
  if (isProcessExit(source, callee)) return true;
  const helper = callee.type === "Identifier" ? variableOf(source, callee)?.defs[0]?.node : undefined;
  const isDeclaration = helper?.type === "FunctionDeclaration" || helper?.type === "TSDeclareFunction";
  const isDeclaredNever = isDeclaration && helper.returnType?.typeAnnotation.type === "TSNeverKeyword";
  if (!helper || (isCompilerChecked(source) && !isDeclaredNever)) return false;
  return endOf(source, statement) === Reach.inferredNo;
}
