// Follows an import, through barrels, to the declaration in the file that makes the value.
import type { TSESTree } from "@typescript-eslint/utils";
import path from "node:path";
import { isFunction, keyName, unwrap, type FunctionNode, type Node } from "../../syntax/nodes";
import { isReassigned, variableOf, type Variable } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { pathOf } from "../access-paths";
import { fileAt, openFile, resolveImport, type ProjectFile } from "./files";

/** How many files one import may lead through, and how many it may look into among the `export *` of barrels. */
export const LONGEST_IMPORT_CHAIN = 8;
const MOST_FILES = 500;

export interface ImportedDeclaration {
  /** The declaring file, without types. In one lint pass it is always the same object. */
  readonly source: Source;
  /** The function, class, enum or namespace, or the value that the variable or export is given. */
  readonly node: Node;
  /** The variable that holds it, which is never reassigned. `export default 1` and `exports.a = 1` have none. */
  readonly variable: Variable | undefined;
  /** What the expression goes on to read of it: `["Red"]` for `Colour.Red`. */
  readonly members: readonly string[];
  /** Set for a variable that its file assigns again. `node` is then only its name. */
  readonly isReassigned?: true;
}

/** Tells from a file's text whether its declaration of `name` could matter. If not, the file is not parsed. */
export type FileFilter = (file: ProjectFile, name: string) => boolean;

interface Search {
  readonly isWanted: FileFilter;
  readonly resolve: typeof fileBehind;
  readonly seen: Set<string>;
  readonly depth: number;
}

/** An export of a module: an expression or a declaration in it, or a path into another module. */
type Export = Node | { readonly from: string; readonly path: readonly string[] };

/** The declaration in another file behind `name`, `space.name` or `require("./a").name`; undefined if it is unknown. */
export function declarationBehind(
  source: Source,
  node: Node,
  isWanted: FileFilter = () => true,
  resolve = fileBehind,
): ImportedDeclaration | undefined {
  const found = follow(source, node, [], { isWanted, resolve, seen: new Set(), depth: 0 });
  return found?.source === source ? undefined : found;
}

/** The function of another file that `callee` is. */
export function functionBehind(
  source: Source,
  callee: Node,
  isWanted?: FileFilter,
): { source: Source; fn: FunctionNode } | undefined {
  const found = declarationBehind(source, callee, isWanted);
  return found?.members.length === 0 && isFunction(found.node) ? { source: found.source, fn: found.node } : undefined;
}

/** The module that `node` loads, if it is a `require` of a fixed name. */
export function requiredBy(node: Node): string | undefined {
  const isRequire =
    node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "require";
  const [name] = isRequire ? node.arguments : [];
  return name?.type === "Literal" && typeof name.value === "string" ? name.value : undefined;
}

function follow(
  source: Source,
  start: Node,
  startMembers: readonly string[],
  search: Search,
): ImportedDeclaration | undefined {
  const members = [...startMembers];
  const passed = new Set<Variable>();
  for (let node = unwrap(start); ; node = unwrap(node)) {
    const required = requiredBy(node);
    if (required !== undefined) return enter(source, required, members, search);
    const name = node.type === "MemberExpression" ? keyName(node) : undefined;
    if (node.type === "MemberExpression" && name !== undefined) {
      members.unshift(name);
      node = node.object;
      continue;
    }
    if (node.type !== "Identifier") return { source, node, variable: [...passed].at(-1), members };

    const variable = variableOf(source, node);
    if (variable && isReassigned(variable)) return { source, node, variable: undefined, members, isReassigned: true };
    const link = variable && !passed.has(variable) ? linkOf(variable) : undefined;
    if (!variable || !link) return undefined;
    passed.add(variable);
    members.unshift(...link.path);
    if ("from" in link) return enter(source, link.from, members, search);
    node = link.node;
  }
}

/** What a variable holds: a path into a module or into a node of this file. */
function linkOf(
  variable: Variable,
): (({ readonly from: string } | { readonly node: Node }) & { path: string[] }) | undefined {
  // The last definition of an overloaded function has the body.
  const definition = variable.defs.findLast(({ type }) => type !== "Type");
  if (!definition) return undefined;
  const { node, name } = definition;
  if (node.type === "TSImportEqualsDeclaration") {
    const target = node.moduleReference;
    return target.type === "TSExternalModuleReference" ? { from: target.expression.value, path: [] } : undefined;
  }
  if (node.parent?.type === "ImportDeclaration") {
    const imported = node.type === "ImportSpecifier" ? specifiedName(node.imported) : "default";
    return { from: node.parent.source.value, path: node.type === "ImportNamespaceSpecifier" ? [] : [imported] };
  }
  if (node.type !== "VariableDeclarator") {
    return /^(Parameter|CatchClause)$/.test(definition.type) ? undefined : { node, path: [] };
  }
  const key = name.parent?.type === "Property" && name.parent.parent === node.id ? keyName(name.parent) : undefined;
  if (!node.init || (node.id !== name && key === undefined)) return undefined;
  return { node: node.init, path: key === undefined ? [] : [key] };
}

