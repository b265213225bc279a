// Plans the fix of `prefer-guard-clause`: one `if`, and those inside it that would be reported next.
import { reserveTo } from "../../../edit/edits";
import { commentsIn } from "../../../syntax/comments";
import { statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { guardSiteAt, positionOf, type GuardOptions, type GuardSite, type Position } from "../analysis/guard-sites";
import { nextEffective, type TailExit } from "../analysis/tail-exit";
import { lift, soleIfIn, type If, type Moves } from "./moves";
import { restructure } from "./restructure";

/** An `if` that should be a guard. `tail` is the exit that may end it, where that is not the one of its present place. */
export interface Finding {
  readonly node: If;
  readonly site: GuardSite;
  readonly position: Position;
  readonly tail?: TailExit;
}

/** Lifts a finding, and in the same edit each of the `if`s inside it (`inner`, in source order) that would be reported. */
export function liftNest(
  source: Source,
  finding: Finding,
  inner: readonly If[],
  options: GuardOptions,
): ReturnType<typeof restructure> {
  const move = liftFor(source, finding.node, finding.site);
  if (move.kind === "declined") return move;
  const rewrite = restructure(source, finding.node, (banned) => planGuards(source, finding, inner, options, banned));
  const { ends } = finding.position;
  const last = move.guard && statementsOf(move.guard).at(-1);
  if (rewrite.kind === "declined" || !ends || last?.type !== "ReturnStatement" || last.argument) return rewrite;
  // Core's `no-useless-return` would take this `return` and keep the `else`. Its fix claims the whole function, and of two
  // fixes that start together ESLint applies the shorter.
  return { ...rewrite, edits: [reserveTo(ends.range[0]), ...rewrite.edits] };
}

function liftFor(source: Source, node: If, site: GuardSite, tail?: TailExit): ReturnType<typeof lift> {
  return lift(source, node, site === "elseAfterExit" ? "dropElse" : "invert", tail);
}

const SWITCHES_OFF = /lint-disable.*(prefer-guard-clause|no-else-return)/s;

export function planGuards(
  source: Source,
  finding: Finding,
  inner: readonly If[],
  options: GuardOptions,
  banned: ReadonlySet<Node>,
): Moves | undefined {
  const { node: root } = finding;
  const first = liftFor(source, root, finding.site, finding.tail);
  if (first.kind === "declined" || banned.has(first.lifted)) return undefined;
  const moves = new Map([[root, first]]);
  // An `if` for which the author has switched the rule off must stay as it is.
  if (commentsIn(source, root.range).some(({ value }) => SWITCHES_OFF.test(value))) return moves;

  const hosts = new Map<Node, { position: Position; exit: TailExit | undefined }>();
  hosts.set(first.lifted, { position: finding.position, exit: finding.tail });
  for (const node of inner) {
    const host = hosts.get(node) ?? hosts.get(node.parent);
    const isLast = hosts.has(node) || !nextEffective(node);
    const position = host ? { isStatement: true, ends: isLast ? host.position.ends : undefined } : positionOf(node);
    // A wrapper that is all of a lifted wrapper joins its guard, however little it holds.
    const outer = hosts.has(node) ? node.parent : node.parent.parent;
    const isWrapped = host && outer?.type === "IfStatement" && !outer.alternate && soleIfIn(outer.consequent) === node;
    const minStatements = isWrapped && !node.alternate ? 1 : options.minStatements;
    const site = guardSiteAt(source, node, position, { ...options, minStatements });
    const tail = isLast ? host?.exit : undefined;
    const move = site && liftFor(source, node, site, tail);
    if (!move || move.kind === "declined" || banned.has(move.lifted)) continue;
    moves.set(node, move);
    hosts.set(move.lifted, { position, exit: tail });
  }
  return moves;
}
