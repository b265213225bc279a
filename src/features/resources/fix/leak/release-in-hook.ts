// Fixes a leak that has to outlive its scope: in a hook of the test runner, or when the process exits.
import { code, ifStatement, moved, oneLineOr, unwrapped, withBlock, type Text } from "../../../../edit/code";
import type { Edit } from "../../../../edit/edits";
import { ImportEditor } from "../../../../edit/imports-editor";
import { declined, review, safe, type Rewrite } from "../../../../edit/rewrite";
import { asStatement, insertAbove, insertBelow } from "../../../../edit/wrap";
import { capturesOf } from "../../../../semantics/captures";
import { unitOf } from "../../../../semantics/classes";
import { originOf } from "../../../../semantics/import-origins";
import { mayWrite } from "../../../../semantics/project/features";
import { declaredTypeAt } from "../../../../semantics/types/type-at";
import { contains, isCall, isFunction, listOf, type Node } from "../../../../syntax/nodes";
import { isGlobalName, isReassigned, referencesIn, variableOf, type Reference } from "../../../../syntax/scope";
import type { Source } from "../../../../syntax/source";
import { quoted } from "../../../../syntax/style";
import { trace } from "../../aliases/tracer";
import { mayHoldOtherValue, type Resource } from "../../analyse";
import type { Leak } from "../../findings/leaks";
import { frameworkOf, hookOf, teardownOf, TEST_FRAMEWORKS } from "../../knowledge/test-frameworks";
import type { ResourceContext } from "../../model/context";
import { isRelease, type Use } from "../../model/uses";
import { acquireStatementOf, withAwait, type AcquireStatement } from "../acquire-statement";
import { isAsyncCall, writtenReleaseOf, type WrittenRelease } from "../existing-release";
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
  return framework?.hooks[0]?.[1];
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

/** Puts a hook after `setup`, where it runs after the author's own teardown hooks, which may still need the resource. */
function placeHook(source: Source, setup: Node, name: string, hook: Text): Edit {
  const isPeer = (statement: Node): boolean => {
    const callback =
      statement.type === "ExpressionStatement" &&
      isCall(statement.expression) &&
      statement.expression.arguments.find(isFunction);
    return !!callback && teardownOf(source, callback)?.teardown === name;
  };
  const peers = (listOf(setup.parent ?? setup) ?? []).filter(isPeer);
  const isReversed = frameworkOf(source)?.framework.teardownOrder === "reversed";
  const [first, last = setup] = [peers[0], peers.at(-1)];
  if (isReversed && first && first.range[0] < setup.range[0]) return insertAbove(source, first, [hook, ""]);
  const after = !isReversed && last.range[0] > setup.range[0] ? last : setup;
  return insertBelow(source, after, after.loc.start.line === after.loc.end.line ? [hook] : ["", hook]);
}

/** The statement of an acquire whose variables keep the resource for as long as the process lives. */
function lastingAcquireOf(source: Source, { resource, span }: Leak): AcquireStatement | undefined {
  const anchor = acquireStatementOf(source, resource);
  const isAtTop = span === "suite" || resource.home.type === "Program";
  const isShared =
    resource.uses.some(
      ({ is, node }) =>
        is === "store" &&
        node.type === "AssignmentExpression" &&
        !!anchor &&
        contains(anchor.statement.range, node.range),
    ) || anchor?.holders.some(({ variable }) => isReassigned(variable) && !isAtTop);
  return isShared || anchor?.isOptional || mayHoldOtherValue(resource) ? undefined : anchor;
}

/** Releases what a file or a suite acquires in the hook that runs after its tests. */
export function releaseAfterTests(context: ResourceContext, leak: Leak): Rewrite<"no-hook"> {
  const { source } = context;
  const { site, uses } = leak.resource;
  const name = teardownFor(source, leak);
  const anchor = name && !uses.some(isRelease) ? lastingAcquireOf(source, leak) : undefined;
  const imports = new ImportEditor(source, anchor?.statement ?? site.call);
  const release =
    anchor && newRelease(context, anchor.holders, { site, imports, mayAwait: true, prefersAsync: anchor.isAwaited });
  const module = frameworkOf(source)?.module;
  if (!name || !release || (!module && !isGlobalName(source, name, anchor.statement))) return declined("no-hook");
  const [root = name, ...members] = [frameworkOf(source)?.framework.hooksOn ?? [], name.split(".")].flat();
  const callee = [module ? imports.reference(module, root) : root, ...members].join(".");
  return safe([
    ...imports.edits(),
    placeHook(source, anchor.statement, name, withCallback(source, `${callee}(`, release)),
  ]);
}

/** Releases the resource when the process exits. The author's own release moves there, from the top of a script. */
export function releaseAtExit(context: ResourceContext, leak: Leak): Rewrite<"no-listener"> {
  const { source } = context;
  const { resource } = leak;
  const { site, uses, home } = resource;
  const anchor = lastingAcquireOf(source, leak);
  const imports = new ImportEditor(source, anchor?.statement ?? site.call);
  if (!anchor || (!isGlobalName(source, "process", anchor.statement) && !imports.has("process")))
    return declined("no-listener");
  const head = `process.once(${quoted(source, "exit")}, `;
  const [use, second] = uses.filter(isRelease);
  const release = use
    ? undefined
    : newRelease(context, anchor.holders, { site, imports, mayAwait: false, prefersAsync: false });
  if (release)
    return safe([...imports.edits(), insertBelow(source, anchor.statement, [withCallback(source, head, release)])]);
  const written = use && !second && home.type === "Program" ? writtenReleaseOf(context, resource, use) : undefined;
  const isFit =
    written &&
    !isAsyncCall(source, written.use, written.call) &&
    !written.isAwaited &&
    isMovable(source, written.statement, anchor.statement);
  const move = isFit ? takeOut(source, written) : undefined;
  if (!move) return declined("no-listener");
  return review([
    insertBelow(source, anchor.statement, [withStatements(source, head, false, move.body)]),
    ...move.edits,
  ]);
}

