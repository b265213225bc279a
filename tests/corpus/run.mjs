// Usage: npm run corpus -- [package…] [profile…], or npm run corpus -- --write to renew docs/corpus.md
// Fixes copies of real packages and checks the results. With no names it runs every package and every profile.
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { writeFigures } from "../../scripts/figures.mjs";
import { corpusFolder, PACKAGES } from "./packages.mjs";
import { checkPlanted } from "./planted.mjs";
import { PROFILES } from "./profiles.mjs";
import { putToWork } from "./put-to-work.mjs";
import { reportTable, sharesOf, shareTable } from "./summary.mjs";

const PUT_TO_WORK = ["strict", "unsafe"];

const writesPage = process.argv.slice(2).join() === "--write";
const words = writesPage ? [] : process.argv.slice(2);
const known = [...Object.keys(PACKAGES), ...Object.keys(PROFILES)];
const unknown = words.find((word) => !known.includes(word));
if (unknown) {
  console.error(`"${unknown}" is no package or profile. Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

function chosen(choices) {
  const named = Object.keys(choices).filter((name) => words.includes(name));
  return named.length > 0 ? named : Object.keys(choices);
}

const folder = corpusFolder();
const profiles = chosen(PROFILES);
// Taken from the end, where the biggest are.
const jobs = chosen(PACKAGES).flatMap((name) => profiles.map((profile) => ({ name, profile })));
const total = jobs.length;
const results = [];

async function work() {
  for (let job = jobs.pop(); job; job = jobs.pop()) {
    const started = Date.now();
    const [result] = await once(new Worker(new URL("job.mjs", import.meta.url), { workerData: job }), "message");
    const trial = PUT_TO_WORK.includes(job.profile) ? await putToWork(job.name, job.profile) : undefined;
    result.faults.push(...(trial?.faults ?? []));
    results.push({ ...job, ...result });
    const outcome = [`${result.reports.length} reports`, trial?.title, `${result.faults.length} faults`];
    const seconds = Math.round((Date.now() - started) / 1000);
    console.log(
      `[${results.length}/${total}] ${job.name}, ${job.profile}: ${outcome.filter(Boolean).join("; ")} (${seconds} s)`,
    );
  }
}

console.log(`Fixing ${chosen(PACKAGES).join(", ")} with ${profiles.join(", ")}. webpack takes some minutes.`);
await Promise.all(Array.from({ length: Math.min(4, os.availableParallelism()) }, work));

const resultsOf = (profile) => results.filter((result) => result.profile === profile);
for (const { name, profile, reports, depths } of results) {
  const lines = [
    ...reports.map((one) => `${one.file}:${one.line}:${one.column} ${one.rule} [${one.offer}] ${one.message}`),
    ...depths.flatMap(({ file, left }) => left.map((line) => `${file}:${line} (of the fixed copy) stays too deep`)),
  ];
  fs.writeFileSync(path.join(folder, profile, `${name}.txt`), `${lines.join("\n")}\n`);
}
const shares = sharesOf(resultsOf);
const tables = [
  ...profiles.map((profile) => [profile, reportTable(resultsOf(profile).flatMap(({ reports }) => reports))]),
  ["shares", shareTable(shares)],
];
for (const [name, markdown] of tables) {
  console.log(`\n## ${name}\n\n${markdown}\n`);
  if (writesPage) writeFigures("docs/corpus.md", name, markdown);
}
console.log("The fixed copies are in .cache/corpus/<profile>/<package>, with their reports in <package>.txt.");
console.log("The originals are in .cache/corpus/node_modules.\n");

const checks = [
  ...(words.length > 0 ? [] : checkPlanted()),
  ...results.map(({ name, profile, faults }) => faults.map((fault) => `${name}, ${profile}: ${fault}`)),
  // The floors are set for the whole corpus.
  ...(words.length > 0 ? [] : shares).map(({ title, part, of, floor }) =>
    part / of >= floor ? [] : [`${title}: under the floor`],
  ),
];
for (const fault of checks.flat()) console.log(`FAULT ${fault}`);
const failed = checks.filter((faults) => faults.length > 0).length;
console.log(`corpus: ${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
