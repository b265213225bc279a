import type { Place } from "../../../edit/declarations";
import { isStringLiteral, pathOf, rootOf, withoutTypeof } from "../../../semantics/access-paths";
import { annotationAt, isPlainPrimitive } from "../../../semantics/types/annotations";
import { checkerOf, intrinsicName, typeOf } from "../../../semantics/types/checker";
import { assertsOf } from "../../../semantics/types/narrowed-before";
import { narrowingOriginOf, pathsFrom, subjectsOf, usesOf } from "../../../semantics/types/narrowing";
import { closest, enclosingFunction, isCodeUnit, siblingOf, type Node, type Range } from "../../../syntax/nodes";
import { isGlobalName } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { ArmResults, Step } from "../detect/arm-results";
import { endsInExit, type Dispatch } from "../detect/dispatch";
import { identityOf, type Column, type Table } from "../plan/table";
import { genericsFor, typeParametersAround, type Generics } from "./annotation-text";
import { DeclaredTyping } from "./from-annotations";
import { CheckedTyping } from "./from-checker";
import type { KeyType, TypeObstacle, Typing } from "./table-typing";

/** The annotations of a table in TypeScript. */
export interface TableTypes {
  /** One for each selector. */
  readonly keys: readonly string[];
  readonly columns: readonly ColumnTypes[];
  /** Set if the keys are all the members of a union or an enum, so that the table is a `Record`. */
  readonly record: RecordFacts | undefined;
}

export interface ColumnTypes {
  /** What an entry is, or what a handler returns. Undefined where the compiler is left to infer the table's type. */
  readonly result: string | undefined;
  readonly inputs: readonly string[];
  readonly generics?: Generics;
}

export interface RecordFacts {
  /** What `typeof` gives for every key. */
  readonly keyKind: string;
  /** Whether the compiler knew the switch to be exhaustive and code relies on it, so that a lookup cannot miss. */
  readonly isTotal: boolean;
  readonly hasOwnMethod: boolean;
  /** Where the default uses the selector as `never`, which the `Record` now checks in its place. */
  readonly neverUses: readonly Node[];
}

export function typingAt(source: Source, site: Node, place: Place): Typing {
  const checker = checkerOf(source);
  return checker ? new CheckedTyping(source, site, place, checker) : new DeclaredTyping(source, site, place);
}

/** `isLookedUpEarly` says that the entry is fetched ahead of its use, and so has to come from a `Map`. */
export function typesOf(source: Source, table: Table, isLookedUpEarly: boolean): TableTypes | TypeObstacle {
  const [{ outcome }] = table.columns;
  const { dispatch } = outcome;
  const typing = typingAt(source, dispatch.head, table.place);
  const keys = table.columns.flatMap((column) => column.outcome.steps.flatMap(({ arm }) => arm.keys));
  const labelsAt = (at: number): Node[] => keys.flatMap((key) => key[at] ?? []);
  const keyTypes = dispatch.selectors.map((selector, at) => typing.keyType(selector, labelsAt(at)));
  const [keyType] = keyTypes;

  if (narrowsSecondSelector(source, dispatch, typing)) return "needs-narrowing";

  const isWords = keyType?.text === "string" || keyType?.members?.every((member) => typeof member === "string");
  const mayInfer =
    keyTypes.length === 1 && table.columns.length === 1 && !!isWords && labelsAt(0).every(isStringLiteral);
  const found = table.columns.map((column) => genericTypes(source, column, table.place, mayInfer));
  const columns = found.filter((types) => typeof types !== "string");
  const obstacles = new Set(found.filter((types) => typeof types === "string"));

  const isSingle = keyTypes.length === 1 && table.columns.length === 1 && !outcome.movedDefault;
  const values = new Set(labelsAt(0).map((label) => identityOf(source, label)));
  const isCovered = keyTypes.length === 1 && keyType?.members?.every((member) => values.has(member)) === true;
  const [keyKind, otherKind] = new Set([...values].map((value) => typeof value));
  const isSpelled = columns.every(({ result }) => result !== undefined);
  const isPlain = isSingle && isSpelled && !otherKind && isGlobalName(source, "Record", table.place.body);
  const canBeRecord = isCovered && isPlain && isGlobalName(source, "Object", dispatch.head);

  const neverUses: Node[] = [];
  for (const column of table.columns) {
    for (const { use, obstacle, isInDefault } of narrowedUses(source, column.outcome.dispatch, typing)) {
      if (use && isInDefault && canBeRecord && !isLookedUpEarly) neverUses.push(use);
      else obstacles.add(obstacle);
    }
    if (!canBeRecord && reliesOnCoverage(source, column.outcome, keyType, isCovered)) obstacles.add("unknown-types");
  }
  if (obstacles.size > 0) return obstacles.has("needs-narrowing") ? "needs-narrowing" : "unknown-types";

  const isTotal = isTotalIfCovered(outcome);
  const isRecord = canBeRecord && keyKind && (isTotal || !isLookedUpEarly);
  const record = isRecord ? { keyKind, isTotal, hasOwnMethod: typing.hasOwnMethod(), neverUses } : undefined;
  return { keys: keyTypes.map(({ text }) => text), columns, record };
}

