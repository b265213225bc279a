import type { Place } from "../../../edit/declarations";
import {
  isStringLiteral,
  lastSegmentOf,
  pathOf,
  rootOf,
  variableAt,
  withoutTypeof,
} from "../../../semantics/access-paths";
import { constantOf } from "../../../semantics/constants";
import { heldValueOf } from "../../../semantics/initialisation";
import {
  annotationAt,
  declaredAt,
  declaredTypeOf,
  isPlainPrimitive,
  isSingle,
} from "../../../semantics/types/annotations";
import { wasTestedBefore } from "../../../semantics/types/narrowed-before";
import { isIndifferent, isRenderedChild } from "../../../semantics/types/narrowing";
import { enclosingFunction, isFunction, unwrap, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { pathsIn, type HandlerBody, type Input } from "../plan/handler-inputs";
import { annotationText, membersOfAnnotation, resultAnnotation, thisTypeText, widenedLiteral } from "./annotation-text";
import type { KeyType, Results, TypeObstacle, Typing } from "./table-typing";

const LONGEST_UNION = 100;

/** What the annotations of a TypeScript file prove, where there is no checker to ask. */
export class DeclaredTyping implements Typing {
  constructor(
    private readonly source: Source,
    private readonly site: Node,
    private readonly place: Place,
  ) {}

  keyType(selector: Node, labels: readonly Node[]): KeyType {
    const { source } = this;
    if (withoutTypeof(selector) !== unwrap(selector)) return { text: "string", isOpen: false };
    const annotation = annotationAt(source, selector);
    const text = annotationText(source, annotation, this.place);
    const values = labels.map((label) => constantOf(source, label)?.value);
    if (text && isPlainPrimitive(annotation)) {
      return { text: values.every((value) => typeof value === text) ? text : "unknown", isOpen: true };
    }
    const members = membersOfAnnotation(source, annotation);
    const isSpelledOut = members?.every((member) => typeof member === "string" || typeof member === "number");
    const isEnumMember = (label: Node): boolean => variableAt(source, rootOf(label))?.defs[0]?.type === "TSEnumName";
    const hasLiteralTypes = labels.every((label) => widenedLiteral(label) !== undefined || isEnumMember(label));
    return text && members && isSpelledOut && hasLiteralTypes
      ? { text, members, isOpen: false }
      : { text: "unknown", isOpen: false };
  }

  resultType({ mode, assignment, steps }: Results): string | undefined {
    const values = steps.flatMap(({ value }) => value ?? []);
    if (mode === "throw") return values.every(isNewError) ? "Error" : "unknown";
    if (assignment) return this.assignedType(assignment.left, values);
    const declared = enclosingFunction(this.site)?.returnType;
    const annotation = declared?.typeAnnotation;
    if (annotation?.type === "TSTypePredicate") return annotation.asserts ? undefined : "boolean";
    if (declared) return annotationText(this.source, resultAnnotation(this.site), this.place);
    // One built string makes a `string` of them all.
    const isText = (value: Node): boolean => value.type === "TemplateLiteral" || isStringLiteral(value);
    const isBuilt = (value: Node): boolean => value.type === "TemplateLiteral" && value.expressions.length > 0;
    if (values.length === steps.length && values.every(isText) && values.some(isBuilt)) return "string";
    // The function's type is inferred from its literals, and stays the same only if the table's type lists them.
    if (!values.every((value) => value.type === "Literal" && !("regex" in value))) return undefined;
    const union = [...new Set(values.map((value) => this.source.code.getText(value)))].join(" | ");
    return union.length <= LONGEST_UNION && steps.every(({ value }) => value) ? union : undefined;
  }

  promises(values: readonly Node[]): "none" | "some" {
    return values.every((value) => constantOf(this.source, value)) ? "none" : "some";
  }

  inputTypes(
    pieces: readonly HandlerBody[],
    inputs: readonly Input[],
    subjects: readonly Node[],
  ): string[] | TypeObstacle {
    const tested = new Map(subjects.map((subject) => [pathOf(subject), subject]));
    let obstacle: TypeObstacle | undefined;
    for (const use of pieces.flatMap((piece) => pathsIn(this.source, piece))) {
      const subject = tested.get(pathOf(use));
      const found = subject && this.obstacleTo(use, subject);
      if (found === "needs-narrowing") return found;
      const wasNarrowed = wasTestedBefore(this.source, use, this.site);
      obstacle ??=
        found ?? (wasNarrowed && !isIndifferent(use) && !this.isPrimitive(use) ? "unknown-types" : undefined);
    }
    const types = inputs.map(({ variable }) =>
      variable ? this.variableType(variable) : thisTypeText(this.source, this.site, this.place),
    );
    return obstacle ?? (types.every((type) => type !== undefined) ? types : "unknown-types");
  }

  obstacleTo(use: Node, subject: Node): TypeObstacle | undefined {
    if (isIndifferent(use)) return undefined;
    const { parent } = use;
    if (subject.parent && withoutTypeof(subject.parent) === subject) return "needs-narrowing";
    if (this.isPrimitive(subject)) {
      const isOperand = parent?.type === "MemberExpression" || parent?.type === "BinaryExpression";
      return isOperand || isRenderedChild(use) || isPassedAsPrimitive(this.source, use) ? undefined : "unknown-types";
    }
    const member = subject.parent?.type === "MemberExpression" ? subject.parent : undefined;
    // What the selector was taken out of, or came out of with.
    if (/^(VariableDeclarator|Property)$/.test(subject.parent?.type ?? "")) return "needs-narrowing";
    if (!member) return "unknown-types";
    // The selector is a subject too, and answers for itself.
    return parent && pathOf(parent) === pathOf(member) ? undefined : "needs-narrowing";
  }

  mayBeUnion(node: Node): boolean {
    return !isSingle(this.source, annotationAt(this.source, node));
  }

  hasOwnMethod(): boolean {
    return this.source.text.includes("Object.hasOwn(");
  }

  private isPrimitive(path: Node): boolean {
    return isPlainPrimitive(annotationAt(this.source, path));
  }

  private assignedType(target: Node, values: readonly Node[]): string | undefined {
    const variable = variableAt(this.source, target);
    const declared = declaredAt(this.source, target);
    if (declared) {
      // An assignment narrows a union, and later code may rely on that.
      const staysWide = declared.type.type === "TSBooleanKeyword" || isSingle(this.source, declared.type);
      const isPresent = !declared.isOptional || values.every((value) => widenedLiteral(value));
      return staysWide && isPresent ? annotationText(this.source, declared.type, this.place) : undefined;
    }
    const declarator = variable?.defs[0]?.node;
    if (declarator?.type !== "VariableDeclarator" || declarator.id.type !== "Identifier") return undefined;
    if (declarator.init) return widenedLiteral(declarator.init);
    const [kind, other] = new Set(values.map(widenedLiteral));
    return other === undefined && values.every((value) => widenedLiteral(value)) ? kind : undefined;
  }

  private variableType(variable: Variable): string | undefined {
    const [definition] = variable.defs;
    const holder = definition?.name.parent;
    const declared = declaredTypeOf(this.source, variable);
    if (!declared) return holder && inferredType(holder);
    const { type, isOptional } = declared;
    // An initial value narrows a union, and a name from another file may stand for one.
    const hasValue = holder?.type === "AssignmentPattern" || (holder?.type === "VariableDeclarator" && holder.init);
    if (hasValue && !isSingle(this.source, type) && type.type !== "TSBooleanKeyword") return undefined;
    const text = annotationText(this.source, type, this.place);
    if (!text || !isOptional) return text;
    return type.type === "TSFunctionType" ? `(${text}) | undefined` : `${text} | undefined`;
  }
}

/** The type of a variable without an annotation, given the node that declares it. */
function inferredType(holder: Node): string | undefined {
  if (holder.type === "AssignmentPattern") return "params" in holder.parent ? widenedLiteral(holder.right) : undefined;
  if (holder.type !== "VariableDeclarator") return undefined;
  // A constant keeps the type of its literal.
  const widens = holder.parent.kind === "let" || holder.init?.type === "CallExpression";
  return widens ? widenedLiteral(holder.init) : undefined;
}

/** Whether `use` is an argument for a parameter that this file declares as any string or any number. */
function isPassedAsPrimitive(source: Source, use: Node): boolean {
  const call = use.parent;
  const callee = call?.type === "CallExpression" ? variableAt(source, call.callee) : undefined;
  const fn = callee?.defs.length === 1 ? heldValueOf(source, callee) : undefined;
  if (call?.type !== "CallExpression" || !fn || !isFunction(fn)) return false;
  const parameter = fn.params[call.arguments.findIndex((argument) => argument === use)];
  return parameter?.type === "Identifier" && isPlainPrimitive(parameter.typeAnnotation?.typeAnnotation);
}

function isNewError(value: Node): boolean {
  return value.type === "NewExpression" && /^(Type|Range|Syntax)?Error$/.test(lastSegmentOf(value.callee) ?? "");
}
