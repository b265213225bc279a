import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import path from "node:path";
import type * as ts from "typescript";
import { localCalleeOf } from "../../../semantics/classes";
import { originOf, type Origin } from "../../../semantics/import-origins";
import { servicesOf } from "../../../semantics/types/checker";
import type { Call } from "../../../syntax/nodes";
import { contains, isFunction, type FunctionNode } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { childrenOf, findNode, walk } from "../../../syntax/walk";
import { prefilterText } from "../knowledge/prefilter";
import { compilerMemo, Memo, perContext, type ResourceContext } from "../model/context";

/** A function whose body can be read, with the file that holds it. */
export interface Callee {
  readonly context: ResourceContext;
  readonly fn: FunctionNode;
}

/** `ts.SymbolFlags.Alias`. */
const ALIAS = 2097152;
/** Helpers that import helpers are followed through this many files. */
const FARTHEST = 3;

/** The function that `call` runs: one of this file or, with types, one of the project's source. */
export function calleeOf(context: ResourceContext, call: Call): Callee | undefined {
  const fn = localCalleeOf(context.source, call);
  return fn ? { context, fn } : readFunction(context, declarationOf(context, call));
}

/** The imported function that `call` runs, unless the text of its file, and of those that this imports, acquires nothing. */
export function importedAcquirerOf(context: ResourceContext, call: Call): Callee | undefined {
  const declaration = declarationOf(context, call);
  const program = programOf(context);
  const isWorthReading = declaration && program && reachesAcquire(program, declaration.getSourceFile(), FARTHEST - 1);
  return isWorthReading ? readFunction(context, declaration) : undefined;
}

/** Whether any file of the project acquires. If none does, no import needs a look. */
export function mayImportAcquirer(context: ResourceContext): boolean {
  const program = programOf(context);
  return (
    !!program && remember(program, () => program.getSourceFiles().some((file) => isProjectFile(file) && acquires(file)))
  );
}

function programOf({ importer, source }: ResourceContext): ts.Program | undefined {
  return servicesOf(importer?.root ?? source)?.program;
}

const remember = compilerMemo<boolean>();

function acquires(file: ts.SourceFile): boolean {
  return remember(file, () => prefilterText(file.text).acquires);
}

function reachesAcquire(program: ts.Program, file: ts.SourceFile, steps: number): boolean {
  if (acquires(file)) return true;
  if (steps === 0) return false;
  return importsOf(program, file).some((other) => reachesAcquire(program, other, steps - 1));
}

const importsByProgram = compilerMemo<Map<ts.SourceFile, ts.SourceFile[]>>();

/** The files of the project that `file` imports from. */
function importsOf(program: ts.Program, file: ts.SourceFile): ts.SourceFile[] {
  const known = importsByProgram(program, () => new Map());
  const files =
    known.get(file) ??
    specifiersOf(file).flatMap((specifier) => {
      const other = program.getTypeChecker().getSymbolAtLocation(specifier)?.valueDeclaration?.getSourceFile();
      return other && isProjectFile(other) ? [other] : [];
    });
  known.set(file, files);
  return files;
}

function specifiersOf({ statements }: ts.SourceFile): ts.StringLiteral[] {
  return statements.flatMap(
    (statement) => ((statement as Partial<ts.ImportDeclaration>).moduleSpecifier as ts.StringLiteral | undefined) ?? [],
  );
}

const declarationsOf = perContext(() => new Memo<ts.Declaration | undefined>());

function declarationOf(context: ResourceContext, call: Call): ts.Declaration | undefined {
  const program = programOf(context);
  const origin = program && call.type === "CallExpression" ? originOf(context.source, call.callee) : undefined;
  if (!program || !origin || origin.path.length > 1 || (context.importer?.distance ?? 0) >= FARTHEST) return undefined;
  const key = `${origin.module} ${origin.path.join()}`;
  return declarationsOf(context).get(program, key, undefined, () => findDeclaration(context, program, origin));
}

function findDeclaration({ source }: ResourceContext, program: ts.Program, origin: Origin): ts.Declaration | undefined {
  const file = servicesOf(source)?.esTreeNodeToTSNodeMap.get(source.code.ast) ?? program.getSourceFile(source.filename);
  const specifier = file && specifiersOf(file).find(({ text }) => text === origin.module);
  const checker = program.getTypeChecker();
  const module = specifier && checker.getSymbolAtLocation(specifier);
  if (!module?.valueDeclaration || !isProjectFile(module.valueDeclaration.getSourceFile())) return undefined;
  const exported = checker.tryGetMemberInModuleExports(origin.path[0] ?? "default", module);
  const symbol = exported && exported.flags & ALIAS ? checker.getAliasedSymbol(exported) : exported;
  const declaration = symbol?.declarations?.at(-1);
  return declaration && isProjectFile(declaration.getSourceFile()) ? declaration : undefined;
}

function isProjectFile({ isDeclarationFile, fileName }: ts.SourceFile): boolean {
  return !isDeclarationFile && !fileName.includes("/node_modules/");
}

const parsedFiles = new WeakMap<ts.SourceFile, Source | undefined>();
const contextsOf = perContext(() => new Map<Source, ResourceContext>());

function readFunction(context: ResourceContext, declaration: ts.Declaration | undefined): Callee | undefined {
  if (!declaration) return undefined;
  const file = declaration.getSourceFile();
  if (!parsedFiles.has(file)) parsedFiles.set(file, parse(context, file));
  const source = parsedFiles.get(file);
  if (!source) return undefined;

  const importer = { root: context.importer?.root ?? context.source, distance: (context.importer?.distance ?? 0) + 1 };
  const other = contextsOf(context).get(source) ?? { ...context, source, importer };
  contextsOf(context).set(source, other);
  const range = [declaration.getStart(), declaration.end] as const;
  const fn = findNode(
    source,
    source.code.ast,
    (node) => isFunction(node) && node.range[1] === range[1] && contains(range, node.range),
    (node) => node.range[1] < range[0] || node.range[0] > range[1],
  );
  return fn && isFunction(fn) ? { context: other, fn } : undefined;
}

/** The analyses read ESTree, so the file's text is parsed again, without types. */
function parse({ parser, source: model }: ResourceContext, { text, fileName }: ts.SourceFile): Source | undefined {
  try {
    // Under its own name the parser would count this as a second pass over that file.
    const filePath = path.join(path.dirname(fileName), `helpers-of-${path.basename(fileName)}`);
    const options = { filePath, sourceType: "module", range: true, loc: true, tokens: true, comment: true };
    const parsed = parser?.parseForESLint?.(text, options) as TSESLint.SourceCode.SourceCodeConfig;
    const SourceCode = model.code.constructor as typeof TSESLint.SourceCode;
    const source = {
      ...model,
      text,
      filename: fileName,
      memory: [],
      code: new SourceCode({ ...parsed, text, parserServices: null }),
    };
    walk(source, source.code.ast, (node) => {
      for (const child of childrenOf(source, node)) (child as { parent: TSESTree.Node }).parent = node;
    });
    return source;
  } catch {
    // A helper that cannot be read is an unknown function, like any other.
    return undefined;
  }
}
