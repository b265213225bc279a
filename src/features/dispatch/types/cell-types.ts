// The type of a column of a table: one that each cell fits, and that the code around the lookup takes as it took each cell.
import type { TSESTree } from "@typescript-eslint/utils";
import type * as ts from "typescript";
import { variableAt } from "../../../semantics/access-paths";
import { localCalleeOf } from "../../../semantics/classes";
import { constantOf } from "../../../semantics/constants";
import { annotationAt, declaredAt, isPlainPrimitive } from "../../../semantics/types/annotations";
import {
  checkerOf,
  intrinsicName,
  isOpaque,
  servicesOf,
  typeOf,
  unionParts,
  type Type,
} from "../../../semantics/types/checker";
import { documentedResultOf } from "../../../semantics/types/jsdoc";
import { isIndifferent } from "../../../semantics/types/narrowing";
import { typeText } from "../../../semantics/types/print";
import { annotationTextAt, literalKind, typeAt } from "../../../semantics/types/type-at";
import { closest, enclosingFunction, isCall, isFunction, type FunctionNode, type Node } from "../../../syntax/nodes";
import { isGlobal } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import type { Doubt } from "../plan/plan";
import { enumOf } from "./key-type";

export interface CellType {
  readonly text: string;
  /** Whether it is what the compiler would infer from the cells. */
  readonly isInferred?: boolean;
  readonly doubt?: Doubt | undefined;
}

const LONGEST = 60;

/** The type of expressions that each stand in the same place of an arm. `rest` is the default's, which stays there. */
export function valueTypeOf(
  source: Source,
  cells: readonly Node[],
  rest: Node | undefined,
  at: Node,
): CellType | undefined {
  const absent = new Set(cells.flatMap((cell) => absentName(source, cell) ?? []));
  const present = cells.filter((cell) => !absentName(source, cell));
  const [first] = present;
  if (!first || isUnderConstAssertion(source, first) || mayNarrowOperand(source, first)) return undefined;
  const kinds = new Set(present.map((cell) => kindOf(source, cell)));
  const kind = kinds.size === 1 ? kindOf(source, first) : undefined;
  const annotation = annotationFor(source, first);
  const written = annotation && withoutAbsent(source, annotation, at);
  const isInferredResult = first.parent?.type === "ReturnStatement" && !annotation;

  let type: CellType | undefined;
  if (
    kind &&
    ((kind === "boolean" && first.parent?.type !== "Property") ||
      written?.split(" | ").includes(kind) ||
      takesPrimitive(source, first))
  ) {
    type = { text: kind };
  } else if (isInferredResult) type = inferredResultType(source, present, rest, kind, at);
  else if (written && written.length <= LONGEST && !(isTarget(first) && checkerOf(source))) {
    // An assignment narrows a union to the members that the value may be, and later code may rely on that.
    const mayNarrow = isTarget(first) && typeAt(source, first.parent.left)?.isUnion !== false;
    type = { text: written, doubt: mayNarrow ? "guessed-types" : undefined };
  } else type = checkerOf(source) ? fromContext(source, present, at) : guessed(source, present, kind);
  if (!type) {
    return absent.size === 0 && areSiblings(source, cells)
      ? { text: `typeof ${source.code.getText(first)}`, isInferred: true, doubt: "guessed-types" }
      : undefined;
  }
  const text = [absent.size > 0 && type.text.includes("=>") ? `(${type.text})` : type.text, ...absent].join(" | ");
  return { ...type, text, isInferred: text === literalKind(first) };
}

/** "string", "number" or "boolean" for a literal or a constant that holds one, and the enum's name for a member. */
function kindOf(source: Source, cell: Node): string | undefined {
  if (cell.type === "MemberExpression") return enumOf(source, cell);
  const isPlain = /^(Identifier|BinaryExpression)$/.test(cell.type) && !checkerOf(source);
  const kind = isPlain ? typeof constantOf(source, cell)?.value : "";
  return kind === "string" || kind === "number" ? kind : literalKind(cell);
}

