// Which exit a new guard clause may take, so that it does just what running on would have done.
import type { TSESTree } from "@typescript-eslint/utils";
import { ownRange } from "../../../edit/layout";
import { fitsLine } from "../../../edit/line-width";
import { pathOf } from "../../../semantics/access-paths";
import { alwaysExits } from "../../../semantics/control/reachability";
import { findPin } from "../../../semantics/placement/pinned";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { narrowedBy } from "../../../semantics/types/narrowing";
import { commentsIn, isLineDirective, leadingComments, trailingComments } from "../../../syntax/comments";
import { indentAt } from "../../../syntax/lines";
import type { Exit, FunctionNode, Node } from "../../../syntax/nodes";
import {
  enclosingFunction,
  isExit,
  isFunction,
  isLoop,
  isUsing,
  listOf,
  siblingOf,
  unwrap,
} from "../../../syntax/nodes";
import { referencesIn, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, perSource, type Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import { membersReachingEnd, needForValue } from "../../returns/missing-value";
import { isUndefined, returnsOf, valueReturnOf } from "../../returns/returned-values";

/** One statement that does, from a place, just what running on from that place would do. */
export type TailExit =
  /** `from` is undefined for a function that is yet to be written, and gives no value. */
  | { readonly kind: "return"; readonly from: FunctionNode | undefined }
  | { readonly kind: "continue" | "break"; readonly from: Node }
  /** A short exit comes next, and can be written again. */
  | { readonly kind: "copy"; readonly exit: Exit };

const tailsOf = perSource(() => new Map<Node, TailExit | undefined>());

/** The exit that may stand at the end of `statement`, if nothing but an exit comes after it. */
export function tailExitOf(source: Source, statement: Node): TailExit | undefined {
  const tails = tailsOf(source);
  // Climb to the statement that decides, then hand its exit down again. A long else-if chain must not recurse.
  const path: Node[] = [];
  let node = statement;
  for (; !tails.has(node) && node.parent && endsWithParent(node, node.parent); node = node.parent) path.push(node);
  let tail = tails.has(node) ? tails.get(node) : ownTail(source, node);
  tails.set(node, tail);
  for (const inner of path.reverse()) {
    if (tail?.kind === "copy" && !canCopyInto(source, tail.exit, node)) tail = undefined;
    tails.set(inner, tail);
    node = inner;
  }
  return tail;
}

/** The exit that may stand as the last statement of an `if`'s arm or, with no arm, under the opposite test. */
export function tailExitAfterArm(
  source: Source,
  node: TSESTree.IfStatement,
  arm: Node | undefined,
): TailExit | undefined {
  const tail = tailExitOf(source, node);
  if (tail?.kind !== "copy") return tail;
  const margin = indentAt(source, tail.exit.range[0]) + styleOf(source).indent;
  if (!isInert(tail.exit) && !fitsLine(source, margin + source.text.slice(...ownRange(source, tail.exit)))) {
    return undefined;
  }
  // In `if (a) { …; return b; } return c;` the last exit is all but an `else`. It moves, and is not written twice.
  if (!node.alternate && nextEffective(node) === tail.exit && alwaysExits(source, node.consequent)) return tail;
  // The copy would lack the comment that explains it.
  const isExplained = leadingComments(source, tail.exit).some(({ value }) => value.trim() !== "");
  if (isExplained && !isInert(tail.exit)) return undefined;
  return isRepeatable(source, tail.exit, node) && (!arm || canCopyInto(source, tail.exit, arm)) ? tail : undefined;
}

/** Whether the exit has no logic that would be said twice, and has the same type in a guard made of `node`. */
function isRepeatable(source: Source, exit: Exit, node: TSESTree.IfStatement): boolean {
  const value = "argument" in exit ? exit.argument : undefined;
  if (!value || isInert(exit)) return true;
  if (exit.type === "ThrowStatement") {
    return value.type === "NewExpression" && value.arguments.every(({ type }) => type === "Literal");
  }
  const path = pathOf(value);
  if (value.type === "CallExpression" && !isCompilerChecked(source)) {
    const isPlain = [value.callee, ...value.arguments].every((part) => part.type === "Literal" || pathOf(part));
    // `this.finish(1)` hands over to other code, where `parts.join(" ")` works the result out.
    const computes =
      value.callee.type === "MemberExpression" &&
      value.callee.object.type !== "ThisExpression" &&
      value.arguments.some(({ type }) => type === "Literal");
    return isPlain && !computes && value.arguments.length <= 2 && findPin(source, value.range) !== "hook";
  }
  if (path === undefined) return /^(\[\]|\{\})$/.test(source.code.getText(value));
  if (!isCompilerChecked(source) || /^[A-Z]\w*\["\w+"\]$/.test(path)) return true;
  // Above an assignment or under the opposite test, `match.id` may be a read from `null`.
  if (value.type !== "Identifier") return value.type === "ThisExpression";
  const isTested = narrowedBy(node.test).some((subject) => pathOf(subject) === path);
  return !isGrowingArray(variableOf(source, value)) && (!isTested || enclosingFunction(node)?.returnType !== undefined);
}

/** The compiler infers the type of `const found = []` from what is pushed later, and rejects a read before that. */
function isGrowingArray(variable: Variable | undefined): boolean {
  const declarator = variable?.defs[0]?.node;
  if (declarator?.type !== "VariableDeclarator" || declarator.id.typeAnnotation) return false;
  const isOpen = (value: Node | null | undefined): boolean =>
    value?.type === "ArrayExpression" && value.elements.length === 0;
  const startsOpen = !declarator.init || isOpen(declarator.init) || /^(Literal|Identifier)$/.test(declarator.init.type);
  return startsOpen && !!variable?.references.some(({ writeExpr }) => isOpen(writeExpr));
}

/** The next statement that does something. Functions at the end of a function's body are hoisted, and do nothing. */
export function nextEffective(node: Node): TSESTree.Statement | undefined {
  const owner = node.parent?.parent;
  let next = siblingOf(node);
  while (owner && isFunction(owner) && next?.type === "FunctionDeclaration") next = siblingOf(next);
  return next;
}

export function endsWithParent(node: Node, parent: Node): boolean {
  if (parent.type === "BlockStatement") return nextEffective(node) === undefined;
  // An exit from `finally` would swallow the error that is on its way out.
  if (parent.type === "TryStatement") return node !== parent.finalizer;
  return parent.type === "IfStatement" || parent.type === "CatchClause";
}

function ownTail(source: Source, node: Node): TailExit | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  const next = nextEffective(node);
  if (next) return isExit(next) && isShort(source, next) ? { kind: "copy", exit: next } : undefined;
  if (isFunction(parent)) return hidesLikelyBug(source, parent) ? undefined : { kind: "return", from: parent };
  if (isLoop(parent)) return { kind: "continue", from: parent };
  // Svelte's `$:` is no label to break to.
  if (parent.type === "LabeledStatement" && parent.label.name !== "$") return { kind: "break", from: parent };
  if (parent.type !== "SwitchCase") return undefined;
  return parent.parent.cases.at(-1) === parent ? { kind: "break", from: parent.parent } : undefined;
}

