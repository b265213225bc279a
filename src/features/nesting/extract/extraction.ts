// Checks one cut: whether it can be a function, and with which parameters, result and home.
import type { TSESTree } from "@typescript-eslint/utils";
import { declined, type Declined } from "../../../edit/rewrite";
import { isWritten } from "../../../semantics/access-paths";
import { declaredIn, fragmentOf, isVar, repeatsWithin, usageOf, type Fragment } from "../../../semantics/fragment";
import { isBuildTimeTest, isReactive } from "../../../semantics/placement/pinned";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { typeAt } from "../../../semantics/types/type-at";
import { commentsIn, isRegionDirective, trailingComments } from "../../../syntax/comments";
import {
  closest,
  contains,
  isCall,
  isCodeUnit,
  isUsing,
  listOf,
  siblingOf,
  statementsOf,
  unwrap,
  type Node,
} from "../../../syntax/nodes";
import { hasDynamicNames, type Reference, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { pointsOutside } from "./cut-comments";
import { declaresArrow, isType, MOST_PARAMETERS, PRICES, type Cut } from "./cuts";
import { canSee, homesFor, type Home } from "./destination";
import { exitsOf, isPrimitive, type Exits } from "./exits";
import { signatureOf, type Signature } from "./signature";

export type Obstacle =
  | "await-order"
  | "bound-to-function"
  | "comment"
  | "mixed-exits"
  | "narrowing"
  | "poor-cut"
  | "several-results"
  | "shared-variable"
  | "too-many-functions"
  | "too-many-parameters"
  | "too-small"
  | "unknown-type";

/** The variable whose value comes back. */
export interface Result {
  readonly variable: Variable;
  /**
   * The function gets it as a "parameter"; or has it "declared" by the cut, and then the caller says `const x = f()`;
   * or has it "redeclared" with its first value, or "assigned" before any read; or needs none, as each path ends in an assignment that is "returned".
   */
  readonly start: "parameter" | "declared" | "redeclared" | "assigned" | "returned";
  /** The assignments that become `return` statements. */
  readonly assignments: readonly TSESTree.AssignmentExpression[];
}

export interface Outline {
  readonly cut: Cut;
  readonly fragment: Fragment;
  readonly exits: Exits;
  readonly home: Home;
  readonly parameters: readonly Variable[];
  readonly result: Result | undefined;
}

/** A sound way to make a function of a cut. */
export interface Extraction extends Outline {
  readonly signature: Signature;
  /** What its parameters, exits and home cost a reader. */
  readonly price: number;
}

export function extractionOf(source: Source, cut: Cut): Extraction | Declined<Obstacle> {
  if (isFixedInPlace(source, cut)) return declined("bound-to-function");
  if (pointsOutside(source, cut)) return declined("comment");
  const fragment = fragmentOf(source, cut.statements);
  const exits = exitsOf(source, cut, fragment);
  if ("reason" in exits) return exits;
  // A case without braces has no room for the constant that holds the value.
  if (exits.kind === "value" && cut.first.parent.type === "SwitchCase") return declined("mixed-exits");

  let failure: Declined<Obstacle> | undefined;
  let best: Extraction | undefined;
  for (const home of homesFor(source, cut, fragment)) {
    const outline = outlineOf(source, { cut, fragment, exits, home });
    const signature = "reason" in outline ? outline : signatureOf(source, outline);
    if ("reason" in signature) failure ??= signature;
    if ("reason" in signature || "reason" in outline) continue;
    const price = priceOf(source, outline) + signature.price;
    if (!best || price < best.price) best = { ...outline, signature, price };
    // Further in, it may see the functions that it would have to be given here.
    if (!outline.parameters.some(isLocalFunction)) break;
  }
  return best ?? failure ?? declined("bound-to-function");
}

function isLocalFunction({ defs: [definition] }: Variable): boolean {
  return definition?.type === "FunctionName" || declaresArrow(definition?.parent);
}

function isFixedInPlace(source: Source, { statements, first, last, range }: Cut): boolean {
  const isFollowed = siblingOf(last) !== undefined;
  // A comment after the last statement of a case may say that it falls through.
  const mayEndInMarker = last.parent.type === "SwitchCase" && !isFollowed && trailingComments(source, last).length > 0;
  if (mayEndInMarker || (isFollowed && statements.some(isUsing))) return true;
  // A bundler drops what a build-time test rules out, but may keep a function that only such code calls.
  const around = closest(
    first,
    (node) => isCodeUnit(node) || (node.type === "IfStatement" && isBuildTimeTest(source, node.test)),
  );
  return (
    around?.type === "IfStatement" ||
    hasDynamicNames(source, first) ||
    commentsIn(source, range).some(isRegionDirective)
  );
}

function outlineOf(source: Source, parts: Omit<Outline, "parameters" | "result">): Outline | Declined<Obstacle> {
  const { cut, fragment, exits, home } = parts;
  const crossing = [...fragment.variables.keys()].filter((variable) => !isType(variable) && !canSee(home, variable));
  const escaping = fragment.escaping();
  const comesBack = (one: Variable): boolean =>
    isAssigned(fragment, one) && fragment.passing(one) === "copy-and-return";
  const returned = exits.kind === "direct" ? [] : crossing.filter(comesBack);
  const [variable, another] = [...escaping, ...returned];
  if (another || (variable && exits.kind !== "none")) return declined("several-results");

  const result = variable && resultOf(source, cut, fragment, variable);
  // A function that always gives the same constant says nothing.
  const [only, second] = result?.assignments ?? [];
  if (!second && only?.right.type === "Literal") return declined("shared-variable");
  const parameters = crossing.filter((one) => one !== variable || result?.start === "parameter");
  if (parameters.length > MOST_PARAMETERS) return declined("too-many-parameters");

  const isSound =
    !crossing.some((one) => isReactive(source, one)) &&
    crossing.every((one) => fragment.passing(one) !== "impossible" && !leavesHusk(cut, one, one === variable)) &&
    declaredIn(source, cut.statements).every((one) => startsAfresh(cut, one)) &&
    (!variable ||
      ((escaping.length === 0 || canBeDeclaredAfter(source, cut, variable)) &&
        !mayBeUnwrapped(source, fragment, variable)));
  if (!isSound) return declined("shared-variable");
  parameters.sort((a, b) => (a.identifiers[0]?.range[0] ?? 0) - (b.identifiers[0]?.range[0] ?? 0));
  return { ...parts, parameters, result };
}

function isAssigned({ variables }: Fragment, variable: Variable): boolean {
  return !!variables.get(variable)?.some((reference) => reference.isWrite());
}

function resultOf(source: Source, cut: Cut, fragment: Fragment, variable: Variable): Result {
  const references = fragment.variables.get(variable);
  if (!references) return { variable, start: "declared", assignments: [] };
  const assignments = (fragment.exits.length === 0 && lastAssignments(cut.statements, references)) || [];
  if (assignments.length === references.length) return { variable, start: "returned", assignments };
  const isPlain = fragment.exits.length === 0 && variable.defs.length === 1 && !isCompilerChecked(source);
  if (isPlain && isAssignedFirst(cut, references)) {
    return { variable, start: "assigned", assignments: [] };
  }
  return { variable, start: hasFirstValue(source, cut, variable) ? "redeclared" : "parameter", assignments: [] };
}

/** Whether the first use is a statement of the cut such as `options = {}`, so that the old value is of no use to it. */
function isAssignedFirst({ first }: Cut, references: readonly Reference[]): boolean {
  const [write, next] = references.toSorted((a, b) => a.identifier.range[0] - b.identifier.range[0]);
  const node = write?.identifier.parent;
  if (node?.type !== "AssignmentExpression" || node.operator !== "=" || node.left !== write?.identifier) return false;
  return (
    node.parent.parent === first.parent &&
    node.parent.type === "ExpressionStatement" &&
    node.parent.range[0] === node.left.range[0] &&
    !(next && contains(node.range, next.identifier.range)) &&
    references.every(({ from }) => from.variableScope === write.from.variableScope)
  );
}

/** Whether the variable still holds the constant that it is declared with, as in `let found = false`. */
function hasFirstValue(source: Source, { first, range }: Cut, variable: Variable): boolean {
  const [definition] = variable.defs;
  if (definition?.type !== "Variable" || definition.parent.kind !== "let" || repeatsWithin(first, variable)) {
    return false;
  }
  const { id, init, definite, parent } = definition.node;
  // Without an annotation, the compiler would infer an array's type anew in each function.
  const isList = init?.type === "ArrayExpression" && (!!id.typeAnnotation || !isCompilerChecked(source));
  const parts = isList ? init.elements : init?.type === "ObjectExpression" ? init.properties : undefined;
  const isEmpty = parts?.length === 0 && !usageOf(source, variable).isUsedByClosure;
  const isConstant = !init || isEmpty || (init.type === "Literal" && !("regex" in init));
  const isUntouched = ({ identifier, init: isFirst }: Reference): boolean =>
    !!isFirst || (identifier.range[0] >= range[0] && identifier.parent.type !== "TSNonNullExpression");
  return (
    id === definition.name &&
    isConstant &&
    !definite &&
    !!listOf(parent.parent) &&
    variable.references.every(isUntouched)
  );
}

/** The assignments to `references` in which the statements end, if each path ends in one or throws. */
function lastAssignments(
  statements: readonly TSESTree.Statement[],
  references: readonly Reference[],
): Result["assignments"] | false {
  const last = statements.at(-1);
  if (last?.type === "IfStatement" && last.alternate) {
    const [first, second] = [last.consequent, last.alternate].map((arm) =>
      lastAssignments(statementsOf(arm), references),
    );
    return !!first && !!second && [...first, ...second];
  }
  const node = last?.type === "ExpressionStatement" ? last.expression : undefined;
  if (node?.type !== "AssignmentExpression" || node.operator !== "=") return last?.type === "ThrowStatement" && [];
  // An assignment gives a function or a class without a name that of the variable.
  const isNamedByIt = /(Function|Class)Expression$/.test(node.right.type);
  return !isNamedByIt && references.some(({ identifier }) => identifier === node.left) && [node];
}

/** Whether the caller would keep a `let` that nothing changes any more, or that is set just once, beside its declaration. */
function leavesHusk({ first, range }: Cut, { defs: [definition], references }: Variable, isResult: boolean): boolean {
  if (definition?.type !== "Variable" || definition.parent.kind === "const") return false;
  const writes = references.filter((reference) => reference.isWrite() && !reference.init);
  if (writes.length === 0 || writes.some(({ identifier }) => !contains(range, identifier.range))) return false;
  return !isResult || (!definition.node.init && definition.parent.parent === first.parent);
}

/** In a loop, a `var` keeps its value from one pass to the next, and all closures share it. */
function startsAfresh({ first }: Cut, variable: Variable): boolean {
  if (!isVar(variable) || !repeatsWithin(first, variable)) return true;
  const { references, scope } = variable;
  const [write, next] = references;
  const declarator = write?.identifier.parent;
  if (declarator?.type !== "VariableDeclarator") return references.length === 0;
  const region = declarator.parent.parent;
  if (region.type === "IfStatement" || (next && contains(declarator.range, next.identifier.range))) return false;
  return references.every(
    ({ identifier, from }) => contains(region.range, identifier.range) && from.variableScope === scope,
  );
}

/** Whether `const x = f()` can stand for the cut's own declaration of `x`. */
function canBeDeclaredAfter(source: Source, { first, range }: Cut, variable: Variable): boolean {
  const [definition, another] = variable.defs;
  if (definition?.type !== "Variable" || another || definition.node.id !== definition.name) return false;
  if (definition.parent.parent !== first.parent || isUsing(definition.parent) || variable.scope.type === "global") {
    return false;
  }
  const changesLater = usageOf(source, variable).lastWrite >= range[1];
  return variable.references.every(({ identifier, from }) => {
    const isInClosure = from.variableScope !== variable.scope.variableScope;
    if (contains(range, identifier.range)) return !isInClosure || (!changesLater && definition.parent.kind === "const");
    // A hoisted function can run while the cut does.
    const hoisted = isInClosure ? closest(identifier, ({ type }) => type === "FunctionDeclaration") : undefined;
    return identifier.range[0] >= range[1] && (!hoisted || contains(hoisted.range, range));
  });
}

/** An async function that returns a promise gives what that promise does. */
function mayBeUnwrapped(source: Source, { awaits, yields }: Fragment, { defs, references }: Variable): boolean {
  if (!awaits && !yields) return false;
  const isSettled = (value: Node): boolean =>
    isPrimitive(value) || /^((Await|Object|Array)Expression|Literal)$/.test(value.type) || isSettledType(value);
  const isSettledType = (value: Node): boolean =>
    /^(string|number|boolean|Array|Map|Set)$/.test(typeAt(source, value)?.kind ?? "");
  const isPlainWrite = ({ identifier: { parent }, writeExpr }: Reference): boolean =>
    !writeExpr || (/^(VariableDeclarator|AssignmentExpression)$/.test(parent.type) && isSettled(unwrap(writeExpr)));
  const isLoopVariable = defs[0]?.node.parent?.parent?.type.startsWith("For");
  return defs[0]?.type !== "Variable" || !!isLoopVariable || !references.every(isPlainWrite);
}

function priceOf(source: Source, { cut, fragment, exits, home, parameters, result }: Outline): number {
  const reassigned = parameters.filter((one) => isAssigned(fragment, one));
  // `f(); return true;` says more than `return f();`.
  const isConstant = exits.values.length === 1 && exits.values[0]?.type === "Literal" && !exits.ending;
  const isFilledIn = (one: Variable): boolean =>
    !!fragment.variables
      .get(one)
      ?.some(({ identifier: { parent } }) => parent.type === "MemberExpression" && isWritten(parent));
  // Where the function's other helpers assign a variable too, that is its way of working.
  const isSharedWrite = ([variable, uses]: [Variable, readonly Reference[]]): boolean =>
    canSee(home, variable) && uses.some((use) => use.isWrite()) && !usageOf(source, variable).isWrittenByClosure;
  return (
    parameters.filter(isLocalFunction).length * PRICES.functionAsParameter +
    (exits.signal && parameters.some(isFilledIn) ? PRICES.signalAndOutput : 0) +
    (home.isClosure && [...fragment.variables].some(isSharedWrite) ? PRICES.sharedWrite : 0) +
    (result ? priceOfResult(cut, fragment, result) : 0) +
    parameters.length * PRICES.parameter +
    reassigned.length * PRICES.reassignedParameter +
    (exits.signal || isConstant ? PRICES.signal : 0) +
    home.price
  );
}

/** A function that gives a value reads best if it does nothing else, and if its caller has a use for that value. */
function priceOfResult(cut: Cut, fragment: Fragment, { variable, start }: Result): number {
  const { statements, first, range } = cut;
  const isOverwritten =
    start !== "assigned" && start !== "returned" && isAssignedFirst(cut, fragment.variables.get(variable) ?? []);
  const hasEffect = (node: Node): boolean => node.type === "ExpressionStatement" && isCall(node.expression);
  const startsElsewhere = start === "declared" && first.type !== "VariableDeclaration";
  const next = variable.references.find(({ identifier }) => identifier.range[0] >= range[1]);
  const write = next?.isWriteOnly()
    ? closest(next.identifier, ({ type }) => type === "ExpressionStatement")
    : undefined;
  const isInPath = !!write?.parent && contains(write.parent.range, range);
  const readsIn = (node: Node): boolean =>
    variable.references.some((use) => use.isRead() && contains(node.range, use.identifier.range));
  return (
    (statements.some(hasEffect) ? PRICES.resultAndEffects : 0) +
    (startsElsewhere ? PRICES.twoJobs : 0) +
    (isInPath && !readsIn(write) ? PRICES.unusedResult : 0) +
    (isOverwritten ? PRICES.unusedValue : 0) +
    (start === "redeclared" ? PRICES.repeatedDefault : 0)
  );
}
