import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import globals from "globals";
import { compileComponent, componentLanguage, isComponent } from "./components.mjs";
import { EVERYTHING } from "./packages.mjs";
import { openProject } from "./typescript-project.mjs";

/** Lints and fixes the text of files of the package in `folder`. The packages' own lint directives are ignored. */
export function createLinter(name, folder, settings = {}) {
  const { sourceType, compilerOptions } = EVERYTHING[name];
  const project = compilerOptions && openProject(name, folder);
  const linter = new Linter({ cwd: folder });
  const languageOf = (file) => (isComponent(file) ? componentLanguage(file) : project && { parser: project.parser });
  const configOf = (file, rules) => ({
    files: ["**/*.{js,ts,tsx,vue,svelte}"],
    settings: { "clean-exit": settings },
    plugins: { "clean-exit": plugin },
    languageOptions: { sourceType, globals: globals.node, ...languageOf(file) },
    rules,
  });

  return {
    /** One run of `--fix`. Each pass has the text that it read, its reports and, if it parsed, its comments. */
    fix(filename, text, rules) {
      const passes = [];
      const { output } = linter.verifyAndFix(text, configOf(filename, rules), {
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

    /** What keeps `text` from compiling: the errors of `tsc`, or else bad syntax, broken bindings and what a component's compiler says. */
    errorsIn(filename, text) {
      if (project) return project.errorsIn(filename, text);
      const rules = { "no-undef": "error", "no-const-assign": "error" };
      const bindings = linter
        .verify(text, configOf(filename, rules), { filename, allowInlineConfig: false })
        .map(({ ruleId, message, line }) => ({ kind: `${ruleId} ${message}`, message: `line ${line}: ${message}` }));
      const compiled = isComponent(filename) ? compileComponent(filename, text) : [];
      return [...bindings, ...compiled.map((message) => ({ kind: message, message }))];
    },

    parse(filename, text) {
      linter.verify(text, configOf(filename, {}), { filename, allowInlineConfig: false });
      return linter.getSourceCode();
    },
  };
}
