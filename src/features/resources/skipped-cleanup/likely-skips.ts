// Picks the skipped cleanups that hurt a program which goes on running after the failure.
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, isExit } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isChore, isStartUp, placeInTool } from "../findings/short-runs";
import { receiverOf } from "../knowledge/calls";
import { isConnection } from "../knowledge/cleanup-words";
import { Chance } from "../lifetime/chances";
import type { ResourceContext } from "../model/context";
import type { Cleanup } from "./cleanup";
import { isProcessWide } from "./risks";
import type { SkippedCleanup } from "./skips";

export function isLikelyToHurt(
  context: ResourceContext,
  { cleanup, node, chance = Chance.likely }: SkippedCleanup,
): boolean {
  const { source } = context;
  if (!isAtStake(source, cleanup) || isChore(context)) return false;
  if (isExit(node) && node.type !== "ThrowStatement") return true;
  // The failure of a start-up or of a tool ends the process, and with it what the process holds.
  if (chance < Chance.likely || isStartUp(node)) return false;
  const place = placeInTool(source);
  // A package with a command may be a server too, whose pool runs dry.
  return !place || (place === "library" && cleanup.kind === "lock");
}

/** A timeout ends by itself, and nothing shows that a plain object holds more than memory, unless a connection gave it. */
function isAtStake(source: Source, cleanup: Cleanup): boolean {
  const { kind, acquire, starts } = cleanup;
  if (kind === "global") return isProcessWide(source, cleanup);
  if (!acquire || !isCall(acquire)) return true;
  if (kind === "timer") return lastNameOf(acquire.callee) === "setInterval";
  const giver = starts[0].type === "AwaitExpression" ? receiverOf(acquire) : undefined;
  return kind !== "object" || (!!giver && isConnection(lastNameOf(giver) ?? ""));
}
