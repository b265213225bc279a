// Finds the declarations that new braces would hide, and declares their variables above those braces.
import type { TSESTree } from "@typescript-eslint/utils";
import { isCompilerChecked } from "../semantics/types/checker";
import { narrowingsOf } from "../semantics/types/narrowing";
import { typeAt } from "../semantics/types/type-at";
import { commentsIn } from "../syntax/comments";
import { contains, isCall, type Node, type Range } from "../syntax/nodes";
import { mayBeJsxFactory, referencesIn, type Variable } from "../syntax/scope";
import type { Source } from "../syntax/source";
import { styleOf } from "../syntax/style";
import { insertAt, type Edit } from "./edits";

function blockScopedBy(source: Source, statement: Node): readonly Variable[] {
  if (statement.type === "VariableDeclaration" && statement.kind === "var") return [];
  if (!statement.type.endsWith("Declaration")) return [];
  const declared = source.code.getDeclaredVariables(statement);
  return statement.type === "VariableDeclaration" ? declared : declared.slice(0, 1);
}

/** The statements that declare a name which code outside `range` uses, so that braces around `range` would hide it. */
export function neededOutside(source: Source, statements: readonly Node[], range: Range): Node[] {
  const isOutside = ({ range: place }: Node): boolean => !contains(range, place);
  return statements.filter((statement) =>
    blockScopedBy(source, statement).some(({ references }) =>
      references.some(({ identifier }) => isOutside(identifier)),
    ),
  );
}

/** Whether a name that `block` declares would clash with, or capture, another if its statements stood in `range`. */
export function clashesIn(
  source: Source,
  block: TSESTree.BlockStatement,
  around: Node,
  range: Range = around.range,
): boolean {
  const names = new Set(block.body.flatMap((statement) => blockScopedBy(source, statement)).map(({ name }) => name));
  if (names.size === 0) return false;
  const isOther = (identifier: { name: string; range: Range }): boolean =>
    names.has(identifier.name) && !contains(block.range, identifier.range);
  const declared = source.code
    .getScope(block.parent)
    .variables.filter(({ identifiers: [id] }) => range === around.range || (id && contains(range, id.range)));
  return (
    declared.some(({ name }) => names.has(name)) ||
    [...names].some((name) => mayBeJsxFactory(source, name, range)) ||
    referencesIn(source, range).some(({ identifier }) => isOther(identifier))
  );
}

/** `let` declarations to put before a `try`, and the edits that make assignments of the old ones. */
export interface Hoisting {
  readonly lines: string[];
  readonly edits: Edit[];
  /** False if TypeScript might give one of the variables another type. */
  readonly keepsTypes: boolean;
}

export function hoist(source: Source, statements: readonly Node[], place: Node): Hoisting | undefined {
  const parts = statements.map((statement) => hoistOne(source, statement, place));
  if (!parts.every((part) => !!part)) return undefined;
  return {
    lines: parts.flatMap(({ lines }) => lines),
    edits: parts.flatMap(({ edits }) => edits),
    keepsTypes: parts.every(({ keepsTypes }) => keepsTypes),
  };
}

function hoistOne(source: Source, statement: Node, place: Node): Hoisting | undefined {
  if (statement.type !== "VariableDeclaration" || !/^(const|let)$/.test(statement.kind)) return undefined;
  const [{ id, init }, second] = statement.declarations;
  const variables = source.code.getDeclaredVariables(statement);
  if (second || !init || commentsIn(source, [statement.range[0], init.range[0]]).length > 0) return undefined;
  const { semi } = styleOf(source);
  const isName = id.type === "Identifier";
  if (!isName && (id.typeAnnotation || semi === "")) return undefined;

  const types = variables.map((variable) => annotationOf(source, variable, place));
  const lines = variables.map(({ name }, index) => `let ${name}${types[index] ? `: ${types[index]}` : ""}${semi}`);
  const isCaptured = variables.some(({ references, scope }) =>
    references.some(({ from }) => from.variableScope !== scope.variableScope),
  );
  const keepsTypes =
    (!source.isTypeScript || (types.every(Boolean) && !isCaptured)) &&
    !reliesOnConst(source, statement.declarations[0], types);
  if (source.isTypeScript && isCaptured && !types.every(Boolean)) return undefined;
  if (isName) return { lines, keepsTypes, edits: [{ range: [statement.range[0], id.range[1]], text: id.name }] };
  const end = statement.declarations[0].range[1];
  const isObject = id.type === "ObjectPattern";
  const opening: Edit = { range: [statement.range[0], id.range[0]], text: isObject ? "(" : "" };
  return { lines, keepsTypes, edits: isObject ? [opening, insertAt(end, ")")] : [opening] };
}

/** The compiler knows more of a `const` than of a `let`: it narrows through it and by it as a key, and widens its literal. */
function reliesOnConst(
  source: Source,
  { id, init, parent: statement }: TSESTree.VariableDeclarator,
  [type = ""]: readonly (string | undefined)[],
): boolean {
  if (statement.kind !== "const" || !isCompilerChecked(source)) return false;
  const reads = source.code
    .getDeclaredVariables(statement)
    .flatMap(({ references }) => references.flatMap((use) => (use.isRead() ? [use.identifier] : [])));
  const isKey = (read: Node): boolean => read.parent?.type === "MemberExpression" && read.parent.property === read;
  if (reads.some(isKey)) return true;
  if (id.typeAnnotation || !init) return false;
  const value = init.type === "AwaitExpression" ? init.argument : init;
  const isResult = id.type === "Identifier" && isCall(value);
  const isLiteral = /^(["'`\d-]|true\b|false\b|\w+\.\w+( \||$))/.test(type) && !(isResult && /\||^\w+\./.test(type));
  const mayAlias = !isResult || type === "boolean";
  return isLiteral || (mayAlias && reads.some((read) => narrowingsOf(source, read).length > 0));
}

function annotationOf(source: Source, { identifiers: [id] }: Variable, place: Node): string | undefined {
  if (id?.typeAnnotation) return source.code.getText(id.typeAnnotation.typeAnnotation);
  return id && source.isTypeScript ? typeAt(source, id)?.print(place) : undefined;
}
