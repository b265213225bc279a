import { jumpTarget } from "../../../semantics/control/jumps";
import { Reach } from "../../../semantics/control/reachability";
import { commentsIn } from "../../../syntax/comments";
import { isJump, type Exit } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { isUndefined, valueReturnOf } from "../../returns/returned-values";
import { isInert, tailExitOf, type TailExit } from "../analysis/tail-exit";
import type { Selection } from "./selection";
import { addsSuspension, isCleanedUp } from "./suspension";

/** How the exits that cross a cut get from the new function to its caller. */
export type ExitSignal =
  /** The caller returns what the function does. */
  | { readonly kind: "direct" }
  /** Each exit only skips the rest of the cut, so it is a plain `return`. */
  | { readonly kind: "plain" }
  /** The result says which exit the caller has to take: one of `signals`, or a `return` of the value that comes with it. */
  | { readonly kind: "signal"; readonly signals: ReadonlyMap<string, Exit>; readonly hasValue: boolean };

export function protocolFor(source: Source, cut: Selection, passesValue: boolean): ExitSignal | undefined {
  const { exits, awaits, yields } = cut.captures;
  const tail = tailExitOf(source, cut.last);
  const live = exits.filter((exit) => !isSameAs(source, exit, tail));
  const hasValue = passesValue || live.some((exit) => !signalOf(source, exit));
  // A returned promise settles after the cleanup around it, but an awaited call would before.
  if (((awaits || yields) && hasValue && isCleanedUp(cut)) || addsSuspension(source, cut)) return undefined;

  const onlyReturns = cut.fn !== undefined && !exits.some(isJump);
  if (cut.end <= Reach.inferredNo) return onlyReturns ? { kind: "direct" } : undefined;
  // A function that gives values cannot go on to its end, where the original had a `return`.
  const givesValues = cut.fn !== undefined && exits.length > 0 && valueReturnOf(source, cut.fn) !== undefined;
  if (onlyReturns && tail?.kind === "return" && (live.length > 0 || givesValues || hasValue)) return { kind: "direct" };
  if (cut.end === Reach.unsure) return undefined;
  if (live.length === 0 && !hasValue) return { kind: "plain" };

  const signals = new Map(
    live.flatMap((exit) => [signalOf(source, exit)].flatMap((signal) => (signal ? [[signal, exit] as const] : []))),
  );
  return { kind: "signal", signals, hasValue };
}

/** Whether a boolean can say which way the function ended. */
export function isFlag(protocol: ExitSignal): boolean {
  return protocol.kind === "signal" && protocol.signals.size === 1 && !protocol.hasValue;
}

/** The text of an exit that carries nothing computed, which can then stand for it. */
export function signalOf(source: Source, exit: Exit): string | undefined {
  if (!isInert(exit) || commentsIn(source, exit.range).length > 0) return undefined;
  const isRegExp = exit.type === "ReturnStatement" && exit.argument?.type === "Literal" && "regex" in exit.argument;
  return isRegExp ? undefined : source.code.getText(exit).replace(/\s*;$/, "").replace(/\s+/, " ");
}

/** Whether `exit` does no more than running off the end of the cut would. */
export function isSameAs(source: Source, exit: Exit, tail: TailExit | undefined): boolean {
  if (!tail) return false;
  if (tail.kind === "return") {
    return (
      exit.type === "ReturnStatement" &&
      (!exit.argument || (exit.argument.type === "Identifier" && isUndefined(source, exit.argument)))
    );
  }
  if (tail.kind !== "copy") {
    return (
      isJump(exit) && (exit.type === "BreakStatement") === (tail.kind === "break") && jumpTarget(exit) === tail.from
    );
  }
  const signal = signalOf(source, exit);
  if (signal === undefined || signal !== signalOf(source, tail.exit)) return false;
  return !isJump(exit) || (isJump(tail.exit) && jumpTarget(exit) === jumpTarget(tail.exit));
}
