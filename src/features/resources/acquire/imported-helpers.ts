// Finds the body of the function that a call runs, in this file or in another of the project.
import { isBuiltin } from "node:module";
import { localCalleeOf, methodOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { briefly } from "../../../semantics/project/disk";
import { declarationBehind, fileBehind, requiredBy, type FileFilter } from "../../../semantics/project/exports";
import { fileAt, filesLoadedBy, type ProjectFile } from "../../../semantics/project/files";
import { fileInWorkspace } from "../../../semantics/project/workspace";
import { isFunction, unwrap, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { MAY_RELEASE, namesAcquirer } from "../knowledge/prefilter";
import { isMocked } from "../knowledge/test-frameworks";
import { isReleaseName, NAMES, takesOwnership } from "../knowledge/words";
import { contentMemo, Memo, perContext, type ResourceContext } from "../model/context";
import { declaredFunctionOf } from "./disposable-types";
import { onlyTowards } from "./re-exports";

/** A function whose body can be read, with the file that holds it. */
export interface Callee {
  readonly context: ResourceContext;
  readonly fn: FunctionNode;
}

/** Helpers that import helpers are followed through this many files. */
const FARTHEST = 3;

/** The function that `call` runs. */
export function calleeOf(context: ResourceContext, call: Call): Callee | undefined {
  const fn = localCalleeOf(context.source, call);
  return fn ? { context, fn } : importedCalleeOf(context, call);
}

/** As `calleeOf`, for a function that is given a resource. It leaves unread what its name would tell as much about. */
export function borrowerOf(context: ResourceContext, call: Call): Callee | undefined {
  const fn = localCalleeOf(context.source, call);
  if (fn) return { context, fn };
  // Otherwise a path that a test gives to the code under test would have half of the project parsed.
  const name = lastNameOf(call.callee) ?? "";
  const isWorthReading = !context.importer || isReleaseName(name, "function") || takesOwnership(name);
  return isWorthReading ? importedCalleeOf(context, call, mayRelease) : undefined;
}

/** The calls of imported functions, in source order. Following the imports' uses is much cheaper than a walk of the file. */
export function importedCallsOf({ code }: Source): Call[] {
  const scopes = code.scopeManager?.scopes ?? [];
  const outer = scopes.filter(({ block, set }) => block.type === "Program" || set.has("require"));
  const holders = new Set<Variable>(
    outer.flatMap(({ variables }) =>
      variables.filter(({ name, defs }) => name === "require" || defs[0]?.type === "ImportBinding"),
    ),
  );
  const calls: Call[] = [];
  const visit = (use: Node): void => {
    let node = use.parent && requiredBy(use.parent) !== undefined ? use.parent : use;
    while (
      node.parent &&
      (unwrap(node.parent) !== node.parent || ("object" in node.parent && node.parent.object === node))
    ) {
      node = node.parent;
    }
    const { parent } = node;
    if (parent?.type === "CallExpression" && parent.callee === node) calls.push(parent);
    if (parent?.type !== "VariableDeclarator" || parent.init !== node) return;
    for (const variable of code.getDeclaredVariables(parent)) holders.add(variable);
  };
  for (const { identifier } of scopes[0]?.through ?? []) if (identifier.name === "require") visit(identifier);
  for (const { references } of holders) for (const { identifier } of references) visit(identifier);
  return [...new Set(calls)].sort((a, b) => a.range[0] - b.range[0]);
}

/** The imported function that `call` runs, unless the text of its file shows that it acquires nothing. */
export function importedAcquirerOf(context: ResourceContext, call: Call): Callee | undefined {
  const isUsed = call.type === "CallExpression" && call.parent.type !== "ExpressionStatement";
  // The checker knows which file has the function, and so saves parsing the barrels on the way there.
  const declared = isUsed ? declaredFunctionOf(context.source, call) : undefined;
  const file = declared && fileAt(declared.fileName);
  if (!isUsed || (file && !mayAcquire(file, declared.name))) return undefined;
  const callee = importedCalleeOf(context, call, mayAcquire);
  const origin = callee && originOf(context.source, call.callee);
  const isReplaced = origin && isMocked(context.source, (module) => module === origin.module, origin.path[0] ?? "");
  return isReplaced ? undefined : callee;
}

const remember = contentMemo<boolean>();
const acquires = (file: ProjectFile): boolean => remember(file, () => namesAcquirer(file.text));

/** It would cost too much to read the imports of every import, so that is done only for a name such as `makeTempDir`. */
function mayAcquire(file: ProjectFile, name: string): boolean {
  return acquires(file) || (NAMES.mayGiveTemp.test(name) && loadsAcquirer(file.path));
}

const loadsAcquirer = briefly((path) => filesLoadedBy(fileAt(path) ?? { path, text: "" }).some(acquires));

const rememberRelease = contentMemo<boolean>();
const mayRelease = (file: ProjectFile): boolean => rememberRelease(file, () => MAY_RELEASE.test(file.text));

const calleesOf = perContext(() => new Memo<Callee | undefined>());

function importedCalleeOf(context: ResourceContext, call: Call, isWanted?: FileFilter): Callee | undefined {
  const { source, importer = { distance: 0, contexts: contextsOf(context) } } = context;
  const origin = importer.distance < FARTHEST ? originOf(source, call.callee) : undefined;
  if (!origin || isBuiltin(origin.module)) return undefined;
  return calleesOf(context).get(
    isWanted ?? context,
    `${call.type} ${origin.module} ${origin.path.join(".")}`,
    undefined,
    () => {
      // Another package's barrel may lead through hundreds of files, so only a telling name is followed there.
      const name = origin.path.at(-1) ?? "";
      const isTelling = isWanted === mayAcquire ? NAMES.givesTemp.test(name) : isReleaseName(name, "function");
      const resolve = isTelling ? fileInWorkspace : fileBehind;
      const exported = origin.path.find((one) => one !== "default");
      const found = declarationBehind(
        source,
        call.callee,
        isWanted,
        isWanted ? onlyTowards(exported, isWanted, resolve) : resolve,
      );
      const [member, further] =
        call.type === "NewExpression" ? ["constructor", ...(found?.members ?? [])] : (found?.members ?? []);
      const fn = found && (member ? methodOf(found.source, found.node, member) : found.node);
      if (!fn || further || !isFunction(fn)) return undefined;
      const { contexts, distance } = importer;
      const other = contexts.get(found.source) ?? {
        ...context,
        source: found.source,
        importer: { contexts, distance: distance + 1 },
      };
      contexts.set(found.source, other);
      return { context: other, fn };
    },
  );
}

const contextsOf = perContext((context) => new Map([[context.source, context]]));
