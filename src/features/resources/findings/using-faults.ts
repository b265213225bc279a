// Finds the `using` declarations whose value cannot be disposed.
import type { TSESTree } from "@typescript-eslint/utils";
import { isClass, lineageOf, localCalleeOf, memberKey, type ClassNode } from "../../../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { isCall, isFunction, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import {
  disposeMethodsAt,
  givesPromise,
  hasNoDisposer,
  isPlainData,
  type DisposeMethods,
} from "../acquire/disposable-types";
import { acquirerOf } from "../acquire/from-catalogue";
import { disposeMethodsOfClass, productOf } from "../acquire/from-disposable";
import { resourcesOf, type Resource } from "../analyse";
import { apiOf, fsCallOf } from "../knowledge/calls";
import { UNTRACKED } from "../knowledge/catalogue";
import { perContext, type ResourceContext } from "../model/context";
import { AWAITED, awaited } from "../model/values";

/** What is wrong with the value of a `using` declaration. */
export interface Mismatch {
  readonly fault: "promise" | "not-disposable" | "async-only" | "maybe-false";
  /** The part of the initialiser that has the fault. */
  readonly node: Node;
  readonly resource?: Resource | undefined;
  /** The class or object literal that lacks the method. */
  readonly owner?: ClassNode | TSESTree.ObjectExpression | undefined;
}

const NONE: DisposeMethods = { sync: false, async: false };
type Verdict = DisposeMethods | "promise" | undefined;

const resourcesByCall = perContext(
  (context) =>
    new Map(
      resourcesOf(context)
        .toReversed()
        .map((one) => [one.site.call as Node, one]),
    ),
);

export function mismatchOf(context: ResourceContext, declarator: TSESTree.VariableDeclarator): Mismatch | undefined {
  const { source } = context;
  const pending: Node[] = declarator.init ? [declarator.init] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unwrap(next);
    if (node.type === "LogicalExpression" && node.operator === "&&" && mayBeFalse(source, node.left)) {
      return { fault: "maybe-false", node };
    }
    const arms = armsOf(node);
    pending.push(...arms);
    const mismatch = arms.length > 0 ? undefined : judge(context, node, declarator.parent.kind === "await using");
    if (mismatch) return mismatch;
  }
  return undefined;
}

function armsOf(node: Node): Node[] {
  if (node.type === "ConditionalExpression") return [node.alternate, node.consequent];
  return node.type === "LogicalExpression" ? [node.right] : [];
}

function mayBeFalse(source: Source, test: Node): boolean {
  const inner = resolveConstant(source, test);
  const isBoolean = inner.type === "BinaryExpression" || (inner.type === "UnaryExpression" && inner.operator === "!");
  return isBoolean || isPlainData(source, test) === true;
}

function judge(context: ResourceContext, node: Node, isAwaitUsing: boolean): Mismatch | undefined {
  const { source } = context;
  const isAwaited = node.type === "AwaitExpression";
  const value = resolveConstant(source, isAwaited ? node.argument : node);
  const resource = resourcesByCall(context).get(value);
  const isInPlace = value === unwrap(isAwaited ? node.argument : node);
  const product = isCall(value) ? productOf(source, value, isAwaited) : undefined;
  const made = product ?? (value.type === "NewExpression" ? resolveConstant(source, value.callee) : value);
  const owner = (made !== value && isClass(made)) || made.type === "ObjectExpression" ? made : undefined;
  // An object that has a name may have been given the method since.
  const isUntouched = isInPlace || value.type === "Literal";
  const verdict =
    (isCall(value) ? ofCall(source, value, resource, isAwaited) : undefined) ??
    (isUntouched && !isClass(made) && (made === value || owner) ? ofLiteral(made) : undefined) ??
    (owner && isClass(owner) ? ofClass(source, owner) : undefined) ??
    ofType(source, node);
  if (verdict === "promise") return { fault: "promise", node, resource };
  if (!verdict || verdict.sync || (verdict.async && isAwaitUsing)) return undefined;
  return {
    fault: verdict.async ? "async-only" : "not-disposable",
    node,
    resource: isInPlace ? resource : undefined,
    owner,
  };
}

function ofCall(source: Source, call: Call, resource: Resource | undefined, isAwaited: boolean): Verdict {
  const isAsync =
    fsCallOf(source, call)?.style === "promise" ||
    acquirerOf(source, call)?.style === "promise" ||
    (call.type === "CallExpression" && localCalleeOf(source, call)?.async === true);
  if (!isAwaited && (isAsync || resource?.site.value.members?.has(AWAITED))) return "promise";
  const api = apiOf(source, call) ?? "";
  const untracked = UNTRACKED.find(([pattern]) => pattern.test(api))?.[1];
  if (untracked) return { sync: untracked === "sync", async: untracked === "async" };
  const value = resource && awaited(resource.site.value);
  if (value?.role === "path" || value?.role === "fd" || value?.role === "inside") return NONE;
  // Packages gain disposers from one release to the next, so only Node's own objects are known for sure.
  const isKnown = resource?.site.basis === "catalogue" && !api.startsWith("temp createWriteStream");
  return isKnown && value?.members
    ? { sync: value.members.has(DISPOSE), async: value.members.has(ASYNC_DISPOSE) }
    : undefined;
}

function ofLiteral(node: Node): Verdict {
  if (node.type === "Literal") return node.value === null ? undefined : NONE;
  if (node.type === "TemplateLiteral" || node.type === "ArrayExpression" || isFunction(node)) return NONE;
  if (node.type !== "ObjectExpression") return undefined;
  const keys = node.properties.map((property) => (property.type === "Property" ? memberKey(property) : undefined));
  return keys.includes(undefined) || keys.includes("__proto__")
    ? undefined
    : { sync: keys.includes(DISPOSE), async: keys.includes(ASYNC_DISPOSE) };
}

/** Whether the file gives anything a method by assignment or by reflection, out of sight of its class. */
const patchesOf = perSource(({ text }) => ({
  found:
    /Symbol\.(asyncD|d)ispose\]\s*(\?\?|\|\|)?=(?!>)|Object\.(assign|defineProperty|setPrototypeOf)\(\s*(this|\w+\.prototype)/.test(
      text,
    ),
}));

function ofClass(source: Source, owner: ClassNode): Verdict {
  const lineage = lineageOf(source, owner);
  const isPlain = ({ body, decorators }: ClassNode): boolean =>
    !(decorators as unknown[] | undefined)?.length &&
    body.body.every(
      (member) =>
        !("computed" in member) ||
        !member.computed ||
        (member.type === "MethodDefinition" && member.kind === "method" && !!memberKey(member)),
    );
  return !lineage.at(-1)?.superClass && lineage.every(isPlain) && !patchesOf(source).found
    ? disposeMethodsOfClass(source, owner)
    : undefined;
}

function ofType(source: Source, node: Node): Verdict {
  const methods = disposeMethodsAt(source, node);
  if (!methods || methods.sync || methods.async) return methods;
  if (givesPromise(source, node)) return "promise";
  return hasNoDisposer(source, node) ? NONE : undefined;
}
