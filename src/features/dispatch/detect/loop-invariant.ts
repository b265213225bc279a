// Finds a dispatch whose selector a loop cannot change, and plans a lookup before that loop.
import { type Place } from "../../../edit/declarations";
import { isWritten, variableAt, withoutTypeof } from "../../../semantics/access-paths";
import { isChangedOnlyInline, isReadableAt, isSettledAt, isShared } from "../../../semantics/initialisation";
import { usesOf } from "../../../semantics/types/narrowing";
import { contains, isCodeUnit, isLoop, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { planOf, type TablePlan } from "../plan/plan";
import { localPlace } from "../plan/table-position";
import { wholeOutcomeAt } from "./candidates";
import { dispatchAt, mayBecomeTable, type Head } from "./dispatch";
import { armCount, keepsToOldSyntax } from "./readability";

const FEWEST_ARMS = 3;

/** A choice that every pass of a loop makes again, with the same result. */
export interface InvariantChoice {
  readonly plan: TablePlan;
  /** The outermost loop that cannot change the selectors, with its labels. */
  readonly loop: Node;
  /** Where the entry is fetched. */
  readonly place: Place;
}

export function invariantChoiceAt(source: Source, head: Head): InvariantChoice | undefined {
  const loops = mayBecomeTable(head) ? loopsAround(head) : [];
  const dispatch = loops.length > 0 ? dispatchAt(source, head) : undefined;
  if (!dispatch || armCount(source, dispatch) < FEWEST_ARMS || keepsToOldSyntax(source)) return undefined;
  const isSteadyIn = (loop: Node): boolean => dispatch.selectors.every((selector) => isSteady(source, selector, loop));
  let loop = loops.findLast(isSteadyIn);
  while (loop?.parent?.type === "LabeledStatement") loop = loop.parent;
  const place = loop && localPlace(source, loop, []);
  const outcome = place && wholeOutcomeAt(source, head);
  // Arms that leave the function are no choice that the loop repeats.
  if (!loop || !place || !outcome || "reason" in outcome || outcome.leaves) return undefined;
  const shared = planOf(source, [outcome], "hoist");
  const plan = "reason" in shared ? planOf(source, [outcome], "hoist", loop) : shared;
  return "reason" in plan ? undefined : { plan, loop, place };
}

/** From the inside out, within one function. */
function loopsAround(head: Node): Node[] {
  const loops: Node[] = [];
  for (let node = head.parent; node && !isCodeUnit(node); node = node.parent) if (isLoop(node)) loops.push(node);
  return loops;
}

/** A property can be set by any call, so only a variable counts. */
function isSteady(source: Source, selector: Node, loop: Node): boolean {
  const name = withoutTypeof(selector);
  const variable = variableAt(source, name);
  if (!variable || variable.defs.some((definition) => contains(loop.range, definition.name.range))) return false;
  if (isShared(variable) || !isReadableAt(source, variable, loop)) return false;
  if (isSettledAt(source, variable, loop)) return true;
  const isOwn = variable.scope.variableScope === source.code.getScope(loop).variableScope;
  return isOwn && isChangedOnlyInline(source, variable) && usesOf(source, name, loop.range)?.some(isWritten) === false;
}
