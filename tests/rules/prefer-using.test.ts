// Where `using` replaces a `finally`, and where it would be no shorter or would not do the same.
import { describe, expect, test } from "vitest";
import { expectFix, expectSuggestion, suggested } from "../support/expect-fix";
import { expectQuiet, type Reason } from "../support/expect-quiet";
import { lint, runFix, underlined } from "../support/lint";
import { MAKE, MAKE_DISPOSABLE, subjectOf, verdictOn, WIPE } from "../support/resources";

const rule = "prefer-using";
const OPEN = "await fsp.open(process.execPath)";
const WORK = 'log(JSON.parse(flag ? "[" : "1"));';
const FLAG = "[[0], [1]]";
const guarded = (body: string[], ...cleanup: string[]) => [
  "try {",
  ...body.map((line) => `  ${line}`),
  "} finally {",
  ...cleanup.map((line) => `  ${line}`),
  "}",
];
const STAT = "log((await file.stat()).isFile());";
const HANDLE = [`const file = ${OPEN};`, ...guarded([WORK, STAT], "await file.close();")];

test("the report underlines finally", () => {
  const sample = { rule, code: subjectOf("flag", ...HANDLE) };
  expect(lint(sample).map((message) => underlined(sample, message))).toEqual(["finally"]);
});

test("a block that would hand its result to a variable above it is no better than the try", () => {
  const body = guarded(["size = (await file.stat()).size;"], "await file.close();");
  expectQuiet({ rule, code: subjectOf("", `const file = ${OPEN};`, "let size;", ...body, "log(size);") }, "no-shorter");
});

test("work on what the handle has read needs no block", () => {
  const body = guarded(["log(buffer.length);"], "await file.close();");
  const read = "const { buffer } = await (await fsp.open(process.execPath)).read();";
  const code = subjectOf("", read, `const file = ${OPEN};`, ...body, "return buffer.includes(0);");
  expect(runFix({ rule, code }).output).toContain("read();\n  await using _file");
});

test.each([
  ["another name for it", "flag.file = file;", "return flag.file.fd;"],
  ["its own state", WORK, "return file.fd;"],
  ["what a callback sets", "setImmediate(() => (late = true));", "return late;"],
])("the handle is still closed before code that reads %s", (_, work, result) => {
  const body = ["let late;", `const file = ${OPEN};`, ...guarded([work, STAT], "await file.close();"), result];
  expect(runFix({ rule, code: subjectOf("flag", ...body) }).output).toContain(`}\n  ${result}`);
});

test("the body of a `try` does not become part of a line that has no semicolon", () => {
  const body = [`const file = ${OPEN};`, ...guarded(["[flag] = await file.readFile();"], "await file.close();")];
  expectQuiet({ rule, code: subjectOf("flag", ...body).replaceAll(";", "") }, "joins-code");
});

