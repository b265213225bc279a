// Temp paths that come through a project's own wrappers and folders, and those that are meant to stay.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { reportsIn } from "../../support/lint-project";
import { MAKE, subjectOf, verdictOn, withImports } from "../../support/resources";

const rule = "no-undisposed-resource";
const ID = "crypto.randomUUID()";
const FILES = {
  "package.json": "{}",
  "disk/fs.ts": 'export * from "fs-extra";',
  "places.ts": withImports(`
    export const tempRoot = process.env.APP_TEMP;
    export const uploads = process.env.APP_UPLOADS;
    export const tempName = (end) => path.join(os.tmpdir(), ${ID} + end);
    export const tempLog = () => path.join(os.tmpdir(), "app.log");
    export const joinPath = (...names) => path.posix.join(...names);`),
  "make.ts": withImports(`
    import { tempRoot } from "./places";
    export function makeTempDir() {
      const dir = path.join(tempRoot, ${ID});
      fs.mkdirSync(dir);
      return dir;
    }`),
};
const IMPORTS =
  'import * as disk from "./disk/fs";\nimport * as places from "./places";\nimport { makeTempDir } from "./make";\n';

const leaksIn = (body: string, more = {}) =>
  reportsIn("a.ts", { ...FILES, "a.ts": IMPORTS + subjectOf("job", body), ...more }, rule);
const written = (name: string) => `const file = ${name}; fs.writeFileSync(file, ""); await job.upload(file);`;

test.each([
  [1, 'const dir = await disk.mkdtemp("a-"); job.run(dir);'],
  [0, 'const dir = await disk.mkdtemp("a-"); await disk.remove(dir);'],
  [1, 'const dir = job.fs.mkdtempSync("a-"); job.run(dir);'],
  [1, `const dir = path.join(os.tmpdir(), ${ID}); await disk.ensureDir(dir); job.run(dir);`],
  [1, written('places.tempName(".zip")')],
  [0, written("places.tempLog()")],
  [1, written(`path.join(places.tempRoot, ${ID})`)],
  [0, written(`path.join(places.uploads, ${ID})`)],
  [1, `const base = path.join(os.tmpdir(), "app"); ${written(`path.join(base, ${ID})`)}`],
  [1, "const dir = makeTempDir(); job.run(dir);"],
  [1, `const root = path.join(os.tmpdir(), ${ID}); fs.mkdirSync(path.join(root, "a"), { recursive: true });`],
  [1, `const dir = path.join(os.tmpdir(), ${ID}); fs.cpSync(job.from, dir, { recursive: true }); job.run(dir);`],
  [1, `const dir = path.join(os.tmpdir(), ${ID}); await job.unpack(dir); fs.readFileSync(path.join(dir, "a"));`],
])("%i reports on %s", (count, body) => {
  expect(leaksIn(body)).toHaveLength(count);
});

test("no edit removes what is only named as `mkdtemp` is", () => {
  expect(verdictOn({ rule, code: subjectOf("job", 'const dir = job.fs.mkdtempSync("a-");', "job.run(dir);") })).toBe(
    "report",
  );
});

test.each([
  ["fs.rmSync(tempRoot, { recursive: true });"],
  ["const old = places.tempRoot; for (const name of fs.readdirSync(old)) expire(name);"],
])("what lies in a folder that another file clears by %s is left to that", (clearing) => {
  const more = { "sweep.ts": withImports(clearing) };
  expect(leaksIn(written(`path.join(places.tempRoot, ${ID})`), more)).toEqual([]);
  expect(leaksIn("const dir = makeTempDir(); job.run(dir);", more)).toEqual([]);
  expect(leaksIn(`const dir = ${MAKE}; job.run(dir);`, more)).toHaveLength(1);
});