/** Where a value is missing by mistake, a guard's `return undefined` would make the mistake look meant. */
function hidesLikelyBug(source: Source, fn: FunctionNode): boolean {
  if (!valueReturnOf(source, fn)) return false;
  return needForValue(source, fn) !== undefined || membersReachingEnd(source, fn) !== undefined;
}

/** Whether `tail` leaves a function that gives values, and that writes a bare `return` where it has none to give. */
export function returnsBothWays(source: Source, tail: TailExit): boolean {
  if (tail.kind !== "return" || !tail.from || !valueReturnOf(source, tail.from)) return false;
  return prefersBareReturn(source, tail.from);
}

const prefersBareReturn = perNode((source: Source, fn: FunctionNode): boolean => {
  const values = returnsOf(source, fn).map(({ argument }) => argument);
  return values.includes(null) && !values.some((value) => value && isUndefined(source, value));
});

const LONGEST_COPY = 70;

function isShort(source: Source, exit: Exit): boolean {
  const text = source.code.getText(exit).replace(/\s*;$/, "");
  if (text.length > LONGEST_COPY || text.includes("\n") || commentsIn(source, exit.range).length > 0) return false;
  if ([...leadingComments(source, exit), ...trailingComments(source, exit)].some(isLineDirective)) return false;
  // Each tagged template has an identity of its own, and a function is too much to say twice.
  return !findNode(source, exit, (node) => isFunction(node) || /^(TaggedTemplate|Class)Expression$/.test(node.type));
}

/** Whether `exit`, which follows `container`, means the same at the end of what `container` holds. */
function canCopyInto(source: Source, exit: Exit, container: Node): boolean {
  const cleansUp = container.type === "TryStatement" || listOf(container)?.some(isUsing);
  if (cleansUp && !isInert(exit)) return false;
  const scope = source.code.scopeManager?.acquire(container);
  return !scope || !referencesIn(source, exit.range).some(({ identifier }) => scope.set.has(identifier.name));
}

/** Whether the exit computes nothing, so that it may come before a `catch`, a `finally` or a disposal. */
export function isInert(exit: Exit): boolean {
  if (exit.type === "ThrowStatement") return false;
  const value = exit.type === "ReturnStatement" && exit.argument ? unwrap(exit.argument) : undefined;
  if (value?.type === "UnaryExpression") return value.argument.type === "Literal";
  return !value || value.type === "Literal" || (value.type === "Identifier" && value.name === "undefined");
}
