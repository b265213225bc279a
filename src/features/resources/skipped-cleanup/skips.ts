// Follows a cleanup along the paths of its function, to find a throw or an exit that skips it.
import { localCalleeOf, unitOf } from "../../../semantics/classes";
import { rootOf } from "../../../semantics/access-paths";
import { lastNameOf } from "../../../semantics/import-origins";
import { isTooLargeToRewrite } from "../../../semantics/control/nesting-limit";
import { closest, contains, isCall, isExit, isFunction, listOf, type Node } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isScript, isTestCall, isTestCode } from "../knowledge/test-frameworks";
import { Chance, chanceOf, likeliest } from "../lifetime/chances";
import { atomsOf, conditionsAround, type Condition } from "../lifetime/conditions";
import { distinct, type EarlyExit } from "../lifetime/early-exits";
import { TooDeep, Walker, type Subject, type WalkResult } from "../lifetime/path-walker";
import type { ResourceContext } from "../model/context";
import { asksAbout, finallyOf, statementOfRelease, type Cleanup } from "./cleanup";
import { isReleaseIdle } from "./idle-releases";
import { endsProcess, isFatal, mayWellThrow, risksBefore } from "./risks";

export interface SkippedCleanup {
  readonly cleanup: Cleanup;
  /** The `return`, `break`, `continue` or `throw`, or the expression that may throw. */
  readonly node: Node;
  /** How likely `node` is to throw, once that has been weighed. */
  readonly chance?: Chance | undefined;
  /** The statement of each release, in source order. */
  readonly statements: readonly Node[];
  /** The one of them that the function runs when all goes well. */
  readonly last: Node;
}

/** What is reported in tests: everything, only what later tests share (globals, servers, processes), or nothing. */
export type InTests = "all" | "shared" | "none";

/** The release on one path. "failing" is on its way out from `cause`, and "caught" has come through a `catch` since. */
interface Duty {
  readonly key: "none" | "owed" | "failing" | "caught";
  readonly cause?: Node;
}

/** No real function releases one thing more often than this. The limit keeps the work linear. */
const MOST_RELEASES = 50;

const NONE: Duty = { key: "none" };
const OWED: Duty = { key: "owed" };

function subjectOf(starts: ReadonlySet<Node>, settling: ReadonlySet<Node>, risks: ReadonlySet<Node>): Subject<Duty> {
  return {
    points: [...starts, ...settling, ...risks].map(({ range }) => range[0]).sort((a, b) => a - b),
    step(node, duties, fail): Duty[] {
      const isFailing = risks.has(node) && duties.some(({ key }) => key === "owed" || key === "caught");
      const failing: Duty[] = isFailing ? [{ key: "failing", cause: node }] : [];
      if (node.type === "ThrowStatement") return distinct(failing, duties);
      fail([...failing, ...duties]);
      return starts.has(node) && duties.length > 0 ? [OWED] : duties;
    },
    assume: (_test, _outcome, duties) => duties,
    enter: (node, duty) => (settling.has(node) ? NONE : duty),
    leave: (_block, duty) => duty,
    // Only a failure that counts leads on.
    caught: (duty) => (duty.key === "failing" ? { ...duty, key: "caught" } : NONE),
    isCleanup: (block) => block.parent?.type !== "TryStatement" || block.parent.block !== block,
  };
}

