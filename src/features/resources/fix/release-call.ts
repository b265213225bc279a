import { isIdentifierName } from "../../../edit/fresh-names";
import type { ImportEditor } from "../../../edit/imports-editor";
import { isDisposerKey } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import type { Source } from "../../../syntax/source";
import { callsOf, type Site } from "../acquire/from-catalogue";
import { apiOf } from "../knowledge/calls";
import type { Kind, Pair } from "../knowledge/catalogue";
import { isReleaseName } from "../knowledge/words";
import { AWAITED, ITEM, RESULT, type Value } from "../model/values";

/** Code that releases a resource. */
export interface Release {
  /** An expression, without its `await`. */
  readonly call: string;
  readonly isAsync: boolean;
  /** Whether it is harmless after another release. */
  readonly isRepeatable: boolean;
  /** Whether it is known to give nothing, or a promise of nothing. */
  readonly isVoid: boolean;
}

/** An expression that carries the resource. */
export type Handle = readonly [text: string, value: Value];

export interface ReleaseOptions {
  readonly source: Source;
  readonly site: Site;
  readonly imports: ImportEditor;
  /** Whether to release asynchronously where there is a choice, and whether that is possible at all. */
  readonly prefersAsync: boolean;
  readonly mayAwait: boolean;
  /** Whether it may come after another release. */
  readonly mustRepeat?: boolean;
}

/** The handles, and all that their members lead to. */
function reachable(handles: readonly Handle[]): Handle[] {
  const all = [...handles];
  for (const [text, { members }] of all) {
    for (const [key, member] of members ?? []) {
      if (key === ITEM || key === AWAITED || key === RESULT) continue;
      if (isIdentifierName(key)) all.push([`${text}.${key}`, member]);
      else if (isDisposerKey(key) || /^\d+$/.test(key)) {
        all.push([text + (isDisposerKey(key) ? key : `[${key}]`), member]);
      }
    }
  }
  return all;
}

/** The best way to release a resource through one of `handles`. */
export function releaseThrough(handles: readonly Handle[], wanted: ReleaseOptions): Release | undefined {
  const { site, prefersAsync, mayAwait, mustRepeat } = wanted;
  const { kind } = site;
  const all = reachable(handles);
  const withRole = (role: Value["role"]): Handle | undefined => all.find(([, value]) => value.role === role);
  if (kind.pair) return pairRelease(wanted, kind.pair, withRole("object")?.[0]);

  const repeats = kind.secondRelease === "harmless";
  const mustRemove = site.needsEmpty === true || (mustRepeat === true && kind.form !== "object");
  const cleanups = all.filter(([, { role, isAsync }]) => role === "cleanup" && (mayAwait || !isAsync) && !mustRemove);
  const [text, cleanup] = cleanups.find(([, { isAsync = false }]) => isAsync === prefersAsync) ?? cleanups[0] ?? [];
  if (cleanup) {
    return {
      call: `${text}()`,
      isAsync: cleanup.isAsync === true,
      isRepeatable: repeats,
      isVoid: site.basis !== "helper",
    };
  }

  const descriptor = kind.form === "descriptor" ? withRole("fd") : undefined;
  if (descriptor) return fsRelease(wanted, "close", descriptor[0]);
  // Only the acquire's own result is removed. A path that is computed from it may be the temp folder itself.
  const path = all.find(([, { role, isComputed }]) => role === "path" && !isComputed)?.[0];
  return path ? fsRelease(wanted, "rm", path) : undefined;
}

/** A pair does not say whether its release is an export or a method, so only the file's own use of it can tell. */
function pairRelease(wanted: ReleaseOptions, { release }: Pair, object: string | undefined): Release | undefined {
  const { source, site, imports, prefersAsync } = wanted;
  if (!object || !isIdentifierName(release)) return undefined;
  const module = moduleOf(wanted);
  const calls = callsOf(source).filter(({ callee }) => lastNameOf(callee) === release);
  const isMethod = calls.length > 0 && calls.every((call) => !apiOf(source, call) && call.arguments.length === 0);
  const isExport =
    imports.hasExport(module, release) || calls.some((call) => apiOf(source, call) === `${module} ${release}`);
  if (!isExport && !isMethod && isReleaseName(release, "method")) return undefined;
  const call =
    isMethod && !isExport
      ? `${object}.${release}()`
      : `${imports.reference(module, release, site.call.callee)}(${object})`;
  return { call, isAsync: prefersAsync, isRepeatable: false, isVoid: false };
}

function moduleOf({ source, site }: ReleaseOptions): string {
  return apiOf(source, site.call)?.split(" ")[0] ?? "";
}

/** A call of the module that acquired, if that is `fs` or its kin, and else of whichever the file has. */
function fsRelease(wanted: ReleaseOptions, name: "rm" | "close", argument: string): Release {
  const { site, imports, prefersAsync } = wanted;
  const own = moduleOf(wanted);
  const promised = name === "rm" ? ["fs/promises", "fs-extra"] : ["fs-extra"];
  const usable = [...(prefersAsync ? promised : []), "fs", "graceful-fs", "fs-extra"];
  const fallback = prefersAsync && name === "rm" ? "fs/promises" : "fs";
  const module = usable.find((one) => one === own) ?? usable.find((one) => imports.has(one)) ?? fallback;
  const isAsync = prefersAsync && promised.includes(module);
  // Older releases of fs-extra have no `rm` that gives a promise.
  const verb = name === "rm" && module === "fs-extra" ? "remove" : name;
  const options = site.kind.form === "directory" ? "{ recursive: true, force: true }" : "{ force: true }";
  const args = verb === "rm" ? `${argument}, ${options}` : argument;
  const callee = imports.reference(module, isAsync ? verb : `${verb}Sync`, site.call.callee);
  return { call: `${callee}(${args})`, isAsync, isRepeatable: name === "rm", isVoid: true };
}

/** What to call a variable that holds a resource of this kind. */
export function stemOf(kind: Kind): string {
  return kind.variableName;
}

/** The release as a statement, without its semicolon. */
export function awaitedCall({ call, isAsync }: Release): string {
  return isAsync ? `await ${call}` : call;
}
