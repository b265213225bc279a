// Code that looks as if it lost a resource and does not, each beside the small change that makes it a leak.
import { describe, expect, test } from "vitest";
import { suggested } from "../../support/expect-fix";
import { expectQuiet, type Reason } from "../../support/expect-quiet";
import { lint, underlined } from "../../support/lint";
import { MAKE, messageIdsOf, PREFIX, subjectOf, verdictOn, WIPE, withImports } from "../../support/resources";

type Row = [title: string, code: string, unless: Exclude<Reason, string>["unless"]];
const rule = "no-undisposed-resource";
const DIR = `const dir = ${MAKE};`;
const REMOVE = `fs.rmSync(dir, ${WIPE});`;
const body = (...statements: string[]) => subjectOf("use", ...statements);

test.each<Row>([
  ["a file that mocks fs", `jest.mock("fs");\n${body(DIR)}`, ['mock("fs")', 'mock("fs/promises")']],
  [
    "an export that a partial mock replaces",
    `jest.mock("fs", () => ({ ...jest.requireActual("fs"), mkdtempSync: jest.fn() }));\n${body(DIR)}`,
    ["mkdtempSync:", "statSync:"],
  ],
  [
    "a removal of the directory, and not of its neighbour",
    body(DIR, `fs.rmSync(path.join(dir, "a", ".."), ${WIPE});`),
    ['"a", ".."', '"..", "a"'],
  ],
  [
    "a removal of the directory's URL, and not of one in it",
    body(DIR, `fs.rmSync(new URL("./", dir), ${WIPE});`),
    ['"./"', '"./a"'],
  ],
  ["a real path that is returned", body(`return getRealPath(${MAKE});`), ["getRealPath", "count"]],
  [
    "a module's directory that a function gives out",
    withImports(`${DIR}\nexport function home() { return dir; }`),
    ["return dir;", 'return path.join(dir, "a");'],
  ],
  [
    "a path that a helper respells out of sight",
    body("const spell = (one) => use.resolve(one);", `const dir = spell(${MAKE});`, REMOVE),
    [REMOVE, ""],
  ],
  [
    "a name that one hook creates and another removes",
    withImports(`const dir = path.join(os.tmpdir(), \`a\${Date.now()}\`);
      beforeAll(() => { fs.mkdirSync(dir); });
      afterAll(() => { ${REMOVE} });`),
    [REMOVE, ""],
  ],
  [
    "a directory in one that every caller removes",
    withImports(`function pack(base) { const dir = fs.mkdtempSync(base + "/a"); fs.readdirSync(dir); ${REMOVE} }
      function build(base) { pack(path.join(base, "dist")); }
      export function main() { const dir = ${MAKE}; try { build(dir); } finally { ${REMOVE} } }`),
    ["build(dir)", "build(os.homedir())"],
  ],
  [
    "a directory that a test keeps for its hook",
    withImports(`let dir;
      afterEach(() => { ${REMOVE} });
      test("a", () => { dir = ${MAKE}; settings.name = path.basename(dir); });`),
    [REMOVE, ""],
  ],
  ["a mock by import()", `vi.mock(import("node:fs"));\n${body(DIR)}`, ['import("node:fs")', 'import("node:os")']],
  ["a promise through a wrapper", body(`const dir = await use(fsp.mkdtemp(${PREFIX}), 9);`, REMOVE), [REMOVE, ""]],
  [
    "a path that is respelled",
    body(`const raw = ${MAKE};`, "let dir;", "try { dir = slash(raw); } catch { return raw; }", REMOVE),
    ["slash", "parentOf"],
  ],
  [
    "a descriptor through a wrapper",
    body("const fd = use(fs.openSync(use), 1);", "fs.closeSync(fd);"),
    ["closeSync", "fstatSync"],
  ],
  [
    "a path that is printed after a failure",
    body(DIR, "try { use(dir); } catch (error) { console.error(dir); use(); throw error; }", REMOVE),
    ["console.error(dir);", ""],
  ],
  [
    "a parent that a helper gets among its options",
    body(
      DIR,
      'const under = ({ base }) => fs.mkdtempSync(base + "/a");',
      `try { use(under({ base: dir })); } finally { ${REMOVE} }`,
    ),
    ["base: dir", "base: os.tmpdir()"],
  ],
  [
    "a name that is listed before it is written",
    body("const file = `${os.tmpdir()}/${Date.now()}`;", "use.push(file);", 'fs.writeFileSync(file, "");'),
    ["use.push(file);", ""],
  ],
  [
    "a getter that was handed over",
    body("let fd;", "use(() => fd);", "fd = fs.openSync(use);"),
    ["() => fd", "() => 1"],
  ],
  [
    "a path in the error that leaves",
    body(DIR, "try { use(dir); } catch { throw new Error(`See ${dir}`); }", REMOVE),
    ["See ${dir}", "Failed"],
  ],
  [
    "a path that is printed before the exit",
    body(DIR, "if (use.failed) { console.error(`Kept ${dir}`); process.exit(1); }", REMOVE),
    ["Kept ${dir}", "Failed"],
  ],
  [
    "a path that is the last message",
    body(DIR, "use(dir);", 'console.log("Wrote", dir);'),
    ["console.log", "console.debug"],
  ],
  [
    "a directory that a helper makes in one that goes",
    body(DIR, 'const under = (base) => fs.mkdtempSync(base + "/a");', `try { use(under(dir)); } finally { ${REMOVE} }`),
    ["under(dir)", "under(os.tmpdir())"],
  ],
  ["an option that asks for its removal", body(`use({ cache: ${MAKE}, removeCache: true });`), ["true", "false"]],
  [
    "an acquire that is expected to fail",
    body("await expect(fsp.open(use)).rejects.toThrow();"),
    ["rejects.toThrow", "resolves.toBeDefined"],
  ],
  [
    "a file that is found again by its id",
    body(
      "const id = Date.now();",
      "const file = `${os.tmpdir()}/${id}`;",
      'fs.writeFileSync(file, "");',
      "return { id };",
    ),
    ["{ id }", "{}"],
  ],
  [
    "a database that is not open",
    `import { DatabaseSync } from "node:sqlite";\n${body("new DatabaseSync(use, { open: false });")}`,
    ["false", "true"],
  ],
  [
    "a teardown hook of Mocha's other style",
    withImports(`let dir;\nsetup(() => { dir = ${MAKE}; });\nteardown(() => sweep(dir));`),
    ["teardown", "suiteTeardown"],
  ],
])("is quiet on %s", (_, code, unless) => {
  expectQuiet({ rule, code }, { unless });
});