export function specifiedName(name: TSESTree.Identifier | TSESTree.StringLiteral): string {
  return name.type === "Identifier" ? name.name : name.value;
}

/** The disk is asked once in a lint pass, however many names come from the file. */
export const fileBehind = perNode((importer: Source, specifier: string): ProjectFile | undefined => {
  const target = resolveImport(path.resolve(importer.filename), specifier);
  return target ? fileAt(target) : undefined;
});

function enter(
  importer: Source,
  specifier: string,
  members: readonly string[],
  outer: Search,
): ImportedDeclaration | undefined {
  const file = outer.depth < LONGEST_IMPORT_CHAIN ? outer.resolve(importer, specifier) : undefined;
  const key = `${file?.path} ${members.join()}`;
  if (!file || outer.seen.has(key) || outer.seen.add(key).size > MOST_FILES) return undefined;
  const source = isWorthParsing(file, members, outer.isWanted) ? openFile(importer, file) : undefined;
  if (!source) return undefined;

  const search = { ...outer, depth: outer.depth + 1 };
  const { named, stars, whole, isModule } = exportsOf(source);
  // The default export of CommonJS is `module.exports`.
  const [name, ...rest] = members[0] === "default" && !isModule && !named.has("default") ? members.slice(1) : members;
  if (name !== undefined && named.has(name)) {
    const found = named.get(name);
    return (
      found &&
      ("from" in found
        ? enter(source, found.from, [...found.path, ...rest], search)
        : follow(source, found, rest, search))
    );
  }
  if (whole && whole.type !== "ObjectExpression") {
    return follow(source, whole, name === undefined ? [] : [name, ...rest], search);
  }
  if (name === undefined || name === "default") return undefined;
  for (const star of stars.toReversed()) {
    const found = enter(source, star, [name, ...rest], search);
    if (found) return found;
  }
  return undefined;
}

