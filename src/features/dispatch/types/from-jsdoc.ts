import { variableAt } from "../../../semantics/access-paths";
import { parameterType, typeAfter } from "../../../semantics/types/jsdoc";
import { docCommentOf } from "../../../syntax/functions";
import { enclosingFunction } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Table } from "../plan/table";
import { thisTypeText } from "./annotation-text";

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
