// Whether an expression is a path with a name made for this run, and in which sort of folder that lies.
import type { TSESTree } from "@typescript-eslint/utils";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { isCall, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import { resolveConstant, variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf } from "../knowledge/calls";
import { NAME_MAKERS } from "../knowledge/catalogue";
import { NAMES } from "../knowledge/words";
import type { ResourceContext } from "../model/context";
import { resultsOf } from "./freshness";
import { isNamedByCaller } from "./from-catalogue";
import { calleeOf } from "./imported-helpers";
import { goesWithParent, isTempFolder, partsOf } from "./parent-directories";

export interface TempName {
  /** "own" is a folder that the project keeps for temp files, and "other" is any other. */
  readonly folder: "system" | "own" | "other";
  /** That folder, if this file names it. */
  readonly root?: Node | undefined;
}

/** A name is followed through this many constants and helpers. */
const MOST_STEPS = 4;

const awaitedIn = (node: Node): Node => unwrap(node.type === "AwaitExpression" ? node.argument : node);

/** Where the path lies, if its last name is made for this run. Undefined too if it goes with the directory around it. */
export function tempNameOf(context: ResourceContext, node: Node, steps = 0): TempName | undefined {
  const { source } = context;
  const inner = awaitedIn(node);
  if (isCall(inner) && NAME_MAKERS.test(apiOf(source, inner) ?? "")) {
    return isNamedByCaller(source, inner) ? undefined : { folder: "system" };
  }
  const [root, ...rest] = partsOf(source, inner);
  if (root === inner && isCall(inner)) return steps < MOST_STEPS ? madeByHelper(context, inner, steps) : undefined;
  // Under a directory of this run's own, a file goes with that directory.
  const last = isCall(inner) ? rest.at(-1) : inner;
  if (!root || !last || !isUnique(source, last)) return undefined;
  if (isTempFolder(source, root)) return { folder: "system" };
  if (goesWithParent(source, root)) return undefined;
  if (isOwnTempFolder(source, root)) return { folder: "own", root };
  return NAMES.scratchArea.test(source.code.getText(root)) ? undefined : { folder: "other", root };
}

/** The name that a helper such as `tempPath(".zip")` makes up, and gives as its only result. */
function madeByHelper(
  context: ResourceContext,
  call: TSESTree.CallExpression | TSESTree.NewExpression,
  steps: number,
): TempName | undefined {
  const helper = NAMES.givesTemp.test(lastNameOf(call.callee) ?? "") ? calleeOf(context, call) : undefined;
  const [result, other] = helper ? resultsOf(helper.context.source, helper.fn) : [];
  if (!helper || !result || other) return undefined;
  const value = resolveConstant(helper.context.source, result);
  const name = unitOf(value) === helper.fn ? tempNameOf(helper.context, value, steps + 1) : undefined;
  return name?.folder === "system" || helper.context === context ? name : undefined;
}

/** A fixed folder in the system's temp folder, or an import that is named as a temp folder is. */
function isOwnTempFolder(source: Source, node: Node, steps = 0): boolean {
  const inner = awaitedIn(resolveConstant(source, node));
  if (isTempFolder(source, inner)) return true;
  if (steps >= MOST_STEPS || isUnique(source, inner)) return false;
  const isTemp = (part: Node): boolean => isOwnTempFolder(source, part, steps + 1);
  if (inner.type === "LogicalExpression") return isTemp(inner.right);
  const [root] = partsOf(source, inner);
  if (root && root !== inner) return isTemp(root);
  const named = isCall(inner) ? inner.callee : inner;
  return !!originOf(source, named) && NAMES.tempFolder.test(lastNameOf(named) ?? "");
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
