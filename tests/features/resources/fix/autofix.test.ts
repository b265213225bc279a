// The three kinds of autofix, and the fact that each near miss lacks. These samples are never run.
import { describe, expect, test } from "vitest";
import { expectNoAutofix, expectNoEdit } from "../../../support/expect-quiet";
import { lint } from "../../../support/lint";
import { MAKE, MAKE_ASYNC, subjectOf, verdictOn, WIPE, withImports } from "../../../support/resources";

const rule = "no-undisposed-resource";
const DIR = `const dir = ${MAKE};`;
const FD = "const fd = fs.openSync(name);";
const FILL = 'fs.writeFileSync(dir + "/a", "");';
const REMOVE = `fs.rmSync(dir, ${WIPE});`;
const sampleOf = (statements: string[]) => ({ rule, node: 20 as const, code: subjectOf("use, name", ...statements) });

test.each([
  ["a descriptor that known calls use", [FD, "return fs.fstatSync(fd);"]],
  ["a descriptor that an array's callback uses", [FD, "Object.keys(use).forEach((key) => fs.writeSync(fd, key));"]],
  ["a descriptor whose close a return skips", [FD, "if (use) return;", "fs.closeSync(fd);"]],
  ["a directory in the temp folder", [DIR, FILL]],
  [
    "a directory under a real path",
    ['const dir = fs.mkdtempSync(path.join(fs.realpathSync(os.tmpdir()), "a"));', FILL],
  ],
  ["a directory under a template", ["const dir = fs.mkdtempSync(`${os.tmpdir()}${path.sep}${name}`);", FILL]],
  [
    "a removal after its result is written out",
    [DIR, "use(dir);", 'fs.writeFileSync(name, fs.readFileSync(dir + "/a"));', REMOVE],
  ],
  ["a removal after one borrower", [DIR, FILL, "use(dir);", REMOVE]],
  [
    "a removal after assertions",
    [DIR, "const size = await use(dir);", "expect(size).toBe(1);", "assert.ok(size);", REMOVE],
  ],
  ["a removal after work on text", [DIR, "use(dir);", 'assert(fs.readFileSync(dir + "/a", "utf8").trim());', REMOVE]],
  ["a removal whose error is swallowed", [DIR, "use(dir);", "try { fs.rmSync(dir, { recursive: true }); } catch {}"]],
  ["a removal without force, where nothing else has the path", [DIR, FILL, "fs.rmSync(dir, { recursive: true });"]],
  [
    "a removal in a finally that starts late",
    [DIR, FILL, `try { use.mount(dir); use.unmount(); } finally { ${REMOVE} }`],
  ],
])("--fix closes the leak of %s", (_, statements) => {
  expect(verdictOn(sampleOf(statements))).toBe("fix");
});

test.each([
  ["a plain result", "const size = text.trim();", "return size;", "fix"],
  ["a key that narrows", "const key = text.trim();", "return seen[key] ? seen[key].length : 0;", "suggestion"],
  ["a test that narrows", "const has = seen.a !== undefined;", "return has ? text : size;", "suggestion"],
  ["parts of a union", "const [error, value] = parse(text);", "return error ?? value.length;", "suggestion"],
  ["a literal that widens", 'const kind = "a";', "return { kind };", "suggestion"],
])("in TypeScript, declaring %s above the `try` as a `let`", (_, declaration, result, verdict) => {
  const head = "declare function parse(text: string): [Error, null] | [null, string];\ndeclare const size: number;\n";
  const body = [
    FD,
    'const text = fs.readFileSync(fd, "utf8");',
    declaration,
    "fs.closeSync(fd);",
    "seen.run();",
    result,
  ];
  const code = subjectOf("name: string, seen: Record<string, any>", ...body) + head;
  expect(verdictOn({ rule, node: 20, code, language: "ts", typed: true })).toBe(verdict);
});

