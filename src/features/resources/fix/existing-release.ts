import type { TSESTree } from "@typescript-eslint/utils";
import { piece } from "../../../edit/margin-writer";
import { endsOnNextLine } from "../../../edit/statements";
import { isDisposerKey, localCalleeOf, memberKey, methodOf, outermost } from "../../../semantics/classes";
import { jumpTarget } from "../../../semantics/control/jumps";
import { lastNameOf } from "../../../semantics/import-origins";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import {
  contains,
  isCall,
  isExit,
  isFunction,
  isJump,
  keyName,
  listOf,
  siblingOf,
  statementsOf,
  unwrap,
  type Call,
  type Node,
} from "../../../syntax/nodes";
import { isReassigned, referencedVariable, referencesIn, resolveConstant, variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { givesPromise } from "../acquire/disposable-types";
import { isSoleWork } from "../aliases/helpers";
import type { Resource } from "../analyse";
import { apiOf, fsCallOf, isRemoval, optionOf, receiverOf } from "../knowledge/calls";
import type { Kind } from "../knowledge/catalogue";
import { atomsOf, presenceOf } from "../lifetime/conditions";
import { mayThrow } from "../lifetime/may-throw";
import type { Use } from "../model/uses";
import type { Release } from "./release-call";

/** A statement of the author's that releases the resource and does nothing else. */
export interface WrittenRelease {
  readonly use: Use;
  readonly call: Call;
  /** With the `if (resource)` around it, if it has one. */
  readonly statement: Node;
  readonly isAwaited: boolean;
}

export function writtenReleaseOf(source: Source, resource: Resource, use: Use): WrittenRelease | undefined {
  const call = use.node;
  if (!isCall(call)) return undefined;
  const parent = outermost(call).parent;
  const isAwaited = parent?.type === "AwaitExpression";
  const own = isAwaited ? parent.parent : parent;
  if (own?.type === "ReturnStatement") return lastResultOf(source, resource, use, own);
  if (own?.type !== "ExpressionStatement" || (!isAwaited && isAsyncCall(source, use, call))) return undefined;
  const arm = own.parent.type === "BlockStatement" && own.parent.body.length === 1 ? own.parent : own;
  const check = arm.parent.type === "IfStatement" && !arm.parent.alternate ? arm.parent : undefined;
  const isAlways = (atom: Node): boolean =>
    !isCall(atom) && atom.parent?.type !== "UnaryExpression" && presenceOf(resource, atom) === true;
  const statement = check && atomsOf(check.test).every(isAlways) ? check : own;
  return listOf(statement.parent) && !endsOnNextLine(source, statement)
    ? { use, call, statement, isAwaited }
    : undefined;
}

/** `return fs.closeSync(fd)` at the very end of a function that gives no other result is a release and no more. */
function lastResultOf(
  source: Source,
  { home, site }: Resource,
  use: Use,
  statement: TSESTree.ReturnStatement,
): WrittenRelease | undefined {
  const call = use.node as Call;
  if (!isFunction(home) || statement.parent !== home.body || siblingOf(statement)) return undefined;
  const hasOtherResult = findNode(
    source,
    home.body,
    (node) => node !== statement && node.type === "ReturnStatement" && !!node.argument,
    isFunction,
  );
  const isAsync = isAsyncCall(source, use, call);
  const givesNothing =
    site.basis === "catalogue" && givesNoResult(source, use, call) && fsCallOf(source, call)?.style !== "callback";
  if (hasOtherResult || !givesNothing || (isAsync && !home.async)) return undefined;
  return { use, call, statement, isAwaited: isAsync };
}

/** Whether the release is a call of `fs` or its kin, or the resource's own cleanup, none of which gives a result. */
function givesNoResult(source: Source, use: Use, call: Call): boolean {
  const isFs = fsCallOf(source, call) !== undefined && !/^(rimraf|del) /.test(apiOf(source, call) ?? "");
  return isFs || use.value.role === "cleanup";
}

export function isAsyncCall(source: Source, use: Use, call: Call): boolean {
  const style = fsCallOf(source, call)?.style;
  if (style) return style !== "sync";
  return (
    (use.value.role === "cleanup" && use.value.isAsync === true) ||
    localCalleeOf(source, call)?.async === true ||
    givesPromise(source, call)
  );
}

export function asRelease(source: Source, { call, isAwaited, use }: WrittenRelease): Release {
  return {
    call: piece(source, call),
    isAsync: isAwaited,
    isRepeatable: false,
    isVoid: givesNoResult(source, use, call),
  };
}

/** Whether the call could be made right after `anchor`, or at any later time, and mean the same. */
export function isMovable(source: Source, node: Node, anchor: Node): boolean {
  return referencesIn(source, node.range).every((reference) => {
    const variable = referencedVariable(reference);
    const declared = variable?.identifiers[0];
    if (!variable || !declared || contains(node.range, declared.range)) return true;
    const isHoisted =
      variable.defs[0]?.type === "FunctionName" && !contains(anchor.parent?.range ?? anchor.range, declared.range);
    const isLater =
      declared.range[0] >= anchor.range[1] && contains(anchor.parent?.range ?? anchor.range, declared.range);
    const isSetLater = variable.references.some(
      (one) =>
        one.isWrite() &&
        !one.init &&
        one.identifier.range[0] >= anchor.range[1] &&
        !contains(node.range, one.identifier.range),
    );
    return isHoisted || (!isLater && !isSetLater);
  });
}

/** Whether the resource's own disposer does what this release does. For a path that is `mkdtempDisposable`'s. */
export function equalsDisposer(source: Source, resource: Resource, { call, use, isAwaited }: WrittenRelease): boolean {
  const { kind, basis } = resource.site;
  const callee = unwrap(call.callee);
  const key = callee.type === "MemberExpression" ? memberKey(callee) : undefined;
  if (use.value.role === "cleanup" && isDisposerKey(key)) {
    // `x[Symbol.dispose]?.()` allows for a value that `using` would reject.
    const isPlain = call.arguments.length === 0 && !(call.type === "CallExpression" && call.optional);
    return isPlain && isAwaited === (use.value.isAsync === true);
  }
  if (use.value.role === "object") return isWhatDisposerCalls(source, resource, call, isAwaited);
  if (use.value.role === "cleanup") {
    return basis === "catalogue" && call.arguments.length === 0 && isAwaited === (use.value.isAsync === true);
  }
  return kind.form === "directory" && use.value.role === "path" && isPlainWipe(source, resource, call);
}

/** Whether the object's class is in this file, and its disposer makes the same call and no other. */
function isWhatDisposerCalls(source: Source, { site }: Resource, call: Call, isAwaited: boolean): boolean {
  const owner = site.call.type === "NewExpression" ? resolveConstant(source, site.call.callee) : undefined;
  const disposer = owner && methodOf(source, owner, isAwaited ? ASYNC_DISPOSE : DISPOSE);
  const inner = disposer && findNode(source, disposer.body, isCall);
  if (!inner || !isCall(inner) || inner.arguments.length + call.arguments.length > 0 || !isSoleWork(inner, disposer)) {
    return false;
  }
  const isWaitedFor = !isAwaited || inner.parent.type !== "ExpressionStatement";
  return (
    isWaitedFor && receiverOf(inner)?.type === "ThisExpression" && lastNameOf(inner.callee) === lastNameOf(call.callee)
  );
}

function isPlainWipe(source: Source, { uses }: Resource, call: Call): boolean {
  const { name, accesses = [] } = fsCallOf(source, call) ?? {};
  const [path, options] = call.arguments;
  if (!path || isCall(unwrap(path))) return false;
  if (accesses[0] === "wipe") return !options && apiOf(source, call)?.startsWith("fs-extra") === true;
  const object = options && resolveConstant(source, options);
  if (name !== "rm" || object?.type !== "ObjectExpression" || optionOf(source, object, "recursive") !== true) {
    return false;
  }
  if (!object.properties.every((one) => one.type === "Property" && /^(recursive|force)$/.test(keyName(one) ?? ""))) {
    return false;
  }
  // Without `force` it throws if the directory has gone, which only code that we cannot see could bring about.
  const staysPut = uses.every(
    (one) => one.is === "operation" || one.is === "shown" || one.is === "unawaited" || one.node === call,
  );
  return optionOf(source, object, "force") === true || staysPut;
}

/** No real function has more statements than this between a release and its end, all of them inert. */
const LONGEST_TAIL = 40;

/** Whether nothing that could tell the difference runs between `statement` and the moment that `block` is left. */
export function isAtEndOf(source: Source, kind: Kind, statement: Node, block: Node): boolean {
  let hasLeft = false;
  let budget = LONGEST_TAIL;
  for (let current: Node | undefined = statement; current && current !== block; current = current.parent) {
    for (let next = hasLeft ? undefined : siblingOf(current); next && !hasLeft; next = siblingOf(next)) {
      if (
        budget-- === 0 ||
        !leavesResourceAlone(source, kind, next) ||
        (isJump(next) && !contains(jumpTarget(next).range, block.range))
      ) {
        return false;
      }
      hasLeft = isExit(next);
    }
    if (!passesThrough(source, kind, current, hasLeft, block)) return false;
  }
  return true;
}

function passesThrough(source: Source, kind: Kind, child: Node, hasLeft: boolean, block: Node): boolean {
  const { parent } = child;
  // Running off the end of a case goes on into the next.
  if (parent?.type === "SwitchCase") return hasLeft || (parent === block && parent.parent.cases.at(-1) === parent);
  if (parent?.type !== "TryStatement") {
    return hasLeft || /^(BlockStatement|IfStatement|CatchClause)$/.test(parent?.type ?? "");
  }
  // A `catch` would no longer see the release fail.
  if (parent.block === child && parent.handler) return false;
  return (
    !parent.finalizer ||
    parent.finalizer === child ||
    statementsOf(parent.finalizer).every((one) => leavesResourceAlone(source, kind, one))
  );
}

/** Whether it makes no difference to `statement` if a resource of this kind is released before or after it. */
export function leavesResourceAlone(source: Source, kind: Kind, statement: Node): boolean {
  const isBuiltIn = kind.form !== "object" || kind.disposableSince !== undefined;
  const matters = isBuiltIn
    ? (node: Node): boolean => touchesSystem(source, node)
    : (node: Node): boolean => readsState(source, node);
  return !findNode(source, statement, matters, isFunction);
}

function touchesSystem(source: Source, node: Node): boolean {
  if (node.type === "YieldExpression" || (node.type === "ForOfStatement" && node.await)) return true;
  if (node.type === "AwaitExpression") return !isCall(node.argument) || !isOtherRelease(source, node.argument);
  if (node.type === "VariableDeclaration") return node.kind.endsWith("using");
  if (!isCall(node) || isOtherRelease(source, node)) return node.type === "TaggedTemplateExpression";
  const api = apiOf(source, node) ?? "";
  if (api === " JSON.parse") return false;
  const isUnseen =
    !!fsCallOf(source, node) ||
    !!localCalleeOf(source, node) ||
    /^child_process /.test(api) ||
    givesPromise(source, node);
  return (
    isUnseen || mayThrow(source, node) || /^(then|catch|finally|cleanup|dispose)$/.test(lastNameOf(node.callee) ?? "")
  );
}

function isOtherRelease(source: Source, call: Call): boolean {
  const access = fsCallOf(source, call)?.accesses[0];
  if (access) {
    return (
      access === "close" ||
      access === "wipe" ||
      (isRemoval(access) && optionOf(source, call.arguments[1], "recursive") === true)
    );
  }
  return /^(close|removeCallback)$/.test(lastNameOf(call.callee) ?? "") && isCatalogued(source, call);
}

function isCatalogued(source: Source, { callee }: Call): boolean {
  const made = callee.type === "MemberExpression" ? resolveConstant(source, callee.object) : undefined;
  const call = made?.type === "AwaitExpression" ? made.argument : made;
  return !!call && isCall(call) && /^(fs|tmp)/.test(apiOf(source, call) ?? "");
}

/** A disposer that we cannot see into may change anything but constants. */
function readsState(source: Source, node: Node): boolean {
  if (node.type === "Identifier") {
    const variable = variableOf(source, node);
    const isShared = variable?.references.some(
      (one) => one.isWrite() && one.from.variableScope !== variable.scope.variableScope,
    );
    return !!variable && isReassigned(variable) && isShared === true;
  }
  return !/^(Literal|Property|ObjectExpression|ArrayExpression|(Return|Throw|Break|Continue|Empty)Statement|FunctionDeclaration)$/.test(
    node.type,
  );
}
