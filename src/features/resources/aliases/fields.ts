// Follows a resource from a field of a class to each place that reads the field.
import type { TSESTree } from "@typescript-eslint/utils";
import { accessesOf, classAround, isClass, lineageOf, type ClassNode } from "../../../semantics/classes";
import { closest, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import type { Field, Tracer } from "../model/uses";
import { followAccess } from "./bindings";

type Access = TSESTree.MemberExpression | TSESTree.Property;

/**
 * Follows each place in the file that may read the field `key` of an instance of `owner`.
 * With `isSure`, it leaves out those that read a property of that name from an unknown object.
 */
export function followField(tracer: Tracer, { owner, key, value }: Field, isSure = false): void {
  const { source } = tracer.context;
  const { known, unknown } = placesOf(source, accessesOf(source).get(key) ?? []);
  const inherited = lineageOf(source, owner)
    .slice(1)
    .flatMap((base) => (known.get(base) ?? []).filter((one) => one.owner === base));
  for (const { access } of [...(known.get(owner) ?? []), ...inherited]) followAccess(tracer, access, value);
  for (const access of isSure ? [] : unknown) followAccess(tracer, access, value);
}

/** Sorts the reads of one key: under each class those on its instances, and the rest apart. */
const placesOf = perNode((source: Source, accesses: readonly Access[]) => {
  const known = new Map<ClassNode, { access: Access; owner: ClassNode }[]>();
  const unknown: Access[] = [];
  for (const access of accesses) {
    const owner = ownerOf(source, access);
    if (!owner) {
      unknown.push(access);
      continue;
    }
    for (const one of lineageOf(source, owner)) {
      const places = known.get(one) ?? [];
      known.set(one, places);
      places.push({ access, owner });
    }
  }
  return { known, unknown };
});

/** The class of whose instance `access` reads a field, if that can be told. */
function ownerOf(source: Source, access: Access): ClassNode | undefined {
  if (access.type === "MemberExpression" && access.property.type === "PrivateIdentifier") {
    return closest(access, isClass);
  }
  const object = access.type === "MemberExpression" ? access.object : destructuredBy(access);
  const place = object && resolveConstant(source, object);
  return place?.type === "ThisExpression" ? classAround(place) : undefined;
}

function destructuredBy({ parent }: TSESTree.Property): Node | undefined {
  return parent.parent.type === "VariableDeclarator" ? (parent.parent.init ?? undefined) : undefined;
}
