// The fixes for a leak that change one statement.
import { code, lines, print, unwrapped } from "../../../../edit/code";
import { insertAt } from "../../../../edit/edits";
import { statementIndent } from "../../../../edit/layout";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement } from "../../../../edit/wrap";
import { contains } from "../../../../syntax/nodes";
import { isCutShort } from "../../aliases/fs";
import { apiOf, FS_MODULE, fsCallOf } from "../../knowledge/calls";
import { acquiredBy, ownStatementOf } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import type { FixContext } from "../fix-context";
import { newRelease } from "../release-call";

/** Closes at once a descriptor or a handle that is opened only to create the file. */
export function closeAtOnce(fix: FixContext): Rewrite<"not-dropped"> {
  const { site } = fix.resource;
  const { node, value } = acquiredBy(site);
  const isDropped = node.parent?.type === "ExpressionStatement" && !!site.kind.oftenFails && !site.callback;
  const release =
    isDropped && value?.role && newRelease(fix, [{ text: value.role === "object" ? "(\0)" : "\0", value, node }]);
  if (!release) return declined("not-dropped");
  const [before = "", after = ""] = unwrapped(release.call).split("\0");
  return safe([insertAt(node.range[0], (release.isAsync ? "await " : "") + before), insertAt(node.range[1], after)]);
}

/** An exit listener cannot wait, so `rm(dir, options)` there becomes `rmSync(dir, options)`. */
export function makeRemovalSync({ source, resource, imports }: FixContext): Rewrite<"would-be-stronger"> {
  const call = resource.uses.find(({ is }) => is === "failed-release")?.node;
  // `.catch` and `.then` need the promise that a synchronous removal does not give.
  const isBare = call?.type === "CallExpression" && isCutShort(source, call) && call.parent.type !== "MemberExpression";
  const [module = "", name = ""] = (isBare && apiOf(source, call)?.split(" ")) || [];
  if (!isBare || !FS_MODULE.test(module)) return declined("would-be-stronger");
  const callee = imports.reference(module.replace("/promises", ""), `${name}Sync`, call.callee);
  imports.drop(call.callee.range);
  const [kept, callback] = fsCallOf(source, call)?.style === "callback" ? call.arguments.slice(-2) : [];
  const cut = kept && callback ? [{ range: [kept.range[1], callback.range[1]] as const, text: "" }] : [];
  return review([{ range: call.callee.range, text: callee }, ...cut]);
}

/**
 * Gives each declarator of `const a = open(x), b = open(y)` a statement of its own, so that the next pass of `--fix`
 * can put a release between them. That is no cure by itself, so it is never a suggestion.
 */
export function splitDeclaration(fix: FixContext): Rewrite<"nothing-to-split"> {
  const { site, uses } = fix.resource;
  const statement = ownStatementOf(site.call);
  const isShared = statement?.type === "VariableDeclaration" && statement.declarations.length > 1 && !site.callback;
  const isLocal = isShared && uses.every(({ node }) => contains(statement.parent.range, node.range));
  if (!isLocal || awaitsFor(fix)?.changesCatch !== false) return declined("nothing-to-split");
  const { declarations, kind } = statement;
  const gap = lines(fix.source, [asStatement(fix.source, ""), code`${kind} `]);
  const text = print(gap, statementIndent(fix.source, statement));
  const ends = declarations.map(({ range }) => range[1]);
  return safe(declarations.slice(1).map(({ range }, at) => ({ range: [ends[at] ?? 0, range[0]], text })));
}
