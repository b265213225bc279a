// Finds what is wrong with a dispose method: a parameter, a result, a promise, or an exit that skips its cleanup.
import type { TSESTree } from "@typescript-eslint/utils";
import { isDisposerKey, localCalleeOf, memberKey, type Keyed } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { DISPOSE } from "../../../syntax/dispose-keys";
import {
  closest,
  contains,
  isCall,
  isFunction,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import { givesPromise } from "../acquire/disposable-types";
import { resultsOf } from "../acquire/freshness";
import { fsCallOf, isRemoval, receiverOf } from "../knowledge/calls";
import { isReleaseName, isRunOnceFlag } from "../knowledge/words";
import { atomsOf, conditionsAround } from "../lifetime/conditions";

/** A function that is written as the value of `Symbol.dispose` or `Symbol.asyncDispose`. */
export interface Disposer {
  readonly fn: FunctionNode;
  /** The `Symbol.dispose` or `Symbol.asyncDispose` of its key. */
  readonly key: TSESTree.MemberExpression;
  readonly isSync: boolean;
}

export function disposerAt(node: Node): Disposer | undefined {
  const [named, value] = definitionAt(node) ?? [];
  const name = named && memberKey(named);
  if (!named || !value || !isDisposerKey(name)) return undefined;
  const fn = unwrap(value);
  const key = (named.type === "MemberExpression" ? named.property : named.key) as TSESTree.MemberExpression;
  return isFunction(fn) ? { fn, key, isSync: name === DISPOSE } : undefined;
}

/** The member that `node` defines, and its value. */
function definitionAt(node: Node): [Keyed, Node | null] | undefined {
  if (node.type === "AssignmentExpression") {
    return node.left.type === "MemberExpression" ? [node.left, node.right] : undefined;
  }
  if (node.type === "PropertyDefinition") return [node, node.value];
  if (node.type !== "MethodDefinition" && node.type !== "Property") return undefined;
  return node.kind === "get" || node.kind === "set" ? undefined : [node, node.value];
}

/** Whether it stands under `Symbol.dispose` and gives a promise, which `using` drops. */
export function isAsyncUnderSync(source: Source, { fn, isSync }: Disposer): boolean {
  const isPromise = (result: Node): boolean =>
    result.type === "CallExpression" &&
    (fsCallOf(source, result)?.style === "promise" ||
      localCalleeOf(source, result)?.async === true ||
      givesPromise(source, result));
  return isSync && (fn.async || resultsOf(source, fn).some(isPromise));
}

/** The parameter that will never get a value. One with a default, or a rest, works without. */
export function expectedArgumentOf({ fn }: Disposer): Node | undefined {
  const first = fn.params.find((one) => one.type !== "Identifier" || one.name !== "this");
  return first?.type === "AssignmentPattern" || first?.type === "RestElement" ? undefined : first;
}

function ownNodes<T extends Node>(source: Source, { fn }: Disposer, test: (node: Node) => node is T): T[] {
  const nodes: T[] = [];
  walk(source, fn.body, (node) => {
    if (test(node)) nodes.push(node);
    return !isFunction(node);
  });
  return nodes;
}

/** The values that it returns as if someone looked at them. Passing on the result of a call is no such thing. */
export function idleResultsOf(source: Source, disposer: Disposer): Node[] {
  const { fn, isSync } = disposer;
  const returns = ownNodes(source, disposer, (node) => node.type === "ReturnStatement");
  const results = fn.body.type === "BlockStatement" ? returns.flatMap(({ argument }) => argument ?? []) : [fn.body];
  const acts = (node: Node): boolean =>
    isCall(node) ||
    /^(Await|Assignment|Update)Expression$/.test(node.type) ||
    (node.type === "UnaryExpression" && /^(void|delete)$/.test(node.operator));
  return results.filter((result) => {
    const inner = unwrap(result);
    if (findNode(source, inner, acts, isFunction) || (inner.type === "Identifier" && inner.name === "undefined")) {
      return false;
    }
    if (inner.type === "Literal" && inner.value === null) return false;
    // Under the asynchronous symbol, a name may hold the promise to wait for.
    return (isSync && !fn.async) || /^(Literal|ThisExpression|(Object|Array|Binary|Unary)Expression)$/.test(inner.type);
  });
}

/** An exit of a disposer that comes before a cleanup call, and has none of its own for the same thing. */
export interface Skip {
  readonly exit: TSESTree.ReturnStatement | TSESTree.ThrowStatement;
  readonly cleanup: Call;
}

export function skipsOf(source: Source, disposer: Disposer): Skip[] {
  const exits = ownNodes(source, disposer, (node) => node.type === "ReturnStatement" || node.type === "ThrowStatement");
  const cleanups = ownNodes(source, disposer, isCall).filter((call) => subjectOf(source, call) !== undefined);
  if (exits.length === 0 || cleanups.length === 0 || exits.length * cleanups.length > 10_000) return [];
  const known = settledIn(source, disposer, cleanups);
  return exits.flatMap((exit) => {
    const guards = conditionsAround(exit, disposer.fn.body);
    const isOnPath = (call: Call): boolean =>
      conditionsAround(call, exit).every(({ arm }) => call.range[0] < exit.range[1] && !endsBefore(arm, exit));
    const isDone = (call: Call): boolean =>
      cleanups.some(
        (other) =>
          other.range[0] < exit.range[1] && subjectOf(source, other) === subjectOf(source, call) && isOnPath(other),
      );
    const cleanup = cleanups.find(
      (call) => call.range[0] >= exit.range[1] && !isInFinallyOf(call, exit) && !isDone(call),
    );
    // An arm that calls a method of its own object may clean up in its own way.
    const delegates =
      guards[0] &&
      findNode(source, guards[0].arm, (node) => isCall(node) && receiverOf(node)?.type === "ThisExpression");
    const isGuarded = guards.some(
      ({ test }) => test && atomsOf(test).some((atom) => isRunOnceTest(source, atom, known)),
    );
    return cleanup && !isGuarded && !delegates && !isCaught(exit) ? [{ exit, cleanup }] : [];
  });
}

function endsBefore(arm: Node, exit: Node): boolean {
  return (
    arm.type === "BlockStatement" &&
    arm.range[1] <= exit.range[0] &&
    /^(Return|Throw)/.test(arm.body.at(-1)?.type ?? "")
  );
}

function isCaught(exit: Node): boolean {
  const place = closest(
    exit,
    (node) =>
      isFunction(node) || (node.parent?.type === "TryStatement" && node.parent.block === node && !!node.parent.handler),
  );
  return exit.type === "ThrowStatement" && place?.type === "BlockStatement";
}

function isInFinallyOf(call: Node, exit: Node): boolean {
  const runsAnyway = (node: Node): boolean =>
    node.parent?.type === "TryStatement" &&
    node.parent.finalizer === node &&
    contains(node.parent.range, exit.range) &&
    !contains(node.range, exit.range);
  return closest(call, runsAnyway) !== undefined;
}

/** The text of what a cleanup call releases; undefined if the call is none. */
function subjectOf(source: Source, call: Call): string | undefined {
  const access = fsCallOf(source, call)?.accesses[0];
  const callee = unwrap(call.callee);
  const name = (callee.type === "MemberExpression" ? memberKey(callee) : lastNameOf(callee)) ?? "";
  const isFunctionCall = access === "close" || isRemoval(access) || /^clear(Timeout|Interval)$/.test(name);
  if (!isFunctionCall && !isReleaseName(name, "method") && !isReleaseName(name, "harmless")) return undefined;
  const subject = (isFunctionCall ? call.arguments[0] : receiverOf(call)) ?? call.arguments[0] ?? callee;
  return source.code.getText(unwrap(subject));
}

/** The texts of what the disposer releases or sets. A test of one of them asks whether the work is done already. */
function settledIn(source: Source, disposer: Disposer, cleanups: readonly Call[]): string[] {
  const writes = ownNodes(
    source,
    disposer,
    (node) => node.type === "AssignmentExpression" || node.type === "UpdateExpression",
  );
  const targets = writes.map((write) =>
    source.code.getText(write.type === "AssignmentExpression" ? write.left : write.argument),
  );
  return [...targets, ...cleanups.flatMap((call) => subjectOf(source, call) ?? [])].filter((text) => text !== "this");
}

function isRunOnceTest(source: Source, atom: Node, settled: readonly string[]): boolean {
  const isSettled = (node: Node): boolean =>
    (node.type === "Identifier" || node.type === "MemberExpression") &&
    settled.some((text) => text === source.code.getText(node) || text.startsWith(`${source.code.getText(node)}.`));
  return isRunOnceFlag(source.code.getText(atom)) || !!findNode(source, atom, isSettled);
}
