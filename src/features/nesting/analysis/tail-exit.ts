import type { TSESTree } from "@typescript-eslint/utils";
import { commentsIn, isLineDirective, leadingComments, trailingComments } from "../../../syntax/comments";
import type { Exit, FunctionNode, Node } from "../../../syntax/nodes";
import { isExit, isFunction, isLoop, isUsing, listOf, siblingOf, unwrap } from "../../../syntax/nodes";
import { perNode, perSource, type Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import { membersReachingEnd, needForValue } from "../../returns/missing-value";
import { valueReturnOf } from "../../returns/returned-values";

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
  const fits = tail?.kind !== "copy" || [node, arm].every((inner) => !inner || canCopyInto(source, tail.exit, inner));
  return fits ? tail : undefined;
}

/** The next statement that does something. Functions at the end of a function's body are hoisted, and do nothing. */
export function nextEffective(node: Node): TSESTree.Statement | undefined {
  const isInFunctionBody =
    node.parent?.parent !== undefined && node.parent.parent !== null && isFunction(node.parent.parent);
  let next = siblingOf(node);
  while (isInFunctionBody && next?.type === "FunctionDeclaration") next = siblingOf(next);
  return next;
}

function endsWithParent(node: Node, parent: Node): boolean {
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
  if (parent.type === "LabeledStatement") return { kind: "break", from: parent };
  if (parent.type !== "SwitchCase") return undefined;
  return parent.parent.cases.at(-1) === parent ? { kind: "break", from: parent.parent } : undefined;
}

/** Where a value is missing by mistake, a guard's `return undefined` would make the mistake look meant. */
function hidesLikelyBug(source: Source, fn: FunctionNode): boolean {
  if (!valueReturnOf(source, fn)) return false;
  return needForValue(source, fn) !== undefined || membersReachingEnd(source, fn) !== undefined;
}

const LONGEST_COPY = 50;

function isShort(source: Source, exit: Exit): boolean {
  const text = source.code.getText(exit).replace(/\s*;$/, "");
  if (text.length > LONGEST_COPY || text.includes("\n") || commentsIn(source, exit.range).length > 0) return false;
  if ([...leadingComments(source, exit), ...trailingComments(source, exit)].some(isLineDirective)) return false;
  // Each tagged template has an identity of its own, and a function is too much to say twice.
  return !findNode(source, exit, (node) => isFunction(node) || /^(TaggedTemplate|Class)Expression$/.test(node.type));
}

/** Whether `exit`, which follows `container`, means the same at the end of what `container` holds. */
function canCopyInto(source: Source, exit: Exit, container: Node): boolean {
  const { names, inspected } = namesIn(source, exit);
  if (container.type === "IfStatement") {
    // The test could narrow a value to `never` on the path that gets the copy.
    return !source.isTypeScript || inspected.size === 0 || !overlap(inspected, namesIn(source, container.test).names);
  }
  const cleansUp = container.type === "TryStatement" || listOf(container)?.some(isUsing);
  if (cleansUp && !isInert(exit)) return false;
  const scope = source.code.scopeManager?.acquire(container);
  return !scope || ![...names].some((name) => scope.set.has(name));
}

/** Whether the exit computes nothing, so that it may come before a `catch`, a `finally` or a disposal. */
export function isInert(exit: Exit): boolean {
  if (exit.type === "ThrowStatement") return false;
  const value = exit.type === "ReturnStatement" && exit.argument ? unwrap(exit.argument) : undefined;
  if (value?.type === "UnaryExpression") return value.argument.type === "Literal";
  return !value || value.type === "Literal" || (value.type === "Identifier" && value.name === "undefined");
}

interface Names {
  readonly names: ReadonlySet<string>;
  /** Those whose value is looked into or compared, and not just passed on. */
  readonly inspected: ReadonlySet<string>;
}

const namesIn = perNode((source: Source, root: Node): Names => {
  const names = new Set<string>();
  const inspected = new Set<string>();
  walk(source, root, (node) => {
    const name = node.type === "ThisExpression" ? "this" : "name" in node && node.name;
    const { parent } = node;
    if (
      typeof name !== "string" ||
      (parent?.type === "MemberExpression" && parent.property === node && !parent.computed)
    ) {
      return;
    }
    names.add(name);
    if (!parent || !takesAnySubtype(parent)) inspected.add(name);
  });
  return { names, inspected };
});

/** Whether an operand of `node` may be narrowed, even to `never`, without an error or a change of type. */
function takesAnySubtype(node: Node): boolean {
  if (node.type === "NewExpression") return node.parent.type === "ThrowStatement";
  return node.type === "ReturnStatement" || node.type === "ThrowStatement" || node.type === "TemplateLiteral";
}

function overlap(first: ReadonlySet<string>, second: ReadonlySet<string>): boolean {
  return [...first].some((name) => second.has(name));
}
