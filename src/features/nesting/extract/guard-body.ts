// Makes a guard of an `if` that comes to wrap the body of an extracted function.
import type { PatchedText } from "../../../edit/patched-text";
import { startsLine } from "../../../syntax/lines";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";
import { DEFAULT_GUARD_OPTIONS, guardSiteAt } from "../analysis/guard-sites";
import type { If } from "../flatten/moves";
import { planGuards, type Finding } from "../flatten/plan-guards";
import { applyPlan, soundPlan } from "../flatten/restructure";
import type { Cut } from "./cuts";

/** In a function of its own, the cut's last `if` may come to wrap the rest of a body. This makes a guard of it. */
export function guardBody(source: Source, { last }: Cut, text: PatchedText): void {
  const standsAlone =
    startsLine(source, last.range[0]) && /^[ \t]*(\/|\r?\n)/.test(source.text.slice(last.range[1], last.range[1] + 40));
  if (last.type !== "IfStatement" || last.parent.type !== "BlockStatement" || !standsAlone) return;
  const position = { isStatement: true, ends: last.parent };
  const site = guardSiteAt(source, last, position, DEFAULT_GUARD_OPTIONS);
  if (site !== "wrapsBody") return;

  const inner: If[] = [];
  walkStatements(last, (node) => void (node !== last && node.type === "IfStatement" && inner.push(node)));
  const finding: Finding = { node: last, site, position, tail: { kind: "return", from: undefined } };
  const plan = soundPlan(source, (banned) => planGuards(source, finding, inner, DEFAULT_GUARD_OPTIONS, banned));
  if (plan.kind === "plan") applyPlan(source, plan, text);
}
