// What the compiler knows about a name or a property path from the tests, assertions and assignments before it.
import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { closest, contains, firstIndexFrom, isCodeUnit, isFunction, keyName, unwrap } from "../../syntax/nodes";
import type { Node, Range } from "../../syntax/nodes";
import { referencedVariable, referencesIn, variableOf, type Variable } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { walk } from "../../syntax/walk";
import { isWritten, pathOf, rootOf, variableAt, withoutTypeof } from "../access-paths";
import { memberAround } from "../classes";
import { declaredAt, isSingle, resolveAlias } from "./annotations";
import { checkerOf, intrinsicName, servicesOf, typeOf, type Type } from "./checker";

/**
 * A place that can narrow a path `x`: "truthiness" (`if (x)`, `x?.a`), "comparison" (`x === 1`), "member"
 * (`x.kind === "a"`), "guard" (`typeof x`, `x instanceof A`, `isA(x)`), "assertion" (`assertA(x);`) or "assignment".
 */
export interface Narrowing {
  readonly node: Node;
  readonly by: "truthiness" | "comparison" | "member" | "guard" | "assertion" | "assignment";
}

/** Whether code before `site` may have given `use` a narrower type than the one that it is declared with. */
export function mayBeNarrowedAt(source: Source, use: Node, site: Node = use): boolean {
  return (isNarrowedByChecker(source, use) ?? true) && narrowingsBefore(source, use, site).length > 0;
}

/** The places before `site` whose narrowing of the path of `use` may still hold there. */
export function narrowingsBefore(source: Source, use: Node, site: Node): Narrowing[] {
  return narrowingsOf(source, use).filter((one) => one.node.range[0] < site.range[0] && reaches(one, site));
}

/** Every place that can narrow the path of `use`, given what the file says of its type. */
export function narrowingsOf(source: Source, use: Node): Narrowing[] {
  const root = rootOf(use);
  const holder = holderOf(source, root);
  const own = narrowingsByPath(source, holder).get(pathOf(use) ?? "") ?? [];
  const all = root === unwrap(use) && "defs" in holder ? [...own, ...narrowingsThroughOthers(source, holder)] : own;
  if (unwrap(use).type === "ThisExpression") return all.filter(({ by }) => isByCall(by));
  const declared = all.length > 0 ? declaredAt(source, use) : undefined;
  if (!declared || declared.isOptional) return all;
  const { type } = resolveAlias(source, declared.type);
  if (type === "TSBooleanKeyword" || type === "TSAnyKeyword") return all.filter(({ by }) => isByCall(by));
  if (!isSingle(source, declared.type)) return all;
  // A type that is no union narrows only to a subtype: by a guard, or a string or a number to one of its literals.
  return all.filter(({ by }) => isByCall(by) || (by === "comparison" && type.endsWith("Keyword")));
}

const isByCall = (by: Narrowing["by"]): boolean => by === "guard" || by === "assertion";

/** Whether the checker gives `use` another type than its declared one. Undefined where it cannot tell. */
export function isNarrowedByChecker(source: Source, use: Node): boolean | undefined {
  const declared = unnarrowedTypeOf(source, use);
  if (!declared || intrinsicName(declared) === "error") return undefined;
  return declared !== typeOf(source, use) && declared !== checkerOf(source)?.getBooleanType();
}

/** The type that a path has where nothing narrows it. It needs type information. */
export function unnarrowedTypeOf(source: Source, node: Node): Type | undefined {
  const checker = checkerOf(source);
  const compilerNode = node.type === "ThisExpression" ? undefined : servicesOf(source)?.esTreeNodeToTSNodeMap.get(node);
  const symbol =
    compilerNode &&
    (checker?.getShorthandAssignmentValueSymbol(compilerNode.parent) ?? checker?.getSymbolAtLocation(compilerNode));
  return symbol && checker?.getTypeOfSymbol(symbol);
}

/** Nothing leaves the function that it is in, and the test of `a ? b : c` narrows only within that statement. */
function reaches({ node, by }: Narrowing, site: Node): boolean {
  if (!contains((closest(node, isCodeUnit) ?? node).range, site.range)) return false;
  if (by === "assignment" || by === "assertion") return true;
  const holder = closest(node, ({ type }) => /(Statement|Declarator)$|^ConditionalExpression$/.test(type));
  const endsWithin = holder?.type === "ConditionalExpression" || holder?.type === "ReturnStatement";
  return !endsWithin || contains(holder.range, site.range);
}

