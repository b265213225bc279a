import type { TSESTree } from "@typescript-eslint/utils";
import { type Place } from "../../../edit/declarations";
import { capturesOf, isAwaiting } from "../../../semantics/captures";
import { constantOf, readsOf, UNKNOWN, type Constant } from "../../../semantics/constants";
import { jumpTarget } from "../../../semantics/control/jumps";
import { indexHolding } from "../../../semantics/initialisation";
import { isCheckedJavaScript } from "../../../semantics/types/jsdoc";
import { closest, isFunction, isJump, isUsing, listOf, unwrap, type Node } from "../../../syntax/nodes";
import { isGlobalName, variableNamed } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { resultOf, type ArmResults, type Step } from "../detect/arm-results";
import { needsClassAccess } from "./class-access";
import { forwardingOf } from "./direct-handlers";
import { inputsOf, type HandlerBody, type Input, type InputObstacle } from "./handler-inputs";
import { localPlace, sharedPlace } from "./table-position";

/** Everything that is needed to write a dispatch, or two that belong together, as a table. */
export interface Table {
  readonly columns: readonly [Column, ...Column[]];
  readonly place: Place;
  /** What would make it a guess that the table behaves as the dispatch did. */
  readonly doubt: "guessed-keys" | "extra-await" | "checked-javascript" | undefined;
}

/** The arms of one dispatch, as entries. */
export interface Column {
  readonly outcome: ArmResults;
  /** The value of each step, if all are constants. Otherwise the entries are handlers. */
  readonly constants: readonly Constant[] | undefined;
  /** The code of each step that goes into its handler; its result, if it has one, comes last. */
  readonly pieces: ReadonlyMap<Step, HandlerBody>;
  readonly inputs: readonly Input[];
  /** The function that each step only calls, if they all take the inputs as they are and so need no handler. */
  readonly callees: ReadonlyMap<Step, string> | undefined;
  /** Where the arms end in an `await` each and have no other, that one moves "out" to the call. */
  readonly awaiting: "none" | "out" | "inside";
}

export type TableObstacle =
  | InputObstacle
  | "old-syntax"
  | "not-constant"
  | "repeated-key"
  | "no-place"
  | "shadowed-global"
  | "names-function"
  | "mixed-await";

/** Plans a table that is built once, or else, if `before` is given, one that is built just before that statement. */
export function tableOf(
  source: Source,
  outcomes: readonly [ArmResults, ...ArmResults[]],
  before?: Node,
): Table | TableObstacle {
  const { dispatch } = outcomes[0];
  if (source.ecmaVersion < (dispatch.selectors.length > 1 || outcomes.length > 1 ? 2020 : 2015)) return "old-syntax";
  if (!isGlobalName(source, "undefined", dispatch.head)) return "shadowed-global";
  const keys: Constant[] = [];
  for (const outcome of outcomes) {
    const own = keysOf(source, outcome);
    if (typeof own === "string") return own;
    for (const key of own) keys.push(key);
  }

  const placeFor = (constants: readonly Constant[]): Place | undefined => {
    const reads = new Set(readsOf(constants));
    return before ? localPlace(source, before, reads) : sharedPlace(source, dispatch.head, reads);
  };
  // Whoever vouches for the labels can vouch for the values too. TypeScript would need to know that none is undefined.
  const hasGuess = keys.some(({ isGuess }) => isGuess);
  const takesOnTrust = hasGuess && !source.isTypeScript && outcomes.length === 1;
  // Values that are not yet set where the table has to stand are read later, by handlers.
  const values = outcomes
    .map((outcome) => valuesOf(source, outcome, takesOnTrust))
    .map((constants) => {
      // In a table of paired steps, `undefined` means that there is no step.
      return outcomes.length > 1 && constants?.some(({ value }) => value === undefined) ? undefined : constants;
    });
  const eager = placeFor([...keys, ...values.flatMap((constants) => constants ?? [])]);
  const found = eager ?? placeFor(keys);
  const place = found && withClassAccess(source, found, outcomes);
  if (!place) return "no-place";
  if (!mapName(source, place)) return "shadowed-global";

  const columns: Column[] = [];
  for (const [at, outcome] of outcomes.entries()) {
    const column = columnOf(source, outcome, eager && values[at], place);
    if (typeof column === "string") return column;
    columns.push(column);
  }
  const timing = columns.some(({ awaiting }) => awaiting === "inside") ? "extra-await" : undefined;
  const typing = isCheckedJavaScript(source) ? "checked-javascript" : undefined;
  const doubt = hasGuess ? "guessed-keys" : (timing ?? typing);
  return { columns: columns as [Column, ...Column[]], place, doubt };
}

