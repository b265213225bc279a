// The file streams that a `readline` interface reads in a loop that may stop early. That leaves the stream open.
import type { TSESTree } from "@typescript-eslint/utils";
import { unitOf } from "../../../semantics/classes";
import { jumpTarget } from "../../../semantics/control/jumps";
import { contains, isFunction, keyName, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, callsOf, resultVariableOf } from "../knowledge/calls";

/** For each such stream, the call that makes its line reader and the loop over that. */
export const lineReadersOf = perSource((source) => {
  const readers = new Map<Node, { reader: Call; loop: TSESTree.ForOfStatement }>();
  for (const reader of source.text.includes("createInterface") ? callsOf(source) : []) {
    const [first] = /^readline(\/promises)? createInterface$/.test(apiOf(source, reader) ?? "") ? reader.arguments : [];
    const input = first?.type === "ObjectExpression" ? propertyOf(first, "input") : first;
    const loop = input && loopOver(source, reader);
    if (loop && mayStopEarly(source, loop)) readers.set(resolveConstant(source, input), { reader, loop });
  }
  return readers;
});

function propertyOf({ properties }: TSESTree.ObjectExpression, key: string): Node | undefined {
  return properties.filter((one) => one.type === "Property").find((one) => keyName(one) === key)?.value;
}

function loopOver(source: Source, reader: Call): TSESTree.ForOfStatement | undefined {
  const names = resultVariableOf(source, reader)?.references.map(({ identifier }) => identifier) ?? [reader];
  const loop = names.map(({ parent }) => parent).find((parent) => parent.type === "ForOfStatement");
  return loop && unitOf(loop) === unitOf(reader) ? loop : undefined;
}

/** Whether a `return`, a `throw` or a `break` leaves the loop. */
export function mayStopEarly(source: Source, loop: TSESTree.ForOfStatement): boolean {
  const leaves = (node: Node): boolean =>
    node.type === "BreakStatement" ? contains(jumpTarget(node).range, loop.range) : /^(Return|Throw)St/.test(node.type);
  return !!findNode(source, loop.body, leaves, isFunction);
}