test("a test's directory is not released by a mock, or by the code under test", () => {
  const code = withImports(
    `let dir;\nbeforeEach(() => { dir = ${MAKE}; });\nit("a", () => { stub(() => dir); deleteUser(dir); });`,
  );
  expect(messageIdsOf({ rule, code })).toEqual(["neverReleased"]);
});

describe("a file stream under a line reader", () => {
  const reading = (loop: string, after = "") =>
    `import readline from "node:readline";\n${body(
      "const input = fs.createReadStream(process.execPath);",
      `for await (const line of readline.createInterface({ input })) { ${loop} }`,
      after,
    )}`;

  test("is lost by a loop that stops early", () => {
    const sample = { rule, code: reading("if (line) break;") };
    expect(lint(sample)[0].message).toMatch(/^The file stream `input` is never closed/);
    expect(suggested(sample, "releaseAtScopeEnd")).toContain("input.destroy()");
  });

  test("is lost by a listener that closes the reader, and no edit cuts the reader off", () => {
    const code = `import readline from "node:readline";\n${body(
      "const lines = readline.createInterface(fs.createReadStream(use));",
      'lines.once("line", () => lines.close());',
    )}`;
    expect(verdictOn({ rule, code })).toBe("report");
  });

  test.each<Row>([
    ["read to the end", reading("if (line) continue;"), ["continue", "return"]],
    ["a break that leaves only a switch", reading("switch (line) { default: break; }"), ["break", "return"]],
    ["destroyed before the exit", reading("if (line) { input.destroy(); break; }"), ["input.destroy();", ""]],
    ["destroyed after the loop", reading("if (line) break;", "input.destroy();"), ["break", "return"]],
  ])("is not when %s", (_, code, unless) => {
    expectQuiet({ rule, code }, { unless });
  });
});

