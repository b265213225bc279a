// Keeps code excused whose lint directive names a core rule that one of ours replaces, and renames that directive.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { textOf, type Edit } from "../../edit/edits";
import { isCodeUnit, type Node } from "../../syntax/nodes";
import { perNode, perSource, sourceOf, type Source } from "../../syntax/source";
import { walkStatements } from "../../syntax/walk";
import { ruleMentionsOf, type RuleMention } from "./rule-mentions";

type Rule = TSESLint.RuleModule<string, readonly unknown[]>;
type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;
type Report = TSESLint.ReportDescriptor<string>;

export interface Replacement {
  readonly coreRules: readonly string[];
  /** Where else core may report the fault that our rule reports at `node`. A directive there excuses our report. */
  readonly corePlaces?: (source: Source, node: Node, directive: string) => readonly TSESTree.Position[];
}

const MESSAGE =
  "This comment excuses code from `{{core}}`, which `{{ours}}` replaces. Name that rule here too, or in its place, to keep the code excused.";

/** What the rules have found in one file. The last of them to finish reports the comments. */
const progressOf = perSource(() => ({ running: 0, renames: new Map<RuleMention, Context[]>() }));

/** `rule`, made to honour and rename the directives of the core rules that it replaces. */
export function replacing(rule: Rule, { coreRules, corePlaces }: Replacement): Rule {
  function create(context: Context): TSESLint.RuleListener {
    const source = sourceOf(context);
    const mentions = ruleMentionsOf(source).filter(({ name }) => name === context.id || coreRules.includes(name));
    if (mentions.length === 0) return rule.create(context);

    const reports: Report[] = [];
    const hold = (report: Report): number => reports.push(report);
    const listeners = rule.create(Object.create(context, { report: { value: hold } }) as Context);
    const progress = progressOf(source);
    progress.running++;
    return {
      ...listeners,
      "Program:exit"(program): void {
        listeners["Program:exit"]?.(program);
        for (const mention of reportUnexcused(context, reports, mentions, corePlaces)) {
          progress.renames.set(mention, [...(progress.renames.get(mention) ?? []), context]);
        }
        if (--progress.running === 0) reportRenames(context, progress.renames);
      },
    };
  }
  return { ...rule, meta: { ...rule.meta, messages: { ...rule.meta.messages, coreDirective: MESSAGE } }, create };
}

/** Makes the reports that no directive for a core rule excuses, and returns the directives that excuse the others. */
function reportUnexcused(
  context: Context,
  reports: readonly Report[],
  mentions: readonly RuleMention[],
  corePlaces: Replacement["corePlaces"],
): Set<RuleMention> {
  const source = sourceOf(context);
  const starts = reports.map(startOf);
  const idle = mentions.filter((mention) => !starts.some(mention.covers));
  const used = new Set<RuleMention>();
  for (const report of reports) {
    const start = startOf(report);
    const node = "node" in report ? report.node : source.code.getNodeByRangeIndex(source.code.getIndexFromLoc(start));
    const placeFor = ({ comment, covers }: RuleMention): TSESTree.Position | undefined =>
      node ? corePlaces?.(source, node as Node, comment.value).find(covers) : undefined;
    const excuses = [
      ...mentions.filter(({ covers }) => covers(start)).map((mention) => ({ mention, loc: start })),
      ...idle.map((mention) => ({ mention, loc: placeFor(mention) })).filter(({ loc }) => loc),
    ];
    if (excuses.length === 0) context.report(report);
    for (const { mention, loc = start } of excuses) {
      // ESLint hides a report under our own name, and keeps a directive only if it has hidden one.
      if (mention.name === context.id) context.report({ ...report, loc });
      else if (!excuses.some((other) => other.mention.name === context.id && other.loc === loc)) used.add(mention);
    }
  }
  return used;
}

function startOf(report: Report): TSESTree.Position {
  const loc = report.loc ?? ("node" in report ? report.node.loc : undefined);
  return loc && "start" in loc ? loc.start : (loc ?? { line: 1, column: 0 });
}

/** One fix renames them all: a region's two ends must change together, and no other fix may land in between. */
function reportRenames(last: Context, renames: ReadonlyMap<RuleMention, readonly Context[]>): void {
  const source = sourceOf(last);
  const edits = [...renames].flatMap(([mention, contexts]) => renameEdits(mention, contexts));
  if (edits.length === 0) return;
  const unique = [...new Map(edits.map((edit) => [edit.range[0], edit])).values()];
  const end = unique.reduce((highest, { range }) => Math.max(highest, range[1]), 0);
  // Of two fixes that overlap, the one that starts first wins, and ESLint's removal of an unused directive is a fix too.
  // As in `unicode-bom`, -1 is the place of the byte order mark. Code that is cut out of another file has no such
  // place, and oxlint, whose source code is a plain object, refuses it.
  const isWholeFile =
    last.filename === last.physicalFilename && /\.([cm]?[jt]sx?|vue|svelte|astro)$/.test(last.filename);
  const start = isWholeFile && source.code.constructor.name === "SourceCode" ? -1 : 0;
  const mark = start < 0 && source.code.hasBOM ? "\uFEFF" : "";
  const fix = { range: [start, end] as const, text: mark + textOf(source, [0, end], unique) };
  for (const [{ comment, name }, [context]] of renames) {
    context?.report({
      loc: comment.loc,
      messageId: "coreDirective",
      data: { core: name, ours: context.id },
      fix: () => fix,
    });
  }
}

function renameEdits(mention: RuleMention, contexts: readonly Context[]): Edit[] {
  // A project may still run a core rule that finds more than ours. If it does not, ESLint removes the unused name.
  const findsLess = contexts.some(({ options: [first] }) => (first as { onlyLikelyBugs?: boolean })?.onlyLikelyBugs);
  const keepsCore = findsLess || mention.name === "max-depth";
  const names = [...contexts.map(({ id }) => id).sort(), ...(keepsCore ? [mention.name] : [])];
  return mention.entries.map(({ range, spell }) => ({ range, text: names.map(spell).join(", ") }));
}

const startsIn = perNode((_source: Source, root: Node): TSESTree.Position[] => {
  const starts: TSESTree.Position[] = [];
  walkStatements(root, ({ loc }) => void starts.push(loc.start));
  return starts;
});

/** `no-else-return` reports the block after `else`. An excuse for depth holds against flattening any `if` around it. */
export function placesInIf(source: Source, node: Node, directive: string): TSESTree.Position[] {
  if (node.type !== "IfStatement") return [];
  return /max-(conditional-)?depth/.test(directive) ? startsIn(source, node) : [(node.alternate ?? node).loc.start];
}

/** `max-depth` reports each statement that is too deep, where we report the whole nest once. */
export function placesInNest(source: Source, node: Node): TSESTree.Position[] {
  let root: Node | undefined;
  for (let outer = node.parent; outer && !isCodeUnit(outer); outer = outer.parent) {
    if (outer.type === "IfStatement" || outer.type === "SwitchStatement") root = outer;
  }
  return root ? startsIn(source, root) : [];
}
