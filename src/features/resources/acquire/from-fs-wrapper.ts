// Finds the calls of `mkdtemp` on something that stands in for `fs`: a project's wrapper, or a field such as `this.fs`.
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import type { Call } from "../../../syntax/nodes";
import { callbackOf, fsCallOf, receiverOf } from "../knowledge/calls";
import { DIRECTORY } from "../knowledge/catalogue";
import { isTestCode } from "../knowledge/test-frameworks";
import type { ResourceContext } from "../model/context";
import { PATH, promiseOf } from "../model/values";
import { withThen, type Site } from "./from-catalogue";
import { calleeOf } from "./imported-helpers";
import { parentDirectoryOf } from "./parent-directories";

/** Only its name says what such a call does, so no edit removes its result. */
export function wrapperSiteAt(context: ResourceContext, call: Call): Site | undefined {
  const { source } = context;
  const name = lastNameOf(call.callee);
  if ((name !== "mkdtemp" && name !== "mkdtempSync") || fsCallOf(source, call) || callbackOf(source, call)) {
    return undefined;
  }
  const origin = originOf(source, call.callee);
  // A plain variable may hold anything, and what a test passes in is often only in memory.
  const isReal = origin
    ? !/mem|mock|fake|unionfs/i.test(origin.module)
    : receiverOf(call)?.type === "MemberExpression" && !isTestCode(context, call);
  if (!isReal || calleeOf(context, call)) return undefined;
  const value = name === "mkdtemp" ? promiseOf(PATH) : PATH;
  return withThen({
    call,
    shownAt: call,
    kind: DIRECTORY,
    value,
    basis: "helper",
    parent: parentDirectoryOf(source, call),
  });
}
