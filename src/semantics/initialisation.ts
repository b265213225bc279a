// When variables get their values, and from which statement on a function can run.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  closest,
  contains,
  declarationIn,
  firstIndexFrom,
  isCodeUnit,
  isFunction,
  isLoop,
  keyName,
  listOf,
  unwrap,
  type Node,
} from "../syntax/nodes";
import { constantValueOf, isReassigned, type Variable } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { findNode, walk } from "../syntax/walk";
import { pathOf } from "./access-paths";
import { mayImportBack } from "./import-cycle";
import { requiredBy } from "./project/exports";

/** The index of the statement of `body` in which `node` lies. */
export function indexHolding(body: Node, node: Node): number {
  return firstIndexFrom(listOf(body) ?? [], node.range[0] + 1, ({ range }) => range[0]) - 1;
}

/** The index of the first statement of `body` during which code inside its statement at `index` can run. */
export function firstRunOf(source: Source, body: Node, index: number): number {
  const statements = listOf(body) ?? [];
  const known = nextCallsIn(source, body);
  const from = reachesIn(source, body).get(index) ?? statements.length;
  let at = from;
  while (at < statements.length && !known.has(at) && !mayCall(source, statements[at] as Node, body)) at++;
  const found = known.get(at) ?? at;
  for (let passed = from; passed <= at; passed++) known.set(passed, found);
  return found;
}

/** For each statement that has been looked at, the first one from there on that may call something. */
const nextCallsIn = perNode<Node, Map<number, number>>(() => new Map());

/** For each statement, the first one by which its code may have got into other hands. */
const reachesIn = perNode((source: Source, body: Node): Map<number, number> => {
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
  return reached;
});

function hoistedFunctionIn(statement: Node): TSESTree.FunctionDeclaration | undefined {
  const inner = declarationIn(statement);
  return inner.type === "FunctionDeclaration" ? inner : undefined;
}

const ACTIVE =
  /^((Call|New|Await|Yield|TaggedTemplate|Binary)Expression|Decorator|SpreadElement|ArrayPattern|JSX\w+|(Return|Throw|ForOf|Break|Continue)Statement)$/;

function mayCall(source: Source, statement: Node, body: Node): boolean {
  const isAccess = (node: Node): boolean => {
    const isRead =
      node.type === "MemberExpression" || (node.type === "Property" && node.parent.type === "ObjectPattern");
    return isRead && accessorsIn(source, body).has(keyName(node));
  };
  const isActive = (node: Node): boolean => isAccess(node) || (ACTIVE.test(node.type) && !isHarmless(source, node));
  return findNode(source, statement, isActive, isDeferred) !== undefined;
}

function isDeferred(node: Node): boolean {
  return isFunction(node) || (node.type === "PropertyDefinition" && !node.static);
}

/** The names of the getters and setters that the statements of `body` define. Using such a property is a call. */
const accessorsIn = perNode((source: Source, body: Node): Set<string | undefined> => {
  const names = new Set<string | undefined>();
  const visit = (node: Node): boolean => {
    const isMember = node.type === "Property" || node.type === "MethodDefinition";
    if (isMember && (node.kind === "get" || node.kind === "set")) names.add(keyName(node));
    return !isDeferred(node);
  };
  walk(source, body, visit);
  return names;
});

/** Operations that hand control to no code of this file. Loading a module is one, unless that module loads this one. */
function isHarmless(source: Source, node: Node): boolean {
  if (node.type === "BinaryExpression") return node.left.type === "Literal" && node.right.type === "Literal";
  if (node.type !== "CallExpression") return false;
  const callee = unwrap(node.callee);
  const required = requiredBy(node);
  if (required !== undefined) return !mayImportBack(source, required);
  if (callee.type === "Identifier") return /^(Symbol|__import(Default|Star))$/.test(callee.name);
  const isOnObject = callee.type === "MemberExpression" && pathOf(callee.object) === "Object";
  return isOnObject && /^(freeze|defineProperty)$/.test(keyName(callee) ?? "");
}

/** The statement list that declares `variable` directly, and the index of the statement that gives it its value. */
export function declarationOf(variable: Variable): { body: Node; index: number } | undefined {
  // An enum or a namespace that is declared in parts is whole after the last.
  const definition = variable.defs.findLast(({ type }) => type !== "Type");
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
  // Only the variable of a loop's head has no statement list.
  return declarationOf(variable) ? isSetBefore(source, variable, site) : definition.node.range[1] <= site.range[0];
}

/** Whether only the code of the function that declares `variable` assigns to it, so that no call can change it. */
export const isChangedOnlyInline = perNode((_source: Source, variable: Variable): boolean =>
  variable.references.every((use) => !use.isWrite() || use.from.variableScope === variable.scope.variableScope),
);

/** Whether a variable can come to hold a second value. A `var` in a loop does, though only its declaration sets it. */
export const isEverReassigned = perNode((_source: Source, variable: Variable): boolean => {
  const [definition] = variable.defs;
  const isVar = definition?.type === "Variable" && definition.parent.kind === "var";
  const around = isVar ? closest(definition.parent, (node) => isLoop(node) || isCodeUnit(node)) : undefined;
  return (around !== undefined && isLoop(around)) || isReassigned(variable);
});

/** `constantValueOf`, once for a variable that many arms use. */
export const heldValueOf = perNode((_source: Source, variable: Variable): Node | undefined =>
  constantValueOf(variable),
);

/** Whether a variable has, from `site` on, the one value that it will ever have. */
export function isSettledAt(source: Source, variable: Variable, site: Node): boolean {
  if (isEverReassigned(source, variable)) return false;
  const [definition] = variable.defs;
  const isVar = definition?.type === "Variable" && definition.parent.kind === "var";
  return !isVar || isSetBefore(source, variable, site);
}

/** Whether `variable` has been given its value whenever control gets to `node`. */
export function isSetBefore(source: Source, variable: Variable, node: Node): boolean {
  if (isHoisted(variable)) return true;
  const declaration = declarationOf(variable);
  if (!declaration || !contains(declaration.body.range, node.range)) return false;
  const { body, index } = declaration;
  const at = indexHolding(body, node);
  const isInline = closest(node, isCodeUnit) === (isCodeUnit(body) ? body : closest(body, isCodeUnit));
  return index < (isInline ? at : firstRunOf(source, body, at));
}

/** Whether another file can assign to the variable: it is an import, or a global. */
export function isShared({ scope, defs: [definition] }: Variable): boolean {
  if (definition?.type === "ImportBinding") return true;
  return scope.type === "global" && !(definition?.type === "Variable" && definition.parent.kind === "const");
}
