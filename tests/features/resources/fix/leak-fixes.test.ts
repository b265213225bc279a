// What each fix for a leak writes as a suggestion, and where it declines.
import { describe, expect, test } from "vitest";
import { expectFix, expectSuggestion, suggested } from "../../../support/expect-fix";
import { expectNoAutofix, expectNoEdit } from "../../../support/expect-quiet";
import { dedent, lint, runFix } from "../../../support/lint";
import { MAKE, subjectOf, WIPE, withImports } from "../../../support/resources";

const rule = "no-undisposed-resource";
const DIR = `const dir = ${MAKE};`;
const FD = "const fd = fs.openSync(use);";
const FILL = 'fs.writeFileSync(dir + "/a", "");';
const REMOVE = `fs.rmSync(dir, ${WIPE});`;
const sampleOf = (statements: string[], node: 20 | 24 = 20) => ({ rule, node, code: subjectOf("use", ...statements) });

describe("a directory that the caller may give", () => {
  test.each([
    [[`const dir = use ?? ${MAKE};`]],
    [[`const dir = use ? use : ${MAKE};`]],
    [["let dir = use;", `if (!dir) dir = ${MAKE};`]],
  ])("is removed only if it was made, in %j", async (statements) => {
    const sample = sampleOf([...statements, "return fs.statSync(dir).isDirectory();"]);
    const calls = "[[undefined], [process.execPath + '/no/such/path']]";
    expect(await expectSuggestion({ ...sample, calls, leaks: true }, "releaseAtScopeEnd")).toContain("rmSync(ownDir,");
  });

  test.each([
    [[`const dir = use.dir ?? ${MAKE};`, "use(dir);"], `if (!use.dir) ${REMOVE}`],
    [
      ["let dir = use.dir, made = false;", `if (!dir) { dir = ${MAKE}; made = true; }`, "use(dir);"],
      `if (made) ${REMOVE}`,
    ],
  ])("keeps the author's test in %j", (statements, release) => {
    expect(suggested(sampleOf([...statements, release]), "releaseAtScopeEnd")).toContain(`finally {\n    ${release}`);
  });
});

test("a choice between keeping and removing moves as a whole", () => {
  const choice = `if (use.keep) log(1); else ${REMOVE}`;
  expect(suggested(sampleOf([DIR, "use(dir);", choice]), "releaseAtScopeEnd")).toContain(`finally {\n    ${choice}`);
});

test("two closes in the order of their opens both move", async () => {
  const opens = ["const one = fs.openSync(process.execPath);", "const two = fs.openSync(use);", "fs.fstatSync(one);"];
  const sample = sampleOf([...opens, "fs.closeSync(one);", "fs.closeSync(two);", "log(1);"]);
  const output = await expectFix({ ...sample, calls: '[[process.execPath], [""]]', leaks: true });
  expect(output).not.toContain("let ");
  expect(lint({ ...sample, code: output })).toEqual([]);
});

test("tmp's cleanup is not called after the author has closed its descriptor", () => {
  const sample = sampleOf(["const draft = tmp.fileSync();", "fs.closeSync(draft.fd);", "fs.statSync(draft.name);"]);
  expect(suggested(sample, "releaseAtScopeEnd")).toContain("fs.rmSync(draft.name, { force: true });");
});

describe("a resource that may not be there", () => {
  const [STAT, CLOSE] = ["log(fs.fstatSync(fd).isFile());", "fs.closeSync(fd);"];
  const calls = '[[process.execPath], [""]]';

  test.each([
    [["const fd = use && fs.openSync(use);", "if (!fd) return;"]],
    [["let fd;", "try { fd = fs.openSync(use); } catch {}", "if (fd === undefined) return;"]],
  ])("is released only below the guard of %j", async (start) => {
    expect(await expectFix({ ...sampleOf([...start, STAT, CLOSE]), calls })).toContain("return;\n  try {");
  });

  test("gets a check round the author's release", async () => {
    const sample = sampleOf(["let fd;", "if (use) fd = fs.openSync(use);", "if (!use) return;", STAT, CLOSE]);
    expect(await expectSuggestion({ ...sample, calls }, "releaseAtScopeEnd")).toContain('if (typeof fd === "number")');
  });

  test.each([
    [
      [
        "const job = {};",
        "if (use) job.fd = fs.openSync(use);",
        "if (!use) return;",
        "log(use());",
        "fs.closeSync(job.fd);",
      ],
    ],
    [["const file = await fsp.open(use).then((one) => one, () => null);", "await file?.stat();"]],
  ])("gets no release without a check in %j", (statements) => {
    expectNoEdit(sampleOf(statements), "may-be-absent");
  });
});

