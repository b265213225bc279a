// Plans the fix of `prefer-guard-clause`: one `if`, and those inside it that would be reported next.
import { reserveTo } from "../../../edit/edits";
import { commentsIn } from "../../../syntax/comments";
import { statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { guardSiteAt, positionOf, type GuardOptions, type GuardSite, type Position } from "../analysis/guard-sites";
import { nextEffective, type TailExit } from "../analysis/tail-exit";
import { isLift, lift, soleIfIn, type If, type Move, type Moves } from "./moves";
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
  const moves = new Map<If, Move>([[root, first]]);
  const hosts = new Map<Node, Host>([[first.lifted, { ends: finding.position.ends, exit: finding.tail }]]);
  if (!isSwitchedOffIn(source, root)) addGuards(source, moves, inner, { options, banned, hosts });
  return moves;
}

/** An `if` for which the author has switched the rule off must stay as it is. */
export function isSwitchedOffIn(source: Source, root: Node): boolean {
  return commentsIn(source, root.range).some(({ value }) => SWITCHES_OFF.test(value));
}

/** A lifted arm: the function or loop whose body it comes to end, and the exit that may end it. */
interface Host {
  readonly ends: Node | undefined;
  readonly exit: TailExit | undefined;
}

interface GuardSearch {
  readonly options: GuardOptions;
  readonly banned: ReadonlySet<Node>;
  readonly hosts: Map<Node, Host>;
  /** Of the `if`s that do not come out of a lifted arm, those that may change. Without it, all may. */
  readonly others?: ReadonlySet<Node>;
}

/** Adds a lift for each of `ifs`, in source order, that would be reported once `moves` are made. */
export function addGuards(source: Source, moves: Map<If, Move>, ifs: readonly If[], search: GuardSearch): void {
  const { options, banned, hosts, others } = search;
  for (const node of ifs) {
    const host = hosts.get(node) ?? (node.parent.type === "BlockStatement" ? hosts.get(node.parent) : undefined);
    const isLast = hosts.has(node) || !nextEffective(node);
    const position = host
      ? { isStatement: true, ends: isLast ? host.ends : undefined, isLifted: true }
      : positionOf(node);
    const exit = isLast ? host?.exit : undefined;
    if (!moves.has(node) && (host || !others || others.has(node))) {
      // A wrapper that is all of a lifted wrapper joins its guard, however little it holds.
      const outer = hosts.has(node) ? node.parent : node.parent.parent;
      const isWrapped =
        host && outer?.type === "IfStatement" && !outer.alternate && soleIfIn(outer.consequent) === node;
      const minStatements = isWrapped && !node.alternate ? 1 : options.minStatements;
      const site = guardSiteAt(source, node, position, { ...options, minStatements });
      const found = site && liftFor(source, node, site, exit);
      if (found && found.kind !== "declined" && !banned.has(found.lifted)) moves.set(node, found);
    }
    const move = moves.get(node);
    if (isLift(move)) hosts.set(move.lifted, { ends: position.ends, exit });
  }
}
