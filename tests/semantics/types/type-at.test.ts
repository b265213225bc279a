import { expect, test } from "vitest";
import { documentedResultOf } from "../../../src/semantics/types/jsdoc";
import { declaredTypeAt, typeAt } from "../../../src/semantics/types/type-at";
import { findNode } from "../../../src/syntax/walk";
import { sourceFor } from "../../support/lint";

/** What is known of the argument of `log`, printed at the top of the file. */
function known(code, language, ask = typeAt) {
  const source = sourceFor({ code, ...(language === "typed" ? { typed: true } : { language }) });
  const call = findNode(source, source.code.ast, (node) => node.callee?.name === "log");
  const type = ask(source, call.arguments[0]);
  return type && [type.from, type.isUnion, type.mayBeNullish, type.kind, type.print(source.code.ast)];
}

test.each([
  ["function f(a: string) { log(a); }", ["annotation", false, false, "string", "string"]],
  ["function f(a?: () => void) { log(a); }", ["annotation", true, true, undefined, "(() => void) | undefined"]],
  ["type A = 1 | null; function f(a: A) { log(a); }", ["annotation", true, true, undefined, "A"]],
  ["import { A } from 'a'; function f(a: A) { log(a); }", ["annotation", "unknown", "unknown", undefined, "A"]],
  ["function f<T>(a: T[]) { log(a); }", ["annotation", false, false, "Array", undefined]],
  ["class Map {} function f(a: Map) { log(a); }", ["annotation", false, false, undefined, "Map"]],
  ["function f(a: { m: Set<1> }) { log(a.m); }", ["annotation", false, false, "Set", "Set<1>"]],
  ["function f() { let a = 0; log(a); }", ["literal", false, false, "number", "number"]],
  ["function f(a) { log(a); }", undefined],
])("without a checker: %s", (code, expected) => {
  expect(known(code, "ts")).toEqual(expected);
});

test.each([
  ["@param {string[]} a", [false, false, "Array", "string[]"]],
  ["@param {string} [a]", [true, true, undefined, "string | undefined"]],
  ["@param {?Map<a, b | c>} a", [true, true, undefined, "Map<a, b | c> | null"]],
  ["@param {number} b @param {('x'|'y')} a", [true, false, "string", "('x'|'y')"]],
  ["@param {Thing} a", ["unknown", "unknown", undefined, "Thing"]],
  ["@template T\n * @param {T[]} a", [false, false, "Array", undefined]],
])("JSDoc: %s", (tags, expected) => {
  expect(known(`/** ${tags} */ function f(b, a) { log(a); }`, undefined)).toEqual(["jsdoc", ...expected]);
});

test("the checker gives the narrowed type, and the declared one on request", () => {
  const code = "export function f(a: string | undefined) { if (a) log(a); }";
  expect(known(code, "typed")).toEqual(["checker", false, false, "string", "string"]);
  expect(known(code, "typed", declaredTypeAt)).toEqual(["checker", true, true, undefined, "string | undefined"]);
});

test.each([
  ["(string | undefined)[]", ["(string | undefined)[]"]],
  ["Promise<string | void>", ["string", "void"]],
  ["() => a | undefined", ["() => a | undefined"]],
  ["Maybe<string>", ["T", "undefined"]],
  ["string=", ["string", "undefined"]],
  ["*", ["any"]],
])("the members of @returns {%s}", (type, members) => {
  const source = sourceFor({
    code: `/** @typedef {T | undefined} Maybe */\n/** @returns {${type}} */ function f() {}`,
  });
  expect(documentedResultOf(source, source.code.ast.body[0], true).members).toEqual(members);
});
