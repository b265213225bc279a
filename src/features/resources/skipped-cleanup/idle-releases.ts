// Recognises a release that has nothing to give back, as its body only changes the object's own fields.
import { localCalleeOf, memberKey } from "../../../semantics/classes";
import { classBehind, methodBehind, type ClassInFile } from "../../../semantics/control/callees";
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, listOf, unwrap, type Call, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, isLogging, receiverOf } from "../knowledge/calls";
import type { Cleanup } from "./cleanup";

/** Methods that call methods are read this far. */
const DEEPEST_METHOD = 3;
/** In a class with one of these, a flag may be what stops the work that it does by itself. */
const RUNS_BY_ITSELF = /\b(set(Timeout|Interval|Immediate)|requestAnimationFrame|for await|while \(!?this\.[#\w]+\))/;
/** `push` and `delete` may be how it goes back to a pool. */
const EDITS_LIST = /^(splice|slice|concat|join|fill)$/;

/** Whether no release of the thing does more than set its fields. It may read the file of the thing's class. */
export function isReleaseIdle(source: Source, { acquire, variable, releases }: Cleanup): boolean {
  const made = acquire && isCall(acquire) ? constructionIn(source, acquire) : undefined;
  const owner = made && classBehind(source, made.callee);
  const isIdle = (release: Node): boolean =>
    !!owner &&
    isCall(release) &&
    lastNameOf(receiverOf(release) ?? release) === variable?.name &&
    onlySetsFields(owner, release, 0);
  return releases.every(isIdle);
}

/** The `new` that the call is, or that is all that its function does. */
function constructionIn(source: Source, call: Call): Call | undefined {
  if (call.type === "NewExpression") return call;
  const body = localCalleeOf(source, call)?.body;
  const [only] = (body && listOf(body)) ?? [body];
  const result = only?.type === "ReturnStatement" ? only.argument : only;
  const value = result && unwrap(result);
  return value?.type === "NewExpression" ? value : undefined;
}

function onlySetsFields(owner: ClassInFile, { callee }: Call, depth: number): boolean {
  const key = callee.type === "MemberExpression" && depth < DEEPEST_METHOD ? memberKey(callee) : undefined;
  const method = key && methodBehind(owner, key);
  if (!method) return false;
  const { source, fn } = method;
  if (RUNS_BY_ITSELF.test(owner.source.code.getText(owner.node) + source.code.getText(fn.parent.parent))) return false;
  const reachesOut = (node: Node): boolean => {
    if (node.type === "AssignmentExpression") return !isOwnField(node.left);
    if (node.type === "UpdateExpression") return !isOwnField(node.argument);
    if (node.type === "UnaryExpression") return node.operator === "delete" && !isOwnField(node.argument);
    if (node.type === "ThisExpression") {
      return node.parent.type !== "MemberExpression" && node.parent.type !== "ReturnStatement";
    }
    if (!isCall(node) || isLogging(source, node) || /^ (Promise\.resolve|\w*Error)$/.test(apiOf(source, node) ?? "")) {
      return node.type === "TaggedTemplateExpression";
    }
    if (receiverOf(node)?.type === "ThisExpression") return !onlySetsFields(owner, node, depth + 1);
    return !EDITS_LIST.test(lastNameOf(node.callee) ?? "");
  };
  return !findNode(source, fn.body, reachesOut);
}

/** `this.closed`, `this.rows[0]` and `this.rows.length`, but not `this.pool.size`, which may be another's. */
function isOwnField(node: Node): boolean {
  if (node.type !== "MemberExpression") return false;
  const isOfList = node.computed ? node.property.type === "Literal" : memberKey(node) === "length";
  return node.object.type === "ThisExpression" || (isOfList && isOwnField(node.object));
}
