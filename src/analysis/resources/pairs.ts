import path from "node:path";
import { originOf } from "../../syntax/imports";
import type { Kind, Pair } from "./catalogue";
import type { Call } from "./operations";
import type { Survey } from "./survey";

const withoutExtension = (file: string): string => file.replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, "");

/** A relative module is matched as it is written, and also as a path from ESLint's working directory. */
function isSameModule({ source, cwd }: Survey, imported: string, configured: string): boolean {
  if (withoutExtension(imported) === withoutExtension(configured.replace(/^node:/, ""))) return true;
  if (!imported.startsWith(".") || !configured.startsWith(".")) return false;
  const file = path.resolve(path.dirname(source.filename), withoutExtension(imported));
  return file === path.resolve(cwd, withoutExtension(configured));
}

function calls(survey: Survey, call: Call, module: string, name: string): boolean {
  const origin = originOf(survey.source, call.callee);
  return !!origin && (origin.path.join(".") || "default") === name && isSameModule(survey, origin.module, module);
}

export function pairAcquiredBy(survey: Survey, call: Call): Pair | undefined {
  return survey.pairs.find(({ module, acquire }) => calls(survey, call, module, acquire));
}

export function isPairRelease(survey: Survey, { pair }: Kind, call: Call): boolean {
  return !!pair && calls(survey, call, pair.module, pair.release);
}
