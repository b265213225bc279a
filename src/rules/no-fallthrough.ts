// The rule `no-fallthrough`: its options, its messages, and the edits that each report offers.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  fallthroughsOf,
  unusedMarkersOf,
  USUAL_MARKER,
  type Fallthrough,
  type Marker,
} from "../features/dispatch/detect/fallthrough";
import { addBreak, addMarker } from "../features/dispatch/write/end-case";
import { asExplicitCalls } from "../features/dispatch/write/fallthrough-table";
import { isTooLargeToRewrite, TOO_LARGE } from "../semantics/control/nesting-limit";
import { mention } from "../syntax/mention";
import { sourceOf, type Source } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { unsafeFixOption, type Fix } from "./support/offer";
import { caveatOf, keywordOf, reportTables, type TableReports } from "./support/report-tables";

type Options = [
  {
    allowMarked: boolean;
    allowEmptyCase: boolean;
    commentPattern?: string;
    reportUnusedFallthroughComment: boolean;
    unsafeFix: boolean;
  },
];
type MessageId =
  "fallthrough" | "forbiddenFallthrough" | "unusedFallthroughComment" | "addBreak" | "markFallthrough" | "useTable";

export default createRule<Options, MessageId>({
  name: "no-fallthrough",
  meta: {
    type: "problem",
    docs: { description: "Disallow `case` fallthrough" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          allowMarked: { type: "boolean", description: "Accept a fallthrough that a comment marks as meant." },
          allowEmptyCase: {
            type: "boolean",
            description: "Accept blank lines and comments between an empty case and the next.",
          },
          reportUnusedFallthroughComment: {
            type: "boolean",
            description: "Report a marking comment on a case that cannot fall through.",
          },
          commentPattern: {
            type: "string",
            description: "A regular expression for the marking comment, in place of the usual spellings.",
          },
          unsafeFix: unsafeFixOption("takes every fallthrough as meant and turns the switch into a dispatch map"),
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [
      { allowMarked: true, allowEmptyCase: true, reportUnusedFallthroughComment: false, unsafeFix: false },
    ],
    messages: {
      fallthrough:
        "{{from}} falls through into this case. End it with `break`, or say in a comment that this is meant.{{note}}",
      forbiddenFallthrough:
        "{{from}} falls through into this case. End it with `break`, or call the shared code from both.{{note}}",
      unusedFallthroughComment:
        "This comment says that the case falls through, but it cannot. Remove the comment, or the exit above it.",
      addBreak: "End {{from}} with `break` (this case's code no longer runs after it).",
      markFallthrough: "Mark the fallthrough as meant (behaviour stays the same).",
      useTable: "Replace the switch with a dispatch map in which each fallthrough is a call{{caveat}}.",
    },
  },
  create(context, [{ allowMarked, allowEmptyCase, commentPattern, reportUnusedFallthroughComment, unsafeFix }]) {
    const source = sourceOf(context);
    const marker = markerFrom(commentPattern);
    const found: TableReports<MessageId>[] = [];

    function curesFor(fallthrough: Fallthrough, from: string): Fix<MessageId>[] {
      if (fallthrough.isMarked) return [];
      const ending: Fix<MessageId> = { rewrite: addBreak(source, fallthrough), messageId: "addBreak", data: { from } };
      const wording = ["falls through", commentPattern ?? ""].find(
        (text) => /^[\w -]+$/.test(text) && marker.test(text),
      );
      if (!allowMarked || !wording) return [ending];
      return [ending, { rewrite: addMarker(source, fallthrough, wording), messageId: "markFallthrough" }];
    }

    function check(node: TSESTree.SwitchStatement): void {
      for (const { loc } of reportUnusedFallthroughComment ? unusedMarkersOf(source, node, marker) : []) {
        context.report({ loc, messageId: "unusedFallthroughComment" });
      }
      const all = fallthroughsOf(source, node, marker, !allowEmptyCase);
      const reported = allowMarked ? all.filter(({ isMarked }) => !isMarked) : all;
      if (reported.length === 0) return;
      const isTooLarge = isTooLargeToRewrite(source, node);
      const { rewrite, plan } = asExplicitCalls(source, node, all);
      found.push({
        table: { rewrite, messageId: "useTable", data: { caveat: plan ? caveatOf(plan) : "" }, forced: unsafeFix },
        reports: reported.map((fallthrough) => {
          const from = labelOf(source, fallthrough.from);
          return {
            node: fallthrough.into,
            loc: keywordOf(source, fallthrough.into),
            messageId: allowMarked ? "fallthrough" : "forbiddenFallthrough",
            data: { from, note: isTooLarge ? TOO_LARGE : "" },
            cures: isTooLarge ? [] : curesFor(fallthrough, from),
          };
        }),
      });
    }

    return {
      "SwitchStatement:exit": check,
      "Program:exit": () => {
        reportTables(context, found);
      },
    };
  },
});

function markerFrom(pattern: string | undefined): Marker {
  if (!pattern) return USUAL_MARKER;
  try {
    return new RegExp(pattern, "u");
  } catch (cause) {
    throw new Error(`The option commentPattern is not a regular expression: ${pattern}`, { cause });
  }
}

function labelOf(source: Source, { test }: TSESTree.SwitchCase): string {
  return test ? `\`case ${mention(source, test).slice(1)}` : "`default`";
}