/** The author's release with its comments, and the edits that delete it where it stands. */
function takeOut(source: Source, { statement }: WrittenRelease): { body: Text[]; edits: Edit[] } | undefined {
  const deletion = deleteReleases(source, [statement], []);
  return (
    deletion && { body: [...deletion.commentsBeside(statement), moved(source, statement.range)], edits: deletion.edits }
  );
}

/** Adds the hook that undoes the setup hook in which the resource is acquired. */
export function releaseInTeardown(context: ResourceContext, { resource }: Leak): Rewrite<"no-hook"> {
  const { source } = context;
  const { site, home, uses } = resource;
  const hook = hookOf(source, home);
  const setup = hook?.call.parent;
  const handles = uses
    .filter(
      ({ is, via, node }) =>
        is === "store" && node.type === "AssignmentExpression" && contains(node.left.range, via.range),
    )
    .map(({ via, value }): Handle => ({ text: source.code.getText(via), value, node: via }));
  if (!hook || !setup?.parent || !listOf(setup.parent) || mayHoldOtherValue(resource)) return declined("no-hook");

  const imports = new ImportEditor(source, setup);
  const { callee } = hook.call;
  const module = callee.type === "Identifier" ? originOf(source, callee)?.module : undefined;
  const owner = callee.type === "MemberExpression" ? `${source.code.getText(callee.object)}.` : "";
  const name = module ? imports.reference(module, hook.teardown) : owner + hook.teardown;
  const add = (text: Text, edits: readonly Edit[] = []): Edit[] => [
    ...imports.edits(),
    placeHook(source, setup, hook.teardown, text),
    ...edits,
  ];

  const [use, second] = handles.flatMap((handle) => releasesThrough(context, resource, handle));
  if (!use) {
    const shared = handles.length === 0 ? shareWithSuite(source, resource, setup) : undefined;
    const release = newRelease(context, shared?.handles ?? handles, {
      site,
      imports,
      mayAwait: true,
      prefersAsync: withAwait(site.call) !== site.call,
    });
    const unset = handles.find(({ node }) => declaredTypeAt(source, node)?.mayBeNullish === true);
    return release
      ? safe(add(withCallback(source, `${name}(`, release, unset?.text), shared?.edits))
      : declined("no-hook");
  }
  // The author's release stands in a hook that runs too seldom, and moves to the right one.
  const fn = unitOf(use.node);
  const wrong = second ? undefined : teardownOf(source, fn)?.call.callee;
  if (wrong && isFunction(fn) && (fn.body.type !== "BlockStatement" || fn.body.body.length === 1)) {
    imports.drop(wrong.range);
    return review([...imports.edits(), { range: wrong.range, text: name }]);
  }
  const written = wrong && writtenReleaseOf(context, resource, use);
  const move =
    written && isFunction(fn) && usesNothingOf(source, written.statement, fn) ? takeOut(source, written) : undefined;
  return written && move
    ? review(add(withStatements(source, `${name}(`, written.isAwaited, move.body), move.edits))
    : declined("no-hook");
}

/** Turns a setup hook's own `const dir = …` into an assignment to a variable that the teardown hook can see. */
function shareWithSuite(
  source: Source,
  resource: Resource,
  setup: Node,
): { handles: readonly Handle[]; edits: Edit[] } | undefined {
  const { statement, declarator, holders = [] } = acquireStatementOf(source, resource) ?? {};
  const name = declarator?.id.name ?? "";
  const isOther = ({ identifier }: Reference): boolean =>
    identifier.name === name && !contains(setup.range, identifier.range);
  const isTaken =
    !isGlobalName(source, name, setup) || referencesIn(source, (setup.parent ?? setup).range).some(isOther);
  if (!statement || !declarator || isTaken || resource.uses.some(isRelease) || holders[0]?.value.role !== "path")
    return undefined;
  const declaration = insertAbove(source, setup, [
    asStatement(source, `let ${name}${source.isTypeScript ? ": string" : ""}`),
  ]);
  return {
    handles: holders,
    edits: [declaration, { range: [statement.range[0], declarator.id.range[1]], text: name }],
  };
}

function releasesThrough(context: ResourceContext, { site }: Resource, { node, value }: Handle): Use[] {
  const variable = node.type === "Identifier" ? variableOf(context.source, node) : undefined;
  const there =
    variable && trace(context, site.kind, context.source.code.ast, (tracer) => tracer.hold(variable, value));
  return there?.uses.filter(isRelease) ?? [];
}

function usesNothingOf(source: Source, statement: Node, fn: Node): boolean {
  const { variables } = capturesOf(source, [statement]);
  return [...variables.keys()].every(({ scope }) => !contains(fn.range, scope.block.range));
}