/** How the built-in `Map` is spelled at `place`, if it can be. */
export function mapName(source: Source, { body }: Place): string | undefined {
  if (isGlobalName(source, "Map", body)) return "Map";
  return source.ecmaVersion >= 2020 && isGlobalName(source, "globalThis", body) ? "globalThis.Map" : undefined;
}

/** A second label of one value never matches, and neither does NaN. Both are bugs, which a table would hide. */
function keysOf(source: Source, { steps }: ArmResults): Constant[] | TableObstacle {
  const constants: Constant[] = [];
  const seen = new Map<unknown, Set<unknown>>();
  for (const key of steps.flatMap(({ arm }) => arm.keys)) {
    const parts = key.map((node) => constantOf(source, node));
    if (!parts.every((part) => part !== undefined)) return "not-constant";
    const [first, second] = key.map((node, at) => identityOf(source, node, parts[at]));
    const seconds = seen.get(first) ?? new Set();
    if (seconds.has(second) || parts.some(({ value }) => Number.isNaN(value))) return "repeated-key";
    seen.set(first, seconds.add(second));
    constants.push(...parts);
  }
  return constants;
}

/** The same for labels that are known to be equal. */
export function identityOf(source: Source, label: Node, constant = constantOf(source, label)): unknown {
  return constant?.value === UNKNOWN ? `\0${source.code.getText(label)}` : constant?.value;
}

function valuesOf(source: Source, { mode, steps }: ArmResults, takesOnTrust: boolean): Constant[] | undefined {
  if (mode === "effect") return undefined;
  const values = steps.map(({ before, closing, value }) => {
    if (before.length > 0 || !closing) return undefined;
    return value ? constantOf(source, value) : { value: undefined };
  });
  return values.every((value): value is Constant => !!value && (takesOnTrust || !value.isGuess)) ? values : undefined;
}

/** Moves the table into the class if its handlers need the class's private members. */
function withClassAccess(source: Source, place: Place, outcomes: readonly ArmResults[]): Place | undefined {
  const site = outcomes[0]?.dispatch.head;
  const pieces = outcomes.flatMap(({ steps }) => steps.map((step) => pieceOf(step, false)));
  if (!site || place.isLocal || !needsClassAccess(source, pieces, site)) return place;
  const owner = closest(site, (node): node is TSESTree.ClassBody => node.type === "ClassBody")?.parent;
  const index = indexHolding(place.body, site);
  const holder = listOf(place.body)?.[index];
  if (owner?.type !== "ClassDeclaration" || !owner.id || (owner !== holder && owner.parent !== holder)) {
    return undefined;
  }
  const hasItsName = variableNamed(source, owner.id.name, site)?.defs[0]?.name === owner.id;
  const needsNames = outcomes.some(({ steps }) => steps.some(({ next }) => next));
  const canHold = hasItsName && !needsNames && !isDecorated(owner) && source.ecmaVersion >= 2022;
  return canHold && place.index <= index ? { ...place, index, owner } : undefined;
}

