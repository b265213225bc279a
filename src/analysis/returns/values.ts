import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName, memberKind, functionName } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { constantValueOf, isGlobal, referencesIn, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { findNode, walk, walkStatements } from "../../syntax/walk";
import { isProcessExit } from "../flow/never-calls";
import { checkerOf, intrinsicName, typeOf, unionParts } from "../types";
import { declaredResultOf } from "./declared-result";

/** The function's own `return` statements, in source order. */
export const returnsOf = perNode((_source: Source, fn: FunctionNode): TSESTree.ReturnStatement[] => {
  const returns: TSESTree.ReturnStatement[] = [];
  walkStatements(fn.body, (node) => {
    if (node.type === "ReturnStatement") returns.push(node);
  });
  return returns;
});

/** The first `return` that gives the caller a value, if the function is one that gives values. */
export const valueReturnOf = perNode((source: Source, fn: FunctionNode): TSESTree.ReturnStatement | undefined => {
  const candidates = returnsOf(source, fn).filter(({ argument }) => argument && !isUndefined(source, argument));
  if (candidates.length === 0 || isConstructor(source, fn)) return undefined;
  const found = candidates.find(({ argument }) => argument && !onlyLeaves(source, fn, argument));
  return found && declaredResultOf(source, fn) !== "void" ? found : undefined;
});

export function isUndefined(source: Source, node: Node): boolean {
  const value = unwrap(node);
  return isGlobal(source, value, "undefined") || (value.type === "UnaryExpression" && value.operator === "void");
}

function isConstructor(source: Source, fn: FunctionNode): boolean {
  if (memberKind(fn) === "constructor") return true;
  if (fn.type === "ArrowFunctionExpression" || !/^\p{Lu}/u.test(functionName(fn) ?? "")) return false;
  return findNode(source, fn.body, ({ type }) => type === "ThisExpression") !== undefined;
}

/** Whether `return expression` is shorthand for "do this, then leave", as in `return done(error)`. */
function onlyLeaves(source: Source, fn: FunctionNode, expression: Node): boolean {
  const call = callIn(expression);
  if (call && (givesNothing(source, call) || isCallbackIdiom(source, fn, call))) return true;
  const type = call && typeOf(source, expression);
  const result = type && fn.async ? (checkerOf(source)?.getAwaitedType(type) ?? type) : type;
  return !!result && unionParts(result).every((part) => /^(void|never|undefined)$/.test(intrinsicName(part) ?? ""));
}

function callIn(expression: Node): TSESTree.CallExpression | undefined {
  const outer = unwrap(expression);
  const inner = outer.type === "AwaitExpression" ? unwrap(outer.argument) : outer;
  return inner.type === "CallExpression" ? inner : undefined;
}

function givesNothing(source: Source, { callee }: TSESTree.CallExpression): boolean {
  if (callee.type === "MemberExpression") {
    const isNextTick = isGlobal(source, callee.object, "process") && keyName(callee) === "nextTick";
    return isNextTick || isGlobal(source, callee.object, "console") || isProcessExit(source, callee);
  }
  const variable = callee.type === "Identifier" ? variableOf(source, callee) : undefined;
  const helper = variable && constantValueOf(variable);
  return !!helper && isFunction(helper) && isProcedure(source, helper);
}

const isProcedure = perNode((source: Source, fn: FunctionNode): boolean => {
  if (fn.async || fn.generator || fn.body.type !== "BlockStatement") return false;
  return returnsOf(source, fn).every(({ argument }) => {
    if (!argument || isUndefined(source, argument)) return true;
    const call = callIn(argument);
    return call !== undefined && isCallbackIdiom(source, fn, call);
  });
});

const CALLBACK = /^(cb|done|next|resolve|reject|.*[cC]allback)$/;
const ERROR = /^(e|er|err\d*|error|.*(Err|Error))$/;

function isCallbackIdiom(source: Source, fn: FunctionNode, call: TSESTree.CallExpression): boolean {
  const dropped = droppedCallsOf(source, fn);
  const receiver = receiverOf(call);
  if (receiver !== undefined && dropped.has(receiver)) return true;
  // `return load(id, done)` hands on the callback that another path calls itself.
  const isNamedCallback = (node: Node): node is TSESTree.Identifier =>
    node.type === "Identifier" && CALLBACK.test(node.name);
  if (call.arguments.some((argument) => isNamedCallback(argument) && dropped.has(argument.name))) return true;

  const { callee } = call;
  if (!isNamedCallback(callee) || variableOf(source, callee)?.defs[0]?.type !== "Parameter") return false;
  const [first] = call.arguments;
  const errorName =
    first?.type === "NewExpression" ? calleeName(first) : first?.type === "Identifier" ? first.name : "";
  return /^re(solve|ject)$/.test(callee.name) || ERROR.test(errorName ?? "") || mentionsOf(source, fn).has(callee.name);
}

/** The names that the function uses other than to call them, as when it passes its callback on. */
const mentionsOf = perNode((source: Source, fn: FunctionNode): Set<string> => {
  const uses = referencesIn(source, fn.body.range).map(({ identifier }) => identifier);
  return new Set(uses.filter((use) => !("callee" in use.parent && use.parent.callee === use)).map(({ name }) => name));
});

/** The receivers of the calls whose result the function, or one inside it, does not use. */
const droppedCallsOf = perNode((source: Source, fn: FunctionNode): Set<string | undefined> => {
  const receivers = new Set<string | undefined>();
  walk(source, fn.body, (node) => {
    const isVoided = node.type === "UnaryExpression" && node.operator === "void";
    const call = node.type === "ExpressionStatement" ? callIn(node.expression) : isVoided && callIn(node.argument);
    if (call) receivers.add(receiverOf(call));
  });
  return receivers;
});

/** The callback or object at the start of a chain of calls: `res` in `res.status(401).json()`, `this.log` in `this.log.add()`. */
function receiverOf(call: TSESTree.CallExpression): string | undefined {
  let node: Node = call;
  while (node.type === "CallExpression" || node.type === "MemberExpression") {
    if (node.type === "MemberExpression" && node.object.type === "ThisExpression") return `this.${keyName(node) ?? ""}`;
    node = unwrap(node.type === "CallExpression" ? node.callee : node.object);
  }
  return node.type === "Identifier" ? node.name : undefined;
}
