import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { sum, timeRules } from "./measure.mjs";

const linter = new Linter();
const config = [plugin.configs.strict, { settings: { "clean-exit": { node: "24.4.0" } } }];

/** Lints `text` with every rule, and gives their time in milliseconds, the slowest of them, and the reports. */
export function lintText(text) {
  const { messages, byRule } = timeRules(linter, text, config, "shape.js");
  const [slowest] = Object.keys(byRule).sort((a, b) => byRule[b] - byRule[a]);
  return { time: sum(Object.values(byRule)), slowest: slowest.replace("clean-exit/", ""), messages };
}
