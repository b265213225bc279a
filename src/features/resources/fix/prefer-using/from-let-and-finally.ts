import type { TSESTree } from "@typescript-eslint/utils";
import type { Edit } from "../../../../edit/edits";
import { localName } from "../../../../edit/fresh-names";
import { clashesIn } from "../../../../edit/hoist";
import { insideOf } from "../../../../edit/delete";
import { ImportEditor } from "../../../../edit/imports-editor";
import { Layout } from "../../../../edit/margin-writer";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { removalOf } from "../../../../edit/statements";
import { outermost } from "../../../../semantics/classes";
import { isTooLargeToRewrite } from "../../../../semantics/control/nesting-limit";
import { commentsIn, isLineDirective, isRegionDirective, leadingComments } from "../../../../syntax/comments";
import { contains, siblingOf, type Node, type Range } from "../../../../syntax/nodes";
import { hasDynamicNames, variableOf, type Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import type { Resource } from "../../analyse";
import { isEmptySentinel } from "../../lifetime/conditions";
import { awaited } from "../../model/values";
import type { Target } from "../../../../semantics/project/target";
import { equalsDisposer, type WrittenRelease } from "../existing-release";
import { swapAcquire, usingKeywordFor } from "../using-declaration";
import { endsItsBlock, finalReleaseOf } from "./from-finally";

/** `let file; try { file = await open(name); … } finally { await file?.close(); }` */
export interface LatePairing {
  readonly resource: Resource;
  readonly variable: Variable;
  readonly declaration: TSESTree.VariableDeclaration;
  readonly assignment: TSESTree.AssignmentExpression;
  readonly attempt: TSESTree.TryStatement;
  readonly release: WrittenRelease;
}

export function latePairingOf(source: Source, resource: Resource): LatePairing | undefined {
  const around = outermost(resource.site.call).parent;
  const assignment = around?.type === "AwaitExpression" ? around.parent : around;
  if (assignment?.type !== "AssignmentExpression" || assignment.operator !== "=") return undefined;
  const release = finalReleaseOf(source, resource);
  const attempt = release?.statement.parent?.parent;
  // A `catch` runs before the `finally`, but would run after a `using` in its `try`.
  if (!release || attempt?.type !== "TryStatement" || attempt.handler || attempt.finalizer?.body.length !== 1) {
    return undefined;
  }
  const [first, second] = attempt.block.body;
  if (first !== assignment.parent || first.type !== "ExpressionStatement" || !second) return undefined;

  const variable = assignment.left.type === "Identifier" ? variableOf(source, assignment.left) : undefined;
  const declaration = variable?.defs[0]?.parent;
  if (!variable || declaration?.type !== "VariableDeclaration" || declaration.parent !== attempt.parent) {
    return undefined;
  }
  const [{ init }, other] = declaration.declarations;
  if (
    other ||
    declaration.range[0] > attempt.range[0] ||
    variable.defs.length > 1 ||
    (init && !isEmptySentinel(init))
  ) {
    return undefined;
  }
  const after: Range = [assignment.range[1], attempt.range[1]];
  const isConstant = variable.references.every(
    (one) =>
      one.init === true ||
      one.identifier === assignment.left ||
      (!one.isWrite() && contains(after, one.identifier.range)),
  );
  return isConstant ? { resource, variable, declaration, assignment, attempt, release } : undefined;
}

export type LateReason = "too-large" | "no-disposer" | "directive";

/** Makes a `using` declaration of the assignment, in place of the `let` and the `finally`. */
export function adoptLate(source: Source, pairing: LatePairing, target: Target): Rewrite<LateReason> {
  const { resource, declaration, attempt, release } = pairing;
  if (isTooLargeToRewrite(source, attempt)) return declined("too-large");
  const imports = new ImportEditor(source, declaration);
  const edits = hasDynamicNames(source, attempt) ? undefined : declare(source, pairing, target, imports);
  if (!edits) return declined("no-disposer");
  imports.drop(release.statement.range);

  // A declaration that stands further up is taken out by itself.
  const removal = siblingOf(declaration) === attempt ? undefined : removalOf(source, declaration);
  const range: Range = [(removal ? attempt : declaration).range[0], attempt.range[1]];
  const inside = insideOf(source, attempt.block);
  const kept = [inside, ...(edits.keepsName ? [declaration.declarations[0].id.range] : [])];
  const loose = [...(removal?.comments ?? []), ...commentsIn(source, range)].filter(
    (comment) => !kept.some((one) => contains(one, comment.range)),
  );
  const isDirective = [...leadingComments(source, declaration), ...leadingComments(source, attempt), ...loose].some(
    (one) => isLineDirective(one) || isRegionDirective(one),
  );
  if (isDirective) return declined("directive");

  const outer = Layout.at(source, attempt);
  const isFlat =
    attempt.parent.type !== "SwitchCase" &&
    endsItsBlock(source, resource, attempt) &&
    !siblingOf(attempt) &&
    attempt.parent.loc.end.line > attempt.loc.end.line &&
    !clashesIn(source, attempt.block, attempt.parent);
  const layout = isFlat ? outer : outer.inner;
  const body =
    layout.lines(...layout.comments(loose), "") + layout.moved(inside, attempt.block.body[0] ?? attempt, edits.edits);
  const all = [
    ...imports.edits(),
    ...(removal ? [removal.edit] : []),
    { range, text: isFlat ? body.trimStart() : `{${body}${outer.lines("}")}` },
  ];
  // `if (x)` also skips `false` and `0`, on which `using` throws.
  return resource.site.basis === "using" && release.statement.type === "IfStatement" ? review(all) : safe(all);
}

/** The edits inside the `try` block. `keepsName`: they repeat the declared name with its annotation. */
function declare(
  source: Source,
  { resource, variable, declaration, assignment, release }: LatePairing,
  target: Target,
  imports: ImportEditor,
): { edits: Edit[]; keepsName: boolean } | undefined {
  const isAwaited = assignment.right.type === "AwaitExpression";
  const value = isAwaited ? awaited(resource.site.value) : resource.site.value;
  const keyword = value && usingKeywordFor(resource, target, value, isAwaited, release.isAwaited);
  if (!keyword || !equalsDisposer(source, resource, release)) return undefined;
  const isPath = value.role === "path";
  const reads = variable.references
    .filter((one) => one.isRead() && !contains(release.statement.range, one.identifier.range))
    .map(({ identifier }): Node => identifier);
  const swap = isPath ? swapAcquire({ source, resource, target, imports }, reads) : [];
  if (!swap) return undefined;
  const isUnread = reads.length === 0 && !variable.name.startsWith("_");
  // The annotation of a path says `string`, which it no longer is.
  const annotation = isPath ? "" : source.code.getText(declaration.declarations[0].id).slice(variable.name.length);
  const name = (isUnread ? localName(source, [`_${variable.name}`], assignment) : variable.name) + annotation;
  return { edits: [{ range: assignment.left.range, text: `${keyword} ${name}` }, ...swap], keepsName: !isPath };
}
