// Writes `if (…)` for tests that are negated or merged: on one line if it fits, or else with one operand on each.
import { code, joined, oneLineOr, parenthesised, print, type Text } from "../../../edit/code";
import { insertAt } from "../../../edit/edits";
import { isJunction, isNot, negate, operandsOf, opposedTo } from "../../../edit/negate";
import { rangeWithParens, takesParens, type Junction } from "../../../edit/negate";
import type { PatchedText } from "../../../edit/patched-text";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { editsToOneLine } from "./rejoin";

/** The head of an `if` that holds where all of `tests` do or, if `isNegated`, where any fails. Comments between operands are lost. */
export function ifHead(source: Source, text: PatchedText, tests: readonly Node[], isNegated: boolean): Text {
  const { eol, indent: step, keywordGap } = styleOf(source);

  /** The operands that `test` gives to a run of `beside`. Without `beside`, it chooses the operator. */
  function split(test: Node, flips: boolean, beside?: Junction): { operator: string; operands: Text[] } {
    if (flips && isNot(test) && isJunction(test.argument)) return split(test.argument, false, beside);
    if (!isJunction(test)) return { operator: "", operands: [leaf(test, flips, beside)] };
    const operator = flips ? opposedTo(test.operator) : test.operator;
    const operands = operandsOf(test, test.operator).flatMap((operand) => split(operand, flips, operator).operands);
    if (!beside || beside === operator) return { operator, operands };
    const stacked: Text = (indent) =>
      operands.map((one) => print(one, indent + step)).join(` ${operator}${eol}${indent}${step}`);
    return { operator: beside, operands: [code`(${oneLineOr(source, joined(operands, ` ${operator} `), stacked)})`] };
  }

  function leaf(node: Node, flips: boolean, beside: Junction | undefined): Text {
    const range = rangeWithParens(source, node);
    const gainsParens = beside && range[0] === node.range[0] && takesParens(node, beside);
    const parens = gainsParens ? [insertAt(range[0], "("), insertAt(range[1], ")")] : [];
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
  return code`if${keywordGap}${parenthesised(source, chain)}`;
}
