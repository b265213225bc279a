// Reads a switch, an else-if chain or a run of exiting `if`s as one choice between arms.
import type { TSESTree } from "@typescript-eslint/utils";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { commentsIn } from "../../../syntax/comments";
import {
  chainOf,
  isElseIf,
  isExit,
  siblingOf,
  statementsOf,
  unwrap,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { comparisonOf, type Comparison, type Key } from "./comparisons";

export type Head = TSESTree.IfStatement | TSESTree.SwitchStatement;

/** A choice between arms by the value of one selector or two, however it is written. */
export interface Dispatch {
  readonly head: Head;
  /** The last statement that belongs to it, which for a run of `if`s, or with a default that follows, is not the head. */
  readonly last: TSESTree.Statement;
  readonly selectors: readonly [Node, ...Node[]];
  /** The same for dispatches on the same selectors. */
  readonly id: string;
  /** In source order, the default among them. */
  readonly arms: readonly Arm[];
  readonly fallback: Arm | undefined;
}

export interface Arm {
  /** Empty for a default that has no label but its own. */
  readonly keys: readonly Key[];
  /** What it runs, without braces and without the `break` that ends it. */
  readonly body: readonly TSESTree.Statement[];
  readonly range: Range;
  /** Whether it can fall through into the next arm. */
  readonly fallsThrough: boolean;
  /** Whether it has no statement at all, not even a `break`, as while it is being typed. */
  readonly isUnwritten: boolean;
  /** Whether it is the statement after the dispatch, which only a value with no arm gets to. */
  readonly isImplied?: boolean;
}

/** The dispatch that starts at `head`, if one does. */
export const dispatchAt = perNode((source: Source, head: Head): Dispatch | undefined =>
  head.type === "SwitchStatement" ? readSwitch(source, head) : readIfs(source, head),
);

/** A test that is cheap enough for every `if` of a file: whether a dispatch could start here. */
function mayStartDispatch(head: Head): boolean {
  if (head.type === "SwitchStatement") return head.cases.length > 1;
  if (!mayCompare(head.test) || isElseIf(head)) return false;
  const next = head.alternate ?? (endsInExit([head.consequent]) ? siblingOf(head) : undefined);
  return next?.type === "IfStatement" && mayCompare(next.test) && mayShareOperand(head.test, next.test);
}

/** Whether there are enough cases, or `if`s in a row, for `count` arms with a default. */
export function mayHaveArms(head: Head, count: number): boolean {
  if (head.type === "SwitchStatement") return head.cases.length + 1 >= count;
  let arms = 1;
  for (let next: Node | undefined = head; next?.type === "IfStatement" && arms < count; next = siblingOf(next)) {
    arms += chainOf(next).length;
  }
  return arms >= count;
}

/** A look at the syntax alone, which spares most dispatches all further work: the arms are short, or may be alike. */
export function mayBecomeTable(head: Head): boolean {
  if (!mayStartDispatch(head)) return false;
  const arms =
    head.type === "SwitchStatement"
      ? head.cases.filter(({ test }) => test)
      : chainOf(head).map(({ consequent }) => consequent);
  let first: readonly Node[] | undefined;
  let [areAlike, areShort] = [true, true];
  for (const arm of arms) {
    const body = withoutBraces(statementsOf(arm)).filter(({ type }) => type !== "BreakStatement");
    if (body.length === 0) continue;
    first ??= body;
    areAlike &&= body.length === first.length && first.every(({ type }, at) => type === body[at]?.type);
    areShort &&= body.length <= 3 && body.every(({ type }) => /^(Return|Expression|Throw|Block)Statement$/.test(type));
    if (!areAlike && !areShort) return false;
  }
  return true;
}

/** Operands that are written alike have the same length. */
function mayShareOperand(first: Node, second: Node): boolean {
  if (first.type !== "BinaryExpression" || second.type !== "BinaryExpression") return true;
  const isLike = (one: Node, other: Node): boolean =>
    one.type === other.type &&
    one.type !== "Literal" &&
    one.range[1] - one.range[0] === other.range[1] - other.range[0];
  return [first.left, first.right].some((one) => isLike(one, second.left) || isLike(one, second.right));
}

/** Whether the last of these statements, or the last in its braces, is an exit. */
export function endsInExit(body: readonly TSESTree.Statement[]): boolean {
  const last = body.at(-1);
  const end = last?.type === "BlockStatement" ? last.body.at(-1) : last;
  return end !== undefined && isExit(end);
}

function mayCompare(test: Node): boolean {
  if (test.type === "BinaryExpression") return test.operator === "===";
  // The right side alone, as a long run of `||` nests to the left.
  if (test.type === "LogicalExpression") return test.right.type === "LogicalExpression" || mayCompare(test.right);
  if (test.type !== "CallExpression") return false;
  return test.callee.type === "MemberExpression" && unwrap(test.callee.object).type === "ArrayExpression";
}

function readSwitch(source: Source, head: TSESTree.SwitchStatement): Dispatch {
  const arms: Arm[] = [];
  let fallback: Arm | undefined;
  let labels: TSESTree.SwitchCase[] = [];
  for (const clause of head.cases) {
    labels.push(clause);
    const isLast = clause === head.cases.at(-1);
    if (statementsOf(clause).length === 0 && !isLast) continue;
    const written = withoutBraces(statementsOf(clause));
    const end = written.at(-1);
    const arm: Arm = {
      keys: labels.flatMap(({ test }) => (test ? [[test]] : [])),
      body: end?.type === "BreakStatement" && !end.label ? withoutBraces(written.slice(0, -1)) : written,
      range: [(labels[0] ?? clause).range[0], clause.range[1]],
      fallsThrough: !isLast && endOf(source, clause) > Reach.inferredNo,
      isUnwritten: !end,
    };
    if (labels.some(({ test }) => !test)) fallback = arm;
    arms.push(arm);
    labels = [];
  }
  const { discriminant } = head;
  const id = source.code.getText(discriminant);
  return withImpliedDefault({ head, last: head, selectors: [discriminant], id, arms, fallback });
}

function withoutBraces(statements: TSESTree.Statement[]): TSESTree.Statement[] {
  const [only] = statements;
  return statements.length === 1 && only?.type === "BlockStatement" ? statementsOf(only) : statements;
}

const testOf = perNode((source: Source, link: TSESTree.IfStatement): Comparison | undefined =>
  mayCompare(link.test) ? comparisonOf(source, link.test) : undefined,
);

/** Follows else-ifs, and for as long as every arm exits, the `if`s that come next. */
function readIfs(source: Source, head: TSESTree.IfStatement): Dispatch | undefined {
  const first = isElseIf(head) ? undefined : testOf(source, head);
  const [selector, ...others] = first?.selectors ?? [];
  if (!first || !selector || continuesRun(source, head, first.id)) return undefined;

  const arms: Arm[] = [];
  let last = head;
  let next: TSESTree.Statement | null | undefined = head;
  let rest: TSESTree.Statement | null = null;
  let isRun = true;
  while (next?.type === "IfStatement") {
    const link: TSESTree.IfStatement = next;
    const comparison = testOf(source, link);
    if (comparison?.id !== first.id) break;
    if (link !== rest && link !== head && !isExitingChain(source, link, first.id, true)) break;
    if (link !== rest) last = link;
    arms.push(armOf(comparison.keys, link.consequent, link.range[0]));
    isRun &&= endsInExit([link.consequent]);
    rest = link.alternate;
    next = rest ?? (isRun ? siblingOf(last) : undefined);
  }
  const fallback = rest ? armOf([], rest, elseOffset(source, rest)) : undefined;
  if (fallback) arms.push(fallback);
  return withImpliedDefault({ head, last, selectors: [selector, ...others], id: first.id, arms, fallback });
}

/** Where an `else` arm starts. Tokens are slow to get at, and matter only if there is a comment to place. */
function elseOffset(source: Source, alternate: TSESTree.Statement): number {
  const { consequent } = alternate.parent as TSESTree.IfStatement;
  const hasComment = commentsIn(source, [consequent.range[1], alternate.range[0]]).length > 0;
  return ((hasComment ? source.code.getTokenBefore(alternate) : undefined) ?? alternate).range[0];
}

function armOf(keys: readonly Key[], statement: TSESTree.Statement, start: number): Arm {
  const body = statementsOf(statement);
  return { keys, body, range: [start, statement.range[1]], fallsThrough: false, isUnwritten: body.length === 0 };
}

function continuesRun(source: Source, head: TSESTree.IfStatement, id: string): boolean {
  const before = siblingOf(head, -1);
  if (before?.type !== "IfStatement") return false;
  return isExitingChain(source, before, id, false) && isExitingChain(source, head, id, true);
}

/** Whether each link of a chain tests the same selectors and exits. */
function isExitingChain(source: Source, head: TSESTree.IfStatement, id: string, allowsElse: boolean): boolean {
  const links = chainOf(head);
  if (!allowsElse && links.at(-1)?.alternate) return false;
  return links.every((link) => endsInExit([link.consequent]) && testOf(source, link)?.id === id);
}

/** Where every arm leaves the function, a `return` or a `throw` that follows is the default. */
function withImpliedDefault(dispatch: Dispatch): Dispatch {
  const last = dispatch.fallback ? undefined : siblingOf(dispatch.last);
  const leaves = (statement?: Node): boolean =>
    statement?.type === "ReturnStatement" || statement?.type === "ThrowStatement";
  if (!last || !leaves(last) || !dispatch.arms.every((arm) => leaves(arm.body.at(-1)))) return dispatch;
  const fallback = { ...armOf([], last, last.range[0]), isImplied: true };
  return { ...dispatch, last, arms: [...dispatch.arms, fallback], fallback };
}
