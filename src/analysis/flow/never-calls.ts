import { isBuiltin } from "node:module";
import type { TSESTree } from "@typescript-eslint/utils";
import { lastNameOf, originOf } from "../../syntax/imports";
import { closest, isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, variableOf } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { checkerOf, intrinsicName, isCompilerChecked, typeOf } from "../types";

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
  if (!/^(exit|abort)$/.test(lastNameOf(callee) ?? "")) return false;
  if (callee.type === "MemberExpression" && isGlobal(source, callee.object, "process")) return true;
  return originOf(source, callee)?.module === "process";
}

const SOUNDS_FATAL =
  /^(die|fail|fatal|panic|raise|unreachable|throw[A-Z]\w*|assert(Never|Unreachable|Exhaustive)|exhaustive\w*)$/;

/** Whether a call that nothing proves to be `never` reads like one: an imported `assertNever(x)`, or `assert(false)`. */
export function seemsNeverCall(source: Source, expression: Node): boolean {
  const call = unwrap(expression);
  if (call.type !== "CallExpression") return false;
  const name = lastNameOf(call.callee) ?? "";
  const [first] = call.arguments;
  if (/^(assert|invariant|ok)$/.test(name)) return first?.type === "Literal" && first.value === false;
  return SOUNDS_FATAL.test(name) && isUnseen(source, call.callee);
}

/** Whether the compiler may know a statement to be a `never` call, where the linter cannot see its declaration. */
export function mayBeTypedNever(source: Source, node: Node): boolean {
  const call = node.type === "ExpressionStatement" ? node.expression : undefined;
  if (call?.type !== "CallExpression" || !isCompilerChecked(source) || !isUnseen(source, call.callee)) return false;
  return !isBuiltin(originOf(source, call.callee)?.module ?? "");
}

/** A function of another module, or a method that this class inherits, without type information about it. */
function isUnseen(source: Source, callee: Node): boolean {
  if (checkerOf(source)) return false;
  if (callee.type !== "MemberExpression" || callee.object.type !== "ThisExpression") {
    return originOf(source, callee) !== undefined;
  }
  const body = closest(callee, (node) => node.type === "ClassBody");
  if (!body?.parent.superClass) return false;
  const name = keyName(callee);
  return !body.body.some(
    (member) =>
      (member.type === "MethodDefinition" || member.type === "PropertyDefinition") && keyName(member) === name,
  );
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
