import { declined } from "../edit/rewrite";
import type { Head } from "../features/dispatch/detect/dispatch";
import { invariantChoiceAt } from "../features/dispatch/detect/loop-invariant";
import { writeTable } from "../features/dispatch/write/write-table";
import { isTooLargeToRewrite, TOO_LARGE } from "../semantics/control/nesting-limit";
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
        "{{selector}} cannot change in the loop on line {{line}}, so every pass takes the same arm. Choose once, before the loop.{{note}}",
      chooseOnce: "Choose from a table once, before the loop{{caveat}}.",
    },
  },
  create(context, [{ unsafeFix }]) {
    const source = sourceOf(context);
    const found: TableReports<MessageId>[] = [];

    function check(node: Head): void {
      const choice = invariantChoiceAt(source, node);
      if (!choice) return;
      const { dispatch, loop, hoisting } = choice;
      const rewrite = hoisting ? writeTable(source, hoisting.plan, hoisting.place) : declined("no-table");
      const data = {
        selector: mentionSelectors(source, dispatch.selectors),
        line: loop.loc.start.line,
        note: isTooLargeToRewrite(source, node) ? TOO_LARGE : "",
      };
      found.push({
        table: {
          rewrite,
          messageId: "chooseOnce",
          data: { caveat: hoisting ? caveatOf(hoisting.plan) : "" },
          forced: unsafeFix,
        },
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
