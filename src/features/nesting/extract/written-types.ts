// The type of a variable as text, from its annotation, its first value and the tests around a use of it.
import type { TSESTree } from "@typescript-eslint/utils";
import { lastSegmentOf, pathOf, variableAt } from "../../../semantics/access-paths";
import { localCalleeOf } from "../../../semantics/classes";
import { endOf, Reach } from "../../../semantics/control/reachability";
import { compilerOptionsOf } from "../../../semantics/project/compiler";
import { declarationBehind, functionBehind } from "../../../semantics/project/exports";
import { declaredTypeOf } from "../../../semantics/types/annotations";
import { isAssertionCall, narrowingsOf, type Narrowing } from "../../../semantics/types/narrowing";
import {
  annotationTextAt,
  declaredTypeAt,
  literalKind,
  typeOfAnnotation,
  type TypeInfo,
} from "../../../semantics/types/type-at";
import {
  closest,
  contains,
  isCodeUnit,
  isExit,
  keyName,
  siblingOf,
  type FunctionNode,
  type Node,
  type Range,
} from "../../../syntax/nodes";
import {
  referencedVariable,
  referencesIn,
  resolveConstant,
  variableNamed,
  type Reference,
  type Variable,
} from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { quoted } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";

/** The type that `variable` is declared with, as it can be written at `at`. `checked` asks a checker, which is slow. */
export function writtenType(
  source: Source,
  variable: Variable,
  at: Node,
  checked?: () => string | undefined,
): string | undefined {
  const [name] = variable.identifiers;
  if (!name) return undefined;
  const annotated = declaredTypeOf(source, variable);
  const type =
    (annotated && typeOfAnnotation(source, annotated).print(at)) ??
    checked?.() ??
    declaredTypeAt(source, name)?.print(at);
  if (type !== undefined) return /^\d+$/.test(type) && !annotated ? "number" : type;
  return name.typeAnnotation || variable.defs.length > 1 ? undefined : typeOfBinding(source, name, at);
}

function typeOfBinding(source: Source, binding: Node, at: Node): string | undefined {
  const { parent } = binding;
  if (binding.type === "ObjectPattern" && binding.typeAnnotation) {
    return annotationTextAt(source, binding.typeAnnotation.typeAnnotation, at);
  }
  if (parent?.type === "Property" && parent.parent.type === "ObjectPattern") {
    return memberText(source, typeOfBinding(source, parent.parent, at), keyName(parent));
  }
  if (parent?.type !== "VariableDeclarator") return undefined;
  const loop = parent.parent.parent;
  if (loop.type === "ForOfStatement") return loop.await ? undefined : elementText(typeOfValue(source, loop.right, at));
  return parent.init ? typeOfValue(source, parent.init, at) : undefined;
}

/** `Props["item"]`, for a member of a type that has a name. */
function memberText(source: Source, object: string | undefined, key: string | undefined): string | undefined {
  const isNamed = /^\p{Lu}[\w.]+$/u.test(object ?? "") && key !== undefined && !key.startsWith("#");
  return isNamed ? `${object}[${quoted(source, key)}]` : undefined;
}

function elementText(list: string | undefined): string | undefined {
  return /^(?:readonly )?([\w.]+)\[\]$|^(?:Readonly)?(?:Array|Set)<([^<>]+)>$/
    .exec(list ?? "")
    ?.slice(1)
    .find(Boolean);
}

