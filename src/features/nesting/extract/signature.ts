// The types of an extracted function, and whether the code on both sides of the cut still compiles with them.
import type { TSESTree } from "@typescript-eslint/utils";
import { statementIndent } from "../../../edit/layout";
import { fitsLine } from "../../../edit/line-width";
import { declined, type Declined } from "../../../edit/rewrite";
import { variableAt } from "../../../semantics/access-paths";
import { narrowedByProxy, narrowedForLater } from "../../../semantics/fragment";
import { checksJavaScript } from "../../../semantics/project/compiler";
import { checkerOf, isOpaque, typeOf, type Type } from "../../../semantics/types/checker";
import { documentedResultOf } from "../../../semantics/types/jsdoc";
import {
  accepts,
  isIndifferent,
  isNarrowedByChecker,
  unnarrowedTypeOf,
  usesOf,
} from "../../../semantics/types/narrowing";
import { annotationTextAt, typeAt } from "../../../semantics/types/type-at";
import { docCommentOf } from "../../../syntax/functions";
import { enclosingFunction, keyName, unwrap, type FunctionNode, type Node } from "../../../syntax/nodes";
import { scopeAt, variableNamed, type Reference, type Variable } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import { isType } from "./cuts";
import { canSee } from "./destination";
import { isPrimitive } from "./exits";
import type { Outline } from "./extraction";
import { statesResult } from "./function-habits";
import { importedTypeText, type TypeImports } from "./type-imports";
import { heldNarrowings, isLikely, testedType, writtenType } from "./written-types";

/** In TypeScript these are annotations. In JavaScript that the compiler checks they are JSDoc tags. */
export interface Signature {
  readonly typeParameters: readonly TSESTree.TSTypeParameter[];
  readonly types: ReadonlyMap<Variable, string>;
  readonly result: string | undefined;
  readonly imports: TypeImports;
  /** What long types cost a reader. */
  readonly price: number;
}

const UNTYPED: Signature = { typeParameters: [], types: new Map(), result: undefined, imports: new Map(), price: 0 };
const LONGEST_TYPE = 80;
const SHORT_TYPE = 30;

export function signatureOf(source: Source, outline: Outline): Signature | Declined<"narrowing" | "unknown-type"> {
  const { cut, fragment, exits, parameters, home } = outline;
  const fn = enclosingFunction(cut.first);
  if (!source.isTypeScript && !isCheckedScript(source).is) return UNTYPED;

  const types = new Map<Variable, string>();
  const imports: TypeImports = new Map();
  const margin = statementIndent(source, home.anchor) + styleOf(source).indent;
  // A type is written on one line, so one that is too long for a line of its own is not written.
  const isShort = (line: string, type: string): boolean =>
    source.isTypeScript ? fitsLine(source, margin + line) : type.length <= LONGEST_TYPE;
  let price = 0;
  for (const variable of parameters) {
    const type = parameterType(source, outline, variable, imports);
    if (type === undefined || !isShort(`${variable.name}: ${type},`, type)) return declined("unknown-type");
    types.set(variable, type);
    price += Math.max(0, type.length - SHORT_TYPE);
  }
  const stated = resultType(source, outline, fn);
  const result = source.isTypeScript && stated && !isShort(`): ${stated} {`, stated) ? undefined : stated;
  const redeclared = outline.result?.start === "redeclared" ? outline.result.variable.identifiers : [];
  const texts = [...types.values(), result ?? "", ...redeclared.map((name) => source.code.getText(name))];
  const typeParameters = typeParametersFor(source, outline, texts, fn);
  // A returned literal, object or function may take its type from the function that it was in.
  const returned = [...exits.values, ...(outline.result?.assignments ?? []).map(({ right }) => right)];
  const needsContext = fragment.yields || returned.some(takesContext);
  // The compiler does not follow what a closure does to a variable.
  const isCaptured = (one: Variable): boolean =>
    canSee(home, one) && one.scope.variableScope === scopeAt(source, cut.first).variableScope;
  const evolves = [...fragment.variables].some(
    ([one, uses]) => evolvesIn(one, uses, isCaptured(one)) || (isCaptured(one) && uses.some((use) => use.isWrite())),
  );
  if (!typeParameters || evolves || (needsContext && !result)) return declined("unknown-type");
  if (losesNarrowing(source, outline)) return declined("narrowing");
  const used = [...imports].filter(([name]) => texts.some((text) => text.split(/[^\w$]/).includes(name)));
  return { typeParameters, types, result, imports: new Map(used), price };
}

