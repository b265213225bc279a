// Gives a fix the names that it needs from modules, and drops the imports that it leaves unused.
import type { TSESTree } from "@typescript-eslint/utils";
import { originOf, originOfVariable, type Origin } from "../semantics/import-origins";
import { mayWrite } from "../semantics/project/features";
import { commentsIn } from "../syntax/comments";
import { indentAt } from "../syntax/lines";
import { unwrap, type Node, type Range } from "../syntax/nodes";
import { isGlobalName, referencedVariable, referencesIn, variableNamed, type Variable } from "../syntax/scope";
import { perNode, perSource, type Source } from "../syntax/source";
import { quoted, styleOf } from "../syntax/style";
import { list as printList, print } from "./code";
import { fitsLine } from "./line-width";
import { insertAt, reserveTo, type Edit } from "./edits";
import { freshName } from "./fresh-names";
import { endOfLine, removalOf, withinAny } from "./statements";

/** The braces of an import, or of a destructured `require`. */
type List = TSESTree.ImportDeclaration | TSESTree.ObjectPattern;

interface Binding {
  readonly variable: Variable;
  readonly origin: Origin;
  /** The specifier or property that declares it, and the list that holds that. */
  readonly item: Node;
  readonly list: List | undefined;
}

const bindingsOf = perSource((source): Binding[] =>
  (source.code.scopeManager?.scopes ?? []).flatMap(({ variables }) =>
    variables.flatMap((one) => bindingOf(source, one) ?? []),
  ),
);

const bindingsOfExport = perNode((source: Source, key: string): Binding[] =>
  bindingsOf(source).filter(({ origin }) => `${origin.module}\0${origin.path.join()}` === key),
);

function bindingOf(source: Source, variable: Variable): Binding | undefined {
  const origin = originOfVariable(source, variable);
  const [definition] = variable.defs;
  if (!origin || origin.promisified || !definition) return undefined;
  const { node, name } = definition;
  if ([node, node.parent].some((one) => one && "importKind" in one && one.importKind === "type")) return undefined;
  if (node.type === "ImportSpecifier") return { variable, origin, item: node, list: node.parent as List };
  const pattern = name.parent.type === "Property" ? name.parent.parent : undefined;
  if (pattern?.type === "ObjectPattern") return { variable, origin, item: name.parent, list: pattern };
  // What a compiler has wrapped may be the module or an object around it.
  const isWrapped =
    node.type === "VariableDeclarator" &&
    node.init?.type === "CallExpression" &&
    node.init.arguments[0]?.type !== "Literal";
  return isWrapped ? undefined : { variable, origin, item: node, list: undefined };
}

/** Gives one fix the names that it needs from modules, and leaves the file's imports right after it. */
export class ImportEditor {
  private readonly added = new Map<List | string, Map<string, string>>();
  private readonly needed = new Set<Variable>();
  private readonly dropped: Range[] = [];

  /** The fix writes its code at `place`, at `inner` or anywhere between the two. */
  constructor(
    private readonly source: Source,
    private readonly place: Node,
    private readonly inner: Node = place,
  ) {}

  /** Whether the file can already reach something of `module` at the place. */
  has(module: string): boolean {
    return !!this.findVisible(({ origin }) => origin.module === module);
  }

  /** Whether the file imports `name` from `module` by that name. */
  hasExport(module: string, name: string): boolean {
    return !!this.findExport(module, name);
  }

  /** Code for the export `name` of `module`, spelled as `sibling` is if that is a member of the same module. */
  reference(module: string, name: string, sibling?: Node): string {
    const inner = sibling && unwrap(sibling);
    const like = inner?.type === "SequenceExpression" ? inner.expressions.at(-1) : inner;
    const owner = like?.type === "MemberExpression" ? originOf(this.source, like.object) : undefined;
    const needed = like ? referencesIn(this.source, like.range).flatMap((one) => referencedVariable(one) ?? []) : [];
    const isModule = owner?.module === module && owner.path.length === 0 && !owner.promisified;
    if (like?.type === "MemberExpression" && isModule && needed.every((one) => this.sees(one))) {
      for (const variable of needed) this.need(variable);
      return `${this.source.code.getText(like.object)}.${name}`;
    }
    const exact = this.findExport(module, name);
    if (exact) return this.need(exact.variable);
    const whole = this.findExport(module, "");
    if (whole) return `${this.need(whole.variable)}.${name}`;

    const list =
      this.findVisible((one) => !!one.list && moduleOfList(this.source, one.list) === module)?.list ?? module;
    const names = this.added.get(list) ?? new Map<string, string>();
    this.added.set(list, names);
    // Every fix that adds a name reaches up to the imports, so no two of them land in one pass.
    const local = names.get(name) ?? freshName(this.source, [name], this.source.code.ast);
    names.set(name, local);
    return local;
  }

  /** Notes that the fix deletes the code in `range`. */
  drop(range: Range): void {
    this.dropped.push(range);
  }

