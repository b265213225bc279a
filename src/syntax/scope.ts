// Variables, their references, and the scopes that hold them.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { findVariable } from "@typescript-eslint/utils/ast-utils";
import { contains, firstIndexFrom, isFunction, unwrap, type Node, type Range } from "./nodes";
import { perNode, perSource, type Source } from "./source";

export type Scope = TSESLint.Scope.Scope;

export type Variable = TSESLint.Scope.Variable;
export type Reference = TSESLint.Scope.Reference;

/** The scope of the code at `node`. Unlike `getScope`, it takes a Program to mean its module, not the globals around it. */
export function scopeAt(source: Source, node: Node): Scope {
  const inner = node.type === "Program" ? source.code.scopeManager?.acquire(node, true) : undefined;
  return inner ?? source.code.getScope(node);
}

/** What `name` means at `node`, if the file declares it. */
export function variableNamed(source: Source, name: string, node: Node): Variable | undefined {
  const variable = findVariable(scopeAt(source, node), name);
  return variable && variable.defs.length > 0 ? variable : undefined;
}

/** The variable that `identifier` names, if the file declares it. */
export function variableOf(source: Source, identifier: TSESTree.Identifier): Variable | undefined {
  return variableNamed(source, identifier.name, identifier);
}

/** Whether `name` at `node` is the environment's, as `undefined` or `Map` must be before a fix writes it. */
export function isGlobalName(source: Source, name: string, node: Node): boolean {
  return variableNamed(source, name, node) === undefined;
}

/** Whether `node` is the global called `name`. */
export function isGlobal(source: Source, node: Node, name: string): boolean {
  return node.type === "Identifier" && node.name === name && isGlobalName(source, name, node);
}

/** Whether the variable can come to hold another value than the one that it is declared with. */
export function isReassigned(variable: Variable): boolean {
  const known = reassigned.get(variable);
  if (known !== undefined) return known;
  const isDeclaredOnce = valueDefinitionsOf(variable).length === 1;
  const result = variable.references.some((reference) => reference.isWrite() && !(reference.init && isDeclaredOnce));
  if (variable.references.length > MANY_USES) reassigned.set(variable, result);
  return result;
}

/** The question comes up at each use of a variable, so for one that has many the answer is kept. */
const reassigned = new WeakMap<Variable, boolean>();

const MANY_USES = 20;

/** A type may share its name with a value, and is then the same variable. */
function valueDefinitionsOf({ defs }: Variable): Variable["defs"] {
  return defs.length > 1 ? defs.filter(({ type }) => type !== "Type") : defs;
}

/** The expression (or function or class declaration) that a variable holds for all of its life. */
export function constantValueOf(variable: Variable): Node | undefined {
  const declarations = valueDefinitionsOf(variable)
    .map(({ node }) => node)
    .filter(({ type }) => type !== "TSDeclareFunction");
  const [node] = declarations;
  if (!node || declarations.length > 1 || variable.defs[0]?.type === "Parameter") return undefined;
  if (isReassigned(variable)) return undefined;
  if (node.type === "VariableDeclarator") return node.id.type === "Identifier" ? (node.init ?? undefined) : undefined;
  return /^(Function|Class)(Declaration|Expression)$/.test(node.type) ? node : undefined;
}

const startOf = (reference: Reference): number => reference.identifier.range[0];

const scopeStart = (scope: Scope): number => scope.block.range[0];

/** With two script blocks and TypeScript's parser, vue-eslint-parser leaves the module's `childScopes` incomplete. */
export function childScopesOf(source: Source, scope: Scope): readonly Scope[] {
  return source.kind === "vue" && scope.type === "module" ? scopesUnderModule(source) : scope.childScopes;
}

/** The scopes of `<script setup>` then hang on a block scope that the parser made up, and no longer lists. */
const scopesUnderModule = perSource(({ code }): Scope[] => {
  const inner = new Set(code.scopeManager?.scopes.filter(({ block }) => block.type !== "Program"));
  return [...inner].filter(({ upper }) => !upper || !inner.has(upper)).sort((a, b) => scopeStart(a) - scopeStart(b));
});

/** A scope's own references and its child scopes, in source order, and how far the children up to each one reach. */
const contentsOf = perNode((source: Source, scope: Scope) => {
  const children = childScopesOf(source, scope).toSorted((a, b) => scopeStart(a) - scopeStart(b));
  let reach = 0;
  return {
    references: scope.references.toSorted((a, b) => startOf(a) - startOf(b)),
    children,
    reaches: children.map(({ block }) => (reach = Math.max(reach, block.range[1]))),
  };
});

/** The innermost function, block or class scope that a quick search finds to hold all of `range`. */
export function scopeHolding(source: Source, range: Range): Scope {
  for (let scope = source.code.getScope(source.code.ast); ;) {
    // Child scopes are nearly always in source order. Where they are not, the search only ends early.
    const childScopes = childScopesOf(source, scope);
    const child = childScopes[firstIndexFrom(childScopes, range[0] + 1, scopeStart) - 1];
    if (!child || !ownsAllOf(child, range)) return scope;
    scope = child;
  }
}

function ownsAllOf({ block }: Scope, range: Range): boolean {
  if (block.type === "Program") return true;
  const body = isFunction(block) || block.type === "ClassDeclaration" ? block.body : block;
  return (body.type === "BlockStatement" || body.type === "ClassBody") && contains(body.range, range);
}

