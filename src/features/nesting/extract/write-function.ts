// The text of an extracted function and of its call.
import type { TSESTree } from "@typescript-eslint/utils";
import { code, ifStatement, lines, list, withBlock, type Text } from "../../../edit/code";
import { localName } from "../../../edit/fresh-names";
import { notOf, operandsOf, rangeWithParens } from "../../../edit/negate";
import { isVar, usageOf } from "../../../semantics/fragment";
import { mayWrite } from "../../../semantics/project/features";
import { enclosingFunction, isFunction, keyName, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { undefinedAt } from "../../returns/explicit-undefined";
import { returnsOf } from "../../returns/returned-values";
import { inertText, isCleanedUp } from "./exits";
import type { Extraction } from "./extraction";
import { annotatesVariables, gapAfterName } from "./function-habits";

export function isArrow({ home, fragment, signature }: Extraction): boolean {
  return !!home.isArrow && !fragment.yields && signature.typeParameters.length === 0;
}

export function declarationText(source: Source, extraction: Extraction, name: string, body: readonly Text[]): Text {
  const { home, signature, fragment, cut, parameters } = extraction;
  const { semi } = styleOf(source);
  const async = fragment.awaits || (fragment.yields && enclosingFunction(cut.first)?.async) ? "async " : "";
  const star = fragment.yields ? "*" : "";
  const annotation = (type: string | undefined): string => (type && source.isTypeScript ? `: ${type}` : "");
  const generics = angled(signature.typeParameters.map((parameter) => source.code.getText(parameter)));
  const declared = parameters.map((variable) => variable.name + annotation(signature.types.get(variable)));
  const after = (head: string, gap: string, arrow = ""): Text =>
    withBlock(
      source,
      code`${head + generics + gap}${list(source, "()", declared)}${annotation(signature.result) + arrow}`,
      body,
    );

  const declaration = (): Text => {
    const { anchor, kind } = home;
    if (isArrow(extraction)) return code`${after(`const ${name} = ${async}`, "", " =>")}${semi}`;
    if (kind === "function") return after(`${async}function${star} ${name}`, gapAfterName(source));
    if (anchor.type === "ExpressionStatement") {
      const [, object, gap = ""] =
        /^([^=]*)\.[^=]*=\s*(?:async\s+)?function\*?( ?)/.exec(source.code.getText(anchor)) ?? [];
      return code`${after(`${object}.${name} = ${async}function${star}`, gap)}${semi}`;
    }
    const modifiers =
      (source.isTypeScript && !name.startsWith("#") ? "private " : "") +
      ("static" in anchor && anchor.static ? "static " : "");
    return after(modifiers + async + star + name, gapAfterName(source));
  };
  return lines(source, [...docLines(source, extraction), declaration()]);
}

function docLines(source: Source, { signature: { types, result } }: Extraction): string[] {
  if (source.isTypeScript || (types.size === 0 && !result)) return [];
  const tags = [...types].map(([{ name }, type]) => ` * @param {${type}} ${name}`);
  return ["/**", ...tags, ...(result ? [` * @returns {${result}}`] : []), " */"];
}

/** A private name breaks a class that is used through a Proxy, so only a class that has one already gets another. */
export function memberPrefix(source: Source, { home: { anchor, kind } }: Extraction): string {
  if (kind !== "class" || anchor.parent?.type !== "ClassBody") return "";
  const isMethod = (member: Node): boolean => "value" in member && !!member.value && isFunction(member.value as Node);
  const members = anchor.parent.body.flatMap((member) =>
    member.type === "MethodDefinition" || member.type === "PropertyDefinition" ? [member] : [],
  );
  if (members.some((member) => keyName(member)?.startsWith("#"))) return "#";
  return members.some((member) => keyName(member)?.startsWith("_") && (isMethod(member) || !source.isTypeScript))
    ? "_"
    : "";
}

/** The statements that call the function and act on what it gives. An answer is asked for only if `guard` holds. */
export function callStatements(source: Source, extraction: Extraction, name: string, guard?: Node): Text[] {
  const { home, signature, fragment, cut, parameters, exits, result } = extraction;
  const { semi } = styleOf(source);
  const typeNames = signature.typeParameters.map((parameter) => parameter.name.name);
  const isInferred = typeNames.every((type) =>
    [...signature.types.values()].some((text) => text.split(/[^\w$]/).includes(type)),
  );
  const awaits = fragment.awaits && (exits.kind !== "direct" || awaitsWhatItReturns(source, cut.first));
  const pause = fragment.yields ? "yield* " : awaits ? "await " : "";
  const callee = pause + (home.kind === "function" ? "" : "this.") + name + (isInferred ? "" : angled(typeNames));
  const call = code`${callee}${list(
    source,
    "()",
    parameters.map((variable) => variable.name),
  )}`;
  const assigned = (target: string): Text => code`${target} = ${call}${semi}`;

  const { signal } = exits;
  if (exits.kind === "direct") return [code`return ${call}${semi}`];
  if (!signal) {
    return [
      result
        ? assigned(
            result.start === "declared" ? declarationOf(source, extraction, result.variable) : result.variable.name,
          )
        : code`${call}${semi}`,
    ];
  }
  if (typeof signal === "object") {
    const test = signal.answer ? call : code`${notOf(source)}${pause ? code`(${call})` : call}`;
    const before = guard
      ? operandsOf(guard, "&&").map((one) => source.text.slice(...rangeWithParens(source, one)))
      : [];
    const whole = { operator: "&&", operands: [...before, test] };
    return [ifStatement(source, whole, [`${inertText(source, signal.exit)}${semi}`])];
  }
  const found = localName(source, ["result", "found", `${name.replace("#", "")}Result`], cut.first);
  const test = signal === "truthy" ? found : `${found} !== ${undefinedAt(source, cut.first)}`;
  const type = awaits ? /^Promise<(.*)>$/.exec(signature.result ?? "")?.[1] : signature.result;
  const annotation = type && source.isTypeScript && annotatesVariables(source) ? `: ${type}` : "";
  return [
    assigned(`${mayWrite(source, "ES2015") ? "const" : "var"} ${found}${annotation}`),
    ifStatement(source, test, [`return ${found}${semi}`]),
  ];
}

/** Whether the function around `node` says `return await` there, because it has to or because it does so elsewhere. */
function awaitsWhatItReturns(source: Source, node: Node): boolean {
  const fn = enclosingFunction(node);
  const isAwaited = ({ argument }: TSESTree.ReturnStatement): boolean => argument?.type === "AwaitExpression";
  return (
    isCleanedUp(node) ||
    (!!fn && (fn.generator || returnsOf(source, fn).some((one) => isAwaited(one) && !isCleanedUp(one))))
  );
}

/** The caller's declaration of a variable that the cut declared. It stays a `let` only if later code assigns it. */
function declarationOf(source: Source, { cut }: Extraction, variable: Variable): string {
  const [definition] = variable.defs;
  const changes = usageOf(source, variable).lastWrite >= cut.range[1];
  const keyword = isVar(variable) ? "var" : changes ? "let" : "const";
  return `${keyword} ${definition && (changes || annotatesVariables(source)) ? source.code.getText(definition.name) : variable.name}`;
}

function angled(items: readonly string[]): string {
  return items.length > 0 ? `<${items.join(", ")}>` : "";
}
