// The annotations of a table in checked code, and whether it is a `Record` or a `Map`.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Place } from "../../../edit/declarations";
import { isBindingName } from "../../../edit/fresh-names";
import { declined, type Declined } from "../../../edit/rewrite";
import { lastSegmentOf, pathOf, variableAt } from "../../../semantics/access-paths";
import { isClass, lineageOf } from "../../../semantics/classes";
import { fragmentOf } from "../../../semantics/fragment";
import { compilerOptionsOf } from "../../../semantics/project/compiler";
import { declaredAt } from "../../../semantics/types/annotations";
import { checkerOf, typeOf } from "../../../semantics/types/checker";
import { isAssertionCall, isIndifferent, narrowingsBefore } from "../../../semantics/types/narrowing";
import { declaredTypeAt, typeAt, typeOfAnnotation } from "../../../semantics/types/type-at";
import { enclosingFunction, isCall, siblingOf, type Node } from "../../../syntax/nodes";
import { isGlobalName, resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { resultOf, type ArmResults } from "../detect/arm-results";
import { loneDeclarator } from "../plan/assigned-variable";
import type { Doubt, Part } from "../plan/plan";
import type { HandlerBody, Input } from "../shape/handler-inputs";
import type { DataShape, HandlerShape, Purpose } from "../shape/shapes";
import type { Column } from "../shape/template";
import { resultAnnotationOf, unionText, valueTypeOf, type CellType } from "./cell-types";
import { enumNamedBy, keyTypeOf, type KeyType } from "./key-type";
import { needsNarrowing, subjectsNarrowedBy } from "./lost-narrowing";

export interface TableTypes {
  /** One for each selector. */
  readonly keys: readonly KeyType[];
  readonly parts: readonly PartTypes[];
  /** Whether the table is a `Record`, and its lookup has no check. */
  readonly isRecord: boolean;
  readonly doubt: Doubt | undefined;
}

export interface PartTypes {
  /** One for each column. For handlers, the one type that they return. */
  readonly cells: readonly CellType[];
  readonly inputs: readonly string[];
}

export function typesOf(
  source: Source,
  parts: readonly [Part, ...Part[]],
  place: Place,
  purpose: Purpose,
): TableTypes | Declined {
  const [{ outcome, shape }] = parts;
  const { selectors } = outcome.dispatch;
  if (parts.some((part) => needsNarrowing(source, part.outcome.dispatch))) return declined("needs-narrowing");
  const labels = parts.flatMap((part) => part.outcome.steps.flatMap(({ arm }) => arm.keys));
  const keys = selectors.map((selector, at) =>
    keyTypeOf(
      source,
      selector,
      labels.flatMap((key) => key[at] ?? []),
      place.body,
    ),
  );
  if (!keys.every((key) => key !== undefined)) return declined("unknown-key-type");
  const types = parts.map((part) =>
    part.shape.kind === "handlers"
      ? handlerTypes(source, part.outcome, part.shape, place)
      : dataTypes(source, part.outcome, part.shape, place),
  );
  if (!types.every((one) => one !== undefined)) return declined("unknown-cell-type");
  const cells = types.flatMap((one) => one.cells);
  const doubt =
    source.isTypeScript && !keys.some(({ isGuess }) => isGuess)
      ? cells.find((cell) => cell.doubt)?.doubt
      : "guessed-types";

  const [key] = keys;
  const reliance =
    key?.isCovered === false ? undefined : parts.map((part) => relianceOf(source, part.outcome)).find(Boolean);
  const suitsRecord =
    key?.suitsRecord &&
    purpose === "lookup" &&
    shape.kind !== "set" &&
    !outcome.movedDefault &&
    isGlobalName(source, "Record", place.body);
  // A miss gives `undefined` from a `Record` of values, as it did from the switch.
  const keepsMiss = shape.kind === "values" && givesUndefinedOnMiss(source, outcome);
  if (suitsRecord && keepsMiss && key.isCovered === true && keys.length === 1) {
    return { keys, parts: types, isRecord: true, doubt };
  }
  if (!reliance) return { keys, parts: types, isRecord: false, doubt };
  // Without the members of the type in sight, that the file compiles is the evidence that the labels cover it.
  const losesValue =
    !outcome.leaves &&
    !outcome.steps.every(
      ({ value }) => value?.parent?.type === "AssignmentExpression" && isUnset(source, value.parent.left),
    );
  if (!suitsRecord || losesValue || (key.isCovered !== true && reliance !== "declared")) {
    return declined("relies-on-coverage");
  }
  return { keys, parts: types, isRecord: true, doubt: keepsMiss ? "guessed-types" : "trusts-coverage" };
}

/** What every arm asserts, the code after them may rely on. */
function assertsInEveryArm(source: Source, { steps, leaves, isLast }: ArmResults): boolean {
  const asserts = (node: Node): boolean =>
    node.type === "ExpressionStatement" &&
    node.expression.type === "CallExpression" &&
    !!isAssertionCall(source, node.expression);
  return !leaves && !isLast && steps.every(({ before, halts }) => halts || before.some(asserts));
}

function givesUndefinedOnMiss(source: Source, outcome: ArmResults): boolean {
  if (outcome.dispatch.fallback) return false;
  const declarator = loneDeclarator(source, outcome)?.declarator;
  return outcome.mode === "return" ? outcome.isLast : !!declarator && !declarator.init;
}

/**
 * Where the cases meet every value, the compiler takes it that one of the arms has run. This says whether the code
 * needs that: "declared" if an annotation rules out `undefined`, and "maybe" if inferred types could change.
 */
function relianceOf(source: Source, outcome: ArmResults): "declared" | "maybe" | undefined {
  const { dispatch, leaves, isLast, mode, assignment } = outcome;
  const { fallback, head, last, arms } = dispatch;
  if (fallback || head.type !== "SwitchStatement") return undefined;
  if (leaves) {
    if (siblingOf(last) || (mode === "effect" && isLast)) return undefined;
    const annotation = resultAnnotationOf(enclosingFunction(head));
    if (!annotation || !isLast) return "maybe";
    if (/\b(undefined|void|any|ReactNode)\b/.test(source.code.getText(annotation))) return undefined;
    return rulesOutUndefined(source, annotation) ? "declared" : "maybe";
  }
  const targets = (arms[0]?.body ?? []).flatMap((statement) =>
    statement.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression"
      ? [statement.expression]
      : [],
  );
  // A target that has a value, and a type that no assignment narrows, is the same to the compiler after a miss.
  const mayMatter = targets.some(
    ({ operator, left }) =>
      operator === "=" && (isUnset(source, left) || declaredTypeAt(source, left)?.isUnion !== false),
  );
  if (!mayMatter) return assertsInEveryArm(source, outcome) ? "maybe" : undefined;
  const declared = assignment && isUnset(source, assignment.left) ? declaredAt(source, assignment.left) : undefined;
  return declared && rulesOutUndefined(source, declared.type) ? "declared" : "maybe";
}

/** Whether `target` is a variable that has no value until an arm gives it one. */
function isUnset(source: Source, target: Node): boolean {
  const declarator = variableAt(source, target)?.defs[0]?.node;
  return declarator?.type === "VariableDeclarator" && !declarator.init;
}

function rulesOutUndefined(source: Source, type: TSESTree.TypeNode): boolean {
  const isStrict = compilerOptionsOf(source).every(({ strict, strictNullChecks }) => strictNullChecks ?? strict);
  const isEnum = type.type === "TSTypeReference" && enumNamedBy(source, type.typeName) !== undefined;
  return isStrict && (isEnum || typeOfAnnotation(source, { type, isOptional: false }).mayBeNullish === false);
}

function dataTypes(
  source: Source,
  outcome: ArmResults,
  { columns, kind }: DataShape,
  place: Place,
): PartTypes | undefined {
  const [only, another] = outcome.dispatch.fallback?.body ?? [];
  const rest = kind === "values" && only && !another ? resultOf(source, outcome, only) : undefined;
  const cells = columns.map((column) =>
    column.role === "value"
      ? valueTypeOf(source, column.cells, rest, place.body)
      : functionTypeOf(source, column, place.body, outcome.dispatch.selectors),
  );
  // Two unions allow pairs that no arm had.
  const unions = cells.filter((cell) => cell && /["']/.test(cell.text));
  return cells.every((cell) => cell !== undefined) && unions.length < 2 ? { cells, inputs: [] } : undefined;
}

/** The type of a column of functions, classes or components, from the one way in which they are all called. */
function functionTypeOf(
  source: Source,
  { role, cells, holes }: Column,
  at: Node,
  selectors: readonly Node[],
): CellType | undefined {
  const calls = cells.flatMap(({ parent }) => (parent && isCall(parent) && !parent.typeArguments ? [parent] : []));
  const [call] = calls;
  if (!call || calls.length < cells.length || holes.length > 1) {
    return sharedTypeOf(source, cells);
  }
  const parameters = call.arguments.map((argument, index) => {
    const texts = new Set(calls.map((one) => passedTypeOf(source, one.arguments[index] ?? argument, at, selectors)));
    const name = lastSegmentOf(argument)?.replace("#", "") ?? "";
    const [text] = texts;
    return texts.size === 1 && text && isBindingName(name) && pathOf(argument) ? `${name}: ${text}` : undefined;
  });
  const result = resultTypeOf(source, calls, at);
  if (role === "class" && result && cells.every((cell) => inheritsConstructor(source, cell, result.text))) {
    return { ...result, text: `typeof ${result.text}`, isInferred: false };
  }
  const names = new Set(parameters.map((parameter) => parameter?.split(":")[0]));
  if (!result || names.has(undefined) || names.size < parameters.length) return sharedTypeOf(source, cells);
  return {
    ...result,
    text: `${role === "class" ? "new " : ""}(${parameters.join(", ")}) => ${result.text}`,
    isInferred: false,
  };
}

/** Whether a class of this file extends a concrete class called `base`, and takes the same arguments. */
function inheritsConstructor(source: Source, name: Node, base: string): boolean {
  const own = resolveConstant(source, name);
  const [, parent] = isClass(own) && !own.typeParameters ? lineageOf(source, own) : [];
  const hasConstructor =
    isClass(own) && own.body.body.some((member) => "kind" in member && member.kind === "constructor");
  return (
    parent?.id?.name === base &&
    !parent.abstract &&
    !hasConstructor &&
    !/\bprotected constructor/.test(source.code.getText(parent))
  );
}

/** `typeof first`, where the checker finds the cells to be of one type. */
function sharedTypeOf(source: Source, cells: readonly Node[]): CellType | undefined {
  const [type, ...others] = cells.map((cell) => typeOf(source, cell));
  const checker = checkerOf(source);
  const isSame = (other: typeof type): boolean =>
    !!type && !!other && !!checker?.isTypeAssignableTo(other, type) && checker.isTypeAssignableTo(type, other);
  const isKnown = type && type.getCallSignatures().length + type.getConstructSignatures().length > 0;
  return isKnown && others.every(isSame)
    ? { text: `typeof ${source.code.getText(cells[0])}`, isInferred: true }
    : undefined;
}

/** The type of a value as it is passed at `use`. An annotation does not show what a test or a first value narrowed. */
function passedTypeOf(source: Source, inArm: Node, at: Node, selectors: readonly Node[]): string | undefined {
  // Without the tests, what they narrowed has the type that it had before them.
  const subjects = selectors.flatMap((selector) => subjectsNarrowedBy(source, selector));
  const use = subjects.find((subject) => pathOf(subject) === pathOf(inArm)) ?? inArm;
  const type = typeAt(source, use);
  const holder = variableAt(source, use)?.identifiers[0]?.parent;
  const hasValue = holder?.type === "AssignmentPattern" || (holder?.type === "VariableDeclarator" && holder.init);
  const mayBeNarrower = type?.from !== "checker" && type?.isUnion !== false && type?.kind !== "boolean";
  if (mayBeNarrower && (hasValue || narrowingsBefore(source, use, use).length > 0)) return undefined;
  const text = type?.print(at);
  return text && !/\bany\b/.test(text) ? text : undefined;
}

/** What some expressions give, where each is the result of an arm, or a call whose result is not used. */
function resultTypeOf(source: Source, results: readonly Node[], at: Node): CellType | undefined {
  const [first] = results;
  if (!first?.parent) return undefined;
  if (first.parent.type === "ExpressionStatement" && first.type !== "NewExpression") return { text: "void" };
  if (first.parent.type === "ThrowStatement" && /^new \w*Error\(/.test(source.code.getText(first))) {
    return { text: "Error" };
  }
  const isResult = /^(ReturnStatement|AssignmentExpression)$/.test(first.parent.type);
  // In an async function, a result may be a promise of the declared type.
  const isAwaited =
    first.parent.type === "ReturnStatement" && enclosingFunction(first)?.async && first.type !== "NewExpression";
  if (isResult && !isAwaited) return valueTypeOf(source, results, undefined, at);
  const text =
    checkerOf(source) &&
    unionText(
      source,
      results.flatMap((node) => typeOf(source, node) ?? []),
      first,
      at,
    );
  return text ? { text } : undefined;
}

function handlerTypes(
  source: Source,
  outcome: ArmResults,
  { bodies, inputs }: HandlerShape,
  place: Place,
): PartTypes | undefined {
  const { steps, mode } = outcome;
  if (assertsInEveryArm(source, outcome)) return undefined;
  // A helper that always throws is `void` to the compiler unless it is declared `never`.
  if (
    mode !== "effect" &&
    steps.some(({ value, next, before }) => !value && !next && before.at(-1)?.type !== "ThrowStatement")
  ) {
    return undefined;
  }
  const result =
    mode === "effect"
      ? { text: "void" }
      : resultTypeOf(
          source,
          steps.flatMap(({ value }) => value ?? []),
          place.body,
        );
  const types = inputTypesOf(source, [...bodies.values()], inputs, place, outcome.dispatch.selectors);
  return result && types && { cells: [result], inputs: types };
}

/** The types of the parameters that stand for `inputs`, unless a body needs what the code before it has narrowed. */
export function inputTypesOf(
  source: Source,
  bodies: readonly HandlerBody[],
  inputs: readonly Input[],
  place: Place,
  selectors: readonly Node[] = [],
): string[] | undefined {
  const isInput = (use: Node): boolean => inputs.some(({ variable }) => variable === variableAt(source, use));
  const needsNarrowed = (use: Node): boolean =>
    !isIndifferent(use) && !(isInput(use) && (checkerOf(source) ?? typeAt(source, use)?.isUnion === false));
  if (
    bodies.some(
      ([first, ...rest]) =>
        first &&
        fragmentOf(source, [first, ...rest])
          .lostNarrowing()
          .some(needsNarrowed),
    )
  ) {
    return undefined;
  }
  const types = inputs.map(({ uses }) => {
    const texts = new Set([...uses.values()].map(([use]) => use && passedTypeOf(source, use, place.body, selectors)));
    return texts.size === 1 ? [...texts][0] : undefined;
  });
  return types.every((type) => type !== undefined) ? types : undefined;
}
