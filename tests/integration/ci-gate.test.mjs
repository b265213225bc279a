import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../scripts/packages.mjs";
import { RULE_SAMPLES } from "../support/rule-samples.mjs";
import { hostFolder } from "./support/hosts.mjs";
import { ALL_RULES, configFor, createProject, SAMPLE_FILES, SHOP_JS, SHOP_TS } from "./support/project.mjs";

const projectWith = (files) => createProject(hostFolder("ESLint 10"), { ...configFor("recommended"), ...files });
const FAULT = RULE_SAMPLES["no-fallthrough"];

test("exits with 0 on clean code, and with 1 on a fault", () => {
  const project = projectWith({ "src/a.js": "export const a = 1;\n" });
  expect(project.lint().status).toBe(0);
  project.write("src/b.js", FAULT);
  expect(project.lint().status).toBe(1);
});

test("a warning fails the run only past --max-warnings", () => {
  const project = projectWith({ "src/a.js": FAULT });
  const asWarning = ["--rule", "clean-exit/no-fallthrough: warn"];
  expect(project.lint(...asWarning)).toMatchObject({ status: 0, rules: ["clean-exit/no-fallthrough"] });
  expect(project.lint(...asWarning, "--max-warnings", "0").status).toBe(1);
});

/** Runs the two ESLint steps of the workflow that users copy. */
function runWorkflow(project) {
  const workflow = fs.readFileSync(path.join(ROOT, "examples/github/lint.yml"), "utf8");
  const [, variable] = /(SARIF\w+): "true"/.exec(workflow);
  const [{ status, stdout }] = [...workflow.matchAll(/run: npx eslint (.*)/g)].map(([, args]) =>
    project.run("eslint", args.split(" "), { [variable]: "true" }),
  );
  return { status, log: stdout, sarif: JSON.parse(project.read(/sarif_file: (.*)/.exec(workflow)[1])) };
}

test("the workflow prints the findings, and writes SARIF with each finding's place, and each rule's description and link", () => {
  const { status, log, sarif } = runWorkflow(projectWith({ "src/a.js": FAULT }));
  expect(status).toBe(1);
  expect(log).toContain("clean-exit/no-fallthrough");
  expect(sarif.version).toBe("2.1.0");
  const [{ results, tool }] = sarif.runs;
  expect(results).toMatchObject([{ ruleId: "clean-exit/no-fallthrough", level: "error" }]);
  expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toMatch(/src\/a\.js$/);
  expect(tool.driver.rules).toMatchObject([
    { helpUri: expect.stringMatching(/no-fallthrough\.md$/), shortDescription: { text: expect.stringMatching(/\w/) } },
  ]);
});

test.each(["recommended", "recommended-type-checked"])(
  "with %s, --cache repeats its reports until a file changes",
  (name) => {
    const project = projectWith({ ...configFor(name), ...SHOP_JS, ...SHOP_TS });
    const first = project.lint("--cache");
    expect(project.read(".eslintcache")).toContain("clean-exit/no-fallthrough");
    expect(project.lint("--cache")).toEqual(first);
    project.write("src/shipping.js", "export {};\n");
    expect(project.lint("--cache").reports).toEqual(first.reports.filter(({ file }) => file !== "src/shipping.js"));
  },
);

test("--concurrency gives the reports of one thread", () => {
  const project = projectWith({ ...configFor("strict-type-checked"), ...SAMPLE_FILES, ...SHOP_TS });
  const alone = project.lint();
  expect(alone.rules).toEqual(ALL_RULES);
  expect(project.lint("--concurrency", "2")).toEqual(alone);
});

test("after --fix and --suppress-all, only a new fault fails the build", () => {
  const project = projectWith({ ...SAMPLE_FILES, ...SHOP_JS });
  expect(project.lint("--fix").status).toBe(1);
  project.lint("--suppress-all");
  expect(project.read("eslint-suppressions.json")).toContain("clean-exit/no-fallthrough");
  expect(runWorkflow(project)).toMatchObject({ status: 0, sarif: { runs: [{ results: [] }] } });

  project.write("src/new.js", FAULT);
  expect(project.lint()).toMatchObject({ status: 1, reports: [{ file: "src/new.js" }] });

  // Mending an old fault leaves an entry that has to be pruned.
  project.write("src/new.js", "export {};\n");
  project.write("src/no-fallthrough.js", "export {};\n");
  expect(project.run("eslint", ["src"]).status).toBe(2);
  expect(project.lint("--prune-suppressions").status).toBe(0);
});
