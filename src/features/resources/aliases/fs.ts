// What a call of `fs` does to a resource that it gets.
import { unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, isCall, isFunction, type Call, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { apiOf, fsCallOf, isRemoval, optionOf, type Access, type FsCall } from "../knowledge/calls";
import { isOnDisk } from "../knowledge/catalogue";
import { isExitListener } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import {
  DEFERRED,
  HANDOVER,
  LIKELY_RELEASE,
  record,
  RUNNING,
  SHOWN,
  TAKEN_OVER,
  type Effect,
  type TrackedValue,
} from "../model/uses";
import { AWAITED, carries, descend, holding, isPath, ITEM, itemOf, PART, PENDING, type Value } from "../model/values";

/** Follows a value into a call of `fs` or one of its kin. */
export function passToFs(tracked: TrackedValue, call: Call, { name, style, accesses }: FsCall): void {
  const { tracer, via, value } = tracked;
  const access = accesses[call.arguments.indexOf(via as never)];
  const effect = isOnDisk(tracer.kind)
    ? effectOnPath(tracked, call, access)
    : effectOnHandle(tracked, call, accesses[0]);
  record(tracked, effect.is === "operation" && isReadyToFail(call) ? { ...effect, mayFail: true } : effect, call);
  if (effect === HANDOVER && accesses[0] === "stream") tracer.follow(call, PART);
  if (effect.is !== "operation") return;
  if (style === "callback") record(tracked, DEFERRED, call);
  if (access === "stream" && isPipedToItsEnd(tracer.context.source, call)) return;
  if (access === "stream") record(tracked, RUNNING, call);
  const result = isPath(value) ? (resultOf(value, name, access) ?? entriesOf(tracked, call)) : undefined;
  if (style === "sync") tracer.follow(call, result);
  if (style === "promise") {
    tracer.follow(call, result ? { ...PENDING, members: new Map([[AWAITED, result]]) } : PENDING);
  }
}

/** An awaited `pipeline` has finished or destroyed each of its streams. */
function isPipedToItsEnd(source: Source, { parent }: Call): boolean {
  return (
    isCall(parent) && apiOf(source, parent) === "stream/promises pipeline" && parent.parent.type === "AwaitExpression"
  );
}

/** Whether the code catches the call's error, or asserts that there is one. */
export function isReadyToFail(call: Node): boolean {
  const catches = (node: Node): boolean =>
    isCall(node)
      ? NAMES.expectsFailure.test(lastNameOf(node.callee) ?? "")
      : node.parent?.type === "TryStatement" && node.parent.block === node && !!node.parent.handler;
  const place = closest(call, (node) => catches(node) || isFunction(node));
  return !!place && (catches(place) || (!!place.parent && catches(place.parent)));
}

function resultOf(path: Value, name: string, access: Access | undefined): Value | undefined {
  if (name === "mkdtemp" && path.role === "inside") return path;
  if (name.startsWith("mkdtemp")) return name === "mkdtemp" ? descend(path, undefined) : { role: "opened" };
  if (access === "stream") return PART;
  if (access === "open") return { role: name === "opendir" ? "part" : "opened" };
  return access === "resolve" ? path : undefined;
}

/** Each `Dirent` that `readdir` gives has the directory as its `parentPath`. */
function entriesOf({ tracer }: TrackedValue, call: Call): Value | undefined {
  const hasEntries = optionOf(tracer.context.source, call.arguments[1], "withFileTypes") === true;
  return hasEntries ? holding(ITEM, holding("parentPath", { role: "inside" })) : undefined;
}

function effectOnHandle({ tracer, value }: TrackedValue, call: Call, access: Access | undefined): Effect {
  if (access === "close") return value.role === "fd" ? { is: "release" } : LIKELY_RELEASE;
  if (access !== "stream" || !carries(value, "fd", "object")) return { is: "operation", access: "read" };
  return optionOf(tracer.context.source, call.arguments[1], "autoClose") === false ? RUNNING : HANDOVER;
}

function effectOnPath(tracked: TrackedValue, call: Call, access: Access | undefined): Effect {
  const { value } = tracked;
  const { role } = access === "wipe" ? (itemOf(value) ?? value) : value;
  // A path that is written into a file, as data, is there for someone to follow.
  if (!access || access === "link") return SHOWN;
  if (isRemoval(access) && role === "path") return removal(tracked, call, access);
  if (access === "move" && role === "path") return TAKEN_OVER;
  const mayBeItself = role === "inside" ? value.depth === undefined : role === "wrapper" || role === "object";
  return isRemoval(access) && access !== "unlink" && mayBeItself ? LIKELY_RELEASE : { is: "operation", access };
}

function removal({ tracer }: TrackedValue, call: Call, access: Access): Effect {
  if (isCutShort(tracer.context.source, call)) return { is: "failed-release" };
  if (access === "wipe") return { is: "release" };
  if (tracer.kind.form === "file") return { is: access === "rmdir" ? "failed-release" : "release" };
  const recursive = access === "unlink" ? false : optionOf(tracer.context.source, call.arguments[1], "recursive");
  if (recursive === true || recursive === "unknown") return { is: "release" };
  return access === "rmdir" ? { is: "release", needsEmpty: true } : { is: "failed-release" };
}

/** Whether the call is an asynchronous one in an exit listener, where the process ends before it can act. */
export function isCutShort(source: Source, call: Call): boolean {
  const style = fsCallOf(source, call)?.style;
  return !!style && style !== "sync" && isExitListener(unitOf(call));
}
