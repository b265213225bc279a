// Finds the resources that are lost when another acquire of the same expression fails.
import { closest, isCall, isFunction, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Site } from "../acquire/from-catalogue";
import { isReadyToFail } from "../aliases/fs";
import { apiOf } from "../knowledge/calls";
import type { Trace } from "../model/uses";
import { itemOf } from "../model/values";
import { mayReject } from "./may-throw";
import type { Loss } from "./state-machine";

/**
 * When one expression opens several files, by `map` or in a `Promise.all`, a failure of one strands the others: the
 * variable that the cleanup goes through is never set.
 */
export function siblingLossesOf(source: Source, { call, shownAt, kind, value }: Site, { uses }: Trace): Loss[] {
  if (!kind.oftenFails || !uses.some(({ is }) => is === "release")) return [];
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
