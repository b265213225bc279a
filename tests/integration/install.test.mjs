import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describe, expect, inject, test } from "vitest";
import { cachedInstall, ROOT } from "../../scripts/packages.mjs";
import { ESLINT_10, hostFolder, install } from "./support/hosts.mjs";
import { ALL_RULES, configFor, createProject, SHOP_JS, SHOP_TS } from "./support/project.mjs";

/** A repository of the working tree as it stands, committed or not. */
function gitRepository() {
  const folder = path.join(inject("scratch"), "repository");
  const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  const files = git(ROOT, "ls-files", "--cached", "--others", "--exclude-standard").trim().split("\n");
  for (const file of files.filter((one) => fs.existsSync(path.join(ROOT, one)))) {
    fs.cpSync(path.join(ROOT, file), path.join(folder, file));
  }
  git(folder, "init", "--quiet");
  git(folder, "add", "--all");
  git(folder, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false", "commit", "--message=test");
  return folder;
}

const ROUTES = {
  "the tarball": () => hostFolder("plain"),
  "a git URL": () =>
    install("git", { ...ESLINT_10, "eslint-plugin-clean-exit": `git+${pathToFileURL(gitRepository())}` }),
};

test.each(Object.keys(ROUTES))("installed from %s, it finds the four faults and writes the three fixes", (route) => {
  const project = createProject(ROUTES[route](), { ...configFor("recommended"), ...SHOP_JS });
  const { status, rules } = project.lint();
  expect(status).toBe(1);
  const faults = ["max-conditional-depth", "no-fallthrough", "consistent-return", "no-undisposed-resource"];
  expect(rules).toEqual(expect.arrayContaining(faults.map((rule) => `clean-exit/${rule}`)));

  expect(project.lint("--fix").rules).toEqual(["clean-exit/no-fallthrough"]);
  expect(project.read("src/refunds.js")).toMatch(/^ {2}if \(!order\)/m);
  expect(project.read("src/shipping.js")).toContain("new Map(");
  expect(project.read("src/labels.js")).toContain("await using handle");
});

describe("in a project without the TypeScript parser", () => {
  const evaluate = (code) =>
    JSON.parse(execFileSync(process.execPath, ["--print", `JSON.stringify(${code})`], { cwd: hostFolder("plain") }));

  test("a type-checked config says what to install", () => {
    const project = createProject(hostFolder("plain"), { ...configFor("recommended-type-checked"), ...SHOP_TS });
    const { status, output } = project.run("eslint", ["src"]);
    expect(status).toBe(2);
    expect(output).toContain("npm install --save-dev @typescript-eslint/parser");
  });

  test("an ES module can import the plugin's parts by name", () => {
    const code = `import plugin, { configs, meta, rules } from "eslint-plugin-clean-exit";
      console.log(configs === plugin.configs, rules === plugin.rules, meta.namespace);`;
    const options = { cwd: hostFolder("plain"), encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } };
    expect(execFileSync(process.execPath, ["--input-type=module", "--eval", code], options)).toBe(
      "true true clean-exit\n",
    );
  });

  test("each rule links to a page that is installed", () => {
    const urls = evaluate(`Object.values(require("eslint-plugin-clean-exit").rules).map(({ meta }) => meta.docs.url)`);
    expect(urls.filter((url) => fs.existsSync(fileURLToPath(url)))).toHaveLength(ALL_RULES.length);
  });
});

test("loading the plugin and listing its configs loads neither the compiler nor what only some files need", () => {
  const code = `Object.values(require("eslint-plugin-clean-exit").configs); Object.keys(require.cache).join("\\n")`;
  const loaded = execFileSync(process.execPath, ["--print", code], { cwd: hostFolder("ESLint 10"), encoding: "utf8" });
  expect(loaded).toContain("eslint-plugin-clean-exit");
  expect(loaded).not.toMatch(/node_modules.(typescript|ts-api-utils|get-tsconfig|@typescript-eslint.parser)[\\/]/);
});

test.each([
  ["publint", "publint/src/cli.js", ["--strict"]],
  ["attw", "@arethetypeswrong/cli/dist/index.js", []],
])("%s finds nothing in the tarball", (_, binary, args) => {
  const tools = cachedInstall("package-checks", { publint: "0.3.25", "@arethetypeswrong/cli": "0.18.5" });
  const command = [path.join(tools, "node_modules", binary), inject("tarball"), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  expect(stdout + stderr).toMatch(/All good|No problems found/);
  expect(status).toBe(0);
});
