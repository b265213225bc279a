// The depth of nesting past which no rule offers an edit.
import { closest, isCodeUnit, isElseIf, type Node } from "../../syntax/nodes";
import { perNode, type Source } from "../../syntax/source";
import { walkStatements } from "../../syntax/walk";

/** Past this many levels in one function, rules still report but offer no edit, so analyses may recurse up to it. */
export const NESTING_LIMIT = 500;

/** What a message adds when the limit is the reason why it has no fix. */
export const TOO_LARGE = ` This function nests more than ${NESTING_LIMIT} levels deep, which is too large to rewrite.`;

/** Whether the function (or top level) around `node` nests its statements past the limit. */
export function isTooLargeToRewrite(source: Source, node: Node): boolean {
  return nestsPastLimit(source, closest(node, isCodeUnit) ?? node);
}

const nestsPastLimit = perNode((_source: Source, unit: Node): boolean => {
  if (!("body" in unit) || !unit.body) return false;
  // The ends of the statements that hold the one being visited.
  const open: number[] = [];
  let deepest = 0;
  for (const root of [unit.body].flat()) {
    walkStatements(root, (node) => {
      while ((open.at(-1) ?? Infinity) <= node.range[0]) open.pop();
      deepest = Math.max(deepest, open.length);
      if (addsLevel(node)) open.push(node.range[1]);
      // A level takes at least a pair of braces, so a short statement cannot hold the rest of the way to the limit.
      return open.length + (node.range[1] - node.range[0]) / 2 > NESTING_LIMIT;
    });
  }
  return deepest > NESTING_LIMIT;
});

function addsLevel(node: Node): boolean {
  if (node.type === "BlockStatement") return node.parent.type === "BlockStatement";
  return node.type !== "SwitchCase" && !isElseIf(node);
}
