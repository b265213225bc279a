import type { TSESTree } from "@typescript-eslint/utils";
import { closest, isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, variableOf } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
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
  if (callee.type === "MemberExpression") return methodsOf(callee);
  const variable = callee.type === "Identifier" ? variableOf(source, callee) : undefined;
  if (!variable) return [];
  const signatures = variable.defs.flatMap(({ node, type }) =>
    type === "FunctionName" && node.type === "TSDeclareFunction" ? [node] : [],
  );
  const value = constantValueOf(variable);
  return signatures.length > 0 || !value ? signatures : [unwrap(value)];
}

/** A method that only throws is often one for subclasses to replace, so it counts only if it is private or `never`. */
function methodsOf(callee: TSESTree.MemberExpression): Node[] {
  if (callee.object.type !== "ThisExpression") return [];
  const member = closest(callee, (node) => node.parent?.type === "ClassBody" || hasOwnReceiver(node));
  if (member?.parent?.type !== "ClassBody" || !("static" in member)) return [];
  const name = keyName(callee);
  return member.parent.body.flatMap((method) => {
    if (method.type !== "MethodDefinition" || method.kind !== "method" || method.static !== member.static) return [];
    const isSealed = method.key.type === "PrivateIdentifier" || method.accessibility === "private";
    return name && keyName(method) === name && (isSealed || isDeclaredNever(method.value)) ? [method.value] : [];
  });
}

function hasOwnReceiver(node: Node): boolean {
  return isFunction(node) && node.type !== "ArrowFunctionExpression" && node.parent.type !== "MethodDefinition";
}
