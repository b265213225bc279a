import {
  annotated,
  joinRemarks,
  Notes,
  rangeWithRemarks,
  type CommentOwner,
  type Remarks,
  type Section,
} from "../../../edit/attach-comments";
import {
  arrowBody,
  bracketed,
  code,
  commentText,
  excerptOf,
  expression,
  moved,
  print,
  type Text,
} from "../../../edit/code";
import type { Edit } from "../../../edit/edits";
import { camelCase, freshName, isBindingName } from "../../../edit/fresh-names";
import { ownRange } from "../../../edit/layout";
import type { Comment } from "../../../syntax/comments";
import type { Node, Range } from "../../../syntax/nodes";
import { Precedence } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { isCallStatement, type Step } from "../detect/arm-results";
import type { Arm } from "../detect/dispatch";
import { isMarker } from "../detect/fallthrough";
import { isWrapped } from "../detect/readability";
import { finalAwait, hasAwait, type Column } from "../plan/table";
import type { ColumnTypes } from "../types/table-types";
import { labelWords, selectorWords } from "./naming";
import { Parameters } from "./parameters";

/** What stands for an arm in a table, with the comments that go around it. */
export interface Entry {
  readonly text: Text;
  readonly remarks: Remarks;
}

const NO_REMARKS: Remarks = { above: [], after: [] };
/** A handler this short is repeated for each of its keys. A longer one gets a name. */
const LONGEST_REPEATED = 40;

/** Writes the arms of one dispatch: as values, as handlers, and as the default that stays in place. */
export class Arms {
  readonly parameters: Parameters;
  /** What the dispatch takes up in the file. */
  readonly range: Range;
  readonly notes: Notes;
  private readonly sections: ReadonlyMap<Arm, Section>;
  private readonly names = new Map<Step, string>();
  private readonly counts = new Map<Step, number>();

  constructor(
    private readonly source: Source,
    readonly column: Column,
    readonly types: ColumnTypes | undefined,
    canDeclare: boolean,
  ) {
    const { dispatch, steps } = column.outcome;
    const { head, last, arms } = dispatch;
    this.parameters = new Parameters(source, column.inputs, head, types?.inputs);
    this.range = rangeWithRemarks(source, head, last);
    const byArm = new Map(steps.map((step) => [step.arm, step]));
    this.sections = new Map(arms.map((arm) => [arm, this.sectionOf(arm, byArm.get(arm))]));
    const selector = head.type === "SwitchStatement" ? excerptOf(source, head.discriminant, 1).range : undefined;
    const opening = selector ? [{ range: selector, anchors: [{ node: head, kept: [selector] }] }] : [];
    this.notes = new Notes(source, this.range, [...opening, ...this.sections.values()]);
    for (const step of steps.toReversed()) {
      const passedOn = (step.next && this.counts.get(step.next)) ?? 0;
      this.counts.set(step, Math.max(this.parameters.countFor(this.pieceOf(step)), passedOn));
    }
    if (canDeclare && !types?.generics) this.nameHandlers();
  }

  /** The type of an entry. */
  get entryType(): string {
    const result = this.types?.result ?? "unknown";
    if (this.column.constants) return result;
    return `${this.types?.generics?.declared ?? ""}(${this.parameters.signature}) => ${result}`;
  }

  /** Whether TypeScript infers the table's type, so that each handler declares the types of its parameters. */
  get isInferred(): boolean {
    return this.types !== undefined && this.types.result === undefined;
  }

  /** What follows a handler at the site. */
  get call(): string {
    return `${this.types?.generics?.passed ?? ""}(${this.parameters.arguments})`;
  }

  nameOf(step: Step): string | undefined {
    return this.names.get(step);
  }

  entryOf(step: Step): Entry {
    const name = this.names.get(step);
    if (name) return { text: name, remarks: NO_REMARKS };
    const callee = this.column.callees?.get(step);
    if (callee) return { text: callee, remarks: this.remarksOf(step.arm) };
    if (!this.column.constants) return this.handlerOf(step, false);
    const text = step.value && expression(this.source, excerptOf(this.source, step.value), Precedence.assignment);
    return { text: text ?? "undefined", remarks: this.remarksOf(step.arm) };
  }

  /** The handlers that have names, each after the one that it falls into. */
  declarations(): Text[] {
    const chains: Step[][] = [];
    let previous: Step | undefined;
    for (const step of this.column.outcome.steps) {
      if (previous?.next !== step) chains.push([]);
      chains.at(-1)?.push(step);
      previous = step;
    }
    return chains
      .flatMap((chain) => chain.toReversed())
      .flatMap((step) => {
        const name = this.names.get(step);
        if (!name) return [];
        const { text, remarks } = this.handlerOf(step, true);
        return annotated(this.source, code`const ${name} = ${text}${styleOf(this.source).semi}`, remarks);
      });
  }

  /** Statements of an arm as they are, with the comments around them. */
  statements(statements: readonly Node[], edits: readonly Edit[]): Text[] {
    const { source } = this;
    return statements.flatMap((node) =>
      annotated(source, moved(source, ownRange(source, node), edits), this.notes.of(node)),
    );
  }

  tailOf(arm: Arm): Text[] {
    return this.notes.tailOf(this.sections.get(arm)).map((comment) => commentText(this.source, comment));
  }

  /** All the comments of an arm's body, for where it becomes one line. */
  remarksOf(arm: Arm): Remarks {
    const tail = { above: this.notes.tailOf(this.sections.get(arm)), after: [] };
    return joinRemarks([...arm.body.map((statement) => this.notes.of(statement)), tail]);
  }