/** Imports from one package or folder, such as icons, are likely to be of one type. `LIMIT` would have its own. */
function areSiblings(source: Source, cells: readonly Node[]): boolean {
  const origins = new Set(
    cells.map((cell) => {
      const origin = variableAt(source, cell)?.defs[0]?.parent;
      const isUnseen = origin?.type === "ImportDeclaration" && constantOf(source, cell)?.isGuess !== false;
      return (
        isUnseen && /[a-z]/.test(source.code.getText(cell)) && origin.source.value.replace(/(?<!^@[^/]*)\/[^/]*$/, "")
      );
    }),
  );
  return !checkerOf(source) && origins.size === 1 && !origins.has(false);
}

function absentName(source: Source, cell: Node): string | undefined {
  if (isGlobal(source, cell, "undefined")) return "undefined";
  return cell.type === "Literal" && cell.raw === "null" ? "null" : undefined;
}

const isTarget = (cell: Node): cell is Node & { parent: TSESTree.AssignmentExpression } =>
  cell.parent?.type === "AssignmentExpression";

/** In `{ kind: "a" } as const`, each arm has a type of its own. */
function isUnderConstAssertion(source: Source, cell: Node): boolean {
  const around = closest(cell, ({ type }) => type === "TSAsExpression" || type.endsWith("Statement"));
  return around?.type === "TSAsExpression" && source.code.getText(around.typeAnnotation) === "const";
}

/** `item.kind === "a"` narrows `item`, which a comparison with a variable does not. */
function mayNarrowOperand(source: Source, { parent }: Node): boolean {
  if (parent?.type !== "BinaryExpression" || !/^([!=]==?|in|instanceof)$/.test(parent.operator)) return false;
  return ![parent.left, parent.right].some((side) => isPlainPrimitive(annotationAt(source, side)));
}

/** The declared result of a function; for an async one, without its `Promise`. */
export function resultAnnotationOf(fn: FunctionNode | undefined): TSESTree.TypeNode | undefined {
  const annotation = fn?.generator ? undefined : fn?.returnType?.typeAnnotation;
  if (!fn?.async) return annotation;
  return annotation?.type === "TSTypeReference" ? annotation.typeArguments?.params[0] : undefined;
}

/** The annotation that a value has to fit: that of the function's result, of the target, or of a parameter in this file. */
function annotationFor(source: Source, cell: Node): TSESTree.TypeNode | string | undefined {
  const { parent } = cell;
  if (parent?.type === "ReturnStatement") {
    const fn = enclosingFunction(cell);
    const documented = fn && !source.isTypeScript ? documentedResultOf(source, fn, fn.async) : undefined;
    return documented && !documented.isGeneric ? documented.members.join(" | ") : resultAnnotationOf(fn);
  }
  if (isTarget(cell)) return cell.parent.operator === "=" ? declaredAt(source, cell.parent.left)?.type : undefined;
  if (!parent || !isCall(parent) || (variableAt(source, parent.callee)?.defs.length ?? 0) > 1) return undefined;
  const parameter = localCalleeOf(source, parent)?.params[parent.arguments.findIndex((argument) => argument === cell)];
  return parameter?.type === "Identifier" ? parameter.typeAnnotation?.typeAnnotation : undefined;
}

function withoutAbsent(source: Source, annotation: TSESTree.TypeNode | string, at: Node): string | undefined {
  if (typeof annotation !== "string" && annotation.type === "TSTypePredicate") return "boolean";
  const parts =
    typeof annotation === "string"
      ? annotation.split(" | ")
      : (annotation.type === "TSUnionType" ? annotation.types : [annotation]).map((part) =>
          annotationTextAt(source, part, at),
        );
  const isUsable = parts.every(
    (part) => part && !/^(any|unknown)$/.test(part) && (parts.length === 1 || !part.includes("=>")),
  );
  return isUsable
    ? parts.filter((part) => !/^(null|undefined|void)$/.test(part ?? "")).join(" | ") || undefined
    : undefined;
}

