import { appendReturn, completeReturn } from "../features/returns/explicit-undefined";
import {
  looksUnfinished,
  mayEndInNever,
  membersReachingEnd,
  needForValue,
  silentExitsOf,
} from "../features/returns/missing-value";
import { isTooLargeToRewrite, TOO_LARGE } from "../semantics/control/nesting-limit";
import { alwaysExits } from "../semantics/control/reachability";
import { functionName, headOf } from "../syntax/functions";
import { enclosingFunction, listOf, type FunctionNode } from "../syntax/nodes";
import { sourceOf } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { offer } from "./support/offer";

export default createRule({
  name: "consistent-return",
  meta: {
    type: "problem",
    docs: { description: "Require every exit to say what it gives, in a function that gives a value" },
    fixable: "code",
    schema: [],
    messages: {
      bareReturn:
        "This `return` gives nothing, but the one on line {{line}} gives a value. Return a value, or say `return undefined`.{{limit}}",
      silentEnd:
        "{{subject}} returns a value on line {{line}}, but can also reach its end without one. Return a value there, or say `return undefined`.{{limit}}",
      returnNeedsValue: "This `return` leaves the function without a value, and {{need}}. Return a value, or throw.",
      endNeedsValue: "{{subject}} can reach its end without a value, and {{need}}. Return a value there, or throw.",
      missingCase: "{{subject}} returns nothing for {{members}}, which its `switch` misses. Add a case, or a default.",
    },
  },
  create(context) {
    const source = sourceOf(context);
    const givingValues = new Set<FunctionNode>();
    const leavingBare = new Set<FunctionNode>();

    function check(fn: FunctionNode): void {
      const exits = silentExitsOf(source, fn);
      if (!exits || fn.body.type !== "BlockStatement") return;
      const name = functionName(fn);
      const need = needForValue(source, fn);
      const isTooLarge = isTooLargeToRewrite(source, fn.body);
      const data = {
        subject: name ? `\`${name}\`` : "This function",
        line: exits.valueReturn.loc.start.line,
        limit: isTooLarge ? TOO_LARGE : "",
        need,
      };
      const canFix = !need && !isTooLarge;

      for (const node of exits.bareReturns) {
        const { loc } = source.code.getFirstToken(node) ?? node;
        const cure = canFix && offer(source, { rewrite: completeReturn(source, node) });
        context.report({ loc, messageId: need ? "returnNeedsValue" : "bareReturn", data, ...cure });
      }
      if (!exits.reachesEnd) return;

      const loc = headOf(source, fn);
      const members = membersReachingEnd(source, fn)?.map((member) => `\`${member}\``);
      if (members) {
        context.report({ loc, messageId: "missingCase", data: { subject: data.subject, members: members.join(", ") } });
        return;
      }
      const isPlainEnd = canFix && !looksUnfinished(source, fn.body) && !mayEndInNever(source, fn.body);
      const cure = isPlainEnd && offer(source, { rewrite: appendReturn(source, fn.body) });
      context.report({ loc, messageId: need ? "endNeedsValue" : "silentEnd", data, ...cure });
    }

    return {
      ReturnStatement(node): void {
        const fn = enclosingFunction(node);
        if (!fn) return;
        // Most functions end in a value and have no bare `return`, which settles it.
        if (node.argument && node === listOf(fn.body)?.at(-1) && !leavingBare.has(fn)) givingValues.delete(fn);
        else (node.argument ? givingValues : leavingBare).add(fn);
      },
      "Program:exit"(): void {
        for (const fn of givingValues) if (leavingBare.has(fn) || !alwaysExits(source, fn.body)) check(fn);
      },
    };
  },
});
