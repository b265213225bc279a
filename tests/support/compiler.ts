import path from "node:path";
import ts from "typescript";
import { MODULES } from "./projects";

const GLOBALS_FILE = path.join(import.meta.dirname, "sample-globals.d.ts");
const libraries = new Map<string, ts.SourceFile | undefined>();
const programs = new Map<string, ts.Program>();

/** A strict program of one file that exists only as `text`. What it imports is read from disk. */
export function programFor(file: string, text: string): ts.Program {
  const known = programs.get(file + text);
  if (known) return known;
  if (programs.size > 10) programs.clear();
  const options: ts.CompilerOptions = {
    strict: true,
    noImplicitReturns: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    allowUnreachableCode: false,
    skipLibCheck: true,
    jsx: ts.JsxEmit.Preserve,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2024.d.ts", "lib.esnext.disposable.d.ts"],
    typeRoots: [path.join(MODULES, "@types")],
    types: /["']node:|\bprocess\./.test(text) ? ["node"] : [],
  };
  const host = ts.createCompilerHost(options, true);
  const read = host.getSourceFile;
  host.getSourceFile = (name, version) => {
    if (path.resolve(name) === file) return ts.createSourceFile(name, text, version, true);
    if (!name.endsWith(".d.ts")) return read(name, version);
    if (!libraries.has(name)) libraries.set(name, read(name, version));
    return libraries.get(name);
  };
  const program = ts.createProgram([file, GLOBALS_FILE], options, host);
  programs.set(file + text, program);
  return program;
}

export function typeErrors(file: string, text: string): { kind: string; message: string }[] {
  const program = programFor(file, text);
  return program.getSemanticDiagnostics(program.getSourceFile(file)).map(({ code, messageText }) => ({
    kind: `TS${code}`,
    message: ts.flattenDiagnosticMessageText(messageText, " "),
  }));
}

/** Strips types and JSX. Unless `keepUsing`, it compiles `using` away too. */
export function toJavaScript(
  fileName: string,
  text: string,
  keepUsing: boolean,
  more: ts.CompilerOptions = {},
): string {
  const compilerOptions = {
    target: keepUsing ? ts.ScriptTarget.ESNext : ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    jsx: ts.JsxEmit.React,
    jsxFactory: "Array.of",
    jsxFragmentFactory: "Array",
    ...more,
  };
  return ts.transpileModule(text, { compilerOptions, fileName }).outputText;
}
