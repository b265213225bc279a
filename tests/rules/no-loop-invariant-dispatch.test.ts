import { describe, expect, test } from "vitest";
import { breaking, LETTERS, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix, expectSuggestion } from "../support/expect-fix";
import { expectQuiet } from "../support/expect-quiet";
import { lint, underlined } from "../support/lint";

const rule = "no-loop-invariant-dispatch";
const LOGS = breaking("log(1, item)", "log(2, item)", "log(3)");

const looping = (body: string, head = "for (const item of [4, 5])") => `  ${head} {\n${body.replace(/^/gm, "  ")}\n  }`;
const suggest = (code: string, more = {}) => expectSuggestion({ rule, code, calls: LETTERS, ...more }, "chooseOnce");

describe("the suggestion", () => {
  test("chooses before the outermost loop, and its label", async () => {
    const inner = looping(`${switchOn("key", LOGS)}\n  if (row) continue rows;`);
    const sample = { rule, code: subjectOf(looping(inner, "rows: for (const row of [0, 1])")), calls: LETTERS };
    const [report] = lint(sample);
    expect(underlined(sample, report)).toBe("switch");
    expect(report.message).toContain("`key` cannot change in the loop on line 2");
    const output = await suggest(sample.code);
    expect(output).toContain(".get(key);\n  rows: for");
    await expectFix({ ...sample, options: { unsafeFix: true }, output });
  });

  test("stays inside a loop that sets the selector", async () => {
    const code = subjectOf(looping(looping(switchOn("each", LOGS)), 'for (const each of [key, "b"])'));
    expect(await suggest(code)).toContain(".get(each);\n    for (const item");
  });

  test.each(['throw new Error("none");', "continue;"])("leaves a default of `%s` in the loop", async (fallback) => {
    const body = looping(`${switchOn("key", [...LOGS, fallback])}\n  log("next");`, "for (const item of list)");
    await suggest(subjectOf(body, "(key, list = [4])"), { calls: '[["a"], ["b"], ["c"], ["z"], ["z", []]]' });
  });

  test("makes closures of arms that change a local, and says so", async () => {
    const arms = switchOn("key", breaking("total += item", "total *= item", "total = item"));
    const code = subjectOf(`  let total = 1;\n${looping(arms)}\n  return total;`);
    expect(await suggest(code)).toMatch(/^export function subject/);
    expect(lint({ rule, code })[0].suggestions![0].desc).toContain("built each time");
  });

  test("fetches a value or a row once", async () => {
    const arms = switchOn(
      "key",
      breaking("log({ step: 1, item })", "log({ step: 2, item })", "log({ step: 0, item })"),
    );
    expect(await suggest(subjectOf(looping(arms)))).toContain("const step = STEP_BY_KEY.get(key);\n  for");
  });

  test("takes a name that is free where the loop stands", async () => {
    const body = `${looping(switchOn("key", LOGS))}\n  const handler = 1;\n  return handler;`;
    expect(await suggest(subjectOf(body))).toContain("const keyHandler =");
  });

  test("has types from annotations alone", async () => {
    const body = looping(switchOn("key", LOGS), "for (const item of list)");
    const code = subjectOf(body, "(key: string, list: number[] = [4]): void");
    expect(await suggest(code, { language: "ts" })).toContain("(item: number) => void");
  });

  test.each([
    ["cement a missing `break`", {}, ["log(1);", ...LOGS.slice(1)], "unmarked-fallthrough"],
    [
      "hide an assignment from the compiler",
      { typed: true },
      breaking("best = item", "log(2)", "log(3)"),
      "changes-local",
    ],
  ])("is not made where it would %s", (_what, more, bodies, reason) => {
    const code = subjectOf(`  let best = null;\n${looping(switchOn("key", bodies))}\n  return best;`);
    expectQuiet({ rule, code, ...more }, reason);
  });
});

describe("it is quiet on", () => {
  test.each([
    ["two arms", looping(switchOn("key", LOGS.slice(1)))],
    ["the loop's own variable", looping(switchOn("item", LOGS))],
    ["a selector that the loop assigns", looping(`${switchOn("key", LOGS)}\nkey = item;`)],
    ["a selector that a closure assigns", `log(() => key++);\n${looping(switchOn("key", LOGS))}`],
    ["a property", looping(switchOn("key.kind", LOGS))],
    ["an import", looping(switchOn("mode", LOGS))],
    ["arms that steer the loop", looping(switchOn("key", ["if (item) continue;\nbreak;", ...LOGS.slice(1)]))],
    ["arms that return", looping(switchOn("key", ["return 1;", "return 2;", "return 3;"]))],
    ["a function that is only made in the loop", looping(`log(() => {\n${switchOn("key", LOGS)}\n});`)],
  ])("%s", (_name, body) => {
    expect(lint({ rule, code: `import { mode } from "./mode.js";\n${subjectOf(body)}` })).toEqual([]);
  });
});
