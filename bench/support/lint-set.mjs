// Usage: node lint-set.mjs <set> <"core" or one of our configs>. Prints the peak resident size in megabytes.
import { ESLint } from "eslint";
import { asErrors, CORE, isTypeScript, SETS } from "./sets.mjs";

const [set, name] = process.argv.slice(2);
const rules =
  name === "core" ? { rules: asErrors(CORE) } : (await import("eslint-plugin-clean-exit")).default.configs[name];

for (const one of SETS[set]()) {
  const parser = isTypeScript(one) ? { parser: await import("@typescript-eslint/parser") } : {};
  const languageOptions = { sourceType: one.sourceType, ...parser };
  const eslint = new ESLint({
    cwd: one.folder,
    overrideConfigFile: true,
    overrideConfig: [rules, { files: ["**/*.{js,ts}"], languageOptions }],
    allowInlineConfig: false,
  });
  await eslint.lintFiles(one.files);
}
console.log(JSON.stringify(process.resourceUsage().maxRSS / 1024));
