// Makes a guard of the last `if` of an extracted function, as `prefer-guard-clause` would ask for next.
import { shifted } from "../../../edit/indentation";
import { statementIndent } from "../../../edit/layout";
import type { Patch, PatchedText } from "../../../edit/patched-text";
import { startsLine } from "../../../syntax/lines";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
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

/** Where both arms of the last `if` now end in `return`, the second needs no `else`. */
export function dropElse(source: Source, { last, range }: Cut, text: PatchedText): void {
  const arm = last.type === "IfStatement" ? last.alternate : undefined;
  if (last.type !== "IfStatement" || last.consequent.type !== "BlockStatement" || arm?.type !== "BlockStatement") {
    return;
  }
  const [start, end] = [last.consequent.range[1], arm.range[1]];
  const [opening] = /^\s*else\s*\{\s*\n\s*/.exec(source.text.slice(start, end)) ?? [];
  const words = new Set(source.text.slice(range[0], start).split(/[^\w$]/));
  const clashes = source.code.scopeManager?.acquire(arm)?.variables.some(({ name }) => words.has(name));
  if (!opening || clashes) return;
  const body = source.text.slice(start + opening.length, end - 1).trimEnd();
  const inside = [start + opening.length, start + opening.length + body.length] as const;
  const print: Patch["print"] = (shift) => {
    const indent = shifted(statementIndent(source, last), shift);
    return styleOf(source).eol + indent + text.moved(inside, indent);
  };
  text.add([{ range: [start, end], print }]);
}
