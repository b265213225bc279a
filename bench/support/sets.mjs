// The two sets of real packages that the benchmark lints, as published and after `--fix`.
import fs from "node:fs";
import path from "node:path";
import { cachedInstall } from "../../scripts/packages.mjs";
import { originalOf, PACKAGES } from "../../tests/corpus/packages.mjs";

const FROM_CORPUS = ["acorn", "lodash", "rxjs", "zod", "webpack"];

const OTHERS = {
  fastify: { version: "5.12.10", files: /^lib\/.*\.js$/, sourceType: "commonjs" },
  mongoose: { version: "9.13.6", files: /^lib\/.*\.js$/, sourceType: "commonjs" },
  undici: { version: "8.14.1", files: /^lib\/.*\.js$/, sourceType: "commonjs" },
  svelte: { version: "5.63.0", files: /^src\/.*\.js$/, sourceType: "module" },
  mongodb: { version: "7.10.1", files: /^src\/.*\.ts$/, sourceType: "module" },
  "@trpc/server": { version: "11.25.2", files: /^src\/(?!.*\.test).*\.ts$/, sourceType: "module" },
};

function othersFolder() {
  const versions = Object.entries(OTHERS).map(([name, { version }]) => [name, version]);
  return path.join(cachedInstall("bench", Object.fromEntries(versions)), "node_modules");
}

function describe(name, { files: pattern, sourceType }, folder) {
  const all = fs.readdirSync(folder, { recursive: true }).map((file) => file.replaceAll(path.sep, "/"));
  const files = all.filter((file) => pattern.test(file)).sort();
  if (files.length === 0) throw new Error(`${folder} has no file to lint. Delete its install, and run this again.`);
  return { name, folder, sourceType, files };
}

/** Each gives its packages: a name, a folder, the files in it that are linted, and their `sourceType`. */
export const SETS = {
  Corpus: () => FROM_CORPUS.map((name) => describe(name, PACKAGES[name], originalOf(name))),
  "Second set": () => Object.keys(OTHERS).map((name) => describe(name, OTHERS[name], path.join(othersFolder(), name))),
};

export const isTypeScript = ({ files }) => files[0].endsWith(".ts");

export const CORE = ["max-depth", "no-else-return", "no-lonely-if", "no-fallthrough", "consistent-return"];

export const asErrors = (names) => Object.fromEntries(names.map((name) => [name, "error"]));
