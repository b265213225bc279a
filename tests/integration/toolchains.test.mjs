// Where a fix writes `using`, the project's own tools still work; where it holds back, `using` would break them.
import semver from "semver";
import { describe, expect, test } from "vitest";
import { node24 } from "../support/node24.mjs";
import { JEST, toolProject, TSC, tsconfig, VITEST } from "./support/tool-project.mjs";

const STAGE = `import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export function stage() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "stage-"));
  try {
    fs.writeFileSync(path.join(folder, "note.txt"), "staged");
    return fs.readFileSync(path.join(folder, "note.txt"), "utf8");
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
`;

const CHECK = 'if (stage() !== "staged") throw new Error("not staged");';
const TYPESCRIPT = ["typescript", "@types/node"];
const USING = /\busing folder\b|\busing \w+ = /;

/** A project that builds `src/stage.ts` for Node 20, and the commands that must pass in it. */
function projectWith({ packages = [], options, manifest, files, file = "src/stage.ts", ...rest }) {
  const names = new Map([...TYPESCRIPT, ...packages].map((entry) => [entry.split("=")[0], entry]));
  return toolProject({
    ...rest,
    packages: [...names.values()],
    manifest: { engines: { node: ">=20.19" }, ...manifest },
    files: {
      "tsconfig.json": tsconfig(options),
      // A disposer is written by hand only if it fits on one line.
      ".prettierrc": { printWidth: 120 },
      [file]: STAGE,
      "built.mjs": `import { stage } from "./dist/stage.js";\n${CHECK}`,
      "direct.mjs": `import { stage } from "./${file}";\n${CHECK}`,
      ...files,
    },
  });
}

const jest = (toolchain, config, packages = []) => ({
  toolchain,
  packages: ["jest", "ts-jest", ...packages],
  options: { module: "commonjs", isolatedModules: true },
  manifest: { type: "commonjs", jest: { preset: "ts-jest", ...config } },
  files: { "stage.test.js": `const { stage } = require("./src/stage");\ntest("stages", () => { ${CHECK} });` },
  commands: [JEST],
});

const vitest = (config) => ({
  packages: ["vitest"],
  files: {
    "vitest.config.js": `export default ${JSON.stringify({ test: { globals: true, ...config } })};`,
    "stage.test.js": `import { stage } from "./src/stage";\ntest("stages", () => { ${CHECK} });`,
  },
  commands: [VITEST],
});

/** A script that compiles the file to `dist` with `code`, an expression over its `text`. */
const compiledBy = (name, code, file = "src/stage.ts") => ({
  file,
  files: {
    "build.cjs": `const fs = require("node:fs"), tool = require("${name}"), text = fs.readFileSync("${file}", "utf8");
      fs.mkdirSync("dist", { recursive: true });
      fs.writeFileSync("dist/stage.js", ${code});`,
  },
  commands: ["build.cjs", "built.mjs"],
});

const BUILT = [TSC, "built.mjs"];
const NODE_24 = { engines: { node: ">=24.4" } };
const reference = { files: [], references: [{ path: "./tsconfig.lib.json" }], compilerOptions: { target: "ES2022" } };
const referencing = (target) => ({
  files: { "tsconfig.json": reference, "tsconfig.lib.json": tsconfig({ target, composite: true, rootDir: "src" }) },
  commands: [`${TSC} --build`, "built.mjs"],
});

const WORKS = {
  "tsc, through a project reference": referencing("ES2022"),
  "Jest 30": jest("jest-30"),
  "Vitest 3": vitest(),
  tsx: { packages: ["tsx"], commands: ["--import tsx direct.mjs"] },
  "type stripping on Node 24": {
    manifest: NODE_24,
    options: { noEmit: true },
    commands: ["direct.mjs"],
    onNode24: true,
  },
  "SWC with TypeScript on Node 24": {
    ...compiledBy(
      "@swc/core",
      'tool.transformSync(text, { jsc: { target: "es2022", parser: { syntax: "typescript" } } }).code',
    ),
    packages: ["@swc/core"],
    manifest: NODE_24,
    onNode24: true,
  },
  "Jest 29 and Babel on Node 24": {
    ...jest("jest-29", {}, ["@babel/core"]),
    manifest: {
      ...NODE_24,
      type: "commonjs",
      babel: { presets: ["@babel/preset-typescript"] },
      jest: { transform: { "\\.ts$": "babel-jest" } },
    },
    packages: [
      "jest",
      "babel-jest",
      "@babel/core",
      "@babel/preset-typescript",
      "@babel/plugin-transform-modules-commonjs",
    ],
    files: { ...jest().files, "babel.config.json": { plugins: ["@babel/plugin-transform-modules-commonjs"] } },
    onNode24: true,
  },
};

