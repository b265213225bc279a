// Usage: node lint-webpack.mjs <config name, "none" or "trivial">. Prints the peak resident size in megabytes.
import { ESLint } from "eslint";
import { originalOf } from "../../tests/corpus/packages.mjs";

const name = process.argv[2];
const CONTROLS = { none: {}, trivial: { rules: { "no-debugger": "error" } } };
const rules = CONTROLS[name] ?? (await import("eslint-plugin-clean-exit")).default.configs[name];
const eslint = new ESLint({
  cwd: originalOf("webpack"),
  overrideConfigFile: true,
  overrideConfig: [rules, { languageOptions: { sourceType: "commonjs" } }],
  allowInlineConfig: false,
});
await eslint.lintFiles("lib");
console.log(JSON.stringify(process.resourceUsage().maxRSS / 1024));
