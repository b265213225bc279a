// Scripts inside other files, through the real processor and parser.
import { expect, test } from "vitest";
import { RULE_SAMPLES, TYPESCRIPT_SAMPLES } from "../support/rule-samples.mjs";
import { hostFolder } from "./support/hosts.mjs";
import { ALL_RULES, createProject } from "./support/project.mjs";

const CONFIG = `import markdown from "@eslint/markdown";
import typescriptParser from "@typescript-eslint/parser";
import cleanExit from "eslint-plugin-clean-exit";
import vueParser from "vue-eslint-parser";

export default [
  ...markdown.configs.processor,
  { files: ["**/*.ts"], languageOptions: { parser: typescriptParser } },
  { files: ["**/*.vue"], languageOptions: { parser: vueParser, parserOptions: { parser: { ts: typescriptParser } } } },
  cleanExit.configs.strict,
];`;

const TEMPLATE = `<template>\n  <p v-if="shown" @click="shown = false">Hello</p>\n</template>\n\n`;

/** The plain file's extension, the embedding file's, and what stands before and after the script there. */
const FORMS = {
  "a Markdown code block": ["js", "md", "# Notes\n\n```js\n", "```\n\nThe end.\n"],
  "a Vue script": ["js", "vue", `${TEMPLATE}<script>\n`, "</script>\n"],
  "a Vue script in TypeScript": ["ts", "vue", `${TEMPLATE}<script lang="ts">\n`, "</script>\n\n<style></style>\n"],
};

test.each(Object.keys(FORMS))("%s gets the findings and the fixes of a plain file", (form) => {
  const [plain, embedding, before, after] = FORMS[form];
  const project = createProject(hostFolder("ESLint 10"), { "eslint.config.js": CONFIG });
  for (const [rule, code] of Object.entries(plain === "ts" ? TYPESCRIPT_SAMPLES : RULE_SAMPLES)) {
    project.write(`src/${rule}.${plain}`, code);
    project.write(`src/${rule}.${embedding}`, before + code + after);
  }

  const { reports, rules } = project.lint();
  const findings = (extension, linesBefore) =>
    reports
      .filter(({ file }) => file.endsWith(`.${extension}`))
      .map(({ ruleId, messageId, line, column }) => [ruleId, messageId, line - linesBefore, column]);
  expect(rules).toEqual(ALL_RULES);
  expect(findings(embedding, before.split("\n").length - 1)).toEqual(findings(plain, 0));

  project.lint("--fix");
  for (const rule of Object.keys(RULE_SAMPLES)) {
    expect(project.read(`src/${rule}.${embedding}`)).toBe(before + project.read(`src/${rule}.${plain}`) + after);
  }
});