const CAST = /@type \{([^{}*]+)\} \*\/ \(\s*$/;
const TEST_OPERATOR = /^(!|[!=]==?|[<>]=?|in|instanceof)$/;
const NOT_GENERIC = /^(Date|Error|RegExp|URL|URLSearchParams|Headers|FormData|AbortController)$/;

function typeOfValue(source: Source, value: Node, at: Node): string | undefined {
  const cast = source.isTypeScript
    ? undefined
    : CAST.exec(source.text.slice(Math.max(0, value.range[0] - 100), value.range[0]));
  if (cast) return source.code.getTokenAfter(value)?.value === ")" ? cast[1] : undefined;
  switch (value.type) {
    case "TSAsExpression":
      return source.code.getText(value.typeAnnotation) === "const"
        ? undefined
        : annotationTextAt(source, value.typeAnnotation, at);
    case "UnaryExpression":
      return value.operator === "!" ? "boolean" : literalKind(value);
    case "BinaryExpression":
      if (TEST_OPERATOR.test(value.operator)) return "boolean";
      return value.operator === "+" ? sharedType(source, [value.left, value.right], at) : "number";
    case "LogicalExpression":
      return sharedType(source, [value.left, value.right], at);
    case "ConditionalExpression":
      return sharedType(source, [value.consequent, value.alternate], at);
    case "MemberExpression":
      if (keyName(value) === "length") return "number";
      if (heldNarrowings(source, value, value.range).length > 0) return undefined;
      if (value.computed) return trustsIndices(source) ? elementText(typeOfValue(source, value.object, at)) : undefined;
      return (
        declaredTypeAt(source, value)?.print(at) ??
        memberText(source, typeOfValue(source, value.object, at), keyName(value))
      );
    case "NewExpression": {
      const name = source.text.slice(value.callee.range[0], (value.typeArguments ?? value.callee).range[1]);
      const made = declarationBehind(source, value.callee)?.node ?? resolveConstant(source, value.callee);
      const isPlain = made.type === "ClassDeclaration" ? !made.typeParameters : NOT_GENERIC.test(name);
      return value.callee.type === "Identifier" && (isPlain || value.typeArguments) ? name : undefined;
    }
    case "AwaitExpression":
      return /^Promise<(.*)>$/.exec(typeOfValue(source, value.argument, at) ?? "")?.[1];
    case "UpdateExpression":
      return "number";
    case "TSNonNullExpression": {
      const type = typeOfValue(source, value.expression, at);
      return type && withoutNullish(type);
    }
    case "CallExpression":
      return typeOfCall(source, value, at);
    case "Identifier": {
      const variable = variableAt(source, value);
      const isEarlier =
        (variable?.defs[0]?.node.range[1] ?? Infinity) <= value.range[0] || variable?.defs[0]?.type === "Parameter";
      return variable && isEarlier
        ? testedType(source, value, writtenType(source, variable, at), value.range)
        : undefined;
    }
    default:
      return literalKind(value);
  }
}

const BUILT_IN_RESULTS: readonly (readonly [callee: RegExp, type: string])[] = [
  [/^(Math\.\w+|Date\.now|Number|parse(Int|Float))$|[\w)\]]\.(indexOf|lastIndexOf|findIndex|charCodeAt)$/, "number"],
  [/^(Boolean|Array\.isArray)$|[\w)\]/]\.(includes|test|has|some|every|startsWith|endsWith)$/, "boolean"],
  [/^String$|[\w)\]]\.(trim|toLowerCase|toUpperCase|toString|substring)$/, "string"],
  [/^(JSON\.stringify|path\.(join|resolve|relative|dirname|basename|extname|normalize))$/, "string"],
  [/^Object\.keys$|[\w)\]]\.split$/, "string[]"],
];

/** The annotation of the callee, also in another file if this one has imported every name in it. */
function typeOfCall(source: Source, call: TSESTree.CallExpression, at: Node): string | undefined {
  const local = localCalleeOf(source, call);
  const builtIn = local
    ? undefined
    : BUILT_IN_RESULTS.find(([callee]) => callee.test(source.code.getText(call.callee)));
  if (builtIn) return builtIn[1];
  if (!local && call.callee.type === "MemberExpression") {
    const known = typeOfMethodCall(source, call.callee, call.arguments[0], at);
    if (known) return known;
  }
  const { source: home, fn } =
    local || !source.isTypeScript ? { source, fn: local } : (functionBehind(source, call.callee) ?? {});
  const result = fn?.returnType?.typeAnnotation;
  if (!home || !fn) return undefined;
  if (!result) return givesTest(fn) ? "boolean" : undefined;
  if (result.type === "TSTypePredicate") return "boolean";
  if (fn.typeParameters || (fn.id && (home.code.getDeclaredVariables(fn)[0]?.defs.length ?? 0) > 1)) return undefined;
  const isShared = (reference: Reference): boolean => {
    const here = variableNamed(source, reference.identifier.name, at);
    return referencedVariable(reference) ? here?.defs[0]?.type === "ImportBinding" : here === undefined;
  };
  if (home === source) return annotationTextAt(source, result, at);
  return referencesIn(home, result.range).every(isShared) ? annotationTextAt(home, result, result) : undefined;
}

