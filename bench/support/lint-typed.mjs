// Usage: node lint-typed.mjs <package>. Lints it with typescript-eslint's typed preset and ours, and prints the times.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import tseslint from "typescript-eslint";
import { filesOf, originalOf } from "../../tests/corpus/packages.mjs";
import { openProject } from "../../tests/corpus/typescript-project.mjs";
import { sum, timeRules } from "./measure.mjs";

const name = process.argv[2];
const folder = originalOf(name);
const linter = new Linter({ cwd: folder });
const { parser } = openProject(name, folder);
const config = [
  ...tseslint.configs.recommendedTypeChecked,
  plugin.configs.recommended,
  { languageOptions: { parser } },
];

let ours = 0;
const start = performance.now();
for (const filename of filesOf(name).map((file) => path.join(folder, file))) {
  const { byRule } = timeRules(linter, fs.readFileSync(filename, "utf8"), config, filename);
  const own = Object.entries(byRule).filter(([id]) => id.startsWith("clean-exit/"));
  ours += sum(own.map(([, time]) => time));
}
console.log(JSON.stringify({ ours, rest: performance.now() - start - ours }));
