// Assertions that a rule holds back, and why. A bare `toEqual([])` also passes when another check got there first.
import type { Linter } from "eslint";
import { expect } from "vitest";
import { DECLINED } from "../../src/edit/rewrite";
import { dedent, lint, type Sample } from "./lint";

/** A reason given to `declined`; or a change to the sample, as `[old, new]`, without which the rule holds back. */
export type Reason = string | { unless: [string | RegExp, string] };

/** The rule reports nothing, for this reason. */
export function expectQuiet(sample: Sample, reason: Reason): void {
  expectNone(sample, reason, "report", () => true);
}

/** The rule reports, with neither an autofix nor a suggestion, for this reason. */
export function expectNoEdit(sample: Sample, reason: Reason): void {
  expect(lint(sample), `a report on:\n${numbered(sample)}`).not.toEqual([]);
  expectNone(sample, reason, "edit", ({ fix, suggestions = [] }) => !!fix || suggestions.length > 0);
}

/** The rule reports without an autofix, for this reason. It may suggest. */
export function expectNoAutofix(sample: Sample, reason: Reason): void {
  expect(lint(sample), `a report on:\n${numbered(sample)}`).not.toEqual([]);
  expectNone(sample, reason, "autofix", ({ fix }) => !!fix);
}

function expectNone(sample: Sample, reason: Reason, what: string, counts: (message: Linter.LintMessage) => boolean) {
  const find = (one: Sample) =>
    lint(one)
      .filter(counts)
      .map(({ line, message }) => `${line}: ${message}`);
  const reasons = new Set<unknown>();
  const listen = (heard: unknown) => reasons.add(heard);
  DECLINED.subscribe(listen);
  try {
    expect(find(sample), `no ${what} on:\n${numbered(sample)}`).toEqual([]);
  } finally {
    DECLINED.unsubscribe(listen);
  }
  if (typeof reason === "string") {
    expect([...reasons], `the reason why there is no ${what} on:\n${numbered(sample)}`).toContain(reason);
    return;
  }
  const changed = { ...sample, code: dedent(sample.code).replace(...reason.unless) };
  expect(find(changed), `some ${what} once the sample is changed to:\n${numbered(changed)}`).not.toEqual([]);
}

function numbered({ code }: Sample): string {
  return dedent(code)
    .split("\n")
    .map((line, at) => `${String(at + 1).padStart(3)} | ${line}`)
    .join("\n");
}
