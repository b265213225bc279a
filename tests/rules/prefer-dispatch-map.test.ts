import { describe, expect, test } from "vitest";
import { breaking, LETTERS, NUMBERS, returning, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix, expectSuggestion } from "../support/expect-fix";
import { expectNoAutofix, expectQuiet as expectNoReport, type Reason } from "../support/expect-quiet";
import { dedent, lint, runFix, underlined, type Sample } from "../support/lint";

const rule = "prefer-dispatch-map";
const fix = (code: string, more: Partial<Parameters<typeof expectFix>[0]> = {}) =>
  expectFix({ rule, code, calls: LETTERS, ...more });
const expectQuiet = (code: string, reason: Reason, more: Partial<Sample> = {}) =>
  expectNoReport({ rule, code, ...more }, reason);

/** Lets through tables that are too short to be worth it by default. */
const short = { options: { minArms: 2 } };

const LOGGING = breaking(...[1, 2, 3, 0].map((n) => `log({ size: ${n} })`));

describe("the report", () => {
  test("underlines the keyword, and names the selector", () => {
    const sample = { rule, code: subjectOf(NUMBERS) };
    const [report, another] = lint(sample);
    expect(another).toBeUndefined();
    expect(underlined(sample, report)).toBe("switch");
    expect(report.message).toBe("These 4 arms only pick a value by `key`. Look it up in a table.");
  });

  test("counts the default towards minArms", () => {
    const more = (arm: string): Reason => ({ unless: ['case "a":', `${arm}\ncase "a":`] });
    expectQuiet(subjectOf(NUMBERS), more('case "d": return 4;'), { options: { minArms: 5 } });
    expectQuiet(subjectOf(switchOn("key", returning("1", "2", "3"))), more("default: return 0;"));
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
    expect(await fix(subjectOf(body, "(key, on)"), { calls, ...short })).toContain(".get(key)?.get(on) ?? 0");
  });

  test("a second selector is read only where the first has a key", async () => {
    const arms = ["a", "b", "c"].map((key, at) => `  if (key === "${key}" && box.size === 1) return ${at + 1};`);
    const calls = '[["a", { size: 1 }], ["b", { size: 1 }], ["c", { size: 1 }], ["z", null]]';
    await fix(subjectOf(`${arms.join("\n")}\n  return 0;`, "(key, box)"), { calls, ...short });
  });

  test("two chains around common work give paired steps, of which a key may lack one", async () => {
    const closing = '  if (key === "a") log(4);\n  else if (key === "b") log(5);\n  else log(6);';
    const code = subjectOf(`${switchOn("key", breaking("log(1)", "log(2)", "log(3)"))}\n  log("work");\n${closing}`);
    expect(lint({ rule, code })).toMatchObject([{ messageId: "pairedDispatch" }]);
    expect(await fix(code)).toContain('steps?.before();\n  log("work");\n  if (steps?.after) {');
    expectQuiet(code.replace('log("work")', "key = next()"), { unless: ["key = next()", "next()"] });
  });

  test("a marked fallthrough gives a call", async () => {
    const bodies = ["log(1);\n      // falls through", ...breaking("log(2)", "log(3)", "log(0)")];
    expect(await fix(subjectOf(switchOn("key", bodies)))).toContain("log(1);\n  // falls through\n  handleB();");
  });
});

describe("a Set", () => {
  const stacked = (hit: string, miss: string) =>
    `  switch (type) {\n${[..."abcdef"].map((key) => `    case "${key}":\n`).join("")}      ${hit}\n    default:\n      ${miss}\n  }`;
  const within = (body: string) =>
    `function isImage(type) {\n${body}\n}\nexport const subject = (key) => isImage(key);\n`;

  test.each([
    ["return true;", "return false;", "return IMAGE_TYPES.has(type);"],
    ["return false;", "return true;", "return !NON_IMAGE_TYPES.has(type);"],
    ['return "video";', "return null;", 'return VIDEO_TYPES.has(type) ? "video" : null;'],
  ])("stands for arms that all `%s`", async (hit, miss, expected) => {
    expect(await fix(within(stacked(hit, miss)))).toContain(expected);
  });
});

