import { addMethod, appendTo } from "../../../edit/class-members";
import { isIdentifierName } from "../../../edit/fresh-names";
import { ImportEditor } from "../../../edit/imports-editor";
import { bracedLines } from "../../../edit/margin-writer";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import { lineageOf, methodOf, methodsOf } from "../../../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { mayHoldOtherValue } from "../analyse";
import { isStatic, setterOf, type UnreleasedField } from "../findings/unreleased-fields";
import { releaseNames } from "../knowledge/words";
import { conditionsAround } from "../lifetime/conditions";
import { awaited, ITEM } from "../model/values";
import type { Target } from "../../../semantics/project/target";
import { awaitedCall, releaseThrough } from "./release-call";

const DISPOSERS = [DISPOSE, ASYNC_DISPOSE, ...releaseNames("disposer")];

export interface FieldCure {
  readonly rewrite: Rewrite<"no-release" | "would-override" | "static" | "may-be-borrowed">;
  /** The method that the class has for its cleanup, if any. */
  readonly existing: string | undefined;
}

/** Adds the release of a field to its class's dispose method, or adds that method. */
export function disposeField(source: Source, orphan: UnreleasedField, target: Target): FieldCure {
  const { owner } = orphan.field;
  const existing = DISPOSERS.find((key) => methodsOf(source, owner).has(key));
  return { existing, rewrite: rewriteFor(source, orphan, target, existing) };
}

function rewriteFor(
  source: Source,
  orphan: UnreleasedField,
  target: Target,
  existing: string | undefined,
): FieldCure["rewrite"] {
  const { owner, key, value } = orphan.field;
  if (isStatic(orphan.field)) return declined("static");
  // The field may hold a directory of the caller's in place of the one that the class made.
  if (mayHoldOtherValue(orphan.resource)) return declined("may-be-borrowed");
  const method = existing ? methodOf(source, owner, existing) : undefined;
  const inherits =
    !!lineageOf(source, owner).at(-1)?.superClass || DISPOSERS.some((one) => methodOf(source, owner, one));
  if (!method && inherits) return declined("would-override");

  const imports = new ImportEditor(source, owner);
  const field = `this.${key}`;
  const item = value.role ? undefined : value.members?.get(ITEM);
  const isAwaited = orphan.resource.site.call.parent.type === "AwaitExpression";
  const wanted = {
    source,
    site: orphan.resource.site,
    imports,
    mayAwait: method?.async ?? true,
    prefersAsync: method?.async ?? isAwaited,
  };
  const isList =
    item &&
    orphan.field.node.type === "CallExpression" &&
    !/\.set$/.test(source.code.getText(orphan.field.node.callee));
  const release =
    isIdentifierName(key.replace(/^#/, "")) &&
    awaited(value) === value &&
    releaseThrough([isList ? ["item", item] : [field, value]], wanted);
  if (!release || (method && method.body.type !== "BlockStatement")) return declined("no-release");

  const statement = awaitedCall(release) + styleOf(source).semi;
  const condition = presenceTest(source, orphan, field);
  const guarded = condition ? `if (${condition}) ${statement}` : statement;
  const line = isList ? bracedLines(source, `for (const item of ${field}) `, [statement]) : guarded;
  const name = target.has("20.4.0") ? undefined : "close";
  const edits =
    method?.body.type === "BlockStatement"
      ? appendTo(source, method.body, [line])
      : addMethod(source, owner, release.isAsync, [line], name);
  return review([...imports.edits(), ...edits]);
}

/** The test that the field holds something, unless every instance is made with it. */
function presenceTest(source: Source, { field: stored, resource }: UnreleasedField, field: string): string | undefined {
  const { node, owner, key, value } = stored;
  const member = setterOf(stored);
  const isInConstructor = member?.type === "MethodDefinition" && member.kind === "constructor";
  const text = source.code.getText(owner);
  const declaration = new RegExp(`${key.replaceAll("$", "\\$")}(\\?|[^;\\n]*\\b(null|undefined)\\b)`).exec(text);
  const isAlways =
    (member === node || isInConstructor) && conditionsAround(resource.site.call, owner).length === 0 && !declaration;
  if (isAlways) return undefined;
  // Descriptor 0 is a real one.
  return value.role === "fd" ? `${field} !== ${declaration?.[2] ?? "undefined"}` : field;
}
