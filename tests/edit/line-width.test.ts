import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { fitsLine, lineWidthOf } from "../../src/edit/line-width";
import { sourceFor } from "../support/lint";
import { scratchFolder } from "../support/projects";

/** A file with lines of 90 columns, in the `src` folder of a repository that holds `files`. */
function sourceBeside(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const name of ["src", ".git"]) fs.mkdirSync(path.join(folder, name));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  return { ...sourceFor({ code: `${"x".repeat(87)}();\n` }), filename: path.join(folder, "src/main.js") };
}

it.each<[Record<string, string>, number]>([
  [{}, 100],
  [{ ".prettierrc": '{\n  "semi": false\n}' }, 80],
  [{ ".prettierrc.yaml": "\uFEFF# printWidth: 60\r\nprintWidth: 110\r\n" }, 110],
  [{ "prettier.config.mjs": "export default { overrides: [{ options: { printWidth: 60 } }] };" }, 80],
  [{ "prettier.config.mjs": 'import base from "house-style";\nexport default { ...base };' }, 100],
  [{ "prettier.config.js": 'export { default } from "./src/style.js";', "src/style.js": "export default {};" }, 80],
  [{ "oxfmt.config.mjs": "export default { printWidth: 120 };" }, 120],
  [{ "package.json": '{ "prettier": "house-style" }' }, 100],
  [{ "package.json": '{ "prettier": { "printWidth": 140 } }' }, 140],
  [{ ".prettierrc": "{}", "src/biome.jsonc": '{ "formatter": { "lineWidth": 96 } }' }, 96],
  [{ ".prettierrc": "{}", ".editorconfig": "[*]\nmax_line_length = 72\n[*.{js,ts}]\nmax_line_length = 88\n" }, 88],
  [{ ".editorconfig": "[*.py]\nmax_line_length = 79\n" }, 100],
])("beside %j a line may have %i columns", (files, width) => {
  expect(lineWidthOf(sourceBeside(files))).toBe(width);
});

it("counts a tab as the formatter does", () => {
  const source = sourceBeside({ ".prettierrc": '{ "useTabs": true, "tabWidth": 4 }' });
  expect([72, 73].map((length) => fitsLine(source, `\t\t${"x".repeat(length)}`))).toEqual([true, false]);
});
