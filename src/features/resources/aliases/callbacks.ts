// Follows a function that uses or releases a resource into the call that gets it.
import { callOf, localCalleeOf, outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, isFunction, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { builtInMethod } from "../knowledge/built-ins";
import { apiOf, fsCallOf, isAwaiter, receiverOf } from "../knowledge/calls";
import { isTestCall, suiteOf } from "../knowledge/test-frameworks";
import { DEFERRED, HANDOVER, LENT, LIKELY_RELEASE, OPERATION, record, RUNNING, type TrackedValue } from "../model/uses";
import { holding, ITEM, PENDING, promiseOf, RESULT } from "../model/values";

/** Follows a function that touches the resource into the call that gets it. False if the value is no function. */
export function passFunction(tracked: TrackedValue, call: Call): boolean {
  const { value } = tracked;
  const result = value.members?.get(RESULT);
  if (value.role === "cleanup") passCleanup(tracked, call);
  else if (value.role === "reader") passReader(tracked, call);
  if (!result) return value.role === "cleanup" || value.role === "reader";

  const { passesOn, callback } = builtInMethod(lastNameOf(call.callee));
  if (passesOn === "items") tracked.tracer.follow(call, holding(ITEM, result));
  else if (passesOn === "promise" || isAwaiter(call)) tracked.tracer.follow(call, promiseOf(result));
  else if (passesOn === "value") tracked.tracer.follow(call, result);
  else if (callback !== "now") record(tracked, HANDOVER, call);
  return true;
}

function passCleanup(tracked: TrackedValue, call: Call): void {
  const { tracer, via } = tracked;
  const name = lastNameOf(call.callee) ?? "";
  if (apiOf(tracer.context.source, call) === " FinalizationRegistry") return record(tracked, LENT, call);
  if (builtInMethod(name).callback === "now") return record(tracked, LIKELY_RELEASE, call);
  if (name === "then" && skipsOnRejection(call)) return record(tracked, { is: "release-on-success" }, call);
  const isNext = fsCallOf(tracer.context.source, call)?.style === "callback";
  return record(tracked, isNext && isFunction(via) ? { is: "handover", next: via } : HANDOVER, call);
}

/** Whether the promise's rejection passes this `then` by, with no handler later in the chain. */
function skipsOnRejection(then: Call): boolean {
  const before = receiverOf(then);
  const isCaught =
    before?.type === "CallExpression" && /^(catch|allSettled|resolve)$/.test(lastNameOf(before.callee) ?? "");
  return then.arguments.length === 1 && !isCaught && before?.type === "CallExpression";
}

/** The calls that follow `call` in a chain such as `a().then().catch()`. */
export function laterLinksOf(call: Node): Call[] {
  const links: Call[] = [];
  for (let link: Node | undefined = call; link;) {
    const member: Node | undefined = outermost(link).parent;
    const next: Call | undefined = member?.type === "MemberExpression" ? callOf(member) : undefined;
    if (next) links.push(next);
    link = next;
  }
  return links;
}

function passReader(tracked: TrackedValue, call: Call): void {
  const { tracer, value } = tracked;
  const name = lastNameOf(call.callee) ?? "";
  const { callback, passesOn } = builtInMethod(name);
  // `users.find(query, callback)` is a database's, and calls back later.
  if (callback === "now" && call.arguments[Number(name === "from")] !== tracked.via) {
    return record(tracked, RUNNING, call);
  }
  if (callback === "now" && !isLazy(tracer.context.source, call)) {
    const givesPromises = value.isAsync && passesOn === "items";
    record(tracked, value.isAsync && !givesPromises ? RUNNING : OPERATION, call);
    return tracer.follow(call, givesPromises ? holding(ITEM, PENDING) : undefined);
  }
  if (callback === "when-settled" || name === "Promise" || isAwaiter(call)) {
    record(tracked, OPERATION, call);
    return tracer.follow(call, PENDING);
  }
  if (callback === "later" || declaresTest(tracer.context.source, call)) return record(tracked, DEFERRED, call);
  return record(tracked, callback === "on-event" ? RUNNING : LENT, call);
}

/** Whether `map` or the like is that of an iterator or a stream, which calls back only when someone reads on. */
function isLazy(source: Source, call: Call): boolean {
  const receiver = receiverOf(call);
  if (!receiver || !/^(map|flatMap|filter)$/.test(lastNameOf(call.callee) ?? "")) return false;
  const made = resolveConstant(source, receiver);
  if (!isCall(made)) return false;
  const isIterator = made.arguments.length === 0 && /^(values|keys|entries)$/.test(lastNameOf(made.callee) ?? "");
  return isIterator || localCalleeOf(source, made)?.generator === true;
}

/** A test that is declared in a file or a suite runs only after the code around it has returned. */
function declaresTest(source: Source, call: Call): boolean {
  const unit = unitOf(call);
  return isTestCall(source, call, "tests") && (unit.type === "Program" || !!suiteOf(source, unit));
}
