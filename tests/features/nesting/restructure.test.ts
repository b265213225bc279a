import { expect, test } from "vitest";
import { DEFAULT_GUARD_OPTIONS, guardSiteAt, positionOf } from "../../../src/features/nesting/analysis/guard-sites";
import { liftNest } from "../../../src/features/nesting/flatten/plan-guards";
import { findNode } from "../../../src/syntax/walk";
import { sourceFor } from "../../support/lint";

function outcome(code: string): string {
  const source = sourceFor({ code, sourceType: "script" });
  const node = findNode(source, source.code.ast, ({ type }) => type === "IfStatement");
  const position = positionOf(node);
  const site = guardSiteAt(source, node, position, DEFAULT_GUARD_OPTIONS)!;
  const rewrite = liftNest(source, { node, site, position }, [], DEFAULT_GUARD_OPTIONS);
  return rewrite.kind === "declined" ? rewrite.reason : rewrite.kind;
}

test.each([
  ["hoists-function", "function f(a) { if (a) { return; } else { function g() {} } }"],
  ["safe", "function f(a) { 'use strict'; if (a) { return; } else { function g() {} } }"],
  ["name-collision", "function f(a, g) { if (a) { return; } else { const g = () => {}; log(g); } }"],
  [
    "name-collision",
    "function f(a) { switch (a) { case 1: let b; if (a) { break; } else { let c; } case 2: b = 1; } }",
  ],
  ["moves-disposal", "function f(a) { if (a) { return; } else { using b = a; } log(); }"],
  ["adds-global", "if (a) { throw a; } else { let b = 1; }"],
  ["dynamic-names", "function f(a) { if (a) { return; } else { let b = 1; } eval('b'); }"],
  ["coverage-hint", "function f(a) {\n/* istanbul ignore else */\nif (a) { return; } else { log(); } }"],
  ["hoists-function", "function f(a) { if (a) { return; } else function g() {} }"],
  ["no-exit", "list.map(function (a) { if (a) { log(); log(); return a; } });"],
])("%s: %s", (expected, code) => {
  expect(outcome(code)).toBe(expected);
});
