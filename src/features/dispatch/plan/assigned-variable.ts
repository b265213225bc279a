// Finds the `let` that a lookup can give its first value.
import type { TSESTree } from "@typescript-eslint/utils";
import { variableAt } from "../../../semantics/access-paths";
import { constantOf, tableValueOf } from "../../../semantics/constants";
import { isReadableAt, isSettledAt, isShared } from "../../../semantics/initialisation";
import { checksJavaScript } from "../../../semantics/project/compiler";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { commentsIn, leadingComments } from "../../../syntax/comments";
import { closest, siblingOf, type Node } from "../../../syntax/nodes";
import type { Reference } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";

export interface LoneDeclarator {
  readonly declarator: TSESTree.VariableDeclarator;
  /** "let" if later code assigns to it too. */
  readonly kind: "const" | "let";
  /** The `return x` just after the dispatch, if that is all that the variable is for. */
  readonly returned: Node | undefined;
}

/** A comment with one of these words says by itself that it is about the default. */
export const NAMES_A_MISS =
  /\b(defaults?|fall(s|ing)? ?back|unknown|unrecogni[sz]ed|unsupported|(any|every)thing else)\b/i;

/** The `let x;` just above, if nothing uses `x` before the arms have assigned to it. It may start as a steady value. */
export function loneDeclarator(
  source: Source,
  { dispatch, assignment, steps }: ArmResults,
): LoneDeclarator | undefined {
  const { head, last } = dispatch;
  const above = siblingOf(head, -1);
  if (above?.type !== "VariableDeclaration" || above.kind !== "let" || assignment?.operator !== "=") return undefined;
  const [declarator, another] = above.declarations;
  const variable = variableAt(source, assignment.left);
  if (!variable || !declarator || variable.defs[0]?.node !== declarator) return undefined;
  const { init, definite, id } = declarator;
  if (another || definite || id.type !== "Identifier") return undefined;
  // A default makes the first value dead. To drop a name that no arm has might leave an import unused.
  const isInArm = steps.some(({ value }) => init && value && source.code.getText(value) === source.code.getText(init));
  const isInert = dispatch.fallback?.body.length
    ? (isInArm && init && tableValueOf(source, init)) || init?.type === "Literal"
    : init && isSteady(source, init);
  // A comment on the first value stays with it.
  if (init && (!isInert || leadingComments(source, above).some(({ value }) => NAMES_A_MISS.test(value)))) {
    return undefined;
  }
  // Markup can assign to a variable of a component's script.
  if (variable.scope.block.type === "Program" && source.kind !== "plain") return undefined;
  if (head.parent.type === "SwitchCase" || commentsIn(source, [above.range[0], head.range[0]]).length > 0) {
    return undefined;
  }

  const endings = new Set<Node | undefined>(dispatch.arms.map(({ body }) => body.at(-1)));
  const others = variable.references.filter(
    (use) => !use.init && !(use.isWriteOnly() && endings.has(use.identifier.parent.parent)),
  );
  // A function declaration further down may be called by the selector or by the default.
  const comesAfter = ({ identifier }: Reference): boolean =>
    identifier.range[0] >= last.range[1] &&
    !closest(identifier, ({ type, range }) => type === "FunctionDeclaration" && range[0] >= last.range[1]);
  const kind = others.some((use) => use.isWrite()) ? "let" : "const";
  // A first value would fix the type of a variable that has no annotation.
  const fixesType = kind === "let" && !id.typeAnnotation && (isCompilerChecked(source) || checksJavaScript(source));
  if (fixesType || !others.every(comesAfter)) return undefined;
  const next = siblingOf(last);
  const isReturned = next?.type === "ReturnStatement" && others.length === 1 && next.argument === others[0]?.identifier;
  const isBare = isReturned && !id.typeAnnotation && commentsIn(source, [last.range[1], next.range[1]]).length === 0;
  return { declarator, kind, returned: isBare ? next : undefined };
}

/** Whether `value` gives the same after the selector has been evaluated: a constant, or a variable that is set for good. */
function isSteady(source: Source, value: Node): boolean {
  const variable = value.type === "Identifier" ? variableAt(source, value) : undefined;
  const isSettled = variable && !isShared(variable) && isSettledAt(source, variable, value);
  return (isSettled && isReadableAt(source, variable, value)) || constantOf(source, value) !== undefined;
}
