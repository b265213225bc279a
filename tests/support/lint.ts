import fs from "node:fs";
import { Linter } from "eslint";
import { plugin } from "../../src/plugin";
import { sourceOf, type Source } from "../../src/syntax/source";
import { configOf, fileOf, type Sample } from "./sample";

export { fileOf, isTypeScript, languageOf, type Sample } from "./sample";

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

const linter = new Linter({ cwd: process.env.CLEAN_EXIT_TEST_ROOT });

function assertParsed(messages: Linter.LintMessage[], code: string): void {
  const fatal = messages.find((message) => message.fatal);
  if (fatal) throw new Error(`${fatal.message} (line ${fatal.line}) in:\n${code}`);
}

/** `npm run record` runs the tests once to collect what they lint. */
function collect(sample: Sample): void {
  const list = process.env.CLEAN_EXIT_SAMPLE_LIST;
  if (list) fs.appendFileSync(list, `${JSON.stringify({ ...sample, code: dedent(sample.code) })}\n`);
}

/** The reports on a sample. It throws if the sample does not parse. */
export function lint(sample: Sample): Linter.LintMessage[] {
  collect(sample);
  const code = dedent(sample.code);
  const messages = linter.verify(code, configOf(sample, plugin), fileOf(sample));
  assertParsed(messages, code);
  return messages;
}

/** One run of `--fix`, unchecked. Tests of a fix use `expectFix`. */
export function runFix(sample: Sample): Linter.FixReport {
  collect(sample);
  const result = linter.verifyAndFix(dedent(sample.code), configOf(sample, plugin), { filename: fileOf(sample) });
  assertParsed(result.messages, result.output);
  return result;
}

/** The sample as analyses and rewrites get it, to test them directly. */
export function sourceFor(sample: Sample): Source {
  let source: Source | undefined;
  const probe = { create: (context) => ((source = sourceOf(context)), {}) };
  const config = {
    ...configOf(sample, plugin),
    plugins: { test: { rules: { probe } } },
    rules: { "test/probe": "error" },
  };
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
