import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { presetRules, runFix } from "./support/lint";

const ROOT = path.join(__dirname, "..");
const read = (file: string) => fs.readFileSync(path.join(ROOT, file), "utf8");

test("the README's example is what --fix does, with and without `using`", () => {
  const [before, after, using] = ["before", "after", "using"].map(
    (role) => read("README.md").split(`\`\`\`js ${role}\n`)[1].split("```")[0],
  );
  const sample = { code: before, rules: presetRules("recommended") };
  expect(runFix({ ...sample, node: "none" })).toMatchObject({ output: after, messages: [] });
  expect(runFix(sample).output).toContain(using);
});

test("every link in the docs leads to a file, and to a heading in it", () => {
  const pages = fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }).map((file) => `docs/${file}`);
  const links = ["README.md", "CHANGELOG.md", ...pages.filter((file) => file.endsWith(".md"))].flatMap((page) => {
    const prose = read(page).replace(/^```[^]*?^```|`[^`\n]*`/gm, "");
    return [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, target, anchor]) => ({
      page,
      file: target ? path.join(path.dirname(page), target) : page,
      anchor,
    }));
  });
  const anchorsOf = (file: string) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = links.filter(
    ({ file, anchor }) => !fs.existsSync(path.join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(broken).toEqual([]);
});
