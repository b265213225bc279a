import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import {
  checkerOf,
  hasStrictNulls,
  intrinsicName,
  isOpaque,
  servicesOf,
  unionParts,
  type Type,
} from "../../semantics/types/checker";
import { docCommentOf } from "../../syntax/functions";
import type { FunctionNode } from "../../syntax/nodes";
import { variableOf } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";

/** What a function's annotation, JSDoc or context says of its result: that it has none, may lack one, or needs one. */
export type DeclaredResult = "void" | "optional" | "required" | "unstated";

export const declaredResultOf = perNode((source: Source, fn: FunctionNode): DeclaredResult => {
  const annotation = fn.returnType?.typeAnnotation;
  if (fn.generator) return annotation ? ofGenerator(source, annotation) : "unstated";
  const checked = ofCheckedType(source, fn);
  if (checked !== "unstated") return checked;
  if (annotation) return ofAnnotation(source, annotation, new Set());
  const documented = ofDocComment(source, docCommentOf(source, fn) ?? "");
  return documented === "unstated" ? ofVariableType(source, fn) : documented;
});

function ofCheckedType(source: Source, fn: FunctionNode): DeclaredResult {
  const checker = checkerOf(source);
  const node = servicesOf(source)?.esTreeNodeToTSNodeMap.get(fn);
  if (!checker || !node || !hasStrictNulls(source)) return "unstated";
  const signatures = fn.returnType
    ? [checker.getSignatureFromDeclaration(node)]
    : contextualSignatures(checker, fn, node);
  const [signature] = signatures;
  if (!signature || signatures.length > 1) return "unstated";
  const result = signature.getReturnType();
  const awaited = checker.getAwaitedType(result) ?? result;
  if (has(awaited, "void")) return "void";
  const parts = unionParts(fn.async ? awaited : result);
  if (parts.some((part) => isOpaque(part) || intrinsicName(part) === "undefined")) {
    return fn.returnType ? "optional" : "unstated";
  }
  // The context of a generic call may leave the result open.
  return !fn.returnType && parts.some((part) => part.isTypeParameter()) ? "unstated" : "required";
}

function contextualSignatures(checker: ts.TypeChecker, fn: FunctionNode, node: ts.Node): readonly ts.Signature[] {
  if (fn.type === "FunctionDeclaration" || fn.parent.type === "MethodDefinition") return [];
  const isMethod = fn.parent.type === "Property" && (fn.parent.method || fn.parent.kind !== "init");
  const context = isMethod ? undefined : checker.getContextualType(node as ts.Expression);
  return context?.getNonNullableType().getCallSignatures() ?? [];
}

function has(type: Type, name: string): boolean {
  return unionParts(type).some((part) => intrinsicName(part) === name);
}

const KEYWORDS: Readonly<Partial<Record<TSESTree.TypeNode["type"], DeclaredResult>>> = {
  TSVoidKeyword: "void",
  TSUndefinedKeyword: "optional",
  TSAnyKeyword: "optional",
  TSUnknownKeyword: "optional",
};

/** A type that this file does not spell out counts as needing a value, so that no fix rests on a guess about it. */
function ofAnnotation(source: Source, node: TSESTree.TypeNode, seen: Set<TSESTree.Node>): DeclaredResult {
  if (seen.has(node)) return "required";
  seen.add(node);
  if (node.type === "TSTypePredicate") return node.asserts ? "void" : "required";
  if (node.type === "TSUnionType") {
    const parts = node.types.map((part) => ofAnnotation(source, part, seen));
    return parts.find((part) => part === "void") ?? parts.find((part) => part === "optional") ?? "required";
  }
  const inner = innerType(source, node);
  return inner ? ofAnnotation(source, inner, seen) : (KEYWORDS[node.type] ?? "required");
}

/** What a promise resolves to, or what an alias of this file stands for. */
function innerType(source: Source, node: TSESTree.TypeNode): TSESTree.TypeNode | undefined {
  if (node.type !== "TSTypeReference" || node.typeName.type !== "Identifier") return undefined;
  if (/^Promise(Like)?$/.test(node.typeName.name)) return node.typeArguments?.params[0];
  const declaration = variableOf(source, node.typeName)?.defs[0]?.node;
  return declaration?.type === "TSTypeAliasDeclaration" ? declaration.typeAnnotation : undefined;
}

function ofGenerator(source: Source, annotation: TSESTree.TypeNode): DeclaredResult {
  const result = annotation.type === "TSTypeReference" ? annotation.typeArguments?.params[1] : undefined;
  return result ? ofAnnotation(source, result, new Set()) : "optional";
}

/** `const pick: () => string = () => …` */
function ofVariableType(source: Source, { parent }: FunctionNode): DeclaredResult {
  const declared = parent.type === "VariableDeclarator" ? parent.id.typeAnnotation?.typeAnnotation : undefined;
  const type = declared && (innerType(source, declared) ?? declared);
  const result = type?.type === "TSFunctionType" ? type.returnType?.typeAnnotation : undefined;
  if (result) return ofAnnotation(source, result, new Set());
  return declared && !checkerOf(source) ? "required" : "unstated";
}

const typedefsOf = perSource(
  ({ text }) => new Map([...text.matchAll(/@typedef \{(.*)\} ([\w$]+)/g)].map(([, type, name]) => [name, type])),
);

function ofDocComment(source: Source, doc: string): DeclaredResult {
  const written = /@returns?\s*\{(.*)\}/.exec(doc)?.[1]?.replace(/^\s*Promise\.?<(.*)>\s*$/, "$1");
  if (written === undefined) return "unstated";
  const name = written.replace(/<.*/, "").trim();
  const alias = /^\p{Lu}[\w$]*$/u.test(name) ? typedefsOf(source).get(name) : undefined;
  // Only the outermost union matters: `(string | undefined)[]` still needs a value.
  let type = (alias ?? written).trim().replace(/^\(([^()]*)\)$/, "$1");
  for (let before = ""; before !== type;) {
    before = type;
    type = type.replace(/\([^()]*\)|<[^<>]*>|\{[^{}]*\}|\[[^[\]]*\]/g, "_");
  }
  const parts = type.includes("=>") ? [] : type.split("|").map((part) => part.trim());
  if (parts.includes("void")) return "void";
  return parts.some((part) => /^(undefined|any|unknown|\*|\?|.*=)$/.test(part)) ? "optional" : "required";
}
