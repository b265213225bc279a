// Turns `let file; try { file = await open(name); … } finally { await file?.close(); }` into a `using` declaration.
import type { TSESTree } from "@typescript-eslint/utils";
import { commentText } from "../../../../edit/code";
import { commentsBeside, deleteStatements, isDeletable } from "../../../../edit/delete";
import type { Edit } from "../../../../edit/edits";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { removalOf } from "../../../../edit/statements";
import { insertAbove } from "../../../../edit/wrap";
import { commentsIn } from "../../../../syntax/comments";
import { contains, siblingOf } from "../../../../syntax/nodes";
import { variableOf, type Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { isEmptySentinel } from "../../lifetime/conditions";
import { withAwait } from "../acquire-statement";
import { equalsDisposer } from "../existing-release";
import type { FixContext } from "../fix-context";
import { usingHeadFor } from "../using-declaration";
import type { FinalRelease } from "./from-finally";

export interface LatePairing extends FinalRelease {
  readonly variable: Variable;
  readonly declaration: TSESTree.VariableDeclaration;
  readonly assignment: TSESTree.AssignmentExpression;
}

export function latePairingOf(source: Source, final: FinalRelease): LatePairing | undefined {
  const { resource, attempt } = final;
  const assignment = withAwait(resource.site.call).parent;
  if (assignment?.type !== "AssignmentExpression" || assignment.operator !== "=") return undefined;
  const [first, second] = attempt.block.body;
  // A `catch` runs before the `finally`, but would run after a `using` in its `try`.
  if (
    attempt.handler ||
    attempt.finalizer?.body.length !== 1 ||
    first !== assignment.parent ||
    first.type !== "ExpressionStatement" ||
    !second
  ) {
    return undefined;
  }

  const variable = assignment.left.type === "Identifier" ? variableOf(source, assignment.left) : undefined;
  const declaration = variable?.defs.length === 1 ? variable.defs[0]?.parent : undefined;
  if (!variable || declaration?.type !== "VariableDeclaration" || declaration.parent !== attempt.parent) {
    return undefined;
  }
  const [{ init }, other] = declaration.declarations;
  const isConstant = variable.references.every(
    (one) =>
      one.init === true ||
      one.identifier === assignment.left ||
      (!one.isWrite() && contains([assignment.range[1], attempt.range[1]], one.identifier.range)),
  );
  const isPlain = !other && declaration.range[0] < attempt.range[0] && (!init || isEmptySentinel(init));
  return isPlain && isConstant ? { ...final, variable, declaration, assignment } : undefined;
}

/** Makes a `using` declaration of the assignment, in place of the `let` and the `finally`. */
export function adoptLate(fix: FixContext, pairing: LatePairing): Rewrite<"no-disposer"> {
  const { resource, variable, declaration, assignment, attempt, release } = pairing;
  const { source } = fix;
  const head = equalsDisposer(source, resource, release) ? usingHeadFor(fix, variable, [release]) : undefined;
  if (!head) return declined("no-disposer");

  const { block, range, parent } = attempt;
  const inner: Edit[] = [{ range: assignment.left.range, text: head.text }, ...head.edits];
  const isLast = parent.type === "BlockStatement" && !siblingOf(attempt) && parent.loc.end.line > attempt.loc.end.line;
  const flat =
    isLast && isDeletable(source, release.statement)
      ? deleteStatements(source, [release.statement], inner, "")
      : undefined;
  // Where more code follows, the braces of the `try` stay as a block.
  const braced: Edit[] = [
    { range: [range[0], block.range[0]], text: "" },
    ...inner,
    { range: [block.range[1], range[1]], text: "" },
  ];
  const removal = removalOf(source, declaration);
  const comments = [...removal.comments, ...commentsBeside(commentsIn(source, range), block)];
  const above = insertAbove(
    source,
    attempt,
    comments.map((comment) => commentText(source, comment)),
  );
  const edits = [removal.edit, above, ...(flat?.edits ?? braced)];
  // `if (x)` also skips `false` and `0`, on which `using` throws.
  return resource.site.basis === "using" && release.statement.type === "IfStatement" ? review(edits) : safe(edits);
}
