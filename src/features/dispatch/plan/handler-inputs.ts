import { type Place } from "../../../edit/declarations";
import { isWritten, variableAt } from "../../../semantics/access-paths";
import { capturesOf, type Captures } from "../../../semantics/captures";
import { isChangedOnlyInline, isEverReassigned, isReadableAt, isSettledAt } from "../../../semantics/initialisation";
import { declaredTypeOf, isSingle } from "../../../semantics/types/annotations";
import { pathsFrom } from "../../../semantics/types/narrowing";
import { contains, isCodeUnit, isLoop, type Node } from "../../../syntax/nodes";
import { hasDynamicNames, scopeAt, variableNamed, type Reference, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { findNode, walk } from "../../../syntax/walk";
import { widenedLiteral } from "../types/annotation-text";
import { isVisibleIn } from "./table-position";

/** An expression, or statements that follow each other, which become the body of one function in a table. */
export type HandlerBody = readonly Node[];

/** A value that the functions of a table cannot see from its place, and get as an argument. */
export interface Input {
  /** Undefined for `this`. */
  readonly variable: Variable | undefined;
  /** Where each piece uses it. */
  readonly uses: ReadonlyMap<HandlerBody, readonly Node[]>;
}

export type InputObstacle =
  | "dynamic-names"
  | "steers"
  | "needs-frame"
  | "changes-local"
  | "unsteady-input"
  | "local-type"
  | "shares-declaration"
  | "loses-strict-mode";

/**
 * What the pieces need as arguments at `place`, in the order of their declarations, or why they cannot move there from `site`.
 * `areChained` says that one piece may run on into another.
 */
export function inputsOf(
  source: Source,
  pieces: readonly HandlerBody[],
  site: Node,
  place: Place,
  areChained = false,
): Input[] | InputObstacle {
  if (hasDynamicNames(source, site)) return "dynamic-names";
  const uses = new Map<Variable | undefined, Map<HandlerBody, readonly Node[]>>();
  const note = (variable: Variable | undefined, piece: HandlerBody, nodes: readonly Node[]): void => {
    uses.set(variable, (uses.get(variable) ?? new Map<HandlerBody, readonly Node[]>()).set(piece, nodes));
  };
  const obstacleOf = variableJudge(source, site, place);

  const found = new Map(pieces.filter(({ length }) => length > 0).map((piece) => [piece, capturesOf(source, piece)]));
  if ([...found.values()].some(({ exits, yields }) => exits.length > 0 || yields)) return "steers";
  for (const [piece, captures] of found) {
    const obstacle = pieceObstacle(source, piece, captures, place) ?? strictnessObstacle(source, piece, site, place);
    if (obstacle) return obstacle;
    if (captures.thisNodes.length > 0 && !place.isLocal) note(undefined, piece, captures.thisNodes);
    for (const [variable, references] of captures.variables) {
      const verdict = obstacleOf(variable, references, areChained ? undefined : piece);
      if (verdict === "input") note(variable, piece, references.map(identifierOf));
      else if (verdict) return verdict;
    }
  }
  const startOf = ({ variable }: Input): number => variable?.identifiers[0]?.range[0] ?? -1;
  const inputs = [...uses].map(([variable, byPiece]) => ({ variable, uses: byPiece }));
  return inputs.sort((a, b) => startOf(a) - startOf(b));
}

/** Every path that a piece reads, and every path that one of those starts with. */
export function pathsIn(source: Source, piece: HandlerBody): Node[] {
  const paths: Node[] = [];
  const visit = (node: Node): void => {
    const isName = node.type === "Identifier" && !isInType(node) && !isShorthandKey(node) && variableAt(source, node);
    if (isName || node.type === "ThisExpression") paths.push(...pathsFrom(node));
  };
  for (const node of piece) walk(source, node, visit);
  return paths;
}

function isShorthandKey(node: Node): boolean {
  return node.parent?.type === "Property" && node.parent.shorthand && node.parent.value !== node;
}

const identifierOf = ({ identifier }: Reference): Node => identifier;

/** `alone` is the piece that holds the references, if no other runs before it. */
type Judge = (
  variable: Variable,
  references: readonly Reference[],
  alone: HandlerBody | undefined,
) => InputObstacle | "input" | undefined;

function variableJudge(source: Source, site: Node, place: Place): Judge {
  const visible = new Map<Variable, boolean>();
  const readable = new Set<Variable>();
  const { variableScope } = source.code.getScope(site);
  return (variable, references, alone) => {
    if (!visible.has(variable)) visible.set(variable, isVisibleIn(source, variable, place.body));
    if (visible.get(variable)) return losesFlowType(source, variable, references) ? "changes-local" : undefined;
    // What one arm declares for another is out of scope at the lookup.
    if (variable.identifiers.some(({ range }) => contains(site.range, range))) return "shares-declaration";
    if (references.some((reference) => reference.isWrite())) return "changes-local";
    if (references.some(({ identifier }) => isInType(identifier))) return "local-type";
    if (!readable.has(variable) && !isReadableAt(source, variable, site)) return "unsteady-input";
    readable.add(variable);
    if (isSettledAt(source, variable, site)) return "input";
    // An argument is a copy, so nothing may assign to the variable until the arm has finished with it.
    const isReadAtOnce = references.every(({ from }) => from.variableScope === variableScope);
    const isOwn = variable.scope.variableScope === variableScope;
    const isOutOfReach = isOwn && isChangedOnlyInline(source, variable);
    const isSafe = isReadAtOnce && (isOutOfReach || (!!alone && isReadBeforeAnyCall(source, alone, references)));
    return isSafe ? "input" : "unsteady-input";
  };
}

const HANDS_OVER =
  /^((Call|New|Await|Import|TaggedTemplate)Expression|SpreadElement|ArrayPattern|JSX(Element|Fragment)|Class\w+)$/;

function isReadBeforeAnyCall(source: Source, piece: HandlerBody, references: readonly Reference[]): boolean {
  const lastRead = references.at(-1)?.identifier.range[0] ?? 0;
  const comesFirst = (node: Node): boolean =>
    isLoop(node) || node.type === "AssignmentPattern" || (HANDS_OVER.test(node.type) && node.range[1] <= lastRead);
  return !piece.some((node) => findNode(source, node, comesFirst));
}

/** The compiler follows what a variable holds from one assignment to the next, but not into a handler and out again. */
function losesFlowType(source: Source, variable: Variable, references: readonly Reference[]): boolean {
  const declarator = source.isTypeScript ? variable.defs[0]?.node : undefined;
  if (!declarator || !isEverReassigned(source, variable)) return false;
  const declared = declaredTypeOf(source, variable);
  const init = declarator.type === "VariableDeclarator" ? declarator.init : undefined;
  if (!declared && declarator.type === "VariableDeclarator" && !init) return true;
  const staysWide = declared
    ? isSingle(source, declared.type) && !declared.isOptional
    : /^(string|number)$/.test(widenedLiteral(init) ?? "");
  return !staysWide && references.some((reference) => reference.isWrite());
}

function isInType({ parent }: Node): boolean {
  return /^TS(TypeReference|TypeQuery|QualifiedName|ClassImplements|InterfaceHeritage)$/.test(parent?.type ?? "");
}

function pieceObstacle(
  source: Source,
  piece: HandlerBody,
  captures: Captures,
  place: Place,
): InputObstacle | undefined {
  if (piece.some((node) => sharesDeclaration(source, node, piece))) return "shares-declaration";
  if (place.isLocal) return undefined;
  if (captures.usesFrame || (captures.usesPrivateNames && !place.owner)) return "needs-frame";
  if (captures.thisNodes.some(({ type }) => type !== "ThisExpression")) return "needs-frame";
  return piece.some((node) => namesLocalComponent(source, node, captures, place)) ? "needs-frame" : undefined;
}

/** Whether `node` declares a name that is in scope outside its piece, or something that is disposed at the end of a block. */
function sharesDeclaration(source: Source, node: Node, piece: HandlerBody): boolean {
  if (!/(Statement|Declaration)$/.test(node.type) || node.type === "ExpressionStatement") return false;
  const range = [piece[0]?.range[0] ?? 0, piece.at(-1)?.range[1] ?? 0] as const;
  const escapes = (inner: Node): boolean => {
    if (inner.type === "FunctionDeclaration") return true;
    if (inner.type !== "VariableDeclaration" && inner.type !== "ClassDeclaration") return false;
    if (inner.type === "VariableDeclaration" && !/^(const|let)$/.test(inner.kind)) return true;
    const uses = source.code.getDeclaredVariables(inner).flatMap(({ references }) => references);
    return uses.some(({ identifier }) => !contains(range, identifier.range));
  };
  return findNode(source, node, escapes, isCodeUnit) !== undefined;
}

/** Before ESLint 10, scope analysis does not see the names in JSX tags. */
function namesLocalComponent(source: Source, root: Node, captures: Captures, place: Place): boolean {
  if (!source.text.slice(...root.range).includes("<")) return false;
  const isMissed = (node: Node): boolean => {
    const isTag = node.type === "JSXIdentifier" && !node.parent.type.startsWith("JSXAttr");
    const isVariable = isTag && (node.parent.type === "JSXMemberExpression" || /^[^a-z]/.test(node.name));
    const variable = isVariable ? variableNamed(source, node.name, node) : undefined;
    return !!variable && !captures.variables.has(variable) && !isVisibleIn(source, variable, place.body);
  };
  return findNode(source, root, isMissed) !== undefined;
}

/** Strict mode changes what a failed assignment does, and what `this` is in a function. */
function strictnessObstacle(source: Source, piece: HandlerBody, site: Node, place: Place): InputObstacle | undefined {
  if (place.owner || scopeAt(source, place.body).isStrict) return undefined;
  if (!source.code.getScope(site).isStrict) return undefined;
  const differs = (node: Node): boolean => node.type === "FunctionExpression" || isWritten(node);
  return piece.some((node) => findNode(source, node, differs)) ? "loses-strict-mode" : undefined;
}
