// Carries a set of states along every path of a function. Its subject says what the states are.
import type { TSESTree } from "@typescript-eslint/utils";
import { coverageOf } from "../../../semantics/control/exhaustive";
import { jumpTarget } from "../../../semantics/control/jumps";
import { isProcessExit } from "../../../semantics/control/never-calls";
import { endOf, Reach } from "../../../semantics/control/reachability";
import {
  chainOf,
  firstIndexFrom,
  isFunction,
  isJump,
  isLoop,
  listOf,
  unwrap,
  type Loop,
  type Node,
} from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { childrenOf, walk } from "../../../syntax/walk";
import { distinct, EarlyExits, ListSummary, type Destination, type State, type Summary } from "./early-exits";
import { mayThrow } from "./may-throw";

/** What the walker carries along the paths: one resource's states, and what changes them. */
export interface Subject<S extends State> {
  /** Where the nodes start that matter to it, in order. Code that holds none of them is passed by its summary. */
  readonly points: readonly number[];
  /** The states after `node`, whose operands are evaluated. `fail` takes those in which it may throw. */
  step(node: Node, states: S[], fail: (states: S[]) => void): S[];
  /** The states in which a test that has no `!`, `&&` or `||` at its top comes out as `outcome`. */
  assume(test: Node, outcome: boolean, states: S[]): S[];
  enter(node: Node, state: S): S;
  leave(block: Node, state: S): S;
  /** The state in a `catch`, after `node` has thrown. */
  caught(state: S, node: Node): S;
  /** Whether calls in this `catch` or `finally` block, or in this `try` block within one, are taken not to throw. */
  isCleanup(block: Node): boolean;
}

export interface WalkResult<S extends State> {
  readonly ends: S[];
  readonly earlyExits: EarlyExits<S>;
}

/** Thrown when expressions nest too deeply to follow. */
export class TooDeep extends Error {}
const DEEPEST_EXPRESSION = 400;

/** A data flow over the syntax tree, with a throw edge at each call that can throw. It never lists paths. */
export class Walker<S extends State> {
  private earlyExits = new EarlyExits<S>();
  private depth = 0;
  /** How many `catch` and `finally` blocks are around the current node. */
  private cleanupDepth = 0;
  private readonly outcomes = new Map<Node, Map<string, WalkResult<S>>>();

  constructor(
    private readonly source: Source,
    private readonly subject: Subject<S>,
  ) {}

  outcomeOf(node: Node, states: S[]): WalkResult<S> {
    return this.apart(() => this.visit(node, states));
  }

  private apart(body: () => S[]): WalkResult<S> {
    const outer = this.earlyExits;
    const earlyExits = (this.earlyExits = new EarlyExits());
    const ends = body();
    this.earlyExits = outer;
    return { ends, earlyExits };
  }

  private resume({ ends, earlyExits }: WalkResult<S>, change = (state: S): S => state): S[] {
    for (const { to, node, state } of earlyExits.list()) {
      this.earlyExits.add(to, node, [to === "exit" ? state : change(state)]);
    }
    return distinct(ends.map(change));
  }

  private nextPoint(from: number): number {
    const { points } = this.subject;
    return points[firstIndexFrom(points, from, (point) => point)] ?? Infinity;
  }

  private run(node: Node | null | undefined, states: S[]): S[] {
    if (!node || states.length === 0) return states;
    if (this.nextPoint(node.range[0]) >= node.range[1]) return this.pass(summaryOf(this.source, node), states);
    // Inner loops and `finally` blocks run once for each state, however often the code around them is tried.
    if (!isLoop(node) && node.type !== "TryStatement") return this.visit(node, states);
    const known = this.outcomes.get(node) ?? new Map<string, WalkResult<S>>();
    this.outcomes.set(node, known);
    return distinct(
      ...states.map((state) => {
        const outcome = known.get(state.key) ?? this.outcomeOf(node, [state]);
        known.set(state.key, outcome);
        return this.resume(outcome);
      }),
    );
  }

  private pass({ completes, exits }: Summary, states: S[]): S[] {
    for (const { to, node } of exits) this.earlyExits.add(to, node, states);
    return completes ? states : [];
  }

