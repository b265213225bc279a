import type { TSESTree } from "@typescript-eslint/utils";
import { capturesOf } from "../../../semantics/captures";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { isFunction, isUsing, statementsOf, type Node } from "../../../syntax/nodes";
import { referencesIn } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { substatementsOf } from "../../../syntax/walk";

const LONGEST_ENDING = 5;

/**
 * The few plain statements with which an async function ends, after the `if` whose arm is `block`.
 * An arm that awaits only at times can be extracted together with a copy of them, as nothing then follows the call.
 */
export function endingAfter(source: Source, block: Node): TSESTree.Statement[] | undefined {
  const owner = block.parent;
  const body = owner?.type === "IfStatement" && !owner.alternate ? owner.parent : undefined;
  if (!owner || block.type !== "BlockStatement" || body?.type !== "BlockStatement" || !isFunction(body.parent)) {
    return undefined;
  }
  const ending = statementsOf(body).filter(({ range }) => range[0] >= owner.range[1]);
  const isPlain = (node: Node): boolean => substatementsOf(node).length === 0 && !node.type.endsWith("Declaration");
  if (ending.length === 0 || ending.length > LONGEST_ENDING || !ending.every(isPlain)) return undefined;
  if (statementsOf(block).some(isUsing) || endOf(source, block) !== Reach.yes || !capturesOf(source, [block]).awaits) {
    return undefined;
  }

  const locals = source.code.scopeManager?.acquire(block)?.set;
  const isCaptured = referencesIn(source, [owner.range[1], body.range[1]]).some(({ identifier }) =>
    locals?.has(identifier.name),
  );
  return isCaptured ? undefined : ending;
}
