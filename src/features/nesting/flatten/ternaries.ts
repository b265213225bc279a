import type { TSESTree } from "@typescript-eslint/utils";
import { mergeEdits, type Edit } from "../../../edit/edits";
import { shifted } from "../../../edit/indentation";
import { braced, guardText, ownRange } from "../../../edit/layout";
import { fitsLine } from "../../../edit/line-width";
import { negate, rangeWithParens } from "../../../edit/negate";
import { PatchedText, type Patch } from "../../../edit/patched-text";
import { declined, safe, type Rewrite } from "../../../edit/rewrite";
import { commentsIn, isLineDirective, leadingComments, trailingComments } from "../../../syntax/comments";
import { indentAt, startsLine } from "../../../syntax/lines";
import { enclosingFunction, isCodeUnit, listOf, type Node } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { childrenOf, walk } from "../../../syntax/walk";

type Ternary = TSESTree.ConditionalExpression;

/** A flat run of tests: the first that holds gives its value, or else the result is `otherwise`. */
interface Chain {
  readonly steps: readonly { readonly node: Ternary; readonly isSwapped: boolean; readonly value: Node }[];
  readonly otherwise: Node;
}

/**
 * Turns ternaries that nest in first branches into a flat chain, by swapping branches under the opposite test.
 * A chain that is returned becomes guards, if `mayAddIf`.
 */
export function flattenTernaries(
  source: Source,
  root: Ternary,
  max: number,
  mayAddIf: boolean,
): Rewrite<"too-deep" | "has-comments"> {
  const { heights, swapped } = measure(source, root);
  const chain = chainFrom(root, swapped);
  const text = new PatchedText(source);
  const heads = [...heights.keys()].filter((node) => isTernary(node) && !isOnSpine(node, swapped)) as Ternary[];
  const changed = heads.filter((head) => chainFrom(head, swapped).steps.some(({ isSwapped }) => isSwapped));
  const returned = mayAddIf ? returnOf(source, root, chain) : undefined;
  if ((heights.get(root) ?? 0) > max + (returned ? 1 : 0)) return declined("too-deep");
  if (
    hasLooseComments(
      source,
      returned ?? root,
      [root, ...changed].map((head) => chainFrom(head, swapped)),
    )
  ) {
    return declined("has-comments");
  }

  text.add(
    changed
      .filter((head) => !returned || head !== root)
      .map((head) => chainPatch(source, text, head, chainFrom(head, swapped))),
  );
  return safe([returned ? guards(source, text, root, returned, chain) : mergeEdits(source, text.edits())]);
}

const isTernary = (node: Node): node is Ternary => node.type === "ConditionalExpression";

/** How deep each expression nests once the ternaries in `swapped` have their deeper branch last. */
function measure(source: Source, root: Node): { heights: Map<Node, number>; swapped: Set<Node> } {
  const nodes: Node[] = [];
  walk(source, root, (node) => !isCodeUnit(node) && node.type !== "ClassBody" && !!nodes.push(node));
  const heights = new Map<Node, number>();
  const swapped = new Set<Node>();
  const heightOf = (node: Node): number => heights.get(node) ?? 0;
  const asLast = (node: Node): number => heightOf(node) + (isTernary(node) ? 0 : 1);
  for (const node of nodes.reverse()) {
    if (!isTernary(node)) {
      heights.set(
        node,
        childrenOf(source, node).reduce((most, child) => Math.max(most, heightOf(child)), 0),
      );
      continue;
    }
    const { test, consequent, alternate } = node;
    const kept = Math.max(heightOf(consequent) + 1, asLast(alternate));
    const turned = Math.max(heightOf(alternate) + 1, asLast(consequent));
    if (turned < kept) swapped.add(node);
    heights.set(node, Math.max(heightOf(test) + 1, Math.min(kept, turned)));
  }
  return { heights, swapped };
}

function isOnSpine(node: Ternary, swapped: ReadonlySet<Node>): boolean {
  const { parent } = node;
  return isTernary(parent) && node === (swapped.has(parent) ? parent.consequent : parent.alternate);
}