/** Whether a literal is widened where it stands anyway, or is used as any string or number would be. */
function takesPrimitive(source: Source, cell: Node): boolean {
  const { parent } = cell;
  if (isIndifferent(cell) || parent?.type === "BinaryExpression" || parent?.type === "ThrowStatement") return true;
  if (parent?.type === "NewExpression") return /^(Type|Range|Syntax)?Error$/.test(source.code.getText(parent.callee));
  const fn =
    parent?.type === "Property" && parent.parent.parent.type === "ReturnStatement"
      ? enclosingFunction(cell)
      : undefined;
  if (!isTarget(cell)) return fn?.type === "FunctionDeclaration" && !fn.returnType;
  const { operator, left } = cell.parent;
  const declarator = variableAt(source, left)?.defs[0]?.node;
  const isUnannotated =
    declarator?.type === "VariableDeclarator" && declarator.id.type === "Identifier" && !declarator.id.typeAnnotation;
  return (
    /^[-+*/%]=$/.test(operator) || (isUnannotated && (!declarator.init || literalKind(declarator.init) !== undefined))
  );
}

function contextOf(source: Source, node: Node): Type | undefined {
  const compilerNode = servicesOf(source)?.esTreeNodeToTSNodeMap.get(node);
  return compilerNode && checkerOf(source)?.getContextualType(compilerNode as ts.Expression);
}

/** The cells widened, if the place where they stand takes that, or else the type that the place asks for. */
function fromContext(source: Source, cells: readonly Node[], at: Node): CellType | undefined {
  const checker = checkerOf(source);
  const contexts = new Set(cells.map((cell) => contextOf(source, cell)));
  const [[context], [first]] = [contexts, cells];
  // An overload or a type argument that depends on the cell gives each arm a context of its own.
  if (!checker || !first || contexts.size > 1 || (context && intrinsicName(context) === "error")) return undefined;
  const types = cells.flatMap((cell) => typeOf(source, cell) ?? []);
  const wide = types.map((type) => checker.getWidenedType(checker.getBaseTypeOfLiteralType(type)));
  const fits = !context || wide.every((type) => checker.isTypeAssignableTo(type, context));
  const asked = context && !isOpaque(context) ? context.getNonNullableType() : undefined;
  const isReached = (part: Type): boolean =>
    types.flatMap(unionParts).some((type) => checker.isTypeAssignableTo(type, part));
  const isWhole = asked && (!isTarget(first) || unionParts(asked).every(isReached));
  const text =
    (fits ? unionText(source, wide, first, at) : undefined) ?? unionText(source, isWhole ? [asked] : types, first, at);
  return text ? { text } : undefined;
}

export function unionText(source: Source, types: readonly Type[], origin: Node, at: Node): string | undefined {
  const texts = new Set(
    [...new Set(types)].map((type) => (isOpaque(type) ? undefined : typeText(source, type, origin, at))),
  );
  const union = [...texts].map((text) => (texts.size > 1 && text?.includes("=>") ? `(${text})` : text)).join(" | ");
  return texts.has(undefined) || union.length > LONGEST || /\bany\b/.test(union) ? undefined : union;
}

