// Finds the files and directories that code creates for a while, with a name of its own making.
import type { TSESTree } from "@typescript-eslint/utils";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { contains, isCall, isFunction, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { constantValueOf, resolveConstant, variableOf, type Reference, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, callsOf, fsCallOf, isRemoval } from "../knowledge/calls";
import { DIRECTORY, FILE, NAME_MAKERS } from "../knowledge/catalogue";
import { isTestCode } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import { isEmptySentinel } from "../lifetime/conditions";
import type { ResourceContext } from "../model/context";
import { PATH } from "../model/values";
import { isNamedByCaller, type Site } from "./from-catalogue";
import { goesWithParent, isTempFolder, partsOf } from "./parent-directories";

/** The files and directories that are created with a name made for this run, under the temp folder or named as temp. */
export function namedSitesOf(context: ResourceContext): Site[] {
  const { source } = context;
  const writes = new Map<Variable, Call[]>();
  const sites: Site[] = [];
  for (const call of callsOf(source)) {
    // A read shows that a child process or a library has created the file.
    const isRead = fsCallOf(source, call)?.name === "readFile";
    const target = isRead ? call.arguments[0] : createdBy(source, call);
    const variable = target?.type === "Identifier" ? variableOf(source, target) : undefined;
    const naming = variable && namingOf(source, variable);
    if (!naming?.writeExpr || !variable) continue;
    if (!isRead) writes.get(variable)?.push(call);
    const place = writes.has(variable) ? undefined : placeOf(context, variable, naming.writeExpr);
    if (!place || (isRead && (place !== "temp" || !isLentBefore(variable, call)))) continue;
    const named = { variable, setAt: naming.identifier, writes: [call], isGuess: isRead || place === "elsewhere" };
    writes.set(variable, named.writes);
    const kind = /dir/i.test(fsCallOf(source, call)?.name ?? "") ? DIRECTORY : FILE;
    // Something that is named once and written from several functions is shared between them.
    const site: Site = { call, shownAt: call, kind, value: PATH, basis: "name", named };
    const isOfModule = !variable.scope.variableScope.block.parent && !!constantValueOf(variable);
    const isOwn = unitOf(naming.identifier) === unitOf(call) && !isRemovedFromOutside(source, variable, unitOf(call));
    if (isOwn || isOfModule) sites.push(site);
  }
  return sites;
}

/** Whether `unit` only fills a variable from outside it, and other code removes what that names. */
function isRemovedFromOutside(source: Source, { references, scope }: Variable, unit: Node): boolean {
  const removes = ({ identifier: { parent } }: Reference): boolean =>
    isCall(parent) && !contains(unit.range, parent.range) && isRemoval(fsCallOf(source, parent)?.accesses[0]);
  return !contains(unit.range, scope.block.range) && references.some(removes);
}

/** The one write that gives a variable a name. It may be empty before and after. */
const namingOf = perNode((_source: Source, { defs, references }: Variable): Reference | undefined => {
  const [naming, other] = references.filter(
    (one) => one.isWrite() && !(one.writeExpr && isEmptySentinel(one.writeExpr)),
  );
  const parent = naming?.identifier.parent;
  const isPlain =
    parent?.type === "AssignmentExpression"
      ? parent.operator === "="
      : parent?.type === "VariableDeclarator" && !!parent.init;
  return isPlain && !other && defs[0]?.type === "Variable" ? naming : undefined;
});

function isLentBefore({ references }: Variable, read: Call): boolean {
  return references.some(
    (one) => one.isRead() && one.identifier.range[0] < read.range[0] && unitOf(one.identifier) === unitOf(read),
  );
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

/** Where a name that is made for this run lies. Outside the temp folder, only its variable says that it is to go again. */
function placeOf(context: ResourceContext, variable: Variable, node: Node): "temp" | "elsewhere" | undefined {
  const { source } = context;
  const inner = unwrap(node.type === "AwaitExpression" ? node.argument : node);
  if (isCall(inner) && NAME_MAKERS.test(apiOf(source, inner) ?? "")) {
    return isNamedByCaller(source, inner) ? undefined : "temp";
  }
  const [root, ...rest] = partsOf(source, inner);
  // Under a directory of this run's own, a file goes with that directory.
  const last = rest.at(-1);
  const isLeaf = isCall(inner) ? !!last && isUnique(source, last) : isUnique(source, inner);
  if (!root || !isLeaf) return undefined;
  if (isTempFolder(source, root)) return "temp";
  const mayGoWithRoot = NAMES.scratchArea.test(source.code.getText(root)) || goesWithParent(source, root);
  return NAMES.tempVariable.test(variable.name) && !mayGoWithRoot && !isTestCode(context, node)
    ? "elsewhere"
    : undefined;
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
