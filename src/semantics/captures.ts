// What a piece of code takes from the code around it: variables, `this`, pauses and exits.
import { contains, isFunction, isJump, type Exit, type Node, type Range } from "../syntax/nodes";
import { referencedVariable, referencesIn, type Reference, type Variable } from "../syntax/scope";
import { perSource, type Source } from "../syntax/source";
import { walk } from "../syntax/walk";
import { jumpTarget } from "./control/jumps";

/** What a run of code takes from around it, and so what has to be carried if it moves to a function of its own. */
export interface Captures {
  /** The variables and types of the file that it uses and does not declare, in order of first use. */
  readonly variables: ReadonlyMap<Variable, readonly Reference[]>;
  /** Each `this` that means the surrounding one. */
  readonly thisNodes: readonly Node[];
  /** Whether it uses `arguments`, `super` or `new.target`, which only an arrow function in the same place shares. */
  readonly usesFrame: boolean;
  readonly usesPrivateNames: boolean;
  readonly awaits: boolean;
  readonly yields: boolean;
  /** The `return`, `break` and `continue` statements that leave it. */
  readonly exits: readonly Exit[];
}

/** `nodes` are one expression, or statements that follow each other. */
export function capturesOf(source: Source, nodes: readonly Node[]): Captures {
  const range: Range = [nodes[0]?.range[0] ?? 0, nodes.at(-1)?.range[1] ?? 0];
  const thisNodes: Node[] = [];
  const exits: Exit[] = [];
  const found = { usesFrame: false, usesPrivateNames: false, awaits: false, yields: false };

  // Nodes come in source order, so a node lies in a nested function if it starts before that function's end.
  let functionEnd = 0;
  let frameEnd = 0;
  function visit(node: Node): void {
    const [start, end] = node.range;
    if (isFunction(node) || isClassCode(node)) functionEnd = Math.max(functionEnd, end);
    if (hasOwnThis(node)) frameEnd = Math.max(frameEnd, end);
    if (node.type === "PrivateIdentifier") found.usesPrivateNames = true;
    if (start >= frameEnd && isThis(node)) thisNodes.push(node);
    if (start >= frameEnd && isFrameBound(node)) found.usesFrame = true;
    if (start < functionEnd) return;
    if (isAwaiting(node)) found.awaits = true;
    if (node.type === "YieldExpression") found.yields = true;
    if (node.type === "ReturnStatement" || (isJump(node) && !contains(range, jumpTarget(node).range))) exits.push(node);
  }
  for (const node of nodes) landmarksIn(source, node).forEach(visit);

  return { variables: outerVariables(source, range), thisNodes, exits, ...found };
}

const landmarksOf = perSource(() => new Map<Node, readonly Node[]>());

const LANDMARKS = new Set<string>(
  `ArrowFunctionExpression AwaitExpression BreakStatement ContinueStatement ForOfStatement FunctionDeclaration
  FunctionExpression JSXIdentifier MetaProperty PrivateIdentifier ReturnStatement StaticBlock Super TSThisType
  ThisExpression VariableDeclaration YieldExpression`.split(/\s+/),
);

/** The nodes under `root` that can matter, in source order. Asking for one level after another walks each node once. */
function landmarksIn(source: Source, root: Node): readonly Node[] {
  const known = landmarksOf(source);
  const found: Node[] = [];
  const fieldValues = new Set<Node | null>();
  walk(source, root, (node) => {
    const { type } = node;
    if (type === "Identifier" && node.name !== "arguments") return source.isTypeScript;
    const inner = known.get(node);
    if (inner) for (const landmark of inner) found.push(landmark);
    else if (type === "Identifier" || LANDMARKS.has(type) || fieldValues.has(node)) found.push(node);
    else if (type === "PropertyDefinition" || type === "AccessorProperty") fieldValues.add(node.value);
    return !inner;
  });
  known.set(root, found);
  return found;
}

function outerVariables(source: Source, range: Range): Map<Variable, Reference[]> {
  const variables = new Map<Variable, Reference[]>();
  for (const reference of referencesIn(source, range)) {
    const variable = referencedVariable(reference);
    if (!variable || variable.defs.every(({ name }) => contains(range, name.range))) continue;
    const references = variables.get(variable) ?? [];
    variables.set(variable, references);
    references.push(reference);
  }
  return variables;
}

/** A static block or a field's initial value, each of which runs as a method of the class. */
function isClassCode(node: Node): boolean {
  const { parent } = node;
  const isField = parent?.type === "PropertyDefinition" || parent?.type === "AccessorProperty";
  return node.type === "StaticBlock" || (isField && parent.value === node);
}

function hasOwnThis(node: Node): boolean {
  return node.type === "FunctionDeclaration" || node.type === "FunctionExpression" || isClassCode(node);
}

function isThis(node: Node): boolean {
  const { type } = node;
  return type === "ThisExpression" || type === "TSThisType" || (type === "JSXIdentifier" && node.name === "this");
}

function isFrameBound(node: Node): boolean {
  if (node.type === "MetaProperty") return node.meta.name === "new";
  return node.type === "Super" || (node.type === "Identifier" && node.name === "arguments" && !isMemberName(node));
}

function isMemberName(node: Node): boolean {
  return node.parent?.type === "MemberExpression" && node.parent.property === node && !node.parent.computed;
}

/** Whether `node` itself pauses an async function. */
export function isAwaiting(node: Node): boolean {
  if (node.type === "ForOfStatement") return node.await;
  return node.type === "AwaitExpression" || (node.type === "VariableDeclaration" && node.kind === "await using");
}
