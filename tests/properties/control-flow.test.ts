// PROPERTY_RUNS and PROPERTY_SEED set the number of programs and where they start. PROPERTY_SHRINK=no keeps a failure whole.
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint, presetRules, runFix, type Sample } from "../support/lint";
import { program } from "./programs";
import { render } from "./render";
import { simulate } from "./simulate";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 300);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

/** The rules whose every suggestion claims to keep behaviour. */
const REFACTORINGS = /max-conditional-depth|prefer-dispatch-map|prefer-rule-table|no-loop-invariant-dispatch/;

const depth = (options: object) => ({ "clean-exit/max-conditional-depth": ["error", options] });
const SETUPS = [
  presetRules("recommended"),
  presetRules("strict"),
  { ...presetRules("strict"), ...depth({ max: 2, unsafeFix: true }) },
  depth({ max: 1 }),
  depth({ max: 2 }),
  { "clean-exit/prefer-guard-clause": ["error", { minStatements: 1, elseIf: true }] },
] as Sample["rules"][];

const notesIn = (code: string) => (code.match(/note \d+/g) ?? []).sort();

const deadCodeIn = (sample: Sample) => lint({ ...sample, rules: { "no-unreachable": "error" } });

/** Core takes `return name` to be able to throw, and `return true` not, so what it says of a `catch` does not count. */
function isOnCatch(code: string, { line, column }): boolean {
  const lines = code.split("\n").slice(0, line);
  lines.push(lines.pop()!.slice(0, column - 1));
  return /catch( \(problem\))?\s*$/.test(lines.join("\n"));
}

async function expectSame(sample: Sample, output: string, what: string, before: Awaited<ReturnType<typeof simulate>>) {
  const story = `${what}\n--- before\n${sample.code}\n--- after\n${output}`;
  // This parses the output too.
  const dead = deadCodeIn({ ...sample, code: output }).filter((report) => !isOnCatch(output, report));
  // Core misses some dead code behind a `finally`, until the code moves.
  const hadNone = () => !sample.code.includes("finally") && deadCodeIn(sample).length === 0;
  expect(dead.length > 0 && hadNone(), `new dead code from ${story}`).toBe(false);
  expect([...new Set(notesIn(output))], `comments after ${story}`).toEqual(notesIn(sample.code));
  if (sample.code.includes("\r\n")) expect(output, `line ends after ${story}`).not.toMatch(/[^\r]\n/);
  const after = await simulate(output);
  for (const [call, { events, left }] of before.entries()) {
    expect(after[call].events.join("\n"), `behaviour after ${story}`).toBe(events.join("\n"));
    expect(after[call].left, `leaks after ${story}`).toBeLessThanOrEqual(left);
  }
}

test(
  "every fix and refactoring of a random program parses, behaves the same, keeps comments and settles",
  { timeout: 0 },
  async () => {
    const seen = { fixes: 0, suggestions: 0 };
    const property = fc.asyncProperty(program, fc.nat(SETUPS.length - 1), async (tree, setup) => {
      const sample: Sample = { code: render(tree), rules: SETUPS[setup], sourceType: "commonjs" };
      const before = await simulate(sample.code);

      const { output, messages } = runFix(sample);
      expect(
        messages.filter(({ fix }) => fix),
        `one run settles:\n${sample.code}\n--- after\n${output}`,
      ).toEqual([]);
      if (output !== sample.code) seen.fixes += 1;
      if (output !== sample.code) await expectSame(sample, output, "--fix", before);

      const refactorings = lint(sample).filter(({ ruleId }) => REFACTORINGS.test(ruleId!));
      for (const { fix, desc } of refactorings.flatMap(({ suggestions = [] }) => suggestions)) {
        seen.suggestions += 1;
        await expectSame(
          sample,
          sample.code.slice(0, fix.range[0]) + fix.text + sample.code.slice(fix.range[1]),
          desc,
          before,
        );
      }
    });
    await fc.assert(property, {
      numRuns,
      seed,
      endOnFailure: process.env.PROPERTY_SHRINK === "no",
      includeErrorInReport: true,
    });

    console.log(`${numRuns} programs: ${seen.fixes} fixed, ${seen.suggestions} suggestions applied`);
    expect(seen.fixes).toBeGreaterThan(numRuns / 4);
    expect(seen.suggestions).toBeGreaterThan(numRuns / 50);
  },
);
