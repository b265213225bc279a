// Writes the arms of a dispatch as functions with one parameter list. A fallthrough becomes a call of the next.
import { annotated } from "../../../edit/attach-comments";
import { arrowBody, bracketed, code, commentText, excerptOf, expression, hanging, type Text } from "../../../edit/code";
import { camelCase, freshName, isBindingName } from "../../../edit/fresh-names";
import { contains, type Node, type Range } from "../../../syntax/nodes";
import { Precedence } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { isCallStatement, type ArmResults, type Step } from "../detect/arm-results";
import { selectorWords } from "../names/nouns";
import { labelWords } from "../names/words";
import type { HandlerBody, Input } from "../shape/handler-inputs";
import type { HandlerShape } from "../shape/shapes";
import type { PartTypes } from "../types/table-types";
import { ArmComments, NO_REMARKS } from "./arm-comments";
import type { Entry } from "./table-literal";

/** How many parameters it takes to reach the last input that `bodies` use. */
const countFor = (inputs: readonly Input[], bodies: readonly HandlerBody[]): number =>
  inputs.findLastIndex(({ uses }) => bodies.some((body) => uses.has(body))) + 1;

/** The parameters of a function that runs `bodies`, and hands the first `passedOn` of them to another. */
export function parameterList(
  source: Source,
  inputs: readonly Input[],
  bodies: readonly HandlerBody[],
  types: readonly string[] | undefined,
  passedOn = 0,
): string {
  const declare = ({ variable, uses }: Input, at: number): string => {
    // The compiler, unlike ESLint, objects to an unused parameter even before a used one.
    const isUnused = source.isTypeScript && at >= passedOn && !bodies.some((body) => uses.has(body));
    return `${isUnused ? "_" : ""}${variable.name}${types && source.isTypeScript ? `: ${types[at] ?? ""}` : ""}`;
  };
  return `(${inputs
    .slice(0, Math.max(passedOn, countFor(inputs, bodies)))
    .map(declare)
    .join(", ")})`;
}

export const argumentList = (inputs: readonly Input[]): string =>
  `(${inputs.map(({ variable }) => variable.name).join(", ")})`;

export class Handlers {
  readonly comments: ArmComments;
  /** A handler has a name if it is part of a fallthrough, or if several keys share it. */
  readonly names = new Map<Step, string>();
  private readonly counts = new Map<Step | undefined, number>();

  constructor(
    private readonly source: Source,
    private readonly outcome: ArmResults,
    private readonly shape: HandlerShape,
    private readonly types: PartTypes | undefined,
  ) {
    const { steps, dispatch, movedDefault } = outcome;
    const byArm = new Map(steps.map((step) => [step.arm, step]));
    this.comments = new ArmComments(source, dispatch, (statement, arm) => this.keptIn(statement, byArm.get(arm)));
    const called = new Set(steps.map(({ next }) => next));
    const taken = new Set<string>();
    for (const step of steps.toReversed()) {
      this.counts.set(step, Math.max(countFor(shape.inputs, [this.bodyOf(step)]), this.counts.get(step.next) ?? 0));
      if (!step.next && !called.has(step) && step !== movedDefault && step.arm.keys.length < 2) continue;
      const name = this.nameFor(step, taken);
      taken.add(name);
      this.names.set(step, name);
    }
  }

  /** The type of an entry. */
  get type(): string {
    const parameters = this.shape.inputs.map(({ variable }, at) => `${variable.name}: ${this.types?.inputs[at] ?? ""}`);
    return `(${parameters.join(", ")}) => ${this.types?.cells[0]?.text ?? ""}`;
  }

  entryOf(step: Step): Entry {
    const name = this.names.get(step);
    return name ? { text: name, remarks: NO_REMARKS } : this.handlerOf(step, undefined);
  }

