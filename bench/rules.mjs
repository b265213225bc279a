// Rule time without types: ours, against the rules of core and unicorn that cover the same ground.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { cachedInstall } from "../scripts/packages.mjs";
import { table } from "../scripts/table.mjs";
import { baseConfigOf, fixedCopyOf } from "./support/fixed-copy.mjs";
import { median, ms, sum, timeRules, times, verdict } from "./support/measure.mjs";
import { asErrors, CORE, SETS } from "./support/sets.mjs";

const ROUNDS = 3;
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

const RUNS = [
  {
    code: "as published",
    copyOf: (one) => one,
    against: "core with unicorn",
    config: { plugins: { unicorn }, rules: asErrors([...CORE, ...UNICORN]) },
    limit: 0.45,
  },
  { code: "after `--fix`", copyOf: fixedCopyOf, against: "core's five", config: { rules: asErrors(CORE) }, limit: 1.2 },
];

/** The time per rule of each config. They share one parse, which is new each round so that no rule finds its cache warm. */
function timeFile(one, file, configs, first) {
  const linter = new Linter({ cwd: one.folder });
  const filename = path.join(one.folder, file);
  timeRules(linter, fs.readFileSync(filename, "utf8"), baseConfigOf(one), filename);
  const sourceCode = linter.getSourceCode();
  const results = [];
  for (const turn of configs.keys()) {
    const index = (first + turn) % configs.length;
    results[index] = timeRules(linter, sourceCode, [baseConfigOf(one), configs[index]], filename).byRule;
  }
  return results;
}

const totalOf = (byRule) => sum(Object.values(byRule));

/** For each config, its time in the first round, and that of each rule: the sum over the files of the median round. */
function timePackages(packages, configs) {
  const files = packages.flatMap((one) => one.files.map((file) => [one, file]));
  const rounds = Array.from({ length: ROUNDS }, (_, round) =>
    files.map(([one, file], index) => timeFile(one, file, configs, round + index)),
  );
  const timeOf = (at, id) => sum(files.map((_, file) => median(rounds.map((round) => round[file][at][id]))));
  return configs.map((_, at) => ({
    first: sum(rounds[0].map((file) => totalOf(file[at]))),
    byRule: Object.fromEntries(Object.keys(rounds[0][0][at]).map((id) => [id, timeOf(at, id)])),
  }));
}

const results = Object.entries(SETS).flatMap(([set, packagesOf]) =>
  RUNS.map((run) => {
    const [own, other] = timePackages(packagesOf().map(run.copyOf), [plugin.configs.recommended, run.config]);
    const [ours, theirs] = [totalOf(own.byRule), totalOf(other.byRule)];
    return { ...run, title: `${set}, ${run.code}`, byRule: own.byRule, ours, theirs, first: own.first / other.first };
  }),
);

const rows = results.map(({ title, against, ours, theirs, first }) => [
  title,
  against,
  ms(theirs),
  ms(ours),
  times(ours / theirs),
  times(first),
]);
console.log(table(["Code", "Against", "Their time", "Our time", "Ratio", "In the first round"], rows));
const perRule = Object.keys(results[0].byRule).map((id) => [
  id.replace("clean-exit/", ""),
  ...results.map(({ byRule }) => ms(byRule[id])),
]);
console.log(`\n${table(["Rule", ...results.map(({ title }) => title)], perRule)}`);
for (const { title, against, ours, theirs, limit } of results) {
  verdict(`${title}: at most ${times(limit)} ${against}`, ours / theirs <= limit);
}
