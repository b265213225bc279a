import { docCommentOf } from "../../syntax/functions";
import { isFunction } from "../../syntax/nodes";
import type { Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { servicesOf } from "./checker";

/** Whether the compiler is known to check this JavaScript file against its JSDoc types. */
export function isCheckedJavaScript(source: Source): boolean {
  if (source.isTypeScript) return false;
  const head = source.text.slice(0, source.code.ast.body[0]?.range[0]);
  const isChecked = head.includes("@ts-check") || servicesOf(source)?.program.getCompilerOptions().checkJs === true;
  return isChecked && !head.includes("@ts-nocheck");
}

export function parameterType(source: Source, variable: Variable | undefined): string | undefined {
  const definition = variable?.defs[0];
  const isPlain = definition?.type === "Parameter" && definition.name.parent === definition.node;
  const doc = isPlain && isFunction(definition.node) ? docCommentOf(source, definition.node) : undefined;
  if (!variable || !doc || doc.includes("@template")) return undefined;
  return typeAfter(doc, /@param\s+\{/g, new RegExp(`^\\s+${variable.name.replaceAll("$", "\\$")}(\\s|$)`));
}

/** The type in the braces that `opening` opens, at the tag whose text goes on as `rest` does. */
export function typeAfter(doc: string, opening: RegExp, rest: RegExp): string | undefined {
  for (const match of doc.matchAll(opening)) {
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; end < doc.length && depth > 0; end++) {
      depth += Number(doc[end] === "{") - Number(doc[end] === "}");
    }
    const type = doc.slice(start, end - 1);
    if (!rest.test(doc.slice(end))) continue;
    return /[\n*?]|\bthis\b/.test(type) ? undefined : type.replace(/=$/, " | undefined");
  }
  return undefined;
}
