// Plans a list of rows for a decision tree, a run of guards or a chain of attempts.
import type { TSESTree } from "@typescript-eslint/utils";
import { type Place } from "../../../edit/declarations";
import { declined, type Declined } from "../../../edit/rewrite";
import { isStringLiteral, pathOf } from "../../../semantics/access-paths";
import { constantOf, readsOf } from "../../../semantics/constants";
import { isBuildTimeTest } from "../../../semantics/placement/pinned";
import { mayWrite } from "../../../semantics/project/features";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { narrowedBy, narrowingsOf } from "../../../semantics/types/narrowing";
import { closest, contains, isCodeUnit, isFunction, listOf, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { keepsToOldSyntax } from "../detect/readability";
import { reachOf, sharedPlace } from "../plan/table-position";
import { inputsOf, paddingOf, type HandlerBody, type Input } from "../shape/handler-inputs";
import { isNeededIn } from "../types/lost-narrowing";
import { inputTypesOf } from "../types/table-types";
import { decisionTreesIn, type DecisionTree } from "./decision-trees";
import { attemptRunsIn, validationsIn, type Attempt, type Validation } from "./guard-runs";

const MOST_INPUTS = 3;

export type ListShape =
  | { readonly kind: "decision"; readonly tree: DecisionTree }
  | ({ readonly kind: "validation" } & Validation)
  | { readonly kind: "sources"; readonly attempts: readonly Attempt[] };

/** Repeated code that could be a list of rows and one loop over them. */
export interface RuleList {
  readonly shape: ListShape;
  readonly first: TSESTree.Statement;
  readonly last: TSESTree.Statement;
  readonly count: number;
  readonly place: Place;
  /** Each test, attempt or built message, as code that moves into a function. */
  readonly bodies: ReadonlyMap<Node, HandlerBody>;
  readonly inputs: readonly Input[];
  readonly types: readonly string[] | undefined;
  /** Whether the results are all constants, which stay data. Otherwise each check gives its own message. */
  readonly isData: boolean;
}

/** The lists that the statements of `block` could become. */
export function ruleListsIn(source: Source, block: Node): RuleList[] {
  const statements = listOf(block) ?? [];
  if (!statements.some(({ type }) => type === "IfStatement")) return [];
  const shapes: ListShape[] = [
    ...decisionTreesIn(source, statements).map((tree): ListShape => ({ kind: "decision", tree })),
    ...validationsIn(source, statements).map((validation): ListShape => ({ kind: "validation", ...validation })),
    ...attemptRunsIn(source, statements).map((attempts): ListShape => ({ kind: "sources", attempts })),
  ];
  const lists = shapes.map((shape) => planList(source, shape)).filter((list) => "shape" in list);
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

function partsOf(shape: ListShape): Parts {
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

function planList(source: Source, shape: ListShape): RuleList | Declined {
  const {
    span: [first, last],
    count,
    tests,
    results,
    conditions,
  } = partsOf(shape);
  if (keepsToOldSyntax(source) || !mayWrite(source, "ES2015") || !mayWrite(source, "Array.find")) {
    return declined("old-syntax");
  }
  const isAwkward = (node: Node): boolean =>
    node.loc.end.line > node.loc.start.line || !!findNode(source, node, isFunction);
  if (!first || !last || [...tests, ...results].some(isAwkward)) return declined("long-cell");
  if (conditions.some((test) => isBuildTimeTest(source, test))) return declined("build-time");
  const constants = results.map((node) => constantOf(source, node));
  const isData = constants.every((constant) => constant && !constant.isGuess);
  // Outcomes that compute are code, and gain nothing as cells. `test && message` needs a message that is never empty.
  if (!isData && (shape.kind === "decision" || !results.every(hasText))) return declined("computed-result");
  const place = sharedPlace(source, first, isData ? readsOf(constants) : []);
  if (!place || reachOf(source, first, place) !== "safe") return declined("no-place");

  const bodies = new Map([...tests, ...(isData ? [] : results)].map((node): [Node, HandlerBody] => [node, [node]]));
  const inputs = inputsOf(source, [...bodies.values()], first, place);
  if ("reason" in inputs) return inputs;
  inputs.sort((a, b) => (shape.kind === "decision" ? 0 : b.uses.size - a.uses.size));
  const padded =
    shape.kind === "decision" ? [] : tests.filter((test) => paddingOf(inputs, [bodies.get(test) ?? []]) > 0);
  if (inputs.length > MOST_INPUTS || padded.length > 1) return declined("many-inputs");
  const list = { shape, first, last, count, place, bodies, inputs, isData };
  if (!isCompilerChecked(source)) return { ...list, types: undefined };
  if (needsNarrowed(source, conditions, first)) return declined("needs-narrowing");
  const types = source.isTypeScript ? inputTypesOf(source, [...bodies.values()], inputs, place) : undefined;
  return types ? { ...list, types } : declined("unknown-cell-type");
}

function hasText(node: Node): boolean {
  if (node.type === "TemplateLiteral") return node.quasis.some(({ value }) => value.cooked);
  if (node.type === "BinaryExpression") return node.operator === "+" && (hasText(node.left) || hasText(node.right));
  return isStringLiteral(node) && node.value !== "";
}

/** Whether a later test, a result or the code that follows needs what one of the conditions told the compiler. */
function needsNarrowed(source: Source, conditions: readonly Node[], first: Node): boolean {
  const end = (closest(first, isCodeUnit) ?? first).range[1];
  const seen = new Set<string | undefined>();
  return conditions.some((test) =>
    narrowedBy(test).some((subject) => {
      const narrows = narrowingsOf(source, subject).some(({ node }) => contains(test.range, node.range));
      const later: Range = [test.range[1], end];
      return narrows && seen.size < seen.add(pathOf(subject)).size && isNeededIn(source, subject, later);
    }),
  );
}

const byPosition = (a: Node, b: Node): number => a.range[0] - b.range[0];
