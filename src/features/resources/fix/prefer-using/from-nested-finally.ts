import type { TSESTree } from "@typescript-eslint/utils";
import { localName } from "../../../../edit/fresh-names";
import { clashesIn } from "../../../../edit/hoist";
import { insideOf } from "../../../../edit/delete";
import { bracedLines, Layout, piece } from "../../../../edit/margin-writer";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { endOfLine, startWithComments } from "../../../../edit/statements";
import { capturesOf } from "../../../../semantics/captures";
import { isTooLargeToRewrite } from "../../../../semantics/control/nesting-limit";
import { commentsIn, isLineDirective, isRegionDirective } from "../../../../syntax/comments";
import { isFunction, siblingOf, type Node, type Range } from "../../../../syntax/nodes";
import { isGlobalName, isReassigned, type Variable } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";

type Level = TSESTree.TryStatement & { readonly finalizer: TSESTree.BlockStatement };

function isLevel(node: Node | undefined): node is Level {
  return (
    node?.type === "TryStatement" &&
    !node.handler &&
    !!node.finalizer &&
    node.finalizer.body.length > 0 &&
    node.block.body.length > 0
  );
}

/** The `try`/`finally` statements from `outer` inwards, each the last statement of the one before. Empty if `outer` is not the first. */
export function nestOf(outer: TSESTree.TryStatement): Level[] {
  const around = outer.parent.parent;
  if (isLevel(around) && around.block.body.at(-1) === outer) return [];
  const levels: Level[] = [];
  for (let level: Node | undefined = outer; isLevel(level); level = level.block.body.at(-1)) levels.push(level);
  return levels;
}

export type DeferReason = "too-large" | "cleanup-exits" | "name-clash" | "narrowing" | "directive";

/** Turns each `finally` of a nest into a `defer` on one stack. */
export function deferOnStack(source: Source, levels: readonly [Level, ...Level[]]): Rewrite<DeferReason> {
  const [outer] = levels;
  if (isTooLargeToRewrite(source, outer)) return declined("too-large");
  const cleanups = levels.map(({ finalizer }) => capturesOf(source, finalizer.body));
  const declaresVar = (node: Node): boolean => node.type === "VariableDeclaration" && node.kind === "var";
  if (
    cleanups.some(({ exits, yields }) => exits.length > 0 || yields) ||
    levels.some(({ finalizer }) => findNode(source, finalizer, declaresVar, isFunction))
  ) {
    return declined("cleanup-exits");
  }
  if (
    source.isTypeScript &&
    cleanups.some(({ variables }) => [...variables.keys()].some((one) => mayBeNarrowed(source, one)))
  ) {
    return declined("narrowing");
  }
  const isAsync = cleanups.some(({ awaits }) => awaits);
  const maker = isAsync ? "AsyncDisposableStack" : "DisposableStack";
  if (
    !isGlobalName(source, maker, outer) ||
    levels.some(({ block }) => clashesIn(source, block, outer.parent, outer.range))
  ) {
    return declined("name-clash");
  }
  const gaps = levels.flatMap((level, index) => gapsOf(level, levels[index + 1], source));
  if (gaps.some((gap) => commentsIn(source, gap).some((one) => isLineDirective(one) || isRegionDirective(one)))) {
    return declined("directive");
  }

  const isLast =
    outer.parent.type === "BlockStatement" &&
    outer.parent.loc.end.line > outer.loc.end.line &&
    !siblingOf(outer) &&
    !levels.some(({ block }) => clashesIn(source, block, outer.parent));
  const layout = isLast ? Layout.at(source, outer) : Layout.at(source, outer).inner;
  const stack = localName(source, ["stack", "cleanups"], outer);
  const parts = levels.map((level, index) => {
    const next = levels[index + 1];
    const comments = layout.comments(gapsOf(level, next, source).flatMap((gap) => commentsIn(source, gap)));
    const [start, end] = insideOf(source, level.block);
    const body = layout.moved([start, next ? next.range[0] : end], level.block.body[0] ?? level, []).trimEnd();
    return (
      layout.lines(...comments, deferral(layout, stack, level, cleanups[index]?.awaits === true, isAsync)) +
      (body ? layout.lines("") + body : "")
    );
  });
  const text = layout.statement(`${isAsync ? "await using" : "using"} ${stack} = new ${maker}()`) + parts.join("");
  const block = `{${layout.lines("")}${text}${Layout.at(source, outer).lines("}")}`;
  return review([{ range: outer.range, text: isLast ? text : block }]);
}

/** The stretches of a level that are neither its body nor its cleanup. */
function gapsOf({ range, block, finalizer }: Level, next: Level | undefined, source: Source): Range[] {
  return [
    [range[0], block.range[0]],
    [next ? next.range[1] : insideOf(source, block)[1], finalizer.range[0]],
  ];
}

/** TypeScript forgets, inside a callback, what it had learnt about a variable that is assigned to. */
function mayBeNarrowed(source: Source, variable: Variable): boolean {
  const [definition] = variable.defs;
  if (!isReassigned(variable) || !definition) return false;
  const annotation = variable.identifiers[0]?.typeAnnotation;
  return annotation
    ? /\||unknown/.test(source.code.getText(annotation))
    : definition.node.type !== "VariableDeclarator" ||
        definition.node.init?.type !== "Literal" ||
        definition.node.init.value === null;
}

function deferral(layout: Layout, stack: string, { finalizer }: Level, awaits: boolean, isStackAsync: boolean): string {
  const { source } = layout;
  const [first = finalizer] = finalizer.body;
  const inside = insideOf(source, finalizer);
  const range: Range = [
    Math.min(inside[0], startWithComments(source, first)),
    Math.max(inside[1], endOfLine(source, finalizer.body.at(-1) ?? first)),
  ];
  const call =
    first.type === "ExpressionStatement" && first.expression.type === "CallExpression" ? first.expression : undefined;
  const short =
    call && finalizer.body.length === 1 && commentsIn(source, finalizer.range).length === 0
      ? layout.statement(`${stack}.defer(() => ${source.code.getText(call)})`)
      : undefined;
  // An asynchronous stack would wait for a promise that the `finally` block did not.
  if (short && !isStackAsync && layout.fits(short)) return short;
  return layout.statement(
    bracedLines(source, `${stack}.defer(${awaits ? "async " : ""}() => `, [piece(source, first, range)], ")"),
  );
}
