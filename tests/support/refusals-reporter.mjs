// Fails a run of all the tests if some `declined(…)` of the source ran in none of them.
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../scripts/packages.mjs";

function refusalsInSource() {
  const files = fs.readdirSync(path.join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  return files.flatMap((name) => {
    const file = path.join("src", name);
    const lines = fs.readFileSync(path.join(ROOT, file), "utf8").split("\n");
    return lines.flatMap((line, at) => (/^(?!\s*(\/?\*|\/\/)).*\bdeclined\(/.test(line) ? `${file}:${at + 1}` : []));
  });
}

export default class RefusalsReporter {
  onInit(vitest) {
    this.vitest = vitest;
  }

  async onTestRunEnd(modules, _errors, reason) {
    const all = await this.vitest.globTestSpecifications();
    if (reason !== "passed" || modules.length < all.length || this.vitest.config.testNamePattern) return;
    const heard = fs.readFileSync(path.join(process.env.CLEAN_EXIT_TEST_ROOT, "refusals.txt"), "utf8").split("\n");
    const untested = refusalsInSource().filter((place) => !heard.includes(place));
    if (untested.length === 0) return;
    console.error(`No test runs the \`declined\` at:\n  ${untested.join("\n  ")}`);
    process.exitCode = 1;
  }
}
