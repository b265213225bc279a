import type { TSESTree } from "@typescript-eslint/utils";
import { capturesOf, type Captures } from "../../../semantics/captures";
import { endOf, type Reach } from "../../../semantics/control/reachability";
import { lowestEnd } from "../../../semantics/control/reachability-after-edit";
import { commentsIn, isRegionDirective } from "../../../syntax/comments";
import type { FunctionNode, Node, Range } from "../../../syntax/nodes";
import { closest, contains, enclosingFunction, isLoop, isUsing, siblingOf } from "../../../syntax/nodes";
import { hasDynamicNames, type Reference, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";

/** Statements that follow each other, and could become the body of a function. */
export interface Selection {
  readonly statements: readonly TSESTree.Statement[];
  readonly first: TSESTree.Statement;
  readonly last: TSESTree.Statement;
  readonly range: Range;
  /** The function that they are in. */
  readonly fn: FunctionNode | undefined;
  readonly captures: Captures;
  /** Whether control can run off their end. */
  readonly end: Reach;
  /** The `var`s that they declare, and that code outside declares too. */
  readonly sharedVars: ReadonlySet<Variable>;
}

/** Undefined if the statements cannot leave their place, whatever kind of function they go to. */
export function cutOf(source: Source, statements: readonly TSESTree.Statement[]): Selection | undefined {
  const [first] = statements;
  const last = statements.at(-1);
  if (!first || !last || hasDynamicNames(source, first)) return undefined;
  const range: Range = [first.range[0], last.range[1]];
  if (commentsIn(source, range).some(isRegionDirective) || (statements.some(isUsing) && siblingOf(last))) {
    return undefined;
  }

  const sharedVars = new Set<Variable>();
  for (const variable of declaredIn(source, statements)) {
    const isShared = variable.identifiers.some((identifier) => !contains(range, identifier.range));
    if (isShared) sharedVars.add(variable);
    else if (!staysInside(variable, first, range)) return undefined;
  }
  const end = lowestEnd(statements, (node) => endOf(source, node));
  return {
    statements,
    first,
    last,
    range,
    end,
    sharedVars,
    fn: enclosingFunction(first),
    captures: capturesOf(source, statements),
  };
}

function declaredIn(source: Source, statements: readonly Node[]): Set<Variable> {
  const variables = new Set<Variable>();
  const list = statements[0]?.parent;
  const visit = (node: Node): void => {
    const head = loopHeadOf(node) ?? node;
    if (!head.type.endsWith("Declaration")) return;
    // A nested `let` or `const` cannot be seen from outside.
    if (head.type === "VariableDeclaration" && head.kind !== "var" && head.parent !== list) return;
    for (const variable of source.code.getDeclaredVariables(head)) {
      if (variable.scope.block !== head) variables.add(variable);
    }
  };
  for (const statement of statements) walkStatements(statement, visit);
  return variables;
}

function loopHeadOf(node: Node): Node | null {
  if (node.type === "ForStatement") return node.init;
  return node.type === "ForInStatement" || node.type === "ForOfStatement" ? node.left : null;
}

function staysInside(variable: Variable, first: Node, range: Range): boolean {
  const { references, defs, scope } = variable;
  if (references.some(({ identifier }) => !contains(range, identifier.range))) return false;
  // Sloppy code also binds a block's function in the function around it, and a script's `var` is a global.
  if ((defs[0]?.type === "FunctionName" && !scope.isStrict) || scope.type === "global") return false;
  if (defs[0]?.parent?.type !== "VariableDeclaration" || defs[0].parent.kind !== "var") return true;
  // In a loop, a `var` keeps its value from one pass to the next, and all closures share it.
  return (
    !repeatsWithin(first, variable) ||
    (isWrittenFirst(references) && references.every(({ from }) => from.variableScope === scope))
  );
}

/** Whether a loop can run `node` again while `variable` keeps its value. */
export function repeatsWithin(node: Node, { scope }: Variable): boolean {
  const loop = closest(node, (outer) => outer === scope.block || isLoop(outer));
  return loop !== undefined && isLoop(loop) && (loop !== scope.block || loop.type === "ForStatement");
}

/** Whether the first of `references` is a plain assignment that runs before each of the others. */
export function isWrittenFirst(references: readonly Reference[]): boolean {
  const [first, second] = references;
  const write = first?.isWriteOnly() ? first.identifier.parent : undefined;
  if (write?.type !== "VariableDeclarator" && write?.type !== "AssignmentExpression") return references.length === 0;
  const holder =
    write.parent.type === "ExpressionStatement" || write.parent.type === "VariableDeclaration"
      ? write.parent
      : undefined;
  const region = holder?.parent.type === "IfStatement" ? undefined : holder?.parent;
  if (!region || (second && contains(write.range, second.identifier.range))) return false;
  return references.every(({ identifier }) => contains(region.range, identifier.range));
}
