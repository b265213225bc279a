import type { TSESTree } from "@typescript-eslint/utils";
import { Reach } from "../../../semantics/control/reachability";
import { closest, contains, statementsOf, type Node } from "../../../syntax/nodes";
import type { Reference, Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { isWrittenFirst, repeatsWithin, type Selection } from "./selection";

/** How one variable gets across the edge of a function that cannot see it. */
export interface Parameter {
  readonly variable: Variable;
  /** Its uses in the cut. */
  readonly references: readonly Reference[];
  /** Its value goes in. If not, the function declares a variable of its own. */
  readonly isInput: boolean;
  readonly isWritten: boolean;
  /** Its new value has to come back. */
  readonly isOutput: boolean;
}

/** Undefined if a copy of the variable could at some time differ from the variable itself, and something could see it. */
export function crossingOf(
  source: Source,
  cut: Selection,
  variable: Variable,
  references: readonly Reference[],
): Parameter | undefined {
  const isWritten = references.some((reference) => reference.isWrite());
  if (!isInitialised(cut, variable) || !isStable(source, cut, variable, references)) return undefined;
  if (!isWritten) return { variable, references, isInput: true, isWritten, isOutput: false };
  if (isConstant(variable) || isWatched(source, cut, variable)) return undefined;

  const isReadLater = usageOf(source, variable).lastRead >= cut.range[1] || repeatsWithin(cut.first, variable);
  const isOutput =
    isReadLater && (cut.end > Reach.inferredNo || cut.captures.exits.some(({ type }) => type !== "ReturnStatement"));
  const startsAfresh = references.every((reference) => reference.isWriteOnly()) || isWrittenFirst(references);
  const isOwn =
    isOutput && startsAfresh && cut.captures.exits.length === 0 && assignsOnEveryPath(cut.statements, references);
  return { variable, references, isInput: !isOwn, isWritten, isOutput };
}

interface Usage {
  readonly lastRead: number;
  readonly lastWrite: number;
  readonly isReassigned: boolean;
  readonly isUsedByClosure: boolean;
  readonly isWrittenByClosure: boolean;
}

const usageOf = perNode((_source: Source, variable: Variable): Usage => {
  const { references, scope, defs } = variable;
  const isInClosure = ({ from }: Reference): boolean => from.variableScope !== scope.variableScope;
  const lastOf = (some: readonly Reference[]): number =>
    some.reduce((last, { identifier }) => Math.max(last, identifier.range[0]), -1);
  const isVar = defs.some(({ parent }) => parent?.type === "VariableDeclaration" && parent.kind === "var");
  const writes = references.filter((reference) => reference.isWrite() && (isVar || !reference.init));
  return {
    lastRead: lastOf(references.filter((reference) => reference.isRead())),
    lastWrite: lastOf(writes),
    isReassigned: writes.length > 0,
    isUsedByClosure: references.some(isInClosure),
    isWrittenByClosure: writes.some(isInClosure),
  };
});

/** An assignment to it throws, where one to a parameter would not. */
function isConstant({ defs: [definition], scope }: Variable): boolean {
  const kind = definition?.parent?.type === "VariableDeclaration" ? definition.parent.kind : "let";
  return (kind !== "let" && kind !== "var") || scope.type === "function-expression-name" || scope.type === "class";
}

/** Passing a `let` or a `const` before its line has run would throw. */
function isInitialised({ range }: Selection, { defs: [definition], scope }: Variable): boolean {
  if (
    !definition ||
    definition.type === "Parameter" ||
    definition.type === "CatchClause" ||
    definition.type === "FunctionName"
  ) {
    return true;
  }
  if (definition.parent?.type === "VariableDeclaration" && definition.parent.kind === "var") return true;
  const clause = scope.type === "switch" ? closest(definition.node, ({ type }) => type === "SwitchCase") : undefined;
  return definition.node.range[1] <= range[0] && (!clause || contains(clause.range, range));
}

/** Whether nothing outside the cut changes the variable while the cut, or a closure made in it, may read it. */
function isStable(source: Source, cut: Selection, variable: Variable, references: readonly Reference[]): boolean {
  const usage = usageOf(source, variable);
  if (isMirrored(variable)) return false;
  if (!usage.isReassigned) return true;
  if (usage.isWrittenByClosure) return false;
  const here = source.code.getScope(cut.first).variableScope;
  const isReadLate = references.some(({ from }) => from.variableScope !== here);
  const waits = variable.scope.variableScope !== here && (cut.captures.awaits || cut.captures.yields);
  return !(isReadLate || waits) || (usage.lastWrite < cut.range[0] && !repeatsWithin(cut.first, variable));
}

/** In sloppy code, `arguments` and the parameters change together. */
function isMirrored({ scope, defs }: Variable): boolean {
  const uses = !scope.isStrict && defs[0]?.type === "Parameter" ? scope.set.get("arguments")?.references : undefined;
  return uses?.some(({ identifier: { parent } }) => parent.type !== "MemberExpression" || parent.computed) ?? false;
}

/** Whether a closure, a `catch` or a `finally` could see the variable before its new value has come back. */
function isWatched(source: Source, cut: Selection, variable: Variable): boolean {
  if (usageOf(source, variable).isUsedByClosure) return true;
  const { block } = variable.scope;
  const guard = closest(cut.first, (outer): boolean => outer === block || outer.type === "TryStatement");
  const hasOwnFinally = cut.captures.exits.some((exit) => {
    const outer = closest(exit, (node) => node.type === "TryStatement" && node.finalizer !== null);
    return outer !== undefined && contains(cut.range, outer.range);
  });
  return hasOwnFinally || guard?.type === "TryStatement";
}

function assignsOnEveryPath(statements: readonly TSESTree.Statement[], references: readonly Reference[]): boolean {
  const targets = new Set<Node>(references.map(({ identifier }) => identifier));
  const assigns = (node: TSESTree.Statement): boolean => {
    if (node.type === "BlockStatement") return statementsOf(node).some(assigns);
    if (node.type === "IfStatement") {
      return node.alternate !== null && assigns(node.consequent) && assigns(node.alternate);
    }
    if (node.type !== "ExpressionStatement") return node.type === "ThrowStatement";
    return node.expression.type === "AssignmentExpression" && targets.has(node.expression.left);
  };
  return statements.some(assigns);
}
