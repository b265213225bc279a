import { closest, isFunction, type Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { DESCRIPTOR, HANDLE } from "./catalogue";
import type { Loss } from "./life";
import { apiOf, isCall } from "./operations";
import type { Site } from "./sites";
import { mayReject } from "./throws";
import { isReadyToFail } from "./trace-fs";
import type { Trace } from "./uses";
import { itemOf } from "./values";

/**
 * When one expression opens several files, by `map` or in a `Promise.all`, a failure of one strands the others: the
 * variable that the cleanup goes through is never set.
 */
export function siblingLossesOf(source: Source, { call, shownAt, kind, value }: Site, { uses }: Trace): Loss[] {
  if ((kind !== DESCRIPTOR && kind !== HANDLE) || !uses.some(({ is }) => is === "release")) return [];
  const { parent } = call;
  if (isReadyToFail(shownAt) && call !== shownAt) return [];
  if (isCall(parent) && apiOf(source, parent) === " Promise.allSettled") return [];
  const node = itemOf(value) && call !== shownAt ? call : failingSiblingOf(source, call);
  return node ? [{ how: "sibling", node, needsThrow: true }] : [];
}

function failingSiblingOf(source: Source, call: Node): Node | undefined {
  const list = call.parent;
  const all = closest(call, (node) => isCall(node) || isFunction(node));
  if (list?.type !== "ArrayExpression" || !all || !isCall(all) || apiOf(source, all) !== " Promise.all") {
    return undefined;
  }
  return list.elements.find((other) => other && other !== call && mayReject(source, other, 0)) ?? undefined;
}