describe("the fix", () => {
  test.each([
    ["a handle", HANDLE, [`await using file = ${OPEN};`, WORK, STAT]],
    [
      "a directory, with .path at each use",
      [
        `const dir = ${MAKE};`,
        ...guarded([WORK, "log(Object.keys({ dir }), fs.readdirSync(dir));"], `fs.rmSync(dir, ${WIPE});`),
      ],
      [`using dir = ${MAKE_DISPOSABLE};`, WORK, "log(Object.keys({ dir: dir.path }), fs.readdirSync(dir.path));"],
    ],
    [
      "a descriptor, whose close moves into a disposer",
      ["const fd = fs.openSync(process.execPath);", ...guarded([WORK], "fs.closeSync(fd);")],
      ["const fd = fs.openSync(process.execPath);", "using _fd = { [Symbol.dispose]: () => fs.closeSync(fd) };", WORK],
    ],
    [
      "an acquire inside the try",
      ["let file;", ...guarded([`file = ${OPEN};`, WORK, STAT], "// whatever happens", "await file?.close();")],
      ["// whatever happens", `await using file = ${OPEN};`, WORK, STAT],
    ],
    [
      "an acquire inside the try, declared further up and never read",
      ["let file = null;", "log(0);", ...guarded([`file = ${OPEN};`, WORK], "if (file) await file.close();")],
      ["log(0);", `await using _file = ${OPEN};`, WORK],
    ],
    [
      "work after the try, in a block",
      [...HANDLE, "log(2);"],
      ["{", `  await using file = ${OPEN};`, `  ${WORK}`, `  ${STAT}`, "}", "log(2);"],
    ],
    [
      "a catch, which stays",
      [
        `const file = ${OPEN};`,
        "try {",
        `  ${WORK}`,
        "} catch {",
        `  ${STAT}`,
        "} finally {",
        "  await file.close();",
        "}",
      ],
      [`await using file = ${OPEN};`, "try {", `  ${WORK}`, "} catch {", `  ${STAT}`, "}"],
    ],
    [
      "a case, with braces",
      [
        "switch (flag) {",
        "  case 0:",
        ...HANDLE.map((line) => `    ${line.replace(WORK, "log(1);")}`),
        "    break;",
        "}",
      ],
      [
        "switch (flag) {",
        "  case 0: {",
        `    await using file = ${OPEN};`,
        "    log(1);",
        `    ${STAT}`,
        "    break;",
        "  }",
        "}",
      ],
    ],
    [
      "an acquire that may not happen",
      [`const file = flag ? ${OPEN} : null;`, ...guarded(["log(!file);"], "await file?.close();")],
      [`await using file = flag ? ${OPEN} : null;`, "log(!file);"],
    ],
  ])("of %s", async (_, before, after) => {
    await expectFix({ rule, code: subjectOf("flag", ...before), output: subjectOf("flag", ...after), calls: FLAG });
  });

  test("works in TypeScript that compiles using away for Node 20", async () => {
    const output = await expectFix({
      rule,
      node: 20,
      language: "ts",
      code: subjectOf("flag: number", ...HANDLE),
      calls: FLAG,
    });
    expect(output).toContain("await using file");
  });
});