const MISSING: Record<string, [string, string[]][]> = {
  "may-be-wanted": [
    ["it is printed", [DIR, "console.log(dir);", "use();", REMOVE]],
    ["a person edits it", [DIR, 'cp.execFileSync(use, [dir], { stdio: "inherit" });', FILL, REMOVE]],
    ["an editor gets it", [DIR, FILL, "cp.execSync(`${process.env.EDITOR} ${dir}`);", "JSON.parse(name);", REMOVE]],
    ["a program waits for a person", [DIR, FILL, 'cp.spawnSync(use, ["--wait", dir]);', "JSON.parse(name);", REMOVE]],
    ["a path from its borrower is printed", [DIR, "const job = use(dir);", "console.log(job.logFile);", REMOVE]],
    ["a path from its borrower is thrown", [DIR, "const { file } = use(dir);", "if (name) throw Error(file);", REMOVE]],
    ["its borrower's result is thrown", [DIR, "const out = use(dir);", "if (name) throw Error(out);", REMOVE]],
    ["its borrower's result is printed", [DIR, "name = use(dir);", "console.error(name);", REMOVE]],
    ["it is linked to", [DIR, "fs.symlinkSync(dir, name);"]],
    ["it is the working directory", [DIR, "process.chdir(dir);"]],
    ["a comment above says so", ["// Left behind on purpose.", DIR, FILL]],
    ["a comment at the end says so", [DIR, FILL, "// The next job reads it, so it stays."]],
    ["a flag says so", [DIR, "if (use.keep) log(1);", FILL]],
  ],
  "may-hold-only-copy": [
    ["a borrower moves a file there", [DIR, 'use.mv(dir + "/a");', 'fs.copyFileSync(dir + "/a", name);', REMOVE]],
    ["a borrower is named for keeping things safe", [DIR, "use.stash(name, dir);", REMOVE]],
    [
      "a file is overwritten before its text is copied back",
      [DIR, 'fs.writeFileSync(dir + "/b", use);', 'fs.writeFileSync(name, "");', 'fs.copyFileSync(dir + "/b", name);'],
    ],
    ["a tree is copied in", [DIR, "fs.cpSync(name, dir, { recursive: true });"]],
    [
      "a file is read and written again",
      [DIR, "const old = String(fs.readFileSync(name));", 'fs.writeFileSync(dir + "/b", old);', "use();", REMOVE],
    ],
    ["a borrower may have saved what is then deleted", [DIR, "use(dir);", `fs.rmSync(name, ${WIPE});`, REMOVE]],
  ],
  "may-be-another": [["the caller may give the directory", [`const dir = name ?? ${MAKE};`, FILL]]],
  unused: [["nothing uses it yet", [DIR]]],
  "unsure-release": [
    ["the removal is a guess", [DIR, FILL, "use.remove(dir);"]],
    ["only a failure removes it", [DIR, `try { use(dir); } catch (error) { ${REMOVE} throw error; }`]],
  ],
  "work-goes-on": [
    ["a child process runs in it", [DIR, 'cp.spawn("serve", { cwd: dir });']],
    ["a promise is awaited later", [DIR, "const names = fsp.readdir(dir);", "use();", "await names;", REMOVE]],
  ],
  "borrower-may-be-at-work": [
    ["nothing shows when the borrower is done", [DIR, "use(dir);"]],
    ["it is in the environment", [DIR, "process.env.HOME = dir;"]],
    ["a later call gets it again", [DIR, "use.enter(dir);", FILL, "use.exit(dir);", REMOVE]],
    ["a later call stops the borrower", [DIR, "const job = use(dir);", FILL, "job.halt();", REMOVE]],
    ["the borrower is awaited later", [DIR, "const job = use(dir);", FILL, "await job;", REMOVE]],
    ["an assertion awaits the borrower", [DIR, "const job = use(dir);", FILL, "await assert.rejects(job);", REMOVE]],
    ["a loop lends it", [DIR, "for (const step of use) step(dir);", REMOVE]],
    ["calls run side by side", [DIR, 'await Promise.all([fsp.writeFile(dir + "/a", ""), use]);']],
    ["a cursor calls back later", [FD, "use.forEach((row) => fs.writeSync(fd, row));"]],
    ["mkdir gives a path in it", [DIR, 'use.made = String(fs.mkdirSync(dir + "/a/b", { recursive: true }));']],
    ["the process exits", [DIR, FILL, "process.exit(0);"]],
  ],
  "unknown-origin": [
    ["it lies in the project", ['const dir = fs.mkdtempSync("reports-");', FILL]],
    ["it lies deeper in the temp folder", ['const dir = fs.mkdtempSync(path.join(os.tmpdir(), "cache", "v"));', FILL]],
    ["a package made it", ["const { name: dir } = tmp.dirSync();", FILL]],
  ],
  "exit-skips-release": [
    ["a return skips the removal", [DIR, FILL, "if (use) return;", REMOVE]],
    ["a continue skips the removal", ["for (const one of use) {", DIR, "if (one) continue;", REMOVE, "}"]],
    ["a catch throws past the removal", [DIR, `try { ${FILL} } catch (error) { use(); throw error; }`, REMOVE]],
    ["a return leaves a descriptor with its borrower", [FD, "use(fd);", "if (name) return;", "fs.closeSync(fd);"]],
  ],
  "may-hide-error": [
    ["rmdir needs it empty", [DIR, "use();", "fs.rmdirSync(dir);"]],
    [
      "a borrower may have removed it",
      [`const dir = ${MAKE_ASYNC};`, "use(dir);", "await fsp.rm(dir, { recursive: true });"],
    ],
  ],
};

