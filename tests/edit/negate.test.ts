import { expect, test } from "vitest";
import { negate, rangeWithParens } from "../../src/edit/negate";
import { textOf } from "../../src/edit/edits";
import { findNode } from "../../src/syntax/walk";
import { expectFix } from "../support/expect-fix";
import { sourceFor, type Sample } from "../support/lint";

function opposite(test: string, head = "async function f(a, b, ...rest) {", more: Partial<Sample> = {}): string {
  const source = sourceFor({ code: `${head} if (${test}) {} }`, ...more });
  const node = findNode(source, source.code.ast, ({ type }) => type === "IfStatement").test;
  return textOf(source, rangeWithParens(source, node), negate(source, node));
}

test.each([
  ["a", "!a"],
  ["!a", "a"],
  ["!!a", "!a"],
  ["!(a || b)", "a || b"],
  ["true", "false"],
  ["a /* why */ === b", "a /* why */ !== b"],
  ["a != null", "a == null"],
  ["a && !b", "!a || b"],
  ["a && (b || !a.c)", "!a || (!b && a.c)"],
  ["a || b && a.c", "!a && (!b || !a.c)"],
  ["a && !(b || a.c)", "!a || (b || a.c)"],
  ["a && b instanceof Map", "!a || !(b instanceof Map)"],
  ["a && a.n > 1", "!(a && a.n > 1)"],
  ["a ?? b", "!(a ?? b)"],
  ["(a = b())", "!(a = b())"],
  ["a, b", "!(a, b)"],
  ["await a", "!(await a)"],
  ["a < b", "!(a < b)"],
  ["a.length > 0", "!(a.length > 0)"],
  ["rest.length > 0", "rest.length === 0"],
  ["Object.keys(a).length >= 2", "Object.keys(a).length < 2"],
  ["(a & 3) < 2", "(a & 3) >= 2"],
  ["rest.length < '2a'", "!(rest.length < '2a')"],
])("the opposite of `%s` is `%s`", (test, expected) => {
  expect(opposite(test)).toBe(expected);
});

test.each([
  ["a: string[]", "a.length > 0", "a.length === 0"],
  ["a?: string[]", "a?.length > 0", "!(a?.length > 0)"],
  ["a: Set<string>", "a.size > 1", "a.size <= 1"],
  ["a: string", "a < 'm'", "a >= 'm'"],
  ["a: number", "a < 1", "!(a < 1)"],
  ["a: { length: number }", "a.length > 0", "!(a.length > 0)"],
])("with `%s`, the opposite of `%s` is `%s`", (parameter, test, expected) => {
  for (const typed of [true, false])
    expect(opposite(test, `function f(${parameter}) {`, { language: "ts", typed })).toBe(expected);
});

test("JSDoc shows a parameter to be a list", () => {
  expect(opposite("a.length > 0", "/** @param {string[]} a */ function f(a) {")).toBe("a.length === 0");
});

test("a guard takes NaN the way that the `if` did", async () => {
  const code = "export function subject(n) {\n  if (n >= 1) {\n    log(1);\n    log(2);\n    log(3);\n  }\n}\n";
  expect(await expectFix({ rule: "prefer-guard-clause", code, calls: "[[0], [1], [NaN], [undefined]]" })).toContain(
    "!(n >= 1)",
  );
});
