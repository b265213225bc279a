// Reports a switch or a chain that a table would say better, and writes that table.
import { candidateAt, USUAL_MIN_ARMS, withoutTwins, type Candidate } from "../features/dispatch/detect/candidates";
import type { Head } from "../features/dispatch/detect/dispatch";
import { writeTable } from "../features/dispatch/write/write-table";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { unsafeFixOption } from "./support/offer";
import { caveatOf, keywordOf, mentionSelectors, reportTables, type TableReports } from "./support/report-tables";

type Options = [{ minArms: number; unsafeFix: boolean }];
type MessageId = "dispatch" | "pairedDispatch" | "useTable";

const PICKS = {
  set: "between two outcomes",
  values: "a value",
  rows: "what goes into the same code",
  handlers: "what to run",
};

export default createRule<Options, MessageId>({
  name: "prefer-dispatch-map",
  meta: {
    type: "suggestion",
    docs: { description: "Require a table in place of a switch or a chain that only picks a value or a call" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          minArms: { type: "integer", minimum: 2, description: "The fewest arms to report, counting the default." },
          unsafeFix: unsafeFixOption("writes the table where it is not proved to behave the same"),
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ minArms: USUAL_MIN_ARMS, unsafeFix: false }],
    messages: {
      dispatch: "These {{count}} arms only pick {{what}} by {{selector}}. Look it up in a table.",
      pairedDispatch:
        "{{selector}} picks a step here and again on line {{line}}, so each new case needs two edits. Put the pairs of steps in one table.",
      useTable: "Replace the arms with a table{{caveat}}.",
    },
  },
  create(context, [{ minArms, unsafeFix }]) {
    const source = sourceOf(context);
    const found: TableReports<MessageId>[] = [];

    const candidates: (Candidate & { node: Head })[] = [];

    function check(node: Head): void {
      const candidate = candidateAt(source, node, minArms);
      if (candidate) candidates.push({ ...candidate, node });
    }

    function write({ plan, arms, node }: Candidate & { node: Head }): void {
      const [{ outcome, shape }, second] = plan.parts;
      const rewrite = writeTable(source, plan);
      if (rewrite.kind === "declined") return;
      const data = {
        count: arms,
        what: PICKS[shape.kind],
        selector: mentionSelectors(source, outcome.dispatch.selectors),
        line: second?.outcome.dispatch.head.loc.start.line,
      };
      found.push({
        table: { rewrite, messageId: "useTable", data: { caveat: caveatOf(plan) }, forced: unsafeFix },
        reports: [{ node, loc: keywordOf(source, node), messageId: second ? "pairedDispatch" : "dispatch", data }],
      });
    }

    return {
      "IfStatement:exit": check,
      "SwitchStatement:exit": check,
      "Program:exit": () => {
        if (candidates.length === 0) return;
        withoutTwins(source, candidates).forEach(write);
        reportTables(context, found);
      },
    };
  },
});
