// Reads nested `if`s on a few inputs as ordered rules.
import type { TSESTree } from "@typescript-eslint/utils";
import { pathOf } from "../../../semantics/access-paths";
import { constantOf, UNKNOWN } from "../../../semantics/constants";
import { chainOf, keyName, statementsOf, unwrap, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { comparisonOf, termsOf } from "../detect/comparisons";

const FEWEST_OUTCOMES = 5;
const FEWEST_NESTED = 3;
const FEWEST_LOOKUP_KEYS = 4;
const MOST_INPUTS = 4;
const MOST_CONDITIONS = 4;

type Statement = TSESTree.Statement;

export interface RowTest {
  readonly test: Node;
  readonly isNegated: boolean;
}

/** One way through a tree. It applies if its conditions hold and no earlier rule does. */
export interface Rule {
  readonly conditions: readonly RowTest[];
  readonly statement: Statement;
  /** What the statement returns or assigns. */
  readonly result: Node;
}

export interface DecisionTree {
  readonly first: TSESTree.IfStatement;
  readonly last: Statement;
  /** What each outcome does with its result. */
  readonly mode: "return" | "assign";
  readonly rules: readonly Rule[];
  /** The outcome that needs no condition. */
  readonly fallback: Statement | undefined;
}

/** The nested `if`s among these statements that decide between several outcomes by testing a few inputs again and again. */
export function decisionTreesIn(source: Source, statements: readonly Statement[]): DecisionTree[] {
  const trees: DecisionTree[] = [];
  if (!statements.some(isNested)) return trees;
  for (let at = 0; at < statements.length;) {
    const reader = new TreeReader(source);
    const count = reader.readFrom(statements, at);
    const tree = count > 0 ? reader.treeOf(statements.slice(at, at + count)) : undefined;
    if (tree) trees.push(tree);
    at += Math.max(count, 1);
  }
  return trees;
}

function isNested(statement: Statement): boolean {
  for (let link: Statement | null = statement; link?.type === "IfStatement"; link = link.alternate) {
    if (opensWithIf(link.consequent) || (link.alternate?.type === "BlockStatement" && opensWithIf(link.alternate))) {
      return true;
    }
  }
  return false;
}

function opensWithIf(arm: Statement): boolean {
  return (arm.type === "BlockStatement" ? arm.body[0] : arm)?.type === "IfStatement";
}

/** Whether every path through some code has an outcome, or only some do; undefined if it is no tree. */
type Cover = "total" | "partial" | undefined;

class TreeReader {
  private readonly rules: Rule[] = [];
  /** The paths in the tests, constants among them. */
  private readonly reads: Node[] = [];
  private fallback: Statement | undefined;

  constructor(private readonly source: Source) {}

  /** Reads as many statements as belong to one tree, and says how many that is. */
  readFrom(statements: readonly Statement[], start: number): number {
    for (let at = start; at < statements.length; at++) {
      const statement = statements[at] as Statement;
      const [rules, reads] = [this.rules.length, this.reads.length];
      const isAllowed = statement.type === "IfStatement" || (at > start && /^(Return|Throw)/.test(statement.type));
      const cover = isAllowed ? this.read(statement, []) : undefined;
      const returns = this.rules.slice(rules).every((rule) => rule.statement.type === "ReturnStatement");
      if (!cover || (at > start && !returns)) {
        [this.rules.length, this.reads.length, this.fallback] = [rules, reads, undefined];
        return at - start;
      }
      if (cover === "total" || !returns) return at - start + 1;
    }
    return statements.length - start;
  }

  treeOf(statements: readonly Statement[]): DecisionTree | undefined {
    const { source, rules, fallback } = this;
    const [first, last] = [statements[0], statements.at(-1)];
    if (first?.type !== "IfStatement" || !last || rules.length + (fallback ? 1 : 0) < FEWEST_OUTCOMES) return undefined;
    const reads = this.reads.filter((path) => !constantOf(source, path)).map((path) => pathOf(path));
    const inputs = new Set(reads).size;
    const repeatsFewInputs = inputs > 1 && inputs <= MOST_INPUTS && reads.length > inputs;
    if (!repeatsFewInputs || !statements.some(isNested) || !this.readsBetterAsRows()) return undefined;
    // The text before the result is the same for outcomes of one kind: `return`, or the target.
    const openings = new Set(rules.map(({ statement }) => this.openingOf(statement)));
    const [opening] = openings;
    return openings.size > 1
      ? undefined
      : { first, last, mode: opening === "return" ? "return" : "assign", rules, fallback };
  }

  private readsBetterAsRows(): boolean {
    const { source, rules } = this;
    const counts = new Map<Node, number>();
    for (const { test } of rules.flatMap(({ conditions }) => conditions)) counts.set(test, (counts.get(test) ?? 0) + 1);
    const isRepeated = ({ test }: RowTest): boolean => (counts.get(test) ?? 0) > 1;

    // A run of guards with one small nest in it is flat already.
    const nested = rules.filter(({ conditions }) => conditions.length > 1 || conditions.some(isRepeated));
    if (nested.length < FEWEST_NESTED) return false;
    // Each row would have to bracket such a test.
    const isEitherOr = ({ test }: RowTest): boolean => termsOf(test, "||").length > 1 && !comparisonOf(source, test);
    if (rules.some(({ conditions }) => conditions.some((one) => isRepeated(one) && isEitherOr(one)))) return false;
    // A comparator has its own idiom.
    if (rules.every(({ result }) => /^-?[01]$/.test(source.code.getText(result)))) return false;
    return !this.isGuardedDispatch();
  }

  /** Whether one test leads to a choice by one selector, which is a lookup and no list of rules. */
  private isGuardedDispatch(): boolean {
    const [guard, other] = new Set(
      this.rules.flatMap(({ conditions }) => conditions.slice(0, -1).map(({ test }) => test)),
    );
    const inner = this.rules
      .filter(({ conditions }) => conditions.length > 1)
      .map(({ conditions }) => conditions.at(-1));
    const [id, otherId] = new Set(inner.map((one) => (one && comparisonOf(this.source, one.test)?.id) ?? ""));
    return !!guard && !other && !!id && otherId === undefined && inner.length >= FEWEST_LOOKUP_KEYS;
  }

  private openingOf(statement: Statement): string {
    if (statement.type !== "ExpressionStatement") return "return";
    const { expression } = statement;
    return expression.type === "AssignmentExpression" ? `${this.source.code.getText(expression.left)} =` : "";
  }

  private read(statement: Statement, conditions: readonly RowTest[]): Cover {
    if (statement.type === "IfStatement") return this.readChain(statement, conditions);
    const result = resultIn(statement);
    if (conditions.length === 0 && (result ?? statement.type === "ThrowStatement")) this.fallback = statement;
    else if (result && result.loc.start.line === result.loc.end.line) {
      this.rules.push({ conditions, statement, result });
    } else return undefined;
    return "total";
  }

  private readArm(arm: Statement, conditions: readonly RowTest[]): Cover {
    if (conditions.length > MOST_CONDITIONS) return undefined;
    const statements = statementsOf(arm);
    let cover: Cover = undefined;
    for (const statement of statements) {
      const before = this.rules.length;
      if (cover === "total") return undefined;
      cover = this.read(statement, conditions);
      // Only an outcome that leaves can have more code after it, or before it.
      const leaves = this.rules.slice(before).every((rule) => rule.statement.type === "ReturnStatement");
      if (!cover || (statements.length > 1 && !leaves)) return undefined;
    }
    return cover;
  }

  private readChain(head: TSESTree.IfStatement, outer: readonly RowTest[]): Cover {
    // The first match wins, so a later rule need not rule out an earlier test, unless that one's arm can come to nothing.
    const open: Node[] = [];
    const denials = (test?: Node): RowTest[] =>
      open
        .filter((earlier) => !test || !this.excludes(test, earlier))
        .map((earlier) => ({ test: earlier, isNegated: true }));
    const links = chainOf(head);
    for (const { test, consequent } of links) {
      if (!this.readTest(test) || open.length > MOST_CONDITIONS * 4) return undefined;
      const cover = this.readArm(consequent, [...outer, ...denials(test), { test, isNegated: false }]);
      if (!cover) return undefined;
      if (cover === "partial") open.push(test);
    }
    const rest = links.at(-1)?.alternate;
    const cover = rest ? this.readArm(rest, [...outer, ...denials()]) : "partial";
    return cover === "total" && open.length > 0 ? "partial" : cover;
  }

  /** Whether `test` starts by comparing a selector with other constants than `earlier` does. */
  private excludes(test: Node, earlier: Node): boolean {
    const [one, other] = [test, earlier].map((node) => comparisonOf(this.source, termsOf(node, "&&")[0] ?? node));
    if (!one || one.id !== other?.id || one.selectors.length > 1) return false;
    const values = [...one.keys, ...other.keys].map(([label]) => label && constantOf(this.source, label));
    const known = values.flatMap((constant) => (constant && constant.value !== UNKNOWN ? [constant.value] : []));
    return new Set(known).size === values.length;
  }

  /** Whether the test only reads and compares, so that several rules can repeat it. It notes the inputs. */
  private readTest(test: Node): boolean {
    if (test.loc.start.line !== test.loc.end.line) return false;
    const pending = [test];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const node = unwrap(next);
      const operands = operandsIn(node);
      if (operands) for (const operand of operands) pending.push(operand);
      else if (pathOf(node) !== undefined) this.reads.push(node);
      else if (!constantOf(this.source, node)) return false;
    }
    return true;
  }
}

function operandsIn(node: Node): Node[] | undefined {
  if (node.type === "LogicalExpression" || node.type === "BinaryExpression") return [node.left, node.right];
  if (node.type === "UnaryExpression") return node.operator === "delete" ? undefined : [node.argument];
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object } = node.callee;
  if (object.type !== "ArrayExpression" || keyName(node.callee) !== "includes") return undefined;
  return [...object.elements.filter((item) => item !== null), ...node.arguments];
}

function resultIn(statement: Statement): Node | undefined {
  if (statement.type === "ReturnStatement") return statement.argument ?? undefined;
  if (statement.type !== "ExpressionStatement") return undefined;
  const { expression } = statement;
  if (expression.type !== "AssignmentExpression") return undefined;
  return expression.operator === "=" && expression.left.type === "Identifier" ? expression.right : undefined;
}
