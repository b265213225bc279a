import type { TSESTree } from "@typescript-eslint/utils";
import { mergeEdits } from "../../../edit/edits";
import { freshName } from "../../../edit/fresh-names";
import { shifted } from "../../../edit/indentation";
import { keepsComments } from "../../../edit/keep-comments";
import { endsOpen, ownRange, statementIndent } from "../../../edit/layout";
import { fixedPatch, PatchedText, type Patch } from "../../../edit/patched-text";
import { declined, type Declined, type Edits } from "../../../edit/rewrite";
import { Reach } from "../../../semantics/control/reachability";
import { endsAfterRewrite, lowestEnd } from "../../../semantics/control/reachability-after-edit";
import { contains, siblingOf, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { newLine } from "../flatten/lines";
import { closing, patchesForCase } from "../flatten/placement";
import { commentsAfter, withComments } from "../flatten/split-if";
import { needsDeclaration, type Extraction } from "./cost";
import { guardBody } from "./guard-body";
import { nameFunction } from "./name-function";
import { planCuts, type PlannedCut } from "./plan";
import { ExitWriter } from "./write-exits";
import { annotation, callText, declarationText } from "./write-function";

/** A tower deeper than this many functions' worth needs a new design, not more functions. */
const MOST_NESTED_FUNCTIONS = 6;

/** Moves parts of a tower, `depth` levels deep, to functions of their own, until each function is within `max` levels. */
export function extractFunctions(
  source: Source,
  root: Node,
  depth: number,
  max: number,
): (Edits & { readonly names: readonly string[] }) | Declined<"no-sound-cut" | "loses-comment"> {
  const cuts = depth <= max * MOST_NESTED_FUNCTIONS ? planCuts(source, root, max) : undefined;
  if (!cuts) return declined("no-sound-cut");
  const writer = new Writer(source, root);
  const text = new PatchedText(source);
  text.add([...writer.patchesFor(cuts, new ExitWriter(source)), ...writer.declarations]);
  const edits = text.edits();
  if (!keepsComments(source, edits)) return declined("loses-comment");
  const edit = mergeEdits(source, [{ range: [root.range[0], root.range[0]], text: "" }, ...edits]);
  return { kind: "review", edits: [edit], names: writer.names };
}

class Writer {
  readonly names: string[] = [];
  /** The new functions and methods, each as an insertion after its anchor. */
  readonly declarations: Patch[] = [];
  private readonly taken = new Set<string>();

  constructor(
    private readonly source: Source,
    private readonly root: Node,
  ) {}

  /** The patches that put calls in place of `cuts`, in a body whose exits `exits` writes. */
  patchesFor(cuts: readonly PlannedCut[], exits: ExitWriter): Patch[] {
    const declaring = cuts
      .filter(({ extraction }) => needsDeclaration(extraction))
      .map(({ extraction }) => extraction.cut.first.parent);
    const cases = new Set(declaring.filter((list): list is TSESTree.SwitchCase => list.type === "SwitchCase"));
    return [
      ...cuts.map((cut) => this.patchFor(cut, exits)),
      ...[...cases].flatMap((clause) => patchesForCase(this.source, clause)),
    ];
  }

  private patchFor({ extraction, inner }: PlannedCut, exits: ExitWriter): Patch {
    const { source } = this;
    const { eol, indent: step, semi } = styleOf(source);
    const { cut, home } = extraction;
    const name = this.claim(nameFunction(source, extraction, this.root, this.taken));
    this.names.push(name);
    const own = cut.statements.filter(({ parent }) => parent === cut.first.parent);
    const range = rangeWithComments(source, own);
    const position = this.declarations.length;
    const body = this.bodyOf(extraction, inner, range, cut.statements.slice(own.length));
    const declaration = (indent: string): string =>
      declarationText(source, extraction, name, body(indent + step), indent);

    if (home.kind !== "closure") {
      const end = commentsAfter(source, home.anchor).at(-1)?.range[1] ?? ownRange(source, home.anchor)[1];
      const indent = statementIndent(source, home.anchor);
      this.declarations.splice(position, 0, {
        range: [end, end],
        print: () => eol + eol + indent + declaration(indent),
      });
    }
    let resultName: string | undefined;
    const result = (): string =>
      (resultName ??= this.claim(freshName(source, ["outcome", `${name}Outcome`], this.root, this.taken)));
    return {
      range,
      print: (shift): string => {
        const indent = shifted(statementIndent(source, cut.first), shift);
        const statements = exits.follow(extraction, callText(source, extraction, name, indent), result, indent);
        // The function has run a copy of the statements that follow.
        if (own.length < cut.statements.length && extraction.protocol.kind === "plain") {
          statements.push(`return${semi}`);
        }
        if (home.kind === "closure") statements.unshift(declaration(indent));
        const text = statements.join(eol + indent);
        const previous = siblingOf(cut.first, -1);
        const lead = text.startsWith("(") && previous && endsOpen(source, previous) ? ";" : "";
        return lead + text + closing(source, [newLine(text, !semi)], range[1], indent);
      },
    };
  }

  private bodyOf(
    extraction: Extraction,
    inner: readonly PlannedCut[],
    range: Range,
    copied: readonly TSESTree.Statement[],
  ): (indent: string) => string {
    const { source } = this;
    const { eol, semi } = styleOf(source);
    const { cut, crossings, signature } = extraction;
    const exits = new ExitWriter(source, extraction);
    const own = cut.captures.exits.filter(
      (exit) => !inner.some((other) => contains(other.extraction.cut.range, exit.range)),
    );
    const text = new PatchedText(source);
    const exitEdits = own.flatMap((exit) => exits.rewrite(exit));
    // A last `return` with no semicolon closes its value at the very end, where a patch counts as outside.
    const atEnd = exitEdits.filter((edit) => edit.range[0] === range[1]);
    text.add([...this.patchesFor(inner, exits), ...exitEdits.map(fixedPatch)]);
    text.add(
      extraction.asserted
        .filter((node) => !inner.some((other) => contains(other.extraction.cut.range, node.range)))
        .map((node) => assertion(source, node)),
    );
    const returning = new Set<Node>(
      inner.flatMap(({ extraction: one }) => (one.protocol.kind === "direct" ? [one.cut.last] : [])),
    );
    const ends = endsAfterRewrite(source, (node) => (returning.has(node) ? Reach.no : undefined));
    const ending = lowestEnd(cut.statements, ends) === Reach.yes ? exits.ending() : undefined;
    if (inner.length === 0 && !ending) guardBody(source, cut, text);

    const keyword = source.ecmaVersion >= 2015 ? "let" : "var";
    const locals = crossings
      .filter(({ isInput, variable }) => !isInput && !cut.sharedVars.has(variable))
      .map(({ variable }) => `${keyword} ${variable.name}${annotation(signature.types.get(variable))}${semi}`);
    return (indent) => {
      const code = text.shifted(range, { from: statementIndent(source, cut.first), to: indent }, atEnd);
      const guard = locals.length > 0 && !semi && /^[([`]/.test(code) ? ";" : "";
      const copy =
        copied.length > 0 ? [text.moved(rangeWithComments(source, copied), indent).replace(/^(?=[([`])/, ";")] : [];
      return [...locals, guard + code, ...copy, ...(ending ? [ending + semi] : [])].join(eol + indent);
    };
  }

  private claim(name: string): string {
    this.taken.add(name);
    return name;
  }
}

function assertion(source: Source, node: Node): Patch {
  const { range } = source.code.getLastToken(node) ?? node;
  return fixedPatch({ range, text: `${source.text.slice(...range)}!` });
}

function rangeWithComments(source: Source, statements: readonly TSESTree.Statement[]): Range {
  const [first, last] = [statements[0], statements.at(-1)] as [TSESTree.Statement, TSESTree.Statement];
  const start = (withComments(source, first)[0] ?? first).range[0];
  return [start, commentsAfter(source, last).at(-1)?.range[1] ?? ownRange(source, last)[1]];
}
