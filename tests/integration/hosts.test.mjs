// The hosts differ in their code paths, scope analysis and parsers. None of that may show in the results.
import { beforeAll, expect, test } from "vitest";
import { hostFolder } from "./support/hosts.mjs";
import { ALL_RULES, createProject } from "./support/project.mjs";
import { SOURCES } from "./support/sources.mjs";

const CONFIG = `import parser from "@typescript-eslint/parser";
import cleanExit from "eslint-plugin-clean-exit";

export default [
  cleanExit.configs.strict,
  { linterOptions: { reportUnusedDisableDirectives: "off" } },
  { files: ["**/*.ts"], languageOptions: { parser } },
];`;

const sourcesOf = (project) => Object.keys(SOURCES).map((file) => [file, project.read(file)]);

function resultsOn(host) {
  const project = createProject(hostFolder(host), { "eslint.config.js": CONFIG, ...SOURCES });
  const { reports, rules } = project.lint("--no-inline-config");
  project.lint("--no-inline-config", "--fix");
  // ESLint 10 dropped `nodeType`, and 8 gives a suggestion no `data`.
  const comparable = reports.map(({ suggestions, ...report }) => ({
    ...report,
    nodeType: undefined,
    suggestions: suggestions?.map(({ desc, fix }) => ({ desc, fix })),
  }));
  return { rules, reports: comparable.sort((a, b) => a.file.localeCompare(b.file)), fixed: sourcesOf(project) };
}

let reference;
beforeAll(() => {
  reference = resultsOn("ESLint 10");
});

test("the sources bring out every rule", () => {
  expect(reference.rules).toEqual(ALL_RULES);
});

test.each(["ESLint 9", "ESLint 8"])("%s gives the reports, suggestions and fixes of ESLint 10", (host) => {
  expect(resultsOn(host)).toEqual(reference);
});

test("oxlint gives the reports of ESLint 10, and its fixes when it is run until nothing changes", async () => {
  const { default: plugin } = await import("eslint-plugin-clean-exit");
  const rules = Object.fromEntries(ALL_RULES.map((rule) => [rule, plugin.configs.strict.rules[rule]]));
  const config = { jsPlugins: ["eslint-plugin-clean-exit"], plugins: [], categories: { correctness: "off" }, rules };
  const project = createProject(hostFolder("oxlint"), { ".oxlintrc.json": config, ...SOURCES });

  const { status, stdout } = project.run("oxlint", ["--format", "json", "src"]);
  const found = JSON.parse(stdout).diagnostics.map(
    ({ filename, labels, message }) => `${filename}:${labels[0]?.span.line} ${message}`,
  );
  expect(found.sort()).toEqual(reference.reports.map(({ file, line, message }) => `${file}:${line} ${message}`).sort());
  expect(status).toBe(1);

  // One run of oxlint is one pass of ESLint.
  for (let pass = 0; pass < 10; pass++) {
    const before = JSON.stringify(sourcesOf(project));
    project.run("oxlint", ["--fix", "src"]);
    if (JSON.stringify(sourcesOf(project)) === before) break;
  }
  expect(sourcesOf(project)).toEqual(reference.fixed);
});
