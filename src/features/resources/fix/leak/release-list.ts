// Fixes a leak of any number of resources that a list collects: with a stack, or with a loop in `finally`.
import { code, list as listed, moved, print, withBlock } from "../../../../edit/code";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName, parameterName } from "../../../../edit/fresh-names";
import { ImportEditor } from "../../../../edit/imports-editor";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement, insertAbove, wrapInTry } from "../../../../edit/wrap";
import { outermost } from "../../../../semantics/classes";
import { mayWrite } from "../../../../semantics/project/features";
import { targetOf } from "../../../../semantics/project/target";
import { ASYNC_DISPOSE, DISPOSE } from "../../../../syntax/dispose-keys";
import { indentAt } from "../../../../syntax/lines";
import { closest, contains, isLoop, keyName, siblingOf, type Node } from "../../../../syntax/nodes";
import { constantValueOf, isGlobalName, type Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import type { Leak } from "../../findings/leaks";
import { isOnDisk } from "../../knowledge/catalogue";
import type { ResourceContext } from "../../model/context";
import { isRelease } from "../../model/uses";
import { awaited, ITEM, itemOf, type Value } from "../../model/values";
import { withAwait } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { whatIgnores, writtenReleaseOf } from "../existing-release";
import { deleteReleases } from "../move-release";
import { newRelease, releaseStatement, type Handle, type Release } from "../release-call";
import { isAtEnd } from "../release-timing";
import { mayAwaitIn } from "../using-declaration";
import { restOfBlock } from "./release-at-scope-end";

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
export function holdsEachAtOnce(source: Source, leak: Leak): boolean {
  const list = listOfMany(leak);
  const acquire = withAwait(leak.resource.site.call);
  const { parent } = acquire;
  const next =
    parent?.type === "VariableDeclarator" && parent.parent.declarations.length === 1
      ? siblingOf(parent.parent)
      : undefined;
  const push = next?.type === "ExpressionStatement" ? next.expression : parent;
  const item = source.code.getText(parent?.type === "VariableDeclarator" ? parent.id : acquire);
  const changes = list?.references.filter(
    ({ identifier: { parent: member } }) =>
      member.type === "MemberExpression" && /^(pop|shift|splice|push|unshift)$/.test(keyName(member) ?? ""),
  );
  if (push?.type !== "CallExpression" || changes?.length !== 1 || changes[0]?.identifier.parent !== push.callee)
    return false;
  return push.arguments.map((one) => source.code.getText(one)).join() === item;
}

interface Listing {
  readonly context: ResourceContext;
  readonly leak: Leak;
  /** The declaration of the list. */
  readonly statement: Node;
  readonly imports: ImportEditor;
  readonly awaits: readonly Edit[];
}

export function releaseList(context: ResourceContext, leak: Leak): Rewrite {
  const { source } = context;
  const { resource } = leak;
  const list = listOfMany(leak);
  const statement = list?.defs[0]?.parent;
  const block = statement?.parent;
  const awaits = awaitsFor(source, resource);
  const isLocal =
    block?.type === "BlockStatement" && resource.uses.every(({ node }) => contains(block.range, node.range));
  if (!list || !statement || !isLocal || !awaits) return declined("list-outlives");
  const listing = { context, leak, statement, imports: new ImportEditor(source, statement), awaits: awaits.edits };
  const hasStacks =
    targetOf(source).level === "native" &&
    ["DisposableStack", "AsyncDisposableStack"].every((name) => isGlobalName(source, name, statement));
  const rewrite = hasStacks ? ontoStack(listing) : withLoop(listing, list);
  return rewrite.kind === "safe" && awaits.changesCatch ? review(rewrite.edits) : rewrite;
}

/** The release of one item, which has the value of `node` or of its member `keys`. */
function itemRelease(
  { context, leak, imports }: Listing,
  item: Omit<Handle, "text">,
): (Release & { name: string }) | undefined {
  const { site, home } = leak.resource;
  const name = parameterName(context.source, [site.kind.variableName, "item"], site.shownAt);
  const mayAwait = mayAwaitIn(home);
  const prefersAsync = mayAwait && withAwait(site.shownAt) !== site.shownAt;
  const release = newRelease(context, [{ ...item, text: name }], { site, imports, mayAwait, prefersAsync });
  return release && { ...release, name };
}

function ontoStack(listing: Listing): Rewrite {
  const {
    context,
    leak: { resource },
    statement,
    imports,
  } = listing;
  const { source } = context;
  const { site, home, uses } = resource;
  // The author's loop of closes gives way to the stack. A removal is never replaced with another.
  const drains = uses.filter(isRelease).map((use) => writtenReleaseOf(context, resource, use));
  const isReplaceable = (one: (typeof drains)[number]): one is NonNullable<typeof one> =>
    !!one &&
    !isOnDisk(site.kind) &&
    !one.isConditional &&
    isAtEnd(one.statement, statement.parent ?? statement, whatIgnores(source, resource, one));
  if (!drains.every(isReplaceable)) return declined("tangled-release");
  for (const drain of drains) imports.drop(drain.statement.range);

  const acquire = withAwait(site.shownAt);
  const item = site.call === site.shownAt ? site.value : itemOf(site.value);
  const value = item && awaited(item);
  // `names.map((name) => open(name))` gives promises, which the callback has to await.
  const needsAwait = value !== item && acquire === site.shownAt;
  const mapper = outermost(acquire).parent;
  const isDisposable = [DISPOSE, ASYNC_DISPOSE].some((key) => value?.members?.has(key));
  const adopted = value && !isDisposable ? itemRelease(listing, { value, node: acquire }) : undefined;
  const isAsync = adopted ? adopted.isAsync : !value?.members?.has(DISPOSE);
  const isUsable = (isDisposable || !!adopted) && (!isAsync || mayAwaitIn(home));
  if (!isUsable || (needsAwait && mapper?.type !== "ArrowFunctionExpression")) return declined("no-release");

  const stack = localName(source, ["stack", "cleanups"], site.call);
  const added = code`${needsAwait ? "await " : ""}${moved(source, acquire.range)}`;
  const args = adopted && listed(source, "()", [added, code`(${adopted.name}) => ${adopted.call}`]);
  const call = args ? code`${stack}.adopt${args}` : code`${stack}.use(${added})`;
  const taken =
    (source.code.lines[acquire.loc.start.line - 1] ?? "").trim().length - source.code.getText(acquire).length;
  const wrapping = [
    ...(needsAwait && mapper?.type === "ArrowFunctionExpression" && !mapper.async
      ? [insertAt(mapper.range[0], "async ")]
      : []),
    { range: acquire.range, text: print(call, indentAt(source, acquire.range[0]), taken) },
  ];
  const deletion = deleteReleases(
    source,
    drains.map((one) => one.statement),
    [...listing.awaits, ...wrapping],
  );
  if (!deletion) return declined("tangled-release");
  const declaration = isAsync
    ? `await using ${stack} = new AsyncDisposableStack()`
    : `using ${stack} = new DisposableStack()`;
  const above = [...deletion.commentsBeside(), asStatement(source, declaration)];
  const edits = [...imports.edits(), insertAbove(source, statement, above), ...deletion.edits];
  // Promises that run side by side reach the stack one by one, and some perhaps after another has failed.
  return (value !== item && site.call !== site.shownAt) || drains.length > 0 ? review(edits) : safe(edits);
}

function withLoop(listing: Listing, list: Variable): Rewrite {
  const {
    context: { source },
    leak,
    statement,
    imports,
  } = listing;
  const [value, node] = [itemOf(leak.resource.variables.get(list) ?? {}), list.identifiers[0]];
  const isFit = !leak.resource.uses.some(isRelease) && holdsEachAtOnce(source, leak) && mayWrite(source, "ES2015");
  const item = isFit && value && node ? itemRelease(listing, { value, node, keys: [ITEM] }) : undefined;
  const run = restOfBlock(source, statement, false);
  if (!item || !run) return declined("no-release");
  const loop = withBlock(source, code`for (const ${item.name} of ${list.name})`, [releaseStatement(source, item)]);
  return wrapInTry(source, run, { head: "finally", body: [loop] }, { edits: [...imports.edits(), ...listing.awaits] });
}
