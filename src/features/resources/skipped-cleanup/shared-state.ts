// Finds where a function changes something that it shares, and puts it back: a global, the working directory, a lock.
import { pathOf, rootOf } from "../../../semantics/access-paths";
import { outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf } from "../../../semantics/import-origins";
import { isCall, keyName, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { variableOf, type Reference, type Variable } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { apiOf, callsOf, receiverOf } from "../knowledge/calls";
import { CLEANUP_NAMES, namesEnvironment, putsBack } from "../knowledge/cleanup-words";
import { hookOf, teardownOf } from "../knowledge/test-frameworks";
import { conditionsAround } from "../lifetime/conditions";
import { awaitOf } from "../lifetime/events";
import type { Cleanup } from "./cleanup";

/** One write of the shared thing that `key` names. */
export interface StateWrite {
  readonly key: string;
  readonly is: "change" | "restore" | "delete";
  readonly node: Node;
  readonly subject: Node;
  /** The variable with the old value, which a restore writes. */
  readonly saved?: Variable | undefined;
}

/** A variable that saves a value is set to it in one of its first few uses. */
const FIRST_USES = 4;
const WORKING_DIRECTORY = /^( process\.|process )(cwd|chdir)$/;

/** The path of a member of a global or of an imported module. */
function sharedPathOf(source: Source, node: Node): string | undefined {
  const root = rootOf(node);
  if (root.type !== "Identifier" || CLEANUP_NAMES.moduleObject.test(root.name)) return undefined;
  return !variableOf(source, root) || originOf(source, root) ? pathOf(node) : undefined;
}

/** The variable that `value` is, if it was set to what `key` names, or to a copy of that. */
function savedIn(source: Source, value: Node | undefined, key: string): Variable | undefined {
  const name = value && unwrap(value);
  const variable = name?.type === "Identifier" ? variableOf(source, name) : undefined;
  const isOldValue = (node: Node): boolean =>
    isCall(node) ? key === "cwd" && WORKING_DIRECTORY.test(apiOf(source, node) ?? "") : pathOf(node) === key;
  const isCopy = (node: Node): boolean =>
    /^(ObjectExpression|SpreadElement)$|^TS/.test(node.type) ||
    lastNameOf(isCall(node) ? node.callee : node) === "bind";
  const saves = ({ writeExpr, identifier: { parent } }: Reference): boolean =>
    !!writeExpr &&
    // `const { now } = Date`
    (parent.type === "Property"
      ? key === `${pathOf(writeExpr) ?? ""}[${JSON.stringify(keyName(parent))}]`
      : !!findNode(source, writeExpr, isOldValue, (node) => !isCopy(node)));
  return variable?.references.slice(0, FIRST_USES).some(saves) ? variable : undefined;
}

/** What an assignment, a `delete` or a call does to shared state, if anything. */
export function stateWriteAt(source: Source, node: Node): StateWrite | undefined {
  if (node.type === "AssignmentExpression" || (node.type === "UnaryExpression" && node.operator === "delete")) {
    const [subject, value] = "left" in node ? [node.left, node.right] : [node.argument];
    const key = unwrap(subject).type === "MemberExpression" ? sharedPathOf(source, subject) : undefined;
    if (!key || !value) return key ? { key, is: "delete", node, subject } : undefined;
    const saved = savedIn(source, value, key);
    return { key, is: saved ? "restore" : "change", node, subject, saved };
  }
  if (node.type !== "CallExpression") return undefined;
  const name = lastNameOf(node.callee) ?? "";
  if (name === "chdir" && WORKING_DIRECTORY.test(apiOf(source, node) ?? "")) {
    const saved = savedIn(source, node.arguments[0], "cwd");
    return { key: "cwd", is: saved ? "restore" : "change", node, subject: node.callee, saved };
  }
  const isUnlock = CLEANUP_NAMES.unlock.test(name);
  if (!isUnlock && !CLEANUP_NAMES.lock.test(name)) return undefined;
  const key = `lock ${pathOf(receiverOf(node) ?? node) ?? ""}`;
  const done = awaitOf(node) ?? node;
  // A lock whose result is used may not have been taken.
  const isPlain = isUnlock || outermost(done).parent?.type === "ExpressionStatement";
  return isPlain
    ? { key, is: isUnlock ? "restore" : "change", node: isUnlock ? node : done, subject: node.callee }
    : undefined;
}

/** `delete` undoes a change, unless it comes first, on a path that puts the old value back later. */
function changesIn(writes: readonly StateWrite[]): StateWrite[] {
  const restore = writes.find(({ saved }) => saved);
  const unsets = (node: Node): boolean => !!restore && conditionsAround(node, restore.node).length === 0;
  return writes.filter(({ is, node }, index) => is === "change" || (is === "delete" && index === 0 && unsets(node)));
}

/** The cleanup in one function's writes of one thing. */
function cleanupIn(writes: readonly StateWrite[]): Cleanup | undefined {
  const variable = writes.find(({ saved }) => saved)?.saved;
  // A change that comes before the save is not what the restore undoes.
  const savedAt = variable?.identifiers[0]?.range[0] ?? 0;
  const [first, ...more] = changesIn(writes).filter(({ node }) => node.range[0] > savedAt);
  const releases = writes.filter((write) => write.is !== "change" && write !== first).map(({ node }) => node);
  if (!first || releases.length === 0) return undefined;
  const starts = [first.node, ...more.map(({ node }) => node)] as const;
  const kind = first.key.startsWith("lock ") ? "lock" : "global";
  return { kind, subject: first.subject, variable, starts, releases, endings: [] };
}

function runsForEachTest(source: Source, node: Node): boolean {
  return (teardownOf(source, unitOf(node)) ?? hookOf(source, unitOf(node)))?.runs === "each";
}

/** `savedEnv.restore()`, `resetEnv()`, or a call that gets the whole of `process.env` to fill or to replace. */
function restoresEnvironment(source: Source, call: Call): boolean {
  const [first, second] = call.arguments;
  const given =
    first &&
    second &&
    `${source.code.getText(first).slice(0, 20)}.${second.type === "Literal" ? String(second.value) : ""}`;
  if (given === "process.env." || given === "process.env") return true;
  const names = `${lastNameOf(receiverOf(call) ?? call) ?? ""} ${lastNameOf(call.callee) ?? ""}`;
  return namesEnvironment(names) && putsBack(names);
}

/** The paths of the objects that a hook resets for each test, as by `config.reset()`. */
const resetObjectsOf = perSource((source): string[] =>
  callsOf(source).flatMap((call) => {
    const receiver = CLEANUP_NAMES.reset.test(lastNameOf(call.callee) ?? "") ? receiverOf(call) : undefined;
    const path = restoresEnvironment(source, call) ? 'process["env"]' : receiver && pathOf(receiver);
    return (path && runsForEachTest(source, call) && path) || [];
  }),
);

/** The cleanups among all of a file's writes. A function that only restores looks after its thing, as a test hook does. */
export function cleanupsOfState(source: Source, writes: readonly StateWrite[]): Cleanup[] {
  const byUnit = new Map<Node, Map<string, StateWrite[]>>();
  for (const write of writes) {
    const unit = unitOf(write.node);
    const byKey = byUnit.get(unit) ?? new Map<string, StateWrite[]>();
    const group = byKey.get(write.key) ?? [];
    group.push(write);
    byUnit.set(unit, byKey.set(write.key, group));
  }
  const groups = [...byUnit.values()].flatMap((byKey) => [...byKey]);
  const onlyRestores = ([, group]: [string, StateWrite[]]): boolean =>
    changesIn(group).length === 0 || group.some(({ node }) => runsForEachTest(source, node));
  // `process.env = saved` and `delete process.env[name]` restore every variable.
  const restored = new Set(groups.filter(onlyRestores).map(([key]) => key.replace(/\[[^"]+\]$/, "")));
  const isLookedAfter = (key: string): boolean =>
    restored.has(key) ||
    restored.has(key.replace(/\[[^[]+\]$/, "")) ||
    resetObjectsOf(source).some((owner) => key.startsWith(`${owner}[`));
  return groups.flatMap(([key, group]) => {
    const cleanup = cleanupIn(group);
    return cleanup && !isLookedAfter(key) ? [cleanup] : [];
  });
}
