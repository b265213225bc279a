import { lastSegmentOf, pathOf, variableAt } from "../../../semantics/access-paths";
import { constantOf, UNKNOWN } from "../../../semantics/constants";
import { heldValueOf } from "../../../semantics/initialisation";
import { leadingComments } from "../../../syntax/comments";
import { docCommentOf } from "../../../syntax/functions";
import { chainOf, enclosingFunction, isFunction, statementsOf, unwrap, type Node } from "../../../syntax/nodes";
import { isGlobal } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import type { HandlerBody, Input } from "../plan/handler-inputs";
import type { Column, Table } from "../plan/table";
import { isCallStatement, resultOf, type ArmResults, type Step } from "./arm-results";
import { comparisonOf } from "./comparisons";
import { mayStartDispatch, withoutBraces, type Arm, type Dispatch, type Head } from "./dispatch";

// A table has to be easier to read than the code that it replaces. These limits say where it stops being so.

const MOST_STATEMENTS = 3;
const MOST_LINES = 6;
const MOST_INPUTS = 4;
/** Every key is a line of a table, where a switch stacks its labels over one body. */
const MOST_KEYS_PER_VALUE = 3;
const MOST_KEYS_PER_HANDLER = 1.5;
/** Up to these sizes, a table is short however its keys are grouped. */
const FEW_VALUES = 12;
const FEW_HANDLERS = 8;
const FEW_MIXED = 6;
const MOST_UNUSED_PARAMETERS = 2;
const FEWEST_GUESSED_KEYS = 4;

/** The arms that a dispatch has. An empty case is none, and neither is a `return undefined` that only spells out the end. */
export function armCount(source: Source, { arms, fallback }: Dispatch): number {
  const counts = (arm: Arm): boolean => {
    const [first] = arm.body;
    if (!arm.isImplied || first?.type !== "ReturnStatement") return first !== undefined || arm === fallback;
    return !!first.argument && !isGlobal(source, first.argument, "undefined");
  };
  return arms.filter(counts).length;
}

/** A look at the syntax alone, which spares most switches and chains all further work. */
export function mayHaveShortArms(head: Head): boolean {
  if (!mayStartDispatch(head)) return false;
  const arms = head.type === "SwitchStatement" ? head.cases : chainOf(head).map(({ consequent }) => consequent);
  return arms.every((arm) => {
    const statements = withoutBraces(statementsOf(arm));
    return statements.length <= MOST_STATEMENTS + 1 && statements.every(isSimple);
  });
}

function isSimple(statement: Node): boolean {
  return /^(Return|Expression|Break|Throw|Block)Statement$/.test(statement.type) || isNeverCheck(statement);
}

/** Whether each arm only returns, throws, calls, or assigns the common target, in a few lines. */
export function hasShortArms(source: Source, outcome: ArmResults): boolean {
  const { dispatch, steps, mode } = outcome;
  const isShort = ({ body, isUnwritten }: Arm): boolean => {
    const [first, last] = [body[0], body.at(-1)];
    if (!first || !last) return !isUnwritten;
    if (body.length > MOST_STATEMENTS || last.loc.end.line - first.loc.start.line >= MOST_LINES) return false;
    const ends =
      /^(Return|Throw)Statement$/.test(last.type) || isCallStatement(last) || resultOf(source, outcome, last);
    const leadsUp = body.slice(0, -1).every((statement) => isCallStatement(statement) || isNeverCheck(statement));
    return !!ends && leadsUp && !body.some((statement) => findNode(source, statement, isLongFunction));
  };
  const idle = steps.filter(({ arm }) => arm.body.length === 0).length;
  return dispatch.arms.every(isShort) && idle <= (mode === "effect" ? steps.length / 4 : 0);
}

/** `const unhandled: never = kind`, or `kind satisfies never`. */
export function isNeverCheck(statement: Node): boolean {
  if (statement.type === "VariableDeclaration") {
    return statement.declarations[0].id.typeAnnotation?.typeAnnotation.type === "TSNeverKeyword";
  }
  const expression = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  return expression?.type === "TSSatisfiesExpression" && expression.typeAnnotation.type === "TSNeverKeyword";
}

function isLongFunction(node: Node): boolean {
  return isFunction(node) && node.body.type === "BlockStatement" && node.loc.start.line !== node.loc.end.line;
}

export function isEasierToRead(source: Source, { columns, doubt }: Table): boolean {
  return columns.every((column) => {
    const { steps } = column.outcome;
    if (doubt === "guessed-keys" && !isPlainGain(source, column)) return false;
    if (column.constants) return !hasTooManyKeys(column.outcome);
    return hasPlainKeys(source, steps) && hasPlainParameters(column) && hasPlainBodies(steps);
  });
}

/** Whether not even a table of values would be short. */
export function hasTooManyKeys({ steps }: ArmResults): boolean {
  return keyCount(steps) > Math.max(FEW_VALUES, steps.length * MOST_KEYS_PER_VALUE);
}

/** What a table has to be if its reader must also vouch for its keys. */
function isPlainGain(source: Source, { outcome: { steps }, awaiting }: Column): boolean {
  const keys = keyCount(steps);
  if (keys > steps.length || awaiting === "inside") return false;
  return keys >= FEWEST_GUESSED_KEYS || !hasUnknownKey(source, steps);
}

