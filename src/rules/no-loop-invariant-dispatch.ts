// Reports a choice that a loop makes again on every pass, and suggests making it once.
import type { Head } from "../features/dispatch/detect/dispatch";
import { invariantChoiceAt } from "../features/dispatch/detect/loop-invariant";
import { writeTable } from "../features/dispatch/write/write-table";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { unsafeFixOption } from "./support/offer";
import { caveatOf, keywordOf, mentionSelectors, reportTables, type TableReports } from "./support/report-tables";

type Options = [{ unsafeFix: boolean }];
type MessageId = "invariantDispatch" | "chooseOnce";

export default createRule<Options, MessageId>({
  name: "no-loop-invariant-dispatch",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow a switch or a chain in a loop that cannot change its selector" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("chooses the function once, before the loop") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages: {
      invariantDispatch:
        "{{selector}} cannot change in the loop on line {{line}}, so every pass takes the same arm. Choose once, before the loop.",
      chooseOnce: "Choose from a table once, before the loop{{caveat}}.",
    },
  },
  create(context, [{ unsafeFix }]) {
    const source = sourceOf(context);
    const found: TableReports<MessageId>[] = [];

    function check(node: Head): void {
      const choice = invariantChoiceAt(source, node);
      if (!choice) return;
      const { plan, loop, place } = choice;
      const rewrite = writeTable(source, plan, { hoistTo: place });
      if (rewrite.kind === "declined") return;
      const data = {
        selector: mentionSelectors(source, plan.parts[0].outcome.dispatch.selectors),
        line: loop.loc.start.line,
      };
      found.push({
        table: { rewrite, messageId: "chooseOnce", data: { caveat: caveatOf(plan) }, forced: unsafeFix },
        reports: [{ node, loc: keywordOf(source, node), messageId: "invariantDispatch", data }],
      });
    }

    return {
      IfStatement: check,
      SwitchStatement: check,
      "Program:exit": () => {
        reportTables(context, found);
      },
    };
  },
});
