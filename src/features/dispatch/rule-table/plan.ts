import type { TSESTree } from "@typescript-eslint/utils";
import { type Place } from "../../../edit/declarations";
import { lastSegmentOf, pathOf, variableAt } from "../../../semantics/access-paths";
import { constantOf, readsOf } from "../../../semantics/constants";
import { heldValueOf } from "../../../semantics/initialisation";
import { annotationAt, isSingle } from "../../../semantics/types/annotations";
import { narrowedBy, usesOf } from "../../../semantics/types/narrowing";
import {
  closest,
  enclosingFunction,
  isCodeUnit,
  isFunction,
  listOf,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { keepsToOldSyntax, paddingOf } from "../detect/readability";
import { needsClassAccess } from "../plan/class-access";
import { inputsOf, type HandlerBody, type Input } from "../plan/handler-inputs";
import { hasAwait } from "../plan/table";
import { localPlace, sharedPlace } from "../plan/table-position";
import { typingAt } from "../types/table-types";
import { decisionTreesIn, type DecisionTree } from "./decision-trees";
import { attemptRunsIn, validationsIn, type Attempt, type Validation } from "./guard-runs";

const MOST_INPUTS = 4;
const MOST_LINES = 4;

export type Shape =
  | { readonly kind: "decision"; readonly tree: DecisionTree }
  | ({ readonly kind: "validation" } & Validation)
  | { readonly kind: "sources"; readonly attempts: readonly Attempt[] };

/** Repeated code that could be a list of rows and one loop over them. */
export interface RuleList {
  readonly shape: Shape;
  readonly first: TSESTree.Statement;
  readonly last: TSESTree.Statement;
  readonly count: number;
  readonly place: Place;
  /** What the rows test with, and what they give. The latter is undefined if it is all constants, which stay data. */
  readonly tests: Cells;
  readonly results: Cells | undefined;
  /** In TypeScript, what a decision's lazy results return. */
  readonly resultType: string | undefined;
}

/** The expressions of one column, each of which becomes a function. */
export interface Cells {
  readonly pieces: ReadonlyMap<Node, HandlerBody>;
  readonly inputs: readonly Input[];
  readonly types: readonly string[] | undefined;
}

/** The lists that the statements of `block` could become. */
export function ruleListsIn(source: Source, block: Node): RuleList[] {
  const statements = listOf(block) ?? [];
  if (source.ecmaVersion < 2015 || !statements.some(({ type }) => type === "IfStatement")) return [];
  const shapes: Shape[] = [
    ...decisionTreesIn(source, statements).map((tree): Shape => ({ kind: "decision", tree })),
    ...validationsIn(source, statements).map((validation): Shape => ({ kind: "validation", ...validation })),
    ...attemptRunsIn(source, statements).map((attempts): Shape => ({ kind: "sources", attempts })),
  ];
  const lists = shapes.flatMap((shape) => (keepsToOldSyntax(source) ? undefined : planList(source, shape)) ?? []);
  const apart: RuleList[] = [];
  for (const list of lists.sort((a, b) => byPosition(a.first, b.first))) {
    if (list.first.range[0] >= (apart.at(-1)?.last.range[1] ?? 0)) apart.push(list);
  }
  return apart;
}

/** What a source evaluates. An `await` around it stays in the loop. */
export function attempted({ value }: Attempt): Node {
  return value.type === "AwaitExpression" ? value.argument : value;
}

interface Parts {
  readonly span: readonly [TSESTree.Statement | undefined, TSESTree.Statement | undefined];
  readonly count: number;
  readonly tests: readonly Node[];
  readonly results: readonly Node[];
  /** The conditions that leave the function, and so narrow types for the code that follows. */
  readonly conditions: readonly Node[];
}

function partsOf(shape: Shape): Parts {
  if (shape.kind === "sources") {
    const { attempts } = shape;
    const span = [attempts[0]?.assignment, attempts.at(-1)?.node] as const;
    return { span, count: attempts.length, tests: attempts.map(attempted), results: [], conditions: [] };
  }
  if (shape.kind === "validation") {
    const { checks } = shape;
    const tests = checks.map(({ node }) => node.test);
    const results = checks.map(({ message }) => message);
    const [first, last] = [checks[0]?.node, checks.at(-1)?.node];
    return { span: [first, first?.alternate ? first : last], count: checks.length, tests, results, conditions: tests };
  }
  const { first, last, rules, fallback } = shape.tree;
  const tests = [...new Set(rules.flatMap(({ conditions }) => conditions.map(({ test }) => test)))];
  const count = rules.length + (fallback ? 1 : 0);
  return { span: [first, last], count, tests, results: rules.map(({ result }) => result), conditions: tests };
}

function planList(source: Source, shape: Shape): RuleList | undefined {
  const { span, count, tests, results, conditions } = partsOf(shape);
  const [first, last] = span;
  const all = [...tests, ...results];
  const isAwkward = (node: Node): boolean => node.loc.end.line - node.loc.start.line >= MOST_LINES || isFunction(node);
  if (!first || !last || hasAwait(source, all) || all.some(isAwkward)) return undefined;
  const constants = results.map((node) => constantOf(source, node));
  const isData = constants.every((constant) => constant && !constant.isGuess);
  const reads = isData ? readsOf(constants) : [];
  const isPassedOn = shape.kind === "validation" && shape.checks.some(({ isNegated }) => isNegated);
  const subjects = source.isTypeScript ? subjectsIn(source, conditions, isPassedOn) : [];

  const planAt = (place: Place | undefined): RuleList | undefined => {
    const testCells = place && cellsOf(source, tests, first, place, subjects);
    const resultCells = place && !isData ? cellsOf(source, results, first, place, subjects) : undefined;
    if (!place || !testCells || (!isData && !resultCells)) return undefined;
    if (source.isTypeScript && laterCodeNeeds(source, subjects, shape, last, place)) return undefined;
    const resultType = source.isTypeScript && !isData ? lazyResultType(source, shape, place) : "";
    if (resultType === undefined) return undefined;
    return {
      shape,
      first,
      last,
      count,
      place,
      tests: testCells,
      results: resultCells,
      resultType: resultType || undefined,
    };
  };
  const canLeave = !needsClassAccess(source, [all], first);
  const shared = canLeave ? planAt(sharedPlace(source, first, reads)) : undefined;
  const list = shared ?? planAt(localPlace(source, first, reads));
  return list && shape.kind === "decision" && hasClutteredResults(list) ? undefined : list;
}

/** Outcomes that each work with other variables are code, and gain nothing as cells. */
function hasClutteredResults({ results }: RuleList): boolean {
  if (!results || results.inputs.length <= 2) return false;
  return [...results.pieces.values()].some((piece) => paddingOf(results.inputs, [piece]) > 0);
}

function cellsOf(
  source: Source,
  nodes: readonly Node[],
  site: Node,
  place: Place,
  subjects: readonly Node[],
): Cells | undefined {
  const pieces = new Map(nodes.map((node): [Node, HandlerBody] => [node, [node]]));
  const inputs = inputsOf(source, [...pieces.values()], site, place);
  if (typeof inputs === "string" || inputs.length > MOST_INPUTS) return undefined;
  const typing = source.isTypeScript ? typingAt(source, site, place) : undefined;
  const types = typing?.inputTypes([...pieces.values()], inputs, subjects);
  return typeof types === "string" ? undefined : { pieces, inputs, types };
}

/** The first mention of each path that the conditions can narrow. `isPassedOn` says that later code runs where they hold. */
function subjectsIn(source: Source, conditions: readonly Node[], isPassedOn: boolean): Node[] {
  const subjects = new Map<string | undefined, Node>();
  for (const subject of conditions.flatMap((test) => narrowedBy(test).toReversed().sort(byPosition))) {
    if (mayNarrow(source, subject, isPassedOn) && !subjects.has(pathOf(subject))) {
      subjects.set(pathOf(subject), subject);
    }
  }
  return [...subjects.values()];
}

/** What is no union stays as it is, as a string that is found to be empty does, unless the test names a subtype. */
function mayNarrow(source: Source, subject: Node, isPassedOn: boolean): boolean {
  const { parent } = subject;
  if (parent?.type === "BinaryExpression" && /^(!==|in|instanceof)$/.test(parent.operator)) return true;
  if (isPassedOn && parent?.type === "BinaryExpression" && parent.operator === "===") return true;
  if (parent?.type === "CallExpression" && mayBeTypeGuard(source, parent.callee)) return true;
  if (
    parent?.type === "MemberExpression" &&
    parent.parent.type === "CallExpression" &&
    parent.parent.callee === parent
  ) {
    return true;
  }
  const isLength = subject.type === "MemberExpression" && lastSegmentOf(subject) === "length";
  return !isSingle(source, annotationAt(source, isLength ? subject.object : subject));
}

function mayBeTypeGuard(source: Source, callee: Node): boolean {
  if (callee.type !== "Identifier") return /^is(?!(NaN|Finite|(Safe)?Integer)$)/.test(lastSegmentOf(callee) ?? "");
  const variable = variableAt(source, callee);
  const fn = variable && heldValueOf(source, variable);
  if (!fn || !isFunction(fn)) return variable !== undefined;
  return fn.returnType?.typeAnnotation.type === "TSTypePredicate";
}

const byPosition = (a: Node, b: Node): number => a.range[0] - b.range[0];

function laterCodeNeeds(source: Source, subjects: readonly Node[], shape: Shape, last: Node, place: Place): boolean {
  const typing = typingAt(source, last, place);
  const fallback = shape.kind === "decision" ? shape.tree.fallback : undefined;
  const kept = shape.kind === "validation" ? shape.guarded : [];
  const later: Range[] = kept.map(({ range }) => range);
  later.push([fallback?.range[0] ?? last.range[1], (closest(last, isCodeUnit) ?? last).range[1]]);
  const exits = shape.kind === "validation" ? shape.checks.map(({ exit, message }) => ({ exit, message })) : [];
  return subjects.some((subject) => {
    // What an exit holds besides its message stays in the loop, where the test no longer guards it.
    const around = exits.flatMap(({ exit, message }) => [
      usesOf(source, subject, [exit.range[0], message.range[0]]),
      usesOf(source, subject, [message.range[1], exit.range[1]]),
    ]);
    const needs = (uses: Node[] | undefined): boolean => uses?.some((use) => typing.obstacleTo(use, subject)) ?? true;
    return [...later.map((range) => usesOf(source, subject, range)), ...around].some(needs);
  });
}

/** Empty where the compiler infers it well enough, and undefined where it is needed and not known. */
function lazyResultType(source: Source, shape: Shape, place: Place): string | undefined {
  if (shape.kind !== "decision" || shape.tree.mode === "effect") return "";
  const { first, mode, rules } = shape.tree;
  if (mode === "return" && enclosingFunction(first)?.async) return undefined;
  const assignment = rules[0]?.result.parent;
  const steps = rules.map(({ statement, result }) => ({ closing: statement, value: result, halts: false }));
  const target = assignment?.type === "AssignmentExpression" ? assignment : undefined;
  return typingAt(source, first, place).resultType({ mode, assignment: target, steps });
}
