// Usage: npm run corpus -- [package…] [profile…] [--write]
// Fixes copies of real packages and checks the results. With no names it runs every package and every profile.
// `--write` renews resource-reports.txt and, after a whole run, the figures of docs/corpus.md.
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { writeFigures } from "../../scripts/figures.mjs";
import { modulesOf } from "../support/toolchains.mjs";
import { APPLICATIONS } from "./applications.mjs";
import { corpusFolder, EVERYTHING, originalOf, PACKAGES } from "./packages.mjs";
import { checkPlanted } from "./planted.mjs";
import { LIBRARY_PROFILES, PROFILES } from "./profiles.mjs";
import { putToWork } from "./put-to-work.mjs";
import { changedResourceReports, writeResourceReports } from "./resource-reports.mjs";
import { reportTable, sharesOf, shareTable } from "./summary.mjs";

const PUT_TO_WORK = ["strict", "unsafe"];

const writes = process.argv.includes("--write");
const words = process.argv.slice(2).filter((word) => word !== "--write");
const known = [...Object.keys(EVERYTHING), ...Object.keys(PROFILES)];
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
const jobs = chosen(EVERYTHING).flatMap((name) =>
  (EVERYTHING[name].profiles ?? LIBRARY_PROFILES)
    .filter((profile) => profiles.includes(profile))
    .map((profile) => ({ name, profile })),
);
// Installed before the workers start, so that no two of them do it at once.
for (const { name } of jobs) originalOf(name);
if (jobs.some(({ name }) => name in APPLICATIONS)) modulesOf("frameworks");
const total = jobs.length;
const results = [];

async function work() {
  for (let job = jobs.pop(); job; job = jobs.pop()) {
    const started = Date.now();
    const [result] = await once(new Worker(new URL("job.mjs", import.meta.url), { workerData: job }), "message");
    const trial =
      job.name in PACKAGES && PUT_TO_WORK.includes(job.profile) ? await putToWork(job.name, job.profile) : undefined;
    result.faults.push(...(trial?.faults ?? []));
    results.push({ ...job, ...result });
    const outcome = [`${result.reports.length} reports`, trial?.title, `${result.faults.length} faults`];
    const seconds = Math.round((Date.now() - started) / 1000);
    console.log(
      `[${results.length}/${total}] ${job.name}, ${job.profile}: ${outcome.filter(Boolean).join("; ")} (${seconds} s)`,
    );
  }
}

console.log(`Fixing ${chosen(EVERYTHING).join(", ")}.`);
await Promise.all(Array.from({ length: Math.min(4, os.availableParallelism()) }, work));

const resultsOf = (profile, group = PACKAGES) =>
  results.filter((result) => result.profile === profile && result.name in group);
const tableOf = (profile, group) => reportTable(resultsOf(profile, group).flatMap(({ reports }) => reports));
for (const { name, profile, reports, depths } of results) {
  const lines = [
    ...reports.map((one) => `${one.file}:${one.line}:${one.column} ${one.rule} [${one.offer}] ${one.message}`),
    ...depths.flatMap(({ file, left }) => left.map((line) => `${file}:${line} (of the fixed copy) stays too deep`)),
  ];
  fs.writeFileSync(path.join(folder, profile, `${name}.txt`), `${lines.join("\n")}\n`);
}
const shares = sharesOf(resultsOf);
const tables = [
  ["recommended", tableOf("recommended")],
  ["strict", tableOf("strict")],
  ["applications", tableOf("strict", APPLICATIONS)],
  ["node-24", tableOf("node-24", APPLICATIONS)],
  ["shares", shareTable(shares)],
];
for (const [name, markdown] of tables) {
  if (markdown.split("\n").length > 2) console.log(`\n## ${name}\n\n${markdown}\n`);
  if (writes && words.length === 0) writeFigures("docs/corpus.md", name, markdown);
}
console.log("The fixed copies are in .cache/corpus/<profile>/<package>, with their reports in <package>.txt.");
console.log("The originals are in .cache/corpus/node_modules and .cache/corpus/unpacked.\n");

if (writes) writeResourceReports(results);
const checks = [
  ...(words.length > 0 ? [] : checkPlanted()),
  ...results.map(changedResourceReports).filter((changes) => changes.length > 0),
  ...results.map(({ name, profile, faults }) => faults.map((fault) => `${name}, ${profile}: ${fault}`)),
  // The floors are set for the whole corpus.
  ...(words.length > 0 ? [] : shares).map(({ title, part, of, floor }) =>
    part / of >= floor ? [] : [`${title}: under the floor`],
  ),
];
for (const fault of checks.flat()) console.log(`FAULT ${fault}`);
if (checks.flat().some((fault) => fault.includes("listed")))
  console.log("If the changed reports are right, run `npm run corpus -- --write`.");
const failed = checks.filter((faults) => faults.length > 0).length;
console.log(`corpus: ${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
