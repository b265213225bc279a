import { commentsBeside } from "../../../../edit/delete";
import { insertAt, type Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { hoist, neededOutside } from "../../../../edit/hoist";
import { ImportEditor } from "../../../../edit/imports-editor";
import { Layout, piece } from "../../../../edit/margin-writer";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { endOfLine, removalOf } from "../../../../edit/statements";
import { marginTry } from "../../../../edit/margin-wrap";
import { unitOf } from "../../../../semantics/classes";
import { closest, indexIn, listOf, type Node } from "../../../../syntax/nodes";
import { isGlobalName } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { styleOf } from "../../../../syntax/style";
import type { Leak } from "../../findings/leaks";
import { isHandover, isRelease, type Use } from "../../model/uses";
import type { AcquireStatement } from "../acquire-statement";
import { isMovable } from "../existing-release";
import { awaitedCall, releaseThrough } from "../release-call";
import { mayAwaitIn } from "../using-declaration";
import { canReleaseAt, losingExitsIn, releaseBefore } from "./release-at-exits";

export type FailureReason = "lost-without-failure" | "tangled-handover" | "no-release" | "hides-declaration";

export function handoversOf({ resource: { uses, home } }: Leak): Use[] {
  return uses.filter((use) => (isHandover(use) || use.is === "guard") && unitOf(use.node) === home);
}

function statementIn(block: Node, node: Node): Node | undefined {
  return node.parent === block ? node : closest(node, ({ parent }) => parent === block);
}

/** Moves the statement that arranges the release, such as `t.after(…)`, up to the acquire. */
export function handOverAtOnce(source: Source, leak: Leak, anchor: AcquireStatement): Rewrite<FailureReason> {
  const [use, second] = handoversOf(leak);
  const statement = use?.node.parent;
  const isArrangement =
    use?.node.type === "CallExpression" && (use.value.role === "cleanup" || use.is === "store" || use.is === "guard");
  if (!isArrangement || second || statement?.type !== "ExpressionStatement" || statement.parent !== anchor.block) {
    return declined("tangled-handover");
  }
  const isRegistration = /\b(after\w*|teardown|onTestFinished|defer|adopt|use|push|add|process\.on(ce)?)$/.test(
    source.code.getText(use.node.callee),
  );
  if (!isRegistration || !isMovable(source, statement, anchor.statement)) return declined("tangled-handover");
  const layout = Layout.at(source, anchor.statement);
  const { edit, comments } = removalOf(source, statement);
  const lines = layout.lines(...layout.comments(commentsBeside(comments, statement)), piece(source, statement));
  return review([insertAt(endOfLine(source, anchor.statement), lines), edit]);
}

/** Releases the resource if the code between its acquire and its handover throws, or leaves without it. */
export function releaseOnFailure(source: Source, leak: Leak, anchor: AcquireStatement): Rewrite<FailureReason> {
  const { resource, losses } = leak;
  if (!losses.every(({ how }) => /^(throw|failure|return|jump)$/.test(how))) return declined("lost-without-failure");
  const handovers = handoversOf(leak);
  const list = listOf(anchor.block) ?? [];
  const places = handovers.map(({ node }) => statementIn(anchor.block, node));
  if (!places.every((place) => !!place)) return declined("tangled-handover");
  // After any other handover than a `return`, a failure is no longer this function's to clean up after.
  const stops = places.map(
    (place, at) => indexIn(list, place) + Number(handovers[at]?.node.type === "ReturnStatement"),
  );
  const isReturned = handovers.every(({ node }) => node.type === "ReturnStatement");
  const statements = list.slice(
    indexIn(list, anchor.statement) + 1,
    isReturned ? Math.max(...stops) : Math.min(...stops),
  );
  const end = endOfLine(source, statements.at(-1) ?? anchor.statement);
  const isCovered = losses.every(({ node }) => node.range[0] >= anchor.statement.range[1] && node.range[1] <= end);
  if (!isCovered || !anchor.isConstant || anchor.isOptional) return declined("tangled-handover");

  const imports = new ImportEditor(source, anchor.statement);
  const mayAwait = mayAwaitIn(resource.home);
  const mustRepeat = resource.uses.some(
    (use) => isRelease(use) && unitOf(use.node) === resource.home && use.node.range[0] < end,
  );
  const wanted = {
    source,
    site: resource.site,
    imports,
    mayAwait,
    prefersAsync: mayAwait && anchor.isAwaited,
    mustRepeat,
  };
  const release = releaseThrough(
    anchor.holders.map(([{ name }, value]) => [name, value]),
    wanted,
  );
  if (!release || (mustRepeat && !release.isRepeatable)) return declined("no-release");

  const exits = losses.some(({ how }) => how === "return" || how === "jump") ? losingExitsIn(statements, resource) : [];
  if (!exits.every((exit) => canReleaseAt(source, exit, anchor.block, resource))) return declined("tangled-handover");
  const layout = Layout.at(source, anchor.statement);
  const statement = layout.statement(awaitedCall(release));
  const releasesAt = (extra: string): Edit[] => exits.flatMap((exit) => releaseBefore(source, exit, statement, extra));
  if (!losses.some(({ needsThrow }) => needsThrow)) return safe([...imports.edits(), ...releasesAt("")]);

  const hoisting = hoist(source, neededOutside(source, statements, [anchor.statement.range[1], end]), anchor.statement);
  if (!hoisting) return declined("hides-declaration");

  const error = isGlobalName(source, "error", anchor.statement)
    ? "error"
    : localName(source, ["failure"], resource.site.call);
  const body = [statement, layout.statement(`throw ${error}`)];
  const edits = marginTry(
    layout,
    anchor.statement,
    end,
    [...hoisting.edits, ...releasesAt(styleOf(source).indent)],
    { keyword: `catch (${error})`, body },
    hoisting.lines,
  );
  return (hoisting.keepsTypes ? safe : review)([...imports.edits(), ...edits]);
}
