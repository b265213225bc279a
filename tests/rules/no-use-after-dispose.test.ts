import { describe, expect, test } from "vitest";
import { suggested } from "../support/expect-fix";
import { lint, runFix, underlined } from "../support/lint";
import { MAKE, MAKE_DISPOSABLE, messageIdsOf, subjectOf, verdictOn, WIPE, withImports } from "../support/resources";
import { trace } from "../support/trace";

const rule = "no-use-after-dispose";
const USING = `using dir = ${MAKE_DISPOSABLE};`;
const CLOSED = ["const fd = fs.openSync(use);", "fs.closeSync(fd);"];
const REMOVED = [`const dir = ${MAKE};`, 'fs.writeFileSync(dir + "/a", "");', `fs.rmSync(dir, ${WIPE});`];

test("the report underlines the late use, and names the line of the release", () => {
  const sample = { rule, code: subjectOf("use", ...CLOSED, "fs.fstatSync(fd);") };
  const [message] = lint(sample);
  expect(underlined(sample, message)).toBe("fd");
  expect(message).toMatchObject({ line: 5, message: expect.stringContaining("`fd`, which is closed by now (line 4)") });
});

test.each([
  ["usedAfterRelease", [...REMOVED, 'fs.readFileSync(path.join(dir, "a"));']],
  ["usedAfterRelease", [...REMOVED, 'use.upload(dir + "/a");']],
  ["usedAfterRelease", [...REMOVED, 'cp.execSync("ls", { cwd: dir });']],
  ["usedAfterRelease", [...CLOSED, "use(fd);"]],
  ["usedAfterRelease", ["let kept;", `{ ${USING} kept = dir.path; }`, "fs.readdirSync(kept);"]],
  [
    "usedAfterRelease",
    ["const file = await fsp.open(use);", "for (const row of use) { await file.write(row); await file.close(); }"],
  ],
  ["releasedTwice", [...CLOSED, "fs.closeSync(fd);"]],
  ["leavesScope", [USING, "return { home: dir.path };"]],
  ["leavesScope", [USING, "return () => fs.readdirSync(dir.path);"]],
  ["leavesScope", [USING, 'return fs.createReadStream(dir.path + "/a");']],
  ["leavesScope", ["await using file = await fsp.open(use);", "return file.readableWebStream();"]],
  ["leavesScope", [USING, "use.push(dir.path);"]],
  ["leavesScope", ["using link = use();", "return link;"]],
  ["leavesScope", [REMOVED[0], `try { ${REMOVED[1]} return dir; } finally { ${REMOVED[2]} }`]],
  ["promiseOutlivesScope", [USING, "fsp.readdir(dir.path).then(use);"]],
  ["callbackOutlivesScope", [USING, "setTimeout(() => fs.readdirSync(dir.path));"]],
  ["callbackOutlivesScope", [USING, "fs.readdir(dir.path, use);"]],
])("reports %s for %j", (messageId, statements) => {
  const sample = { rule, code: subjectOf("use", ...statements) };
  expect(messageIdsOf(sample)).toEqual([messageId]);
  expect(verdictOn(sample)).toBe("report");
});

test.each([
  ["leavesScope", `${USING} export const home = dir.path;`],
  ["leavesScope", `export class A { start() { ${USING} this.home = dir.path; } }`],
  ["callbackOutlivesScope", `${USING} test("a", () => { fs.readdirSync(dir.path); });`],
])("reports %s for %s", (messageId, code) => {
  expect(messageIdsOf({ rule, code: withImports(code) })).toEqual([messageId]);
});

test.each([
  ["contents", [USING, "return fs.readdirSync(dir.path);"]],
  ["a message", [USING, "return `built in ${dir.path}`;"]],
  ["a property of an unknown disposable", ["using link = use();", "return link.size;"]],
  ["a check that it has gone", [...REMOVED, "assert(!fs.existsSync(dir));", "use.expectGone(dir);"]],
  ["printing", [...CLOSED, "console.log(fd);", "log(fd);"]],
  ["a failure that is expected", [...CLOSED, "assert.throws(() => fs.fstatSync(fd));"]],
  ["a directory that is made again", [...REMOVED, "fs.mkdirSync(dir);", "fs.readdirSync(dir);"]],
  ["a name that was only reserved", [REMOVED[0], REMOVED[2], "use(dir);", "return dir;"]],
  [
    "a variable that is opened again",
    ["let fd = fs.openSync(use);", CLOSED[1], "fd = fs.openSync(use);", "fs.fstatSync(fd);"],
  ],
  ["a second close of a handle", ["const file = await fsp.open(use);", "await file.close();", "await file.close();"]],
  ["a timer that the scope waits for", [USING, "setTimeout(() => fs.readdirSync(dir.path));", "await use();"]],
])("is quiet on %s", (_, statements) => {
  expect(lint({ rule, code: subjectOf("use", ...statements) })).toEqual([]);
});

describe("the suggestion", () => {
  const sample = {
    rule,
    code: subjectOf("", USING, "await null;", "return Promise.resolve().then(() => fs.readdirSync(dir.path));"),
  };

  test("awaits the promise, which then finds the directory", async () => {
    const code = suggested(sample, "addAwait");
    expect((await trace(sample, "[[]]")).events).toContain("threw ENOENT");
    expect((await trace({ ...sample, code }, "[[]]")).events).toContain("returned []");
  });

  test("is applied by unsafeFix", () => {
    expect(runFix({ ...sample, options: { unsafeFix: true } })).toMatchObject({
      output: suggested(sample, "addAwait"),
      messages: [],
    });
  });
});
