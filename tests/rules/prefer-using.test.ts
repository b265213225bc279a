import { describe, expect, test } from "vitest";
import { expectFix, expectSuggestion, suggested } from "../support/expect-fix";
import { lint, underlined } from "../support/lint";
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
      [
        `const file = ${OPEN};`,
        "let size;",
        ...guarded([WORK, "size = (await file.stat()).size;"], "await file.close();"),
        "log(size);",
      ],
      [
        "let size;",
        "{",
        `  await using file = ${OPEN};`,
        `  ${WORK}`,
        "  size = (await file.stat()).size;",
        "}",
        "log(size);",
      ],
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
    expect(lint({ rule, ...target, code: subjectOf("flag", ...HANDLE) })).toEqual([]);
  });

  test.each([
    ["a condition", `const file = ${OPEN};`, ["if (flag) await file.close();"]],
    ["a swallowed error", `const file = ${OPEN};`, ["await file.close().catch(log);"]],
    ["a close that is not awaited", `const file = ${OPEN};`, ["file.close();"]],
    ["other work", `const file = ${OPEN};`, ["await file.close();", "log(1);"]],
    [
      "the order of acquiring",
      `const file = ${OPEN}; const copy = ${OPEN};`,
      ["await file.close();", "await copy.close();"],
    ],
    ["a reassigned variable", `let file = ${OPEN}; file ??= flag;`, ["await file.close();"]],
    ["a value that may be false", `const file = flag && ${OPEN};`, ["if (file) await file.close();"]],
    ["a missing check for null", `const file = flag ? ${OPEN} : null;`, ["await file.close();"]],
    ["an optional disposer", "const file = flag();", ["file[Symbol.dispose]?.();"]],
    ["a disposer with an argument", "const file = flag();", ["file[Symbol.dispose](1);"]],
    ["an awaited synchronous disposer", "const file = flag();", ["await file[Symbol.dispose]();"]],
    ["the end of a stream", "const file = fs.createWriteStream(flag);", ["file.end();"]],
  ])("%s", (_, acquire, cleanup) => {
    expect(lint({ rule, code: subjectOf("flag", acquire, ...guarded(["log(file);"], ...cleanup)) })).toEqual([]);
  });

  test("an acquire inside a try that has a catch", () => {
    const code = subjectOf(
      "",
      "let file;",
      `try { file = ${OPEN}; ${STAT} } catch { log(file); } finally { await file?.close(); }`,
    );
    expect(lint({ rule, code })).toEqual([]);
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
