// What stands between a piece of code and the code around it, if it moves into a function or a block of its own.
import { closest, contains, isCodeUnit, isLoop, type Node, type Range } from "../syntax/nodes";
import { isReassigned, referencesIn, type Variable } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { walkStatements } from "../syntax/walk";
import { isWritten, pathOf } from "./access-paths";
import { capturesOf, type Captures } from "./captures";
import { isReadableAt } from "./initialisation";
import {
  isNarrowedByChecker,
  narrowingsBefore,
  narrowingsOf,
  pathsFrom,
  usesOf,
  type Narrowing,
} from "./types/narrowing";

/** How a function that cannot see a variable gets it: as an argument, as one that it also gives back, or not at all. */
export type Passing = "copy" | "copy-and-return" | "impossible";

export interface Fragment extends Captures {
  readonly range: Range;
  /** The variables that it declares, and that code outside it uses or declares too. */
  escaping(): Variable[];
  /** For one of `variables`. */
  passing(variable: Variable): Passing;
  /** Its reads of outer names and paths that the code before it may have narrowed. A function edge forgets that. */
  lostNarrowing(): Node[];
}

/** `nodes` are one expression, or statements that follow each other. The three questions are answered when asked. */
export function fragmentOf(source: Source, nodes: readonly [Node, ...Node[]]): Fragment {
  const [first] = nodes;
  const range: Range = [first.range[0], (nodes.at(-1) ?? first).range[1]];
  const captures = capturesOf(source, nodes);
  const fragment: Fragment = {
    ...captures,
    range,
    escaping: () => declaredIn(source, nodes).filter((variable) => escapes(variable, range)),
    passing: (variable) => passingOf(source, fragment, first, variable),
    lostNarrowing: () => outerPaths(source, fragment).flatMap((uses) => narrowedOnEntry(source, uses, first)),
  };
  return fragment;
}

/** The variables that `nodes` declare for the code after them: their own, and each `var` however deep it is. */
export function declaredIn(source: Source, nodes: readonly Node[]): Variable[] {
  return [...new Set(nodes.flatMap((node) => declaredBy(source, node)))];
}

const declaredBy = perNode((source: Source, statement: Node): Variable[] => {
  const variables: Variable[] = [];
  walkStatements(statement, (node) => {
    const head = loopHeadOf(node) ?? node;
    if (!head.type.endsWith("Declaration")) return;
    if (head.type === "VariableDeclaration" && head.kind !== "var" && head !== statement) return;
    variables.push(...source.code.getDeclaredVariables(head).filter(({ scope }) => scope.block !== head));
  });
  return variables;
});

function loopHeadOf(node: Node): Node | null {
  if (node.type === "ForStatement") return node.init;
  return node.type === "ForInStatement" || node.type === "ForOfStatement" ? node.left : null;
}

function escapes(variable: Variable, range: Range): boolean {
  const { defs, scope, identifiers, references } = variable;
  // Sloppy code also binds a block's function in the function around it, and a script's `var` is a global.
  if ((defs[0]?.type === "FunctionName" && !scope.isStrict) || scope.type === "global") return true;
  const isOutside = (name: Node): boolean => !contains(range, name.range);
  return identifiers.some(isOutside) || references.some(({ identifier }) => isOutside(identifier));
}

interface Usage {
  readonly lastRead: number;
  /** -1 if it keeps the value that it is declared with. */
  readonly lastWrite: number;
  readonly isUsedByClosure: boolean;
  readonly isWrittenByClosure: boolean;
}

/** Where a variable is last read and written, and whether a function inside its own does either. */
export const usageOf = perNode((_source: Source, variable: Variable): Usage => {
  const { references, scope } = variable;
  const usage = { lastRead: -1, lastWrite: -1, isUsedByClosure: false, isWrittenByClosure: false };
  for (const reference of references) {
    const [at] = reference.identifier.range;
    const isInClosure = reference.from.variableScope !== scope.variableScope;
    usage.isUsedByClosure ||= isInClosure;
    if (reference.isRead()) usage.lastRead = Math.max(usage.lastRead, at);
    if (!reference.isWrite() || (reference.init && !isVar(variable))) continue;
    usage.lastWrite = Math.max(usage.lastWrite, at);
    usage.isWrittenByClosure ||= isInClosure;
  }
  return usage;
});

export function isVar({ defs }: Variable): boolean {
  return defs.some(({ parent }) => parent?.type === "VariableDeclaration" && parent.kind === "var");
}

/** Whether a loop can run `node` again while `variable` keeps its value. */
export function repeatsWithin(node: Node, { scope }: Variable): boolean {
  const loop = closest(node, (outer) => outer === scope.block || isLoop(outer));
  return loop !== undefined && isLoop(loop) && (loop !== scope.block || loop.type === "ForStatement");
}

