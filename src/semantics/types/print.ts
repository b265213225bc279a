// Prints a type of the checker as an annotation.
import type * as ts from "typescript";
import type { Node } from "../../syntax/nodes";
import { variableNamed } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { styleOf } from "../../syntax/style";
import { checkerOf, servicesOf, type Type } from "./checker";

// `ts.TypeFormatFlags`: NoTruncation and UseFullyQualifiedType (a name that is not in scope comes out as `import(…)`);
// UseAliasDefinedOutsideCurrentScope; UseSingleQuotesForStringLiteralType.
const FORMAT = 1 | 64;
const ANY_NAME = 16384;
const SINGLE_QUOTES = 268435456;
/** `ts.SymbolFlags`: Value, Type, Namespace and Alias. */
const ANY_MEANING = 111551 | 788968 | 1920 | 2097152;
const LONGEST = 160;

const KEYWORD =
  /^(any|asserts|bigint|boolean|extends|false|in|infer|is|keyof|never|new|null|number|object|readonly|string|symbol|true|typeof|undefined|unknown|void)$/;
const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g;
const STRING_UNION = new RegExp(`(?:${STRING.source})(?: \\| (?:${STRING.source}))*`, "g");
/** A name that is neither a member of another, nor the name of a property or a parameter. */
const LEADING_NAME =
  /(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\??[:(])/gu;

/**
 * `type`, which was found at `origin`, as an annotation that means the same at `place`.
 * Undefined if it names something out of reach there, or is too long to read.
 */
export function typeText(source: Source, type: Type, origin: Node, place: Node): string | undefined {
  const checker = checkerOf(source);
  const at = servicesOf(source)?.esTreeNodeToTSNodeMap.get(place) as ts.Node | undefined;
  if (!checker || !at) return undefined;

  const format = styleOf(source).quote === "'" ? FORMAT | SINGLE_QUOTES : FORMAT;
  const printed = checker.typeToString(type, at, format);
  // A type that is not imported comes out spelled in full, or under a name that may be another's here, such as `Node`.
  if (printed !== checker.typeToString(type, at, format | ANY_NAME)) return undefined;
  const text = printed.replaceAll("; }", " }").replace(STRING_UNION, (union) => inSourceOrder(source, union));
  const bare = text.replace(STRING, '""');
  if (text.length > LONGEST || /\bimport\(|\bunique symbol\b|\bthis\b|\.\.\.(?![\w$[(])|""\./.test(bare)) {
    return undefined;
  }

  const isInReach = (name: string): boolean =>
    KEYWORD.test(name) ||
    (variableNamed(source, name, origin) === variableNamed(source, name, place) &&
      checker.resolveName(name, at, ANY_MEANING, false) !== undefined);
  return (bare.match(LEADING_NAME) ?? []).every(isInReach) ? text : undefined;
}

/** The compiler lists a union's members in the order in which it met them, which depends on the files linted before. */
function inSourceOrder({ text }: Source, union: string): string {
  const members = (union.match(STRING) ?? []).sort();
  if (members.length < 2) return union;
  const places = new Map(members.map((member) => [member, text.indexOf(member)]));
  return members.sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)).join(" | ");
}
