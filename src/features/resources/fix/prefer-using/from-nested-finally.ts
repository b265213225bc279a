// Turns `try`/`finally` statements that are nested in each other into `defer` calls on one stack.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  bracketed,
  code,
  commentText,
  lines,
  moved,
  oneLineOr,
  print,
  withBlock,
  type Text,
} from "../../../../edit/code";
import { insideOf } from "../../../../edit/delete";
import { localName } from "../../../../edit/fresh-names";
import { clashesIn } from "../../../../edit/hoist";
import { statementIndent } from "../../../../edit/layout";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { asStatement } from "../../../../edit/wrap";
import { capturesOf } from "../../../../semantics/captures";
import { commentsIn } from "../../../../syntax/comments";
import { isFunction, siblingOf, type Node, type Range } from "../../../../syntax/nodes";
import { isGlobalName } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { findNode } from "../../../../syntax/walk";
import { losesNarrowing } from "../move-release";

type Level = TSESTree.TryStatement & { readonly finalizer: TSESTree.BlockStatement };

function isLevel(node: Node | undefined): node is Level {
  return node?.type === "TryStatement" && !node.handler && !!node.finalizer?.body.length && node.block.body.length > 0;
}

/** The `try`/`finally` statements from `outer` inwards, each the last statement of the one before. Empty if `outer` is not the first. */
export function nestOf(outer: TSESTree.TryStatement): Level[] {
  const around = outer.parent.parent;
  if (isLevel(around) && around.block.body.at(-1) === outer) return [];
  const levels: Level[] = [];
  for (let level: Node | undefined = outer; isLevel(level); level = level.block.body.at(-1)) levels.push(level);
  return levels;
}

export function deferOnStack(
  source: Source,
  levels: readonly [Level, ...Level[]],
): Rewrite<"cleanup-exits" | "name-clash" | "narrowing"> {
  const [outer] = levels;
  const cleanups = levels.map(({ finalizer }) => capturesOf(source, finalizer.body));
  const declaresVar = (node: Node): boolean => node.type === "VariableDeclaration" && node.kind === "var";
  const leaves = cleanups.some(({ exits, yields }) => exits.length > 0 || yields);
  if (leaves || levels.some(({ finalizer }) => findNode(source, finalizer, declaresVar, isFunction))) {
    return declined("cleanup-exits");
  }
  if (levels.some(({ finalizer }) => losesNarrowing(source, finalizer))) {
    return declined("narrowing");
  }
  const isAsync = cleanups.some(({ awaits }) => awaits);
  const maker = isAsync ? "AsyncDisposableStack" : "DisposableStack";
  const clashes = (range?: Range): boolean => levels.some(({ block }) => clashesIn(source, block, outer.parent, range));
  if (!isGlobalName(source, maker, outer) || clashes(outer.range)) return declined("name-clash");

  const stack = localName(source, ["stack", "cleanups"], outer);
  const parts = levels.flatMap((level, index) => {
    const next = levels[index + 1];
    const [start, end] = insideOf(source, level.block);
    const gaps: Range[] = [
      [level.range[0], level.block.range[0]],
      [next?.range[1] ?? end, level.finalizer.range[0]],
    ];
    const comments = gaps.flatMap((gap) => commentsIn(source, gap)).map((comment) => commentText(source, comment));
    const body: Range = [start, next ? start + source.text.slice(start, next.range[0]).trimEnd().length : end];
    return [
      ...comments,
      deferral(source, stack, level, cleanups[index]?.awaits === true, isAsync),
      ...(body[1] > start ? [moved(source, body)] : []),
    ];
  });
  const all = [asStatement(source, `${isAsync ? "await using" : "using"} ${stack} = new ${maker}()`), ...parts];
  const isLast =
    outer.parent.type === "BlockStatement" &&
    outer.parent.loc.end.line > outer.loc.end.line &&
    !siblingOf(outer) &&
    !clashes();
  return review([
    {
      range: outer.range,
      text: print(isLast ? lines(source, all) : bracketed(source, "{}", all), statementIndent(source, outer)),
    },
  ]);
}

function deferral(source: Source, stack: string, { finalizer }: Level, awaits: boolean, isStackAsync: boolean): Text {
  const long = asStatement(
    source,
    code`${withBlock(source, `${stack}.defer(${awaits ? "async " : ""}() =>`, [moved(source, insideOf(source, finalizer))])})`,
  );
  const [first, second] = finalizer.body;
  const call =
    first?.type === "ExpressionStatement" && first.expression.type === "CallExpression" ? first.expression : undefined;
  // An asynchronous stack would wait for a promise that the `finally` block did not.
  if (!call || second || isStackAsync || commentsIn(source, finalizer.range).length > 0) return long;
  return oneLineOr(source, asStatement(source, `${stack}.defer(() => ${source.code.getText(call)})`), long);
}
