import type { ESLint, Linter } from "eslint";
import { rules, type RuleName } from "./rules";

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

export interface Configs {
  recommended: Linter.Config;
  strict: Linter.Config;
}

export function createConfigs(plugin: ESLint.Plugin): Configs {
  const flat = (name: string, settings: Linter.RulesRecord): Linter.Config => ({
    name: `${NAMESPACE}/${name}`,
    plugins: { [NAMESPACE]: plugin },
    rules: settings,
  });
  return { recommended: flat("recommended", recommended), strict: flat("strict", strict) };
}
