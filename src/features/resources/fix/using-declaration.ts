import { insertAt, type Edit } from "../../../edit/edits";
import { localName } from "../../../edit/fresh-names";
import type { ImportEditor } from "../../../edit/imports-editor";
import { bracedLines, type Layout } from "../../../edit/margin-writer";
import { withinAny } from "../../../edit/statements";
import { commentsIn } from "../../../syntax/comments";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { closest, contains, isFunction, type Node, type Range } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { hasExport } from "../acquire/disposable-types";
import type { Resource } from "../analyse";
import { apiOf } from "../knowledge/calls";
import type { Value } from "../model/values";
import type { Target } from "../../../semantics/project/target";
import type { AcquireStatement } from "./acquire-statement";
import { awaitedCall, type Release } from "./release-call";

export interface DeclarationOptions {
  readonly source: Source;
  readonly resource: Resource;
  readonly anchor: AcquireStatement;
  readonly target: Target;
  readonly imports: ImportEditor;
  /** The code that the fix deletes. */
  readonly removed: readonly Range[];
  /** Whether the release that it replaces was awaited; undefined if there was none. */
  readonly wasAsync: boolean | undefined;
}

export function mayAwaitIn(home: Node): boolean {
  return isFunction(home) && home.async;
}

/** The edits that declare the resource itself with `using`, if it has a disposer or can be acquired with one. */
export function declareWithUsing(declaring: DeclarationOptions): Edit[] | undefined {
  const { source, resource, anchor, target, wasAsync, removed } = declaring;
  const {
    declarator,
    statement,
    holders: [holder],
  } = anchor;
  if (!declarator || !holder || target.level === "finally") return undefined;
  const [variable, value] = holder;
  const isPath = value.role === "path";
  const using = usingKeywordFor(resource, target, value, anchor.isAwaited, wasAsync);
  // A cast hides the disposer from the compiler, or claims that the new value is a path.
  if (!using || !isOnlyAfter(variable, anchor) || isCast(declarator.init, resource.site.call)) return undefined;
  if (
    anchor.isOptional &&
    (isPath ||
      declarator.init?.type !== "ConditionalExpression" ||
      !/^(null|undefined)$/.test(otherArmOf(source, declarator.init, resource.site.call)))
  ) {
    return undefined;
  }

  const isRemoved = withinAny(removed);
  const reads = variable.references
    .filter((one) => !one.init && !isRemoved(one.identifier.range))
    .map(({ identifier }) => identifier);
  const swap = isPath ? swapAcquire(declaring, reads) : [];
  const keyword = source.code.getFirstToken(statement);
  if (!swap || !keyword) return undefined;
  const { id } = declarator;
  const isUnread = reads.length === 0 && removed.length > 0 && !id.name.startsWith("_");
  const name = isUnread ? localName(source, [`_${id.name}`], resource.site.call) : id.name;
  // The annotation of a path says `string`, which it no longer is.
  const range: Range = isPath ? id.range : [id.range[0], id.range[0] + id.name.length];
  if (commentsIn(source, range).length > 0) return undefined;
  return [{ range: keyword.range, text: using }, { range, text: name }, ...swap];
}

/** The keyword that disposes of `value`, or for a path that of its `mkdtempDisposable`. Undefined if none does. */
export function usingKeywordFor(
  { site: { kind }, home }: Resource,
  target: Target,
  value: Value,
  isAwaited: boolean,
  wasAsync?: boolean,
): "using" | "await using" | undefined {
  if (target.level === "finally" || (kind.disposableSince && !target.has(kind.disposableSince))) return undefined;
  const has = (key: string): boolean =>
    value.role === "path" ? isAwaited === (key === ASYNC_DISPOSE) : value.members?.get(key)?.role === "cleanup";
  const isAsync = wasAsync ?? (has(ASYNC_DISPOSE) && (isAwaited || !has(DISPOSE)));
  if (!isAsync) return has(DISPOSE) ? "using" : undefined;
  return has(ASYNC_DISPOSE) && mayAwaitIn(home) ? "await using" : undefined;
}

function isCast(init: Node | null, call: Node): boolean {
  const stop = closest(call, (node) => node === init?.parent || /^TS(As|Satisfies|TypeAssertion)/.test(node.type));
  return stop !== init?.parent;
}

function otherArmOf(source: Source, choice: Node, call: Node): string {
  if (choice.type !== "ConditionalExpression") return "";
  return source.code.getText(contains(choice.consequent.range, call.range) ? choice.alternate : choice.consequent);
}

/** A `var` may be used outside its block, and before its declaration. */
function isOnlyAfter({ defs, references }: Variable, { statement, block }: AcquireStatement): boolean {
  if (statement.type !== "VariableDeclaration" || statement.kind !== "var") return true;
  return (
    defs.length === 1 &&
    references.every(({ identifier }) => contains([statement.range[0], block.range[1]], identifier.range))
  );
}

const DISPOSABLE_FORMS = new Map([
  ["fs mkdtempSync", "mkdtempDisposableSync"],
  ["fs/promises mkdtemp", "mkdtempDisposable"],
]);

/** Turns `mkdtemp` into `mkdtempDisposable`, and each use of the path into `.path`. */
export function swapAcquire(
  declaring: Pick<DeclarationOptions, "source" | "resource" | "target" | "imports">,
  reads: readonly Node[],
): Edit[] | undefined {
  const { source, resource, target, imports } = declaring;
  const { call, kind } = resource.site;
  const [module = "", name] = apiOf(source, call)?.split(" ") ?? [];
  const swapped = DISPOSABLE_FORMS.get(`${module} ${name ?? ""}`);
  const [, encoding] = call.arguments;
  const isText = !encoding || (encoding.type === "Literal" && /^utf-?8$/.test(String(encoding.value)));
  if (!swapped || kind.form !== "directory" || !target.hasMkdtempDisposable || !isText) return undefined;
  if (commentsIn(source, call.callee.range).length > 0 || hasExport(source, module, swapped) === false) {
    return undefined;
  }
  imports.drop(call.callee.range);
  const callee: Edit = { range: call.callee.range, text: imports.reference(module, swapped, call.callee) };
  const toPath = (read: Node): Edit => {
    const isShorthand = read.parent?.type === "Property" && read.parent.shorthand;
    const text = source.code.getText(read);
    return isShorthand ? insertAt(read.range[1], `: ${text}.path`) : { range: read.range, text: `${text}.path` };
  };
  return [callee, ...reads.map(toPath)];
}

/** A `using` declaration of an object whose only job is to run `body`: one release, or any statements. */
export function inlineDisposer(
  layout: Layout,
  name: string,
  isAsync: boolean,
  body: Release | readonly string[],
): string {
  const { source } = layout;
  const { trailingComma } = styleOf(source);
  const head = `${isAsync ? "await using" : "using"} ${name} = `;
  const key = isAsync ? ASYNC_DISPOSE : DISPOSE;
  // The compiler wants a promise of nothing from an asynchronous disposer.
  const isShort = "call" in body && (body.isVoid || !isAsync || !source.isTypeScript);
  const statements = "call" in body ? [layout.statement(awaitedCall(body))] : body;
  const property = isShort
    ? `${key}: () => ${body.call}`
    : bracedLines(source, `${key}: ${isAsync ? "async " : ""}() => `, statements);
  const oneLine = layout.statement(`${head}{ ${property} }`);
  return layout.fits(oneLine) ? oneLine : layout.statement(bracedLines(source, head, [property + trailingComma]));
}
