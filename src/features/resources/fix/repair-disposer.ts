// Repairs a dispose method, or a `using` declaration whose value cannot be disposed.
import type { TSESTree } from "@typescript-eslint/utils";
import { addMethod } from "./class-members";
import { insertAt, type Edit } from "../../../edit/edits";
import { moved } from "../../../edit/code";
import { asStatement, hiddenIn, insertBelow, rangeOfRun, runOf, wrapInTry } from "../../../edit/wrap";
import { capturesOf } from "../../../semantics/captures";
import { declined, review, reviewIf, type Rewrite } from "../../../edit/rewrite";
import { removalOf } from "../../../edit/statements";
import { isClass, methodOf, methodsOf } from "../../../semantics/classes";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import {
  closest,
  enclosingFunction,
  isExit,
  isFunction,
  siblingOf,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import type { Disposer, Skip } from "../findings/disposer-faults";
import type { Mismatch } from "../findings/using-faults";
import { releaseNames } from "../knowledge/words";
import type { ResourceContext } from "../model/context";
import { handMadeDisposer, statementIn } from "./move-release";
import { awaitEdits } from "./awaits";
import { planFix, type FixContext } from "./fix-context";
import { newRelease } from "./release-call";
import { swapAcquire } from "./using-declaration";

/** Moves an `async` disposer to `Symbol.asyncDispose`. */
export function useAsyncSymbol(source: Source, { key }: Disposer): Rewrite<"has-both"> {
  const owner = closest(key, (node) => isClass(node) || node.type === "ObjectExpression");
  if (owner && methodOf(source, owner, ASYNC_DISPOSE)) return declined("has-both");
  return review([{ range: key.property.range, text: "asyncDispose" }]);
}

/** Drops the `async` of a disposer that waits for nothing. Its key stays, as a plain `using` may rely on that. */
export function dropAsync(source: Source, { fn }: Disposer): Rewrite<"needs-async"> {
  const isResult = (node: Node): boolean => node.type === "ReturnStatement" && !!node.argument;
  const mayGivePromise = fn.body.type !== "BlockStatement" || findNode(source, fn.body, isResult, isFunction);
  const keyword = source.code.getFirstToken(fn.parent, ({ value }) => value === "async");
  if (!fn.async || !keyword || mayGivePromise || capturesOf(source, [fn.body]).awaits) return declined("needs-async");
  const annotation = fn.returnType ? [{ range: fn.returnType.typeAnnotation.range, text: "void" }] : [];
  return review([{ range: [keyword.range[0], keyword.range[1] + 1], text: "" }, ...annotation]);
}

export function dropParameters(source: Source, { fn }: Disposer, first: Node): Rewrite<"is-used"> {
  const isUsed = source.code
    .getDeclaredVariables(fn)
    .some(({ defs, references }) => defs[0]?.type === "Parameter" && references.length > 0);
  const last = fn.params.at(-1) ?? first;
  const after = source.code.getTokenAfter(last);
  const range: Range = [first.range[0], after?.value === "," ? after.range[1] : last.range[1]];
  if (isUsed || first !== fn.params[0]) return declined("is-used");
  return review([{ range, text: after?.value === "=>" ? "()" : "" }]);
}

export function dropResult(source: Source, { fn }: Disposer, result: Node): Rewrite<"typed"> {
  const statement = result.parent;
  if (fn.returnType || statement?.type !== "ReturnStatement") return declined("typed");
  const others = findNode(
    source,
    fn.body,
    (node) => node !== statement && node.type === "ReturnStatement" && !!node.argument,
    isFunction,
  );
  const removal = removalOf(source, statement);
  const isLast =
    statement.parent === fn.body &&
    !siblingOf(statement) &&
    !!siblingOf(statement, -1) &&
    removal.comments.length === 0;
  if (others) return review([{ range: result.range, text: "undefined" }]);
  return review([isLast ? removal.edit : { range: statement.range, text: `return${styleOf(source).semi}` }]);
}

/** Puts the cleanup that ends a disposer in a `finally` block, around the exit that skips it. */
export function cleanUpInFinally(source: Source, { fn }: Disposer, { exit, cleanup }: Skip): Rewrite {
  const [from, to] = [statementIn(fn.body, exit), statementIn(fn.body, cleanup)];
  const before = to && from !== to ? siblingOf(to, -1) : undefined;
  const isTangled = !from || !to || !before || runOf(to).some((one) => findNode(source, one, isExit, isFunction));
  if (isTangled || [runOf(from, before), runOf(to)].some((run) => hiddenIn(source, run).length > 0)) {
    return declined("tangled");
  }
  const range = rangeOfRun(source, runOf(to));
  const clause = { head: "finally", body: [moved(source, range)] };
  const rewrite = wrapInTry(source, runOf(from), clause, { edits: [{ range, text: "" }] });
  return reviewIf(true, rewrite);
}

function mayAwaitAt(node: Node): boolean {
  const fn = enclosingFunction(node);
  const program = closest(node, (outer) => outer.type === "Program" || outer.type === "StaticBlock");
  return fn ? fn.async : program?.type === "Program" && program.sourceType === "module";
}

/** Makes the value of a `using` declaration one that it can dispose. */
export function mendUsing(
  context: ResourceContext,
  declarator: TSESTree.VariableDeclarator,
  mismatch: Mismatch,
): Rewrite {
  const plan = (fix?: FixContext): Rewrite => {
    const edits = editsFor(context.source, declarator, mismatch, fix);
    return edits ? review(edits) : declined("no-repair");
  };
  return mismatch.resource ? planFix(context, mismatch.resource, plan) : plan();
}

function editsFor(
  source: Source,
  declarator: TSESTree.VariableDeclarator,
  mismatch: Mismatch,
  fix?: FixContext,
): Edit[] | undefined {
  const { fault, node, resource } = mismatch;
  const declaration = declarator.parent;
  const toAwaitUsing = declaration.kind === "using" ? [insertAt(declaration.range[0], "await ")] : [];
  if (fault === "async-only") return mayAwaitAt(declarator) ? toAwaitUsing : undefined;
  if (fault === "maybe-false") return node.type === "LogicalExpression" ? toConditional(source, node) : undefined;
  const isAsync = fault === "promise" || node.type === "AwaitExpression";
  const awaiting = fault === "promise" ? awaitEdits(node) : [];
  if (isAsync && !mayAwaitAt(declarator)) return undefined;

  const [variable] = source.code.getDeclaredVariables(declarator);
  const reads = (variable?.references ?? []).filter(({ init }) => !init).map(({ identifier }) => identifier);
  const isSwappable = fix && declarator.init === node && !declarator.id.typeAnnotation;
  const swap = isSwappable ? swapAcquire(fix, reads) : undefined;
  if (swap) return [...(isAsync ? toAwaitUsing : []), ...awaiting, ...swap];
  if (fault !== "promise") {
    return isSwappable && !mismatch.owner
      ? addInlineDisposer(fix, declarator)
      : addDisposer(source, declaration, mismatch);
  }
  const members =
    resource?.site.basis === "catalogue" ? resource.site.value.members?.values().next().value?.members : undefined;
  if (resource?.site.basis === "catalogue" && !members?.has(ASYNC_DISPOSE)) return undefined;
  return [...(members && !members.has(DISPOSE) ? toAwaitUsing : []), ...awaiting];
}

function toConditional(source: Source, { left, right, range, parent }: TSESTree.LogicalExpression): Edit[] | undefined {
  const operator = source.code.getTokenAfter(left, { filter: ({ value }) => value === "&&" });
  if (!operator || precedenceOf(right) < Precedence.assignment || parent.type === "LogicalExpression") return undefined;
  return [{ range: operator.range, text: "?" }, insertAt(range[1], " : null")];
}

/** Declares a path, a descriptor or the like with `const`, and after it an object that releases it. */
function addInlineDisposer(fix: FixContext, { parent, id }: TSESTree.VariableDeclarator): Edit[] | undefined {
  const { source, anchor } = fix;
  const mayAwait = parent.kind === "await using";
  const release = anchor?.declarator && newRelease({ ...fix, mayAwait }, anchor.holders, mayAwait);
  if (!release) return undefined;
  const disposer = handMadeDisposer(source, parent, source.code.getText(id), release);
  return [{ range: [parent.range[0], id.range[0]], text: "const " }, insertBelow(source, parent, [disposer])];
}

/** Gives a class or an object a dispose method that calls its `close`. */
function addDisposer(
  source: Source,
  declaration: TSESTree.VariableDeclaration,
  { owner }: Mismatch,
): Edit[] | undefined {
  const name = owner && releaseNames("disposer").find((key) => methodOf(source, owner, key));
  const method = owner && methodOf(source, owner, name);
  if (
    !owner ||
    !name ||
    !method ||
    method.params.some(({ type }) => type === "Identifier") ||
    (method.async && !mayAwaitAt(declaration))
  ) {
    return undefined;
  }
  const keyword = method.async && declaration.kind === "using" ? [insertAt(declaration.range[0], "await ")] : [];
  const call = asStatement(source, `${method.async ? "await " : ""}this.${name}()`);
  if (isClass(owner)) return [...addMethod(source, owner, method.async, [call]), ...keyword];
  const key = methodsOf(source, owner).get(name)?.parent;
  const isCalledByName = source.text.includes(`.${name}(`);
  return key?.type === "Property" && !isCalledByName
    ? [...keyword, { range: key.key.range, text: method.async ? ASYNC_DISPOSE : DISPOSE }]
    : undefined;
}
