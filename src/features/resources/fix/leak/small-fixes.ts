// The fixes for a leak that change one statement.
import { code, lines, print, unwrapped } from "../../../../edit/code";
import { insertAt, type Edit } from "../../../../edit/edits";
import { ImportEditor } from "../../../../edit/imports-editor";
import { statementIndent } from "../../../../edit/layout";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement } from "../../../../edit/wrap";
import { contains, isCall } from "../../../../syntax/nodes";
import { isCutShort } from "../../aliases/fs";
import type { Leak } from "../../findings/leaks";
import { apiOf, FS_MODULE, fsCallOf } from "../../knowledge/calls";
import type { ResourceContext } from "../../model/context";
import { awaited } from "../../model/values";
import { ownStatementOf, withAwait } from "../acquire-statement";
import { awaitsFor } from "../awaits";
import { newRelease } from "../release-call";
import { mayAwaitIn } from "../using-declaration";

/** Closes at once a descriptor or a handle that is opened only to create the file. */
export function closeAtOnce(context: ResourceContext, { resource: { site, home } }: Leak): Rewrite<"not-dropped"> {
  const node = withAwait(site.call);
  const prefersAsync = node !== site.call;
  const value = prefersAsync ? awaited(site.value) : site.value;
  const isDropped = node.parent?.type === "ExpressionStatement" && fsCallOf(context.source, site.call)?.name === "open";
  const imports = new ImportEditor(context.source, node);
  const handles =
    isDropped && value?.role && !site.callback ? [{ text: value.role === "object" ? "(\0)" : "\0", value, node }] : [];
  const release = newRelease(context, handles, {
    site,
    imports,
    prefersAsync,
    mayAwait: prefersAsync || mayAwaitIn(home),
  });
  if (!release) return declined("not-dropped");
  const [before = "", after = ""] = unwrapped(release.call).split("\0");
  const opening = insertAt(node.range[0], (release.isAsync ? "await " : "") + before);
  return safe([...imports.edits(), opening, insertAt(node.range[1], after)]);
}

/** An exit listener cannot wait, so `rm(dir, options)` there becomes `rmSync(dir, options)`. */
export function makeRemovalSync({ source }: ResourceContext, { resource }: Leak): Rewrite<"would-be-stronger"> {
  const call = resource.uses.find(({ is }) => is === "failed-release")?.node;
  const [module = "", name = ""] =
    (call && isCall(call) && isCutShort(source, call) && apiOf(source, call)?.split(" ")) || [];
  // `.catch` and `.then` need the promise that a synchronous removal does not give.
  if (!call || !isCall(call) || !FS_MODULE.test(module) || call.parent.type === "MemberExpression")
    return declined("would-be-stronger");
  const imports = new ImportEditor(source, call);
  const callee = imports.reference(module.replace("/promises", ""), `${name}Sync`, call.callee);
  imports.drop(call.callee.range);
  const [kept, callback] = fsCallOf(source, call)?.style === "callback" ? call.arguments.slice(-2) : [];
  const cut: Edit[] = kept && callback ? [{ range: [kept.range[1], callback.range[1]], text: "" }] : [];
  return review([...imports.edits(), { range: call.callee.range, text: callee }, ...cut]);
}

/**
 * Gives each declarator of `const a = open(x), b = open(y)` a statement of its own, so that the next pass of `--fix`
 * can put a release between them. That is no cure by itself, so it is never a suggestion.
 */
export function splitDeclaration({ source }: ResourceContext, { resource }: Leak): Rewrite<"nothing-to-split"> {
  const { site, uses } = resource;
  const statement = ownStatementOf(site.call);
  const isShared = statement?.type === "VariableDeclaration" && statement.declarations.length > 1 && !site.callback;
  const isLocal = isShared && uses.every(({ node }) => contains(statement.parent.range, node.range));
  if (!isLocal || awaitsFor(source, resource)?.changesCatch !== false) return declined("nothing-to-split");
  const { declarations, kind } = statement;
  const text = print(lines(source, [asStatement(source, ""), code`${kind} `]), statementIndent(source, statement));
  return safe(
    declarations.slice(1).map(({ range }, at) => ({ range: [declarations[at]?.range[1] ?? 0, range[0]], text })),
  );
}
