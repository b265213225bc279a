import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { typeErrors } from "../support/compiler";
import { breaking, NUMBERS, returning, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix } from "../support/expect-fix";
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
    const fail = "function fail(key: never): never {\n  throw new Error(String(key));\n}\n";
    const code = KEY + fail + subjectOf(switchOn("key", returning("1", "2", "3", "fail(key)")), "(key: Key): number");
    await expectFix({ ...base, code, calls: '[["a"], ["b"], ["c"], ["toString"], [["a"]]]' });
  });

  test("an enum gives the keys of typed handlers", async () => {
    const arms = switchOn("op", returning("n + 1", "n - 1", "-n", "n"), ["Op.Up", "Op.Down", "Op.Flip"]);
    const code = `enum Op { Up, Down, Flip }\n${subjectOf(arms, "(op: Op, n: number): number")}`;
    const output = await expectFix({ ...base, code, calls: '[[0, 5], [1, 5], [2, 5], ["0", 5]]', partial: true });
    expect(output).toContain("Record<Op, (n: number) => number>");
  });

  test("type parameters make the handlers generic", async () => {
    const arms = switchOn("key", returning("list[0]", "list[1]", "list.at(-1)", "undefined"));
    const code = subjectOf(arms, "<T extends number>(key: string, list: T[] = []): T | undefined");
    expect(await expectFix({ ...base, code })).toContain("<T extends number>(list: T[]) => T | undefined");
  });

  test("private members put the table in the class", async () => {
    const run = `  run(key: string): number {\n${switchOn("key", returning("this.n", "this.n + 1", "-this.n", "0"))}\n  }`;
    const code = `class Meter {\n  private n = 1;\n${run}\n}\nexport const subject = (key: string) => new Meter().run(key);\n`;
    expect(await expectFix({ ...base, code })).toContain("private static readonly KEY_HANDLERS");
  });

  test("a component's elements need no name for their type", async () => {
    const arms = switchOn("kind", returning("<>{text}</>", "<>{text}!</>", "<>{text}?</>", "null"));
    const code = `interface Props { kind: string; text: string }\n${subjectOf(arms, "({ kind, text }: Props)")}`;
    const trial = {
      ...base,
      code,
      language: "tsx" as const,
      calls: '[[{ kind: "b", text: "t" }], [{}]]',
      partial: true,
    };
    expect(await expectFix(trial)).toContain("(text: string) => <>{text}!</>");
  });

  test("arms may render the selector, or pass it on", async () => {
    const arms = switchOn("key", returning("<>{key}</>", "<>{shout(key)}</>", "<></>", "null"));
    const code = `const shout = (text: string) => text.toUpperCase();\n${subjectOf(arms, "(key: string)")}`;
    await expectFix({ ...base, code, language: "tsx", partial: true });
  });

  const areas = (kind: string) => switchOn(kind, returning("shape.side", "shape.area", "0", "-1"));
  const pairs = [1, 2, 3].map((side) => `  if (shape.kind === "a" && shape.side === ${side}) return ${side};`);

  test.each([
    ["a member of a union", areas("shape.kind")],
    ["a member, through a copy of its kind", `  const kind = shape.kind;\n${areas("kind")}`],
    ["a member, through a pattern", `  const { kind } = shape;\n${areas("kind")}`],
    ["the second selector of a pair", `${pairs.join("\n")}\n  return 0;`],
    [
      "the result of `typeof`",
      switchOn("typeof value", returning("value.length", "value + 1", "2", "0"), ['"string"', '"number"', '"boolean"']),
    ],
  ])("it is quiet where the tests narrow %s", (_what, body) => {
    const code = SHAPE + subjectOf(body, "(shape: Shape, value: unknown): number");
    expect(lint({ ...base, code })).toEqual([]);
  });

  const trims = (path: string) => switchOn("key", returning(`${path}.trim()`, `${path}.slice(1)`, path, '""'));
  const asserting = breaking("assertText(value)", "assertText(value)", "assertText(value)");

  test.each([
    ["an element that was tested", `  if (list[0] === undefined) return "";\n${trims("list[0]")}`],
    ["what every arm asserts", `${switchOn("key", [...asserting, "throw new Error();"])}\n  return value;`],
  ])("no edit loses the narrowing of %s", (_what, body) => {
    const helper = "export function assertText(_value: unknown): asserts _value is string {}\n";
    const code = helper + subjectOf(body, "(key: string, list: string[], value: unknown): string");
    expect(lint({ ...base, code }).filter(({ fix, suggestions }) => fix ?? suggestions)).toEqual([]);
  });
});

describe("only with types", () => {
  test("an inferred result is spelled out, and without them the message says why there is no fix", async () => {
    const code = subjectOf(switchOn("key", returning("n + 1", "n > 1", "-n", "null")), "(key: string, n: number = 2)");
    expect(await expectFix({ rule, code, calls, typed: true })).toContain("(n: number) => number | boolean");
    expect(lint({ rule, code, language: "ts" })[0].message).toContain("types cannot be worked out");
  });

  test("a union is written in the order of the file", async () => {
    const arms = switchOn("key", breaking('tone = "z"', 'tone = "y"', 'tone = "z"', 'tone = "x"'));
    const code = subjectOf(`  let tone: "x" | "y" | "z";\n${arms}\n  return tone;`, "(key: string)");
    expect(await expectFix({ rule, code, calls, typed: true })).toContain('Map<string, "y" | "z">');
  });

  test("an object that shares its name with a type gives keys", async () => {
    const kind = 'const Kind = { A: "a", B: "b", C: "c" } as const;\ntype Kind = (typeof Kind)[keyof typeof Kind];\n';
    const code =
      kind +
      subjectOf(
        NUMBERS.replace(/"(\w)"/g, (_, key) => `Kind.${key.toUpperCase()}`),
        "(key: Kind): number",
      );
    expect(await expectFix({ rule, code, calls, typed: true })).toContain("Record<Kind, number>");
  });

  test.each([
    ["is fixed", "", true],
    ["is only suggested if its module imports this one", 'import "./sample.js";\n', false],
  ])("a switch over an imported enum %s", (_what, imports, isFixed) => {
    const name = `kinds-${imports.length}`;
    const folder = path.dirname(fileOf({ code: "", typed: true }));
    // The compiler resolves an import only to a file that is on disk.
    fs.writeFileSync(path.join(folder, "sample.ts"), "");
    fs.writeFileSync(path.join(folder, `${name}.ts`), `${imports}export enum Kind { A, B, C, D }\n`);
    const arms = switchOn("key", returning("1", "2", "3", "4"), ["Kind.A", "Kind.B", "Kind.C", "Kind.D"]);
    const code = `import { Kind } from "./${name}.js";\n${subjectOf(arms, "(key: Kind): number")}`;
    const [{ fix, suggestions = [] }] = lint({ rule, code, typed: true });
    expect([fix !== undefined, suggestions.length]).toEqual([isFixed, isFixed ? 0 : 1]);
  });
});
