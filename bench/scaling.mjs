// Rule time for each shape at one size and at ten times that size.
import { table } from "../scripts/table.mjs";
import { lintText } from "./support/lint-text.mjs";
import { ms, takeTurns, times, verdict } from "./support/measure.mjs";
import { SHAPES } from "./support/shapes.mjs";

const ROUNDS = 9;

const results = Object.entries(SHAPES).map(([name, { size, write }]) => {
  const runs = takeTurns([write(size), write(size * 10)], ROUNDS, lintText);
  const [small, large] = runs.map((rounds) => rounds.toSorted((a, b) => a.time - b.time)[0]);
  if (large.messages.length === 0) throw new Error(`"${name}" is not reported, so it measures nothing.`);
  return { name, size, small, large, growth: large.time / small.time };
});

const rows = results.map(({ name, size, small, large, growth }) => [
  name,
  size,
  ms(small.time),
  ms(large.time),
  times(growth),
  large.slowest,
]);
console.log(table(["Shape", "n", "At n", "At 10 n", "Growth", "Slowest rule"], rows));
verdict(
  "at most 15×",
  results.every(({ growth }) => growth <= 15),
);
