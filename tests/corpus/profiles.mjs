import plugin from "eslint-plugin-clean-exit";

const CONTROL_FLOW = ["consistent-return", "max-conditional-depth", "prefer-guard-clause"];

/** The rules whose `unsafeFix` claims to keep behaviour. Those of the resource rules change it on purpose. */
const KEEP_BEHAVIOUR = [
  "max-conditional-depth",
  "no-fallthrough",
  "no-loop-invariant-dispatch",
  "prefer-dispatch-map",
  "prefer-guard-clause",
  "prefer-rule-table",
];

function withUnsafeFixes(rules) {
  const changed = KEEP_BEHAVIOUR.filter((name) => plugin.rules[name].meta.schema[0]?.properties?.unsafeFix).map(
    (name) => {
      const [, options] = [rules[`clean-exit/${name}`]].flat();
      return [`clean-exit/${name}`, ["error", { ...options, unsafeFix: true }]];
    },
  );
  return { ...rules, ...Object.fromEntries(changed) };
}

/** The sets of rules that the corpus is fixed with. */
export const PROFILES = {
  "control-flow": Object.fromEntries(CONTROL_FLOW.map((name) => [`clean-exit/${name}`, "error"])),
  recommended: plugin.configs.recommended.rules,
  strict: plugin.configs.strict.rules,
  unsafe: withUnsafeFixes(plugin.configs.strict.rules),
  "node-24": Object.fromEntries(
    ["no-undisposed-resource", "prefer-using"].map((name) => [`clean-exit/${name}`, "error"]),
  ),
};

/** The profiles of a package that names none. */
export const LIBRARY_PROFILES = ["control-flow", "recommended", "strict", "unsafe"];

export const SETTINGS = { "node-24": { node: "24.4", using: "always" } };
