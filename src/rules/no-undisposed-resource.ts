// Reports a resource that some path loses, with the first fix that fits.
import { isCutShort } from "../features/resources/aliases/fs";
import { mayHaveResources } from "../features/resources/analyse";
import { crowdedAmong, leaksOf, type Leak } from "../features/resources/findings/leaks";
import { isLikelyBug } from "../features/resources/findings/likely-leaks";
import { chooseFix, type ChosenFix } from "../features/resources/fix/leak/choose-fix";
import { teardownFor } from "../features/resources/fix/leak/release-in-hook";
import { handoversOf } from "../features/resources/fix/leak/release-on-failure";
import type { Pair } from "../features/resources/knowledge/catalogue";
import { targetOf } from "../semantics/project/target";
import { describe } from "../features/resources/wording";
import { isTooLargeToRewrite, TOO_LARGE } from "../semantics/control/nesting-limit";
import { isMinifiedAt } from "../syntax/lines";
import { isCall } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";
import { calledName, resourceContextOf, resourcesOption } from "./support/resources";

export interface Options {
  readonly onlyLikelyBugs?: boolean;
  readonly onThrow?: boolean;
  readonly resources?: readonly Pair[];
  readonly unsafeFix?: boolean;
}

const messages = {
  neverReleased: "{{Thing}} is never {{released}}, and is lost at {{place}}. {{advice}}",
  skippedByExit: "{{Thing}} is not {{released}} when control leaves at {{place}}. {{advice}}",
  skippedByThrow: "{{Thing}} is not {{released}} if line {{line}} throws. {{advice}}",
  skippedByProcessExit:
    "{{Thing}} is not {{released}} when the process exits on line {{line}}, which skips `finally` and `using`. {{advice}}",
  strandedBySibling:
    "{{Thing}} is not {{released}} if another that line {{line}} opens with it fails. Open them one at a time, and arrange each release at once.",
  overwritten: "{{Thing}} is lost when line {{line}} replaces it. {{Release}} it first.",
  failingRelease: "{{Thing}} stays, because the call on line {{line}} cannot remove it. Use {{removal}}.",
  releaseAtScopeEnd: "{{Release}} it when its scope ends (nothing may use it after that).",
  releaseOnFailure: "{{Release}} it if a throw or an exit comes before it is handed over.",
  handOverAtOnce: "Arrange its release right after it is acquired.",
  releaseInHook: "{{Release}} it in `{{hook}}`.",
  releaseAtExit: "{{Release}} it when the process exits.",
  mendRelease: "Remove it synchronously.",
};
type MessageId = keyof typeof messages;

const BY_LOSS: Readonly<Record<Leak["loss"]["how"], MessageId>> = {
  return: "skippedByExit",
  jump: "skippedByExit",
  end: "skippedByExit",
  overwrite: "overwritten",
  throw: "skippedByThrow",
  failure: "skippedByThrow",
  sibling: "strandedBySibling",
  exit: "skippedByProcessExit",
};

function adviceFor(source: Source, leak: Leak, { title, rewrite }: ChosenFix, verb: string): string {
  const { span, loss, resource } = leak;
  if (rewrite.kind === "declined" && rewrite.reason === "still-streaming") return `${verb} it when its stream ends.`;
  const teardown = teardownFor(source, leak);
  if (teardown && title !== "releaseAtExit") return `${verb} it in \`${teardown}\`.`;
  if (span === "suite" && title !== "releaseAtExit") return `${verb} it in a hook that runs after the tests.`;
  if (span !== "call" || loss.how === "exit") return `${verb} it in an exit listener.`;
  if (title === "handOverAtOnce") return "Arrange its release before that line.";
  if (title === "releaseOnFailure") {
    const line = handoversOf(leak).at(-1)?.node.loc.start.line;
    return loss.needsThrow
      ? `${verb} it in a \`catch\` until line ${line} hands it over.`
      : `${verb} it before leaving.`;
  }
  if (resource.site.callback) return `${verb} it on every path of the callback.`;
  return targetOf(source).level === "finally"
    ? `${verb} it in a \`finally\` block.`
    : "Tie it to its scope with `using`.";
}

function problemOf({ loss, blamed, isForgotten, resource }: Leak): {
  messageId: MessageId;
  line: number;
  place: string;
} {
  const failed = isForgotten ? resource.uses.find(({ is }) => is === "failed-release") : undefined;
  // A `catch` that leaves or throws again is not where the trouble starts.
  const cause = loss.how === "sibling" || loss.how === "exit" ? undefined : blamed?.place;
  const { start, end } = (failed?.node ?? cause ?? loss.node).loc;
  const keyword = loss.node.type.replace("Statement", "").toLowerCase();
  const line = loss.how === "end" && !failed && !cause ? end.line : start.line;
  const place = loss.how === "return" || loss.how === "jump" ? `the \`${keyword}\` on line ${line}` : `line ${line}`;
  if (failed) return { messageId: "failingRelease", line, place };
  if (cause) return { messageId: "skippedByThrow", line, place };
  return { messageId: isForgotten ? "neverReleased" : BY_LOSS[loss.how], line, place };
}

function removalFor(source: Source, { resource: { site, uses } }: Leak): string {
  const isTooLate = uses.some(({ is, node }) => is === "failed-release" && isCall(node) && isCutShort(source, node));
  if (isTooLate) return "`rmSync`, since an exit listener cannot wait";
  return site.kind.form === "directory" ? "`rm` with `recursive: true`" : "`rm`";
}

export default createRule<[Options], MessageId>({
  name: "no-undisposed-resource",
  meta: {
    type: "problem",
    docs: { description: "Require temp files, descriptors and disposables to be released on every path" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: {
          onlyLikelyBugs: {
            type: "boolean",
            description: "Report only what a program in use loses time after time.",
          },
          onThrow: { type: "boolean", description: "Also report a resource that only a throw loses." },
          resources: resourcesOption,
          unsafeFix: unsafeFixOption("releases a resource which unknown code has been lent"),
        },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ onlyLikelyBugs: false, onThrow: true, resources: [], unsafeFix: false }],
    messages,
  },
  create(context, [{ onlyLikelyBugs, onThrow = true, resources, unsafeFix }]) {
    const resourceContext = resourceContextOf(context, resources);
    if (!mayHaveResources(resourceContext)) return {};
    const { source } = resourceContext;
    return {
      // By now the checker has worked out most types for other rules, and has them at hand.
      "Program:exit"(): void {
        const leaks = leaksOf(resourceContext, onThrow).filter(
          ({ resource }) => !isMinifiedAt(source, resource.site.call.range[0]),
        );
        const crowded = crowdedAmong(leaks);
        for (const leak of onlyLikelyBugs ? leaks.filter((one) => isLikelyBug(resourceContext, one)) : leaks) {
          const { site } = leak.resource;
          const fix = chooseFix(resourceContext, leak, crowded.has(leak));
          const { messageId, ...problem } = problemOf(leak);
          const words = describe(source, leak.resource);
          const advice =
            adviceFor(source, leak, fix, words.Release) + (isTooLargeToRewrite(source, site.call) ? TOO_LARGE : "");
          const data = {
            ...problem,
            ...words,
            advice,
            removal: removalFor(source, leak),
            hook: teardownFor(source, leak),
          };
          const forced = unsafeFix === true && fix.restsOnBorrowing;
          context.report({
            node: calledName(site.shownAt),
            messageId,
            data,
            ...offer(source, { rewrite: fix.rewrite, messageId: fix.title, data, forced }),
          });
        }
      },
    };
  },
});
