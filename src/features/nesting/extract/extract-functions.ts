// Moves parts of a deep nest into functions of their own, or says why no such function would be worth having.
import type { TSESTree } from "@typescript-eslint/utils";
import { code, lines, moved, print, type Text } from "../../../edit/code";
import { declareAt } from "../../../edit/declarations";
import { insertAt, reserveTo, type Edit } from "../../../edit/edits";
import { shifted } from "../../../edit/indentation";
import { checked } from "../../../edit/last-check";
import { continuesLine, habitsOf, ownRange, statementIndent } from "../../../edit/layout";
import { fixedPatch, PatchedText, type Patch } from "../../../edit/patched-text";
import { declined, review, type Declined, type Edits } from "../../../edit/rewrite";
import { endOfLine } from "../../../edit/statements";
import { mayWrite } from "../../../semantics/project/features";
import { commentsIn } from "../../../syntax/comments";
import { indentAt, startsLine } from "../../../syntax/lines";
import { contains, indexIn, listOf, type Node, type Range } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { rejoin } from "../flatten/rejoin";
import { rangeWithComments } from "./cut-comments";
import { MOST_PARAMETERS } from "./cuts";
import type { Extraction, Obstacle } from "./extraction";
import { goesAbove, memberAbove } from "./function-habits";
import { dropElse, guardBody } from "./guard-body";
import { nameFunction } from "./name-function";
import { MOST_FUNCTIONS, planCuts, type PlannedCut } from "./plan";
import { importEdits, type TypeImports } from "./type-imports";
import { callStatements, declarationText, isArrow, memberPrefix } from "./write-function";

/** What the message says of each obstacle, after "No function is suggested:". */
export const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  "await-order": "awaiting its call would change the order in which the code runs",
  "bound-to-function":
    "the inner code depends on where it is, through `this`, `arguments`, a hook, a directive or a build-time test",
  comment: "a comment in the inner code speaks of what is above or below it",
  "mixed-exits": "the inner code leaves in ways that one boolean or value cannot tell apart",
  narrowing: "the compiler would lose a type that a test or an assignment has narrowed",
  "poor-cut": "each one that could be cut out would be harder to follow than the nest",
  "several-results": "the inner code would have to give back more than one result",
  "shared-variable": "the inner code shares a changing variable with the code around it",
  "too-many-functions": `it would take more than ${MOST_FUNCTIONS} of them`,
  "too-many-parameters": `it would need more than ${MOST_PARAMETERS} parameters`,
  "too-small": "the inner code is too small to deserve one",
  "unknown-type": "a type in its signature cannot be written, or is unknown without type information",
};

/** Extracts functions from the nest at `root` until it, and each of them, is within `max` levels. */
export function extractFunctions(
  source: Source,
  root: Node,
  max: number,
): (Edits & { readonly names: readonly string[] }) | Declined<Obstacle> {
  const cuts = planCuts(source, root, max);
  if ("reason" in cuts) return cuts;
  const hasPeers = cuts.length > 1;
  const names = new Set<string>();
  const written = new Map<string, string>();
  const declarations: Edit[] = [];
  const imports: TypeImports = new Map();

  function patchFor({ extraction, inner }: PlannedCut): Patch {
    const { statements, copied, first } = extraction.cut;
    const last = statements.at(-1 - copied) ?? first;
    const range = rangeWithComments(source, extraction.cut);
    for (const [type, declaration] of extraction.signature.imports) imports.set(type, declaration);
    const position = declarations.length;
    const bare = nameFunction(source, extraction, root, names);
    names.add(bare);
    const body = bodyOf(source, extraction, inner, inner.map(patchFor), range);
    // Two cuts with the same code share one function.
    const key = hasPeers
      ? `${extraction.home.anchor.range[0]} ${print(declarationText(source, extraction, "", body), "")}`
      : bare;
    const name = written.get(key) ?? memberPrefix(source, extraction) + bare;
    if (written.has(key)) names.delete(bare);
    else declarations.splice(position, 0, declare(source, extraction, declarationText(source, extraction, name, body)));
    written.set(key, name);
    // `if (a) { if (f()) return; }` is written `if (a && f()) return;`.
    const owner = mergedIf(source, extraction, range);
    const calls = lines(source, callStatements(source, extraction, name, owner?.test));
    if (owner) {
      const indent = indentAt(source, owner.range[0]);
      return { range: owner.range, print: (shift) => print(calls, shifted(indent, shift)) };
    }
    return {
      range,
      print(shift): string {
        const text = print(calls, shifted(statementIndent(source, first), shift));
        const next = source.code.getTokenAfter(last);
        const isOnSameLine = next?.value !== "}" && next?.loc.start.line === last.loc.end.line;
        const hasSemicolon = range[1] < last.range[1];
        return /[;}]$/.test(text) || hasSemicolon || !(isOnSameLine || continuesLine(next?.value ?? ""))
          ? text
          : `${text};`;
      },
    };
  }

  const text = new PatchedText(source);
  text.add(cuts.map(patchFor));
  const edits = [...importEdits(source, imports), ...declarations, ...text.edits()];
  const rewrite = checked(source, review([...edits, reserveTo(root.range[1])]));
  return rewrite.kind === "declined" ? declined("bound-to-function") : { ...rewrite, names: [...names] };
}

