import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import globals from "globals";
import { PACKAGES } from "./packages.mjs";
import { openProject } from "./typescript-project.mjs";

/** Lints and fixes the text of files of the package in `folder`. The packages' own lint directives are ignored. */
export function createLinter(name, folder) {
  const { sourceType, compilerOptions } = PACKAGES[name];
  const project = compilerOptions && openProject(name, folder);
  const linter = new Linter({ cwd: folder });
  const configOf = (rules) => ({
    files: ["**/*.{js,ts}"],
    plugins: { "clean-exit": plugin },
    languageOptions: { sourceType, globals: globals.node, ...(project && { parser: project.parser }) },
    rules,
  });

  return {
    /** One run of `--fix`. Each pass has the text that it read, its reports and, if it parsed, its comments. */
    fix(filename, text, rules) {
      const passes = [];
      const { output } = linter.verifyAndFix(text, configOf(rules), {
        filename,
        allowInlineConfig: false,
        preprocess: (read) => (passes.push({ text: read }), [read]),
        postprocess: ([messages]) => {
          const comments = linter.getSourceCode()?.ast.comments.map(({ value }) => value);
          Object.assign(passes.at(-1), { messages, comments });
          return messages;
        },
      });
      return { output, passes };
    },

    /** What keeps `text` from compiling: the errors of `tsc`, or in JavaScript bad syntax and broken bindings. */
    errorsIn(filename, text) {
      if (project) return project.errorsIn(filename, text);
      const rules = { "no-undef": "error", "no-const-assign": "error" };
      return linter
        .verify(text, configOf(rules), { filename, allowInlineConfig: false })
        .map(({ ruleId, message, line }) => ({ kind: `${ruleId} ${message}`, message: `line ${line}: ${message}` }));
    },

    parse(filename, text) {
      linter.verify(text, configOf({}), { filename, allowInlineConfig: false });
      return linter.getSourceCode();
    },
  };
}
