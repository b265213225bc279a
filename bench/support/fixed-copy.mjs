import fs from "node:fs";
import path from "node:path";
import * as parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { ROOT } from "../../scripts/packages.mjs";
import { isTypeScript } from "./sets.mjs";

/** How the files of a package are parsed without types. */
export const baseConfigOf = (one) => ({
  files: ["**/*.{js,ts}"],
  languageOptions: { sourceType: one.sourceType, ...(isTypeScript(one) && { parser }) },
});

/** A copy of a package after one run of `--fix` with `recommended`. */
export function fixedCopyOf(one) {
  const folder = path.join(ROOT, ".cache/bench/fixed", one.name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(one.folder, folder, { recursive: true });
  const linter = new Linter({ cwd: folder });
  const config = [baseConfigOf(one), plugin.configs.recommended];
  for (const filename of one.files.map((file) => path.join(folder, file))) {
    const text = fs.readFileSync(filename, "utf8");
    fs.writeFileSync(filename, linter.verifyAndFix(text, config, { filename, allowInlineConfig: false }).output);
  }
  return { ...one, folder };
}
