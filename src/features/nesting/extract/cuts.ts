// The runs of statements that could become a function, and what the shape of each would cost a reader.
import type { TSESTree } from "@typescript-eslint/utils";
import { followsBlankLine } from "../../../edit/layout";
import { isExit, isFunction, isUsing, siblingOf, statementsOf, type Node, type Range } from "../../../syntax/nodes";
import { referencesIn, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { sizeOf } from "../analysis/size";

export type Statements = readonly [TSESTree.Statement, ...TSESTree.Statement[]];

export interface Cut {
  readonly statements: Statements;
  readonly first: TSESTree.Statement;
  readonly last: TSESTree.Statement;
  readonly range: Range;
  /** Whether it is all of its branch, case or loop body, but for an exit at the end. */
  readonly isWhole: boolean;
  /** How many of the statements come after its branch, and stay there too. */
  readonly copied: number;
}

export const MOST_PARAMETERS = 4;
/** A function of fewer statements is never offered, and one of fewer than `WORTH_A_NAME` only for want of a better. */
const SMALLEST = 4;
const WORTH_A_NAME = 9;
const LONG = 30;
const STUB = 3;
const FARTHEST_DECLARATION = 5;

/** What makes a function worse to read. One function more outweighs all the rest. */
export const PRICES = {
  function: 10000,
  parameter: 12,
  functionAsParameter: 180,
  reassignedParameter: 90,
  repeatedDefault: 40,
  signal: 60,
  signalAndOutput: 140,
  resultAndEffects: 30,
  twoJobs: 60,
  unusedValue: 100,
  unusedResult: 200,
  nested: 45,
  closure: 100,
  sharedWrite: 35,
  missingStatement: 12,
  partOfBranch: 15,
  partOfParagraph: 40,
  loneIf: 35,
  stub: 180,
  copy: 180,
};

/** The runs of `list` that hold its statements `from` to `to`, and start and end where a person might cut. */
export function cutsAround(source: Source, list: readonly TSESTree.Statement[], from: number, to: number): Cut[] {
  const opensParagraph = (index: number): boolean => index === 0 || followsBlankLine(source, list[index]);
  let [top, bottom] = [from, to];
  const starts = new Set([from, 0]);
  // With the declaration of a variable in it, a cut needs one parameter less, or computes that variable from the start.
  for (let index = from - 1; index >= Math.max(0, from - FARTHEST_DECLARATION); index--) {
    if (list[index]?.type === "VariableDeclaration") starts.add(index);
  }
  while (!opensParagraph(top)) top--;
  while (bottom + 1 < list.length && !opensParagraph(bottom + 1)) bottom++;
  const final = list.length - 1;
  const beforeExit = final > to && isExit(list[final] as Node) ? final - 1 : final;
  const ends = new Set([to, Math.min(bottom, beforeExit), beforeExit, final]);
  const cuts = [...starts.add(top)].flatMap((start) =>
    [...ends].map((end): Cut => {
      const statements = list.slice(start, end + 1) as unknown as Statements;
      const [first, last] = [statements[0], list[end] as TSESTree.Statement];
      const range: Range = [first.range[0], last.range[1]];
      return { statements, first, last, range, isWhole: start === 0 && end >= beforeExit, copied: 0 };
    }),
  );
  return [...cuts, ...withFunctionEnd(source, list)];
}

/**
 * A branch that awaits only at times cannot be awaited as a whole, as the code after it would then always run later.
 * If that code is just the last two statements of the function, the new function can end in a copy of them.
 */
function withFunctionEnd(source: Source, list: readonly TSESTree.Statement[]): Cut[] {
  const [first] = list;
  const owner = first?.parent.parent;
  const fn = owner?.type === "IfStatement" && !owner.alternate ? owner.parent.parent : undefined;
  if (!first || !owner || !fn || !isFunction(fn) || !fn.async || list.some((node) => isUsing(node) || isExit(node))) {
    return [];
  }
  const ending = statementsOf(fn.body as TSESTree.BlockStatement).filter(({ range }) => range[0] >= owner.range[1]);
  const last = ending.at(-1);
  if (!last || ending.length > 2 || !ending.every(({ type }) => /^(Expression|Return)Statement$/.test(type))) return [];
  const isAwait = (node: Node): boolean => node.type === "AwaitExpression" || ("await" in node && node.await);
  if (!findNode(source, first.parent, isAwait, isFunction)) return [];
  const locals = source.code.scopeManager?.acquire(first.parent)?.set;
  if (referencesIn(source, [owner.range[1], last.range[1]]).some(({ identifier }) => locals?.has(identifier.name))) {
    return [];
  }
  const statements: Statements = [first, ...list.slice(1), ...ending];
  return [{ statements, first, last, range: [first.range[0], last.range[1]], isWhole: true, copied: ending.length }];
}

/** What the cut costs for its size and its edges. Infinite if it is too small to be a function. */
export function priceOfShape(source: Source, { statements, first, last, isWhole, copied }: Cut): number {
  const size = statements.reduce((sum, node) => sum + sizeOf(source, node), 0);
  if (size < SMALLEST || (first === last && first.type === "BlockStatement")) return Infinity;
  const openEdges = isWhole ? [] : [first, siblingOf(last)].filter((node) => !followsBlankLine(source, node));
  const isLoneIf = first === last && first.type === "IfStatement" && !first.alternate;
  if (isLoneIf && size <= SMALLEST + 1) return Infinity;
  return (
    PRICES.function +
    Math.max(0, WORTH_A_NAME - size) * PRICES.missingStatement +
    Math.min(Math.max(0, size - LONG), LONG) +
    (isWhole ? 0 : PRICES.partOfBranch + (openEdges.length * PRICES.partOfParagraph) / 2) +
    (isLoneIf ? PRICES.loneIf : 0) +
    (copied > 0 ? PRICES.copy : leavesStub(source, first, size) ? PRICES.stub : 0)
  );
}

/** Whether the nest would only change its name, and leave its function with little more than a test and a call. */
function leavesStub(source: Source, { parent: arm }: TSESTree.Statement, size: number): boolean {
  const body = arm.parent?.parent;
  if (size <= WORTH_A_NAME || arm.parent?.type !== "IfStatement" || !body?.parent || !isFunction(body.parent)) {
    return false;
  }
  return sizeOf(source, body) - sizeOf(source, arm) <= STUB && sizeOf(source, arm) - size <= STUB;
}

/** A function that the body of `unit` declares for its own use. */
export const helperOf = perNode((_source: Source, unit: Node): Node | undefined => {
  const statements = isFunction(unit) && unit.body.type === "BlockStatement" ? unit.body.body : [];
  return statements.find((node) => node.type === "FunctionDeclaration" || declaresArrow(node));
});

export function declaresArrow(node: Node | null | undefined): boolean {
  if (node?.type === "ExportNamedDeclaration") return declaresArrow(node.declaration);
  const isConstant = node?.type === "VariableDeclaration" && node.kind === "const";
  return isConstant && node.declarations[0]?.init?.type === "ArrowFunctionExpression";
}

export function isType({ defs }: Variable): boolean {
  return defs.every(({ type }) => type === "Type");
}
