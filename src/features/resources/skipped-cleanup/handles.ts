// Finds the things that a function gets into a variable of its own, and later releases: clients, locks, timers.
import type { TSESTree } from "@typescript-eslint/utils";
import { wordsOf } from "../../../edit/fresh-names";
import { callOf, isDisposerKey, memberKey, outermost, unitOf } from "../../../semantics/classes";
import { lastNameOf } from "../../../semantics/import-origins";
import { closest, isCall, isFunction, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { apiOf, isLogging, receiverOf } from "../knowledge/calls";
import {
  CLEANUP_NAMES,
  findsExisting,
  holdsSystemResource,
  isLoan,
  isOutput,
  makesGate,
  makesSpy,
  outlivesTest,
} from "../knowledge/cleanup-words";
import { buildsAround, isReleaseName, takesOwnership } from "../knowledge/words";
import { isEmptySentinel } from "../lifetime/conditions";
import { awaitOf } from "../lifetime/events";
import type { Cleanup } from "./cleanup";

/** What one mention of the variable does. `node` is the expression of the variable's own function that does it. */
interface Mention {
  readonly is: "release" | "ending" | "start" | "handover";
  readonly node: Node;
}

const nameOf = ({ callee }: Call): string =>
  (callee.type === "MemberExpression" ? memberKey(callee) : lastNameOf(callee)) ?? "";

/** The variables that `call` may release. This runs on every call of a file, so it tests names first. */
export function variablesReleasedBy(source: Source, call: TSESTree.CallExpression): Variable[] {
  const name = nameOf(call);
  const nodes: (Node | undefined)[] = [];
  if (CLEANUP_NAMES.returned.test(name)) nodes.push(call.callee);
  if (CLEANUP_NAMES.method.test(name) || isDisposerKey(name)) nodes.push(receiverOf(call), call.arguments[0]);
  if (CLEANUP_NAMES.timer.test(name)) nodes.push(call.arguments[0]);
  if (CLEANUP_NAMES.lock.test(name)) nodes.push(targetOf(awaitOf(call) ?? call));
  return nodes.flatMap((node) => (node?.type === "Identifier" && variableOf(source, node)) || []);
}

function targetOf(value: Node): Node | undefined {
  const { parent } = outermost(value);
  return parent?.type === "VariableDeclarator" ? parent.id : undefined;
}

/** The call whose result is the only value that its function gives the variable. */
function acquireOf({ defs, references, scope }: Variable): { call: Call; start: Node } | undefined {
  const [write, second] = references.filter(
    (one) => one.isWrite() && !(one.writeExpr && isEmptySentinel(one.writeExpr)),
  );
  const declaration = defs[0]?.type === "Variable" ? defs[0].parent : undefined;
  if (!declaration || !write?.writeExpr || second || write.from.variableScope !== scope.variableScope) return undefined;
  if (declaration.kind.endsWith("using") || /^(Export|For(In|Of))/.test(declaration.parent.type)) return undefined;
  const choice = unwrap(write.writeExpr);
  // `const timer = limit ? setTimeout(…) : undefined`
  const isOptional = choice.type === "ConditionalExpression" && isEmptySentinel(choice.alternate);
  const start = isOptional ? unwrap(choice.consequent) : choice;
  const call = start.type === "AwaitExpression" ? unwrap(start.argument) : start;
  return isCall(call) ? { call, start } : undefined;
}

function meaningOfMethod(name: string): Mention["is"] | undefined {
  if (CLEANUP_NAMES.method.test(name) || isDisposerKey(name)) return "release";
  if (isReleaseName(name, "method")) return "ending";
  return CLEANUP_NAMES.start.test(name) ? "start" : undefined;
}

function meaningOfArgument(source: Source, call: Call, acquire: Call): Mention["is"] | undefined {
  const name = nameOf(call);
  const textOf = (node: Node | undefined): string | undefined => node && source.code.getText(node);
  const goesBack = CLEANUP_NAMES.method.test(name) && textOf(receiverOf(call)) === textOf(receiverOf(acquire));
  if (goesBack || CLEANUP_NAMES.timer.test(name)) return "release";
  if (isLogging(source, call)) return undefined;
  if (isReleaseName(name, "function") || isReleaseName(name, "method")) return "ending";
  const isKept = /^(push|unshift|add|set|use|resolve)$/.test(name) || takesOwnership(name);
  const isReturned = outermost(call).parent?.type === "ReturnStatement";
  const isWrapped = isReturned && (call.type === "NewExpression" || buildsAround(name));
  return isKept || isWrapped ? "handover" : undefined;
}

function mentionAt(source: Source, name: Node, acquire: Call): Mention | undefined {
  const mention = (is: Mention["is"] | undefined, node: Node): Mention | undefined => is && { is, node };
  let node = outermost(name);
  const direct = callOf(node);
  if (direct) return mention("release", direct);
  if (node.parent?.type === "MemberExpression") {
    const is = node.parent.object === node ? meaningOfMethod(memberKey(node.parent) ?? "") : undefined;
    const call = callOf(node.parent);
    // `process.on("SIGINT", server.close.bind(server))`
    return call ? mention(is, call) : mention(is === "release" ? "handover" : undefined, node);
  }
  while (/^(Property|ObjectExpression|ArrayExpression)$/.test(node.parent?.type ?? "")) node = node.parent as Node;
  const { parent } = node;
  if (parent && isCall(parent)) return mention(meaningOfArgument(source, parent, acquire), parent);
  const isOnlyRead = /^(If|While)Statement$|^(Binary|Unary|Logical)Expression$|^TemplateLiteral$|^TS/.test(
    parent?.type ?? "",
  );
  const isTakenApart = parent?.type === "VariableDeclarator" && parent.id.type === "ObjectPattern";
  return isOnlyRead || isTakenApart ? undefined : mention("handover", node);
}

/** A mention in a callback, as the function `home` sees it. Only a promise's executor is known to run at once. */
function seenFrom(source: Source, home: Node, name: Node, mention: Mention | undefined): Mention | undefined {
  const callback = closest(name, (node) => isFunction(node) && unitOf(node) === home);
  const given = callback?.parent;
  if (!callback || !given) return mention;
  const isExecutor = given.type === "NewExpression" && apiOf(source, given) === " Promise";
  const isSoleWork = !!mention && isExecutor && closest(mention.node, isFunction) === callback;
  if (isSoleWork && mention.is !== "handover") return { is: mention.is, node: given };
  const isReturned = closest(callback, ({ type }) => type.endsWith("Statement"))?.type === "ReturnStatement";
  return mention || (isReturned && !isCall(given)) ? { is: "handover", node: callback } : undefined;
}

function kindOf(
  { name }: Variable,
  acquire: Call,
  release: Node,
  start: Node | undefined,
): Cleanup["kind"] | undefined {
  const [got, given] = [nameOf(acquire), isCall(release) ? nameOf(release) : ""];
  const isLookup = acquire.type === "CallExpression" && findsExisting(got) && !isLoan(got);
  if (isLookup || makesSpy(`${name} ${got}`) || makesGate(got)) return undefined;
  if (CLEANUP_NAMES.timer.test(given)) return /^set(Timeout|Interval)$/.test(got) ? "timer" : undefined;
  if (CLEANUP_NAMES.lock.test(got) || CLEANUP_NAMES.unlock.test(given)) return "lock";
  // The last word of a name says what the thing is: a `serverConfig` is no server.
  const names = `${wordsOf(name).at(-1) ?? ""} ${wordsOf(got)[0] ?? ""} ${wordsOf(got).at(-1) ?? ""} ${start && isCall(start) ? nameOf(start) : ""}`;
  if (isOutput(names)) return undefined;
  if (outlivesTest(names)) return "server";
  if (holdsSystemResource(names)) return "connection";
  // `const stop = startTimer()` records a success.
  return given.startsWith("stop") ? undefined : "object";
}

/** What the variable's function owes for it. Undefined if it was passed in, is handed over, or has no release. */
export function cleanupOfHandle(source: Source, variable: Variable): Cleanup | undefined {
  const { call: acquire, start } = acquireOf(variable) ?? {};
  if (!acquire || !start) return undefined;
  const home = unitOf(acquire);
  const reads = variable.references.filter((one) => one.isRead()).map(({ identifier }) => identifier);
  const mentions = reads.flatMap((name) => seenFrom(source, home, name, mentionAt(source, name, acquire)) ?? []);
  const nodesThat = (is: Mention["is"]): Node[] => mentions.filter((one) => one.is === is).map(({ node }) => node);
  const releases = nodesThat("release");
  // `onTestFinished(release)` is a handover, while `query(client)` is a loan.
  const isPassedOn = reads.some(callOf) && reads.some((name) => name.parent.type === "CallExpression" && !callOf(name));
  if (!releases[0] || isPassedOn || nodesThat("handover").length > 0) return undefined;
  const [started] = nodesThat("start");
  const kind = kindOf(variable, acquire, releases[0], started);
  const starts = [started ? (awaitOf(started) ?? started) : start] as const;
  const subject =
    variable.references.find((one) => one.writeExpr && !isEmptySentinel(one.writeExpr))?.identifier ?? acquire;
  return kind && { kind, subject, variable, acquire, starts, releases, endings: nodesThat("ending") };
}
