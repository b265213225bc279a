// Whether an arm of an `if` leaves so plainly that the code of the other arm may follow the `if`.
import type { TSESTree } from "@typescript-eslint/utils";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { alwaysExits, endOf, Reach } from "../../../semantics/control/reachability";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { statementsOf, type Node } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";

/** Each level of a nest asks about all the levels inside it. */
const answersOf = perSource(() => new Map<Node, boolean>());

/** A call that never returns counts, but in typed code only if the compiler sees it too, or narrowing would be lost. */
export function armLeaves(source: Source, arm: TSESTree.Statement): boolean {
  const answers = answersOf(source);
  const pending = [arm];
  for (const statement of pending) {
    if (answers.get(statement) ?? mayLeave(source, statement, pending)) continue;
    for (let node: Node = statement; node !== arm; node = node.parent ?? arm) answers.set(node, false);
    return false;
  }
  if (pending.length > 1) for (const statement of pending) answers.set(statement, true);
  return true;
}

/** Whether `statement` leaves if the arms that this adds to `pending` do. */
function mayLeave(source: Source, statement: TSESTree.Statement, pending: TSESTree.Statement[]): boolean {
  const last = statementsOf(statement).findLast(({ type }) => type !== "FunctionDeclaration");
  if (!last) return false;
  if (last.type === "IfStatement" && last.alternate) return !!pending.push(last.consequent, last.alternate);
  if (last.type === "ExpressionStatement" ? neverReturns(source, last) : alwaysExits(source, last)) return true;
  return last.type === "TryStatement" && !!pending.push(last.block, ...(last.handler ? [last.handler.body] : []));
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