test.each([
  ["job.outputs.logs.set(dir);", "job.outputs.logs.check(dir);"],
  ['cp.spawn("serve", [dir], { detached: true });', 'cp.spawn("serve", [dir]);'],
  ['await openUrl(`file://${places.joinPath(dir, "a.html")}`);', 'await load(places.joinPath(dir, "a.html"));'],
  [
    'const found = job.glob("*", { cwd: dir }); return { path: found[0] };',
    'const found = job.glob("*", { cwd: dir }); return { count: found.length };',
  ],
  ["\n// Intentionally not removed: the installer reads it.\njob.run(dir);", "\n// Keep going.\njob.run(dir);"],
])("a directory has to outlive %s", (stays, leaks) => {
  const neverRemoved = (work: string) => leaksIn(`const dir = ${MAKE}; ${work}`).filter((one) => one.includes("never"));
  expect(neverRemoved(stays)).toEqual([]);
  expect(neverRemoved(leaks)).toHaveLength(1);
});

describe("in a suite", () => {
  const inSuite = (body: string) =>
    reportsIn("a.test.ts", { "a.test.ts": withImports(`describe("a", () => {\n${body}\n});`) }, rule);
  const made = (rest: string) =>
    `let dir, app; beforeEach(() => { dir = ${MAKE}; app = start(); app.root = dir; }); ${rest}`;

  test.each([
    [1, made("")],
    [0, made("afterEach(() => app.cleanup());")],
    [1, made("beforeEach(() => { register(new Tool({ getRoot: () => dir })); });")],
    [0, made("beforeEach(() => { register(new Tool({ root: dir })); });")],
    [0, made("afterEach(() => wipe(app.root));")],
    [1, made('it("a", () => expect(() => deleteUser(dir)).toThrow());')],
    [1, `const file = path.join(os.tmpdir(), ${ID}); before(() => { fs.writeFileSync(file, ""); });`],
    [1, `it("a", () => { work(${MAKE}); }); it("b", () => { vi.doMock("node:fs"); });`],
  ])("%i reports on %s", (count, body) => {
    expect(inSuite(body)).toHaveLength(count);
  });
});

test("a helper that keeps a file's path has not taken over the directory", () => {
  const code = withImports(`
    function run(...words) { return queue.enter(words, this.last = words); }
    export function subject() { const dir = ${MAKE}; run("cat", path.join(dir, "a")); }`);
  expect(verdictOn({ rule, code })).not.toBe("quiet");
});

const GRACEFUL = 'import tmp from "tmp";\ntmp.setGracefulCleanup();';

test.each([
  [0, "tmp.dirSync().name", "mocha", "src/main.ts", GRACEFUL],
  [1, "tmp.dirSync().name", "jest", "src/main.ts", GRACEFUL],
  [0, "tmp.dirSync().name", "jest", "test/setup.ts", GRACEFUL],
  [0, MAKE, "jest", "test/global-setup.ts", "process.env.TMPDIR = folder;"],
  [1, MAKE, "mocha", "test/b.test.ts", "process.env.TMPDIR = folder;"],
])("%i reports on a test's %s under %s, after a switch in %s", (count, make, runner, name, text) => {
  const files = {
    "package.json": JSON.stringify({ devDependencies: { [runner]: "1" } }),
    "test/a.test.ts": withImports(`it("a", () => { work(${make}); });`),
    [name]: text,
  };
  expect(reportsIn("test/a.test.ts", files, rule)).toHaveLength(count);
});

test("the checker is not asked about a helper's file, to which a single run gives a program of its own", () => {
  vi.stubEnv("TSESTREE_SINGLE_RUN", "true");
  onTestFinished(() => void vi.unstubAllEnvs());
  const helper = `import { label } from "./label";\n${withImports(
    "export function makeTempDir() { const name = label(); return fs.mkdtempSync(name); }",
  )}`;
  const files = {
    "one.ts": helper,
    "two.ts": `${helper}\n`,
    "a.ts": `import * as one from "./one";\nimport * as two from "./two";
      export function run() { work(one.makeTempDir(), two.makeTempDir()); }`,
  };
  expect(reportsIn("a.ts", files, rule)).toHaveLength(2);
});
