// What a user of 0.1.0 may have written into a config, a suppression file or a script still works.
import type { Linter } from "eslint";
import { describe, expect, test } from "vitest";
import { plugin } from "../src/plugin";
import { lint, runFix } from "./support/lint";
import release from "./support/release-0.1.0.json";
import { RULE_SAMPLES } from "./support/rule-samples.mjs";

test("the plugin's exports and configs are all there", () => {
  expect(Object.keys(plugin)).toEqual(expect.arrayContaining(release.exports));
  expect(Object.keys(plugin.configs)).toEqual(expect.arrayContaining(release.configs));
});

describe.each(["", "-legacy", "-type-checked"])("the form `%s`", (form) => {
  const rulesOf = (name: string): Linter.RulesRecord => [plugin.configs[name + form]].flat()[0].rules;

  test("of recommended has neither gained nor lost a rule", () => {
    expect(rulesOf("recommended")).toEqual(release.presets.recommended);
  });

  test("of strict has kept each rule and its options", () => {
    expect(rulesOf("strict")).toMatchObject(release.presets.strict);
  });
});

describe.each(Object.entries(release.rules))("%s", (rule, { messageIds, defaults, options }) => {
  const { meta } = plugin.rules[rule];

  test("has its message ids and its defaults", () => {
    expect(Object.keys(meta.messages)).toEqual(expect.arrayContaining(messageIds));
    expect(meta.defaultOptions?.[0] ?? {}).toMatchObject(defaults);
  });

  test("takes each option, and does the same with its old defaults written out", () => {
    const code = RULE_SAMPLES[rule];
    for (const [name, values] of Object.entries<unknown[]>(options)) {
      for (const value of values) expect(() => lint({ rule, code, options: { [name]: value } })).not.toThrow();
    }
    expect(lint({ rule, code, options: defaults })).toEqual(lint({ rule, code }));
  });
});

describe("the settings", () => {
  const rule = "no-undisposed-resource";

  test.each([
    ["24.4", "await using"],
    [">=20", "finally"],
  ])("`node: %j` makes a fix write `%s`", (node, written) => {
    const code = `
      import fs from "node:fs/promises";
      export async function save(file, text) {
        const handle = await fs.open(file, "w");
        await handle.writeFile(text);
        await handle.close();
      }`;
    expect(runFix({ rule, code, settings: { "clean-exit": { node } } }).output).toContain(written);
  });

  test("`resources` adds a pair", () => {
    const code = `import { lock } from "locks";\nexport function update() {\n  const held = lock();\n  held.touch();\n}\n`;
    const resources = [{ module: "locks", acquire: "lock", release: "unlock" }];
    expect(lint({ rule, code })).toEqual([]);
    expect(lint({ rule, code, settings: { "clean-exit": { resources } } })).toHaveLength(1);
  });
});

test("`problems` holds the rules that find bugs, and no rule of style", () => {
  const names = ["no-fallthrough", "no-use-after-dispose", "require-owner-dispose", "valid-disposer"];
  expect(plugin.configs.problems.rules).toEqual({
    "no-fallthrough": "off",
    "clean-exit/consistent-return": ["error", { onlyLikelyBugs: true }],
    "clean-exit/no-skipped-cleanup": ["error", { inTests: "none", onlyLikelyBugs: true }],
    "clean-exit/no-undisposed-resource": ["error", { onlyLikelyBugs: true }],
    ...Object.fromEntries(names.map((name) => [`clean-exit/${name}`, "error"])),
  });
});
