// How a `return`, `break` or `continue` that leaves a cut gets from the new function to its caller.
import type { TSESTree } from "@typescript-eslint/utils";
import { declined, type Declined } from "../../../edit/rewrite";
import { pathOf } from "../../../semantics/access-paths";
import { jumpTarget } from "../../../semantics/control/jumps";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { lowestEnd } from "../../../semantics/control/reachability-after-edit";
import type { Fragment } from "../../../semantics/fragment";
import { typeAt } from "../../../semantics/types/type-at";
import { commentsIn } from "../../../syntax/comments";
import {
  closest,
  contains,
  enclosingFunction,
  isCodeUnit,
  isFunction,
  isJump,
  isUsing,
  listOf,
  siblingOf,
  unwrap,
} from "../../../syntax/nodes";
import type { Exit, Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { undefinedAt } from "../../returns/explicit-undefined";
import { isUndefined, valueReturnOf, valueReturnsOf } from "../../returns/returned-values";
import { isInert, tailExitOf, type TailExit } from "../analysis/tail-exit";
import type { Cut } from "./cuts";
import type { Extraction } from "./extraction";

export interface Exits {
  /** The caller is `f();` ("none"), `return f();` ("direct"), `if (f()) break;` ("flag") or `if (found) return found;`. */
  readonly kind: "none" | "direct" | "flag" | "value";
  /** For a flag, the answer that makes the caller leave and the exit that it takes. For a value, how it is told from none. */
  readonly signal?: { readonly answer: boolean; readonly exit: Exit } | "truthy" | "defined";
  /** The exits that become a `return` of this text, which may be empty. The others stay as they are. */
  readonly rewritten: ReadonlyMap<Exit, string>;
  /** What the function returns where the cut ran on. */
  readonly ending?: string | undefined;
  /** Whether the cut could run off its end, where the caller now returns. */
  readonly completes?: boolean;
  /** The expressions whose value the caller returns. */
  readonly values: readonly Node[];
}

export function exitsOf(source: Source, cut: Cut, fragment: Fragment): Exits | Declined<"mixed-exits" | "await-order"> {
  const { exits, awaits, yields } = fragment;
  const tail = tailExitOf(source, cut.last);
  const end = lowestEnd(cut.statements, (node) => endOf(source, node));
  const live = exits.filter((exit) => !isSameAs(source, exit, tail));
  const values = exits.flatMap((exit) => (exit.type === "ReturnStatement" && exit.argument ? [exit.argument] : []));
  const nothing = undefinedAt(source, cut.first);
  const skipping = (text: string): [Exit, string][] =>
    exits.flatMap((one) => (live.includes(one) ? [] : [[one, text]]));
  // A returned promise settles after the cleanup around it, but an awaited call would before.
  const outlivesCleanup = (awaits || yields) && !live.every(isInert) && isCleanedUp(cut.first);
  const isLast = tail?.kind === "return" || end <= Reach.inferredNo;
  if (outlivesCleanup || (awaits && addsSuspension(source, cut, exits, isLast))) return declined("await-order");

  const [exit] = live;
  if (cut.copied > 0 && values.length === 0) return { kind: "direct", rewritten: new Map(), values };
  if (!exit && end === Reach.yes) return { kind: "none", rewritten: new Map(skipping("")), values: [] };
  const completes = end > Reach.inferredNo;
  const ending = tail?.kind === "return" ? nothing : tail && constantAfter(source, tail);
  // Where `return done(error)` is the only kind of value, the function may run off its end as the original did.
  const isImplied = tail?.kind === "return" && !source.isTypeScript && !!tail.from && !valueReturnOf(source, tail.from);
  if (
    values.length > 0 &&
    !exits.some(isJump) &&
    (!completes || (ending && (end === Reach.yes || ending === nothing)))
  ) {
    return {
      kind: "direct",
      rewritten: new Map(),
      ending: end === Reach.yes && !isImplied ? ending : undefined,
      completes,
      values,
    };
  }
  if (!exit || end !== Reach.yes) return declined("mixed-exits");

  const text = inertText(source, exit);
  if (text !== undefined && live.every((other) => inertText(source, other) === text)) {
    // An event handler's only value, `false`, says "done" and not "no".
    const host = enclosingFunction(exit);
    const isFalse = (one: Exit): boolean => inertText(source, one) === "return false";
    const answer = !isFalse(exit) || (!!host && valueReturnsOf(source, host).every(isFalse));
    const leaving = live.map((one): [Exit, string] => [one, String(answer)]);
    const rewritten = new Map([...leaving, ...skipping(String(!answer))]);
    return { kind: "flag", signal: { answer, exit }, rewritten, ending: String(!answer), values: [] };
  }
  const signals = live.map((one) => one.type === "ReturnStatement" && signalOfValue(source, one, awaits));
  if (!signals.every(Boolean)) return declined("mixed-exits");
  const signal = signals.includes("defined") ? "defined" : "truthy";
  return { kind: "value", signal, rewritten: new Map(skipping(nothing)), ending: nothing, values };
}

/** Whether the call of `inner` can stand in `outer` as it would have in the original function. */
export function canNest({ exits, home }: Extraction, inner: Extraction): boolean {
  // A closure, or a function further in than its caller, is out of sight once the call has moved.
  if (inner.home.isClosure || !contains(inner.home.anchor.range, home.anchor.range)) return false;
  if (inner.exits.kind === "none") return true;
  const endsTwice = inner.exits.completes === true;
  return !endsTwice && !inner.fragment.exits.some((exit) => exits.rewritten.has(exit));
}

/** The constant that is returned next, if that `return` is still reached once the cut has one of its own. */
function constantAfter(source: Source, tail: TailExit): string | undefined {
  if (tail.kind !== "copy") return undefined;
  const previous = siblingOf(tail.exit, -1);
  const isReached = previous?.type === "IfStatement" && !previous.alternate;
  return isReached ? /^return (.+)$/.exec(inertText(source, tail.exit) ?? "")?.[1] : undefined;
}

/** The text of an exit that computes nothing, so that it may as well run in the caller. */
export function inertText(source: Source, exit: Exit): string | undefined {
  if (!isInert(exit) || commentsIn(source, exit.range).length > 0) return undefined;
  const isRegExp = exit.type === "ReturnStatement" && exit.argument?.type === "Literal" && "regex" in exit.argument;
  return isRegExp ? undefined : source.code.getText(exit).replace(/\s*;$/, "").replace(/\s+/, " ");
}

/** Whether `exit` does no more than running off the end of the cut would. */
export function isSameAs(source: Source, exit: Exit, tail: TailExit | undefined): boolean {
  if (!tail || commentsIn(source, exit.range).length > 0) return false;
  if (tail.kind === "return") {
    const value = exit.type === "ReturnStatement" && exit.argument;
    return value === null || (value !== false && value.type === "Identifier" && isUndefined(source, value));
  }
  if (tail.kind !== "copy") {
    return (
      isJump(exit) && (exit.type === "BreakStatement") === (tail.kind === "break") && jumpTarget(exit) === tail.from
    );
  }
  const text = inertText(source, exit);
  return (
    text !== undefined &&
    text === inertText(source, tail.exit) &&
    (!isJump(exit) || !isJump(tail.exit) || jumpTarget(exit) === jumpTarget(tail.exit))
  );
}

/** How the value of a `return` can be told from `undefined`, if it can. An async function would unwrap a promise. */
function signalOfValue(source: Source, exit: TSESTree.ReturnStatement, awaits: boolean): "truthy" | "defined" | false {
  const value = exit.argument && unwrap(exit.argument);
  if (!value) return false;
  if (/^((Object|Array)Expression|JSXElement)$/.test(value.type)) return "truthy";
  if (value.type === "Literal") return value.value ? "truthy" : "defined";
  if (isPrimitive(value)) return "defined";
  if (awaits) return false;
  const arm = exit.parent.type === "BlockStatement" && exit.parent.body[0] === exit ? exit.parent : exit;
  const test = arm.parent.type === "IfStatement" && arm.parent.consequent === arm ? arm.parent.test : undefined;
  const isTested = value.type === "Identifier" && test !== undefined && pathOf(test) === value.name;
  if (isTested || value.type === "NewExpression") return "truthy";
  return source.isTypeScript && typeAt(source, value)?.mayBeNullish === false && "defined";
}

/** Whether the expression gives a number, a string or a boolean, whatever its operands are. */
export function isPrimitive(node: Node): boolean {
  if (node.type === "UnaryExpression") return node.operator !== "void";
  return /^((Binary|Update)Expression|TemplateLiteral)$/.test(node.type);
}

/**
 * An async function runs in step with its caller until its first `await`. The call of an extracted function is awaited
 * on every path, so this asks whether that could make code run after the caller's that used to run before it.
 */
function addsSuspension(source: Source, { statements, first }: Cut, exits: readonly Exit[], isLast: boolean): boolean {
  if (isLast && !isCleanedUp(first)) return false;
  const firstExit = exits[0]?.range[0] ?? Infinity;
  if (statements.some((node) => node.range[0] <= firstExit && alwaysAwaits(source, node))) return false;
  for (let node: Node = first; node.parent && !isCodeUnit(node); node = node.parent) {
    for (let before = siblingOf(node, -1); before; before = siblingOf(before, -1)) {
      if (alwaysAwaits(source, before)) return false;
    }
    if (/^(ForOf|If)Statement$/.test(node.parent.type) && alwaysAwaits(source, node.parent)) return false;
  }
  return true;
}

/** Whether a `catch`, a `finally` or a disposal stands between `node` and the end of its function. */
export function isCleanedUp(node: Node): boolean {
  const outer = closest(node, (one) => one.type === "TryStatement" || isCodeUnit(one) || !!listOf(one)?.some(isUsing));
  return outer !== undefined && !isCodeUnit(outer);
}

const MAY_SKIP = /^(Logical|Conditional|Chain)Expression$|^AssignmentPattern$|^ClassBody$/;

function alwaysAwaits(source: Source, node: Node): boolean {
  if (node.type === "ForOfStatement" && node.await) return true;
  const isPlain = /^(Expression|Return|Throw)Statement$|^VariableDeclaration$/.test(node.type);
  const evaluated = node.type === "IfStatement" ? node.test : isPlain && node;
  const maySkip = (inner: Node): boolean => isFunction(inner) || MAY_SKIP.test(inner.type);
  return !!evaluated && findNode(source, evaluated, ({ type }) => type === "AwaitExpression", maySkip) !== undefined;
}
