import { describe, expect, test } from "vitest";
import { breaking, LETTERS, NUMBERS, returning, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix, expectSuggestion } from "../support/expect-fix";
import { dedent, lint, runFix, underlined, type Sample } from "../support/lint";

const rule = "prefer-dispatch-map";
const fix = (code: string, more: Partial<Parameters<typeof expectFix>[0]> = {}) =>
  expectFix({ rule, code, calls: LETTERS, ...more });
const expectQuiet = (code: string, more: Partial<Sample> = {}) => expect(lint({ rule, code, ...more })).toEqual([]);

describe("the report", () => {
  test("underlines the keyword, and names the selector", () => {
    const sample = { rule, code: subjectOf(NUMBERS) };
    const [report, another] = lint(sample);
    expect(another).toBeUndefined();
    expect(underlined(sample, report)).toBe("switch");
    expect(report.message).toBe("These 4 arms only pick a value by `key`. Look it up in a table.");
  });

  test("counts the default towards minArms", () => {
    expectQuiet(subjectOf(NUMBERS), { options: { minArms: 5 } });
    expectQuiet(subjectOf(switchOn("key", returning("1", "2", "3"))));
    expect(() => lint({ rule, code: "", options: { minArms: 1 } })).toThrow(/>= 2/);
  });
});

describe("every form", () => {
  const output = `const SUBJECT_BY_KEY = new Map([
  ["a", 1],
  ["b", 1],
  ["c", 2],
  [7, 3],
]);

${subjectOf("  return SUBJECT_BY_KEY.get(key) ?? 0;")}`;

  test.each(
    Object.entries({
      switch: switchOn("key", ['case "b": return 1;', ...returning("2", "3", "0")], ['"a"', '"c"', "7"]),
      "else-if chain": `  if (key === "a" || key === "b") return 1;
  else if (key === "c") return 2;
  else if (7 === key) return 3;
  else return 0;`,
      "run of returns": `  if (["a", "b"].includes(key)) return 1;
  if (key === "c") return 2;
  if (key === 7) return 3;
  return 0;`,
    }),
  )("a %s gives the same table", async (_form, body) => {
    await fix(subjectOf(body), { output, calls: '[["a"], ["b"], ["c"], [7], ["7"], ["toString"]]' });
  });

  test("a pair of selectors, in either order, gives a map of maps", async () => {
    const body = `  if (key === "a" && on === true) return 1;
  if (on === false && key === "a") return 2;
  if (key === "b" && on === true) return 3;
  return 0;`;
    const calls = '[["a", true], ["a", false], ["b", true], ["b", false], ["a", "true"], ["a,true"]]';
    expect(await fix(subjectOf(body, "(key, on)"), { calls })).toContain(".get(key)?.get(on) ?? 0");
  });

  test("a second selector is read only where the first has a key", async () => {
    const arms = ["a", "b", "c"].map((key, at) => `  if (key === "${key}" && box.size === 1) return ${at + 1};`);
    const calls = '[["a", { size: 1 }], ["b", { size: 1 }], ["c", { size: 1 }], ["z", null]]';
    await fix(subjectOf(`${arms.join("\n")}\n  return 0;`, "(key, box)"), { calls });
  });

  test("two chains around common work give paired steps, of which a key may lack one", async () => {
    const closing = '  if (key === "a") log(4);\n  else if (key === "b") log(5);\n  else log(6);';
    const code = subjectOf(`${switchOn("key", breaking("log(1)", "log(2)", "log(3)"))}\n  log("work");\n${closing}`);
    expect(lint({ rule, code })).toMatchObject([{ messageId: "pairedDispatch" }]);
    expect(await fix(code)).toContain('steps?.before();\n  log("work");\n  if (steps?.after) {');
    expectQuiet(code.replace('log("work")', "key = next()"));
  });

  test("a marked fallthrough gives a call", async () => {
    const bodies = ["log(1);\n      // falls through", ...breaking("log(2)", "log(3)", "log(0)")];
    expect(await fix(subjectOf(switchOn("key", bodies)))).toContain("log(1);\n  // falls through\n  handleB();");
  });
});