describe("a Disposable", () => {
  const TAP = "class Tap {\n  on() { use(() => this); }\n  [Symbol.dispose]() {}\n}\n";

  test("that is a literal is reported at its name", () => {
    const sample = {
      rule,
      code: body("const guard = { [Symbol.dispose]() {} };", "log(typeof guard);"),
    };
    expect(underlined(sample, lint(sample)[0])).toBe("guard");
    expect(suggested(sample, "releaseAtScopeEnd")).toContain("using guard = {");
  });

  test.each<Row>([
    [
      "is a literal that is given away",
      body("const guard = { [Symbol.dispose]() {} };", "use(guard);"),
      ["use(guard)", "use()"],
    ],
    [
      "is set up and returned",
      `${TAP}async function make() { const tap = new Tap(); use(); return tap; }`,
      [" use();", " await use();"],
    ],
    [
      "is added to another object",
      `${TAP}function run(all) { all.addTap(new Tap()); const tap = new Tap(); all.addTap(tap); }`,
      ["all.addTap(tap)", "all.show(tap)"],
    ],
    [
      "listens to its owner",
      `${TAP}class Pipe { start() { const tap = new Tap(this.inlet); tap.on(); } }`,
      ["this.inlet", ""],
    ],
  ])("is not reported if it %s", (_, code, unless) => {
    expectQuiet({ rule, code }, { unless });
  });
});

test.each([
  ["a stream", body("await using file = await fsp.open(use);", "return file.createReadStream();")],
  ["a fallback", body("using own = use();", "return use.cached || own;")],
  ["an exported function", "using pool = connect();\nexport function ask() { return pool.ask(); }"],
  ["an exported arrow function", "using pool = connect();\nexport const ask = () => pool.ask();"],
])("what outlives a using through %s is reported", (_, code) => {
  expect(messageIdsOf({ rule: "no-use-after-dispose", code })).toEqual(["leavesScope"]);
});

test.each<Row>([
  [
    "a path that the constructor takes from its options",
    withImports(
      `class Job {\n static start() { return new Job({ dir: ${MAKE} }); }\n constructor(options) { this.dir = options.dir; }\n close = () => fs.rmSync(this.dir, ${WIPE});\n}`,
    ),
    ["rmSync", "statSync"],
  ],
  [
    "items that Array.from visits",
    withImports(
      "class Files {\n #all = new Set();\n add(name) { this.#all.add(fs.openSync(name)); }\n close() { Array.from(this.#all, (fd) => fs.closeSync(fd)); }\n}",
    ),
    ["closeSync", "fstatSync"],
  ],
])("an owner releases %s", (_, code, unless) => {
  expectQuiet({ rule: "require-owner-dispose", code }, { unless });
});

describe("a Disposable that others can reach", () => {
  const PART = "class Part { [Symbol.dispose]() {} }\n";

  test("is not its owner's to release if it is given that owner", () => {
    const code = `${PART}class Whole { part = new Part(this); }`;
    expectQuiet({ rule: "require-owner-dispose", code }, { unless: ["(this)", "(this.size)"] });
  });

  test("is not lost if it is the key of a lookup", () => {
    const code = `${PART}function run(all) { const part = new Part(); all.get(part); }`;
    expectQuiet({ rule, code }, { unless: ["all.get", "all.show"] });
  });
});

test("Disposables that share a variable and a way out get one report", () => {
  const code = "class A { [Symbol.dispose]() {} }\nfunction run(b) { let a; if (b) a = new A(1); else a = new A(2); }";
  expect(messageIdsOf({ rule, code })).toHaveLength(1);
});