  private visit(node: Node, before: S[]): S[] {
    const entered = before.map((state) => this.subject.enter(node, state));
    const states = entered.length > 1 ? distinct(entered) : entered;
    if (listOf(node)) {
      return this.resume(
        this.apart(() => this.list(node, states)),
        (state) => this.subject.leave(node, state),
      );
    }
    if (node.type === "IfStatement") return this.ifChain(node, states);
    if (node.type === "SwitchStatement") return this.landing(node, () => this.cases(node, states));
    if (node.type === "TryStatement") return this.attempt(node, states);
    if (node.type === "LabeledStatement") return this.landing(node, () => this.run(node.body, states));
    if (isLoop(node)) return this.landing(node, () => this.loop(node, states));
    if (isJump(node)) {
      return this.depart(node.type === "BreakStatement" ? jumpTarget(node) : jumpTarget(node).range, node, states);
    }
    const after = this.evaluate(node, states);
    if (node.type === "ReturnStatement") return this.depart("return", node, after);
    if (node.type === "ThrowStatement") return this.depart("throw", node, after);
    return node.type === "ExpressionStatement" && endOf(this.source, node) <= Reach.inferredNo ? [] : after;
  }

  private depart(to: Destination, node: Node, states: S[]): S[] {
    this.earlyExits.add(to, node, states);
    return [];
  }

  private landing(target: Node, body: () => S[]): S[] {
    const outcome = this.apart(body);
    const landed = outcome.earlyExits.take(target).map(({ state }) => state);
    return distinct(this.resume(outcome), landed);
  }

  private list(node: Node, before: S[]): S[] {
    const statements = listOf(node) ?? [];
    let states = before;
    for (let index = 0; index < statements.length && states.length > 0; index++) {
      const point = this.nextPoint(statements[index]?.range[0] ?? 0);
      const next = firstIndexFrom(statements, point + 1, ({ range }) => range[1]);
      if (next > index) states = this.pass(listSummaryOf(this.source, node).between(index, next), states);
      index = next;
      states = this.run(statements[index], states);
    }
    return states;
  }

  private ifChain(head: TSESTree.IfStatement, before: S[]): S[] {
    let [ends, states]: [S[], S[]] = [[], before];
    const links = chainOf(head);
    for (const link of links) {
      const [yes, no] = this.branch(link.test, distinct(states.map((state) => this.subject.enter(link, state))));
      [ends, states] = [distinct(ends, this.run(link.consequent, yes)), no];
    }
    return distinct(ends, this.run(links.at(-1)?.alternate, states));
  }

  private cases(node: TSESTree.SwitchStatement, before: S[]): S[] {
    const entering = this.run(node.discriminant, before);
    const ends = node.cases.reduce((falling: S[], clause) => this.run(clause, distinct(falling, entering)), []);
    const isCovered =
      node.cases.some(({ test }) => !test) || /^(exhaustive|unsure)$/.test(coverageOf(this.source, node).kind);
    return distinct(ends, isCovered ? [] : entering);
  }

  private loop(node: Loop, before: S[]): S[] {
    const items = "right" in node ? node.right : undefined;
    const start = node.type === "ForStatement" ? node.init : items;
    const test = (states: S[]): [S[], S[]] => {
      if (!("test" in node)) return [states, states];
      return node.test ? this.branch(node.test, states) : [states, []];
    };
    const first = this.run(start, before);
    let [fresh, ends] = node.type === "DoWhileStatement" ? [first, []] : test(first);
    const seen = new Set<string>();
    while (fresh.length > 0) {
      for (const { key } of fresh) seen.add(key);
      const entering = fresh;
      const round = this.apart(() => this.run(node.body, entering));
      const continued = round.earlyExits.take(node.range).map(({ state }) => state);
      const [again, done] = test(
        this.run("update" in node ? node.update : undefined, distinct(this.resume(round), continued)),
      );
      [fresh, ends] = [again.filter(({ key }) => !seen.has(key)), distinct(ends, done)];
    }
    return node.type === "ForOfStatement" ? this.subject.step(node, ends, () => undefined) : ends;
  }

  private attempt({ block, handler, finalizer }: TSESTree.TryStatement, states: S[]): S[] {
    const tried = this.apart(() => {
      const body = this.apart(() => (this.cleanupDepth > 0 ? this.cleanUp(block, states) : this.run(block, states)));
      const thrown = handler ? [...body.earlyExits.take("failure"), ...body.earlyExits.take("throw")] : [];
      const handled = handler
        ? this.cleanUp(handler.body, distinct(thrown.map(({ state, node }) => this.subject.caught(state, node))))
        : [];
      return distinct(this.resume(body), handled);
    });
    if (!finalizer) return this.resume(tried);
    for (const { to, node, state } of tried.earlyExits.list()) {
      this.earlyExits.add(to, node, to === "exit" ? [state] : this.cleanUp(finalizer, [state]));
    }
    return this.cleanUp(finalizer, tried.ends);
  }

