// Writes a small project to disk, and gives one of its files as the analyses get it.
import fs from "node:fs";
import path from "node:path";
import * as typescript from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { sourceOf, type Source } from "../../../src/syntax/source";
import { scratchFolder } from "../../support/projects";

/** Text and bytes are written as they are, and anything else as JSON. */
export type Files = Record<string, string | Buffer | object>;

export function write(files: Files, root = scratchFolder()): string {
  for (const [name, content] of Object.entries({ ".git/HEAD": "", ...files })) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }
  return root;
}

export function open(root: string, name: string, config: Linter.Config = {}): Source {
  let source: Source | undefined;
  const file = path.join(root, name);
  const own = {
    files: ["**/*.{js,cjs,mjs,jsx,ts,tsx}"],
    languageOptions: /\.tsx?$/.test(name) ? { parser: typescript } : {},
    plugins: { test: { rules: { probe: { create: (context) => ((source = sourceOf(context)), {}) } } } },
    rules: { "test/probe": "error" },
  } as Linter.Config;
  const text = fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
  const [fatal] = new Linter({ cwd: root }).verify(text, [own, config], file);
  if (fatal) throw new Error(fatal.message);
  return source!;
}

/** The manifests of installed packages, from their names and versions. */
export const installed = (versions: Record<string, string>): Files =>
  Object.fromEntries(
    Object.entries(versions).map(([name, version]) => [`node_modules/${name}/package.json`, { version }]),
  );
