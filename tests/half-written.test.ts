// An editor lints after each key, and may fix on each save.
import { describe, expect, test } from "vitest";
import { dedent, lint, presetRules, runFix, sourceFor } from "./support/lint";
import { RULE_SAMPLES } from "./support/rule-samples.mjs";

const rules = presetRules("strict");

function parses(code: string, language: "js" | "ts"): boolean {
  try {
    return lint({ code, language }).length === 0;
  } catch {
    return false;
  }
}

/** The code less one token, less one line, and cut off after each line with its open blocks closed. */
function draftsOf(code: string): string[] {
  const lines = code.split("\n");
  const cutOff = lines.map((_, count) => {
    const start = lines.slice(0, count).join("\n");
    return `${start}\n${"}\n".repeat(start.split("{").length - start.split("}").length)}`;
  });
  const { tokens } = sourceFor({ code }).code.ast;
  return [
    ...tokens.map(({ range }) => code.slice(0, range[0]) + code.slice(range[1])),
    ...lines.map((_, index) => lines.toSpliced(index, 1).join("\n")),
    ...cutOff,
  ];
}

describe.each(["js", "ts"] as const)("in %s, each draft that parses", (language) => {
  test.each(Object.entries(RULE_SAMPLES))("of the sample of %s is linted, and parses after every edit", (_, sample) => {
    const drafts = draftsOf(sample).filter((code) => !code.startsWith("\n") && parses(code, language));
    expect(drafts.length).toBeGreaterThan(5);
    for (const code of drafts) {
      const { output, messages } = runFix({ code, language, rules });
      expect(
        messages.filter(({ fix }) => fix),
        `one save settles:\n${code}`,
      ).toEqual([]);
      const suggested = messages
        .flatMap(({ suggestions = [] }) => suggestions)
        .map(({ fix }) => output.slice(0, fix.range[0]) + fix.text + output.slice(fix.range[1]));
      expect(suggested.filter((text) => !parses(text, language))).toEqual([]);
    }
  });
});

test.each([
  [
    "an else that is still empty",
    `
    export function price(item) {
      if (item.free) {
        return 0;
      } else {
      }
    }`,
  ],
  [
    "an else that holds only a note",
    `
    export function save(item) {
      if (!item) {
        return;
      } else {
        // TODO: write it
      }
    }`,
  ],
  [
    "a last case that has no code yet",
    `
    export function run(step, job) {
      switch (step) {
        case "load":
          job.load();
          break;
        case "check":
          job.check();
          break;
        case "save":
          job.save();
          break;
        case "close":
      }
    }`,
  ],
  [
    "a case whose break is not typed yet",
    `
    export function run(step, job) {
      switch (step) {
        case "load":
          job.load();
        case "check":
          job.check();
          break;
      }
    }`,
  ],
  [
    "a temp directory that nothing uses yet",
    `
    import fs from "node:fs";

    export function workspace(prefix) {
      const dir = fs.mkdtempSync(prefix);
    }`,
  ],
  [
    "a function that ends in a note of what is missing",
    `
    export function price(item) {
      if (item.free) return 0;
      // TODO: the other items
    }`,
  ],
])("saving leaves %s as it is", (_, code) => {
  expect(runFix({ code, rules }).output).toBe(dedent(code));
});
