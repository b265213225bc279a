// Finds the files and directories that code creates under the temp folder with a name of its own making.
import type { TSESTree } from "@typescript-eslint/utils";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, isFunction, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { constantValueOf, resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, callsOf, fsCallOf } from "../knowledge/calls";
import { DIRECTORY, FILE, NAME_MAKERS } from "../knowledge/catalogue";
import { NAMES } from "../knowledge/words";
import { PATH } from "../model/values";
import { isNamedByCaller, type Site } from "./from-catalogue";
import { isTempFolder, partsOf } from "./parent-directories";

/** The files and directories that are created under the temp folder with a name made for this run. */
export function namedSitesOf(source: Source): Site[] {
  const writes = new Map<Variable, Call[]>();
  const sites: Site[] = [];
  for (const call of callsOf(source)) {
    const target = createdBy(source, call);
    const variable = target?.type === "Identifier" ? variableOf(source, target) : undefined;
    const name = variable && constantValueOf(variable);
    if (!name) continue;
    writes.get(variable)?.push(call);
    if (writes.has(variable) || !isNameForThisRun(source, name)) continue;
    const named = { variable, writes: [call] };
    writes.set(variable, named.writes);
    const kind = /dir/i.test(fsCallOf(source, call)?.name ?? "") ? DIRECTORY : FILE;
    // Something that is named once and written from several functions is shared between them.
    const site: Site = { call, shownAt: call, kind, value: PATH, basis: "name", named };
    if (unitOf(name) === unitOf(call) || !variable.scope.variableScope.block.parent) sites.push(site);
  }
  return sites;
}

/** The argument that names what `call` creates. */
function createdBy(source: Source, call: Call): Node | undefined {
  const { name = "", accesses = [] } = fsCallOf(source, call) ?? {};
  const flags = call.arguments[1];
  const opensToWrite = name === "open" && flags?.type === "Literal" && /^[wa]/.test(String(flags.value));
  const isMade =
    opensToWrite || name === "createWriteStream" || (accesses[0] === "make" && !name.startsWith("mkdtemp"));
  const isWritten = accesses[0] === "write" || name === "copyFile";
  const target = call.arguments[isMade ? 0 : accesses.indexOf("write")];
  return target && (isMade || isWritten) ? unwrap(target) : undefined;
}

function isNameForThisRun(source: Source, node: Node): boolean {
  const inner = unwrap(node.type === "AwaitExpression" ? node.argument : node);
  if (isCall(inner) && NAME_MAKERS.test(apiOf(source, inner) ?? "")) return !isNamedByCaller(source, inner);
  const [root, ...rest] = partsOf(source, inner);
  // Under a directory of this run's own, a file goes with that directory.
  const last = rest.at(-1);
  const isLeaf = isCall(inner) ? !!last && isUnique(source, last) : isUnique(source, inner);
  return !!root && isTempFolder(source, root) && isLeaf;
}

function isUnique(source: Source, node: Node, steps = 0): boolean {
  const makesUnique = (part: Node): boolean => {
    if (part.type === "MemberExpression") {
      return /^(process pid|worker_threads threadId)$/.test(
        `${lastNameOf(part.object) ?? ""} ${lastNameOf(part) ?? ""}`,
      );
    }
    if (isCall(part)) return NAMES.unique.test(lastNameOf(part.callee) ?? "");
    const isValue =
      part.type === "Identifier" && (part.parent.type !== "MemberExpression" || part.parent.object === part);
    const value = isValue && steps < 3 && !isPassedOn(source, part) ? resolveConstant(source, part) : part;
    return value !== part && !isFunction(value) && isUnique(source, value, steps + 1);
  };
  // `given ?? randomUUID()` is unique only by default.
  const isSkipped = (part: Node): boolean => isFunction(part) || /^(Logical|Conditional)Expression$/.test(part.type);
  return findNode(source, node, makesUnique, isSkipped) !== undefined;
}

/** Whoever gets the id in a file's name, as by `return { id }`, can find the file again. */
function isPassedOn(source: Source, id: TSESTree.Identifier): boolean {
  return !!variableOf(source, id)?.references.some(({ init, identifier: { parent } }) => {
    const outer = parent.type === "Property" ? parent.parent.parent : parent;
    return !init && /^(ReturnStatement|AssignmentExpression)$/.test(outer.type);
  });
}
