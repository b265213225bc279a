import { expect } from "vitest";
import { dedent, lint, runFix, type Sample } from "./lint";

const IMPORTS = {
  assert: 'import assert from "node:assert";',
  cp: 'import cp from "node:child_process";',
  fs: 'import fs from "node:fs";',
  fsp: 'import fsp from "node:fs/promises";',
  os: 'import os from "node:os";',
  path: 'import path from "node:path";',
  tmp: 'import tmp from "tmp";',
};

export const PREFIX = 'os.tmpdir() + "/job-"';
export const MAKE = `fs.mkdtempSync(${PREFIX})`;
export const MAKE_ASYNC = `await fsp.mkdtemp(${PREFIX})`;
export const MAKE_DISPOSABLE = `fs.mkdtempDisposableSync(${PREFIX})`;
export const WIPE = "{ recursive: true, force: true }";

/** The code, under an import of each of the usual modules that it uses and does not declare. */
export function withImports(code: string): string {
  const isNeeded = (name: string) =>
    new RegExp(`(?<![.\\w"/:])${name}[.(]`).test(code) && !new RegExp(`(import|const|as) ${name}\\b`).test(code);
  const lines = Object.entries(IMPORTS).flatMap(([name, line]) => (isNeeded(name) ? [line] : []));
  return [...lines, dedent(code)].join("\n");
}

/** A `subject` with one statement on each line. It is `async` if it has to be. */
export function subjectOf(parameters: string, ...statements: string[]): string {
  const isAsync = statements.some((statement) => /\bawait\b/.test(statement) && !/\basync\b/.test(statement));
  const body = statements.map((statement) => `  ${statement}\n`).join("");
  return withImports(`export ${isAsync ? "async " : ""}function subject(${parameters}) {\n${body}}\n`);
}

export const messageIdsOf = (sample: Sample) => lint(sample).map(({ messageId }) => messageId);

/** The most that the rule does about the sample. */
export function verdictOn(sample: Sample): "quiet" | "report" | "suggestion" | "fix" {
  const messages = lint(sample);
  if (messages.length === 0) return "quiet";
  if (messages.some(({ fix }) => fix)) return "fix";
  return messages.some(({ suggestions }) => suggestions?.length) ? "suggestion" : "report";
}

export function expectNoReportAfterFix(sample: Sample): void {
  expect(runFix(sample).messages).toEqual([]);
}