/** A string such as "warning" or "top-left" may well be the member of a union. A sentence, a colour or a path is not. */
const isWord = (cell: Node): boolean => cell.type === "Literal" && /^["'][a-z][\w.:-]*["']$/i.test(cell.raw);

function literalUnion(source: Source, cells: readonly Node[]): string | undefined {
  const union = [...new Set(cells.map((cell) => source.code.getText(cell)))].join(" | ");
  return union.length <= LONGEST && cells.every(({ type }) => type === "Literal") ? union : undefined;
}

/** With no checker and no annotation, only the look of the literals says what they have to fit. */
function guessed(source: Source, cells: readonly Node[], kind: string | undefined): CellType | undefined {
  const text = kind && cells.every(isWord) ? literalUnion(source, cells) : kind;
  return text ? { text, doubt: "guessed-types" } : undefined;
}

/**
 * A function without a return type gives the union of its literals, which widens in `let size = sizeOf(name)`.
 * No annotation does both, so the table's type has to suit the callers.
 */
function inferredResultType(
  source: Source,
  cells: readonly Node[],
  rest: Node | undefined,
  kind: string | undefined,
  at: Node,
): CellType | undefined {
  const checker = checkerOf(source);
  const [first] = cells;
  const fn = first && enclosingFunction(first);
  if (!first || !fn) return undefined;
  // A callback's result may have to fit the type that the callback is given as.
  const asked = contextOf(source, first);
  if (asked && !isOpaque(asked) && !asked.isTypeParameter()) return fromContext(source, cells, at);
  const types = cells.flatMap((cell) => typeOf(source, cell) ?? []);
  const widened = types.flatMap((type) => checker?.getBaseTypeOfLiteralType(type) ?? []);
  const text = kind ?? (checker && unionText(source, widened, first, at));
  if (!text) return undefined;
  const restType = rest && !literalKind(rest) ? typeAt(source, rest)?.print(at) : undefined;
  const isBuilt = (node: Node | undefined): boolean => node?.type === "TemplateLiteral" && node.expressions.length > 0;
  const isWide =
    restType === text || [rest, ...cells].some(isBuilt) || (!kind && !types.some((type) => type.isLiteral()));
  const callers = callsOf(source, fn);
  const fits = (call: Node): boolean => takesWideResult(source, call, widened);
  if (isWide || (callers.calls.every(fits) && callers.areAll)) return { text };

  // A literal of the default that is in no row still widens, and takes the others with it.
  const union = kind && literalUnion(source, cells);
  const stillWidens =
    rest &&
    literalKind(rest) === kind &&
    !cells.some((cell) => source.code.getText(cell) === source.code.getText(rest));
  const isNeeded = !callers.calls.every(fits) && (!!checker || cells.every(isWord));
  if (!isNeeded && !cells.every(isWord)) return { text, doubt: "inferred-literals" };
  return union ? { text: union, doubt: stillWidens ? undefined : "inferred-literals" } : undefined;
}

/** The calls of a function in this file, and whether there can be no other. */
function callsOf(source: Source, fn: FunctionNode): { calls: Node[]; areAll: boolean } {
  const declaration = fn.type === "FunctionDeclaration" ? fn : fn.parent.type === "VariableDeclarator" && fn.parent;
  const [variable] = declaration ? source.code.getDeclaredVariables(declaration) : [];
  const uses = variable?.references.filter(({ init }) => !init).map(({ identifier }) => identifier) ?? [];
  const calls = fn.async
    ? []
    : uses.flatMap((use): Node[] =>
        use.parent.type === "CallExpression" && use.parent.callee === use ? [use.parent] : [],
      );
  const holder = declaration && closest(declaration, (node) => node.type.startsWith("Export") || isFunction(node));
  const isHidden = declaration && !(holder && holder.type.startsWith("Export")) && source.kind === "plain";
  return {
    calls,
    areAll: isHidden && !variable?.identifiers[0]?.typeAnnotation && !!variable && calls.length === uses.length,
  };
}

function takesWideResult(source: Source, call: Node, widened: readonly Type[]): boolean {
  const { parent } = call;
  if (parent?.type === "VariableDeclarator" && parent.parent.kind === "let" && !parent.id.typeAnnotation) return true;
  const context = contextOf(source, call);
  return (
    takesPrimitive(source, call) ||
    (!!context && widened.every((type) => checkerOf(source)?.isTypeAssignableTo(type, context)))
  );
}