function chainFrom(head: Ternary, swapped: ReadonlySet<Node>): Chain {
  const steps: Chain["steps"][number][] = [];
  let node: Node = head;
  while (isTernary(node)) {
    const isSwapped = swapped.has(node);
    steps.push({ node, isSwapped, value: isSwapped ? node.alternate : node.consequent });
    node = isSwapped ? node.consequent : node.alternate;
  }
  return { steps, otherwise: node };
}

/** The `return`, or the arrow function's body, that the chain is all of. */
function returnOf(source: Source, root: Ternary, { steps, otherwise }: Chain): Node | undefined {
  const { parent } = root;
  // The compiler infers a type predicate only from a single `return`.
  const isBoolean = (node: Node): boolean => node.type === "Literal" && typeof node.value === "boolean";
  const mayBePredicate = [otherwise, ...steps.map(({ value }) => value)].some(isBoolean);
  if (source.isTypeScript && mayBePredicate && !enclosingFunction(root)?.returnType) return undefined;
  if (parent.type === "ArrowFunctionExpression") return parent.body === root ? root : undefined;
  const hasOwnLines = parent.type === "ReturnStatement" && listOf(parent.parent) && startsLine(source, parent.range[0]);
  return hasOwnLines ? parent : undefined;
}

/** A comment between the parts of a ternary belongs to no one of them, and a directive above it to one line only. */
function hasLooseComments(source: Source, whole: Node, chains: readonly Chain[]): boolean {
  if ([...leadingComments(source, whole), ...trailingComments(source, whole)].some(isLineDirective)) return true;
  const count = (node: Node): number => commentsIn(source, rangeWithParens(source, node)).length;
  return chains.some(({ steps, otherwise }, index) => {
    const parts = [otherwise, ...steps.flatMap(({ node, value }) => [node.test, value])];
    const all = count(index === 0 ? whole : (steps[0]?.node ?? whole));
    return all !== parts.reduce((sum, part) => sum + count(part), 0);
  });
}

function testText(
  source: Source,
  text: PatchedText,
  { node, isSwapped }: Chain["steps"][number],
  indent: string,
): string {
  return text.moved(rangeWithParens(source, node.test), indent, isSwapped ? negate(source, node.test) : []);
}

function chainPatch(source: Source, text: PatchedText, head: Ternary, { steps, otherwise }: Chain): Patch {
  const { eol, indent: step } = styleOf(source);
  return {
    range: head.range,
    print(shift): string {
      const indent = shifted(indentAt(source, head.range[0]), shift) + step;
      const value = (node: Node): string => text.moved(rangeWithParens(source, node), indent);
      const parts = [
        ...steps.map((one) => `${testText(source, text, one, indent)} ? ${value(one.value)}`),
        value(otherwise),
      ];
      const line = parts.join(" : ");
      const before = source.text.slice(head.range[0] - head.loc.start.column, head.range[0]);
      return fitsLine(source, before + line) ? line : parts.join(`${eol}${indent}: `);
    },
  };
}

function guards(source: Source, text: PatchedText, root: Ternary, returned: Node, { steps, otherwise }: Chain): Edit {
  const { eol, semi, keywordGap, indent: step } = styleOf(source);
  const isArrowBody = returned === root;
  const outer = indentAt(source, (isArrowBody ? root.parent : returned).range[0]);
  const indent = isArrowBody ? outer + step : outer;
  const exit = (node: Node, at: string): string => {
    const range = rangeWithParens(source, node);
    const keepsParens = precedenceOf(node) === Precedence.sequence || node.loc.start.line !== node.loc.end.line;
    const isBare = !keepsParens && commentsIn(source, range).length === 0;
    return `return ${text.moved(isBare ? node.range : range, at)}${semi}`;
  };
  const statements = steps.map((one) =>
    guardText(
      source,
      `if${keywordGap}(${testText(source, text, one, indent)})`,
      exit(one.value, indent + step),
      indent,
    ),
  );
  const body = [...statements, exit(otherwise, indent)].join(eol + indent);
  if (!isArrowBody) return { range: ownRange(source, returned), text: body };
  const arrow = source.code.getTokenBefore(root, ({ value }) => value === "=>") ?? root;
  return { range: [arrow.range[1], rangeWithParens(source, root)[1]], text: braced(source, body, outer) };
}
