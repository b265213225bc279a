// Declares a resource itself with `using`: one that has a disposer, or a directory that can be made with one.
import { code, fits, list, moved, print } from "../../../edit/code";
import { insertAt, type Edit } from "../../../edit/edits";
import { localName } from "../../../edit/fresh-names";
import { withinAny } from "../../../edit/statements";
import { targetOf } from "../../../semantics/project/target";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import { indentAt } from "../../../syntax/lines";
import { closest, contains, isCall, type Call, type Node } from "../../../syntax/nodes";
import { isGlobalName, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { mayHoldOtherValue } from "../analyse";
import { apiOf } from "../knowledge/calls";
import type { Value } from "../model/values";
import { withAwait } from "./acquire-statement";
import { equalsDisposer, suitsDisposer, type WrittenRelease } from "./existing-release";
import type { FixContext } from "./fix-context";
import type { UsingForm } from "./move-release";

export function mayDeclareUsing(source: Source, statement: Node): boolean {
  const hasPlace = statement.parent?.type === "BlockStatement" && isGlobalName(source, "Symbol", statement);
  return hasPlace && targetOf(source).level !== "finally";
}

/** How `using` can replace the author's releases: with the resource's own disposer, or with one that makes that call. */
export function usingFormFor(
  fix: FixContext,
  releases: readonly WrittenRelease[],
  trustsDisposer = false,
): UsingForm | undefined {
  const { source, resource, anchor } = fix;
  const [first] = releases;
  if (!first || !anchor?.isConstant || targetOf(source).level === "finally") return undefined;
  // Without a check, the release of what may be `null` throws, and `using` would not.
  if (anchor.isOptional ? !first.isChecked : mayHoldOtherValue(resource)) return undefined;
  const isSame = trustsDisposer || releases.every((one) => equalsDisposer(source, resource, one));
  const declaration = isSame && declareWithUsing(fix, releases);
  if (declaration) return { declaration };
  const name = anchor.holders[0]?.text ?? resource.site.kind.variableName;
  return suitsDisposer(source, resource, first) ? { name, isVoid: first.isVoid } : undefined;
}

/** What makes `variable` a `using` variable. */
export interface UsingHead {
  /** The keyword, the name and its annotation. */
  readonly text: string;
  /** For a directory: the new acquire, and `.path` at each use. */
  readonly edits: readonly Edit[];
}

/** `replaced` are the author's releases, which the fix deletes. */
export function usingHeadFor(
  fix: FixContext,
  variable: Variable,
  replaced: readonly WrittenRelease[],
): UsingHead | undefined {
  const { source, resource, imports } = fix;
  const value = resource.variables.get(variable);
  const keyword = value && usingKeywordFor(fix, value, replaced[0]?.isAwaited);
  const [id] = variable.identifiers;
  if (!keyword || !id) return undefined;
  const isRemoved = withinAny(replaced.map(({ statement }) => statement.range));
  const reads = variable.references
    .filter((one) => one.isRead() && !isRemoved(one.identifier.range))
    .map(({ identifier }) => identifier);
  const isUnread = reads.length === 0 && replaced.length > 0 && !id.name.startsWith("_");
  const name = isUnread ? localName(source, [`_${id.name}`], resource.site.call) : id.name;
  // The annotation of a path says `string`, which it no longer is.
  const text = `${keyword} ${name}${value.role === "path" ? "" : source.code.getText(id).slice(id.name.length)}`;
  const edits = value.role === "path" ? swapAcquire(fix, reads, keyword.length - "const".length) : [];
  for (const { statement } of edits ? replaced : []) imports.drop(statement.range);
  return edits && { text, edits };
}

/** The edits that turn the acquire's own declaration into `using`. */
export function declareWithUsing(fix: FixContext, replaced: readonly WrittenRelease[]): Edit[] | undefined {
  const { call } = fix.resource.site;
  const { declarator, statement, holders: [holder] = [], isOptional } = fix.anchor ?? {};
  const init = declarator?.init;
  if (!init || !statement || !holder || !isOnlyAfter(holder.variable, statement)) return undefined;
  // A cast hides the disposer from the compiler, or claims that the new value is a path.
  const isCast =
    closest(call, (node) => node === declarator || /^TS(As|Satisfies|TypeAssertion)/.test(node.type)) !== declarator;
  const other =
    init.type === "ConditionalExpression" &&
    (contains(init.consequent.range, call.range) ? init.alternate : init.consequent);
  const isNullOtherwise =
    other && /^(null|undefined)$/.test(fix.source.code.getText(other)) && holder.value.role !== "path";
  const head = isCast || (isOptional && !isNullOtherwise) ? undefined : usingHeadFor(fix, holder.variable, replaced);
  return head && [{ range: [statement.range[0], declarator.id.range[1]], text: head.text }, ...head.edits];
}

/** The keyword that disposes of `value`, or for a path that of its `mkdtempDisposable`. Undefined if none does. */
export function usingKeywordFor(
  { source, resource, mayAwait }: FixContext,
  value: Value,
  wasAsync?: boolean,
): string | undefined {
  const { kind, call } = resource.site;
  const target = targetOf(source);
  if (target.level === "finally" || (kind.disposableSince && !target.has(kind.disposableSince))) return undefined;
  const isAwaited = withAwait(call) !== call;
  const has = (key: string): boolean =>
    value.role === "path" ? isAwaited === (key === ASYNC_DISPOSE) : value.members?.get(key)?.role === "cleanup";
  const isAsync = wasAsync ?? (has(ASYNC_DISPOSE) && (isAwaited || !has(DISPOSE)));
  if (!isAsync) return has(DISPOSE) ? "using" : undefined;
  return has(ASYNC_DISPOSE) && mayAwait ? "await using" : undefined;
}

/** A `var` may be used outside its block, and before its declaration. */
function isOnlyAfter({ defs, references }: Variable, { range, parent }: Node): boolean {
  const rest = [range[0], parent?.range[1] ?? range[1]] as const;
  return defs.length === 1 && references.every(({ identifier }) => contains(rest, identifier.range));
}

const DISPOSABLE_FORMS = new Map([
  ["fs mkdtempSync", "mkdtempDisposableSync"],
  ["fs/promises mkdtemp", "mkdtempDisposable"],
]);

/** Turns `mkdtemp` into `mkdtempDisposable`, and each of `reads` into `.path`. Other edits add `growth` to its line. */
export function swapAcquire(
  { source, resource, imports }: FixContext,
  reads: readonly Node[],
  growth = 0,
): Edit[] | undefined {
  const { call } = resource.site;
  const api = apiOf(source, call) ?? "";
  const swapped = DISPOSABLE_FORMS.get(api);
  const [, encoding] = isCall(call) ? call.arguments : [];
  const isText = !encoding || (encoding.type === "Literal" && /^utf-?8$/.test(String(encoding.value)));
  if (!swapped || !isCall(call) || !isText || !targetOf(source).hasMkdtempDisposable) return undefined;
  imports.drop(call.callee.range);
  const toPath = (read: Node): Edit => {
    const isShorthand = read.parent?.type === "Property" && read.parent.shorthand;
    return insertAt(read.range[1], isShorthand ? `: ${source.code.getText(read)}.path` : ".path");
  };
  const callee = imports.reference(api.split(" ")[0] ?? "", swapped, call.callee);
  return [withCallee(source, call, callee, growth), ...reads.map(toPath)];
}

/** The call with another callee. Its arguments get lines of their own if the line no longer fits. */
function withCallee(source: Source, call: Call, callee: string, growth: number): Edit {
  const line = source.code.lines[call.loc.start.line - 1] ?? "";
  const indent = indentAt(source, call.range[0]);
  const taken = line.trim().length - (call.range[1] - call.range[0]) + growth;
  const isTidy = call.loc.start.line === call.loc.end.line && !/\/[/*] /.test(line) && fits(source, line, "");
  if (!isTidy) return { range: call.callee.range, text: callee };
  const args = list(
    source,
    "()",
    call.arguments.map(({ range }) => moved(source, range)),
  );
  return { range: call.range, text: print(code`${callee}${args}`, indent, taken) };
}
