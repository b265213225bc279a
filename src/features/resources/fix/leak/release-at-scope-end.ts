// Fixes a leak that nothing releases, by adding a release at the end of its scope.
import { code, ifStatement, moved, type Text } from "../../../../edit/code";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { declined, reviewIf, safe, type Rewrite } from "../../../../edit/rewrite";
import { endsOnNextLine } from "../../../../edit/statements";
import { asStatement, insertAbove, insertBelow, runOf, wrapInTry } from "../../../../edit/wrap";
import { unitOf } from "../../../../semantics/classes";
import { mayWrite } from "../../../../semantics/project/features";
import { closest, contains, isFunction, isLoop, keyName, listOf, type Node } from "../../../../syntax/nodes";
import { isReassigned, referencedVariable, referencesIn } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import { hookOf } from "../../knowledge/test-frameworks";
import { conditionsAround } from "../../lifetime/conditions";
import type { Use } from "../../model/uses";
import { acquiredBy, heldAfter, isTested, ownStatementOf } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import type { FixContext, LeakContext } from "../fix-context";
import { handMadeDisposer, restOfBlock, statementIn } from "../move-release";
import { newRelease, releaseStatement, type Handle } from "../release-call";
import { runsOtherCode } from "../release-timing";
import { declareWithUsing, mayDeclareUsing, swapAcquire, usingKeywordFor } from "../using-declaration";

/** `statement` holds the acquire, and its block holds every use. `awaits` are the edits that returned promises need. */
type ScopeFix = (fix: LeakContext, statement: Node, awaits: readonly Edit[]) => Rewrite;

const inScope =
  (plan: ScopeFix) =>
  (fix: LeakContext): Rewrite => {
    const { site, uses, home } = fix.resource;
    const awaits = awaitsFor(fix);
    const canWait = isFunction(home) && (home.async || home.generator);
    // What a setup hook makes the working directory is there for the tests.
    const isNeededLater = (use: Use): boolean =>
      use.is === "lent" ? !canWait && !!use.isDeferred : use.is === "shown" && !!hookOf(fix.source, home);
    if (!awaits || uses.some(isNeededLater)) return declined("work-outlives");
    // If one of several opens side by side fails, cleanup that follows their statement never runs.
    const statement = fix.losses.every(({ how }) => how !== "sibling") && statementIn(scopeOf(fix.resource), site.call);
    return statement ? reviewIf(awaits.changesCatch, plan(fix, statement, awaits.edits)) : declined("no-scope");
  };

/** The nearest block around the acquire that holds every use, unless a loop would acquire many within it. */
function scopeOf({ site, uses, carriers, home, variables }: Resource): Node | undefined {
  const places = [...uses.map(({ node }) => node), ...carriers.keys()];
  const holdsAll = (node: Node): boolean => !!listOf(node) && places.every(({ range }) => contains(node.range, range));
  const block = closest(site.call, (node) => holdsAll(node) || isLoop(node) || node === home);
  const loop = block && closest(block, (node) => isLoop(node) || node === home);
  // A variable from outside a loop would carry the resource, or a path in it, into the loop's next round.
  const [, ...aliases] = variables.keys();
  const carriesOver = loop && isLoop(loop) && aliases.some(({ scope }) => !contains(loop.range, scope.block.range));
  return block && listOf(block) && !carriesOver && !site.callback ? block : undefined;
}

/** `using` for the resource itself: in place of its own declaration, or in a new one above its statement. */
export const useOwnDisposer = inScope((fix, statement, awaits) => {
  const { source, resource, anchor } = fix;
  if (!mayDeclareUsing(source, statement)) return declined("no-using");
  const isDropped = acquiredBy(resource.site).node.parent === statement && statement.type === "ExpressionStatement";
  const handle = !anchor?.declarator && runsFirst(fix, statement) && namedAcquire(fix, isDropped ? "_" : "");
  const keyword = handle && usingKeywordFor(fix, handle.value);
  const swap = keyword && handle.value.role === "path" ? swapAcquire(fix, [], -Infinity) : [];
  if (!keyword || !swap) {
    const edits = anchor?.statement === statement && declareWithUsing(fix, []);
    return edits ? safe([...edits, ...awaits]) : declined("no-using");
  }
  const { text, node } = handle;
  if (isDropped) return safe([insertAt(node.range[0], `${keyword} ${text} = `), ...swap]);
  const declaration = asStatement(source, code`${keyword} ${text} = ${moved(source, node.range, swap)}`);
  const use = replacing(source, node, swap.length > 0 ? `${text}.path` : text);
  return safe([insertAbove(source, statement, [declaration]), ...awaits, use]);
});

/** A release through the variables that the acquire sets, if nothing gives them another value later. */
export const releaseByName = inScope((fix, statement, edits) => {
  const { anchor, resource } = fix;
  const isLater = (node: Node): boolean => node.range[0] >= statement.range[1] || unitOf(node) !== resource.home;
  const references = anchor?.holders.flatMap(({ variable }) => variable.references) ?? [];
  const isSetLater = references.some((one) => one.isWrite() && !one.init && isLater(one.identifier));
  const isSure = anchor?.statement === statement && !anchor.isOptional && !isSetLater && !mayHoldOtherValue(resource);
  const held = isSure && heldAfter(fix.source, resource, statement);
  return held
    ? addRelease(fix, held, anchor.holders, { edits, isConstant: anchor.isConstant })
    : declined("no-release");
});