describe("the fix keeps behaviour with", () => {
  test.each([
    ["null and undefined results", returning("null", "undefined", "0", '"other"')],
    ["arms that must stay lazy", returning("log(1)", "key.missing.member", "3", "log(0)")],
    ["arms that throw", ['throw new Error("a");', 'throw new TypeError("b");', "throw key;", "return 0;"]],
    ["bare returns", ["log(1);\n      return;", "return;", "return 3;", "return 0;"]],
    ["an arm that does nothing", ["break;", ...breaking("log(2)", "log(3)", "log(4)", "log(0)")]],
  ])("%s", async (_name, bodies) => {
    const labels = ['"a"', '"b"', '"c"', '"z"'].slice(0, bodies.length - 1);
    await fix(subjectOf(switchOn("key", bodies, labels)));
  });

  test("keys that differ only in type, and keys that look like code", async () => {
    const labels = ["1", '"1"', "1n", '"__proto__"', "'\"*/\\n'", "null"];
    const code = subjectOf(switchOn("key", returning("1", "2", "3", "4", "5", "6", "0"), labels));
    await fix(code, { calls: `[${labels.map((label) => `[${label}]`)}, [true], [undefined]]` });
  });

  test("objects and patterns that are fresh on each call", async () => {
    const pick = `function pick(key) {\n${switchOn("key", returning("[]", "{}", "/c/g", "0"))}\n}\n`;
    await fix(pick + subjectOf("  return pick(key) === pick(key);"));
  });

  test("a selector that has an effect on the target", async () => {
    const arms = switchOn("(total += 10, key)", breaking("total += 1", "total += 2", "total += 3", "total += 4"));
    await fix(subjectOf(`  let total = 0;\n${arms}\n  return total;`));
  });

  test("a variable of an outer function, read before any call", async () => {
    const wrap = (bodies: string[]) =>
      `function create(count = 0, bump = () => ++count) {\n  return (key) => {\n  bump();\n${switchOn("key", bodies)}\n  };\n}\nexport const subject = create();\n`;
    await fix(wrap(returning("count + 1", "log(count)", "count * 2", "0")));
    expectQuiet(wrap(returning("count + 1", "bump() + count", "count * 2", "0")));
  });

  test("awaits, which move out to the call", async () => {
    const arms = switchOn("key", breaking("await log(1)", "await log(2)", "await log(3)", "log(0)"));
    expect(await fix(`export async function subject(key) {\n${arms}\n  log("end");\n}\n`)).toContain("await handler()");
  });

  test("private names, in a static field of their class", async () => {
    const method = `  run(key) {\n${switchOn("key", returning("this.#n", "this.#n + 1", "-this.#n", "0"))}\n  }`;
    const code = `class Meter {\n  #n = 1;\n${method}\n}\nexport const subject = (key) => new Meter().run(key);\n`;
    expect(await fix(code)).toContain('["a", (meter) => meter.#n]');
  });

  test("a shadowed Map", async () => {
    expect(await fix(`export class Map {}\n${subjectOf(NUMBERS)}`)).toContain("new globalThis.Map(");
  });

  test("ES2015, which has no `?.` and no `??`", async () => {
    const code = `function subject(key) {\n${NUMBERS}\n}\n`;
    expect(await fix(code, { ecmaVersion: 2015, sourceType: "commonjs" })).not.toContain("??");
  });
});

