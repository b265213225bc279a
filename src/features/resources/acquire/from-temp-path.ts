// Finds the files and directories that code creates for a while, with a name of its own making.
import { unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { contains, isCall, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { constantValueOf, resolveConstant, variableOf, type Reference, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { accessesOfName, callsOf, fsCallOf, isRemoval, pathHelperOf } from "../knowledge/calls";
import { DIRECTORY, FILE, type Kind } from "../knowledge/catalogue";
import { isTestCode, suiteOf } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import { isEmptySentinel } from "../lifetime/conditions";
import type { ResourceContext } from "../model/context";
import { PATH } from "../model/values";
import type { Site } from "./from-catalogue";
import { tempNameOf } from "./temp-names";

/** A call that shows that a path exists. */
interface Sign {
  readonly path: Node;
  readonly kind: Kind;
  /** "copy" may put the only copy of something there. "read" shows that a child process or a library has created it. */
  readonly is: "write" | "copy" | "read";
}

/** The files and directories that are created with a name made for this run, under a temp folder or named as temp. */
export function namedSitesOf(context: ResourceContext): Site[] {
  const { source } = context;
  const writes = new Map<Variable, Call[]>();
  const sites: Site[] = [];
  for (const call of callsOf(source)) {
    const sign = signAt(source, call);
    const variable = sign?.path.type === "Identifier" ? variableOf(source, sign.path) : undefined;
    const naming = variable && namingOf(source, variable);
    if (!sign || !naming?.writeExpr || !variable) continue;
    if (sign.is === "write") writes.get(variable)?.push(call);
    if (writes.has(variable) || (sign.is === "read" && !isLentBefore(variable, sign.path))) continue;
    const { folder, root } = tempNameOf(context, naming.writeExpr) ?? {};
    // Outside a temp folder, only its variable says that it is to go again.
    const isNamedTemp = NAMES.tempVariable.test(variable.name) && sign.is === "write" && !isTestCode(context, call);
    if (!folder || (folder === "other" && !isNamedTemp)) continue;
    const named = {
      variable,
      setAt: naming.identifier,
      writes: [call],
      isGuess: sign.is !== "write" || folder !== "system",
    };
    writes.set(variable, named.writes);
    const parent = folder === "own" ? root : undefined;
    // Something that is named once and written from several functions is shared between them.
    const { block } = variable.scope.variableScope;
    const isLongLived = (!block.parent || !!suiteOf(source, block)) && !!constantValueOf(variable);
    const isOwn = unitOf(naming.identifier) === unitOf(call) && !isRemovedFromOutside(source, variable, unitOf(call));
    if (isOwn || isLongLived) {
      sites.push({ call, shownAt: call, kind: sign.kind, value: PATH, basis: "name", named, parent });
    }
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

function isLentBefore({ references }: Variable, read: Node): boolean {
  return references.some(
    (one) => one.isRead() && one.identifier.range[0] < read.range[0] && unitOf(one.identifier) === unitOf(read),
  );
}

function signAt(source: Source, call: Call): Sign | undefined {
  const { name, accesses = [] } = fsCallOf(source, call) ?? wrappedFsCallOf(source, call) ?? {};
  const [first, second] = call.arguments.map(unwrap);
  if (!name || !first || name.startsWith("mkdtemp")) return undefined;
  if (/^(readFile|createReadStream|readdir)$/.test(name)) {
    const [directory] = isCall(first) && pathHelperOf(source, first) === "join" ? first.arguments : [];
    return { path: directory ?? first, kind: directory || name === "readdir" ? DIRECTORY : FILE, is: "read" };
  }
  if (accesses[0] === "make") return { path: outermostMadeBy(source, first), kind: DIRECTORY, is: "write" };
  const opensToWrite = name === "open" && second?.type === "Literal" && /^[wa]/.test(String(second.value));
  if (opensToWrite || name === "createWriteStream" || accesses[0] === "write") {
    return { path: first, kind: FILE, is: "write" };
  }
  if (!second || accesses[1] !== "write" || accesses[0] === "move") return undefined;
  if (name === "copyFile") return { path: second, kind: FILE, is: "write" };
  const isTree = accesses[0] === "read" && !/file$/i.test(lastNameOf(second) ?? "");
  return { path: second, kind: isTree ? DIRECTORY : FILE, is: "copy" };
}

/** A function that a project's own module exports under a name of `fs`, as its `mkdir`, does what that one does. */
function wrappedFsCallOf(source: Source, call: Call): ReturnType<typeof accessesOfName> {
  const known = accessesOfName(lastNameOf(call.callee) ?? "");
  const origin = known && known.name !== "open" ? originOf(source, call.callee) : undefined;
  return origin && NAMES.fsModule.test([origin.module, ...origin.path.slice(0, -1)].join("/")) ? known : undefined;
}

/** In `mkdir(join(root, "a"), { recursive: true })`, that is `root` if it has the only name that is made for this run. */
function outermostMadeBy(source: Source, path: Node): Node {
  const value = resolveConstant(source, path);
  const [root, ...rest] = isCall(value) && pathHelperOf(source, value) === "join" ? value.arguments : [];
  return root?.type === "Identifier" && rest.every(({ type }) => type === "Literal") ? root : path;
}
