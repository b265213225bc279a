// Adds the `await` without which a returned promise would outlive its resource.
import type { TSESTree } from "@typescript-eslint/utils";
import { insertAt, type Edit } from "../../../edit/edits";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import { outermost, unitOf } from "../../../semantics/classes";
import { closest, isCall, isFunction, type Node } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { givesPromise, isPlainData } from "../acquire/disposable-types";
import { laterLinksOf } from "../aliases/callbacks";
import type { LateUse } from "../findings/late-uses";
import { apiOf } from "../knowledge/calls";
import type { Use } from "../model/uses";
import type { FixContext } from "./fix-context";

export function awaitEdits(expression: Node): Edit[] {
  const [start, end] = expression.range;
  return precedenceOf(expression) < Precedence.unary
    ? [insertAt(start, "await ("), insertAt(end, ")")]
    : [insertAt(start, "await ")];
}

/** The expression to await so that an "unawaited" use is over in time. Undefined if one `await` would not do. */
function unawaitedCallOf({ node, via, value }: Use): Node | undefined {
  if (value.role !== "pending") return undefined;
  return node.type === "ReturnStatement" || node.type === "ExpressionStatement" ? via : undefined;
}

export interface Awaits {
  readonly edits: Edit[];
  /** Whether a `catch` of the function would now get a rejection that used to pass it by. */
  readonly changesCatch: boolean;
}

/** The `await`s that keep returned work from outliving the resource. Only those before `end`. Undefined if none would do. */
export function awaitsFor(
  { source, resource: { uses, home }, mayAwait }: FixContext,
  end = Infinity,
): Awaits | undefined {
  const own = uses.filter(({ node }) => unitOf(node) === home && node.range[0] < end);
  const unawaited = own.filter(({ is }) => is === "unawaited");
  const isCurable = (use: Use): boolean =>
    use.node.type === "ReturnStatement" && unawaitedCallOf(use) !== undefined && mayAwait;
  if (!unawaited.every(isCurable)) return undefined;
  const guessed = mayAwait ? own.flatMap((use) => (use.is === "lent" ? returnedCall(source, use.node) : [])) : [];
  const results = new Set([...unawaited.map(({ via }) => via), ...guessed]);
  const isCaught = (node: Node): boolean =>
    closest(node, (outer) => isFunction(outer) || isGuardedBlock(outer))?.type === "BlockStatement";
  return { edits: [...results].flatMap(awaitEdits), changesCatch: [...results].some(isCaught) };
}

function isGuardedBlock(node: Node): node is TSESTree.BlockStatement {
  return node.parent?.type === "TryStatement" && node.parent.finalizer !== node;
}

/** The result of unknown code, if the function returns it as it is and it may be a promise. */
function returnedCall(source: Source, node: Node): Node[] {
  const call = outermost(laterLinksOf(node).at(-1) ?? node);
  if (node.type !== "CallExpression" || call.parent?.type !== "ReturnStatement") return [];
  const isSync = isCall(node) && /Sync$/.test(apiOf(source, node) ?? "");
  return !isSync && (isPlainData(source, call) === undefined || givesPromise(source, call)) ? [call] : [];
}

/** Awaits the promise that would outlive its resource. */
export function awaitInTime({ how, use, resource }: LateUse): Rewrite<"not-awaitable"> {
  const promise = how === "unawaited" ? unawaitedCallOf(use) : undefined;
  if (!promise || !isFunction(resource.home) || !resource.home.async) return declined("not-awaitable");
  return review(awaitEdits(promise));
}
