// Writes repeated code as rows, in its order, and a search for the first row that applies.
import {
  annotated,
  joinRemarks,
  Notes,
  rangeWithRemarks,
  type Remarks,
  type Section,
} from "../../../edit/attach-comments";
import {
  arrowBody,
  code,
  excerptOf,
  expression,
  hanging,
  joined,
  list,
  oneLineOr,
  lines,
  ifStatement,
  moved,
  withBlock,
  type Text,
} from "../../../edit/code";
import { declareAt, replaceStatements } from "../../../edit/declarations";
import { textOf } from "../../../edit/edits";
import { checked } from "../../../edit/last-check";
import { continuesLine, ownRange } from "../../../edit/layout";
import { blockLocalName, parameterName } from "../../../edit/fresh-names";
import { review, type Rewrite } from "../../../edit/rewrite";
import { contains, type Node, type Range } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { tableName } from "../names/table-names";
import { tellingWords, topicOf } from "../names/words";
import { argumentList, parameterList } from "../write/handlers";
import { listLiteral, type Entry } from "../write/table-literal";
import type { RowTest, DecisionTree } from "./decision-trees";
import type { Attempt, Validation } from "./guard-runs";
import { attempted, type RuleList } from "./plan";

/** The result has passed the last check. */
export function writeRuleList(source: Source, plan: RuleList): Rewrite {
  const { first, last, place, shape, isData } = plan;
  const range = rangeWithRemarks(source, first, last);
  const writer = new ListWriter(source, plan, range);
  const { rows, site } = writer.write();
  const ending = `${source.isTypeScript && shape.kind !== "sources" && isData ? " as const" : ""}${styleOf(source).semi}`;
  const declaration = code`const ${writer.name} = ${listLiteral(source, "[]", rows)}${ending}`;
  return checked(
    source,
    review([declareAt(source, place, [declaration]), replaceStatements(source, first, range, site)]),
  );
}

interface Written {
  readonly rows: readonly Entry[];
  readonly site: readonly Text[];
}

/** A stretch of old code that becomes a row, and the parts of it that move as they are. */
interface Origin {
  readonly range: Range;
  readonly node: Node;
  readonly kept: readonly Node[];
}

const NOUNS = { decision: "rules", validation: "checks", sources: "sources" } as const;

class ListWriter {
  readonly name: string;
  /** What the site passes to a row. */
  private readonly call: string;

  constructor(
    private readonly source: Source,
    private readonly plan: RuleList,
    private readonly range: Range,
  ) {
    const { first, inputs, shape } = plan;
    this.call = argumentList(inputs);
    const subject = inputs[0]?.variable.identifiers[0];
    const topics = [shape.kind === "validation" && subject ? tellingWords(subject) : [], topicOf(first)].filter(
      ({ length }) => length > 0,
    );
    this.name = tableName(
      source,
      [...topics, []].map((words) => [
        ...words.filter((word) => !NOUNS[shape.kind].startsWith(word)),
        NOUNS[shape.kind],
      ]),
      false,
      first,
    );
  }

  write(): Written {
    const { shape } = this.plan;
    if (shape.kind === "decision") return this.decision(shape.tree);
    return shape.kind === "validation" ? this.validation(shape) : this.sources(shape.attempts);
  }

  private decision({ rules, fallback, mode }: DecisionTree): Written {
    const { source } = this;
    const { semi } = styleOf(source);
    const origins = rules.map(({ statement, result }) => ({ range: statement.range, node: statement, kept: [result] }));
    const remarks = this.remarksOn([
      ...origins,
      ...(fallback ? [{ range: fallback.range, node: fallback, kept: [fallback] }] : []),
    ]);
    const rows = rules.map(({ conditions, result }, at) => ({
      text: list(source, "{}", [code`when: ${this.predicate(conditions)}`, code`result: ${this.cell(result)}`]),
      remarks: remarks[at] ?? joinRemarks([]),
    }));

    const rule = this.local("rule");
    const candidate = parameterName(source, ["row", "candidate"], this.plan.first);
    const search = code`const ${rule} = ${this.name}.find${list(source, "()", [`(${candidate}) => ${candidate}.when${this.call}`])}${semi}`;
    const assignment = rules[0]?.result.parent;
    const target = assignment?.type === "AssignmentExpression" ? `${source.code.getText(assignment.left)} = ` : "";
    const taken = `${mode === "return" ? "return " : target}${rule}.result${semi}`;
    const rest = fallback
      ? annotated(source, moved(source, ownRange(source, fallback)), remarks.at(-1) ?? joinRemarks([]))
      : [];
    if (mode === "return") return { rows, site: [search, ifStatement(source, rule, [taken]), ...rest] };
    const isGuard = fallback && fallback.type !== "ExpressionStatement";
    return {
      rows,
      site: isGuard
        ? [search, ifStatement(source, `!${rule}`, rest), taken]
        : [search, ifStatement(source, rule, [taken], rest)],
    };
  }

