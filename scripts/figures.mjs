import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./packages.mjs";

/** Replaces what a page has between `<!-- begin name -->` and `<!-- end name -->`, if it has such a section. */
export function writeFigures(page, name, markdown) {
  const file = path.join(ROOT, page);
  const section = new RegExp(`(<!-- begin ${name} -->)[^]*(<!-- end ${name} -->)`);
  const text = fs.readFileSync(file, "utf8").replace(section, (_, begin, end) => `${begin}\n\n${markdown}\n\n${end}`);
  fs.writeFileSync(file, text);
}
