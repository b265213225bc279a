// What `recommended` adds to a run that has typescript-eslint's `recommendedTypeChecked`.
import { percent, table } from "../scripts/table.mjs";
import { inNewProcess, ms, takeTurns, verdict } from "./support/measure.mjs";

const ROUNDS = 3;
const PACKAGES = ["rxjs", "zod"];

const shareOf = ({ ours, rest }) => ours / rest;
const results = takeTurns(PACKAGES, ROUNDS, (name) => inNewProcess("lint-typed.mjs", [name])).map(
  (rounds) => rounds.toSorted((a, b) => shareOf(a) - shareOf(b))[ROUNDS >> 1],
);

const rows = results.map((run, index) => [PACKAGES[index], ms(run.rest), ms(run.ours), percent(shareOf(run), 1)]);
console.log(table(["Package", "The rest of the run", "Our rules", "Added"], rows));
verdict(
  "at most 5%",
  results.every((run) => shareOf(run) <= 0.05),
);