/** The variable that a path starts from or, for `this` and for a global, the outermost function. */
function holderOf(source: Source, root: Node): Variable | Node {
  // A parameter is no reference where it is declared.
  const variable = variableAt(source, root) ?? (root.type === "Identifier" ? variableOf(source, root) : undefined);
  return variable ?? outermostUnit(root);
}

const narrowingsByPath = perNode((source: Source, holder: Variable | Node): Map<string, Narrowing[]> => {
  const byPath = new Map<string, Narrowing[]>();
  for (const node of mentionsOf(source, holder).flatMap(pathsFrom)) {
    const by = narrowingBy(source, node);
    const path = by && pathOf(node);
    if (by && path && !byPath.get(path)?.push({ node, by })) byPath.set(path, [{ node, by }]);
  }
  return byPath;
});

/** In `const { kind, size } = shape` and in `const kind = shape.kind`, a test of `kind` narrows `shape` and `size`. */
const narrowingsThroughOthers = perNode((source: Source, variable: Variable): Narrowing[] => {
  const [name] = variable.identifiers;
  const patterns = name?.parent.type === "Property" ? [name.parent.parent] : [];
  const copies = variable.references.flatMap(({ identifier }): Node[] => {
    const read = pathsFrom(identifier).slice(0, 2).at(-1) ?? identifier;
    const declarator =
      read.parent?.type === "VariableDeclarator" && read.parent.init === read ? read.parent : undefined;
    return declarator && (declarator.id.type === "ObjectPattern") === (read === identifier) ? [declarator.id] : [];
  });
  return [...patterns, ...copies]
    .flatMap((id): Node[] => (id.type === "ObjectPattern" ? id.properties.map((one) => one.value ?? one) : [id]))
    .filter((id) => id !== name && id.type === "Identifier")
    .flatMap((id) => narrowingsByPath(source, holderOf(source, id)).get(pathOf(id) ?? "") ?? [])
    .flatMap(({ node, by }) => (by === "assignment" ? [] : [{ node, by: "member" as const }]));
});

function narrowingBy(source: Source, path: Node): Narrowing["by"] | undefined {
  const node = wrapperOf(path);
  const { parent } = node;
  if (isWritten(node)) return "assignment";
  switch (parent?.type) {
    case "VariableDeclarator":
      return parent.id === node && parent.id.typeAnnotation ? "assignment" : undefined;
    case "MemberExpression":
      return parent.object === node ? narrowingOfObject(source, parent) : undefined;
    case "CallExpression":
      if (parent.callee === node) return parent.optional && isCondition(source, parent) ? "truthiness" : undefined;
      if (mayAssert(source, parent, path)) return "assertion";
      return isCondition(source, parent) && predicateOf(source, parent) !== "none" ? "guard" : undefined;
    case "BinaryExpression":
      if (!isCondition(source, parent)) return undefined;
      if (parent.operator === "in") return parent.right === node ? "guard" : undefined;
      if (parent.operator === "instanceof") return parent.left === node ? "guard" : undefined;
      return /^[!=]==?$/.test(parent.operator) ? "comparison" : undefined;
    case "SwitchStatement":
      return "comparison";
    default:
      if (parent?.type === "UnaryExpression" && parent.operator === "typeof") return "guard";
      return isCondition(source, node) ? "truthiness" : undefined;
  }
}

/** What a test of `x.a`, `x?.a.b` or `x.isA()` does to `x`. */
function narrowingOfObject(source: Source, member: TSESTree.MemberExpression): Narrowing["by"] | undefined {
  const call = member.parent.type === "CallExpression" && member.parent.callee === member ? member.parent : undefined;
  const predicate = call && predicateOf(source, call);
  if (predicate === "asserts") return "assertion";
  const mayGuard = predicate === "is" || (predicate === undefined && /^(is|has)/.test(keyName(member) ?? ""));
  if (call && mayGuard && isCondition(source, call)) return "guard";
  const chain = member.optional ? closest(member, ({ type }) => type === "ChainExpression") : undefined;
  const by = narrowingBy(source, chain ?? member);
  if (by === undefined || by === "assignment") return undefined;
  if (chain) return by === "truthiness" ? by : "comparison";
  // `x.a.b === 1` narrows `x.a`, and not `x`.
  return by === "member" ? undefined : "member";
}

