import type { TSESTree } from "@typescript-eslint/utils";
import type { ClassNode } from "../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../syntax/dispose-keys";
import type { Node } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { insertAt, type Edit } from "./edits";
import { bracedLines, Layout } from "./margin-writer";
import { endOfLine } from "./statements";

/** Adds a method, by default the dispose method, at the end of a class. */
export function addMethod(
  source: Source,
  owner: ClassNode,
  isAsync: boolean,
  body: readonly string[],
  name = isAsync ? ASYNC_DISPOSE : DISPOSE,
): Edit[] {
  const last = owner.body.body.at(-1);
  const outer = Layout.at(source, owner);
  const annotation = isAsync ? ": Promise<void>" : ": void";
  const returnType = source.isTypeScript ? annotation : "";
  const method = bracedLines(source, `${isAsync ? "async " : ""}${name}()${returnType} `, body);
  const isOneLine = owner.body.loc.start.line === owner.body.loc.end.line;
  const layout = last && !isOneLine ? Layout.at(source, last) : outer.inner;
  // Without its semicolon, a field would run on into the bracket.
  const isOpen =
    last &&
    last.type !== "MethodDefinition" &&
    last.type !== "StaticBlock" &&
    source.text[last.range[1] - 1] !== ";" &&
    !isAsync &&
    name.startsWith("[");
  const text = (last ? styleOf(source).eol : "") + layout.lines(method) + (isOneLine ? outer.lines("") : "");
  return [
    ...(isOpen ? [insertAt(last.range[1], ";")] : []),
    insertAt(last ? endOfLine(source, last) : owner.body.range[0] + 1, text),
  ];
}

/** Adds statements at the end of a function's body, before its last `return`. */
export function appendTo(source: Source, body: TSESTree.BlockStatement, lines: readonly string[]): Edit[] {
  const last: Node | undefined = body.body.at(-1);
  const outer = Layout.at(source, body);
  const isOneLine = body.loc.start.line === body.loc.end.line;
  const layout = last && !isOneLine ? Layout.at(source, last) : outer.inner;
  const before = last?.type === "ReturnStatement" ? body.body.at(-2) : last;
  const tail = isOneLine ? outer.lines("") : "";
  return [insertAt(before ? endOfLine(source, before) : body.range[0] + 1, layout.lines(...lines) + tail)];
}