test("a handle whose fallback may be another is not closed", () => {
  const statements = ["const file = await fsp.open(use).catch(() => use.spare);", "await file.stat();"];
  expectNoEdit(sampleOf(statements), { unless: ["use.spare", "{ throw use; }"] });
});

test.each([["all[0] = 1;"], ["const same = all; same.push(1);"]])("no loop closes a list after %s", (change) => {
  const opens = ["const all = [];", "for (const name of use) all.push(fs.openSync(name));"];
  expectNoEdit(sampleOf([...opens, change, "for (const fd of all) fs.fstatSync(fd);"]), "no-release");
});

test("a removal that follows another finally is moved, not repeated", () => {
  const { output } = runFix(sampleOf([DIR, "try { use(); } finally { log(1); }", REMOVE]));
  expect(output.match(/finally|rmSync/g)).toEqual(["finally", "finally", "rmSync"]);
});

test("a file with a global test gets a hook, as no exit listener runs there", () => {
  const code = withImports(`${DIR}\ntest("fills", () => { ${FILL} });`);
  expect(lint({ rule, code }).map(({ fix, suggestions }) => (fix ?? suggestions?.[0]?.fix)?.text)).toEqual([
    expect.stringContaining("afterAll("),
  ]);
});

test("the callback that a stack gets uses its own parameter when the usual names are taken", async () => {
  const sample = sampleOf(
    [
      "const fd = 0, item = 0, all = [];",
      "for (const name of use) all.push(fs.openSync(name));",
      "for (const one of all) log(fs.fstatSync(one).isFile(), fd, item);",
    ],
    24,
  );
  await expectFix({ ...sample, calls: "[[[process.execPath]]]", leaks: true });
});

test("a call of super stays at the top of its constructor", () => {
  const code = withImports(`export class Rows extends Set {
    constructor(use) { ${FD} super(fs.readFileSync(fd)); }
  }`);
  expectNoEdit({ rule, node: 20, code }, "hides-declaration");
});

describe("before a handover", () => {
  test.each([["fs.rmdirSync(dir);"], [`try { ${REMOVE} } catch {}`]])("the catch gets the author's %s", (removal) => {
    const sample = sampleOf([DIR, "if (use()) return dir;", removal]);
    const [{ fix, suggestions = [] } = {}] = lint(sample);
    expect((fix ?? suggestions[0]?.fix)?.text).toContain(`catch (error) {\n    ${removal}`);
  });

  test("a directory that its owner removes only when empty gets no stronger removal", () => {
    expectNoEdit(sampleOf([DIR, "use(dir);", "return () => fs.rmdirSync(dir);"]), "no-release");
  });

  test("a close before a throw moves into the catch", () => {
    const sample = sampleOf([
      FD,
      "if (fs.fstatSync(fd).size) {",
      "  fs.closeSync(fd);",
      "  throw use;",
      "}",
      "return fd;",
    ]);
    expect(suggested(sample, "releaseOnFailure").match(/closeSync/g)).toHaveLength(1);
  });

  test.each([[["if (use) return null;"]], [["if (use) {", "  return null;", "}"]]])(
    "a removal goes before the exit of %j",
    (exit) => {
      const output = suggested(sampleOf([DIR, ...exit, "return dir;"]), "releaseOnFailure");
      expect(output).toContain(`if (use) {\n    ${REMOVE}\n    return null;\n  }`);
    },
  );

  test("the arrangement moves up", () => {
    const sample = sampleOf([DIR, "use();", `use.after(() => fs.rmSync(dir, ${WIPE}));`]);
    expect(suggested(sample, "handOverAtOnce")).toContain(`${DIR}\n  use.after(`);
  });
});

test("a removal in an exit listener becomes synchronous, and no stronger", () => {
  const sample = sampleOf([DIR, 'process.on("exit", () => fs.rm(dir, { recursive: true }, use));']);
  expect(suggested(sample, "mendRelease")).toContain("fs.rmSync(dir, { recursive: true })");
});

