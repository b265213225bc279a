import type { ESLint, Linter } from "eslint";
import { rules, type RuleName } from "./rules";
import { loadTypeScriptParser } from "./typescript-parser";

export const NAMESPACE = "clean-exit";

const STRICT_ONLY: readonly RuleName[] = ["no-loop-invariant-dispatch", "prefer-rule-table"];

/** Rules that ours replace, and one that would take out the `undefined` that `consistent-return` writes. */
const TURNED_OFF: Linter.RulesRecord = {
  "consistent-return": "off",
  "max-depth": "off",
  "no-else-return": "off",
  "no-fallthrough": "off",
  "@typescript-eslint/consistent-return": "off",
  "unicorn/no-useless-undefined": "off",
};

function asErrors(names: readonly string[]): Linter.RulesRecord {
  return Object.fromEntries(names.map((name) => [`${NAMESPACE}/${name}`, "error"]));
}

const recommended: Linter.RulesRecord = {
  ...TURNED_OFF,
  ...asErrors((Object.keys(rules) as RuleName[]).filter((name) => !STRICT_ONLY.includes(name))),
};

const strict: Linter.RulesRecord = {
  ...recommended,
  ...asErrors(STRICT_ONLY),
  [`${NAMESPACE}/max-conditional-depth`]: ["error", { max: 2 }],
  [`${NAMESPACE}/no-fallthrough`]: ["error", { allowMarked: false }],
  [`${NAMESPACE}/prefer-guard-clause`]: ["error", { elseIf: true }],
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

// An alias, because ESLint's `Plugin` wants an index signature, which an interface lacks.
export type Configs = {
  recommended: Linter.Config;
  strict: Linter.Config;
  "recommended-type-checked": Linter.Config[];
  "strict-type-checked": Linter.Config[];
  "recommended-legacy": Linter.LegacyConfig;
  "strict-legacy": Linter.LegacyConfig;
};

export function createConfigs(plugin: ESLint.Plugin): Configs {
  const flat = (name: string, settings: Linter.RulesRecord): Linter.Config => ({
    name: `${NAMESPACE}/${name}`,
    plugins: { [NAMESPACE]: plugin },
    rules: settings,
  });
  const untyped = { recommended: flat("recommended", recommended), strict: flat("strict", strict) };
  return {
    ...untyped,
    "recommended-type-checked": [untyped.recommended, withTypes],
    "strict-type-checked": [untyped.strict, withTypes],
    "recommended-legacy": { plugins: [NAMESPACE], rules: recommended },
    "strict-legacy": { plugins: [NAMESPACE], rules: strict },
  };
}
