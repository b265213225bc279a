// Rule time for each shape at one size and at ten times that size.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { table } from "../scripts/table.mjs";
import { lintText } from "./support/lint-text.mjs";
import { median, ms, sum, takeTurns, times, verdict } from "./support/measure.mjs";
import { SHAPES } from "./support/shapes.mjs";

const ROUNDS = 9;

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-bench-")));
process.once("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

// The plugin remembers a folder's listing for a moment, so every file is there before the first run.
for (const { size, beside } of Object.values(SHAPES)) {
  for (const [file, text] of beside?.(size * 10) ?? []) fs.writeFileSync(path.join(folder, file), text);
}

/** One small run is often over before the collector comes, and a large one never is. Ten small ones meet it as often. */
function meanOf([text, count]) {
  const runs = Array.from({ length: count }, () => lintText(text, path.join(folder, "shape.js")));
  return { ...runs[0], time: sum(runs.map(({ time }) => time)) / count };
}

const results = Object.entries(SHAPES).map(([name, { size, write }]) => {
  const inputs = [
    [write(size), 10],
    [write(size * 10), 1],
  ];
  const runs = takeTurns(inputs, ROUNDS, meanOf);
  const [small, large] = runs.map((rounds) => median(rounds.map(({ time }) => time)));
  const { messages, slowest } = runs[1].at(-1);
  if (messages.length === 0) throw new Error(`"${name}" is not reported, so it measures nothing.`);
  return { name, size, small, large, slowest, growth: large / small };
});

const rows = results.map(({ name, size, small, large, growth, slowest }) => [
  name,
  size,
  ms(small),
  ms(large),
  times(growth),
  slowest,
]);
console.log(table(["Shape", "n", "At n", "At 10 n", "Growth", "Slowest rule"], rows));
verdict(
  "at most 15×",
  results.every(({ growth }) => growth <= 15),
);