const isCheckedScript = perSource((source) => ({
  is: /@(param|type) \{/.test(source.text) && checksJavaScript(source),
}));

function parameterType(
  source: Source,
  { cut, fragment }: Outline,
  variable: Variable,
  imports: TypeImports,
): string | undefined {
  const references = fragment.variables.get(variable) ?? [];
  const [first] = references;
  const [definition] = variable.defs;
  if (!first || !/^(Variable|Parameter|CatchClause|FunctionName)$/.test(definition?.type ?? "")) return undefined;
  // `const mode = "fast"` has the type `"fast"`, which the code may rely on.
  const { init, id } = definition?.type === "Variable" && definition.parent.kind === "const" ? definition.node : {};
  const isWord = init?.type === "Literal" && /^["'][\w-]{1,20}["']$/.test(init.raw);
  if (isWord && id?.type === "Identifier" && !id.typeAnnotation && source.isTypeScript) return init.raw;
  const use = first.identifier;
  const textOf = (type: Type | undefined): string | undefined =>
    type && !isOpaque(type) ? importedTypeText(source, type, cut.first, imports) : undefined;
  const declared = writtenType(source, variable, cut.first, () => textOf(unnarrowedTypeOf(source, use)));
  if (references.some((reference) => reference.isWrite())) {
    // The compiler rejects an argument that may not be assigned yet.
    const isUnset = definition?.type === "Variable" && !variable.references[0]?.init && !first.isRead();
    return isUnset && !/\b(undefined|any|unknown)\b/.test(declared ?? "") ? undefined : declared;
  }
  const isNarrowed = isNarrowedByChecker(source, use);
  if (isNarrowed === false) return declared;
  const narrowed = isNarrowed ? textOf(typeOf(source, use)) : testedType(source, use, declared, cut.range);
  if (narrowed !== undefined && narrowed.length <= SHORT_TYPE && !/^(never|null|undefined)$/.test(narrowed)) {
    return narrowed;
  }
  return declared && references.every(({ identifier }) => takesDeclaredType(source, identifier)) ? declared : narrowed;
}

function takesDeclaredType(source: Source, use: Node): boolean {
  const declared = unnarrowedTypeOf(source, use);
  return declared && !isOpaque(declared) ? accepts(source, use, declared) : isIndifferent(use);
}

/** Narrowing crosses the edge of a function only in the type of a parameter that is not assigned, or of a new result. */
function losesNarrowing(source: Source, { cut, fragment, parameters, result }: Outline): boolean {
  const isCarried = (variable: Variable | undefined): boolean =>
    (variable === result?.variable && result?.start === "redeclared") ||
    (!!variable && parameters.includes(variable) && !fragment.variables.get(variable)?.some((one) => one.isWrite()));
  const isHeld = (use: Node): boolean =>
    isNarrowedByChecker(source, use) ?? heldNarrowings(source, use, cut.range).length > 0;
  const within = fragment.lostNarrowing().filter((use) => !isCarried(variableAt(source, use)) && isHeld(use));
  const byProxy = narrowedByProxy(source, fragment, (use, narrowing) => isLikely(source, use, narrowing));
  if (![...within, ...byProxy].every((use) => takesDeclaredType(source, use))) return true;

  const throws = (node: Node): boolean => !!findNode(source, node, ({ type }) => type === "ThrowStatement");
  const fresh = result && !parameters.includes(result.variable) ? result.variable : undefined;
  return narrowedForLater(source, fragment, fragment.exits.length > 0 || cut.statements.some(throws)).some(
    (use) => !(fresh && variableAt(source, use) === fresh) && !takesDeclaredType(source, use),
  );
}

/** `let a;`, `let a = null;` and `const a = [];` get their types from what is put in them, within one function. */
function evolvesIn({ identifiers: [name] }: Variable, uses: readonly Reference[], isCaptured: boolean): boolean {
  const declarator = name?.parent;
  if (declarator?.type !== "VariableDeclarator" || declarator.parent.parent.type.startsWith("For")) return false;
  const { init, id } = declarator;
  if (id.typeAnnotation) return false;
  if (init?.type === "ArrayExpression" && init.elements.length === 0) {
    const fills = ({ parent }: Node): boolean =>
      parent?.type === "MemberExpression" && /^(push|unshift|)$/.test(keyName(parent) ?? "");
    return isCaptured || uses.some(({ identifier }) => fills(identifier));
  }
  return isCaptured && (!init || init.type === "Identifier" || (init.type === "Literal" && init.raw === "null"));
}

function takesContext(value: Node): boolean {
  if (value.type === "Literal") return typeof value.value === "string";
  if (value.type === "ConditionalExpression") return takesContext(value.consequent) || takesContext(value.alternate);
  return /^(Object|Array|(Arrow)?Function)Expression$/.test(value.type);
}

/** A function gets a return type if the original or the file has them, or if what it returns takes its type from a variable. */
function resultType(
  source: Source,
  { cut, fragment, exits, result }: Outline,
  fn: FunctionNode | undefined,
): string | undefined {
  const { awaits, yields } = fragment;
  const promised = (type: string): string => (awaits ? `Promise<${type}>` : type);
  const annotation = fn?.returnType?.typeAnnotation;
  const documented = fn && !source.isTypeScript ? documentedResultOf(source, fn) : undefined;
  const written = annotation
    ? annotationTextAt(source, annotation, cut.first)
    : documented?.isGeneric
      ? undefined
      : documented?.text;
  const whole = written?.replace(/^\w+ is .*/, "boolean");
  const isStated = !!(annotation ?? documented) || statesResult(source, fn);
  if (yields || (fn?.generator && exits.values.length > 0)) {
    const givesNothing = exits.kind === "none" && !result && !whole?.includes(",");
    return yields && (exits.kind === "direct" || givesNothing) ? whole : undefined;
  }
  if (result) {
    const { variable, assignments } = result;
    // The type that the compiler infers may be narrower than the variable's, and the next use may rely on that.
    const [next] = usesOf(source, variable.identifiers[0] as Node, [cut.range[1], Infinity]) ?? [];
    const found = next && typeAt(source, next);
    const keepsType =
      !next ||
      !source.isTypeScript ||
      isNarrowedByChecker(source, next) === false ||
      (found?.from !== "checker" && (found?.isUnion === false || found?.kind === "boolean"));
    const isWanted = isStated || assignments.some(({ right }) => takesContext(right));
    const type = isWanted && keepsType ? writtenType(source, variable, cut.first) : undefined;
    return type && type.length <= LONGEST_TYPE ? promised(type) : undefined;
  }
  if (exits.values.length === 0) return isStated ? promised(exits.kind === "flag" ? "boolean" : "void") : undefined;

  const inner = fn?.async ? /^Promise<(.*)>$/.exec(whole ?? "")?.[1] : whole;
  if (inner === undefined) return undefined;
  const mayBePending = fn?.async && !awaits && exits.values.some((value) => mayBePromise(source, value));
  const members = [inner, ...(mayBePending ? [`Promise<${inner}>`] : [])];
  if (exits.kind === "value" && !/(^|\| )(undefined|any|unknown)$/.test(inner)) members.push("undefined");
  if (members.length > 1 && /=>| extends /.test(inner)) members[0] = `(${inner})`;
  return promised(members.join(" | "));
}

function mayBePromise(source: Source, node: Node): boolean {
  const [value, type] = [unwrap(node), typeOf(source, node)];
  if (isPrimitive(value) || /^((Object|Array)Expression|Literal)$/.test(value.type)) return false;
  return !type || checkerOf(source)?.getAwaitedType(type) !== type;
}

/** Whether one of `texts` names a type that the JSDoc of `fn`, or of a function around it, declares with `@template`. */
function usesTemplate(source: Source, fn: FunctionNode | undefined, texts: readonly string[]): boolean {
  if (!fn) return false;
  const tags = [...(docCommentOf(source, fn) ?? "").matchAll(/@template\s+(?:\{.*\}\s*)?\[?(\w+(?:, *\w+)*)/g)];
  const isUsed = (name: string): boolean => texts.some((text) => text.split(/\W/).includes(name));
  return (
    tags.some(([, names = ""]) => names.split(/, */).some(isUsed)) || usesTemplate(source, enclosingFunction(fn), texts)
  );
}

/** The type parameters of `fn` that the new function needs too. Undefined if it needs a name that it cannot have. */
function typeParametersFor(
  source: Source,
  { cut, fragment, home }: Outline,
  types: readonly string[],
  fn: FunctionNode | undefined,
): TSESTree.TSTypeParameter[] | undefined {
  const own = fn?.typeParameters?.params ?? [];
  if (!source.isTypeScript && usesTemplate(source, fn, [...types, source.text.slice(...cut.range)])) return undefined;
  const needed = new Set(
    [...fragment.variables.keys()].filter((variable) => isType(variable) && !canSee(home, variable)),
  );
  const addNamesOf = (text: string): void => {
    for (const [, query, name = ""] of text.matchAll(/(typeof )?([\p{ID_Start}$_][\p{ID_Continue}$]*)/gu)) {
      const variable = variableNamed(source, name, cut.first);
      // Any other word that matches a local value is the name of a property or a parameter.
      const isNamed = query !== undefined || /^(Type|ClassName|TSEnumName)$/.test(variable?.defs[0]?.type ?? "");
      if (variable && isNamed && !canSee(home, variable)) needed.add(variable);
    }
  };
  types.forEach(addNamesOf);
  // A set that grows while it is iterated is iterated to its new end, so this follows constraints too.
  for (const { defs } of needed) {
    const parameter = own.find((one) => one === defs[0]?.node);
    if (!parameter) return undefined;
    addNamesOf(source.code.getText(parameter));
  }
  return own.filter((parameter) => [...needed].some(({ defs }) => defs[0]?.node === parameter));
}
