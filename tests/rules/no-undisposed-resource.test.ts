import { describe, expect, test } from "vitest";
import { expectFix, expectSuggestion, suggested } from "../support/expect-fix";
import { lint, runFix, underlined } from "../support/lint";
import { MAKE, MAKE_ASYNC, messageIdsOf, PREFIX, subjectOf, verdictOn, WIPE, withImports } from "../support/resources";

const rule = "no-undisposed-resource";
const DIR = `const dir = ${MAKE};`;
const FD = "const fd = fs.openSync(process.execPath);";
const FILL = 'fs.writeFileSync(dir + "/a", "");';
const REMOVE = `fs.rmSync(dir, ${WIPE});`;

describe("the report", () => {
  test("underlines the acquire, and names the resource and the line that loses it", () => {
    const sample = { rule, code: subjectOf("skip", DIR, "if (skip) return;", REMOVE) };
    const [message, other] = lint(sample);
    expect(underlined(sample, message)).toBe("mkdtempSync");
    expect(message.message).toBe(
      "The temp directory `dir` is not removed when control leaves at the `return` on line 5. Tie it to its scope with `using`.",
    );
    expect(other).toBeUndefined();
  });

  test.each([
    ["neverReleased", [DIR, FILL]],
    ["skippedByThrow", [FD, "use(fd);", "fs.closeSync(fd);"]],
    ["skippedByThrow", [DIR, `return use(dir).then(() => fs.rmSync(dir, ${WIPE}));`]],
    ["skippedByExit", [FD, "for (const item of use) if (item) { fs.closeSync(fd); return; }"]],
    ["skippedByProcessExit", [DIR, `try { if (use) process.exit(1); } finally { ${REMOVE} }`]],
    ["overwritten", ["let fd = fs.openSync(use);", "fd = 0;", "fs.closeSync(fd);"]],
    ["failingRelease", [DIR, "fs.unlinkSync(dir);"]],
    ["failingRelease", [DIR, "fs.rmSync(dir, { force: true });"]],
    ["failingRelease", [DIR, FILL, "fs.rmdirSync(dir);"]],
    ["failingRelease", [DIR, `process.on("exit", () => fsp.rm(dir, ${WIPE}));`]],
    ["neverReleased", ["try { use(); } finally {", FD, "use(fd); }"]],
    ["neverReleased", ["using all = new DisposableStack();", "const rest = all.move();", "use(rest.disposed);"]],
    [
      "strandedBySibling",
      ["const fds = use.map((name) => fs.openSync(name));", "fds.forEach((fd) => fs.closeSync(fd));"],
    ],
    ["skippedByExit", ["fs.open(use, (error, fd) => { if (error || use.skip) return; fs.close(fd); });"]],
  ])("is %s for %j", (messageId, statements) => {
    expect(messageIdsOf({ rule, code: subjectOf("use", ...statements) })).toEqual([messageId]);
  });

  test("survives hundreds of nested try statements", () => {
    const nest = "try {\n".repeat(450) + "use(dir);" + "} finally { use(); }\n".repeat(450);
    expect(messageIdsOf({ rule, code: subjectOf("use", DIR, nest) })).toEqual(["neverReleased"]);
  });

  test("leaves throws out on request", () => {
    const code = subjectOf("use", DIR, "use(dir);", REMOVE);
    expect(verdictOn({ rule, code, options: { onThrow: false } })).toBe("quiet");
  });
});

