// Recognises code whose leaks few would mend, as it runs once and its process then ends.
import path from "node:path";
import { folderOf, valueAt } from "../../../semantics/project/disk";
import { manifestsFrom } from "../../../semantics/project/packages";
import { functionName } from "../../../syntax/functions";
import { enclosingFunction, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { startsProgram } from "../knowledge/cleanup-words";
import { isScript } from "../knowledge/test-frameworks";
import type { ResourceContext } from "../model/context";

/** Under `src`, a folder named `tools` or `tasks` is part of the program. */
const CHORE = /^(tools?|tooling|tasks|automation|build(-?tools)?|ci|\.github)[\\/]|(^|[\\/])(migrations|upgrades)[\\/]/;
const COMMAND = /(^|[\\/])(bin|cli|commands?)[\\/.]/;

/** Whether the file is a script, a build tool or a migration. */
export function isChore(context: ResourceContext): boolean {
  return isScript(context) || CHORE.test(path.relative(context.cwd, context.source.filename));
}

/** Whether `node` is in a function such as `initDatabase`, which runs once, and whose failure ends the program. */
export function isStartUp(node: Node): boolean {
  const fn = enclosingFunction(node);
  return !!fn && startsProgram(functionName(fn));
}

/** Whether the file is in a package that installs a command, and whether it is one of that package's commands. */
export function placeInTool(source: Source): "command" | "library" | undefined {
  const [manifest] = manifestsFrom(folderOf(source));
  if (!manifest || !valueAt(manifest.json, "bin")) return undefined;
  return COMMAND.test(path.relative(manifest.folder, source.filename)) ? "command" : "library";
}
