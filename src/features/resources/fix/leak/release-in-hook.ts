// Fixes a leak that has to outlive its scope: in a hook of the test runner, or when the process exits.
import { code, ifStatement, moved, oneLineOr, unwrapped, withBlock, type Text } from "../../../../edit/code";
import type { Edit } from "../../../../edit/edits";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement, insertAbove, insertBelow } from "../../../../edit/wrap";
import { capturesOf } from "../../../../semantics/captures";
import { unitOf } from "../../../../semantics/classes";
import { originOf } from "../../../../semantics/import-origins";
import { mayWrite } from "../../../../semantics/project/features";
import { declaredTypeAt } from "../../../../semantics/types/type-at";
import { contains, isFunction, listOf, type Node } from "../../../../syntax/nodes";
import { isGlobalName, referencesIn, variableOf } from "../../../../syntax/scope";
import { perNode, type Source } from "../../../../syntax/source";
import { quoted } from "../../../../syntax/style";
import { trace } from "../../aliases/tracer";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { frameworkOf, hookOf, teardownOf, TEST_FRAMEWORKS } from "../../knowledge/test-frameworks";
import { isRelease, type Use } from "../../model/uses";
import type { AcquireStatement } from "../acquire-statement";
import { isAsyncCall, writtenReleaseOf, type WrittenRelease } from "../existing-release";
import type { LeakContext } from "../fix-context";
import { deleteReleases, isMovable } from "../move-release";
import { newRelease, releaseStatement, type Handle, type Release } from "../release-call";

