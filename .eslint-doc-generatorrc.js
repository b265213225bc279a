/** These rules are `fixable` only so that `unsafeFix` can apply a suggestion. */
const ONLY_WITH_UNSAFE_FIX = /(no-use-after-dispose|require-owner-dispose|valid-disposer|no-skipped-cleanup)\.md$/;

/** @type {import("eslint-doc-generator").GenerateOptions} */
module.exports = {
  // They hold the same rules as the plain forms.
  ignoreConfig: ["problems", "recommended", "strict"].flatMap((name) => [`${name}-legacy`, `${name}-type-checked`]),
  configEmoji: [["problems", "🐛"]],
  ruleDocTitleFormat: "prefix-name",
  ruleDocSectionInclude: ["Examples", "What it leaves alone", "Fix safety", "When not to use it", "Related rules"],
  postprocess: (content, file) =>
    ONLY_WITH_UNSAFE_FIX.test(file)
      ? content.replace(/(--fix\)) and manually/, "$1 only with `unsafeFix`, and manually")
      : content,
};
