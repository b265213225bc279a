// What the rules that write tables share: their reports, and the titles of their suggestions.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { batched, type Pending } from "../../edit/batch";
import type { Doubt, TablePlan } from "../../features/dispatch/plan/plan";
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

const CAVEATS: Record<Doubt, string> = {
  "guessed-constants": " (it reads the constants once, as this file loads, and the labels must be distinct)",
  "guessed-types": " (check the types that it declares)",
  "inferred-literals": " (callers then see the type that the table declares)",
  "trusts-coverage": " (a value outside the selector's type then gets no special care)",
  "unknown-caller": " (the function must run in this module, after it has loaded)",
};

/** What the title of a suggestion adds, if the table may not do exactly what the code did. */
export function caveatOf({ doubt, place }: TablePlan): string {
  if (doubt) return CAVEATS[doubt];
  return place.isLocal ? " (it is built each time that this code runs)" : "";
}
