import path from "node:path";
import * as typescript from "@typescript-eslint/parser";
import { describe, expect, test, vi } from "vitest";
import { declarationBehind, functionBehind, LONGEST_IMPORT_CHAIN } from "../../../src/semantics/project/exports";
import { LARGEST_FILE } from "../../../src/semantics/project/files";
import type { Source } from "../../../src/syntax/source";
import { open, write, type Files } from "./on-disk";

/** The expression that the file ends with. */
const lastOf = (source: Source) => (source.code.ast.body.at(-1) as { expression: never }).expression;

function behind(source: Source, isWanted?): string | undefined {
  const found = declarationBehind(source, lastOf(source), isWanted);
  return (
    found && [path.basename(found.source.filename), found.source.code.getText(found.node), ...found.members].join(" ")
  );
}

const find = (files: Files) => behind(open(write(files), Object.keys(files)[0]));
const IMPORT = 'import { make } from "./lib"; make;';
const MAKE = "export function make() {}";

describe("the declaration behind an import", () => {
  test("is only a name for a variable that its file assigns again", () => {
    const source = open(write({ "m.js": IMPORT, "lib.js": "export let make = () => 1; make = 2;" }), "m.js");
    expect(declarationBehind(source, lastOf(source))).toMatchObject({ isReassigned: true, node: { name: "make" } });
    expect(functionBehind(source, lastOf(source))).toBeUndefined();
  });

  test.each<[string, Files]>([
    ["a.js function make() {}", { "m.js": 'import { make as m } from "./a.js"; m;', "a.js": MAKE }],
    [
      "a.ts function make() {}",
      { "m.ts": 'import * as a from "./a.js"; a.make;', "a.ts": `export function make(): void;\n${MAKE}` },
    ],
    ["a.js () => 1", { "m.js": 'import make from "./a"; make;', "a.js": "const one = () => 1;\nexport default one;" }],
    [
      "a.js function make() {}",
      {
        "m.js": IMPORT,
        "lib/index.js": 'export * from "./b"; export * from "./a"; export * from ".";',
        "lib/a.js": MAKE,
        "lib/b.js": "export const b = 1;",
      },
    ],
    ["a.js 1", { "m.js": IMPORT, "lib.js": 'export { default as make } from "./a";', "a.js": "export default 1;" }],
    [
      "a.js function make() {}",
      { "m.js": IMPORT, "lib.js": 'import * as a from "./a"; const { make } = a; export { make };', "a.js": MAKE },
    ],
    [
      "a.js function make() {}",
      { "m.js": 'import { a } from "./lib"; a.make;', "lib.js": 'export * as a from "./a";', "a.js": MAKE },
    ],
    ["a.ts enum Size { S } S", { "m.ts": 'import { Size } from "./a"; Size.S;', "a.ts": "export enum Size { S }" }],
    ["a.js { make: 1 } make", { "m.js": 'import a from "./a"; a.make;', "a.js": `export default { make: 1 };${MAKE}` }],
    [
      "a.cjs function make() {}",
      {
        "m.cjs": 'const { make } = require("./a.cjs"); make;',
        "a.cjs": "function make() {}\nmodule.exports = { make };",
      },
    ],
    ["a.js () => 1", { "m.cjs": 'require("./a").make;', "a.js": "exports.make = void 0; exports.make = () => 1;" }],
    ["a.cjs () => 1", { "m.js": 'import make from "./a.cjs"; make;', "a.cjs": "module.exports = () => 1;" }],
    [
      "a.js 1",
      {
        "m.cjs": 'require("./lib").make;',
        "lib.js": 'module.exports = { ...require("./a") };',
        "a.js": "module.exports.make = 1;",
      },
    ],
    [
      "a.js 1",
      { "m.cjs": 'require("./lib").make;', "lib.js": 'module.exports = require("./a");', "a.js": "exports.make = 1;" },
    ],
    [
      "index.js 1",
      { "lib/m.js": 'import { make } from "."; make;', "lib.js": MAKE, "lib/index.js": "export const make = 1;" },
    ],
    ["a.mts 1", { "m.ts": 'import { make } from "./a.mjs"; make;', "a.ts": MAKE, "a.mts": "export const make = 1;" }],
    ["a.js function make() {}", { "m.js": IMPORT, "lib/package.json": { main: "a.js" }, "lib/a.js": MAKE }],
    [
      "lib.js { make: 1 } make",
      { "m.js": IMPORT, "lib.js": "const all = { make: 1 }; all.make = 2; module.exports = all;" },
    ],
    ["a.ts 1", { "m.ts": 'import a = require("./a"); a;', "a.ts": "export = 1;" }],
    [
      "a.ts function make() {}",
      {
        "m.ts": 'import { make } from "@/a"; make;',
        "src/a.ts": MAKE,
        "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      },
    ],
    [
      "a.js function make() {}",
      { "m.js": 'import { make } from "#a"; make;', "a.js": MAKE, "package.json": { imports: { "#a": "./a.js" } } },
    ],
  ])("is %s in %j", (expected, files) => {
    expect(find(files)).toBe(expected);
  });

  const chain = (length: number): Files => ({
    "m.js": 'import { make } from "./1"; make;',
    ...Object.fromEntries(
      Array.from({ length }, (_, at) => [`${at + 1}.js`, at + 1 < length ? `export * from "./${at + 2}";` : MAKE]),
    ),
  });

  test.each<[string, Files]>([
    ["a missing file", { "m.js": IMPORT }],
    ["a file that does not parse", { "m.js": IMPORT, "lib.js": `${MAKE} (` }],
    ["a file that is too large", { "m.js": IMPORT, "lib.js": MAKE + " ".repeat(LARGEST_FILE) }],
    ["a chain that is too long", chain(LONGEST_IMPORT_CHAIN + 1)],
    ["a package", { "m.js": 'import { make } from "lib"; make;', "node_modules/lib/index.js": MAKE }],
    [
      "barrels in a circle",
      { "m.js": IMPORT, "lib.js": 'export { make } from "./a";', "a.js": 'export { make } from "./lib";' },
    ],
    [
      "an export that is set twice",
      { "m.js": IMPORT, "lib.js": "exports.make = 1; function f() { exports.make = 2; }" },
    ],
    [
      "an export that a spread may replace",
      { "m.js": IMPORT, "lib.js": "module.exports = { make: 1, ...overrides };" },
    ],
    ["exports that are replaced", { "m.js": IMPORT, "lib.js": "exports.make = 1; module.exports = other();" }],
    ["the file's own function", { "m.js": "function make() {} make;" }],
  ])("is unknown for %s", (_, files) => expect(find(files)).toBeUndefined());

  test("is found at the end of the longest chain", () => {
    expect(find(chain(LONGEST_IMPORT_CHAIN))).toContain("function make");
  });

  test("has scopes and parents, and is the same in one pass", () => {
    const source = open(write({ "m.js": IMPORT, "lib.js": "export const make = (size) => size;" }), "m.js");
    const found = functionBehind(source, lastOf(source))!;
    expect(found.fn.parent.type).toBe("VariableDeclarator");
    expect(found.source.code.getDeclaredVariables(found.fn)[0].references).toHaveLength(1);
    expect(functionBehind(source, lastOf(source))!.source).toBe(found.source);
  });
});

describe("another file", () => {
  function counted(files: Files) {
    const root = write({ "m.js": IMPORT, ...files });
    const parseForESLint = vi.fn(typescript.parseForESLint);
    const languageOptions = { parser: { parseForESLint } };
    const parsed = () => parseForESLint.mock.calls.map(([text]) => text).filter((text) => text !== IMPORT);
    return { root, parsed, look: (isWanted?) => behind(open(root, "m.js", { languageOptions }), isWanted) };
  }

  test("is parsed once, and again only when its text changes", () => {
    const { root, parsed, look } = counted({ "lib.js": MAKE });
    look();
    write({ "lib.js": MAKE }, root);
    look();
    write({ "lib.js": "export const make = 2;" }, root);
    expect(look()).toBe("lib.js 2");
    expect(parsed()).toEqual([MAKE, "export const make = 2;"]);
  });

  test("is not parsed if the caller does not want it, though a barrel is", () => {
    const barrel = 'export * from "./a"; export * from "./b";';
    const { parsed, look } = counted({ "lib.js": barrel, "a.js": MAKE, "b.js": "export const b = 1;" });
    expect(look(() => false)).toBeUndefined();
    expect(parsed()).toEqual([barrel]);
  });
});
