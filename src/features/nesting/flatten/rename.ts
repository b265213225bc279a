// Renames a lifted variable whose name is taken in the scope where it lands.
import type { Edit } from "../../../edit/edits";
import { camelCase, freshName, wordsOf } from "../../../edit/fresh-names";
import { calleeName } from "../../../syntax/functions";
import { isFunction, keyName, unwrap, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";

/** A function or a class takes its `name` from its variable, and JSX reads a tag by its spelling. */
export function canRename(source: Source, variable: Variable): boolean {
  const { defs, name, scope } = variable;
  if (!defs.every(({ type }) => type === "Variable" || type === "FunctionName" || type === "Type")) return false;
  const text = source.code.getText(scope.block);
  if (defs[0]?.type === "Type") return defs.length === 1 && !text.includes(`{${name}`);
  if (text.includes(`<${name}`) || text.includes(`typeof ${name}}`)) return false;
  return !lendsName(variable) || (isOnlyCalled(variable) && !text.includes(".callee"));
}

function lendsName({ defs, references }: Variable): boolean {
  const isAnonymous = (value: Node): boolean => (isFunction(value) || value.type === "ClassExpression") && !value.id;
  return (
    defs[0]?.type === "FunctionName" || references.some(({ writeExpr }) => writeExpr && isAnonymous(unwrap(writeExpr)))
  );
}

/** Nothing can then get hold of the function to read its name. */
function isOnlyCalled({ references }: Variable): boolean {
  return references.every(
    ({ identifier, init }) =>
      init || (identifier.parent.type === "CallExpression" && identifier.parent.callee === identifier),
  );
}

/** Gives the variable a name that nothing else in the file has. */
export function rename(source: Source, variable: Variable): Edit[] {
  const { name, identifiers, references } = variable;
  const owner = identifiers[0] ?? variable.scope.block;
  const fresh = freshName(source, [betterName(variable) ?? name], owner);
  const uses = new Map(
    [...identifiers, ...references.map(({ identifier }) => identifier)].map((use) => [use.range[0], use]),
  );
  return [...uses.values()].map((use) => ({
    range: (source.code.getFirstToken(use) ?? use).range,
    text: isShorthand(use) ? `${name}: ${fresh}` : fresh,
  }));
}

function isShorthand(use: Node): boolean {
  const value = use.parent?.type === "AssignmentPattern" && use.parent.left === use ? use.parent : use;
  return value.parent?.type === "Property" && value.parent.shorthand;
}

/** `const result = parse(text)` becomes `parseResult`: the name, led by a word from where its value comes from. */
export function betterName({ name, defs }: Variable): string | undefined {
  const init = defs[0]?.node.type === "VariableDeclarator" ? defs[0].node.init : undefined;
  const words = wordsOf(name);
  const hint = wordsOf((init && originOf(init)) ?? "").findLast((word) => word.length > 2 && !words.includes(word));
  const isPlain = name.length > 2 && camelCase(words) === name;
  return hint && isPlain && !/^(get|from|slice|length|value)$/.test(hint) ? camelCase([hint, ...words]) : undefined;
}

function originOf(expression: Node): string | undefined {
  let node = unwrap(expression);
  while (node.type === "AwaitExpression" || node.type === "BinaryExpression" || node.type === "LogicalExpression") {
    node = unwrap(node.type === "AwaitExpression" ? node.argument : node.left);
  }
  if (node.type === "CallExpression" || node.type === "NewExpression") return calleeName(node);
  if (node.type === "MemberExpression") return node.object.type === "Identifier" ? node.object.name : keyName(node);
  return node.type === "Identifier" ? node.name : undefined;
}