/** Whether control depends on the value, or a constant holds it as a test to be made later. */
function isCondition(source: Source, expression: Node): boolean {
  const node = wrapperOf(expression);
  const { parent } = node;
  if (!parent) return false;
  if (parent.type === "LogicalExpression") {
    // In `x || y` and `x ?? y` the value of `x` is only passed on, unless the whole is tested.
    const isTest = parent.operator === "&&" || pathOf(node) === undefined;
    return (parent.left === node && isTest) || isCondition(source, parent);
  }
  if (parent.type === "UnaryExpression") return parent.operator === "!";
  if (parent.type === "BinaryExpression") return /^[!=]==?$/.test(parent.operator) && isCondition(source, parent);
  if (parent.type === "CallExpression") return parent.callee !== node && mayAssert(source, parent, node);
  if (parent.type !== "VariableDeclarator") return "test" in parent && parent.test === node;
  const [constant] =
    parent.init === node && parent.parent.kind === "const" ? source.code.getDeclaredVariables(parent) : [];
  const isTestedLater = ({ identifier }: Variable["references"][number]): boolean =>
    identifier.range[0] > parent.range[1] && isCondition(source, identifier);
  return parent.id.type === "Identifier" && !!constant?.references.some(isTestedLater);
}

function mayAssert(source: Source, call: TSESTree.CallExpression, argument: Node): boolean {
  if (call.parent.type !== "ExpressionStatement") return false;
  const verdict = isAssertionCall(source, call);
  if (verdict !== undefined) return verdict;
  if (/check|ensure|expect|must|ok|require|valid|verify/i.test(pathOf(call.callee) ?? "")) return true;
  // Any function of another file may be an assertion, which matters most for a union.
  const declared = variableAt(source, rootOf(call.callee)) && declaredAt(source, argument);
  return !!declared && (declared.isOptional || !isSingle(source, declared.type));
}

/** Whether a call narrows its arguments for the code after it. Undefined if neither its signature nor its name tells. */
export function isAssertionCall(source: Source, call: TSESTree.CallExpression): boolean | undefined {
  const predicate = predicateOf(source, call);
  return predicate ? predicate === "asserts" : /assert|invariant/i.test(pathOf(call.callee) ?? "") || undefined;
}

/** What the callee's signature says of its arguments: `asserts x`, `x is A` or nothing. Undefined if it is not in sight. */
function predicateOf(source: Source, call: TSESTree.CallExpression): "asserts" | "is" | "none" | undefined {
  const checker = checkerOf(source);
  const signatures = typeOf(source, call.callee)?.getCallSignatures() ?? [];
  if (checker && signatures.length > 0) {
    // `ts.TypePredicateKind`: This and Identifier, then AssertsThis and AssertsIdentifier.
    const kinds = signatures.map((one): number => checker.getTypePredicateOfSignature(one)?.kind ?? -1);
    return (["none", "is", "is", "asserts", "asserts"] as const)[Math.max(...kinds) + 1];
  }
  const results = signaturesOf(source, call.callee).map((fn) => "returnType" in fn && fn.returnType?.typeAnnotation);
  const predicate = results.find((type) => type && type.type === "TSTypePredicate");
  if (predicate) return "asserts" in predicate && predicate.asserts ? "asserts" : "is";
  // The compiler infers `x is A` for a function with no return type, but never `asserts`.
  const isSure = call.parent.type === "ExpressionStatement" || results.every(Boolean);
  return results.length > 0 && isSure ? "none" : undefined;
}

