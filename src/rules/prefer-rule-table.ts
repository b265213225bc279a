// Reports repeated tests that a list of rows would say better, and suggests that list.
import { ruleListsIn } from "../features/dispatch/rule-table/plan";
import { writeRuleList } from "../features/dispatch/rule-table/write";
import { closest, listOf, siblingOf, type Node } from "../syntax/nodes";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { unsafeFixOption } from "./support/offer";
import { keywordOf, reportTables, type TableReports } from "./support/report-tables";

type Options = [{ unsafeFix: boolean }];
type MessageId = "decisionTree" | "repeatedGuards" | "repeatedAttempts" | "useRows";

const MESSAGE_IDS = { decision: "decisionTree", validation: "repeatedGuards", sources: "repeatedAttempts" } as const;

export default createRule<Options, MessageId>({
  name: "prefer-rule-table",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require a list of rows in place of a decision tree, a run of like guards or a chain of attempts",
    },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("writes the rows") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages: {
      decisionTree:
        "This tree hides {{count}} outcomes behind tests on the same few inputs. List them as rules, of which the first match wins.",
      repeatedGuards: "These {{count}} guards differ only in their test and their message. List them as checks.",
      repeatedAttempts: "These {{count}} steps each try something and return it if it worked. List them as sources.",
      useRows: "Move them to a list that is tried in the same order.",
    },
  },
  create(context, [{ unsafeFix }]) {
    const source = sourceOf(context);
    const found: TableReports<MessageId>[] = [];
    const seen = new Set<Node>();
    const reported = new Set<Node>();

    return {
      // Each block is read once, at its first `if`, which spares the many blocks that have none.
      IfStatement({ parent }): void {
        if (seen.has(parent) || !listOf(parent)) return;
        seen.add(parent);
        for (const list of ruleListsIn(source, parent)) {
          const { first, last, shape, count } = list;
          if (closest(first, (node) => reported.has(node))) continue;
          const rewrite = writeRuleList(source, list);
          if (rewrite.kind === "declined") continue;
          for (let node: Node | undefined = first; node && node.range[0] <= last.range[0]; node = siblingOf(node)) {
            reported.add(node);
          }
          const data = { count };
          const node = shape.kind === "sources" ? (shape.attempts[0]?.node ?? first) : first;
          found.push({
            table: { rewrite, messageId: "useRows", forced: unsafeFix },
            reports: [{ node, loc: keywordOf(source, node), messageId: MESSAGE_IDS[shape.kind], data }],
          });
        }
      },
      "Program:exit": () => {
        reportTables(context, found);
      },
    };
  },
});