  private cleanUp(block: Node, states: S[]): S[] {
    this.cleanupDepth++;
    const outcome = this.apart(() => this.run(block, states));
    this.cleanupDepth--;
    if (this.subject.isCleanup(block)) outcome.earlyExits.take("failure");
    return this.resume(outcome);
  }

  private deeper<T>(body: () => T): T {
    if (++this.depth > DEEPEST_EXPRESSION) throw new TooDeep();
    const result = body();
    this.depth--;
    return result;
  }

  /** The states in which `test` is true, and those in which it is false. */
  private branch(test: Node, states: S[]): [S[], S[]] {
    const inner = unwrap(test);
    if (inner.type === "Literal") return inner.value ? [states, []] : [[], states];
    const isPlain = this.nextPoint(test.range[0]) >= test.range[1];
    if (!isPlain && inner.type === "UnaryExpression" && inner.operator === "!") {
      return this.deeper(() => this.branch(inner.argument, states)).reverse() as [S[], S[]];
    }
    if (isPlain || inner.type !== "LogicalExpression") {
      const after = this.run(test, states);
      return isPlain
        ? [after, after]
        : [this.subject.assume(inner, true, after), this.subject.assume(inner, false, after)];
    }
    const [yes, no] = this.deeper(() =>
      this.branch(
        inner.left,
        states.map((state) => this.subject.enter(inner, state)),
      ),
    );
    const [bothYes, bothNo] = this.deeper(() => this.branch(inner.right, inner.operator === "&&" ? yes : no));
    const [isYes, isNo] = inner.operator === "&&" ? [bothYes, distinct(no, bothNo)] : [distinct(yes, bothYes), bothNo];
    return [isYes, isNo];
  }

  private evaluate(node: Node, before: S[]): S[] {
    const states = this.deeper(() => this.operands(node, before));
    const after = this.subject.step(node, states, (failing) => {
      if (failing.length > 0 && mayThrow(this.source, node)) this.earlyExits.add("failure", node, failing);
    });
    return endsProcess(this.source, node) ? this.depart("exit", node, after) : after;
  }

  private operands(node: Node, states: S[]): S[] {
    if (runsLater(node)) return states;
    if (node.type === "LogicalExpression") return distinct(...this.branch(node, states));
    if (node.type === "ConditionalExpression") {
      const [yes, no] = this.branch(node.test, states);
      return distinct(this.run(node.consequent, yes), this.run(node.alternate, no));
    }
    return childrenOf(this.source, node).reduce((current, child) => this.run(child, current), states);
  }
}

function runsLater(node: Node): boolean {
  return isFunction(node) || node.type === "ClassBody";
}

function endsProcess(source: Source, node: Node): boolean {
  return node.type === "CallExpression" && isProcessExit(source, unwrap(node.callee));
}

const BYSTANDER: Subject<State> = {
  points: [],
  step: (_node, states, fail) => (fail(states), states),
  assume: (_test, _outcome, states) => states,
  enter: (_node, state) => state,
  leave: (_block, state) => state,
  caught: (state) => state,
  isCleanup: () => false,
};

/** How a piece of code can end, for every resource that it does not touch. */
const summaryOf = perNode((source: Source, node: Node): Summary => {
  if (!/(Statement|Case)$/.test(node.type)) return summaryOfExpression(source, node);
  const { ends, earlyExits } = new Walker(source, BYSTANDER).outcomeOf(node, [{ key: "" }]);
  return { completes: ends.length > 0, exits: earlyExits.list() };
});

function summaryOfExpression(source: Source, root: Node): Summary {
  let failure: Node | undefined;
  let exit: Node | undefined;
  walk(source, root, (node) => {
    if (endsProcess(source, node)) exit ??= node;
    else if (!failure && mayThrow(source, node)) failure = node;
    return !runsLater(node);
  });
  const exits = [
    ...(failure ? [{ to: "failure" as const, node: failure }] : []),
    ...(exit ? [{ to: "exit" as const, node: exit }] : []),
  ];
  return { completes: exit !== unwrap(root), exits };
}

const listSummaryOf = perNode(
  (source: Source, node: Node) =>
    new ListSummary((listOf(node) ?? []).map((statement) => summaryOf(source, statement))),
);
