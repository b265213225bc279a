import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { typeErrors } from "../support/compiler";
import { breaking, NUMBERS, returning, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix, expectSuggestion, suggested } from "../support/expect-fix";
import { expectQuiet } from "../support/expect-quiet";
import { fileOf, lint } from "../support/lint";

const rule = "prefer-dispatch-map";
const calls = '[["a"], ["b"], ["c"], ["z"], ["constructor"]]';
const KEY = 'type Key = "a" | "b" | "c";\n';
const SHAPE = 'type Shape = { kind: "a"; side: number } | { kind: "b"; area: number } | { kind: "c" };\n';

describe.each([
  ["with types", { rule, calls, typed: true }],
  ["from annotations alone", { rule, calls, language: "ts" as const }],
])("%s", (_name, base) => {
  test("a whole union becomes a Record, which rejects a new member", async () => {
    const code = KEY + subjectOf(switchOn("key", returning("1", "2", "3")), "(key: Key): number");
    const output = await expectFix({
      ...base,
      code,
      options: { minArms: 3 },
      calls: '[["a"], ["b"], ["c"]]',
      partial: true,
    });
    expect(output).toContain("SUBJECT_BY_KEY: Record<Key, number> = {");
    expect(typeErrors(fileOf(base), output.replace('"c";', '"c" | "d";'))).toMatchObject([{ kind: "TS2741" }]);
  });

  test("a default that the types rule out is kept, for inherited and coerced keys too", async () => {
    const code =
      KEY +
      subjectOf(switchOn("key", [...returning("1", "2", "3"), "throw new Error(String(key));"]), "(key: Key): number");
    await expectFix({ ...base, code, options: { minArms: 3 }, calls: '[["a"], ["b"], ["c"], ["toString"], [["a"]]]' });
  });

  test("an enum gives the keys of typed handlers", async () => {
    const arms = switchOn("op", returning("n + 1", "n - 1", "-n", "n"), ["Op.Up", "Op.Down", "Op.Flip"]);
    const code = `enum Op { Up, Down, Flip }\n${subjectOf(arms, "(op: Op, n: number): number")}`;
    const output = await expectFix({ ...base, code, calls: '[[0, 5], [1, 5], [2, 5], ["0", 5]]', partial: true });
    expect(output).toContain("new Map<Op, (n: number) => number>");
  });

  test("a default that takes the selector as `never` stays a switch, as a table would need a cast", () => {
    const fail = "function fail(key: never): never {\n  throw new Error(String(key));\n}\n";
    const code = KEY + fail + subjectOf(switchOn("key", returning("1", "2", "3", "fail(key)")), "(key: Key): number");
    expectQuiet({ ...base, code }, "needs-narrowing");
  });

  test("a covered switch leaves a target that has a value as it was on a miss", async () => {
    const arms = switchOn("key", breaking("size = 1", "size = 2", "size = 3"));
    const code = KEY + subjectOf(`  let size = 9;\n${arms}\n  return size;`, "(key: Key): number");
    expect(await expectFix({ ...base, code, options: { minArms: 3 } })).toContain(".get(key) ?? 9");
  });

  test("rows that rely on a covered union are only suggested, as a miss then runs the shared code", () => {
    const pad = "const pad = (width: number): string => ' '.repeat(width);\n";
    const code = KEY + pad + subjectOf(switchOn("key", returning("pad(1)", "pad(2)", "pad(3)")), "(key: Key): string");
    expect(suggested({ ...base, code, options: { minArms: 3 } }, "useTable")).toContain(
      "WIDTH_BY_KEY: Record<Key, number>",
    );
  });

  test("a Set cannot show the compiler that it covers a union", () => {
    const code = KEY + subjectOf(switchOn("key", returning("true", "true", "true")), "(key: Key): boolean");
    expectQuiet({ ...base, code, options: { minArms: 3 } }, "relies-on-coverage");
  });

  test("inferred literals keep widening for a caller", async () => {
    const size = `function sizeOf(key: string) {\n${NUMBERS}\n}\n`;
    const code = size + subjectOf("  let size = sizeOf(key);\n  size += 0.5;\n  return size;", "(key: string): number");
    expect(await expectFix({ ...base, code })).toContain("new Map([");
  });

  test("inferred words stay a union for callers, and still widen", async () => {
    const tone = `export function toneOf(key: string) {\n${switchOn("key", returning('"low"', '"mid"', '"top"', '"off"'))}\n}\n`;
    const uses =
      '  let wide = toneOf(key);\n  wide = key;\n  const exact: "low" | "mid" | "top" | "off" = toneOf(key);\n  return [wide, exact];';
    await expectFix({ ...base, code: tone + subjectOf(uses, "(key: string)"), options: { minArms: 3 } });
  });

  test("a function that has a type keeps giving its members", async () => {
    const arms = switchOn("key", returning('"low"', '"mid"', '"low"', '"off"'));
    const tone = `const toneOf: (key: string) => "low" | "mid" | "off" = (key: string) => {\n${arms}\n};\n`;
    await expectFix({
      ...base,
      code: tone + subjectOf("  return [toneOf(key)].length;", "(key: string)"),
      options: { minArms: 3 },
      partial: true,
    });
  });

  test("a variable whose annotation the table now has takes the value before the guard", async () => {
    const arms = switchOn("key", [...breaking("size = 1", "size = 2", "size = 3"), "return [];"]);
    const code = subjectOf(`  let size: number | null;\n${arms}\n  return [size];`, "(key: string): number[]");
    expect(await expectFix({ ...base, code, options: { minArms: 3, unsafeFix: true } })).toContain(
      "const size = SIZE_BY_KEY.get(key);",
    );
  });

  test("a union that would repeat the rows is not spelled out", () => {
    const arms = switchOn("key", returning('"n"', '"e"', '"s"', '"w"', '"n"'), ['"a"', '"b"', '"c"', '"d"']);
    expectQuiet({ ...base, code: subjectOf(arms, "(key: string)") }, "repeats-rows-in-type");
  });

  test.each([
    ["a variable", "level"],
    ["a variable that is named as a constant", "LEVEL"],
    ["a variable of a namespace", "all.LEVEL"],
    ["a member", "Limits.TOP"],
  ])("%s that its own file assigns again is not read as this one loads", (_what, cell) => {
    const imports =
      'import * as all from "./settings.js";\nimport { level, LEVEL, Limits, FLOOR } from "./settings.js";\n';
    const code = imports + subjectOf(switchOn("key", returning(cell, "2", "3", "0")), "(key: string): number");
    expectQuiet({ ...base, code, options: { unsafeFix: true } }, { unless: [`return ${cell}`, "return FLOOR"] });
  });

  test("a comparison that narrows keeps its literal", () => {
    const arms = switchOn("key", returning(...[..."abc"].map((kind) => `shape.kind === "${kind}"`), "false"), [
      "1",
      "2",
      "3",
    ]);
    expectQuiet(
      { ...base, code: SHAPE + subjectOf(arms, "(key: number, shape: Shape): boolean") },
      "unknown-cell-type",
    );
  });

  test("inferred numbers of an exported function are only suggested", async () => {
    await expectSuggestion({ ...base, code: subjectOf(NUMBERS, "(key: string)") }, "useTable");
  });

  test("functions get the signature that they are called with", async () => {
    const helpers = [..."abc"]
      .map((name) => `const parse${name.toUpperCase()} = (text: string) => text + "${name}";\n`)
      .join("");
    const arms = switchOn("key", returning("parseA(text)", "parseB(text)", "parseC(text)", "text"));
    const output = await expectFix({ ...base, code: helpers + subjectOf(arms, '(key: string, text = "t"): string') });
    expect(output).toContain("PARSER_BY_KEY = new Map<string, (text: string) => string>");
  });

  test("classes that inherit their constructor have the type of their base", async () => {
    const classes = `class Task {\n  id = 1;\n}\n${[..."ABC"].map((name) => `class ${name}Task extends Task {\n  is${name} = true;\n}\n`).join("")}`;
    const arms = switchOn("key", returning("new ATask()", "new BTask()", "new CTask()", "null"));
    expect(await expectFix({ ...base, code: classes + subjectOf(arms, "(key: string): Task | null") })).toContain(
      "typeof Task>",
    );
  });

  test("a selector that may be undefined is a key of that type", async () => {
    const code = subjectOf(NUMBERS.replace("(key)", "(key?.toString())"), "(key?: string): number");
    expect(await expectFix({ ...base, code })).toContain("Map<string | undefined, number>");
  });

  test.each([
    ["a type of the function's own", "n as Own", "local-type"],
    ["a private member", "other.secret + n", "needs-frame"],
  ])("handlers cannot use %s", (_what, first, reason) => {
    const run = `run(key: string, n: number): number {\ntype Own = number;\n${switchOn("key", returning(first, "n + 1", "-n", "0"))}\n}`;
    expectQuiet(
      { ...base, code: `class Meter {\nprivate secret = 1;\n${run}\n}\nconst other = new Meter();\n` },
      reason,
    );
  });

  test("an enum that is only declared is not read as the file loads", () => {
    const arms = switchOn("key", returning("1", "2", "3", "0"), ["Kind.A", "Kind.B", "Kind.C"]);
    expectQuiet(
      { ...base, code: `declare enum Kind { A, B, C }\n${subjectOf(arms, "(key: Kind): number")}` },
      "not-constant",
    );
  });

  const areas = (kind: string) =>
    switchOn(kind, returning("shape.side * 2", "shape.area + 1", "-shape.kind.length", "-1"));
  const pairs = [1, 2, 3].map((side) => `  if (shape.kind === "a" && shape.side === ${side}) return ${side};`);

  test.each([
    ["a member of a union", areas("shape.kind")],
    ["a member, through a copy of its kind", `  const kind = shape.kind;\n${areas("kind")}`],
    ["a member, through a pattern", `  const { kind } = shape;\n${areas("kind")}`],
    ["the second selector of a pair", `${pairs.join("\n")}\n  return 0;`],
    [
      "the result of `typeof`",
      switchOn("typeof value", returning("value.length * 2", "value + 1", "Number(value)", "0"), [
        '"string"',
        '"number"',
        '"boolean"',
      ]),
    ],
  ])("it is quiet where the tests narrow %s", (_what, body) => {
    const code = SHAPE + subjectOf(body, "(shape: Shape, value: unknown): number");
    expectQuiet({ ...base, code }, "needs-narrowing");
  });

  const trims = (path: string) => switchOn("key", returning(`${path}.trim()`, `${path}.slice(1)`, path, '""'));
  const asserting = breaking("assertText(value)", "assertText(value!)", "assertText(value!!)");

  test.each([
    ["an element that was tested", `  if (list[0] === undefined) return "";\n${trims("list[0]")}`],
    ["what every arm asserts", `${switchOn("key", [...asserting, "throw new Error();"])}\n  return value;`],
  ])("no edit loses the narrowing of %s", (_what, body) => {
    const helper = "export function assertText(_value: unknown): asserts _value is string {}\n";
    const code = helper + subjectOf(body, "(key: string, list: string[], value: unknown): string");
    expect(lint({ ...base, code }).filter(({ fix, suggestions }) => fix ?? suggestions)).toEqual([]);
  });
});

