// Bundles a page that uses the other packages, in both modes, and minifies the production build.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import { corpusFolder } from "../packages.mjs";
import { folder, record } from "./record.mjs";

const require = createRequire(path.join(folder, "package.json"));
const webpack = require("./lib/index.js");
// The minifiers ask for the package by name, which would give them the original.
require.cache[require.resolve("webpack")] = require.cache[require.resolve("./lib/index.js")];

const MINIFIERS = { ".js": "javascript/jsMinify", ".css": "css/cssMinify", ".html": "html/htmlMinify" };

async function build(mode) {
  const compiler = webpack({
    mode,
    context: path.join(import.meta.dirname, "site"),
    entry: "./index.html",
    devtool: "source-map",
    experiments: { css: true, html: true },
    resolve: { modules: [path.join(corpusFolder(), "node_modules")] },
    // Its workers would load the original.
    optimization: { minimize: false, splitChunks: { chunks: "all" } },
    performance: false,
  });
  const files = new Map();
  compiler.hooks.shouldEmit.tap("record", (compilation) => {
    for (const { name, source } of compilation.getAssets()) files.set(name, source.buffer());
    return false;
  });
  const stats = await promisify(compiler.run.bind(compiler))();
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  return files;
}

for (const [name, bytes] of await build("development")) record(`development/${name}`, bytes);
for (const [name, bytes] of await build("production")) {
  record(`production/${name}`, bytes);
  const minifier = MINIFIERS[path.extname(name)];
  if (!minifier) continue;
  const { code } = await require(`./lib/${minifier}`)({ [name]: String(bytes) }, undefined, {});
  record(`minified/${name}`, code);
}

const readme = fs.readFileSync(path.join(folder, "README.md"), "utf8");
record("minified/README.md", new webpack.markdown.syntax.SourceProcessor().process(readme, { mode: "minify" }).code);
