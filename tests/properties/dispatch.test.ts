// PROPERTY_RUNS and PROPERTY_SEED set the number of programs and where they start.
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint, presetRules, runFix, type Sample } from "../support/lint";
import { KEYS, writeProgram } from "./dispatch-programs";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 300);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const RULES = ["no-fallthrough", "prefer-dispatch-map", "prefer-rule-table", "no-loop-invariant-dispatch"];
const dispatchRules = (options: object, more: Record<string, object> = {}) =>
  Object.fromEntries(RULES.map((rule) => [`clean-exit/${rule}`, ["error", { ...options, ...more[rule] }]]));
const EAGER = { "no-fallthrough": { allowMarked: false }, "prefer-dispatch-map": { minArms: 2 } };
const SETUPS = [
  { rules: dispatchRules({}) },
  { rules: dispatchRules({}, EAGER) },
  { rules: dispatchRules({ unsafeFix: true }, EAGER) },
  { rules: dispatchRules({}), sourceType: "script" },
  { rules: presetRules("strict") },
] as Partial<Sample>[];

const SELECTORS = [...KEYS.map((key) => (0, eval)(key)), NaN, -0, "toString", ["a"]];
const show = (value: unknown) => inspect(value, { breakLength: Infinity });

/** Everything that the program does as it loads, and then on one call after another. */
async function behaviourOf(code: string): Promise<string> {
  const events: string[] = [];
  const closures: (() => unknown)[] = [];
  const log = (...values: unknown[]) => void events.push(values.map(show).join(" "));
  // The engine's own errors quote variables, which a fix may rename.
  const fail = (error) => log("threw", error.name === "Error" ? error.message : error.name);
  const attempt = (run: () => unknown) => {
    try {
      return run();
    } catch (error) {
      return fail(error);
    }
  };
  const later = (closure: () => unknown) => closures.push(closure) % 2 === 0 && closures[0]();
  const subject = new Function("log", "later", "attempt", `${code}\n;return subject;`)(log, later, attempt);

  for (let call = 0; call < SELECTORS.length * 2; call++) {
    const [k, kind] = [call, call * 5 + 1].map((at) => structuredClone(SELECTORS[at % SELECTORS.length]));
    const holder = { kind };
    const result = attempt(() => subject(k, ["a", "b", 1, null][call % 4], [1, 0, 2][call % 3], holder)) as Generator;
    // What an async function does before its first `await` comes before this.
    log("came back");
    const value = result instanceof Promise ? await result.catch(fail) : result;
    log(typeof value?.next === "function" ? attempt(() => [...value]) : value, holder);
    // A result that two calls share would show this on the second.
    if (Array.isArray(value)) value.push(0);
    for (const closure of closures.splice(0)) log(attempt(closure));
  }
  return events.join("\n");
}

const notesIn = (code: string) => [...new Set(code.match(/note \d+/g))].sort();

function complaintsAbout(sample: Sample): Set<string | null> {
  const rules = { "no-case-declarations": "error", "no-empty": "error", "no-unreachable": "error" } as const;
  return new Set(lint({ ...sample, rules }).map(({ ruleId }) => ruleId));
}

async function expectSame(sample: Sample, output: string, what: string, before: string) {
  const story = `${what}\n--- before\n${sample.code}\n--- after\n${output}`;
  // This parses the output too.
  const complaints = [...complaintsAbout({ ...sample, code: output })];
  const known = complaints.length > 0 ? complaintsAbout(sample) : new Set();
  expect(
    complaints.filter((rule) => !known.has(rule)),
    `new complaints after ${story}`,
  ).toEqual([]);
  expect(notesIn(output), `comments after ${story}`).toEqual(notesIn(sample.code));
  if (sample.code.includes("\r\n")) expect(output, `line ends after ${story}`).not.toMatch(/[^\r]\n/);
  expect(await behaviourOf(output).catch(String), `behaviour after ${story}`).toBe(before);
}

test(
  "every table for a random program parses, behaves the same, keeps comments and settles",
  { timeout: 0 },
  async () => {
    const edits = new Map(RULES.map((rule) => [`clean-exit/${rule}`, 0]));
    const shapes = new Set<string>();
    const dice = fc.array(fc.noBias(fc.nat(9999)), { minLength: 700, maxLength: 700 });
    const property = fc.asyncProperty(dice, fc.nat(SETUPS.length - 1), async (numbers, setup) => {
      const sample: Sample = { code: writeProgram(numbers), sourceType: "commonjs", ...SETUPS[setup] };
      const reports = lint(sample).filter(({ ruleId }) => edits.has(ruleId!));
      if (reports.length === 0) return;
      const before = await behaviourOf(sample.code);
      for (const { messageId, message } of reports)
        if (messageId === "dispatch") shapes.add(/only pick (.*) by/.exec(message)![1]);

      const { output, messages } = runFix(sample);
      expect(
        messages.filter(({ fix }) => fix),
        `one run settles:\n${sample.code}\n--- after\n${output}`,
      ).toEqual([]);
      if (output !== sample.code) await expectSame(sample, output, "--fix", before);

      const tried = new Set<string>();
      for (const { ruleId, fix, suggestions = [] } of reports) {
        // Adding a `break` is meant to change behaviour.
        const refactorings = suggestions.filter(({ messageId }) => messageId !== "addBreak");
        if (fix || refactorings.length > 0) edits.set(ruleId!, edits.get(ruleId!)! + 1);
        for (const { fix, desc } of refactorings) {
          const edited = sample.code.slice(0, fix.range[0]) + fix.text + sample.code.slice(fix.range[1]);
          if (!tried.has(edited)) await expectSame(sample, edited, desc, before);
          tried.add(edited);
        }
      }
    });
    await fc.assert(property, { numRuns, seed, includeErrorInReport: true, endOnFailure: true });

    console.log(`${numRuns} programs; reports with an edit: ${[...edits].map((pair) => pair.join(" ")).join(", ")}`);
    expect([...shapes], "a Set, values, rows and handlers").toHaveLength(4);
    for (const [rule, count] of edits) expect(count, rule).toBeGreaterThan(numRuns / 50);
  },
);
