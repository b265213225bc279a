import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { batched, type Pending } from "../../edit/batch";
import type { Rewrite } from "../../edit/rewrite";
import type { TablePlan } from "../../features/dispatch/plan/plan";
import { TOO_LARGE } from "../../semantics/control/nesting-limit";
import { mention } from "../../syntax/mention";
import type { Node } from "../../syntax/nodes";
import { sourceOf, type Source } from "../../syntax/source";
import { offer, type Fix } from "./offer";

type Context<MessageId extends string> = Readonly<TSESLint.RuleContext<MessageId, readonly unknown[]>>;

/** Reports that one table would end. */
export interface TableReports<MessageId extends string> {
  /** The cure that writes the table. */
  readonly table: Fix<MessageId>;
  readonly reports: readonly {
    readonly node: Node;
    readonly loc: TSESTree.SourceLocation;
    readonly messageId: MessageId;
    readonly data: Readonly<Record<string, unknown>>;
    /** Suggestions that come before the table. */
    readonly cures?: readonly Fix<MessageId>[];
  }[];
}

/** Makes the reports of a whole file at once, so that the tables that `--fix` writes can share their fixes. */
export function reportTables<MessageId extends string>(
  context: Context<MessageId>,
  found: readonly TableReports<MessageId>[],
): void {
  if (found.length === 0) return;
  const fixes = found.map(({ table: { rewrite, forced }, reports }): Pending | undefined => {
    const isApplied = rewrite.kind === "safe" || (rewrite.kind === "review" && forced);
    return isApplied ? { edits: rewrite, nodes: reports.map(({ node }) => node) } : undefined;
  });
  const shared = batched(
    sourceOf(context),
    fixes.filter((fix) => fix !== undefined),
    context.id,
  );
  for (const [at, { table, reports }] of found.entries()) {
    const fix = fixes[at];
    const cure = { ...table, rewrite: (fix && shared.get(fix)) ?? table.rewrite };
    for (const { loc, messageId, data, cures = [] } of reports) {
      context.report({ loc, messageId, data, ...offer(sourceOf(context), ...cures, cure) });
    }
  }
}

/** The keyword that opens a statement or a case. */
export function keywordOf(source: Source, node: Node): TSESTree.SourceLocation {
  return (source.code.getFirstToken(node) ?? node).loc;
}

export function mentionSelectors(source: Source, selectors: readonly Node[]): string {
  return selectors.map((selector) => mention(source, selector)).join(" and ");
}

const NOTES = new Map([
  ["too-large", TOO_LARGE],
  ["unknown-types", " There is no fix, as the table's types cannot be worked out here."],
  ["directive", " There is no fix, as a directive would be parted from its code."],
]);

/** What a message adds to say why it comes without an edit. */
export function noteOn(rewrite: Rewrite): string {
  return (rewrite.kind === "declined" ? NOTES.get(rewrite.reason) : undefined) ?? "";
}

const CAVEATS = {
  "guessed-keys": " (it reads the constants once, as this file loads, and the labels must be distinct)",
  "extra-await": " (each arm then ends one `await` later)",
  "checked-javascript": " (its JSDoc types may need completing)",
} as const;

/** What the title of a suggestion adds, if the table may not do exactly what the code did. */
export function caveatOf({ doubt, place }: Pick<TablePlan, "place"> & Partial<TablePlan>): string {
  if (doubt) return CAVEATS[doubt];
  return place.isLocal ? " (it is built each time that this code runs)" : "";
}