/** The declarations in this file, overloads included, of the function or the method of `this` that is called. */
function signaturesOf(source: Source, callee: Node): Node[] {
  const declared = declaredAt(source, callee);
  if (declared) return [resolveAlias(source, declared.type)].filter(({ type }) => type === "TSFunctionType");
  if (callee.type === "MemberExpression") {
    const members = callee.object.type === "ThisExpression" ? (memberAround(callee)?.owner.body.body ?? []) : [];
    return members.flatMap((one) =>
      one.type === "MethodDefinition" && keyName(one) === keyName(callee) ? [one.value] : [],
    );
  }
  return (variableAt(source, callee)?.defs ?? [])
    .flatMap(({ type, node }) =>
      type === "Parameter" ? [] : [node.type === "VariableDeclarator" ? (node.init ?? node) : node],
    )
    .filter((node) => isFunction(node) || node.type === "TSDeclareFunction");
}

/** The paths that comparing `selector` narrows: itself, and the object whose kind it may give. */
export function subjectsOf(selector: Node): Node[] {
  const path = withoutTypeof(selector);
  if (pathOf(path) === undefined) return [];
  const object = path.type === "MemberExpression" ? unwrap(path.object) : undefined;
  return object && object.type !== "ThisExpression" ? [path, object] : [path];
}

/** An object or a pattern that a variable was taken out of, and the names that comparing the variable narrows too. */
export function narrowingOriginOf(source: Source, selector: Node): { holder: Node; subjects: Node[] } | undefined {
  const name = variableAt(source, selector)?.identifiers[0];
  const parent = name?.parent;
  if (parent?.type === "VariableDeclarator" && parent.init) {
    const [, object] = subjectsOf(parent.init);
    return object && { holder: object, subjects: [object] };
  }
  if (parent?.type !== "Property" || parent.parent.type !== "ObjectPattern") return undefined;
  const pattern = parent.parent;
  const values = pattern.properties.flatMap((property) => (property.type === "Property" ? [property.value] : []));
  const init = pattern.parent.type === "VariableDeclarator" ? pattern.parent.init : undefined;
  const subjects = [...values, ...(init ? [init] : [])].filter((node) => node !== name && pathOf(node) !== undefined);
  return { holder: init ?? pattern, subjects };
}

/** The paths that a condition may narrow. */
export function narrowedBy(test: Node): Node[] {
  const subjects: Node[] = [];
  const pending = [test];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unwrap(next);
    const isOperator = node.type === "BinaryExpression" && /^([!=]==?|in|instanceof)$/.test(node.operator);
    if (node.type === "LogicalExpression" || isOperator) pending.push(node.right, node.left);
    else if (node.type === "UnaryExpression") pending.push(node.argument);
    else if (node.type === "CallExpression") pending.push(...node.arguments, ...receiverOf(node.callee));
    else subjects.push(...subjectsOf(node));
  }
  return subjects;
}

/** A method can be a guard on its `this`. */
function receiverOf(callee: Node): Node[] {
  return callee.type === "MemberExpression" && /^(is|has)/.test(keyName(callee) ?? "") ? [callee.object] : [];
}

/** More uses than this are not looked at, which keeps many dispatches on one variable cheap. */
const MOST_USES = 100;

/** The uses of the same path as `subject` in `range`, or undefined if there are too many. */
export function usesOf(source: Source, subject: Node, [start, end]: Range): Node[] | undefined {
  const roots = mentionsOf(source, holderOf(source, rootOf(subject)));
  const [first, last] = [start, end].map((offset) => firstIndexFrom(roots, offset, ({ range }) => range[0]));
  if ((last ?? 0) - (first ?? 0) > MOST_USES) return undefined;
  const path = pathOf(subject);
  return roots.slice(first, last).flatMap((name) => pathsFrom(name).filter((node) => pathOf(node) === path));
}

/** `a`, `a.b` and `a.b.c`, given the `a` of `a.b.c`. */
export function pathsFrom(root: Node): Node[] {
  const paths = [root];
  for (let node = wrapperOf(root); node.parent?.type === "MemberExpression"; node = wrapperOf(node.parent)) {
    if (node.parent.object !== node || pathOf(node.parent) === undefined) break;
    paths.push(node.parent);
  }
  return paths;
}

function wrapperOf(node: Node): Node {
  const { parent } = node;
  return parent?.type === "TSNonNullExpression" || parent?.type === "ChainExpression" ? wrapperOf(parent) : node;
}

