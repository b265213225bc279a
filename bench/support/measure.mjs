import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const ms = (value) => `${value.toFixed(value < 10 ? 1 : 0)} ms`;
export const times = (ratio) => `${ratio.toFixed(2)}×`;

/** Runs each contender `rounds` times, taking turns so that a change in the machine's load hits all alike. */
export function takeTurns(contenders, rounds, measure) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) results[index].push(measure(contender));
  }
  return results;
}

/** Runs a script of this folder in a new process, and returns the JSON that it prints. */
export function inNewProcess(script, args) {
  const file = fileURLToPath(new URL(script, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [file, ...args], { encoding: "utf8" }));
}

/** Lints `input` once, and gives the reports and the milliseconds per rule by ESLint's own statistics. */
export function timeRules(linter, input, config, filename) {
  // Plain `verify` keeps no statistics.
  const options = { filename, fix: false, stats: true, allowInlineConfig: false };
  const { messages } = linter.verifyAndFix(input, config, options);
  if (messages[0]?.fatal) throw new Error(`${filename}: ${messages[0].message}`);
  const rules = Object.entries(linter.getTimes().passes[0].rules ?? {});
  return { messages, byRule: Object.fromEntries(rules.map(([id, { total }]) => [id, total])) };
}

/** Fails the run if a target is missed. It says so on standard error, which is not written to the docs. */
export function verdict(target, isMet) {
  if (isMet) return;
  console.error(`Missed: ${target}.`);
  process.exitCode = 1;
}
