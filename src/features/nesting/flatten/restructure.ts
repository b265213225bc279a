// Turns the moves that a rule has chosen into one edit, once they are shown to be safe together.
import { mergeEdits, reserveTo } from "../../../edit/edits";
import { ownRange } from "../../../edit/layout";
import { PatchedText } from "../../../edit/patched-text";
import { declined, type Declined, type Edits } from "../../../edit/rewrite";
import { indentAt } from "../../../syntax/lines";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";
import { findDeadExits, type DeadExits } from "./dead-exits";
import { checkLiftedScopes, type LiftedScopes, type ScopeHazard } from "./lifted-scopes";
import { copiedExits, type LiftObstacle, type Moves } from "./moves";
import { movablePatch, patchForDroppedExit, patchForMove } from "./placement";
import { Printer } from "./printer";

export type Hazard = ScopeHazard | LiftObstacle | "dead-code" | "mixed-indentation";

/** Moves that are safe together, with what they need done. */
export interface FlattenPlan {
  readonly kind: "plan";
  readonly moves: Moves;
  readonly scopes: LiftedScopes;
  readonly dead: DeadExits;
}

/** Chooses moves that lift none of the `banned` arms. */
export type Planner = (banned: ReadonlySet<Node>) => Moves | undefined;

const MOST_ATTEMPTS = 12;

/** Whether a lift is safe can depend on the others, so this plans, bans what proves unsafe, and plans again. */
export function soundPlan(source: Source, planner: Planner): FlattenPlan | Declined<Hazard> {
  const banned = new Set<Node>();
  let reason: Hazard = "no-exit";
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const moves = planner(banned);
    if (!moves) break;
    const dead = findDeadExits(source, moves);
    for (const arm of dead.hazards) banned.add(arm);
    reason = "dead-code";
    if (dead.hazards.length > 0) continue;
    const scopes = checkLiftedScopes(source, moves);
    if (scopes.hazards.size === 0) return { kind: "plan", moves, scopes, dead };
    for (const [arm, hazard] of [...scopes.hazards].reverse()) {
      banned.add(arm);
      reason = hazard;
    }
  }
  return declined(reason);
}

/** Adds the patches that carry out `plan` to `text`. */
export function applyPlan(source: Source, { moves, scopes, dead }: FlattenPlan, text: PatchedText): void {
  const printer = new Printer(source, moves, dead, text);
  text.add([
    ...[...moves].map(([node, move]) => patchForMove(source, printer, dead, node, move)),
    ...[...dead.dropped.keys()].map((exit) => patchForDroppedExit(source, exit)),
    ...scopes.edits.map(movablePatch),
  ]);
}

/** Carries out a plan for the statements under `root`, as one edit that covers every exit that it relies on. */
export function restructure(
  source: Source,
  root: Node,
  planner: Planner,
): (Edits & { moves: Moves }) | Declined<Hazard> {
  const plan = soundPlan(source, planner);
  if (plan.kind === "declined") return plan;
  if (mixesTabsAndSpaces(source, root)) return declined("mixed-indentation");
  const text = new PatchedText(source);
  applyPlan(source, plan, text);
  const made = mergeEdits(source, text.edits());
  const end = Math.max(made.range[1], ...[root, ...copiedExits(plan.moves)].map((node) => ownRange(source, node)[1]));
  const edits = [reserveTo(Math.min(root.range[0], made.range[0])), made, reserveTo(end)];
  return { kind: "safe", edits, moves: plan.moves };
}

/** Whether one margin has a tab where another has a space. How far a line should move then depends on the editor. */
function mixesTabsAndSpaces(source: Source, root: Node): boolean {
  let longest = "";
  let isMixed = false;
  walkStatements(root, ({ range }) => {
    const margin = indentAt(source, range[0]);
    if (margin.startsWith(longest)) longest = margin;
    else isMixed ||= !longest.startsWith(margin);
  });
  return isMixed;
}