/** The paths that the tests of a dispatch narrow. */
function narrowedSubjects(source: Source, { selectors }: Dispatch, typing: Typing): Node[] {
  return selectors.flatMap((selector) => {
    const origin = narrowingOriginOf(source, selector);
    return [...subjectsOf(selector), ...(origin && typing.mayBeUnion(origin.holder) ? origin.subjects : [])];
  });
}

/** In `shape.kind === "disc" && shape.radius === 0`, the first test may be what lets the second compile. */
function narrowsSecondSelector(source: Source, { selectors: [first, second] }: Dispatch, typing: Typing): boolean {
  if (!second) return false;
  const [, object] = subjectsOf(first);
  const origin = object ? { holder: object, subjects: [object] } : narrowingOriginOf(source, first);
  const paths = new Set(pathsFrom(rootOf(withoutTypeof(second))).map((path) => pathOf(path)));
  return !!origin && origin.subjects.some((subject) => paths.has(pathOf(subject))) && typing.mayBeUnion(origin.holder);
}

/** Whether the compiler, if it finds that the cases meet every value, takes it that one of the arms has run. */
function isTotalIfCovered({ dispatch, mode, leaves, isLast }: ArmResults): boolean {
  if (dispatch.fallback || dispatch.head.type !== "SwitchStatement") return false;
  return mode === "assign" || (leaves && !siblingOf(dispatch.last) && !(mode === "effect" && isLast));
}

/** A `Map` may miss. That is a new error after an exhaustive switch, and hides an old one after a switch that lacks a member. */
function reliesOnCoverage(source: Source, outcome: ArmResults, key: KeyType | undefined, isCovered: boolean): boolean {
  if (!isTotalIfCovered(outcome) || key?.isOpen) return false;
  const isKnownPartial = key?.members !== undefined && !isCovered && checkerOf(source) !== undefined;
  return !(isKnownPartial && outcome.mode === "assign");
}

/** The types of a column. Where they name type parameters of the function or its class, the handlers are generic. */
function genericTypes(source: Source, column: Column, place: Place, mayInfer: boolean): ColumnTypes | TypeObstacle {
  const { dispatch, steps } = column.outcome;
  const plain = columnTypes(source, column, typingAt(source, dispatch.head, place), mayInfer);
  if (plain !== "unknown-types" || column.constants || steps.some(({ next }) => next)) return plain;
  const generic = { ...place, typeParameters: typeParametersAround(dispatch.head) };
  if (generic.typeParameters.length === 0 || place.isLocal) return plain;

  const types = columnTypes(source, column, typingAt(source, dispatch.head, generic), false);
  if (typeof types === "string") return types;
  const generics = genericsFor(source, [...types.inputs, types.result ?? ""], generic);
  return generics ? { ...types, generics } : plain;
}

