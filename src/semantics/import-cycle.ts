// What a cycle of imports can do to a file: run its functions before its top level, or leave its imports unset.
import path from "node:path";
import { closest, declarationIn, isFunction, keyName, type Node } from "../syntax/nodes";
import { referencedVariable, referencesIn, type Variable } from "../syntax/scope";
import { perNode, perSource, type Source } from "../syntax/source";
import { briefly } from "./project/disk";
import { specifiedName } from "./project/exports";
import { fileAt, openFile, resolveImport, specifiersIn, type ProjectFile } from "./project/files";
import { manifestsFrom } from "./project/packages";

/** How many files the search for a cycle reads, and how many of a cycle's files it parses. Past that, it is unknown. */
const MOST_READ = 5000;
const MOST_PARSED = 40;

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro)$/;
/** `@/a`, `~/a`, `#a` and `$lib/a` name no package, so a bundler leads them to a file of the project. */
const ALIAS = /^([@~]\/|#|\$lib\b)/;

/** Where no config says what an alias means, it is taken for the package's `src` or the package, if the file is there. */
function resolveLoosely(importer: string, specifier: string): string | undefined {
  const target = resolveImport(importer, specifier);
  const manifest =
    !target && /^[@~$]/.test(specifier) && ALIAS.test(specifier) && manifestsFrom(path.dirname(importer))[0];
  if (!manifest) return target;
  const [from, rest] = [path.join(manifest.folder, "package.json"), specifier.replace(/^([@~]\/|\$)/, "")];
  return resolveImport(from, `./src/${rest}`) ?? resolveImport(from, `./${rest}`);
}

/** The scripts that a file loads. An alias that cannot be resolved gives undefined. */
function scriptsLoadedBy(name: string, specifiers: readonly string[]): (string | undefined)[] {
  return specifiers.flatMap((specifier) => {
    const target = resolveLoosely(name, specifier);
    if (target !== undefined) return SCRIPT.test(target) && !/\.d\.ts$/.test(target) ? [target] : [];
    return ALIAS.test(specifier) && !/\.(s?css|less|svg|png|jpe?g|json)\b/.test(specifier) ? [undefined] : [];
  });
}

const scriptsOnDiskLoadedBy = briefly((name) => {
  const file = fileAt(name);
  return file ? scriptsLoadedBy(name, specifiersIn(file)) : [undefined];
});

/** For each file that `source` loads, directly or not, the files that load it. It lacks `importers` if some are unknown. */
const graphOf = perSource((source): { importers?: Map<string, string[]> } => {
  const own = path.resolve(source.filename);
  const importers = new Map<string, string[]>([[own, []]]);
  for (const name of importers.keys()) {
    for (const target of name === own ? scriptsLoadedBy(own, specifiersIn(source)) : scriptsOnDiskLoadedBy(name)) {
      if (target === undefined || importers.size > MOST_READ) return {};
      if (!importers.has(target)) importers.set(target, []);
      importers.get(target)?.push(name);
    }
  }
  return { importers };
});

/** The files that are known not to lead back. */
const harmlessFor = perSource(() => new Set<string | undefined>());

/** Whether the module that `specifier` names may lead back to this file, so that either may find the other half loaded. */
export function mayImportBack(source: Source, specifier: string): boolean {
  const own = path.resolve(source.filename);
  const harmless = harmlessFor(source);
  const reached = new Set(scriptsLoadedBy(own, [specifier]));
  for (const name of reached) {
    if (name === undefined || name === own || reached.size > MOST_READ) return true;
    for (const next of harmless.has(name) ? [] : scriptsOnDiskLoadedBy(name)) reached.add(next);
  }
  for (const name of reached) harmless.add(name);
  return false;
}

/**
 * Whether a cycle or a mock may run the code at `site` before the first statement of its module. A function declaration
 * can be called that early, and a new top-level `const` that it reads would throw.
 */
export function mayRunBeforeModule(source: Source, site: Node): boolean {
  const statement = topLevelStatementOf(site);
  return isHoistedFunction(statement) && (calledByMocksIn(source).has(statement) || isCalledByCycle(source, statement));
}

/** A test runner lifts `vi.mock(…)` above the imports. These are the statements that its factory can get to. */
const calledByMocksIn = perSource((source): Set<Node> => {
  const mocks = (text: string): boolean => /\.(mock|hoisted)(<.*>)?\(/.test(text);
  const statements = mocks(source.text) ? source.code.ast.body : [];
  const reached = new Set<Node>(statements.filter(({ range }) => mocks(source.text.slice(...range))));
  for (const statement of reached) {
    for (const use of referencesIn(source, statement.range)) {
      const definition = referencedVariable(use)?.defs.at(-1);
      if (definition?.type === "FunctionName") reached.add(topLevelStatementOf(definition.node));
    }
  }
  return reached;
});

const isCalledByCycle = perNode((source: Source, statement: Node): boolean => {
  const own = path.resolve(source.filename);
  // It goes by name from file to file, so that `export *` needs no reading, and a namesake errs on the safe side.
  const names = new Set(exportsLeadingTo(source, [statement], true)?.map((name) => qualified(name, own)));
  if (names.size === 0) return false;
  const { importers } = graphOf(source);
  if (!importers) return true;
  const members = new Set([own]);
  for (const member of members) for (const importer of importers.get(member) ?? []) members.add(importer);
  const files = [...members].flatMap((name) => (name === own ? [] : (fileAt(name) ?? [])));

  const parsed = new Set<ProjectFile>();
  for (const name of names) {
    const word = new RegExp(`(?<![\\w$])${name.replace(/\W/g, "\\$&")}(?![\\w$])`);
    for (const file of files.filter((each) => importers.get(name)?.includes(each.path) ?? word.test(each.text))) {
      const other = parsed.add(file).size > MOST_PARSED ? undefined : openFile(source, file);
      const more = other && exportsUsing(other, name);
      if (!more) return true;
      for (const each of more) names.add(qualified(each, file.path));
    }
  }
  return false;
});

/** A default export goes by the path of its file. */
const qualified = (name: string, file: string): string => (name === "default" ? file : name);

/** The exports of a file that lead to its import of `name`; undefined if the file may call that while it loads. */
function exportsUsing(source: Source, name: string): string[] | undefined {
  if (/\brequire\s*\(\s*["'`][.#@~]/.test(source.text)) return undefined;
  const uses: Node[] = [];
  const renamed: string[] = [];
  for (const statement of source.code.ast.body) {
    if (!("specifiers" in statement) || !statement.source) continue;
    const from = resolveLoosely(source.filename, statement.source.value) ?? "";
    const isOwn = (imported: string | undefined): boolean =>
      imported === undefined || qualified(imported, from) === name;
    for (const specifier of statement.specifiers) {
      if (specifier.type === "ExportSpecifier" && isOwn(specifiedName(specifier.local))) {
        renamed.push(specifiedName(specifier.exported));
      }
      const reads = source.code.getDeclaredVariables(specifier).flatMap(valueUsesOf);
      const imported = specifier.type === "ImportSpecifier" ? specifiedName(specifier.imported) : "default";
      const isWhole = specifier.type !== "ImportNamespaceSpecifier" && isOwn(imported);
      // A named import may be a namespace too, from `export * as space`.
      const mayRead = ({ parent }: Node): boolean =>
        parent?.type === "MemberExpression" ? isOwn(keyName(parent)) : specifier.type === "ImportNamespaceSpecifier";
      uses.push(...reads.filter((use) => isWhole || mayRead(use)));
    }
  }
  const exported = exportsLeadingTo(source, uses, false);
  return exported && [...renamed, ...exported];
}

/**
 * The names of the exports through which `uses` can be reached. With `onlyHoisted`, only function declarations count,
 * as nothing else is there before the module runs. Without, it is undefined if the top level may call one of them.
 */
function exportsLeadingTo(source: Source, uses: readonly Node[], onlyHoisted: boolean): string[] | undefined {
  const names: string[] = [];
  const pending = new Set(uses);
  for (const use of pending) {
    const statement = topLevelStatementOf(use);
    const isExport = use.parent?.type === "ExportSpecifier" || use.parent?.type === "ExportDefaultDeclaration";
    if (onlyHoisted && !isExport && !isHoistedFunction(statement)) continue;
    if (!onlyHoisted && !isOnlyStored(use)) return undefined;
    if (use.parent?.type === "ExportSpecifier") names.push(specifiedName(use.parent.exported));
    if (statement.type === "ExportDefaultDeclaration") names.push("default");
    const declared = source.code
      .getDeclaredVariables(declarationIn(statement))
      .filter(({ defs }) => defs[0]?.type !== "Parameter");
    if (statement.type === "ExportNamedDeclaration") names.push(...declared.map(({ name }) => name));
    for (const next of declared.flatMap(valueUsesOf)) pending.add(next);
  }
  return names;
}

function valueUsesOf({ references }: Variable): Node[] {
  const uses = references.filter((reference) => !reference.isWrite()).map(({ identifier }) => identifier);
  return uses.filter(
    ({ parent }) => !/^TS(TypeReference|TypeQuery|QualifiedName|ClassImplements|InterfaceHeritage)$/.test(parent.type),
  );
}

/** What only puts a value in a declaration, and calls nothing. */
const STORES =
  /^(Export|VariableDecl|Class(Body|Decl|Expr)|(Object|Array)Expression|(Method|Property)Definition|Property$|TS(As|Satisfies)|Program)/;

/** Whether `use` lies in a function or a literal that the top level declares, and neither calls nor passes on. */
function isOnlyStored(use: Node): boolean {
  let holder = use;
  for (let node: Node | undefined = use; node; node = node.parent ?? undefined) {
    if (isFunction(node) || (node.type === "PropertyDefinition" && !node.static)) holder = node;
  }
  const runs = (node: Node): boolean =>
    !STORES.test(node.type) || ("decorators" in node && node.decorators?.length > 0);
  return closest(holder, runs) === undefined;
}

function topLevelStatementOf(node: Node): Node {
  return node.parent?.type === "Program" ? node : (closest(node, ({ parent }) => parent?.type === "Program") ?? node);
}

function isHoistedFunction(statement: Node): boolean {
  return declarationIn(statement).type === "FunctionDeclaration";
}
