// What looks like a risk or a loss, and is none once its code is read. Each case stands beside one that is.
import { describe, expect, test } from "vitest";
import { lint, presetRules } from "../../support/lint";
import { reportsIn } from "../../support/lint-project";
import { MAKE, subjectOf, WIPE, withImports } from "../../support/resources";

const REMOVE = `fs.rmSync(dir, ${WIPE});`;
const KIT = `
  export const label = (text: string) => [text, text.trim()].find(Boolean);
  export const bytes = (text: string) => new TextEncoder().encode(text);
  export const parse = (text: string) => JSON.parse(text);
  export const tick = () => new Promise((resolve) => scheduler.post(resolve));
  export const reply = () => new Promise((resolve, reject) => scheduler.post(resolve, reject));
  export const pending = () => scheduler.promise;
  export async function quietly(job) { try { await job(); } catch { console.log(job); } }
  export async function* rows() { yield 1; }`;

const inProject = (rule: string, body: string, more: Record<string, string> = {}) => {
  const code = `import * as kit from "./kit";\n${withImports(`export async function run(pool) {\n${body}\n}`)}`;
  return reportsIn("a.ts", { "kit.ts": KIT, "a.ts": code, ...more }, rule);
};
const leaksIn = (body: string, more?: Record<string, string>) => inProject("no-undisposed-resource", body, more);
const skipsIn = (body: string, more?: Record<string, string>) => inProject("no-skipped-cleanup", body, more);

describe("a place between an acquire and its release", () => {
  test.each([
    [0, "const spy = jest.fn(); pool.load.mockReturnValueOnce(1).mockResolvedValue(2);"],
    [0, 'sinon.stub(pool, "load").returns(1);'],
    [1, "vi.runAllTimers();"],
    [0, 'kit.label("a"); kit.bytes("a");'],
    [1, 'kit.label("a"); kit.parse("a");'],
    [0, 'try { kit.label("a"); } catch (error) { throw error; }'],
  ])("gives %i leaks: %s", (count, work) => {
    expect(leaksIn(`const dir = ${MAKE}; ${work} ${REMOVE}`)).toHaveLength(count);
  });

  test.each([
    [0, "await kit.tick(); await kit.quietly(pool);"],
    [1, "await kit.tick(); await kit.reply();"],
    [1, "await kit.pending();"],
    [0, "await new Promise((resolve, reject) => { pool.ask(resolve); });"],
    [1, "await new Promise((resolve) => resolve(pool.ask()));"],
    [1, "await new Promise((resolve) => pool.ask(JSON.parse(pool.text), resolve));"],
    [1, "for await (const row of kit.rows()) pool.log(row);"],
  ])("gives %i reports of either rule: %s", (count, work) => {
    expect(leaksIn(`const dir = ${MAKE}; ${work} ${REMOVE}`)).toHaveLength(count);
    expect(skipsIn(`const client = await pool.connect(); ${work} client.release();`)).toHaveLength(count);
  });
});

test("a message names the line that fails, and not the `catch` that throws again", () => {
  const body = `try {\nconst dir = ${MAKE};\nawait pool.fill(dir);\n${REMOVE}\n} catch (error) {\nthrow error;\n}`;
  expect(leaksIn(body)).toEqual([expect.stringContaining("if line 7 throws")]);
});

test("a message names the line that hands it over", () => {
  expect(leaksIn(`const dir = ${MAKE};\nawait pool.fill(dir);\nreturn dir;`)).toEqual([
    expect.stringContaining("until line 7 hands it over"),
  ]);
  expect(leaksIn(`const dir = ${MAKE}; pool.fill(dir); kit.set(["cache"], dir);`)).toEqual([
    expect.stringContaining("never removed"),
  ]);
});

