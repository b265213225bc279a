// Moves parts of a deep nest into functions of their own, or says why no such function would be worth having.
import { code, lines, moved, print, type Text } from "../../../edit/code";
import { declareAt } from "../../../edit/declarations";
import { insertAt, reserveTo, type Edit } from "../../../edit/edits";
import { shifted } from "../../../edit/indentation";
import { checked } from "../../../edit/last-check";
import { continuesLine, ownRange, statementIndent } from "../../../edit/layout";
import { fixedPatch, PatchedText, type Patch } from "../../../edit/patched-text";
import { declined, review, type Declined, type Edits } from "../../../edit/rewrite";
import { endOfLine, startWithComments } from "../../../edit/statements";
import { mayWrite } from "../../../semantics/project/features";
import { contains, indexIn, listOf, siblingOf, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { rejoin } from "../flatten/rejoin";
import { MOST_PARAMETERS } from "./cuts";
import type { Extraction, Obstacle } from "./extraction";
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
  "mixed-exits": "the inner code leaves in ways that one boolean or value cannot tell apart",
  narrowing: "the compiler would lose a type that a test or an assignment has narrowed",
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
  const names = new Set<string>();
  const written = new Map<string, string>();
  const declarations: Edit[] = [];
  const imports: TypeImports = new Map();

  function patchFor({ extraction, inner }: PlannedCut): Patch {
    const { statements, copied, first } = extraction.cut;
    const last = statements.at(-1 - copied) ?? first;
    const range = rangeWithComments(source, first, last);
    for (const [type, declaration] of extraction.signature.imports) imports.set(type, declaration);
    const position = declarations.length;
    const bare = nameFunction(source, extraction, root, names);
    names.add(bare);
    const body = bodyOf(source, extraction, inner, inner.map(patchFor), range);
    // Two cuts with the same code share one function.
    const key = `${extraction.home.anchor.range[0]} ${print(declarationText(source, extraction, "", body), "")}`;
    const name = written.get(key) ?? memberPrefix(source, extraction) + bare;
    if (written.has(key)) names.delete(bare);
    else declarations.splice(position, 0, declare(source, extraction, declarationText(source, extraction, name, body)));
    written.set(key, name);
    const calls = lines(source, callStatements(source, extraction, name));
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

/** The cut with the comments above it and after it, and those that end its block. */
function rangeWithComments(source: Source, first: Node, last: Node): Range {
  const isOpen = ownRange(source, last)[1] < last.range[1];
  const closing =
    last.parent?.type === "BlockStatement" && !siblingOf(last) ? source.code.getCommentsAfter(last).at(-1) : undefined;
  const end = closing && !/falls?\s?through/i.test(closing.value) ? closing.range[1] : endOfLine(source, last);
  return [startWithComments(source, first), isOpen ? ownRange(source, last)[1] : end];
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
  const isSpaced = /\n\s*\n/.test(source.text.slice(...cut.range));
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

/** A helper follows the function that it came from. A constant, or the helper of a callback, comes before its use. */
function declare(source: Source, extraction: Extraction, declaration: Text): Edit {
  const { anchor, kind } = extraction.home;
  const body = anchor.parent ?? anchor;
  const statement = "declaration" in anchor ? anchor.declaration : anchor;
  if (kind === "function" && (isArrow(extraction) || statement?.type !== "FunctionDeclaration")) {
    return declareAt(source, { body, index: indexIn(listOf(body) ?? [], anchor), isLocal: false }, [declaration]);
  }
  const text = print(lines(source, ["", "", declaration]), statementIndent(source, anchor));
  if (kind === "methods") return insertAt(anchor.range[1], `,${text}`);
  const [, end] = ownRange(source, anchor);
  return insertAt(end < anchor.range[1] ? end : endOfLine(source, anchor), text);
}
