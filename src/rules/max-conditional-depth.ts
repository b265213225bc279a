import { checked } from "../edit/last-check";
import type { Rewrite } from "../edit/rewrite";
import { depthAt, testOf, NestFinder, type Conditional, type DeepNest } from "../features/nesting/analysis/depth";
import { extractFunctions, OBSTACLES } from "../features/nesting/extract/extract-functions";
import { planNest } from "../features/nesting/flatten/plan-depth";
import { restructure } from "../features/nesting/flatten/restructure";
import { flattenTernaries } from "../features/nesting/flatten/ternaries";
import { isTooLargeToRewrite, NESTING_LIMIT, TOO_LARGE } from "../semantics/control/nesting-limit";
import { isMinifiedAt } from "../syntax/lines";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";

export interface Options {
  max: number;
  maximum?: number;
  unsafeFix: boolean;
}

type MessageId = "tooDeep" | "ternaryTooDeep" | "extractFunction";

export default createRule<[Options | number], MessageId>({
  name: "max-conditional-depth",
  meta: {
    type: "suggestion",
    docs: { description: "Enforce a limit on how deep conditionals nest" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        // Core's `max-depth` also takes the limit as a bare number.
        type: ["object", "integer"],
        minimum: 0,
        properties: {
          max: {
            type: "integer",
            minimum: 0,
            description: "The most levels that conditionals may nest in one function.",
          },
          maximum: { type: "integer", minimum: 0, description: "Core's older name for `max`, which it overrides." },
          unsafeFix: unsafeFixOption("extracts a function"),
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ max: 3, unsafeFix: false }],
    messages: {
      tooDeep:
        "Conditionals nest {{depth}} deep from this test, and the limit is {{max}}. Leave early with guard clauses, or extract a function.{{limit}}",
      ternaryTooDeep:
        "Ternaries nest {{depth}} deep from this test, and the limit is {{max}}. Make them a flat chain, or name the inner result.{{limit}}",
      extractFunction: "Extract the inner levels into {{names}}.",
    },
  },
  create(context, [option]) {
    const max = typeof option === "number" ? option : (option.maximum ?? option.max);
    const unsafeFix = typeof option !== "number" && option.unsafeFix;
    const source = sourceOf(context);
    const finder = new NestFinder(max);

    function flatten({ root }: DeepNest): Rewrite {
      if (root.type === "ConditionalExpression") return flattenTernaries(source, root, max, depthAt(root) < max);
      return restructure(source, root, (banned) => planNest(source, root, max, banned));
    }

    function fixesFor(nest: DeepNest): ReturnType<typeof offer<MessageId>> & { obstacle?: string } {
      const rewrite = checked(source, flatten(nest));
      if (rewrite.kind !== "declined") return offer(source, { rewrite });
      if (nest.root.type === "ConditionalExpression") return {};
      const extracted = extractFunctions(source, nest.root, max);
      if (extracted.kind === "declined") {
        return { obstacle: ` No function is suggested: ${OBSTACLES[extracted.reason]}.` };
      }
      const names = extracted.names.map((name) => `\`${name}\``).join(", ");
      return offer(source, { rewrite: extracted, messageId: "extractFunction", data: { names }, forced: unsafeFix });
    }

    function report(nest: DeepNest): void {
      const { root, firstTooDeep, depth } = nest;
      const isTooLarge = depth > NESTING_LIMIT || isTooLargeToRewrite(source, root);
      const { obstacle = "", ...edits } = isTooLarge ? { obstacle: TOO_LARGE } : fixesFor(nest);
      context.report({
        loc: testOf(firstTooDeep).loc,
        messageId: root.type === "ConditionalExpression" ? "ternaryTooDeep" : "tooDeep",
        data: { depth, max, limit: obstacle },
        ...edits,
      });
    }

    const add = (node: Conditional): void => finder.add(node);
    return {
      IfStatement: add,
      SwitchStatement: add,
      ConditionalExpression: add,
      "Program:exit"(): void {
        for (const nest of finder.nests()) if (!isMinifiedAt(source, nest.root.range[0])) report(nest);
      },
    };
  },
});
