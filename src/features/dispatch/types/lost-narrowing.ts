// A test tells the compiler more about a value in the code that it guards, and a lookup tells it nothing.
// This finds the code that would stop compiling for that reason.
import { pathOf, rootOf, variableAt, withoutTypeof } from "../../../semantics/access-paths";
import { localCalleeOf } from "../../../semantics/classes";
import { annotationAt, isPlainPrimitive } from "../../../semantics/types/annotations";
import { typeOf } from "../../../semantics/types/checker";
import {
  accepts,
  isIndifferent,
  isRenderedChild,
  narrowingOriginOf,
  pathsFrom,
  subjectsOf,
  usesOf,
} from "../../../semantics/types/narrowing";
import { typeAt } from "../../../semantics/types/type-at";
import { closest, isCodeUnit, unwrap, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { endsInExit, type Dispatch } from "../detect/dispatch";

/** Whether the arms, the default or the code after an arm that exits need what the tests told the compiler. */
export function needsNarrowing(source: Source, dispatch: Dispatch): boolean {
  const { selectors, fallback, arms, head, last } = dispatch;
  const end = closest(head, isCodeUnit)?.range[1] ?? last.range[1];
  const bodyOf = ({ body }: Dispatch["arms"][number]): Range => [body[0]?.range[0] ?? 0, body.at(-1)?.range[1] ?? 0];
  const [first, second] = selectors;
  const subjects = selectors.flatMap((selector) => subjectsNarrowedBy(source, selector));
  // In `shape.kind === "disc" && shape.radius === 0`, the first test may be what lets the second compile.
  const holders = new Set(second ? pathsFrom(rootOf(withoutTypeof(second))).map((path) => pathOf(path)) : []);
  if (
    subjectsNarrowedBy(source, first)
      .slice(1)
      .some((subject) => holders.has(pathOf(subject)))
  ) {
    return true;
  }

  return subjects.some((subject) => {
    // The strings that are left, when a few are ruled out, are still of the type `string`.
    const isOpen = isPlainPrimitive(annotationAt(source, subject));
    const guarded = arms.filter((arm) => !isOpen || arm !== fallback).map(bodyOf);
    const narrowsRest = (isOpen ? [fallback] : arms).some((arm) => arm && endsInExit(arm.body));
    const rest: Range[] = narrowsRest ? [[last.range[1], end]] : [];
    return [...guarded, ...rest].some((range) => isNeededIn(source, subject, range, selectors));
  });
}

/** The selector, and each object whose member of a union it may tell. */
export function subjectsNarrowedBy(source: Source, selector: Node): Node[] {
  const path = withoutTypeof(selector);
  const [own, object] = subjectsOf(selector);
  const origin = narrowingOriginOf(source, selector);
  const isUnion = (node: Node): boolean => typeAt(source, node)?.isUnion !== false;
  // `a?.b.kind === "x"` also shows that `a` is there.
  const above = own && source.code.getText(path).includes("?.") ? pathsFrom(rootOf(path)).slice(0, -2) : [];
  const holders = [...(object ? [object] : []), ...above].filter(isUnion);
  return [...(own ? [own] : []), ...holders, ...(origin && isUnion(origin.holder) ? origin.subjects : [])];
}

/** Whether a use in `range` needs `subject` to be narrower than it is where it is tested. */
export function isNeededIn(source: Source, subject: Node, range: Range, tested: readonly Node[] = []): boolean {
  const wide = typeOf(source, subject);
  const isGuarded =
    subject.parent !== undefined &&
    withoutTypeof(subject.parent) === unwrap(subject) &&
    subject.parent.type === "UnaryExpression";
  const needs = (use: Node): boolean => {
    if (wide) return !accepts(source, use, wide);
    // The selector is a subject too, and answers for itself.
    if (
      isIndifferent(use) ||
      tested.some((one) => use.parent && pathOf(use.parent) === pathOf(one) && pathOf(use) !== pathOf(one))
    ) {
      return false;
    }
    if (isGuarded) return true;
    if (isReturnedAsDeclared(source, use)) return false;
    const isOperand = use.parent?.type === "MemberExpression" || use.parent?.type === "BinaryExpression";
    const isPrimitive = isPlainPrimitive(annotationAt(source, subject));
    return !(isPrimitive && (isOperand || isRenderedChild(use))) && !isPassedAsDeclared(source, use);
  };
  return usesOf(source, subject, range)?.some(needs) ?? true;
}

const isAlike = (source: Source, one: Node | undefined, other: Node | undefined): boolean =>
  !!one && !!other && source.code.getText(one) === source.code.getText(other);

/** `return unit`, in a function whose result has the same annotation as `unit`. */
function isReturnedAsDeclared(source: Source, use: Node): boolean {
  const fn = use.parent?.type === "ReturnStatement" ? closest(use, isCodeUnit) : undefined;
  return !!fn && "returnType" in fn && isAlike(source, fn.returnType?.typeAnnotation, annotationAt(source, use));
}

/** An argument for a parameter of this file that has the same annotation. */
function isPassedAsDeclared(source: Source, use: Node): boolean {
  const call = use.parent;
  if (call?.type !== "CallExpression" || (variableAt(source, call.callee)?.defs.length ?? 0) > 1) return false;
  const parameter = localCalleeOf(source, call)?.params[call.arguments.findIndex((argument) => argument === use)];
  return (
    parameter?.type === "Identifier" &&
    isAlike(source, parameter.typeAnnotation?.typeAnnotation, annotationAt(source, use))
  );
}