function walkOrGiveUp(source: Source, subject: Subject<Duty>, extent: Node): WalkResult<Duty> | undefined {
  try {
    return new Walker(source, subject).outcomeOf(extent, [NONE]);
  } catch (error) {
    if (error instanceof TooDeep || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Whether the exit answers a question about the thing, as in `if (!lock) return`. There may be nothing to release. */
function isExcused(source: Source, { variable, acquire }: Cleanup, exit: Node): boolean {
  const { parent } = exit.parent && listOf(exit.parent) ? exit.parent : exit;
  if (!acquire) return false;
  // However deep it lies under `if (!lock)`, there is no lock.
  const isAbsence = ({ node, arm }: Condition): boolean =>
    node.type === "IfStatement" &&
    node.consequent === arm &&
    source.code.getText(node.test) === `!${variable?.name ?? ""}`;
  if (conditionsAround(exit, acquire).some(isAbsence)) return true;
  if (parent?.type !== "IfStatement") return false;
  // In `if (timedOut) return`, the timer's own callback has set the flag.
  const isSetByIt = (node: Node): boolean =>
    node.type === "Identifier" &&
    !!variableOf(source, node)?.references.some(
      (one) => one.isWrite() && contains(acquire.range, one.identifier.range),
    );
  return asksAbout(source, parent.test, variable) || atomsOf(parent.test).some(isSetByIt);
}

/** Whether a fixture gives the thing, as in `start(t)` or `({ serve }) => serve()`, or a helper lists it for teardown. */
function isFixtures(source: Source, { acquire }: Cleanup): boolean {
  if (!acquire || !isCall(acquire)) return false;
  const test = unitOf(acquire);
  const isGiven = (node: Node): boolean =>
    node.type === "Identifier" && isFunction(test) && variableOf(source, node)?.defs[0]?.node === test;
  const isContext = (node: Node): boolean => isGiven(node) && /^(t|ctx|context)$/.test(lastNameOf(node) ?? "");
  const lists = (node: Node): boolean =>
    isCall(node) && (/^(push|add)$/.test(lastNameOf(node.callee) ?? "") || isTestCall(source, node, "cleanups"));
  const helper = localCalleeOf(source, acquire);
  if (helper) return !!findNode(source, helper.body, lists, isFunction);
  return isGiven(rootOf(acquire.callee)) || acquire.arguments.some(isContext);
}

/** In a program that runs once, a throw that no `catch` of the function takes ends the process, and all that it holds. */
export function endsScript(context: ResourceContext, { cleanup, node, last }: SkippedCleanup): boolean {
  const isCaught = (outer: Node): boolean => outer.type === "TryStatement" && !!outer.handler;
  // A lock may be a file, which outlasts the process. A loan from a pool does not.
  const isLock = cleanup.kind === "lock" && /lock|acquire/i.test(context.source.code.getText(cleanup.starts[0]));
  if ((isExit(node) && node.type !== "ThrowStatement") || isLock) return false;
  const runsOnce = isScript(context) || endsProcess(context.source, listOf(last.parent ?? last)?.at(-1) ?? last);
  return runsOnce && closest(node, (outer) => isCaught(outer) || isFunction(outer))?.type !== "TryStatement";
}

/** A test that has failed fails the run in any case, so by default only what gets in the way of later tests counts. */
export function isLeftToTest(context: ResourceContext, { cleanup, last }: SkippedCleanup, inTests: InTests): boolean {
  const [start] = cleanup.starts;
  // `process.chdir("app")` moves about in a directory that the test's set-up has gone to.
  const movesAbout = cleanup.kind === "global" && isCall(start) && start.arguments[0]?.type === "Literal";
  const isShared = (cleanup.kind === "global" || cleanup.kind === "server") && !finallyOf(cleanup, last) && !movesAbout;
  if (inTests === "all" || !isTestCode(context, last)) return false;
  return inTests === "none" || !isShared || isFixtures(context.source, cleanup);
}

/** The skip by the place that is likeliest to throw, if one is likely enough. This reads other files, so it comes last. */
export function confirmed(context: ResourceContext, first: SkippedCleanup): SkippedCleanup | undefined {
  const { source } = context;
  const { cleanup, node, last } = first;
  if (isReleaseIdle(source, cleanup)) return undefined;
  if (isExit(node) && node.type !== "ThrowStatement") return first;
  const setting = { context, isTest: isTestCode(context, last) };
  const chances = new Map(risksBefore(source, cleanup, last).map((place) => [place, chanceOf(setting, place)]));
  // Unknown calls are among the places only if nothing else is.
  const usual = mayWellThrow(source, node) ? Chance.plausible : Chance.unknown;
  const least = setting.isTest ? Chance.likely : usual;
  const skip = likeliest(chances, least, (harmless) => skipOf(source, cleanup, harmless));
  return skip && { ...skip, chance: chances.get(skip.node) };
}

/** The places in `harmless` are taken not to throw. */
export function skipOf(source: Source, cleanup: Cleanup, harmless: readonly Node[] = []): SkippedCleanup | undefined {
  const { starts, releases, endings } = cleanup;
  const [start] = starts;
  if (releases.length > MOST_RELEASES) return undefined;
  const statements = [...new Set(releases.map((release) => statementOfRelease(source, cleanup, release)))];
  const isInCatch = (node: Node): boolean =>
    !!closest(node, (outer) => outer.type === "CatchClause" && !contains(outer.range, start.range));
  const last = statements.findLast((one) => one.range[0] >= start.range[1] && !isInCatch(one));
  const { range } = statements.at(-1) ?? start;
  const extent = closest(start, (node) => !!listOf(node) && contains(node.range, range));
  if (!last || !extent || isTooLargeToRewrite(source, start)) return undefined;

  const risks = risksBefore(source, cleanup, last).filter(
    (node) => !harmless.includes(node) && !isExcused(source, cleanup, node),
  );
  // Within a `finally`, the author has decided when to release.
  const settling = [...statements.map((one) => finallyOf(cleanup, one) ?? one), ...endings];
  const subject = subjectOf(new Set(starts), new Set(settling), new Set(risks));
  const { ends = [], earlyExits } = walkOrGiveUp(source, subject, extent) ?? {};
  const exits = earlyExits?.list().filter(({ to }) => to !== "exit") ?? [];
  const isThrow = ({ to }: EarlyExit<Duty>): boolean => to === "failure" || to === "throw";
  const skipping = exits.filter((one) => one.state === OWED && !isThrow(one)).map(({ node }) => node);
  // If a path gets past the last release without a throw, the author means the release to be conditional.
  if (ends.includes(OWED) || skipping.some((exit) => exit.range[0] > last.range[0])) return undefined;

  const lost = exits.filter(({ to, state }) => to !== "failure" || state.key === "failing").map(({ state }) => state);
  const cause = [...lost, ...ends].find((duty) => duty.cause && !isFatal(source, duty.cause))?.cause;
  const node = skipping.find((exit) => !isExcused(source, cleanup, exit)) ?? cause;
  return node && { cleanup, node, statements, last };
}
