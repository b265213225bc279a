// Parses the JavaScript of the other packages. As ES5, and cut in half, most of it also reaches the error paths.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { originalOf } from "../packages.mjs";
import { folder, record } from "./record.mjs";

const acorn = createRequire(import.meta.url)(path.join(folder, "dist/acorn.js"));
const INPUTS = { lodash: /^lodash(\.min)?\.js$/, rxjs: /^dist.esm\b.*\.js$/, zod: /\.js$/, webpack: /^lib.*\.js$/ };

function parse(text, options) {
  try {
    return JSON.stringify(acorn.parse(text, options), (_, value) => (typeof value === "bigint" ? `${value}n` : value));
  } catch (error) {
    return String(error);
  }
}

for (const [name, pattern] of Object.entries(INPUTS)) {
  const root = originalOf(name);
  for (const file of fs.readdirSync(root, { recursive: true }).filter((one) => pattern.test(one))) {
    const text = fs.readFileSync(path.join(root, file), "utf8");
    const options = { ecmaVersion: "latest", sourceType: name === "rxjs" || name === "zod" ? "module" : "script" };
    const results = [
      parse(text, options),
      parse(text.slice(0, text.length / 2), options),
      parse(text, { ecmaVersion: 5 }),
    ];
    record(`${name}/${file}`, results.join("\n"));
  }
}
