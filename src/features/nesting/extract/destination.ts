// Where an extracted function can go.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Fragment } from "../../../semantics/fragment";
import { placementOf } from "../../../semantics/placement/leaving";
import { findPin } from "../../../semantics/placement/pinned";
import { leadingComments } from "../../../syntax/comments";
import { calleeName, functionName } from "../../../syntax/functions";
import {
  closest,
  contains,
  enclosingFunction,
  isCall,
  isCodeUnit,
  isFunction,
  keyName,
  listOf,
  type Node,
} from "../../../syntax/nodes";
import { resolveConstant, scopeAt, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { declaresArrow, helperOf, PRICES, type Cut } from "./cuts";
import { prefersArrow } from "./function-habits";

export interface Home {
  /** A function; or a method of a class, of a prototype (`A.prototype.b = function`) or among a component's `methods`. */
  readonly kind: "function" | "class" | "prototype" | "methods";
  /** The statement or member that holds the cut. The new function goes next to it. */
  readonly anchor: Node;
  /** Whether it is written `const f = () => {}`, as its neighbour is. */
  readonly isArrow?: boolean;
  /** Whether it stays inside the function that it is cut from. */
  readonly isClosure?: boolean;
  readonly price: number;
}

/** The homes in which the cut keeps its `this`, its strictness and its private names, best first. */
export function homesFor(source: Source, cut: Cut, fragment: Fragment): Home[] {
  const { first, range, statements } = cut;
  // What `yield` gives has its type from the annotation of the generator that it is in.
  const isYieldUsed = (node: Node): boolean =>
    node.type === "YieldExpression" && node.parent.type !== "ExpressionStatement";
  const usesYield =
    source.isTypeScript && fragment.yields && statements.some((node) => findNode(source, node, isYieldUsed));
  if (fragment.usesFrame || usesYield || findPin(source, range)) return [];
  const needsObject = fragment.thisNodes.length > 0 || fragment.usesPrivateNames;
  const homes = needsObject ? methodHomes(source, first, statements, fragment) : functionHomes(first);
  const { isStrict } = scopeAt(source, first);
  const isOpen = ({ anchor }: Home): boolean =>
    scopeAt(source, anchor.parent ?? anchor).isStrict === isStrict && placementOf(source, first, anchor) !== "never";
  const open = homes.filter(isOpen);
  return needsObject ? open : [...open, ...closureHomes(source, cut, open.length === 0).filter(isOpen)];
}

/** With no more lines than this around its call, a closure is as good as called on the spot. */
const ON_THE_SPOT = 8;

/** The function's own body, if its helpers are there already, or if nothing may leave it, as in `page.evaluate`. */
function closureHomes(source: Source, { first, last }: Cut, isSealed: boolean): Home[] {
  const fn = enclosingFunction(first);
  const helper = fn && helperOf(source, fn);
  // A component's own functions are callbacks, and no reason to add a helper to each render.
  const isComponent = !!fn && /^(\p{Lu}|use\p{Lu})/u.test(functionName(fn) ?? "");
  const anchor = fn && closest(first, ({ parent }) => parent === fn.body);
  // Declared just above its call, it would only be the same code in another order.
  const top = (leadingComments(source, first)[0] ?? first).loc.start.line;
  const isApart = !!anchor && top - anchor.loc.start.line + anchor.loc.end.line - last.loc.end.line > ON_THE_SPOT;
  const isAllowed = isSealed || (helper && !isComponent && isApart);
  return anchor && isAllowed
    ? [
        {
          kind: "function",
          anchor,
          isArrow: declaresArrow(helper),
          isClosure: true,
          price: isSealed ? 0 : PRICES.closure,
        },
      ]
    : [];
}

/** The top of the file comes first. Inside another function, the new one needs fewer parameters but is harder to find. */
function functionHomes(first: Node): Home[] {
  const homes: Home[] = [];
  const unit = closest(first, isCodeUnit);
  let isInHook = false;
  for (let node = unit && isFunction(unit) ? unit : first; node.parent; node = node.parent) {
    const { parent } = node;
    // React's lint would want a function of the component among the dependencies of the hook that calls it.
    isInHook ||= isCall(parent) && /^use[A-Z]/.test(calleeName(parent) ?? "");
    const isNested = parent.type === "BlockStatement" && isFunction(parent.parent);
    if (isNested ? isInHook : !(isCodeUnit(parent) && listOf(parent))) continue;
    const isTop = !isNested || wrapsFile(parent.parent);
    homes.push({ kind: "function", anchor: node, isArrow: prefersArrow(node), price: isTop ? 0 : PRICES.nested });
    if (isTop) break;
  }
  // A function that is one of several in a closure gets its helper beside it.
  const [innermost] = homes;
  const isDeclared =
    innermost &&
    unit &&
    (innermost.anchor === unit || innermost.anchor === unit.parent?.parent) &&
    innermost.anchor.type.endsWith("Declaration");
  return isDeclared ? [{ ...innermost, price: 0 }] : homes.reverse();
}

/** `(function () { … })();` is there to keep its names out of the file, so its body is as far out as a new one goes. */
function wrapsFile(fn: Node): boolean {
  const isPart = ({ type }: Node): boolean => /^(Call|Unary|Member)Expression$/.test(type);
  const statement = closest(fn, (node) => !isPart(node));
  const isArgument = !!fn.parent && isCall(fn.parent) && fn.parent.callee !== fn;
  return !isArgument && statement?.type === "ExpressionStatement" && statement.parent.type === "Program";
}

function methodHomes(
  source: Source,
  first: Node,
  statements: readonly Node[],
  { thisNodes, yields }: Fragment,
): Home[] {
  const owner = closest(
    first,
    (node) => (isFunction(node) && node.type !== "ArrowFunctionExpression") || node.parent?.type === "ClassBody",
  );
  const member = owner && isFunction(owner) ? owner.parent : owner;
  // A method that never says `this` may be called without one.
  if (!owner || !member || thisNodes.length === 0) return [];
  // In `draw(this: Canvas)`, `this` has a type that a new method would not have.
  if (isFunction(owner) && owner.params[0]?.type === "Identifier" && owner.params[0].name === "this") return [];
  if (member.type === "MethodDefinition" || (member.type === "PropertyDefinition" && member === owner && !yields)) {
    const isConstructor = member.type === "MethodDefinition" && member.kind === "constructor";
    const setsUp =
      source.isTypeScript && isConstructor && statements.some((node) => findNode(source, node, setsNewField));
    // The declaration file of a class expression cannot have private members.
    const isSealed = source.isTypeScript && member.parent.parent.type === "ClassExpression";
    return setsUp || isSealed ? [] : [{ kind: "class", anchor: member, price: 0 }];
  }
  if (source.isTypeScript) return [];
  const holder = member.type === "Property" ? member.parent.parent : undefined;
  if (holder?.type === "Property" && keyName(holder) === "methods") {
    return [{ kind: "methods", anchor: member, price: 0 }];
  }
  if (member.type !== "AssignmentExpression" || member.left.type !== "MemberExpression") return [];
  const object = resolveConstant(source, member.left.object);
  const isPrototype = object.type === "MemberExpression" && keyName(object) === "prototype";
  const isStatement = member.parent.type === "ExpressionStatement" && listOf(member.parent.parent);
  return isPrototype && isStatement ? [{ kind: "prototype", anchor: member.parent, price: 0 }] : [];
}

/** For the compiler, only a constructor may give a field its first value or set one that is `readonly`. */
function setsNewField(node: Node): boolean {
  const target =
    node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" ? node.argument : undefined;
  if (target?.type !== "MemberExpression" || target.object.type !== "ThisExpression") return false;
  const members: readonly TSESTree.ClassElement[] = closest(target, (outer) => outer.type === "ClassBody")?.body ?? [];
  const field = members.find((member) => member.type === "PropertyDefinition" && keyName(member) === keyName(target));
  return field?.type !== "PropertyDefinition" || field.readonly || !(field.value ?? (field.optional || field.definite));
}

/** Whether code in `home` sees the variable without being given it. */
export function canSee({ anchor }: Home, { scope, defs }: Variable): boolean {
  // A declared class has its name twice: in its own scope, and in the one around it.
  const isOwnName = scope.block.type === "ClassDeclaration" && defs[0]?.type === "ClassName";
  const isBeside = isOwnName && (scope.block === anchor || scope.block.parent === anchor);
  return scope.block.type === "Program" || !contains(anchor.range, scope.block.range) || isBeside;
}
