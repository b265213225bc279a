// The table that `no-fallthrough` offers.
import type { TSESTree } from "@typescript-eslint/utils";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import type { Source } from "../../../syntax/source";
import { outcomeOf } from "../detect/arm-results";
import { dispatchAt } from "../detect/dispatch";
import { isBuiltOnFallthrough, type Fallthrough } from "../detect/fallthrough";
import { keepsToOldSyntax } from "../detect/readability";
import { planOf, type TablePlan } from "../plan/plan";
import { statementInBlock } from "../plan/table-position";
import { writeTable } from "./write-table";

/** The switch as a table in which each fallthrough is a call. It is safe only where they are plainly meant. */
export function asExplicitCalls(
  source: Source,
  node: TSESTree.SwitchStatement,
  fallthroughs: readonly Fallthrough[],
): { rewrite: Rewrite; plan?: TablePlan } {
  const dispatch = dispatchAt(source, node);
  const outcome = dispatch && outcomeOf(source, dispatch);
  if (!outcome) return { rewrite: declined("mixed-endings") };
  const shared = planOf(source, [outcome], "fallthrough");
  const plan = "reason" in shared ? planOf(source, [outcome], "fallthrough", statementInBlock(node)) : shared;
  if ("reason" in plan) return { rewrite: plan };
  const rewrite = writeTable(source, plan);
  if (rewrite.kind === "declined") return { rewrite };
  const isMeant = isBuiltOnFallthrough(dispatch, fallthroughs) && !keepsToOldSyntax(source);
  return { plan, rewrite: isMeant ? rewrite : review(rewrite.edits) };
}
