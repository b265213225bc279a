// The libraries of the corpus, and where the originals and the fixed copies of all its packages lie.
import fs from "node:fs";
import path from "node:path";
import { cachedInstall } from "../../scripts/packages.mjs";
import { APPLICATIONS, unpacked } from "./applications.mjs";

/** Real code to lint. `files` picks what is linted; a package with `compilerOptions` is linted with types. */
export const PACKAGES = {
  acorn: { version: "8.19.2", files: /^dist\/acorn\.js$/, sourceType: "commonjs" },
  lodash: { version: "4.18.1", files: /^lodash\.js$/, sourceType: "commonjs" },
  rxjs: {
    version: "7.8.2",
    files: /^src\/.*\.ts$/,
    sourceType: "module",
    compilerOptions: { lib: ["esnext", "dom"] },
  },
  zod: {
    version: "3.25.76",
    // Its tests stay as they are, to judge the fixed source.
    files: /^src\/(?!.*\b(tests|benchmarks)\/).*\.ts$/,
    sourceType: "module",
    compilerOptions: { lib: ["esnext", "dom"], exactOptionalPropertyTypes: true, customConditions: ["@zod/source"] },
  },
  webpack: { version: "5.114.1", files: /^lib\/.*\.js$/, sourceType: "commonjs" },
};

/** What zod's tests import besides vitest, and a real style sheet for webpack. */
const PROGRAM_NEEDS = { "@web-std/file": "3.0.3", recheck: "4.5.0", bootstrap: "5.3.8" };

export function corpusFolder() {
  const versions = Object.entries(PACKAGES).map(([name, { version }]) => [name, version]);
  return cachedInstall("corpus", { ...Object.fromEntries(versions), ...PROGRAM_NEEDS });
}

export const EVERYTHING = { ...APPLICATIONS, ...PACKAGES };

export const originalOf = (name) =>
  name in APPLICATIONS ? unpacked(name) : path.join(corpusFolder(), "node_modules", name);

/** Where the copy of a package that was fixed with `profile` is kept. */
export const copyOf = (name, profile) => path.join(corpusFolder(), profile, name);

/** The files of a package that are linted, relative to its folder. */
export function filesOf(name) {
  return fs
    .readdirSync(originalOf(name), { recursive: true })
    .map((file) => file.replaceAll(path.sep, "/"))
    .filter((file) => EVERYTHING[name].files.test(file))
    .filter(
      (file) => EVERYTHING[name].isWorthLinting?.(fs.readFileSync(path.join(originalOf(name), file), "utf8")) ?? true,
    )
    .sort();
}
