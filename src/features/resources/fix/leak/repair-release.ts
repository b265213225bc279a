import { insertAt } from "../../../../edit/edits";
import { ImportEditor } from "../../../../edit/imports-editor";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { moveToFinally } from "../../../../edit/margin-wrap";
import { outermost } from "../../../../semantics/classes";
import { closest, contains, isCall, isExit, isFunction, type Range } from "../../../../syntax/nodes";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";
import { isCutShort } from "../../aliases/fs";
import type { Leak } from "../../findings/leaks";
import { fsCallOf } from "../../knowledge/calls";
import { isRelease } from "../../model/uses";
import { awaited } from "../../model/values";
import type { AcquireStatement } from "../acquire-statement";
import { isMovable, writtenReleaseOf } from "../existing-release";
import { releaseThrough } from "../release-call";
import { mayAwaitIn } from "../using-declaration";

/** Closes at once a descriptor or a handle that is opened only to create the file. */
export function closeAtOnce(source: Source, { resource: { site, home } }: Leak): Rewrite<"not-dropped"> {
  const around = outermost(site.call).parent;
  const result = around?.type === "AwaitExpression" ? around : site.call;
  const value = result === site.call ? site.value : awaited(site.value);
  const isOpen = fsCallOf(source, site.call)?.name === "open";
  if (result.parent.type !== "ExpressionStatement" || !isOpen || site.callback || !value?.role) {
    return declined("not-dropped");
  }
  const imports = new ImportEditor(source, result.parent);
  const isAwaited = result !== site.call;
  const handle = value.role === "object" ? "(\0)" : "\0";
  const release = releaseThrough([[handle, value]], {
    source,
    site,
    imports,
    prefersAsync: isAwaited,
    mayAwait: isAwaited || mayAwaitIn(home),
  });
  const [before = "", after = ""] = release?.call.split("\0") ?? [];
  if (!release) return declined("not-dropped");
  return safe([
    ...imports.edits(),
    insertAt(result.range[0], (release.isAsync ? "await " : "") + before),
    insertAt(result.range[1], after),
  ]);
}

/** Puts a removal that works in place of one that cannot, where that stands in a `finally` block or a callback. */
export function mendRelease(source: Source, { resource }: Leak): Rewrite<"nothing-to-mend"> {
  const { site, uses } = resource;
  const [use, second] = uses.filter(({ is }) => is === "failed-release");
  const call = use?.node;
  const style = call && isCall(call) ? fsCallOf(source, call)?.style : undefined;
  const mustBeSync = !!call && isCall(call) && isCutShort(source, call);
  if (!call || !isCall(call) || second || (style === "callback" && !mustBeSync)) return declined("nothing-to-mend");
  const imports = new ImportEditor(source, call);
  const owner = call.callee.type === "MemberExpression" && !style ? call.callee.object : use.via;
  const handle = [source.code.getText(owner), resource.carriers.get(owner) ?? use.value] as const;
  const isAsync = style ? style === "promise" && !mustBeSync : use.value.isAsync === true;
  const release = releaseThrough([handle], {
    source,
    site: { ...site, call, needsEmpty: true },
    imports,
    prefersAsync: isAsync,
    mayAwait: isAsync,
  });
  // `.catch` and `.then` need the promise that a synchronous removal does not give.
  const losesPromise = mustBeSync && call.parent.type === "MemberExpression";
  if (!release || losesPromise || source.code.getCommentsInside(call).length > 0) return declined("nothing-to-mend");
  imports.drop(call.callee.range);
  return review([...imports.edits(), { range: call.range, text: release.call }]);
}

/** Moves a release, with the condition that the author gave it, into a `finally` block. */
export function moveConditionalRelease(
  source: Source,
  { resource }: Leak,
  anchor: AcquireStatement,
): Rewrite<"tangled-release"> {
  const [use, second] = resource.uses.filter(({ is }) => is === "release");
  const statement = use && closest(use.node, ({ parent }) => parent === anchor.block);
  if (second || statement?.type !== "IfStatement" || !isMovable(source, statement, anchor.statement)) {
    return declined("tangled-release");
  }
  const isUsedLater = resource.uses.some(({ node, is }) => node.range[0] >= statement.range[1] && is !== "shown");
  // An exit in a `finally` block would swallow the error.
  if (isUsedLater || findNode(source, statement, isExit, isFunction)) return declined("tangled-release");
  const moved = moveToFinally(source, anchor.statement, statement);
  return moved.kind === "declined" ? declined("tangled-release") : review(moved.edits);
}

/** For an acquire inside an `if` or a `try`: moves the author's release, which follows that statement, into a `finally` block. */
export function moveOuterRelease(source: Source, { resource, losses }: Leak): Rewrite<"tangled-release"> {
  const [use, second] = resource.uses.filter(isRelease);
  const release =
    use?.is === "release" && !use.isGuess && !second ? writtenReleaseOf(source, resource, use) : undefined;
  if (!release) return declined("tangled-release");
  const { statement } = release;
  const first = closest(resource.site.call, ({ parent }) => parent === statement.parent);
  if (!first || !isMovable(source, statement, first)) return declined("tangled-release");
  const between: Range = [first.range[1], statement.range[0]];
  const isCovered =
    losses.every(({ node }) => contains(between, node.range)) &&
    resource.uses.every(({ node }) => node.range[0] < statement.range[1] && node.range[0] >= first.range[0]);
  const moved = isCovered ? moveToFinally(source, first, statement) : undefined;
  if (!moved || moved.kind === "declined") return declined("tangled-release");
  // Without a check, it might now run with nothing to release, and hide the first error with its own.
  return statement.type === "IfStatement" ? moved : review(moved.edits);
}