test.each([
  [0, '":memory:"'],
  [1, '"rows.db"'],
])("%i reports on a database at %s", (count, name) => {
  const open = `const { DatabaseSync } = require("node:sqlite"); const db = new DatabaseSync(${name});`;
  expect(leaksIn(`${open} await pool.fill(db); db.close();`)).toHaveLength(count);
  expect(skipsIn(`const db = await pool.open({ file: ${name} }); await db.fill(); db.close();`)).toHaveLength(count);
});

describe("`setGracefulCleanup()` in another file", () => {
  const GRACEFUL = 'import tmp from "tmp";\ntmp.setGracefulCleanup();';
  const LOADS_BOTH = 'import "./a";\nimport "./boot";';
  test.each([
    [0, { "kit.ts": 'import "./b";', "b.ts": 'import "./c";', "c.ts": 'import "./boot";' }],
    [0, { "main.ts": LOADS_BOTH }],
    [1, { "main.test.ts": LOADS_BOTH }],
    [1, { "main.ts": 'import "./a";' }],
    [1, { "main.ts": LOADS_BOTH, "boot.ts": "// tmp.setGracefulCleanup();" }],
  ])("leaves %i reports with %j", (count, files) => {
    const all = { "package.json": "{}", "boot.ts": GRACEFUL, ...files };
    expect(leaksIn("pool.fill(tmp.fileSync().name);", all)).toHaveLength(count);
  });

  test.each([
    [0, "tmp.setGracefulCleanup();"],
    [1, ""],
  ])("leaves %i reports on a helper's file after `%s`", (count, call) => {
    const kit = withImports("export const draft = () => tmp.fileSync().name;");
    expect(leaksIn(`${call} const tmpFile = kit.draft(); pool.fill(tmpFile);`, { "kit.ts": kit })).toHaveLength(count);
  });
});

test.each([
  [0, "close() { this.isClosed = true; return Promise.resolve(); }"],
  [0, "close() { if (this.edit) this.apply(); } apply() { this.rows.splice(...this.edit); this.edit.length = 0; }"],
  [1, "close() { this.socket.end(); }"],
  [1, "close() { this.pool.busy--; }"],
  [1, "close() { this.all.splice(this.all.indexOf(this), 1); }"],
  [1, "close() { this.isClosed = true; } async poll() { while (!this.isClosed) await ask(); }"],
])("%i reports on a skipped %s", (count, members) => {
  const kit = `class Base { ${members} }\nexport class Sheet extends Base {}`;
  const rest = "await pool.fill(sheet); sheet.close();";
  expect(skipsIn(`const sheet = new kit.Sheet(); ${rest}`, { "kit.ts": kit })).toHaveLength(count);
  const made = "const makeSheet = () => new kit.Sheet(); const sheet = makeSheet();";
  expect(skipsIn(`${made} ${rest}`, { "kit.ts": kit })).toHaveLength(count);
});

test.each([
  [0, "kit.lamp.reset();"],
  [1, "kit.fan.reset();"],
])("%i reports on a member that a test sets, where a hook calls %s", (count, reset) => {
  const change = 'test("a", async () => { kit.lamp.state.on = 1; await pool.run(); delete kit.lamp.state.on; });';
  expect(skipsIn(`beforeEach(() => { ${reset} }); ${change}`)).toHaveLength(count);
});

const UNIQUE = "`job-${process.pid}`";

