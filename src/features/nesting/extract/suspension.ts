import { Reach } from "../../../semantics/control/reachability";
import { closest, isCodeUnit, isFunction, isUsing, listOf, siblingOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { tailExitOf } from "../analysis/tail-exit";
import type { Selection } from "./selection";

/**
 * An async function runs in step with its caller until its first `await`. The call of an extracted function is awaited
 * on every path, so this asks whether that could make code run after the caller's that used to run before it.
 */
export function addsSuspension(source: Source, cut: Selection): boolean {
  const { captures, statements, first, last, end } = cut;
  if (!captures.awaits) return false;
  const isLast = tailExitOf(source, last)?.kind === "return" || end <= Reach.inferredNo;
  if (isLast && !isCleanedUp(cut)) return false;

  const firstExit = captures.exits[0]?.range[0] ?? Infinity;
  if (statements.some((node) => node.range[0] <= firstExit && alwaysAwaits(source, node))) return false;
  for (let node: Node = first; node.parent && !isCodeUnit(node); node = node.parent) {
    for (let before = siblingOf(node, -1); before; before = siblingOf(before, -1)) {
      if (alwaysAwaits(source, before)) return false;
    }
    if (node.parent.type === "ForOfStatement" && node.parent.await) return false;
  }
  return true;
}

/** Whether a `catch`, a `finally` or a disposal stands between the cut and the end of its function. */
export function isCleanedUp({ first }: Selection): boolean {
  const outer = closest(
    first,
    (node) => node.type === "TryStatement" || isCodeUnit(node) || !!listOf(node)?.some(isUsing),
  );
  return outer !== undefined && !isCodeUnit(outer);
}

const MAY_SKIP = /^(Logical|Conditional|Chain)Expression$|^AssignmentPattern$|^ClassBody$/;

function alwaysAwaits(source: Source, node: Node): boolean {
  if (node.type === "ForOfStatement" && node.await) return true;
  const isPlain = /^(Expression|Return|Throw)Statement$|^VariableDeclaration$/.test(node.type);
  const evaluated = node.type === "IfStatement" ? node.test : isPlain && node;
  const maySkip = (inner: Node): boolean => isFunction(inner) || MAY_SKIP.test(inner.type);
  return !!evaluated && findNode(source, evaluated, ({ type }) => type === "AwaitExpression", maySkip) !== undefined;
}
