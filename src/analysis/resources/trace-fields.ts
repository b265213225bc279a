import type { TSESTree } from "@typescript-eslint/utils";
import { closest, type Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { accessesOf, classAround, isClass, lineageOf, type ClassNode } from "./members";
import { resolved } from "./operations";
import { followAccess } from "./trace-bindings";
import type { Field, Tracer } from "./uses";

type Access = TSESTree.MemberExpression | TSESTree.Property;

/**
 * Follows each place in the file that may read the field `key` of an instance of `owner`.
 * With `isSure`, it leaves out those that read a property of that name from an unknown object.
 */
export function followField(tracer: Tracer, { owner, key, value }: Field, isSure = false): void {
  const { source } = tracer.survey;
  for (const access of accessesOf(source).get(key) ?? []) {
    if (isOn(source, access, owner) ?? !isSure) followAccess(tracer, access, value);
  }
}

/** Whether the object of `access` is an instance of `owner`. Undefined if that cannot be told. */
function isOn(source: Source, access: Access, owner: ClassNode): boolean | undefined {
  const object = access.type === "MemberExpression" ? access.object : destructuredBy(access);
  const place = object && resolved(source, object);
  const isPrivate = access.type === "MemberExpression" && access.property.type === "PrivateIdentifier";
  if (isPrivate) return closest(access, isClass) === owner;
  const other = place?.type === "ThisExpression" ? classAround(place) : undefined;
  return other && (lineageOf(source, other).includes(owner) || lineageOf(source, owner).includes(other));
}

function destructuredBy({ parent }: TSESTree.Property): Node | undefined {
  return parent.parent.type === "VariableDeclarator" ? (parent.parent.init ?? undefined) : undefined;
}
