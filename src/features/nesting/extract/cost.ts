import type { TSESTree } from "@typescript-eslint/utils";
import { variablesOf } from "../../../semantics/captures";
import { usageOf } from "../../../semantics/fragment";
import { trailingComments } from "../../../syntax/comments";
import { isBlockScoped, isFunction, siblingOf, type Node } from "../../../syntax/nodes";
import { scopeAt, type Reference, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { sizeOf } from "../analysis/size";
import { canSee, homesFor, type Destination } from "./destination";
import { isFlag, protocolFor, type ExitSignal } from "./exit-signals";
import { hasEvolvingType, lostNarrowing } from "./narrowing";
import { crossingOf, type Parameter } from "./parameters";
import { cutOf, type Selection } from "./selection";
import { isType, signatureOf, type Signature } from "./signature";

/** A sound way to make a function of a cut. */
export interface Extraction {
  readonly cut: Selection;
  readonly home: Destination;
  readonly protocol: ExitSignal;
  readonly crossings: readonly Parameter[];
  /** The properties that a test outside has shown to be there, and that need a `!` in the new function. */
  readonly asserted: readonly Node[];
  readonly signature: Signature;
  /** How much it costs a reader: mostly, how many values cross. */
  readonly price: number;
}

/** What a function costs that takes and gives nothing. */
export const LOWEST_PRICE = 1000;
const PRICES = {
  fn: LOWEST_PRICE,
  closure: 1400,
  input: 10,
  output: 25,
  signal: 25,
  value: 40,
  wait: 30,
  assertion: 450,
  loneStatement: 15,
  trifle: 18,
};
/** A function of fewer statements seldom earns its name. */
const WORTH_A_NAME = 5;
/** Past this many parameters, a closure soon reads better. */
const MOST_INPUTS = 6;
const EXTRA_INPUT = 100;

/** What no extraction of `statements` can cost less than. It is much quicker to find than the extraction. */
export function lowestPriceOf(source: Source, statements: readonly TSESTree.Statement[]): number {
  const [first] = statements;
  return first
    ? (lowestPricesFrom(source, first)[statements.length] ??= estimate(source, first, statements))
    : Infinity;
}

/** By the number of statements. */
const lowestPricesFrom = perNode<Node, number[]>(() => []);

function estimate(source: Source, first: Node, statements: readonly TSESTree.Statement[]): number {
  const unit = scopeAt(source, first).variableScope;
  const variables = variablesOf(source, statements);
  let locals = 0;
  for (const variable of isFunction(unit.block) ? variables.keys() : []) {
    if (variable.scope.variableScope === unit && !isType(variable)) locals++;
  }
  const asFunction = PRICES.fn + locals * PRICES.input;
  return Math.min(PRICES.closure + variables.size, asFunction) + priceOfShape(source, statements);
}

/** `passesValue` says that the new function is to return the result of another, which is cut out of it in turn. */
export function bestExtraction(
  source: Source,
  statements: readonly TSESTree.Statement[],
  passesValue: boolean,
): Extraction | undefined {
  const cut = cutOf(source, statements);
  const protocol = cut && protocolFor(source, cut, passesValue);
  if (!cut || !protocol || mayEndInMarker(source, cut)) return undefined;
  let best: Extraction | undefined;
  for (const home of homesFor(source, cut)) {
    if (best && home.kind === "closure" && best.price <= PRICES.closure) continue;
    const one = extractionTo(source, cut, home, protocol);
    if (one && one.price < (best?.price ?? Infinity)) best = one;
  }
  return best;
}

/** Whether a constant is declared where the cut was: for the closure, or for the result. */
export function needsDeclaration({ home, protocol }: Pick<Extraction, "home" | "protocol">): boolean {
  return home.kind === "closure" || (protocol.kind === "signal" && !isFlag(protocol));
}

/** A comment after the last statement of a case may say that it falls through, and has to stay. */
function mayEndInMarker(source: Source, { last }: Selection): boolean {
  return last.parent.type === "SwitchCase" && !siblingOf(last) && trailingComments(source, last).length > 0;
}

function extractionTo(source: Source, cut: Selection, home: Destination, protocol: ExitSignal): Extraction | undefined {
  // A case needs braces for a new declaration, and they would hide its own from the other cases.
  const list = cut.first.parent;
  if (list.type === "SwitchCase" && needsDeclaration({ home, protocol }) && list.consequent.some(isBlockScoped)) {
    return undefined;
  }
  const crossings: Parameter[] = [];
  for (const [variable, references] of cut.captures.variables) {
    // Where a `var` in the cut is the same variable as one outside it, only a parameter can stand for that one.
    if (
      canSee(home, variable) &&
      (cut.sharedVars.has(variable) || !canBeCaptured(source, home, variable, references))
    ) {
      return undefined;
    }
    if (canSee(home, variable) || isType(variable)) continue;
    const crossing = crossingOf(source, cut, variable, references);
    if (!crossing) return undefined;
    crossings.push(crossing);
  }

  const outputs = new Set(crossings.filter(({ isOutput }) => isOutput).map(({ variable }) => variable));
  if (outputs.size > 0 && (protocol.kind !== "plain" || (outputs.size > 1 && source.ecmaVersion < 2015))) {
    return undefined;
  }
  const isCarried = (variable: Variable): boolean =>
    home.kind === "closure" ? usageOf(source, variable).lastWrite < 0 : !canSee(home, variable);
  const asserted = source.isTypeScript ? lostNarrowing(source, cut, isCarried, outputs) : [];
  if (!asserted) return undefined;

  const parts = { cut, home, protocol, crossings, asserted };
  const signature = signatureOf(source, parts);
  return signature && { ...parts, signature, price: priceOf(source, parts, outputs.size) };
}

/** The compiler does not follow an assignment into a closure, and then takes the variable for unassigned. */
function canBeCaptured(
  source: Source,
  home: Destination,
  variable: Variable,
  references: readonly Reference[],
): boolean {
  const [name] = variable.identifiers;
  if (!source.isTypeScript || home.kind !== "closure" || name?.parent.type !== "VariableDeclarator") return true;
  if (hasEvolvingType(variable)) return false;
  if (name.parent.init || name.parent.parent.parent.type.startsWith("For")) return true;
  return !!name.typeAnnotation && references.every((reference) => reference.isReadOnly());
}

function priceOf(
  source: Source,
  { cut, home, protocol, crossings, asserted }: Omit<Extraction, "price" | "signature">,
  outputs: number,
): number {
  const inputs = crossings.filter(({ isInput }) => isInput).length;
  const exits =
    protocol.kind === "signal" ? protocol.signals.size * PRICES.signal + (protocol.hasValue ? PRICES.value : 0) : 0;
  return (
    (home.kind === "closure" ? PRICES.closure + cut.captures.variables.size : PRICES.fn) +
    inputs * PRICES.input +
    Math.max(0, inputs - MOST_INPUTS) * EXTRA_INPUT +
    outputs * PRICES.output +
    exits +
    asserted.length * PRICES.assertion +
    (cut.captures.awaits ? PRICES.wait : 0) +
    priceOfShape(source, cut.statements)
  );
}

function priceOfShape(source: Source, statements: readonly TSESTree.Statement[]): number {
  const [first, second] = statements;
  const isTrifle = statements.reduce((sum, node) => sum + sizeOf(source, node), 0) < WORTH_A_NAME;
  const isLone = !second && first?.type === "IfStatement" && !first.alternate;
  return (isTrifle ? PRICES.trifle : 0) + (isLone ? PRICES.loneStatement : 0);
}
