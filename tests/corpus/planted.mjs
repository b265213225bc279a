// Usage: node tests/corpus/planted.mjs [package…]
// Plants forgotten returns and missing breaks in real packages, and counts how many of core's finds are ours too.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { filesOf, originalOf, PACKAGES } from "./packages.mjs";
import { FAULTS } from "./planted-faults.mjs";

const FLOOR = 0.97;
/** They are linted without types, where our rules know the least. */
const NAMES = ["acorn", "lodash", "rxjs", "zod", "webpack"];

function lint(name, file, text, rules, sites) {
  const collect = { create: ({ sourceCode }) => sites?.(sourceCode) ?? {} };
  const config = {
    files: ["**/*.{js,ts}"],
    plugins: { "clean-exit": plugin, planted: { rules: { collect } } },
    languageOptions: { sourceType: PACKAGES[name].sourceType, ...(file.endsWith(".ts") && { parser }) },
    rules: Object.fromEntries([...rules, "planted/collect"].map((rule) => [rule, "error"])),
  };
  const filename = path.join(originalOf(name), file);
  // A linter skips what is in a `node_modules` under its own folder.
  return new Linter({ cwd: originalOf(name) }).verify(text, config, { filename, allowInlineConfig: false });
}

/** A fault is written as spaces over a keyword, so that every position in the file stays what it was. */
function plant(text, sites) {
  const characters = text.split("");
  for (const { range } of sites) characters.fill(" ", ...range);
  return characters.join("");
}

function trialsIn(name, file) {
  const text = fs.readFileSync(path.join(originalOf(name), file), "utf8");
  const sites = [];
  const listeners = (code) =>
    Object.fromEntries(
      Object.entries(FAULTS).map(([kind, { selector, siteAt }]) => [
        selector,
        (node) => sites.push(...[siteAt(code, node)].filter(Boolean).map((site) => ({ ...site, kind }))),
      ]),
    );
  const coreRules = Object.values(FAULTS).map(({ rule }) => rule);
  const before = lint(name, file, text, coreRules, listeners);
  if (sites.length === 0) return [];
  const after = lint(
    name,
    file,
    plant(text, sites),
    coreRules.flatMap((rule) => [rule, `clean-exit/${rule}`]),
  );
  if (after.some(({ fatal }) => fatal)) throw new Error(`${name}/${file} does not parse with its faults planted`);

  return sites.flatMap(({ kind, lines: [first, last] }) => {
    const has = (reports, rule) => reports.some(({ ruleId, line }) => ruleId === rule && first <= line && line <= last);
    const { rule } = FAULTS[kind];
    if (has(before, rule) || !has(after, rule)) return [];
    return [{ kind, place: `${name}/${file}:${last}`, isFound: has(after, `clean-exit/${rule}`) }];
  });
}

/** Prints the shares, and returns a list of faults for each kind of planted fault. */
export function checkPlanted(names = NAMES) {
  const trials = names.flatMap((name) => filesOf(name).flatMap((file) => trialsIn(name, file)));
  return Object.keys(FAULTS).map((kind) => {
    const all = trials.filter((trial) => trial.kind === kind);
    const missed = all.filter(({ isFound }) => !isFound);
    const share = 1 - missed.length / all.length;
    console.log(
      `${kind}: ${all.length - missed.length} of the ${all.length} that core finds (${(share * 100).toFixed(1)}%)`,
    );
    for (const { place } of missed) console.log(`  missed ${place}`);
    return share < FLOOR ? [`${kind}: under ${FLOOR * 100}% of what core finds`] : [];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const names = process.argv.slice(2);
  process.exitCode = checkPlanted(names.length > 0 ? names : undefined).flat().length > 0 ? 1 : 0;
}
