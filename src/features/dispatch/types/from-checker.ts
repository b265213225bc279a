import type * as ts from "typescript";
import type { Place } from "../../../edit/declarations";
import { pathOf, rootOf, variableAt, withoutTypeof } from "../../../semantics/access-paths";
import { declaredTypeOf } from "../../../semantics/types/annotations";
import type { Type } from "../../../semantics/types/checker";
import {
  hasStrictNulls,
  intrinsicName,
  isOpaque,
  isUnitType,
  servicesOf,
  typeOf,
  unionParts,
} from "../../../semantics/types/checker";
import { wasTestedBefore } from "../../../semantics/types/narrowed-before";
import { accepts, isIndifferent, memberType } from "../../../semantics/types/narrowing";
import { typeText } from "../../../semantics/types/print";
import { enclosingFunction, unwrap, type Node } from "../../../syntax/nodes";
import type { Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { pathsIn, type HandlerBody, type Input } from "../plan/handler-inputs";
import { annotationText, resultAnnotation, thisTypeText } from "./annotation-text";
import type { KeyType, Results, TypeObstacle, Typing } from "./table-typing";

/** `ts.SymbolFlags.Value`. */
const VALUE = 111551;
const LONGEST_UNION = 160;

/** What the checker says. */
export class CheckedTyping implements Typing {
  constructor(
    private readonly source: Source,
    private readonly site: Node,
    private readonly place: Place,
    private readonly checker: ts.TypeChecker,
  ) {}

  keyType(selector: Node, labels: readonly Node[]): KeyType {
    const { checker } = this;
    if (withoutTypeof(selector) !== unwrap(selector)) return { text: "string", isOpen: false };
    const own = this.typeAt(selector);
    const type = checker.getBaseConstraintOfType(own) ?? own;
    const parts = unionParts(type);
    const isOpen = !parts.every(isUnitType);
    const fits = !isOpaque(type) && labels.every((label) => checker.isTypeAssignableTo(this.typeAt(label), type));
    if (!fits) return { text: "unknown", isOpen };

    const members = parts.flatMap((part) => (part.isStringLiteral() || part.isNumberLiteral() ? [part.value] : []));
    const isSpelledOut = members.length === parts.length && hasStrictNulls(this.source);
    const text = this.text(type, selector);
    // A Record over the labels themselves rejects a new member too, where it is indexed.
    const listed =
      labels.length === members.length ? this.unionText(labels.map((label) => this.typeAt(label))) : undefined;
    if (isSpelledOut && (text ?? listed)) return { text: text ?? listed ?? "", members, isOpen };
    return { text: text ?? this.text(checker.getBaseTypeOfLiteralType(type), selector) ?? "unknown", isOpen };
  }

  resultType({ mode, assignment, steps }: Results): string | undefined {
    const { checker } = this;
    const isAsync = enclosingFunction(this.site)?.async === true && mode === "return";
    const given = steps.flatMap(({ value, closing }) => {
      const type = value ? this.typeAt(value) : checker.getUndefinedType();
      return closing ? [isAsync ? (checker.getAwaitedType(type) ?? type) : type] : [];
    });
    const widened = (): string | undefined => this.unionText(given.map((type) => this.widen(type)));
    if (mode === "throw") return widened() ?? "unknown";
    if (assignment) {
      const declared = this.typeAt(assignment.left);
      if (isOpaque(declared) || assignment.operator !== "=") return widened();
      // An assignment narrows a union to the members that the value may be, and later code may rely on that.
      const parts = unionParts(declared);
      const reached = parts.filter((part) => given.flatMap(unionParts).some((type) => this.fits(type, part)));
      return reached.length === parts.length ? this.text(declared, this.site) : this.unionText(reached);
    }

    const result = this.functionResult();
    if (!result || isOpaque(result)) return enclosingFunction(this.site)?.returnType && (widened() ?? "unknown");
    const present = result.getNonNullableType();
    const isNeverAbsent =
      steps.every(({ value, next, halts }) => value ?? next ?? halts) &&
      given.every((type) => this.fits(type, present));
    const shorter = isNeverAbsent && result.isUnion() && present !== result ? this.text(present, this.site) : undefined;
    return (
      shorter ?? annotationText(this.source, resultAnnotation(this.site), this.place) ?? this.text(result, this.site)
    );
  }

  promises(values: readonly Node[]): "all" | "none" | "some" {
    const types = values.flatMap((value) => unionParts(this.typeAt(value)));
    if (types.every((type) => type.getSymbol()?.name === "Promise")) return "all";
    return types.every((type) => this.checker.getAwaitedType(type) === type) ? "none" : "some";
  }

  inputTypes(
    pieces: readonly HandlerBody[],
    inputs: readonly Input[],
    subjects: readonly Node[],
  ): string[] | TypeObstacle {
    const passed = new Map(
      inputs.flatMap((input) => (input.variable ? [[input.variable, this.passedType(input, subjects)]] : [])),
    );
    for (const piece of pieces) {
      // A use of another type than the first is narrowed by the piece itself, which moves with it.
      const firsts = new Map<string | undefined, Type>();
      const survives = (use: Node): boolean => {
        const type = this.typeAt(use);
        const first = firsts.get(pathOf(use)) ?? type;
        firsts.set(pathOf(use), first);
        if (type !== first) return true;
        const wide = this.unnarrowed(use, passed);
        // An element has no declaration to look at.
        if (!wide) return isIndifferent(use) || !wasTestedBefore(this.source, use, this.site);
        return accepts(this.source, use, wide);
      };
      if (!pathsIn(this.source, piece).every(survives)) return "needs-narrowing";
    }
    const types = inputs.map(({ variable }) =>
      variable ? this.variableText(variable, passed.get(variable)) : thisTypeText(this.source, this.site, this.place),
    );
    return types.every((type) => type !== undefined) ? types : "unknown-types";
  }

  obstacleTo(use: Node, subject: Node): TypeObstacle | undefined {
    return accepts(this.source, use, this.typeAt(subject)) ? undefined : "needs-narrowing";
  }

  mayBeUnion(node: Node): boolean {
    const type = this.typeAt(node);
    return (this.checker.getBaseConstraintOfType(type) ?? type).isUnion();
  }

  hasOwnMethod(): boolean {
    const object = this.checker.resolveName("Object", undefined, VALUE, false);
    return !!object && this.checker.getTypeOfSymbol(object).getProperty("hasOwn") !== undefined;
  }

  /** The type that an input has at the site, before the tests narrow it. */
  private passedType({ variable, uses }: Input, subjects: readonly Node[]): Type {
    const roots = subjects.map(rootOf);
    const root = roots.find((node) => variableAt(this.source, node) === variable);
    if (root) return this.typeAt(root);
    const all = [...uses.values()].flat();
    const first = all[0] ?? this.site;
    const declared = this.declaredType(first);
    if (!declared || isOpaque(declared)) return this.typeAt(first);
    const isAlongside = roots.some((node) => isDeclaredFrom(variableAt(this.source, node), variable));
    return isAlongside || all.every((use) => accepts(this.source, use, declared)) ? declared : this.typeAt(first);
  }

  /** The type that a path has in a handler, which no test around the site has narrowed. */
  private unnarrowed(use: Node, passed: ReadonlyMap<Variable, Type>): Type | undefined {
    if (use.type === "MemberExpression") {
      return memberType(this.source, use, this.typeAt(use.object).getNonNullableType());
    }
    const variable = variableAt(this.source, use);
    return variable && (passed.get(variable) ?? this.declaredType(use));
  }

  private declaredType(name: Node): Type | undefined {
    const declaration = variableAt(this.source, name)?.identifiers[0];
    const symbol = declaration && servicesOf(this.source)?.getSymbolAtLocation(declaration);
    return symbol && this.checker.getTypeOfSymbol(symbol);
  }

  private variableText(variable: Variable, type: Type | undefined): string | undefined {
    if (!type) return undefined;
    const declared = declaredTypeOf(this.source, variable);
    const isAsDeclared = declared?.isOptional === false && type === this.typeAt(declared.type);
    const written = isAsDeclared ? annotationText(this.source, declared.type, this.place) : undefined;
    return written ?? this.text(type, this.site);
  }

  private functionResult(): Type | undefined {
    const fn = enclosingFunction(this.site);
    const declaration = fn && !fn.generator ? servicesOf(this.source)?.esTreeNodeToTSNodeMap.get(fn) : undefined;
    const signature = declaration && this.checker.getSignatureFromDeclaration(declaration);
    const result = signature?.getReturnType();
    if (!result || fn?.returnType?.typeAnnotation.type === "TSTypePredicate") return undefined;
    return fn?.async ? this.checker.getAwaitedType(result) : result;
  }

  private typeAt(node: Node): Type {
    return typeOf(this.source, node) ?? this.checker.getAnyType();
  }

  private fits(type: Type, target: Type): boolean {
    return this.checker.isTypeAssignableTo(type, target);
  }

  private widen(type: Type): Type {
    return this.checker.getWidenedType(this.checker.getBaseTypeOfLiteralType(type));
  }

  private text(type: Type, origin: Node): string | undefined {
    const text = typeText(this.source, type, origin, this.place.body);
    return text && !/\bany\b/.test(text.replace(/"[^"]*"|'[^']*'/g, "")) ? inSourceOrder(this.source, text) : undefined;
  }

  private unionText(types: readonly Type[]): string | undefined {
    const distinct = [...new Set(types)].filter((type) => intrinsicName(type) !== "never");
    const texts = new Set(distinct.map((type) => this.text(type, this.site)));
    if (texts.has("true") && texts.delete("false") && texts.delete("true")) texts.add("boolean");
    if (texts.has(undefined) || texts.size === 0) return undefined;
    const union = [...texts].map((text) => (texts.size > 1 && text?.includes("=>") ? `(${text})` : text)).join(" | ");
    return union.length <= LONGEST_UNION ? inSourceOrder(this.source, union) : undefined;
  }
}

const MEMBER = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$.-]+(?:\[\])*/g;

/** The checker lists the members of a union in the order in which it met them, which differs from run to run. */
function inSourceOrder({ text }: Source, union: string): string {
  const members = union.match(MEMBER) ?? [];
  if (members.length < 2 || members.join(" | ") !== union) return union;
  const rank = (member: string): number => {
    const at = /^(null|undefined)$/.test(member) ? -1 : text.indexOf(member);
    return at < 0 ? text.length : at;
  };
  return members.toSorted((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1)).join(" | ");
}

/** Whether testing `tested` can narrow `variable`: they come out of one object, or the first comes out of the second. */
function isDeclaredFrom(tested: Variable | undefined, variable: Variable | undefined): boolean {
  const declaration = tested?.defs[0]?.node;
  const name = variable?.identifiers[0];
  if (!declaration || !name) return false;
  if (declaration === variable.defs[0]?.node) return name.parent !== declaration;
  const init = declaration.type === "VariableDeclarator" && declaration.init ? rootOf(declaration.init) : undefined;
  return init?.type === "Identifier" && init.name === variable.name;
}
