// Decides whether `--fix` may close a leak. It may in three cases, and each needs its facts shown: docs/fix-safety.md.
import { declined, type Declined } from "../../../edit/rewrite";
import { endOfLine, startWithComments } from "../../../edit/statements";
import { outermost, unitOf } from "../../../semantics/classes";
import { typeAt } from "../../../semantics/types/type-at";
import { commentsIn } from "../../../syntax/comments";
import {
  closest,
  contains,
  firstIndexFrom,
  isCall,
  isFunction,
  keyName,
  listOf,
  unwrap,
  type Call,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import { hasDynamicNames, resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { calleeOf } from "../acquire/imported-helpers";
import type { ResourceContext } from "../model/context";
import { mayHoldOtherValue, type Resource } from "../analyse";
import type { Leak } from "../findings/leaks";
import { apiOf, fsCallOf, isRemoval, optionOf, pathHelperOf, receiverOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { asksToKeep, conditionsAround } from "../lifetime/conditions";
import { isRelease, type Use } from "../model/uses";
import { isForcedRemoval } from "./existing-release";
import { losingExitsIn } from "./leak/release-on-failure";
import { runsOtherCode } from "./release-timing";

export type MissingFact =
  | "may-be-wanted"
  | "may-hold-only-copy"
  | "not-local"
  | "work-goes-on"
  | "unused"
  | "unsure-release"
  | "exit-skips-release"
  | "may-hide-error"
  /** The last two are all that `unsafeFix` takes on trust. */
  | "borrower-may-be-at-work"
  | "unknown-kind";

/** Undefined if the fix is an autofix; or else the first fact that is not shown. */
export function findMissingFact(context: ResourceContext, { resource, span }: Leak): Declined<MissingFact> | undefined {
  const { source } = context;
  const { site, uses } = resource;
  const releases = uses.filter(isRelease);
  const open = uses.filter((use) => !isRelease(use) && !isFinishedCall(source, use));
  if (isOnDisk(site.kind) && mayBeWanted(source, resource)) return declined("may-be-wanted");
  if (isOnDisk(site.kind) && uses.some((use) => bringsIn(context, resource, use)))
    return declined("may-hold-only-copy");
  if (mayHoldOtherValue(resource) || hasDynamicNames(source, site.call)) return declined("not-local");
  if (span === "call" && open.some((use) => use.is !== "lent" || use.isRunning)) return declined("work-goes-on");
  // Fixing on save leaves half-written code alone. `fs.openSync(name, "w");` is complete as it stands.
  if (uses.length === 0 && resource.variables.size > 0) return declined("unused");
  if (!releases.every((use) => isSureRelease(resource, use))) return declined("unsure-release");

  const isKnown = span === "call" && site.basis === "catalogue";
  // 1. A descriptor or a handle, 2. a directory in the temp folder that nothing removes: every use is a finished call.
  const isHandle = site.kind.form === "descriptor" ? !!fsCallOf(source, site.call) : !!site.kind.disposableSince;
  const isScratch = releases.length === 0 && isMadeInTempFolder(source, site.call);
  if (isKnown && (isHandle || isScratch) && open.length === 0) return undefined;
  if (span !== "call" || releases.length === 0)
    return declined(open.length > 0 ? "borrower-may-be-at-work" : "unknown-kind");

  // 3. The author's own release, on the paths that throw.
  if (isSkippedByExit(source, resource)) return declined("exit-skips-release");
  if (isOnDisk(site.kind) && !releases.every((use) => cannotFail(source, resource, use, open)))
    return declined("may-hide-error");
  return areBorrowersDone(source, resource, open) ? undefined : declined("borrower-may-be-at-work");
}

/** A known call that is over before the next statement runs. A returned promise gets its `await` from the fix. */
function isFinishedCall(source: Source, { is, node, via, value }: Use): boolean {
  // What a `return` hands over is released only on the paths that do not get there.
  if (is === "unawaited" || is === "return") return node.type === "ReturnStatement";
  if (is !== "operation") return false;
  // When one promise of a `Promise.all` rejects, the others go on.
  const startsSideBySide = (outer: Node): boolean =>
    isCall(outer) && /^ Promise\.(all|any|race)$/.test(apiOf(source, outer) ?? "");
  if (closest(node, startsSideBySide)) return false;
  if (!isCall(node)) return true;
  // Only an array is known to call a function at once. A cursor's `forEach` calls it later.
  if (value.role === "reader" && node.callee !== via) return isArray(source, receiverOf(node));
  // The `Dirent`s of `withFileTypes` hold the path.
  return [false, "absent"].includes(
    optionOf(source, fsCallOf(source, node)?.name === "readdir" ? node.arguments[1] : undefined, "withFileTypes"),
  );
}

function isArray(source: Source, node: Node | undefined): boolean {
  const value = node && resolveConstant(source, node);
  const isListing =
    !!value && isCall(value) && /^( Object\.(keys|values|entries)|fs readdirSync)$/.test(apiOf(source, value) ?? "");
  return isListing || value?.type === "ArrayExpression" || (!!node && typeAt(source, node)?.kind === "Array");
}

function isSureRelease({ home, events }: Resource, use: Use): boolean {
  return use.is === "release" && !use.isGuess && unitOf(use.node) === home && !events.isReleaseConditional;
}

/** The statements from the acquire to the last that uses or loses the resource. */
function lifeOf(source: Source, { site, uses, losses, home }: Resource): { statements: Node[]; range: Range } {
  const nodes = [...uses, ...losses.filter(({ how }) => how !== "end")]
    .map(({ node }) => node)
    .filter((node) => contains(home.range, node.range));
  const end = nodes.reduce((last, { range }) => Math.max(last, range[1]), site.call.range[1]);
  const block = closest(site.call, (node) => !!listOf(node) && node.range[1] >= end);
  const list = (block && listOf(block)) ?? [];
  const statements = list.slice(
    firstIndexFrom(list, site.call.range[1], ({ range }) => range[1]),
    firstIndexFrom(list, end, ({ range }) => range[0]),
  );
  const [first = site.call] = statements;
  return { statements, range: [startWithComments(source, first), endOfLine(source, statements.at(-1) ?? first)] };
}

const SAYS_TO_KEEP =
  /deliberate|intentional|on purpose|\b(keep|kept|leave|left|stays?|preserve|retain)|(not|n't|never) (be )?(remove|delete|clean)|inspect|debug|post-?mortem|only (on|if|after|when) (a )?succe/i;

/** Whether the path is shown, or a comment, a flag or a condition says to keep it. These only make the rule more careful. */
function mayBeWanted(source: Source, resource: Resource): boolean {
  const { uses, events } = resource;
  const { statements, range } = lifeOf(source, resource);
  const isKeepTest = (node: Node): boolean => node.type === "IfStatement" && asksToKeep(source, node.test);
  return (
    events.isReleaseConditional ||
    uses.some(({ is }) => is === "shown") ||
    commentsIn(source, range).some(({ value }) => SAYS_TO_KEEP.test(value)) ||
    statements.some((statement) => findNode(source, statement, isKeepTest))
  );
}

/** Whether the use may copy or move something in from outside. After a failure that may be the only copy. */
function bringsIn(context: ResourceContext, { carriers }: Resource, use: Use): boolean {
  if (use.is !== "operation" || (use.access !== "write" && use.access !== "stream") || !isCall(use.node)) return false;
  const takesOutside = ({ source }: ResourceContext, node: Node): boolean => {
    const value = resolveConstant(source, node);
    const call = value.type === "AwaitExpression" ? value.argument : value;
    const { name, accesses = [] } = (isCall(call) && fsCallOf(source, call)) || {};
    const takes = accesses.length > 1 || accesses[0] === "read";
    return name === "createWriteStream" || (takes && isCall(call) && !carriers.has(call.arguments[0] ?? call));
  };
  const isUnseen = (inner: ResourceContext, node: Node): boolean =>
    takesOutside(inner, node) || (isCall(node) && !!calleeOf(inner, node));
  const helper = calleeOf(context, use.node);
  if (helper && findNode(helper.context.source, helper.fn.body, (node) => isUnseen(helper.context, node))) return true;
  return !!findNode(context.source, use.node, (node) => takesOutside(context, node));
}

function isMadeInTempFolder(source: Source, call: Call): boolean {
  const [prefix] = call.arguments;
  return (
    !!prefix &&
    !!fsCallOf(source, call)?.name.startsWith("mkdtemp") &&
    /^\/tmp\/+[^/\\]*$/.test(outlineOf(source, prefix))
  );
}

/** A path as far as the code spells it out, with `/tmp` for the temp folder and `x` for any other value. */
function outlineOf(source: Source, node: Node, depth = 0): string {
  const value = resolveConstant(source, node);
  const inner = (part: Node | undefined): string => (part && depth < 8 ? outlineOf(source, part, depth + 1) : "");
  if (value.type === "Literal") return String(value.value);
  if (value.type === "BinaryExpression") return inner(value.left) + inner(value.right);
  if (value.type === "TemplateLiteral")
    return value.quasis.map((quasi, at) => quasi.value.raw + inner(value.expressions[at])).join("");
  if (value.type === "AwaitExpression") return inner(value.argument);
  if (!isCall(value)) return value.type === "MemberExpression" && keyName(value) === "sep" ? "/" : "x";
  if (/^(join|resolve)$/.test(pathHelperOf(source, value) ?? "")) return value.arguments.map(inner).join("/");
  if (fsCallOf(source, value)?.name === "realpath") return inner(value.arguments[0]);
  return apiOf(source, value) === "os tmpdir" ? "/tmp" : "x";
}

/** Whether a `return`, a jump or the `throw` of a `catch` passes the release by. The author may have meant it to. */
function isSkippedByExit(source: Source, resource: Resource): boolean {
  const { statements } = lifeOf(source, resource);
  const isBareCatch = (node: Node): boolean =>
    node.type === "CatchClause" &&
    !resource.uses.some((use) => isRelease(use) && contains(node.range, use.node.range)) &&
    !!findNode(source, node, ({ type }) => type === "ThrowStatement", isFunction);
  const isCovered = (node: Node): boolean => !!finallyAround(resource, node);
  const skips = (statement: Node): boolean =>
    !!findNode(
      source,
      statement,
      (node) => isBareCatch(node) && isOnDisk(resource.site.kind) && !isCovered(node),
      isFunction,
    );
  const exits = losingExitsIn(statements, resource).filter((exit) => !isCovered(exit));
  return resource.losses.some(({ needsThrow }) => !needsThrow) || exits.length > 0 || statements.some(skips);
}

/** The `try` around `node` whose `finally` has the author's release. */
function finallyAround({ uses }: Resource, node: Node): Node | undefined {
  const releasesIn = (block: Node): boolean =>
    uses.some((use) => isRelease(use) && contains(block.range, use.node.range));
  return closest(node, (outer) => outer.type === "TryStatement" && !!outer.finalizer && releasesIn(outer.finalizer));
}

/** Whether a removal works, or keeps quiet, in whatever state a failure leaves the path. */
function cannotFail(source: Source, { site, uses }: Resource, use: Use, loans: readonly Use[]): boolean {
  if (use.is !== "release" || use.needsEmpty || site.needsEmpty || !isCall(use.node)) return false;
  const isTree = site.kind.form === "directory";
  if (isForcedRemoval(source, use.node, isTree)) return true;
  const isPlain =
    use.value.role === "cleanup" ||
    (fsCallOf(source, use.node) && (!isTree || optionOf(source, use.node.arguments[1], "recursive") === true));
  const mayBeGone =
    loans.length > 0 ||
    uses.some((one) => one.is === "operation" && !isTree && (isRemoval(one.access) || one.access === "move"));
  return !!isPlain && !mayBeGone;
}

/**
 * The author's release shows that a borrower is done by then, but not what ends it: in `mount(dir); check(); unmount(dir)`
 * a throw skips that too. So one call may borrow it, on every path, and only known code may follow.
 */
function areBorrowersDone(source: Source, resource: Resource, open: readonly Use[]): boolean {
  const { site, home, uses } = resource;
  const isOwnMethod = (use: Use): boolean => use.is === "lent" && use.isMethod === true;
  const [loan, ...others] = new Set(
    open.filter((use) => !isOwnMethod(use) && !finallyAround(resource, use.node)).map(({ node }) => node),
  );
  if (!loan) return true;
  const isOnEveryPath =
    conditionsAround(loan, site.call).length === 0 &&
    closest(loan, (node) => node.type === "CatchClause" || node === unitOf(loan)) === home;
  const known = new Set([
    loan,
    ...uses.filter((use) => isRelease(use) || isOwnMethod(use) || use.is === "operation").map(({ node }) => node),
  ]);
  const isUnknown = (node: Node): boolean => {
    const call = node.type === "AwaitExpression" ? unwrap(node.argument) : node;
    return (
      node.range[1] >= loan.range[1] &&
      runsOtherCode(source, node) &&
      !known.has(call) &&
      !(isCall(call) && endsNoWork(source, call))
    );
  };
  return (
    others.length === 0 &&
    isOnEveryPath &&
    !lifeOf(source, resource).statements.some((one) => findNode(source, one, isUnknown))
  );
}

/** Whether the call is of `fs`, of the console, of an assertion, or of a method of a string. */
function endsNoWork(source: Source, call: Call): boolean {
  const receiver = receiverOf(call);
  let root = receiver ?? call;
  while (root.type === "MemberExpression") root = root.object;
  const api = apiOf(source, isCall(root) ? root : call) ?? "";
  if (/^(assert(\/strict)? |\S* expect$| console\.)/.test(api))
    return outermost(call).parent?.type !== "AwaitExpression";
  return !!fsCallOf(source, call) || (!!receiver && typeAt(source, receiver)?.kind === "string");
}