/** Whether the default goes on comparing the selector with a constant, so that a table would hold only part of the choice. */
export function goesOnInDefault(source: Source, { fallback, id }: Dispatch): boolean {
  const only = fallback?.body[0];
  const value = only?.type === "ReturnStatement" ? only.argument : undefined;
  return value?.type === "ConditionalExpression" && comparisonOf(source, value.test)?.id === id;
}

function hasUnknownKey(source: Source, steps: readonly Step[]): boolean {
  return steps.some(({ arm }) => arm.keys.flat().some((label) => constantOf(source, label)?.value === UNKNOWN));
}

function keyCount(steps: readonly Step[]): number {
  return steps.reduce((count, { arm }) => count + arm.keys.length, 0);
}

/** Handlers are not repeated for key after key, nor wrapped around what are mostly constants. */
function hasPlainKeys(source: Source, steps: readonly Step[]): boolean {
  const keys = keyCount(steps);
  const isConstant = ({ before, closing, value }: Step): boolean =>
    before.length === 0 && (!closing || !value || constantOf(source, value) !== undefined);
  const constants = keyCount(steps.filter(isConstant));
  const wrapsConstants = constants < keys && constants * 2 >= keys;
  return !(wrapsConstants && keys > FEW_MIXED) && keys <= Math.max(FEW_HANDLERS, steps.length * MOST_KEYS_PER_HANDLER);
}

/** The handlers share their inputs, so that few have to list parameters only to reach a later one. */
function hasPlainParameters({ inputs, pieces }: Column): boolean {
  let padding = 0;
  for (const piece of pieces.values()) {
    const unused = paddingOf(inputs, [piece]);
    // `(a, b) => b` only echoes.
    if (unused > MOST_UNUSED_PARAMETERS || (unused > 0 && piece[0]?.type === "Identifier")) return false;
    padding += unused;
  }
  return inputs.length <= MOST_INPUTS && padding * 2 <= pieces.size;
}

/** How many parameters a function that runs `pieces` lists only to reach a later one. */
export function paddingOf(inputs: readonly Input[], pieces: readonly HandlerBody[]): number {
  const isUsed = inputs.map(({ uses }) => pieces.some((piece) => uses.has(piece)));
  return isUsed.slice(0, isUsed.lastIndexOf(true) + 1).filter((used) => !used).length;
}

/** An expression that was wrapped to fit under `return` is harder to read after a key and a parameter list. */
function hasPlainBodies(steps: readonly Step[]): boolean {
  return steps.filter(({ value }) => value && isWrapped(value)).length * 4 <= steps.length;
}

/** Whether an expression runs over several lines, other than between one pair of brackets or as text. */
export function isWrapped(node: Node): boolean {
  const inner = unwrap(node);
  if (node.loc.start.line === node.loc.end.line) return false;
  if (inner.type === "TemplateLiteral") return !inner.quasis.some(({ value }) => value.raw.includes("\n"));
  if (inner.type === "CallExpression" || inner.type === "NewExpression") {
    return inner.callee.loc.start.line !== inner.callee.loc.end.line;
  }
  return !/^((Object|Array)Expression|JSX\w+)$/.test(inner.type);
}

const ABOUT_SPEED = /\b(hot|fast(er|est)?|perf|performance|jump table|(mono|mega)morphic|inlin(ed|able|ing)|speed)\b/i;

/** Whether the dispatch is written for speed, which a table would cost: in a scanner, unrolled, or by its own word. */
export function isForSpeed(source: Source, { dispatch, steps }: ArmResults): boolean {
  const { head, selectors } = dispatch;
  const variable = variableAt(source, selectors[0]);
  const origin = unwrap((variable && heldValueOf(source, variable)) ?? selectors[0]);
  const name = lastSegmentOf(origin) ?? "";
  const isSpan = origin.type === "BinaryExpression" && origin.operator === "-" && lastSegmentOf(origin.left) === "end";
  if (isSpan || /^(charCodeAt|codePointAt|cc)$/.test(name) || pathOf(origin) === 'arguments["length"]') return true;

  // An arm for each count of arguments, or for each remainder, that indexes its way through them.
  const isCount = name === "length" || (origin.type === "BinaryExpression" && /^[-&]$/.test(origin.operator));
  const isIndexing = (node: Node): boolean => node.type === "MemberExpression" && node.computed;
  const isUnrolledCall = (node: Node): boolean => node.type === "CallExpression" && node.arguments.some(isIndexing);
  if (isCount && steps.some(({ arm }) => arm.body.some((node) => findNode(source, node, isUnrolledCall)))) return true;

  const fn = enclosingFunction(head);
  const remarks = [...leadingComments(source, head).map(({ value }) => value), (fn && docCommentOf(source, fn)) ?? ""];
  return remarks.some((remark) => ABOUT_SPEED.test(remark) && /switch|dispatch|table|\bmap\b|lookup|hot/i.test(remark));
}

const MANY_VARS = 10;
const NEW_WORDS = new Set(["const", "let", "class", "=>", "import", "export"]);

/** Whether a file keeps to ES5, whatever its `ecmaVersion` allows, so that a `Map` of arrows would be out of place. */
export function keepsToOldSyntax(source: Source): boolean {
  return syntaxAgeOf(source).isOld;
}

const syntaxAgeOf = perSource(({ code, isTypeScript }) => {
  let vars = 0;
  for (const { type, value } of isTypeScript ? [] : code.ast.tokens) {
    if (type === "Template" || NEW_WORDS.has(value)) return { isOld: false };
    if (value === "var") vars++;
  }
  return { isOld: vars >= MANY_VARS };
});
