import { docCommentOf } from "../../syntax/functions";
import { enclosingFunction, isFunction } from "../../syntax/nodes";
import type { Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { servicesOf } from "../types";
import { thisTypeText } from "./annotations";
import { variableAt } from "./paths";
import type { Table } from "./table";

/** Whether the compiler is known to check this JavaScript file against its JSDoc types. */
export function isCheckedJavaScript(source: Source): boolean {
  if (source.isTypeScript) return false;
  const head = source.text.slice(0, source.code.ast.body[0]?.range[0]);
  const isChecked = head.includes("@ts-check") || servicesOf(source)?.program.getCompilerOptions().checkJs === true;
  return isChecked && !head.includes("@ts-nocheck");
}

/** The type of a table of JavaScript, if the JSDoc of the code around it gives every part. `names` are its parameters. */
export function documentedType(
  source: Source,
  { columns, place }: Table,
  names: readonly string[],
): string | undefined {
  const [{ outcome, inputs, constants, awaiting }, second] = columns;
  const { head, selectors } = outcome.dispatch;
  const fn = enclosingFunction(head);
  const doc = fn && docCommentOf(source, fn);
  if (!doc || !/@(param|returns?)\s+\{/.test(doc) || doc.includes("@template")) return undefined;
  if (second || selectors.length > 1 || awaiting !== "none" || fn.async || fn.generator) return undefined;

  const returned = outcome.mode === "return" ? typeAfter(doc, /@returns?\s+\{/g, /^/) : undefined;
  const result = outcome.mode === "effect" ? "void" : returned;
  const types = inputs.map(({ variable }) =>
    variable ? parameterType(source, variable) : thisTypeText(source, head, place),
  );
  if (!result || / is /.test(result) || types.includes(undefined)) return undefined;
  const key = parameterType(source, variableAt(source, selectors[0])) ?? "unknown";
  const parameters = names.map((name, at) => `${name}: ${types[at] ?? ""}`).join(", ");
  return `Map<${key}, ${constants ? result : `(${parameters}) => ${result}`}>`;
}

function parameterType(source: Source, variable: Variable | undefined): string | undefined {
  const definition = variable?.defs[0];
  const isPlain = definition?.type === "Parameter" && definition.name.parent === definition.node;
  const doc = isPlain && isFunction(definition.node) ? docCommentOf(source, definition.node) : undefined;
  if (!variable || !doc || doc.includes("@template")) return undefined;
  return typeAfter(doc, /@param\s+\{/g, new RegExp(`^\\s+${variable.name.replaceAll("$", "\\$")}(\\s|$)`));
}

/** The type in the braces that `opening` opens, at the tag whose text goes on as `rest` does. */
function typeAfter(doc: string, opening: RegExp, rest: RegExp): string | undefined {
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
