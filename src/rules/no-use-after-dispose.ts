// Reports a use of a resource after its release, and a resource that leaves its `using` scope.
import { mayHaveResources } from "../features/resources/analyse";
import { lateUsesOf, type LateUse } from "../features/resources/findings/late-uses";
import { awaitInTime } from "../features/resources/fix/awaits";
import { describe } from "../features/resources/wording";
import { isCall, unwrap, type Node } from "../syntax/nodes";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";
import { calledName, resourceContextOf } from "./support/resources";

export interface Options {
  readonly unsafeFix?: boolean;
}

const messages = {
  usedAfterRelease: "This needs {{thing}}, which is {{released}} by now (line {{line}}). Move the use before that.",
  releasedTwice:
    "{{Thing}} is already {{released}} on line {{line}}, and a second time is an error. Keep one of the two.",
  leavesScope:
    "This is {{how}}, but {{thing}} is {{released}} (line {{line}}) before anyone can use it. Pass on its contents, or let the receiver release it.",
  promiseOutlivesScope:
    "This promise may still need {{thing}} when that is {{released}} (line {{line}}). Await it first.",
  callbackOutlivesScope:
    "This runs later, when {{thing}} is already {{released}} (line {{line}}). Wait for it, or release from there.",
  addAwait: "Await it, so that the work is over before the release.",
};

const BY_HOW: Readonly<Record<LateUse["how"], keyof typeof messages>> = {
  used: "usedAfterRelease",
  "released-twice": "releasedTwice",
  returned: "leavesScope",
  stored: "leavesScope",
  exported: "leavesScope",
  unawaited: "promiseOutlivesScope",
  deferred: "callbackOutlivesScope",
};

/** The name or keyword to underline. */
function placeOf({ use: { via, node } }: LateUse): Node {
  const inner = unwrap(via);
  if (inner.type === "Identifier" || inner.type === "MemberExpression") return inner;
  const call = [inner, node].find(isCall);
  return call ? calledName(call) : node;
}

export default createRule<[Options], keyof typeof messages>({
  name: "no-use-after-dispose",
  meta: {
    type: "problem",
    docs: { description: "Disallow using a resource after its release, or letting it out of its `using` scope" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("awaits a promise before the release") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages,
  },
  create(context, [{ unsafeFix }]) {
    const resourceContext = resourceContextOf(context);
    if (!mayHaveResources(resourceContext)) return {};
    const { source } = resourceContext;
    return {
      "Program:exit"(): void {
        for (const late of lateUsesOf(resourceContext)) {
          const { how, cause, resource } = late;
          const line = cause.is === "guard" ? cause.block.loc.end.line : cause.node.loc.start.line;
          const place = placeOf(late);
          const { loc } = /^(Identifier|MemberExpression)$/.test(place.type)
            ? place
            : (source.code.getFirstToken(place) ?? place);
          const fix = offer(source, { rewrite: awaitInTime(late), messageId: "addAwait", forced: unsafeFix });
          context.report({ loc, messageId: BY_HOW[how], data: { ...describe(source, resource), how, line }, ...fix });
        }
      },
    };
  },
});
