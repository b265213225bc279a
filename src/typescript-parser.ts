// Loads the TypeScript parser for the type-checked configs, on first use.
import type { Linter } from "eslint";
import { createRequire } from "node:module";

const PARSER = "@typescript-eslint/parser";

/** The optional peer. If it is installed but fails to load, its own error is the more useful one. */
export function loadTypeScriptParser(): Linter.Parser {
  const load = createRequire(__filename);
  try {
    load.resolve(PARSER);
  } catch (cause) {
    throw new Error(
      `The type-checked configs of eslint-plugin-clean-exit need ${PARSER}. ` +
        `Run \`npm install --save-dev ${PARSER} typescript@6\` (the parser does not support TypeScript 7), ` +
        `or use a config without "-type-checked", which needs no parser.`,
      { cause },
    );
  }
  return load(PARSER) as Linter.Parser;
}
