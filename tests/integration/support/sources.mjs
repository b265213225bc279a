import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../../scripts/packages.mjs";
import { TYPESCRIPT_SAMPLES } from "../../support/rule-samples.mjs";
import { SHOP_JS, SHOP_TS } from "./project.mjs";

/** Every example of the rule pages, as TypeScript so that all hosts can parse `using`. */
function pageExamples() {
  const pages = path.join(ROOT, "docs/rules");
  return fs.readdirSync(pages).flatMap((page) => {
    const examples = fs
      .readFileSync(path.join(pages, page), "utf8")
      .matchAll(/^```[jt]s (?:in)?correct.*\n([^]*?)^```$/gm);
    return [...examples].map(([, code], index) => [`src/pages/${page}-${index}.ts`, `${code}export {};\n`]);
  });
}

function realCode() {
  const files = ["acorn/dist/acorn.mjs", "esquery/dist/esquery.esm.js"];
  return files.map((file) => [
    `src/${path.basename(file)}`,
    fs.readFileSync(path.join(ROOT, "node_modules", file), "utf8"),
  ]);
}

const asTypeScript = ([file, code]) => [file.replace(/js$/, "ts"), code];
/** As many different fixes as can be had, for tests that compare whole runs. */
export const SOURCES = Object.fromEntries([
  ...Object.entries(TYPESCRIPT_SAMPLES).map(([rule, code]) => [`src/${rule}.ts`, code]),
  ...Object.entries(SHOP_JS).map(asTypeScript),
  ["src/invoices.ts", SHOP_TS["src/invoices.ts"]],
  ...pageExamples(),
  ...realCode(),
]);
