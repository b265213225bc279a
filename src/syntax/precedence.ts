// When an expression needs brackets.
import type { Node } from "./nodes";

/** How tightly expressions bind, for the levels that fixes write. */
export const Precedence = {
  sequence: 0,
  assignment: 1,
  conditional: 2,
  coalesce: 3,
  or: 4,
  and: 5,
  bitwise: 6,
  equality: 7,
  relational: 8,
  arithmetic: 9,
  unary: 10,
  member: 11,
} as const;

const OPERATORS: readonly (readonly [RegExp, number])[] = [
  [/^\?\?$/, Precedence.coalesce],
  [/^\|\|$/, Precedence.or],
  [/^&&$/, Precedence.and],
  [/^[|^&]$/, Precedence.bitwise],
  [/^[!=]==?$/, Precedence.equality],
  [/^([<>]=?|in|instanceof)$/, Precedence.relational],
];

const NODE_TYPES: Readonly<Partial<Record<Node["type"], number>>> = {
  SequenceExpression: Precedence.sequence,
  AssignmentExpression: Precedence.assignment,
  ArrowFunctionExpression: Precedence.assignment,
  YieldExpression: Precedence.assignment,
  ConditionalExpression: Precedence.conditional,
  TSAsExpression: Precedence.relational,
  TSSatisfiesExpression: Precedence.relational,
  AwaitExpression: Precedence.unary,
  TSTypeAssertion: Precedence.unary,
  UnaryExpression: Precedence.unary,
  UpdateExpression: Precedence.unary,
};

export function precedenceOf(node: Node): number {
  if (node.type !== "BinaryExpression" && node.type !== "LogicalExpression") {
    return NODE_TYPES[node.type] ?? Precedence.member;
  }
  return OPERATORS.find(([pattern]) => pattern.test(node.operator))?.[1] ?? Precedence.arithmetic;
}

/** An expression as text, with how tightly it binds. */
export interface Code {
  readonly text: string;
  readonly precedence: number;
}

/** The text of `code`, in brackets if it binds less tightly than `needed`. `??` cannot meet `||` or `&&` without them. */
export function operand(code: Code, needed: number): string {
  return code.precedence < needed ? `(${code.text})` : code.text;
}