describe("the table stands", () => {
  test("above a call of a hoisted function", async () => {
    expect(await fix(`log(subject("a"));\n${subjectOf(NUMBERS)}`)).toMatch(/^const SUBJECT_BY_KEY/);
  });

  test("above a read of a getter that calls it", async () => {
    await fix(
      `const box = { get size() { return subject("b"); } };\nexport const { size } = box;\n${subjectOf(NUMBERS)}`,
    );
  });

  test("below keys that are declared later", async () => {
    const arms = switchOn("key", returning("1", "2", "3", "0"), ["Kind.A", "Kind.B", "LAST"]);
    const keys = 'const Kind = { A: "a", B: "b" };\nconst LAST = `${""}c`;\n';
    expect(await fix(subjectOf(arms) + keys)).toMatch(/\]\);\n$/);
    expectQuiet(`${subjectOf(arms)}log(subject);\n${keys}`);
  });

  test("inside a wrapper that keeps a script's names private", async () => {
    const code = `var subject = (function () {\n  return function (key) {\n${NUMBERS}\n  };\n})();\n`;
    expect(await fix(code, { sourceType: "script" })).toMatch(/^var subject = \(function \(\) \{\n {2}const /);
  });

  test("in the function, as a suggestion, where it would be a new global", async () => {
    const trial = {
      rule,
      code: `function subject(key) {\n${NUMBERS}\n}\n`,
      sourceType: "script" as const,
      calls: LETTERS,
    };
    expect(await expectSuggestion(trial, "useTable")).toMatch(/^function subject\(key\) \{\n {2}const /);
  });

  test("under its own name, for more tables in one class than ESLint has passes", async () => {
    const methods = Array.from({ length: 12 }, (_, at) => `  get${"Of".repeat(at)}(key) {\n${NUMBERS}\n  }`);
    const code = `let a;\nclass Many {\n${methods.join("\n")}\n}\nexport const subject = (key) => a ?? new Many().getOf(key);\n`;
    const output = await fix(code, { partial: true });
    expect(new Set(output.match(/const \w+ = new Map/g)).size).toBe(12);
    expect(output).not.toContain("\n\n\n");
  });
});

describe("the result reads well:", () => {
  test("functions that take the inputs as they are become the entries", async () => {
    const helpers = "const add = (a, b) => a + b;\nconst cut = (a, b) => a - b;\nconst mix = (a, b) => a * b;\n";
    const arms = switchOn("key", returning("add(y, x)", "cut(y, x)", "mix(y, x)", "0"));
    const output = await fix(helpers + subjectOf(arms, "(key, x = 2, y = 5)"));
    expect(output).toContain('["b", cut]');
    expect(output).toContain("handler(y, x)");
  });

  test("arithmetic on constants is a value", async () => {
    expect(await fix(subjectOf(switchOn("key", returning("60", "60 * 60", "1 << 4", "0"))))).toContain(
      '["b", 60 * 60]',
    );
  });

  test("a `let` that only the arms assign becomes a `const`", async () => {
    const arms = switchOn("key", [...breaking("size = 1", "size = 2", "size = 3"), 'throw new Error("none");']);
    const output = await fix(subjectOf(`  let size;\n${arms}\n  return size;`));
    expect(output).toContain("  const size = SIZE_BY_KEY.get(key);\n  if (size === undefined) {");
  });

  test("braces go around the whole of an outer case", async () => {
    const inner = switchOn("key", breaking("log(1)", "log(2)", "log(3)", "log(0)")).replace(/^/gm, "    ");
    const code = subjectOf(`  switch (typeof key) {\n    case "string":\n${inner}\n      break;\n  }`);
    expect(await fix(code)).toMatch(/case "string": \{\n {6}const handler[^]*break;\n {4}\}\n {2}\}/);
  });

  test("comments stay with their arms", async () => {
    const code = `
      export function subject(key) {
        switch (key) {
          // The smallest.
          case "a":
            return 1; // one
          case "b": {
            /* Halfway. */
            return 2;
          }
          case "c":
            return 3;
          default:
            // Not a size.
            return 0;
        } // sizes
      }`;
    const output = `
      const SUBJECT_BY_KEY = new Map([
        // The smallest.
        ["a", 1], // one
        /* Halfway. */
        ["b", 2],
        ["c", 3],
      ]);

      export function subject(key) {
        // Not a size.
        return SUBJECT_BY_KEY.get(key) ?? 0; // sizes
      }`;
    await fix(code, { output });
  });

  test("tabs, CRLF and the lack of semicolons are kept", async () => {
    const restyle = (text: string) => text.replaceAll("  ", "\t").replaceAll(";", "").replaceAll("\n", "\r\n");
    const code = subjectOf(switchOn("key", breaking("log(1)", "log(2)", "log(3)", "log(0)")));
    await fix(restyle(code), { output: restyle(runFix({ rule, code }).output) });
  });
});

describe("a suggestion, which `unsafeFix` applies, is for", () => {
  const kinds = switchOn("key", returning("1", "2", "3", "0"), ["Kind.A", "Kind.B", "Kind.C"]);
  const waits = switchOn("key", breaking("await log(1)", "log(2)", "log(3)", "log(0)"));

  test.each([
    ["keys that another file could change", `export const Kind = { A: "a", B: "b", C: "c" };\n${subjectOf(kinds)}`],
    ["last arms of which only some await", `export async function subject(key) {\n${waits}\n}\n`],
    ["JavaScript that the compiler checks", `// @ts-check\n${subjectOf(NUMBERS)}`],
  ])("%s", async (_name, code) => {
    const output = await expectSuggestion({ rule, code, calls: LETTERS }, "useTable");
    await fix(code, { options: { unsafeFix: true }, output });
  });
});

