import type { TSESTree } from "@typescript-eslint/utils";
import { lastNameOf } from "../../../semantics/import-origins";
import { isFunction, type Node } from "../../../syntax/nodes";

/** Each setup hook of node:test, vitest, jest, mocha and their kin, with the hook that undoes it. */
const TEARDOWNS = new Map([
  ["before", "after"],
  ["beforeAll", "afterAll"],
  ["beforeEach", "afterEach"],
  ["setup", "teardown"],
  ["suiteSetup", "suiteTeardown"],
]);

export interface Hook {
  readonly call: TSESTree.CallExpression;
  readonly teardown: string;
}

function callGiven(fn: Node): TSESTree.CallExpression | undefined {
  return isFunction(fn) && fn.parent.type === "CallExpression" && fn.parent.callee !== fn ? fn.parent : undefined;
}

/** The setup hook of which `fn` is the callback. */
export function hookOf(fn: Node): Hook | undefined {
  const call = callGiven(fn);
  const teardown = call && TEARDOWNS.get(lastNameOf(call.callee) ?? "");
  return call && teardown ? { call, teardown } : undefined;
}

/** The `describe` call of which `fn` is the callback. Its tests run after `fn` has returned. */
export function suiteOf(fn: Node): TSESTree.CallExpression | undefined {
  const call = callGiven(fn);
  let callee: Node | undefined = call?.callee;
  while (callee?.type === "MemberExpression" || callee?.type === "CallExpression") {
    if (lastNameOf(callee) === "describe") return call;
    callee = callee.type === "MemberExpression" ? callee.object : callee.callee;
  }
  return callee?.type === "Identifier" && /^([fx]?describe|suite|context)$/.test(callee.name) ? call : undefined;
}

/** Whether `fn` is the callback of `process.on("exit", …)`. */
export function isExitListener(fn: Node): boolean {
  const call = callGiven(fn);
  const [event] = call?.arguments ?? [];
  if (call?.callee.type !== "MemberExpression" || event?.type !== "Literal") return false;
  return event.value === "exit" && lastNameOf(call.callee.object) === "process";
}

/** Whether `setup` runs before each test, and `teardown` only after the last. */
export function teardownRunsTooRarely(setup: Node, teardown: Node): boolean {
  const name = lastNameOf(callGiven(teardown)?.callee ?? teardown);
  return hookOf(setup)?.teardown === "afterEach" && (name === "after" || name === "afterAll");
}