/** The uses of a variable, or of `this` and the globals in a function, in source order. */
const mentionsOf = perNode((source: Source, holder: Variable | Node): Node[] => {
  const roots: Node[] = [];
  if ("defs" in holder) for (const { identifier } of holder.references) roots.push(identifier);
  else {
    walk(source, holder, (node) => void (node.type === "ThisExpression" && roots.push(node)));
    for (const one of referencesIn(source, holder.range)) if (!referencedVariable(one)) roots.push(one.identifier);
  }
  return roots.sort((a, b) => a.range[0] - b.range[0]);
});

/** The outermost function around `node`, or the program. What is narrowed in it can stay so in its closures. */
function outermostUnit(node: Node): Node {
  let unit = closest(node, isCodeUnit) ?? node;
  for (let outer = closest(unit, isCodeUnit); outer && outer.type !== "Program"; outer = closest(outer, isCodeUnit)) {
    unit = outer;
  }
  return unit;
}

/** Whether a use compiles whatever its type is. */
export function isIndifferent(use: Node): boolean {
  const node = wrapperOf(use);
  const { parent } = node;
  if (!parent || isWritten(node)) return true;
  if (parent.type === "TemplateLiteral") return parent.parent.type !== "TaggedTemplateExpression";
  if (parent.type === "BinaryExpression") return /^[!=]==?$/.test(parent.operator) || isJoinedToText(parent);
  if (parent.type === "UnaryExpression") return /^(!|typeof|void)$/.test(parent.operator);
  if (parent.type === "CallExpression") {
    return parent.callee !== node && TAKES_ANYTHING.test(pathOf(parent.callee) ?? "");
  }
  if (parent.type === "TSAsExpression") return /^TS(Any|Unknown)Keyword$/.test(parent.typeAnnotation.type);
  if (parent.type === "LogicalExpression") return parent.parent.type === "IfStatement";
  return "test" in parent && parent.test === node && parent.type !== "SwitchCase";
}

/** Whether a use is a child of a fragment or of a built-in element, which takes any string or number. */
export function isRenderedChild({ parent }: Node): boolean {
  const holder = parent?.type === "JSXExpressionContainer" ? parent.parent : undefined;
  if (holder?.type !== "JSXElement") return holder?.type === "JSXFragment";
  const { name } = holder.openingElement;
  return name.type === "JSXIdentifier" && /^[a-z]/.test(name.name);
}

const TAKES_ANYTHING = /^(String|Boolean|Number|JSON\["stringify"\]|console\["\w+"\])$/;

function isJoinedToText({ operator, left, right }: TSESTree.BinaryExpression): boolean {
  return operator === "+" && [left, right].some((side) => side.type === "Literal" && typeof side.value === "string");
}

/** Whether a use would still compile, and mean the same, if its type were `wide`. It needs type information. */
export function accepts(source: Source, use: Node, wide: Type): boolean {
  const checker = checkerOf(source);
  const type = typeOf(source, use);
  if (!checker || !type || isIndifferent(use) || checker.isTypeAssignableTo(wide, type)) return true;
  const node = wrapperOf(use);
  const { parent } = node;
  if (parent?.type === "MemberExpression" && parent.object === node) {
    const member = memberType(source, parent, parent.optional || node !== use ? wide.getNonNullableType() : wide);
    return member !== undefined && accepts(source, parent, member);
  }
  if (parent?.type === "BinaryExpression" || isRenderedChild(node)) {
    return checker.getBaseTypeOfLiteralType(wide) === checker.getBaseTypeOfLiteralType(type);
  }
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(node);
  const expected = compilerNode && checker.getContextualType(compilerNode as ts.Expression);
  return expected !== undefined && checker.isTypeAssignableTo(wide, expected);
}

/** The type that a member has by its declaration in `object`, whatever has been tested since. */
function memberType(source: Source, member: TSESTree.MemberExpression, object: Type): Type | undefined {
  const checker = checkerOf(source);
  if (!checker || intrinsicName(object) === "any") return object;
  if (object.getNonNullableType() !== object && object.isUnion()) return undefined;
  const name = keyName(member);
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(member.property);
  const symbol =
    member.property.type === "PrivateIdentifier"
      ? compilerNode && checker.getSymbolAtLocation(compilerNode)
      : checker.getPropertyOfType(checker.getApparentType(object), name ?? "");
  return symbol && checker.getTypeOfSymbol(symbol);
}
