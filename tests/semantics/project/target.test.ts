import { describe, expect, test } from "vitest";
import { checksJavaScript } from "../../../src/semantics/project/compiler";
import { mayWrite, type Feature } from "../../../src/semantics/project/features";
import { targetOf } from "../../../src/semantics/project/target";
import { installed, open, write, type Files } from "./on-disk";

interface Project {
  node?: string;
  file?: string;
  code?: string;
  options?: object;
  /** Listed in the manifest, and installed. */
  packages?: Record<string, string>;
  manifest?: object;
  files?: Files;
  using?: string;
  ecmaVersion?: 2019 | 2025;
}

function sourceIn({ node = ">=20.19", file = "src/a.ts", code = 'import fs from "node:fs";', ...project }: Project) {
  const devDependencies = { typescript: "5.9.3", "@types/node": "20.19.0", ...project.packages };
  const root = write({
    "package.json": { engines: node ? { node } : {}, devDependencies, ...project.manifest },
    "tsconfig.json": { compilerOptions: { target: "ES2022", ...project.options }, include: ["src"] },
    [file]: code,
    ...installed(devDependencies),
    ...project.files,
  });
  const languageOptions = { ecmaVersion: project.ecmaVersion ?? "latest" } as const;
  return open(root, file, { settings: { "clean-exit": { using: project.using } }, languageOptions });
}

const NATIVE = { node: ">=24.4", packages: { "@types/node": "24.19.0" } };
const SCRIPT = { node: ">=24.4", file: "a.js" };
const building = (target: string) => ({ compilerOptions: { target }, include: ["src"] });
const solution = { files: [], references: [{ path: "./tsconfig.app.json" }], compilerOptions: { target: "ES2022" } };

