// How the file writes and orders its functions, so that a new one looks like the others.
import type { TSESTree } from "@typescript-eslint/utils";
import { functionName } from "../../../syntax/functions";
import {
  contains,
  declarationIn,
  isFunction,
  keyName,
  listOf,
  type FunctionNode,
  type Node,
} from "../../../syntax/nodes";
import { scopeAt } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { sampleStatements } from "../../../syntax/walk";
import { declaresArrow } from "./cuts";

const SAMPLE_SCOPES = 200;
const SAMPLE_STATEMENTS = 60;

function isUsual<T>(items: readonly T[], test: (item: T) => boolean, share = 0.5): boolean {
  return items.filter(test).length > items.length * share;
}

/** A declaration, a class's method, or the value of a variable that has no type. No context gives it a signature. */
function standsAlone({ type, parent }: FunctionNode): boolean {
  if (parent.type === "MethodDefinition") return parent.kind === "method";
  return type === "FunctionDeclaration" || (parent.type === "VariableDeclarator" && !parent.id.typeAnnotation);
}

const functionsOf = perSource(({ code }): FunctionNode[] =>
  (code.scopeManager?.scopes.slice(0, SAMPLE_SCOPES) ?? []).flatMap(({ type, block }) =>
    type === "function" && isFunction(block) && standsAlone(block) ? [block] : [],
  ),
);

/** Whether a function that is cut out of `host` should have a return type. A callback that has none says nothing. */
export function statesResult(source: Source, host: FunctionNode | undefined): boolean {
  if (!source.isTypeScript) return false;
  return host && standsAlone(host) ? !!host.returnType : isUsual(functionsOf(source), ({ returnType }) => !!returnType);
}

/** The space in `function save (page)`. */
export function gapAfterName(source: Source): " " | "" {
  const named = functionsOf(source).filter(
    ({ type, id, parent }) => id ?? (type === "FunctionExpression" && "key" in parent),
  );
  const isSpaced = ({ id, range }: FunctionNode): boolean => source.text[id ? id.range[1] : range[0] - 1] === " ";
  return isUsual(named, isSpaced) ? " " : "";
}

/** The word that ends the name of each async function, as in `loadAsync`. */
export function asyncSuffix(source: Source): string[] {
  const pausing = functionsOf(source).filter(({ async }) => async);
  return isUsual(pausing, (fn) => !!functionName(fn)?.endsWith("Async")) ? ["async"] : [];
}

/** Whether local variables have a type even where it could be inferred. */
export function annotatesVariables(source: Source): boolean {
  const names: Node[] = [];
  sampleStatements(source, SAMPLE_STATEMENTS, (node) => {
    const [first] = node.type === "VariableDeclaration" ? node.declarations : [];
    if (first?.id.type === "Identifier" && first.init && !isFunction(first.init)) names.push(first.id);
  });
  return names.length > 2 && isUsual(names, (name) => "typeAnnotation" in name && !!name.typeAnnotation, 0.8);
}

const declaresFunction = (node: Node): boolean => declarationIn(node).type === "FunctionDeclaration";

/** Whether a function beside `anchor` is written `const f = () => {}`. */
export function prefersArrow(anchor: Node): boolean {
  const statements = listOf(anchor.parent ?? anchor) ?? [];
  return declaresArrow(anchor) || (!statements.some(declaresFunction) && statements.some(declaresArrow));
}

/** Whether a function for `code` is declared above `anchor`: as the helpers that it has are, or else unless it is a function too. */
export function goesAbove(source: Source, anchor: Node, code: Node): boolean {
  let scope = scopeAt(source, code);
  while (scope.upper?.block.parent && contains(anchor.range, scope.upper.block.range)) scope = scope.upper;
  let hasHelper = false;
  for (const { resolved } of scope.through) {
    const node = resolved?.defs[0]?.node;
    if (node?.type !== "FunctionDeclaration" || node.parent !== anchor.parent || node === anchor) continue;
    if (node.range[0] > anchor.range[0]) return false;
    hasHelper = true;
  }
  return hasHelper || !declaresFunction(anchor);
}

/** The member that a new private method follows: its host, unless the class keeps its private methods below the others. */
export function memberAbove(host: Node): Node {
  const members: readonly TSESTree.ClassElement[] = host.parent?.type === "ClassBody" ? host.parent.body : [];
  const methods = members
    .filter((member) => member.type === "MethodDefinition")
    .filter(({ kind }) => kind !== "constructor");
  const isPrivate = (method: TSESTree.MethodDefinition): boolean =>
    method.accessibility === "private" || /^[#_]/.test(keyName(method) ?? "");
  const firstPrivate = methods.findIndex(isPrivate);
  const lastPublic = methods[firstPrivate - 1];
  return lastPublic && lastPublic.range[0] > host.range[0] && methods.slice(firstPrivate).every(isPrivate)
    ? lastPublic
    : host;
}
