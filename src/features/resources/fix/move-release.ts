// Moves the author's own release to where every path runs it. It knows nothing of what is released.
import { bracketed, code, hanging, moved, print, unwrapped, type Text } from "../../../edit/code";
import { deleteStatements, isDeletable, type Deletion } from "../../../edit/delete";
import type { Edit } from "../../../edit/edits";
import { localName } from "../../../edit/fresh-names";
import { statementIndent } from "../../../edit/layout";
import { mayFitLine } from "../../../edit/line-width";
import { declined, reviewIf, safe, type Rewrite } from "../../../edit/rewrite";
import { endsOnNextLine } from "../../../edit/statements";
import {
  asStatement,
  hiddenIn,
  insertAbove,
  insertBelow,
  runOf,
  takesFinally,
  widenTry,
  wrapInTry,
  type StatementRun,
} from "../../../edit/wrap";
import { capturesOf } from "../../../semantics/captures";
import { outermost } from "../../../semantics/classes";
import { mayBeNarrowedAt } from "../../../semantics/types/narrowing";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import {
  closest,
  contains,
  isExit,
  isFunction,
  keyName,
  listOf,
  siblingOf,
  statementsOf,
  type Node,
} from "../../../syntax/nodes";
import { isGlobalName, isReassigned, referencedVariable, referencesIn, variableOf } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import { mayThrow } from "../lifetime/may-throw";
import { isAtEnd, readsOnlyLocals, isCleanupCode, statementsAfter, type IgnoresRelease } from "./release-timing";

export interface ReleaseMove {
  /** The statement after which the release is owed. It stands in a block, and the releases come later in that block. */
  readonly acquire: Node;
  /** Each copy of the release, from `releaseStatementOf`. One is kept. */
  readonly releases: readonly Node[];
  /** The statements right before the one release that move into the `finally` with it. */
  readonly alongside?: readonly Node[];
  /** The last place that needs the resource, if that may come after the last release. */
  readonly lastUse?: Node | undefined;
  /** Whether the `try` takes in `acquire` too. The release must then check that there is something to release. */
  readonly coversAcquire?: boolean;
  /** Other edits of the fix, each within one line, such as the `await` of a returned promise. */
  readonly edits?: readonly Edit[];
  /** By default, a statement ignores the release only if it reads nothing but local variables. */
  readonly ignoresRelease?: IgnoresRelease;
  /** The statement to write in place of the first release, if it cannot move as it is. */
  readonly text?: Text | undefined;
}

export type MoveReason = "releases-differ" | "not-movable" | "work-follows" | "hides-declaration" | "no-using";

/**
 * The statement that does nothing but `release` (a call or an assignment), with its error handling and its condition:
 * `await x.close().catch(log)`, `if (x) x.close()`, `try { x.close() } catch {}`. It never reaches round `acquire`.
 */
export function releaseStatementOf(release: Node, acquire: Node): Node | undefined {
  let found: Node | undefined;
  let node = outermost(release);
  while (node.parent && !contains(node.parent.range, acquire.range) && onlyWraps(node.parent, node)) {
    node = outermost(node.parent);
    if (node.type !== "BlockStatement" && listOf(node.parent ?? node)) found = node;
  }
  return found;
}

function onlyWraps(parent: Node, child: Node): boolean {
  if (parent.type === "MemberExpression") return parent.object === child && keyName(parent) === "catch";
  if (parent.type === "CallExpression") return parent.callee === child;
  if (parent.type === "LogicalExpression") return parent.right === child;
  if (parent.type === "IfStatement") return parent.consequent === child && !parent.alternate;
  if (parent.type === "TryStatement") return parent.block === child && !parent.finalizer;
  if (parent.type === "BlockStatement") return statementsOf(parent).length === 1;
  return /^(AwaitExpression|UnaryExpression|ExpressionStatement|ForOfStatement)$/.test(parent.type);
}

/** The statement of `block` that holds `node`. */
export function statementIn(block: Node | undefined, node: Node): Node | undefined {
  return node.parent === block ? node : closest(node, ({ parent }) => parent === block);
}

/** Whether `node` means the same anywhere after `acquire`: it needs no variable that is declared or set later. */
export function isMovable(source: Source, node: Node, acquire: Node, mayBeSetLater = false): boolean {
  const rest = [acquire.range[1], (acquire.parent ?? acquire).range[1]] as const;
  const isLater = ({ range }: Node): boolean => contains(rest, range) && !contains(node.range, range);
  return referencesIn(source, node.range).every((reference) => {
    const { defs = [], references = [] } = referencedVariable(reference) ?? {};
    const isSetLater = !mayBeSetLater && references.some((one) => one.isWrite() && isLater(one.identifier));
    return !isSetLater && !defs.some(({ name }) => isLater(name));
  });
}

