// A new guard takes away a path that ran on. What came after may then have no path left that gets to it.
import { endOf, Reach } from "../../../semantics/control/reachability";
import { endsAfterRewrite } from "../../../semantics/control/reachability-after-edit";
import { siblingOf, type Exit, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isLift, type If, type Moves } from "./moves";

export interface DeadExits {
  /** Lifted arms that would leave a statement where the compiler may call it unreachable. */
  readonly hazards: readonly Node[];
  /** The exits that no path gets to any more, each with the guard that takes over its comments. */
  readonly dropped: ReadonlyMap<Exit, If>;
  /** The lifts whose guard, as rewritten, needs its new exit. */
  readonly needingExit: ReadonlySet<If>;
}

export function findDeadExits(source: Source, moves: Moves): DeadExits {
  const endAfterMoves = endsAfterRewrite(source, (node, ends) => {
    const move = moves.get(node as If);
    return isLift(move) ? ends(move.lifted) : undefined;
  });
  const dropped = new Map<Exit, If>();
  const needingExit = new Set<If>();
  let isUnsure = false;
  for (const [node, move] of [...moves].sort(([a], [b]) => a.range[0] - b.range[0])) {
    if (!isLift(move) || !move.exit) continue;
    const guardEnd = move.guard ? endAfterMoves(move.guard) : Reach.yes;
    if (guardEnd === Reach.yes) needingExit.add(node);
    isUnsure ||= isInferred(guardEnd);
    const exit = move.exit.kind === "copy" ? move.exit.exit : undefined;
    const before = exit && statementBefore(exit);
    if (!exit || !before) continue;
    isUnsure ||= isInferred(endAfterMoves(before));
    if (endAfterMoves(before) === Reach.no && guardEnd === Reach.yes && !dropped.has(exit)) dropped.set(exit, node);
  }

  const arms = [...moves.values()].flatMap((move) => (isUnsure && isLift(move) && move.exit ? [move.lifted] : []));
  const suspects = arms.filter((arm) => isInferred(endOf(source, arm)));
  return { hazards: suspects.length > 0 ? suspects : arms, dropped, needingExit };
}

/** A function's declaration does nothing where it stands. */
function statementBefore(exit: Exit): Node | undefined {
  let before = siblingOf(exit, -1);
  while (before?.type === "FunctionDeclaration") before = siblingOf(before, -1);
  return before;
}

function isInferred(reach: Reach): boolean {
  return reach === Reach.inferredNo || reach === Reach.unsure;
}
