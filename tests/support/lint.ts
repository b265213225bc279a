import path from "node:path";
import * as parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import globals from "globals";
import { plugin } from "../../src/plugin";
import { sourceOf, type Source } from "../../src/syntax/source";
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

export const presetRules = (name: "recommended" | "strict") => plugin.configs[name].rules as Linter.RulesRecord;

/** Drops the first line break and the common margin of a template literal that opens with a line break. */
export function dedent(text: string): string {
  if (!text.startsWith("\n")) return text;
  const margin = Math.min(...(text.match(/^ *(?=\S)/gm) ?? [""]).map(({ length }) => length));
  return `${text
    .slice(1)
    .replace(new RegExp(`^ {0,${margin}}`, "gm"), "")
    .trimEnd()}\n`;
}

export const languageOf = (sample: Sample) => sample.language ?? (sample.typed ? "ts" : "js");
export const isTypeScript = (sample: Sample) => languageOf(sample).startsWith("ts");
export const fileOf = (sample: Sample) => path.join(projectFor(sample.node ?? 24), `sample.${languageOf(sample)}`);

const typedParser = {
  parseForESLint: (text: string, options: { filePath: string }) =>
    parser.parseForESLint(text, { ...options, programs: [programFor(options.filePath, text)] }),
};

function configOf(sample: Sample): Linter.Config {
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

const linter = new Linter({ cwd: process.env.CLEAN_EXIT_TEST_ROOT });

function assertParsed(messages: Linter.LintMessage[], code: string): void {
  const fatal = messages.find((message) => message.fatal);
  if (fatal) throw new Error(`${fatal.message} (line ${fatal.line}) in:\n${code}`);
}

/** The reports on a sample. It throws if the sample does not parse. */
export function lint(sample: Sample): Linter.LintMessage[] {
  const code = dedent(sample.code);
  const messages = linter.verify(code, configOf(sample), fileOf(sample));
  assertParsed(messages, code);
  return messages;
}

/** One run of `--fix`, unchecked. Tests of a fix use `expectFix`. */
export function runFix(sample: Sample): Linter.FixReport {
  const result = linter.verifyAndFix(dedent(sample.code), configOf(sample), { filename: fileOf(sample) });
  assertParsed(result.messages, result.output);
  return result;
}

/** The sample as analyses and rewrites get it, to test them directly. */
export function sourceFor(sample: Sample): Source {
  let source: Source | undefined;
  const probe = { create: (context) => ((source = sourceOf(context)), {}) };
  const config = { ...configOf(sample), plugins: { test: { rules: { probe } } }, rules: { "test/probe": "error" } };
  const code = dedent(sample.code);
  assertParsed(linter.verify(code, config as Linter.Config, fileOf(sample)), code);
  return source!;
}

/** The text that a report underlines. */
export function underlined(sample: Sample, { line, column, endLine, endColumn }: Linter.LintMessage): string {
  const lines = dedent(sample.code)
    .split("\n")
    .slice(line - 1, endLine);
  lines.push(lines.pop()!.slice(0, endColumn! - 1));
  return lines.join("\n").slice(column - 1);
}
