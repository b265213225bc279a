// Peak memory of a whole ESLint process with our rules, against one with core's five.
import { table } from "../scripts/table.mjs";
import { inNewProcess, median, takeTurns, times, verdict } from "./support/measure.mjs";
import { SETS } from "./support/sets.mjs";

const ROUNDS = 3;

const describe = (peaks) =>
  `${Math.round(median(peaks))} MB (${Math.round(Math.min(...peaks))} to ${Math.round(Math.max(...peaks))})`;

const rows = Object.keys(SETS).map((set) => {
  const [core, ours] = takeTurns(["core", "recommended"], ROUNDS, (name) => inNewProcess("lint-set.mjs", [set, name]));
  const ratio = median(ours) / median(core);
  verdict(`${set}: at most 1.05× core's five`, ratio <= 1.05);
  return [set, describe(core), describe(ours), times(ratio)];
});
console.log(table(["Code", "Core's five", "`recommended`", "Ratio"], rows));
