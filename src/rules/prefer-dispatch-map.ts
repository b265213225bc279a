// Reports a switch or a chain that a table would say better, and writes that table.
import { maySilence } from "../edit/directives";
import { candidateAt, USUAL_MIN_ARMS, type Candidate } from "../features/dispatch/detect/candidates";
import type { Head } from "../features/dispatch/detect/dispatch";
import { tableIdOf, writeTable } from "../features/dispatch/write/write-table";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { unsafeFixOption } from "./support/offer";
import { caveatOf, keywordOf, mentionSelectors, reportTables, type TableReports } from "./support/report-tables";

type Options = [{ minArms: number; unsafeFix: boolean }];
type MessageId = "dispatch" | "pairedDispatch" | "useTable";
type Found = Candidate & { readonly node: Head };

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
    /** Those that share a table are together. */
    const groups = new Map<unknown, [Found, ...Found[]]>();

    function check(node: Head): void {
      const candidate = candidateAt(source, node, minArms);
      if (!candidate) return;
      // Another's fix must not change a dispatch whose report is silenced.
      const id = (maySilence(source, context.id, node) ? undefined : tableIdOf(source, candidate.plan)) ?? node;
      if (!groups.get(id)?.push({ ...candidate, node })) groups.set(id, [{ ...candidate, node }]);
    }

    function reportOf({ plan, arms, node }: Found): TableReports<MessageId>["reports"][number] {
      const [{ outcome, shape }, second] = plan.parts;
      const data = {
        count: arms,
        what: PICKS[shape.kind],
        selector: mentionSelectors(source, outcome.dispatch.selectors),
        line: second?.outcome.dispatch.head.loc.start.line,
      };
      return { node, loc: keywordOf(source, node), messageId: second ? "pairedDispatch" : "dispatch", data };
    }

    function write(group: [Found, ...Found[]]): TableReports<MessageId>[] {
      const [{ plan }, ...twins] = group;
      const rewrite = writeTable(source, plan, { twins: twins.map((twin) => twin.plan), minArms });
      if (rewrite.kind === "declined") return twins.length > 0 ? group.flatMap((one) => write([one])) : [];
      const data = { caveat: caveatOf(plan) };
      return [{ table: { rewrite, messageId: "useTable", data, forced: unsafeFix }, reports: group.map(reportOf) }];
    }

    return {
      "IfStatement:exit": check,
      "SwitchStatement:exit": check,
      "Program:exit": () => {
        reportTables(context, [...groups.values()].flatMap(write));
      },
    };
  },
});
