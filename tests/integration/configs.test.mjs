import { describe, expect, test } from "vitest";
import { ESLINTS, hostFolder } from "./support/hosts.mjs";
import { ALL_RULES, configFor, createProject, RECOMMENDED_RULES, SAMPLE_FILES, SHOP_JS } from "./support/project.mjs";

const IMPORTS = `import cleanExit from "eslint-plugin-clean-exit";\nimport { defineConfig } from "eslint/config";\n`;
const REQUIRES = `const cleanExit = require("eslint-plugin-clean-exit");\nconst { defineConfig } = require("eslint/config");\n`;

const FILES = {
  "eslint.config.js": (value) => `${IMPORTS}export default ${value};`,
  "eslint.config.mjs": (value) => `${IMPORTS}export default ${value};`,
  "eslint.config.cjs": (value) => `${REQUIRES}module.exports = ${value};`,
  "eslint.config.ts": (value) => `${IMPORTS}export default ${value};`,
};

const FORMS = {
  object: (name) => `defineConfig(cleanExit.configs["${name}"])`,
  name: (name) => `defineConfig({ plugins: { "clean-exit": cleanExit }, extends: ["clean-exit/${name}"] })`,
};

const PROBLEM_RULES = ALL_RULES.filter((rule) => !/prefer-|max-|loop-invariant|consistent-return/.test(rule));
const FLAT = { problems: PROBLEM_RULES, recommended: RECOMMENDED_RULES, strict: ALL_RULES };

/** Only the checker knows that `connect` gives something to dispose. */
const NEEDS_TYPES = {
  "tsconfig.json": { compilerOptions: { strict: true, target: "ES2022", lib: ["ESNext"], module: "NodeNext" } },
  "src/connection.ts": `export class Connection {\n  send(): void {}\n  [Symbol.dispose](): void {}\n}\n`,
  "src/typed.ts": `import { Connection } from "./connection.js";\n\nexport function ping(): void {\n  const connection = new Connection();\n  connection.send();\n}\n`,
};

// The parser of ESLint 8 has no `using`, so there is nothing to prefer.
const withoutUsing = (rules) => rules.filter((rule) => rule !== "clean-exit/prefer-using");

function expectTypedRun({ reports, rules }, expected) {
  expect(rules).toEqual(expected);
  const typed = reports.filter(({ file }) => file === "src/typed.ts");
  expect(typed.map(({ ruleId }) => ruleId)).toEqual(["clean-exit/no-undisposed-resource"]);
}

describe.each(["ESLint 10", "ESLint 9"])("%s", (host) => {
  const fileForms = Object.keys(FILES).flatMap((file) => Object.keys(FORMS).map((form) => [file, form]));

  test.each(fileForms)("loads recommended from %s by %s", (file, form) => {
    const project = createProject(hostFolder(host), {
      [file]: FILES[file](FORMS[form]("recommended")),
      ...SAMPLE_FILES,
    });
    expect(project.lint().rules).toEqual(RECOMMENDED_RULES);
  });

  test.each(Object.keys(FORMS))("loads strict by %s", (form) => {
    const config = FILES["eslint.config.js"](FORMS[form]("strict"));
    expect(createProject(hostFolder(host), { "eslint.config.js": config, ...SAMPLE_FILES }).lint().rules).toEqual(
      ALL_RULES,
    );
  });

  test.each(Object.keys(FLAT))("gives the rules types with %s-type-checked by name", (name) => {
    const config = FILES["eslint.config.js"](FORMS.name(`${name}-type-checked`));
    const project = createProject(hostFolder(host), { "eslint.config.js": config, ...SAMPLE_FILES, ...NEEDS_TYPES });
    expectTypedRun(project.lint(), FLAT[name]);
  });

  test("type-checks a config that uses each flat config in each form, from either kind of module", () => {
    const names = Object.keys(FLAT).flatMap((name) => [name, `${name}-type-checked`]);
    const uses = names.flatMap((name) => Object.values(FORMS).map((form) => form(name)));
    const config = `${IMPORTS}export default defineConfig(${uses.join(", ")});\n// @ts-expect-error\ncleanExit.configs.typo;`;
    const project = createProject(hostFolder(host), {
      "eslint.config.ts": config,
      "eslint.config.cts": config,
      "tsconfig.json": { compilerOptions: { strict: true, module: "NodeNext", noEmit: true } },
    });
    expect(project.run("tsc", [])).toMatchObject({ status: 0, output: "" });
  });
});

describe.each(ESLINTS)("%s, from a plain array,", (host) => {
  test.each(Object.keys(FLAT))("gives the rules types with %s-type-checked", (name) => {
    const files = { ...configFor(`${name}-type-checked`), ...SAMPLE_FILES, ...NEEDS_TYPES };
    const expected = host === "ESLint 8" ? withoutUsing(FLAT[name]) : FLAT[name];
    expectTypedRun(createProject(hostFolder(host), files).lint(), expected);
  });

  test("names a bad option", () => {
    const rules = `{ rules: { "clean-exit/max-conditional-depth": ["error", { deepest: 2 }] } }`;
    const config = `import cleanExit from "eslint-plugin-clean-exit";\nexport default [cleanExit.configs.recommended, ${rules}];`;
    const { status, output } = createProject(hostFolder(host), { "eslint.config.js": config, ...SHOP_JS }).run(
      "eslint",
      ["src"],
    );
    expect(status).toBe(2);
    expect(output).toMatch(/max-conditional-depth[^]*deepest/);
  });
});

describe("ESLint 8", () => {
  const eslintrc = (name) => ({
    ".eslintrc.json": {
      root: true,
      extends: [`plugin:clean-exit/${name}-legacy`],
      parserOptions: { ecmaVersion: "latest", sourceType: "module" },
    },
  });

  describe.each([
    ["a flat config", configFor],
    [".eslintrc", eslintrc],
  ])("from %s", (_, filesFor) => {
    test.each(Object.keys(FLAT))("loads %s", (name) => {
      const project = createProject(hostFolder("ESLint 8"), { ...filesFor(name), ...SAMPLE_FILES });
      expect(project.lint().rules).toEqual(withoutUsing(FLAT[name]));
    });

    test("closes a leak without `using`, which its parser rejects", () => {
      const project = createProject(hostFolder("ESLint 8"), { ...filesFor("recommended"), ...SHOP_JS });
      expect(project.lint("--fix").rules).toEqual(["clean-exit/no-fallthrough"]);
      expect(project.read("src/labels.js")).toContain("finally");
    });
  });
});
