// Drops the braces of an arrow function that a lookup leaves with nothing but a `return`.
import { unwrapped, type Text } from "../../../edit/code";
import type { Edit } from "../../../edit/edits";
import { fitsLine } from "../../../edit/line-width";
import { commentsIn } from "../../../syntax/comments";
import { indentAt, lineStartAt } from "../../../syntax/lines";
import { listOf, type Node, type Range } from "../../../syntax/nodes";
import { perSource, type Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";

/** The edit that puts `statements` in place of `range` as the arrow's expression, where the file writes arrows so. */
export function asArrowBody(source: Source, first: Node, range: Range, statements: readonly Text[]): Edit | undefined {
  const block = first.parent;
  const arrow = block?.parent;
  const [only, another] = statements;
  if (block?.type !== "BlockStatement" || arrow?.type !== "ArrowFunctionExpression" || !only || another) {
    return undefined;
  }
  const isAll = block.body[0] === first && block.body.at(-1)?.range[1] === range[1];
  // An object, a ternary, an `in` or a comma may need brackets there.
  const value = /^return (\w(?:(?! \? |\bin\b)[^;\n])*);?$/.exec(unwrapped(only))?.[1];
  if (!isAll || !value || commentsIn(source, block.range).length > 0 || !arrowHabitOf(source).omitsBraces) {
    return undefined;
  }
  if (findNode(source, block, ({ type }) => type === "SequenceExpression")) return undefined;
  const head = source.text.slice(lineStartAt(source, block.range[0]), block.range[0]);
  const tail = source.code.lines[block.loc.end.line - 1]?.slice(block.loc.end.column) ?? "";
  // Without a semicolon, the next line could continue the expression.
  const next = source.code.getTokenAfter(block)?.value ?? ";";
  if (!head.endsWith("=> ") || !/^[\w;,)}]/.test(next) || /^(in|instanceof|as|satisfies)$/.test(next)) return undefined;
  if (fitsLine(source, head + value + tail)) return { range: block.range, text: value };
  const { eol, indent } = styleOf(source);
  const line = indentAt(source, arrow.range[0]) + indent + value;
  const canWrap = arrow.parent.type === "VariableDeclarator" && fitsLine(source, line + tail);
  return canWrap ? { range: [block.range[0] - 1, block.range[1]], text: eol + line } : undefined;
}

const arrowHabitOf = perSource(({ code }) => {
  const bodies = (code.scopeManager?.scopes ?? []).flatMap(({ block }) =>
    block.type === "ArrowFunctionExpression" ? [block.body] : [],
  );
  const onlyReturns = (body: Node): boolean => listOf(body)?.[0]?.type === "ReturnStatement";
  return { omitsBraces: bodies.some(({ type }) => type !== "BlockStatement") && !bodies.some(onlyReturns) };
});
