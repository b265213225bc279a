// What code can do with a resource, and the interface by which the tracer's modules record that.
import type { ClassNode } from "../../../semantics/classes";
import type { FunctionNode, Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import { isRemoval, type Access } from "../knowledge/calls";
import type { Kind } from "../knowledge/catalogue";
import type { ResourceContext } from "./context";
import { carries, type Value } from "./values";

/** What one place in the code does with a resource. */
export type Effect =
  | {
      readonly is: "release";
      /** It may not happen, or the call may do more than that. */
      readonly isGuess?: boolean | undefined;
      /** Only its name or its place suggests it. */
      readonly isByName?: boolean;
      /** It fails on a directory that holds anything. */
      readonly needsEmpty?: boolean;
    }
  /** A release in the `then` of a promise that may reject. */
  | { readonly is: "release-on-success" }
  | { readonly is: "failed-release" }
  /** A `using` declaration or a stack will release it when `block` ends. */
  | { readonly is: "guard"; readonly block: Node }
  /** It is the function's result; or, through `resolve`, that of the promise `into`. */
  | { readonly is: "return"; readonly into?: Node }
  | { readonly is: "export" }
  /** `setAt`: where the constructor sets the field, if the resource is passed to it. */
  | { readonly is: "field"; readonly owner: ClassNode; readonly key: string; readonly setAt?: Node }
  /** Put where other code can find it. `isDrained` unless that code is known never to release it. */
  | { readonly is: "store"; readonly isDrained: boolean; readonly isRead: boolean; readonly isOwned?: boolean }
  /** Someone else will release it. If that is the callback `next`, the resource's life goes on in there. */
  | { readonly is: "handover"; readonly next?: FunctionNode | undefined; readonly isOwned?: boolean }
  /** A known call that is over when it returns or its promise settles. `mayFail`: the code is ready for it to. */
  | { readonly is: "operation"; readonly access?: Access | undefined; readonly mayFail?: boolean }
  /** Given to code that may keep it. */
  | {
      readonly is: "lent";
      /** That code goes on after the call. */
      readonly isRunning?: boolean;
      /** It does not even start before the function returns or waits. */
      readonly isDeferred?: boolean;
      /** It is a method of the resource itself. */
      readonly isMethod?: boolean;
    }
  /** The loop has read it to the end, which releases a stream. */
  | { readonly is: "drained" }
  /** A promise of work on it is returned or dropped. */
  | { readonly is: "unawaited" }
  /** Printed, put in an error, linked to or made the working directory. `isFinal`: told to the user on the way out. */
  | { readonly is: "shown"; readonly isFinal?: boolean };

export type Use = Effect & {
  /** The call, statement or assignment at which it takes effect. */
  readonly node: Node;
  /** The expression that carries the resource there. */
  readonly via: Node;
  readonly value: Value;
};

export type Field = Extract<Use, { is: "field" }>;

export function isHandover(use: Effect): boolean {
  if (use.is === "store") return use.isDrained;
  return use.is === "return" || use.is === "export" || use.is === "field" || use.is === "handover";
}

export function isRelease({ is }: Effect): boolean {
  return is === "release" || is === "release-on-success" || is === "guard";
}

export function isSettling(use: Effect): boolean {
  return isRelease(use) || isHandover(use);
}

/** Whether there is a sign that it will be released, and not only that it gets out of sight. */
export function isOwned(use: Use): boolean {
  if (use.is === "release") return !use.isByName;
  return isRelease(use) || ("isOwned" in use && !!use.isOwned) || (isHandover(use) && carries(use.value, "cleanup"));
}

/** Whether the use goes wrong once the resource is released. */
export function needsResource(use: Use): boolean {
  if (use.value.role === "reader" && use.value.isGuess) return false;
  if (use.is === "lent") return use.isMethod === true;
  if (use.is !== "operation" || use.mayFail || use.value.role === "text") return false;
  const isRemade = use.access === "make" || (use.access === "write" && use.value.role === "path");
  return !isRemade && use.access !== "check" && !isRemoval(use.access);
}

/** Everywhere a resource goes, without regard to order. */
export interface Trace {
  /** The function (or file) in whose run the resource lives. */
  readonly home: Node;
  readonly uses: readonly Use[];
  /** The variables that hold it, or something made from it. */
  readonly variables: ReadonlyMap<Variable, Value>;
  /** The expressions and binding targets that do. */
  readonly carriers: ReadonlyMap<Node, Value>;
}

/** A trace in the making, as the modules that know about calls, members and bindings see it. */
export interface Tracer {
  readonly context: ResourceContext;
  readonly kind: Kind;
  readonly home: Node;
  /** The first expression or binding target that has the resource. */
  readonly first: Node | undefined;
  /** Whether a `using` declaration has it from the start. */
  readonly isGuarded: boolean;
  /** How many helpers deep this trace is. */
  readonly depth: number;
  /** Notes that `node` evaluates to `value`. */
  follow(node: Node, value: Value | undefined): void;
  /** Notes that `value` is assigned to `target`: a name, a pattern or a member. */
  bind(target: Node, value: Value | undefined): void;
  /** Follows each read of `variable`. */
  hold(variable: Variable, value: Value): void;
  note(effect: Effect, node: Node, via: Node, value: Value): void;
  /** Traces the same resource from elsewhere, once for each `owner` and value. */
  branch(
    owner: object,
    value: Value,
    from: { context: ResourceContext; home: Node },
    start: (inner: Tracer) => void,
  ): Trace;
}

/** A value on its way into `via`'s parent. */
export interface TrackedValue {
  readonly tracer: Tracer;
  readonly via: Node;
  readonly value: Value;
}

export function record({ tracer, via, value }: TrackedValue, effect: Effect, node: Node): void {
  tracer.note(effect, node, via, value);
}

export const HANDOVER: Effect = { is: "handover" };
export const TAKEN_OVER: Effect = { is: "handover", isOwned: true };
export const LENT: Effect = { is: "lent" };
export const RUNNING: Effect = { is: "lent", isRunning: true };
export const DEFERRED: Effect = { is: "lent", isRunning: true, isDeferred: true };
export const OPERATION: Effect = { is: "operation" };
export const SHOWN: Effect = { is: "shown" };
export const LIKELY_RELEASE: Effect = { is: "release", isGuess: true, isByName: true };
