// Finds the places that make an object with a dispose method.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  callOf,
  isClass,
  isDisposerKey,
  localCalleeOf,
  memberKey,
  methodOf,
  outermost,
} from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { servicesOf } from "../../../semantics/types/checker";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { isCall, isUsing, type Call, type Node } from "../../../syntax/nodes";
import { constantValueOf, resolveConstant, variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { DISPOSABLE } from "../knowledge/catalogue";
import { prefilterOf } from "../knowledge/prefilter";
import { givesFresh } from "../knowledge/words";
import type { ResourceContext } from "../model/context";
import { ASYNC_CLEANUP, CLEANUP, objectWith, promiseOf, type Value } from "../model/values";
import {
  disposeMethodsAt,
  hasDisposer,
  isHarmless,
  mayHaveDisposableTypes,
  passesOn,
  type DisposeMethods,
} from "./disposable-types";
import { freshnessOf, mayBeFresh, resultsOf } from "./freshness";
import type { Site } from "./from-catalogue";

/** The Disposable that `call` makes: by its class in this file, by its type, or because `using` takes it. */
export function disposableSiteAt(context: ResourceContext, call: Call): Site | undefined {
  const { source } = context;
  const isAwaited = outermost(call).parent?.type === "AwaitExpression";
  const result = outermost(isAwaited ? (outermost(call).parent ?? call) : call);
  const site = (basis: Site["basis"], methods: DisposeMethods): Site => {
    const value = disposable(methods);
    return { call, shownAt: call, kind: DISPOSABLE, value: isAwaited ? promiseOf(value) : value, basis };
  };
  const { parent } = result;
  if (parent?.type === "VariableDeclarator" && isUsing(parent.parent)) {
    return site("using", { sync: true, async: true });
  }

  const own =
    call.type === "NewExpression" ? disposeMethodsOfClass(source, resolveConstant(source, call.callee)) : undefined;
  if (hasDisposer(own)) return site("new", own);
  const place = mayBeFresh(context, call) ? placeToAsk(call, result) : undefined;
  const typed = place && byType(source, call, place);
  const methods = typed ?? (place && byFactory(source, call, isAwaited));
  const freshness = methods && freshnessOf(context, call);
  if (methods && freshness !== "shared") return site(typed && freshness === "fresh" ? "new" : "type", methods);
  const byHand = parent?.type === "VariableDeclarator" ? disposedByHand(source, parent) : undefined;
  return byHand && site("using", byHand);
}

/** The object literals with a dispose method that are kept in a plain variable: `const guard = { [Symbol.dispose]() {} }`. */
export function literalSitesOf(source: Source): Site[] {
  if (!source.text.includes("ispose")) return [];
  const keys = [DISPOSE, ASYNC_DISPOSE];
  const variables = (source.code.scopeManager?.scopes ?? []).flatMap((scope) => scope.variables);
  return variables.flatMap((variable): Site[] => {
    const call = constantValueOf(variable);
    if (call?.type !== "ObjectExpression" || isUsing(call.parent.parent ?? call)) return [];
    const [sync = false, async = false] = keys.map((key) => !!methodOf(source, call, key));
    // Code that is given such an object is there to dispose of it.
    const isGiven = variable.references.some(
      ({ identifier: { parent } }) => isCall(parent) || parent.type === "Property",
    );
    return (sync || async) && !isGiven
      ? [{ call, shownAt: call, kind: DISPOSABLE, value: disposable({ sync, async }), basis: "new" }]
      : [];
  });
}

function byType(source: Source, call: Call, place: Node): DisposeMethods | undefined {
  const methods = mayHaveDisposableTypes(source) ? disposeMethodsAt(source, place) : undefined;
  return hasDisposer(methods) && !isHarmless(source, place) && !passesOn(source, call) ? methods : undefined;
}

/** Without types: the dispose methods of the one object that a function of this file makes and returns. */
function byFactory(source: Source, call: Call, isAwaited: boolean): DisposeMethods | undefined {
  const made =
    servicesOf(source) || !prefilterOf(source).hasDisposeSymbol ? undefined : productOf(source, call, isAwaited);
  const methods = made && {
    sync: !!methodOf(source, made, DISPOSE),
    async: !!methodOf(source, made, ASYNC_DISPOSE),
  };
  return hasDisposer(methods) ? methods : undefined;
}

/** The object literal that the called function of this file returns, or the class of which it returns a new instance. */
export function productOf(source: Source, call: Call, isAwaited: boolean): Node | undefined {
  const fn = call.type === "CallExpression" ? localCalleeOf(source, call) : undefined;
  if (!fn || fn.generator || (fn.async && !isAwaited)) return undefined;
  const [result, second] = resultsOf(source, fn);
  if (!result || second) return undefined;
  if (result.type === "NewExpression") return resolveConstant(source, result.callee);
  return result.type === "ObjectExpression" ? result : undefined;
}

/** The dispose method that the code calls on a variable, which shows that it has one. */
function disposedByHand(source: Source, declarator: TSESTree.VariableDeclarator): DisposeMethods | undefined {
  if (declarator.id.type !== "Identifier" || !prefilterOf(source).hasDisposeSymbol) return undefined;
  const keys = (variableOf(source, declarator.id)?.references ?? []).map(({ identifier: { parent } }) =>
    parent.type === "MemberExpression" && callOf(parent) ? memberKey(parent) : undefined,
  );
  return keys.some(isDisposerKey) ? { sync: keys.includes(DISPOSE), async: keys.includes(ASYNC_DISPOSE) } : undefined;
}

/** The node whose type tells, if the result is kept or dropped here. What is passed straight on is not this function's. */
function placeToAsk(call: Call, result: Node): Node | undefined {
  const { parent } = result;
  if (parent?.type === "VariableDeclarator") {
    // The type of a declared name is one that the checker has at hand.
    return parent.id.type === "Identifier" && !parent.id.typeAnnotation ? parent.id : result;
  }
  if (parent?.type === "AssignmentExpression" || parent?.type === "PropertyDefinition") return result;
  const isNamed = call.type === "NewExpression" || givesFresh(lastNameOf(call.callee));
  const isPushed = parent?.type === "CallExpression" && lastNameOf(parent.callee) === "push";
  return isNamed &&
    (isPushed || /^(ExpressionStatement|MemberExpression|ConditionalExpression)$/.test(parent?.type ?? ""))
    ? result
    : undefined;
}

export function disposeMethodsOfClass(source: Source, node: Node): DisposeMethods | undefined {
  if (!isClass(node)) return undefined;
  return { sync: !!methodOf(source, node, DISPOSE), async: !!methodOf(source, node, ASYNC_DISPOSE) };
}

function disposable({ sync, async }: DisposeMethods): Value {
  return objectWith({ ...(sync && { [DISPOSE]: CLEANUP }), ...(async && { [ASYNC_DISPOSE]: ASYNC_CLEANUP }) });
}
