/** @type {import("eslint-doc-generator").GenerateOptions} */
module.exports = {
  // They hold the same rules as the plain forms.
  ignoreConfig: ["problems", "recommended", "strict"].flatMap((name) => [`${name}-legacy`, `${name}-type-checked`]),
  configEmoji: [["problems", "🐛"]],
  ruleDocTitleFormat: "prefix-name",
  ruleDocSectionInclude: ["Examples", "What it leaves alone", "Fix safety", "When not to use it", "Related rules"],
};
