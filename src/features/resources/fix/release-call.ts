// Writes a new release. Every removal that an edit adds comes from here, and passes `isOwnPath`.
import { code, list, type Text } from "../../../edit/code";
import { isIdentifierName } from "../../../edit/fresh-names";
import { asStatement } from "../../../edit/wrap";
import { isDisposerKey } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { isCall, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Site } from "../acquire/from-catalogue";
import { resourcesOf } from "../analyse";
import { apiOf, callsOf } from "../knowledge/calls";
import type { Pair } from "../knowledge/catalogue";
import { isReleaseName } from "../knowledge/words";
import { perContext } from "../model/context";
import { isSettling, type Use } from "../model/uses";
import type { Value } from "../model/values";
import { withAwait } from "./acquire-statement";
import type { FixContext } from "./fix-context";
import { isOwnPath } from "./own-path";

/** Code that releases a resource. */
export interface Release {
  /** An expression, without its `await`. */
  readonly call: Text;
  readonly isAsync: boolean;
  /** Whether it is known to give nothing, or a promise of nothing. */
  readonly isVoid: boolean;
}

/** Code that carries the resource. It has the value of `node`, or of that value's member `keys`. */
export interface Handle {
  readonly text: string;
  readonly value: Value;
  readonly node: Node;
  readonly keys?: readonly string[];
}

/** The handles, and all that their members lead to. */
function reachable(handles: readonly Handle[]): Handle[] {
  const all = [...handles];
  for (const { text, value, node, keys = [] } of all) {
    for (const [key, member] of value.members ?? []) {
      const access = isIdentifierName(key) ? `.${key}` : /^\d+$/.test(key) ? `[${key}]` : isDisposerKey(key) && key;
      if (access) all.push({ text: text + access, value: member, node, keys: [...keys, key] });
    }
  }
  return all;
}

/** The acquires of which the author releases a part. tmp's cleanup would close a descriptor that is already closed. */
export const partlyReleasedOf = perContext((context) => {
  const takesPart = (use: Use): boolean => isSettling(use) && (use.value.role === "fd" || use.value.role === "path");
  return new Set(resourcesOf(context).flatMap(({ site, uses }) => (uses.some(takesPart) ? [site.call] : [])));
});

/** The best way to release a resource through one of `handles`: asynchronously if that may be, and it was acquired so. */
export function newRelease(
  fix: FixContext,
  handles: readonly Handle[],
  prefersAsync = fix.mayAwait && withAwait(fix.resource.site.shownAt) !== fix.resource.site.shownAt,
): Release | undefined {
  const { context, mayAwait } = fix;
  const { site } = fix.resource;
  const all = reachable(handles);
  const withRole = (role: Value["role"]): Handle[] => all.filter(({ value }) => value.role === role);
  if (site.kind.pair) return pairRelease(fix, site.kind.pair, prefersAsync, withRole("object")[0]?.text);

  const hasCleanup = !site.needsEmpty && !partlyReleasedOf(context).has(site.call);
  const cleanups = withRole("cleanup").filter(({ value }) => hasCleanup && (mayAwait || !value.isAsync));
  const cleanup = cleanups.find(({ value }) => !!value.isAsync === prefersAsync) ?? cleanups[0];
  if (cleanup) return { call: `${cleanup.text}()`, isAsync: !!cleanup.value.isAsync, isVoid: site.basis !== "helper" };

  const descriptor = site.kind.form === "descriptor" ? withRole("fd")[0] : undefined;
  if (descriptor) return fsRelease(fix, prefersAsync, "close", descriptor.text);
  const path = withRole("path").find(({ node, keys }) => isOwnPath(context, node, keys));
  return path && fsRelease(fix, prefersAsync, "rm", path.text);
}

const calleeAt = ({ call }: Site): Node | undefined => (isCall(call) ? call.callee : undefined);
const moduleOf = (source: Source, { call }: Site): string => apiOf(source, call)?.split(" ")[0] ?? "";

/** A pair does not say whether its release is an export or a method, so only the file's own use of it can tell. */
function pairRelease(fix: FixContext, { release }: Pair, isAsync: boolean, object?: string): Release | undefined {
  const { source, imports } = fix;
  const { site } = fix.resource;
  if (!object || !isIdentifierName(release)) return undefined;
  const module = moduleOf(source, site);
  const calls = callsOf(source).filter(({ callee }) => lastNameOf(callee) === release);
  const isExport =
    imports.hasExport(module, release) || calls.some((call) => apiOf(source, call) === `${module} ${release}`);
  const isMethod =
    !isExport && calls.length > 0 && calls.every((call) => !apiOf(source, call) && call.arguments.length === 0);
  if (!isExport && !isMethod && isReleaseName(release, "disposer")) return undefined;
  const call = isMethod ? `${object}.${release}()` : `${imports.reference(module, release, calleeAt(site))}(${object})`;
  return { call, isAsync, isVoid: false };
}

/** A call of the module that acquired, if that is `fs` or its kin, and else of whichever the file has. */
function fsRelease(fix: FixContext, prefersAsync: boolean, name: "rm" | "close", argument: string): Release {
  const { source, imports, mayAwait } = fix;
  const { site } = fix.resource;
  const promised = mayAwait ? [...(name === "rm" ? ["fs/promises"] : []), "fs-extra"] : [];
  const plain = ["fs", "graceful-fs", "fs-extra"];
  const usable = prefersAsync ? [...promised, ...plain] : [...plain, ...promised];
  const own = moduleOf(source, site);
  const module =
    usable.find((one) => one === own) ??
    usable.find((one) => imports.has(one)) ??
    (usable[0] === "fs/promises" ? "fs/promises" : "fs");
  const isAsync = module === "fs/promises" || (prefersAsync && promised.includes(module));
  // Older releases of fs-extra have no `rm` that gives a promise.
  const verb = name === "rm" && module === "fs-extra" ? "remove" : name;
  const flags = list(source, "{}", [...(site.kind.form === "directory" ? ["recursive: true"] : []), "force: true"]);
  const callee = imports.reference(module, isAsync ? verb : `${verb}Sync`, calleeAt(site));
  return {
    call: verb === "rm" ? code`${callee}(${argument}, ${flags})` : `${callee}(${argument})`,
    isAsync,
    isVoid: true,
  };
}

/** The release as a statement. */
export function releaseStatement(source: Source, { call, isAsync }: Pick<Release, "call" | "isAsync">): Text {
  return asStatement(source, isAsync ? code`await ${call}` : call);
}