/** With `onOldNode`, `using` breaks the tool only if the tests run on a Node before 24. */
const BREAKS = {
  "Jest 29": { ...jest("jest-29"), onOldNode: true },
  "Jest 30 with jsdom": {
    ...jest("jest-30", { testEnvironment: "jsdom" }, ["jest-environment-jsdom"]),
    onOldNode: true,
  },
  "Vitest's vmThreads": { ...vitest({ pool: "vmThreads" }), onOldNode: true },
  "Vite SSR": {
    packages: ["vite"],
    files: {
      "serve.mjs": `import { createServer } from "vite";
        const vite = await createServer({ server: { middlewareMode: true, ws: false, watch: null }, optimizeDeps: { noDiscovery: true } });
        const { stage } = await vite.ssrLoadModule("/src/stage.ts").finally(() => vite.close());
        ${CHECK}`,
    },
    commands: ["serve.mjs"],
    onOldNode: true,
  },
  Babel: {
    ...compiledBy(
      "@babel/core",
      'tool.transformSync(text, { filename: "a.ts", presets: ["@babel/preset-typescript"] }).code',
    ),
    toolchain: "jest-29",
    packages: ["@babel/core", "@babel/preset-typescript"],
    onOldNode: true,
  },
  esbuild: {
    ...compiledBy("esbuild", 'tool.transformSync(text, { loader: "ts" }).code'),
    packages: ["esbuild"],
    onOldNode: true,
  },
  "SWC with JavaScript": {
    ...compiledBy("@swc/core", 'tool.transformSync(text, { jsc: { target: "es2022" } }).code', "src/stage.js"),
    packages: ["@swc/core"],
    manifest: NODE_24,
    onNode24: true,
  },
  // Node 24 without `using` stands in for Node 22.
  "type stripping before Node 24": {
    manifest: { engines: { node: ">=22.18" } },
    options: { noEmit: true },
    commands: ["--no-js-explicit-resource-management direct.mjs"],
    onNode24: true,
  },
  "a reference that targets ESNext": { ...referencing("ESNext"), onOldNode: true },
  "TypeScript 5.0": { packages: ["typescript=typescript-5.0", "@types/node=types-18"], commands: BUILT },
  "@types/node 18.15": { packages: ["@types/node=types-18"], commands: BUILT },
  "tslib 2.3": { packages: ["tslib=tslib-2.3"], options: { importHelpers: true }, commands: BUILT },
};

function runAll(project, { commands, onNode24 }) {
  for (const command of commands) project.run(command, onNode24 ? node24() : undefined);
}

describe("`using`", () => {
  test.each(Object.keys(WORKS))("is written and works under %s", (name) => {
    const project = projectWith(WORKS[name]);
    expect(project.fix("src/stage.ts")).toMatch(USING);
    runAll(project, WORKS[name]);
  });

  test.each(Object.keys(BREAKS))("is not written under %s, which it breaks", (name) => {
    const { file = "src/stage.ts", onOldNode } = BREAKS[name];
    const project = projectWith(BREAKS[name]);
    expect(project.fix(file)).not.toMatch(USING);
    runAll(project, BREAKS[name]);

    expect(project.fix(file, { using: "always" })).toMatch(USING);
    if (onOldNode && semver.major(process.version) >= 24) return;
    expect(() => runAll(project, BREAKS[name])).toThrow(/SyntaxError|TypeError|error TS|Using declaration/);
  });
});
