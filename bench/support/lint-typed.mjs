// Usage: node lint-typed.mjs <set> <package>. Lints it with typescript-eslint's typed preset and ours, and prints the times.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import ts from "typescript";
import tseslint from "typescript-eslint";
import { sum, timeRules } from "./measure.mjs";
import { SETS } from "./sets.mjs";

const [set, name] = process.argv.slice(2);
const { folder, files } = SETS[set]().find((one) => one.name === name);
const filenames = files.map((file) => path.join(folder, file));
const compilerOptions = { strict: true, target: "es2022", module: "preserve", lib: ["esnext", "dom"], types: ["node"] };
const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, "");

let ours = 0;
const start = performance.now();
const program = ts.createProgram(filenames, options, ts.createCompilerHost(options, true));
const linter = new Linter({ cwd: folder });
const config = [
  ...tseslint.configs.recommendedTypeChecked,
  plugin.configs.recommended,
  { languageOptions: { parserOptions: { programs: [program] } } },
];
for (const filename of filenames) {
  const { byRule } = timeRules(linter, fs.readFileSync(filename, "utf8"), config, filename);
  const own = Object.entries(byRule).filter(([id]) => id.startsWith("clean-exit/"));
  ours += sum(own.map(([, time]) => time));
}
console.log(JSON.stringify({ ours, rest: performance.now() - start - ours }));
