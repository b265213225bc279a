import { expect, test } from "vitest";
import { endOf, Reach } from "../../../src/semantics/control/reachability";
import { sourceFor, type Sample } from "../../support/lint";

/** Whether the body of the file's last function can run off its end. */
function end(body: string, preamble = "", more: Partial<Sample> = {}) {
  const source = sourceFor({
    code: `${preamble}\nasync function f(a, k${more.language ? ": Kind" : ""}) { ${body} }`,
    ...more,
  });
  const reach = endOf(source, source.code.ast.body.at(-1).body);
  return Object.keys(Reach).find((name) => Reach[name] === reach);
}

test.each([
  ["if (a) return; else throw a;", "no"],
  ["if (a) return;", "yes"],
  ["try { return a(); } catch { log(); }", "yes"],
  ["try { return a(); } catch { throw a; } finally { log(); }", "no"],
  ["try { log(); } finally { return; }", "no"],
  ["while (true) { try { break; } finally { continue; } }", "no"],
  ["for (;;) { if (a) break; }", "yes"],
  ["for (;;) { for (;;) { break; } }", "no"],
  ["outer: for (;;) { for (;;) { break outer; } }", "yes"],
  ["outer: for (;;) for (;;) continue outer;", "no"],
  ["while (true) { switch (k) { case 1: break; } }", "no"],
  ["while (true) { return; break; }", "no"],
  ["while (1) {}", "inferredNo"],
  ["do { return; } while (a);", "no"],
  ["do { if (a) continue; return; } while (a);", "yes"],
  ["for (const x of a) return;", "yes"],
  ["part: { if (a) break part; return; }", "yes"],
  ["switch (k) { case 1: log(); default: return; }", "no"],
  ["switch (k) { default: return; case 1: }", "yes"],
  ["switch (k) { case 1: return; }", "yes"],
  ["process.exit(1);", "inferredNo"],
  ["process?.exit(1);", "yes"],
  ["try { process.exit(1); } catch {}", "yes"],
])("the end of `%s`: %s", (body, expected) => {
  expect(end(body)).toBe(expected);
});

test.each([
  ["function fail() { throw 1; }", "fail();", "inferredNo"],
  ["const die = () => process.exit(); function fail() { die(); }", "fail();", "inferredNo"],
  ["import { exit } from 'node:process';", "exit();", "inferredNo"],
  ["const process = {};", "process.exit();", "yes"],
  ["function fail(a) { if (a) return; throw 1; }", "fail();", "yes"],
  ["let fail = () => { throw 1; }; fail = log;", "fail();", "yes"],
  ["async function fail() { throw 1; }", "fail();", "yes"],
  ["async function fail() { throw 1; }", "await fail();", "inferredNo"],
  ["function* fail() { throw 1; }", "fail();", "yes"],
  ["function ping() { pong(); } function pong() { ping(); }", "ping();", "yes"],
])("after `%s`, the end of `%s`: %s", (preamble, body, expected) => {
  expect(end(body, preamble)).toBe(expected);
});

test.each([
  ["type Kind = 'a' | 'b';", "case 'a': return; case 'b': return;", "inferredNo"],
  ["enum Kind { A, B }", "case Kind.A: case Kind.B: return;", "inferredNo"],
  ["type Kind = boolean | null;", "case true: case false: case null: return;", "inferredNo"],
  ["type Kind = 'a' | 'b' | undefined;", "case 'a': return; case 'b': return;", "yes"],
])("a switch over `%s` with `%s`: %s with types, unsure without", (preamble, cases, expected) => {
  expect(end(`switch (k) { ${cases} }`, preamble, { language: "ts", typed: true })).toBe(expected);
  expect(end(`switch (k) { ${cases} }`, preamble, { language: "ts" })).toBe("unsure");
});

test.each(["type Kind = string;", "type Kind = 'a' | 'b';"])(
  "a switch that misses a value of `%s` runs on, without types",
  (preamble) => {
    expect(end("switch (k) { case 'a': return; }", preamble, { language: "ts" })).toBe("yes");
  },
);

test("a `never` call is known from its declaration, and with types from anywhere", () => {
  expect(end("fail();", "declare function fail(): never;", { language: "ts" })).toBe("inferredNo");
  expect(end("api.fail();", "declare const api: { fail(): never };", { language: "ts", typed: true })).toBe(
    "inferredNo",
  );
});
