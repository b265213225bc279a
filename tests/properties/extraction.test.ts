// PROPERTY_RUNS and PROPERTY_SEED set the number of programs and where they start.
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint, type Sample } from "../support/lint";
import { program } from "./programs";
import { render } from "./render";
import { simulate } from "./simulate";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 150);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

test("a random program behaves the same with a function extracted", { timeout: 0 }, async () => {
  let applied = 0;
  for (const [index, tree] of fc.sample(program, { numRuns, seed }).entries()) {
    const code = render(tree);
    const sample: Sample = {
      code,
      rule: "max-conditional-depth",
      options: { max: 1 + (index % 3) },
      sourceType: "commonjs",
    };
    const reports = lint(sample);
    for (const { fix } of reports.flatMap(({ suggestions = [] }) => suggestions)) {
      const output = code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]);
      const story = `program ${index}:\n${code}\n--- after\n${output}`;
      expect(lint({ ...sample, code: output }), `one report less in ${story}`).toHaveLength(reports.length - 1);
      const [before, after] = [await simulate(code), await simulate(output)];
      expect(
        after.map(({ events }) => events),
        `the behaviour of ${story}`,
      ).toEqual(before.map(({ events }) => events));
      applied += 1;
    }
  }
  console.log(`${numRuns} programs: ${applied} functions extracted`);
  expect(applied).toBeGreaterThan(numRuns / 50);
});
