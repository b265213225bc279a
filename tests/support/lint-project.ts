// Lints one file of a new project, for what depends on the files around it.
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import plugin from "../../src";
import { scratchFolder } from "./projects";

type Files = Record<string, string>;

function lintIn(name: string, files: Files, config: Linter.Config): Linter.LintMessage[] {
  const cwd = scratchFolder();
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    fs.writeFileSync(path.join(cwd, file), text);
  }
  const configs = [config, { files: ["**/*.ts"], languageOptions: { parser } }];
  return new Linter({ cwd }).verify(files[name], configs, path.join(cwd, name));
}

/** The message ids that `problems` gives for `name`. */
export function problemsIn(name: string, files: Files): (string | undefined)[] {
  return lintIn(name, files, plugin.configs.problems).map(({ messageId }) => messageId);
}

/** The messages of one rule, with its default options. */
export function reportsIn(name: string, files: Files, rule: string): string[] {
  const config = { ...plugin.configs.problems, rules: { [`clean-exit/${rule}`]: "error" } } as const;
  return lintIn(name, files, config).map(({ message }) => message);
}