describe("what outlives its scope", () => {
  const REMOVAL = "() => fs.rmSync(dir";
  test.each([
    ["releaseInHook", `import { test } from "vitest";\n${DIR}\ntest("a", () => log(dir));`, `afterAll(${REMOVAL}`],
    ["releaseInHook", `import test from "node:test";\n${DIR}\ntest("a", () => log(dir));`, `test.after(${REMOVAL}`],
    ["releaseInHook", `import test from "ava";\n${DIR}\ntest("a", () => log(dir));`, `test.after.always(${REMOVAL}`],
    [
      "releaseInHook",
      `import { test } from "@playwright/test";\n${DIR}\ntest("a", () => log(dir));`,
      `test.afterAll(${REMOVAL}`,
    ],
    [
      "releaseInHook",
      `import { after, before } from "node:test";\nlet dir;\nbefore(() => (dir = ${MAKE}));\nafter(() => fs.statSync(dir));`,
      `statSync(dir));\nafter(${REMOVAL}`,
    ],
    [
      "releaseInHook",
      `import { afterEach, beforeEach } from "vitest";\nlet dir;\nafterEach(() => fs.statSync(dir));\nbeforeEach(() => {\n  dir = ${MAKE};\n});`,
      `let dir;\nafterEach(${REMOVAL}`,
    ],
    [
      "releaseInHook",
      `import { afterAll, beforeEach } from "vitest";\nlet dir;\nbeforeEach(() => {\n  dir = ${MAKE};\n});\nafterAll(() => fs.rmSync(dir, ${WIPE}));`,
      'import { afterEach, beforeEach } from "vitest";',
    ],
    [
      "releaseInHook",
      `import { afterAll, beforeEach } from "vitest";\nlet dir;\nbeforeEach(() => {\n  dir = ${MAKE};\n});\nafterAll(() => {\n  log(1);\n  ${REMOVE}\n});`,
      `afterEach(() => {\n  ${REMOVE}\n});\nafterAll(() => {\n  log(1);\n});`,
    ],
    [
      "releaseInHook",
      `import { beforeAll } from "vitest";\nbeforeAll(() => {\n  ${DIR}\n  log(dir);\n});`,
      `let dir;\nbeforeAll(() => {\n  dir = `,
    ],
    ["releaseAtExit", `${DIR}\nexport const run = (job) => job.run(dir);`, 'process.once("exit", () =>'],
    [
      "releaseAtExit",
      `${DIR}\nif (log(dir)) process.exit(1);\n${REMOVE}`,
      `"exit", () => {\n  ${REMOVE}\n});\nif (log(dir)) process.exit(1);\n`,
    ],
    ["releaseAtScopeEnd", `${DIR}\n${FILL}\n${REMOVE}`, "using dir"],
  ])("gets %s (%#)", (messageId, body, added) => {
    const output = suggested({ rule, code: withImports(`${body}\n`) }, messageId);
    expect(output).toContain(added);
    expect(lint({ rule, code: output })).toEqual([]);
  });
});

test("a new import joins its declaration, and wraps it", async () => {
  const code = dedent(`
    import { mkdtempSync, readdirSync, realpathSync, writeFileSync } from "node:fs";
    import { tmpdir } from "node:os";
    export function subject() {
      const dir = mkdtempSync(realpathSync(tmpdir()) + "/job-");
      writeFileSync(dir + "/a", "");
      return readdirSync(dir);
    }`);
  const output = await expectFix({ rule, node: 20, code, calls: "[[]]", leaks: true });
  expect(output).toContain(
    "import {\n  mkdtempSync,\n  readdirSync,\n  realpathSync,\n  rmSync,\n  writeFileSync,\n} from",
  );
});

test("a release uses no name that means something else where it stands", () => {
  const shadowed = `import { mkdtempSync, readdirSync, rmSync } from "node:fs";
    export function subject(use) { if (use) { const { rmSync } = use; const dir = mkdtempSync("/tmp/a"); readdirSync(dir); } }`;
  expect(runFix({ rule, node: 20, code: shadowed }).output).toContain("rmSync2(dir");
  const inHook = `import { before } from "node:test";
let dir;
before(async () => {
  const files = await import("node:fs");
  dir = files.mkdtempSync("/tmp/a");
});
`;
  expect(suggested({ rule, code: inHook }, "releaseInHook")).toContain("after(() => rmSync(dir");
});

const LIST = ["const all = [];", `for (const name of use) all.push(${MAKE});`];
const CROWD = Array.from({ length: 9 }, (_, at) => `const fd${at} = fs.openSync(use); fs.fstatSync(fd${at});`);

