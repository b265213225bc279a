// Decides whether a release can move to the end of its scope without any code seeing the difference.
import { jumpTarget } from "../../../semantics/control/jumps";
import { lastNameOf } from "../../../semantics/import-origins";
import { isChangedOnlyInline } from "../../../semantics/initialisation";
import { typeAt } from "../../../semantics/types/type-at";
import { contains, isCall, isExit, isFunction, isJump, isUsing, siblingOf, type Node } from "../../../syntax/nodes";
import { isReassigned, resolveConstant, variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { builtInMethod } from "../knowledge/built-ins";
import { apiOf, fsCallOf, receiverOf } from "../knowledge/calls";

/** Whether it makes no difference to a statement if the release comes before it or after it. */
export type IgnoresRelease = (statement: Node) => boolean;

const PURE_API = /^path |^ ((Math|JSON|Buffer)\.\w+|Number|String|Boolean|Date\.now|\w*Error)$/;

/** Whether the call only works out a value: it is of such a built-in, or a method of a string, a buffer or an array. */
function isPureCall(source: Source, node: Node, depth = 0): boolean {
  if (!isCall(node)) return false;
  if (PURE_API.test(apiOf(source, node) ?? "")) return true;
  const receiver = receiverOf(node);
  const isPure = (callback: Node): boolean =>
    isFunction(callback) &&
    !findNode(source, callback.body, (one) => isCall(one) && !isPureCall(source, one, depth + 1));
  const callsBack = !!builtInMethod(lastNameOf(node.callee)).callback && !node.arguments.slice(0, 1).every(isPure);
  if (!receiver || callsBack || depth > 8) return false;
  const made = originOf(source, receiver);
  return (
    isRead(source, made) ||
    isPureCall(source, made, depth + 1) ||
    /^(string|Array|Buffer)$/.test(typeAt(source, receiver)?.kind ?? "")
  );
}

/** The expression, without its `await`, whose result `node` is or was destructured from. */
function originOf(source: Source, node: Node): Node {
  const value = resolveConstant(source, node);
  const variable = value.type === "Identifier" ? variableOf(source, value) : undefined;
  const [{ name, node: declarator } = {}] = variable && !isReassigned(variable) ? variable.defs : [];
  const isPart = declarator?.type === "VariableDeclarator" && name?.parent.parent === declarator.id;
  const whole = (isPart && declarator.init) || value;
  return whole.type === "AwaitExpression" ? whole.argument : whole;
}

/** Whether `node` gives data that `fs` has read: `readFileSync(name)`, `handle.stat()`. */
function isRead(source: Source, node: Node): boolean {
  if (!isCall(node)) return false;
  const receiver = /^(read|readFile|stat)$/.test(lastNameOf(node.callee) ?? "") ? receiverOf(node) : undefined;
  const opening = receiver && originOf(source, receiver);
  if (opening && isCall(opening) && fsCallOf(source, opening)?.name === "open") return true;
  return /^(read|check)$/.test(fsCallOf(source, node)?.accesses[0] ?? "");
}

/** Whether `node` itself may run other code: it calls, waits or disposes. */
export function runsOtherCode(source: Source, node: Node): boolean {
  if (isCall(node)) return !isPureCall(source, node);
  const waits =
    node.type === "ForOfStatement" ? node.await : /^(Await|Yield|TaggedTemplate|Import)Expression$/.test(node.type);
  return waits || isUsing(node);
}

const READS_NO_STATE =
  /^(Literal|Template\w+|Property|(Object|Array|Binary|Unary|Logical|Conditional|ArrowFunction|Function)Expression|(Return|Throw|Break|Continue|Empty)Statement|FunctionDeclaration)$/;

/** Whether a statement reads only its function's own variables. A release that we cannot see into may change all else. */
export function readsOnlyLocals(source: Source, statement: Node): boolean {
  const readsState = (node: Node): boolean =>
    node.type === "Identifier"
      ? isSetElsewhere(source, node)
      : !READS_NO_STATE.test(node.type) && !isPureCall(source, node);
  return !findNode(source, statement, readsState, isFunction);
}

/** Whether `node` names a variable that another function assigns to. */
export function isSetElsewhere(source: Source, node: Node): boolean {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  return !!variable && isReassigned(variable) && !isChangedOnlyInline(source, variable);
}

/** Whether `node` is a `catch` clause or a `finally` block. */
export function isCleanupCode(node: Node | undefined): boolean {
  return node?.type === "CatchClause" || (node?.parent?.type === "TryStatement" && node.parent.finalizer === node);
}

/** No real function has more statements than this between a release and its end. It keeps the search linear. */
const LONGEST_TAIL = 40;

/** The statements that run after `release` until control has left `outer`. Undefined if a loop or a jump is in the way. */
export function statementsAfter(release: Node, outer: Node): Node[] | undefined {
  const after: Node[] = [];
  let exit: Node | undefined = isExit(release) ? release : undefined;
  for (let current = release; current !== outer && current.parent; current = current.parent) {
    for (let next: Node | undefined = exit ? undefined : siblingOf(current); next && !exit; next = siblingOf(next)) {
      if (after.push(next) > LONGEST_TAIL) return undefined;
      if (isExit(next)) exit = next;
    }
    const { parent } = current;
    if (parent.type === "TryStatement") {
      // A `catch` that would have seen the release fail counts as code that runs after it.
      if (parent.block === current && parent.handler) after.push(parent.handler);
      if (parent.finalizer && parent.finalizer !== current) after.push(...parent.finalizer.body);
    } else if (!exit && !endsWithItsChild(parent, outer)) return undefined;
  }
  return exit && isJump(exit) && contains(outer.range, jumpTarget(exit).range) ? undefined : after;
}

function endsWithItsChild(node: Node, outer: Node): boolean {
  // Running off the end of a case goes on into the next.
  if (node.type === "SwitchCase") return node === outer && node.parent.cases.at(-1) === node;
  return /^(BlockStatement|IfStatement|CatchClause|Program)$/.test(node.type);
}

/** Whether nothing that could tell the difference runs between `release` and the moment that `outer` is left. */
export function isAtEnd(release: Node, outer: Node, ignoresRelease: IgnoresRelease): boolean {
  return statementsAfter(release, outer)?.every((next) => next.type !== "CatchClause" && ignoresRelease(next)) === true;
}
