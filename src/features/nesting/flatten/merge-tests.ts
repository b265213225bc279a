import { insertAt } from "../../../edit/edits";
import { fitsLine } from "../../../edit/line-width";
import { rangeWithParens } from "../../../edit/negate";
import type { PatchedText } from "../../../edit/patched-text";
import { commentsIn } from "../../../syntax/comments";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { If } from "./moves";
import { testRange } from "./split-if";

/** `if (a && b && …)` for a run of nested `if`s: on one line if it fits, or else with one test on each. */
export function mergedHead(source: Source, text: PatchedText, run: readonly If[], indent: string): string {
  const { eol, keywordGap, indent: step } = styleOf(source);
  const operandsAt = (to: string): string[] =>
    run.map((node, index) => {
      const [start, end] = rangeWithParens(source, node.test);
      const isLoose = precedenceOf(node.test) < Precedence.and && start === node.test.range[0];
      const closing = (isLoose ? ")" : "") + (index < run.length - 1 ? " &&" : "");
      return text.moved(testRange(source, node), to, [insertAt(start, isLoose ? "(" : ""), insertAt(end, closing)]);
    });

  const line = `if${keywordGap}(${operandsAt(indent).join(" ")})`;
  const hasLineComment = run.some((node) =>
    commentsIn(source, testRange(source, node)).some(({ type }) => type === "Line"),
  );
  if (!hasLineComment && fitsLine(source, `${indent}${line} {`)) return line;
  const lineBreak = eol + indent + step;
  return `if${keywordGap}(${lineBreak}${operandsAt(indent + step).join(lineBreak)}${eol}${indent})`;
}
