import { expect } from "vitest";
import { typeErrors } from "./compiler";
import { dedent, fileOf, isTypeScript, lint, runFix, sourceFor, type Sample } from "./lint";
import { trace } from "./trace";

export interface Trial extends Sample {
  /** Argument lists for `subject`, as code: `"[[1], [NaN]]"`. Together they must reach every branch. */
  calls: string;
  /** Some branch cannot be reached, or must not be (`process.exit`). */
  partial?: boolean;
  /** The sample leaves a file or a descriptor behind, and must not after the edit. */
  leaks?: boolean;
  /** The exact text after the edit. */
  output?: string;
}

/** Runs `--fix`, checks that it settles and that the result is sound and behaves as the sample did, and returns it. */
export async function expectFix(trial: Trial): Promise<string> {
  const { output, messages } = runFix(trial);
  expect(output, "--fix changes the sample").not.toBe(dedent(trial.code));
  expect(
    messages.filter(({ fix }) => fix),
    `one run settles:\n${output}`,
  ).toEqual([]);
  await expectSameBehaviour(trial, output);
  return output;
}

/** As `expectFix`, for the first suggestion with this message id, on a sample that `--fix` leaves alone. */
export async function expectSuggestion(trial: Trial, messageId: string): Promise<string> {
  const output = suggested(trial, messageId);
  await expectSameBehaviour(trial, output);
  return output;
}

/** The result of a suggestion, checked to be sound but not run: for one that is meant to change behaviour. */
export function suggested(sample: Sample, messageId: string): string {
  const code = dedent(sample.code);
  const messages = lint(sample);
  expect(
    messages.filter(({ fix }) => fix),
    "there is no autofix",
  ).toEqual([]);
  const suggestion = messages.flatMap(({ suggestions = [] }) => suggestions).find((one) => one.messageId === messageId);
  if (!suggestion) throw new Error(`No suggestion "${messageId}" in ${JSON.stringify(messages, null, 2)}`);
  const { range, text } = suggestion.fix;
  const output = code.slice(0, range[0]) + text + code.slice(range[1]);
  expectSound(sample, output);
  return output;
}

/** Runs the sample and its edited form, and compares results, errors, the order of effects and what is left behind. */
export async function expectSameBehaviour(trial: Trial, output: string): Promise<void> {
  if (trial.output !== undefined) expect(output).toBe(dedent(trial.output));
  expectSound(trial, output);
  const before = await trace(trial, trial.calls, !trial.partial);
  expect(before.events.join("\n")).not.toContain("did not load");
  expect(before.unreached, "the calls reach every branch").toEqual([]);
  const after = await trace({ ...trial, code: output }, trial.calls);
  expect(after.events, `the same behaviour:\n${output}`).toEqual(before.events);
  if (trial.leaks) expect(before.left, "the sample leaks").not.toEqual([]);
  expect(after.left, `what is left behind:\n${output}`).toEqual(trial.leaks ? [] : before.left);
}

/** The edited text parses, keeps every comment, and gives the compiler and core's rules nothing new to say. */
export function expectSound(sample: Sample, output: string): void {
  const before = inspect(sample, dedent(sample.code));
  const after = inspect(sample, output);
  const count = <T>(list: T[], item: T) => list.filter((other) => other === item).length;
  const lost = before.comments.filter((text) => count(after.comments, text) < count(before.comments, text));
  expect(lost, `comments are kept:\n${output}`).toEqual([]);
  const [was, now] = [before, after].map(({ complaints }) => complaints.map(({ kind }) => kind));
  const added = after.complaints.filter(({ kind }) => count(now, kind) > count(was, kind));
  expect(added, `nothing new to complain of:\n${output}`).toEqual([]);
}

const JAVASCRIPT_CHECKS: Sample["rules"] = {
  "no-case-declarations": "error",
  "no-empty": "error",
  "no-extra-boolean-cast": "error",
  "no-undef": "error",
  "no-unreachable": "error",
  "no-unsafe-finally": "error",
  "no-unused-labels": "error",
  "no-unused-vars": ["error", { ignoreUsingDeclarations: true, args: "none" }],
};

function inspect(sample: Sample, code: string) {
  const layout: Sample["rules"] = {
    indent: ["error", /^\t/m.test(code) ? "tab" : 2, { SwitchCase: 1 }],
    "no-trailing-spaces": "error",
  };
  const rules = { ...layout, ...(!isTypeScript(sample) && JAVASCRIPT_CHECKS) };
  const plain = {
    ...sample,
    code,
    rule: undefined,
    typed: false,
    language: sample.language ?? (sample.typed ? "ts" : "js"),
    rules,
  };
  const complaints = lint(plain).map(({ ruleId, message }) => ({ kind: String(ruleId), message }));
  if (isTypeScript(sample)) complaints.push(...typeErrors(fileOf(sample), code));
  const comments = sourceFor(plain).code.ast.comments.map(({ value }) => value.replace(/\s+/g, " ").trim());
  return { complaints, comments };
}
