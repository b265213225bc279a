// A piece of code to lint, and the ESLint config that it stands for.
import path from "node:path";
import * as parser from "@typescript-eslint/parser";
import type { Linter } from "eslint";
import globals from "globals";
import { programFor } from "./compiler";
import { projectFor, type Target } from "./projects";

export interface Sample {
  /** Defines `subject`, and records its effects with the global `log`. A margin common to all lines is dropped. */
  code: string;
  /** One of our rules, without the namespace. */
  rule?: string;
  options?: object;
  /** More rules to run, by their full names. */
  rules?: Linter.RulesRecord;
  settings?: Record<string, unknown>;
  language?: "js" | "jsx" | "ts" | "tsx";
  /** Lint with type information. It implies TypeScript. */
  typed?: boolean;
  /** The project's `engines.node`. Samples for 24, the default, run on Node 24; the others on the Node of the tests. */
  node?: Target;
  sourceType?: "module" | "script" | "commonjs";
  ecmaVersion?: Linter.EcmaVersion;
}

export const languageOf = (sample: Sample) => sample.language ?? (sample.typed ? "ts" : "js");
export const isTypeScript = (sample: Sample) => languageOf(sample).startsWith("ts");
export const fileOf = (sample: Sample) => path.join(projectFor(sample.node ?? 24), `sample.${languageOf(sample)}`);

const typedParser = {
  parseForESLint: (text: string, options: { filePath: string }) =>
    parser.parseForESLint(text, { programs: [programFor(options.filePath, text)], ...options }),
};

export function configOf(sample: Sample, plugin): Linter.Config {
  const own = sample.rule && { [`clean-exit/${sample.rule}`]: sample.options ? ["error", sample.options] : "error" };
  return {
    files: [`**/*.${languageOf(sample)}`],
    plugins: { "clean-exit": plugin },
    rules: { ...sample.rules, ...own } as Linter.RulesRecord,
    settings: sample.settings ?? {},
    linterOptions: { reportUnusedDisableDirectives: "off" },
    languageOptions: {
      ecmaVersion: sample.ecmaVersion ?? "latest",
      sourceType: sample.sourceType ?? "module",
      globals: { ...globals.node, log: "readonly" },
      parserOptions: { ecmaFeatures: { jsx: languageOf(sample).endsWith("x") } },
      ...(isTypeScript(sample) && { parser: sample.typed ? typedParser : parser }),
    },
  };
}
