// The phases of one resource, and how each use changes them along a path.
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, contains, isFunction, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { laterLinksOf } from "../aliases/callbacks";
import { isHandover, type Use } from "../model/uses";
import { carries, itemOf, RESULT } from "../model/values";
import { presenceOf } from "./conditions";
import { distinct, type Destination } from "./early-exits";
import { errorParameterOf, type Events, type Write } from "./events";
import { mayThrow } from "./may-throw";
import { Walker, type Subject } from "./path-walker";

type Phase =
  | "not-acquired"
  /** Its release was arranged before it was acquired. */
  | "covered"
  | "held"
  /** The author has decided what becomes of it on this path. */
  | "excused"
  /** `using` or a stack will release it. */
  | "guarded"
  | "returned"
  | "released"
  /** Someone else's, or out of sight. */
  | "gone";

interface ResourceState {
  readonly key: string;
  readonly phase: Phase;
  /** For each flag "y", "n" or "?". */
  readonly flags: string;
  /** What has thrown, if the path has come through a `catch`. */
  readonly thrownAt?: Node | undefined;
  /** The use that led to this phase. */
  readonly cause?: Use | undefined;
  /** Work on it that has been started and not awaited. */
  readonly pending?: Use | undefined;
}

/** A way in which the resource is lost. */
export interface Loss {
  /** "failure" is a throw from a call, and "sibling" one from another acquire of the same expression. */
  readonly how: "return" | "jump" | "end" | "overwrite" | "throw" | "failure" | "sibling" | "exit";
  readonly node: Node;
  /** Whether it takes an exception to get there. */
  readonly needsThrow: boolean;
  /** If `node` is in a `catch`, what has thrown on the way there. */
  readonly cause?: Node | undefined;
}

/** A use that comes after the release `cause`, or that lets the resource out although `cause` will release it. */
export interface Misuse {
  readonly use: Use;
  readonly cause: Use;
  readonly isEscape: boolean;
}

export interface PathResult {
  readonly losses: readonly Loss[];
  readonly misuses: readonly Misuse[];
}

/** Follows a resource along every path of its function. The places in `harmless` are taken not to throw. */
export function followPaths(source: Source, events: Events, harmless: readonly Node[] = []): PathResult {
  const subject = new StateMachine(source, events, harmless);
  const flags = "?".repeat(events.flags.length);
  subject.walk(events.extent, keyed({ phase: events.acquiredAt.size > 0 ? "not-acquired" : "held", flags }));
  return { losses: subject.losses, misuses: [...subject.misuses.values()] };
}

function keyed(state: Omit<ResourceState, "key">): ResourceState {
  const guess = state.cause?.is === "release" && state.cause.isGuess ? "~" : "";
  return {
    ...state,
    key: `${state.phase}${guess}${state.pending ? "&" : ""} ${state.flags} ${String(!!state.thrownAt)}`,
  };
}

const into = (state: ResourceState, phase: Phase, cause?: Use): ResourceState => keyed({ ...state, phase, cause });
const isOwed = ({ phase }: ResourceState): boolean => phase === "held" || phase === "excused";

class StateMachine implements Subject<ResourceState> {
  readonly points: readonly number[];
  readonly losses: Loss[] = [];
  readonly misuses = new Map<Use, Misuse>();
  private readonly error: Variable | undefined;
  private readonly isOneOfMany: boolean;
  private readonly entered = new Set<Node>();

  constructor(
    private readonly source: Source,
    private readonly events: Events,
    private readonly harmless: readonly Node[],
  ) {
    const more = harmless.map(({ range }) => range[0]);
    this.points = more.length > 0 ? [...events.points, ...more].sort((a, b) => a - b) : events.points;
    this.error = errorParameterOf(source, events.site);
    this.isOneOfMany = [...events.trace.variables.values()].some((value) => itemOf(value));
  }

  walk(body: Node, start: ResourceState): void {
    if (this.entered.has(body)) return;
    this.entered.add(body);
    const { ends, earlyExits } = new Walker(this.source, this).outcomeOf(body, [start]);
    for (const { to, node, state } of earlyExits.list()) this.lose(state, howOf(to), node);
    // What an arrow function's expression gives, it returns.
    const arrow = body.type !== "BlockStatement" && body.parent && isFunction(body.parent) ? body.parent : undefined;
    const last = arrow ? this.step(arrow, ends, () => undefined, true) : ends;
    for (const state of last) this.lose(state, "end", body);
  }

