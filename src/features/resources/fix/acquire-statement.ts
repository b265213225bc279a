import type { TSESTree } from "@typescript-eslint/utils";
import { endsOnNextLine } from "../../../edit/statements";
import { outermost } from "../../../semantics/classes";
import { alwaysExits } from "../../../semantics/control/reachability";
import { closest, contains, isFunction, listOf, type Node } from "../../../syntax/nodes";
import { isReassigned, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import type { Resource } from "../analyse";
import { conditionsAround } from "../lifetime/conditions";
import { mayThrow } from "../lifetime/may-throw";
import type { Use } from "../model/uses";
import type { Value } from "../model/values";

/** The statement that acquires a resource, after which a fix arranges its release. */
export interface AcquireStatement {
  readonly statement: TSESTree.Statement;
  readonly block: Node;
  /** The variables that have the resource after it. */
  readonly holders: readonly (readonly [Variable, Value])[];
  /** Set if it is `const name = acquire()` and nothing more, so that the keyword could be `using`. */
  readonly declarator?: (TSESTree.VariableDeclarator & { readonly id: TSESTree.Identifier }) | undefined;
  /** Whether the holders are declared by it, and keep their value. */
  readonly isConstant: boolean;
  readonly isAwaited: boolean;
  /** Whether the acquire is one arm of a choice, whose other arm gives nothing. */
  readonly isOptional: boolean;
}

export function anchorOf(
  source: Source,
  { site, variables, carriers, home, uses }: Resource,
): AcquireStatement | undefined {
  const { call } = site;
  const own = closest(call, (node) => isFunction(node) || (!!node.parent && !!listOf(node.parent)));
  if (site.callback || !own?.parent || !contains(home.range, own.range)) return undefined;
  if (own.type !== "VariableDeclaration" && own.type !== "ExpressionStatement") return undefined;
  const statement = attemptAround(source, own, uses) ?? own;
  const awaited = outermost(call).parent;
  const isAwaited = awaited?.type === "AwaitExpression";
  const result = outermost(isAwaited ? awaited : call);
  const failsLater = (node: Node): boolean =>
    node.range[1] > result.range[1] && mayThrow(source, node) && !carriers.has(node);
  if (endsOnNextLine(source, own) || findNode(source, own, failsLater, isFunction)) return undefined;

  const isSetHere = (variable: Variable): boolean =>
    variable === site.named?.variable ||
    variable.references.some((one) => one.isWrite() && contains(statement.range, one.identifier.range));
  const holders = [...variables].filter(([variable]) => isSetHere(variable));
  const isConstant = holders.every(([variable]) => !isReassigned(variable));
  const [first, second] = statement.type === "VariableDeclaration" ? statement.declarations : [];
  const isOptional = conditionsAround(call, own).length > 0;
  const isWhole = first?.init === result || (isOptional && first?.init === result.parent);
  const isPlain = !second && isWhole && first?.id.type === "Identifier" && isConstant && !site.named;
  const declarator = isPlain ? (first as AcquireStatement["declarator"]) : undefined;
  return { statement, block: statement.parent, holders, declarator, isConstant, isAwaited, isOptional };
}

/** The `try` of `try { fd = open() } catch { return }`, after which the resource is there for certain. */
function attemptAround(
  source: Source,
  own: TSESTree.Statement,
  uses: readonly Use[],
): TSESTree.TryStatement | undefined {
  const attempt = own.parent.parent;
  if (own.type !== "ExpressionStatement" || attempt?.type !== "TryStatement" || !listOf(attempt.parent)) {
    return undefined;
  }
  const { block, handler, finalizer } = attempt;
  if (block.body.at(-1) !== own || finalizer || !handler || !alwaysExits(source, handler.body)) return undefined;
  const isUsedInside = uses.some(({ node }) => contains(attempt.range, node.range) && !contains(own.range, node.range));
  return isUsedInside ? undefined : attempt;
}
