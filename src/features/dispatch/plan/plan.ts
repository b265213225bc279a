// Plans a table: its keys, its shape, its place and its types, and whether it provably does what the dispatch did.
import type { Place } from "../../../edit/declarations";
import { declined, type Declined } from "../../../edit/rewrite";
import { constantOf, readsOf, UNKNOWN, type Constant } from "../../../semantics/constants";
import { isTooLargeToRewrite } from "../../../semantics/control/nesting-limit";
import { isCompilerChecked } from "../../../semantics/types/checker";
import { placementOf } from "../../../semantics/placement/leaving";
import { isBuildTimeTest } from "../../../semantics/placement/pinned";
import { checksJavaScript } from "../../../semantics/project/compiler";
import { mayWrite } from "../../../semantics/project/features";
import type { Node } from "../../../syntax/nodes";
import { isGlobalName } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";
import { isForSpeed } from "../detect/readability";
import {
  dataShapeOf,
  findArmObstacle,
  handlerShapeOf,
  hasLongArm,
  isHopelessLookup,
  isUnfinished,
  type Purpose,
  type Shape,
} from "../shape/shapes";
import { typesOf, type TableTypes } from "../types/table-types";
import { localPlace, reachOf, sharedPlace } from "./table-position";

/** One dispatch, and what its arms become. */
export interface Part {
  readonly outcome: ArmResults;
  readonly shape: Shape;
}

/** What makes it a guess that a table behaves and compiles as the dispatch did. */
export type Doubt = "guessed-constants" | "guessed-types" | "inferred-literals" | "trusts-coverage" | "unknown-caller";

export interface TablePlan {
  /** Two for paired steps. */
  readonly parts: readonly [Part, ...Part[]];
  readonly place: Place;
  /** Undefined in JavaScript that no compiler checks. */
  readonly types: TableTypes | undefined;
  readonly doubt: Doubt | undefined;
}

/** Plans a table that is built once, or else, if `before` is given, one that is built just before that statement. */
export function planOf(
  source: Source,
  outcomes: readonly [ArmResults, ...ArmResults[]],
  purpose: Purpose,
  before?: Node,
): TablePlan | Declined {
  const [outcome] = outcomes;
  const { head, selectors } = outcome.dispatch;
  if (outcomes.some((each) => isUnfinished(source, each))) return declined("unfinished");
  const data = purpose === "lookup" || purpose === "hoist" ? dataShapeOf(source, outcome) : undefined;
  if (!data && outcomes.some((each) => hasLongArm(source, each, purpose))) return declined("long-arm");
  if (isTooLargeToRewrite(source, head)) return declined("too-large");
  if (purpose !== "fallthrough" && outcomes.some(({ dispatch }) => isForSpeed(source, dispatch))) {
    return declined("for-speed");
  }
  if (selectors.some((selector) => isBuildTimeTest(source, selector))) return declined("build-time");
  if (data && "reason" in data) return data;
  if (!data && purpose === "lookup" && isHopelessLookup(outcome)) return declined("unlike-arms");
  const constants: Constant[] = [];
  for (const each of outcomes) {
    const keys = keysOf(source, each);
    if ("reason" in keys) return keys;
    const obstacle = findArmObstacle(source, each);
    if (obstacle) return obstacle;
    for (const key of keys) constants.push(key);
  }

  // One value that is fetched ahead cannot tell an entry of `undefined` from a miss.
  const hasUndefined = data?.kind === "values" && data.columns[0]?.constants.some(({ value }) => value === undefined);
  if (purpose === "hoist" ? data?.kind === "set" || hasUndefined : data?.kind === "set" && selectors.length > 1) {
    return declined("no-choice");
  }
  const needsChaining = selectors.length > 1 || outcomes.length > 1;
  if (!mayWrite(source, "ES2015") || !mayWrite(source, "Map") || (needsChaining && !mayWrite(source, "?."))) {
    return declined("old-syntax");
  }
  const cells = data?.columns.flatMap((column) => column.constants.slice(0, outcome.steps.length)) ?? [];
  const reads = new Set(readsOf([...constants, ...cells]));
  const place = before ? localPlace(source, before, reads) : sharedPlace(source, head, reads);
  if (!place) return declined("no-place");
  const isShadowed =
    !isGlobalName(source, "undefined", head) || !builtInName(source, data?.kind === "set" ? "Set" : "Map", place);
  if (isShadowed) return declined("shadowed-global");

  const found: Part[] = [];
  for (const each of outcomes) {
    const shape = data ?? handlerShapeOf(source, each, place, purpose);
    if ("reason" in shape) return shape;
    found.push({ outcome: each, shape });
  }
  const parts = found as [Part, ...Part[]];
  const isTyped = isCompilerChecked(source) || checksJavaScript(source);
  const types = isTyped ? typesOf(source, parts, place, purpose) : undefined;
  if (types && "reason" in types) return types;
  // A cell in a callback becomes a variable from outside it, which one that is sent elsewhere would not see.
  const holes = data?.columns.flatMap((column) => column.holes) ?? [];
  const reaches = [reachOf(source, head, place), ...holes.map((hole) => placementOf(source, hole, head))];
  if (reaches.includes("never")) return declined("out-of-reach");
  // Labels of unknown value may be equal, and then the last would win in place of the first.
  const isGuess =
    constants.some(({ value }) => value === UNKNOWN) || [...constants, ...cells].some((one) => one.isGuess);
  return {
    parts,
    place,
    types,
    doubt: isGuess ? "guessed-constants" : reaches.includes("review") ? "unknown-caller" : types?.doubt,
  };
}

/** How a built-in class is spelled at `place`, if it can be. */
export function builtInName(source: Source, name: "Map" | "Set", { body }: Place): string | undefined {
  if (isGlobalName(source, name, body)) return name;
  return mayWrite(source, "globalThis") && isGlobalName(source, "globalThis", body) ? `globalThis.${name}` : undefined;
}

/** A second label of one value never matches, and neither does NaN. Both are bugs, which a table would hide. */
function keysOf(source: Source, { steps }: ArmResults): Constant[] | Declined {
  const constants: Constant[] = [];
  const seen = new Map<unknown, Set<unknown>>();
  for (const key of steps.flatMap(({ arm }) => arm.keys)) {
    const parts = key.map((node) => constantOf(source, node));
    if (!parts.every((part) => part !== undefined)) return declined("not-constant");
    const [first, second] = key.map((node, at) => identityOf(source, node, parts[at]));
    const seconds = seen.get(first) ?? new Set();
    if (seconds.has(second) || parts.some(({ value }) => Number.isNaN(value))) return declined("repeated-key");
    seen.set(first, seconds.add(second));
    constants.push(...parts);
  }
  return constants;
}

/** The same for labels that are known to be equal. */
export function identityOf(source: Source, label: Node, constant = constantOf(source, label)): unknown {
  return constant?.value === UNKNOWN ? `\0${source.code.getText(label)}` : constant?.value;
}