describe("directives", () => {
  test("on a line of the switch, or around it, leave a report without an edit", () => {
    const onLine = subjectOf(NUMBERS.replace("return 2;", "return 2; // eslint-disable-line no-magic-numbers"));
    const around = subjectOf(`  /* eslint-disable no-magic-numbers */\n${NUMBERS}`);
    for (const code of [onLine, around]) {
      const [report] = lint({ rule, code });
      expect(report.message).toContain("a directive would be parted");
      expect(report.fix ?? report.suggestions).toBeUndefined();
    }
  });

  test("that open and close between the table and the switch are no obstacle", async () => {
    await fix(subjectOf(`  /* eslint-disable eqeqeq */\n  log(key == 1);\n  /* eslint-enable eqeqeq */\n${NUMBERS}`));
  });

  test("that silence one switch keep it out of its neighbour's fix", () => {
    const silenced = `/* eslint-disable clean-exit/${rule} */\n${NUMBERS}\n/* eslint-enable clean-exit/${rule} */`;
    const code = `class Two {\n  one(key) {\n${NUMBERS}\n  }\n  two(key) {\n${silenced}\n  }\n}\n`;
    expect(runFix({ rule, code }).output.match(/switch/g)).toHaveLength(1);
  });
});

describe("it is quiet on", () => {
  const withLabels = (...labels: string[]) => switchOn("key", returning("1", "2", "3", "0"), labels);
  const inLoop = (bodies: string[]) => `for (var item of list) {\n${switchOn("key", bodies)}\n}`;

  test.each([
    ["a repeated label", withLabels('"a"', '"b"', '"a"')],
    ["0 and -0", withLabels("0", "-0", "1")],
    ["NaN", withLabels("1", "2", "NaN")],
    ["a label that varies", withLabels("1", "2", "list")],
    ["loose equality", "if (key == 1) return 1;\nif (key == 2) return 2;\nif (key == 3) return 3;\nreturn 0;"],
    ["an unmarked fallthrough", switchOn("key", ["log(1);", ...breaking("log(2)", "log(3)", "log(0)")])],
    ["arms that change several locals", switchOn("key", breaking("list = 1", "key = 2", "list = 3", "log(0)"))],
    [
      "a `??=` that would skip a throw",
      switchOn("key", ["throw key;", ...breaking("list ??= 2", "list ??= 3", "log(0)")]),
    ],
    ["arms that steer a loop", inLoop(["continue;", ...breaking("log(2)", "log(3)", "log(0)")])],
    ["closures over a loop's `var`", inLoop(breaking("log(() => item)", "log(2)", "log(3)", "log(0)"))],
    ["`arguments`", switchOn("key", returning("arguments[1]", "log(2)", "log(3)", "0"))],
    ["a count of arguments", switchOn("arguments.length", returning("log(1)", "log(2)", "log(3)", "0"))],
    ["a scanner", switchOn("key.charCodeAt(0)", returning("1", "2", "3", "0"), ["9", "10", "13"])],
    ["a switch that says it is hot", `// Hot: a switch beats a map here.\n${NUMBERS}`],
    ["a choice that goes on in the default", NUMBERS.replace("return 0", 'return key === "d" ? 4 : 0')],
    [
      "functions that take their name from the target",
      switchOn("key", breaking("list = 1", "list = 2", "list = 3", "list = () => 0")),
    ],
    ["an arm that is still being typed", switchOn("key", [...returning("1", "2", "3"), ""])],
  ])("%s", (_name, body) => expectQuiet(subjectOf(body, "(key, list)")));

  test("keys that are assigned after the class that holds them", () => {
    const arms = switchOn("key", returning("1", "2", "3", "4"), ["Mode.A", "Mode.B", "Mode.C", "Mode.D"]);
    expectQuiet(dedent(`class Mode {\n  run(key) {\n${arms}\n  }\n}\nMode.A = 1;\n`));
  });

  test("arms of which only some await, if code comes after them", () => {
    const arms = switchOn("key", breaking("await log(1)", "log(2)", "log(3)", "log(0)"));
    expectQuiet(`export async function subject(key) {\n${arms}\n  log("end");\n}\n`);
    expectQuiet(`export async function subject(key) {\ntry {\n${arms}\n} finally { log("end"); }\n}\n`);
  });

  test("ES5", () => {
    expectQuiet(`function subject(key) {\n${NUMBERS}\n}`, { ecmaVersion: 5, sourceType: "script" });
  });
});
