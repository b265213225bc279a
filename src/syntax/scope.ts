import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { findVariable } from "@typescript-eslint/utils/ast-utils";
import { firstIndexFrom, type Node, type Range } from "./nodes";
import { perSource, type Source } from "./source";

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
  return variable.references.some(
    (reference) => reference.isWrite() && !(reference.init && variable.defs.length === 1),
  );
}

/** The expression (or function or class declaration) that a variable holds for all of its life. */
export function constantValueOf(variable: Variable): Node | undefined {
  const declarations = variable.defs.map(({ node }) => node).filter(({ type }) => type !== "TSDeclareFunction");
  const [node] = declarations;
  if (!node || declarations.length > 1 || variable.defs[0]?.type === "Parameter") return undefined;
  if (isReassigned(variable)) return undefined;
  if (node.type === "VariableDeclarator") return node.id.type === "Identifier" ? (node.init ?? undefined) : undefined;
  return /^(Function|Class)(Declaration|Expression)$/.test(node.type) ? node : undefined;
}

const startOf = (reference: Reference): number => reference.identifier.range[0];

const referencesOf = perSource((source): Reference[] =>
  (source.code.scopeManager?.scopes ?? []).flatMap((scope) => scope.references).sort((a, b) => startOf(a) - startOf(b)),
);

/** Every use of a name in `range`, in source order, those in nested functions and in types included. */
export function referencesIn(source: Source, [start, end]: Range): Reference[] {
  const all = referencesOf(source);
  return all.slice(firstIndexFrom(all, start, startOf), firstIndexFrom(all, end, startOf));
}

/** The variable behind a reference. Unlike `resolved`, it also finds the globals of a script on every ESLint. */
export function targetOf(reference: Reference): Variable | undefined {
  const variable = reference.resolved ?? findVariable(reference.from, reference.identifier.name);
  return variable && variable.defs.length > 0 ? variable : undefined;
}

const dynamicScopesOf = perSource((source): Set<Scope> => {
  const dynamic = new Set<Scope>();
  if (!/\b(eval|with)\s*\(/.test(source.text)) return dynamic;
  for (const scope of source.code.scopeManager?.scopes ?? []) {
    if (scope.type !== "with" && !scope.references.some(({ identifier }) => identifier.name === "eval")) continue;
    for (let outer: Scope | null = scope; outer && !dynamic.has(outer); outer = outer.upper) dynamic.add(outer);
  }
  return dynamic;
});

/** Whether `eval` or `with` in the function around `node` hides which variable a name means. */
export function hasDynamicNames(source: Source, node: Node): boolean {
  const dynamic = dynamicScopesOf(source);
  if (dynamic.size === 0) return false;
  const scope = source.code.getScope(node);
  for (let outer: Scope | null = scope; outer; outer = outer.upper) if (outer.type === "with") return true;
  return dynamic.has(scope.variableScope);
}
