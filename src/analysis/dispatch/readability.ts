import { isFunction, keyName, unwrap, type Node } from "../../syntax/nodes";
import { isGlobal } from "../../syntax/scope";
import { perSource, type Source } from "../../syntax/source";
import { findNode } from "../../syntax/walk";
import type { Arm, Dispatch } from "./model";
import { isCall, resultOf, type Outcome } from "./outcome";
import type { Table } from "./table";

// A table has to be easier to read than the code that it replaces. These limits say where it stops being so.

const MOST_STATEMENTS = 3;
const MOST_LINES = 6;
const MOST_INPUTS = 4;
/** Every key is a line of a table, where a switch stacks its labels over one body. */
const MOST_KEYS_PER_VALUE = 3;
const MOST_KEYS_PER_HANDLER = 2;

/** The arms that a dispatch has. An empty case is none, and neither is a `return undefined` that only spells out the end. */
export function armCount(source: Source, { arms, fallback }: Dispatch): number {
  const counts = (arm: Arm): boolean => {
    const [first] = arm.body;
    if (!arm.isImplied || first?.type !== "ReturnStatement") return first !== undefined || arm === fallback;
    return first.argument !== null && !isGlobal(source, first.argument, "undefined");
  };
  return arms.filter(counts).length;
}

/** Whether each arm only returns, throws, calls, or assigns the common target, in a few lines. */
export function hasShortArms(source: Source, outcome: Outcome): boolean {
  const { dispatch, steps, mode } = outcome;
  const isShort = ({ body, isUnwritten }: Arm): boolean => {
    const [first, last] = [body[0], body.at(-1)];
    if (!first || !last) return !isUnwritten;
    if (body.length > MOST_STATEMENTS || last.loc.end.line - first.loc.start.line >= MOST_LINES) return false;
    const ends = /^(Return|Throw)Statement$/.test(last.type) || isCall(last) || resultOf(source, outcome, last);
    const leadsUp = body.slice(0, -1).every((statement) => isCall(statement) || isNeverCheck(statement));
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

export function isEasierToRead({ columns }: Table): boolean {
  return columns.every(({ outcome: { steps, dispatch }, constants, inputs }) => {
    const keys = steps.reduce((count, { arm }) => count + arm.keys.length, 0);
    if (constants) return keys <= steps.length * MOST_KEYS_PER_VALUE;
    return keys <= steps.length * MOST_KEYS_PER_HANDLER && inputs.length <= MOST_INPUTS && !isOnLength(dispatch);
  });
}

/** A switch on a number of arguments, with a call for each, is written for speed. */
function isOnLength({ selectors: [selector] }: Dispatch): boolean {
  const path = unwrap(selector);
  return path.type === "MemberExpression" && keyName(path) === "length";
}

const MANY_VARS = 10;

/** Whether a file keeps to ES5, whatever its `ecmaVersion` allows, so that a `Map` of arrows would be out of place. */
export function keepsToOldSyntax(source: Source): boolean {
  return syntaxAgeOf(source).isOld;
}

const syntaxAgeOf = perSource(({ code, isTypeScript }) => {
  let vars = 0;
  for (const { type, value } of isTypeScript ? [] : code.ast.tokens) {
    if (type === "Template" || /^(const|let|class|=>|import|export)$/.test(value)) return { isOld: false };
    if (value === "var") vars++;
  }
  return { isOld: vars >= MANY_VARS };
});