describe("`using`", () => {
  test.each<[string, Project]>([
    ["tsc compiles it away", {}],
    [
      "the target is inherited",
      { files: { "base.json": building("es2020"), "tsconfig.json": '\uFEFF// app\r\n{ "extends": "./base.json", }' } },
    ],
    [
      "the config is UTF-16",
      { files: { "tsconfig.json": Buffer.from(`\uFEFF${JSON.stringify(building("ES2022"))}`, "utf16le") } },
    ],
    ["a reference builds the file", { files: { "tsconfig.json": solution, "tsconfig.app.json": building("ES2022") } }],
    [
      "a script builds it with another config",
      {
        options: { noEmit: true },
        manifest: { scripts: { build: "tsc -p build.json --pretty" } },
        files: { "build.json": building("ES2022") },
      },
    ],
    [
      "Vitest and tsx run it",
      { packages: { vitest: "3.2.0", tsx: "4.20.0" }, manifest: { scripts: { dev: "node --import tsx src/a.ts" } } },
    ],
    ["Jest 30 runs it", { packages: { jest: "30.0.0" } }],
    ["tslib has the helpers", { options: { importHelpers: true }, packages: { tslib: "2.8.1" } }],
    [
      "a front end's Node script imports fs",
      { packages: { "react-dom": "19.0.0" }, manifest: { browserslist: ["ie 11"] } },
    ],
    [
      "the package lists its source only as types",
      { manifest: { exports: { types: "./src/a.ts", default: "./dist/a.js" } } },
    ],
    ["the file has it already", { node: "", file: "a.js", code: "using link = open();" }],
    ["the setting says always", { node: "", file: "a.js", using: "always" }],
    ["the types lack the stacks", { node: ">=24.4" }],
  ])("is written where %s", (_, project) => expect(targetOf(sourceIn(project)).level).toBe("using"));

  test.each<[string, Project]>([
    ["JavaScript", SCRIPT],
    ["TypeScript that Node strips", { ...NATIVE, options: { noEmit: true, target: "ESNext" } }],
    [
      "Jest 29 with a recent Babel",
      { ...SCRIPT, packages: { jest: "29.7.0" }, files: installed({ "@babel/core": "7.28.0" }) },
    ],
  ])("is native on Node 24.4 in %s", (_, project) => {
    expect(targetOf(sourceIn(project))).toMatchObject({ level: "native", hasMkdtempDisposable: true });
  });

  test.each<[string, Project]>([
    ["runtime", { node: "" }],
    ["runtime", { node: ">=18" }],
    ["runtime", { node: "24", file: "a.js" }],
    ["runtime", { node: "", file: "a.js", code: "// using link = open();" }],
    ["runtime", { file: "scripts/a.ts" }],
    ["runtime", { options: { target: "ESNext" } }],
    ["runtime", { options: { target: undefined, module: "nodenext" } }],
    ["runtime", { options: { target: 7 } }],
    ["runtime", { files: { "tsconfig.json": Buffer.from(`\uFEFF${JSON.stringify(building("ESNext"))}`, "utf16le") } }],
    ["runtime", { options: { noEmit: true } }],
    ["runtime", { options: { emitDeclarationOnly: true } }],
    ["runtime", { options: { erasableSyntaxOnly: true } }],
    ["runtime", { manifest: { scripts: { test: "node --test src/*.ts" } } }],
    ["runtime", { manifest: { exports: "./src/a.ts" } }],
    [
      "runtime",
      { manifest: { scripts: { build: "tsc && tsc -p esm.json" } }, files: { "esm.json": building("ESNext") } },
    ],
    ["runtime", { files: { "tsconfig.json": solution, "tsconfig.app.json": building("ESNext") } }],
    ["runtime", { files: { "src/tsconfig.json": { extends: "./missing.json" } } }],
    ["runtime", { files: { "tsconfig.json": "{ broken" } }],
    ["ecmaVersion", { ...SCRIPT, ecmaVersion: 2025 }],
    ["ecmaVersion", { file: "a.js", using: "always", ecmaVersion: 2025 }],
    ["jest", { packages: { jest: "29.7.0" } }],
    ["jest", { packages: { jest: "29.7.0" }, code: "using link = open();" }],
    ["jest", { ...SCRIPT, packages: { jest: "29.7.0" }, files: installed({ "@babel/core": "7.24.0" }) }],
    ["jsdom", { packages: { jest: "30.0.0", "jest-environment-jsdom": "30.0.0" } }],
    [
      "vitest",
      {
        packages: { vitest: "3.2.0" },
        files: { "vitest.config.ts": 'export default { test: { pool: "vmThreads" } };' },
      },
    ],
    ["vite", { packages: { vite: "7.0.0" } }],
    ["esbuild", { packages: { esbuild: "0.25.0" } }],
    ["@swc/core", { packages: { "@swc/core": "1.13.0" } }],
    ["@babel/core", { packages: { "@babel/core": "7.29.0" } }],
    ["webpack", { ...SCRIPT, packages: { webpack: "5.90.0" } }],
    ["browsers", { ...SCRIPT, code: "", manifest: { browserslist: "defaults" } }],
    ["browsers", { ...SCRIPT, code: "", packages: { vue: "3.5.0" } }],
    ["browsers", { code: "", options: { lib: ["ESNext", "DOM"], types: [] } }],
    ["typescript", { packages: { typescript: "5.0.4" } }],
    ["typescript", { node: ">=24.4", packages: { typescript: "5.0.4" } }],
    ["lib", { packages: { "@types/node": "18.15.0" } }],
    ["tslib", { options: { importHelpers: true } }],
    ["typescript", { ...SCRIPT, file: "src/a.js", options: { allowJs: true }, packages: { typescript: "5.0.4" } }],
    ["tslib", { options: { importHelpers: true }, packages: { tslib: "2.3.1" } }],
  ])("is held back by %s in %j", (obstacle, project) => {
    expect(targetOf(sourceIn(project))).toMatchObject({
      level: "finally",
      obstacle: expect.stringContaining(obstacle),
    });
  });

  test("is never written if the setting says so", () => {
    expect(targetOf(sourceIn({ ...SCRIPT, using: "never" }))).toMatchObject({ level: "finally", obstacle: "setting" });
  });

  test.each<Project>([
    { ...SCRIPT, packages: { memfs: "4.80.1" } },
    { node: ">=24.4", options: { lib: ["ESNext"] }, packages: { "@types/node": "22.20.0" } },
  ])("comes without mkdtempDisposable in %j", (project) => {
    expect(targetOf(sourceIn(project))).toMatchObject({ level: "native", hasMkdtempDisposable: false });
  });

  test("that a polyfill provides does not give an old Node its disposers", () => {
    expect(targetOf(sourceIn({ node: "", file: "a.js", using: "always" })).has("20.4")).toBe(true);
    expect(targetOf(sourceIn({ node: ">=18", file: "a.js", using: "always" })).has("20.4")).toBe(false);
  });

  test("relies on a disposer of Node only if the types declare it", () => {
    expect(targetOf(sourceIn(NATIVE)).has("24.1.0")).toBe(true);
    expect(targetOf(sourceIn({ ...NATIVE, packages: { "@types/node": "24.0.0" } })).has("24.1.0")).toBe(false);
  });
});

