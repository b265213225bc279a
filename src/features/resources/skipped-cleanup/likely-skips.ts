// Picks the skipped cleanups that hurt a program which goes on running after the failure.
import { rootOf } from "../../../semantics/access-paths";
import { lastNameOf } from "../../../semantics/import-origins";
import { functionName } from "../../../syntax/functions";
import { enclosingFunction, isCall, isExit } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isChore, placeInTool } from "../findings/short-runs";
import { receiverOf } from "../knowledge/calls";
import { isConnection, startsProgram } from "../knowledge/cleanup-words";
import type { ResourceContext } from "../model/context";
import type { Cleanup } from "./cleanup";
import { isProcessWide } from "./risks";
import type { SkippedCleanup } from "./skips";

export function isLikelyToHurt(context: ResourceContext, { cleanup, node }: SkippedCleanup): boolean {
  const { source } = context;
  if (!isAtStake(source, cleanup) || isChore(context)) return false;
  if (isExit(node) && node.type !== "ThrowStatement") return true;
  // The failure of a start-up or of a command ends the process, and with it what the process holds.
  const fn = enclosingFunction(node);
  if (fn && startsProgram(functionName(fn))) return false;
  const place = placeInTool(source);
  const isOfProcess = cleanup.kind === "global" && lastNameOf(rootOf(cleanup.subject)) === "process";
  return place !== "command" && !(place && isOfProcess);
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
