// Reports a `finally` that `using` would replace with shorter code.
import type { TSESTree } from "@typescript-eslint/utils";
import { checked } from "../edit/last-check";
import { resourcesOf } from "../features/resources/analyse";
import { planFix } from "../features/resources/fix/fix-context";
import { adoptUsing, finalReleaseOf, pairingsOf } from "../features/resources/fix/prefer-using/from-finally";
import { adoptLate, latePairingOf } from "../features/resources/fix/prefer-using/from-let-and-finally";
import { deferOnStack, nestOf } from "../features/resources/fix/prefer-using/from-nested-finally";
import { isRelease } from "../features/resources/model/uses";
import { targetOf } from "../semantics/project/target";
import { describe } from "../features/resources/wording";
import { isTooLargeToRewrite } from "../semantics/control/nesting-limit";
import { closest, type Node } from "../syntax/nodes";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";
import { resourceContextOf } from "./support/resources";

export interface Options {
  readonly unsafeFix?: boolean;
}

const messages = {
  releasedByHand: "This `finally` only releases {{thing}}. Declare it with `using`, which does the same.",
  nestedFinally:
    "These {{count}} nested `finally` blocks put each cleanup far from its setup. Defer them on one stack.",
  declareWithUsing: "Declare it with `using` (calls its dispose method in place of this call).",
  deferOnStack: "Defer each cleanup on one stack (if several throw, the error is a `SuppressedError`).",
};

export default createRule<[Options], keyof typeof messages>({
  name: "prefer-using",
  meta: {
    type: "suggestion",
    docs: { description: "Enforce `using` in place of a `finally` that only releases" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("defers nested cleanups on one stack") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages,
  },
  create(context, [{ unsafeFix }]) {
    const resourceContext = resourceContextOf(context);
    const { source } = resourceContext;
    const attempts: TSESTree.TryStatement[] = [];
    const keywordOf = (attempt: TSESTree.TryStatement): TSESTree.Token | Node =>
      source.code.getTokenBefore(attempt.finalizer ?? attempt) ?? attempt;

    function reportPairings(): Set<Node> {
      const reported = new Set<Node>();
      const finals = resourcesOf(resourceContext).flatMap(
        (resource) => finalReleaseOf(resourceContext, resource) ?? [],
      );
      const late = finals.flatMap((final) => latePairingOf(source, final) ?? []);
      for (const pairing of [...pairingsOf(source, finals), ...late]) {
        const rewrite = checked(
          source,
          planFix(resourceContext, pairing.resource, (fix) =>
            "anchor" in pairing ? adoptUsing(fix, pairing) : adoptLate(fix, pairing),
          ),
        );
        if (rewrite.kind === "declined") continue;
        reported.add(pairing.attempt);
        const data = { ...describe(source, pairing.resource) };
        context.report({
          loc: keywordOf(pairing.attempt).loc,
          messageId: "releasedByHand",
          data,
          ...offer(source, { rewrite, messageId: "declareWithUsing" }),
        });
      }
      return reported;
    }

    function reportNests(reported: ReadonlySet<Node>): void {
      const releases = resourcesOf(resourceContext).flatMap(({ uses }) => uses.filter(isRelease));
      const releasing = new Set(releases.map(({ node }) => closest(node, ({ type }) => type === "BlockStatement")));
      for (const [outer, ...inner] of attempts.map(nestOf)) {
        const levels = outer && inner.length > 0 ? ([outer, ...inner] as const) : undefined;
        // A nest of plain releases is one that `using` could not take, or one that a fix has written.
        if (
          !levels ||
          isTooLargeToRewrite(source, levels[0]) ||
          levels.some((level) => reported.has(level)) ||
          levels.every(({ finalizer }) => releasing.has(finalizer) && finalizer.body.length === 1)
        ) {
          continue;
        }
        const rewrite = checked(source, deferOnStack(source, levels));
        if (rewrite.kind === "declined") continue;
        const data = { count: levels.length };
        const loc = (source.code.getFirstToken(levels[0]) ?? levels[0]).loc;
        context.report({
          loc,
          messageId: "nestedFinally",
          data,
          ...offer(source, { rewrite, messageId: "deferOnStack", forced: unsafeFix }),
        });
      }
    }

    return {
      TryStatement(node): void {
        if (node.finalizer) attempts.push(node);
      },
      "Program:exit"(): void {
        const mayMatch =
          attempts.length > 0 &&
          (resourcesOf(resourceContext).length > 0 || attempts.some((attempt) => nestOf(attempt).length > 1));
        const target = mayMatch ? targetOf(source) : undefined;
        if (!target || target.level === "finally") return;
        const reported = reportPairings();
        if (target.level === "native") reportNests(reported);
      },
    };
  },
});
