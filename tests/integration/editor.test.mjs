import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { RULE_SAMPLES } from "../support/rule-samples.mjs";
import { ESLINTS, hostFolder } from "./support/hosts.mjs";
import { startEditor } from "./support/language-server.mjs";
import { configFor, createProject, SAMPLE_FILES, SHOP_JS } from "./support/project.mjs";

const SQUIGGLES = {
  "consistent-return": "indexOf",
  "max-conditional-depth": "site.owner",
  "no-fallthrough": "case",
  "no-loop-invariant-dispatch": "switch",
  "no-skipped-cleanup": "client",
  "no-undisposed-resource": "mkdtempSync",
  "no-use-after-dispose": "handle",
  "prefer-dispatch-map": "switch",
  "prefer-guard-clause": "if",
  "prefer-rule-table": "if",
  "prefer-using": "finally",
  "require-owner-dispose": "openSync",
  "valid-disposer": "Symbol.dispose",
};

const isEdit = ({ command }) => /applySingleFix|applySuggestion/.test(command.command);

describe("the language server", () => {
  let project, editor, reports;
  beforeAll(async () => {
    project = createProject(hostFolder("ESLint 10"), { ...configFor("strict"), ...SAMPLE_FILES });
    ({ reports } = project.lint());
    editor = await startEditor(project.folder);
  });
  afterEach(() => expect(editor.errors).toEqual([]));
  afterAll(() => editor?.close());

  describe.each(Object.entries(RULE_SAMPLES))("for %s", (rule, code) => {
    const [file, ruleId] = [`src/${rule}.js`, `clean-exit/${rule}`];
    let document, diagnostic;
    beforeAll(async () => {
      document = await editor.open(file, code);
      diagnostic = document.diagnostics.find((one) => one.code === ruleId);
    });

    test("underlines the right tokens", () => {
      expect(document.underlined(diagnostic)).toBe(SQUIGGLES[rule]);
    });

    test("links to the rule's page", async () => {
      expect(fs.readFileSync(fileURLToPath(diagnostic.codeDescription.href), "utf8")).toContain(`# ${ruleId}\n`);
      const titles = (await document.quickFixes(diagnostic)).map(({ title }) => title);
      expect(titles).toContain(`Show documentation for ${ruleId}`);
    });

    test("offers the fix and each suggestion, and makes their edits", async () => {
      const { fix, suggestions = [] } = reports.find((report) => report.file === file && report.ruleId === ruleId);
      const expected = [...(fix ? [fix] : []), ...suggestions.map((suggestion) => suggestion.fix)];
      const results = [];
      for (const action of (await document.quickFixes(diagnostic)).filter(isEdit))
        results.push(await document.pick(action));
      expect(results).toEqual(expected.map(({ range, text }) => code.slice(0, range[0]) + text + code.slice(range[1])));
    });
  });

  test("lints each half-typed form of the samples without an error", async () => {
    const withoutOneLine = (lines) => lines.map((_, index) => lines.toSpliced(index, 1).join("\n"));
    const drafts = Object.values(RULE_SAMPLES).flatMap((code) => withoutOneLine(code.split("\n")));
    const rules = new Set();
    for (const [index, draft] of drafts.entries()) {
      for (const { code } of (await editor.open(`src/draft-${index}.js`, draft)).diagnostics) rules.add(code);
    }
    expect(rules.size).toBeGreaterThanOrEqual(12);
  });
});

test.each(ESLINTS)("on %s, fix-all on save writes what --fix does", async (host) => {
  const project = createProject(hostFolder(host), { ...configFor("recommended"), ...SHOP_JS });
  const editor = await startEditor(project.folder, { useFlatConfig: true });
  try {
    const saved = {};
    for (const [file, code] of Object.entries(SHOP_JS))
      saved[file] = await (await editor.open(file, code)).fixedOnSave();
    project.lint("--fix");
    for (const [file, code] of Object.entries(SHOP_JS)) {
      expect(saved[file]).not.toBe(code);
      expect(saved[file]).toBe(project.read(file));
    }
  } finally {
    await editor.close();
  }
});
