// Peak memory of a whole ESLint process on webpack. The collector decides much of it, so the user's own Node runs too.
import { execFileSync } from "node:child_process";
import { table } from "../scripts/table.mjs";
import { inNewProcess, median, takeTurns, times, verdict } from "./support/measure.mjs";

const ROUNDS = 7;
const SETS = { none: "None", trivial: "Core's `no-debugger` alone", recommended: "`recommended`" };

function compareOn(node) {
  const version = execFileSync(node, ["--version"], { encoding: "utf8" }).trim();
  const runs = takeTurns(Object.keys(SETS), ROUNDS, (name) => inNewProcess("lint-webpack.mjs", [name], node));
  const [none, , ours] = runs.map(median);
  const rows = runs.map((peaks, at) => [
    Object.values(SETS)[at],
    `${Math.round(median(peaks))} MB`,
    `${Math.round(Math.min(...peaks))} to ${Math.round(Math.max(...peaks))} MB`,
    times(median(peaks) / none),
  ]);
  console.log(table([`Rules, on Node ${version}`, "Peak", "Range", "Ratio"], rows));
  verdict("at most 1.10×", ours / none <= 1.1);
  console.log();
}

for (const node of new Set([process.argv[2] ?? process.execPath, process.execPath])) compareOn(node);