  edits(): Edit[] {
    const variables = new Set(
      this.dropped.flatMap((range) => referencesIn(this.source, range).map(referencedVariable)),
    );
    const touched = bindingsOf(this.source).filter(
      ({ variable }) => variables.has(variable) && !this.needed.has(variable),
    );
    const unused = touched.filter(({ variable }) => !this.lastRemaining(variable));
    const lists = new Set([...unused.map(({ list }) => list), ...this.added.keys()]);
    return [
      ...[...lists]
        .filter((list) => list !== undefined)
        .flatMap((list) => (typeof list === "string" ? [this.newImport(list)] : this.editList(list, unused))),
      ...unused.flatMap(({ list, item }) => (list ? [] : removeDeclaration(this.source, item))),
      ...touched.flatMap(({ variable }) => this.waitForOthers(variable)),
    ];
  }

  private need(variable: Variable): string {
    this.needed.add(variable);
    return variable.name;
  }

  private sees(variable: Variable): boolean {
    return [this.place, this.inner].every((node) => variableNamed(this.source, variable.name, node) === variable);
  }

  /** The name "" stands for the whole module. */
  private findExport(module: string, name: string): Binding | undefined {
    return bindingsOfExport(this.source, `${module}\0${name}`).find((one) => this.isVisible(one));
  }

  private findVisible(test: (binding: Binding) => boolean): Binding | undefined {
    return bindingsOf(this.source).find((one) => test(one) && this.isVisible(one));
  }

  private isVisible({ variable, item }: Binding): boolean {
    const isReady = variable.defs[0]?.type === "ImportBinding" || item.range[1] <= this.place.range[0];
    return isReady && this.sees(variable);
  }

  /** The last use of an import that the fix leaves in place. */
  private lastRemaining({ references }: Variable): Node | undefined {
    const isDropped = withinAny(this.dropped);
    return references.findLast(({ init, identifier }) => !init && !isDropped(identifier.range))?.identifier;
  }

  /**
   * If the fixes of one pass together took every use of an import, none of them would drop it. So the fix with the last
   * use reaches back to the use before, which holds it over to a pass in which it is alone.
   */
  private waitForOthers(variable: Variable): Edit[] {
    const before = this.lastRemaining(variable);
    const start = this.dropped.reduce((lowest, range) => Math.min(lowest, range[0]), this.place.range[0]);
    return before && before.range[1] <= start ? [reserveTo(before.range[1])] : [];
  }

  private editList(list: List, unused: readonly Binding[]): Edit[] {
    const { source } = this;
    const items: Node[] =
      list.type === "ObjectPattern"
        ? list.properties
        : list.specifiers.filter(({ type }) => type === "ImportSpecifier");
    const [first, second] = items;
    const last = items.findLast(({ type }) => type !== "RestElement");
    if (!first || !last) return [];
    const added = this.specifiers(list, list.type === "ObjectPattern" ? ": " : " as ");
    const isTall = first.loc.start.line > list.loc.start.line;
    const lineBreak = `,${styleOf(source).eol}${indentAt(source, first.range[0])}`;
    const gap = isTall && second?.loc.start.line !== first.loc.start.line ? lineBreak : ", ";
    const texts = items.slice(0, items.indexOf(last) + 1).map((item) => source.code.getText(item));
    const kept = texts.filter((_text, index) => !unused.some(({ item }) => item === items[index]));
    if (commentsIn(source, list.range).length > 0) return this.editAroundComments(items, added, unused, gap);
    if (kept.length + added.length === 0) return removeList(source, list);
    const isSorted = texts.every((text, index) => index === 0 || (texts[index - 1] ?? "").localeCompare(text) <= 0);
    const all = isSorted ? [...kept, ...added].sort((a, b) => a.localeCompare(b)) : [...kept, ...added];
    const edit: Edit = { range: [first.range[0], last.range[1]], text: all.join(gap) };
    return [isTall || last !== items.at(-1) || added.length === 0 ? edit : wrapped(source, edit, all)];
  }

  /** Where comments stand between the names, each name is edited in its place. */
  private editAroundComments(items: readonly Node[], added: string[], unused: readonly Binding[], gap: string): Edit[] {
    const waiting = [...added];
    const edits = items.flatMap((item): Edit[] => {
      if (!unused.some((one) => one.item === item)) return [];
      const text = waiting.shift();
      if (text !== undefined) return [{ range: item.range, text: this.commentsOf(item) + text }];
      const next = this.source.code.getTokenAfter(item);
      const stop = next?.value === "," ? next.range[1] : item.range[1];
      const blanks = /^[ \t]*/.exec(this.source.text.slice(stop, stop + 80))?.[0].length ?? 0;
      const range: Range = [item.range[0], stop + blanks];
      return [{ range, text: this.commentsOf({ range }) }];
    });
    return [...waiting.map((text) => insertAt(items[0]?.range[0] ?? 0, text + gap)), ...edits];
  }

