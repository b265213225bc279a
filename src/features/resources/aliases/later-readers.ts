// Recognises the calls that give a path to something which reads it after the function has ended.
import { rootOf } from "../../../semantics/access-paths";
import { lastNameOf } from "../../../semantics/import-origins";
import type { Call } from "../../../syntax/nodes";
import { variableOf } from "../../../syntax/scope";
import { apiOf, optionOf, receiverOf } from "../knowledge/calls";
import { isTestCode } from "../knowledge/test-frameworks";
import { NAMES } from "../knowledge/words";
import type { TrackedValue } from "../model/uses";
import { carries, isPath } from "../model/values";

/** Whether the call shows the path in another program, gives it to a detached child, or sets it on the caller's object. */
export function isForLater({ tracer: { context }, value }: TrackedValue, call: Call): boolean {
  const { source } = context;
  if (!carries(value, "path", "inside", "text")) return false;
  const [api, name] = [apiOf(source, call) ?? "", lastNameOf(call.callee) ?? ""];
  if (NAMES.showsFile.test(name) || /^(open|opn|opener) (openApp)?$/.test(api)) return true;
  if (isTestCode(context, call)) return false;
  if (api.startsWith("child_process ")) return optionOf(source, call.arguments.at(-1), "detached") === true;
  // `outputs.logs.set(dir)` is another way to write `outputs.logs = dir`.
  const owner = isPath(value) && /^set(?![a-z])/.test(name) ? receiverOf(call) : undefined;
  const root = owner && rootOf(owner);
  const isStatement = call.parent.type === "ExpressionStatement";
  return isStatement && root?.type === "Identifier" && variableOf(source, root)?.defs[0]?.type === "Parameter";
}
