// The plugin object: its name, version, rules and configs.
import type { Rule } from "eslint";
import { readFileSync } from "node:fs";
import path from "node:path";
import { createConfigs, NAMESPACE, type Configs } from "./configs";
import { PACKAGE_ROOT } from "./package-root";
import { rules, type RuleName } from "./rules";

/** Declared with ESLint's own types, because `defineConfig` rejects those of typescript-eslint. */
export interface Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: Configs;
}

// `--cache` keeps its results until this version changes.
const { name, version } = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8")) as Plugin["meta"];

const base = { meta: { name, version, namespace: NAMESPACE }, rules: rules as unknown as Plugin["rules"] };

export const plugin: Plugin = Object.assign(base, { configs: createConfigs(base) });