describe("other features", () => {
  const plain = { file: "a.js", code: "" };
  const noTypes = { code: "", options: { target: "ES5", types: [] } };

  test.each<[Feature, boolean, Project]>([
    ["??", true, { ...plain, node: "" }],
    ["??", false, { ...plain, ecmaVersion: 2019 }],
    ["??", false, { ...plain, node: ">=12.20" }],
    ["??", true, { ...plain, node: ">=12.20", code: "a?.b;" }],
    ["??", false, { ...plain, node: ">=12.20", code: '"what??"; // a?.b' }],
    ["??", true, { node: ">=12.20", options: { target: "ES2019" } }],
    ["??", false, { node: ">=12.20", options: { target: "ES2020" } }],
    ["??", false, { packages: { typescript: "3.6.0" } }],
    ["?.", false, { ...plain, manifest: { browserslist: { production: ["safari 12"], development: ["chrome 120"] } } }],
    ["?.", true, { ...plain, files: { ".browserslistrc": "\uFEFF# ours\r\ndefaults\r\n" } }],
    ["?.", false, { ...plain, files: { ".browserslistrc": "no such query" } }],
    ["Map", false, { ...plain, manifest: { browserslist: ["ie 11"] } }],
    ["Map", true, { ...plain, manifest: { browserslist: ["ie 11"] }, code: "new Map(pairs);" }],
    ["Map", true, { ...plain, manifest: { browserslist: ["safari 12"] } }],
    ["Map", false, { ...plain, node: ">=0.10" }],
    ["Map", false, noTypes],
    ["Map", true, { ...noTypes, options: { ...noTypes.options, lib: ["ES6"] } }],
    ["Map", true, { options: { target: "ES5" } }],
    ["ES2015", true, noTypes],
    ["ES2015", false, { ...plain, node: ">=0.10" }],
  ])("%s is %s in %j", (feature, expected, project) => expect(mayWrite(sourceIn(project), feature)).toBe(expected));
});

test.each<[boolean, Project]>([
  [false, {}],
  [true, { code: "// @ts-check\nrun();" }],
  [true, { options: { allowJs: true, checkJs: true } }],
  [false, { options: { allowJs: true, checkJs: true }, code: "// @ts-nocheck\nrun();" }],
  [false, { options: { allowJs: true, checkJs: true }, file: "scripts/a.js" }],
  [true, { files: { "jsconfig.json": { compilerOptions: { checkJs: true } } } }],
])("whether JavaScript is checked is %s in %j", (expected, project) => {
  expect(checksJavaScript(sourceIn({ file: "src/a.js", ...project }))).toBe(expected);
});
