import type { TSESTree } from "@typescript-eslint/utils";
import { checkerOf, intrinsicName, typeOf, unionParts } from "../../../semantics/types/checker";
import { typeText } from "../../../semantics/types/print";
import { keyName } from "../../../syntax/nodes";
import { variableNamed, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { quoted } from "../../../syntax/style";
import { canSee, type Destination } from "./destination";
import type { ExitSignal } from "./exit-signals";
import { hasEvolvingType, isTestedBefore, plainTypeOf, unnarrowedTypeOf } from "./narrowing";
import type { Parameter } from "./parameters";
import type { Selection } from "./selection";

/** The annotations of an extracted function. All are empty in JavaScript. */
export interface Signature {
  readonly typeParameters: readonly TSESTree.TSTypeParameter[];
  readonly types: ReadonlyMap<Variable, string>;
  readonly result: string | undefined;
}

interface Parts {
  readonly cut: Selection;
  readonly home: Destination;
  readonly protocol: ExitSignal;
  readonly crossings: readonly Parameter[];
}

/** Undefined if a type cannot be written where the function goes. */
export function signatureOf(source: Source, parts: Parts): Signature | undefined {
  const types = new Map<Variable, string>();
  if (!source.isTypeScript) return { typeParameters: [], types, result: undefined };
  const { cut, home, crossings } = parts;
  for (const crossing of crossings) {
    const type = typeOfCrossing(source, cut, crossing);
    if (type === undefined) return undefined;
    types.set(crossing.variable, type);
  }
  if (cut.fn?.returnType?.typeAnnotation.type === "TSTypePredicate" && cut.captures.exits.length > 0) return undefined;
  const result = resultType(source, parts);

  const own = cut.fn?.typeParameters?.params ?? [];
  const needed = new Set(
    [...cut.captures.variables.keys()].filter((variable) => isType(variable) && !canSee(home, variable)),
  );
  const addNamesOf = (text: string): void => {
    for (const [, query, name = ""] of text.matchAll(/(typeof )?([\p{ID_Start}$_][\p{ID_Continue}$]*)/gu)) {
      const variable = variableNamed(source, name, cut.first);
      // Any other word that matches a local value is the name of a property or a parameter.
      const isNamed = query !== undefined || /^(Type|ClassName|TSEnumName)$/.test(variable?.defs[0]?.type ?? "");
      if (variable && isNamed && !canSee(home, variable)) needed.add(variable);
    }
  };
  for (const text of [...types.values(), result ?? ""]) addNamesOf(text);
  // A set that grows while it is iterated is iterated to its new end, so this follows constraints too.
  for (const { defs } of needed) {
    const parameter = own.find((one) => one === defs[0]?.node);
    if (!parameter) return undefined;
    addNamesOf(source.code.getText(parameter));
  }
  const isNeeded = (parameter: TSESTree.Node): boolean => [...needed].some(({ defs }) => defs[0]?.node === parameter);
  return { typeParameters: own.filter(isNeeded), types, result };
}

export function isType({ defs }: Variable): boolean {
  return defs.every(({ type }) => type === "Type");
}

function typeOfCrossing(
  source: Source,
  cut: Selection,
  { variable, references, isInput, isWritten }: Parameter,
): string | undefined {
  const [name] = variable.identifiers;
  const first = references[0];
  if (!name || !first || !/^(Variable|Parameter|CatchClause|FunctionName)$/.test(variable.defs[0]?.type ?? "")) {
    return undefined;
  }
  const annotation = name.optional ? undefined : name.typeAnnotation?.typeAnnotation;
  const written = annotation && source.code.getText(annotation).replace(/\s+/g, " ");
  // The compiler rejects an argument that may not be assigned yet.
  const isUnset =
    name.parent.type === "VariableDeclarator" && !name.parent.init && !name.parent.parent.parent.type.startsWith("For");
  if (isInput && isUnset && isWritten && !first.isRead() && !/\b(undefined|any|unknown)\b/.test(written ?? "")) {
    return undefined;
  }

  if (hasEvolvingType(variable) && references.some(({ identifier }) => fillsArray(identifier))) return undefined;

  const [declared, atEntry] = [unnarrowedTypeOf(source, name), typeOf(source, first.identifier)];
  if (!declared || !atEntry) {
    const plain = plainTypeOf(variable);
    return plain || !isTestedBefore(source, cut, variable) ? (written ?? plain) : undefined;
  }
  const isNarrowed = atEntry !== declared && declared !== checkerOf(source)?.getBooleanType();
  if (isWritten && ((isNarrowed && first.isRead()) || (!annotation && intrinsicName(declared) === "any"))) {
    return undefined;
  }
  const type = isNarrowed && !isWritten ? atEntry : declared;
  if (unionParts(type).some((part) => intrinsicName(part) === "error")) return undefined;
  return (
    (type === declared && written && !written.includes("//") ? written : undefined) ??
    typeText(source, type, first.identifier, cut.first)
  );
}

function fillsArray({ parent }: TSESTree.Node): boolean {
  if (parent?.type !== "MemberExpression") return false;
  return parent.computed
    ? parent.parent.type === "AssignmentExpression"
    : /^(push|unshift)$/.test(keyName(parent) ?? "");
}

/** Stated where a returned expression takes its type from the original's annotation, or where it is plain to say. */
function resultType(source: Source, { cut, protocol, crossings }: Parts): string | undefined {
  const { awaits, yields } = cut.captures;
  const annotation = cut.fn?.returnType?.typeAnnotation;
  const whole = annotation && source.code.getText(annotation);
  if (yields || cut.fn?.generator) return yields && protocol.kind === "direct" ? whole : undefined;
  const promised = (type: string): string => (awaits ? `Promise<${type}>` : type);
  if (protocol.kind === "plain") return crossings.some(({ isOutput }) => isOutput) ? undefined : promised("void");

  const awaited =
    cut.fn?.async && annotation?.type === "TSTypeReference" ? annotation.typeArguments?.params[0] : undefined;
  const value = awaited && whole ? `${grouped(source.code.getText(awaited))} | ${whole}` : whole;
  if (protocol.kind === "direct") return awaits ? whole : value;
  if (!protocol.hasValue && protocol.signals.size === 1) return promised("boolean");
  if (protocol.hasValue && value === undefined) return undefined;
  const signals = [...protocol.signals.keys()].map((signal) => quoted(source, signal));
  return promised([...signals, ...(protocol.hasValue ? [`{ value: ${value ?? ""} }`] : []), "undefined"].join(" | "));
}

function grouped(type: string): string {
  return /=>| extends /.test(type) ? `(${type})` : type;
}