/** The hook that should release the leak, by the file's imports or else by its globals. */
export function teardownFor(source: Source, { span, resource }: Leak): string | undefined {
  if (span === "hook" || span === "call") return span === "hook" ? hookOf(source, resource.home)?.teardown : undefined;
  if (span === "module" && resource.home.type !== "Program") return undefined;
  const globals = source.code.scopeManager?.scopes[0]?.set;
  const isConfigured = (name: string | undefined): boolean =>
    globals?.has(name ?? "") === true && /\b(describe|it|test)\(/.test(source.text);
  const framework = frameworkOf(source)?.framework ?? TEST_FRAMEWORKS.find(({ hooks }) => isConfigured(hooks[0]?.[1]));
  // A global `test` outside any `suite` is Jest's or Vitest's, in which no `exit` listener runs.
  const hasBareTest = /^test\(/m.test(source.text) && isGlobalName(source, "test", source.code.ast);
  return framework?.hooks[0]?.[1] ?? (hasBareTest ? "afterAll" : undefined);
}

/** `head(() => release)`, or with a body where one expression will not do. */
function withCallback(source: Source, head: string, release: Release, test?: string): Text {
  const line = releaseStatement(source, release);
  const long = withStatements(source, head, release.isAsync, [test ? ifStatement(source, test, [line]) : line]);
  const isShort = !test && release.isVoid && !needsFunction(source, [line]);
  return isShort ? oneLineOr(source, asStatement(source, code`${head}() => ${release.call})`), long) : long;
}

/** Mocha's hooks share their state through `this`. */
function needsFunction(source: Source, body: readonly Text[]): boolean {
  return !mayWrite(source, "ES2015") || body.some((line) => /\bthis\./.test(unwrapped(line)));
}

function withStatements(source: Source, head: string, isAsync: boolean, body: readonly Text[]): Text {
  const opening = `${head}${isAsync ? "async " : ""}${needsFunction(source, body) ? "function ()" : "() =>"}`;
  return asStatement(source, code`${withBlock(source, opening, body)})`);
}

/** The statements of a block that register a teardown hook, with its name. */
const teardownsIn = perNode((source: Source, block: Node) =>
  (listOf(block) ?? []).flatMap((statement) => {
    const call = statement.type === "ExpressionStatement" ? statement.expression : statement;
    const callback = call.type === "CallExpression" ? call.arguments.find(isFunction) : undefined;
    const name = callback && teardownOf(source, callback)?.teardown;
    return name ? [{ statement, name }] : [];
  }),
);

/** Puts a hook where it runs after the author's own teardown hooks, which may still need the resource. */
function placeHook(source: Source, setup: Node, name: string, hook: Text): Edit {
  const peers = teardownsIn(source, setup.parent ?? setup).flatMap((one) => (one.name === name ? one.statement : []));
  const isReversed = frameworkOf(source)?.framework.teardownOrder === "reversed";
  const [first, last = setup] = [peers[0], peers.at(-1)];
  if (isReversed && first && first.range[0] < setup.range[0]) return insertAbove(source, first, [hook, ""]);
  const after = !isReversed && last.range[0] > setup.range[0] ? last : setup;
  return insertBelow(source, after, after.loc.start.line === after.loc.end.line ? [hook] : ["", hook]);
}

const storesOf = ({ uses }: Resource): Use[] =>
  uses.filter(
    ({ is, via, node }) =>
      is === "store" && node.type === "AssignmentExpression" && contains(node.left.range, via.range),
  );

/** The acquire's statement, if its variables keep the resource for as long as the process lives. */
function lastingAcquireOf({ anchor, resource, span }: LeakContext): AcquireStatement | undefined {
  const isAtTop = span === "suite" || resource.home.type === "Program";
  const isStored = storesOf(resource).some(({ node }) => anchor && contains(anchor.statement.range, node.range));
  return !isStored && (isAtTop || anchor?.isConstant) && !anchor?.isOptional && !mayHoldOtherValue(resource)
    ? anchor
    : undefined;
}

/** Releases what a file or a suite acquires in the hook that runs after its tests. */
export function releaseAfterTests(fix: LeakContext): Rewrite<"no-hook"> {
  const { source, imports } = fix;
  const name = teardownFor(source, fix);
  const anchor = name && !fix.resource.uses.some(isRelease) ? lastingAcquireOf(fix) : undefined;
  const release = anchor && newRelease({ ...fix, mayAwait: true }, anchor.holders);
  const { module, framework } = frameworkOf(source) ?? {};
  if (!name || !release || (!module && !isGlobalName(source, name, anchor.statement))) return declined("no-hook");
  const [root = name, ...members] = [framework?.hooksOn ?? [], name.split(".")].flat();
  const callee = [module ? imports.reference(module, root) : root, ...members].join(".");
  return safe([placeHook(source, anchor.statement, name, withCallback(source, `${callee}(`, release))]);
}

/** Releases the resource when the process exits. The author's own release moves there, from the top of a script. */
export function releaseAtExit(fix: LeakContext): Rewrite<"no-listener"> {
  const { source, resource } = fix;
  const { statement, holders = [] } = lastingAcquireOf(fix) ?? {};
  const hasProcess = statement && (isGlobalName(source, "process", statement) || fix.imports.has("process"));
  const head = `process.once(${quoted(source, "exit")}, `;
  const [use, second] = resource.uses.filter(isRelease);
  const release = hasProcess && !use && newRelease({ ...fix, mayAwait: false }, holders);
  if (release) return safe([insertBelow(source, statement, [withCallback(source, head, release)])]);
  const move = hasProcess && use && !second && resource.home.type === "Program" && takeOut(fix, use, head);
  const isSync = move && !move.written.isAwaited && !isAsyncCall(source, use, move.written.call);
  if (!isSync || !isMovable(source, move.written.statement, statement)) return declined("no-listener");
  return review([insertBelow(source, statement, [move.text]), ...move.edits]);
}

/** The author's release with its comments as the callback of `head`, and the edits that delete it where it stands. */
function takeOut(
  fix: LeakContext,
  use: Use,
  head: string,
): { written: WrittenRelease; text: Text; edits: Edit[] } | undefined {
  const written = writtenReleaseOf(fix.context, fix.resource, use);
  const deletion = written && deleteReleases(fix.source, [written.statement], []);
  if (!deletion) return undefined;
  const body = [...deletion.commentsBeside(written.statement), moved(fix.source, written.statement.range)];
  return { written, text: withStatements(fix.source, head, written.isAwaited, body), edits: deletion.edits };
}

/** Adds the hook that undoes the setup hook in which the resource is acquired. */
export function releaseInTeardown(fix: LeakContext): Rewrite<"no-hook"> {
  const { source, resource, imports } = fix;
  const hook = hookOf(source, resource.home);
  const setup = hook?.call.parent;
  if (!hook || !setup?.parent || !listOf(setup.parent) || mayHoldOtherValue(resource)) return declined("no-hook");
  const { callee } = hook.call;
  const module = callee.type === "Identifier" ? originOf(source, callee)?.module : undefined;
  const owner = callee.type === "MemberExpression" ? `${source.code.getText(callee.object)}.` : "";
  const name = module ? imports.reference(module, hook.teardown) : owner + hook.teardown;
  const add = (text: Text, edits: readonly Edit[]): Edit[] => [placeHook(source, setup, hook.teardown, text), ...edits];

  const handles = storesOf(resource).map(({ via, value }) => ({ text: source.code.getText(via), value, node: via }));
  const [use, second] = handles.flatMap((handle) => releasesThrough(fix, handle));
  if (!use) {
    const shared = handles.length === 0 ? shareWithSuite(fix, setup) : [];
    const release = newRelease({ ...fix, mayAwait: true }, (shared.length > 0 && fix.anchor?.holders) || handles);
    const unset = handles.find(({ node }) => declaredTypeAt(source, node)?.mayBeNullish === true);
    return release ? safe(add(withCallback(source, `${name}(`, release, unset?.text), shared)) : declined("no-hook");
  }
  // The author's release stands in a hook that runs too seldom, and moves to the right one.
  const fn = unitOf(use.node);
  const wrong = second ? undefined : teardownOf(source, fn)?.call.callee;
  if (wrong && isFunction(fn) && (listOf(fn.body)?.length ?? 1) === 1) {
    imports.drop(wrong.range);
    return review([{ range: wrong.range, text: name }]);
  }
  const move = wrong && takeOut(fix, use, `${name}(`);
  const needed = move ? [...capturesOf(source, [move.written.statement]).variables.keys()] : [];
  const needsLocal = needed.some(({ scope }) => contains(fn.range, scope.block.range));
  return move && !needsLocal ? review(add(move.text, move.edits)) : declined("no-hook");
}

/** Turns a setup hook's own `const dir = …` into an assignment to a variable that the teardown hook can see. */
function shareWithSuite({ source, resource, anchor }: LeakContext, setup: Node): Edit[] {
  const id = anchor?.holders[0]?.value.role === "path" ? anchor.declarator?.id : undefined;
  if (!anchor || !id || resource.uses.some(isRelease) || !isGlobalName(source, id.name, setup)) return [];
  const names = referencesIn(source, (setup.parent ?? setup).range).map(({ identifier }) => identifier);
  if (names.some(({ name, range }) => name === id.name && !contains(setup.range, range))) return [];
  const declaration = asStatement(source, `let ${id.name}${source.isTypeScript ? ": string" : ""}`);
  return [
    insertAbove(source, setup, [declaration]),
    { range: [anchor.statement.range[0], id.range[1]], text: id.name },
  ];
}

function releasesThrough({ context, source, resource }: LeakContext, { node, value }: Handle): Use[] {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const there = variable && trace(context, resource.site.kind, source.code.ast, (one) => one.hold(variable, value));
  return there?.uses.filter(isRelease) ?? [];
}
