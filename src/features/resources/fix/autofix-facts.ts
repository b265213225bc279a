// The facts that `findMissingFact` asks for.
import { startWithComments } from "../../../edit/statements";
import { runOf, type StatementRun } from "../../../edit/wrap";
import { variableAt } from "../../../semantics/access-paths";
import { isAwaiting } from "../../../semantics/captures";
import { localCalleeOf, outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { typeAt } from "../../../semantics/types/type-at";
import { commentsIn } from "../../../syntax/comments";
import { docCommentOf } from "../../../syntax/functions";
import {
  closest,
  contains,
  isCall,
  isFunction,
  keyName,
  listOf,
  unwrap,
  type Call,
  type Node,
} from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import type { Site } from "../acquire/from-catalogue";
import { calleeOf } from "../acquire/imported-helpers";
import { resourcesOf, type Resource } from "../analyse";
import { apiOf, fsCallOf, isRemoval, optionOf, pathHelperOf, receiverOf } from "../knowledge/calls";
import { entryOf, isOnDisk } from "../knowledge/catalogue";
import { isEditor, isForSafekeeping, mountsVolume, movesFiles, NAMES, namesPath } from "../knowledge/words";
import { asksToKeep, conditionsAround } from "../lifetime/conditions";
import { Memo, perContext, type ResourceContext } from "../model/context";
import { isRelease, type Use } from "../model/uses";
import { withAwait } from "./acquire-statement";
import { isForcedRemoval, sparesContents } from "./existing-release";
import { losingExitsIn } from "./leak/release-on-failure";
import { releaseStatementOf, statementIn } from "./move-release";
import { runsOtherCode } from "./release-timing";

const apiAt = (source: Source, node: Node): string => (isCall(node) && apiOf(source, node)) || "";

/** A known call that is over before the next statement runs. A returned promise gets its `await` from the fix. */
export function isFinishedCall(source: Source, { is, node, via, value }: Use): boolean {
  // What a `return` hands over is released only on the paths that do not get there.
  if (is === "unawaited" || is === "return") return node.type === "ReturnStatement";
  // When one promise of a `Promise.all` rejects, the others go on.
  if (is !== "operation" || closest(node, (outer) => /^ Promise\.(all|any|race)$/.test(apiAt(source, outer)))) {
    return false;
  }
  if (!isCall(node)) return true;
  if (mayBeOverridden(source, node)) return false;
  // Only an array is known to call a function at once. A cursor's `forEach` calls it later.
  if (value.role === "reader" && node.callee !== via) return isArray(source, receiverOf(node) ?? node);
  // The result of a recursive `mkdir` holds the path, and so does each `Dirent`.
  const name = fsCallOf(source, node)?.name;
  if (name === "mkdir") return withAwait(node).parent?.type === "ExpressionStatement";
  return name !== "readdir" || [false, "absent"].includes(optionOf(source, node.arguments[1], "withFileTypes"));
}

/** A subclass can put anything in the place of `this.write(dir)`, unless that method is private. */
function mayBeOverridden(source: Source, call: Call): boolean {
  const method = receiverOf(call)?.type === "ThisExpression" ? localCalleeOf(source, call)?.parent : undefined;
  if (method?.type !== "MethodDefinition" && method?.type !== "PropertyDefinition") return false;
  return method.key.type !== "PrivateIdentifier" && method.accessibility !== "private";
}

function isArray(source: Source, node: Node): boolean {
  const value = resolveConstant(source, node);
  const isListing = /^( Object\.(keys|values|entries)|fs readdirSync)$/.test(apiAt(source, value));
  return isListing || value.type === "ArrayExpression" || typeAt(source, node)?.kind === "Array";
}

/** The statements from the acquire to the last that uses or loses the resource. */
function lifeOf({ site: { call }, uses, losses, home }: Resource): StatementRun {
  const nodes = [...uses, ...losses.filter(({ how }) => how !== "end")].map(({ node }) => node);
  const last = nodes.reduce((a, b) => (b.range[1] > a.range[1] && contains(home.range, b.range) ? b : a), call);
  const block = closest(call, (node) => !!listOf(node) && node.range[1] >= last.range[1]);
  return runOf(statementIn(block, call) ?? call, statementIn(block, last));
}

/** Whether the path is shown, or a comment, a flag or a condition says to keep it. Words only make the rule more careful. */
export function mayBeWanted(source: Source, resource: Resource): boolean {
  const { uses, home } = resource;
  const life = lifeOf(resource);
  const end = source.code.getTokenAfter(life.at(-1) ?? life[0])?.range[0] ?? Infinity;
  const comments = commentsIn(source, [startWithComments(source, life[0]), end]).map(({ value }) => value);
  // What a person types into an editor is not theirs to lose.
  const isInteractive = ({ is, node }: Use): boolean => {
    const text = is === "lent" ? source.code.getText(node) : "";
    return /\bstdio: .inherit|--wait\b/.test(text) || isEditor(text);
  };
  const isKeepTest = (node: Node): boolean => node.type === "IfStatement" && asksToKeep(source, node.test);
  return (
    uses.some((use) => use.is === "shown" || isInteractive(use) || showsResultPath(source, use)) ||
    [...comments, (isFunction(home) && docCommentOf(source, home)) || ""].some((text) => NAMES.saysToKeep.test(text)) ||
    life.some((statement) => findNode(source, statement, isKeepTest))
  );
}

/** A borrower's result may be a path in the directory: `const { logFile } = await build(dir); console.log(logFile)`. */
function showsResultPath(source: Source, { is, node }: Use): boolean {
  const taker = is === "lent" ? outermost(withAwait(node)).parent : undefined;
  const assigned = taker?.type === "AssignmentExpression" && variableAt(source, taker.left);
  const variables = taker?.type === "VariableDeclarator" ? source.code.getDeclaredVariables(taker) : [assigned || []];
  const isShown = (name: Node): boolean => {
    const { parent } = name;
    const mayBePath = parent?.type !== "MemberExpression" || namesPath(source.code.getText(parent));
    const shows = (outer: Node): boolean =>
      outer.type === "ThrowStatement" || (mayBePath && apiAt(source, outer).startsWith(" console."));
    return !!closest(name, shows);
  };
  return variables.flat().some(({ references }) => references.some(({ identifier }) => isShown(identifier)));
}

const carriersOf = perContext(
  (context) => new Set(resourcesOf(context).flatMap(({ carriers }) => [...carriers.keys()])),
);

/** What a function does to files that are no resource of its own. */
interface OutsideEffects {
  copies: boolean;
  removes: boolean;
  readonly writes: Node[];
}

const effectsByUnit = perContext(() => new Memo<OutsideEffects>());

function outsideEffectsOf(context: ResourceContext, unit: Node, followsHelpers: boolean): OutsideEffects {
  const effects: OutsideEffects = { copies: false, removes: false, writes: [] };
  return effectsByUnit(context).get(unit, String(followsHelpers), effects, () => {
    walk(context.source, unit, (node) => {
      if (!isCall(node)) return;
      const helper = followsHelpers ? calleeOf(context, node) : undefined;
      const { name, accesses: [access, second] = [] } = fsCallOf(context.source, node) ?? {};
      effects.copies ||=
        name === "createWriteStream" || (!!helper && outsideEffectsOf(helper.context, helper.fn, true).copies);
      if (carriersOf(context).has(node.arguments[0] ?? node)) return;
      effects.copies ||= !!second || access === "read" || access === "stream";
      effects.removes ||= access === "move" || isRemoval(access);
      if (access === "write" || second) effects.writes.push(node);
    });
    return effects;
  });
}

/** Whether something may have been copied or moved in from outside. After a failure that may be the only copy. */
export function mayHoldOnlyCopy(context: ResourceContext, { site, uses, home }: Resource): boolean {
  const writes = uses.filter((use) => use.is === "operation" && (use.access === "write" || use.access === "stream"));
  const helpers = [site.call, ...writes.map(({ node }) => node)].flatMap(
    (node) => (isCall(node) && calleeOf(context, node)) || [],
  );
  const own = outsideEffectsOf(context, home, false);
  const lastRead = uses.reduce((last, use) => (isRelease(use) ? last : Math.max(last, use.node.range[0])), 0);
  // In `snapshot(home, dir); rm(home)` unknown code makes the copy. An overwrite matters if the copy is used after it.
  const isFilled = writes.length > 0 || site.basis === "helper" || uses.some(({ is }) => is === "lent");
  const texts = [site.call, ...uses.flatMap(({ is, node }) => (is === "lent" ? [node] : []))].map((node) =>
    context.source.code.getText(node),
  );
  return (
    (isFilled && texts.some((text) => isForSafekeeping(text) || movesFiles(text))) ||
    (writes.length > 0 && own.copies) ||
    (isFilled && (own.removes || own.writes.some(({ range }) => contains([site.call.range[1], lastRead], range)))) ||
    helpers.some((helper) => outsideEffectsOf(helper.context, helper.fn, true).copies)
  );
}

/** Whether a failure is seen to leave the user's own files in it: they were moved in, or a volume is mounted there. */
export function holdsUsersFiles(context: ResourceContext, resource: Resource): boolean {
  const { source } = context;
  const releases = resource.uses.filter(isRelease);
  const isSpared = releases.length > 0 && releases.every((use) => sparesContents(resource, use));
  const bringsIn = ({ is, node, via }: Use): boolean => {
    if (!isCall(node)) return false;
    const [from = node, to] = node.arguments;
    if (is === "lent") {
      return !isCovered(resource, node) && [node.callee, from].some((one) => mountsVolume(source.code.getText(one)));
    }
    return to === via && fsCallOf(source, node)?.accesses[0] === "move" && !carriersOf(context).has(from);
  };
  return resource.site.kind.form === "directory" && !isSpared && resource.uses.some(bringsIn);
}

/** Whether a stream over the handle is still at work when the function ends: it is returned, or nothing waits after it. */
export function isStillStreaming(source: Source, { site, uses, home }: Resource): boolean {
  return uses.some(({ is, node }) => {
    const effect =
      is === "lent" && isCall(node) ? entryOf(site.kind.effects, lastNameOf(node.callee) ?? "") : undefined;
    if (!effect?.endsWith("stream")) return false;
    const scope = closest(node, (outer) => outer.type === "ReturnStatement" || outer === home) ?? home;
    return !findNode(source, scope, (one) => isAwaiting(one) && one.range[1] >= node.range[1]);
  });
}

/** Whether no helper that acquires can have printed the resource, or lent it to other code. */
export function comesUnshared(context: ResourceContext, { call, basis }: Site): boolean {
  const helper = basis === "helper" && isCall(call) ? calleeOf(context, call) : undefined;
  const made = helper && resourcesOf(helper.context).filter(({ home }) => home === helper.fn);
  const isKept = ({ site, uses }: Resource): boolean =>
    site.basis === "catalogue" && uses.every(({ is }) => is === "operation" || is === "return");
  return basis !== "helper" || (!!made?.length && made.every(isKept));
}

export function isMadeInTempFolder(source: Source, call: Node): boolean {
  const [prefix] = isCall(call) && fsCallOf(source, call)?.name.startsWith("mkdtemp") ? call.arguments : [];
  return /^\/tmp\/+[^/\\]*$/.test(outlineOf(source, prefix));
}

/** A path as far as the code spells it out, with `/tmp` for the temp folder and `x` for any other value. */
function outlineOf(source: Source, node: Node | undefined, depth = 0): string {
  if (!node || depth > 8) return "";
  const value = resolveConstant(source, node);
  const inner = (part: Node | undefined): string => outlineOf(source, part, depth + 1);
  if (value.type === "Literal") return String(value.value);
  if (value.type === "BinaryExpression") return inner(value.left) + inner(value.right);
  if (value.type === "AwaitExpression") return inner(value.argument);
  if (value.type === "TemplateLiteral") {
    return value.quasis.map((quasi, at) => quasi.value.raw + inner(value.expressions[at])).join("");
  }
  if (!isCall(value)) return value.type === "MemberExpression" && keyName(value) === "sep" ? "/" : "x";
  if (/^(join|resolve)$/.test(pathHelperOf(source, value) ?? "")) return value.arguments.map(inner).join("/");
  if (fsCallOf(source, value)?.name === "realpath") return inner(value.arguments[0]);
  return apiOf(source, value) === "os tmpdir" ? "/tmp" : "x";
}

const releasesIn = ({ uses }: Resource, block: Node | null): boolean =>
  !!block && uses.some((use) => isRelease(use) && contains(block.range, use.node.range));

/** Whether `node` is in a `try` whose `finally` has the author's release. */
const isCovered = (resource: Resource, node: Node): boolean =>
  !!closest(node, (outer) => outer.type === "TryStatement" && releasesIn(resource, outer.finalizer));

/** Whether a `return`, a jump or the `throw` of a `catch` passes the release by. The author may have meant it to. */
export function isSkippedByExit(source: Source, resource: Resource): boolean {
  const life = lifeOf(resource);
  const rethrows = (node: Node): boolean => {
    const clause = node.type === "ThrowStatement" ? closest(node, ({ type }) => type === "CatchClause") : undefined;
    return !!clause && isOnDisk(resource.site.kind) && !releasesIn(resource, clause) && !isCovered(resource, node);
  };
  return (
    resource.losses.some(({ needsThrow }) => !needsThrow) ||
    losingExitsIn(life, resource).some((exit) => !isCovered(resource, exit)) ||
    life.some((statement) => findNode(source, statement, rethrows, isFunction))
  );
}

/** Whether a removal works, or keeps quiet, in whatever state a failure leaves the path. */
export function cannotFail(source: Source, { site, uses }: Resource, use: Use, loans: readonly Use[]): boolean {
  const { node } = use;
  const isTree = site.kind.form === "directory";
  if (use.is !== "release" || !isCall(node)) return false;
  const handler = findNode(
    source,
    releaseStatementOf(node, site.call) ?? node,
    (one) => one.type === "CatchClause" || isFunction(one),
  );
  const isSwallowed = !!handler && !findNode(source, handler, ({ type }) => type === "ThrowStatement");
  if (isSwallowed || isForcedRemoval(source, node, isTree)) return true;
  const takesAll = fsCallOf(source, node)
    ? !isTree || optionOf(source, node.arguments[1], "recursive") === true
    : use.value.role === "cleanup" && !site.needsEmpty;
  const movesFile = (one: Use): boolean => one.is === "operation" && !isTree && one.access === "move";
  return takesAll && loans.length === 0 && !uses.some(movesFile);
}

/**
 * The author's release shows that a borrower is done by then, but not what ends it: in `mount(dir); check(); unmount(dir)`
 * a throw skips that too. So one call may borrow it, on every path, and only known code may follow.
 */
export function areBorrowersDone(source: Source, resource: Resource, loans: readonly Use[]): boolean {
  const { site, home, uses } = resource;
  const isOwnMethod = (use: Use): boolean => use.is === "lent" && use.isMethod === true;
  const [loan, second] = new Set(
    loans.flatMap((use) => (isOwnMethod(use) || isCovered(resource, use.node) ? [] : [use.node])),
  );
  if (!loan) return true;
  const isInCatch = closest(loan, (node) => node.type === "CatchClause" || node === unitOf(loan)) !== home;
  if (second || isInCatch || conditionsAround(loan, site.call).length > 0) return false;
  const known = new Set(uses.flatMap((use) => (use.is === "operation" || isOwnMethod(use) ? [use.node] : [])));
  const releases = new Set(uses.filter(isRelease).map(({ node }) => releaseStatementOf(node, site.call) ?? node));
  const isUnknown = (node: Node): boolean => {
    const call = node.type === "AwaitExpression" ? unwrap(node.argument) : node;
    const follows = node.range[1] >= loan.range[1] && call !== loan;
    return follows && runsOtherCode(source, node) && !known.has(call) && !endsNoWork(source, call);
  };
  return !lifeOf(resource).some((statement) => findNode(source, statement, isUnknown, (node) => releases.has(node)));
}

/** Whether `node` is a call of `fs`, of the console or of an assertion. */
function endsNoWork(source: Source, node: Node): boolean {
  if (!isCall(node)) return false;
  let root = receiverOf(node) ?? node;
  while (root.type === "MemberExpression") root = root.object;
  const isCheck = /^(assert(\/strict)? |\S* expect$| console\.)/.test(apiAt(source, isCall(root) ? root : node));
  return isCheck ? outermost(node).parent?.type !== "AwaitExpression" : !!fsCallOf(source, node);
}
