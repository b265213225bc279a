// What a function's annotation, JSDoc or context says of its result.
import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { resolveAlias } from "../../semantics/types/annotations";
import {
  checkerOf,
  hasStrictNulls,
  intrinsicName,
  isOpaque,
  servicesOf,
  unionParts,
  type Type,
} from "../../semantics/types/checker";
import { documentedResultOf } from "../../semantics/types/jsdoc";
import { typeOfAnnotation } from "../../semantics/types/type-at";
import type { FunctionNode } from "../../syntax/nodes";
import { perNode, type Source } from "../../syntax/source";

/** It has no result, may lack one, or needs one. "opaque" is a type of another file, which may or may not allow `undefined`. */
export type DeclaredResult = "void" | "optional" | "required" | "opaque" | "unstated";

export const declaredResultOf = perNode((source: Source, fn: FunctionNode): DeclaredResult => {
  const annotation = fn.returnType?.typeAnnotation;
  if (fn.generator) return annotation ? ofGenerator(source, annotation) : "unstated";
  const checked = ofCheckedType(source, fn);
  if (checked !== "unstated") return checked;
  if (annotation) return ofAnnotation(source, annotation);
  return ofDocComment(source, fn) ?? ofVariableType(source, fn);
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

const KEYWORDS: Readonly<Partial<Record<TSESTree.Node["type"], DeclaredResult>>> = {
  TSVoidKeyword: "void",
  TSUndefinedKeyword: "optional",
  TSAnyKeyword: "optional",
  TSUnknownKeyword: "optional",
};

/** In a union, the first of these that a member has is the answer. */
const LOOSEST_FIRST: readonly DeclaredResult[] = ["void", "optional", "opaque"];

function ofAnnotation(source: Source, annotation: TSESTree.TypeNode, room = 8): DeclaredResult {
  const type = resolveAlias(source, annotation);
  if (type.type === "TSTypePredicate") return type.asserts ? "void" : "required";
  const isPromise = type.type === "TSTypeReference" && /^Promise(Like)?$/.test(source.code.getText(type.typeName));
  const inner = isPromise ? type.typeArguments?.params : type.type === "TSUnionType" && type.types;
  if (inner && room > 0) {
    const parts = inner.map((part) => ofAnnotation(source, part, room - 1));
    return LOOSEST_FIRST.find((result) => parts.includes(result)) ?? "required";
  }
  const { mayBeNullish } = typeOfAnnotation(source, { type: annotation, isOptional: false });
  return KEYWORDS[type.type] ?? (mayBeNullish === "unknown" ? "opaque" : "required");
}

function ofGenerator(source: Source, annotation: TSESTree.TypeNode): DeclaredResult {
  const result = annotation.type === "TSTypeReference" ? annotation.typeArguments?.params[1] : undefined;
  return result ? ofAnnotation(source, result) : "optional";
}

/** `const pick: () => string = () => …` */
function ofVariableType(source: Source, { parent }: FunctionNode): DeclaredResult {
  const declared = parent.type === "VariableDeclarator" ? parent.id.typeAnnotation?.typeAnnotation : undefined;
  const type = declared && resolveAlias(source, declared);
  const result = type?.type === "TSFunctionType" ? type.returnType?.typeAnnotation : undefined;
  if (result) return ofAnnotation(source, result);
  return declared && !checkerOf(source) ? "opaque" : "unstated";
}

function ofDocComment(source: Source, fn: FunctionNode): DeclaredResult | undefined {
  // The compiler ignores the JSDoc of a TypeScript file.
  const members = source.isTypeScript ? undefined : documentedResultOf(source, fn, true)?.members;
  if (!members) return undefined;
  if (members.some((member) => /^(void|Promise\.?<void>)$/.test(member))) return "void";
  // A plain `Promise` says nothing of what it resolves to.
  const isOpen = (member: string): boolean =>
    /^(undefined|any|unknown|\?)$/.test(member) || (fn.async && member === "Promise");
  return members.some(isOpen) ? "optional" : "required";
}
