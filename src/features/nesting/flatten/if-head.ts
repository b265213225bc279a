// Writes `if (…)` for tests that are negated or merged: on one line if it fits, or else with one operand on each.
import { code, joined, oneLineOr, parenthesised, stacked, type Text } from "../../../edit/code";
import { fitsLine } from "../../../edit/line-width";
import { bracketsAround, isJunction, isNot, negate, operandsOf, opposedTo } from "../../../edit/negate";
import { rangeWithParens, takesParens, type Junction } from "../../../edit/negate";
import type { PatchedText } from "../../../edit/patched-text";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { gapOf, styleOf } from "../../../syntax/style";
import { editsToOneLine } from "./rejoin";

/** The head of an `if` that holds where all of `tests` do or, if `isNegated`, where any fails. Comments between operands are lost. */
export function ifHead(source: Source, text: PatchedText, tests: readonly Node[], isNegated: boolean): Text {
  const { indent: step, keywordGap } = styleOf(source);

  /** The operands that `test` gives to a run of `beside`. Without `beside`, it chooses the operator. */
  function split(test: Node, flips: boolean, beside?: Junction): { operator: string; operands: Text[] } {
    if (flips && isNot(test) && isJunction(test.argument)) return split(test.argument, false, beside);
    if (!isJunction(test)) return { operator: "", operands: [leaf(test, flips, beside)] };
    const operator = flips ? opposedTo(test.operator) : test.operator;
    const operands = operandsOf(test, test.operator).flatMap((operand) => split(operand, flips, operator).operands);
    if (!beside || beside === operator) return { operator, operands };
    const group = oneLineOr(source, joined(operands, ` ${operator} `), stacked(source, { operator, operands }, step));
    const gap = gapOf(source, "test");
    return { operator: beside, operands: [code`(${gap}${group}${gap})`] };
  }

  function leaf(node: Node, flips: boolean, beside: Junction | undefined): Text {
    const range = rangeWithParens(source, node);
    const gainsParens = beside && range[0] === node.range[0] && takesParens(node, beside);
    const parens = gainsParens ? bracketsAround(source, range) : [];
    const edits = flips ? negate(source, node, beside) : parens;
    const joins = editsToOneLine(source, range) ?? [];
    const asWritten: Text = (indent) => text.moved(range, indent, edits);
    const overlap = joins.some(({ range: [start, end] }) =>
      edits.some((edit) => edit.range[0] < end && start < edit.range[1]),
    );
    if (joins.length === 0 || overlap) return asWritten;
    return oneLineOr(source, (indent) => text.moved(range, indent, [...edits, ...joins]), asWritten);
  }

  const operator = isNegated ? "||" : "&&";
  const [only, another] = tests;
  const chain =
    only && !another
      ? split(only, isNegated)
      : { operator, operands: tests.flatMap((test) => split(test, isNegated, operator).operands) };
  const owner = only?.parent ?? source.code.ast;
  const gap = /^if ?\( \S/.test(source.text.slice(owner.range[0], owner.range[0] + 6)) ? " " : "";
  const isUnwrapped = only && !another && staysUnwrapped(source, only, chain.operands.length);
  const test = isUnwrapped
    ? code`(${gap}${joined(chain.operands, ` ${chain.operator} `)}${gap})`
    : parenthesised(source, chain, gap);
  return code`if${keywordGap}${test}`;
}

/** Whether the author has left a test on the line of its `if`, where a formatter would have wrapped it. */
function staysUnwrapped(source: Source, { loc, parent }: Node, operands: number): boolean {
  if (loc.start.line !== parent?.loc.start.line) return false;
  if (loc.start.line !== loc.end.line) return operands === 1;
  return !fitsLine(source, source.code.lines[loc.start.line - 1]?.slice(0, loc.end.column) ?? "");
}
