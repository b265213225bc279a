// Fixes a leak that nothing releases, by adding a release at the end of its scope.
import { code, ifStatement, moved, type Text } from "../../../../edit/code";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { ImportEditor } from "../../../../edit/imports-editor";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { endsOnNextLine } from "../../../../edit/statements";
import {
  asStatement,
  hiddenIn,
  insertAbove,
  insertBelow,
  runOf,
  wrapInTry,
  type StatementRun,
} from "../../../../edit/wrap";
import { unitOf } from "../../../../semantics/classes";
import { mayWrite } from "../../../../semantics/project/features";
import { targetOf } from "../../../../semantics/project/target";
import {
  closest,
  contains,
  isFunction,
  isLoop,
  listOf,
  keyName,
  type Node,
  type Range,
} from "../../../../syntax/nodes";
import { isGlobalName, isReassigned, referencedVariable, referencesIn } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { hookOf } from "../../knowledge/test-frameworks";
import { conditionsAround } from "../../lifetime/conditions";
import type { ResourceContext } from "../../model/context";
import type { Use } from "../../model/uses";
import { awaited } from "../../model/values";
import { acquireStatementOf, ownStatementOf, withAwait, type AcquireStatement } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { guardedRun, handMadeDisposer, statementIn } from "../move-release";
import { newRelease, releaseStatement, type Handle } from "../release-call";
import { runsOtherCode } from "../release-timing";
import { declareWithUsing, mayAwaitIn, swapAcquire, usingKeywordFor } from "../using-declaration";

/** How the release gets at the resource. */
interface Binding {
  readonly statement: Node;
  readonly handles: readonly Handle[];
  /** For a resource without a name of its own: the declaration above `statement`, and the edits that use it there. */
  readonly declaration?: Text;
  readonly edits?: readonly Edit[];
  /** For a resource that may not be acquired: the test that it has been. */
  readonly test?: string;
}

export function releaseAtScopeEnd(context: ResourceContext, { resource, losses }: Leak, isCrowded: boolean): Rewrite {
  const { source } = context;
  const { site, uses, home } = resource;
  const awaits = awaitsFor(source, resource);
  const canWait = isFunction(home) && (home.async || home.generator);
  // What a setup hook makes the working directory is there for the tests.
  const isNeededLater = (use: Use): boolean =>
    use.is === "lent" ? !canWait && !!use.isDeferred : use.is === "shown" && !!hookOf(source, home);
  if (!awaits || uses.some(isNeededLater)) return declined("work-outlives");
  // If one of several opens side by side fails, cleanup that follows their statement never runs.
  const block = losses.some(({ how }) => how === "sibling") || site.callback ? undefined : scopeOf(resource);
  const statement = block && statementIn(block, site.call);
  if (!statement) return declined("no-scope");

  const anchor = acquireStatementOf(source, resource);
  const named = anchor?.statement === statement && staysPut(anchor) ? anchor : undefined;
  const hasUsing =
    targetOf(source).level !== "finally" &&
    block.type === "BlockStatement" &&
    isGlobalName(source, "Symbol", statement);
  const imports = new ImportEditor(source, statement);
  const own = hasUsing ? withOwnDisposer(source, resource, statement, named, imports) : undefined;
  const bindings = own ? [] : bindingsFor(source, resource, statement, named);
  let rewrite: Rewrite = own ? safe([...imports.edits(), ...awaits.edits, ...own]) : declined("no-release");
  for (const binding of bindings) {
    if (rewrite.kind !== "declined") break;
    const isUsing = hasUsing && !binding.test && (!!binding.declaration || !!named?.isConstant);
    rewrite =
      isCrowded && !isUsing ? declined("crowded") : withRelease(context, resource, binding, awaits.edits, isUsing);
  }
  return rewrite.kind === "safe" && awaits.changesCatch ? review(rewrite.edits) : rewrite;
}

