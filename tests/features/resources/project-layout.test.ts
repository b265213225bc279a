// What the place of a file in its project means for the reports on it: workspaces, scripts, tests and `tsconfig.json`.
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { expect, test } from "vitest";
import plugin from "../../../src";
import { scratchFolder } from "../../support/projects";
import { MAKE, WIPE, withImports } from "../../support/resources";

const REMOVE = `fs.rmSync(dir, ${WIPE});`;

/** The message ids that `problems` gives for `name`, in a new project with these files. */
function problemsIn(name: string, files: Record<string, string>): (string | undefined)[] {
  const cwd = scratchFolder();
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    fs.writeFileSync(path.join(cwd, file), text);
  }
  const config = [plugin.configs.problems, { files: ["**/*.ts"], languageOptions: { parser } }];
  return new Linter({ cwd }).verify(files[name], config, path.join(cwd, name)).map(({ messageId }) => messageId);
}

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
  ["a.ts", "work(dir);", 1],
  ["a.test.ts", `await work(dir); ${REMOVE}`, 0],
  ["a.test.ts", `if (isBad()) return; ${REMOVE}`, 1],
  ["a.test.ts", "fs.unlinkSync(dir);", 1],
  ["a.test.ts", "work(dir);", 0],
  ["scripts/a.ts", "work(dir);", 0],
])("in %s, `%s` gives %i reports", (name, body, count) => {
  const code = withImports(`export async function run() { const dir = ${MAKE}; ${body} }`);
  expect(problemsIn(name, { [name]: code })).toHaveLength(count);
});

test("a test that forgets its directory is reported where most of the others remove theirs", () => {
  const tests = [REMOVE, REMOVE, ""].map((end) => `test("a", () => { const dir = ${MAKE}; work(dir); ${end} });`);
  expect(problemsIn("a.test.ts", { "a.test.ts": withImports(tests.join("\n")) })).toEqual(["neverReleased"]);
  expect(
    problemsIn("a.test.ts", { "a.test.ts": withImports(tests.join("\n").replaceAll(REMOVE, "planRelease(dir);")) }),
  ).toEqual([]);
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
