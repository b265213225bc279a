// Reports a release of the author's own that a throw or an early exit skips.

import { review, type Rewrite } from "../edit/rewrite";
import { mayHaveResources, resourcesOf } from "../features/resources/analyse";
import { moveIntoFinally, moveIntoUsing } from "../features/resources/fix/move-release";
import { perContext, type ResourceContext } from "../features/resources/model/context";
import type { Cleanup } from "../features/resources/skipped-cleanup/cleanup";
import { cleanupOfHandle, variablesReleasedBy } from "../features/resources/skipped-cleanup/handles";
import { isLikelyToHurt } from "../features/resources/skipped-cleanup/likely-skips";
import { groupsOf, moveOf, type SkipGroup } from "../features/resources/skipped-cleanup/move";
import { cleanupsOfState, stateWriteAt, type StateWrite } from "../features/resources/skipped-cleanup/shared-state";
import {
  confirmed,
  endsScript,
  isLeftToTest,
  skipOf,
  type InTests,
  type SkippedCleanup,
} from "../features/resources/skipped-cleanup/skips";
import { lastNameOf } from "../semantics/import-origins";
import { targetOf } from "../semantics/project/target";
import { isMinifiedAt } from "../syntax/lines";
import { mention } from "../syntax/mention";
import { isCall, isExit, type Node } from "../syntax/nodes";
import type { Variable } from "../syntax/scope";
import type { Source } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption, type Fix } from "./support/offer";
import { resourceContextOf } from "./support/resources";

export interface Options {
  readonly inTests?: InTests;
  readonly onlyLikelyBugs?: boolean;
  readonly unsafeFix?: boolean;
}

const messages = {
  skippedByThrow:
    "{{problem}} if line {{line}} throws, which skips line {{release}}. Move that into a `finally` block.",
  skippedByExit:
    "{{problem}} when the `{{keyword}}` on line {{line}} skips line {{release}}. Move that into a `finally` block.",
  moveIntoFinally: "Move the cleanup into a `finally` block (it then runs on every path).",
  moveIntoUsing: "Clean up with `using` (it then runs when the block ends).",
};
type MessageId = keyof typeof messages;

function fixesFor(source: Source, group: SkipGroup, unsafeFix: boolean): Fix<MessageId>[] {
  const move = moveOf(source, group);
  if ("reason" in move) return [];
  const asSuggestion = (rewrite: Rewrite): Rewrite => (rewrite.kind === "safe" ? review(rewrite.edits) : rewrite);
  const withFinally = moveIntoFinally(source, move);
  const forced = unsafeFix && withFinally.kind === "safe";
  const fixes: Fix<MessageId>[] = [{ rewrite: asSuggestion(withFinally), messageId: "moveIntoFinally", forced }];
  if (group.length > 1 || targetOf(source).level === "finally") return fixes;
  const { acquire, variable } = group[0].cleanup;
  const withUsing = moveIntoUsing(source, move, { name: (acquire && variable?.name) ?? "cleanup" });
  return [...fixes, { rewrite: asSuggestion(withUsing), messageId: "moveIntoUsing" }];
}

/** Whether `no-undisposed-resource` follows the thing, and so has the say on it. */
function isCatalogued(context: ResourceContext, { cleanup: { acquire, variable } }: SkippedCleanup): boolean {
  return !!acquire && mayHaveResources(context) && [acquire, variable].some((one) => followedOf(context).has(one));
}

/** Its acquires, and the variables that hold what they give, as in `file = await open(name).catch(…)`. */
const followedOf = perContext((context) => {
  const followed = new Set<unknown>();
  for (const { site, variables } of resourcesOf(context)) {
    followed.add(site.call);
    for (const [variable, { role }] of variables) if (role === "object" || role === "fd") followed.add(variable);
  }
  return followed;
});

function problemOf(source: Source, { kind, acquire, variable, subject, starts, releases: [release] }: Cleanup): string {
  const isFunction = release?.type === "CallExpression" && lastNameOf(release.callee) === variable?.name;
  if (acquire) return `\`${variable?.name ?? ""}\` is not ${isFunction ? "called" : "cleaned up"}`;
  if (kind === "lock") return `The lock that ${mention(source, subject)} takes is not released`;
  return `${isCall(starts[0]) ? "The working directory" : mention(source, subject)} is not restored`;
}

function dataOf(source: Source, { cleanup, node, last }: SkippedCleanup): Record<string, unknown> {
  return {
    problem: problemOf(source, cleanup),
    keyword: node.type.replace("Statement", "").toLowerCase(),
    line: node.loc.start.line,
    release: last.loc.start.line,
  };
}

export default createRule<[Options], MessageId>({
  name: "no-skipped-cleanup",
  meta: {
    type: "problem",
    docs: { description: "Disallow a throw or an early exit that skips a function's own release or restore" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          inTests: {
            type: "string",
            enum: ["all", "shared", "none"],
            description:
              "What to report in tests. `shared` is what later tests run into: globals, servers and processes.",
          },
          onlyLikelyBugs: {
            type: "boolean",
            description: "Report only what hurts a program that goes on running after the failure.",
          },
          unsafeFix: unsafeFixOption("moves the cleanup into a `finally` block"),
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ inTests: "shared", onlyLikelyBugs: false, unsafeFix: false }],
    messages,
  },
  create(context, [{ inTests = "shared", onlyLikelyBugs, unsafeFix = false }]) {
    const resourceContext = resourceContextOf(context);
    const { source } = resourceContext;
    const variables = new Set<Variable>();
    const writes: StateWrite[] = [];
    const noteWrite = (node: Node): void => {
      const write = stateWriteAt(source, node);
      if (write) writes.push(write);
    };
    return {
      AssignmentExpression: noteWrite,
      UnaryExpression: noteWrite,
      CallExpression(call): void {
        noteWrite(call);
        for (const variable of variablesReleasedBy(source, call)) variables.add(variable);
      },
      "Program:exit"(): void {
        const handles = [...variables].flatMap((variable) => cleanupOfHandle(source, variable) ?? []);
        const skips = [...handles, ...cleanupsOfState(source, writes)]
          .flatMap((cleanup) => skipOf(source, cleanup) ?? [])
          .filter((skip) => !isLeftToTest(resourceContext, skip, inTests) && !endsScript(resourceContext, skip))
          .filter((skip) => !isCatalogued(resourceContext, skip) && !isMinifiedAt(source, skip.node.range[0]))
          .flatMap((skip) => confirmed(resourceContext, skip) ?? [])
          .filter((skip) => !onlyLikelyBugs || isLikelyToHurt(resourceContext, skip));
        for (const group of groupsOf(skips)) {
          const [skip] = group;
          context.report({
            // The node of a name takes in its type annotation.
            node: (skip.cleanup.acquire && source.code.getFirstToken(skip.cleanup.subject)) ?? skip.cleanup.subject,
            messageId: isExit(skip.node) ? "skippedByExit" : "skippedByThrow",
            data: dataOf(source, skip),
            ...offer(source, ...fixesFor(source, group, unsafeFix)),
          });
        }
      },
    };
  },
});
