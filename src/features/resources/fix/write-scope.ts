import type { TSESTree } from "@typescript-eslint/utils";
import { commentsBeside, deleteStatements } from "../../../edit/delete";
import { insertAt, type Edit } from "../../../edit/edits";
import { localName } from "../../../edit/fresh-names";
import { hoist, neededOutside } from "../../../edit/hoist";
import { ImportEditor } from "../../../edit/imports-editor";
import { Layout } from "../../../edit/margin-writer";
import { declined, review, safe, type Rewrite } from "../../../edit/rewrite";
import { endOfLine, removalOf, startWithComments } from "../../../edit/statements";
import { marginCase, marginBlock, marginTry } from "../../../edit/margin-wrap";
import { commentsIn } from "../../../syntax/comments";
import { indexIn, listOf, type Node, type Range } from "../../../syntax/nodes";
import { isGlobalName } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { Resource } from "../analyse";
import type { Target } from "../../../semantics/project/target";
import type { AcquireStatement } from "./acquire-statement";
import { asRelease, equalsDisposer, type WrittenRelease } from "./existing-release";
import { awaitedCall, releaseThrough, type Release } from "./release-call";
import { declareWithUsing, inlineDisposer, mayAwaitIn } from "./using-declaration";

/** A resource's life, to be tied to a stretch of its block. */
export interface ReleaseScope {
  readonly source: Source;
  readonly target: Target;
  readonly resource: Resource;
  readonly anchor: AcquireStatement;
  /** The last statement of the stretch. Undefined if that is the rest of the block. */
  readonly last: Node | undefined;
  /** The author's releases that the scope replaces. */
  readonly replaced: readonly WrittenRelease[];
  /** The one of them whose call the scope makes, unless the resource's disposer does the same. */
  readonly model: WrittenRelease | undefined;
  /** Whether another release stays, so that this one must bear being the second. */
  readonly mustRepeat: boolean;
  readonly edits: readonly Edit[];
}

export type ScopeReason = "no-release" | "directive" | "hides-declaration" | "no-using";

function statementsIn({ anchor, last }: ReleaseScope): readonly Node[] {
  const list = listOf(anchor.block) ?? [];
  return list.slice(indexIn(list, anchor.statement) + 1, last ? indexIn(list, last) + 1 : undefined);
}

function releaseOf(scope: ReleaseScope, imports: ImportEditor): Release | undefined {
  const { source, resource, anchor, model, mustRepeat } = scope;
  if (anchor.isOptional) return undefined;
  if (model) return asRelease(source, model);
  const handles = anchor.holders.map(([{ name }, value]) => [name, value] as const);
  const mayAwait = mayAwaitIn(resource.home);
  const prefersAsync = mayAwait && (anchor.isAwaited || scope.replaced.some(({ isAwaited }) => isAwaited));
  const release = releaseThrough(handles, { source, site: resource.site, imports, prefersAsync, mayAwait, mustRepeat });
  return mustRepeat && !release?.isRepeatable ? undefined : release;
}

