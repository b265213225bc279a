import type { Edit } from "../../../edit/edits";
import { camelCase, parameterName, wordsOf } from "../../../edit/fresh-names";
import { memberAround } from "../../../semantics/classes";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { HandlerBody, Input } from "../plan/handler-inputs";

/** The one list of parameters that all the functions of a column share. Each takes as many of them as it needs. */
export class Parameters {
  readonly names: readonly string[];

  constructor(
    private readonly source: Source,
    private readonly inputs: readonly Input[],
    site: Node,
    private readonly types: readonly string[] | undefined,
  ) {
    this.names = inputs.map(({ variable }) => variable?.name ?? nameForThis(source, site));
  }

  /** What the site passes. */
  get arguments(): string {
    return this.inputs.map(({ variable }) => variable?.name ?? "this").join(", ");
  }

  /** The parameters in the type of a handler. */
  get signature(): string {
    return this.names.map((name, at) => `${name}: ${this.types?.[at] ?? "unknown"}`).join(", ");
  }

  /** How many parameters it takes to reach the last one that `piece` uses. */
  countFor(piece: HandlerBody): number {
    return this.inputs.findLastIndex(({ uses }) => uses.has(piece)) + 1;
  }

  /** The parameters of a function that runs `pieces`, and hands the first `passedOn` of them to another. */
  declared(pieces: readonly HandlerBody[], isAnnotated: boolean, passedOn = 0): string {
    const count = Math.max(passedOn, ...pieces.map((piece) => this.countFor(piece)));
    const declare = (name: string, at: number): string => {
      // The compiler, unlike ESLint, objects to an unused parameter even before a used one.
      const isUnused =
        this.source.isTypeScript && at >= passedOn && !pieces.some((piece) => this.inputs[at]?.uses.has(piece));
      const spelled = isUnused && !this.names.includes(`_${name}`) ? `_${name}` : name;
      return isAnnotated && this.types ? `${spelled}: ${this.types[at] ?? "unknown"}` : spelled;
    };
    return `(${this.names.slice(0, count).map(declare).join(", ")})`;
  }

  passed(count: number): string {
    return this.names.slice(0, count).join(", ");
  }

  /** Turns each `this` of a piece into its parameter. */
  editsFor(piece: HandlerBody): Edit[] {
    const at = this.inputs.findIndex(({ variable }) => !variable);
    return (this.inputs[at]?.uses.get(piece) ?? []).map(({ range }) => ({ range, text: this.names[at] ?? "this" }));
  }
}

function nameForThis(source: Source, site: Node): string {
  const { owner, member } = memberAround(site) ?? {};
  const isInstance = member && "static" in member && !member.static;
  const noun = isInstance ? wordsOf(owner?.id?.name ?? "").slice(-1) : [];
  return parameterName(source, noun.length > 0 ? [camelCase(noun), "self"] : ["self", "context"], site);
}
