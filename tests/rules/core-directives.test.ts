// Directives that name a core rule which one of ours replaces.
import { Linter } from "eslint";
import { describe, expect, test } from "vitest";
import { plugin } from "../../src/plugin";

type Rules = Linter.RulesRecord;

/** ESLint's own default is kept, so that `--fix` deletes each directive that goes unused. */
function fix(code: string, name: "problems" | "recommended" = "recommended", rules: Rules = {}) {
  const { output, messages } = new Linter().verifyAndFix(code, [plugin.configs[name], { rules }], "old.js");
  return { output, left: messages.map(({ ruleId, message }) => ruleId ?? message) };
}

function expectRenamed(code: string, from: string, to: string): void {
  const reports = new Linter().verify(code, [plugin.configs.recommended], "old.js").filter(({ ruleId }) => ruleId);
  expect(new Set(reports.map(({ messageId }) => messageId))).toEqual(new Set(["coreDirective"]));
  expect(fix(code)).toEqual({ output: code.replaceAll(from, to), left: [] });
}

const FIND = "export function find(key) {\n  if (key) return { key };\n}\n";
const tower = (innermost = "") => `export function grade(a) {
  if (a.one) {
    if (a.two) {
      if (a.three) {
        if (a.four) {${innermost}
          if (a.five) return "all";
        }
      }
    }
  }
  return "some";
}
`;

describe("the name is changed, and the code and the reason stay", () => {
  test.each([
    ["next-line", `// eslint-disable-next-line consistent-return -- asked again\n${FIND}`],
    ["line", FIND.replace("{\n", "{ // eslint-disable-line consistent-return\n")],
    ["a line in a block comment", FIND.replace("{\n", "{ /* eslint-disable-line consistent-return */\n")],
    ["the file", `/* eslint-disable consistent-return */\n${FIND}`],
    [
      "a region at the very start",
      `/* eslint-disable consistent-return */\n${FIND}/* eslint-enable consistent-return */\n`,
    ],
    [
      "a region after a byte order mark",
      `\uFEFF/* eslint-disable consistent-return */\n${FIND}/* eslint-enable consistent-return */\n`,
    ],
    ["a region that a plain enable ends", `/* eslint-disable consistent-return */\n${FIND}/* eslint-enable */\n`],
    ["a quoted name", `/* eslint-disable\n  "consistent-return"\n  --\n  asked again */\n${FIND}`],
    ["off with options", `/* eslint consistent-return: ["off", { treatUndefinedAsUnspecified: true }] */\n${FIND}`],
    ["off", `/* eslint consistent-return: off */\n${FIND}`],
    ["0 among other rules", `/* eslint eqeqeq: 2, "consistent-return": [0], curly: 0 -- old code */\n${FIND}`],
  ])("%s", (_form, code) => expectRenamed(code, "consistent-return", "clean-exit/consistent-return"));

  test("typescript-eslint's rule, where that plugin defines it", () => {
    const plugins = { "@typescript-eslint": { rules: { "consistent-return": { create: () => ({}) } } } };
    const code = `// eslint-disable-next-line @typescript-eslint/consistent-return\n${FIND}`;
    const { output } = new Linter().verifyAndFix(code, [plugin.configs.recommended, { plugins }], "old.js");
    expect(output).toBe(code.replace("@typescript-eslint", "clean-exit"));
  });

  test("no-fallthrough", () => {
    const code =
      "switch (step) {\n  case 1:\n    one();\n  // eslint-disable-next-line no-fallthrough\n  case 2:\n    two();\n}\n";
    expectRenamed(code, "no-fallthrough", "clean-exit/no-fallthrough");
  });

  test("max-depth also keeps the rule that would flatten the nest away from it", () => {
    const names = "clean-exit/max-conditional-depth, clean-exit/prefer-guard-clause";
    expectRenamed(
      `/* eslint-disable max-depth -- as in the spec */\n${tower()
        .replace(/ {2}return "some";\n/, "")
        .replace('return "all"', "log(a)")}/* eslint-enable max-depth */\n`,
      "max-depth",
      names,
    );
  });
});

describe("a directive on the line that core reports, which is not the one that we report", () => {
  test("a value after a bare return", () => {
    const code =
      "export function find(key) {\n  if (!key) return;\n  // eslint-disable-next-line consistent-return\n  return { key };\n}\n";
    expectRenamed(code, "consistent-return", "clean-exit/consistent-return");
  });

  test("the innermost level of a nest", () => {
    const code = tower("\n          // eslint-disable-next-line max-depth -- as in the spec");
    const { output, left } = fix(code);
    expect(output.replace(/clean-exit.* --/, "max-depth --")).toBe(code);
    expect(left).toEqual([]);
  });

  test("a brace on the line after its else", () => {
    const code = `export function side(n) {\n  if (n < 0)\n  {\n    return "left";\n  }\n  else\n  { // eslint-disable-line no-else-return\n    log(n);\n    return "right";\n  }\n}\n`;
    expectRenamed(code, "no-else-return", "clean-exit/prefer-guard-clause");
  });
});

test("code outside the directive is still fixed, and an earlier fix does not cost a directive its place", () => {
  const excused = `// eslint-disable-next-line consistent-return -- kept\n${FIND}`;
  const { output } = fix(`${FIND.replace("find", "other")}${excused}`);
  expect(output.match(/return undefined/g)).toHaveLength(1);
  expect(output).toContain(excused.replace("consistent", "clean-exit/consistent"));
});

test("a directive on one bare return does not excuse another", () => {
  const code =
    "export function find(key) {\n  if (key > 1) return key;\n  if (key) return; // eslint-disable-line consistent-return\n  return;\n}\n";
  expect(fix(code).output).toMatch(
    /return; \/\/ eslint-disable-line clean-exit\/consistent-return\n {2}return undefined;/,
  );
});

test("a core rule that the project still runs stays excused", () => {
  const getter =
    "export const box = {\n  // eslint-disable-next-line consistent-return\n  get size() {\n    if (this.open) return 1;\n  },\n};\n";
  expect(fix(getter, "problems", { "consistent-return": "error" })).toEqual({
    output: getter.replace("consistent-return", "clean-exit/consistent-return, consistent-return"),
    left: [],
  });
});

test("a directive that excuses nothing of ours is left to ESLint", () => {
  const code =
    "// eslint-disable-next-line consistent-return\nexport function load(done) {\n  if (bad) return done(bad);\n  done();\n}\n";
  expect(fix(code, "recommended", { "consistent-return": "error" })).toEqual({ output: code, left: [] });
});

test("a comment that only reads like a directive excuses nothing", () => {
  for (const comment of ["// eslint-disable consistent-return", "/* eslint-disable eqeqeq -- consistent-return */"]) {
    expect(fix(`${comment}\n${FIND}`).output).toContain("return undefined");
  }
});
