// Follows the README in an empty folder, with its own commands, configs and example.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, inject, test } from "vitest";
import { ROOT } from "../../scripts/packages.mjs";

const README = fs.readFileSync(path.join(ROOT, "README.md"), "utf8");

/** The fenced block whose language is followed by `role`. */
const block = (role) => new RegExp(`^\`\`\`\\w+ ${role}\\n([^]*?)^\`\`\`$`, "m").exec(README)[1];

/** A folder with nothing in it, and nothing above it that npm could take for the project. */
function emptyFolder() {
  const folder = fs.mkdtempSync(path.join(inject("scratch"), "readme-"));
  const env = { ...process.env, npm_config_prefer_offline: "true", npm_config_audit: "false" };
  return {
    read: (file) => fs.readFileSync(path.join(folder, file), "utf8"),
    write: (file, text) => fs.writeFileSync(path.join(folder, file), text),
    run(command, expected = 0) {
      const line = command.replace("path/to/", inject("scratch") + path.sep);
      const { status, stdout, stderr } = spawnSync(line, { cwd: folder, env, shell: true, encoding: "utf8" });
      expect(status, `${command}\n${stdout}${stderr}`).toBe(expected);
      return stdout;
    },
  };
}

test("JavaScript: the example is reported, and fixed as shown", () => {
  const project = emptyFolder();
  project.run(block("install"));
  project.write("eslint.config.mjs", block("config"));
  project.write("save.js", block("before"));
  expect(project.run("npx eslint", 1)).toContain("clean-exit/no-undisposed-resource");
  project.run("npx eslint --fix");
  expect(project.read("save.js")).toBe(block("after"));

  const engines = JSON.parse(`{${/`("engines": .*?)`/.exec(README)[1]}}`);
  project.write("package.json", JSON.stringify({ ...JSON.parse(project.read("package.json")), ...engines }));
  project.write("save.js", block("before"));
  project.run("npx eslint --fix");
  expect(project.read("save.js")).toContain(block("using"));
});

test("TypeScript: the same, in a project that starts out on TypeScript 7", () => {
  const project = emptyFolder();
  project.run("npm install --save-dev typescript@7");
  project.run(block("install"));
  project.run(block("install-typescript"));
  project.run(/`(npx tsc --init)`/.exec(README)[1]);
  project.write("eslint.config.mjs", block("config-typescript"));
  project.write("save.ts", block("before"));
  project.run("npx eslint --fix");
  expect(project.read("save.ts")).toBe(block("after"));
});
