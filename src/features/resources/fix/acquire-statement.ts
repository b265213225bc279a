// Finds the statement that acquires a resource, after which a fix arranges its release.
import type { TSESTree } from "@typescript-eslint/utils";
import { endsOnNextLine } from "../../../edit/statements";
import { outermost } from "../../../semantics/classes";
import { alwaysExits } from "../../../semantics/control/reachability";
import { closest, contains, isCall, isFunction, listOf, siblingOf, unwrap, type Node } from "../../../syntax/nodes";
import { isReassigned, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import type { Site } from "../acquire/from-catalogue";
import { fallbackOf, mayHoldOtherValue, type Resource } from "../analyse";
import { conditionsAround, presenceOf } from "../lifetime/conditions";
import { mayThrow } from "../lifetime/may-throw";
import { awaited, type Value } from "../model/values";
import type { Handle } from "./release-call";

export interface AcquireStatement {
  readonly statement: TSESTree.Statement;
  /** The variables that have the resource after it. */
  readonly holders: readonly (Handle & { readonly variable: Variable })[];
  /** Set if it is `const name = acquire()` and nothing more, so that the keyword could be `using`. */
  readonly declarator?: (TSESTree.VariableDeclarator & { readonly id: TSESTree.Identifier }) | undefined;
  /** Whether the holders are declared by it, and keep their value. */
  readonly isConstant: boolean;
  /** Whether the acquire is one arm of a choice. */
  readonly isOptional: boolean;
}

/** The call with its `await`, if it has one. */
export function withAwait(call: Node): Node {
  const { parent } = outermost(call);
  return parent?.type === "AwaitExpression" ? parent : call;
}

/** The acquire with its `await`, and the value that it then has. */
export function acquiredBy({ call, value }: Site): { node: Node; value: Value | undefined } {
  const node = withAwait(call);
  return { node, value: node === call ? value : awaited(value) };
}

/** The nearest statement of a block around `node`, or the arrow function whose expression it is in. */
export function ownStatementOf(node: Node): Node | undefined {
  return closest(node, (outer) => isFunction(outer) || (!!outer.parent && !!listOf(outer.parent)));
}

export function acquireStatementOf(source: Source, resource: Resource): AcquireStatement | undefined {
  const { site, variables, carriers, home } = resource;
  const own = ownStatementOf(site.call);
  if (site.callback || !own || !contains(home.range, own.range)) return undefined;
  if (own.type !== "VariableDeclaration" && own.type !== "ExpressionStatement") return undefined;
  const statement = attemptAround(source, own, resource) ?? own;
  const result = outermost(withAwait(site.call));
  const failsLater = (node: Node): boolean =>
    node.range[1] > result.range[1] && mayThrow(source, node) && !carriers.has(node);
  if (endsOnNextLine(source, own) || findNode(source, own, failsLater, isFunction)) return undefined;

  const holders = [...variables].flatMap(([variable, value]) => {
    const isSetHere = variable.references.some(
      (one) => one.isWrite() && contains(statement.range, one.identifier.range),
    );
    const [node] = variable.identifiers;
    return node && (isSetHere || variable === site.named?.variable) ? [{ variable, value, node, text: node.name }] : [];
  });
  const isConstant = holders.every(({ variable }) => !isReassigned(variable));
  const [first, second] = statement.type === "VariableDeclaration" ? statement.declarations : [];
  const isOptional = conditionsAround(site.call, own).length > 0;
  const isWhole = first?.init === result || (isOptional && first?.init === result.parent);
  const isPlain = !second && isWhole && first?.id.type === "Identifier" && isConstant && !site.named;
  const declarator = isPlain ? (first as AcquireStatement["declarator"]) : undefined;
  return { statement, holders, declarator, isConstant, isOptional };
}

/**
 * The statement after which the resource is there for certain, so that its release needs no check: `statement`, which
 * holds the acquire, or an `if (!file) return` right after it. Undefined if there may be nothing to release.
 */
export function heldAfter(source: Source, resource: Resource, statement: Node): Node | undefined {
  const { call } = resource.site;
  const next = siblingOf(statement);
  if (next?.type === "IfStatement" && !next.alternate && alwaysExits(source, next.consequent)) {
    const test = unwrap(next.test);
    const isNegated = test.type === "UnaryExpression" && test.operator === "!";
    const subject = isNegated ? test.argument : test;
    if (!isCall(subject) && presenceOf(resource, subject) === isNegated) return next;
  }
  const goesOnAfterFailure = (node: Node): boolean =>
    node.type === "TryStatement" && !!node.handler && !alwaysExits(source, node.handler.body);
  const attempt = closest(call, (node) => goesOnAfterFailure(node) || node === statement.parent);
  const isSkippable = attempt !== statement.parent || conditionsAround(call, statement).some(({ test }) => test);
  return (isSkippable && !mayHoldOtherValue(resource)) || isTested(resource, statement) ? undefined : statement;
}

/** Whether the code allows for having no resource after `statement`: `.catch(() => null)`, `fd === null`, `file?.stat()`. */
export function isTested(resource: Resource, statement: Node): boolean {
  const { basis, call } = resource.site;
  const isCertain = basis === "catalogue" && call.parent?.type !== "ChainExpression" && !mayHoldOtherValue(resource);
  return [...resource.carriers].some(([node, value]) => {
    if (fallbackOf(node, value)) return true;
    if (isCertain) return false;
    const { parent } = outermost(node);
    if (!parent || node.range[0] < statement.range[1] || !/^(fd|object|path)$/.test(value.role ?? "")) return false;
    if (parent.type === "MemberExpression") return parent.optional;
    if (parent.type === "BinaryExpression") {
      return parent.operator !== "+" && presenceOf(resource, parent) !== undefined;
    }
    return /^(UnaryExpression|IfStatement)$/.test(parent.type);
  });
}

/** The `try` of `try { fd = open() } catch { return }`, after which the resource is there for certain. */
function attemptAround(source: Source, own: TSESTree.Statement, { uses }: Resource): TSESTree.TryStatement | undefined {
  const attempt = own.parent.parent;
  if (own.type !== "ExpressionStatement" || attempt?.type !== "TryStatement" || !listOf(attempt.parent)) {
    return undefined;
  }
  const { block, handler, finalizer } = attempt;
  if (block.body.at(-1) !== own || finalizer || !handler || !alwaysExits(source, handler.body)) return undefined;
  const isUsedInside = uses.some(({ node }) => contains(attempt.range, node.range) && !contains(own.range, node.range));
  return isUsedInside ? undefined : attempt;
}