describe("it is quiet on", () => {
  test.each([{ node: 20 }, { node: "none" }, { ecmaVersion: 2025 }] as const)("JavaScript for %j", (target) => {
    expect(lint({ rule, code: subjectOf("flag", ...HANDLE) })).toHaveLength(1);
    expect(lint({ rule, ...target, code: subjectOf("flag", ...HANDLE) })).toEqual([]);
  });

  const FILE = `const file = ${OPEN};`;
  const DIR = `const file = ${MAKE};`;
  test.each<[string, string, string[], Reason]>([
    ["a condition", FILE, ["if (flag) await file.close();"], { unless: ["if (flag) ", ""] }],
    ["a swallowed error", FILE, ["await file.close().catch(log);"], { unless: [".catch(log)", ""] }],
    ["a close that is not awaited", FILE, ["file.close();"], { unless: ["file.close", "await file.close"] }],
    ["other work", FILE, ["await file.close();", "log(1);"], { unless: ["log(1);", ""] }],
    [
      "the order of acquiring",
      `${FILE} const copy = ${OPEN};`,
      ["await file.close();", "await copy.close();"],
      { unless: [/(await file.close\(\);)(\s+)(await copy.close\(\);)/, "$3$2$1"] },
    ],
    [
      "a reassigned variable",
      `let file = ${OPEN}; file ??= flag;`,
      ["await file.close();"],
      { unless: ["file ??= flag;", ""] },
    ],
    [
      "a value that may be false",
      `const file = flag && ${OPEN};`,
      ["if (file) await file.close();"],
      { unless: ["flag && ", ""] },
    ],
    [
      "a missing check for null",
      `const file = flag ? ${OPEN} : null;`,
      ["await file.close();"],
      { unless: ["file.close", "file?.close"] },
    ],
    ["an optional disposer", "const file = flag();", ["file[Symbol.dispose]?.();"], { unless: ["?.", ""] }],
    ["a disposer with an argument", "const file = flag();", ["file[Symbol.dispose](1);"], { unless: ["(1)", "()"] }],
    [
      "an awaited synchronous disposer",
      "const file = flag();",
      ["await file[Symbol.dispose]();"],
      { unless: ["await ", ""] },
    ],
    ["rmdir, which spares a full directory", DIR, ["fs.rmdirSync(file);"], "no-disposer"],
    [
      "a disposer that needs more than a line",
      DIR,
      ["fs.rmSync(file, { recursive: true, force: true, maxRetries: 2, retryDelay: 500 });"],
      "no-using",
    ],
  ])("%s", (_, acquire, cleanup, reason) => {
    expectQuiet({ rule, code: subjectOf("flag", acquire, ...guarded(["log(file);"], ...cleanup)) }, reason);
  });

  const nested = (cleanup: string, body = "log(1);") => guarded([body, ...guarded([WORK], "log(2);")], cleanup);
  test.each<[string, string[], Reason]>([
    [
      "a hand-made disposer that needs a block",
      ["const fd = fs.openSync(flag);", ...guarded([WORK], "fs.closeSync(fd);"), WORK],
      "no-using",
    ],
    [
      "a block around a try that stays",
      [FILE, `try { ${STAT} } catch { log(1); } finally { await file.close(); }`, WORK],
      "no-shorter",
    ],
    [
      "a descriptor that is opened inside the try",
      ["let fd;", ...guarded(["fd = fs.openSync(flag);", WORK], "if (fd) fs.closeSync(fd);")],
      "no-disposer",
    ],
    [
      "an acquire inside a try that has a catch",
      ["let file;", `try { file = ${OPEN}; ${STAT} } catch { log(file); } finally { await file?.close(); }`],
      { unless: ["catch { log(file); } ", ""] },
    ],
    ["a nest whose cleanup returns", nested("if (flag) return;"), "cleanup-exits"],
    ["a nest whose cleanup would see another variable", nested("log(flag);", "const flag = 1;"), "name-clash"],
  ])("%s", (_, statements, reason) => {
    expectQuiet({ rule, code: subjectOf("flag", ...statements) }, reason);
  });

  test("a nest whose cleanup would lose its narrowing", () => {
    const code = subjectOf("flag: { job?: { stop(): void } }", "if (!flag.job) return;", ...nested("flag.job.stop();"));
    expectQuiet({ rule, language: "ts", code }, "narrowing");
  });
});

describe("the suggestion", () => {
  const nest = guarded(["log(1);", ...guarded([WORK], 'log("inner");')], 'log("outer");');

  test("defers a nest on one stack", async () => {
    const after = [
      "using stack = new DisposableStack();",
      'stack.defer(() => log("outer"));',
      "log(1);",
      'stack.defer(() => log("inner"));',
      WORK,
    ];
    const trial = { rule, code: subjectOf("flag", ...nest), output: subjectOf("flag", ...after), calls: FLAG };
    await expectSuggestion(trial, "deferOnStack");
    await expectFix({ ...trial, options: { unsafeFix: true } });
  });

  test("waits for cleanups that await", async () => {
    const code = subjectOf("flag", ...guarded(["log(1);", ...guarded([WORK], "await log(2);")], "log(3);"), "log(4);");
    expect(await expectSuggestion({ rule, code, calls: FLAG }, "deferOnStack")).toContain("new AsyncDisposableStack()");
  });

  test("needs a Node that has the stacks", () => {
    expect(verdictOn({ rule, node: 20, language: "ts", code: subjectOf("flag: number", ...nest) })).toBe("quiet");
  });

  test("trusts a disposer that is out of sight to close", () => {
    const head = "declare function connect(): Disposable & { close(): void };\n";
    const code = head + subjectOf("", "const link = connect();", ...guarded(["log(link);"], "link.close();"));
    expect(suggested({ rule, typed: true, code }, "declareWithUsing")).toContain("using link = connect();");
  });

  test("is all there is for an unknown value that may be false", () => {
    const code = subjectOf(
      "make",
      "const link = make();",
      ...guarded(["log(link);"], "if (link) link[Symbol.dispose]();"),
    );
    expect(verdictOn({ rule, code })).toBe("suggestion");
  });
});