describe("it is quiet on", () => {
  test.each([
    ["a release in finally", [DIR, `try { use(dir); } finally { ${REMOVE} }`]],
    ["an unknown call in finally", [DIR, "try { use(dir); } finally { use.done(dir); }"]],
    ["a promise's finally", [DIR, `return use(dir).finally(() => fs.rmSync(dir, ${WIPE}));`]],
    ["path helpers and logging before the release", [DIR, 'console.log(path.join(dir, "a"));', REMOVE]],
    ["a returned path inside", [DIR, 'return { file: path.join(dir, "a") };']],
    ["entering it before the try", [DIR, "process.chdir(dir);", `try { use(); } finally { ${REMOVE} }`]],
    ["a rename", [DIR, "fs.renameSync(dir, use);"]],
    ["a list of the caller's", [DIR, "use.push(dir);"]],
    ["an exit listener", [DIR, `process.once("exit", () => fs.rmSync(dir, ${WIPE}));`, "use(dir);"]],
    ["a stream that takes the descriptor", [FD, 'fs.createReadStream("", { fd }).pipe(use);']],
    [
      "lines that are read to the end",
      ["const file = await fsp.open(use);", "for await (const line of file.readLines()) log(line);"],
    ],
    ["a directory that is iterated", ["for await (const entry of await fsp.opendir(use)) if (entry) break;"]],
    [
      "a flag that tells success from failure",
      [FD, "let ok = false;", "try { use(fd); ok = true; return fd; } finally { if (!ok) fs.closeSync(fd); }"],
    ],
    ["a switch that keeps it", [DIR, "if (use.mode === CLEAN) { return use.cleanUp(dir); } else { return use(dir); }"]],
    [
      "a map that is drained",
      [
        "const all = new Map();",
        "try { for (const name of use) all.set(name, fs.openSync(name)); } finally { for (const [, fd] of all) fs.closeSync(fd); }",
      ],
    ],
    ["a loop with using", [`for (using dir of use.map(() => fs.mkdtempDisposableSync(${PREFIX}))) log(dir.path);`]],
    ["a fixed name", ['const file = path.join(os.tmpdir(), "cache");', 'fs.writeFileSync(file, "");']],
    ["a directory inside the caller's", ['const dir = fs.mkdtempSync(path.join(use, "a"));', FILL]],
    [
      "callbacks that close on every path",
      ["fs.open(use, (error, fd) => { if (!error) fs.fstat(fd, () => fs.close(fd)); });"],
    ],
    [
      "settled opens",
      [
        "const all = await Promise.allSettled(use.map((name) => fsp.open(name)));",
        'for (const one of all) if (one.status === "fulfilled") await one.value.close();',
      ],
    ],
  ])("%s", (_, statements) => {
    expect(lint({ rule, code: subjectOf("use", ...statements) })).toEqual([]);
  });

  test.each([
    [
      "a descriptor for the life of the module",
      'const fd = fs.openSync("a"); export const add = () => fs.writeSync(fd, "");',
    ],
    ["a hook that returns its teardown", `let dir; beforeEach(() => { dir = ${MAKE}; return () => { ${REMOVE} }; });`],
    ["a fixture", `extend({ dir: async ({}, use) => { ${DIR} await use(dir); ${REMOVE} } });`],
    [
      "a method under a symbol that keeps it",
      'class A { open() { this[KEEP](fs.openSync("a")); } [KEEP](fd) { this.fd = fd; } }',
    ],
    ["a descriptor given to an inherited method", 'class A extends B { open() { this.attachTo(fs.openSync("a")); } }'],
    [
      "a promisified call with several results",
      'import { promisify } from "util"; promisify(tmp.dir)().then(([dir, remove]) => log(dir, remove));',
    ],
  ])("%s", (_, code) => {
    expect(lint({ rule, code: withImports(code) })).toEqual([]);
  });
});

describe("the fix", () => {
  const READ = "return fs.readdirSync(dir);";

  test.each([
    [{ node: 24 }, [`using dir = fs.mkdtempDisposableSync(${PREFIX});`, "return fs.readdirSync(dir.path);"]],
    [{ node: 20, language: "ts" }, [DIR, `using _dir = { [Symbol.dispose]: () => fs.rmSync(dir, ${WIPE}) };`, READ]],
    [{ node: 20 }, [DIR, "try {", `  ${READ}`, "} finally {", `  ${REMOVE}`, "}"]],
    [{ ecmaVersion: 2025 }, [DIR, "try {", `  ${READ}`, "} finally {", `  ${REMOVE}`, "}"]],
  ])("follows the target %j", async (target, fixed) => {
    await expectFix({
      rule,
      ...target,
      code: subjectOf("", DIR, READ),
      output: subjectOf("", ...fixed),
      calls: "[[]]",
      leaks: true,
    });
  });

  const SHAPES = {
    "a returned promise": [`const dir = ${MAKE_ASYNC};`, "log(flag);", "return fsp.readdir(dir);"],
    "a continue": ["for (const item of [flag]) {", `  ${FD}`, "  if (item) continue;", "  fs.closeSync(fd);", "}"],
    "a release in the middle": [
      FD,
      'const { length } = JSON.parse(flag ? "[" : "[]");',
      "fs.closeSync(fd);",
      "log(length);",
    ],
    "a returned release": [FD, 'log(JSON.parse(flag ? "[" : "1"));', "return fs.closeSync(fd);"],
    "two declarators": [
      `const one = ${MAKE}, two = ${MAKE};`,
      "return [flag, fs.readdirSync(one), fs.readdirSync(two)];",
    ],
    "an acquire without a name": ["return [flag, (await (await fsp.open(process.execPath)).stat()).isFile()];"],
    "a path made from a nameless directory": [
      `const file = path.join(${MAKE}, "a");`,
      "fs.writeFileSync(file, String(flag));",
      "return fs.statSync(file).size;",
    ],
    "a dropped descriptor": ["fs.openSync(process.execPath);", "log(flag);"],
    "an acquire in a try of its own": [
      "let fd;",
      "try {",
      '  fd = fs.openSync(flag ? process.execPath : "");',
      "} catch {",
      "  return 0;",
      "}",
      "return fs.fstatSync(fd).isFile();",
    ],
    "an optional acquire": [
      "let fd;",
      "if (flag) fd = fs.openSync(process.execPath);",
      'log(JSON.parse(flag === 1 ? "[" : "1"));',
      "if (fd !== undefined) fs.closeSync(fd);",
    ],
    "a list": [
      "const fds = [];",
      'for (const name of [process.execPath, flag ? "" : process.execPath]) {',
      "  const fd = fs.openSync(name);",
      "  fds.push(fd);",
      "}",
      "return fds.map((fd) => fs.fstatSync(fd).isFile());",
    ],
    "a list that is drained before more work": [
      "const fds = [];",
      'for (const name of [process.execPath, flag ? "" : process.execPath]) fds.push(fs.openSync(name));',
      "for (const fd of fds) fs.closeSync(fd);",
      "log(1);",
    ],
    "a case": ["switch (flag) {", "  case 1:", `    ${DIR}`, `    ${READ}`, "}", "return 0;"],
    comments: [
      "// above",
      `${FD} // beside`,
      "if (flag) return; /* early */",
      "// at last",
      "fs.closeSync(fd); // done",
    ],
  };

  describe.each([24, 20] as const)("for Node %d closes", (node) => {
    test.each(Object.entries(SHAPES))("%s", async (_, statements) => {
      const sample = { rule, node, code: subjectOf("flag", ...statements), calls: "[[0], [1], [2]]", leaks: true };
      expect(lint({ ...sample, code: await expectFix(sample) })).toEqual([]);
    });
  });

  test("releases in a catch what a helper fails to hand over", async () => {
    const code = withImports(`
      function stage(name) {
        ${DIR}
        fs.statSync(path.join(dir, name));
        return dir;
      }
      export function subject(name) {
        fs.rmSync(stage(name), ${WIPE});
      }`);
    expect(await expectFix({ rule, code, calls: '[["."], ["no/a"]]', leaks: true })).toContain("} catch (error) {");
  });

  test("gives each function the plainest name", () => {
    const run = (name: string) => `export function ${name}() {\n  ${FD}\n  return fs.fstatSync(fd);\n}\n`;
    const { output } = runFix({ rule, code: withImports(run("one") + run("two")) });
    expect(output.match(/using \w+/g)).toEqual(["using _fd", "using _fd"]);
  });

  test("is a suggestion for a Node that has no rm", () => {
    expect(verdictOn({ rule, code: subjectOf("", DIR, READ), settings: { "clean-exit": { node: ">=10" } } })).toBe(
      "suggestion",
    );
  });
});

