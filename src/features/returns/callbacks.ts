import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { referencesIn, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { walk } from "../../syntax/walk";

const CALLBACK = /^(cb|done|next|resolve|reject|.*[cC]allback)$/;
const ERROR = /^(e|er|err\d*|error|.*(Err|Error))$/;

/** The call that `expression` is, awaited or not. */
export function callIn(expression: Node): TSESTree.CallExpression | undefined {
  const outer = unwrap(expression);
  const inner = outer.type === "AwaitExpression" ? unwrap(outer.argument) : outer;
  return inner.type === "CallExpression" ? inner : undefined;
}

/** Whether `fn` returns `call` only to leave after it, as in `return done(error)`. */
export function isCallbackIdiom(source: Source, fn: FunctionNode, call: TSESTree.CallExpression): boolean {
  if (isErrorFirstCallback(source, fn)) return true;
  const dropped = droppedCallsOf(source, fn);
  const receiver = receiverOf(call);
  if (receiver !== undefined && dropped.has(receiver)) return true;
  // `return load(id, done)` hands on the callback that another path calls itself.
  if (call.arguments.some((argument) => isNamedCallback(argument) && dropped.has(argument.name))) return true;
  return callsContinuation(source, call);
}

function isNamedCallback(node: Node): node is TSESTree.Identifier {
  return node.type === "Identifier" && CALLBACK.test(node.name);
}

/** Node's convention, whose callers ignore the result. A `catch` handler always has an error, so it does not test for one. */
const isErrorFirstCallback = perNode((source: Source, fn: FunctionNode): boolean => {
  const [first] = fn.params;
  if (fn.parent.type !== "CallExpression" || first?.type !== "Identifier" || !ERROR.test(first.name)) return false;
  if (first.name === "e" || /^(then|catch\w*)$/.test(calleeName(fn.parent) ?? "")) return false;
  return variableOf(source, first)?.references.some(({ identifier }) => decidesAlone(identifier)) ?? false;
});

/** Whether an `if` tests just that the value is there. */
function decidesAlone(node: Node): boolean {
  let test = node;
  while (
    test.parent?.type === "LogicalExpression" ||
    (test.parent?.type === "UnaryExpression" && test.parent.operator === "!")
  ) {
    test = test.parent;
  }
  return test.parent?.type === "IfStatement";
}

/** Whether the callee is a parameter through which its function delivers its outcome. */
function callsContinuation(source: Source, { callee, arguments: [first] }: TSESTree.CallExpression): boolean {
  if (!isNamedCallback(callee)) return false;
  const definition = variableOf(source, callee)?.defs[0];
  if (definition?.type !== "Parameter" || !isFunction(definition.node)) return false;
  if (/^re(solve|ject)$/.test(callee.name) || (first && isError(first))) return true;
  return (
    mentionsOf(source, definition.node).has(callee.name) || droppedCallsOf(source, definition.node).has(callee.name)
  );
}

function isError(node: Node): boolean {
  if (node.type === "NewExpression") return ERROR.test(calleeName(node) ?? "");
  return node.type === "Identifier" && ERROR.test(node.name);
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
