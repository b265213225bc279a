import { lastNameOf } from "../../../semantics/import-origins";
import { isFunction, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { laterLinksOf } from "../aliases/callbacks";
import { STACK } from "../knowledge/catalogue";
import { isHandover, type Use } from "../model/uses";
import { carries, itemOf } from "../model/values";
import { presenceOf } from "./conditions";
import { distinct, type Destination } from "./early-exits";
import { errorParameterOf, type Events, type Write } from "./events";
import { Walker, type Subject } from "./path-walker";

type Phase =
  | "unborn"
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

interface Life {
  readonly key: string;
  readonly phase: Phase;
  /** For each flag "y", "n" or "?". */
  readonly flags: string;
  /** Whether the path has come through a `catch`. */
  readonly hasThrown: boolean;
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

/** Follows a resource along every path of its function. */
export function fateOf(source: Source, plan: Events): PathResult {
  const subject = new Resource(source, plan);
  const flags = "?".repeat(plan.flags.length);
  subject.walk(plan.extent, lifeOf({ phase: plan.births.size > 0 ? "unborn" : "held", flags, hasThrown: false }));
  return { losses: subject.losses, misuses: [...subject.misuses.values()] };
}

function lifeOf(life: Omit<Life, "key">): Life {
  const isSure = life.cause?.is === "release" && life.cause.isGuess ? "~" : "";
  return { ...life, key: `${life.phase}${isSure}${life.pending ? "&" : ""} ${life.flags} ${String(life.hasThrown)}` };
}

const into = (life: Life, phase: Phase, cause?: Use): Life => lifeOf({ ...life, phase, cause });
const isOwed = ({ phase }: Life): boolean => phase === "held" || phase === "excused";

class Resource implements Subject<Life> {
  readonly points: readonly number[];
  readonly losses: Loss[] = [];
  readonly misuses = new Map<Use, Misuse>();
  private readonly error: Variable | undefined;
  private readonly isOneOfMany: boolean;
  private readonly entered = new Set<Node>();

  constructor(
    private readonly source: Source,
    private readonly plan: Events,
  ) {
    this.points = plan.points;
    this.error = errorParameterOf(source, plan.site);
    this.isOneOfMany = [...plan.trace.variables.values()].some((value) => itemOf(value));
  }

  walk(body: Node, start: Life): void {
    if (this.entered.has(body)) return;
    this.entered.add(body);
    const { ends, departures } = new Walker(this.source, this).outcomeOf(body, [start]);
    for (const { to, node, state } of departures.list()) this.lose(state, howOf(to), node);
    // What an arrow function's expression gives, it returns.
    const arrow = body.type !== "BlockStatement" && body.parent && isFunction(body.parent) ? body.parent : undefined;
    const last = arrow ? this.step(arrow, ends, () => undefined, true) : ends;
    for (const state of last) this.lose(state, "end", body);
  }

  step(node: Node, before: Life[], fail: (states: Life[]) => void, isResult = false): Life[] {
    const { births, uses, writes } = this.plan;
    const here = isFunction(node) && !isResult ? [] : (uses.get(node) ?? []);
    const settles = here.some((use) => use.is === "release" || use.is === "guard" || isHandover(use));
    // Building an object around the resource is part of handing it over.
    const isWrapping = node.type === "NewExpression" && this.plan.trace.carriers.has(node);
    fail(settles || isWrapping || here.some(onlyEnters) ? before.filter((life) => !isOwed(life)) : before);
    const born = births.has(node) ? before.map((life) => this.born(life, node)) : before;
    const write = writes.get(node);
    const used = born.map((life) => here.reduce((current, use) => this.apply(current, use), life));
    return distinct(write ? used.map((life) => this.written(life, write, node)) : used);
  }

  assume(test: Node, outcome: boolean, states: Life[]): Life[] {
    const variable = test.type === "Identifier" ? variableOf(this.source, test) : undefined;
    const flag = variable ? this.plan.flags.indexOf(variable) : -1;
    const presence = this.isErrorTest(test) ?? presenceOf(this.plan.trace, test);
    return states.flatMap((life) => {
      if (presence === outcome) return this.whenPresent(life, test);
      if (presence !== undefined) return isAlive(life) ? [] : [life];
      if (flag < 0) return [life];
      return life.flags[flag] === (outcome ? "n" : "y") ? [] : [withFlag(life, flag, outcome)];
    });
  }

  enter(node: Node, life: Life): Life {
    return life.phase === "held" && this.plan.excused.has(node) ? into(life, "excused") : life;
  }

  leave(block: Node, life: Life): Life {
    const { phase, cause } = life;
    return phase === "guarded" && cause?.is === "guard" && cause.block === block ? into(life, "released", cause) : life;
  }

  caught(life: Life): Life {
    return lifeOf({ ...life, hasThrown: true });
  }

  isCleanup(block: Node): boolean {
    return this.plan.cleanups.has(block);
  }

  /** Code that first asks whether the resource is still there may use it. */
  private whenPresent(life: Life, test: Node): Life[] {
    return [life.phase === "released" && test.type !== "Identifier" ? into(life, "gone") : life];
  }

  private isErrorTest(test: Node): boolean | undefined {
    const isError = (node: Node): boolean =>
      !!this.error && node.type === "Identifier" && variableOf(this.source, node) === this.error;
    if (isError(test)) return false;
    if (test.type !== "BinaryExpression" || !isError(test.left)) return undefined;
    return /^===?$/.test(test.operator);
  }

  private lose({ phase, hasThrown }: Life, how: Loss["how"], node: Node): void {
    if (phase === "held") {
      this.losses.push({ how, node, needsThrow: hasThrown || how === "throw" || how === "failure" });
    }
  }

  private born(life: Life, node: Node): Life {
    if (life.phase === "covered") return life;
    const { named, kind, call } = this.plan.site;
    // A second write to a named file, like a second item on a stack, makes no second resource.
    if (named) return life.phase === "unborn" || life.phase === "released" ? into(life, "held") : life;
    if (kind === STACK && node !== call) return life.phase === "unborn" ? into(life, "held") : life;
    if (!this.isOneOfMany) this.lose(life, "overwrite", node);
    return lifeOf({ ...life, phase: "held", cause: undefined, pending: undefined });
  }

  private written(life: Life, write: Write, node: Node): Life {
    if (write.flag !== undefined) return withFlag(life, write.flag, write.value);
    if (life.phase === "unborn" || life.phase === "covered") return life;
    if (write.isOnly) this.lose(life, "overwrite", node);
    return into(life, "gone");
  }

  private apply(life: Life, use: Use): Life {
    const { phase } = life;
    if (phase === "unborn") return this.isArrangement(use) ? into(life, "covered") : life;
    if (phase === "covered" || phase === "gone") return life;
    if (phase !== "held" && phase !== "excused") return this.applyLate(life, use);
    if (use.is === "unawaited") return lifeOf({ ...life, pending: use });
    if (use.is === "release" && !use.isGuess && life.pending) {
      this.misuses.set(life.pending, { use: life.pending, cause: use, isEscape: true });
    }
    if (use.is === "release") return into(life, "released", use);
    if (use.is === "guard") return into(life, "guarded", use);
    if (use.is === "return") return into(life, "returned", use);
    if (use.is === "release-on-success") return this.releasedOnSuccess(life, use);
    if (use.is === "handover" && use.next && phase === "held") this.walk(use.next.body, life);
    return isHandover(use) ? into(life, "gone") : life;
  }

  private releasedOnSuccess(life: Life, use: Use): Life {
    const isHandled = laterLinksOf(use.node).some((link) =>
      this.plan.uses.get(link)?.some(({ is }) => is === "handover"),
    );
    if (!isHandled) this.lose(life, "failure", use.node);
    return into(life, "gone");
  }

  private isArrangement(use: Use): boolean {
    return (use.is === "guard" || isHandover(use)) && carries(use.value, "cleanup");
  }

  /** A use of a resource that is released, or whose release is settled. */
  private applyLate(life: Life, use: Use): Life {
    const { phase, cause } = life;
    if (!cause || this.isOneOfMany) return life;
    if (phase === "returned") {
      if (use.is === "release" && !use.isGuess) this.misuses.set(cause, { use: cause, cause: use, isEscape: true });
      return life;
    }
    if (phase === "guarded" && use.is === "release" && !use.isGuess) return into(life, "released", use);
    if (cause.is !== "release" || !cause.isGuess) this.misuses.set(use, { use, cause, isEscape: phase === "guarded" });
    const isRemade =
      use.is === "operation" && (use.access === "make" || (use.access === "write" && use.value.role === "path"));
    return isRemade && phase === "released" ? into(life, "gone") : life;
  }
}

/** Entering a directory that has just been made, or making sure that it exists, does not fail. */
function onlyEnters({ node, value }: Use): boolean {
  const name = node.type === "CallExpression" ? lastNameOf(node.callee) : undefined;
  return value.role === "path" && /^(chdir|(ensureDir|mkdirp|mkdirs)Sync)$/.test(name ?? "");
}

function isAlive({ phase }: Life): boolean {
  return phase === "held" || phase === "excused" || phase === "guarded" || phase === "returned";
}

function withFlag(life: Life, flag: number, value: boolean | undefined): Life {
  const known = value ? "y" : "n";
  const mark = value === undefined ? "?" : known;
  return lifeOf({ ...life, flags: life.flags.slice(0, flag) + mark + life.flags.slice(flag + 1) });
}

function howOf(to: Destination): Loss["how"] {
  return typeof to === "string" ? to : "jump";
}
