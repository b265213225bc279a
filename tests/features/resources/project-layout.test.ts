// What the place of a file in its project means for the reports on it: workspaces, scripts, tests and `tsconfig.json`.
import { expect, test } from "vitest";
import { problemsIn, reportsIn } from "../../support/lint-project";
import { MAKE, WIPE, withImports } from "../../support/resources";

const REMOVE = `fs.rmSync(dir, ${WIPE});`;

test.each([
  [1, { "package.json": '{ "workspaces": ["libs/*"] }' }],
  [1, { "package.json": '{ "workspaces": { "packages": ["libs/kit"] } }' }],
  [1, { "pnpm-workspace.yaml": "packages:\n  # shared\n  - 'libs/**'\ncatalog:\n  a: 1\n" }],
  [1, { "lerna.json": '{ "packages": ["libs/*"] }' }],
  [0, { "package.json": '{ "workspaces": ["tools/*", 7] }' }],
])("a helper of another package gives %i reports with %j", (count, root) => {
  const files = (release: string) => ({
    ...root,
    "libs/kit/package.json": '{ "name": "@own/kit", "main": "dist/index.js" }',
    "libs/kit/src/index.ts": 'export * from "./disk.js";',
    "libs/kit/src/disk.ts": withImports(`
      export const makeTempDir = () => ${MAKE};
      export function removeDir(dir: string) { fs.rmSync(dir, ${WIPE}); }`),
    "app/main.ts": `import { makeTempDir, removeDir } from "@own/kit";
      export function run() { const dir = makeTempDir(); try { work(dir); } finally { ${release} } }`,
  });
  expect(problemsIn("app/main.ts", files(""))).toHaveLength(count);
  expect(problemsIn("app/main.ts", files("removeDir(dir);"))).toEqual([]);
});

test.each([
  ["scripts/shot.ts", []],
  ["src/scripts/shot.ts", ["skippedByThrow"]],
  ["lib/shot.ts", ["skippedByThrow"]],
])("a throw that skips a release in %s gives %j", (name, ids) => {
  const code = "export async function shot() { const browser = await launch(); await browser.go(); browser.close(); }";
  expect(problemsIn(name, { [name]: code })).toEqual(ids);
});

test.each([
  ["scripts/head.ts", 0],
  ["lib/head.ts", 1],
])("a line reader that is left early in %s gives %i reports", (name, count) => {
  const code = `import fs from "node:fs";
    import readline from "node:readline";
    export async function head(file: string) {
      for await (const line of readline.createInterface({ input: fs.createReadStream(file) })) return line;
    }`;
  expect(problemsIn(name, { [name]: code })).toHaveLength(count);
});

test.each([
  ["a.ts", `await work(dir); ${REMOVE}`, 1],
  ["a.ts", `cp.execSync("make", { cwd: dir }); ${REMOVE}`, 1],
  ["a.ts", `if (isBad()) throw new Error("bad"); ${REMOVE}`, 1],
  ["a.ts", `await work(dir); try { await work(dir); } finally { ${REMOVE} }`, 1],
  ["a.ts", `await fsp.mkdir(dir + "/a"); try { await work(dir); } finally { ${REMOVE} }`, 0],
  ["a.ts", `await Promise.all([fsp.mkdir(dir + "/a")]); return dir;`, 0],
  ["a.ts", "await work(dir); return dir;", 0],
  ["a.ts", `try { fs.writeFileSync(dir + "/a", ""); } catch (error) { throw error; } ${REMOVE}`, 0],
  ["a.ts", "work(dir);", 1],
  ["src/tools/a.ts", "work(dir);", 1],
  ["tools/a.ts", "work(dir);", 0],
  ["a.test.ts", `await work(dir); ${REMOVE}`, 0],
  ["a.ts", `if (isBad()) return; ${REMOVE}`, 1],
  ["a.test.ts", `if (isBad()) return; ${REMOVE}`, 0],
  ["a.test.ts", "fs.unlinkSync(dir);", 1],
  ["a.test.ts", "work(dir);", 0],
  ["scripts/a.ts", "work(dir);", 0],
])("in %s, `%s` gives %i reports", (name, body, count) => {
  const code = withImports(`export async function run() { const dir = ${MAKE}; ${body} }`);
  expect(problemsIn(name, { [name]: code })).toHaveLength(count);
});