describe.each(Object.entries(MISSING))("the fix is a suggestion, as %s, where", (reason, samples) => {
  test.each(samples)("%s", (_, statements) => {
    const sample = sampleOf(statements);
    expectNoAutofix(sample, reason);
    const isTrusted = reason === "borrower-may-be-at-work" || reason === "unknown-origin";
    expect(verdictOn({ ...sample, options: { unsafeFix: true } })).toBe(isTrusted ? "fix" : "suggestion");
  });
});

test.each([
  ["moved in", [DIR, 'fs.renameSync(name, dir + "/b");', "use();", REMOVE]],
  ["mounted", [DIR, "use.mount(dir);", FILL, "use.unmount(dir);", REMOVE]],
  ["mounted by a program", [DIR, 'cp.execFileSync("mount", [name, dir]);', "use();", REMOVE]],
])("no edit removes a directory with files that were %s", (_, statements) => {
  expectNoEdit(sampleOf(statements), "holds-users-files");
});

test.each([
  ["return new Response(file.readableWebStream());", "return await new Response(file.readableWebStream()).text();"],
  ["file.createReadStream({ autoClose: false }).pipe(use);", "await use(file.createReadStream({ autoClose: false }));"],
])("no edit closes a handle under a stream that goes on: %s", (goesOn, ends) => {
  const OPEN = "const file = await fsp.open(name);";
  expectNoEdit(sampleOf([OPEN, goesOn]), "still-streaming");
  expect(lint(sampleOf([OPEN, goesOn]))[0].message).toContain("Close it when its stream ends.");
  expect(lint(sampleOf([OPEN, ends]))[0].suggestions).toHaveLength(1);
});

test("a method is a known call only if no subclass can replace it", () => {
  const calling = (name: string) => ({
    rule,
    code: withImports(`export class Job { ${name}(dir) { ${FILL} } run() { ${DIR} this.${name}(dir); } }`),
  });
  expect(verdictOn(calling("#fill"))).toBe("fix");
  expectNoAutofix(calling("fill"), "borrower-may-be-at-work");
});

describe("a helper that makes the directory", () => {
  const through = (...work: string[]) => ({
    rule,
    code: withImports(`function make(home) { ${DIR} ${work.join(" ")} return dir; }
      export function subject(use, home) { const dir = make(home); use(); ${REMOVE} }`),
  });

  test("does not stand in the way of moving the removal", () => {
    expect(verdictOn(through())).toBe("fix");
  });

  test.each([
    ["unknown-origin", "console.log(dir);"],
    ["may-hold-only-copy", "try { fs.cpSync(home, dir); } catch {}"],
  ])("stands in the way as %s after %s", (reason, work) => {
    expectNoAutofix(through(work), reason);
  });
});
