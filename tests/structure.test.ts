// The limits on the shape of `src` that `docs/architecture.md` states and that ESLint cannot check file by file.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

const SOURCE = path.join(import.meta.dirname, "../src");

const files = fs
  .readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => ts.createSourceFile(name, fs.readFileSync(path.join(SOURCE, name), "utf8"), ts.ScriptTarget.Latest));

function crowded(pairs: [key: string, member: string][], most: number): string[] {
  const groups = new Map<string, Set<string>>();
  for (const [key, member] of pairs) groups.set(key, (groups.get(key) ?? new Set<string>()).add(member));
  return [...groups].filter(([, members]) => members.size > most).map(([key, all]) => `${key}: ${[...all].join(", ")}`);
}

function exportsOf({ statements }: ts.SourceFile): string[] {
  return statements.flatMap((statement) => {
    const kinds = (ts.canHaveModifiers(statement) ? (ts.getModifiers(statement) ?? []) : []).map(({ kind }) => kind);
    if (!kinds.includes(ts.SyntaxKind.ExportKeyword) || kinds.includes(ts.SyntaxKind.DefaultKeyword)) return [];
    const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
    return declarations.flatMap((declaration) => (declaration as { name?: ts.Identifier }).name?.text ?? []);
  });
}

function loadedBy({ fileName, statements }: ts.SourceFile): string[] {
  return statements.flatMap((statement) => {
    const isImport = ts.isImportDeclaration(statement) && !statement.importClause?.isTypeOnly;
    const isExport = ts.isExportDeclaration(statement) && !statement.isTypeOnly;
    const specifier = isImport || isExport ? (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text : "";
    if (!specifier?.startsWith(".")) return [];
    const target = path.join(path.dirname(fileName), specifier);
    return fs.existsSync(path.join(SOURCE, `${target}.ts`)) ? `${target}.ts` : path.join(target, "index.ts");
  });
}

it("has at most 20 files in a folder", () => {
  const pairs = files.map(({ fileName }): [string, string] => [path.dirname(fileName), path.basename(fileName)]);
  expect(crowded(pairs, 20)).toEqual([]);
});

it("exports no name twice, but for the options of a rule", () => {
  const pairs = files.flatMap((file) => exportsOf(file).map((name): [string, string] => [name, file.fileName]));
  const isAllowed = ([name, file]: [string, string]) => name === "Options" && path.dirname(file) === "rules";
  expect(
    crowded(
      pairs.filter((pair) => !isAllowed(pair)),
      1,
    ),
  ).toEqual([]);
});

it("has no import cycle at run time", () => {
  const imports = new Map(files.map((file) => [file.fileName, loadedBy(file)]));
  const [done, cycles] = [new Set<string>(), [] as string[]];
  function visit(file: string, trail: string[]): void {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (trail.includes(file) || done.has(file)) return;
    for (const next of imports.get(file) ?? []) visit(next, [...trail, file]);
    done.add(file);
  }
  for (const file of imports.keys()) visit(file, []);
  expect(cycles).toEqual([]);
});

it("opens each module with what it is for, or a rule with its description", () => {
  const silent = files.filter(({ fileName, text }) => !text.startsWith("// ") && path.dirname(fileName) !== "rules");
  expect(silent.map(({ fileName }) => fileName)).toEqual([]);
});
