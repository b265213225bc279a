import type { TSESTree } from "@typescript-eslint/utils";
import { closest, isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, variableOf } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { intrinsicName, typeOf } from "../types";

/** Says whether a function of this file throws on every path. It is handed in because it needs the exit analysis. */
type AlwaysThrows = (fn: FunctionNode) => boolean;

/** Whether evaluating `expression` never comes back: `process.exit()`, a `never` call, or a helper that always throws. */
export function isNeverCall(source: Source, expression: Node, alwaysThrows: AlwaysThrows): boolean {
  const outer = unwrap(expression);
  const isAwaited = outer.type === "AwaitExpression";
  const call = isAwaited ? unwrap(outer.argument) : outer;
  if (call.type !== "CallExpression" || call.parent.type === "ChainExpression") return false;
  const callee = unwrap(call.callee);
  if (isProcessExit(source, callee)) return true;

  const declarations = declarationsOf(source, callee);
  if (declarations.length > 0 && declarations.every(isDeclaredNever)) return true;
  const [fn] = declarations;
  if (fn && isFunction(fn) && declarations.length === 1) {
    return !fn.generator && (isAwaited || !fn.async) && alwaysThrows(fn);
  }
  const type = typeOf(source, outer);
  return type !== undefined && intrinsicName(type) === "never";
}

/** Whether `callee` is `process.exit` or `process.abort`, global or imported. */
export function isProcessExit(source: Source, callee: Node): boolean {
  if (callee.type === "Identifier") return /^(exit|abort)$/.test(callee.name) && isFromProcess(source, callee) === true;
  if (callee.type !== "MemberExpression" || !/^(exit|abort)$/.test(keyName(callee) ?? "")) return false;
  const { object } = callee;
  return object.type === "Identifier" && (isFromProcess(source, object) ?? object.name === "process");
}

/** Undefined for a global. */
function isFromProcess(source: Source, identifier: TSESTree.Identifier): boolean | undefined {
  const definition = variableOf(source, identifier)?.defs[0];
  if (!definition) return undefined;
  const { node, parent } = definition;
  if (parent?.type === "ImportDeclaration") return /^(node:)?process$/.test(parent.source.value);
  const init = node.type === "VariableDeclarator" ? node.init : undefined;
  return !!init && /^require\(["'](node:)?process["']\)$/.test(source.code.getText(init));
}

function isDeclaredNever(node: Node): boolean {
  return "returnType" in node && node.returnType?.typeAnnotation.type === "TSNeverKeyword";
}

/** The function, or the signatures, that this file gives for `callee`. */
function declarationsOf(source: Source, callee: Node): Node[] {
  if (callee.type === "MemberExpression") return methodsOf(source, callee);
  const variable = callee.type === "Identifier" ? variableOf(source, callee) : undefined;
  if (!variable) return [];
  const signatures = variable.defs.flatMap(({ node, type }) =>
    type === "FunctionName" && node.type === "TSDeclareFunction" ? [node] : [],
  );
  const value = constantValueOf(variable);
  return signatures.length > 0 || !value ? signatures : [unwrap(value)];
}

/** The methods that `this.name` can mean: those of its class, or else the file's one `….name = function`. */
function methodsOf(source: Source, callee: TSESTree.MemberExpression): Node[] {
  const name = keyName(callee);
  if (callee.object.type !== "ThisExpression" || name === undefined) return [];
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
  )
    return false;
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