/** The `if` that would hold nothing but the test of the new function's answer. */
function mergedIf(source: Source, { cut, exits }: Extraction, range: Range): TSESTree.IfStatement | undefined {
  const block = cut.first.parent;
  const owner = block.parent;
  if (exits.kind !== "flag" || owner?.type !== "IfStatement" || owner.alternate || !listOf(owner.parent)) {
    return undefined;
  }
  const isAll = listOf(block)?.length === cut.statements.length;
  const keepsComments = commentsIn(source, owner.range).length === commentsIn(source, range).length;
  const { test, loc } = owner;
  const isShort = test.loc.end.line === loc.start.line && precedenceOf(test) >= Precedence.and;
  const standsAlone =
    startsLine(source, owner.range[0]) && /^[ \t]*\r?\n/.test(source.text.slice(owner.range[1], owner.range[1] + 40));
  const isFollowedSafely = !continuesLine(source.code.getTokenAfter(owner)?.value ?? "");
  return isAll && keepsComments && isShort && standsAlone && isFollowedSafely ? owner : undefined;
}

function bodyOf(
  source: Source,
  extraction: Extraction,
  inner: readonly PlannedCut[],
  calls: readonly Patch[],
  range: Range,
): Text[] {
  const { cut, exits, result } = extraction;
  const { semi } = styleOf(source);
  const given = result?.variable.name;
  const returns = [...exits.rewritten].map(([exit, value]): Edit => {
    const [start, end] = ownRange(source, exit);
    return { range: [start, source.text[end - 1] === ";" ? end - 1 : end], text: `return ${given ?? value}`.trimEnd() };
  });
  for (const { left } of result?.assignments ?? []) {
    const end = (source.code.getTokenAfter(source.code.getTokenAfter(left) ?? left) ?? left).range[0];
    returns.push({ range: [left.range[0], end], text: "return " });
  }
  const text = new PatchedText(source);
  const isOwn = (edit: Edit): boolean => !inner.some((other) => contains(other.extraction.cut.range, edit.range));
  const uses = result?.start === "assigned" ? (extraction.fragment.variables.get(result.variable) ?? []) : [];
  const writes = uses.filter((use) => use.isWrite()).map(({ identifier }) => identifier.range);
  const [firstWrite] = writes.sort((a, b) => a[0] - b[0]);
  const keyword = !mayWrite(source, "ES2015") ? "var" : writes.length > 1 || inner.length > 0 ? "let" : "const";
  const declaring: Edit | undefined = firstWrite && { range: firstWrite, text: `${keyword} ${given}` };
  if (declaring) returns.push(declaring);
  text.add([...calls, ...returns.filter(isOwn).map(fixedPatch)]);
  const ending = result && result.start !== "returned" ? given : exits.ending;
  if (inner.length === 0 && !ending && exits.values.length === 0 && !result && cut.copied === 0) {
    guardBody(source, cut, text);
  }
  if (result?.start === "returned" && inner.length === 0) dropElse(source, cut, text);
  const own: Text = (indent) => {
    const shift = { from: statementIndent(source, cut.first), to: indent };
    const patched = text.outermostIn(range).map((patch) => patch.range);
    const joins = cut.statements.flatMap((statement) => rejoin(source, statement, range, shift, patched));
    const isClear = (join: Edit): boolean =>
      patched.every(([from, to]) => join.range[1] <= from || to <= join.range[0]);
    return text.shifted(range, shift, joins.every(isClear) ? joins : []);
  };
  const isSpaced =
    /\n\s*\n/.test(source.text.slice(...cut.range)) || (!!ending && isSpacedBeforeReturn(source, cut.last));
  const copies = cut.statements
    .slice(cut.statements.length - cut.copied)
    .map((node) => code`${continuesLine(source.code.getText(node)) && !semi ? ";" : ""}${moved(source, node.range)}`);
  const rest = [...copies, ...(ending ? [`return ${ending}${semi}`] : [])];
  const declarator = result?.start === "redeclared" ? result.variable.defs[0]?.node : undefined;
  const gap = declarator && !semi && continuesLine(source.code.getText(cut.first)) ? ";" : semi;
  return [
    ...(declarator ? [code`let ${moved(source, declarator.range)}${gap}`] : []),
    ...(declaring && !isOwn(declaring) ? [`${keyword} ${given};`] : []),
    own,
    ...(isSpaced && rest.length > 0 ? [""] : []),
    ...rest,
  ];
}

function isSpacedBeforeReturn(source: Source, last: Node): boolean {
  const { spacesBlocks, spacesReturns } = habitsOf(source);
  return spacesReturns || (spacesBlocks && source.text[last.range[1] - 1] === "}");
}

/** A helper stands on the side of its host on which the file has them. A constant comes before its use. */
function declare(source: Source, extraction: Extraction, declaration: Text): Edit {
  const { kind } = extraction.home;
  const anchor = kind === "class" ? memberAbove(extraction.home.anchor) : extraction.home.anchor;
  const body = anchor.parent ?? anchor;
  // In a file without semicolons, the one that opens `;(async () => {` has to stay on its line.
  const isGuarded = source.text[anchor.range[0] - 1] === ";" && startsLine(source, anchor.range[0] - 1);
  if (kind === "function" && (isArrow(extraction) || (!isGuarded && goesAbove(source, anchor, extraction.cut.first)))) {
    return declareAt(source, { body, index: indexIn(listOf(body) ?? [], anchor), isLocal: false }, [declaration]);
  }
  const text = print(lines(source, ["", "", declaration]), statementIndent(source, anchor));
  if (kind === "methods") return insertAt(anchor.range[1], `,${text}`);
  const [, end] = ownRange(source, anchor);
  return insertAt(end < anchor.range[1] ? end : endOfLine(source, anchor), text);
}
