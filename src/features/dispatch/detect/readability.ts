// Signs that a dispatch should stay as it is, whatever its arms are: it is partial, written for speed, or old.
import { lastSegmentOf, pathOf, rootOf, variableAt } from "../../../semantics/access-paths";
import { constantOf } from "../../../semantics/constants";
import { heldValueOf } from "../../../semantics/initialisation";
import { typeAt } from "../../../semantics/types/type-at";
import { leadingComments } from "../../../syntax/comments";
import { docCommentOf } from "../../../syntax/functions";
import {
  chainOf,
  closest,
  enclosingFunction,
  isCodeUnit,
  isFunction,
  isLoop,
  keyName,
  siblingOf,
  unwrap,
  type Loop,
  type Node,
} from "../../../syntax/nodes";
import { isGlobal } from "../../../syntax/scope";
import { perNode, perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { comparisonOf, termsOf } from "./comparisons";
import type { Arm, Dispatch } from "./dispatch";

/** The arms that a dispatch has. An empty case is none, and neither is a `return undefined` that only spells out the end. */
export function armCount(source: Source, { arms, fallback }: Dispatch): number {
  const counts = (arm: Arm): boolean => {
    const [first] = arm.body;
    if (!arm.isImplied || first?.type !== "ReturnStatement") return first !== undefined || arm === fallback;
    return !!first.argument && !isGlobal(source, first.argument, "undefined");
  };
  return arms.filter(counts).length;
}

/** Whether the default goes on testing the selector, so that a table would hold only part of the choice. */
export function goesOnInDefault(source: Source, { head, fallback, id }: Dispatch): boolean {
  const only = fallback?.body[0];
  const value = only?.type === "ReturnStatement" ? only.argument : undefined;
  if (only?.type === "SwitchStatement") return source.code.getText(only.discriminant) === id;
  const links = only?.type === "IfStatement" ? chainOf(only) : value?.type === "ConditionalExpression" ? [value] : [];
  const isSelector = (node: Node): boolean => pathOf(node) !== undefined && source.code.getText(node) === id;
  return links.some(({ test }) =>
    head.type === "IfStatement" && only?.type === "IfStatement" && findNode(source, test, isSelector)
      ? true
      : comparisonOf(source, test)?.id === id,
  );
}

/** Whether it is a part of a longer run of `if`s on its selector, some of which test more. */
export function isPartOfRun(source: Source, { head, last, id }: Dispatch): boolean {
  const testsSelector = (node: Node | undefined): boolean => {
    const [first, second] = node?.type === "IfStatement" ? termsOf(node.test, "&&") : [];
    return !!first && !!second && comparisonOf(source, first)?.id === id;
  };
  return head.type === "IfStatement" && [siblingOf(head, -1), siblingOf(last)].some(testsSelector);
}

const ABOUT_SPEED = /\b(hot|fast(er|est)?|perf|performance|jump table|(mono|mega)morphic|inlin(ed|able|ing)|speed)\b/i;

/** Whether the dispatch is written for speed, which a table would cost: in a scanner, unrolled, or by its own word. */
export function isForSpeed(source: Source, dispatch: Dispatch): boolean {
  const { head, selectors, arms } = dispatch;
  const variable = variableAt(source, selectors[0]);
  const origin = unwrap((variable && heldValueOf(source, variable)) ?? selectors[0]);
  const name = lastSegmentOf(origin) ?? "";
  const isSpan = origin.type === "BinaryExpression" && origin.operator === "-" && lastSegmentOf(origin.left) === "end";
  if (isSpan || /^(charCodeAt|codePointAt|cc)$/.test(name) || pathOf(origin) === 'arguments["length"]') return true;
  if (isInScanner(source, dispatch, name)) return true;

  // An arm for each count of arguments, or for each remainder, that indexes its way through them.
  const isCount = name === "length" || (origin.type === "BinaryExpression" && /^[-&]$/.test(origin.operator));
  const isIndexing = (node: Node): boolean => node.type === "MemberExpression" && node.computed;
  const isUnrolledCall = (node: Node): boolean => node.type === "CallExpression" && node.arguments.some(isIndexing);
  if (isCount && arms.some(({ body }) => body.some((node) => findNode(source, node, isUnrolledCall)))) return true;

  const fn = enclosingFunction(head);
  const remarks = [...leadingComments(source, head).map(({ value }) => value), (fn && docCommentOf(source, fn)) ?? ""];
  return remarks.some((remark) => ABOUT_SPEED.test(remark) && /switch|dispatch|table|\bmap\b|lookup|hot/i.test(remark));
}

const READS_CHARACTER = /^(char(Code)?At|codePointAt|(read|get)U?[Ii]nt8|(read|next|peek)(Byte|Char))$/;
const HOLDS_BYTES = /^(buf(fer)?|bytes|u8|pixels)$/i;

/** Whether the selector is a character code, or the dispatch runs for each character or byte of a loop. */
function isInScanner(source: Source, { head, arms }: Dispatch, selector: string): boolean {
  const labels = arms.flatMap(({ keys }) => keys.flat());
  const valueOf = (label: Node): unknown => constantOf(source, label)?.value;
  const isCode =
    /^(c|ch|char|chr|charCode|codePoint|byte)$/.test(selector) &&
    !labels.some((label) => typeof valueOf(label) === "string");
  if (isCode || labels.some((label) => /^char(acter)?_?codes?$/i.test(pathOf(rootOf(label)) ?? ""))) return true;
  const loop = closest(head, (node) => isLoop(node) || isCodeUnit(node));
  if (!loop || !isLoop(loop)) return false;
  return (
    readsBytes(source, loop) ||
    (labels.every((label) => isCharacter(valueOf(label))) && !labels.every((label) => isLetter(valueOf(label))))
  );
}

const isCharacter = (value: unknown): boolean => typeof value === "string" && value.length === 1;
const isLetter = (value: unknown): boolean => /^[a-z]$/i.test(String(value));

const readsBytes = perNode((source: Source, loop: Loop): boolean => {
  const holdsBytes = (node: Node): boolean =>
    HOLDS_BYTES.test(lastSegmentOf(node) ?? "") ||
    /^(string|Buffer|Uint8\w*Array)$/.test(typeAt(source, node)?.kind ?? "");
  const isRead = (node: Node): boolean =>
    node.type === "MemberExpression" &&
    (node.computed ? holdsBytes(node.object) : READS_CHARACTER.test(keyName(node) ?? ""));
  return (
    (loop.type === "ForOfStatement" && holdsBytes(loop.right)) ||
    findNode(source, loop, isRead, isFunction) !== undefined
  );
});

const MANY_VARS = 10;
const TELLING_WORDS = /\b(var|const|let|class|import|export)\b|=>|`/g;

/** Whether a file keeps to ES5, whatever its `ecmaVersion` allows, so that a `Map` of arrows would be out of place. */
export function keepsToOldSyntax(source: Source): boolean {
  return syntaxAgeOf(source).isOld;
}

const syntaxAgeOf = perSource(({ code, text, isTypeScript }) => {
  let vars = 0;
  for (const { 0: word, index } of isTypeScript ? [] : text.matchAll(TELLING_WORDS)) {
    const token = code.getTokenByRangeStart(index);
    if (token?.type !== "Template" && token?.value !== word) continue;
    if (word !== "var") return { isOld: false };
    vars++;
  }
  return { isOld: vars >= MANY_VARS };
});
