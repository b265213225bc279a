import { deleteStatements, isDeletable } from "../../../../edit/delete";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { neededOutside } from "../../../../edit/hoist";
import { ImportEditor } from "../../../../edit/imports-editor";
import { bracedLines, Layout } from "../../../../edit/margin-writer";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { endOfLine, startWithComments } from "../../../../edit/statements";
import { moveToFinally, marginTry } from "../../../../edit/margin-wrap";
import { outermost, unitOf } from "../../../../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../../../../syntax/dispose-keys";
import {
  closest,
  contains,
  indexIn,
  isCall,
  isLoop,
  keyName,
  listOf,
  siblingOf,
  statementsOf,
  type Call,
  type Node,
} from "../../../../syntax/nodes";
import { constantValueOf, isGlobalName, type Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { styleOf } from "../../../../syntax/style";
import type { Site } from "../../acquire/from-catalogue";
import type { Leak } from "../../findings/leaks";
import { isRelease, type Use } from "../../model/uses";
import { awaited, itemOf, type Value } from "../../model/values";
import type { Target } from "../../../../semantics/project/target";
import { awaitsFor } from "../awaits";
import { isAtEndOf, isMovable } from "../existing-release";
import { awaitedCall, releaseThrough, stemOf, type Release } from "../release-call";
import { inlineDisposer, mayAwaitIn } from "../using-declaration";

export type ListReason =
  "no-list" | "work-outlives" | "tangled-release" | "no-release" | "hides-declaration" | "directive";

/** The variable of the function that collects any number of the resource. */
export function listOfMany({ resource: { variables, site } }: Leak): Variable | undefined {
  const isList = ([variable, value]: [Variable, Value]): boolean => {
    const start = constantValueOf(variable);
    if (!start || value.role || !itemOf(value)) return false;
    return site.call !== site.shownAt
      ? contains(start.range, site.call.range)
      : !contains(start.range, site.call.range) &&
          start.range[1] <= site.call.range[0] &&
          isEmptyList(start) &&
          !!closest(site.call, (node) => isLoop(node) && node.range[0] >= start.range[1]);
  };
  return [...variables].find(isList)?.[0];
}

function isEmptyList(node: Node): boolean {
  return (
    (node.type === "ArrayExpression" && node.elements.length === 0) ||
    (node.type === "NewExpression" && node.arguments.length === 0)
  );
}

interface Listing {
  readonly source: Source;
  readonly leak: Leak;
  readonly list: Variable;
  readonly statement: Node;
  readonly imports: ImportEditor;
  readonly drains: readonly Node[];
  readonly edits: readonly Edit[];
}

/** Releases every resource of a list when the list's block ends. */
export function releaseList(source: Source, leak: Leak, list: Variable, target: Target): Rewrite<ListReason> {
  const { resource } = leak;
  const statement = list.defs[0]?.parent;
  const block = statement?.parent;
  if (
    !statement ||
    block?.type !== "BlockStatement" ||
    !resource.uses.every(({ node }) => contains(block.range, node.range))
  ) {
    return declined("no-list");
  }
  const awaits = awaitsFor(source, resource);
  if (!awaits) return declined("work-outlives");
  const releases = resource.uses.filter((use) => isRelease(use) && unitOf(use.node) === resource.home);
  const drains = releases.map((use) => drainOf(use));
  const isReplaceable = (drain: Node | undefined): drain is Node =>
    !!drain && isAtEndOf(source, resource.site.kind, drain, block) && isDeletable(source, drain);
  if (!drains.every(isReplaceable)) {
    const [drain, second] = drains;
    const isPlain = releases.every((use) => use.is === "release" && !use.isGuess);
    const canMove = drain?.parent === block && !second && isPlain && awaits.edits.length === 0;
    return canMove ? drainInFinally(source, leak, list, statement, drain) : declined("tangled-release");
  }

  const listing = {
    source,
    leak,
    list,
    statement,
    imports: new ImportEditor(source, statement),
    drains,
    edits: awaits.edits,
  };
  for (const drain of drains) listing.imports.drop(drain.range);
  const hasStacks =
    target.level === "native" &&
    isGlobalName(source, "DisposableStack", statement) &&
    isGlobalName(source, "AsyncDisposableStack", statement);
  const rewrite = hasStacks ? ontoStack(listing) : withLoop(listing, target);
  const isSure =
    !awaits.changesCatch &&
    resource.uses.every((use) => use.is !== "release" || !use.isGuess || unitOf(use.node) === resource.home) &&
    releases.every((use) => use.is === "release" && (use.value.role !== "path" || !use.isGuess));
  return rewrite.kind === "safe" && !isSure ? review(rewrite.edits) : rewrite;
}

/** Moves the author's own loop of releases, which more work follows, into a `finally` block. */
function drainInFinally(
  source: Source,
  { resource }: Leak,
  list: Variable,
  statement: Node,
  drain: Node,
): Rewrite<ListReason> {
  const isUsedLater = resource.uses.some(({ node }) => node.range[0] >= drain.range[1]);
  if (isUsedLater || !holdsEachAtOnce(source, resource.site, list) || !isMovable(source, drain, statement)) {
    return declined("tangled-release");
  }
  return moveToFinally(source, statement, drain);
}

/** The statement that goes through the list and does nothing but release. */
function drainOf({ node, value }: Use): Node | undefined {
  const own = closest(node, ({ type }) => type.endsWith("Statement"));
  if (own?.type !== "ExpressionStatement") return undefined;
  const loop = own.parent.type === "BlockStatement" ? own.parent.parent : own.parent;
  if (loop.type === "ForOfStatement" && statementsOf(loop.body).length === 1 && listOf(loop.parent)) return loop;
  const callback = isCall(node) ? node.arguments[0] : undefined;
  const isBare = value.role === "cleanup" && !value.isGuess && callback?.type === "ArrowFunctionExpression";
  return isBare && listOf(own.parent) ? own : undefined;
}

function itemRelease(
  { source, leak: { resource }, imports }: Listing,
  value: Value | undefined,
): { name: string; release: Release } | undefined {
  const { site, home } = resource;
  const stem = stemOf(site.kind);
  const name = isGlobalName(source, stem, site.shownAt) ? stem : localName(source, ["each"], site.call);
  const mayAwait = mayAwaitIn(home);
  const release =
    value &&
    releaseThrough([[name, value]], {
      source,
      site,
      imports,
      mayAwait,
      prefersAsync: mayAwait && site.shownAt.parent.type === "AwaitExpression",
    });
  return release && { name, release };
}

function ontoStack(listing: Listing): Rewrite<ListReason> {
  const { source, leak, statement, imports, drains } = listing;
  const { site, home } = leak.resource;
  const around = outermost(site.shownAt).parent;
  const acquire = around?.type === "AwaitExpression" ? around : site.shownAt;
  const item = site.call === site.shownAt ? site.value : itemOf(site.value);
  // Promises that run side by side reach the stack one by one, and some perhaps after another has failed.
  const isConcurrent = site.call !== site.shownAt && !!item && awaited(item) !== item;
  const mapper = isConcurrent && acquire === site.shownAt ? around : undefined;
  if (!item || (awaited(item) !== item && acquire === site.shownAt && mapper?.type !== "ArrowFunctionExpression")) {
    return declined("no-release");
  }
  const value = awaited(item);
  const [hasSync, hasAsync] = [DISPOSE, ASYNC_DISPOSE].map((key) => value?.members?.has(key) === true);
  const adopted = hasSync || hasAsync ? undefined : itemRelease(listing, value);
  const isAsync = adopted ? adopted.release.isAsync : !hasSync;
  if ((!adopted && !hasSync && !hasAsync) || (isAsync && !mayAwaitIn(home))) return declined("no-release");

  const stack = localName(source, ["stack", "cleanups"], site.call);
  const closing = adopted ? `, (${adopted.name}) => ${adopted.release.call})` : ")";
  const wrapping = [
    ...(mapper?.type === "ArrowFunctionExpression" && !mapper.async ? [insertAt(mapper.range[0], "async ")] : []),
    insertAt(acquire.range[0], `${stack}.${adopted ? "adopt" : "use"}(${mapper ? "await " : ""}`),
    insertAt(acquire.range[1], closing),
  ];
  const deletion = deleteStatements(source, drains, [...listing.edits, ...wrapping], "");
  if (!deletion) return declined("tangled-release");
  const layout = Layout.at(source, statement);
  const declaration = layout.statement(
    isAsync ? `await using ${stack} = new AsyncDisposableStack()` : `using ${stack} = new DisposableStack()`,
  );
  const lines = layout.lines(...layout.comments(deletion.comments), declaration, "").trimStart();
  const edits = [...imports.edits(), insertAt(startWithComments(source, statement), lines), ...deletion.edits];
  return isConcurrent ? review(edits) : safe(edits);
}

/** Only what is pushed at once, and stays in the list, can be found there. */
function holdsEachAtOnce(source: Source, { call }: Site, list: Variable): boolean {
  const around = outermost(call).parent;
  const keepsAll = list.references.every(
    ({ identifier: { parent } }) =>
      parent.type !== "MemberExpression" || !/^(pop|shift|splice)$/.test(keyName(parent) ?? ""),
  );
  return keepsAll && isPushedAtOnce(source, around?.type === "AwaitExpression" ? around : call, list);
}

/** Whether the result goes into the list before anything can throw: directly, or by the very next statement. */
function isPushedAtOnce(source: Source, acquire: Node, list: Variable): boolean {
  const isPush = (node: Node | undefined): node is Call =>
    node?.type === "CallExpression" && source.code.getText(node.callee) === `${list.name}.push`;
  const { parent } = acquire;
  if (parent?.type !== "VariableDeclarator") return isPush(parent);
  const next = parent.parent.declarations.length === 1 ? siblingOf(parent.parent) : undefined;
  const call = next?.type === "ExpressionStatement" ? next.expression : undefined;
  return (
    isPush(call) && call.arguments.map((one) => source.code.getText(one)).join() === source.code.getText(parent.id)
  );
}

function withLoop(listing: Listing, target: Target): Rewrite<ListReason> {
  const { source, leak, list, statement, imports, drains } = listing;
  const { site, variables, losses } = leak.resource;
  const item =
    holdsEachAtOnce(source, site, list) && losses.length > 0 && source.ecmaVersion >= 2015
      ? itemRelease(listing, itemOf(variables.get(list) ?? {}))
      : undefined;
  if (!item) return declined("no-release");

  const layout = Layout.at(source, statement);
  const isUsing = target.level === "using" && (!source.isTypeScript || !!list.identifiers[0]?.typeAnnotation);
  const deletion = deleteStatements(source, drains, listing.edits, isUsing ? "" : styleOf(source).indent);
  if (!deletion) return declined("tangled-release");
  const loop = bracedLines(source, `for (const ${item.name} of ${list.name}) `, [
    layout.statement(awaitedCall(item.release)),
  ]);
  const body = [...layout.comments(deletion.comments), loop];
  if (isUsing) {
    const disposer = inlineDisposer(
      layout,
      localName(source, [`_${list.name}`], site.call),
      item.release.isAsync,
      body,
    );
    return safe([
      ...imports.edits(),
      insertAt(endOfLine(source, statement), layout.lines(disposer)),
      ...deletion.edits,
    ]);
  }
  const siblings = listOf(statement.parent ?? statement) ?? [];
  const rest = siblings.slice(indexIn(siblings, statement) + 1);
  const end = endOfLine(source, rest.at(-1) ?? statement);
  if (neededOutside(source, rest, [statement.range[1], end]).length > 0) return declined("hides-declaration");
  return safe([...imports.edits(), ...marginTry(layout, statement, end, deletion.edits, { keyword: "finally", body })]);
}
