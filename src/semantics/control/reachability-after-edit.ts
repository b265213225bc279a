// Predicts which ends are reachable once some statements have been rewritten.
import type { Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { substatementsOf, walkStatements } from "../../syntax/walk";
import { endOf, Reach } from "./reachability";

type EndOf = (node: Node) => Reach;

/**
 * As `endOf`, for code in which some statements are about to be rewritten. `changed` gives the end of such a statement,
 * and may ask for the ends of those inside it. A new exit has to be the statement's tail exit.
 */
export function endsAfterRewrite(source: Source, changed: (node: Node, ends: EndOf) => Reach | undefined): EndOf {
  const ends = new Map<Node, Reach>();
  const known: EndOf = (node) => ends.get(node) ?? changed(node, known) ?? endOf(source, node);
  return (root) => {
    const pending: Node[] = [];
    walkStatements(root, (node) => !ends.has(node) && passesTail(node) && !!pending.push(node));
    for (const node of pending.reverse()) ends.set(node, changed(node, known) ?? combine(node, known));
    return known(root);
  };
}

export function lowestEnd(nodes: readonly Node[], ends: EndOf): Reach {
  return nodes.reduce((lowest: Reach, node) => Math.min(lowest, ends(node)) as Reach, Reach.yes);
}

/** A loop, a switch or a label is the target of the tail exits in it, so it ends as it did. */
function passesTail({ type }: Node): boolean {
  return type === "IfStatement" || type === "BlockStatement" || type === "TryStatement";
}

function combine(node: Node, ends: EndOf): Reach {
  if (node.type === "TryStatement") {
    const tried = Math.max(ends(node.block), node.handler ? ends(node.handler.body) : Reach.no);
    return Math.min(tried, node.finalizer ? ends(node.finalizer) : Reach.yes) as Reach;
  }
  if (node.type !== "IfStatement") return lowestEnd(substatementsOf(node), ends);
  return Math.max(ends(node.consequent), node.alternate ? ends(node.alternate) : Reach.yes) as Reach;
}
