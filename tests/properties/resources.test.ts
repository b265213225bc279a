// PROPERTY_RUNS and PROPERTY_SEED set the number of programs and where they start. PROPERTY_SHRINK=no stops at a fault.
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint, presetRules, runFix, type Sample } from "../support/lint";
import { autofixKindOf, judge } from "./resource-faults";
import { renderResources, resourceProgram } from "./resource-programs";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 150);
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const endOnFailure = process.env.PROPERTY_SHRINK === "no";

test("no edit of a random program loses what the original kept", { timeout: 0 }, async () => {
  const fixed = { "closes a descriptor": 0, "removes a directory": 0, "extends a release": 0 };
  let suggestions = 0;
  const property = fc.asyncProperty(resourceProgram, fc.constantFrom(24, 20), async (tree, node) => {
    const { code, withRelease } = renderResources(tree);
    const sample = { code, rules: presetRules("strict"), node, sourceType: "commonjs" } as Sample;
    const verdict = await judge(sample, { lint, runFix });
    const [fault] = verdict.faults;
    if (fault) expect.fail(`${fault.edit} ${fault.harm}\n--- before\n${code}\n--- after\n${fault.output}`);
    for (const kind of new Set(verdict.closed.map((label) => autofixKindOf(label, withRelease)))) fixed[kind] += 1;
    suggestions += verdict.suggestions;
  });
  await fc.assert(property, { numRuns, seed, endOnFailure, includeErrorInReport: true });

  console.log(`${numRuns} programs, ${suggestions} suggestions. Programs in which an autofix:`, fixed);
  for (const count of Object.values(fixed)) expect(count).toBeGreaterThan(numRuns / 100);
  expect(suggestions).toBeGreaterThan(numRuns / 20);
});
