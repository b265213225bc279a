import type { TSESTree } from "@typescript-eslint/utils";
import { closest, contains, isFunction, keyName, type Node } from "../../../syntax/nodes";
import { scopeAt, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import type { Selection } from "./selection";

/** Where an extracted function goes: after `anchor`, as a method or a function, or as a closure where the cut was. */
export type Destination =
  | { readonly kind: "method"; readonly anchor: TSESTree.MethodDefinition }
  | { readonly kind: "function"; readonly anchor: Node }
  | { readonly kind: "closure" };

/** The homes in which the cut keeps its `this`, its strictness and its private names, best first. */
export function homesFor(source: Source, cut: Selection): Destination[] {
  const { captures, first } = cut;
  const method = methodAround(cut);
  const usesThis = captures.thisNodes.length > 0;
  // Only a constructor may call `super()` or, for the compiler, set a field for the first time.
  const setsUp =
    method?.kind === "constructor" &&
    cut.statements.some((node) => findNode(source, node, (inner) => isSetUp(source, inner)));
  if (setsUp || (source.isTypeScript && captures.yields && usesYieldedValue(source, cut))) return [];

  const homes: Destination[] = [];
  if (method && !captures.usesFrame && canAddMethod(source, method)) homes.push({ kind: "method", anchor: method });
  const anchor = closest(first, ({ parent }) => !!parent && isHost(parent) && !(cut.fn && cut.fn.body === parent));
  const isBound =
    captures.usesFrame ||
    captures.usesPrivateNames ||
    (usesThis && (source.isTypeScript || !!method || !hasOwnThis(cut)));
  if (anchor && !isBound && scopeAt(source, anchor.parent ?? anchor).isStrict === scopeAt(source, first).isStrict) {
    homes.push({ kind: "function", anchor });
  }

  const hasArrow = source.ecmaVersion >= 2015 && !captures.yields;
  if (hasArrow || (!captures.usesFrame && !(usesThis && source.isTypeScript))) homes.push({ kind: "closure" });
  return homes;
}

/** Whether code in `home` sees the variable without being given it. */
export function canSee(home: Destination, { scope, defs }: Variable): boolean {
  if (home.kind === "closure") return true;
  // A declared class has its name twice: in its own scope, and in the one around it.
  const isOwnName = scope.block.type === "ClassDeclaration" && defs[0]?.type === "ClassName";
  const isBeside = isOwnName && (scope.block === home.anchor || scope.block.parent === home.anchor);
  return scope.block.type === "Program" || !contains(home.anchor.range, scope.block.range) || isBeside;
}

function isHost(node: Node): boolean {
  return (
    node.type === "Program" ||
    node.type === "TSModuleBlock" ||
    (node.type === "BlockStatement" && isFunction(node.parent))
  );
}

function thisOwner({ first }: Selection): Node | undefined {
  return closest(
    first,
    (node) => (isFunction(node) && node.type !== "ArrowFunctionExpression") || node.type === "ClassBody",
  );
}

function hasOwnThis(cut: Selection): boolean {
  const owner = thisOwner(cut);
  return owner !== undefined && isFunction(owner);
}

function methodAround(cut: Selection): TSESTree.MethodDefinition | undefined {
  const member = thisOwner(cut)?.parent;
  return member?.type === "MethodDefinition" ? member : undefined;
}

/** A method that never says `this` may be called without one. In a constructor, `this` may not exist yet. */
const canAddMethod = perNode((source: Source, method: TSESTree.MethodDefinition): boolean => {
  const owner = method.parent.parent;
  if (method.static || (method.kind === "constructor" && owner.superClass)) return false;
  // The declaration file of a class expression cannot have private members.
  if (source.isTypeScript && owner.type === "ClassExpression") return false;
  const isOtherThis = (node: Node): boolean =>
    node !== method.value && isFunction(node) && node.type !== "ArrowFunctionExpression";
  return findNode(source, method.value, ({ type }) => type === "ThisExpression", isOtherThis) !== undefined;
});

function isSetUp(source: Source, node: Node): boolean {
  if (node.type === "CallExpression") return node.callee.type === "Super";
  const target = source.isTypeScript && node.type === "AssignmentExpression" ? node.left : undefined;
  return target?.type === "MemberExpression" && target.object.type === "ThisExpression" && !isSetAlready(target);
}

/** Whether the field needs no value from the constructor, and may be changed outside it. */
function isSetAlready(target: TSESTree.MemberExpression): boolean {
  const members = closest(target, (node) => node.type === "ClassBody")?.body ?? [];
  const field = members.find((member) => member.type === "PropertyDefinition" && keyName(member) === keyName(target));
  return field?.type === "PropertyDefinition" && !field.readonly && (!!field.value || field.optional || field.definite);
}

/** The type of what `yield` gives comes from the annotation of the generator that it is in. */
function usesYieldedValue(source: Source, { statements }: Selection): boolean {
  const isUsed = (node: Node): boolean => node.type === "YieldExpression" && node.parent.type !== "ExpressionStatement";
  return statements.some((node) => findNode(source, node, isUsed, isFunction));
}