/** A copy will do if it never differs from the variable at a time when something could see both. */
function passingOf(source: Source, fragment: Fragment, first: Node, variable: Variable): Passing {
  const references = fragment.variables.get(variable) ?? [];
  if (!isReadableAt(source, variable, first) || isMirrored(variable)) return "impossible";
  // A constant may have thousands of uses, none of which matters.
  if (isConstant(variable)) return references.some((reference) => reference.isWrite()) ? "impossible" : "copy";
  const usage = usageOf(source, variable);
  if (usage.isWrittenByClosure) return "impossible";
  const here = source.code.getScope(first).variableScope;
  const isReadLate = references.some(({ from }) => from.variableScope !== here);
  // While the fragment is suspended, the function that declares the variable can go on.
  const waits = variable.scope.variableScope !== here && (fragment.awaits || fragment.yields);
  const changesLater = usage.lastWrite >= fragment.range[0] || (usage.lastWrite >= 0 && repeatsWithin(first, variable));
  if ((isReadLate || waits) && changesLater) return "impossible";
  if (!references.some((reference) => reference.isWrite())) return "copy";
  if (usage.isUsedByClosure || isSeenByHandler(fragment, first, variable)) return "impossible";
  return usage.lastRead >= fragment.range[1] || repeatsWithin(first, variable) ? "copy-and-return" : "copy";
}

/** An assignment to it throws, where one to a parameter would not. */
function isConstant({ defs: [definition], scope }: Variable): boolean {
  const kind = definition?.parent?.type === "VariableDeclaration" ? definition.parent.kind : "let";
  return (kind !== "let" && kind !== "var") || scope.type === "function-expression-name" || scope.type === "class";
}

/** In sloppy code, `arguments` and the parameters change together. */
function isMirrored(variable: Variable): boolean {
  const { scope, defs } = variable;
  const uses = !scope.isStrict && defs[0]?.type === "Parameter" ? scope.set.get("arguments")?.references : undefined;
  return !!uses?.some(
    ({ identifier: { parent } }) => parent.type !== "MemberExpression" || parent.computed || isReassigned(variable),
  );
}

/** Whether a `catch` or a `finally` could see the variable, or change it, before its new value has come back. */
function isSeenByHandler({ exits, range }: Fragment, first: Node, { scope }: Variable): boolean {
  const hasOwnFinally = exits.some((exit) => {
    const outer = closest(exit, (node) => node.type === "TryStatement" && node.finalizer !== null);
    return outer !== undefined && contains(range, outer.range);
  });
  const around = closest(first, (outer): boolean => outer === scope.block || outer.type === "TryStatement");
  return hasOwnFinally || around?.type === "TryStatement";
}

/** The uses of each path that starts from an outer variable, a global or `this`, in source order. */
function outerPaths(source: Source, { range, variables, thisNodes }: Fragment): Node[][] {
  const globals = referencesIn(source, range).filter(({ resolved }) => !resolved?.defs.length);
  const names = [...variables.values(), globals].flat().map(({ identifier }): Node => identifier);
  const byPath = new Map<string | undefined, Node[]>();
  for (const use of [...new Set(names), ...thisNodes].flatMap(pathsFrom)) {
    if (!byPath.get(pathOf(use))?.push(use)) byPath.set(pathOf(use), [use]);
  }
  return [...byPath.values()];
}

function narrowedOnEntry(source: Source, uses: readonly Node[], first: Node): Node[] {
  const reads = uses.filter((use) => !isOverwritten(use));
  const [read] = reads;
  if (!read || narrowingsBefore(source, read, first).length === 0) return [];
  // The first read has the type with which the fragment starts, unless an assignment comes before it.
  return (read === uses[0] ? [read] : reads).every((use) => isNarrowedByChecker(source, use) === false) ? [] : reads;
}

/**
 * The reads that the fragment may narrow by way of another variable, as `if (isText) node.data` does after
 * `const isText = node.type === "text"`. As parameters the two are strangers. `isLikely` picks the places to believe.
 */
export function narrowedByProxy(
  source: Source,
  fragment: Fragment,
  isLikely: (use: Node, narrowing: Narrowing) => boolean,
): Node[] {
  const declarators = new Set([...fragment.variables.keys()].map(({ defs }): Node | undefined => defs[0]?.node));
  const isProxy = (use: Node, { node, by }: Narrowing): boolean => {
    if (contains(fragment.range, node.range)) return pathOf(node) !== pathOf(use);
    const holder = closest(node, ({ type }) => /(Statement|Declarator)$/.test(type));
    return by !== "assignment" && holder?.type === "VariableDeclarator" && declarators.has(holder);
  };
  return outerPaths(source, fragment).flatMap((uses) => {
    const [use] = uses;
    return use && narrowingsOf(source, use).some((one) => isProxy(use, one) && isLikely(use, one)) ? uses : [];
  });
}

function isOverwritten(use: Node): boolean {
  const { parent } = use;
  const isUpdated =
    parent?.type === "UpdateExpression" || (parent?.type === "AssignmentExpression" && parent.operator !== "=");
  return !isUpdated && isWritten(use);
}

/**
 * The first read, after the fragment, of each path that the fragment may narrow for it: by an assignment, by an
 * assertion, or by a test that leaves, as in `if (!x) throw error`.
 */
export function narrowedForLater(source: Source, fragment: Fragment, leaves: boolean): Node[] {
  return outerPaths(source, fragment).flatMap(([use]) => {
    if (!use) return [];
    const inside = narrowingsOf(source, use).filter(({ node }) => contains(fragment.range, node.range));
    if (!inside.some(({ by }) => leaves || by === "assignment" || by === "assertion")) return [];
    const end = (closest(use, (node) => isCodeUnit(node) && contains(node.range, fragment.range)) ?? use).range[1];
    const later = usesOf(source, use, [fragment.range[1], end]) ?? [use];
    const [next] = later;
    return next && !isOverwritten(next) && isNarrowedByChecker(source, next) !== false ? [next] : [];
  });
}
