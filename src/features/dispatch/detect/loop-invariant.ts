import { type Place } from "../../../edit/declarations";
import { isWritten, variableAt, withoutTypeof } from "../../../semantics/access-paths";
import { isChangedOnlyInline, isReadableAt, isSettledAt, isShared } from "../../../semantics/initialisation";
import { usesOf } from "../../../semantics/types/narrowing";
import { contains, isCodeUnit, isLoop, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { planOf, type PlanObstacle, type TablePlan } from "../plan/plan";
import { localPlace } from "../plan/table-position";
import { outcomeOf } from "./arm-results";
import { dispatchAt, mayStartDispatch, type Dispatch, type Head } from "./dispatch";
import { hasUnmarkedFallthrough } from "./fallthrough";
import { armCount, isEasierToRead } from "./readability";

const FEWEST_ARMS = 3;
/** With these, a person could not choose a function either. */
const NO_CHOICE: readonly PlanObstacle[] = ["steers", "needs-narrowing", "not-constant", "repeated-key", "mixed-await"];

/** A choice that every pass of a loop makes again, with the same result. */
export interface InvariantChoice {
  readonly dispatch: Dispatch;
  /** The outermost loop that cannot change the selectors, with its labels. */
  readonly loop: Node;
  /** How to make the choice once, if the arms can be functions of a table. */
  readonly hoisting: { readonly plan: TablePlan; readonly place: Place } | undefined;
}

export function invariantChoiceAt(source: Source, head: Head): InvariantChoice | undefined {
  const loops = mayStartDispatch(head) ? loopsAround(head) : [];
  const dispatch = loops.length > 0 ? dispatchAt(source, head) : undefined;
  if (!dispatch || armCount(source, dispatch) < FEWEST_ARMS) return undefined;
  const isSteadyIn = (loop: Node): boolean => dispatch.selectors.every((selector) => isSteady(source, selector, loop));
  let loop = loops.findLast(isSteadyIn);
  if (!loop) return undefined;
  while (loop.parent?.type === "LabeledStatement") loop = loop.parent;

  // Arms that leave the loop or the function are no choice that the loop repeats, and no function could stand for them.
  const outcome = outcomeOf(source, dispatch);
  if (!outcome || outcome.leaves || dispatch.arms.some(({ isUnwritten }) => isUnwritten)) return undefined;
  const shared = planOf(source, [outcome], { isLookedUpEarly: true });
  const isGood = typeof shared !== "string" && shared.types !== "unknown-types" && isEasierToRead(source, shared);
  const plan = isGood ? shared : planOf(source, [outcome], { isLookedUpEarly: true, before: loop });
  if (typeof plan === "string" && NO_CHOICE.includes(plan)) return undefined;
  const place = localPlace(source, loop, []);
  const cementsFallthrough = hasUnmarkedFallthrough(source, dispatch);
  return {
    dispatch,
    loop,
    hoisting: typeof plan === "string" || !place || cementsFallthrough ? undefined : { plan, place },
  };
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