/** The last long range that was asked about. An analysis of a nest goes on to ask about many of its parts. */
const lastAskedOf = perSource((): { range: Range; references: readonly Reference[] } => ({
  range: [-1, -1],
  references: [],
}));

const LONG_RANGE = 200;

/** Every use of a name in `range`, in source order, those in nested functions and in types included. */
export function referencesIn(source: Source, range: Range): Reference[] {
  const last = lastAskedOf(source);
  if (!contains(last.range, range)) {
    if (range[1] - range[0] < LONG_RANGE) return collectReferences(source, range);
    last.references = collectReferences(source, range);
    last.range = range;
  }
  const { references } = last;
  return references.slice(firstIndexFrom(references, range[0], startOf), firstIndexFrom(references, range[1], startOf));
}

function collectReferences(source: Source, range: Range): Reference[] {
  const start = range[0];
  const end = range[1];
  const found: Reference[] = [];
  const pending = [scopeHolding(source, range)];
  for (let scope = pending.pop(); scope; scope = pending.pop()) {
    if (scope.block.type !== "Program" && contains(range, scope.block.range)) {
      for (const reference of scope.references) found.push(reference);
      for (const child of scope.childScopes) pending.push(child);
      continue;
    }
    const { references, children, reaches } = contentsOf(source, scope);
    const last = firstIndexFrom(references, end, startOf);
    for (let at = firstIndexFrom(references, start, startOf); at < last; at++) found.push(references[at] as Reference);
    for (let at = firstIndexFrom(reaches, start + 1, (reach) => reach); at < children.length; at++) {
      const child = children[at] as Scope;
      if (scopeStart(child) >= end) break;
      pending.push(child);
    }
  }
  return found.sort((a, b) => startOf(a) - startOf(b));
}

/** The variable behind a reference. Unlike `resolved`, it also finds the globals of a script on every ESLint. */
export function referencedVariable(reference: Reference): Variable | undefined {
  const variable = reference.resolved ?? findVariable(reference.from, reference.identifier.name);
  return variable && variable.defs.length > 0 ? variable : undefined;
}

/** The scopes in which `with` and the old rules for functions in blocks may apply. */
function sloppyScopesOf(source: Source): readonly Scope[] {
  if (scopeAt(source, source.code.ast).isStrict) return [];
  return source.code.scopeManager?.scopes.filter(({ isStrict }) => !isStrict) ?? [];
}

const dynamicScopesOf = perSource((source): Set<Scope> => {
  const dynamic = new Set<Scope>();
  const scopes = source.code.scopeManager?.scopes ?? [];
  // Where `eval` is a configured global its uses hang on that variable, and otherwise they pass through the top scope.
  const uses =
    scopes[0]?.set.get("eval")?.references ??
    scopes[0]?.through.filter(({ identifier }) => identifier.name === "eval") ??
    [];
  for (const scope of [
    ...uses.map(({ from }) => from),
    ...sloppyScopesOf(source).filter(({ type }) => type === "with"),
  ]) {
    for (let outer: Scope | null = scope; outer && !dynamic.has(outer); outer = outer.upper) dynamic.add(outer);
  }
  return dynamic;
});

/** Sloppy code gives a function in a block a second binding in the function around it, which scope analysis leaves out. */
export const blockFunctionsOf = perSource((source): Map<Scope, Set<string>> => {
  const names = new Map<Scope, Set<string>>();
  for (const { variableScope, variables, type } of sloppyScopesOf(source)) {
    if (type !== "block" && type !== "switch") continue;
    for (const { name, defs } of variables) {
      if (defs[0]?.type === "FunctionName") {
        names.set(variableScope, (names.get(variableScope) ?? new Set<string>()).add(name));
      }
    }
  }
  return names;
});

/** Whether some code means the second binding of a block's function. */
const usesBlockFunction = perNode((source: Source, scope: Scope): boolean => {
  const names = [...(blockFunctionsOf(source).get(scope) ?? [])];
  return names.some((name) => scope.set.has(name) || scope.through.some(({ identifier }) => identifier.name === name));
});

/** Whether `eval`, `with` or a sloppy block's function hides which variable a name means, in the function around `node`. */
export function hasDynamicNames(source: Source, node: Node): boolean {
  const [dynamic, blockFunctions] = [dynamicScopesOf(source), blockFunctionsOf(source)];
  if (dynamic.size === 0 && blockFunctions.size === 0) return false;
  const scope = source.code.getScope(node);
  for (let outer: Scope | null = scope; outer; outer = outer.upper) {
    if (outer.type === "with" || (blockFunctions.has(outer) && usesBlockFunction(source, outer))) return true;
  }
  return dynamic.has(scope.variableScope);
}

/** The expression itself, or what the constant that it names was set to. */
export function resolveConstant(source: Source, node: Node): Node {
  const inner = unwrap(node);
  const variable = inner.type === "Identifier" ? variableOf(source, inner) : undefined;
  const value = variable && constantValueOf(variable);
  return value ? unwrap(value) : inner;
}

/** Whether a tag in `range` may be compiled to a call of `name`, which no reference shows. */
export function mayBeJsxFactory({ text }: Source, name: string, range: Range): boolean {
  const isFactory = /^(React|h|Fragment|createElement|jsx)$/.test(name) || text.includes(`@jsx ${name}`);
  return isFactory && /\/>|<\//.test(text.slice(...range));
}
