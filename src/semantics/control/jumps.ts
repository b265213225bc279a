// Finds where a `break` or a `continue` goes.
import { closest, isLoop, type Jump, type Node } from "../../syntax/nodes";

/** The statement that a `break` leaves, or the loop that a `continue` repeats. */
export function jumpTarget(jump: Jump): Node {
  const { label } = jump;
  const isTarget = label
    ? (node: Node): boolean => node.type === "LabeledStatement" && node.label.name === label.name
    : (node: Node): boolean => isLoop(node) || (jump.type === "BreakStatement" && node.type === "SwitchStatement");
  // The TypeScript parser accepts a jump that has no target.
  let target = closest(jump, isTarget) ?? closest(jump, ({ type }) => type === "Program") ?? jump;
  while (jump.type === "ContinueStatement" && target.type === "LabeledStatement") target = target.body;
  return target;
}