describe("rows", () => {
  test("write the shared code once, where `this`, `await` and locals still work", async () => {
    const send = (verb: string) => `const reply = await this.#send("${verb}", id);\n        return reply;`;
    const arms = ["GET", "PUT", "POST"].map((verb) => `{\n        ${send(verb)}\n      }`);
    const run = `  async run(key, id) {\n${switchOn("key", [...arms, "return null;"])}\n  }`;
    const code = `class Client {\n  #send(verb, id) {\n    return [verb, id];\n  }\n${run}\n}\nexport const subject = (key) => new Client().run(key, 1);\n`;
    const output = await fix(code);
    expect(output).toContain("const verb = VERB_BY_KEY.get(key);");
    expect(output.match(/this\.#send/g)).toHaveLength(1);
  });

  test("take the default as one more row, and name each field", async () => {
    const rows = [1, 2, 3, 4].map((n) => `log({ level: ${n}, isLoud: ${n > 2} })`);
    const output = await fix(subjectOf(switchOn("key", breaking(...rows))));
    expect(output).toContain("const { level, isLoud } = LEVEL_AND_IS_LOUD_BY_KEY.get(key) ?? {");
    expect(output).toContain("log({ level, isLoud });");
  });

  test("never give a function its row as `this`", async () => {
    const helpers = [..."abc"].map((name) => `function ${name}Parser(size) {\n  return [this, size];\n}\n`).join("");
    await fix(
      helpers +
        subjectOf(switchOn("key", returning("aParser(1)", "bParser(2)", "cParser(3)", "0"))).replace(
          /\((\d)\)/g,
          "({ size: $1 })",
        ),
      short,
    );
  });

  test("name a number for its operator", async () => {
    const arms = switchOn("unit", returning("n * 60", "n * 3600", "n * 86400", "null"));
    expect(await fix(subjectOf(arms, "(unit, n = 2)"))).toContain("const factor = FACTOR_BY_UNIT.get(unit);");
  });

  test("break a conditional that is assigned before its `?` and `:`", async () => {
    const helpers = [..."ABC"].map((name) => `const parse${name} = (text) => text + "${name}";\n`).join("");
    const long = `"${"none ".repeat(7)}"`;
    const arms = switchOn(
      "key",
      breaking(...[..."ABC"].map((name) => `parsedDocument = parse${name}("some text")`), `parsedDocument = ${long}`),
    );
    expect(await fix(helpers + subjectOf(`  let parsedDocument;\n${arms}\n  return [parsedDocument];`))).toContain(
      `const parsedDocument = parser\n    ? parser("some text")\n    : ${long};`,
    );
  });

  test("hold classes", async () => {
    const classes = [..."ABC"].map((name) => `class ${name}Task {\n  name = "${name}";\n}\n`).join("");
    const arms = switchOn("key", returning("new ATask()", "new BTask()", "new CTask()", "null"));
    expect(await fix(classes + subjectOf(arms))).toContain("return TaskClass ? new TaskClass() : null;");
  });

  test("hold components and attributes", () => {
    const components = [..."ABC"].map((name) => `const ${name}Icon = () => null;\n`).join("");
    const elements = [..."ABC"].map((name) => `<${name}Icon tone="${name}">x</${name}Icon>`);
    const code = components + subjectOf(switchOn("key", returning(...elements, "null")));
    expect(runFix({ rule, code, language: "jsx" }).output).toMatch(/<(\w+)\.Icon tone=\{\1\.tone\}>x<\/\1\.Icon>/);
  });

  test("wrap a row that does not fit", async () => {
    const arms = switchOn("key", returning(`"${"a word ".repeat(10)}"`, "2", "3", "4", "0"), [
      '"a"',
      '"b"',
      '"c"',
      '"z"',
    ]);
    expect(await fix(subjectOf(arms))).toContain('  [\n    "a",\n    "a word');
  });

  test("copy a row that is the whole of an object", async () => {
    const objects = [1, 2, 3].map((n) => `{ level: ${n}, depth: ${n}0 }`);
    expect(await fix(subjectOf(switchOn("key", returning(...objects, "null"))))).toContain("? { ...entry } : null;");
  });
});

describe("handlers", () => {
  test("stand for a family of operations on the same operands", async () => {
    const arms = switchOn("key", [...returning("x + y", "x - y", "-x"), "throw new Error(key);"]);
    expect(await fix(subjectOf(arms, "(key, x = 5, y = 2)"))).toContain('["c", (x) => -x]');
  });
});

describe("the variable above", () => {
  const arms = switchOn("key", breaking("size = 1", "size = 2", "size = 3", "size = 4"));
  const lookup = "SIZE_BY_KEY.get(key) ?? 4;";

  test.each([
    ["goes, if it is only returned", "let size;", "return size;", `{\n  return ${lookup}\n}`],
    ["loses a first value that is dead", "let size = 0;", "return [size];", `{\n  const size = ${lookup}`],
    ["stays a `let` for later code", "let size;", "size += 1;\n  return size;", `{\n  let size = ${lookup}`],
    ["is a `const` for a later callback", "let size;", "return [0].map(() => size);", `const size = ${lookup}`],
    ["stays for a hoisted function", "let size;", "return get();\n  function get() { return size; }", "let size;"],
    ["keeps a first value that does something", "let size = log(0);", "return size;", "let size = log(0);"],
  ])("%s", async (_name, above, below, expected) => {
    expect(await fix(subjectOf(`  ${above}\n${arms}\n  ${below}`))).toContain(expected);
  });

  test("keeps a first value that makes the same call as an arm", async () => {
    const calls = switchOn("key", breaking(...[1, 2, 3, 4].map((n) => `size = log({ size: ${n} })`)));
    await fix(subjectOf(`  let size = log({ size: 1 });\n${calls}\n  return size;`));
  });
});

describe("a cell becomes a variable", () => {
  const rows = (code: (cell: string) => string, cells = ['"x"', '"y"', '"z"'], rest = "return null;") =>
    switchOn("key", [...cells.map(code), rest]);

  test("that stays apart from a keyword", async () => {
    expect(await fix(subjectOf(rows((cell) => `log(0); return${cell};`)))).toContain("return mappedSubject");
  });

  test("but for the default's, where the lookup cannot read it", async () => {
    const arm = (cell: string) => `return [7].map((item) => { const own = item; return { size: ${cell}, own }; });`;
    await fix(subjectOf(rows(arm, ["1", "2", "3"], arm("own"))));
  });

  test("but not in a callback that is sent elsewhere", () => {
    const arms = rows((cell) => `return page.evaluate(() => setColour(${cell}));`);
    expectQuiet(subjectOf(arms, "(key, page)"), "out-of-reach");
  });
});

describe("dispatches with the same rows", () => {
  const twice = (name: string) =>
    `export const subject = (key) => [sizeOf(key), ${name}(key)];\n` +
    ["sizeOf", name].map((one, at) => `function ${one}(key) {\n${NUMBERS.replace("0", `-${at}`)}\n}\n`).join("");

  test("share a table, and keep their defaults", async () => {
    expect((await fix(twice("getSize"))).match(/new Map|switch/g)).toEqual(["new Map"]);
  });

  test("get one each where the values mean different things", async () => {
    expect((await fix(twice("getRank"))).match(/new Map|switch/g)).toEqual(["new Map", "new Map"]);
  });
});

test("a chain that goes on with another test keeps its `else if`", async () => {
  const links = ["a", "b", "c"]
    .map((one, at) => `if (key === "${one}") {\n    log({ size: ${at} });\n  } else `)
    .join("");
  const code = subjectOf(`  ${links}if (isLoud) {\n    log(0);\n  }`, "(key, isLoud = true)");
  expect(await fix(code)).toContain("} else if (isLoud) {\n    log(0);");
  expectQuiet(code.replace("if (isLoud)", "if (!key)"), "goes-on-in-default");
});

test("a function that a mock's factory calls may run before any table", () => {
  const code = `vi.mock("./sizes", () => ({ size: first() }));\nfunction first() { return sizeOf("a"); }\nfunction sizeOf(key) {\n${NUMBERS}\n}\n`;
  expectNoAutofix({ rule, code }, { unless: ["first() }", "1 }"] });
});

describe("a miss leaves a target as it was:", () => {
  const arms = switchOn("key", breaking("size = 1", "size = 2", "size = 3"));
  const options = { minArms: 3 };

  test.each([
    ["let size = 9;", "const size = SIZE_BY_KEY.get(key) ?? 9;"],
    ["let size;", "const size = SIZE_BY_KEY.get(key);"],
    ["let size = key;", "const size = SIZE_BY_KEY.get(key) ?? key;"],
    ["let size = log(1);", "size = SIZE_BY_KEY.get(key) ?? size;"],
  ])("%s", async (declaration, expected) => {
    expect(await fix(subjectOf(`  ${declaration}\n${arms}\n  return [size];`), { options })).toContain(expected);
  });

  test("a default that only breaks", async () => {
    const code = subjectOf(`  let size = 9;\n${arms.replace(/\}$/, "default: break;\n}")}\n  return [size];`);
    expect(await fix(code)).toContain("const size = SIZE_BY_KEY.get(key) ?? 9;");
  });

  test("a property is not set again", async () => {
    const code = subjectOf(
      `  const box = { set size(value) { log(value); } };\n${arms.replaceAll("size", "box.size")}`,
    );
    await fix(code, short);
  });
});

describe("the fix keeps behaviour with", () => {
  test.each([
    ["null and undefined results", returning("null", "undefined", "0", '"other"')],
    ["arms that throw", ['throw new Error("a b");', 'throw new Error("c d");', 'throw new Error("e f");', "return 0;"]],
    ["bare returns", [...[1, 2, 3].map((n) => `log({ size: ${n} });\n      return;`), "return 0;"]],
    [
      "a cell that is falsy",
      [...breaking("log({ size: 0 })", "log({ size: 2 })", "log({ size: 3 })"), "throw new Error();"],
    ],
  ])("%s", async (_name, bodies) => {
    const labels = ['"a"', '"b"', '"c"', '"z"'].slice(0, bodies.length - 1);
    await fix(subjectOf(switchOn("key", bodies, labels)));
  });

  test("keys that differ only in type, and keys that look like code", async () => {
    const labels = ["1", '"1"', "1n", '"__proto__"', "'\"*/\\n'", "null"];
    const code = subjectOf(switchOn("key", returning("1", "2", "3", "4", "5", "6", "0"), labels));
    await fix(code, { calls: `[${labels.map((label) => `[${label}]`)}, [true], [undefined]]` });
  });

  test("objects that are fresh on each call", async () => {
    const pick = `function pick(key) {\n${switchOn("key", returning("{ size: 1 }", "{ size: 2 }", "{ size: 3 }", "0"))}\n}\n`;
    await fix(pick + subjectOf("  return pick(key) === pick(key);"));
  });

  test("a selector that has an effect on the target", async () => {
    const arms = switchOn("(total += 10, key)", breaking("total += 1", "total += 2", "total += 3", "total += 4"));
    await fix(subjectOf(`  let total = 0;\n${arms}\n  return total;`));
  });

  test("a variable of an outer function, read before any call", async () => {
    const wrap = (bodies: string[]) =>
      `function create(count = 0, bump = () => ++count) {\n  return function sizeOf(key) {\n  bump();\n${switchOn("key", bodies)}\n  };\n}\nexport const subject = create();\n`;
    await fix(wrap(returning("count + 1", "log(count)", "count * 2", "0")));
    expectQuiet(wrap(returning("count + 1", "bump() + count", "count * 2", "0")), "unsteady-input");
  });

  test("a shadowed Map", async () => {
    expect(await fix(`export class Map {}\n${subjectOf(NUMBERS)}`)).toContain("new globalThis.Map(");
  });

  test("ES2015, which has no `?.` and no `??`", async () => {
    const code = `function subject(key) {\n${NUMBERS}\n}\n`;
    expect(await fix(code, { ecmaVersion: 2015, sourceType: "commonjs", ...short })).not.toContain("??");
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

  test("nowhere if its keys are declared later", () => {
    const arms = switchOn("key", returning("1", "2", "3", "0"), ["Kind.A", "Kind.B", "LAST"]);
    const keys = 'const Kind = { A: "a", B: "b" };\nconst LAST = `${""}c`;\n';
    expectQuiet(subjectOf(arms) + keys, "below-its-use");
    expectQuiet(`${subjectOf(arms)}log(subject);\n${keys}`, "no-place");
  });

  test("inside a wrapper that keeps a script's names private", async () => {
    const code = `var subject = (function () {\n  return function sizeOf(key) {\n${NUMBERS}\n  };\n})();\n`;
    expect(await fix(code, { sourceType: "script" })).toMatch(/^var subject = \(function \(\) \{\n {2}const /);
  });

  test("nowhere where it would be a new global", () => {
    expectQuiet(`function subject(key) {\n${NUMBERS}\n}\n`, "no-place", { sourceType: "script" });
  });

  test("under its own name, for more tables in one class than ESLint has passes", async () => {
    const methods = Array.from({ length: 12 }, (_, at) => `  size${at}(key) {\n${NUMBERS.replace("3", `3${at}`)}\n  }`);
    const code = `let a;\nclass Many {\n${methods.join("\n")}\n}\nexport const subject = (key) => a ?? new Many().size1(key);\n`;
    const output = await fix(code, { partial: true });
    expect(new Set(output.match(/const \w+ = new Map/g)).size).toBe(12);
    expect(output).not.toContain("\n\n\n");
  });
});

describe("the result reads well:", () => {
  test("functions that are called alike become the entries", async () => {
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
    const output = await fix(subjectOf(`  let size;\n${arms}\n  return size;`), short);
    expect(output).toContain("  const size = SIZE_BY_KEY.get(key);\n  if (size === undefined) {");
  });

  test("braces go around the whole of an outer case", async () => {
    const inner = switchOn("key", LOGGING).replace(/^/gm, "    ");
    const code = subjectOf(`  switch (typeof key) {\n    case "string":\n${inner}\n      break;\n  }`);
    expect(await fix(code)).toMatch(/case "string": \{\n {6}const size[^]*break;\n {4}\}\n {2}\}/);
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
        return (
          SUBJECT_BY_KEY.get(key) ??
          // Not a size.
          0 // sizes
        );
      }`;
    await fix(code, { output });
  });

  test("a comment that speaks of the default goes above the lookup", async () => {
    const code = subjectOf(NUMBERS.replace("return 0;", "// An unknown key has no size.\n      return 0;"));
    expect(await fix(code)).toContain("  // An unknown key has no size.\n  return SUBJECT_BY_KEY.get(key) ?? 0;");
  });

  test.each([
    ["an array", "export const list = [\n  1,\n  2\n];\n"],
    ["an export", "const one = 1;\nexport {\n  one\n};\n"],
    ["an object far down the file", `${"log(1, 2, 3, 4);\n".repeat(200)}export const box = {\n  size: 1\n};\n`],
  ])("the last row has no comma where %s has none", (_what, other) => {
    expect(runFix({ rule, code: subjectOf(NUMBERS) + other }).output).toContain('["c", 3]\n]);');
  });

  test("tabs, CRLF and the lack of semicolons are kept", async () => {
    const restyle = (text: string) => text.replaceAll("  ", "\t").replaceAll(";", "").replaceAll("\n", "\r\n");
    const code = subjectOf(switchOn("key", LOGGING));
    await fix(restyle(code), { output: restyle(runFix({ rule, code }).output) });
  });
});

describe("a suggestion, which `unsafeFix` applies, is for", () => {
  const kinds = switchOn("key", returning("1", "2", "3", "0"), ["Kind.A", "Kind.B", "Kind.C"]);

  test.each([
    ["keys that another file could change", `export const Kind = { A: "a", B: "b", C: "c" };\n${subjectOf(kinds)}`],
    [
      "a callback of an unknown API",
      `const wrap = log.wrap ?? ((fn) => fn);\nexport const subject = wrap((key) => {\n${NUMBERS}\n});\n`,
    ],
    ["JavaScript that the compiler checks", `// @ts-check\n${subjectOf(NUMBERS)}`],
  ])("%s", async (_name, code) => {
    const output = await expectSuggestion({ rule, code, calls: LETTERS }, "useTable");
    await fix(code, { options: { unsafeFix: true }, output });
  });
});

describe("directives", () => {
  test("on the switch, or around it, keep the rule quiet", () => {
    const onLine = `  // eslint-disable-next-line default-case\n${NUMBERS}`;
    expectQuiet(subjectOf(onLine), "parts-directive");
    expectQuiet(subjectOf(`  /* eslint-disable no-magic-numbers */\n${NUMBERS}`), "leaves-region");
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

describe("an arrow function that is left with one `return`", () => {
  const concise = "export const sizes = [1].map((size) => size * 2);\n";
  const arrowOf = (body: string, signature = "(key)") => `export const subject = ${signature} => {\n${body}\n};\n`;

  test("loses its braces, as the file's other arrows have none", async () => {
    expect(await fix(concise + arrowOf(NUMBERS))).toContain("subject = (key) => SUBJECT_BY_KEY.get(key) ?? 0;\n");
  });

  test("goes on to a second line where the first is full", async () => {
    const code = concise + arrowOf(NUMBERS, "(key, _firstOfItsOtherInputs, _secondOfItsOtherInputs)");
    expect(await fix(code)).toContain("Inputs) =>\n  SUBJECT_BY_KEY.get(key) ?? 0;\n");
  });

  test.each([
    ["the file has no other arrow", arrowOf(NUMBERS)],
    [
      "another arrow has them",
      `${concise}export const halves = sizes.map((size) => {\n  return size / 2;\n});\n${arrowOf(NUMBERS)}`,
    ],
    ["it has a comment", concise + arrowOf(`${NUMBERS}\n  // No more keys.`)],
    ["it gives an object", concise + arrowOf(switchOn("key", returning(...[1, 2, 3, 0].map((n) => `{ size: ${n} }`))))],
  ])("keeps them if %s", async (_title, code) => {
    expect(await fix(code)).toContain("subject = (key) => {\n");
  });
});

describe("it is quiet on", () => {
  const withLabels = (...labels: string[]) => switchOn("key", returning("1", "2", "3", "0"), labels);
  const inLoop = (body: string) => `for (var item of list) {\n${body}\n}`;
  const giving = (...values: string[]) => switchOn("key", returning(...values, "0"));
  const doing = (...statements: string[]) => switchOn("key", breaking(...statements, "log(0)"));
  const family = (first: string) => giving(first, "list.length + 1", "-list");
  const stack = (body: string) => body.replace('case "a":', 'case "a":\ncase "z":');

  test.each([
    ["a repeated label", withLabels('"a"', '"b"', '"a"'), "repeated-key"],
    ["0 and -0", withLabels("0", "-0", "1"), "repeated-key"],
    ["NaN", withLabels("7", "8", "NaN"), "repeated-key"],
    ["a label that varies", withLabels("7", "8", "list"), "not-constant"],
    [
      "loose equality",
      `${[1, 2, 3].map((n) => `if (key == ${n}) {\nreturn ${n + 1};\n}`).join("\n")}\nreturn 0;`,
      { unless: [/==/g, "==="] },
    ],
    [
      "an unmarked fallthrough",
      switchOn("key", ["log(1);", ...breaking("log(2)", "log(3)", "log(0)")]),
      "unmarked-fallthrough",
    ],
    [
      "arms that end in different ways",
      `${switchOn("key", ["return 1;", ...breaking("log(2)", "log(3)", "log(0)")])}\nlog(4);`,
      "mixed-endings",
    ],
    ["arms that change several locals", doing("list = 1", "key = 2", "list = 3"), "changes-local"],
    ["a `break` inside an arm", doing(...[1, 2, 3].map((n) => `if (list) break;\nlog(${n})`)), "steers"],
    ["a name that two arms share", doing("var own = 1", "var own = 2", "var own = 3"), "shares-declaration"],
    [
      "closures over a loop's `var`",
      inLoop(switchOn("key", returning("log(1) + item", "item * 2", "-item", "0")).replace("log(1)", "log(item = 1)")),
      "changes-local",
    ],
    ["`arguments`", family("arguments[1]"), "needs-frame"],
    ["`this`", family("this.size + list"), "needs-frame"],
    ["`await`", family("await list"), "awaits"],
    ["a hook", family("useSize(list)"), "hook"],
    ["`eval`", `eval("");\n${family("list * 2")}`, "dynamic-names"],
    ["an input that is not yet declared", `${family("list + late")}\nlet late;`, "unsteady-input"],
    ["a label on the default of handlers", family("list * 2").replace("default:", 'case "z":\ndefault:'), "copies-arm"],
    ["texts that differ in a word", giving("`${list}.dll`", "`${list}.so`", "`${list}.dylib`"), "unlike-arms"],
    ["a label", `sizes: ${NUMBERS}`, "steers"],
    ["arms that only call a getter", giving("list.getA()", "list.getB()", "list.getC()"), "unlike-arms"],
    [
      "a chain that goes on after another test",
      `${["key === 1", "key === 2", "key === 3", "list", "key === 4"].map((test, at) => `if (${test}) third.size = 1${at};`).join("\nelse ")}`,
      "goes-on-in-default",
    ],
    ["a constant among operations", family("1"), "wraps-constant"],
    [
      "an arm of two statements",
      switchOn("key", breaking("log(1);\nlog(list)", "list.pop()", "list.sort()", "log(0)")),
      "long-arm",
    ],
    ["three inputs", family("list + key + third"), "many-inputs"],
    ["arms that only call unrelated things", doing("log(1)", "list.pop()", "log(list, 2)"), "unlike-arms"],
    ["a default that is one more operation", family("list * 2").replace("return 0", "return list / 2"), "unlike-arms"],
    ["stacked labels over an operation", stack(family("list * 2")), "copies-arm"],
    ["stacked labels over a long value", stack(giving(`"${"long ".repeat(12)}"`, "2", "3")), "copies-arm"],
    [
      "a label on a default of its own kind",
      switchOn("key", LOGGING).replace(/default:[^]*;/, 'case "z":\ndefault:\nlist.pop();'),
      { unless: ['case "z":', ""] },
    ],
    [
      "a few early returns",
      `${[1, 2, 3, 4].map((n) => `if (key === ${n}) return ${n + 1};`).join("\n")}\nlog(0);`,
      "clumsy-lookup",
    ],
    ["three values before a `throw`", NUMBERS.replace("return 0", "throw new Error()"), "clumsy-lookup"],
    ["three arms of one line each", NUMBERS.replaceAll(":\n", ": "), "few-keys"],
    ["a short list by its indexes", withLabels("0", "1", "2"), "few-keys"],
    [
      "a few values by pairs of keys",
      `${[1, 2, 3, 4].map((n) => `if (key === ${n} && list === 1) return ${n}0;`).join("\n")}\nreturn 0;`,
      "nested-maps",
    ],
    ["two values", giving("true", "false", "true"), "few-values"],
    [
      "three values under many labels",
      NUMBERS.replace('case "a":', "case 1: case 2: case 3: case 4: case 5:"),
      "few-values",
    ],
    ["rows that would wrap", giving(...[..."abc"].map((letter) => `"${`${letter} word `.repeat(18)}"`)), "long-rows"],
    [
      "a row that is only copied to variables",
      doing(...[1, 2, 3].map((n) => `list = ${n};\nthird = ${n}0`)),
      "copies-row",
    ],
    [
      "a row that is taken apart and put together again",
      switchOn("key", returning(...[1, 2, 3, 4].map((n) => `{ size: ${n}, depth: ${n}0 }`))),
      "copies-row",
    ],
    ["calls that differ in a constant and a function", family("move(list, 1)"), "unlike-arms"],
    ["an arm that is commented out", NUMBERS.replace("default:", '// case "d": return 4;\ndefault:'), "unfinished"],
    [
      "a marker between stacked labels",
      stack(NUMBERS).replace('case "z":', '// falls through\ncase "z":'),
      "comment-in-arm",
    ],
    ["arms that only read a property", giving("list.a", "list.b", "list.c"), "unlike-arms"],
    ["values that are their keys", giving('"a"', '"b"', '"x"'), "echoes-keys"],
    ["four columns", giving(...[1, 2, 3].map((n) => `log(${n}, ${n}0, ${n}00, ${n}000)`)), "many-columns"],
    ["a cell of several lines", giving("`a\nb`", "2", "3"), "long-cell"],
    ["a cell that a miss would look like", giving("log(null)", "log(2)", "log(3)"), "null-cell"],
    ["columns without names", giving("log(1, 4)", "log(2, 5)", "log(3, 6)"), "no-name"],
    ["a comment in code that would be shared", giving("log(/* first */ 1)", "log(2)", "log(3)"), "comment-in-arm"],
    [
      "texts that a tool extracts for translation",
      giving('t("One")', 't("Two")', 't("Three")'),
      { unless: [/\bt\(/g, "say("] },
    ],
    ["a count of arguments", switchOn("arguments.length", returning("log(1)", "log(2)", "log(3)", "0")), "for-speed"],
    ["a scanner", switchOn("key.charCodeAt(0)", returning("1", "2", "3", "0"), ["9", "10", "13"]), "for-speed"],
    ["a loop over bytes", `for (const each of third.bytes) {\n${doing("log(1)", "log(2)", "log(3)")}\n}`, "for-speed"],
    ["a loop over characters", inLoop(withLabels('"("', '")"', '";"')), "for-speed"],
    ["a switch that says it is hot", `// Hot: a switch beats a map here.\n${NUMBERS}`, "for-speed"],
    ["a build-time constant", NUMBERS.replace("(key)", "(process.env.STAGE)"), "build-time"],
    ["a function that runs in a page", `return third.evaluate(function size(key) {\n${NUMBERS}\n});`, "out-of-reach"],
    [
      "a choice that goes on in the default",
      NUMBERS.replace("return 0", 'return key === "d" ? 4 : 0'),
      "goes-on-in-default",
    ],
    [
      "functions that take their name from the target",
      switchOn("key", breaking("list = 1", "list = 2", "list = 3", "list = () => 0")),
      "names-function",
    ],
    ["an arm that is still being typed", NUMBERS.replace("return 0;", 'return 0;\ncase "d":'), "unfinished"],
    ["a shadowed `undefined`", `const undefined = 1;\n${NUMBERS}`, "shadowed-global"],
    [
      "declarations that would leave their block",
      switchOn(
        "key",
        [1, 2, 3, 4].map((n) => `{ const size = ${n}; return [size]; }`),
      ),
      "needs-block",
    ],
    [
      "one outcome for pairs of keys",
      `${[1, 2, 3].map((n) => `if (key === ${n} && list === 1) return 1;`).join("\n")}\nreturn 0;`,
      "no-choice",
    ],
  ] as [string, string, Reason][])("%s", (_name, body, reason) => {
    expectQuiet(`export async function subject(key, list, third) {\n${body}\n}\n`, reason);
  });

  test("`yield`", () => {
    expectQuiet(`export function* sizes(key, list) {\n${family("yield list")}\n}\n`, "steers");
  });

  test.each([
    ["declares a `var`", ["var own = 1;", ...breaking("log(2)", "log(3)")], "shares-declaration"],
    ["returns beside arms that go on", ["log(1);", "return 2;", ...breaking("log(3)")], "mixed-endings"],
  ])("a fallthrough that %s, which `no-fallthrough` then leaves as a switch", (_name, bodies, reason) => {
    const code = subjectOf(`${switchOn("key", bodies)}\n  log(4);`);
    expectNoAutofix({ rule: "no-fallthrough", code, options: { unsafeFix: true } }, reason);
  });

  test("arms that hand the same arguments to methods of one module", () => {
    const arms = giving("paint.red(list)", "paint.blue(list)", "paint.grey(list)");
    expectQuiet(`import paint from "paint";\n${subjectOf(arms, "(key, list)")}`, "unlike-arms");
  });

  test("arms that hand on the same arguments, some of them fewer", () => {
    const arms = giving("paint.red(list, third)", "paint.blue(list, third)", "paint.grey(list)");
    expectQuiet(`import paint from "paint";\n${subjectOf(arms, "(key, list, third)")}`, "unlike-arms");
  });

  test("a part of a run of `if`s on one selector", () => {
    const run = [..."abcdef"].map((letter) => `if (key === "${letter}") return true;`).join("\n");
    expectQuiet(
      subjectOf(`if (key === "z" && list) return true;\n${run}\nreturn false;`, "(key, list)"),
      "part-of-run",
    );
  });

  test("a few calls that differ in their function and in an argument", () => {
    const helpers = [..."abc"].map((name) => `function ${name}Setter(row) {\n  log(row);\n}\n`).join("");
    const arms = breaking(...[..."abc"].map((name, at) => `${name}Setter({ size: ${at} })`), "list.pop()");
    expectQuiet(helpers + subjectOf(switchOn("key", arms), "(key, list)"), "clumsy-lookup");
  });

  test("a type that would not fit on a line", () => {
    const names = ["firstOfTheManyThings", "secondOfTheManyThings", "thirdOfTheManyThings", "lastOfTheManyThings"];
    const inputs = names.map((name) => `${name}: string`).join(",\n");
    const helpers = [..."abc"]
      .map((name) => `function ${name}Parser(\n${inputs}): number {\n  return 1;\n}\n`)
      .join("");
    const arms = giving(...[..."abc"].map((name) => `${name}Parser(\n${names.join(",\n")})`));
    expectQuiet(helpers + subjectOf(arms, `(key: string,\n${inputs}): number`), "long-type", { language: "ts" });
  });

  test("minified code", () => {
    const cases = 'case"a":return 1;case"b":return 2;case"c":return 3;default:return 0';
    expectQuiet(
      `export function subject(key){log("${"x".repeat(300)}");if(!key)return;switch(key){${cases}}}`,
      "minified",
    );
  });

  test("a nest too deep to rewrite", () => {
    expectQuiet(subjectOf(`${"{".repeat(510)}\n${NUMBERS}\n${"}".repeat(510)}`), "too-large");
  });

  test("a table that nothing gives a name", () => {
    expectQuiet(`export default (x) => {\n${NUMBERS.replace("key", "x")}\n};\n`, "no-name");
  });

  test("keys that are assigned after the class that holds them", () => {
    const arms = switchOn("key", returning("1", "2", "3", "4"), ["Mode.A", "Mode.B", "Mode.C", "Mode.D"]);
    expectQuiet(dedent(`class Mode {\n  run(key) {\n${arms}\n  }\n}\nMode.A = 1;\n`), "not-constant");
  });

  test("a failed assignment that would stop throwing outside a strict function", () => {
    const code = `module.exports = function size(key, list) {\n"use strict";\n${family("(list.size = 1)")}\n};\n`;
    expectQuiet(code, "loses-strict-mode", { sourceType: "commonjs" });
  });

  test("ES5", () => {
    expectQuiet(`function subject(key) {\n${NUMBERS}\n}`, "old-syntax", { ecmaVersion: 5, sourceType: "script" });
  });
});

test("unreported: a label on a default that does what every arm does", () => {
  const arms = switchOn("key", returning("log(0)", "log(0)", "log(0)", "log(0)"));
  expectQuiet(subjectOf(arms.replace("default:", 'case "z":\ndefault:')), "copies-arm");
});

test("unreported: arms that only read a property, though their loop cannot change the selector", () => {
  const arms = switchOn("key", breaking("sum += item.a", "sum += item.b", "sum += item.c"));
  const code = subjectOf(`  let sum = 0;\n  for (const item of list) {\n${arms}\n  }\n  return sum;`, "(key, list)");
  expectQuiet(code, "unlike-arms", { rule: "no-loop-invariant-dispatch" });
});

test("a `null` in the table needs no test of its own if the default is `null` too", async () => {
  const code = subjectOf(switchOn("key", returning("null", "2", "3", "4", "null"), ['"a"', '"b"', '"c"', '"d"']));
  const output = await expectFix({ rule, code, calls: '[["a"], ["b"], ["c"], ["d"], ["z"]]' });
  expect(output).toContain(".get(key) ?? null;");
});

test("a comment on the first value of the assigned variable stays above that value", async () => {
  const arms = switchOn("key", breaking("size = 1", "size = 2", "size = 3", "size = 4"), ['"a"', '"b"', '"c"', '"d"']);
  const code = subjectOf(`  // For an unknown key.\n  let size = 0;\n${arms}\n  return size;`);
  const output = await expectFix({ rule, code, calls: '[["a"], ["b"], ["c"], ["d"], ["z"]]' });
  expect(output).toMatch(/unknown key.\n {2}let size = 0;\n {2}size = \w+.get\(key\) \?\? size;/);
});
