// The compiler's checker, where the file is linted with type information.
import type { ParserServicesWithTypeInformation } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import type { Node } from "../../syntax/nodes";
import { perSource, type Source } from "../../syntax/source";

// `typescript` is imported for its types alone: a JavaScript project may lack it, or hold another version than the
// parser's. The values of `ts.TypeFlags` differ between versions too, so types are told apart by name and by method.

export type Type = ts.Type;

/**
 * The parser's services, if the file is linted with type information. In a single run, the parser gives a file that it
 * sees again a program of that one file. Such a program knows no import, and its checker throws on some.
 */
export function servicesOf(source: Source): ParserServicesWithTypeInformation | undefined {
  const services = source.code.parserServices;
  const isTyped = services?.program && !services.program.getCompilerOptions().noResolve;
  return isTyped ? (services as ParserServicesWithTypeInformation) : undefined;
}

/** Whether a compiler seems to check this file: it is TypeScript, or JavaScript with the compiler's own JSDoc tags. */
export function isCompilerChecked(source: Source): boolean {
  return source.isTypeScript || checkedScripts(source).isChecked;
}

const checkedScripts = perSource(({ text }) => ({ isChecked: /@(ts-check|import |typedef \{import\()/.test(text) }));

export function checkerOf(source: Source): ts.TypeChecker | undefined {
  return servicesOf(source)?.program.getTypeChecker();
}

/** The type of `node` where it stands, so with narrowing; undefined without type information. */
export function typeOf(source: Source, node: Node): Type | undefined {
  const services = servicesOf(source);
  const compilerNode = services?.esTreeNodeToTSNodeMap.get(node) as ts.Node | undefined;
  return compilerNode && checkerOf(source)?.getTypeAtLocation(compilerNode);
}

/** "any", "unknown", "never", "void", "undefined", "null", "string", "number", "true" and so on; "error" if unresolved. */
export function intrinsicName(type: Type): string | undefined {
  return (type as { intrinsicName?: string }).intrinsicName;
}

/** Whether the type says nothing about the value. */
export function isOpaque(type: Type): boolean {
  return /^(any|unknown|error|unresolved)$/.test(intrinsicName(type) ?? "");
}

export function unionParts(type: Type): readonly Type[] {
  return type.isUnion() ? type.types : [type];
}

/** Whether the type has a single value: a literal, an enum member, `true`, `null` or the like. */
export function isUnitType(type: Type): boolean {
  return type.isLiteral() || /^(true|false|null|undefined)$/.test(intrinsicName(type) ?? "");
}

/** Whether the compiler tells `null` and `undefined` from other types. If not, a type says nothing about them. */
export function hasStrictNulls(source: Source): boolean {
  const checker = checkerOf(source);
  return checker !== undefined && !checker.isTypeAssignableTo(checker.getUndefinedType(), checker.getStringType());
}
