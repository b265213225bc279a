import type { TSESTree } from "@typescript-eslint/utils";
import type { Edit } from "../../../edit/edits";
import { guardText, ownRange } from "../../../edit/layout";
import { rangeWithParens } from "../../../edit/negate";
import { Reach } from "../../../semantics/control/reachability";
import type { Exit } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { quoted, styleOf } from "../../../syntax/style";
import { undefinedAt } from "../../returns/explicit-undefined";
import { valueReturnOf } from "../../returns/returned-values";
import { tailExitOf } from "../analysis/tail-exit";
import type { Extraction } from "./cost";
import { isFlag, isSameAs, signalOf } from "./exit-signals";

/** Writes the exits of one function body: of an extracted function, or (with no extraction) of the original. */
export class ExitWriter {
  constructor(
    private readonly source: Source,
    private readonly extraction?: Extraction,
  ) {}

  /** A statement, without its semicolon, that makes the original function return `value`. */
  private give(value: string): string {
    return this.extraction?.protocol.kind === "signal" ? `return { value: ${value} }` : `return ${value}`;
  }

  /** A statement, without its semicolon, that has the effect here of an exit that computes nothing. */
  private leave(exit: Exit): string {
    const signal = signalOf(this.source, exit) ?? "return";
    if (!this.extraction?.cut.captures.exits.includes(exit) || this.extraction.protocol.kind === "direct") {
      return signal;
    }
    const { protocol, cut } = this.extraction;
    if (protocol.kind === "plain" || isSameAs(this.source, exit, tailExitOf(this.source, cut.last))) {
      return this.ending() ?? "return";
    }
    return `return ${this.isFlag() ? "true" : quoted(this.source, signal)}`;
  }

  /** What ends the extracted function where the cut ran on. */
  ending(): string | undefined {
    if (!this.extraction) return undefined;
    const { source } = this;
    const { protocol, cut } = this.extraction;
    const nothing = `return ${undefinedAt(source, cut.first)}`;
    if (protocol.kind === "signal") return this.isFlag() ? "return false" : nothing;
    if (protocol.kind === "direct") {
      return cut.end === Reach.yes && cut.fn && valueReturnOf(source, cut.fn) ? nothing : undefined;
    }
    const outputs = outputsOf(this.extraction);
    return outputs && `return ${outputs}`;
  }

  /** The edits that turn one of the cut's own exits into an exit of the extracted function. */
  rewrite(exit: Exit): Edit[] {
    const { source } = this;
    if (this.extraction?.protocol.kind === "direct") return [];
    if (exit.type === "ReturnStatement" && exit.argument && signalOf(source, exit) === undefined) {
      return this.wrap(exit.argument);
    }
    const [start, end] = ownRange(source, exit);
    return [{ range: [start, source.text[end - 1] === ";" ? end - 1 : end], text: this.leave(exit) }];
  }

  /** The statements with which this body acts on the result of `call`, the call of a function cut out of it. */
  follow(called: Extraction, call: string, resultName: () => string, indent: string): string[] {
    const { source } = this;
    const { semi, keywordGap } = styleOf(source);
    const { protocol, cut } = called;
    if (protocol.kind === "direct") {
      const [exit] = cut.captures.exits;
      return exit && !returnsResult(called) ? [call + semi, this.leave(exit) + semi] : [this.give(call) + semi];
    }
    if (protocol.kind === "plain") {
      const outputs = outputsOf(called);
      if (outputs?.startsWith("{")) return [`${semi ? "" : ";"}(${outputs} = ${call})${semi}`];
      return [`${outputs ? `${outputs} = ` : ""}${call}${semi}`];
    }

    const guard = (test: string, exit: string): string =>
      guardText(source, `if${keywordGap}(${test})`, exit + semi, indent);
    const [only] = protocol.signals.values();
    if (only && isFlag(protocol)) return [guard(call, this.leave(only))];
    const result = resultName();
    return [
      `${source.ecmaVersion >= 2015 ? "const" : "var"} ${result} = ${call}${semi}`,
      ...[...protocol.signals].map(([signal, exit]) =>
        guard(`${result} === ${quoted(source, signal)}`, this.leave(exit)),
      ),
      ...(protocol.hasValue ? [guard(result, this.give(`${result}.value`))] : []),
    ];
  }

  private wrap(value: TSESTree.Expression): Edit[] {
    const [start, end] = rangeWithParens(this.source, value);
    const [open, close] = value.type === "SequenceExpression" && start === value.range[0] ? ["(", ")"] : ["", ""];
    const gap = /\s/.test(this.source.text[start - 1] ?? "") ? "" : " ";
    return [
      { range: [start, start], text: `${gap}{ value: ${open}` },
      { range: [end, end], text: `${close} }` },
    ];
  }

  private isFlag(): boolean {
    return this.extraction !== undefined && isFlag(this.extraction.protocol);
  }
}

/** Whether the caller may have to return a value that the function gives. It need not where all exits are a bare `return`. */
export function returnsResult({ protocol, cut }: Extraction): boolean {
  if (protocol.kind === "signal") return protocol.hasValue;
  const { exits } = cut.captures;
  const isVoid = exits.length > 0 && cut.end !== Reach.yes && exits.every((one) => "argument" in one && !one.argument);
  return protocol.kind === "direct" && !isVoid;
}

/** The variables that come back, as an expression that is also a pattern. An async function would unwrap a lone promise. */
function outputsOf({ crossings, cut }: Extraction): string | undefined {
  const names = crossings.filter(({ isOutput }) => isOutput).map(({ variable }) => variable.name);
  const isAsync = cut.captures.awaits || (cut.captures.yields && cut.fn?.async);
  return names.length > 1 || (names.length === 1 && isAsync) ? `{ ${names.join(", ")} }` : names[0];
}
