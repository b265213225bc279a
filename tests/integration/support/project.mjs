import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../../../scripts/packages.mjs";
import { RULE_SAMPLES } from "../../support/rule-samples.mjs";

const BINARIES = { eslint: "eslint/bin/eslint.js", oxlint: "oxlint/bin/oxlint", tsc: "typescript/bin/tsc" };

/** A project for Node 24 in a new folder under `host`, whose packages it finds. `files` maps paths to text or JSON. */
export function createProject(host, files, node = process.execPath) {
  const folder = path.join(host, `project-${randomUUID()}`);
  const project = {
    folder,
    read: (file) => fs.readFileSync(path.join(folder, file), "utf8"),
    write(file, content) {
      fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
      fs.writeFileSync(path.join(folder, file), typeof content === "string" ? content : JSON.stringify(content));
    },
    run(tool, args, env) {
      const options = { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28, env: { ...process.env, ...env } };
      const { status, stdout, stderr } = spawnSync(
        node,
        [path.join(host, "node_modules", BINARIES[tool]), ...args],
        options,
      );
      return { status, stdout, output: stdout + stderr };
    },
    /** Runs ESLint on `src`. It throws if ESLint fails, or if a file does not parse. */
    lint(...args) {
      const { status, stdout, output } = project.run("eslint", ["--format", "json", ...args, "src"]);
      if (status > 1) throw new Error(output);
      const reports = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
        messages.map((message) => ({ file: path.relative(folder, filePath).replaceAll(path.sep, "/"), ...message })),
      );
      const fatal = reports.find((report) => report.fatal);
      if (fatal) throw new Error(`${fatal.file}:${fatal.line}: ${fatal.message}`);
      return { status, reports, rules: [...new Set(reports.map(({ ruleId }) => ruleId))].sort() };
    },
  };
  const all = { "package.json": { type: "module", engines: { node: ">=24.4" } }, ...files };
  for (const [file, content] of Object.entries(all)) project.write(file, content);
  return project;
}

/** The `eslint.config.js` of the README. */
export const configFor = (name) => ({
  "eslint.config.js": `import cleanExit from "eslint-plugin-clean-exit";\n\nexport default [cleanExit.configs["${name}"]].flat();\n`,
});

/** Files of the demo's project, by their paths in it. */
export function shopFiles(...files) {
  return Object.fromEntries(
    files.map((file) => [file, fs.readFileSync(path.join(ROOT, "examples/shop", file), "utf8")]),
  );
}

export const SHOP_JS = shopFiles("src/labels.js", "src/refunds.js", "src/shipping.js");
export const SHOP_TS = shopFiles("src/invoices.ts", "tsconfig.json");

/** `src/<rule>.js` for every rule. */
export const SAMPLE_FILES = Object.fromEntries(
  Object.entries(RULE_SAMPLES).map(([rule, code]) => [`src/${rule}.js`, code]),
);

export const ALL_RULES = Object.keys(RULE_SAMPLES).map((rule) => `clean-exit/${rule}`);
export const RECOMMENDED_RULES = ALL_RULES.filter((rule) => !/rule-table|loop-invariant|skipped-cleanup/.test(rule));
