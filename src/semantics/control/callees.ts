// Finds the function that a call means: one of the same file, or a method that a class inherits from another.
import type { TSESTree } from "@typescript-eslint/utils";
import { closest, isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, resolveConstant, variableOf, type Variable } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { isClass, lineageOf, methodOf, type ClassNode } from "../classes";
import { declarationBehind, type FileFilter } from "../project/exports";

/** The function, or the signatures, that this file gives for `callee`. */
export function declarationsOf(source: Source, callee: Node): Node[] {
  if (callee.type === "MemberExpression") {
    return callee.object.type === "ThisExpression" ? methodsOf(source, callee) : membersOf(source, callee);
  }
  const variable = callee.type === "Identifier" ? variableOf(source, callee) : undefined;
  if (!variable) return [];
  const annotation = variable.identifiers[0]?.typeAnnotation?.typeAnnotation;
  if (annotation?.type === "TSFunctionType" && isDeclaredNever(annotation)) return [annotation];
  const signatures = variable.defs.flatMap(({ node, type }) =>
    type === "FunctionName" && node.type === "TSDeclareFunction" ? [node] : [],
  );
  const value = constantValueOf(variable);
  return signatures.length > 0 || !value ? signatures : [unwrap(value)];
}

/** A class, with the file that declares it. */
export interface ClassInFile {
  readonly source: Source;
  readonly node: ClassNode;
}

/** The class that `name` means, in this file or in another of the project. */
export function classBehind(source: Source, name: Node, isWanted?: FileFilter): ClassInFile | undefined {
  const node = resolveConstant(source, name);
  if (isClass(node)) return { source, node };
  const found = declarationBehind(source, name, isWanted);
  return found?.members.length === 0 && isClass(found.node) ? { source: found.source, node: found.node } : undefined;
}

/** Base classes are followed through this many files. */
const FARTHEST_BASE = 3;

/** The method `key` of a class, or of a class that it extends. It reads the disk. */
export function methodBehind(
  { source, node }: ClassInFile,
  key: string,
  isWanted?: FileFilter,
  distance = 0,
): { source: Source; fn: FunctionNode } | undefined {
  const fn = methodOf(source, node, key);
  if (fn) return { source, fn };
  const name = distance < FARTHEST_BASE ? lineageOf(source, node).at(-1)?.superClass : undefined;
  const base = name && classBehind(source, name, isWanted);
  return base ? methodBehind(base, key, isWanted, distance + 1) : undefined;
}

export function isDeclaredNever(node: Node): boolean {
  return "returnType" in node && node.returnType?.typeAnnotation.type === "TSNeverKeyword";
}

/** What `owner.name` means, where the owner is an object, a class or a namespace of this file. */
function membersOf(source: Source, callee: TSESTree.MemberExpression): Node[] {
  const name = keyName(callee);
  const variable = callee.object.type === "Identifier" ? variableOf(source, callee.object) : undefined;
  if (!variable || name === undefined) return [];
  const owner = constantValueOf(variable) ?? variable.defs[0]?.node;
  const members = owner ? membersNamed(source, unwrap(owner), name) : [];
  return members.length > 0 && replacedMembersOf(source, variable).has(name) ? [] : members;
}

const replacedMembersOf = perNode((_source: Source, { references }: Variable): Set<string | undefined> => {
  const members = references
    .map(({ identifier }) => identifier.parent)
    .filter((node) => node.type === "MemberExpression");
  const isTarget = (node: Node): boolean => node.parent?.type === "AssignmentExpression" && node.parent.left === node;
  return new Set(members.filter(isTarget).map(keyName));
});

function membersNamed(source: Source, owner: Node, name: string): Node[] {
  if (owner.type === "ClassDeclaration" || owner.type === "ClassExpression") {
    return methodsIn(source, owner.body).get(`true ${name}`) ?? [];
  }
  if (owner.type === "TSModuleDeclaration") {
    const variable = source.code.scopeManager?.acquire(owner, true)?.set.get(name);
    return variable?.defs.map(({ node }) => node) ?? [];
  }
  if (owner.type !== "ObjectExpression") return [];
  // A later spread or computed key may replace it.
  const last = owner.properties.findLast(
    (property) => property.type !== "Property" || (keyName(property) ?? name) === name,
  );
  return last?.type === "Property" && !last.computed && last.kind === "init" ? [last.value] : [];
}

/** The methods that `this.name` can mean: those of its class, or else the file's one `….name = function`. */
function methodsOf(source: Source, callee: TSESTree.MemberExpression): Node[] {
  const name = keyName(callee);
  if (name === undefined) return [];
  const member = closest(callee, (node) => node.parent?.type === "ClassBody" || hasOwnReceiver(node));
  const body = member?.parent;
  const isStatic = member !== undefined && "static" in member && member.static;
  const methods =
    body?.type === "ClassBody"
      ? methodsIn(source, body).get(`${isStatic} ${name}`)
      : assignedMethodsOf(source).get(name);
  return methods?.some((method) => isPlaceholder(source, method)) ? [] : (methods ?? []);
}

/** A method that throws only until a subclass replaces it. */
function isPlaceholder(source: Source, method: Node): boolean {
  if (!isFunction(method) || isDeclaredNever(method) || method.body.type !== "BlockStatement") return false;
  const { parent, body } = method;
  if (
    parent.type === "MethodDefinition" &&
    (parent.key.type === "PrivateIdentifier" || parent.accessibility === "private")
  ) {
    return false;
  }
  if (body.body.at(-1)?.type !== "ThrowStatement") return false;
  const usesParameter = source.code.getDeclaredVariables(method).some(({ references }) => references.length > 0);
  return !usesParameter || /abstract|implement|overrid|subclass|support/i.test(source.code.getText(body));
}

const methodsIn = perNode((_source: Source, { body }: TSESTree.ClassBody): Map<string, Node[]> => {
  const methods = new Map<string, Node[]>();
  for (const member of body) {
    if (member.type !== "MethodDefinition" || member.kind !== "method") continue;
    const key = `${member.static} ${keyName(member) ?? ""}`;
    methods.set(key, [...(methods.get(key) ?? []), member.value]);
  }
  return methods;
});

const assignedMethodsOf = perSource((source): Map<string, Node[]> => {
  const methods = new Map<string, Node[]>();
  for (const { block } of source.code.scopeManager?.scopes ?? []) {
    const { parent } = block;
    if (block.type !== "FunctionExpression" || parent?.type !== "AssignmentExpression") continue;
    const name = parent.left.type === "MemberExpression" ? keyName(parent.left) : undefined;
    if (name !== undefined) methods.set(name, [...new Set([...(methods.get(name) ?? []), block])]);
  }
  return methods;
});

function hasOwnReceiver(node: Node): boolean {
  return isFunction(node) && node.type !== "ArrowFunctionExpression" && node.parent.type !== "MethodDefinition";
}
