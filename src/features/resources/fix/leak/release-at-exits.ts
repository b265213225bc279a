import { insertAt, type Edit } from "../../../../edit/edits";
import { Layout } from "../../../../edit/margin-writer";
import { endsOnNextLine, startWithComments } from "../../../../edit/statements";
import { jumpTarget } from "../../../../semantics/control/jumps";
import { startsLine } from "../../../../syntax/lines";
import { closest, contains, isCall, isFunction, isJump, listOf, siblingOf, type Node } from "../../../../syntax/nodes";
import type { Source } from "../../../../syntax/source";
import { findNode, walkStatements } from "../../../../syntax/walk";
import type { Resource } from "../../analyse";

/** The `return`, `break` and `continue` statements that leave `statements` with the resource neither passed on nor released. */
export function losingExitsIn(statements: readonly Node[], { uses }: Resource): Node[] {
  const returns = new Set(uses.filter(({ is }) => is === "return").map(({ node }) => node));
  const releases = new Set(uses.filter(({ is }) => is === "release").map(({ node }) => statementOf(node)));
  const exits: Node[] = [];
  for (const statement of statements) {
    walkStatements(statement, (node) => {
      const leaves = isJump(node)
        ? !contains(statement.range, jumpTarget(node).range)
        : node.type === "ReturnStatement";
      if (leaves && !returns.has(node) && !releases.has(siblingOf(node, -1) ?? node)) exits.push(node);
    });
  }
  return exits;
}

function statementOf(node: Node): Node | undefined {
  return closest(node, ({ type }) => type.endsWith("Statement"));
}

/** Whether the release can go right before `exit`: nothing that needs the resource, or that can throw, runs after it. */
export function canReleaseAt(source: Source, exit: Node, block: Node, { carriers }: Resource): boolean {
  const matters = (node: Node): boolean =>
    carriers.has(node) || isCall(node) || /^(Await|Yield)Expression$/.test(node.type);
  const around = closest(exit, (node) => node === block || node.type === "TryStatement");
  const isBareArm = exit.parent?.type === "IfStatement" && !exit.parent.alternate;
  const hasPlace = listOf(exit.parent ?? exit) ? startsLine(source, exit.range[0]) : isBareArm;
  const hasComment = isBareArm && source.code.getCommentsBefore(exit).length > 0;
  return (
    around === block &&
    hasPlace &&
    !hasComment &&
    !endsOnNextLine(source, exit) &&
    !findNode(source, exit, matters, isFunction)
  );
}

/** Puts the statement `release` before `exit`. `extra` is the margin that the code around it is about to gain. */
export function releaseBefore(source: Source, exit: Node, release: string, extra: string): Edit[] {
  const { parent = exit } = exit;
  const isBare = !listOf(parent);
  const layout = new Layout(source, Layout.at(source, isBare ? parent : exit).margin + extra);
  if (!isBare) return [insertAt(startWithComments(source, exit), release + layout.lines(""))];
  const bracket = source.code.getTokenBefore(exit)?.range[1] ?? exit.range[0];
  return [
    { range: [bracket, exit.range[0]], text: layout.open + layout.inner.lines(release, "") },
    insertAt(exit.range[1], layout.lines("}")),
  ];
}
