import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { npm, ROOT } from "../../../scripts/packages.mjs";

/** Packs the plugin into a folder outside the checkout, where nothing can resolve to the checkout's packages. */
export default function setup({ provide }) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "clean-exit-integration-")));
  const remove = () => fs.rmSync(scratch, { recursive: true, force: true });
  try {
    npm(["pack", "--pack-destination", scratch], ROOT);
    provide("scratch", scratch);
    provide("tarball", path.join(scratch, fs.readdirSync(scratch)[0]));
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