const PASSES_ON_ALL = /\bexport\s*\*|(\.\.\.|\bexports\s*=)\s*require\(/;

/** A file is parsed if the caller wants what it declares, or if it may hand the name on from a third file. */
function isWorthParsing(file: ProjectFile, members: readonly string[], isWanted: FileFilter): boolean {
  const { text } = file;
  const [first = "default", second] = members;
  const name = first === "default" && !/^export\b/m.test(text) ? (second ?? first) : first;
  const known = mentions.get(file) ?? new Map<string, Mention>();
  const mention = known.get(name) ?? mentionOf(text, name);
  mentions.set(file, known.set(name, mention));
  return mention === "passed-on" || (mention === "declared" && isWanted(file, name));
}

type Mention = "absent" | "declared" | "passed-on";

/** Many files import the same names. */
const mentions = new WeakMap<ProjectFile, Map<string, Mention>>();

function mentionOf(text: string, name: string): Mention {
  if (name !== "default" && !text.includes(name)) return PASSES_ON_ALL.test(text) ? "passed-on" : "absent";
  const exported = name === "default" ? EXPORTS_DEFAULT.exec(text) : undefined;
  const local = name === "default" ? exported?.[1] : name;
  return (local === undefined ? exported : declares(text, local)) ? "declared" : "passed-on";
}

const EXPORTS_DEFAULT = /\b(?:export default|module\.exports =|export =)\s*(?:([\w$]+)[ \t]*(?:;|$)|(?!require\())/m;
const AFTER_KEYWORD = /(?<=\b(function\*?|class|enum)\s+)/y;
/** `= value` or `: Type = value`, where the value is no `require` and no other name. */
const BEFORE_VALUE = /\s*(:[^=;\n]+)?=(?![=>])(?!\s*(require\(|[\w$.]+[ \t]*([;,]|$)))/my;

/** Whether the text makes the value of `name` itself. A pattern for each name would take longer to compile than to run. */
function declares(text: string, name: string): boolean {
  for (let at = text.indexOf(name); at >= 0 && name !== ""; at = text.indexOf(name, at + 1)) {
    const end = at + name.length;
    if (/[\w$]/.test(text.charAt(at - 1) + text.charAt(end))) continue;
    [AFTER_KEYWORD.lastIndex, BEFORE_VALUE.lastIndex] = [at, end];
    if (AFTER_KEYWORD.test(text) || BEFORE_VALUE.test(text)) return true;
  }
  return false;
}

interface Exports {
  /** A name that is exported in a way that cannot be followed maps to undefined. */
  readonly named: Map<string, Export | undefined>;
  /** The modules all of whose exports it hands on. */
  readonly stars: string[];
  /** The value of `module.exports` or of `export =`. */
  whole?: Node;
  isModule: boolean;
}

const exportsOf = perSource((source): Exports => {
  const found: Exports = { named: new Map(), stars: [], isModule: false };
  for (const statement of source.code.ast.body) {
    found.isModule ||= statement.type.startsWith("Export");
    if ("exportKind" in statement && statement.exportKind === "type" && "source" in statement && statement.source) {
      continue;
    }
    if (statement.type === "ExportNamedDeclaration") addNamed(source, statement, found);
    else if (statement.type === "ExportDefaultDeclaration") found.named.set("default", statement.declaration);
    else if (statement.type === "TSExportAssignment") addWhole(statement.expression, found);
    else if (statement.type === "ExportAllDeclaration" && !statement.exported) found.stars.push(statement.source.value);
    else if (statement.type === "ExportAllDeclaration" && statement.exported) {
      found.named.set(specifiedName(statement.exported), { from: statement.source.value, path: [] });
    }
  }
  if (!found.isModule) addCommonJs(source, found);
  return found;
});

function addNamed(
  source: Source,
  { declaration, specifiers, source: from }: TSESTree.ExportNamedDeclaration,
  { named }: Exports,
): void {
  for (const { local, exported } of specifiers) {
    named.set(specifiedName(exported), from ? { from: from.value, path: [specifiedName(local)] } : local);
  }
  for (const { name, defs } of declaration ? source.code.getDeclaredVariables(declaration) : []) {
    const definition = defs.find(({ type }) => type !== "Parameter" && type !== "Type");
    if (definition) named.set(name, definition.name);
  }
}

/** An export counts if the file sets it once, at its top level. The `exports.a = void 0` of compilers is passed over. */
function addCommonJs(source: Source, found: Exports): void {
  const references = (source.code.scopeManager?.scopes ?? []).flatMap((scope) => scope.references);
  const uses = references.filter(
    ({ identifier, resolved }) => /^(module|exports)$/.test(identifier.name) && !resolved?.defs.length,
  );
  for (const { identifier } of uses.sort((a, b) => a.identifier.range[0] - b.identifier.range[0])) {
    let target: Node = identifier;
    while (target.parent?.type === "MemberExpression" && target.parent.object === target) target = target.parent;
    const assignment = target.parent;
    const match = /^(?:module\["exports"\]|exports)(?:\["([^"]+)"\])?$/.exec(pathOf(target) ?? "");
    if (!match || target === identifier || assignment?.type !== "AssignmentExpression" || assignment.left !== target) {
      continue;
    }
    let value: Node = assignment.right;
    while (value.type === "AssignmentExpression") value = value.right;
    if (value.type === "UnaryExpression" && value.operator === "void") continue;

    const isCertain = assignment.operator === "=" && isTopLevel(assignment);
    if (match[1] !== undefined) found.named.set(match[1], isCertain && !found.named.has(match[1]) ? value : undefined);
    else if (isCertain && !found.whole && found.named.size === 0) addWhole(value, found);
    else return void Object.assign(found, { named: new Map(), stars: [], whole: undefined });
  }
}

function isTopLevel({ parent }: Node): boolean {
  return parent?.type === "AssignmentExpression" ? isTopLevel(parent) : parent?.parent?.type === "Program";
}

function addWhole(value: Node, found: Exports): void {
  found.whole = value;
  for (const property of value.type === "ObjectExpression" ? value.properties : []) {
    const name = property.type === "Property" ? keyName(property) : undefined;
    if (name !== undefined && property.type === "Property") {
      found.named.set(name, property.kind === "init" ? property.value : undefined);
      continue;
    }
    // A spread or a computed key may replace what stands before it.
    for (const earlier of found.named.keys()) found.named.set(earlier, undefined);
    const spread = property.type === "SpreadElement" ? requiredBy(property.argument) : undefined;
    if (spread === undefined) found.stars.length = 0;
    else found.stars.push(spread);
  }
}
