// Fixes a leak of any number of resources that a list collects: with a stack, or with a loop in `finally`.
import { code, list as listed, moved, print, withBlock } from "../../../../edit/code";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName, parameterName } from "../../../../edit/fresh-names";
import { declined, reviewIf, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement, insertAbove, wrapInTry } from "../../../../edit/wrap";
import { outermost } from "../../../../semantics/classes";
import { mayWrite } from "../../../../semantics/project/features";
import { targetOf } from "../../../../semantics/project/target";
import { ASYNC_DISPOSE, DISPOSE } from "../../../../syntax/dispose-keys";
import { indentAt } from "../../../../syntax/lines";
import { closest, contains, isLoop, keyName, siblingOf, type Node } from "../../../../syntax/nodes";
import { constantValueOf, isGlobalName, type Variable } from "../../../../syntax/scope";
import type { Leak } from "../../findings/leaks";
import { isOnDisk } from "../../knowledge/catalogue";
import { isRelease } from "../../model/uses";
import { awaited, ITEM, itemOf, type Value } from "../../model/values";
import { withAwait } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { whatIgnores, writtenReleaseOf } from "../existing-release";
import type { LeakContext } from "../fix-context";
import { deleteReleases, restOfBlock } from "../move-release";
import { isTarget } from "../own-path";
import { newRelease, releaseStatement } from "../release-call";
import { isAtEnd } from "../release-timing";

/** The variable of the function that collects any number of the resource: by `map`, or by `push` in a loop. */
export function listOfMany({ resource: { variables, site } }: Leak): Variable | undefined {
  const isList = ([variable, value]: [Variable, Value]): boolean => {
    const start = constantValueOf(variable);
    if (!start || value.role || !itemOf(value)) return false;
    if (site.call !== site.shownAt) return contains(start.range, site.call.range);
    const isEmpty =
      start.type === "ArrayExpression"
        ? start.elements.length === 0
        : start.type === "NewExpression" && start.arguments.length === 0;
    return isEmpty && !!closest(site.call, (node) => isLoop(node) && node.range[0] >= start.range[1]);
  };
  return [...variables].find(isList)?.[0];
}

/** Whether each resource goes into the list before anything can throw, and the list holds those and nothing else. */
export function holdsEachAtOnce(fix: LeakContext): boolean {
  const { source } = fix;
  const list = listOfMany(fix);
  const acquire = withAwait(fix.resource.site.call);
  const { parent } = acquire;
  const next =
    parent?.type === "VariableDeclarator" && parent.parent.declarations.length === 1
      ? siblingOf(parent.parent)
      : undefined;
  const push = next?.type === "ExpressionStatement" ? next.expression : parent;
  const item = source.code.getText(parent?.type === "VariableDeclarator" ? parent.id : acquire);
  const changes = list?.references.filter(({ init, identifier }) => !init && mayChangeList(identifier));
  if (push?.type !== "CallExpression" || changes?.length !== 1 || changes[0]?.identifier.parent !== push.callee) {
    return false;
  }
  return push.arguments.map((one) => source.code.getText(one)).join() === item;
}

/** Whether this use of a list may add or drop an item, or gives the list a second name. */
function mayChangeList(list: Node): boolean {
  const { parent } = outermost(list);
  if (parent?.type !== "MemberExpression") {
    return /^(VariableDeclarator|AssignmentExpression)$/.test(parent?.type ?? "");
  }
  return isTarget(parent) || /^(pop|shift|splice|push|unshift|fill|copyWithin)$/.test(keyName(parent) ?? "");
}

export function releaseList(fix: LeakContext): Rewrite {
  const list = listOfMany(fix);
  const statement = list?.defs[0]?.parent;
  const block = statement?.parent;
  const awaits = awaitsFor(fix);
  const isLocal =
    block?.type === "BlockStatement" && fix.resource.uses.every(({ node }) => contains(block.range, node.range));
  if (!list || !statement || !isLocal || !awaits) return declined("list-outlives");
  const isShadowed = ["DisposableStack", "AsyncDisposableStack"].some(
    (name) => !isGlobalName(fix.source, name, statement),
  );
  const hasStacks = targetOf(fix.source).level === "native" && !isShadowed;
  return reviewIf(
    awaits.changesCatch,
    hasStacks ? ontoStack(fix, statement, awaits.edits) : withLoop(fix, list, statement, awaits.edits),
  );
}

