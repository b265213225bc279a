// What the unit tests lint, their seeded random programs included, as inputs of a record.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import { createVitest } from "vitest/node";
import { ROOT } from "../../scripts/packages.mjs";

const SAMPLE_KEYS = [
  "code",
  "rule",
  "options",
  "rules",
  "settings",
  "language",
  "typed",
  "node",
  "sourceType",
  "ecmaVersion",
];
const hashOf = (text) => createHash("sha1").update(text).digest("hex").slice(0, 8);

/** Runs the tests to see what they lint. The list is kept until `.cache/record/samples.jsonl` is deleted. */
function collectSamples(folder) {
  const list = path.join(folder, "samples.jsonl");
  if (!fs.existsSync(list)) {
    console.error(`Running the tests to collect their samples in ${path.relative(ROOT, list)}`);
    const env = { ...process.env, CLEAN_EXIT_SAMPLE_LIST: `${list}.part` };
    fs.writeFileSync(`${list}.part`, "");
    spawnSync(process.execPath, ["node_modules/vitest/vitest.mjs", "run"], { cwd: ROOT, env });
    fs.renameSync(`${list}.part`, list);
  }
  return fs
    .readFileSync(list, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** A TypeScript sample is linted with and without types. */
function variantsOf(sample) {
  const own = Object.fromEntries(SAMPLE_KEYS.map((key) => [key, sample[key]]));
  const language = sample.language ?? (sample.typed ? "ts" : "js");
  return (language.startsWith("ts") ? [false, true] : [false]).map((typed) => ({ ...own, language, typed }));
}

export async function sampleInputs(folder) {
  const vitest = await createVitest("test", { root: ROOT, watch: false });
  const { configOf, fileOf } = await vitest.import(path.join(ROOT, "tests/support/sample.ts"));
  await vitest.close();
  const linter = new Linter({ cwd: process.env.CLEAN_EXIT_TEST_ROOT });
  const distinct = new Set(
    collectSamples(folder)
      .flatMap(variantsOf)
      .map((sample) => JSON.stringify(sample)),
  );

  return [...distinct].sort().map((json) => {
    const sample = JSON.parse(json);
    const lint = (plugin, isWanted) => {
      const config = configOf(sample, plugin);
      const isKnown = (rule) => isWanted(rule) && Object.hasOwn(plugin.rules, rule.split("/")[1]);
      const rules = Object.fromEntries(Object.entries(config.rules).filter(([rule]) => isKnown(rule)));
      if (Object.keys(rules).length === 0) return [];
      try {
        return linter.verify(sample.code, { ...config, rules }, fileOf(sample));
      } catch (error) {
        // Some samples have a bad option on purpose. The later lines of the error name a temp folder.
        return [{ message: error.message.split("\n")[0], line: 0, column: 0 }];
      }
    };
    return { title: `sample ${hashOf(json)} (${sample.typed ? "typed" : "untyped"})`, text: sample.code, lint };
  });
}
