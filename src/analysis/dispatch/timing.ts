import type { TSESTree } from "@typescript-eslint/utils";
import { closest, contains, firstIndexFrom, isCodeUnit, isFunction, keyName, listOf, unwrap } from "../../syntax/nodes";
import type { Node } from "../../syntax/nodes";
import { isReassigned, type Variable } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import { pathOf } from "./paths";

/** The index of the statement of `body` in which `node` lies. */
export function indexHolding(body: Node, node: Node): number {
  return firstIndexFrom(listOf(body) ?? [], node.range[0] + 1, ({ range }) => range[0]) - 1;
}

/** The index of the first statement of `body` during which code inside its statement at `index` can run. */
export function firstRunOf(source: Source, body: Node, index: number): number {
  const { reached, active } = scheduleOf(source, body);
  const count = listOf(body)?.length ?? 0;
  const from = reached.get(index) ?? count;
  return active[firstIndexFrom(active, from, (at) => at)] ?? count;
}

interface Schedule {
  /** For each statement, the first one by which its code may have got into other hands. */
  readonly reached: ReadonlyMap<number, number>;
  /** The statements that may call something. */
  readonly active: readonly number[];
}

const scheduleOf = perNode((source: Source, body: Node): Schedule => {
  const statements = listOf(body) ?? [];
  // The hoisted functions that each statement names.
  const named = statements.map((): number[] => []);
  for (const [at, statement] of statements.entries()) {
    const hoisted = hoistedFunctionIn(statement);
    const own = hoisted?.id && source.code.getDeclaredVariables(hoisted).find(({ name }) => name === hoisted.id?.name);
    for (const { identifier } of own ? own.references : []) named[indexHolding(body, identifier)]?.push(at);
  }

  const reached = new Map<number, number>();
  for (const [at, statement] of statements.entries()) {
    const pending = hoistedFunctionIn(statement) ? [] : [at];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (reached.has(next)) continue;
      reached.set(next, at);
      for (const other of named[next] ?? []) pending.push(other);
    }
  }
  return { reached, active: [...statements.keys()].filter((at) => mayCall(source, statements[at] as Node)) };
});

function hoistedFunctionIn(statement: Node): TSESTree.FunctionDeclaration | undefined {
  const inner = "declaration" in statement ? statement.declaration : statement;
  return inner?.type === "FunctionDeclaration" ? inner : undefined;
}

const ACTIVE =
  /^((Call|New|Await|Yield|TaggedTemplate|Binary)Expression|Decorator|SpreadElement|ArrayPattern|JSX\w+|(Return|Throw|ForOf|Break|Continue)Statement)$/;

function mayCall(source: Source, statement: Node): boolean {
  const isDeferred = (node: Node): boolean => isFunction(node) || (node.type === "PropertyDefinition" && !node.static);
  const isActive = (node: Node): boolean => ACTIVE.test(node.type) && !isHarmless(node);
  return findNode(source, statement, isActive, isDeferred) !== undefined;
}

/** Operations that hand control to no code of this file. Loading a module is one, as import cycles are assumed away. */
function isHarmless(node: Node): boolean {
  if (node.type === "BinaryExpression") return node.left.type === "Literal" && node.right.type === "Literal";
  if (node.type !== "CallExpression") return false;
  const callee = unwrap(node.callee);
  if (callee.type === "Identifier") return /^(require|Symbol|__import(Default|Star))$/.test(callee.name);
  const isOnObject = callee.type === "MemberExpression" && pathOf(callee.object) === "Object";
  return isOnObject && /^(freeze|defineProperty)$/.test(keyName(callee) ?? "");
}

/** The statement list that declares `variable` directly, and the index of the statement that gives it its value. */
export function declarationOf(variable: Variable): { body: Node; index: number } | undefined {
  const definition = variable.defs.find(({ type }) => type !== "Type");
  const statement = definition?.type === "Variable" ? definition.parent : definition?.node;
  const outer = statement?.parent?.type.startsWith("Export") ? statement.parent : statement;
  const body = outer?.parent;
  return outer && body && listOf(body) ? { body, index: indexHolding(body, outer) } : undefined;
}

/** Whether a variable has its value from the moment that its scope is entered. */
export function isHoisted({ defs }: Variable): boolean {
  return defs.every(({ type, node }) => /^(Parameter|CatchClause|FunctionName|Type)$/.test(type) || isImport(node));
}

function isImport(node: Node): boolean {
  return node.type.startsWith("Import");
}

/** Whether `variable` can be read, whenever control gets to `site`, without the error of reading it too early. */
export function isReadableAt(source: Source, variable: Variable, site: Node): boolean {
  const [definition] = variable.defs;
  if (!definition || isHoisted(variable)) return true;
  if (definition.type === "Variable" && definition.parent.kind === "var") return true;
  const declaration = declarationOf(variable);
  if (!declaration) return !contains(definition.node.range, site.range) && definition.node.range[1] <= site.range[0];

  const { body, index } = declaration;
  // Control can enter a later case without passing the declaration.
  if (!contains(body.range, site.range)) return false;
  const at = indexHolding(body, site);
  if (closest(site, isCodeUnit) === closest(definition.node, isCodeUnit)) return index < at;
  return index < firstRunOf(source, body, at);
}

/** Whether only the code of the function that declares `variable` assigns to it, so that no call can change it. */
export const isChangedOnlyInline = perNode((_source: Source, variable: Variable): boolean =>
  variable.references.every((use) => !use.isWrite() || use.from.variableScope === variable.scope.variableScope),
);

/** `isReassigned`, once for a variable that many arms use. */
export const isEverReassigned = perNode((_source: Source, variable: Variable): boolean => isReassigned(variable));
