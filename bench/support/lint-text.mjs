import path from "node:path";
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { sum, timeRules } from "./measure.mjs";

const config = [plugin.configs.strict, { settings: { "clean-exit": { node: "24.4.0" } } }];

/** Lints `text` with every rule, and gives their time in milliseconds, the slowest of them, and the reports. */
export function lintText(text, filename = path.resolve("shape.js")) {
  const { messages, byRule } = timeRules(new Linter({ cwd: path.dirname(filename) }), text, config, filename);
  const [slowest] = Object.keys(byRule).sort((a, b) => byRule[b] - byRule[a]);
  return { time: sum(Object.values(byRule)), slowest: slowest.replace("clean-exit/", ""), messages };
}
