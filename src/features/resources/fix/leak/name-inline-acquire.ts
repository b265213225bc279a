import { insertAt, textOf, type Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { neededOutside } from "../../../../edit/hoist";
import { ImportEditor } from "../../../../edit/imports-editor";
import { Layout } from "../../../../edit/margin-writer";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { endOfLine, endsOnNextLine, startWithComments } from "../../../../edit/statements";
import { outermost } from "../../../../semantics/classes";
import { commentsIn, isLineDirective } from "../../../../syntax/comments";
import {
  closest,
  contains,
  indexIn,
  isCall,
  isFunction,
  listOf,
  type Node,
  type Range,
} from "../../../../syntax/nodes";
import { isGlobalName, isReassigned, referencedVariable, referencesIn } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";
import type { Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { conditionsAround } from "../../lifetime/conditions";
import { awaited, type Value } from "../../model/values";
import type { Target } from "../../../../semantics/project/target";
import { awaitsFor } from "../awaits";
import { awaitedCall, releaseThrough, stemOf } from "../release-call";
import { inlineDisposer, mayAwaitIn, swapAcquire, usingKeywordFor } from "../using-declaration";

export type NamingReason = "has-name" | "not-first" | "work-outlives" | "no-release";

/** An acquire in the middle of an expression, which could as well run before its statement. */
interface Inline {
  readonly source: Source;
  readonly resource: Resource;
  readonly statement: Node;
  /** With its `await`. */
  readonly acquire: Node;
  readonly value: Value;
}

/** Gives a name to what `(await open(file)).stat()` or the like acquires, and ties that to its scope. */
export function nameAndTie(source: Source, { resource, isForgotten }: Leak, target: Target): Rewrite<NamingReason> {
  const inline = isForgotten ? inlineAcquireOf(source, resource) : undefined;
  if (!inline) return declined("has-name");
  if (!isFirstEffect(inline)) return declined("not-first");
  const awaits = awaitsFor(source, resource);
  if (!awaits) return declined("work-outlives");

  const { statement, acquire } = inline;
  if (acquire.parent === statement && statement.type === "ExpressionStatement") return keepDropped(inline, target);
  const name = localName(source, [stemOf(resource.site.kind), "resource"], resource.site.call);
  const hasUsing =
    target.level !== "finally" && statement.parent?.type !== "SwitchCase" && isGlobalName(source, "Symbol", statement);
  const edits =
    (hasUsing ? withOwnDisposer(inline, name, target, awaits.edits) : undefined) ??
    withRelease(inline, name, hasUsing, awaits.edits);
  if (!edits) return declined("no-release");
  return awaits.changesCatch ? review(edits) : safe(edits);
}

function inlineAcquireOf(source: Source, resource: Resource): Inline | undefined {
  const { site, variables, uses } = resource;
  const around = outermost(site.call).parent;
  const acquire = around?.type === "AwaitExpression" ? around : site.call;
  const value = acquire === site.call ? site.value : awaited(site.value);
  const statement = closest(acquire, (node) => isFunction(node) || (!!node.parent && !!listOf(node.parent)));
  if (!value?.role || site.callback || site.named || source.ecmaVersion < 2015 || !statement?.parent) return undefined;

  const isBound = /^(VariableDeclarator|Assignment\w+)$/.test(outermost(acquire).parent?.type ?? "");
  const hasAlias = value.role !== "object" && [...variables.values()].some(({ role }) => role === value.role);
  const isPlain = /^(VariableDeclaration|(Expression|Return)Statement)$/.test(statement.type);
  const reach: Range = [statement.range[0], statement.parent.range[1]];
  // A variable that is declared further out could carry the resource past its new scope.
  const isLocal =
    uses.every(({ node }) => contains(reach, node.range)) &&
    [...variables.keys()].every(({ identifiers }) => identifiers.every(({ range }) => contains(reach, range)));
  return !isBound && !hasAlias && isPlain && isLocal ? { source, resource, statement, acquire, value } : undefined;
}

/** Whether the acquire always runs, and nothing that its statement does before it could tell if it ran earlier. */
function isFirstEffect({ source, statement, acquire }: Inline): boolean {
  const before: Range = [statement.range[0], acquire.range[0]];
  const acts = (node: Node): boolean =>
    contains(before, node.range) &&
    (isCall(node) || /^(Await|Yield|Assignment|Update|TaggedTemplate)Expression$/.test(node.type));
  const readsVariable = referencesIn(source, before).some((reference) => {
    const variable = referencedVariable(reference);
    return reference.isRead() && !!variable && isReassigned(variable);
  });
  const isSkippable = source.text.slice(...before).includes("?.");
  const comments = commentsIn(source, [startWithComments(source, statement), endOfLine(source, statement)]);
  return (
    conditionsAround(acquire, statement).length === 0 &&
    !findNode(source, statement, acts, isFunction) &&
    !isSkippable &&
    !readsVariable &&
    !comments.some(isLineDirective) &&
    !endsOnNextLine(source, statement)
  );
}

/** `lock();` becomes `using _lock = lock();`. When the lock should end is for its author to say. */
function keepDropped({ source, resource, statement, acquire, value }: Inline, target: Target): Rewrite<NamingReason> {
  const keyword = usingKeywordFor(resource, target, value, acquire !== resource.site.call);
  if (!keyword || value.role !== "object" || statement.parent?.type === "SwitchCase") return declined("no-release");
  const name = localName(source, [`_${stemOf(resource.site.kind)}`], resource.site.call);
  return review([insertAt(statement.range[0], `${keyword} ${name} = `)]);
}

/** `text` in place of the acquire, and of the brackets that only its `await` needed. */
function replacement({ source, acquire }: Inline, text: string): Edit {
  const [open, close] = [source.code.getTokenBefore(acquire), source.code.getTokenAfter(acquire)];
  const isBracketed = acquire.parent?.type === "MemberExpression" && open?.value === "(" && close?.value === ")";
  const range: Range = isBracketed ? [open.range[0], close.range[1]] : acquire.range;
  return {
    range: commentsIn(source, range).length > commentsIn(source, acquire.range).length ? acquire.range : range,
    text,
  };
}

function withOwnDisposer(inline: Inline, name: string, target: Target, more: readonly Edit[]): Edit[] | undefined {
  const { source, resource, statement, acquire, value } = inline;
  const keyword = usingKeywordFor(resource, target, value, acquire !== resource.site.call);
  const imports = new ImportEditor(source, statement);
  const swap = value.role === "path" ? swapAcquire({ source, resource, target, imports }, []) : [];
  if (!keyword || !swap) return undefined;
  const layout = Layout.at(source, statement);
  const declaration = layout.statement(`${keyword} ${name} = ${textOf(source, acquire.range, swap)}`);
  return [
    ...imports.edits(),
    insertAt(statement.range[0], declaration + layout.lines("")),
    ...more,
    replacement(inline, value.role === "path" ? `${name}.path` : name),
  ];
}

function withRelease(inline: Inline, name: string, hasUsing: boolean, more: readonly Edit[]): Edit[] | undefined {
  const { source, resource, statement, acquire, value } = inline;
  const { site, home, variables } = resource;
  const imports = new ImportEditor(source, statement);
  const prefersAsync = acquire !== site.call;
  const release = releaseThrough([[name, value]], { source, site, imports, prefersAsync, mayAwait: mayAwaitIn(home) });
  if (!release || statement.parent?.type === "SwitchCase") return undefined;
  const layout = Layout.at(source, statement);
  const declaration = layout.statement(`const ${name} = ${source.code.getText(acquire)}`);
  const edits = [...more, replacement(inline, name)];
  if (hasUsing) {
    const disposer = inlineDisposer(layout, localName(source, [`_${name}`], site.call), release.isAsync, release);
    return [...imports.edits(), insertAt(statement.range[0], declaration + layout.lines(disposer, "")), ...edits];
  }

  // What the statement declares, or derives from the resource, is needed until the block ends.
  const isAlone = statement.type !== "VariableDeclaration" && variables.size === 0;
  const siblings = listOf(statement.parent ?? statement) ?? [];
  const statements = isAlone ? [statement] : siblings.slice(indexIn(siblings, statement));
  const range: Range = [statement.range[0], endOfLine(source, statements.at(-1) ?? statement)];
  if (neededOutside(source, statements, range).length > 0) return undefined;
  const { inner } = layout;
  const body = inner.lines("") + inner.moved(range, statement, edits);
  const cleanup = layout.continuation("finally") + inner.lines(layout.statement(awaitedCall(release)));
  const text = declaration + layout.lines("try") + layout.open + body + cleanup + layout.lines("}");
  return [...imports.edits(), { range, text }];
}
