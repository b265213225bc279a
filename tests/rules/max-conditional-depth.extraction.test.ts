import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { OBSTACLES } from "../../src/features/nesting/extract/extract-functions";
import { expectFix, expectSuggestion, suggested, type Trial } from "../support/expect-fix";
import { expectNoEdit } from "../support/expect-quiet";
import { lint, type Sample } from "../support/lint";
import { projectFor } from "../support/projects";

const rule = "max-conditional-depth";
const options = { max: 1 };
const PAIRS = "[[0, 0], [0, 1], [1, 0], [1, 1]]";

/** Applies the suggestion with `max: 1`, and checks that it behaves the same and ends the report. */
async function extract(code: string, more: Partial<Trial> = {}): Promise<string> {
  const trial = { rule, options, calls: PAIRS, code, ...more };
  const output = await expectSuggestion(trial, "extractFunction");
  expect(lint({ ...trial, code: output })).toEqual([]);
  return output;
}

/** The result of the suggestion, compiled but not run. */
const rewritten = (code: string, more: Partial<Sample> = {}) =>
  suggested({ rule, options, code, ...more }, "extractFunction");

const indented = (text: string, margin: string) => text.replace(/^(?=.)/gm, margin);

/** A function whose `if` holds `inner` and has work after it, so that no guard helps. */
function nest(inner: string, { head = "function subject(a, b)", before = "", test = "a", after = 'log("end");' } = {}) {
  const body = [before, `if (${test}) {`, indented(inner, "  "), "}", after, 'log("done");'].filter(Boolean).join("\n");
  return `export ${head} {\n${indented(body, "  ")}\n}\n`;
}

const WORK = "log(0);\nif (b) log(1);\nlog(2);";

