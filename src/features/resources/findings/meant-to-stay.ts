// Recognises a path that its function leaves on purpose: it is a product, a comment says so, or other code clears its folder.
import { unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { briefly, folderOf } from "../../../semantics/project/disk";
import { manifestsFrom } from "../../../semantics/project/packages";
import { commentsIn } from "../../../syntax/comments";
import { isCall, isFunction, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { resultsOf } from "../acquire/freshness";
import { ancestorsOf } from "../acquire/parent-directories";
import type { Resource } from "../analyse";
import { apiOf, pathHelperOf } from "../knowledge/calls";
import { isTestCode } from "../knowledge/test-frameworks";
import { NAMES, namesPath } from "../knowledge/words";
import type { ResourceContext } from "../model/context";
import { isSwitchedOnForTests } from "./exit-switches";
import { filesOfPackage } from "./package-files";

/** A test runner that has a temp folder of its own has it to remove it. */
const MOVES_TEMP_FOLDER = /\benv(\.|\[.)TMPDIR(.\])? = /;

export function isMeantToStay(context: ResourceContext, resource: Resource): boolean {
  const { source } = context;
  const { call, parent, helpersParent } = resource.site;
  const isProduct =
    !isTestCode(context, call) && (isOnlyWritten(source, resource) || givesPathInside(source, resource));
  if (isSwitchedOnForTests(context, MOVES_TEMP_FOLDER, false)) return true;
  if (isProduct || isSaidToStay(source, resource)) return true;
  return helpersParent ? isFolderCleared(helpersParent.source, helpersParent.node) : isFolderCleared(source, parent);
}

/** A comment counts from the lines just above the acquire to the last use. */
function isSaidToStay(source: Source, { site: { call }, uses, events }: Resource): boolean {
  const last = Math.max(call.loc.end.line, ...uses.map(({ via }) => via.loc.end.line));
  const isNear = ({ loc }: { loc: Node["loc"] }): boolean =>
    loc.end.line >= call.loc.start.line - 2 && loc.start.line <= last + 3;
  const isLocal = isFunction(unitOf(call)) && last <= events.extent.loc.end.line;
  return (
    isLocal && commentsIn(source, events.extent.range).some((one) => isNear(one) && NAMES.saysNoRemoval.test(one.value))
  );
}

/** A file with the pid in its name, which the function does nothing with but write, is for another process to read. */
function isOnlyWritten(source: Source, { site: { named }, uses }: Resource): boolean {
  const naming = named?.setAt.parent;
  const isWritten = uses.every((use) => use.is === "operation" && use.access === "write");
  return !!naming && isWritten && /\bpid\b/.test(source.code.getText(naming));
}

/** In `const files = await glob("*", { cwd: dir }); return { path: files[0] }`, the caller gets a path inside `dir`. */
function givesPathInside(source: Source, { site, uses, home }: Resource): boolean {
  if (site.kind.form !== "directory" || !isFunction(home)) return false;
  const loans = new Set(uses.flatMap(({ is, node }) => (is === "lent" ? node : [])));
  const comesFromLoan = (node: Node): boolean => {
    const value = node.type === "Identifier" ? resolveConstant(source, node) : node;
    return unitOf(value) === home && loans.has(value.type === "AwaitExpression" ? value.argument : value);
  };
  const isPathInside = (node: Node): boolean => {
    const name = lastNameOf(node.type === "Property" ? node.key : node) ?? "";
    return namesPath(name.replace(/s$/, "")) && !!findNode(source, node, comesFromLoan, isFunction);
  };
  return resultsOf(source, home).some((result) =>
    result.type === "ObjectExpression" ? result.properties.some(isPathInside) : isPathInside(result),
  );
}

/** Whether a file of the package removes or lists the imported folder in which the resource is made. */
function isFolderCleared(source: Source, directory: Node | undefined): boolean {
  const names = ancestorsOf(source, directory).flatMap((node) => {
    const isLibrarys = isCall(node) && (!!pathHelperOf(source, node) || /^(os|fs)\b/.test(apiOf(source, node) ?? ""));
    const named = isCall(node) ? node.callee : node;
    const name = isLibrarys || !originOf(source, named) ? undefined : lastNameOf(named);
    // A module that hands on `tmpdir` has no folder of its own.
    return name && name !== "tmpdir" ? name : [];
  });
  const root = names.length > 0 ? manifestsFrom(folderOf(source))[0]?.folder : undefined;
  return root !== undefined && names.some((name) => clearedNamesIn(root).has(name));
}

const CLEARS =
  /\b(?:rm|rmdir|remove|emptyDir|rimraf(?:\.sync)?|readdir)(?:Sync)?\(\s*(?:await )?(?:[\w$]+\.)*([\w$]+)/g;

/** The last name of each first argument of such a call. For a variable, the last name of what its file sets it to. */
const clearedNamesIn = briefly((root): Set<string> => {
  const names = filesOfPackage(root).flatMap(({ text }) =>
    [...new Set([...text.matchAll(CLEARS)].map(([, name = ""]) => name))].map((name) => {
      const setting = new RegExp(`\\b${name.replaceAll("$", "\\$")} = (?:await )?(?:[\\w$]+\\.)*([\\w$]+)`).exec(text);
      return setting && !text.includes(`export const ${name} `) ? (setting[1] ?? name) : name;
    }),
  );
  return new Set(names);
});
