// Runs the examples of each rule's page. The words after a fence's language say what is checked:
// `incorrect` is reported, `correct` is not, `fixed` is what --fix makes of the `incorrect` before it, and `suggested`
// what a suggestion makes of it. `typed`, `node=20` and `options={"max":2}` set up the run.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { rules } from "../src/rules";
import { expectSound } from "./support/expect-fix";
import { lint, runFix, type Sample } from "./support/lint";

function examplesOf(rule: string) {
  const page = fs.readFileSync(path.join(__dirname, `../docs/rules/${rule}.md`), "utf8");
  return [...page.matchAll(/^```([jt]sx?) (incorrect|correct|fixed|suggested)(.*)\n([^]*?)^```$/gm)].map(
    ([, language, role, flags, code]) => {
      const node = /node=(\w+)/.exec(flags)?.[1];
      const options = /options=(\S+)/.exec(flags)?.[1];
      const typed = /\btyped\b/.test(flags);
      const sample = {
        rule,
        code,
        language,
        typed,
        node: Number(node) || node,
        options: options && JSON.parse(options),
      };
      return { role, sample: sample as Sample };
    },
  );
}

function suggestionsFor(sample: Sample): string[] {
  return lint(sample)
    .flatMap(({ suggestions = [] }) => suggestions)
    .map(({ fix }) => sample.code.slice(0, fix.range[0]) + fix.text + sample.code.slice(fix.range[1]));
}

describe.each(Object.keys(rules))("the page of %s", (rule) => {
  test("shows what is reported, and what is not", () => {
    const examples = examplesOf(rule);
    const reported = examples.map(({ sample }) => lint(sample).length > 0);
    expect(reported).toEqual(examples.map(({ role }) => role === "incorrect"));
    expect(new Set(reported).size).toBe(2);
  });

  test("shows the edits that the rule makes", () => {
    let before: Sample;
    for (const { role, sample } of examplesOf(rule)) {
      if (role === "incorrect") before = sample;
      if (role === "fixed") expect(runFix(before!).output).toBe(sample.code);
      if (role === "suggested") expect(suggestionsFor(before!)).toContain(sample.code);
      if (role === "fixed" || role === "suggested") expectSound(before!, sample.code);
    }
  });
});
