// Usage: node lint-helpers.mjs <folder> <"present" or "absent">. Lints its `src` without types, and prints the times and
// how often the most parsed helper was parsed. With "absent" each file is linted as if it lay in an empty folder.
import fs from "node:fs";
import path from "node:path";
import * as typescriptParser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { sum, timeRules } from "./measure.mjs";

const [folder, imports] = process.argv.slice(2);
const parses = new Map();
let linted;

const parser = {
  parseForESLint(text, options) {
    if (text !== linted) parses.set(text, (parses.get(text) ?? 0) + 1);
    return typescriptParser.parseForESLint(text, options);
  },
};
const config = [plugin.configs.recommended, { files: ["**/*.ts"], languageOptions: { parser } }];
const linter = new Linter({ cwd: folder });

let [ours, reports] = [0, 0];
const start = performance.now();
for (const name of fs.readdirSync(path.join(folder, "src")).sort()) {
  linted = fs.readFileSync(path.join(folder, "src", name), "utf8");
  const filename = path.join(folder, imports === "present" ? "src" : "empty", name);
  const { byRule, messages } = timeRules(linter, linted, config, filename);
  ours += sum(Object.values(byRule));
  reports += messages.length;
}
const [files, mostParses] = [parses.size, Math.max(0, ...parses.values())];
console.log(JSON.stringify({ ours, whole: performance.now() - start, reports, files, mostParses }));