/** Ties the resource to its scope with `using`: on the resource itself, or on an object that releases it. */
export function writeUsing(scope: ReleaseScope): Rewrite<ScopeReason> {
  const { source, target, resource, anchor, last, replaced, model } = scope;
  const { statement } = anchor;
  if (target.level === "finally" || !anchor.isConstant || !isGlobalName(source, "Symbol", statement)) {
    return declined("no-using");
  }
  const braces = !last && anchor.block.type === "SwitchCase" ? marginCase(source, anchor.block) : [];
  const needsBlock = last !== undefined || !braces;
  const statements = needsBlock ? [statement, ...statementsIn(scope)] : [];
  const end = endOfLine(source, statements.at(-1) ?? statement);
  const hidden = neededOutside(source, statements, [statement.range[0], end]);
  if (!hidden.every((one) => isLiftable(source, one))) return declined("hides-declaration");

  const outer = Layout.at(source, statement);
  const layout = needsBlock ? outer.inner : outer;
  const removed = replaced.map((one): Range => one.statement.range);
  const isOwn = !model || replaced.every((one) => equalsDisposer(source, resource, one));
  const isHarmless =
    !scope.mustRepeat || resource.site.kind.isRepeatable === true || resource.site.kind.form === "object";
  let imports = new ImportEditor(source, statement);
  const head =
    isOwn && isHarmless ? declareWithUsing({ ...scope, imports, removed, wasAsync: model?.isAwaited }) : undefined;
  if (head && needsBlock && statement.type === "VariableDeclaration" && statement.kind === "var") {
    return declined("hides-declaration");
  }
  if (!head) imports = new ImportEditor(source, statement);
  const release = head ? undefined : releaseOf(scope, imports);
  if (!head && !release) return declined("no-release");

  const extra = needsBlock ? styleOf(source).indent : "";
  const deletion = deleteStatements(
    source,
    replaced.map((one) => one.statement),
    [...scope.edits, ...(head ?? []), ...hidden.map((one) => removalOf(source, one).edit)],
    extra,
  );
  if (!deletion) return declined("directive");
  for (const range of head || !model ? removed : []) imports.drop(range);
  const comments = layout.comments(commentsBeside(deletion.comments, release && model?.call));
  const name = (): string =>
    localName(
      source,
      [`_${anchor.holders[0]?.[0].name ?? "cleanup"}`.replace(/^__/, "_"), "_cleanup"],
      resource.site.call,
    );
  const insertion = release
    ? insertAt(
        endOfLine(source, statement),
        layout.lines(...comments, inlineDisposer(layout, name(), release.isAsync, release)) +
          breakIfShared(layout, statement),
      )
    : insertAt(
        statement.range[0],
        comments.map((comment) => layout.lines(comment).trimStart() + layout.lines("")).join(""),
      );
  const isParted =
    !release &&
    comments.length > 0 &&
    source.code.getCommentsBefore(statement).some(({ value }) => /(disable-next-line|@ts-)/.test(value));
  if (isParted) return declined("directive");
  const edits = [insertion, ...deletion.edits, ...(braces ?? [])];
  const lifted = hidden.map((one) => source.code.getText(one));
  return safe([...imports.edits(), ...(needsBlock ? marginBlock(outer, statement, end, edits, lifted) : edits)]);
}

/** Whether a declaration such as `let size;` or `const rows = [];` means the same above the block that would hide it. */
function isLiftable(source: Source, statement: Node): boolean {
  if (statement.type !== "VariableDeclaration" || statement.loc.start.line < statement.loc.end.line) return false;
  const isFixed = ({ init }: TSESTree.VariableDeclarator): boolean =>
    !init || /^(\[\]|\{\}|undefined)$/.test(source.code.getText(init)) || init.type === "Literal";
  const hasComments =
    commentsIn(source, [startWithComments(source, statement), endOfLine(source, statement)]).length > 0;
  return (
    !hasComments &&
    statement.declarations.every((one) => one.id.type === "Identifier" && isFixed(one)) &&
    !/typeof/.test(source.code.getText(statement))
  );
}

function breakIfShared(layout: Layout, statement: Node): string {
  const next = layout.source.code.getTokenAfter(statement);
  return next?.loc.start.line === statement.loc.end.line && next.value !== "}"
    ? layout.lines("").slice(0, layout.margin ? -1 : undefined)
    : "";
}

/** Ties the resource to its scope with `try` and `finally`. */
export function writeFinally(scope: ReleaseScope): Rewrite<ScopeReason> {
  const { source, anchor, replaced, model, last } = scope;
  const layout = Layout.at(source, anchor.statement);
  const imports = new ImportEditor(source, anchor.statement);
  const release = releaseOf(scope, imports);
  if (!release) return declined("no-release");

  const all = statementsIn(scope);
  const stretchOf = (statements: readonly Node[]): Range => [
    anchor.statement.range[1],
    endOfLine(source, statements.at(-1) ?? anchor.statement),
  ];
  // Functions declared at the end of the block stay outside if they can.
  const active = all.slice(0, all.findLastIndex(({ type }) => type !== "FunctionDeclaration") + 1);
  const statements = last || neededOutside(source, active, stretchOf(active)).length === 0 ? active : all;
  const range = stretchOf(statements);
  const hoisting = hoist(source, neededOutside(source, statements, range), anchor.statement);
  if (!hoisting) return declined("hides-declaration");

  const deletion = deleteStatements(
    source,
    replaced.map((one) => one.statement),
    [...scope.edits, ...hoisting.edits],
    styleOf(source).indent,
  );
  if (!deletion) return declined("directive");
  for (const one of model ? [] : replaced) imports.drop(one.statement.range);
  const body = [
    ...layout.comments(commentsBeside(deletion.comments, model?.call)),
    layout.statement(awaitedCall(release)),
  ];
  const wrapped = marginTry(
    layout,
    anchor.statement,
    range[1],
    deletion.edits,
    { keyword: "finally", body },
    hoisting.lines,
  );
  return (hoisting.keepsTypes ? safe : review)([...imports.edits(), ...wrapped]);
}
