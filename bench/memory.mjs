// Peak memory of a whole ESLint process on webpack.
import { table } from "../scripts/table.mjs";
import { inNewProcess, median, takeTurns, times, verdict } from "./support/measure.mjs";

const ROUNDS = 3;

const runs = takeTurns(["none", "recommended", "trivial"], ROUNDS, (name) => inNewProcess("lint-webpack.mjs", [name]));
const [none, ours] = runs.map(median);
const row = (name, peaks) => [
  name,
  `${Math.round(median(peaks))} MB`,
  `${Math.round(Math.min(...peaks))} to ${Math.round(Math.max(...peaks))} MB`,
  times(median(peaks) / none),
];
console.log(
  table(
    ["Rules", "Peak", "Range", "Ratio"],
    [row("None", runs[0]), row("Core's `no-debugger` alone", runs[2]), row("`recommended`", runs[1])],
  ),
);
verdict("at most 1.10×", ours / none <= 1.1);