/** The nearest block around the acquire that holds every use, unless a loop would acquire many within it. */
function scopeOf({ site, uses, carriers, home, variables }: Resource): Node | undefined {
  const holdsAll = (node: Node): boolean =>
    !!listOf(node) &&
    uses.every((use) => contains(node.range, use.node.range)) &&
    [...carriers.keys()].every(({ range }) => contains(node.range, range));
  const block = closest(site.call, (node) => holdsAll(node) || isLoop(node) || node === home);
  if (!block || !listOf(block)) return undefined;
  // A variable from outside a loop would carry the resource, or a path in it, into the loop's next round.
  const loop = closest(block, (node) => isLoop(node) || node === home);
  const carriesOver = [...variables.keys()]
    .slice(1)
    .some(({ scope }) => !!loop && !contains(loop.range, scope.block.range));
  return loop && isLoop(loop) && carriesOver ? undefined : block;
}

/** Whether nothing gives a holder another value after the acquire. */
function staysPut({ holders, statement }: AcquireStatement): boolean {
  const isLater = (node: Node): boolean => node.range[0] >= statement.range[1] || unitOf(node) !== unitOf(statement);
  return holders.every(
    ({ variable }) => !variable.references.some((one) => one.isWrite() && !one.init && isLater(one.identifier)),
  );
}

/** The acquire with its `await`, under a new name. */
function namedAcquire(source: Source, { site }: Resource, stem = site.kind.variableName): Handle | undefined {
  const node = withAwait(site.call);
  const value = node === site.call ? site.value : awaited(site.value);
  if (!value?.role || site.named || !mayWrite(source, "ES2015")) return undefined;
  return {
    text: localName(source, [stem, `own${stem.charAt(0).toUpperCase()}${stem.slice(1)}`], site.call),
    value,
    node,
  };
}

/** The resource itself in a `using` declaration: its own, or a new one above its statement. */
function withOwnDisposer(
  source: Source,
  resource: Resource,
  statement: Node,
  named: AcquireStatement | undefined,
  imports: ImportEditor,
): Edit[] | undefined {
  if (named?.declarator) return declareWithUsing(source, resource, named, imports, []);
  const isDropped = withAwait(resource.site.call).parent === statement && statement.type === "ExpressionStatement";
  const handle =
    runsFirst(source, resource, statement) &&
    namedAcquire(source, resource, isDropped ? `_${resource.site.kind.variableName}` : undefined);
  const keyword = handle && usingKeywordFor(source, resource, handle.value);
  const swap = keyword && handle.value.role === "path" ? swapAcquire(source, resource, imports, [], -Infinity) : [];
  if (!keyword || !swap) return undefined;
  if (isDropped) return [insertAt(statement.range[0], `${keyword} ${handle.text} = `), ...swap];
  const declaration = asStatement(source, code`${keyword} ${handle.text} = ${moved(source, handle.node.range, swap)}`);
  return [
    insertAbove(source, statement, [declaration]),
    replacing(source, handle.node, swap.length > 0 ? `${handle.text}.path` : handle.text),
  ];
}

/** The resource's own variables; or else a constant above its statement; or else a variable that the acquire sets. */
function bindingsFor(
  source: Source,
  resource: Resource,
  statement: Node,
  named: AcquireStatement | undefined,
): Binding[] {
  const isSure = named && !named.isOptional && !mayHoldOtherValue(resource);
  const own = isSure ? [{ statement, handles: named.holders }] : [];
  const handle = isSure && named.declarator ? undefined : namedAcquire(source, resource);
  if (!handle || endsOnNextLine(source, statement)) return own;
  const { text, node, value } = handle;
  const base = { statement, handles: [handle] };
  if (runsFirst(source, resource, statement)) {
    const declaration = asStatement(source, code`const ${text} = ${moved(source, node.range)}`);
    return [...own, { ...base, declaration, edits: [replacing(source, node, text)] }];
  }
  // In `given ?? mkdtemp()` only the second is ours to remove.
  const isBare = /^(AssignmentExpression|VariableDeclarator)$/.test(node.parent?.type ?? "");
  const edits = [insertAt(node.range[0], `${isBare ? "" : "("}${text} = `), insertAt(node.range[1], isBare ? "" : ")")];
  const test = value.role === "fd" ? `${text} !== undefined` : text;
  return [...own, { ...base, declaration: asStatement(source, `let ${text}`), edits, test }];
}

