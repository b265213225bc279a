import type { TSESTree } from "@typescript-eslint/utils";
import { variableAt } from "../../../semantics/access-paths";
import { commentsIn } from "../../../syntax/comments";
import { siblingOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";

/** The `let x;` just above, if nothing but the arms assigns to `x` and nothing can read it before they have. */
export function loneDeclarator(
  source: Source,
  { dispatch, assignment }: ArmResults,
): TSESTree.VariableDeclarator | undefined {
  const { head, last } = dispatch;
  const above = siblingOf(head, -1);
  if (above?.type !== "VariableDeclaration" || above.kind !== "let" || assignment?.operator !== "=") return undefined;
  const [declarator, another] = above.declarations;
  const variable = variableAt(source, assignment.left);
  if (!variable || !declarator || variable.defs[0]?.node !== declarator) return undefined;
  if (another || declarator.init || declarator.definite) return undefined;
  if (head.parent.type === "SwitchCase" || commentsIn(source, [above.range[0], head.range[0]]).length > 0) {
    return undefined;
  }
  const endings = new Set<Node | undefined>(dispatch.arms.map(({ body }) => body.at(-1)));
  const isInOrder = variable.references.every((use) => {
    const { range, parent } = use.identifier;
    if (use.from.variableScope !== variable.scope.variableScope) return false;
    if (!use.isWrite()) return range[0] >= last.range[1];
    return endings.has(parent.parent);
  });
  return isInOrder ? declarator : undefined;
}
