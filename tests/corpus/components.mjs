// The parsers and the compilers of Vue and Svelte.
import { createRequire } from "node:module";
import path from "node:path";
import * as typescriptParser from "@typescript-eslint/parser";
import ts from "typescript";
import { modulesOf } from "../support/toolchains.mjs";

const load = (name) => createRequire(path.join(modulesOf("frameworks"), "index.js"))(name);

/** Each gives what the compiler objects to, and throws if it refuses the file. */
const COMPILERS = {
  vue(filename, text) {
    const { parse, compileScript, registerTS } = load("vue/compiler-sfc");
    registerTS(() => ts);
    // The types that props extend lie behind an alias of the package's bundler.
    const { descriptor, errors } = parse(text.replace(/^(export interface \w+(<.*?>)?)\s+extends [^{]*/gm, "$1 "), {
      filename,
    });
    compileScript(descriptor, { id: filename, inlineTemplate: true });
    return errors.map(({ message }) => message);
  },
  svelte(filename, text) {
    const { warnings } = load("svelte/compiler").compile(text, { filename });
    return warnings.map(({ code }) => code);
  },
};

const kindOf = (file) => path.extname(file).slice(1);

export const isComponent = (file) => Object.hasOwn(COMPILERS, kindOf(file));

export function componentLanguage(file) {
  return { parser: load(`${kindOf(file)}-eslint-parser`), parserOptions: { parser: { ts: typescriptParser } } };
}

/** The errors and warnings of a component's own compiler. */
export function compileComponent(file, text) {
  try {
    return COMPILERS[kindOf(file)](file, text);
  } catch (error) {
    return [`refused: ${error.message.split("\n")[0]}`];
  }
}