test.each([
  [
    1,
    `let file = null; if (pool.big) { file = path.join(os.tmpdir(), ${UNIQUE}); fs.writeFileSync(file, ""); pool.load(file); }`,
  ],
  [0, `const file = path.join(os.tmpdir(), ${UNIQUE}); fs.writeFileSync(file, "");`],
  [
    0,
    `let file = pool.file; if (pool.big) { file = path.join(os.tmpdir(), ${UNIQUE}); } fs.writeFileSync(file, ""); pool.load(file);`,
  ],
  [1, `const file = path.join(os.tmpdir(), ${UNIQUE}); pool.dump(file); fs.readFileSync(file);`],
  [0, `const file = path.join(os.tmpdir(), ${UNIQUE}); fs.readFileSync(file);`],
  [1, `const tmpFile = path.join(pool.home, ${UNIQUE}); fs.writeFileSync(tmpFile, ""); pool.load(tmpFile);`],
  [0, `const template = path.join(pool.home, ${UNIQUE}); fs.writeFileSync(template, ""); pool.load(template);`],
  [0, `const tmpFile = path.join(pool.cacheDir, ${UNIQUE}); fs.writeFileSync(tmpFile, ""); pool.load(tmpFile);`],
  [
    0,
    `const tmpFile = path.join(pool.home, ${UNIQUE}); fs.writeFileSync(tmpFile, ""); pool.check(); fs.renameSync(tmpFile, "a");`,
  ],
  [1, `const dir = ${MAKE}; return \`at \${dir}\`.match(/\\d+/);`],
])("%i reports on %s", (count, body) => {
  expect(leaksIn(body)).toHaveLength(count);
});

describe("a file with a name of the code's own making", () => {
  const NAME = "path.join(os.tmpdir(), `log-${Date.now()}`)";

  test.each([
    [0, "shell.openPath(file);"],
    [1, "shell.measure(file);"],
  ])("gives %i leaks before %s", (count, use) => {
    expect(leaksIn(`const file = ${NAME}; fs.writeFileSync(file, "a"); ${use}`)).toHaveLength(count);
  });

  test("is no leak of the helper that makes it, if a hook removes it", () => {
    const helper = `let home; function prepare() { if (!home) { home = ${NAME}; } fs.mkdirSync(home); }`;
    const suite = `${helper} beforeEach(() => { prepare(); }); afterEach(() => { fs.rmSync(home, ${WIPE}); });`;
    expect(leaksIn(suite)).toEqual([]);
    expect(leaksIn(suite.replace("fs.rmSync", "fs.statSync"))).toHaveLength(1);
  });
});

test.each([
  [
    "a directory that is read to its end",
    ["const dir = await fsp.opendir(name);", "return await Array.fromAsync(dir);"],
  ],
  [
    "a release that is bound for later",
    [
      "const fd = fs.openSync(name);",
      "const done = fs.closeSync.bind(fs, fd);",
      "try { return fs.fstatSync(fd).size; } finally { done(); }",
    ],
  ],
])("no rule reports %s", (_, statements) => {
  expect(lint({ rules: presetRules("strict"), node: 20, code: subjectOf("name", ...statements) })).toEqual([]);
});

test("an exit anywhere under a test that there is no lock skips nothing", () => {
  const under = (test: string) =>
    skipsIn(`const lock = await pool.getLock(); if (${test}) { if (pool.quiet) return; } lock.release();`);
  expect([under("!lock").length, under("!pool.busy").length]).toEqual([0, 1]);
});

test("the one method that a disposer calls is a release, whatever its name", () => {
  const calling = (method: string) =>
    leaksIn(`class Visit { leave() {} look() {} [Symbol.dispose]() { this.leave(); } }
      const visit = new Visit(); visit.${method}();`);
  expect([calling("leave").length, calling("look").length]).toEqual([0, 1]);
});

test("minified code gets no report of a leak or a skipped cleanup", () => {
  const leaks = `const dir=${MAKE};if(pool)fs.readdirSync(dir);`;
  const skips = "const link=await pool.connect();if(pool)await link.ask();link.release();";
  const counts = (filler: string) => [leaksIn(filler + leaks).length, skipsIn(filler + skips).length];
  expect([counts(""), counts(`console.log("${"x".repeat(300)}");`)]).toEqual([
    [1, 1],
    [0, 0],
  ]);
});

test("to destroy a row that was looked up is no cleanup", () => {
  const after = (method: string) =>
    skipsIn(`const row = await pool.models.Table.${method}(1); await pool.drop(); await row.destroy();`);
  expect([after("byId").length, after("connect").length]).toEqual([0, 1]);
});
