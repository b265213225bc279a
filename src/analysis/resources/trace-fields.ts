import type { TSESTree } from "@typescript-eslint/utils";
import { closest, type Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { accessesOf, classAround, isClass, lineageOf, type ClassNode } from "./members";
import { resolved } from "./operations";
import { followAccess } from "./trace-bindings";
import type { Tracer } from "./uses";
import type { Value } from "./values";

/** Follows each place in the file that may read the field `key` of an instance of `owner`. */
export function followField(tracer: Tracer, owner: ClassNode, key: string, value: Value): void {
  const { source } = tracer.survey;
  for (const access of accessesOf(source).get(key) ?? []) {
    if (mayBeOn(source, access, owner)) followAccess(tracer, access, value);
  }
}

function mayBeOn(source: Source, access: TSESTree.MemberExpression | TSESTree.Property, owner: ClassNode): boolean {
  const object = access.type === "MemberExpression" ? access.object : destructuredBy(access);
  const place = object && resolved(source, object);
  const isPrivate = access.type === "MemberExpression" && access.property.type === "PrivateIdentifier";
  if (isPrivate) return closest(access, isClass) === owner;
  const other = place?.type === "ThisExpression" ? classAround(place) : undefined;
  return !other || lineageOf(source, other).includes(owner) || lineageOf(source, owner).includes(other);
}

function destructuredBy({ parent }: TSESTree.Property): Node | undefined {
  return parent.parent.type === "VariableDeclarator" ? (parent.parent.init ?? undefined) : undefined;
}