function typeOfMethodCall(
  source: Source,
  callee: TSESTree.MemberExpression,
  argument: Node | undefined,
  at: Node,
): string | undefined {
  const isRegExp = (node: Node | undefined): boolean => !!node && "regex" in resolveConstant(source, node);
  const method = keyName(callee);
  if (method === "exec" && isRegExp(callee.object)) return "RegExpExecArray | null";
  const receiver = /^(match|slice|replace(All)?|join)$/.test(method ?? "")
    ? typeOfValue(source, callee.object, at)
    : undefined;
  if (receiver === "string") {
    return method !== "match" ? "string" : isRegExp(argument) ? "RegExpMatchArray | null" : undefined;
  }
  if (!receiver || !/^[\w.]+(\[\])+$/.test(receiver)) return undefined;
  return method === "join" ? "string" : receiver;
}

/** Whether all that the function does is return the outcome of comparisons. */
function givesTest({ body, async, generator }: FunctionNode): boolean {
  const [only, second] = body.type === "BlockStatement" ? body.body : [];
  const value = only?.type === "ReturnStatement" && !second ? only.argument : body;
  const isTest = (node: Node | null): boolean =>
    node?.type === "LogicalExpression"
      ? isTest(node.left) && isTest(node.right)
      : (node?.type === "UnaryExpression" || node?.type === "BinaryExpression") && TEST_OPERATOR.test(node.operator);
  return !async && !generator && isTest(value);
}

function trustsIndices(source: Source): boolean {
  const configs = compilerOptionsOf(source);
  return configs.length > 0 && !configs.some((options) => options.noUncheckedIndexedAccess);
}

function sharedType(source: Source, values: readonly [Node, Node], at: Node): string | undefined {
  // `a ? "x" : "y"` has the type `"x" | "y"`, which the code may rely on.
  if (values.every((value) => value.type === "Literal" && typeof value.value === "string")) return undefined;
  const [first, second] = values.map((value) => typeOfValue(source, value, at));
  return first === second ? first : undefined;
}

/** The places whose narrowing of `use` is likely to hold where `range` starts, for want of a checker. */
export function heldNarrowings(source: Source, use: Node, range: Range): Narrowing[] {
  return narrowingsOf(source, use).filter(({ node, by }) => {
    if (node.range[0] >= range[0] || !contains((closest(node, isCodeUnit) ?? node).range, range)) return false;
    if (!isLikely(source, use, { node, by })) return false;
    if (by === "assignment" || by === "assertion") return true;
    const holder = closest(node, ({ type }) => /(Statement|Declarator)$/.test(type));
    // A cut that takes in the code after its `if` still starts under that test.
    if (!holder || holder.range[1] > range[0] || holder.type === "VariableDeclarator") return true;
    const arms = holder.type === "IfStatement" ? [holder.consequent] : [];
    return !!findNode(source, holder, isExit, isCodeUnit) || arms.some((arm) => endOf(source, arm) !== Reach.yes);
  });
}

const DISCRIMINANT = /^(_*(type|kind|tag|typename)|(node|tag)Type|status|ok|success|done|error|valid)$/;

