// Finds the dispatches that `prefer-dispatch-map` turns into tables, alone or as a pair around common work.
import { declined, type Declined } from "../../../edit/rewrite";
import { variableAt } from "../../../semantics/access-paths";
import { isEverReassigned, isShared } from "../../../semantics/initialisation";
import { isMinifiedAt } from "../../../syntax/lines";
import { listOf, siblingOf, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { identityOf, planOf, type TablePlan } from "../plan/plan";
import { KEYS_PER_ARM } from "../plan/worth";
import { outcomeOf, type ArmResults } from "./arm-results";
import { dispatchAt, mayBecomeTable, mayHaveArms, type Dispatch, type Head } from "./dispatch";
import { hasUnmarkedFallthrough } from "./fallthrough";
import { armCount, goesOnInDefault, isPartOfRun, keepsToOldSyntax } from "./readability";

export const USUAL_MIN_ARMS = 4;

/** A dispatch, or two around common work, that would read better as a table. */
export interface Candidate {
  readonly plan: TablePlan;
  readonly arms: number;
}

export function candidateAt(source: Source, head: Head, minArms: number): Candidate | undefined {
  if (!mayBecomeTable(head) || keepsToOldSyntax(source)) return undefined;
  const partner = partnerOf(source, head);
  const opens = !partner || head.range[0] < partner.range[0];
  const paired = partner && pairAt(source, opens ? head : partner);
  if (paired && paired.arms >= minArms) return opens ? paired : undefined;

  const dispatch = mayHaveArms(head, minArms) ? dispatchAt(source, head) : undefined;
  if (!dispatch) return undefined;
  const [arms, keys] = [armCount(source, dispatch), dispatch.arms.flatMap((arm) => arm.keys).length];
  // Stacked labels make a lookup, however few arms they share.
  const outcome = arms >= minArms || keys >= minArms * KEYS_PER_ARM ? wholeOutcomeAt(source, head) : undefined;
  const plan = !outcome || "reason" in outcome ? undefined : planOf(source, [outcome], "lookup");
  return !plan || "reason" in plan ? undefined : { plan, arms: arms >= minArms ? arms : keys };
}

const pairAt = perNode((source: Source, head: Head): Candidate | undefined => {
  const [first, second] = [head, partnerOf(source, head)].map((node) => node && wholeOutcomeAt(source, node));
  if (!first || !second || "reason" in first || "reason" in second) return undefined;
  if (first.leaves || second.leaves) return undefined;
  const variable = variableAt(source, first.dispatch.selectors[0]);
  // The common work must not be able to change it.
  if (!variable || isEverReassigned(source, variable) || isShared(variable)) return undefined;
  const plan = planOf(source, [first, second], "pair");
  return "reason" in plan || !shareKeys(source, first.dispatch, second.dispatch)
    ? undefined
    : { plan, arms: armCount(source, first.dispatch) + armCount(source, second.dispatch) };
});

/** What the arms give, unless the dispatch is one to leave alone. */
export const wholeOutcomeAt = perNode((source: Source, head: Head): ArmResults | Declined | undefined => {
  const dispatch = dispatchAt(source, head);
  if (!dispatch) return undefined;
  if (isMinifiedAt(source, head.range[0])) return declined("minified");
  if (hasUnmarkedFallthrough(source, dispatch)) return declined("unmarked-fallthrough");
  if (goesOnInDefault(source, dispatch)) return declined("goes-on-in-default");
  if (isPartOfRun(source, dispatch)) return declined("part-of-run");
  return outcomeOf(source, dispatch) ?? declined("mixed-endings");
});

/** Most keys have a step in both, and no arm falls through. */
function shareKeys(source: Source, first: Dispatch, second: Dispatch): boolean {
  const identities = ({ arms }: Dispatch): unknown[] =>
    arms.flatMap(({ keys }) => keys.map(([label]) => label && identityOf(source, label)));
  const all = [...identities(first), ...identities(second)];
  const distinct = new Set(all).size;
  const common = all.length - distinct;
  return common > 1 && common * 2 > distinct && ![...first.arms, ...second.arms].some((arm) => arm.fallsThrough);
}

/** The other of exactly two dispatches on one variable in a block, with other statements between them. */
function partnerOf(source: Source, head: Head): Head | undefined {
  return head.parent.type === "BlockStatement" || head.parent.type === "Program"
    ? partnersIn(source, head.parent).get(head)
    : undefined;
}

const partnersIn = perNode((source: Source, block: Node): Map<Node, Head> => {
  const statements = listOf(block) ?? [];
  const heads = statements.filter((node) => node.type === "IfStatement" || node.type === "SwitchStatement");
  const starts = heads.filter(mayBecomeTable);
  const groups = new Map<string, Dispatch[]>();
  for (const dispatch of starts.length > 1 ? starts.map((head) => dispatchAt(source, head)) : []) {
    if (dispatch?.selectors.length !== 1) continue;
    const group = groups.get(dispatch.id) ?? [];
    groups.set(dispatch.id, group);
    group.push(dispatch);
  }
  const partners = new Map<Node, Head>();
  for (const [first, second, third] of groups.values()) {
    if (!first || !second || third || siblingOf(first.last) === second.head) continue;
    partners.set(first.head, second.head).set(second.head, first.head);
  }
  return partners;
});