test.each([
  [true, "if (!id) return; return load(id);", ["returnNeedsValue"]],
  [false, "if (!id) return; return load(id);", []],
  [false, "if (id) return load(id);", []],
  [false, "if (id) return load(id); new Row();", ["endNeedsValue"]],
])("with strict: %s, `%s` gives %j", (strict, body, ids) => {
  const files = {
    "tsconfig.json": JSON.stringify({ compilerOptions: { strict } }),
    "a.ts": `interface Row { id: string }\nexport function row(id: string): Row { ${body} }`,
  };
  expect(problemsIn("a.ts", files)).toEqual(ids);
});

test.each([
  'export { first as make } from "./names";',
  'import { first } from "./names";\nexport const make = first;',
  'import { first as make } from "./names";\nexport {\n  make,\n};',
  'export * from "./uses";\nexport * from "./again";',
  'const { first } = require("./names");\nexports.make = first;',
  'const names = require("./names");\nmodule.exports = { other() {}, make: names.first };',
])("a helper is found through %s", (barrel) => {
  const files = {
    "disk.ts": withImports(`export const zero = () => ${MAKE};`),
    "names.ts": 'export { zero as first } from "./disk";',
    "uses.ts": 'import { make } from "./again";\nexport const two = () => [make(), make()];',
    "again.ts": 'export { first as make } from "./names";',
    "barrel.ts": barrel,
    "a.ts": 'import { make } from "./barrel";\nexport function run() { const dir = make(); work(dir); }',
  };
  expect(problemsIn("a.ts", files)).toEqual(["neverReleased"]);
});

const HOLD = (get: string, release: string, name = "run") =>
  `export async function ${name}(pool, browser) { ${get}; await pool.work(); ${release}; }`;
const CLIENT = ["const client = await pool.connect()", "client.release()"] as const;
const CHDIR = HOLD('const home = process.cwd(); process.chdir("a")', "process.chdir(home)");
const TOOL = '{ "bin": "main.js" }';

test.each([
  [1, "a.ts", HOLD(...CLIENT)],
  [0, "a.ts", HOLD(...CLIENT, "initPool")],
  [0, "db/migrations/a.ts", HOLD(...CLIENT)],
  [1, "commands/a.ts", HOLD(...CLIENT)],
  [0, "commands/a.ts", HOLD(...CLIENT), TOOL],
  [1, "lib/a.ts", HOLD(...CLIENT), TOOL],
  [1, "lib/a.ts", CHDIR],
  [0, "lib/a.ts", HOLD("const server = await startServer()", "server.close()"), TOOL],
  [0, "lib/a.ts", CHDIR, TOOL],
  [1, "a.ts", HOLD("const timer = setInterval(poll)", "clearInterval(timer)")],
  [0, "a.ts", HOLD("const timer = setTimeout(() => job.abort())", "clearTimeout(timer)")],
  [1, "a.ts", HOLD("const tab = await browser.newTab()", "tab.close()")],
  [0, "a.ts", HOLD("const batch = new Batch()", "batch.close()")],
  [0, "a.ts", `import limits from "./limits";${HOLD("const old = limits.size; limits.size = 1", "limits.size = old")}`],
])("`problems` has %i of the skipped cleanup in %s: %s", (count, name, code, manifest = "{}") => {
  const files = { "package.json": manifest, [name]: code };
  expect(reportsIn(name, files, "no-skipped-cleanup")).toHaveLength(1);
  expect(problemsIn(name, files)).toHaveLength(count);
});

test.each([
  "export async function read(name) { const file = await fsp.open(name); await file.readFile(); await file.close(); }",
  'fs.open("settings", "r", (error, fd) => { start(error); });',
])("`problems` leaves out %s", (code) => {
  const files = { "a.ts": withImports(code) };
  expect(reportsIn("a.ts", files, "no-undisposed-resource")).toHaveLength(1);
  expect(problemsIn("a.ts", files)).toEqual([]);
});

test.each([
  ["never", 0],
  ["void", 1],
])("a `catch` that ends in an inherited method of the type %s gives %i reports", (type, count) => {
  const files = {
    "base.ts": `export class Base { protected giveUp(error: unknown): ${type} { report(error); } }`,
    "middle.ts": 'import { Base } from "./base";\nexport class Middle extends Base {}',
    "a.ts": `import { Middle } from "./middle";
      export class Store extends Middle { size(): number { try { return count(); } catch (error) { this.giveUp(error); } } }`,
  };
  expect(reportsIn("a.ts", files, "consistent-return")).toHaveLength(count);
  expect(problemsIn("a.ts", files)).toEqual([]);
});
