// The rule `consistent-return`: its options, its messages, and which finding gets which report.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { appendReturn, completeReturn, dropValue, returnValueOf } from "../features/returns/explicit-undefined";
import { lostReturnOf } from "../features/returns/lost-return";
import {
  hasStrayValues,
  isStopSignal,
  looksUnfinished,
  mayEndInNever,
  membersReachingEnd,
  mixedExitsOf,
  needForValue,
  type MixedExits,
} from "../features/returns/missing-value";
import { isUndefined } from "../features/returns/returned-values";
import { isTooLargeToRewrite, TOO_LARGE } from "../semantics/control/nesting-limit";
import { alwaysExits } from "../semantics/control/reachability";
import { functionName, headOf } from "../syntax/functions";
import { mention } from "../syntax/mention";
import { enclosingFunction, listOf, type FunctionNode } from "../syntax/nodes";
import { sourceOf, type Source } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { offer } from "./support/offer";

interface Options {
  onlyLikelyBugs: boolean;
  treatUndefinedAsUnspecified: boolean;
}

const messages = {
  bareReturn: "This `return` gives nothing, but the one on line {{line}} gives a value. Return a value{{or}}.{{limit}}",
  silentEnd:
    "{{subject}} returns a value on line {{line}}, but can also reach its end without one. Return a value there{{or}}.{{limit}}",
  returnNeedsValue: "This `return` leaves the function without a value, and {{need}}. Return a value, or throw.",
  endNeedsValue: "{{subject}} can reach its end without a value, and {{need}}. Return a value there, or throw.",
  missingCase: "{{subject}} returns nothing for {{members}}, which its `switch` misses. Add a case, or a default.",
  lostReturn:
    "{{subject}} drops the value of {{dropped}} on line {{last}}, and returns nothing there. Return that value.",
  strayValue: "{{subject}} gives no value on its other paths, so this value is stray. Leave with a plain `return`.",
  addReturn: "Return {{dropped}} (callers get it in place of `undefined`).",
  dropValue: "Leave without a value (callers get `undefined`).",
};
type MessageId = keyof typeof messages;
type Report = TSESLint.ReportDescriptor<MessageId>;

export default createRule<[Options], MessageId>({
  name: "consistent-return",
  meta: {
    type: "problem",
    docs: { description: "Require an explicit return value on every path if any path returns one" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          onlyLikelyBugs: {
            type: "boolean",
            description: "Report only a missing value that is likely a bug, and no matter of style.",
          },
          treatUndefinedAsUnspecified: {
            type: "boolean",
            description: "Count `return undefined` as no value, as core's option does. The rule then has no autofix.",
          },
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ onlyLikelyBugs: false, treatUndefinedAsUnspecified: false }],
    messages,
  },
  create(context, [options]) {
    const source = sourceOf(context);
    const givingValues = new Set<FunctionNode>();
    const leavingBare = new Set<FunctionNode>();

    return {
      ReturnStatement(node): void {
        const fn = enclosingFunction(node);
        if (!fn) return;
        const isBare = !node.argument || (options.treatUndefinedAsUnspecified && isUndefined(source, node.argument));
        // Most functions end in a value and have no bare `return`, which settles it.
        if (!isBare && node === listOf(fn.body)?.at(-1) && !leavingBare.has(fn)) givingValues.delete(fn);
        else (isBare ? leavingBare : givingValues).add(fn);
      },
      "Program:exit"(): void {
        for (const fn of givingValues) {
          const endsInCall = listOf(fn.body)?.at(-1)?.type === "ExpressionStatement";
          if (!leavingBare.has(fn) && !endsInCall && alwaysExits(source, fn.body)) continue;
          const exits = mixedExitsOf(source, fn, options.treatUndefinedAsUnspecified);
          for (const report of exits ? reportsOn(source, fn, exits, options) : []) {
            context.report({ ...report, node: fn });
          }
        }
      },
    };
  },
});

function* reportsOn(source: Source, fn: FunctionNode, exits: MixedExits, options: Options): Generator<Report> {
  const { onlyLikelyBugs, treatUndefinedAsUnspecified } = options;
  const body = fn.body as TSESTree.BlockStatement;
  const keywordOf = (node: TSESTree.Node): TSESTree.SourceLocation => (source.code.getFirstToken(node) ?? node).loc;
  const name = functionName(fn);
  const need = needForValue(source, fn);
  const lost = exits.reachesEnd ? lostReturnOf(source, fn) : undefined;
  const missed = exits.reachesEnd ? membersReachingEnd(source, fn) : undefined;
  const isTooLarge = isTooLargeToRewrite(source, body);
  const data = {
    subject: name ? `\`${shortened(name)}\`` : "This function",
    line: exits.values[0]?.loc.start.line,
    or: treatUndefinedAsUnspecified ? ", or throw" : ", or write `return undefined`",
    limit: isTooLarge ? TOO_LARGE : "",
    need: need?.reason,
  };

  const mayBeLost = lost && (lost.isLikelyBug || exits.bareReturns.length === 0);
  if (!need && !mayBeLost && hasStrayValues(source, fn, exits)) {
    for (const node of onlyLikelyBugs || isStopSignal(source, fn, exits) ? [] : exits.values) {
      const edit = offer(source, { rewrite: dropValue(source, node), messageId: "dropValue" });
      yield { loc: keywordOf(node), messageId: "strayValue", data, ...edit };
    }
    return;
  }

  const canFix = !need && !isTooLarge && !treatUndefinedAsUnspecified;
  for (const node of exits.bareReturns) {
    const rewrite = completeReturn(source, node);
    const isCutOff = !node.argument && rewrite.kind === "declined";
    if (onlyLikelyBugs && need?.bugs !== "all" && need?.bugs !== "returns" && !isCutOff) continue;
    const edit = canFix && offer(source, { rewrite });
    yield { loc: keywordOf(node), messageId: need ? "returnNeedsValue" : "bareReturn", data, ...edit };
  }

  const isLikelyBug = lost?.isLikelyBug || missed?.isLikelyBug || need?.bugs === "all" || need?.bugs === "end";
  if (!exits.reachesEnd || (onlyLikelyBugs && !isLikelyBug)) return;
  const loc = headOf(source, fn);
  const dropped = lost && { dropped: mention(source, lost.statement.expression), last: lost.statement.loc.start.line };
  const suggestion =
    lost && offer(source, { rewrite: returnValueOf(lost.statement), messageId: "addReturn", data: dropped });
  if (missed) {
    yield { loc, messageId: "missingCase", data: { ...data, members: listed(missed.members) } };
  } else if (lost?.isLikelyBug || exits.values.length === 0) {
    yield { loc, messageId: "lostReturn", data: { ...data, ...dropped }, ...suggestion };
  } else {
    const isPlainEnd = canFix && !lost && !looksUnfinished(source, body) && !mayEndInNever(source, body);
    const edit = isPlainEnd ? offer(source, { rewrite: appendReturn(source, body) }) : suggestion;
    yield { loc, messageId: need ? "endNeedsValue" : "silentEnd", data, ...edit };
  }
}

const LONGEST_NAME = 40;
const MOST_LISTED = 3;

function shortened(text: string): string {
  return text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text;
}

function listed(members: readonly string[]): string {
  const shown = members.slice(0, MOST_LISTED).map((member) => `\`${shortened(member)}\``);
  return shown.join(", ") + (members.length > MOST_LISTED ? ` and ${members.length - MOST_LISTED} more` : "");
}