// Imports resolve only to files on disk, and the plugin remembers for a moment what a folder holds.
beforeAll(() => {
  const folder = path.dirname(fileOf({ code: "", typed: true }));
  fs.writeFileSync(path.join(folder, "sample.ts"), "");
  fs.writeFileSync(
    path.join(folder, "settings.ts"),
    `export let level = 1, LEVEL = 1;
export const FLOOR = 1, Limits = { TOP: 1 };
export const raise = () => (level = LEVEL = Limits.TOP = 5);
`,
  );
  for (const imports of ["", 'import "./sample.js";\n']) {
    fs.writeFileSync(path.join(folder, `kinds-${imports.length}.ts`), `${imports}export enum Kind { A, B, C, D }\n`);
  }
});

describe("only with types", () => {
  test("an inferred result is spelled out, and without them there is no report", async () => {
    const code = subjectOf(switchOn("key", returning("n + 1", "n > 1", "-n", "null")), "(key: string, n: number = 2)");
    expect(await expectFix({ rule, code, calls, typed: true })).toContain("(n: number) => number | boolean");
    expectQuiet({ rule, code, language: "ts" }, "unknown-cell-type");
  });

  test("a selector has a type that no annotation gives", async () => {
    const code = `const pick = (key: string) => key;\n${subjectOf(NUMBERS.replace("(key)", "(pick(key))"), "(key: string): number")}`;
    await expectFix({ rule, code, calls, typed: true });
    expectQuiet({ rule, code, language: "ts" }, "unknown-key-type");
  });

  test("a union is written in the order of the file", async () => {
    const arms = switchOn("key", breaking('tone = "z"', 'tone = "y"', 'tone = "z"', 'tone = "x"'));
    const code = subjectOf(`  let tone: "x" | "y" | "z";\n${arms}\n  return tone;`, "(key: string)");
    expect(await expectFix({ rule, code, calls, typed: true, options: { minArms: 3 } })).toContain(
      'Map<string, "z" | "y">',
    );
  });

  test("an object that shares its name with a type gives keys", async () => {
    const kind = 'const Kind = { A: "a", B: "b", C: "c" } as const;\ntype Kind = (typeof Kind)[keyof typeof Kind];\n';
    const code =
      kind +
      subjectOf(
        NUMBERS.replace(/"(\w)"/g, (_, key) => `Kind.${key.toUpperCase()}`),
        "(key: Kind): number",
      );
    expect(await expectFix({ rule, code, calls, typed: true })).toContain("Map<Kind, number>");
  });

  test.each([
    ["is fixed", "", true],
    ["is only suggested if its module imports this one", 'import "./sample.js";\n', false],
  ])("a switch over an imported enum %s", (_what, imports, isFixed) => {
    const name = `kinds-${imports.length}`;
    const arms = switchOn("key", returning("1", "2", "3", "4"), ["Kind.A", "Kind.B", "Kind.C", "Kind.D"]);
    const code = `import { Kind } from "./${name}.js";\n${subjectOf(arms, "(key: Kind): number")}`;
    for (const typed of [true, false]) {
      const [{ fix, suggestions = [] }] = lint({ rule, code, typed, language: "ts" });
      expect([fix !== undefined, suggestions.length]).toEqual([isFixed, isFixed ? 0 : 1]);
    }
  });
});

test("a package's type may be an enum, so string labels make a table of strings", () => {
  const code = `import type { Reason } from "unknown-sdk";\n${subjectOf(NUMBERS, "(key: Reason | undefined): number")}`;
  expect(suggested({ rule, code, language: "ts" }, "useTable")).toContain("new Map<string | undefined, number>");
});
