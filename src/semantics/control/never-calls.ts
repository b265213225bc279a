// Recognises calls that never return.
import { isBuiltin } from "node:module";
import { closest, isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { isGlobal } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { classAround } from "../classes";
import { lastNameOf, originOf } from "../import-origins";
import { functionBehind } from "../project/exports";
import { checkerOf, intrinsicName, isCompilerChecked, typeOf } from "../types/checker";
import { typeAt } from "../types/type-at";
import { declarationsOf, isDeclaredNever, methodBehind } from "./callees";

/** Says whether a function throws on every path. It is handed in because it needs the exit analysis. */
type AlwaysThrows = (source: Source, fn: FunctionNode) => boolean;

const MAY_EXIT = /\b(never|throw|exit|abort)\b/;

/** Whether evaluating `expression` never comes back: `process.exit()`, a `never` call, or a helper that always throws. */
export function isNeverCall(
  source: Source,
  expression: Node,
  alwaysThrows: AlwaysThrows,
  readsImports: boolean,
): boolean {
  const outer = unwrap(expression);
  const isAwaited = outer.type === "AwaitExpression";
  const call = isAwaited ? unwrap(outer.argument) : outer;
  if (call.type !== "CallExpression" || call.parent.type === "ChainExpression") return false;
  const callee = unwrap(call.callee);
  if (isProcessExit(source, callee)) return true;

  const imported = readsImports ? functionBehind(source, callee, ({ text }) => MAY_EXIT.test(text)) : undefined;
  const declarations = imported ? [imported.fn] : declarationsOf(source, callee);
  if (declarations.length > 0 && declarations.every(isDeclaredNever)) return true;
  if (readsImports && declarations.length === 0 && inheritsNever(source, callee)) return true;
  const [fn] = declarations;
  if (fn && isFunction(fn) && declarations.length === 1) {
    return !fn.generator && (isAwaited || !fn.async) && alwaysThrows(imported?.source ?? source, fn);
  }
  const type = typeOf(source, outer);
  return type !== undefined && intrinsicName(type) === "never";
}

/** Whether `this.fail` is declared `never` by a base class. What overrides it has to be `never` too. */
function inheritsNever(source: Source, callee: Node): boolean {
  const isOwn = source.isTypeScript && callee.type === "MemberExpression" && callee.object.type === "ThisExpression";
  const [node, key] = isOwn ? [classAround(callee), keyName(callee)] : [];
  const method = node && key && methodBehind({ source, node }, key, ({ text }) => /:\s*never\b|\bextends\b/.test(text));
  return !!method && isDeclaredNever(method.fn);
}

/** Whether `callee` is `process.exit` or `process.abort`, global or imported. */
export function isProcessExit(source: Source, callee: Node): boolean {
  if (!/^(exit|abort)$/.test(lastNameOf(callee) ?? "")) return false;
  if (callee.type === "MemberExpression" && isGlobal(source, callee.object, "process")) return true;
  return originOf(source, callee)?.module === "process";
}

/** Names that mean nothing else. A `die()`, a `fail()` or a `throwBall()` may well return. */
const SOUNDS_FATAL =
  /^(unreachable\w*|throw(?!If|On|Unless|When)\w*(Error|Exception)|assert(Never|Unreachable|Exhaustive)|exhaustive\w*)$/;

/** Whether a call that nothing proves to be `never` reads like one: an imported `assertNever(x)`, or `assert(false)`. */
export function seemsNeverCall(source: Source, expression: Node): boolean {
  const call = unwrap(expression);
  if (call.type !== "CallExpression") return false;
  const name = lastNameOf(call.callee) ?? "";
  const [first] = call.arguments;
  if (/^(assert|invariant|ok)$/.test(name)) return first?.type === "Literal" && first.value === false;
  if (name === "fail") return /^assert(\/strict)?$/.test(originOf(source, call.callee)?.module ?? "");
  return SOUNDS_FATAL.test(name) && isUnseen(source, call.callee);
}

/** Whether the compiler may know a statement to be a `never` call, where the linter cannot see its declaration. */
export function mayBeTypedNever(source: Source, node: Node): boolean {
  const call = node.type === "ExpressionStatement" ? node.expression : undefined;
  if (call?.type !== "CallExpression" || !isCompilerChecked(source) || checkerOf(source)) return false;
  if (isUnseen(source, call.callee)) return !isBuiltin(originOf(source, call.callee)?.module ?? "");
  // The compiler takes `ctx.throw(401)` for an exit if `ctx` is annotated. No method of a built-in type is `never`.
  let receiver: Node = call.callee;
  while (receiver.type === "MemberExpression" && receiver.object.type !== "ThisExpression") receiver = receiver.object;
  if (declarationsOf(source, call.callee).length > 0) return false;
  const type = typeAt(source, receiver);
  return receiver.type === "MemberExpression" ? !type?.kind : type !== undefined && type.kind === undefined;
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