  /** The comments inside what an edit replaces, ready to stand before code. */
  private commentsOf({ range }: { readonly range: Range }): string {
    const { source } = this;
    const lineBreak = styleOf(source).eol + indentAt(source, range[0]);
    return commentsIn(source, range)
      .map((comment) => source.text.slice(...comment.range) + (comment.type === "Line" ? lineBreak : " "))
      .join("");
  }

  private specifiers(list: List | string, alias: string): string[] {
    return [...(this.added.get(list) ?? [])].map(([name, local]) => (name === local ? name : name + alias + local));
  }

  private newImport(module: string): Edit {
    const { source } = this;
    const { eol, semi } = styleOf(source);
    const { body } = source.code.ast;
    const isModule = body.some(({ type }) => /^(Import|Export)/.test(type));
    const isImport = (node: Node): boolean =>
      node.type === "ImportDeclaration" ||
      (!isModule && node.type === "VariableDeclaration" && /\brequire\(/.test(source.code.getText(node).slice(0, 200)));
    const imports = body.filter(
      (node) => node.range[1] <= this.place.range[0] && (isImport(node) || ("directive" in node && node.directive)),
    );
    const isPrefixed = /["']node:/.test(source.text) || (isModule && !/["'](fs|path|os)["']/.test(source.text));
    const name = quoted(
      source,
      (isPrefixed && /^(fs|fs\/promises|path|test)$/.test(module)) || module === "test" ? `node:${module}` : module,
    );
    const asImport = isModule || !isGlobalName(source, "require", this.place);
    const names = this.specifiers(module, asImport ? " as " : ": ").join(", ");
    const old = [...(this.added.get(module) ?? [])]
      .map(([member, local]) => `${local} = require(${name}).${member}`)
      .join(", ");
    const required = !mayWrite(source, "ES2015") ? `var ${old}` : `const { ${names} } = require(${name})`;
    const line = (isModule ? `import { ${names} } from ${name}` : required) + semi;
    // Node's own modules come first, by custom.
    const after =
      imports.findLast((node) => /["'](node:\w+|fs|path|os)(\/\w+)?["']/.test(source.code.getText(node))) ??
      imports.at(-1);
    return after ? insertAt(endOfLine(source, after), eol + line) : insertAt(body[0]?.range[0] ?? 0, line + eol);
  }
}

function moduleOfList(source: Source, list: List): string | undefined {
  if (list.type === "ImportDeclaration") return list.source.value.replace(/^node:/, "");
  const origin =
    list.parent.type === "VariableDeclarator" && list.parent.init ? originOf(source, list.parent.init) : undefined;
  return origin?.path.length === 0 ? origin.module : undefined;
}

/** `edit`, which gives a list on one line its `names`; or one name on each line, if that line would be too long. */
function wrapped(source: Source, edit: Edit, names: readonly string[]): Edit {
  const [start, end] = edit.range;
  const line = source.code.lines[source.code.getLocFromIndex(start).line - 1] ?? "";
  if (!fitsLine(source, line) || fitsLine(source, line, edit.text.length - (end - start))) return edit;
  const range: Range = [source.text.lastIndexOf("{", start), source.text.indexOf("}", end) + 1];
  return { range, text: print(printList(source, "{}", names), indentAt(source, start), Infinity) };
}

function removeList(source: Source, list: List): Edit[] {
  const other =
    list.type === "ImportDeclaration" ? list.specifiers.find(({ type }) => type !== "ImportSpecifier") : undefined;
  if (list.type === "ObjectPattern") {
    return list.properties.some(({ type }) => type === "RestElement") ? [] : removeDeclaration(source, list.parent);
  }
  const brace = source.code.getTokenBefore(list.source, { filter: ({ value }) => value === "}" });
  return other && brace ? [{ range: [other.range[1], brace.range[1]], text: "" }] : removeStatement(source, list);
}

/** Removes the statement of a specifier or a declarator that is alone in it. */
function removeDeclaration(source: Source, item: Node): Edit[] {
  const { parent } = item;
  const count =
    parent?.type === "ImportDeclaration"
      ? parent.specifiers.length
      : parent?.type === "VariableDeclaration" && parent.declarations.length;
  return parent && count === 1 && !parent.parent?.type.startsWith("Export") ? removeStatement(source, parent) : [];
}

function removeStatement(source: Source, statement: Node): Edit[] {
  if (commentsIn(source, statement.range).length > 0) return [];
  const removal = removalOf(source, statement);
  if (removal.comments.length === 0) return [removal.edit];
  const rest = /^[ \t]*(\r?\n[ \t]*)?/.exec(source.text.slice(statement.range[1], statement.range[1] + 200))?.[0] ?? "";
  return [{ range: [statement.range[0], statement.range[1] + rest.length], text: "" }];
}
