import { localCalleeOf, outermost, unitOf } from "../../../semantics/classes";
import { alwaysExits } from "../../../semantics/control/reachability";
import { lastNameOf } from "../../../semantics/import-origins";
import { leadingComments, trailingComments } from "../../../syntax/comments";
import {
  closest,
  contains,
  firstIndexFrom,
  isCall,
  isFunction,
  listOf,
  unwrap,
  type Node,
} from "../../../syntax/nodes";
import { hasDynamicNames, resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import { isPlainData } from "../acquire/disposable-types";
import { mayHoldOtherValue, type Resource } from "../analyse";
import { apiOf, fsCallOf, receiverOf } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { startsWork } from "../knowledge/words";
import { conditionsAround } from "../lifetime/conditions";
import { isRelease, type Use } from "../model/uses";
import { parentDirectoryOf } from "./leaks";

/**
 * Why releasing a resource at the end of its scope takes a person's decision, gravest first:
 * "too-soon": a callback needs it later, for certain; "kept": it may be meant to stay; "running": work on it is known to go on; "unused": the function looks unfinished;
 * "lent": code that we cannot see may keep it. Only the last is a guess that `unsafeFix` takes.
 */
export type AutofixBlocker = "too-soon" | "kept" | "running" | "unused" | "lent";

export function doubtOf(source: Source, resource: Resource): AutofixBlocker | undefined {
  const { site, uses, home } = resource;
  const canWait = isFunction(home) && (home.async || home.generator);
  if (!canWait && uses.some((use) => use.is === "lent" && use.isDeferred)) return "too-soon";
  if (mayBeMeantToStay(source, resource)) return "kept";
  if (mayHoldOtherValue(resource) || hasDynamicNames(source, site.call) || uses.some(({ is }) => is === "store"))
    return "kept";

  const releases = uses.filter((use) => isRelease(use) && unitOf(use.node) === home);
  const last = releases.reduce((latest, { node }) => Math.max(latest, node.range[0]), -1);
  const releasing = new Set(releases.flatMap(({ node }) => conditionsAround(node, site.call).map(({ arm }) => arm)));
  const isOpen = (use: Use): boolean =>
    !isEnded(source, use, site.call, last, releasing) || leavesBorrowerAtWork(source, resource, use, last);
  const loans = uses.filter((use) => use.is === "lent");
  if (loans.some((use) => use.isRunning && (use.value.role === "pending" || isOpen(use)))) return "running";
  const isDropped = ({ is, node }: Use): boolean => is === "unawaited" && node.type !== "ReturnStatement";
  if (uses.some((use) => isDropped(use) || copiesOutBesideOthers(source, use))) return "running";
  if (loans.some(isOpen) || (releases.length === 0 && mayWorkOnItsOwn(source, resource))) return "lent";
  // Changing `const` to `using` takes nothing from whoever is still typing.
  return uses.length === 0 && site.kind.form !== "object" ? "unused" : undefined;
}

/** Whether a person or another program may look for this directory or file afterwards. */
export function mayBeMeantToStay(source: Source, resource: Resource): boolean {
  const { site, uses, events } = resource;
  if (!isOnDisk(site.kind)) return false;
  if (events.isReleaseConditional || uses.some(({ is }) => is === "shown")) return true;
  return saysToKeep(source, site.call) || holdsOnlyCopy(source, resource) || isOutput(source, resource);
}

const ON_PURPOSE =
  /deliberate|intentional|on purpose|left behind|(not|n't|never) (be )?(remove|delete|clean)|for (inspection|debugging)/i;

function saysToKeep(source: Source, call: Node): boolean {
  const statement = closest(call, ({ parent }) => !!parent && !!listOf(parent)) ?? call;
  const comments = [...leadingComments(source, statement), ...trailingComments(source, statement)];
  return comments.some(({ value }) => ON_PURPOSE.test(value));
}

/** Whether something is moved in from outside, as a backup is. After a failure it exists nowhere else. */
function holdsOnlyCopy(source: Source, { uses, carriers }: Resource): boolean {
  return uses.some(({ node }) => {
    const from = isCall(node) && fsCallOf(source, node)?.accesses[0] === "move" ? node.arguments[0] : undefined;
    return !!from && !carriers.has(from);
  });
}

/** Whether it is only ever written, in a place where it can be found: a crash dump, a pid file, a folder of reports. */
function isOutput(source: Source, { site, uses }: Resource): boolean {
  const isWriting = (use: Use): boolean => use.is === "operation" && /^(write|make|open)$/.test(use.access ?? "");
  if (!uses.every(isWriting)) return false;
  if (site.named) return true;
  const call = site.origin ?? site.call;
  const prefix = call.arguments[0] && resolveConstant(source, parentDirectoryOf(source, call) ?? call.arguments[0]);
  if (!prefix || !fsCallOf(source, call)) return false;
  if (isCall(prefix)) return /^(os homedir| process\.cwd|process cwd)$/.test(apiOf(source, prefix) ?? "");
  return prefix.type === "Literal"
    ? !/te?mp/i.test(String(prefix.value))
    : /^_*dirname$/.test(lastNameOf(prefix) ?? "");
}

/** When one promise of a `Promise.all` rejects, the others go on. One that delivers a file elsewhere must not be cut off. */
function copiesOutBesideOthers(source: Source, { node, via }: Use): boolean {
  const fsCall = isCall(node) && node.arguments[0] === via ? fsCallOf(source, node) : undefined;
  if (fsCall?.style !== "promise" || fsCall.accesses.length < 2) return false;
  return closest(node, (outer) => isCall(outer) && apiOf(source, outer) === " Promise.all") !== undefined;
}

/** Whether a Disposable may be shared, or may have been made to go on in the background. */
function mayWorkOnItsOwn(source: Source, { site: { call, kind, basis } }: Resource): boolean {
  if (!kind.isGeneric) return false;
  if (basis === "type" || call.arguments.some(isFunction)) return true;
  const body = call.type === "NewExpression" ? localCalleeOf(source, call)?.body : undefined;
  const letsOut = (node: Node): boolean =>
    isFunction(node) || (node.type === "ThisExpression" && node.parent.type !== "MemberExpression");
  return !!body && !!findNode(source, body, letsOut);
}

/** Whether the author's own release comes after the use, which shows that the borrower is done by then. */
function isEnded(
  source: Source,
  { node }: Use,
  acquire: Node,
  lastRelease: number,
  releasing: ReadonlySet<Node>,
): boolean {
  const isClosure = (outer: Node): boolean =>
    isFunction(outer) && contains(unitOf(outer).range, acquire.range) && !contains(outer.range, acquire.range);
  const place = closest(node, isClosure) ?? node;
  const statement = closest(place, ({ type }) => type.endsWith("Statement"));
  if (place.range[0] > lastRelease || statement?.type === "ReturnStatement") return false;
  return conditionsAround(place, acquire).every(({ arm }) => releasing.has(arm) || !alwaysExits(source, arm));
}

/** Whether a `return` skips the release so that the borrower can go on, as in `if (detach) return server`. */
function leavesBorrowerAtWork(source: Source, { losses }: Resource, loan: Use, lastRelease: number): boolean {
  const { node } = loan;
  const isRunning =
    (loan.is === "lent" && loan.isRunning) || (isCall(node) && startsWork(lastNameOf(node.callee) ?? ""));
  if (!losses.some(({ how }) => how === "return" || how === "jump")) return false;
  const exits = exitsOf(source, unitOf(node));
  const isBetween = (exit: Node | undefined): boolean =>
    !!exit && exit.range[0] >= node.range[1] && exit.range[0] < lastRelease;
  if (isRunning) return isBetween(exits[firstIndexFrom(exits, node.range[1], ({ range }) => range[0])]);
  if (!isCall(node)) return false;

  const borrowers = [receiverOf(node), resultNameOf(node)].flatMap((name) =>
    name?.type === "Identifier" && isPlainData(source, name) !== true ? (variableOf(source, name) ?? []) : [],
  );
  return borrowers.some((borrower) => {
    const { lastRead, lastReturn } = readsOf(source, borrower);
    // What the function still uses after its own release does without the resource.
    return lastRead < lastRelease && isBetween(lastReturn);
  });
}

/** Where a variable is last read, and the last `return` that passes it on whole. */
const readsOf = perNode((_source: Source, { references }: Variable) => {
  const names = references.map(({ identifier }) => identifier);
  const statements = names
    .filter(({ parent }) => parent.type !== "MemberExpression")
    .map((name) => closest(name, ({ type }) => type.endsWith("Statement")));
  return {
    lastRead: names.reduce((last, { range }) => Math.max(last, range[0]), 0),
    lastReturn: statements.findLast((statement) => statement?.type === "ReturnStatement"),
  };
});

const exitsOf = perNode((source: Source, unit: Node): Node[] => {
  const exits: Node[] = [];
  walk(source, unit, (node) => {
    if (node.type === "ReturnStatement" || node.type === "ContinueStatement") exits.push(node);
    return node === unit || !isFunction(node);
  });
  return exits;
});

/** The name that a declaration gives the result of `call`. */
function resultNameOf(call: Node): Node | undefined {
  const { parent } = outermost(call);
  const holder = parent?.type === "AwaitExpression" ? outermost(parent).parent : parent;
  return holder?.type === "VariableDeclarator" ? unwrap(holder.id) : undefined;
}
