// Turns the edits of a report into its autofix or its suggestions.
import type { JSONSchema, TSESLint } from "@typescript-eslint/utils";
import { checked } from "../../edit/last-check";
import type { Edits, Rewrite } from "../../edit/rewrite";
import type { Source } from "../../syntax/source";

/** One way to end a report. */
export interface Fix<MessageId extends string> {
  readonly rewrite: Rewrite;
  /** The title that it has as a suggestion. A fix that is always safe needs none. */
  readonly messageId?: MessageId;
  readonly data?: Readonly<Record<string, unknown>>;
  /** Whether `--fix` applies it although it needs review: the `unsafeFix` option, on the fix that the rule's page names. */
  readonly forced?: boolean;
}

type Offer<MessageId extends string> = Pick<TSESLint.ReportDescriptor<MessageId>, "fix" | "suggest">;

/** The one place that chooses between fix and suggestion: the first safe (or forced) fix is the fix, or else all are suggested. */
export function offer<MessageId extends string = never>(
  source: Source,
  ...fixes: readonly Fix<MessageId>[]
): Offer<MessageId> {
  const usable = fixes
    .map((fix) => ({ ...fix, rewrite: checked(source, fix.rewrite) }))
    .filter((fix): fix is Fix<MessageId> & { rewrite: Edits } => fix.rewrite.kind !== "declined");
  const applied = usable.find(({ rewrite }) => rewrite.kind === "safe") ?? usable.find(({ forced }) => forced);
  if (applied) return { fix: fixOf(applied.rewrite) };
  return {
    suggest: usable.flatMap(({ rewrite, messageId, data }) =>
      messageId ? [{ messageId, data, fix: fixOf(rewrite) }] : [],
    ),
  };
}

function fixOf({ edits }: Edits): TSESLint.ReportFixFunction {
  return () => edits.map(({ range, text }) => ({ range: [range[0], range[1]], text }));
}

/** The schema of the `unsafeFix` option, given what it makes `--fix` do. */
export function unsafeFixOption(effect: string): JSONSchema.JSONSchema4 {
  return { type: "boolean", description: `Let \`--fix\` apply the suggestion that ${effect}.` };
}