/** The one release that stands for all, or why there is none. */
function modelOf(source: Source, { acquire, releases, text }: ReleaseMove): Node | MoveReason {
  const [model] = releases;
  const textOf = (node: Node): string => source.code.getText(node).replace(/^\s+/gm, "");
  if (!model || releases.some((one) => textOf(one) !== textOf(model))) return "releases-differ";
  const isInPlace = (one: Node): boolean =>
    !!statementIn(acquire.parent, one) && one.range[0] >= acquire.range[1] && !endsOnNextLine(source, one);
  // An exit in a `finally` block would swallow the error.
  const exits = !text && findNode(source, model, isExit, isFunction);
  return releases.every(isInPlace) && !exits && isMovable(source, model, acquire, true) ? model : "not-movable";
}

/** The statements after `acquire` up to `last`, without the declarations at their start that cannot fail. */
export function guardedRun(source: Source, acquire: Node, last?: Node): StatementRun | undefined {
  const fails = (node: Node): boolean => mayThrow(source, node);
  const needsGuard = (one: Node): boolean =>
    one.type !== "VariableDeclaration" || !!findNode(source, one, fails, isFunction);
  const first = runOf(acquire, last).slice(1).find(needsGuard);
  return first && runOf(first, last);
}

/** What a `try` takes in, to the end of the block. Functions that are declared at its end stay out if they can. */
export function restOfBlock(source: Source, statement: Node, includesIt: boolean): StatementRun | undefined {
  const all = includesIt ? runOf(statement) : guardedRun(source, statement);
  const last = all?.findLast(({ type }) => type !== "FunctionDeclaration");
  const active = all && last && runOf(all[0], last);
  return active && hiddenIn(source, active).length > 0 ? all : active;
}

/**
 * Moves the release into a `finally` block, or widens the `try` whose `finally` has it. The result is "safe" if the
 * paths that released still do the same things in the same order. Whether the other paths should release is not judged.
 */
export function moveIntoFinally(source: Source, move: ReleaseMove): Rewrite<MoveReason> {
  const model = modelOf(source, move);
  if (typeof model === "string") return declined(model);
  const { acquire, releases, lastUse, ignoresRelease = (one): boolean => readsOnlyLocals(source, one) } = move;
  const places = [...releases, lastUse].flatMap((node) => (node && statementIn(acquire.parent, node)) ?? []);
  const last = places.reduce((a, b) => (a.range[0] > b.range[0] ? a : b));
  const run = move.coversAcquire ? runOf(acquire, last) : guardedRun(source, acquire, last);
  const widened = run && widenOwnTry(source, move, run);
  if (widened) return widened;

  const after = releases.map((one) => statementsAfter(one, last));
  const isEarly = (one: Node): boolean => one !== last && one.parent === acquire.parent;
  // An exit or other cleanup after the release may come before it, with review. Other work may count on the release.
  const overtakes = (next: Node): boolean =>
    !ignoresRelease(next) && !isExit(next) && !isCleanupCode(next) && !isCleanupCode(next.parent);
  if (releases.some(isEarly) || after.some((next) => !next || next.some(overtakes))) return declined("work-follows");
  const moving = [...(move.alongside ?? []), ...releases];
  const deletion = deleteReleases(source, moving, move.edits ?? [], styleOf(source).indent);
  const [only, second] = run?.filter((one) => !moving.includes(one)) ?? [];
  if (!run || !only || !deletion) return declined("not-movable");
  const range = [(move.alongside?.[0] ?? model).range[0], model.range[1]] as const;
  const body = [...deletion.commentsBeside({ range }), move.text ?? moved(source, range)];
  const isTry = !second && takesFinally(only, deletion.edits);
  const rewrite = wrapInTry(
    source,
    isTry ? [only] : withTail(source, run, ignoresRelease),
    { head: "finally", body },
    deletion,
  );
  const keepsOrder = releases.every((one) => isAtEnd(one, last, ignoresRelease)) && isMovable(source, model, acquire);
  return reviewIf(!keepsOrder, rewrite);
}

/** Statements such as a closing `return result` join the `try`, if that spares `result` a declaration of its own. */
function withTail(source: Source, run: StatementRun, ignoresRelease: IgnoresRelease): StatementRun {
  let longer = run;
  while (hiddenIn(source, longer).length > 0) {
    const next = siblingOf(longer.at(-1) ?? run[0]);
    if (!next || next.type === "FunctionDeclaration" || !ignoresRelease(next) || longer.length > run.length + 8) {
      return run;
    }
    longer = [...longer, next];
  }
  return longer;
}

