import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { node24 } from "./node24.mjs";

/** Installs Node 24 once, and gives the run a folder for everything that tests write. */
export default function setup() {
  node24();
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-tests-")));
  process.env.CLEAN_EXIT_TEST_ROOT = root;
  return () => fs.rmSync(root, { recursive: true, force: true });
}
