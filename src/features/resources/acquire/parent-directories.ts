// Where a temp path lies: in the system's temp folder, or in a directory that may be removed with it.
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, unwrap, type Node } from "../../../syntax/nodes";
import { resolveConstant, variableOf, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { apiOf, fsCallOf, isRemoval, pathHelperOf } from "../knowledge/calls";
import { givesFresh, NAMES } from "../knowledge/words";

/** The pieces of a path that is put together by a helper, a template or `+`. */
export function partsOf(source: Source, node: Node): Node[] {
  if (isCall(node) && /^(join|resolve)$/.test(pathHelperOf(source, node) ?? "")) return node.arguments;
  if (node.type === "TemplateLiteral") return node.quasis[0]?.value.raw === "" ? node.expressions : [node];
  let first: Node = node;
  while (first.type === "BinaryExpression") first = first.left;
  return [first];
}

/** The directory in which a path lies, if the path is put together from that and something more. */
function tempRootOf(source: Source, node: Node): Node | undefined {
  const inner = resolveConstant(source, node);
  const [root] = partsOf(source, inner);
  return root === inner ? undefined : root;
}

export function isTempFolder(source: Source, node: Node, steps = 0): boolean {
  const inner = resolveConstant(source, node);
  if (inner.type === "Literal") return /^\/tmp(\/|$)/.test(String(inner.value));
  if (inner.type === "TemplateLiteral") return inner.quasis[0]?.value.raw.startsWith("/tmp/") === true;
  if (!isCall(inner)) return false;
  const [first] = inner.arguments;
  if (first && steps < 2 && fsCallOf(source, inner)?.name === "realpath") return isTempFolder(source, first, steps + 1);
  return apiOf(source, inner) === "os tmpdir";
}

/** The directory in which `mkdtemp` makes its own, unless that is the temp folder. */
export function parentDirectoryOf(source: Source, call: Node): Node | undefined {
  const [prefix] =
    isCall(call) && (fsCallOf(source, call)?.name ?? lastNameOf(call.callee))?.startsWith("mkdtemp")
      ? call.arguments
      : [];
  const root = prefix && tempRootOf(source, prefix);
  return root && !isTempFolder(source, root) ? unwrap(root) : undefined;
}

/** The directory, what its variable is set to, and the directories that those lie in. */
export function ancestorsOf(source: Source, directory: Node | undefined): Node[] {
  const all = new Set(directory && [unwrap(directory)]);
  for (const node of all) {
    const references = (node.type === "Identifier" && variableOf(source, node)?.references) || [];
    const written = references.flatMap(({ writeExpr }) => writeExpr ?? []);
    const options =
      node.type === "ObjectExpression" ? node.properties.flatMap((one) => ("value" in one ? [one.value] : [])) : [];
    const next =
      node.type === "LogicalExpression" ? [node.left] : [...written, ...options, tempRootOf(source, node) ?? node];
    if (all.size < 20) for (const one of next) all.add(unwrap(one.type === "AwaitExpression" ? one.argument : one));
  }
  return [...all];
}

const isRemoved = perNode((source: Source, { references }: Variable): boolean =>
  references.some(({ identifier: { parent } }) => {
    const { name, accesses = [] } = (isCall(parent) && fsCallOf(source, parent)) || {};
    return isRemoval(accesses[0]) || name === "emptyDir";
  }),
);

/** Whether the file removes the directory or one around it, or makes it as a temp directory, which is judged by itself. */
export function goesWithParent(source: Source, directory: Node | undefined): boolean {
  return ancestorsOf(source, directory).some((node) => {
    const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
    if (variable || !isCall(node)) return !!variable && isRemoved(source, variable);
    const name = lastNameOf(node.callee) ?? "";
    return fsCallOf(source, node)?.name === "mkdtemp" || (givesFresh(name) && NAMES.mayGiveTemp.test(name));
  });
}

/** The `this` or the parameter from which a directory comes, so that the caller has chosen it. */
export function chooserOf(source: Source, directory: Node | undefined): Node | undefined {
  for (let root of ancestorsOf(source, directory)) {
    while (root.type === "MemberExpression") root = unwrap(root.object);
    const definition = root.type === "Identifier" ? variableOf(source, root)?.defs[0] : undefined;
    if (root.type === "ThisExpression" || definition?.type === "Parameter") return definition?.name ?? root;
  }
  return undefined;
}
