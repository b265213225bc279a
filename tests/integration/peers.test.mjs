// Beside the presets that most projects already have.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../scripts/packages.mjs";
import { surplus } from "../corpus/edits.mjs";
import { node24 } from "../support/node24.mjs";
import { hostFolder } from "./support/hosts.mjs";
import { createProject, SHOP_TS } from "./support/project.mjs";
import { SOURCES } from "./support/sources.mjs";

const config = (name, fixesOf) => `import js from "@eslint/js";
import cleanExit from "eslint-plugin-clean-exit";
import unicorn from "eslint-plugin-unicorn";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

export default defineConfig(
  ${fixesOf === "ours" ? "" : "js.configs.recommended, unicorn.configs.recommended,"}
  ${fixesOf === "ours" ? "" : `{ files: ["**/*.ts"], extends: [tseslint.configs.recommendedTypeChecked, tseslint.configs.stylisticTypeChecked] },`}
  cleanExit.configs["${name}-type-checked"],
);`;

// unicorn needs a newer Node than the plugin does.
const projectFor = (name) =>
  createProject(
    hostFolder("ESLint 10"),
    {
      "eslint.config.js": config(name, "all"),
      "ours.config.js": config(name, "ours"),
      "tsconfig.json": SHOP_TS["tsconfig.json"],
      ...Object.fromEntries(Object.entries(SOURCES).filter(([file]) => file.endsWith(".ts"))),
    },
    node24(),
  );

describe.each(["recommended", "strict"])("%s beside @eslint/js, typescript-eslint and unicorn", (name) => {
  test("settles in one run of --fix", () => {
    const { reports } = projectFor(name).lint("--fix");
    expect(reports.length).toBeGreaterThan(0);
    expect(reports.filter(({ fix }) => fix)).toEqual([]);
  });

  test("writes nothing that they report, but for the rules that the docs name", () => {
    const project = projectFor(name);
    const before = project.lint().reports;
    project.lint("--config", "ours.config.js", "--fix");
    const added = surplus(before, project.lint().reports, ({ file, ruleId }) => `${file} ${ruleId}`);
    const page = fs.readFileSync(path.join(ROOT, "docs/configuration.md"), "utf8");
    const unnamed = added.filter(({ ruleId }) => !page.includes(`\`${ruleId}\``));
    expect(unnamed.map(({ file, line, ruleId, message }) => `${file}:${line} ${ruleId}: ${message}`)).toEqual([]);
  });
});