test.each<[string, string, string[], (20 | 24)?]>([
  ["would-be-stronger", "unlink cannot remove a directory", [DIR, "fs.unlinkSync(dir);"]],
  ["would-be-stronger", "rmdir cannot remove a full one", [DIR, FILL, "fs.rmdirSync(dir);"]],
  [
    "tangled-release",
    "the author removes a computed path",
    [`const file = path.join(${MAKE}, use);`, "use();", `fs.rmSync(path.dirname(file), ${WIPE});`],
  ],
  [
    "tangled-release",
    "the author removes what the caller may give",
    [`const dir = use.dir ?? ${MAKE};`, "use();", `if (use.clean) ${REMOVE}`],
  ],
  ["tangled-release", "the release calls back", [FD, "fs.fstatSync(fd);", "fs.close(fd, use);"]],
  [
    "tangled-release",
    "tmp's cleanup would close again",
    ["const draft = tmp.fileSync();", "use();", "fs.closeSync(draft.fd);", "draft.removeCallback();"],
  ],
  [
    "release-is-conditional",
    "a stack only rolls back",
    [
      "const undo = new DisposableStack();",
      "undo.defer(use);",
      "try { use(); } catch (error) { undo.dispose(); throw error; }",
    ],
    24,
  ],
  ["kept-on-some-path", "a flag returns early", [DIR, FILL, "if (use.keep) return;", REMOVE]],
  [
    "nothing-to-release-yet",
    "the release has no check",
    ["let fd;", "{ fd = fs.openSync(use); fs.fstatSync(fd); }", "fs.closeSync(fd);"],
  ],
  [
    "work-outlives",
    "an outer catch reads it",
    ["let dir;", `try { dir = ${MAKE}; use(); ${REMOVE} } catch { fs.readdirSync(dir); }`],
  ],
  ["work-outlives", "a timer needs it", [DIR, "setTimeout(() => fs.readdirSync(dir));"]],
  ["no-scope", "it lives in a callback", ["fs.open(use, (error, fd) => use(error ?? fs.fstatSync(fd)));"]],
  [
    "no-scope",
    "the next round of a loop reads it",
    ["let last;", "for (const one of use) {", DIR, "if (last) fs.cpSync(last, dir + one);", "last = dir;", "}"],
  ],
  [
    "no-release",
    "the list holds a path of the caller's",
    ["const all = [];", "all.push(use.home);", LIST[1], "log(all.length);"],
  ],
  [
    "no-release",
    "a list gets promises",
    ["const all = [];", "for (const name of use) all.push(fsp.open(name));", "await log(all.length);"],
    24,
  ],
  ["list-outlives", "work on a list goes on", [...LIST, "for (const dir of all) fsp.readdir(dir);"]],
  [
    "tangled-release",
    "work follows the author's loop of closes",
    [`const all = use.map(() => fs.openSync(use));`, "for (const fd of all) fs.closeSync(fd);", "use();"],
    24,
  ],
  [
    "tangled-release",
    "the loop of closes is all that its block holds",
    [`const all = use.map(() => fs.openSync(use));`, "use();", "{ for (const fd of all) fs.closeSync(fd); }"],
    24,
  ],
  [
    "tangled-release",
    "the author's try cannot lose its braces",
    [FD, "use();", "try { const use = 1; log(use); } catch (error) { fs.closeSync(fd); throw error; }", "return fd;"],
  ],
  [
    "tangled-handover",
    "the variable is assigned later",
    ["let fd;", "fd = fs.openSync(use);", "fs.fsyncSync(fd);", "return fd;"],
  ],
  [
    "tangled-release",
    "a catch would close a second time",
    [FD, "if (fs.fstatSync(fd).size) { fs.closeSync(fd); return use(); }", "return fd;"],
  ],
  ["no-release", "an exit before the handover calls something", [FD, "if (use.skip) return use();", "return fd;"]],
  ["no-listener", "the process exits inside the try", [DIR, `try { if (use) process.exit(1); } finally { ${REMOVE} }`]],
])("there is no edit, as %s, where %s", (reason, _, statements, node) => {
  expectNoEdit(sampleOf(statements, node), reason);
});

test("the working directory of a setup hook is not removed when the hook ends", () => {
  expectNoEdit({ rule, code: withImports(`beforeEach(() => {\n  process.chdir(${MAKE});\n});`) }, "work-outlives");
});

test.each([
  ["crowded", CROWD],
  ["crowded", [...CROWD, FD, "fs.fstatSync(fd);", "fs.closeSync(fd);"]],
])("there is no try for each of very many, as %s (%#)", (reason, statements) => {
  expectNoAutofix(sampleOf(statements), reason);
});

test.each([
  [
    "a test gives the variable another path",
    `let dir;\nbeforeEach(() => {\n  dir = ${MAKE};\n});\ntest("a", () => log((dir = process.cwd())));`,
  ],
  ["the hook may get the directory", `let dir;\nbeforeEach(() => {\n  dir = process.env.DIR ?? ${MAKE};\n});`],
  [
    "the author's release needs a local",
    `let dir;\nbeforeEach(() => {\n  dir = ${MAKE};\n});\nafterAll(() => {\n  const how = log();\n  fs.rmSync(dir, how);\n});`,
  ],
])("there is no hook where %s", (_, code) => {
  expectNoEdit({ rule, code: withImports(code) }, "no-hook");
});