function itemName({ source, resource: { site } }: LeakContext): string {
  return parameterName(source, [site.kind.variableName, "item"], site.shownAt);
}

/** `statement` declares the list. */
function ontoStack(fix: LeakContext, statement: Node, awaits: readonly Edit[]): Rewrite {
  const { context, source, resource } = fix;
  const { site, uses } = resource;
  // The author's loop of closes gives way to the stack. A removal is never replaced with another.
  const drains = uses.filter(isRelease).map((use) => writtenReleaseOf(context, resource, use));
  const isReplaceable = (one: (typeof drains)[number]): one is NonNullable<typeof one> =>
    !!one &&
    !isOnDisk(site.kind) &&
    !one.isConditional &&
    isAtEnd(one.statement, statement.parent ?? statement, whatIgnores(source, resource, one));
  if (!drains.every(isReplaceable)) return declined("tangled-release");
  const deleted = drains.map((one) => one.statement);
  for (const { range } of deleted) fix.imports.drop(range);

  const acquire = withAwait(site.shownAt);
  const item = site.call === site.shownAt ? site.value : itemOf(site.value);
  const value = item && awaited(item);
  // `names.map((name) => open(name))` gives promises, which the callback has to await.
  const needsAwait = value !== item && acquire === site.shownAt;
  const mapper = outermost(acquire).parent;
  const isDisposable = [DISPOSE, ASYNC_DISPOSE].some((key) => value?.members?.has(key));
  const name = itemName(fix);
  const adopted = value && !isDisposable ? newRelease(fix, [{ text: name, value, node: acquire }]) : undefined;
  const isAsync = adopted ? adopted.isAsync : !value?.members?.has(DISPOSE);
  const isUsable = (isDisposable || !!adopted) && (!isAsync || fix.mayAwait);
  if (!isUsable || (needsAwait && mapper?.type !== "ArrowFunctionExpression")) return declined("no-release");

  const stack = localName(source, ["stack", "cleanups"], site.call);
  const added = code`${needsAwait ? "await " : ""}${moved(source, acquire.range)}`;
  const args = adopted && listed(source, "()", [added, code`(${name}) => ${adopted.call}`]);
  const call = args ? code`${stack}.adopt${args}` : code`${stack}.use(${added})`;
  const taken =
    (source.code.lines[acquire.loc.start.line - 1] ?? "").trim().length - source.code.getText(acquire).length;
  const edits = [...awaits, { range: acquire.range, text: print(call, indentAt(source, acquire.range[0]), taken) }];
  if (needsAwait && mapper && "async" in mapper && !mapper.async) edits.unshift(insertAt(mapper.range[0], "async "));
  const deletion = deleteReleases(source, deleted, edits);
  if (!deletion) return declined("tangled-release");
  const declaration = `${isAsync ? "await " : ""}using ${stack} = new ${isAsync ? "Async" : ""}DisposableStack()`;
  const above = insertAbove(source, statement, [...deletion.commentsBeside(), asStatement(source, declaration)]);
  // Promises that run side by side reach the stack one by one, and some perhaps after another has failed.
  const isConcurrent = value !== item && site.call !== site.shownAt;
  return reviewIf(isConcurrent || drains.length > 0, safe([above, ...deletion.edits]));
}

function withLoop(fix: LeakContext, list: Variable, statement: Node, edits: readonly Edit[]): Rewrite {
  const { source, resource } = fix;
  const [text, value, node] = [itemName(fix), itemOf(resource.variables.get(list) ?? {}), list.identifiers[0]];
  const isFit = !resource.uses.some(isRelease) && holdsEachAtOnce(fix) && mayWrite(source, "ES2015");
  const release = isFit && value && node && newRelease(fix, [{ text, value, node, keys: [ITEM] }]);
  const run = restOfBlock(source, statement, false);
  if (!release || !run) return declined("no-release");
  const loop = withBlock(source, `for (const ${text} of ${list.name})`, [releaseStatement(source, release)]);
  return wrapInTry(source, run, { head: "finally", body: [loop] }, { edits });
}
