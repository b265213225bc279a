import { createHash } from "node:crypto";

/** The folder of the package to run: the original, or a fixed copy. */
export const folder = process.argv[2];

export function record(name, content) {
  console.log(`${name} ${createHash("sha256").update(content).digest("hex").slice(0, 16)}`);
}
