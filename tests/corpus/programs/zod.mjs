// Runs the tests that zod ships against its source, and lists those that pass.
import fs from "node:fs";
import path from "node:path";
import { startVitest } from "vitest/node";
import { corpusFolder } from "../packages.mjs";
import { folder } from "./record.mjs";

// Vitest neither finds nor compiles tests under `node_modules`, where the original is.
const root = fs.mkdtempSync(path.join(corpusFolder(), "zod-tests-"));
try {
  fs.cpSync(path.join(folder, "src"), path.join(root, "src"), { recursive: true });
  const alias = [{ find: /^zod\/(.*)$/, replacement: path.join(root, "src/$1/index.ts") }];
  const options = { root, config: false, watch: false, pool: "threads", maxWorkers: 1, silent: true, reporters: [{}] };
  const vitest = await startVitest("test", [], { ...options, testTimeout: 120_000 }, { resolve: { alias } });
  for (const file of vitest.state.getTestModules()) {
    for (const test of file.children.allTests("passed")) console.log(`${file.relativeModuleId}: ${test.fullName}`);
  }
  await vitest.close();
  // A test that fails is missing from the list, which names it better than the exit code would.
  process.exitCode = 0;
} finally {
  fs.rmSync(root, { recursive: true, force: true });
}
