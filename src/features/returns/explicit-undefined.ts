// The edits of `consistent-return`: writing `undefined`, and adding or dropping a returned value.
import type { TSESTree } from "@typescript-eslint/utils";
import { insertAt, reserveTo } from "../../edit/edits";
import { continuesLine, endsOpen, statementIndent } from "../../edit/layout";
import { declined, review, safe, type Rewrite } from "../../edit/rewrite";
import { endOfLine } from "../../edit/statements";
import { indentAt, startsLine } from "../../syntax/lines";
import { listOf, siblingOf, statementsOf, unwrap, type Node, type Range } from "../../syntax/nodes";
import { isGlobalName } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { styleOf } from "../../syntax/style";
import { callIn } from "./callbacks";
import type { ValueReturn } from "./returned-values";

/** `undefined`, as it has to be written at `node`. */
export function undefinedAt(source: Source, node: Node): string {
  return isGlobalName(source, "undefined", node) ? "undefined" : "void 0";
}

/** Turns `return` into `return undefined`. */
export function completeReturn(source: Source, node: TSESTree.ReturnStatement): Rewrite<"value-on-next-line"> {
  const isOpen = source.text[node.range[1] - 1] !== ";";
  // The author meant to return that line, and a line break came between.
  if (isOpen && siblingOf(node)?.type === "ExpressionStatement") return declined("value-on-next-line");
  const next = isOpen ? source.code.getTokenAfter(node) : undefined;
  const semicolon = next && continuesLine(next.value) ? ";" : "";
  return safe([insertAt(node.range[0] + "return".length, ` ${undefinedAt(source, node)}${semicolon}`)]);
}

/** Adds `return undefined` at the end of a function's body. */
export function appendReturn(source: Source, body: TSESTree.BlockStatement): Rewrite<never> {
  const { code, text } = source;
  const { eol, semi } = styleOf(source);
  const statements = statementsOf(body);
  const last = statements.findLast(({ type }) => type !== "FunctionDeclaration") ?? body;
  const exit = `return ${undefinedAt(source, body)}${semi}`;
  const close = body.range[1] - 1;
  const previous = code.getTokenBefore(code.getLastToken(body) ?? body, { includeComments: true }) ?? body;
  // Another fix to the last statement may take away the path that gets here. The claim starts inside that
  // statement, so that such a fix goes first on every host: ESLint and oxlint break a tie differently.
  const reserved = reserveTo(last.range[0] + 1);

  if (startsLine(source, close)) {
    const indent = statementIndent(source, last);
    const isSpaced = /\n\s*\n/.test(text.slice(siblingOf(last, -1)?.range[1] ?? last.range[0], last.range[0]));
    const gap = isSpaced && previous.range[1] === last.range[1] ? eol : "";
    return safe([reserved, insertAt(previous.range[1], `${gap}${eol}${indent}${exit}`)]);
  }
  const isOneLine = body.loc.start.line === body.loc.end.line;
  const separator = isOneLine ? "; " : eol + indentAt(source, last.range[0]);
  const isEnded = isOneLine && !endsOpen(source, statements.at(-1) ?? last);
  return safe([reserved, insertAt(previous.range[1], (isEnded ? " " : separator) + exit)]);
}

/** Puts `return` before a statement whose value is dropped. */
export function returnValueOf(node: TSESTree.ExpressionStatement): Rewrite<never> {
  const next = siblingOf(node);
  const deadBreak =
    next?.type === "BreakStatement" ? [{ range: [node.range[1], next.range[1]] as const, text: "" }] : [];
  return review([insertAt(node.range[0], "return "), ...deadBreak]);
}

/** Turns `return true` into `return`, and `return save()` into `return void save()` or two statements. */
export function dropValue(source: Source, node: ValueReturn): Rewrite<"not-a-call"> {
  const { eol, semi } = styleOf(source);
  const keyword: Range = [node.range[0], node.argument.range[0]];
  if (node.argument.type === "Literal" || node.argument.type === "Identifier") {
    return review([{ range: node.range, text: `return${startsLine(source, node.range[0]) ? semi : ";"}` }]);
  }
  const isPlain =
    /^return\s+[\w$]/.test(source.code.getText(node)) &&
    !/^(function|class|async)\b/.test(source.code.getText(node.argument));
  if (!callIn(node.argument) || !isPlain) return declined("not-a-call");
  if (!startsLine(source, node.range[0]) || !listOf(node.parent) || node.parent.loc.end.line === node.loc.end.line) {
    return unwrap(node.argument) === node.argument
      ? review([{ range: keyword, text: "return void " }])
      : declined("not-a-call");
  }
  const exit = `${eol}${indentAt(source, node.range[0])}return${semi}`;
  return review([{ range: keyword, text: "" }, insertAt(endOfLine(source, node), exit)]);
}
