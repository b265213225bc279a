import { expect, test } from "vitest";
import { clarityOfOpposite, negate, rangeWithParens } from "../../src/edit/negate";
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
  ["a && !(b || a.c)", "!a || b || a.c"],
  ["a && b instanceof Map", "!a || !(b instanceof Map)"],
  ["a && a.n > 1", "!a || !(a.n > 1)"],
  ["a && (!b || (a.c && b.c))", "!a || (b && (!a.c || !b.c))"],
  ["a && !(b && a.c)", "!a || (b && a.c)"],
  ["a && !(b ?? a.c)", "!a || (b ?? a.c)"],
  ["a.length > 0 && a[0]", "!a.length || !a[0]"],
  ["a.length > 0 && a[b]", "!(a.length > 0) || !a[b]"],
  ["a.size > 0 && a.slice(1)", "!(a.size > 0) || !a.slice(1)"],
  ["a ?? b", "!(a ?? b)"],
  ["(a = b())", "!(a = b())"],
  ["a, b", "!(a, b)"],
  ["await a", "!(await a)"],
  ["a < b", "!(a < b)"],
  ["a.length > 0", "!(a.length > 0)"],
  ["rest.length > 0", "!rest.length"],
  ["Object.keys(a).length > 0", "Object.keys(a).length === 0"],
  ["new Set(a).size >= 1", "new Set(a).size === 0"],
  ["[a, b].length > 0", "![a, b].length"],
  ["Object.keys(a).length >= 2", "Object.keys(a).length < 2"],
  ["(a & 3) < 2", "(a & 3) >= 2"],
  ["rest.length < '2a'", "!(rest.length < '2a')"],
])("the opposite of `%s` is `%s`", (test, expected) => {
  expect(opposite(test)).toBe(expected);
});

test.each([
  ["a: string[]", "a.length > 0", "!a.length"],
  ["a?: string[]", "a?.length > 0", "!(a?.length > 0)"],
  ["a: Set<string>", "a.size > 1", "!(a.size > 1)"],
  ["a: Set<string>", "a.size >= 1", "!a.size"],
  ["a: string[]", "a.indexOf('b') > 1", "a.indexOf('b') <= 1"],
  ["a: string", "a < 'm'", "!(a < 'm')"],
  ["a: number", "a < 1", "!(a < 1)"],
  ["a: { length: number }", "a.length > 0", "!(a.length > 0)"],
])("with `%s`, the opposite of `%s` is `%s`", (parameter, test, expected) => {
  for (const typed of [true, false])
    expect(opposite(test, `function f(${parameter}) {`, { language: "ts", typed })).toBe(expected);
});

test.each([
  ["", "a.length === 0"],
  ["b(a.length === 0);", "a.length === 0"],
  ["b(a.length === 1);", "!a.length"],
  ["switch (a.length) {}", "!a.length"],
])("a new array that is also used in `%s` is empty if `%s`", (use, expected) => {
  expect(opposite("a.length > 0", `function f(b) { const a = []; ${use}`)).toBe(expected);
});

test("JSDoc shows a parameter to be a list", () => {
  expect(opposite("a.length > 0", "/** @param {string[]} a */ function f(a) {")).toBe("!a.length");
});

test.each([
  ["let a = 0; a++; a += 2;", "a <= 1"],
  ["let a = 0; a += b;", "!(a > 1)"],
  ["let a = 0; [a] = b;", "!(a > 1)"],
  ["let a; a = 0;", "!(a > 1)"],
  ["var a = 0;", "!(a > 1)"],
])("after `%s`, the opposite of `a > 1` is `%s`", (declaration, expected) => {
  expect(opposite("a > 1", `function f(b) { ${declaration}`)).toBe(expected);
});

test.each([
  ["a && b === 1 && !c && d in e", "plain"],
  ["a && (b || c)", "awkward"],
  ["a && (!b || !c)", "plain"],
  ["!a && !b && !c && !d && e", "plain"],
  ["a < b", "awkward"],
  ["a ?? b", "awkward"],
  ["a && a.n > 1", "tangled"],
  ["a && b && c && d && e", "awkward"],
  ["a && b && c && d && e && f && g", "tangled"],
  ["(a && b) || (c && d)", "tangled"],
])("the opposite of `%s` is %s", (test, expected) => {
  const source = sourceFor({ code: `if (${test}) {}` });
  expect(clarityOfOpposite(source, source.code.ast.body[0].test)).toBe(expected);
});

test("a guard takes a value that belies its type the way that the `if` did", async () => {
  const code =
    "export function subject(rows: string[]) {\n  if (rows.length > 0) {\n    log(1);\n    log(2);\n    log(3);\n  }\n}\n";
  const sample = { rule: "prefer-guard-clause", language: "ts", code, calls: "[[[]], [['a']], [{}], [7]]" } as const;
  expect(await expectFix(sample)).toContain("if (!rows.length)");
});