/** With a type or a callee from another file, only names tell: `if (options.verbose)` or `save(node)` narrows nothing. */
export function isLikely(source: Source, use: Node, { node, by }: Narrowing): boolean {
  const { parent } = node;
  const declared = (): TypeInfo | undefined => declaredTypeAt(source, use);
  if (by === "member") {
    const key = lastSegmentOf(pathOf(node) === pathOf(use) && parent ? parent : node) ?? "";
    return DISCRIMINANT.test(key) || declared()?.isUnion === true;
  }
  if (by === "assignment") {
    const type = use.type === "Identifier" ? declared() : undefined;
    return !type || (type.isUnion === true && type.kind !== "boolean") || /["']\]$/.test(type.print(use) ?? "");
  }
  if (parent?.type !== "CallExpression" || parent.callee === node) return true;
  const name = lastSegmentOf(parent.callee) ?? "";
  if (by === "assertion") return isAssertionCall(source, parent) ?? /^(ensure|expect|ok)[A-Z]?[a-z]*$/.test(name);
  return (
    /^_?(is|has)([A-Z_]|$)/.test(name) ||
    localCalleeOf(source, parent)?.returnType?.typeAnnotation.type === "TSTypePredicate"
  );
}

/** What the tests before `range` make of the `declared` type of `use`. Undefined where that takes a checker. */
export function testedType(source: Source, use: Node, declared: string | undefined, range: Range): string | undefined {
  const narrowings = heldNarrowings(source, use, range);
  if (narrowings.length === 0) return declared;
  if (narrowings.some(({ by }) => by === "assignment")) return undefined;
  const facts = narrowings.map(({ node }) => factAbout(source, node, use, range));
  const named = facts.findLast((fact) => fact && fact !== "present" && fact !== "nothing");
  if (named || facts.includes(undefined) || declared === undefined) return named;
  return facts.includes("present") ? withoutNullish(declared) : declared;
}

function withoutNullish(type: string): string {
  const present = type.replace(/ \| (null|undefined)\b(?=( \| (null|undefined))*$)|^(null|undefined) \| /g, "");
  return /["']\]$/.test(present) ? `NonNullable<${present}>` : present;
}

/** What one test of `path` shows in `range`: a type, that it is "present", or "nothing". Undefined if it is too subtle. */
function factAbout(source: Source, path: Node, use: Node, range: Range): string | undefined {
  const { parent } = path;
  const operand = parent?.type === "UnaryExpression" && parent.operator === "typeof" ? parent : path;
  const test = operand.parent?.type === "BinaryExpression" ? operand.parent : undefined;
  if (pathOf(path) !== pathOf(use) || parent?.type === "CallExpression") return undefined;
  if (!test) {
    const chain = parent?.type === "MemberExpression" ? closest(path, ({ type }) => type === "ChainExpression") : path;
    const isMemberTest = parent?.type === "MemberExpression" && !parent.optional;
    return !chain || isMemberTest || /^(Binary|Switch)/.test(chain.parent?.type ?? "")
      ? undefined
      : outcomeAt(source, chain, range)
        ? "present"
        : "nothing";
  }
  const outcome = outcomeAt(source, test, range);
  const holds = outcome === undefined ? undefined : outcome !== test.operator.startsWith("!");
  const other = source.code.getText(test.right);
  if (/^(null|undefined)$/.test(other) && operand === path) return holds === false ? "present" : "nothing";
  if (test.operator === "instanceof") return holds ? other : undefined;
  return holds && operand !== path ? /^["'](string|number|boolean)["']$/.exec(other)?.[1] : undefined;
}

/** Whether `test` was truthy or falsy, if control has come to `range`. */
function outcomeAt(source: Source, test: Node, range: Range): boolean | undefined {
  const { parent } = test;
  if (parent?.type === "IfStatement") {
    if (contains(parent.range, range)) return contains(parent.consequent.range, range);
    const isPassed =
      !!siblingOf(parent) &&
      contains(parent.parent.range, range) &&
      endOf(source, parent.consequent) <= Reach.inferredNo;
    return isPassed ? false : undefined;
  }
  if (parent?.type === "WhileStatement") return contains(parent.range, range) || undefined;
  if (parent?.type !== "LogicalExpression" && parent?.type !== "UnaryExpression") return undefined;
  const outer = outcomeAt(source, parent, range);
  if (parent.type === "UnaryExpression") return outer === undefined ? undefined : !outer;
  return parent.operator === (outer ? "&&" : "||") ? outer : undefined;
}
