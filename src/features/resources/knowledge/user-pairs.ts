// Matches calls against the acquire and release pairs that the user has configured.
import path from "node:path";
import { originOf } from "../../../semantics/import-origins";
import type { Call } from "../../../syntax/nodes";
import type { ResourceContext } from "../model/context";
import type { Kind, Pair } from "./catalogue";

const withoutExtension = (file: string): string => file.replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, "");

/** A relative module is matched as it is written, and also as a path from ESLint's working directory. */
function isSameModule({ source, cwd }: ResourceContext, imported: string, configured: string): boolean {
  if (withoutExtension(imported) === withoutExtension(configured.replace(/^node:/, ""))) return true;
  if (!imported.startsWith(".") || !configured.startsWith(".")) return false;
  const file = path.resolve(path.dirname(source.filename), withoutExtension(imported));
  return file === path.resolve(cwd, withoutExtension(configured));
}

function calls(context: ResourceContext, call: Call, module: string, name: string): boolean {
  const origin = originOf(context.source, call.callee);
  return !!origin && (origin.path.join(".") || "default") === name && isSameModule(context, origin.module, module);
}

export function pairAcquiredBy(context: ResourceContext, call: Call): Pair | undefined {
  return context.pairs.find(({ module, acquire }) => calls(context, call, module, acquire));
}

export function isPairRelease(context: ResourceContext, { pair }: Kind, call: Call): boolean {
  return !!pair && calls(context, call, pair.module, pair.release);
}
