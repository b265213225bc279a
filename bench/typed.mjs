// What `recommended` adds to a run that has typescript-eslint's `recommendedTypeChecked`.
import { percent, table } from "../scripts/table.mjs";
import { inNewProcess, ms, verdict } from "./support/measure.mjs";
import { isTypeScript, SETS } from "./support/sets.mjs";

const PACKAGES = Object.entries(SETS).flatMap(([set, packagesOf]) =>
  packagesOf()
    .filter(isTypeScript)
    .map(({ name }) => [set, name]),
);

const shareOf = ({ ours, rest }) => ours / rest;
const results = PACKAGES.map((args) => inNewProcess("lint-typed.mjs", args));

const rows = results.map((run, index) => [PACKAGES[index][1], ms(run.rest), ms(run.ours), percent(shareOf(run), 1)]);
console.log(table(["Package", "The rest of the run", "Our rules", "Added"], rows));
verdict(
  "at most 5%",
  results.every((run) => shareOf(run) <= 0.05),
);
