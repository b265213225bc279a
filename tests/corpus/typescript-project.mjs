import fs from "node:fs";
import path from "node:path";
import * as parser from "@typescript-eslint/parser";
import ts from "typescript";
import { modulesOf } from "../support/toolchains.mjs";
import { EVERYTHING, filesOf } from "./packages.mjs";

const COMMON_OPTIONS = {
  strict: true,
  noImplicitReturns: true,
  noUnusedLocals: true,
  allowUnreachableCode: false,
  skipLibCheck: true,
  target: "es2022",
  module: "preserve",
  types: [],
};

/** The compiler's view of the package in `folder`, in which one file at a time can stand in for the one on disk. */
export function openProject(name, folder) {
  const own = EVERYTHING[name].compilerOptions;
  const paths = own.jsx && { react: [path.join(modulesOf("frameworks"), "@types/react")] };
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMMON_OPTIONS, ...own, paths }, "");
  const files = filesOf(name).map((file) => path.join(folder, file));
  const host = ts.createCompilerHost(options, true);
  const parsed = new Map();
  let standIn;
  let program;

  host.getSourceFile = (file, version) => {
    const text = path.resolve(file) === standIn?.file ? standIn.text : undefined;
    if (text !== undefined) return ts.createSourceFile(file, text, version, true);
    if (!parsed.has(file)) parsed.set(file, ts.createSourceFile(file, fs.readFileSync(file, "utf8"), version, true));
    return parsed.get(file);
  };

  function programWith(file, text) {
    if (program?.getSourceFile(file).text === text) return program;
    standIn = { file, text };
    program = ts.createProgram(files, options, host, program);
    return program;
  }

  return {
    parser: {
      parseForESLint: (text, settings) =>
        parser.parseForESLint(text, { ...settings, programs: [programWith(settings.filePath, text)] }),
    },

    /** What `tsc` says of `file` when it holds `text`. */
    errorsIn(file, text = fs.readFileSync(file, "utf8")) {
      const current = programWith(file, text);
      return ts.getPreEmitDiagnostics(current, current.getSourceFile(file)).map(({ code, messageText, start }) => ({
        kind: `TS${code}`,
        message: `line ${text.slice(0, start).split("\n").length}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
      }));
    },
  };
}
