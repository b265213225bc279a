import { Reach } from "../../../semantics/control/reachability";
import { checkerOf, servicesOf, typeOf, type Type } from "../../../semantics/types/checker";
import { closest, contains, isCodeUnit, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import type { Selection } from "./selection";

// The compiler narrows names and property paths along the flow of one function. None of that crosses a function's edge.

/** One mention of a path such as `node` or `this.options.mode`. */
interface Mention {
  readonly node: Node;
  readonly role: "tested" | "assigned" | "read";
}

/**
 * What the cut and the code after it lose in narrowing, if the cut becomes a function: the mentions of properties in it
 * that only need a `!`, or undefined if more is lost. `isCarried` says which variables keep their narrowed type on the
 * way in, and `outputs` do on the way out.
 */
export function lostNarrowing(
  source: Source,
  cut: Selection,
  isCarried: (variable: Variable) => boolean,
  outputs: ReadonlySet<Variable>,
): Node[] | undefined {
  const { range, first } = cut;
  const leaves =
    cut.captures.exits.length > 0 || cut.statements.some((node) => findNode(source, node, mayAssert, isFunction));
  const asserted: Node[] = [];
  for (const mentions of mentionsIn(source, outermostUnit(first)).values()) {
    const inside = mentions.filter(({ node }) => contains(range, node.range));
    const [entry] = inside;
    if (!entry) continue;
    const variable = entry.node.type === "Identifier" ? variableOf(source, entry.node) : undefined;
    if (variable?.identifiers.every((identifier) => contains(range, identifier.range))) continue;

    const wasNarrowed = mentions.some(({ node, role }) => role !== "read" && node.range[0] < range[0]);
    const use = inside.find(({ role }) => role !== "assigned");
    if (wasNarrowed && use && !(variable && isCarried(variable)) && mayBeNarrowed(source, use.node)) {
      if (!inside.every((mention) => onlyLosesNull(source, mention))) return undefined;
      asserted.push(...inside.map(({ node }) => node).filter(lacksAssertion));
    }

    const next = cut.end > Reach.inferredNo ? mentions.find(({ node }) => node.range[0] >= range[1]) : undefined;
    if (!next || next.role === "assigned" || (variable && outputs.has(variable))) continue;
    const isAssigned = inside.some(({ role }) => role === "assigned");
    const narrows = isAssigned || (leaves && inside.some(({ role }) => role === "tested"));
    if (narrows && mayBeNarrowed(source, next.node)) return undefined;
    if (isAssigned && wasNarrowed && isUnionTyped(source, next.node)) return undefined;
  }
  return asserted;
}

/** Whether the mention reads a property whose narrowed type is just its declared one without `null` and `undefined`. */
function onlyLosesNull(source: Source, { node, role }: Mention): boolean {
  if (role === "assigned" || node.type !== "MemberExpression" || node.computed) return false;
  // After `a?.b`, a `!` would also deny that `a` can be missing.
  if (source.code.getText(node).includes("?.")) return false;
  const [narrowed, wanted] = [typeOf(source, node), unnarrowedTypeOf(source, node)?.getNonNullableType()];
  return !!narrowed && !!wanted && narrowed === wanted;
}

function lacksAssertion({ parent }: Node): boolean {
  return parent?.type !== "TSNonNullExpression";
}

/** Whether something before the cut tests or assigns the variable. Without types, that is all that can be known. */
export function isTestedBefore(source: Source, cut: Selection, { name }: Variable): boolean {
  const mentions = mentionsIn(source, outermostUnit(cut.first)).get(name) ?? [];
  return mentions.some(({ node, role }) => role !== "read" && node.range[0] < cut.range[0]);
}

function mayAssert(node: Node): boolean {
  return node.type === "ThrowStatement" || (node.type === "Identifier" && /^(assert|invariant)/.test(node.name));
}

/** Constants keep their narrowing in a closure, so the search starts at the outermost function. */
function outermostUnit(node: Node): Node {
  let unit = closest(node, isCodeUnit) ?? node;
  for (let outer = closest(unit, isFunction); outer; outer = closest(outer, isFunction)) unit = outer;
  return unit;
}

/** The type that the path has where nothing narrows it. */
export function unnarrowedTypeOf(source: Source, node: Node): Type | undefined {
  const checker = checkerOf(source);
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(node);
  const symbol =
    compilerNode &&
    (checker?.getShorthandAssignmentValueSymbol(compilerNode.parent) ?? checker?.getSymbolAtLocation(compilerNode));
  return symbol && checker?.getTypeOfSymbol(symbol);
}

function mayBeNarrowed(source: Source, node: Node): boolean {
  if (node.type === "ThisExpression") return false;
  const declared = unnarrowedTypeOf(source, node);
  if (declared) return declared !== typeOf(source, node) && !isPlainBoolean(source, declared);
  return checkerOf(source) !== undefined || !isPlainlyTyped(source, node);
}

function isUnionTyped(source: Source, node: Node): boolean {
  const declared = unnarrowedTypeOf(source, node);
  return declared ? declared.isUnion() && !isPlainBoolean(source, declared) : !isPlainlyTyped(source, node);
}

function isPlainBoolean(source: Source, type: Type): boolean {
  return type === checkerOf(source)?.getBooleanType();
}

/** A variable whose annotation, or first value, shows a type that has nothing to narrow to. */
export function isPlainlyTyped(source: Source, node: Node): boolean {
  return node.type === "Identifier" && plainTypeOf(variableOf(source, node)) !== undefined;
}

/** Whether the compiler works out the variable's type from what is later put in it, which it does within one function. */
export function hasEvolvingType({ identifiers: [name] }: Variable): boolean {
  if (name?.parent.type !== "VariableDeclarator" || name.typeAnnotation || !name.parent.init) return false;
  const { init, parent } = name.parent;
  if (init.type === "ArrayExpression") return init.elements.length === 0;
  const isEmpty =
    (init.type === "Literal" && init.raw === "null") || (init.type === "Identifier" && init.name === "undefined");
  return isEmpty && parent.kind !== "const";
}

export function plainTypeOf(variable: Variable | undefined): string | undefined {
  const name = variable?.identifiers[0];
  const annotation = name?.typeAnnotation?.typeAnnotation;
  if (annotation) {
    return name.optional
      ? undefined
      : /^TS(Number|String|Boolean|Array)(Keyword|Type)$/.exec(annotation.type)?.[1]?.toLowerCase();
  }
  const init = name?.parent.type === "VariableDeclarator" ? name.parent.init : undefined;
  if (init?.type === "TemplateLiteral" && init.expressions.length > 0) return "string";
  const isWidened = name?.parent.parent?.type === "VariableDeclaration" && name.parent.parent.kind !== "const";
  return init?.type === "Literal" && isWidened && /^(number|string|boolean)$/.test(typeof init.value)
    ? typeof init.value
    : undefined;
}

const mentionsIn = perNode((source: Source, unit: Node): Map<string, Mention[]> => {
  const mentions = new Map<string, Mention[]>();
  walk(source, unit, (node) => {
    const path = pathOf(source, node);
    if (path === undefined) return;
    const list = mentions.get(path) ?? [];
    mentions.set(path, list);
    list.push({ node, role: roleOf(node) });
  });
  return mentions;
});

const LONGEST_PATH = 200;

function pathOf(source: Source, node: Node): string | undefined {
  const { parent } = node;
  if (node.type === "Identifier") {
    const isName =
      parent && (("key" in parent && parent.key === node) || ("property" in parent && parent.property === node));
    const isDeclared = parent?.type === "VariableDeclarator" && parent.id === node && !parent.init;
    return (isName && !("computed" in parent && parent.computed)) ||
      isDeclared ||
      (parent && isFunction(parent) && parent.body !== node)
      ? undefined
      : node.name;
  }
  if (node.type !== "MemberExpression" || node.range[1] - node.range[0] > LONGEST_PATH) return undefined;
  const text = source.code
    .getText(node)
    .replace(/\s+|[?!](?=[.[])/g, "")
    .replaceAll(".[", "[");
  return text.includes("(") ? undefined : text;
}

/** A test of `shape.kind`, or a call such as `isCircle(shape)`, narrows `shape` too. */
function roleOf(node: Node): Mention["role"] {
  const { parent } = node;
  if (parent?.type === "AssignmentExpression" && parent.left === node) return "assigned";
  if (parent?.type === "VariableDeclarator" && parent.id === node) {
    return node.type === "Identifier" && node.typeAnnotation ? "assigned" : "read";
  }
  for (let inner = node, outer = parent; outer && !isFunction(outer); inner = outer, outer = outer.parent) {
    if (("test" in outer && outer.test === inner) || outer.type === "LogicalExpression") return "tested";
    if (
      outer.type === "SwitchStatement" ||
      (outer.type === "BinaryExpression" && /^([!=]==?|in|instanceof)$/.test(outer.operator))
    ) {
      return "tested";
    }
    if (outer.type === "CallExpression" && mayAssert(rootOf(outer.callee))) return "tested";
    if (/(Statement|Declarator)$/.test(outer.type)) break;
  }
  return "read";
}

function rootOf(callee: Node): Node {
  const node = unwrap(callee);
  return node.type === "MemberExpression" ? node.object : node;
}
