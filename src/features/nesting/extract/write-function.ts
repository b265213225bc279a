import type { TSESTree } from "@typescript-eslint/utils";
import { braced } from "../../../edit/layout";
import { fitsLine } from "../../../edit/line-width";
import { keyName } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { Extraction } from "./cost";

/** The text of the extracted function, method or closure, around a `body` that is indented one level past `indent`. */
export function declarationText(
  source: Source,
  extraction: Extraction,
  name: string,
  body: string,
  indent: string,
): string {
  const { home, signature, cut } = extraction;
  const { semi } = styleOf(source);
  const async = isAsync(extraction) ? "async " : "";
  const star = cut.captures.yields ? "*" : "";
  const generics = angled(signature.typeParameters.map((parameter) => source.code.getText(parameter)));
  const result = signature.result ? `: ${signature.result}` : "";
  const block = braced(source, body, indent);

  if (home.kind === "closure") {
    const value = isArrow(source, extraction) ? `${async}()${result} =>` : `${async}function${star} ()${result}`;
    return `${source.ecmaVersion >= 2015 ? "const" : "var"} ${name} = ${value}${block}${semi}`;
  }
  const member = home.kind === "method" ? memberName(source, home.anchor, name) : "";
  const modifier = source.isTypeScript && !member.startsWith("#") ? "private " : "";
  const head = member ? `${modifier}${async}${star}${member}` : `${async}function${star} ${name}`;
  const parameters = inputsOf(extraction).map((variable) => variable.name + annotation(signature.types.get(variable)));
  return listText(source, head + generics, parameters, result, indent) + block;
}

/** The call of the extracted function, with its `await` or `yield*`. */
export function callText(source: Source, extraction: Extraction, name: string, indent: string): string {
  const { home, signature, cut } = extraction;
  const { thisNodes, yields, awaits } = cut.captures;
  const needsThis =
    thisNodes.length > 0 && (home.kind === "function" || (home.kind === "closure" && !isArrow(source, extraction)));
  const callee =
    home.kind === "method" ? `this.${memberName(source, home.anchor, name)}` : name + (needsThis ? ".call" : "");
  const generics = angled(signature.typeParameters.map((parameter) => parameter.name.name));
  const values = [...(needsThis ? ["this"] : []), ...inputsOf(extraction).map((variable) => variable.name)];
  const pause = yields ? "yield* " : "await ";
  return listText(source, (yields || awaits ? pause : "") + callee + generics, values, "", indent);
}

export function annotation(type: string | undefined): string {
  return type === undefined ? "" : `: ${type}`;
}

function inputsOf({ crossings }: Extraction): Extraction["crossings"][number]["variable"][] {
  return crossings.filter(({ isInput }) => isInput).map(({ variable }) => variable);
}

function isAsync({ cut }: Extraction): boolean {
  return cut.captures.awaits || (cut.captures.yields && cut.fn?.async === true);
}

function isArrow(source: Source, { cut }: Extraction): boolean {
  return source.ecmaVersion >= 2015 && !cut.captures.yields;
}

function angled(items: readonly string[]): string {
  return items.length > 0 ? `<${items.join(", ")}>` : "";
}

function listText(source: Source, head: string, items: readonly string[], tail: string, indent: string): string {
  const line = `${head}(${items.join(", ")})${tail}`;
  if (items.length === 0 || fitsLine(source, `${indent}${line} {`)) return line;
  const { eol, indent: step, trailingComma } = styleOf(source);
  const lineBreak = eol + indent + step;
  return `${head}(${lineBreak}${items.join(`,${lineBreak}`)}${source.ecmaVersion >= 2017 ? trailingComma : ""}${eol}${indent})${tail}`;
}

/** A private name breaks a class that is used through a Proxy, so only a class that has one already gets another. */
function memberName(source: Source, { parent }: TSESTree.MethodDefinition, name: string): string {
  const names = parent.body.flatMap((member) =>
    member.type === "MethodDefinition" || member.type === "PropertyDefinition" ? [keyName(member) ?? ""] : [],
  );
  if (names.some((other) => other.startsWith("#"))) return `#${name}`;
  return !source.isTypeScript || names.some((other) => other.startsWith("_")) ? `_${name}` : name;
}
