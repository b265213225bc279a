// Finds the `let` that a lookup can turn into a `const`.
import type { TSESTree } from "@typescript-eslint/utils";
import { variableAt } from "../../../semantics/access-paths";
import { constantOf } from "../../../semantics/constants";
import { commentsIn } from "../../../syntax/comments";
import { siblingOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";

/**
 * The `let x;` just above, if nothing but the arms assigns to `x` and nothing reads it before they have.
 * Where there is no default, it may have a constant as its first value.
 */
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
  const { init, definite, id } = declarator;
  if (another || definite || id.type !== "Identifier") return undefined;
  if (init && (dispatch.fallback || !constantOf(source, init))) return undefined;
  // Markup can assign to a variable of a component's script.
  if (variable.scope.block.type === "Program" && source.kind !== "plain") return undefined;
  if (head.parent.type === "SwitchCase" || commentsIn(source, [above.range[0], head.range[0]]).length > 0) {
    return undefined;
  }
  const endings = new Set<Node | undefined>(dispatch.arms.map(({ body }) => body.at(-1)));
  const isInOrder = variable.references.every((use) => {
    const { range, parent } = use.identifier;
    if (use.from.variableScope !== variable.scope.variableScope) return false;
    if (!use.isWrite()) return range[0] >= last.range[1];
    return use.init === true || endings.has(parent.parent);
  });
  return isInOrder ? declarator : undefined;
}
