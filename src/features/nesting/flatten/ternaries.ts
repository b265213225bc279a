// Flattens ternaries that nest in first branches: into a chain, or into guard clauses where the result is returned.
import type { TSESTree } from "@typescript-eslint/utils";
import { print } from "../../../edit/code";
import { mergeEdits, type Edit } from "../../../edit/edits";
import { shifted } from "../../../edit/indentation";
import { braced, guardText, ownRange } from "../../../edit/layout";
import { fitsLine } from "../../../edit/line-width";
import { clarityOfOpposite, negate, rangeWithParens } from "../../../edit/negate";
import { PatchedText, type Patch } from "../../../edit/patched-text";
import { declined, safe, type Rewrite } from "../../../edit/rewrite";
import { isBuildTimeTest } from "../../../semantics/placement/pinned";
import { commentsIn } from "../../../syntax/comments";
import { indentAt, lineStartAt, startsLine } from "../../../syntax/lines";
import { closest, enclosingFunction, isCodeUnit, listOf, type Node } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { childrenOf, walk } from "../../../syntax/walk";
import { ifHead } from "./if-head";

type Ternary = TSESTree.ConditionalExpression;

/** A flat run of tests: the first that holds gives its value, or else the result is `otherwise`. */
interface Chain {
  readonly steps: readonly { readonly node: Ternary; readonly isSwapped: boolean; readonly value: Node }[];
  readonly otherwise: Node;
}

/** Swaps branches under the opposite test, so that the deeper comes last. A returned chain becomes guards, if `mayAddIf`. */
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
  const chains = [root, ...changed].map((head) => chainFrom(head, swapped));
  if (hasLooseComments(source, returned ?? root, chains)) return declined("has-comments");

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
    if (turned < kept && canNegate(source, test)) swapped.add(node);
    heights.set(node, Math.max(heightOf(test) + 1, swapped.has(node) ? turned : kept));
  }
  return { heights, swapped };
}

function canNegate(source: Source, test: Node): boolean {
  const text = source.code.getText(test);
  // Without its `!`, such a test could be read as a declaration or a block, and an `in` as that of a loop.
  const isInLoopHead = (node: Node): boolean => node.parent?.type === "ForStatement" && node.parent.init === node;
  const needsNot =
    /^![\s(]*(\{|(async|class|function|let)\b)/.test(text) || (/\bin\b/.test(text) && !!closest(test, isInLoopHead));
  return !needsNot && clarityOfOpposite(source, test) === "plain" && !isBuildTimeTest(source, test);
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
  if (steps.some(({ node }) => isBuildTimeTest(source, node.test))) return undefined;
  if (parent.type === "ArrowFunctionExpression") return parent.body === root ? root : undefined;
  const hasOwnLines = parent.type === "ReturnStatement" && listOf(parent.parent) && startsLine(source, parent.range[0]);
  return hasOwnLines ? parent : undefined;
}

/** A comment between the parts of a ternary belongs to no one of them, and one in a test may not suit its opposite. */
function hasLooseComments(source: Source, whole: Node, chains: readonly Chain[]): boolean {
  const count = (node: Node): number => commentsIn(source, rangeWithParens(source, node)).length;
  return chains.some(({ steps, otherwise }, index) => {
    const all = count(index === 0 ? whole : (steps[0]?.node ?? whole));
    return all !== steps.reduce((sum, { value }) => sum + count(value), count(otherwise));
  });
}

/** On one line if it fits. If not, each branch starts a line, a level deeper than the test that leads to it. */
function chainPatch(source: Source, text: PatchedText, head: Ternary, { steps, otherwise }: Chain): Patch {
  const { eol, indent: step } = styleOf(source);
  const part = (node: Node, indent: string, isNegated = false): string =>
    text.moved(rangeWithParens(source, node), indent, isNegated ? negate(source, node) : []);
  return {
    range: head.range,
    print(shift): string {
      const margin = indentAt(source, head.range[0]);
      let indent = shifted(margin, shift);
      const before = indent + source.text.slice(lineStartAt(source, head.range[0]) + margin.length, head.range[0]);
      const parts = steps.flatMap(({ node, isSwapped, value }, at) => {
        const test = part(node.test, indent, isSwapped);
        const row = at === 0 ? { indent: "", text: test } : { indent, text: `: ${test}` };
        indent += step;
        return [row, { indent, text: `? ${part(value, indent)}` }];
      });
      parts.push({ indent, text: `: ${part(otherwise, indent)}` });
      const line = parts.map((row) => row.text).join(" ");
      return fitsLine(source, `${before}${line};`) ? line : parts.map((row) => row.indent + row.text).join(eol);
    },
  };
}

function guards(source: Source, text: PatchedText, root: Ternary, returned: Node, { steps, otherwise }: Chain): Edit {
  const { eol, semi, indent: step } = styleOf(source);
  const isArrowBody = returned === root;
  const outer = indentAt(source, (isArrowBody ? root.parent : returned).range[0]);
  const indent = isArrowBody ? outer + step : outer;
  const exit = (node: Node, at: string): string => {
    const range = rangeWithParens(source, node);
    const keepsParens = precedenceOf(node) === Precedence.sequence || node.loc.start.line !== node.loc.end.line;
    const isBare = !keepsParens && commentsIn(source, range).length === 0;
    // The later lines of `? {` are aligned with the brace, and not with the `?`.
    const from =
      indentAt(source, range[0]) +
      (/^\s*[?:] $/.test(source.text.slice(lineStartAt(source, range[0]), range[0])) ? step : "");
    return `return ${text.shifted(isBare ? node.range : range, { from, to: at })}${semi}`;
  };
  const statements = steps.map(({ node, isSwapped, value }) => {
    const head = print(ifHead(source, text, [node.test], isSwapped), indent, " {".length);
    return guardText(source, head, exit(value, indent + step), indent);
  });
  const body = [...statements, exit(otherwise, indent)].join(eol + indent);
  if (!isArrowBody) return { range: ownRange(source, returned), text: body };
  const arrow = source.code.getTokenBefore(root, ({ value }) => value === "=>") ?? root;
  return { range: [arrow.range[1], rangeWithParens(source, root)[1]], text: braced(source, body, outer) };
}
