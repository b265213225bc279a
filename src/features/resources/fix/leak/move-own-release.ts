// Fixes a leak that has the author's release on some paths, by moving that release to where all paths run it.
import { ImportEditor } from "../../../../edit/imports-editor";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { targetOf } from "../../../../semantics/project/target";
import { closest, contains, listOf, siblingOf } from "../../../../syntax/nodes";
import type { Source } from "../../../../syntax/source";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { conditionsAround } from "../../lifetime/conditions";
import type { ResourceContext } from "../../model/context";
import { isRelease } from "../../model/uses";
import { acquireStatementOf } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { equalsDisposer, suitsDisposer, whatIgnores, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import { moveIntoFinally, moveIntoUsing, statementIn, type ReleaseMove } from "../move-release";
import { isCleanupCode } from "../release-timing";
import { declareWithUsing } from "../using-declaration";
import { holdsEachAtOnce } from "./release-list";

export function moveOwnRelease(context: ResourceContext, leak: Leak, isCrowded: boolean): Rewrite {
  const { source } = context;
  const { resource, losses } = leak;
  const { site, uses, events } = resource;
  const inOrder = uses.toSorted((a, b) => a.node.range[0] - b.node.range[0]);
  const releases = inOrder.filter(isRelease).map((use) => writtenReleaseOf(context, resource, use));
  const last = releases.at(-1);
  if (!last || !releases.every((one) => !!one) || site.callback) return declined("tangled-release");
  const isLostAnyway = losses.some(({ how }) => how === "overwrite" || (how === "end" && last.isConditional));
  // A stack that only a `catch` disposes of rolls the work back.
  if (isLostAnyway || (site.kind.isEmptyAtFirst && events.isReleaseConditional))
    return declined("release-is-conditional");

  const block = closest(
    site.call,
    (node) => !!listOf(node) && releases.every(({ call }) => contains(node.range, call.range)),
  );
  const acquire = statementIn(block, site.call);
  const statements = releases.map(({ statement }) => statement);
  const isKeptElsewhere = [...events.excused].some(
    (node) => !statements.some(({ range }) => contains(range, node.range)),
  );
  if (!acquire || isKeptElsewhere) return declined("kept-on-some-path");
  const coversAcquire = losses.some(({ node }) => contains(acquire.range, node.range) && node !== acquire);
  const isRepeated = conditionsAround(site.call, acquire).some(({ test }) => !test);
  const isReady = isRepeated ? holdsEachAtOnce(source, leak) : !coversAcquire || last.isChecked;
  if (!isReady || (coversAcquire && acquire.type === "VariableDeclaration")) return declined("nothing-to-release-yet");

  // What follows a release on every path does without the resource. A `catch` or a `finally` still finds it there.
  const isFinal = conditionsAround(last.statement, acquire).length === 0 && !events.isReleaseConditional;
  const lastUse = inOrder.findLast(({ node }) => !isFinal || closest(node, isCleanupCode))?.node;
  const end = Math.max(lastUse?.range[1] ?? 0, last.statement.range[1]);
  const awaits = awaitsFor(source, resource, end);
  if (!awaits || (lastUse && !statementIn(block, lastUse))) return declined("work-outlives");
  const ignoresRelease = whatIgnores(source, resource, last);
  const { edits } = awaits;
  const move = { acquire, releases: statements, lastUse, coversAcquire, edits, ignoresRelease, text: last.text };
  const rewrite =
    withUsing(source, resource, move, releases) ??
    (isCrowded && !siblingOf(last.statement) ? declined("crowded") : moveIntoFinally(source, move));
  return rewrite.kind === "safe" && awaits.changesCatch ? review(rewrite.edits) : rewrite;
}

/** The move as a `using` declaration of the resource itself, or else of an object that makes the author's call. */
function withUsing(
  source: Source,
  resource: Resource,
  move: ReleaseMove,
  releases: readonly WrittenRelease[],
): Rewrite | undefined {
  const [first] = releases;
  const anchor = targetOf(source).level === "finally" ? undefined : acquireStatementOf(source, resource);
  if (!first || anchor?.statement !== move.acquire || !anchor.isConstant) return undefined;
  if (anchor.isOptional ? !first.isChecked : mayHoldOtherValue(resource)) return undefined;
  const imports = new ImportEditor(source, move.acquire);
  const isSame = releases.every((one) => equalsDisposer(source, resource, one));
  const declaration = isSame ? declareWithUsing(source, resource, anchor, imports, releases) : undefined;
  const name = anchor.holders[0]?.text ?? resource.site.kind.variableName;
  const rewrite =
    declaration || suitsDisposer(source, resource, first)
      ? moveIntoUsing(source, move, declaration ? { declaration } : { name, isVoid: first.isVoid })
      : undefined;
  return rewrite?.kind === "safe" ? safe([...(declaration ? imports.edits() : []), ...rewrite.edits]) : undefined;
}