  /** The handlers that have names, each after the one that it falls into. */
  declarations(): Text[] {
    const chains: Step[][] = [];
    for (const [at, step] of this.outcome.steps.entries()) {
      if (!this.outcome.steps[at - 1]?.next) chains.push([]);
      chains.at(-1)?.push(step);
    }
    return chains
      .flatMap((chain) => chain.toReversed())
      .flatMap((step) => {
        const name = this.names.get(step);
        const handler = name && this.handlerOf(step, this.types);
        return handler
          ? annotated(this.source, code`const ${name} = ${handler.text}${styleOf(this.source).semi}`, handler.remarks)
          : [];
      });
  }

  private bodyOf(step: Step): HandlerBody {
    return this.shape.bodies.get(step) ?? [];
  }

  /** The expression that a step's handler gives back: its result, or a call that is all that it does. */
  private resultOf({ value, before, next, halts }: Step): Node | undefined {
    const last = before.at(-1);
    if (value || next || last?.type !== "ExpressionStatement" || !isCallStatement(last)) return value;
    return (this.outcome.mode === "effect" ? before.length === 1 : halts) ? last.expression : undefined;
  }

  private keptIn(statement: Node, step: Step | undefined): Range[] {
    const result = step && this.resultOf(step);
    if (result && contains(statement.range, result.range)) return [excerptOf(this.source, result).range];
    return statement === step?.closing ? [] : [statement.range];
  }

  /** `types` are given for a handler that has a name, and so no table around it to infer them from. */
  private handlerOf(step: Step, types: PartTypes | undefined): Entry {
    const { source, comments } = this;
    const { mode } = this.outcome;
    const parameters = parameterList(
      source,
      this.shape.inputs,
      [this.bodyOf(step)],
      types?.inputs,
      this.counts.get(step.next),
    );
    const head = `${parameters}${types && source.isTypeScript && mode !== "effect" ? `: ${types.cells[0]?.text ?? ""}` : ""} =>`;
    const result = this.resultOf(step);
    const leading = result && !step.value ? step.before.slice(0, -1) : step.before;
    if (leading.length > 0 || step.next) {
      const body = [...comments.statements(leading), ...this.endingOf(step, result)];
      return { text: code`${head} ${bracketed(source, "{}", body)}`, remarks: NO_REMARKS };
    }
    const body = result ? arrowBody(source, excerptOf(source, result)) : mode === "effect" ? "{}" : "undefined";
    const isTall = result && result.loc.start.line < result.loc.end.line;
    return {
      text: isTall ? code`${head} ${body}` : hanging(source, head, body),
      remarks: comments.remarksOf(step.arm),
    };
  }

  private endingOf(step: Step, result: Node | undefined): Text[] {
    const { source, comments } = this;
    const { semi } = styleOf(source);
    const givesValue = this.outcome.mode !== "effect";
    const tail = comments.tailOf(step.arm);
    if (step.next) {
      const passed = argumentList(this.shape.inputs.slice(0, this.counts.get(step.next)));
      return [...tail, `${givesValue ? "return " : ""}${this.names.get(step.next) ?? ""}${passed}${semi}`];
    }
    const closing = step.closing ?? (result && step.before.at(-1));
    const remarks = closing ? comments.notes.of(closing) : NO_REMARKS;
    const value = result ? expression(source, excerptOf(source, result), Precedence.sequence) : "undefined";
    if (result ?? (givesValue && !step.halts)) {
      return [...annotated(source, code`return ${value}${semi}`, remarks), ...tail];
    }
    return [...[...remarks.above, ...remarks.after].map((comment) => commentText(source, comment)), ...tail];
  }

  private nameFor(step: Step, taken: ReadonlySet<string>): string {
    const { dispatch, movedDefault } = this.outcome;
    const topic = selectorWords(dispatch.selectors[0]);
    const labels = step.arm.keys.map((key) => key.flatMap(labelWords)).filter(({ length }) => length > 0);
    const [first = [], second] = step === movedDefault ? [["other", ...topic]] : labels;
    const words = second && labels.length === 2 ? [...first, "or", ...second] : first;
    const full = camelCase(["handle", ...topic, ...words]);
    const short = /^\D/.test(words[0] ?? "0") ? camelCase(["handle", ...words]) : full;
    return freshName(this.source, [isBindingName(short) ? short : "handle", full], dispatch.head, taken);
  }
}
