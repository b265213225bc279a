import js from "@eslint/js";
import cleanExit from "eslint-plugin-clean-exit";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** From the top down. A layer imports from itself and from those after it. */
const LAYERS = ["rules", "features", "edit", "semantics", "syntax"];

/** Each feature, and the other features that it may import. */
const FEATURES = { dispatch: [], nesting: ["returns"], resources: [], returns: [] };

// A project may lack these or hold another version of them, and loading them is slow.
const TYPES_ONLY = ["typescript", "ts-api-utils", "@typescript-eslint/parser"].map((name) => ({
  name,
  allowTypeImports: true,
  message: "Import its types alone: loading the plugin must not load it.",
}));

function upwardFrom(layer) {
  const above = LAYERS.slice(0, LAYERS.indexOf(layer)).map((name) => `${name}(/|$)`);
  return {
    regex: `^(\\.\\./)+(${[...above, "(configs|plugin|typescript-parser)$"].join("|")})`,
    message: `Imports point down the layers: ${LAYERS.join(" → ")}.`,
  };
}

function sidewaysFrom(feature) {
  const others = Object.keys(FEATURES).filter((name) => name !== feature && !FEATURES[feature].includes(name));
  return {
    regex: `^(\\.\\./)+(${others.join("|")})(/|$)`,
    message: "Features do not import each other. Move what they share to `semantics` or `edit`.",
  };
}

function restrictImports(folder, patterns) {
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { paths: TYPES_ONLY, patterns }] },
  };
}

export default defineConfig(
  // The example has its faults on purpose, and a config of its own, with which `npm run demo` lints it.
  globalIgnores(["dist", ".cache", "examples"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["tests/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "no-restricted-imports": ["error", { paths: TYPES_ONLY }],
      curly: ["error", "multi-line"],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Node types are compared as strings, which needs no import at run time.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
    },
  },
  LAYERS.map((layer) => restrictImports(layer, [upwardFrom(layer)])),
  Object.keys(FEATURES).map((name) =>
    restrictImports(`features/${name}`, [upwardFrom("features"), sidewaysFrom(name)]),
  ),
  {
    files: ["src/rules/*.ts"],
    extends: [eslintPlugin.configs.recommended],
    rules: {
      // These two cannot see the suggestions that `offer` builds.
      "eslint-plugin/no-unused-message-ids": "off",
      "eslint-plugin/require-meta-has-suggestions": "off",
    },
  },
  cleanExit.configs.recommended,
);
