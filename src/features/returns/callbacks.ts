// Recognises `return done(error)` and `return res.send(body)`, which only leave the function and give no value.
import type { TSESTree } from "@typescript-eslint/utils";
import { lastNameOf } from "../../semantics/import-origins";
import { calleeName } from "../../syntax/functions";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { referencesIn, variableOf } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { walk } from "../../syntax/walk";

const CALLBACK = /^_?(cb|done|next|reply|respond|resolve|reject|.*([cC]allback|Cb)\d*)$/;
const RESPONSE = /^_?(res|resp|response|reply|ctx)$/;
const REQUEST = /^_*(req|request)$/;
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
  // `return load(id, done)` hands on the callback that another path calls itself.
  const handsOn = (node: Node): boolean => isNamedCallback(node) && droppedCallsOf(source, fn).has(node.name);
  if (call.arguments.some(handsOn) || callsContinuation(source, fn, call)) return true;
  return [chainStartOf(call), ...call.arguments].some((node) => isResponse(source, node));
}

/** The function of which `node` names a parameter. */
function parameterOwner(source: Source, node: Node): FunctionNode | undefined {
  const definition = node.type === "Identifier" ? variableOf(source, node)?.defs[0] : undefined;
  return definition?.type === "Parameter" && isFunction(definition.node) ? definition.node : undefined;
}

/** The object to which a request handler writes its answer. The `res` of `fetch(url).then((res) => …)` is none. */
function isResponse(source: Source, node: Node): boolean {
  if (node.type === "MemberExpression") return /^(res|response)$/.test(keyName(node) ?? "");
  const handler = node.type === "Identifier" && RESPONSE.test(node.name) && parameterOwner(source, node);
  if (!handler) return false;
  return takesRequest(handler) || (calleeOfTaker(handler) !== "then" && droppedCallsOf(source, handler).has(node.name));
}

function takesRequest({ params }: FunctionNode): boolean {
  return params.some((param) => param.type === "Identifier" && REQUEST.test(param.name));
}

function calleeOfTaker({ parent }: FunctionNode): string {
  return (parent.type === "CallExpression" && calleeName(parent)) || "";
}

function isNamedCallback(node: Node): node is TSESTree.Identifier {
  return node.type === "Identifier" && CALLBACK.test(node.name);
}

/** Node's convention, whose callers ignore the result. A `catch` handler always has an error, so it does not test for one. */
const isErrorFirstCallback = perNode((source: Source, fn: FunctionNode): boolean => {
  const [first] = fn.params;
  if (fn.parent.type !== "CallExpression" || first?.type !== "Identifier" || !ERROR.test(first.name)) return false;
  if (first.name === "e" || /^(then|catch\w*)$/.test(calleeOfTaker(fn))) return false;
  return variableOf(source, first)?.references.some(({ identifier }) => decidesAlone(identifier)) ?? false;
});

/** Whether an `if` tests just that the value is there: `error`, `!error` or `error != null`. */
function decidesAlone(node: Node): boolean {
  const { parent } = node;
  const isNullTest = parent?.type === "BinaryExpression" && isNull(parent.right);
  const isPart =
    parent?.type === "LogicalExpression" || (parent?.type === "UnaryExpression" && parent.operator === "!");
  return isNullTest || isPart ? decidesAlone(parent) : parent?.type === "IfStatement";
}

/** Whether the callee is a parameter through which its function delivers its outcome. */
function callsContinuation(source: Source, fn: FunctionNode, call: TSESTree.CallExpression): boolean {
  const {
    callee,
    arguments: [first],
  } = call;
  // `options.callback(error)` and `done.call(this, error)`
  if (callee.type === "MemberExpression") {
    const name = /^(call|apply)$/.test(keyName(callee) ?? "") ? lastNameOf(callee.object) : keyName(callee);
    return CALLBACK.test(name ?? "") && !/^(next|resolve)$/.test(name ?? "") && droppedCallsOf(source, fn).has(name);
  }
  if (callee.type !== "Identifier") return false;
  const owner = parameterOwner(source, callee);
  const isCalledForEffect = droppedCallsOf(source, owner ?? fn).has(callee.name);
  if (!CALLBACK.test(callee.name)) return !!owner && isCalledForEffect && (!first || isError(first) || isNull(first));
  if (isCalledForEffect || (first && isError(first))) return true;
  if (!owner) return false;
  // `fs.exists(file, () => { return done(); });` has nobody to give the result of `done` to.
  if (takesRequest(owner) || (owner !== fn && fn.parent.type === "CallExpression" && isDropped(fn.parent))) return true;
  return /^re(solve|ject)$/.test(callee.name) || mentionsOf(source, owner).has(callee.name);
}

function isNull(node: Node): boolean {
  return node.type === "Literal" && node.raw === "null";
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

/** The names in the calls whose result the function, or one inside it, drops: `res` and `end` in `res.end();`. */
const droppedCallsOf = perNode((source: Source, fn: FunctionNode): Set<string | undefined> => {
  const names = new Set<string | undefined>();
  walk(source, fn.body, (node) => {
    if (node.type !== "CallExpression" || !isDropped(node)) return;
    for (const part of [chainStartOf(node), node.callee]) names.add(lastNameOf(part));
  });
  return names;
});

/** Whether nothing takes the value of `node`, awaited or not. */
export function isDropped(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "AwaitExpression" || parent?.type === "ChainExpression") return isDropped(parent);
  if (parent?.type === "LogicalExpression") return parent.right === node && isDropped(parent);
  return parent?.type === "ExpressionStatement" || (parent?.type === "UnaryExpression" && parent.operator === "void");
}

/** What a chain of calls starts from: `res` in `res.status(401).json()`, `this.log` in `this.log.add()`. */
export function chainStartOf({ callee }: TSESTree.CallExpression): Node {
  const inner = unwrap(callee);
  let node = inner.type === "MemberExpression" ? unwrap(inner.object) : inner;
  while (node.type === "CallExpression" && node.callee.type === "MemberExpression") node = unwrap(node.callee.object);
  return node;
}
