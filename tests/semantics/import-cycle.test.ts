import { describe, expect, test } from "vitest";
import { mayImportBack, mayRunBeforeModule } from "../../src/semantics/import-cycle";
import { firstRunOf } from "../../src/semantics/initialisation";
import { findNode } from "../../src/syntax/walk";
import { open, write, type Files } from "./project/on-disk";

describe("an import leads back", () => {
  test.each<[boolean, Files]>([
    [false, { "b.ts": 'import "./c"; import "left-pad";', "c.ts": 'import "./b";' }],
    [true, { "b.ts": 'export * from "./c";', "c.ts": 'const a = require("./a");' }],
    [false, { "b.ts": 'import type { A } from "./a"; import("./a");' }],
    [true, { "b.ts": 'import "./View.vue";', "View.vue": '<script>import "./a";</script>' }],
    [true, { "b.ts": 'import "@/unresolved";' }],
    [false, { "b.ts": 'import "$lib/c"; import "~/d";', "package.json": {}, "src/lib/c.js": "", "d.js": "" }],
    [true, { "b.ts": 'import "@/c";', "package.json": {}, "src/c.js": 'import "../a";' }],
  ])("is %s with %j", (expected, files) => {
    expect(mayImportBack(open(write({ "a.ts": 'import "./b";', ...files }), "a.ts"), "./b")).toBe(expected);
  });
});

describe("a function runs before its module", () => {
  const SIZE = "export function size() { debugger; }";
  const IMPORT = 'import { size } from "./a.js";';

  function runsEarly(own: string, other: string, files: Files = {}): boolean {
    const source = open(write({ "a.js": `import "./b.js";\n${own}`, "b.js": other, ...files }), "a.js");
    return mayRunBeforeModule(
      source,
      findNode(source, source.code.ast, ({ type }) => type === "DebuggerStatement")!,
    );
  }

  test.each<[string, string, string, Files?]>([
    ["the cycle calls it", SIZE, `${IMPORT} export const limit = size();`],
    ["it is exported by a list", "function own() { debugger; } export { own as size };", `${IMPORT} size();`],
    ["an export calls it", "function own() { debugger; } export function size() { own(); }", `${IMPORT} size();`],
    ["it is the default", "export default function () { debugger; }", 'import size from "./a.js"; size();'],
    ["a namespace has it", SIZE, 'import * as a from "./a.js"; a.size();'],
    [
      "a barrel's namespace has it",
      SIZE,
      'import { a } from "./c.js"; a.size();',
      { "c.js": 'export * as a from "./a.js";' },
    ],
    ["a callback calls it", SIZE, `${IMPORT} export const all = [1].map(() => size());`],
    ["a constructor calls it", SIZE, `${IMPORT} class Box { size = size(); } export default new Box();`],
    ["a static field calls it", SIZE, `${IMPORT} export class Box { static size = size(); }`],
    [
      "a barrel renames it",
      SIZE,
      'import { big } from "./c.js"; big();',
      { "c.js": 'export { size as big } from "./a.js";' },
    ],
    [
      "a third file calls a wrapper",
      SIZE,
      'import { big } from "./c.js"; big();',
      { "c.js": `${IMPORT} export const big = () => size();` },
    ],
    ["a file of the cycle does not parse", SIZE, `${IMPORT} (`],
  ])("if %s", (_, own, other, files) => expect(runsEarly(own, other, files)).toBe(true));

  test.each<[string, string, string]>([
    ["there is no cycle", SIZE, "export const size = run();"],
    ["it is not hoisted", "export const size = () => { debugger; };", `${IMPORT} size();`],
    ["it is private", "function own() { debugger; } export const size = () => own();", `${IMPORT} size();`],
    ["the cycle only calls it later", SIZE, `${IMPORT} export class Box { fits() { return size(); } } run();`],
    [
      "the cycle calls another default",
      "export default function () { debugger; }",
      'import size from "./a.js"; import run from "run"; run();',
    ],
    ["the cycle only stores it", SIZE, `${IMPORT} export const tools = { size };`],
    [
      "the cycle calls another export",
      `${SIZE} export function other() {}`,
      'import * as a from "./a.js"; a.other(); // size',
    ],
  ])("not if %s", (_, own, other) => expect(runsEarly(own, other)).toBe(false));
});

test.each([
  [1, 'require("./a.cjs").size();'],
  [3, "exports.limit = 1;"],
])("in CommonJS a hoisted export can first run at statement %i if the required file is %j", (index, other) => {
  const own = 'module.exports = { size }; const b = require("./b.cjs"); function size() {}';
  const source = open(write({ "a.cjs": own, "b.cjs": other }), "a.cjs");
  expect(firstRunOf(source, source.code.ast, 2)).toBe(index);
});
