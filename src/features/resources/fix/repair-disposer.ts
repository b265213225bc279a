import type { TSESTree } from "@typescript-eslint/utils";
import { addMethod } from "../../../edit/class-members";
import { insertAt, type Edit } from "../../../edit/edits";
import { localName } from "../../../edit/fresh-names";
import { neededOutside } from "../../../edit/hoist";
import { ImportEditor } from "../../../edit/imports-editor";
import { Layout } from "../../../edit/margin-writer";
import { declined, review, type Rewrite } from "../../../edit/rewrite";
import { endOfLine, endsOnNextLine, removalOf, startWithComments } from "../../../edit/statements";
import { isClass, methodOf, methodsOf } from "../../../semantics/classes";
import { commentsIn } from "../../../syntax/comments";
import { ASYNC_DISPOSE, DISPOSE } from "../../../syntax/dispose-keys";
import {
  closest,
  contains,
  enclosingFunction,
  indexIn,
  isExit,
  isFunction,
  listOf,
  siblingOf,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import type { Resource } from "../analyse";
import type { Disposer, Skip } from "../findings/disposer-faults";
import type { Mismatch } from "../findings/using-faults";
import { releaseNames } from "../knowledge/words";
import { awaited } from "../model/values";
import type { Target } from "../../../semantics/project/target";
import { awaitEdits } from "./awaits";
import { releaseThrough } from "./release-call";
import { inlineDisposer, swapAcquire } from "./using-declaration";

/** Moves an `async` disposer to `Symbol.asyncDispose`. */
export function useAsyncSymbol(source: Source, { key }: Disposer): Rewrite<"has-both"> {
  const owner = closest(key, (node) => isClass(node) || node.type === "ObjectExpression");
  if (owner && methodOf(source, owner, ASYNC_DISPOSE)) return declined("has-both");
  return review([{ range: key.property.range, text: "asyncDispose" }]);
}

export function dropParameters(source: Source, { fn }: Disposer, first: Node): Rewrite<"is-used"> {
  const isUsed = source.code
    .getDeclaredVariables(fn)
    .some(({ defs, references }) => defs[0]?.type === "Parameter" && references.length > 0);
  const last = fn.params.at(-1) ?? first;
  const after = source.code.getTokenAfter(last);
  const range: Range = [first.range[0], after?.value === "," ? after.range[1] : last.range[1]];
  if (isUsed || first !== fn.params[0] || commentsIn(source, range).length > 0) return declined("is-used");
  return review([{ range, text: after?.value === "=>" ? "()" : "" }]);
}

export function dropResult(source: Source, { fn }: Disposer, result: Node): Rewrite<"typed"> {
  const statement = result.parent;
  if (fn.returnType || statement?.type !== "ReturnStatement" || commentsIn(source, statement.range).length > 0) {
    return declined("typed");
  }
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
export function cleanUpInFinally(source: Source, { fn }: Disposer, { exit, cleanup }: Skip): Rewrite<"tangled"> {
  const list = fn.body.type === "BlockStatement" ? fn.body.body : [];
  const [from, to] = [exit, cleanup].map((node) => list.find(({ range }) => contains(range, node.range)));
  if (!from || !to || from === to) return declined("tangled");
  const tried = list.slice(indexIn(list, from), indexIn(list, to));
  const last = list.at(-1) ?? to;
  const body: Range = [startWithComments(source, from), endOfLine(source, tried.at(-1) ?? from)];
  const rest: Range = [body[1], endOfLine(source, last)];
  const exits = list.slice(indexIn(list, to)).some((statement) => findNode(source, statement, isExit, isFunction));
  if (
    exits ||
    neededOutside(source, tried, body).length + neededOutside(source, list.slice(indexIn(list, to)), rest).length > 0
  ) {
    return declined("tangled");
  }
  const layout = Layout.at(source, from);
  const { inner } = layout;
  const opening = `try${layout.open}${inner.lines("")}${inner.moved(body, from, [])}`;
  const closing = layout.continuation("finally") + inner.lines("") + inner.moved(rest, to, []).trim();
  const text = opening + closing + layout.lines("}");
  return review([{ range: [body[0], rest[1]], text }]);
}

function mayAwaitAt(node: Node): boolean {
  const fn = enclosingFunction(node);
  const program = closest(node, (outer) => outer.type === "Program" || outer.type === "StaticBlock");
  return fn ? fn.async : program?.type === "Program" && program.sourceType === "module";
}

/** Makes the value of a `using` declaration one that it can dispose. */
export function mendUsing(
  source: Source,
  declarator: TSESTree.VariableDeclarator,
  mismatch: Mismatch,
  target: () => Target,
): Rewrite<"no-cure"> {
  const edits = editsFor(source, declarator, mismatch, target);
  return edits ? review(edits) : declined("no-cure");
}

function editsFor(
  source: Source,
  declarator: TSESTree.VariableDeclarator,
  mismatch: Mismatch,
  target: () => Target,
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
  const imports = new ImportEditor(source, declaration);
  const reads = (variable?.references ?? []).filter(({ init }) => !init).map(({ identifier }) => identifier);
  const isSwappable = resource && declarator.init === node && !declarator.id.typeAnnotation;
  const swap = isSwappable ? swapAcquire({ source, resource, target: target(), imports }, reads) : undefined;
  if (swap) return [...imports.edits(), ...(isAsync ? toAwaitUsing : []), ...awaiting, ...swap];
  if (fault !== "promise") {
    return isSwappable && !mismatch.owner
      ? addInlineDisposer(source, declarator, resource)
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
function addInlineDisposer(
  source: Source,
  declarator: TSESTree.VariableDeclarator,
  { site }: Resource,
): Edit[] | undefined {
  const { parent: declaration, id } = declarator;
  const value = awaited(site.value);
  if (!value || id.type !== "Identifier" || declaration.declarations.length > 1 || !listOf(declaration.parent)) {
    return undefined;
  }
  const imports = new ImportEditor(source, declaration);
  const mayAwait = declaration.kind === "await using";
  const release = releaseThrough([[id.name, value]], { source, site, imports, mayAwait, prefersAsync: mayAwait });
  const keyword: Range = [declaration.range[0], id.range[0]];
  if (!release || commentsIn(source, keyword).length > 0 || endsOnNextLine(source, declaration)) return undefined;
  const layout = Layout.at(source, declaration);
  const disposer = inlineDisposer(layout, localName(source, [`_${id.name}`], declarator), release.isAsync, release);
  return [
    ...imports.edits(),
    { range: keyword, text: "const " },
    insertAt(endOfLine(source, declaration), layout.lines(disposer)),
  ];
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
  const call = `${method.async ? "await " : ""}this.${name}()${styleOf(source).semi}`;
  if (isClass(owner)) return [...addMethod(source, owner, method.async, [call]), ...keyword];
  const key = methodsOf(source, owner).get(name)?.parent;
  const isCalledByName = source.text.includes(`.${name}(`);
  return key?.type === "Property" && !isCalledByName
    ? [...keyword, { range: key.key.range, text: method.async ? ASYNC_DISPOSE : DISPOSE }]
    : undefined;
}