/** A release through a new constant above the statement, or else through a new variable that the acquire sets. */
export const releaseByNewName = inScope((fix, statement, awaits) => {
  const { source } = fix;
  const handle = namedAcquire(fix, "");
  if (!handle || endsOnNextLine(source, statement)) return declined("no-release");
  const { text, node, value } = handle;
  if (runsFirst(fix, statement)) {
    if (isTested(fix.resource, statement)) return declined("may-be-absent");
    const above = [asStatement(source, code`const ${text} = ${moved(source, node.range)}`)];
    return addRelease(fix, statement, [handle], {
      above,
      edits: [...awaits, replacing(source, node, text)],
      isConstant: true,
    });
  }
  // In `given ?? mkdtemp()` only the second is ours to remove.
  const [open, close] = /^(AssignmentExpression|VariableDeclarator)$/.test(node.parent?.type ?? "") ? ["", ""] : "()";
  const edits = [...awaits, insertAt(node.range[0], `${open}${text} = `), insertAt(node.range[1], close ?? "")];
  const test = value.role === "fd" ? `${text} !== undefined` : text;
  return reviewIf(
    true,
    addRelease(fix, statement, [handle], { above: [asStatement(source, `let ${text}`)], edits, test }),
  );
});

/** The acquire with its `await`, under a new name. */
function namedAcquire({ source, resource: { site } }: FixContext, prefix: string): Handle | undefined {
  const { node, value } = acquiredBy(site);
  const stem = site.kind.variableName;
  const names = [prefix + stem, `${prefix}own${stem.charAt(0).toUpperCase()}${stem.slice(1)}`] as const;
  if (!value?.role || site.named || !mayWrite(source, "ES2015")) return undefined;
  return { text: localName(source, names, site.call), value, node };
}

/** Whether the acquire always runs, and nothing that its statement does before it could tell if it ran earlier. */
function runsFirst({ source, resource: { site } }: FixContext, statement: Node): boolean {
  const before = [statement.range[0], acquiredBy(site).node.range[0]] as const;
  const acts = (node: Node): boolean =>
    contains(before, node.range) &&
    (runsOtherCode(source, node) || /^(Assignment|Update)Expression$|^VariableDeclarator$/.test(node.type));
  const reads = referencesIn(source, before).flatMap((one) => (one.isRead() && referencedVariable(one)) || []);
  const isPlain = /^(VariableDeclaration|(Expression|Return)Statement)$/.test(statement.type);
  const isSkippable =
    conditionsAround(site.call, statement).length > 0 ||
    source.text.slice(...before).includes("?.") ||
    closest(site.call, (node) => node === statement || node.type === "AssignmentPattern") !== statement;
  const isUnseen = !reads.some(isReassigned) && !findNode(source, statement, acts, isFunction);
  return isPlain && ownStatementOf(site.call) === statement && !isSkippable && isUnseen;
}

/** `text` in place of the acquire, and of the brackets that only its `await` needed. */
function replacing(source: Source, acquire: Node, text: string): Edit {
  const [open, close] = [source.code.getTokenBefore(acquire), source.code.getTokenAfter(acquire)];
  const { parent } = acquire;
  if (parent?.type === "Property" && keyName(parent) === text) return { range: parent.range, text };
  const isBracketed = parent?.type === "MemberExpression" && open?.value === "(" && close?.value === ")";
  return { range: isBracketed ? [open.range[0], close.range[1]] : acquire.range, text };
}

interface Binding {
  readonly edits: readonly Edit[];
  /** The declaration of a new name. The `try` then takes in the statement that holds the acquire. */
  readonly above?: readonly Text[];
  /** Whether the name keeps its value, as a disposer needs. */
  readonly isConstant?: boolean;
  /** For a resource that may not be acquired: the test that it has been. */
  readonly test?: string;
}

function addRelease(fix: LeakContext, statement: Node, handles: readonly Handle[], binding: Binding): Rewrite {
  const { source } = fix;
  const { edits, above, isConstant, test } = binding;
  const release = newRelease(fix, handles);
  if (!release) return declined("no-release");
  // TypeScript wants a promise of nothing from an asynchronous disposer.
  if (
    isConstant &&
    mayDeclareUsing(source, statement) &&
    (release.isVoid || !release.isAsync || !source.isTypeScript)
  ) {
    const disposer = handMadeDisposer(source, statement, handles[0]?.text ?? "cleanup", release);
    const added = above
      ? insertAbove(source, statement, [...above, disposer])
      : insertBelow(source, statement, [disposer]);
    return safe([added, ...edits]);
  }
  if (fix.isCrowded) return declined("crowded");
  const line = releaseStatement(source, release);
  const run = restOfBlock(source, statement, !!above);
  if (!run) return safe([insertBelow(source, runOf(statement).at(-1) ?? statement, [line]), ...edits]);
  return wrapInTry(source, run, { head: "finally", body: [test ? ifStatement(source, test, [line]) : line] }, binding);
}
