// The work list that follows a resource to all of its uses, without regard to their order.
import { unitOf } from "../../../semantics/classes";
import { contains, isFunction, type FunctionNode, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import { isAwaiter } from "../knowledge/calls";
import type { Kind } from "../knowledge/catalogue";
import { Memo, perContext, type ResourceContext } from "../model/context";
import {
  HANDOVER,
  isRelease,
  needsResource,
  RUNNING,
  type Effect,
  type Trace,
  type Tracer,
  type Use,
} from "../model/uses";
import { holding, keyOf, nestingOf, PART, promiseOf, RESULT, type Value } from "../model/values";
import { realCallOf } from "./arguments";
import { bindTarget } from "./bindings";
import { stepOut } from "./expressions";
import { isSoleWork } from "./helpers";

/** A resource wrapped in more layers than this, or passed through more helpers, counts as handed over. */
const DEEPEST_VALUE = 6;
const DEEPEST_HELPER = 12;

const branchesOf = perContext(() => new Memo<Trace>());

/** Follows a resource from wherever `start` puts it, through aliases, derived paths, closures and helpers. */
export function trace(
  context: ResourceContext,
  kind: Kind,
  home: Node,
  start: (tracer: Tracer) => void,
  depth = 0,
): Trace {
  const tracer = new ValueTracer(context, kind, home, depth);
  start(tracer);
  return tracer.finish();
}

class ValueTracer implements Tracer {
  private readonly uses: Use[] = [];
  private readonly variables = new Map<Variable, Value>();
  private readonly carriers = new Map<Node, Value>();
  private readonly seen = new Map<object, Set<string>>();
  private readonly queue: (readonly [Node, Value])[] = [];

  constructor(
    readonly context: ResourceContext,
    readonly kind: Kind,
    readonly home: Node,
    readonly depth: number,
  ) {}

  get first(): Node | undefined {
    return this.carriers.keys().next().value;
  }

  get isGuarded(): boolean {
    return this.uses[0]?.is === "guard";
  }

  finish(): Trace {
    for (const [via, value] of this.queue) stepOut({ tracer: this, via, value });
    return { home: this.home, uses: this.uses, variables: this.variables, carriers: this.carriers };
  }

  follow(node: Node, value: Value | undefined): void {
    if (!value || !this.isNew(node, value)) return;
    if (!this.carriers.has(node)) this.carriers.set(node, value);
    if (nestingOf(value) > DEEPEST_VALUE) this.note(HANDOVER, node, node, value);
    else this.queue.push([node, value]);
  }

  bind(target: Node, value: Value | undefined): void {
    if (!value) return;
    if (!this.carriers.has(target)) this.carriers.set(target, value);
    bindTarget({ tracer: this, via: target, value });
  }

  hold(variable: Variable, value: Value): void {
    if (!this.isNew(variable, value)) return;
    if (!this.variables.has(variable)) this.variables.set(variable, value);
    for (const reference of variable.references) if (reference.isRead()) this.follow(reference.identifier, value);
    const [definition] = variable.defs;
    // The function may be exported, but its parameters are not.
    const declaration = definition?.type === "Parameter" ? undefined : (definition?.parent ?? definition?.node);
    if (declaration?.parent?.type.startsWith("Export")) this.note({ is: "export" }, declaration, declaration, value);
  }

  note(effect: Effect, node: Node, via: Node, value: Value): void {
    const use = { ...effect, node: realCallOf(node), via, value };
    const unit = isFunction(node) && node.body === via ? node : unitOf(node);
    const isMethod = this.home.type === "Program" && unit.parent?.parent?.type === "ClassBody";
    const isInner = unit !== this.home && !isMethod && isFunction(unit) && contains(this.home.range, unit.range);
    if (isInner && use.is === "return" && !use.into) return this.close(unit, holding(RESULT, resultOf(unit, value)));
    if (isInner && use.is === "unawaited" && (node === unit || node.type === "ReturnStatement")) {
      return this.close(unit, { role: "reader", isAsync: true });
    }
    // An exported function that uses the resource gives importers no way to release it. It only outlives a `using`.
    if (use.is === "export" && value.role === "reader" && !this.isGuarded) return undefined;
    this.uses.push(use);
    // The field of a nested class is set whenever someone makes an instance.
    const isInField = unit.type === "PropertyDefinition" && unit !== this.home && this.home.type !== "Program";
    if (isInField) this.uses.push({ ...use, ...RUNNING });
    return isInner ? this.close(unit, closureFor(use, unit)) : undefined;
  }

  branch(
    owner: object,
    value: Value,
    from: { context: ResourceContext; home: Node },
    start: (inner: Tracer) => void,
  ): Trace {
    const { context, home } = from;
    const empty: Trace = { home, uses: [], variables: new Map(), carriers: new Map() };
    if (this.depth > DEEPEST_HELPER) return { ...empty, uses: [{ is: "handover", node: home, via: home, value }] };
    const key = `${this.kind.noun} ${this.kind.pair?.release ?? ""} ${keyOf(value)}`;
    return branchesOf(context).get(owner, key, empty, () => trace(context, this.kind, home, start, this.depth + 1));
  }

  /** Follows a nested function that has turned out to touch the resource. */
  private close(fn: FunctionNode, value: Value): void {
    const [variable] = fn.type === "FunctionDeclaration" ? this.context.source.code.getDeclaredVariables(fn) : [];
    if (variable?.defs[0]?.type === "FunctionName") this.hold(variable, value);
    else if (fn.parent.type !== "MethodDefinition") this.follow(fn, value);
    else this.note(HANDOVER, fn.parent.parent.parent, fn, value);
  }

  private isNew(owner: object, value: Value): boolean {
    const keys = this.seen.get(owner) ?? new Set();
    this.seen.set(owner, keys);
    return keys.size < keys.add(keyOf(value)).size;
  }
}

function resultOf(fn: FunctionNode, value: Value): Value {
  return fn.async ? promiseOf(value) : value;
}

/** What a function is to the resource, given one thing that it does with it. */
function closureFor(use: Use, fn: FunctionNode): Value {
  const isAsync = fn.async || undefined;
  if (isRelease(use) || (use.is === "handover" && use.value.role === "cleanup")) {
    const isPlain = use.is === "release" && !use.isGuess && !use.needsEmpty && isSoleWork(use.node, fn);
    return { role: "cleanup", isAsync, isGuess: !isPlain || undefined };
  }
  const reader: Value = { role: "reader", isAsync, isGuess: !needsResource(use) || undefined };
  // A generator has done nothing yet when its call returns.
  return fn.generator && !isAwaiter(fn.parent) ? { ...reader, ...holding(RESULT, PART) } : reader;
}
