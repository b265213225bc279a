// Releases a field in its class's dispose method, and adds that method if there is none.
import { addMethod, appendTo } from "./class-members";
import { ifStatement, withBlock } from "../../../edit/code";
import { isIdentifierName } from "../../../edit/fresh-names";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import { accessesOf, lineageOf, memberKey, methodOf, methodsOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { targetOf } from "../../../semantics/project/target";
import { declaredTypeAt } from "../../../semantics/types/type-at";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { contains, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { mayHoldOtherValue } from "../analyse";
import { isStatic, setterOf, type UnreleasedField } from "../findings/unreleased-fields";
import { releaseNames } from "../knowledge/words";
import { conditionsAround, isEmptySentinel } from "../lifetime/conditions";
import type { ResourceContext } from "../model/context";
import { awaited, ITEM } from "../model/values";
import { planFix, type FixContext } from "./fix-context";
import { newRelease, releaseStatement } from "./release-call";

const DISPOSERS = [DISPOSE, ASYNC_DISPOSE, ...releaseNames("disposer")];

export interface FieldFix {
  readonly rewrite: Rewrite;
  /** The method that the class has for its cleanup, if any. */
  readonly existing: string | undefined;
}

export function disposeField(context: ResourceContext, unreleased: UnreleasedField): FieldFix {
  const existing = DISPOSERS.find((key) => methodsOf(context.source, unreleased.field.owner).has(key));
  return {
    existing,
    rewrite: planFix(
      context,
      unreleased.resource,
      (fix) => rewriteFor(fix, unreleased, existing),
      unreleased.field.owner,
    ),
  };
}

function rewriteFor(fix: FixContext, unreleased: UnreleasedField, existing?: string): Rewrite {
  const { source } = fix;
  const { field, resource } = unreleased;
  const { owner, key, value } = field;
  if (isStatic(field)) return declined("static");
  // The field may hold a directory of the caller's in place of the one that the class made.
  if (mayHoldOtherValue(resource)) return declined("may-be-borrowed");
  const method = methodOf(source, owner, existing);
  const inherits =
    !!lineageOf(source, owner).at(-1)?.superClass || DISPOSERS.some((one) => methodOf(source, owner, one));
  if (!method && inherits) return declined("would-override");

  const places = placesOf(source, unreleased);
  const [node = field.node] = places;
  const item = value.role ? undefined : value.members?.get(ITEM);
  const isList = item && field.node.type === "CallExpression" && lastNameOf(field.node.callee) !== "set";
  const handle = isList ? { text: "item", value: item, node, keys: [ITEM] } : { text: `this.${key}`, value, node };
  const isReachable = isIdentifierName(key.replace(/^#/, "")) && awaited(value) === value;
  const release = isReachable && newRelease({ ...fix, mayAwait: method?.async ?? true }, [handle], method?.async);
  if (!release || (method && method.body.type !== "BlockStatement")) return declined("no-release");

  const statement = releaseStatement(source, release);
  const test = presenceTest(source, unreleased, places);
  const guarded = test ? ifStatement(source, test, [statement]) : statement;
  const line = isList ? withBlock(source, `for (const item of this.${key})`, [statement]) : guarded;
  const edits =
    method?.body.type === "BlockStatement"
      ? appendTo(source, method.body, [line])
      : addMethod(source, owner, release.isAsync, [line], targetOf(source).has("20.4") ? undefined : "close");
  return review(edits);
}

/** Each `this.key` of the class, and the field's declaration. */
function placesOf(source: Source, { field: { owner, key } }: UnreleasedField): Node[] {
  const isOnThis = (one: Node): boolean =>
    one.type === "MemberExpression" && one.object.type === "ThisExpression" && contains(owner.range, one.range);
  const declarations = owner.body.body.filter((one) => one.type === "PropertyDefinition" && memberKey(one) === key);
  return [...(accessesOf(source).get(key) ?? []).filter(isOnThis), ...declarations];
}

/** The test that the field holds something, unless every instance is made with it. */
function presenceTest(
  source: Source,
  { field, resource }: UnreleasedField,
  places: readonly Node[],
): string | undefined {
  const member = setterOf(field);
  const isSetAtOnce = member === field.node || (member?.type === "MethodDefinition" && member.kind === "constructor");
  const values = places.map((one) =>
    one.type === "PropertyDefinition"
      ? one.value
      : one.parent?.type === "AssignmentExpression"
        ? one.parent.right
        : null,
  );
  const none = values.find((one) => one && isEmptySentinel(one));
  const mayBeUnset = !!none || places.some((one) => declaredTypeAt(source, one)?.mayBeNullish === true);
  if (isSetAtOnce && !mayBeUnset && conditionsAround(resource.site.call, field.owner).length === 0) return undefined;
  // Descriptor 0 is a real one.
  return `this.${field.key}${field.value.role === "fd" ? ` !== ${none ? source.code.getText(none) : "undefined"}` : ""}`;
}