/** Starts a `try` sooner, if its `finally` has the release and can run without the statements that it takes in. */
function widenOwnTry(source: Source, move: ReleaseMove, statements: readonly Node[]): Rewrite<MoveReason> | undefined {
  const attempt = statements.at(-1);
  const [first, ...rest] = statements.slice(0, -1);
  // A wider `catch` would swallow more errors.
  if (!first || attempt?.type !== "TryStatement" || attempt.handler || !attempt.finalizer) return undefined;
  const { finalizer } = attempt;
  const [release, second] = move.releases;
  const needsLaterName = referencesIn(source, finalizer.range).some((reference) =>
    referencedVariable(reference)?.identifiers.some(({ range }) => contains([first.range[0], attempt.range[0]], range)),
  );
  const opensLine = /^\{[ \t]*\r?\n/.test(source.code.getText(attempt.block));
  if (second || release?.parent !== finalizer || needsLaterName || !opensLine) return undefined;
  // The rest of the `finally` block would undo what has not been done yet.
  const isSure = finalizer.body.length === 1 && isMovable(source, finalizer, move.acquire);
  return reviewIf(!isSure, widenTry(source, [first, ...rest], attempt, move));
}

/** Deletes the releases, unless that would leave an empty block. `extra` is the margin that the code is about to gain. */
export function deleteReleases(
  source: Source,
  releases: readonly Node[],
  edits: readonly Edit[],
  extra = "",
): Deletion | undefined {
  return releases.every((one) => isDeletable(source, one))
    ? deleteStatements(source, releases, edits, extra)
    : undefined;
}

/** How `using` takes over: edits that turn the acquire into the declaration, or the name of an object that releases. */
export type UsingForm =
  { readonly declaration: readonly Edit[] } | { readonly name: string; readonly isVoid?: boolean };

/**
 * Puts `using` in place of the release, if that needs no new block, and a disposer that is written by hand fits on one
 * line. The caller has made sure that the project can run `using`.
 */
export function moveIntoUsing(source: Source, move: ReleaseMove, form: UsingForm): Rewrite<MoveReason> {
  const model = modelOf(source, move);
  if (typeof model === "string") return declined(model);
  const { acquire, releases, edits = [], ignoresRelease = (one): boolean => readsOnlyLocals(source, one) } = move;
  const block = acquire.parent;
  const endsBlock = !!block && mayHoldUsing(block) && releases.every((one) => isAtEnd(one, block, ignoresRelease));
  const disposer = "name" in form ? disposerFor(source, model, acquire, form) : "";
  const declaration = "name" in form ? [] : form.declaration;
  const deletion = endsBlock && !move.coversAcquire && deleteReleases(source, releases, [...edits, ...declaration]);
  if (!deletion || disposer === undefined) return declined("no-using");
  const kept = disposer && model.type === "ExpressionStatement" ? model.expression : undefined;
  const comments = deletion.commentsBeside(kept);
  const added = disposer
    ? insertBelow(source, acquire, [...comments, disposer])
    : insertAbove(source, acquire, comments);
  return safe([added, ...deletion.edits]);
}

/** A script cannot have `using` at its top, and a module that exports may be called on after its last line. */
function mayHoldUsing(block: Node): boolean {
  if (block.type !== "Program") return block.type === "BlockStatement";
  return (
    block.body.some(({ type }) => type === "ImportDeclaration") &&
    block.body.every(({ type }) => !type.startsWith("Export"))
  );
}

/** The one-line `using` declaration that makes the call of the statement `release`. */
function disposerFor(
  source: Source,
  release: Node,
  acquire: Node,
  { name, isVoid }: { readonly name: string; readonly isVoid?: boolean },
): Text | undefined {
  const expression = release.type === "ExpressionStatement" ? release.expression : release;
  const isAsync = expression.type === "AwaitExpression";
  const call = isAsync ? expression.argument : expression;
  const { awaits, yields } = capturesOf(source, [call]);
  // TypeScript wants a promise of nothing from an asynchronous disposer.
  const changesTypes = (source.isTypeScript && isAsync && !isVoid) || losesNarrowing(source, call);
  if (call.type !== "CallExpression" || awaits || yields || changesTypes) return undefined;
  if (!isGlobalName(source, "Symbol", acquire) || !isMovable(source, call, acquire)) return undefined;
  const text = handMadeDisposer(source, acquire, name, { call: source.code.getText(call), isAsync });
  return print(text, statementIndent(source, acquire)).includes("\n") ? undefined : text;
}

/** `using _name = { [Symbol.dispose]: () => call };`, on more lines if one is too short. */
export function handMadeDisposer(
  source: Source,
  place: Node,
  name: string,
  { call, isAsync }: { readonly call: Text; readonly isAsync: boolean },
): Text {
  const head = `${isAsync ? "await using" : "using"} ${localName(source, [`_${name.replace(/^_+/, "")}`], place)} =`;
  const property = hanging(source, `${isAsync ? ASYNC_DISPOSE : DISPOSE}: () =>`, call);
  const oneLine = unwrapped(asStatement(source, code`${head} { ${property} }`));
  if (mayFitLine(source, statementIndent(source, place) + oneLine)) return oneLine;
  const object = bracketed(source, "{}", [code`${property}${styleOf(source).trailingComma}`]);
  return asStatement(source, code`${head} ${object}`);
}

/** Whether TypeScript would forget, inside a callback, what it knows of a property or of a variable that is assigned to. */
export function losesNarrowing(source: Source, root: Node): boolean {
  const isForgotten = (node: Node): boolean => {
    const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
    return (
      (variable ? isReassigned(variable) : node.type === "MemberExpression") && mayBeNarrowedAt(source, node, root)
    );
  };
  return source.isTypeScript && !!findNode(source, root, isForgotten);
}
