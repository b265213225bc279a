// Finds the resources that a class keeps in a field and never releases.
import { lineageOf, methodsOf, thisOwnerOf, unitOf, type ClassNode } from "../../../semantics/classes";
import { closest, contains, isCall, type Node } from "../../../syntax/nodes";
import { followField } from "../aliases/fields";
import { trace } from "../aliases/tracer";
import { resourcesOf, type Resource } from "../analyse";
import { isOnDisk } from "../knowledge/catalogue";
import { Memo, perContext, type ResourceContext } from "../model/context";
import { isHandover, isRelease, type Field, type Use } from "../model/uses";
import { carries, keyOf } from "../model/values";
import { isInCallersDirectory, isRemovedAnyway } from "./leaks";

/** A resource that a class keeps in a field and never releases. */
export interface UnreleasedField {
  readonly resource: Resource;
  readonly field: Field;
}

export function unreleasedFieldsOf(context: ResourceContext): UnreleasedField[] {
  const unreleased = new Map<string, UnreleasedField>();
  const seen = new Set<Node>();
  for (const resource of resourcesOf(context)) {
    const field = unreleasedField(context, resource);
    const key = field && `${field.owner.range[0]} ${field.key}`;
    if (!field || !key || unreleased.has(key) || seen.has(resource.site.shownAt)) continue;
    seen.add(resource.site.shownAt);
    unreleased.set(key, { resource, field });
  }
  return [...unreleased.values()];
}

function unreleasedField(context: ResourceContext, resource: Resource): Field | undefined {
  const { uses, site } = resource;
  const fields = uses.filter((use) => use.is === "field");
  const field =
    fields.find(({ value }) => carries(value, "path", "fd", "object", "cleanup")) ??
    fields.find(({ value }) => value.role === "inside");
  if (
    !field ||
    site.basis === "using" ||
    isRemovedAnyway(context, resource) ||
    isInCallersDirectory(context.source, resource)
  ) {
    return undefined;
  }
  const isSettled = (use: Use): boolean =>
    isRelease(use) ? !isAfterFailure(use.node) : isHandover(use) && use.is !== "field" && use.is !== "return";
  if (uses.some(isSettled) || fields.some((one) => isReleased(context, resource, one))) return undefined;
  return mayBeAnothers(context, resource, field) ? undefined : field;
}

function isAfterFailure(node: Node): boolean {
  return closest(node, (outer) => outer.type === "CatchClause" || outer === unitOf(node))?.type === "CatchClause";
}

const verdictsOf = perContext(() => new Memo<boolean>());

function isReleased(context: ResourceContext, { site: { kind } }: Resource, field: Field): boolean {
  const { owner, key, value } = field;
  const usesOf = (isSure: boolean): readonly Use[] =>
    trace(context, kind, context.source.code.ast, (tracer) => followField(tracer, field, isSure)).uses;
  return verdictsOf(context).get(owner, `${key} ${kind.noun} ${keyOf(value)}`, false, () => {
    // A constructor that cleans up after its own failure gives the finished object no way to do so.
    const constructor = methodsOf(context.source, owner).get("constructor");
    const isOnlyOnFailure = ({ node }: Use): boolean =>
      !!constructor && contains(constructor.range, node.range) && isAfterFailure(node);
    return (
      usesOf(false).some((use) => isRelease(use) && !isOnlyOnFailure(use)) ||
      usesOf(true).some(({ is }) => is === "handover")
    );
  });
}

/** Whether the object itself, a base class, a subclass or the end of the process may be meant to release it. */
function mayBeAnothers({ source }: ResourceContext, { site }: Resource, field: Field): boolean {
  const { owner, key } = field;
  // `new Child(this)` has its owner, and can follow it to its end by itself.
  const given = site.kind.isGeneric && isCall(site.call) ? site.call.arguments : [];
  if (given.some(({ type }) => type === "ThisExpression")) return true;
  if (isStatic(field)) return !isOnDisk(site.kind);
  if (key.startsWith("#") || isPrivate(owner, key)) return false;
  const hasUnseenBase = !!lineageOf(source, owner).at(-1)?.superClass;
  return owner.abstract === true || (hasUnseenBase && !isOnDisk(site.kind) && !declares(owner, key));
}

/** The member of the class that sets the field. */
export function setterOf({ node, setAt = node }: Field): Node | undefined {
  return setAt.type === "PropertyDefinition" ? setAt : thisOwnerOf(setAt);
}

export function isStatic(field: Field): boolean {
  const member = setterOf(field);
  return member?.type === "StaticBlock" || (!!member && "static" in member && member.static);
}

function declarationOf({ body }: ClassNode, key: string): Node | undefined {
  return body.body.find(
    (member) => member.type === "PropertyDefinition" && "name" in member.key && member.key.name === key,
  );
}

function declares(owner: ClassNode, key: string): boolean {
  return declarationOf(owner, key) !== undefined;
}

function isPrivate(owner: ClassNode, key: string): boolean {
  const member = declarationOf(owner, key);
  return member?.type === "PropertyDefinition" && member.accessibility === "private";
}
