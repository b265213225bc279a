import { variableAt } from "../../../semantics/access-paths";
import { isEverReassigned, isShared } from "../../../semantics/initialisation";
import { listOf, siblingOf, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { planOf, type TablePlan } from "../plan/plan";
import { identityOf } from "../plan/table";
import { hostOf, statementInBlock } from "../plan/table-position";
import { outcomeOf, type ArmResults } from "./arm-results";
import { dispatchAt, mayHaveArms, type Dispatch, type Head } from "./dispatch";
import { hasUnmarkedFallthrough } from "./fallthrough";
import {
  armCount,
  goesOnInDefault,
  hasShortArms,
  hasTooManyKeys,
  isEasierToRead,
  isForSpeed,
  keepsToOldSyntax,
  mayHaveShortArms,
} from "./readability";

export const USUAL_MIN_ARMS = 4;

/** A dispatch, or two around common work, that would read better as a table. */
export interface Candidate {
  readonly plan: TablePlan;
  readonly arms: number;
}

export function candidateAt(source: Source, head: Head, minArms: number): Candidate | undefined {
  if (!mayHaveShortArms(head) || keepsToOldSyntax(source)) return undefined;
  const partner = partnerOf(source, head);
  const opens = !partner || head.range[0] < partner.range[0];
  const paired = partner && pairAt(source, opens ? head : partner);
  if (paired && paired.arms >= minArms) return opens ? paired : undefined;
  const dispatch = mayHaveArms(head, minArms) ? dispatchAt(source, head) : undefined;
  return dispatch && dispatch.arms.length >= minArms && armCount(source, dispatch) >= minArms
    ? singleAt(source, head)
    : undefined;
}

const singleAt = perNode((source: Source, head: Head): Candidate | undefined => {
  const outcome = shortOutcomeAt(source, head);
  return outcome && candidateOf(source, [outcome]);
});

const pairAt = perNode((source: Source, head: Head): Candidate | undefined => {
  const partner = partnerOf(source, head);
  const [first, second] = [head, partner].map((node) => node && shortOutcomeAt(source, node));
  if (!first || !second || first.leaves || !shareKeys(source, first.dispatch, second.dispatch)) return undefined;
  const variable = variableAt(source, first.dispatch.selectors[0]);
  // The common work must not be able to change it.
  const isSteady = variable !== undefined && !isEverReassigned(source, variable) && !isShared(variable);
  return isSteady ? candidateOf(source, [first, second]) : undefined;
});

function candidateOf(source: Source, outcomes: readonly [ArmResults, ...ArmResults[]]): Candidate | undefined {
  if (outcomes.some(hasTooManyKeys) || isForSpeed(source, outcomes[0])) return undefined;
  const { head } = outcomes[0].dispatch;
  // The top level of a script is the global scope, so there the table can only go into the function.
  const plan = planOf(source, outcomes, { before: hostOf(source, head) ? undefined : statementInBlock(head) });
  if (typeof plan === "string" || !isEasierToRead(source, plan)) return undefined;
  return { plan, arms: outcomes.reduce((count, { dispatch }) => count + armCount(source, dispatch), 0) };
}

const shortOutcomeAt = perNode((source: Source, head: Head): ArmResults | undefined => {
  const dispatch = dispatchAt(source, head);
  if (!dispatch || hasUnmarkedFallthrough(source, dispatch) || goesOnInDefault(source, dispatch)) return undefined;
  const outcome = outcomeOf(source, dispatch);
  return outcome && hasShortArms(source, outcome) ? outcome : undefined;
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
  const starts = heads.filter(mayHaveShortArms);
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
