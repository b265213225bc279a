import { checked } from "../edit/last-check";
import {
  DEFAULT_GUARD_OPTIONS,
  guardSiteAt,
  positionOf,
  type GuardOptions,
} from "../features/nesting/analysis/guard-sites";
import type { If } from "../features/nesting/flatten/moves";
import { liftNest } from "../features/nesting/flatten/plan-guards";
import { isTooLargeToRewrite } from "../semantics/control/nesting-limit";
import { isMinifiedAt } from "../syntax/lines";
import { firstIndexFrom, isLoop, type Node } from "../syntax/nodes";
import { sourceOf } from "../syntax/source";
import { walkStatements } from "../syntax/walk";
import { createRule } from "./support/create-rule";
import { offer } from "./support/offer";

type MessageId = "wrapsBody" | "exitingElse" | "elseAfterExit";

export default createRule<[GuardOptions & { allowElseIf?: boolean }], MessageId>({
  name: "prefer-guard-clause",
  meta: {
    type: "suggestion",
    docs: { description: "Require an early exit in place of an `if` or `else` that wraps the main path" },
    fixable: "code",
    schema: [
      {
        type: "object",
        properties: {
          minStatements: {
            type: "integer",
            minimum: 1,
            description: "The fewest statements that an `if` must wrap to be reported.",
          },
          elseIf: { type: "boolean", description: "Also report an `else if` after an arm that always exits." },
          allowElseIf: {
            type: "boolean",
            description: "Core's name for the opposite of `elseIf`, which it overrides.",
          },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [DEFAULT_GUARD_OPTIONS],
    messages: {
      wrapsBody:
        "This `if` wraps the rest of the {{body}}. Exit early with `{{exit}}` on the opposite test, and unwrap its code.",
      exitingElse:
        "This short `else` exits far below its test. Put it first as a guard clause, and unwrap the longer branch.",
      elseAfterExit: "The branch above always exits, so this `else` only adds nesting. Move its code after the `if`.",
    },
  },
  create(context, [{ minStatements, elseIf, allowElseIf = !elseIf }]) {
    const options = { minStatements, elseIf: !allowElseIf };
    const source = sourceOf(context);
    const ifs: If[] = [];
    const suspects: If[] = [];
    /** Those that the fix of an outer `if` takes care of. */
    const covered = new Set<Node>();

    function ifsInside({ range: [start, end] }: If): If[] {
      const indexFrom = (offset: number): number => firstIndexFrom(ifs, offset, ({ range }) => range[0]);
      return ifs.slice(indexFrom(start + 1), indexFrom(end));
    }

    function check(node: If): void {
      const position = positionOf(node);
      const site = covered.has(node) ? undefined : guardSiteAt(source, node, position, options);
      if (!site || isMinifiedAt(source, node.range[0]) || isTooLargeToRewrite(source, node)) return;
      const rewrite = liftNest(source, { node, site, position }, ifsInside(node), options);
      if (rewrite.kind === "declined" || checked(source, rewrite).kind === "declined") return;
      // The fix reaches into nested functions too, but each of those gets its own report.
      walkStatements(node, (statement) => void (rewrite.moves.has(statement as If) && covered.add(statement)));

      const inLoop = position.ends !== undefined && isLoop(position.ends);
      const keyword =
        site === "wrapsBody" ? source.code.getFirstToken(node) : source.code.getTokenAfter(node.consequent);
      context.report({
        loc: (keyword ?? node).loc,
        messageId: site,
        data: { body: inLoop ? "loop's body" : "function", exit: inLoop ? "continue" : "return" },
        ...offer(source, { rewrite }),
      });
    }

    return {
      IfStatement(node): void {
        ifs.push(node);
        if (node.alternate || positionOf(node).ends) suspects.push(node);
      },
      "Program:exit": (): void => suspects.forEach(check),
    };
  },
});
