// Notes the line of each `declined(…)` that a test runs, for `refusals-reporter.mjs`.
import fs from "node:fs";
import path from "node:path";
import { DECLINED } from "../../src/edit/rewrite";

const heard = new Set<string>();

function note(): void {
  const holder = { stack: "" };
  Error.captureStackTrace(holder, note);
  const [, file, line] = /at declined .*\n.*[/\\](src[/\\].*\.ts):(\d+)/.exec(holder.stack) ?? [];
  const place = `${file}:${line}`;
  if (heard.has(place)) return;
  heard.add(place);
  fs.appendFileSync(path.join(process.env.CLEAN_EXIT_TEST_ROOT!, "refusals.txt"), `${place}\n`);
}

// Test files share a worker, and each runs this file.
if (!DECLINED.hasSubscribers) DECLINED.subscribe(note);