function columnOf(
  source: Source,
  outcome: ArmResults,
  constants: Constant[] | undefined,
  place: Place,
): Column | TableObstacle {
  const { steps, dispatch, assignment } = outcome;
  const { fallback, head } = dispatch;
  // The default stays in place, but the switch that a `break` in it leaves is gone.
  const { exits } = capturesOf(source, fallback?.body ?? []);
  if (exits.some((exit) => isJump(exit) && jumpTarget(exit) === head)) return "steers";
  // A function takes its name from the variable that it is first assigned to.
  const isNameless = (statement: Node): boolean => {
    const value = resultOf(source, outcome, statement);
    return value !== undefined && (isFunction(unwrap(value)) || unwrap(value).type === "ClassExpression");
  };
  if (assignment?.left.type === "Identifier" && dispatch.arms.some(({ body }) => body.some(isNameless))) {
    return "names-function";
  }

  const awaiting = awaitingOf(source, steps);
  // Awaiting a handler would also wait for a promise that the arm only passed on.
  const mayBePromise = ({ value }: Step): boolean =>
    !!value && !hasAwait(source, [value]) && !constantOf(source, value);
  if (awaiting === "inside" && (steps.some(mayBePromise) || addsPause(source, outcome))) return "mixed-await";
  const pieces = new Map(steps.map((step) => [step, pieceOf(step, awaiting === "out")]));
  const areChained = steps.some(({ next }) => next);
  const inputs = constants ? [] : inputsOf(source, [...pieces.values()], head, place, areChained);
  if (typeof inputs === "string") return inputs;
  // A handler leaves out the parameters after the last one that it uses, so the most used come first.
  inputs.sort((a, b) => b.uses.size - a.uses.size);
  // An arm that only calls, among arms that return, must not give that call's result.
  const givesAll = outcome.mode === "effect" || steps.every(({ value }) => value);
  const forwarding = givesAll && !constants ? forwardingOf(source, pieces, inputs, place) : undefined;
  return { outcome, constants, pieces, inputs: forwarding?.inputs ?? inputs, callees: forwarding?.callees, awaiting };
}

function pieceOf(step: Step, dropsAwait: boolean): HandlerBody {
  const piece = step.value ? [...step.before, step.value] : step.before;
  const awaited = dropsAwait ? finalAwait(step) : undefined;
  return awaited ? [...piece.slice(0, -1), awaited.argument] : piece;
}

/** The `await` with which a step ends, if it does. */
export function finalAwait({ before, value, closing }: Step): TSESTree.AwaitExpression | undefined {
  const last = closing ? undefined : before.at(-1);
  const expression = last?.type === "ExpressionStatement" ? last.expression : value;
  return expression?.type === "AwaitExpression" ? expression : undefined;
}

export function hasAwait(source: Source, piece: HandlerBody): boolean {
  return piece.some((node) => findNode(source, node, isAwaiting, isFunction));
}

function awaitingOf(source: Source, steps: readonly Step[]): Column["awaiting"] {
  if (!steps.some((step) => hasAwait(source, pieceOf(step, false)))) return "none";
  const isAlike = (step: Step): boolean => step.before.at(-1)?.type === "ThrowStatement" || !!finalAwait(step);
  const canMoveOut = steps.every((step) => !step.next && isAlike(step) && !hasAwait(source, pieceOf(step, true)));
  return canMoveOut ? "out" : "inside";
}

/** A handler is awaited whether it awaits or not. Code after an arm that did not would then run after the caller's. */
function addsPause(source: Source, { dispatch, steps, leaves, isLast }: ArmResults): boolean {
  const runsAfterwards = (node: Node): boolean => node.type === "TryStatement" || !!listOf(node)?.some(isUsing);
  const around = closest(dispatch.head, (node) => isFunction(node) || runsAfterwards(node));
  if ((isLast || leaves) && around && isFunction(around)) return false;

  const isAwait = (node: Node): boolean =>
    (node.type === "ExpressionStatement" ? node.expression : node).type === "AwaitExpression";
  const pausing = new Set<Step | undefined>();
  for (const step of steps.toReversed()) {
    const piece = pieceOf(step, false);
    const throwsAtOnce = step.halts && !hasAwait(source, piece);
    if (piece.some(isAwait) || pausing.has(step.next) || throwsAtOnce) pausing.add(step);
  }
  return pausing.size < steps.length;
}

/** A decorator may put another class behind the name. */
function isDecorated(owner: { decorators?: readonly Node[] }): boolean {
  return (owner.decorators?.length ?? 0) > 0;
}
