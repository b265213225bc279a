// PROPERTY_RUNS and PROPERTY_SEED set the number of programs and where they start.
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint, runFix, type Sample } from "../support/lint";
import { renderResources, resourceProgram } from "./resource-programs";
import { runsOf } from "./resource-world";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 150);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const rules: Sample["rules"] = {
  "clean-exit/no-undisposed-resource": "error",
  "clean-exit/prefer-using": "error",
  "clean-exit/no-use-after-dispose": "error",
  "clean-exit/valid-disposer": "error",
};

const notesIn = (code: string) => (code.match(/note \d+/g) ?? []).sort();

function expectWellFormed(sample: Sample, output: string, story: string) {
  // This parses the output too.
  const layout = lint({ ...sample, code: output, rules: { "no-trailing-spaces": "error" } });
  expect(layout, `stray blanks after ${story}`).toEqual([]);
  expect(notesIn(output), `comments after ${story}`).toEqual(notesIn(sample.code));
  if (sample.code.includes("\r\n")) expect(output, `line ends after ${story}`).not.toMatch(/[^\r]\n/);
}

test("every fix of a random program only closes leaks, keeps comments and settles", { timeout: 0 }, async () => {
  const seen = { fixed: 0, closed: 0, suggestions: 0 };
  const property = fc.asyncProperty(resourceProgram, fc.constantFrom(24, 20), async (tree, node) => {
    const sample = { code: renderResources(tree), rules, node, sourceType: "commonjs" } as Sample;
    const storyOf = (what: string, output: string) => `${what}\n--- before\n${sample.code}\n--- after\n${output}`;

    for (const { fix, desc } of lint(sample).flatMap(({ suggestions = [] }) => suggestions)) {
      const output = sample.code.slice(0, fix.range[0]) + fix.text + sample.code.slice(fix.range[1]);
      expectWellFormed(sample, output, storyOf(desc, output));
      seen.suggestions += 1;
    }

    const { output, messages } = runFix(sample);
    if (output === sample.code) return;
    const story = storyOf("--fix", output);
    expect(
      messages.filter(({ fix }) => fix),
      `one run of ${story}`,
    ).toEqual([]);
    expectWellFormed(sample, output, story);

    const [before, after] = [await runsOf(sample.code), await runsOf(output)];
    // A call that already used what it had released has no behaviour worth keeping.
    const sound = [...before.keys()].filter((call) => !before[call].isFaulty);
    for (const call of sound) {
      expect(after[call].events.join("\n"), `behaviour after ${story}`).toBe(before[call].events.join("\n"));
      expect(after[call].isFaulty, `a released resource is used after ${story}`).toBe(false);
      expect(after[call].left, `leaks after ${story}`).toBeLessThanOrEqual(before[call].left);
    }
    seen.fixed += 1;
    seen.closed += Number(sound.some((call) => after[call].left < before[call].left));
  });
  await fc.assert(property, { numRuns, seed, includeErrorInReport: true });

  console.log(
    `${numRuns} programs: ${seen.fixed} fixed, ${seen.closed} of them leak less, ${seen.suggestions} suggestions`,
  );
  expect(seen.closed).toBeGreaterThan(numRuns / 10);
  expect(seen.suggestions).toBeGreaterThan(numRuns / 20);
});