describe("the result", () => {
  test("is a variable that the cut changes", async () => {
    const code = nest('// double or nothing\nif (b) total *= 2;\ntotal += 1;\nlog("weighed");', {
      before: "let total = a + 1;",
      after: "log(total);",
    });
    await extract(code, {
      output: `
        export function subject(a, b) {
          let total = a + 1;
          if (a) {
            total = updateTotal(b, total);
          }
          log(total);
          log("done");
        }

        function updateTotal(b, total) {
          // double or nothing
          if (b) total *= 2;
          total += 1;
          log("weighed");
          return total;
        }`,
    });
  });

  test("is returned from each path that ends by assigning it", async () => {
    const code = nest("log(0);\nif (b) {\n  size = 1;\n} else {\n  size = 2;\n}", {
      before: "let size = 0;",
      after: "log(size);",
    });
    expect(await extract(code)).toMatch(/size = getSize\(b\);[^]*return 1;\n {2}\}\n {2}return 2;/);
  });

  test("is no parameter where it still has its first value", async () => {
    const code = nest("log(0);\nif (b) found = true;\nlog(1);", { before: "let found = false;", after: "log(found);" });
    expect(await extract(code)).toMatch(/found = getFound\(b\);[^]*\(b\) \{\n {2}let found = false;/);
  });

  test("is no parameter where it is still an empty object", async () => {
    const code = nest("log(0);\nif (b) found = { b };\nlog(1);", { before: "let found = {};", after: "log(found);" });
    expect(await extract(code)).toMatch(/found = getFound\(b\);[^]*\(b\) \{\n {2}let found = \{\};/);
  });

  test("is no parameter where it is still an empty list", async () => {
    const code = nest("log(0);\nif (b) found = [b];\nlog(1);", { before: "let found = [];", after: "log(found);" });
    expect(await extract(code)).toMatch(/found = collectFound\(b\);[^]*\(b\) \{\n {2}let found = \[\];/);
  });

  test("is computed from its declaration on, and the work before that stays", async () => {
    const inner =
      "log(0);\nlet size = 0;\nlog(1);\nfor (const n of [0, 1]) {\n  if (n === b) size += n;\n}\nlog(size, arguments.length);";
    expect(await extract(nest(inner))).toMatch(/log\(0\);\n {4}const size = getSize\(b\);/);
  });

  test("is a variable that the cut declares and fills", async () => {
    const code = nest(
      "const rows = [];\nfor (const n of [0, 1]) {\n  if (n === b) rows.push(n);\n}\n\nlog(rows, arguments.length);",
    );
    expect(await extract(code)).toContain("const rows = collectRows(b);");
  });
});

describe("exits", () => {
  const loop = (inner: string) =>
    `export function subject(a, b) {\n  for (const row of [a, b]) {\n    if (row) {\n      if (a) {\n${indented(inner, "        ")}\n      }\n      log(3);\n    }\n    log(4);\n  }\n  log(5);\n  return 6;\n}\n`;
  const two = { options: { max: 2 } };

  test("of one kind are a boolean", async () => {
    expect(await extract(loop("log(0);\nif (b) break;\nlog(1);"), two)).toMatch(
      /if \(row && \w+\(a, b\)\) break;[^]*return true[^]*return false/,
    );
  });

  test.each([
    ["a comment", "if (/* set */ row)"],
    ["a looser operator", "if (row || b)"],
  ])("are tested apart from an `if` with %s", async (_name, head) => {
    const code = loop("log(0);\nif (b) break;\nlog(1);").replace("if (row)", head);
    expect(await extract(code, two)).toContain(`${head} {\n      if (`);
  });

  test("join a long test with one operand on each line", async () => {
    const test = `row && (a || b) && "${"long ".repeat(11)}" !== row && row !== 1234567890`;
    const code = loop("log(0);\nif (b) break;\nlog(1);").replace("if (row)", `if (${test})`);
    expect(await extract(code, two)).toContain("if (\n      row &&\n      (a || b) &&\n");
  });

  test("that return `false` still do", async () => {
    expect(await extract(loop("log(0);\nif (b) return false;\nlog(1);"), two)).toMatch(
      /if \(row && !\w+\(a, b\)\) return false;/,
    );
  });

  test("that return a handler's only value, `false`, are a boolean that says it is done", async () => {
    const code = loop("log(0);\nif (b) return false;\nlog(1);").replace("return 6", "return false");
    expect(await extract(code, two)).toMatch(/if \(row && \w+\(a, b\)\) return false;/);
  });

  test("with values are told from `undefined`", async () => {
    expect(await extract(loop("log(0);\nif (b) return b - 1;\nlog(1);"), two)).toContain(
      "if (result !== undefined) return result;",
    );
    expect(await extract(loop("log(0);\nif (b) return [b];\nlog(1);"), two)).toContain("if (result) return result;");
  });

  test("that only skip the rest are a plain `return`", async () => {
    const code =
      "export function subject(a, b) {\n  for (const row of [a]) {\n    switch (row) {\n      case 1:\n        log(1);\n        if (b) break;\n        log(2);\n        break;\n      default:\n        log(0);\n    }\n  }\n}\n";
    expect(await extract(code, { calls: "[[0], [2], [1, 0], [1, 1]]" })).toContain("if (b) return;");
  });
});

describe("the home", () => {
  const till = `
    class Till {
      #sum = 0;
      ring(a, b) {
        if (a) {
          log(0);
          if (b) this.#sum += b;
          log(this.#sum);
        }
        log("rung");
        log("done");
      }
    }
    export const subject = (a, b) => new Till().ring(a, b);`;

  test("of code that uses `this` is a method, private in the way of its class", async () => {
    expect(await extract(till)).toMatch(/this\.#updateSum\(b\);/);
    expect(await extract(till.replaceAll("#", "_").replace("ring(a, b) {", "ring = (a, b) => {"))).toMatch(
      /this\._updateSum\(b\);/,
    );
  });

  test("of a prototype's method is another", async () => {
    const code = `function Till() {}\n${nest(`${WORK}\nlog(this instanceof Till);`, { head: "Till.prototype.ring = function (a, b)" }).slice(7)}function subject(a, b) {\n  new Till().ring(a, b);\n}\n`;
    expect(await extract(code, { sourceType: "script", ecmaVersion: 5 })).toMatch(
      /^Till\.prototype\.\w+ = function \(b\) \{/m,
    );
  });

  test("of a component's method is among its `methods`", () => {
    const method = nest(`${WORK}\nthis.open = true;`, { head: "toggle(a, b)" }).slice(7).trimEnd();
    expect(rewritten(`export default {\n  methods: {\n${indented(method, "    ")},\n  },\n};\n`)).toMatch(
      /\},\n\n {4}updateOpen\(b\) \{/,
    );
  });

  test("of an arrow function's helper is before it, as an arrow function", async () => {
    expect(await extract(nest(WORK, { head: "const subject = (a, b) =>" }))).toMatch(/^const \w+ = \(b\) => \{/);
  });

  test("of a callback's helper is the top of the file, unless that takes too many parameters", () => {
    const code = (names: string) =>
      `export function subject(c, d, e, f) {\n  return [1].map(${indented(nest(`${WORK}\nlog(${names});`, { head: "(a, b) =>" }).slice(7), "  ").trim()});\n}\n`;
    expect(rewritten(code("c"))).toMatch(/^function \w+\(c, b\)/m);
    expect(rewritten(code("c, d, e, f"))).toMatch(/^ {2}function \w+\(b\)/m);
  });

  test.each([
    ["that nothing may leave", '"worklet";', WORK],
    ["that alone is strict", '"use strict";', WORK],
    [
      "that has helpers, where parameters would not do",
      "let n = 0;\nfunction bump() {\n  n++;\n}",
      `${WORK}\nlog(bump(), n);`,
    ],
  ])("is inside a function %s", async (_name, before, inner) => {
    const code = nest(inner, { before, test: `a${" &&\n  a".repeat(8)}` }).slice(7);
    const output = await extract(code, { sourceType: "script" });
    expect(output).toMatch(/^ {2}function \w+\(\) \{\n {4}log\(0\)/m);
  });

  test.each([
    ["(function () {", "})();"],
    ["(inputs) => {", "};"],
  ])("is inside `%s`, which wraps the file", (open, close) => {
    const host = indented(nest(WORK, { head: "api.run = function (a, b)" }).slice(7), "  ");
    expect(rewritten(`${open}\n${host}${close}\n`)).toMatch(/^.*\n {2}function \w+\(b\)/);
  });

  test("does not part a semicolon from the line that it guards", () => {
    const code = `;(${nest(WORK, { head: "(a, b) =>" }).slice(7).trimEnd().replaceAll(";", "")})()\n`;
    expect(rewritten(code)).toMatch(/^;\(\(a, b\) => \{[^]*\n\nfunction /);
  });

  test("is beside a local function that it would have to be given", async () => {
    const before = "function twice(n) {\n  return n * 2;\n}";
    const output = await extract(nest(`${WORK}\nlog(twice(b));`, { before, test: `a${" &&\n  a".repeat(8)}` }));
    expect(output).toMatch(/^ {2}function \w+\(\) \{\n {4}log\(0\)/m);
  });

  test("of a case in braces takes what the braces hold", () => {
    const code = `export function subject(a, b) {\n  switch (a) {\n    default: {\n${indented(WORK, "      ")}\n    }\n  }\n  log(3);\n  log(4);\n}\n`;
    expect(rewritten(code)).toMatch(/default: \{\n +\w+\(b\);/);
  });

  test("at the top of a module sees the module's variables", async () => {
    const code = "let n = 1;\nif (n) {\n  log(0);\n  if (n) n += 1;\n  log(n);\n}\nexport const subject = () => n;\n";
    expect(await extract(code, { calls: "[[]]" })).toMatch(/^const \w+ = \(\) => \{/m);
  });
});

describe("the name", () => {
  test.each([
    ["removeStaleEntries", `// Remove the stale entries, if any.\n${WORK}`, "a"],
    ["validateToken", "log(0);\nif (b) throw new Error();\nlog(1);", "a.token"],
    ["sendDraft", "a.sendHead();\nif (b) a.sendBody();\na.sendFoot();", 'a.kind === "draft"'],
    ["sendNonRemote", "a.sendHead();\nif (b) a.sendBody();\na.sendFoot();", "!a.isRemote"],
    ["collectErrors", "a.errors.push(0);\nif (b) a.errors.push(1);\nlog(1);", "!a.valid"],
    ["handleDraft", "a.head = 1;\nif (b) a.body = 2;\na.foot = 3;", 'a.kind === "draft"'],
    ["sendConfig", "a.sendHead();\nif (b) a.sendBody();\na.sendFoot();", "isPlainObject(a.config)"],
    ["saveToken", "if (b) throw new Error();\nif (!b) throw new Error();\nsave(a);", "a.token"],
    ["copyAppConfigJson", `// Copy the app.config.json to the folder.\n${WORK}`, "a"],
    ["send_draft", "a.send_head();\nif (b) a.send_body();\na.send_foot();", "a.draft"],
  ])("is %s", (name, inner, test) => {
    const head = name.includes("_") ? "function on_save(a, b)" : undefined;
    expect(rewritten(nest(inner, { test, head }))).toContain(`function ${name}(`);
  });
});

describe("a comment", () => {
  test("that opens the cut and names a place stays above the call", async () => {
    const output = await extract(nest(`// The end is logged below.\n${WORK}`));
    expect(output).toMatch(/if \(a\) \{\n {4}\/\/ The end is logged below\.\n {4}\w+\(b\);/);
  });

  test("that closes the block and names a place stays after the call", async () => {
    expect(await extract(nest(`${WORK}\n// The end is logged below.`))).toMatch(/\(b\);\n {4}\/\/ The end is/);
  });

  test.each(["Sizes below the limit are fine.", "Below we log it again."])("moves if it says: %s", async (text) => {
    expect(await extract(nest(`log(0);\n// ${text}\nif (b) log(1);\nlog(2);`))).toContain(`\n  // ${text}\n`);
  });
});

describe("pausing", () => {
  test("a generator delegates", async () => {
    expect(await extract(nest(`${WORK}\nyield 1;`, { head: "function* subject(a, b)" }))).toMatch(
      /yield\* \w+\(b\);[^]*function\* /,
    );
  });

  test("a cut that always awaits is awaited", async () => {
    expect(await extract(nest(`await a;\n${WORK}`, { head: "async function subject(a, b)" }))).toMatch(
      /await \w+\(a, b\);/,
    );
  });

  test("a path that never awaited still runs in step with its caller", async () => {
    const output = await extract(nest(`${WORK}\nif (b) await b;\nlog(1);`, { head: "async function subject(a, b)" }));
    expect(output.match(/log\("end"\)/g)).toHaveLength(2);
  });
});

describe("types", () => {
  test.each([true, false])("are as narrow as the tests before make them, typed: %s", (typed) => {
    const head = "function subject<T extends { id: number }, U>(a: T | undefined, b: string | number, c: U): void";
    const code = nest("log(a);\nif (b.length) log(a.id);\nlog(2);", {
      head,
      test: 'a && typeof b === "string"',
      after: "log(c);",
    });
    expect(rewritten(code, { language: "ts", typed })).toMatch(
      /function \w+<T extends \{ id: number \}>\(a: T, b: string\): void/,
    );
  });

  test.each([
    ["new Map<string, Row>()", "Map<string, Row>"],
    ["rows.length - 1", "number"],
    ["first(rows)", "Row"],
    ["first(rows).cells", 'Row["cells"]'],
    ["JSON.parse('1') as Row", "Row"],
    ["Math.max(rows.length, 1)", "number"],
    ["rows.some(Boolean)", "boolean"],
  ])("come from the first value `%s` where there is no checker", (value, type) => {
    const code = `interface Row { cells: number[] }\nconst first = (rows: Row[]): Row => rows[0];\n${nest(WORK, { head: "function subject(a: boolean, rows: Row[])", before: `const b = ${value};` })}`;
    expect(rewritten(code, { language: "ts" })).toContain(`(b: ${type})`);
  });

  test("come from the annotation of an imported function, if the file has imported its names", () => {
    const module = "export class Dial { level = 1; }\nexport const turn = (): Dial => new Dial();\n";
    // The list of the project's own folder may be remembered from the test before.
    fs.mkdirSync(path.join(projectFor(24), "parts"));
    fs.writeFileSync(path.join(projectFor(24), "parts/dials.ts"), module);
    const body = nest(WORK, { head: "function subject(a: number)", before: "const b = turn();" });
    expect(rewritten(`import { turn, Dial } from "./parts/dials.js";\n${body}`, { language: "ts" })).toContain(
      "(b: Dial)",
    );
    expectNoEdit(
      { rule, options, language: "ts", code: `import { turn } from "./parts/dials.js";\n${body}` },
      "unknown-type",
    );
  });

  test("join the import of the module that exports them", () => {
    fs.writeFileSync(
      path.join(projectFor(24), "gauges.ts"),
      "export class Gauge { level = 1; }\nexport const find = (): Gauge | undefined => new Gauge();\n",
    );
    const code = `import { find } from "./gauges.js";\n\n${nest("log(0);\nif (b) log(b.level);\nlog(1);", { head: "function subject(a: number)", before: "const b = find();" })}`;
    expect(rewritten(code, { typed: true })).toMatch(
      /^import \{ find, type Gauge \} from[^]*\(b: Gauge \| undefined\)/,
    );
  });

  test("of a returned literal stay what the annotation made them", () => {
    const code =
      'export function subject(a: number, b: number): { state: "on" | "off" } {\n  if (a) {\n    log(0);\n    if (b) return { state: "on" };\n    return { state: "off" };\n  }\n  log(1);\n  log(2);\n  log(3);\n  return { state: "off" };\n}\n';
    expect(rewritten(code, { language: "ts" })).toMatch(
      /return \w+\(b\);[^]*\(b: number\): \{ state: "on" \| "off" \} \{/,
    );
  });

  test("are JSDoc tags in JavaScript that the compiler checks", () => {
    expect(rewritten(`// @ts-check\n/**\n * @param {number} a\n * @param {string} b\n */\n${nest(WORK)}`)).toContain(
      "/**\n * @param {string} b\n */\nfunction ",
    );
  });
});

describe("with no good cut, the message says why", () => {
  const ts = { language: "ts" } as const;
  const box = "function subject(a: { text?: string }, b: number)";
  const counter = { before: "let n = 0;", after: "log(n);" };
  const cases: [keyof typeof OBSTACLES, string, Partial<Sample>?][] = [
    ["too-small", nest("if (b) log(1);\nlog(2);")],
    ["comment", nest("log(0);\n// The test above has ruled out zero.\nif (b) log(1);\nlog(2);")],
    // The function would be left with a test and a call.
    ["poor-cut", nest(`if (b) log(c, d, e);\n${WORK}\n${WORK}\n${WORK}`, { head: "function subject(a, b, c, d, e)" })],
    // The function would both fill in its argument and tell the caller to leave.
    ["poor-cut", nest("log(0);\nif (b) return;\na.size = 1;", { after: "log(3);\nlog(4);\nlog(5);" })],
    // The function would be given a value only to overwrite it.
    [
      "poor-cut",
      nest("n = a;\nif (b) n += 1;\nlog(n);", {
        head: "function subject(a: number, b: number)",
        before: "let n: number = a + 1;",
        after: "log(n);",
      }),
      ts,
    ],
    // The caller would drop the result at once.
    ["poor-cut", nest("log(0);\nif (b) n += 1;\nlog(n);", { before: "let n = a + 1;", after: "n = 0;\nlog(n);" })],
    [
      "too-many-parameters",
      nest("log(0);\nif (b) log(c, d, e, f);\nlog(1);", { head: "function subject(a, b, c, d, e, f)" }),
    ],
    [
      "too-many-parameters",
      nest("log(0);\nif (b) a++;\nif (c) log(d, e);", { head: "function subject(a, b, c, d, e)", after: "log(a);" }),
    ],
    [
      "too-many-functions",
      `export function subject(a, b) {\n  switch (a) {\n${[1, 2, 3].map((n) => `case ${n}:\n${WORK}\nbreak;`).join("\n")}\n}\nlog(1);\n}`,
    ],
    ["several-results", nest("log(0);\nif (b) n = a = 1;\nlog(1);", { ...counter, after: "log(n, a);" })],
    ["mixed-exits", nest("log(0);\nif (b) return log(1);\nlog(2);")],
    [
      "mixed-exits",
      `export function subject(a, b) { switch (a) { case 1: log(0); if (b) return [b]; log(1); break; default: log(2); } log(3); log(4); }`,
    ],
    [
      "mixed-exits",
      `export function subject(a, b) { for (;;) { if (a) { log(0); if (b) break; else continue; } log(1); log(2); } }`,
    ],
    ["shared-variable", nest("log(0);\nif (b) log(bump(), n);\nlog(1);", { before: "let n = 0;\nlog(() => n++);" })],
    ["shared-variable", nest("if (b) {\n  log(1);\n  n = 1;\n} else throw b;", counter)],
    [
      "shared-variable",
      nest("await a;\nif (b) job = start();\nlog(1);", {
        head: "async function subject(a, b)",
        before: "let job = null;",
        after: "log(job);",
      }),
    ],
    [
      "await-order",
      nest("log(0);\nif (b) await b;\nlog(1);", { head: "async function subject(a, b)", after: "log(3);\nlog(4);" }),
    ],
    ["too-small", nest("log(0);\nif (b) log(1);", { head: "async function subject(a, b)" })],
    [
      "several-results",
      "export function subject(a, b) { let n = 0; while (n < 9) { if (a) { n += 1; if (b) break; log(1); } log(2); } log(n); }",
    ],
    ["bound-to-function", nest("log(0);\nif (b) log(arguments.length);\nlog(1);")],
    ["bound-to-function", nest("log(0);\nif (b) log(use(b));\nlog(1);")],
    [
      "bound-to-function",
      `${nest(WORK, { before: "/* eslint-disable no-console */", after: "log(3);\n/* eslint-enable no-console */" })}`,
    ],
    [
      "narrowing",
      nest("log(0);\nif (isText) log(b.length);\nlog(1);", {
        head: "function subject(a: number, b: string | number)",
        before: 'const isText = typeof b === "string";',
      }),
      { typed: true },
    ],
    ["bound-to-function", nest(WORK, { test: 'process.env.NODE_ENV !== "production"' })],
    ["shared-variable", nest(WORK, { head: "function subject(a)", before: "const b = $derived(a);" })],
    [
      "unknown-type",
      `// @ts-check\n/**\n * @template V\n * @param {V[]} b\n */\n${nest(`${WORK}\nlog(/** @type {V} */ (a));`)}`,
    ],
    ["bound-to-function", nest(WORK, { before: "eval(a);" }).slice(7), { sourceType: "script" }],
    [
      "bound-to-function",
      "export class Gauge { readonly level: number = 0; constructor(a: number, b: number) { if (a) { log(0); if (b) this.level = 2; log(1); } log(2); log(3); } }",
      ts,
    ],
    ["narrowing", nest("log(0);\nif (b) log(a.text.length);\nlog(1);", { head: box, test: "a.text" }), ts],
    ["narrowing", nest("log(0);\nif (b) log(a.text.length);\nlog(1);", { head: box, test: "a.text" }), { typed: true }],
    [
      "narrowing",
      nest("if (b) a.text = 'b';\nelse a.text = 'c';\nlog(1);", {
        head: box,
        test: "!a.text",
        after: "log(a.text.length);",
      }),
      { typed: true },
    ],
    [
      "narrowing",
      `import { Base } from "base";\nexport class Tagger extends Base {\n${nest(
        "await log(0);\nif (b) log(this.item.uri);\nlog(1);",
        { head: "async run(b: number): Promise<void>", test: "this.item.isRecord()", after: "" },
      ).replace("export ", "")}}\n`,
      ts,
    ],
    ["unknown-type", nest(WORK, { head: "function subject(a: string)", before: "const b = JSON.parse(a);" }), ts],
    [
      "unknown-type",
      nest("log(0);\nif (b) found.push(b);\nlog(1);", { head: box, before: "const found = [];", after: "log(found);" }),
      { typed: true },
    ],
    [
      "unknown-type",
      "export const pick: Pick = (a: number, b: number) => { if (a) { log(0); if (b) return { on: 1 }; return {}; } log(1); log(2); log(3); return {}; };",
      ts,
    ],
  ];

  test.each(cases)("%s (%#)", (reason, code, more = {}) => {
    const sample = { rule, options, code, ...more };
    expectNoEdit(sample, reason);
    const [{ message }] = lint(sample);
    expect(message).toContain(OBSTACLES[reason]);
    expect(message.length).toBeLessThan(300);
  });
});

test("a nest too deep for one function becomes several", async () => {
  const level = (inner: string, n: number) => `if (n > ${n}) {\n${inner}\nlog(${n});\n}`;
  const code = `export function subject(n) {\n${[6, 5, 4, 3, 2, 1, 0].reduce(level, "if (n === 8) log('top');")}\nlog(n);\nreturn n;\n}`;
  const output = await extract(code, { options: { max: 3 }, calls: "[[0], [1], [2], [3], [4], [5], [6], [7], [8]]" });
  expect(output.match(/^function /gm)!.length).toBeGreaterThan(1);
});

test("a function that is cut out of another new one is never a closure of the original", () => {
  const inner = `log(0);\nif (b) {\n${indented(WORK, "  ")}\n}\nlog(3);`;
  const sealed = nest(inner, { before: '"worklet";' });
  expectNoEdit({ rule, options, code: sealed }, { unless: ['"worklet";', ""] });
});

test("a new function whose last `if` would wrap its body gets a guard", async () => {
  const output = await extract(nest("log(0);\nif (b) {\n  log(1);\n  log(2);\n  log(3);\n}"));
  expect(lint({ rule: "prefer-guard-clause", code: output })).toEqual([]);
});

test("with `unsafeFix`, --fix extracts", async () => {
  expect(await expectFix({ rule, code: nest(WORK), options: { max: 1, unsafeFix: true }, calls: PAIRS })).toMatch(
    /^function /m,
  );
});

describe("the new function", () => {
  const ts = { language: "ts" } as const;

  test("is not given a value that it overwrites", async () => {
    const inner = "plan = { a };\nif (b) plan.b = b;\nlog(plan);";
    const output = await extract(nest(inner, { before: "let plan = log(0);", after: "log(plan);" }));
    expect(output).toMatch(/plan = \w+\(a, b\);/);
    expect(output).toContain("  const plan = { a };");
  });

  test("is given a value that its first assignment reads", async () => {
    const inner = "plan = [plan];\nif (b) plan.push(b);\nlog(plan);";
    const output = await extract(nest(inner, { before: "let plan = a + 1;", after: "log(plan);" }));
    expect(output).toMatch(/plan = \w+\(b, plan\);/);
  });

  test("is written once for two cuts with the same code", async () => {
    const output = await extract(nest(`${WORK}\n} else {\n${WORK}`).replace("  } else", "} else"));
    expect(output.match(/^function /gm)).toHaveLength(1);
  });

  test("joins a call that fits once it has moved left", async () => {
    const [first, second] = ['"the first half of a long line"', '"and the second half of the same line."'];
    const output = await extract(nest(`log(\n  ${first},\n  ${second},\n);\nif (b) log(1);\nlog(2);`));
    expect(output).toContain(`  log(${first}, ${second});`);
  });

  test("keeps the literal type of a constant", () => {
    const code = nest("log(mode);\nif (b) log(1);\nlog(2);", {
      head: "function subject(a: number, b: number)",
      before: 'const mode = "fast";',
    });
    expect(rewritten(code, ts)).toContain('mode: "fast"');
  });

  test.each([
    ['path.join(root, "cache")', "string"],
    ['root.split("/")', "string[]"],
    ["home!", "Date"],
    ["/a+/.exec(root)", "RegExpExecArray | null"],
    ["root.match(/a+/)", "RegExpMatchArray | null"],
    ["root.slice(1)", "string"],
    ['root.split("/").slice(1)', "string[]"],
    ["isRoot(root)", "boolean"],
  ])("takes the type of %s", (value, type) => {
    const head = "function subject(a: number, root: string, home?: Date)";
    const isRoot = 'const isRoot = (name: string) => name === "/" || !name;\n';
    expect(rewritten(isRoot + nest(WORK, { head, before: `const b = ${value};` }), ts)).toContain(`(b: ${type})`);
  });

  test.each([
    ["", "\n"],
    [",", ",\n"],
  ])("ends its parameters as the file ends its arguments, with %j", (comma, ending) => {
    const names = ["First", "Second", "Third"].map((word) => `theVeryVeryVeryMuchTooLong${word}Parameter`).join(", ");
    const code = nest(`${WORK}\nlog(${names});`, { head: `function subject(a, b, ${names})` });
    const habits = `log(\n  {\n    a: 1,\n  },\n  2${comma}\n);\n`;
    expect(rewritten(habits + code)).toContain(`\n  theVeryVeryVeryMuchTooLongThirdParameter${ending}) {`);
  });

  test("has no line too long for the file", () => {
    const kinds = ["started", "paused", "resumed", "cancelled", "finished", "failed", "unknown"];
    const union = kinds.map((kind) => `\n  | Report<"${kind}">`).join("");
    const code = nest("log(0);\nif (b) return log(1);\nreturn log(2);", {
      head: `function subject(a: number, b: number):${union}`,
    });
    const lengths = rewritten(code, ts)
      .split("\n")
      .map(({ length }) => length);
    expect(Math.max(...lengths)).toBeLessThan(80);
  });

  test("is no method where `this` has a type of its own", () => {
    const body = "if (a) { this.clear(); if (b) this.fill(); this.flush(); } log(1); log(2);";
    const code = `export class Pen { draw(this: Canvas, a: number, b: number) { ${body} } }`;
    expectNoEdit({ rule, options, code, ...ts }, { unless: ["this: Canvas, ", ""] });
  });

  test.each([
    ["migrateSettings", nest(WORK, { before: "// Migrate the settings if there are any." })],
    ["reportBody", nest(WORK, { head: "function subject(body, b)", test: 'typeof body === "string"' })],
    [
      "parseTotal",
      nest("b.seen = true;\nif (b.large) total += 2;\nlog(2);", {
        head: "function parse(a, b)",
        before: "let total = a + 1;",
        after: "log(total);",
      }),
    ],
  ])("is named %s", (name, code) => {
    expect(rewritten(code)).toContain(`function ${name}(`);
  });
});
