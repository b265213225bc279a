// Fixes a leak that has the author's release on some paths, by moving that release to where all paths run it.
import { ifStatement, moved, type Text } from "../../../../edit/code";
import { declined, reviewIf, type Rewrite } from "../../../../edit/rewrite";
import { closest, contains, listOf, siblingOf } from "../../../../syntax/nodes";
import { referencedVariable, referencesIn } from "../../../../syntax/scope";
import { quoted } from "../../../../syntax/style";
import { conditionsAround } from "../../lifetime/conditions";
import { isRelease } from "../../model/uses";
import { heldAfter } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { whatIgnores, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import { planFix, type LeakContext } from "../fix-context";
import { moveIntoFinally, moveIntoUsing, statementIn } from "../move-release";
import { isCleanupCode } from "../release-timing";
import { usingFormFor } from "../using-declaration";
import { holdsEachAtOnce } from "./release-list";

export function moveOwnRelease(fix: LeakContext): Rewrite {
  const { context, source, resource, losses } = fix;
  const { site, events } = resource;
  const uses = resource.uses.toSorted((a, b) => a.node.range[0] - b.node.range[0]);
  const written = uses.filter(isRelease).map((use) => writtenReleaseOf(context, resource, use));
  const last = written.at(-1);
  if (!last || !written.every((one) => !!one) || site.callback) return declined("tangled-release");
  const isLostAnyway = losses.some(({ how }) => how === "overwrite" || (how === "end" && last.isConditional));
  // A stack that only a `catch` disposes of rolls the work back.
  const rollsBack = site.kind.isEmptyAtFirst && events.isReleaseConditional;
  if (isLostAnyway || rollsBack) return declined("release-is-conditional");

  const releases = written.map(({ statement }) => statement);
  const block = closest(site.call, (node) => !!listOf(node) && contains(node.range, last.call.range));
  const own = statementIn(block, site.call);
  const isKept = [...events.excused].some((node) => !releases.some(({ range }) => contains(range, node.range)));
  if (!own || isKept) return declined("kept-on-some-path");
  const coversAcquire = losses.some(({ node }) => contains(own.range, node.range) && node !== own);
  const isRepeated = conditionsAround(site.call, own).some(({ test }) => !test);
  const held = isRepeated || last.isChecked || last.isConditional ? own : heldAfter(source, resource, own);
  const [acquire, text] = held ? [held, last.text] : [own, withCheck(fix, last)];
  if (!held && !text) return declined("may-be-absent");
  const isReady = isRepeated ? holdsEachAtOnce(fix) : !coversAcquire || last.isChecked;
  if (!isReady || (coversAcquire && acquire.type === "VariableDeclaration")) return declined("nothing-to-release-yet");

  // What follows a release on every path does without the resource. A `catch` or a `finally` still finds it there.
  const isFinal = conditionsAround(last.statement, acquire).length === 0 && !events.isReleaseConditional;
  const lastUse = uses.findLast(({ node }) => !isFinal || closest(node, isCleanupCode))?.node;
  const awaits = awaitsFor(fix, Math.max(lastUse?.range[1] ?? 0, last.statement.range[1]));
  if (!awaits || (lastUse && !statementIn(block, lastUse))) return declined("work-outlives");
  const { edits, changesCatch } = awaits;
  const move = {
    acquire,
    releases,
    lastUse,
    coversAcquire,
    edits,
    ignoresRelease: whatIgnores(source, resource, last),
  };
  const withUsing = planFix(context, resource, (again) => {
    const form = held && again.anchor?.statement === acquire && usingFormFor(again, written);
    return form ? moveIntoUsing(source, move, form) : declined("no-using");
  });
  if (withUsing.kind !== "declined") return reviewIf(changesCatch, withUsing);
  if (fix.isCrowded && !siblingOf(last.statement)) return declined("crowded");
  return reviewIf(changesCatch || !held, moveIntoFinally(source, { ...move, text }));
}

/** The release behind a test that there is something to release: `if (file) await file.close();`. */
function withCheck({ source, resource }: LeakContext, { statement, text }: WrittenRelease): Text | undefined {
  const [variable, value] = [...resource.variables][0] ?? [];
  const role = value?.role ?? "";
  const isNamed = referencesIn(source, statement.range).some((one) => referencedVariable(one) === variable);
  if (!variable || !isNamed || !/^(fd|object|path)$/.test(role)) return undefined;
  const test = role === "fd" ? `typeof ${variable.name} === ${quoted(source, "number")}` : variable.name;
  return ifStatement(source, test, [text ?? moved(source, statement.range)]);
}
