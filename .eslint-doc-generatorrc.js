/** @type {import("eslint-doc-generator").GenerateOptions} */
module.exports = {
  // They hold the same rules as `recommended` and `strict`.
  ignoreConfig: ["recommended-legacy", "strict-legacy", "recommended-type-checked", "strict-type-checked"],
  ruleDocTitleFormat: "prefix-name",
  ruleDocSectionInclude: ["Examples", "What it leaves alone", "Fix safety", "When not to use it", "Related rules"],
};