function columnTypes(source: Source, column: Column, typing: Typing, mayInfer: boolean): ColumnTypes | TypeObstacle {
  const { outcome, pieces, awaiting } = column;
  const subjects = narrowedSubjects(source, outcome.dispatch, typing);
  const inputs = column.constants ? [] : typing.inputTypes([...pieces.values()], column.inputs, subjects);
  if (typeof inputs === "string") return inputs;
  if (!outcome.leaves && !outcome.isLast && outcome.steps.every((step) => asserts(source, step))) {
    return "needs-narrowing";
  }
  if (outcome.mode === "effect") {
    return { inputs, result: awaiting === "none" ? "void" : "unknown" };
  }
  const result = typing.resultType(outcome);
  // The name of an element's type depends on the library, but all elements have the same one.
  const isElement = ({ value }: Step): boolean => value?.type === "JSXElement" || value?.type === "JSXFragment";
  if (!result && mayInfer && awaiting === "none" && outcome.steps.every(isElement)) return { inputs, result };
  if (!result || outcome.steps.some((step) => endsInUntypedHalt(source, step))) return "unknown-types";
  const either = `${result.includes("=>") ? `(${result})` : result} | Promise<${result}>`;
  if (awaiting === "inside") return { inputs, result: either };
  const isAwaited =
    awaiting === "out" || (outcome.mode === "return" && enclosingFunction(outcome.dispatch.head)?.async);
  if (!isAwaited) return { inputs, result };
  const values = outcome.steps.flatMap((step) => (step.value && pieces.get(step)?.at(-1)) ?? []);
  return { inputs, result: { all: `Promise<${result}>`, none: result, some: either }[typing.promises(values)] };
}

/** What every arm asserts, the code after them may rely on. */
function asserts(source: Source, { before, halts }: Step): boolean {
  const calls = before.flatMap((statement) => (statement.type === "ExpressionStatement" ? [statement.expression] : []));
  return halts || calls.some((call) => call.type === "CallExpression" && assertsOf(source, call));
}

/** A helper that always throws is `void` to the compiler unless it is declared `never`. */
function endsInUntypedHalt(source: Source, { halts, before }: Step): boolean {
  const last = halts ? before.at(-1) : undefined;
  if (last?.type !== "ExpressionStatement") return false;
  const type = typeOf(source, last.expression);
  return !type || intrinsicName(type) !== "never";
}

interface NarrowedUse {
  readonly use: Node | undefined;
  readonly obstacle: TypeObstacle;
  readonly isInDefault: boolean;
}

/** The uses that stay in the function and need what the tests told the compiler: in the default, and after an arm that exits. */
function narrowedUses(source: Source, dispatch: Dispatch, typing: Typing): NarrowedUse[] {
  const { selectors, fallback, arms, head, last } = dispatch;
  const end = closest(head, isCodeUnit)?.range[1] ?? last.range[1];
  const hasExit = arms.some(({ body }) => endsInExit(body));
  // The values that an open type has left, when a few are ruled out, are still of that type.
  const leavesOnlyKeys = !!fallback && endsInExit(fallback.body);
  const found: NarrowedUse[] = [];
  const look = (subject: Node, range: Range, isInDefault: boolean): void => {
    const uses = usesOf(source, subject, range);
    if (!uses) found.push({ use: undefined, obstacle: "unknown-types", isInDefault });
    for (const use of uses ?? []) {
      const obstacle = typing.obstacleTo(use, subject);
      if (obstacle) found.push({ use, obstacle, isInDefault });
    }
  };
  for (const subject of narrowedSubjects(source, dispatch, typing)) {
    const isOpen = pathOf(subject) === pathOf(selectors[0]) && isPlainPrimitive(annotationAt(source, subject));
    const [first, final] = [fallback?.body[0], fallback?.body.at(-1)];
    if (first && final && !isOpen) look(subject, [first.range[0], final.range[1]], true);
    if (isOpen ? leavesOnlyKeys : hasExit) look(subject, [last.range[1], end], false);
  }
  return found;
}
