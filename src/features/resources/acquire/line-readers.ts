// The file streams under a `readline` interface that may stop before the last line. That leaves the stream open.
import type { TSESTree } from "@typescript-eslint/utils";
import { unitOf } from "../../../semantics/classes";
import { jumpTarget } from "../../../semantics/control/jumps";
import { lastNameOf } from "../../../semantics/import-origins";
import { contains, isCall, isFunction, keyName, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, callsOf, resultVariableOf } from "../knowledge/calls";

/** For each such stream, the call that makes its line reader and the loop over that, if it is not read by a listener. */
export const lineReadersOf = perSource((source) => {
  const readers = new Map<Node, { reader: Call; loop: TSESTree.ForOfStatement | undefined }>();
  for (const reader of source.text.includes("createInterface") ? callsOf(source) : []) {
    const [first] = /^readline(\/promises)? createInterface$/.test(apiOf(source, reader) ?? "") ? reader.arguments : [];
    const input = first?.type === "ObjectExpression" ? propertyOf(first, "input") : first;
    const names = input ? (resultVariableOf(source, reader)?.references.map((one) => one.identifier) ?? [reader]) : [];
    const uses = names.map(({ parent }) => parent);
    const loop = uses.filter((use) => use.type === "ForOfStatement").find((use) => unitOf(use) === unitOf(reader));
    const stops = loop ? mayStopEarly(source, loop) : uses.some(closesOnLine);
    // `lines.input.destroy()` reaches the stream in a way that the tracer does not follow.
    if (input && stops && !uses.some((use) => lastNameOf(use) === "input")) {
      readers.set(resolveConstant(source, input), { reader, loop });
    }
  }
  return readers;
});

function propertyOf({ properties }: TSESTree.ObjectExpression, key: string): Node | undefined {
  return properties.filter((one) => one.type === "Property").find((one) => keyName(one) === key)?.value;
}

/** Whether `member` is the `lines.close` in `lines.on("line", () => lines.close())`. */
function closesOnLine(member: Node): boolean {
  const listening = lastNameOf(member) === "close" ? unitOf(member).parent : undefined;
  const [event] = listening && isCall(listening) ? listening.arguments : [];
  return event?.type === "Literal" && event.value === "line";
}

/** Whether a `return`, a `throw` or a `break` leaves the loop. */
export function mayStopEarly(source: Source, loop: TSESTree.ForOfStatement): boolean {
  const leaves = (node: Node): boolean =>
    node.type === "BreakStatement" ? contains(jumpTarget(node).range, loop.range) : /^(Return|Throw)St/.test(node.type);
  return !!findNode(source, loop.body, leaves, isFunction);
}
