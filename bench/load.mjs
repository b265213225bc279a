// The time that `require` takes in a new process.
import { table } from "../scripts/table.mjs";
import { inNewProcess, ms, takeTurns, times, verdict } from "./support/measure.mjs";

const ROUNDS = 21;
const MODULES = ["eslint-plugin-clean-exit", "@typescript-eslint/utils"];

const results = Object.entries({ "On its own": [], "After ESLint": ["eslint"] }).map(([name, first]) => {
  const runs = takeTurns(MODULES, ROUNDS, (timed) => inNewProcess("time-require.cjs", [timed, ...first]));
  const [ours, utils] = runs.map((rounds) => Math.min(...rounds));
  return { name, ours, utils };
});

const rows = results.map(({ name, ours, utils }) => [name, ms(ours), ms(utils), times(ours / utils)]);
console.log(table(["Loaded", "The plugin", "`@typescript-eslint/utils`", "Ratio"], rows));
verdict(
  "at most 1.30×",
  results.every(({ ours, utils }) => ours / utils <= 1.3),
);
