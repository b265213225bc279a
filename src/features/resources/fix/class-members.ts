// Adds a method to a class, or statements to a method.
import type { TSESTree } from "@typescript-eslint/utils";
import type { ClassNode } from "../../../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { indentAt } from "../../../syntax/lines";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { lines, print, withBlock, type Text } from "../../../edit/code";
import { insertAt, type Edit } from "../../../edit/edits";
import { endOfLine } from "../../../edit/statements";

/** Adds a method, by default the dispose method, at the end of a class. */
export function addMethod(
  source: Source,
  owner: ClassNode,
  isAsync: boolean,
  body: readonly Text[],
  name = isAsync ? ASYNC_DISPOSE : DISPOSE,
): Edit[] {
  const last = owner.body.body.at(-1);
  const annotation = isAsync ? ": Promise<void>" : ": void";
  const method = withBlock(source, `${isAsync ? "async " : ""}${name}()${source.isTypeScript ? annotation : ""}`, body);
  // Without its semicolon, a field would be joined to the bracket.
  const isOpen =
    last?.type === "PropertyDefinition" && source.text[last.range[1] - 1] !== ";" && !isAsync && name.startsWith("[");
  return [
    ...(isOpen ? [insertAt(last.range[1], ";")] : []),
    addAfter(source, owner.body, last, last ? ["", method] : [method]),
  ];
}

/** Adds statements at the end of a function's body, before its last `return`. */
export function appendTo(source: Source, body: TSESTree.BlockStatement, added: readonly Text[]): Edit[] {
  return [addAfter(source, body, body.body.at(body.body.at(-1)?.type === "ReturnStatement" ? -2 : -1), added)];
}

function addAfter(source: Source, braces: Node, before: Node | undefined, added: readonly Text[]): Edit {
  const { eol, indent: step } = styleOf(source);
  const outer = indentAt(source, braces.range[0]);
  const isOneLine = braces.loc.start.line === braces.loc.end.line;
  const indent = before && !isOneLine ? indentAt(source, before.range[0]) : outer + step;
  const text = print(lines(source, ["", ...added]), indent) + (isOneLine ? eol + outer : "");
  return insertAt(before ? endOfLine(source, before) : braces.range[0] + 1, text);
}
