// What reading other files adds to a run without types, on a generated package of 1,000 files.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { percent, table } from "../scripts/table.mjs";
import { lintText } from "./support/lint-text.mjs";
import { inNewProcess, median, ms, takeTurns, verdict } from "./support/measure.mjs";
import { callerOf, helperOf, repeat } from "./support/shapes.mjs";

const ROUNDS = 3;
const [FILES, HELPERS] = [1000, 10];

const work = (n, at) => `
export function total${n}x${at}(rows: readonly { price: number; count: number }[]): number {
  const prices = rows.filter((row) => row.count > ${at}).map((row) => row.price * row.count);
  return ${n > 0 ? `total${n >> 1}x${at}(rows) + ` : ""}prices.reduce((sum, price) => sum + price, 0);
}`;

/** About 80 lines that call functions of another module. Every tenth file also uses a temp directory from a helper. */
function moduleOf(n) {
  const names = Array.from({ length: 12 }, (_, at) => `total${n >> 1}x${at}`);
  const imports = n > 0 ? `import { ${names.join(", ")} } from "./module${n >> 1}";\n` : "";
  const helper = n % 10 === 0 ? callerOf((n / 10) % HELPERS, "./helpers") : "";
  return imports + helper + repeat(12, (at) => work(n, at));
}

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-bench-")));
const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);

/** The rule time of a file whose helper the reader must give up on, and of one whose helper is missing. */
function giveUp(title, specifier) {
  const filename = path.join(folder, "caller.js");
  const lint = (from) => lintText(callerOf(0, from), filename);
  const [given, missing] = takeTurns([specifier, "./missing.js"], 21, lint);
  verdict(`${title} is not followed`, given[0].messages.length === 0);
  return [title, ms(given[0].time), ...[given, missing].map((runs) => ms(median(runs.map(({ time }) => time))))];
}

try {
  for (const name of ["src", "empty", ".git"]) fs.mkdirSync(path.join(folder, name));
  write("package.json", "{}");
  write(
    "src/helpers.ts",
    repeat(HELPERS, (n) => `export * from "./helper${n}";`),
  );
  for (let n = 0; n < HELPERS; n++) write(`src/helper${n}.ts`, helperOf(n));
  for (let n = 0; n < FILES - HELPERS - 1; n++) write(`src/module${n}.ts`, moduleOf(n));

  const runs = takeTurns(["present", "absent"], ROUNDS, (imports) =>
    inNewProcess("lint-helpers.mjs", [folder, imports]),
  );
  const [present, absent] = runs.map((rounds) => median(rounds.map(({ ours }) => ours)));
  const whole = median(runs[1].map((run) => run.whole));
  const { files, mostParses, reports } = runs[0][0];
  if (reports <= runs[1][0].reports) throw new Error("No helper was followed, so this measures nothing.");
  const row = [ms(whole), ms(present - absent), percent((present - absent) / whole, 1), files, mostParses];
  console.log(table(["The run", "Reading", "Added", "Files parsed", "Most parses of one"], [row]));
  verdict("reading adds at most 5%", (present - absent) / whole <= 0.05);
  verdict("each file is parsed at most once", mostParses === 1);

  write("large.js", helperOf(0) + repeat(50_000, (n) => `export const value${n} = ${n};`));
  for (let n = 0; n < 200; n++) write(`link${n}.js`, `export * from "./link${n + 1}.js";`);
  write("link200.js", helperOf(0));
  lintText(callerOf(0, "./missing.js"), path.join(folder, "caller.js"));
  const limits = [giveUp("A file of 1.5 MB", "./large.js"), giveUp("A chain of 200 barrels", "./link0.js")];
  console.log(`\n${table(["The helper is behind", "First time", "Later", "If it is missing"], limits)}`);
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