  step(
    node: Node,
    before: ResourceState[],
    fail: (states: ResourceState[]) => void,
    isResult = false,
  ): ResourceState[] {
    const { acquiredAt, uses, writes } = this.events;
    const here = isFunction(node) && !isResult ? [] : (uses.get(node) ?? []);
    if (node.type === "Identifier" && here.length === 0 && !writes.has(node)) return before;
    const settles = here.some((use) => use.is === "release" || use.is === "guard" || isHandover(use));
    // Building an object around the resource is part of handing it over.
    const { site, trace } = this.events;
    const role = trace.carriers.get(node)?.role;
    const isPassedThrough = here.some(
      (use) => use.is === "lent" && use.value.role === role && use.via.type !== "Identifier",
    );
    const isWrapping =
      !!role && (node.type === "NewExpression" || isPassedThrough || (role === "wrapper" && site.kind.isGeneric));
    const isHarmless = here.some(isChdirOrEnsureDir) || this.harmless.includes(node);
    fail(settles || isWrapping || isHarmless ? before.filter((state) => !isOwed(state)) : before);
    const acquired = acquiredAt.has(node) ? before.map((state) => this.acquire(state, node)) : before;
    const write = writes.get(node);
    const used = acquired.map((state) => here.reduce((current, use) => this.apply(current, use), state));
    return distinct(write ? used.map((state) => this.written(state, write, node)) : used);
  }

  assume(test: Node, outcome: boolean, states: ResourceState[]): ResourceState[] {
    const variable = test.type === "Identifier" ? variableOf(this.source, test) : undefined;
    const flag = variable ? this.events.flags.indexOf(variable) : -1;
    const presence = this.isErrorTest(test) ?? presenceOf(this.events.trace, test);
    return states.flatMap((state) => {
      if (presence === outcome) return this.whenPresent(state, test);
      if (presence !== undefined) return isAlive(state) ? [] : [state];
      if (flag < 0) return [state];
      return state.flags[flag] === (outcome ? "n" : "y") ? [] : [withFlag(state, flag, outcome)];
    });
  }

  enter(node: Node, state: ResourceState): ResourceState {
    return state.phase === "held" && this.events.excused.has(node) ? into(state, "excused") : state;
  }

  leave(block: Node, state: ResourceState): ResourceState {
    const { phase, cause } = state;
    return phase === "guarded" && cause?.is === "guard" && cause.block === block
      ? into(state, "released", cause)
      : state;
  }

  caught(state: ResourceState, node: Node): ResourceState {
    return keyed({ ...state, thrownAt: causeOf(state, node) ?? node });
  }

  isCleanup(block: Node): boolean {
    return this.events.cleanups.has(block);
  }

  /** Code that first asks whether the resource is still there may use it. */
  private whenPresent(state: ResourceState, test: Node): ResourceState[] {
    return [state.phase === "released" && test.type !== "Identifier" ? into(state, "gone") : state];
  }

  private isErrorTest(test: Node): boolean | undefined {
    const isError = (node: Node): boolean =>
      !!this.error && node.type === "Identifier" && variableOf(this.source, node) === this.error;
    if (isError(test)) return false;
    if (test.type !== "BinaryExpression" || !isError(test.left)) return undefined;
    return /^===?$/.test(test.operator);
  }

  private lose(state: ResourceState, how: Loss["how"], node: Node): void {
    if (state.phase !== "held") return;
    const needsThrow = !!state.thrownAt || how === "throw" || how === "failure";
    this.losses.push({
      how,
      node,
      needsThrow,
      cause: causeOf(state, node) ?? (needsThrow ? this.firstRiskBefore(node) : undefined),
    });
  }

  /** A `try` that does not touch the resource is passed by its summary, which leaves out what led to its `catch`. */
  private firstRiskBefore(node: Node): Node | undefined {
    const clause = closest(node, (outer) => outer.type === "CatchClause" || isFunction(outer));
    if (clause?.type !== "CatchClause" || clause.parent.range[0] < this.events.site.call.range[1]) return undefined;
    const fails = (one: Node): boolean => one.type === "ThrowStatement" || mayThrow(this.source, one);
    return findNode(this.source, clause.parent.block, (one) => fails(one) && !this.harmless.includes(one), isFunction);
  }