  private pieceOf(step: Step): readonly Node[] {
    return this.column.pieces.get(step) ?? [];
  }

  /** The expression that a step's handler gives back: its result, or a call that is the last thing that it does. */
  private resultOf(step: Step): Node | undefined {
    const { awaiting, outcome } = this.column;
    const awaited = awaiting === "out" ? finalAwait(step) : undefined;
    if (awaited ?? step.value) return awaited?.argument ?? step.value;
    const last = step.before.at(-1);
    if (last?.type !== "ExpressionStatement" || !isCallStatement(last) || step.next || awaiting === "inside") {
      return undefined;
    }
    const isAlone = outcome.mode === "effect" && step.before.length === 1 && !isWrapped(last.expression);
    return isAlone || (step.halts && outcome.mode !== "effect") ? last.expression : undefined;
  }

  private sectionOf(arm: Arm, step: Step | undefined): Section {
    const result = step && this.resultOf(step);
    const anchorOf = (node: Node): CommentOwner => {
      if (result && node.range[0] <= result.range[0] && result.range[1] <= node.range[1]) {
        return { node, kept: [excerptOf(this.source, result).range] };
      }
      return { node, kept: node === step?.closing ? [] : [node.range] };
    };
    const labels = [...new Set(arm.keys.flat())].sort((a, b) => a.range[0] - b.range[0]);
    const claims = (comment: Comment): boolean => arm.fallsThrough && isMarker(comment);
    return { range: arm.range, anchors: [...labels, ...arm.body].map(anchorOf), claims };
  }

  private handlerOf(step: Step, isNamed: boolean): Entry {
    const { source, parameters } = this;
    const piece = this.pieceOf(step);
    const edits = parameters.editsFor(piece);
    const { mode } = this.column.outcome;
    const list = parameters.declared([piece], isNamed || this.isInferred, step.next && this.counts.get(step.next));
    const isAsync = this.isAsync(step);
    const returns = isNamed && this.types?.result && mode !== "effect" && !isAsync ? `: ${this.types.result}` : "";
    const head = `${isAsync ? "async " : ""}${list}${returns} =>`;

    const result = this.resultOf(step);
    const leading = result && !step.value ? step.before.slice(0, -1) : step.before;
    if (leading.length === 0 && !step.next && !(result && isWrapped(result))) {
      const empty = mode === "effect" ? "{}" : "undefined";
      const body = result ? arrowBody(source, excerptOf(source, result), edits) : empty;
      return { text: code`${head} ${body}`, remarks: this.remarksOf(step.arm) };
    }
    const body = [...this.statements(leading, edits), ...this.endingOf(step, result, edits)];
    return { text: code`${head} ${bracketed(source, "{}", body)}`, remarks: NO_REMARKS };
  }

  private endingOf(step: Step, result: Node | undefined, edits: readonly Edit[]): Text[] {
    const { source } = this;
    const { semi } = styleOf(source);
    const givesValue = this.column.outcome.mode !== "effect";
    const tail = this.tailOf(step.arm);
    if (step.next) {
      const call = `${this.names.get(step.next) ?? ""}(${this.parameters.passed(this.counts.get(step.next) ?? 0)})`;
      const waits = this.isAsync(step.next) ? "await " : "";
      return [...tail, `${givesValue ? "return " : waits}${call}${semi}`];
    }
    const closing = step.closing ?? (result && step.before.at(-1));
    const remarks = closing ? this.notes.of(closing) : NO_REMARKS;
    const value = result ? expression(source, excerptOf(source, result), Precedence.sequence, edits) : "undefined";
    if (result ?? (givesValue && !step.halts)) {
      return [...annotated(source, code`return ${value}${semi}`, remarks), ...tail];
    }
    return [...[...remarks.above, ...remarks.after].map((comment) => commentText(source, comment)), ...tail];
  }

  private isAsync(step: Step): boolean {
    if (this.column.awaiting !== "inside") return false;
    for (let link: Step | undefined = step; link; link = link.next) {
      if (hasAwait(this.source, this.pieceOf(link))) return true;
    }
    return false;
  }

  /** A handler gets a name if it is part of a fallthrough, or if several keys share it. */
  private nameHandlers(): void {
    const { steps, dispatch, movedDefault } = this.column.outcome;
    if (this.column.constants ?? this.column.callees) return;
    const called = new Set(steps.map(({ next }) => next));
    const taken = new Set<string>();
    const topic = selectorWords(dispatch.selectors[0]);
    const name = (step: Step): void => {
      const labels = step.arm.keys.map((key) => key.flatMap(labelWords)).filter(({ length }) => length > 0);
      const [first = [], second] = step === movedDefault ? [["other", ...topic]] : labels;
      const words = second && labels.length === 2 ? [...first, "or", ...second] : first;
      const full = camelCase(["handle", ...topic, ...words]);
      const short = /^\D/.test(words[0] ?? "0") ? camelCase(["handle", ...words]) : full;
      const chosen = freshName(this.source, [isBindingName(short) ? short : "handle", full], dispatch.head, taken);
      taken.add(chosen);
      this.names.set(step, chosen);
    };
    for (const step of steps.toReversed()) {
      const isShared = (): boolean =>
        print(this.handlerOf(step, false).text, "").replace(/^.*?=> /, "").length > LONGEST_REPEATED;
      if (step.next || called.has(step) || step === movedDefault || (step.arm.keys.length > 1 && isShared())) {
        name(step);
      }
    }
  }
}
