// The files of the corpus as inputs of a record: with `recommended` and `strict`, and TypeScript with and without types.
import fs from "node:fs";
import path from "node:path";
import * as typescriptParser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import globals from "globals";
import { filesOf, originalOf, PACKAGES } from "../corpus/packages.mjs";
import { openProject } from "../corpus/typescript-project.mjs";

function inputsOf(name) {
  const { sourceType, compilerOptions } = PACKAGES[name];
  const folder = originalOf(name);
  const linter = new Linter({ cwd: folder });
  const parsers = compilerOptions
    ? [
        ["untyped", { parser: typescriptParser }],
        ["typed", { parser: openProject(name, folder).parser }],
      ]
    : [["untyped", {}]];

  return filesOf(name).flatMap((file) => {
    const filename = path.join(folder, file);
    const text = fs.readFileSync(filename, "utf8");
    const inputFor = (preset, [typing, parser]) => ({
      title: `${name}/${file} (${preset}, ${typing})`,
      text,
      lint(plugin, isWanted) {
        const config = {
          files: [`**/*${path.extname(file)}`],
          plugins: { "clean-exit": plugin },
          languageOptions: { sourceType, globals: globals.node, ...parser },
          rules: Object.fromEntries(Object.entries(plugin.configs[preset].rules).filter(([rule]) => isWanted(rule))),
        };
        return linter.verify(text, config, { filename, allowInlineConfig: false });
      },
    });
    return ["recommended", "strict"].flatMap((preset) => parsers.map((parser) => inputFor(preset, parser)));
  });
}

export const corpusInputs = () => Object.keys(PACKAGES).flatMap(inputsOf);
