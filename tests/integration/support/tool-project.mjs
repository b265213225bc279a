// A project that is fixed by the built plugin, and then handed to the real tools that it depends on.
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import typescriptParser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { inject } from "vitest";
import { ROOT } from "../../../scripts/packages.mjs";
import { modulesOf } from "../../support/toolchains.mjs";

const plugin = createRequire(import.meta.url)(path.join(ROOT, "dist/index.js"));

/**
 * `packages` are linked from the toolchain and listed as dev dependencies; "tslib=tslib-2.3" links one under another
 * name. `files` maps paths to text or JSON.
 */
export function toolProject({ toolchain = "tools", packages = [], manifest, files }) {
  const folder = path.join(inject("scratch"), `tool-${randomUUID()}`);
  const modules = modulesOf(toolchain);
  const require = createRequire(path.join(modules, "index.js"));
  const read = (file) => fs.readFileSync(path.join(folder, file), "utf8");
  function write(file, content) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), typeof content === "string" ? content : JSON.stringify(content));
  }

  const devDependencies = {};
  for (const [name, real = name] of packages.map((entry) => entry.split("="))) {
    const link = path.join(folder, "node_modules", name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(modules, real), link, "junction");
    devDependencies[name] = "*";
  }
  const all = { "package.json": { type: "module", devDependencies, ...manifest }, "tmp/.keep": "", ...files };
  for (const [file, content] of Object.entries(all)) write(file, content);

  function languageOf(file) {
    const kind = /\.(vue|svelte|astro)$/.exec(file)?.[1];
    if (kind) return { parser: require(`${kind}-eslint-parser`), parserOptions: { parser: typescriptParser } };
    return /\.tsx?$/.test(file)
      ? { parser: typescriptParser }
      : { sourceType: file.endsWith(".cjs") ? "commonjs" : "module" };
  }

  const linter = new Linter({ cwd: folder });
  return {
    read,
    write,
    require,
    /** The messages of `config` on a file as it is now. */
    lint: (file, config) =>
      linter.verify(
        read(file),
        [{ files: [file], languageOptions: languageOf(file) }, config],
        path.join(folder, file),
      ),

    /** Replaces a file with what `--fix` makes of its original text under `strict`, and returns that. */
    fix(file, settings = {}) {
      const config = [
        {
          files: [`**/*${path.extname(file)}`],
          languageOptions: languageOf(file),
          settings: { "clean-exit": settings },
        },
        plugin.configs.strict,
      ];
      const { output, messages } = linter.verifyAndFix(files[file], config, { filename: path.join(folder, file) });
      const failure = messages.find(({ ruleId }) => ruleId === null);
      if (failure) throw new Error(`${file}: ${failure.message}\n${output}`);
      write(file, output);
      return output;
    },

    /** Runs Node with the words of `command`, and a temp folder of its own. It gives the output, or throws it. */
    run(command, node = process.execPath) {
      const temp = path.join(folder, "tmp");
      const env = {
        PATH: process.env.PATH,
        SystemRoot: process.env.SystemRoot,
        TMPDIR: temp,
        TEMP: temp,
        NO_COLOR: "1",
        ASTRO_TELEMETRY_DISABLED: "1",
      };
      const { status, stdout, stderr } = spawnSync(node, command.split(" "), { cwd: folder, encoding: "utf8", env });
      if (status !== 0) throw new Error(stdout + stderr);
      return stdout.trim();
    },
  };
}

export const TSC = "node_modules/typescript/bin/tsc";
export const JEST = "node_modules/jest/bin/jest.js --runInBand --no-watchman";
export const VITEST = "node_modules/vitest/vitest.mjs run";

export const tsconfig = (options, rest) => ({
  compilerOptions: {
    target: "ES2022",
    module: "node16",
    lib: ["ES2022"],
    strict: true,
    skipLibCheck: true,
    esModuleInterop: true,
    outDir: "dist",
    ...options,
  },
  include: ["src"],
  ...rest,
});

/** A `switch` over `selector` that a table could replace. `result` makes each arm's value from a number. */
export const planSwitch = (selector, result = String) => `switch (${selector}) {
    case "free":
      return ${result(1)};
    case "team":
      return ${result(10)};
    case "business":
      return ${result(50)};
    case "campus":
      return ${result(500)};
    default:
      return ${result(0)};
  }`;
