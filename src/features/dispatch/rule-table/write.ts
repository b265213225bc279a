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
  bracketed,
  code,
  excerptOf,
  expression,
  fits,
  ifStatement,
  moved,
  print,
  withBlock,
  type Text,
} from "../../../edit/code";
import { declareAt, replaceStatements } from "../../../edit/declarations";
import { partsDirective } from "../../../edit/directives";
import { textOf, type Edit } from "../../../edit/edits";
import { keepsComments } from "../../../edit/keep-comments";
import { continuesLine, ownRange } from "../../../edit/layout";
import { blockLocalName, parameterName } from "../../../edit/fresh-names";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import { isTooLargeToRewrite } from "../../../semantics/control/nesting-limit";
import { startsLine } from "../../../syntax/lines";
import { contains, type Node, type Range } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { Entry } from "../write/entries";
import { tableName, tellingWords, topicOf } from "../write/naming";
import { Parameters } from "../write/parameters";
import { listLiteral } from "../write/table-literal";
import type { Condition, DecisionTree } from "./decision-trees";
import type { Attempt, Validation } from "./guard-runs";
import { attempted, type Cells, type RuleList } from "./plan";

/** Writes repeated code as rows, in its order, and a search for the first row that applies. */
export function writeRuleList(source: Source, list: RuleList): Rewrite<"too-large" | "directive" | "loses-comment"> {
  const { first, last, place } = list;
  if (isTooLargeToRewrite(source, first)) return declined("too-large");
  const range = rangeWithRemarks(source, first, last);
  const writer = new ListWriter(source, list, range);
  const { rows, site } = writer.write();
  const keepsLiterals = source.isTypeScript && list.shape.kind !== "sources" && !list.results;
  const declaration = code`const ${writer.name} = ${listLiteral(source, "[]", rows)}${keepsLiterals ? " as const" : ""}${styleOf(source).semi}`;
  const table = place.isLocal ? [] : [declareAt(source, place, [declaration])];
  if (partsDirective(source, first, range, table[0]?.range[0] ?? range[0])) return declined("directive");
  const edits = [...table, replaceStatements(source, first, range, place.isLocal ? [declaration, ...site] : site)];
  return keepsComments(source, edits) ? review(edits) : declined("loses-comment");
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
  private readonly tests: Parameters;
  private readonly results: Parameters | undefined;

  constructor(
    private readonly source: Source,
    private readonly list: RuleList,
    private readonly range: Range,
  ) {
    const { first, tests, results, place, shape } = list;
    this.tests = new Parameters(source, tests.inputs, first, tests.types);
    this.results = results && new Parameters(source, results.inputs, first, results.types);
    const subject = tests.inputs[0]?.variable?.identifiers[0];
    const checked = shape.kind === "validation" && subject ? [tellingWords(subject)] : [];
    const topics = [...checked, topicOf(first)].filter(({ length }) => length > 0);
    const choices = [...(place.isLocal ? [[]] : []), ...topics, []].map((words) => [...words, NOUNS[shape.kind]]);
    this.name = tableName(source, choices, place.isLocal, first);
  }

  write(): Written {
    const { shape } = this.list;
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
    const field = mode === "effect" ? "run" : "result";
    const rows = rules.map(({ conditions, result }, at) => ({
      text: this.row(code`when: ${this.predicate(conditions)}`, code`${field}: ${this.resultCell(result)}`),
      remarks: remarks[at] ?? joinRemarks([]),
    }));

    const rule = this.local("rule");
    const candidate = parameterName(source, ["row", "candidate"], this.list.first);
    const search = `const ${rule} = ${this.name}.find((${candidate}) => ${candidate}.when(${this.tests.arguments}))${semi}`;
    const assignment = rules[0]?.result.parent;
    const target = assignment?.type === "AssignmentExpression" ? `${source.code.getText(assignment.left)} = ` : "";
    const taken = `${mode === "return" ? "return " : target}${this.fetch(`${rule}.${field}`)}${semi}`;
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
      text: this.row(code`fails: ${this.predicate([{ test, isNegated }])}`, code`message: ${this.resultCell(message)}`),
      remarks: remarksOf(test, exit),
    }));
    const rest = guarded.flatMap((node, at) => {
      const isSetOff = node.loc.start.line - (guarded[at - 1]?.loc.end.line ?? Infinity) > 1;
      const guard = at === 0 || !continuesLine(source.code.getText(node)) || styleOf(source).semi ? "" : ";";
      const text = annotated(source, code`${guard}${moved(source, ownRange(source, node))}`, remarksOf(node));
      return isSetOff ? ["", ...text] : text;
    });
    const check = this.local("check");
    const exits = checks.slice(0, 1).map(({ exit, message }) => {
      const hole = this.fetch(`${check}.message`);
      const [opening, closing] = [
        textOf(source, [exit.range[0], message.range[0]]),
        textOf(source, [message.range[1], ownRange(source, exit)[1]]),
      ];
      // An exit that was wrapped for the sake of its message goes back on one line.
      const isWrapped = /^[^\n]*\(\s+$/.test(opening) && /^,?\s+\);?$/.test(closing);
      if (isWrapped) return `${opening.trimEnd()}${hole}${closing.replace(/^,?\s+/, "")}`;
      return moved(source, ownRange(source, exit), [{ range: message.range, text: hole }]);
    });
    const guard = ifStatement(source, `${check}.fails(${this.tests.arguments})`, exits);
    return { rows, site: [this.loop(check, [guard]), ...rest] };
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
      text: this.cell(this.tests, this.list.tests, attempted(attempt), ""),
      remarks: remarks[at] ?? joinRemarks([]),
    }));
    const each = this.local("source", "attempt");
    const body = attempts.slice(0, 1).flatMap(({ node, variable, uses, value }) => {
      const isOwn = variable.identifiers.some(({ range }) => contains(this.range, range));
      const name = attempts.every((other) => other.variable === variable)
        ? variable.name
        : this.local("found", "result");
      const call = `${value.type === "AwaitExpression" ? "await " : ""}${each}(${this.tests.arguments})`;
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
    return blockLocalName(this.source, candidates, this.list.first);
  }

  private row(...fields: readonly Text[]): Text {
    const flat = code`{ ${fields[0] ?? ""}, ${fields[1] ?? ""} }`;
    const tall = listLiteral(
      this.source,
      "{}",
      fields.map((text) => ({ text, remarks: joinRemarks([]) })),
    );
    return (indent) => print(fits(this.source, code`${flat},`, indent) ? flat : tall, indent);
  }

  private predicate(conditions: readonly Condition[]): Text {
    const { source, tests } = this;
    const pieces = conditions.map(({ test }) => this.list.tests.pieces.get(test) ?? []);
    const terms = conditions.map(({ test, isNegated }, at): Text => {
      const edits = tests.editsFor(pieces[at] ?? []);
      if (isNegated) return negated(source, test, edits);
      const excerpt = excerptOf(source, test, 1);
      // Its lines were aligned for the brackets of an `if`.
      const isTall = test.loc.start.line !== test.loc.end.line && startsLine(source, excerpt.range[0]);
      if (isTall) return bracketed(source, "()", [moved(source, excerpt.range, edits)]);
      return conditions.length > 1
        ? expression(source, excerpt, Precedence.and, edits)
        : arrowBody(source, excerpt, edits);
    });
    return (indent) => `${tests.declared(pieces, true)} => ${terms.map((term) => print(term, indent)).join(" && ")}`;
  }

  private resultCell(node: Node): Text {
    const { results, resultType } = this.list;
    if (this.results && results) return this.cell(this.results, results, node, resultType ? `: ${resultType}` : "");
    return expression(this.source, excerptOf(this.source, node), Precedence.assignment);
  }

  private cell(parameters: Parameters, cells: Cells, node: Node, returns: string): Text {
    const piece = cells.pieces.get(node) ?? [];
    const body = arrowBody(this.source, excerptOf(this.source, node), parameters.editsFor(piece));
    return code`${parameters.declared([piece], true)}${returns} => ${body}`;
  }

  /** How the site gets a row's result out of its field. */
  private fetch(field: string): string {
    return this.results ? `${field}(${this.results.arguments})` : field;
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

function negated(source: Source, test: Node, edits: readonly Edit[]): Text {
  const part = (node: Node, needed: number): Text =>
    expression(source, { range: node.range, precedence: precedenceOf(node) }, needed, edits);
  if (test.type === "UnaryExpression" && test.operator === "!") return part(test.argument, Precedence.and);
  if (test.type !== "BinaryExpression" || !/^[!=]==?$/.test(test.operator)) {
    return code`!${part(test, Precedence.unary)}`;
  }
  const operator = (test.operator.startsWith("!") ? "=" : "!") + test.operator.slice(1);
  return code`${part(test.left, Precedence.equality)} ${operator} ${part(test.right, Precedence.relational)}`;
}
