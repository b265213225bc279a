// Nests past the nesting limit. `run.mjs` starts this with a 512 MB heap.
import v8 from "node:v8";
import { table } from "../scripts/table.mjs";
import { lintText } from "./support/lint-text.mjs";
import { ms, verdict } from "./support/measure.mjs";
import { deepNest } from "./support/shapes.mjs";

const results = [501, 700].map((depth) => {
  const { time, messages } = lintText(deepNest(depth));
  const edits = messages.filter(({ fix, suggestions }) => fix || suggestions?.length).length;
  const explained = messages.filter(({ message }) => message.includes("too large to rewrite")).length;
  return { depth, time, reports: messages.length, explained, edits };
});

const heapUsed = `${Math.round(v8.getHeapStatistics().total_heap_size / 2 ** 20)} MB`;
const rows = results.map(({ depth, time, reports, explained, edits }) => [depth, ms(time), reports, explained, edits]);
console.log(table(["Levels", "Rule time", "Reports", "That say why", "With an edit"], rows));
console.log(`\nThe heap grew to ${heapUsed}.`);
verdict(
  "a report that says why, and no edit, within a second",
  results.every(({ time, explained, edits }) => time < 1000 && explained > 0 && edits === 0),
);