  private validation({ checks, guarded }: Validation): Written {
    const { source } = this;
    const { isData } = this.plan;
    // In a nest, the exit of a check is far from its test.
    const origins = [
      ...checks.flatMap(({ node, exit, message }): Origin[] => [
        { range: [node.range[0], node.test.range[1]], node: node.test, kept: [node.test] },
        { range: exit.range, node: exit, kept: [message] },
      ]),
      ...guarded.map((node) => ({ range: node.range, node, kept: [node] })),
    ].sort((a, b) => a.range[0] - b.range[0]);
    const remarks = new Map(this.remarksOn(origins).map((found, at) => [origins[at]?.node, found]));
    const remarksOf = (...nodes: Node[]): Remarks => joinRemarks(nodes.flatMap((node) => remarks.get(node) ?? []));
    const rows = checks.map(({ node: { test }, exit, message, isNegated }) => ({
      text: isData
        ? list(source, "{}", [
            code`fails: ${this.predicate([{ test, isNegated }])}`,
            code`message: ${this.cell(message)}`,
          ])
        : this.predicate([
            { test, isNegated },
            { test: message, isNegated: false },
          ]),
      remarks: remarksOf(test, exit),
    }));
    const rest = guarded.flatMap((node, at) => {
      const isSetOff = node.loc.start.line - (guarded[at - 1]?.loc.end.line ?? Infinity) > 1;
      const guard = at === 0 || !continuesLine(source.code.getText(node)) || styleOf(source).semi ? "" : ";";
      const text = annotated(source, code`${guard}${moved(source, ownRange(source, node))}`, remarksOf(node));
      return isSetOff ? ["", ...text] : text;
    });
    const check = this.local("check", "rule");
    const hole = isData ? `${check}.message` : this.local("message", "problem");
    const exits = checks.slice(0, 1).map(({ exit, message }) => {
      const [opening, closing] = [
        textOf(source, [exit.range[0], message.range[0]]),
        textOf(source, [message.range[1], ownRange(source, exit)[1]]),
      ];
      // An exit that was wrapped for the sake of its message goes back on one line.
      const isWrapped = /^[^\n]*\(\s+$/.test(opening) && /^,?\s+\);?$/.test(closing);
      if (isWrapped) return `${opening.trimEnd()}${hole}${closing.replace(/^,?\s+/, "")}`;
      return moved(source, ownRange(source, exit), [
        { range: message.range, text: /\w$/.test(opening) ? ` ${hole}` : hole },
      ]);
    });
    const body = isData
      ? [ifStatement(source, `${check}.fails${this.call}`, exits)]
      : [`const ${hole} = ${check}${this.call}${styleOf(source).semi}`, ifStatement(source, hole, exits)];
    return { rows, site: [this.loop(check, body), ...rest] };
  }

  private sources(attempts: readonly Attempt[]): Written {
    const { source } = this;
    const remarks = this.remarksOn(
      attempts.map((attempt) => ({
        range: [attempt.assignment.range[0], attempt.node.range[1]],
        node: attempt.assignment,
        kept: [attempted(attempt)],
      })),
    );
    const rows = attempts.map((attempt, at) => ({
      text: hanging(
        source,
        this.headOf([attempted(attempt)]),
        arrowBody(source, excerptOf(source, attempted(attempt))),
      ),
      remarks: remarks[at] ?? joinRemarks([]),
    }));
    const each = this.local("source", "attempt");
    const body = attempts.slice(0, 1).flatMap(({ node, variable, uses, value }) => {
      const isOwn = variable.identifiers.some(({ range }) => contains(this.range, range));
      const name = attempts.every((other) => other.variable === variable)
        ? variable.name
        : this.local("found", "result");
      const call = `${value.type === "AwaitExpression" ? "await " : ""}${each}${this.call}`;
      const guard = moved(
        source,
        ownRange(source, node),
        uses.map(({ range }) => ({ range, text: name })),
      );
      return [`${isOwn ? "const " : ""}${name} = ${call}${styleOf(source).semi}`, guard];
    });
    return { rows, site: [this.loop(each, body)] };
  }

  private loop(name: string, body: readonly Text[]): Text {
    return withBlock(this.source, `for${styleOf(this.source).keywordGap}(const ${name} of ${this.name})`, body);
  }

  private local(...candidates: [string, ...string[]]): string {
    return blockLocalName(this.source, candidates, this.plan.first);
  }

  private headOf(nodes: readonly Node[]): string {
    const { inputs, bodies, types } = this.plan;
    return `${parameterList(
      this.source,
      inputs,
      nodes.map((node) => bodies.get(node) ?? []),
      types,
    )} =>`;
  }

  private predicate(conditions: readonly RowTest[]): Text {
    const { source } = this;
    const terms = conditions.map(({ test, isNegated }, at): Text => {
      const excerpt = { range: test.range, precedence: precedenceOf(test) };
      const term = isNegated
        ? negated(source, test)
        : expression(source, excerpt, conditions.length > 1 ? Precedence.and : Precedence.assignment);
      return at < conditions.length - 1 ? code`${term} &&` : term;
    });
    return hanging(
      source,
      this.headOf(conditions.map(({ test }) => test)),
      oneLineOr(source, joined(terms, " "), lines(source, terms)),
    );
  }

  private cell(node: Node): Text {
    return expression(this.source, excerptOf(this.source, node), Precedence.assignment);
  }

  private remarksOn(origins: readonly Origin[]): Remarks[] {
    const sections = origins.map(({ range, node, kept }): Section => ({
      range,
      anchors: [{ node, kept: kept.map((part) => part.range) }],
    }));
    const notes = new Notes(this.source, this.range, sections);
    return origins.map(({ node }, at) =>
      joinRemarks([notes.of(node), { above: notes.tailOf(sections[at]), after: [] }]),
    );
  }
}

function negated(source: Source, test: Node): Text {
  const part = (node: Node, needed: number): Text =>
    expression(source, { range: node.range, precedence: precedenceOf(node) }, needed);
  if (test.type === "UnaryExpression" && test.operator === "!") return part(test.argument, Precedence.and);
  if (test.type !== "BinaryExpression" || !/^[!=]==?$/.test(test.operator)) {
    return code`!${part(test, Precedence.unary)}`;
  }
  const operator = (test.operator.startsWith("!") ? "=" : "!") + test.operator.slice(1);
  return code`${part(test.left, Precedence.equality)} ${operator} ${part(test.right, Precedence.relational)}`;
}
