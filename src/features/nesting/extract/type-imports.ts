// A parameter may need a type that the file has never named. Its name joins the import of a module that exports it.
import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { list, print } from "../../../edit/code";
import type { Edit } from "../../../edit/edits";
import { checkerOf, servicesOf, unionParts, type Type } from "../../../semantics/types/checker";
import { typeText } from "../../../semantics/types/print";
import { commentsIn } from "../../../syntax/comments";
import type { Node, Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";

export type TypeImports = Map<string, TSESTree.ImportDeclaration>;

/** `ts.SymbolFlags.Alias` */
const ALIAS = 2097152;

/** `type` as text, if it is a named type, a union or an array of such. The names that it needs go into `imports`. */
export function importedTypeText(source: Source, type: Type, at: Node, imports: TypeImports): string | undefined {
  const checker = checkerOf(source);
  const known = typeText(source, type, at, at);
  if (!checker || known !== undefined) return known;
  const partText = (part: Type | undefined): string | undefined => part && importedTypeText(source, part, at, imports);
  const present = type.getNonNullableType();
  if (type.isUnion() && !type.aliasSymbol && !type.getSymbol()) {
    const isAbsent = (part: Type): boolean => !unionParts(present).includes(part);
    const parts = (present === type ? type.types : [present, ...type.types.filter(isAbsent).reverse()]).map(partText);
    return parts.includes(undefined) ? undefined : parts.join(" | ");
  }
  const typeArguments = type.aliasTypeArguments ?? (type as Partial<ts.TypeReference>).typeArguments ?? [];
  if (checker.isArrayType(type) && type.getSymbol()?.name === "Array") {
    return partText(typeArguments[0])
      ?.replace(/^\w+$/, "$&[]")
      .match(/^\w+\[\]$/)?.[0];
  }

  const symbol = type.aliasSymbol ?? type.getSymbol();
  if (!symbol || checker.getDeclaredTypeOfSymbol(symbol) !== type || checker.typeToString(type) !== symbol.name) {
    return undefined;
  }
  const isExporter = (node: Node): node is TSESTree.ImportDeclaration => {
    if (node.type !== "ImportDeclaration" || node.specifiers.at(-1)?.type !== "ImportSpecifier") return false;
    const module = servicesOf(source)?.getSymbolAtLocation(node.source);
    const exported = module && checker.tryGetMemberInModuleExports(symbol.name, module);
    return (
      !!exported &&
      (exported.flags & ALIAS ? checker.getAliasedSymbol(exported) : exported) === symbol &&
      commentsIn(source, node.range).length === 0
    );
  };
  const exporters = new RegExp(`(?<![\\w$.])${symbol.name}\\b`).test(source.text)
    ? []
    : source.code.ast.body.filter(isExporter);
  const declaration = exporters.find(({ importKind }) => importKind === "type") ?? exporters[0];
  if (declaration && !source.isTypeScript) return `import(${declaration.source.raw}).${symbol.name}`;
  if (declaration) imports.set(symbol.name, declaration);
  return declaration && symbol.name;
}

const nameOf = (specifier: string): string => specifier.replace(/^type /, "");

/** The orders that a sorted import may be in: capitals first, or as a dictionary. */
const ORDERS: readonly ((a: string, b: string) => number)[] = [
  (a, b) => (nameOf(a) < nameOf(b) ? -1 : 1),
  (a, b) => nameOf(a).localeCompare(nameOf(b), "en"),
];

export function importEdits(source: Source, imports: TypeImports): Edit[] {
  return [...new Set(imports.values())].map((declaration) => {
    const { specifiers, importKind, range } = declaration;
    const named = specifiers.flatMap((one) => (one.type === "ImportSpecifier" ? [source.code.getText(one)] : []));
    const added = [...imports].flatMap(([name, into]) =>
      into === declaration ? [importKind === "type" ? name : `type ${name}`] : [],
    );
    const order = ORDERS.find((compare) => named.length > 1 && named.toSorted(compare).join() === named.join());
    const braces: Range = [source.text.indexOf("{", range[0]), source.text.indexOf("}", range[0]) + 1];
    const taken = braces[0] - range[0] + range[1] - braces[1];
    return {
      range: braces,
      text: print(list(source, "{}", order ? [...named, ...added].sort(order) : [...named, ...added]), "", taken),
    };
  });
}
