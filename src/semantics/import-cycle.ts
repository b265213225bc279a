import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { perNode, type Source } from "../syntax/source";
import { checkerOf, servicesOf } from "./types/checker";

/**
 * Whether the module that `declaration` imports leads back to this file, so that this one may load first and find its
 * exports unset. Only the checker can tell; without it the answer is yes.
 */
export const mayImportBack = perNode((source: Source, declaration: TSESTree.ImportDeclaration): boolean => {
  const start = servicesOf(source)?.esTreeNodeToTSNodeMap.get(declaration);
  const checker = checkerOf(source);
  if (!start || !checker) return true;

  const files = new Set(filesLoadedBy(checker, [start]));
  for (const file of files) {
    if (file === start.getSourceFile()) return true;
    for (const next of filesLoadedBy(checker, file.statements)) files.add(next);
  }
  return false;
});

function filesLoadedBy(checker: ts.TypeChecker, statements: readonly ts.Statement[]): ts.SourceFile[] {
  return statements.flatMap((statement) => {
    const { moduleSpecifier, isTypeOnly } = statement as Partial<ts.ExportDeclaration>;
    const { importClause } = statement as Partial<ts.ImportDeclaration>;
    if (!moduleSpecifier || isTypeOnly || importClause?.isTypeOnly) return [];
    const file = checker.getSymbolAtLocation(moduleSpecifier)?.valueDeclaration?.getSourceFile();
    return file && !file.isDeclarationFile ? [file] : [];
  });
}