  private acquire(state: ResourceState, node: Node): ResourceState {
    if (state.phase === "covered") return state;
    const { named, kind, call } = this.events.site;
    // A second write to a named file, like a second item on a stack, makes no second resource.
    if (named) return state.phase === "not-acquired" || state.phase === "released" ? into(state, "held") : state;
    if (kind.isEmptyAtFirst && node !== call) return state.phase === "not-acquired" ? into(state, "held") : state;
    if (!this.isOneOfMany) this.lose(state, "overwrite", node);
    return keyed({ ...state, phase: "held", cause: undefined, pending: undefined });
  }

  private written(state: ResourceState, write: Write, node: Node): ResourceState {
    if (write.flag !== undefined) return withFlag(state, write.flag, write.value);
    if (state.phase === "not-acquired" || state.phase === "covered") return state;
    if (write.isOnly) this.lose(state, "overwrite", node);
    return into(state, "gone");
  }

  private apply(state: ResourceState, use: Use): ResourceState {
    const { phase } = state;
    if (phase === "not-acquired") return this.isArrangement(use) ? into(state, "covered") : state;
    if (phase === "covered" || phase === "gone") return state;
    if (phase !== "held" && phase !== "excused") return this.applyLate(state, use);
    if (use.is === "unawaited") return keyed({ ...state, pending: use });
    if (use.is === "release" && !use.isGuess && state.pending) {
      this.misuses.set(state.pending, { use: state.pending, cause: use, isEscape: true });
    }
    if (use.is === "release") return into(state, "released", use);
    if (use.is === "guard") return into(state, "guarded", use);
    if (use.is === "return") return into(state, "returned", use);
    if (use.is === "release-on-success") return this.releasedOnSuccess(state, use);
    if (use.is === "handover" && use.next && phase === "held") this.walk(use.next.body, state);
    if (use.is === "shown" && use.isFinal) return into(state, "excused");
    return isHandover(use) || use.is === "drained" ? into(state, "gone") : state;
  }

  private releasedOnSuccess(state: ResourceState, use: Use): ResourceState {
    const isHandled = laterLinksOf(use.node).some((link) =>
      this.events.uses.get(link)?.some(({ is }) => is === "handover"),
    );
    if (!isHandled) this.lose(state, "failure", use.node);
    return into(state, "gone");
  }

  /** Whether a use before the acquire covers it: a cleanup function, a getter or a file's name is handed over. */
  private isArrangement(use: Use): boolean {
    const isReachable = carries(use.value, "cleanup") || !!use.value.members?.has(RESULT) || !!this.events.site.named;
    return (use.is === "guard" || isHandover(use)) && isReachable;
  }

  /** A use of a resource that is released, or whose release is settled. */
  private applyLate(state: ResourceState, use: Use): ResourceState {
    const { phase, cause } = state;
    if (!cause || this.isOneOfMany) return state;
    if (phase === "returned") {
      if (use.is === "release" && !use.isGuess) this.misuses.set(cause, { use: cause, cause: use, isEscape: true });
      return state;
    }
    if (phase === "guarded" && use.is === "release" && !use.isGuess) return into(state, "released", use);
    if (cause.is !== "release" || !cause.isGuess) this.misuses.set(use, { use, cause, isEscape: phase === "guarded" });
    const isRemade =
      use.is === "operation" && (use.access === "make" || (use.access === "write" && use.value.role === "path"));
    return isRemade && phase === "released" ? into(state, "gone") : state;
  }
}

/** What has thrown, if `node` is in the `catch` that took it. */
function causeOf({ thrownAt }: ResourceState, node: Node): Node | undefined {
  const tookIt = (outer: Node): boolean =>
    outer.type === "CatchClause" && !!thrownAt && contains(outer.parent.block.range, thrownAt.range);
  return thrownAt && closest(node, tookIt) ? thrownAt : undefined;
}

/** Entering a directory that has just been made, or making sure that it exists, does not fail. */
function isChdirOrEnsureDir({ node, value }: Use): boolean {
  const name = node.type === "CallExpression" ? lastNameOf(node.callee) : undefined;
  return value.role === "path" && /^(chdir|(ensureDir|mkdirp|mkdirs)Sync)$/.test(name ?? "");
}

function isAlive({ phase }: ResourceState): boolean {
  return phase === "held" || phase === "excused" || phase === "guarded" || phase === "returned";
}

function withFlag(state: ResourceState, flag: number, value: boolean | undefined): ResourceState {
  const known = value ? "y" : "n";
  const mark = value === undefined ? "?" : known;
  return keyed({ ...state, flags: state.flags.slice(0, flag) + mark + state.flags.slice(flag + 1) });
}

function howOf(to: Destination): Loss["how"] {
  return typeof to === "string" ? to : "jump";
}