describe("the suggestion", () => {
  const lent = { rule, code: subjectOf("use", DIR, "log(use(dir));"), calls: "[[() => 1]]", leaks: true };

  test("takes unknown code to borrow", async () => {
    await expectSuggestion(lent, "releaseAtScopeEnd");
  });

  test("is applied by unsafeFix, unless the path may be meant to stay", async () => {
    const options = { unsafeFix: true };
    await expectFix({ ...lent, options });
    expect(verdictOn({ rule, options, code: subjectOf("use", DIR, "console.log(dir);", "use(dir);") })).toBe(
      "suggestion",
    );
  });

  test("puts handles that open side by side on a stack", async () => {
    const code = subjectOf(
      "names",
      "const all = await Promise.all(names.map((name) => fsp.open(name)));",
      "return all.length;",
    );
    const output = await expectSuggestion(
      { rule, code, calls: "[[[process.execPath]]]", leaks: true },
      "releaseAtScopeEnd",
    );
    expect(output).toContain("async (name) => stack.use(await fsp.open(name))");
  });
});

describe("with types", () => {
  const LOCK = "class Lock implements Disposable {\n  held = true;\n  [Symbol.dispose](): void {}\n}\n";
  const usingLock = (maker: string, ...statements: string[]) => ({
    rule,
    typed: true,
    code: `${LOCK}${maker}\n${subjectOf("", ...statements)}`,
  });

  test.each([
    ["suggestion", "", "new Lock()"],
    ["suggestion", "const take = () => new Lock();", "take()"],
    ["suggestion", "declare function openLock(): Lock;", "openLock()"],
    ["quiet", "declare function take(): Lock;", "take()"],
    ["quiet", "const only = new Lock();\nconst take = () => only;", "take()"],
    ["quiet", "declare function findLock(): Lock;", "findLock()"],
    ["quiet", "declare const all: Map<string, Lock>;", 'all.get("a")'],
  ])("gives %s for %s %s", (verdict, maker, call) => {
    expect(verdictOn(usingLock(maker, `const lock = ${call};`, "return lock?.held;"))).toBe(verdict);
  });

  test("names a result that is thrown away", () => {
    const sample = usingLock("declare function lock(): Lock;", "lock();", "log(1);");
    expect(suggested(sample, "releaseAtScopeEnd")).toContain("using _resource = lock();");
  });

  test("only suggests for an object that works in the background", () => {
    const maker = "class Poll extends Lock {\n  constructor(readonly tick: () => void) {\n    super();\n  }\n}";
    expect(verdictOn(usingLock(maker, "const poll = new Poll(() => log(1));", "return poll.held;"))).toBe("suggestion");
  });

  test("is quiet on timers, iterators and child processes", () => {
    const statements = ["const timer = setTimeout(log);", "const keys = [1].keys();", 'const child = cp.spawn("ls");'];
    expect(verdictOn(usingLock("", ...statements, "log(timer, keys, child);"))).toBe("quiet");
  });
});