/** Whether the acquire always runs, and nothing that its statement does before it could tell if it ran earlier. */
function runsFirst(source: Source, { site }: Resource, statement: Node): boolean {
  const before: Range = [statement.range[0], withAwait(site.call).range[0]];
  const acts = (node: Node): boolean =>
    contains(before, node.range) &&
    (runsOtherCode(source, node) || /^(Assignment|Update)Expression$|^VariableDeclarator$/.test(node.type));
  const readsVariable = referencesIn(source, before).some((reference) => {
    const variable = referencedVariable(reference);
    return reference.isRead() && !!variable && isReassigned(variable);
  });
  const isPlain =
    ownStatementOf(site.call) === statement &&
    /^(VariableDeclaration|(Expression|Return)Statement)$/.test(statement.type);
  const isSkippable =
    conditionsAround(site.call, statement).length > 0 ||
    source.text.slice(...before).includes("?.") ||
    !!closest(site.call, (node) => node.type === "AssignmentPattern");
  return isPlain && !isSkippable && !readsVariable && !findNode(source, statement, acts, isFunction);
}

/** `text` in place of the acquire, and of the brackets that only its `await` needed. */
function replacing(source: Source, acquire: Node, text: string): Edit {
  const [open, close] = [source.code.getTokenBefore(acquire), source.code.getTokenAfter(acquire)];
  const { parent } = acquire;
  if (parent?.type === "Property" && keyName(parent) === text) return { range: parent.range, text };
  const isBracketed = parent?.type === "MemberExpression" && open?.value === "(" && close?.value === ")";
  return { range: isBracketed ? [open.range[0], close.range[1]] : acquire.range, text };
}

function withRelease(
  context: ResourceContext,
  { site, home }: Resource,
  binding: Binding,
  awaits: readonly Edit[],
  isUsing: boolean,
): Rewrite {
  const { source } = context;
  const { statement, handles, declaration, test } = binding;
  const imports = new ImportEditor(source, statement);
  const mayAwait = mayAwaitIn(home);
  const release = newRelease(context, handles, {
    site,
    imports,
    mayAwait,
    prefersAsync: mayAwait && withAwait(site.call) !== site.call,
  });
  if (!release) return declined("no-release");
  const edits = [...imports.edits(), ...awaits, ...(binding.edits ?? [])];
  const above = declaration ? [declaration] : [];
  // TypeScript wants a promise of nothing from an asynchronous disposer.
  if (isUsing && (release.isVoid || !release.isAsync || !source.isTypeScript)) {
    const disposer = handMadeDisposer(source, statement, handles[0]?.text ?? "cleanup", release);
    return safe([
      declaration ? insertAbove(source, statement, [...above, disposer]) : insertBelow(source, statement, [disposer]),
      ...edits,
    ]);
  }
  const line = releaseStatement(source, release);
  const run = restOfBlock(source, statement, !!declaration);
  if (!run) return safe([insertBelow(source, runOf(statement).at(-1) ?? statement, [line]), ...edits]);
  const body = [test ? ifStatement(source, test, [line]) : line];
  const rewrite = wrapInTry(source, run, { head: "finally", body }, { edits, above });
  return test && rewrite.kind === "safe" ? review(rewrite.edits) : rewrite;
}

/** The statements that a `try` takes in, to the end of the block. Functions that are declared there stay out if they can. */
export function restOfBlock(source: Source, statement: Node, includesIt: boolean): StatementRun | undefined {
  const all = includesIt ? runOf(statement) : guardedRun(source, statement);
  const last = all?.findLast(({ type }) => type !== "FunctionDeclaration");
  const active = all && last && runOf(all[0], last);
  return active && hiddenIn(source, active).length > 0 ? all : active;
}
