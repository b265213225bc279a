// The fixes for a leak, in the order in which they are tried.
import { declined, review, type Edits, type Rewrite } from "../../../../edit/rewrite";
import { isTooLargeToRewrite } from "../../../../semantics/control/nesting-limit";
import { oldestNodeOf } from "../../../../semantics/project/runtime";
import { isAtLeast } from "../../../../semantics/project/versions";
import type { Source } from "../../../../syntax/source";
import type { Leak } from "../../findings/leaks";
import type { ResourceContext } from "../../model/context";
import { isRelease } from "../../model/uses";
import { findMissingFact, TRUSTED } from "../autofix";
import { holdsUsersFiles, isStillStreaming } from "../autofix-facts";
import { planFix, type LeakContext } from "../fix-context";
import { moveOwnRelease } from "./move-own-release";
import { releaseByName, releaseByNewName, useOwnDisposer } from "./release-at-scope-end";
import { releaseAfterTests, releaseAtExit, releaseInTeardown } from "./release-in-hook";
import { listOfMany, releaseList } from "./release-list";
import { handOverAtOnce, handoversOf, releaseOnFailure } from "./release-on-failure";
import { closeAtOnce, makeRemovalSync, splitDeclaration } from "./small-fixes";

export interface LeakFix {
  /** The message id of its title as a suggestion. One without a title is offered only as an autofix. */
  readonly title?:
    "releaseAtScopeEnd" | "releaseOnFailure" | "handOverAtOnce" | "releaseInHook" | "releaseAtExit" | "mendRelease";
  readonly applies: (leak: Leak) => boolean;
  /** "safe" covers only the edit. Whether the resource may be released there is for `findMissingFact` to say. */
  readonly plan: (fix: LeakContext) => Rewrite;
}

const hasFailedRelease = ({ resource }: Leak): boolean => resource.uses.some(({ is }) => is === "failed-release");
const outlivesScope = ({ span, losses }: Leak): boolean => span !== "call" || losses.some(({ how }) => how === "exit");
const isHandedOver = (leak: Leak): boolean => !outlivesScope(leak) && handoversOf(leak).length > 0;
const isLocal = (leak: Leak): boolean => !outlivesScope(leak) && handoversOf(leak).length === 0;
const isReleased = ({ resource }: Leak): boolean => resource.uses.some(isRelease);
const isUnreleased = (leak: Leak): boolean => isLocal(leak) && !isReleased(leak);
const isInScript = (leak: Leak): boolean =>
  leak.span === "module" && isReleased(leak) && leak.losses.every(({ how }) => how !== "exit");

/** The first that applies and does not decline is taken. */
const LEAK_FIXES: readonly LeakFix[] = [
  { title: "releaseInHook", applies: ({ span }) => span === "hook", plan: releaseInTeardown },
  { title: "releaseInHook", applies: ({ span }) => span === "suite" || span === "module", plan: releaseAfterTests },
  { title: "releaseAtScopeEnd", applies: isInScript, plan: moveOwnRelease },
  { title: "releaseAtExit", applies: (leak) => outlivesScope(leak) && leak.span !== "hook", plan: releaseAtExit },
  { title: "handOverAtOnce", applies: isHandedOver, plan: handOverAtOnce },
  { title: "releaseOnFailure", applies: isHandedOver, plan: releaseOnFailure },
  {
    title: "releaseAtScopeEnd",
    applies: (leak) => isLocal(leak) && leak.resource.uses.length === 0,
    plan: closeAtOnce,
  },
  { applies: isLocal, plan: splitDeclaration },
  { title: "releaseAtScopeEnd", applies: (leak) => isLocal(leak) && isReleased(leak), plan: moveOwnRelease },
  { title: "releaseAtScopeEnd", applies: (leak) => isLocal(leak) && !!listOfMany(leak), plan: releaseList },
  { title: "releaseAtScopeEnd", applies: isUnreleased, plan: useOwnDisposer },
  { title: "releaseAtScopeEnd", applies: isUnreleased, plan: releaseByName },
  { title: "releaseAtScopeEnd", applies: isUnreleased, plan: releaseByNewName },
];

/** No edit puts a stronger removal in the place of the author's, or beside it. */
const FIXES_OF_FAILED_RELEASE: readonly LeakFix[] = [
  { title: "mendRelease", applies: () => true, plan: makeRemovalSync },
];

export interface ChosenFix {
  readonly title: LeakFix["title"];
  readonly rewrite: Rewrite;
  /** Whether `unsafeFix` applies it: all that is not shown is that unknown code only borrows the resource. */
  readonly restsOnBorrowing: boolean;
}

/** `isCrowded`: its block has so many leaks that a `try` for each would be absurd. */
export function chooseFix(context: ResourceContext, leak: Leak, isCrowded: boolean): ChosenFix {
  const { source } = context;
  const place = leak.span === "hook" ? leak.resource.home.parent : undefined;
  const fixes = (hasFailedRelease(leak) ? FIXES_OF_FAILED_RELEASE : LEAK_FIXES).filter(({ applies }) => applies(leak));
  const none = (rewrite: Rewrite): ChosenFix => ({ title: fixes.at(-1)?.title, rewrite, restsOnBorrowing: false });
  if (holdsUsersFiles(context, leak.resource)) return none(declined("holds-users-files"));
  if (leak.isForgotten && isStillStreaming(source, leak.resource)) return none(declined("still-streaming"));
  for (const { title, plan } of isTooLargeToRewrite(source, leak.resource.site.call) ? [] : fixes) {
    const rewrite = planFix(context, leak.resource, (fix) => plan({ ...leak, ...fix, isCrowded }), place);
    if (rewrite.kind === "declined") continue;
    const missing = findMissingFact(context, leak)?.reason;
    const isSound = rewrite.kind === "safe" && !needsNewerNode(source, rewrite);
    if (isSound && !missing) return { title, rewrite, restsOnBorrowing: false };
    const restsOnBorrowing = isSound && TRUSTED.includes(missing ?? "");
    if (title) return { title, rewrite: review(rewrite.edits), restsOnBorrowing };
  }
  return none(declined("no-fix"));
}

/** `rm` and `rmSync` came with Node 14.14. */
function needsNewerNode(source: Source, { edits }: Edits): boolean {
  const callsRm = (code: string): boolean => /\brm(Sync)?\(/.test(code);
  return !isAtLeast(oldestNodeOf(source), "14.14") && edits.some(({ text }) => callsRm(text)) && !callsRm(source.text);
}
