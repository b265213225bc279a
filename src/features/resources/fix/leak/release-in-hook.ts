import { insertAt } from "../../../../edit/edits";
import { ImportEditor } from "../../../../edit/imports-editor";
import { bracedLines, Layout } from "../../../../edit/margin-writer";
import { declined, review, type Rewrite } from "../../../../edit/rewrite";
import { endOfLine } from "../../../../edit/statements";
import { originOf } from "../../../../semantics/import-origins";
import { closest, contains, listOf, type Node } from "../../../../syntax/nodes";
import { isGlobalName, isReassigned, referencedVariable, referencesIn, variableOf } from "../../../../syntax/scope";
import { perSource, type Source } from "../../../../syntax/source";
import { quoted, styleOf } from "../../../../syntax/style";
import type { Leak } from "../../findings/leaks";
import { hookOf } from "../../knowledge/test-frameworks";
import { isRelease } from "../../model/uses";
import type { AcquireStatement } from "../acquire-statement";
import { awaitedCall, releaseThrough, type Handle, type Release } from "../release-call";

/** A hook or an exit listener, with its name for the suggestion's title. */
export interface Later {
  readonly rewrite: Rewrite<"no-release" | "out-of-reach">;
  readonly hook: string | undefined;
}

const RUNNERS = new Map([
  ["test", "after"],
  ["mocha", "after"],
  ["vitest", "afterAll"],
  ["@jest/globals", "afterAll"],
  ["bun:test", "afterAll"],
]);

/** The final hooks of mocha and of jest, each with the globals that give its runner away. */
const GLOBAL_HOOKS = [
  ["after", "before after context"],
  ["afterAll", "beforeAll afterAll jest vi test expect"],
] as const;

/** The names that the file uses and does not declare. */
const globalsOf = perSource((source) => {
  const undeclared = referencesIn(source, source.code.ast.range).filter((reference) => !referencedVariable(reference));
  return new Set(undeclared.map(({ identifier }) => identifier.name));
});

/** The hook that runs after a file's or a suite's tests, by what the file imports or by the globals that it uses. */
function finalHookOf(source: Source, imports: ImportEditor, place: Node): { name: string; callee: string } | undefined {
  const [module, name] = [...RUNNERS].find(([runner]) => imports.has(runner)) ?? [];
  if (module && name) return { name, callee: imports.reference(module, name) };
  const usesGlobal = (names: string): boolean => names.split(" ").some((name) => globalsOf(source).has(name));
  const isConfigured = (name: string): boolean => source.code.scopeManager?.scopes[0]?.set.has(name) === true;
  const global =
    GLOBAL_HOOKS.find(([, signs]) => usesGlobal(signs))?.[0] ??
    GLOBAL_HOOKS.find(([name]) => isConfigured(name) && usesGlobal("describe it"))?.[0];
  return global && isGlobalName(source, global, place) ? { name: global, callee: global } : undefined;
}

function callback(layout: Layout, head: string, release: Release, needsThis: boolean, condition?: string): string {
  const { source } = layout;
  const isClassic = needsThis || source.ecmaVersion < 2015;
  const short = layout.statement(`${head}() => ${release.call})`);
  if (!isClassic && !condition && release.isVoid && layout.fits(short)) return short;
  const opening = `${head}${release.isAsync ? "async " : ""}${isClassic ? "function () " : "() => "}`;
  const statement = layout.statement(awaitedCall(release));
  return layout.statement(
    bracedLines(source, opening, [condition ? `if (${condition}) ${statement}` : statement], ")"),
  );
}

/** Releases the resource after the file's tests, or else when the process exits. */
export function releaseAtEnd(source: Source, { resource, span }: Leak, anchor: AcquireStatement): Later {
  const { statement } = anchor;
  const { site, uses } = resource;
  const imports = new ImportEditor(source, statement);
  const isAtTop = span === "suite" || resource.home.type === "Program";
  const hook = isAtTop ? finalHookOf(source, imports, statement) : undefined;
  const stored = uses.find(
    ({ is, node }) => is === "store" && node.type === "AssignmentExpression" && contains(statement.range, node.range),
  );
  const handles = anchor.holders.map(([{ name }, value]): Handle => [name, value]);
  const isShared = !!stored || anchor.holders.some(([variable]) => isReassigned(variable) && !isAtTop);
  if (
    isShared ||
    anchor.isOptional ||
    (!hook && !isGlobalName(source, "process", statement) && !imports.has("process"))
  ) {
    return { rewrite: declined("out-of-reach"), hook: undefined };
  }
  const wanted = {
    source,
    site,
    imports,
    mayAwait: !!hook,
    prefersAsync: !!hook && anchor.isAwaited,
    mustRepeat: uses.some(isRelease),
  };
  const release = releaseThrough(handles, wanted);
  if (!release || (wanted.mustRepeat && !release.isRepeatable)) {
    return { rewrite: declined("no-release"), hook: undefined };
  }

  const layout = Layout.at(source, statement);
  const head = hook ? `${hook.callee}(` : `process.once(${quoted(source, "exit")}, `;
  const line = insertAt(endOfLine(source, statement), layout.lines(callback(layout, head, release, false)));
  return { rewrite: review([...imports.edits(), line]), hook: hook?.name };
}

/** Adds the hook that undoes the setup hook in which the resource is acquired. */
export function releaseInTeardown(source: Source, { resource }: Leak): Later {
  const { site, home, uses } = resource;
  const hook = hookOf(source, home);
  const statement = hook && closest(hook.call, ({ parent }) => !!parent && !!listOf(parent));
  const stores = uses.filter(
    ({ is, via, node }) =>
      is === "store" && node.type === "AssignmentExpression" && contains(node.left.range, via.range),
  );
  if (!hook || statement !== hook.call.parent || stores.length === 0) {
    return { rewrite: declined("out-of-reach"), hook: undefined };
  }

  const imports = new ImportEditor(source, statement);
  const isAwaited = site.call.parent.type === "AwaitExpression";
  const handles = stores.map(({ via, value }): Handle => [source.code.getText(via), value]);
  const release = releaseThrough(handles, { source, site, imports, mayAwait: true, prefersAsync: isAwaited });
  if (!release) return { rewrite: declined("no-release"), hook: undefined };

  const { callee } = hook.call;
  const module = callee.type === "Identifier" ? originOf(source, callee)?.module : undefined;
  const owner = callee.type === "MemberExpression" ? `${source.code.getText(callee.object)}.` : "";
  const name = module ? imports.reference(module, hook.teardown) : owner + hook.teardown;
  const layout = Layout.at(source, statement);
  const optional = stores.map(({ via }) => via).find((via) => mayBeUnset(source, via));
  const text = callback(
    layout,
    `${name}(`,
    release,
    /\bthis\./.test(release.call),
    optional && source.code.getText(optional),
  );
  const gap = statement.loc.start.line === statement.loc.end.line ? "" : styleOf(source).eol;
  return {
    rewrite: review([...imports.edits(), insertAt(endOfLine(source, statement), gap + layout.lines(text))]),
    hook: hook.teardown,
  };
}

function mayBeUnset(source: Source, node: Node): boolean {
  const annotation = node.type === "Identifier" ? variableOf(source, node)?.identifiers[0]?.typeAnnotation : undefined;
  return !!annotation && /\b(undefined|null)\b/.test(source.code.getText(annotation));
}
