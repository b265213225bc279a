// Finds out what the callers in the same file do with a function's result.
import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName, functionName, memberKind } from "../../syntax/functions";
import { closest, contains, keyName, type FunctionNode, type Node } from "../../syntax/nodes";
import { scopeHolding, variableNamed, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { isDropped } from "./callbacks";

/** Each place that names the function, and the function itself where it is an expression in a call. */
const usesOf = perNode((source: Source, fn: FunctionNode): Node[] => {
  const name = functionName(fn);
  const { parent } = fn;
  if (fn.type === "FunctionDeclaration" || parent.type === "VariableDeclarator") {
    const references = name === undefined ? [] : (variableNamed(source, name, parent)?.references ?? []);
    const uses = references.filter((reference) => reference.isRead()).map(({ identifier }) => identifier);
    return closest(fn, ({ type }) => !type.startsWith("Variable"))?.type.startsWith("Export") ? [fn, ...uses] : uses;
  }
  const owner = "key" in parent ? parent.parent : undefined;
  const offsets = (owner && ownMembersIn(source, owner).get(name)) ?? [];
  return [fn, ...offsets.flatMap((offset) => ownMemberAt(source, offset) ?? [])];
});

const OWN_MEMBER = /this\s*(?:\??\.\s*|\[["'])(#?[\w$\u0080-\uffff]+)/g;

/** Where `this.name` is written in a class or an object, by name. A walk of a large class would take far longer. */
const ownMembersIn = perNode(({ text }: Source, { range }: Node): Map<string | undefined, number[]> => {
  const members = new Map<string | undefined, number[]>();
  for (const { index, 1: name } of text.slice(range[0], range[1]).matchAll(OWN_MEMBER)) {
    if (!members.get(name)?.push(range[0] + index)) members.set(name, [range[0] + index]);
  }
  return members;
});

function ownMemberAt(source: Source, offset: number): Node | undefined {
  const range = [offset, offset + "this".length] as const;
  const isThis = (node: Node): boolean => node.type === "ThisExpression" && node.range[0] === offset;
  const found = findNode(source, scopeHolding(source, range).block, isThis, (node) => !contains(node.range, range));
  return found?.parent?.type === "MemberExpression" && keyName(found.parent) ? found.parent : undefined;
}

/** The call that has `node` as the argument at `position`. */
export function callTaking(node: Node, position: number): TSESTree.CallExpression | undefined {
  const { parent } = node;
  return parent?.type === "CallExpression" && parent.arguments[position] === node ? parent : undefined;
}

function callOf(callee: Node): TSESTree.CallExpression | undefined {
  return callee.parent?.type === "CallExpression" && callee.parent.callee === callee ? callee.parent : undefined;
}

const IGNORES_RESULT =
  /^(forEach|set(Timeout|Interval|Immediate)|nextTick|queueMicrotask|requestAnimationFrame|add(Event)?Listener|removeEventListener|subscribe|finally|Promise)$/;

/** "read" if some caller takes the result, "ignored" if all callers are in sight and none does. */
export function resultUseOf(source: Source, fn: FunctionNode): "read" | "ignored" | "unknown" {
  const uses = usesOf(source, fn);
  const isRead = (call?: Node): boolean =>
    !!call && !isDropped(call) && !/^(Return|Arrow)/.test(awaited(call).parent?.type ?? "") && !isChained(call);
  if (uses.some((use) => isRead(callOf(use)))) return "read";
  const ignores = (use: Node): boolean => {
    const { parent } = use;
    if (parent?.type !== "CallExpression" && parent?.type !== "NewExpression") return false;
    return parent.callee === use ? isDropped(parent) : IGNORES_RESULT.test(calleeName(parent) ?? "");
  };
  const outside = uses.filter(({ range }) => !contains(fn.body.range, range));
  return outside.length > 0 && outside.every(ignores) ? "ignored" : "unknown";
}

function awaited(node: Node): Node {
  return node.parent?.type === "AwaitExpression" || node.parent?.type === "ChainExpression" ? node.parent : node;
}

/** `run().catch(report)` does not read the result. */
function isChained({ parent }: Node): boolean {
  return parent?.type === "MemberExpression" && /^(then|catch|finally)$/.test(keyName(parent) ?? "");
}

export function isGetter(fn: FunctionNode): boolean {
  if (memberKind(fn) === "get") return true;
  const { parent } = fn;
  if (parent.type !== "Property" || keyName(parent) !== "get") return false;
  const call = callTaking(parent.parent, 2);
  return call !== undefined && calleeName(call) === "defineProperty";
}

/** What a built-in method makes of a callback's `undefined`. */
export interface Consumer {
  readonly method: string;
  /** "none": it counts as `false`, or is dropped. "hole": it becomes an item that nothing filters out. "harm": it spoils the result. */
  readonly effect: "none" | "hole" | "harm";
  /** Whether the function is written in the call, and so serves it alone. */
  readonly isInline: boolean;
}

const FIRST_ARGUMENT: [RegExp, Consumer["effect"]][] = [
  [/^(filter|find(Last)?(Index)?|some|every)$/, "none"],
  [/^(map|flatMap)$/, "hole"],
  [/^(reduce(Right)?|sort|toSorted)$/, "harm"],
];
const SECOND_ARGUMENT: typeof FIRST_ARGUMENT = [
  [/^(from|fromAsync)$/, "hole"],
  [/^(groupBy|replace|replaceAll)$/, "harm"],
];

/** The array or string method that uses the function's result. */
export function consumerOf(source: Source, fn: FunctionNode): Consumer | undefined {
  for (const use of usesOf(source, fn)) {
    const isInline = use === fn;
    const first = callTaking(use, 0);
    const call = first ?? callTaking(use, 1);
    const method = (call?.callee.type === "MemberExpression" && keyName(call.callee)) || "";
    const effect = (first ? FIRST_ARGUMENT : SECOND_ARGUMENT).find(([names]) => names.test(method))?.[1];
    if (call && effect === "hole" && !fn.async && isDropped(call)) return { method, effect: "none", isInline };
    if (call && effect && !(effect === "hole" && allowsHoles(source, call))) return { method, effect, isInline };
  }
  return undefined;
}

const KEEPS_ITEMS = /^(all|flat|concat|slice|reverse|sort|toArray)$/;
const SKIPS_HOLES = /^(filter|find|some|every|includes|compact|reject|without|join|allSettled|Set|createElement|h)$/;

/** Whether the list that `node` gives is dropped, filtered or rendered, so that an `undefined` in it does no harm. */
function allowsHoles(source: Source, node: Node, isNamed = false): boolean {
  const list = awaited(node);
  const { parent } = list;
  if (!parent || isDropped(list) || parent.type === "JSXExpressionContainer") return true;
  if (parent.type === "VariableDeclarator" && parent.id.type === "Identifier" && !isNamed) {
    const reads = variableOf(source, parent.id)?.references.filter((reference) => reference.isRead()) ?? [];
    return reads.some(({ identifier }) => allowsHoles(source, identifier, true));
  }
  if (/^(Logical|Conditional|Array|TS\w+)Expression$|^SpreadElement$/.test(parent.type)) {
    return allowsHoles(source, parent, isNamed);
  }
  const call = parent.type === "MemberExpression" ? callOf(parent) : parent;
  if (call?.type !== "CallExpression" && call?.type !== "NewExpression") return false;
  const name = calleeName(call) ?? "";
  return SKIPS_HOLES.test(name) || (KEEPS_ITEMS.test(name) && allowsHoles(source, call, isNamed));
}
