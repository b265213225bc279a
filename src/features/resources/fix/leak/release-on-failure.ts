// Fixes a leak on the way to a handover: the resource is returned or stored, but a throw or an exit can come first.
import { lines, moved, print, withBlock, type Text } from "../../../../edit/code";
import type { Edit } from "../../../../edit/edits";
import { parameterName } from "../../../../edit/fresh-names";
import { statementIndent } from "../../../../edit/layout";
import { declined, review, reviewIf, safe, type Rewrite } from "../../../../edit/rewrite";
import { endsOnNextLine, removalOf } from "../../../../edit/statements";
import { asStatement, insertBelow, rangeOfRun, wrapInTry, type StatementRun } from "../../../../edit/wrap";
import { unitOf } from "../../../../semantics/classes";
import { jumpTarget } from "../../../../semantics/control/jumps";
import {
  closest,
  contains,
  isCall,
  isExit,
  isFunction,
  isJump,
  listOf,
  siblingOf,
  type Node,
} from "../../../../syntax/nodes";
import type { Source } from "../../../../syntax/source";
import { styleOf } from "../../../../syntax/style";
import { findNode, walkStatements } from "../../../../syntax/walk";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { isOnDisk } from "../../knowledge/catalogue";
import { isHandover, isRelease, type Use } from "../../model/uses";
import { heldAfter, type AcquireStatement } from "../acquire-statement";
import { sparesContents, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import type { LeakContext } from "../fix-context";
import { deleteReleases, guardedRun, isMovable, releaseStatementOf, statementIn } from "../move-release";
import { newRelease, releaseStatement } from "../release-call";
import { runsOtherCode } from "../release-timing";

export function handoversOf({ resource: { uses, home } }: Leak): Use[] {
  return uses.filter((use) => (isHandover(use) || use.is === "guard") && unitOf(use.node) === home);
}

/** Moves the statement that arranges the release, such as `t.after(…)` or `made.push(dir)`, up to the acquire. */
export function handOverAtOnce(fix: LeakContext): Rewrite<"no-arrangement"> {
  const { source, anchor } = fix;
  const acquire = anchor?.statement;
  const [use, second] = handoversOf(fix);
  const statement = use?.node.type === "CallExpression" ? use.node.parent : undefined;
  const isArrangement = use?.value.role === "cleanup" || use?.is === "store" || use?.is === "guard";
  const isLater =
    statement?.type === "ExpressionStatement" && statement.parent === acquire?.parent && statement !== acquire;
  if (!isArrangement || second || !isLater || !isMovable(source, statement, acquire)) return declined("no-arrangement");
  const { edit } = removalOf(source, statement);
  return review([insertBelow(source, acquire, [moved(source, rangeOfRun(source, [statement]))]), edit]);
}

/** Releases the resource if the code between its acquire and its handover throws, or leaves without it. */
export function releaseOnFailure(fix: LeakContext): Rewrite {
  const { context, source, resource, losses, anchor } = fix;
  const { site, home, uses } = resource;
  const isSure = anchor?.isConstant && !anchor.isOptional && !fix.isCrowded && !mayHoldOtherValue(resource);
  const held = isSure ? heldAfter(source, resource, anchor.statement) : undefined;
  const run = held && beforeHandover(source, fix, held);
  const [first, end = 0] = [run?.[0], run?.at(-1)?.range[1]];
  const isCovered = losses.every(
    ({ node, how }) => /^(throw|failure|return|jump)$/.test(how) && contains([first?.range[0] ?? 0, end], node.range),
  );
  if (!anchor || !run || !first || !isCovered) return declined("tangled-handover");

  // A release of the author's that comes just before a `throw` moves into the `catch`. Any other would be repeated.
  const written = uses
    .filter((use) => isRelease(use) && unitOf(use.node) === home && use.node.range[0] < end)
    .map((use) => writtenReleaseOf(context, resource, use));
  const leaves = (node: Node | undefined): boolean =>
    node?.type === "ThrowStatement" ||
    (node?.type === "ReturnStatement" && canReleaseAt(source, node, first, resource));
  const isFit = (one: WrittenRelease | undefined): one is WrittenRelease =>
    !!one && leaves(siblingOf(one.statement)) && isMovable(source, one.statement, anchor.statement);
  if (!written.every(isFit)) return declined("tangled-release");
  const line = written[0] ? moved(source, written[0].statement.range) : releaseLike(fix, anchor);
  const exits = losses.some(({ needsThrow }) => !needsThrow) ? losingExitsIn(run, resource) : [];
  if (!line || !exits.every((exit) => canReleaseAt(source, exit, first, resource))) return declined("no-release");

  const needsCatch = losses.some(({ needsThrow }) => needsThrow);
  const extra = needsCatch ? styleOf(source).indent : "";
  const edits = exits.map((exit) => releaseBefore(source, exit, line, extra));
  // An exit that leaves a directory behind may mean to.
  const isUnsure = written.length > 0 || (exits.length > 0 && isOnDisk(site.kind));
  if (!needsCatch) return reviewIf(isUnsure, safe(edits));
  const thrown = written.map(({ statement }) => statement).filter((one) => siblingOf(one)?.type === "ThrowStatement");
  const deletion = deleteReleases(source, thrown, edits, extra);
  const error = parameterName(source, ["error", "failure"], anchor.statement, anchor.statement);
  const comments = deletion?.commentsBeside(written[0]?.statement) ?? [];
  const clause = { head: `catch (${error})`, body: [...comments, line, asStatement(source, `throw ${error}`)] };
  return deletion ? reviewIf(isUnsure, wrapInTry(source, run, clause, deletion)) : declined("tangled-release");
}

/** The release that the author has on a later path, with its error handling; or else a new one that is no stronger. */
function releaseLike(fix: LeakContext, { statement, holders }: AcquireStatement): Text | undefined {
  const { context, source, resource } = fix;
  const releases = resource.uses.filter(isRelease);
  const own = releases.find(({ node }) => unitOf(node) === resource.home);
  if (own) {
    const model = writtenReleaseOf(context, resource, own);
    if (!model || !isMovable(source, model.statement, statement)) return undefined;
    const exits = findNode(source, model.statement, isExit, isFunction);
    return model.text ?? (exits ? undefined : moved(source, model.statement.range));
  }
  const release = releases.some((use) => sparesContents(resource, use)) ? undefined : newRelease(fix, holders);
  return release && releaseStatement(source, release);
}

/** After any other handover than a `return`, a failure is no longer this function's to clean up after. */
function beforeHandover(source: Source, leak: Leak, acquire: Node): StatementRun | undefined {
  const handovers = handoversOf(leak);
  const places = handovers.map(({ node }) => statementIn(acquire.parent, node));
  if (!places.every((place) => !!place)) return undefined;
  const sorted = places.toSorted((a, b) => a.range[0] - b.range[0]);
  const last = handovers.every(({ is }) => is === "return") ? sorted.at(-1) : sorted[0] && siblingOf(sorted[0], -1);
  return last && guardedRun(source, acquire, last);
}

/** The `return`, `break` and `continue` statements that leave `statements` with the resource neither passed on nor released. */
export function losingExitsIn(statements: readonly Node[], { uses, site }: Resource): Node[] {
  const passing = uses.filter((use) => use.is === "return" || isRelease(use));
  const returns = new Set(passing.map(({ node }) => closest(node, ({ type }) => type === "ReturnStatement") ?? node));
  const releases = new Set(uses.filter(isRelease).map(({ node }) => releaseStatementOf(node, site.call)));
  const exits: Node[] = [];
  for (const statement of statements) {
    walkStatements(statement, (node) => {
      const leaves = isJump(node)
        ? !contains(statement.range, jumpTarget(node).range)
        : node.type === "ReturnStatement";
      const isSettled = returns.has(node) || releases.has(siblingOf(node, -1) ?? node);
      if (leaves && !isSettled && node.range[0] > site.call.range[0]) exits.push(node);
    });
  }
  return exits;
}

/** Whether the release can go right before `exit`: nothing that needs the resource, or that can throw, runs after it. */
function canReleaseAt(source: Source, exit: Node, { parent: block }: Node, { carriers }: Resource): boolean {
  const matters = (node: Node): boolean => carriers.has(node) || isCall(node) || runsOtherCode(source, node);
  const hasPlace = !!listOf(exit.parent ?? exit) || (exit.parent?.type === "IfStatement" && !exit.parent.alternate);
  const isInTry = closest(exit, (node) => node === block || node.type === "TryStatement") !== block;
  return hasPlace && !isInTry && !endsOnNextLine(source, exit) && !findNode(source, exit, matters, isFunction);
}

/** Puts the statement `release` before `exit`. `extra` is the margin that the code around it is about to gain. */
function releaseBefore(source: Source, exit: Node, release: Text, extra: string): Edit {
  const { parent = exit } = exit;
  const both = [release, moved(source, exit.range)];
  const isBare = !listOf(parent);
  const text = print(
    isBare ? withBlock(source, "", both) : lines(source, both),
    statementIndent(source, isBare ? parent : exit) + extra,
  );
  return { range: [(isBare && source.code.getTokenBefore(exit)?.range[1]) || exit.range[0], exit.range[1]], text };
}
