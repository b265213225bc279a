// Directives for the core rules survive the first --fix on every host, while ESLint removes unused ones.
import { expect, test } from "vitest";
import { ESLINTS, hostFolder } from "./support/hosts.mjs";
import { createProject } from "./support/project.mjs";

const CONFIG = `import cleanExit from "eslint-plugin-clean-exit";
export default [cleanExit.configs.recommended, { linterOptions: { reportUnusedDisableDirectives: "warn" } }];`;

const find = (name, comment = "") => `export function ${name}(key) {${comment}\n  if (key) return { key };\n}\n`;
const FILES = {
  "src/region.js": `/* eslint-disable consistent-return -- old */\n${find("a")}/* eslint-enable consistent-return */\n`,
  "src/lines.js": `// eslint-disable-next-line consistent-return\n${find("a")}${find("b", " // eslint-disable-line consistent-return")}`,
  "src/off.js": `/* eslint consistent-return: off */\n${find("a")}`,
};

test.each(ESLINTS)("%s renames them, and leaves their code alone", (host) => {
  const project = createProject(hostFolder(host), { "eslint.config.js": CONFIG, ...FILES });
  expect(project.lint("--fix").reports).toEqual([]);
  for (const [file, code] of Object.entries(FILES)) {
    expect(project.read(file)).toBe(code.replaceAll("consistent-return", "clean-exit/consistent-return"));
  }
});

test("oxlint leaves their code alone, and does not stop", () => {
  const rules = { "clean-exit/consistent-return": "error" };
  const config = { jsPlugins: ["eslint-plugin-clean-exit"], plugins: [], categories: { correctness: "off" }, rules };
  const project = createProject(hostFolder("oxlint"), { ".oxlintrc.json": config, ...FILES });
  expect(project.run("oxlint", ["--fix", "src"]).output).not.toMatch(/Error running|invalid/i);
  for (const [file, code] of Object.entries(FILES)) expect(project.read(file).replaceAll("clean-exit/", "")).toBe(code);
});
