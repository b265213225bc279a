// The shareable configs, each in a flat, a type-checked and an eslintrc form.
import type { ESLint, Linter } from "eslint";
import { rules, type RuleName } from "./rules";
import { loadTypeScriptParser } from "./typescript-parser";

export const NAMESPACE = "clean-exit";

const ALL = Object.keys(rules) as RuleName[];

/** A fixed list: a new rule here would fail the build of a project that only updated. */
const RECOMMENDED: readonly RuleName[] = [
  "consistent-return",
  "max-conditional-depth",
  "no-fallthrough",
  "no-undisposed-resource",
  "no-use-after-dispose",
  "prefer-dispatch-map",
  "prefer-guard-clause",
  "prefer-using",
  "require-owner-dispose",
  "valid-disposer",
];

/** Rules that ours replace, and one that would take out the `undefined` that `consistent-return` writes. */
const TURNED_OFF: Linter.RulesRecord = {
  "consistent-return": "off",
  "max-depth": "off",
  "no-else-return": "off",
  "no-fallthrough": "off",
  "@typescript-eslint/consistent-return": "off",
  "unicorn/no-useless-undefined": "off",
};

function asErrors(names: readonly RuleName[]): Linter.RulesRecord {
  return Object.fromEntries(names.map((name) => [`${NAMESPACE}/${name}`, "error"]));
}

const recommended: Linter.RulesRecord = { ...TURNED_OFF, ...asErrors(RECOMMENDED) };

const strict: Linter.RulesRecord = {
  ...TURNED_OFF,
  ...asErrors(ALL),
  [`${NAMESPACE}/max-conditional-depth`]: ["error", { max: 2 }],
  [`${NAMESPACE}/no-fallthrough`]: ["error", { allowMarked: false }],
  [`${NAMESPACE}/prefer-guard-clause`]: ["error", { elseIf: true }],
};

/** It has nothing in place of core's style rules, so it leaves those as the project has them. */
const problems: Linter.RulesRecord = {
  "no-fallthrough": "off",
  ...asErrors(ALL.filter((name) => rules[name].meta.type === "problem")),
  [`${NAMESPACE}/consistent-return`]: ["error", { onlyLikelyBugs: true }],
  // A test that throws fails the run anyway, so few would mend what it then leaves behind.
  [`${NAMESPACE}/no-skipped-cleanup`]: ["error", { inTests: "none", onlyLikelyBugs: true }],
  [`${NAMESPACE}/no-undisposed-resource`]: ["error", { onlyLikelyBugs: true }],
};

const withTypes: Linter.Config = {
  name: `${NAMESPACE}/type-information`,
  files: ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"],
  languageOptions: {
    // A getter, so that only a project that uses this config loads the parser, or needs to have it.
    get parser() {
      return loadTypeScriptParser();
    },
    parserOptions: { projectService: true },
  },
};

type ConfigName = "problems" | "recommended" | "strict";

export type Configs = Record<ConfigName, Linter.Config> &
  Record<`${ConfigName}-type-checked`, Linter.Config[]> &
  Record<`${ConfigName}-legacy`, Linter.LegacyConfig>;

export function createConfigs(plugin: ESLint.Plugin): Configs {
  const forms = Object.entries({ problems, recommended, strict }).flatMap(([name, settings]): [string, unknown][] => {
    const flat: Linter.Config = { name: `${NAMESPACE}/${name}`, plugins: { [NAMESPACE]: plugin }, rules: settings };
    return [
      [name, flat],
      [`${name}-type-checked`, [flat, withTypes]],
      [`${name}-legacy`, { plugins: [NAMESPACE], rules: settings }],
    ];
  });
  return Object.fromEntries(forms) as Configs;
}
