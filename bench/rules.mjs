// Rule time on the corpus without types: ours, against the rules of core and unicorn that cover the same ground.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import * as parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { cachedInstall } from "../scripts/packages.mjs";
import { table } from "../scripts/table.mjs";
import { filesOf, originalOf, PACKAGES } from "../tests/corpus/packages.mjs";
import { median, ms, sum, timeRules, times, verdict } from "./support/measure.mjs";

const ROUNDS = 5;
const CORE = ["max-depth", "no-else-return", "no-lonely-if", "no-fallthrough", "consistent-return"];
const UNICORN = [
  "prefer-early-return",
  "prefer-continue",
  "no-useless-else",
  "no-lonely-if",
  "prefer-else-if",
  "prefer-dispose",
  "no-using-resource-escape",
].map((name) => `unicorn/${name}`);

const tools = cachedInstall("unicorn", { "eslint-plugin-unicorn": "81.0.2", eslint: "10.17.0" });
const unicorn = createRequire(path.join(tools, "package.json"))("eslint-plugin-unicorn").default;
const asErrors = (names) => Object.fromEntries(names.map((name) => [name, "error"]));
const SETS = [
  { name: "`recommended`", config: plugin.configs.recommended },
  { name: "Core's five", config: { rules: asErrors(CORE) } },
  { name: "Core's five and unicorn's seven", config: { plugins: { unicorn }, rules: asErrors([...CORE, ...UNICORN]) } },
];

/** The time per rule of each set. They share one parse, which is new each round so that no rule finds its cache warm. */
function timeFile(name, file, firstSet) {
  const linter = new Linter({ cwd: originalOf(name) });
  const filename = path.join(originalOf(name), file);
  const languageOptions = { sourceType: PACKAGES[name].sourceType, ...(file.endsWith(".ts") && { parser }) };
  const base = { files: ["**/*.{js,ts}"], languageOptions };
  timeRules(linter, fs.readFileSync(filename, "utf8"), base, filename);
  const sourceCode = linter.getSourceCode();
  const results = [];
  for (const turn of SETS.keys()) {
    const index = (firstSet + turn) % SETS.length;
    results[index] = timeRules(linter, sourceCode, [base, SETS[index].config], filename).byRule;
  }
  return results;
}

const files = Object.keys(PACKAGES).flatMap((name) => filesOf(name).map((file) => [name, file]));
const rounds = Array.from({ length: ROUNDS }, (_, round) =>
  files.map(([name, file], index) => timeFile(name, file, round + index)),
);

const timeOf = (set, id) => sum(files.map((_, file) => median(rounds.map((round) => round[file][set][id]))));
const idsOf = (set) => Object.keys(rounds[0][0][set]);
const totals = SETS.map((_, set) => sum(idsOf(set).map((id) => timeOf(set, id))));
const firstRound = SETS.map((_, set) => sum(rounds[0].flatMap((file) => Object.values(file[set]))));

const rows = SETS.map(({ name }, set) => [name, ms(totals[set]), times(totals[0] / totals[set]), ms(firstRound[set])]);
console.log(table(["Set", "Rule time", "Ours against it", "First round alone"], rows));
const perRule = idsOf(0).map((id) => [id.replace("clean-exit/", ""), ms(timeOf(0, id))]);
console.log(`\n${table(["Rule", "Time"], perRule)}`);
verdict("at most 0.50× core with unicorn", totals[0] / totals[2] <= 0.5);
