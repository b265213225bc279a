// What code needs as arguments once it moves into a function of a table, or why it cannot move.
import { type Place } from "../../../edit/declarations";
import { declined, type Declined } from "../../../edit/rewrite";
import { isWritten } from "../../../semantics/access-paths";
import { capturesOf, type Captures } from "../../../semantics/captures";
import { classAround } from "../../../semantics/classes";
import { isChangedOnlyInline, isEverReassigned, isReadableAt, isSettledAt } from "../../../semantics/initialisation";
import { findPin } from "../../../semantics/placement/pinned";
import { typeAt } from "../../../semantics/types/type-at";
import { contains, isCodeUnit, isLoop, keyName, type Node } from "../../../syntax/nodes";
import { hasDynamicNames, scopeAt, variableNamed, type Reference, type Variable } from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { findNode } from "../../../syntax/walk";
import { isVisibleIn } from "../plan/table-position";

/** An expression, or statements that follow each other, which become the body of one function in a table. */
export type HandlerBody = readonly Node[];

/** A variable that the functions of a table cannot see from its place, and get as an argument. */
export interface Input {
  readonly variable: Variable;
  /** Where each body uses it. */
  readonly uses: ReadonlyMap<HandlerBody, readonly Node[]>;
}

/** The inputs in the order of their declarations. `areChained` says that one body may fall through into another. */
export function inputsOf(
  source: Source,
  bodies: readonly HandlerBody[],
  site: Node,
  place: Place,
  areChained = false,
): Input[] | Declined {
  if (hasDynamicNames(source, site)) return declined("dynamic-names");
  const uses = new Map<Variable, Map<HandlerBody, readonly Node[]>>();
  const judge = variableJudge(source, site, place);
  for (const body of bodies.filter(({ length }) => length > 0)) {
    const captures = capturesOf(source, body);
    const obstacle = findBodyObstacle(source, body, captures, site, place);
    if (obstacle) return obstacle;
    for (const [variable, references] of captures.variables) {
      const verdict = judge(variable, references, areChained ? undefined : body);
      if (typeof verdict === "object") return verdict;
      if (!verdict) continue;
      const byBody = uses.get(variable) ?? new Map<HandlerBody, readonly Node[]>();
      uses.set(
        variable,
        byBody.set(
          body,
          references.map(({ identifier }) => identifier),
        ),
      );
    }
  }
  const startOf = ({ variable }: Input): number => variable.identifiers[0]?.range[0] ?? -1;
  return [...uses].map(([variable, byBody]) => ({ variable, uses: byBody })).sort((a, b) => startOf(a) - startOf(b));
}

/** How many parameters a function that runs `bodies` lists only to reach a later one. */
export function paddingOf(inputs: readonly Input[], bodies: readonly HandlerBody[]): number {
  const isUsed = inputs.map(({ uses }) => bodies.some((body) => uses.has(body)));
  return isUsed.slice(0, isUsed.lastIndexOf(true) + 1).filter((used) => !used).length;
}

/** Whether a variable is an input. `alone` is the body that holds the references, if no other runs before it. */
type Judge = (
  variable: Variable,
  references: readonly Reference[],
  alone: HandlerBody | undefined,
) => Declined | boolean;

function variableJudge(source: Source, site: Node, place: Place): Judge {
  const visible = new Map<Variable, boolean>();
  const readable = new Set<Variable>();
  const { variableScope } = source.code.getScope(site);
  return (variable, references, alone) => {
    if (!visible.has(variable)) visible.set(variable, isVisibleIn(source, variable, place.body));
    if (visible.get(variable)) return losesFlowType(source, variable, references) && declined("changes-local");
    if (references.some((reference) => reference.isWrite())) return declined("changes-local");
    if (references.some(({ identifier }) => isInType(identifier))) return declined("local-type");
    if (!readable.has(variable) && !isReadableAt(source, variable, site)) return declined("unsteady-input");
    readable.add(variable);
    if (isSettledAt(source, variable, site)) return true;
    // An argument is a copy, so nothing may assign to the variable until the arm has finished with it.
    const isReadAtOnce = references.every(({ from }) => from.variableScope === variableScope);
    const isOwn = variable.scope.variableScope === variableScope;
    const isOutOfReach = isOwn && isChangedOnlyInline(source, variable);
    const isSafe = isReadAtOnce && (isOutOfReach || (!!alone && isReadBeforeAnyCall(source, alone, references)));
    return isSafe || declined("unsteady-input");
  };
}

const HANDS_OVER =
  /^((Call|New|Await|Import|TaggedTemplate)Expression|SpreadElement|ArrayPattern|JSX(Element|Fragment)|Class\w+)$/;

function isReadBeforeAnyCall(source: Source, body: HandlerBody, references: readonly Reference[]): boolean {
  const lastRead = references.at(-1)?.identifier.range[0] ?? 0;
  const comesFirst = (node: Node): boolean =>
    isLoop(node) || node.type === "AssignmentPattern" || (HANDS_OVER.test(node.type) && node.range[1] <= lastRead);
  return !body.some((node) => findNode(source, node, comesFirst));
}

/** The compiler follows what a variable holds from one assignment to the next, but not into a handler and out again. */
function losesFlowType(source: Source, variable: Variable, references: readonly Reference[]): boolean {
  const [name] = variable.identifiers;
  if (!source.isTypeScript || !name || !isEverReassigned(source, variable)) return false;
  const isEvolving = name.parent.type === "VariableDeclarator" && !name.parent.init && !name.typeAnnotation;
  return isEvolving || (references.some((use) => use.isWrite()) && typeAt(source, name)?.isUnion !== false);
}

function isInType({ parent }: Node): boolean {
  return /^TS(TypeReference|TypeQuery|QualifiedName|ClassImplements|InterfaceHeritage)$/.test(parent?.type ?? "");
}

function findBodyObstacle(
  source: Source,
  body: HandlerBody,
  captures: Captures,
  site: Node,
  place: Place,
): Declined | undefined {
  if (captures.exits.length > 0 || captures.yields) return declined("steers");
  const pin = findPin(source, [body[0]?.range[0] ?? 0, body.at(-1)?.range[1] ?? 0]);
  if (pin) return declined(pin);
  if (captures.awaits) return declined("awaits");
  if (body.some((node) => sharesDeclaration(source, node, body))) return declined("shares-declaration");
  if (place.isLocal) return undefined;
  if (captures.thisNodes.length > 0 || captures.usesFrame || captures.usesPrivateNames) return declined("needs-frame");
  if (body.some((node) => namesLocalComponent(source, node, captures, place) || usesHiddenMember(source, node))) {
    return declined("needs-frame");
  }
  // Strict mode changes what a failed assignment does, and what `this` is in a function.
  const losesStrictMode = source.code.getScope(site).isStrict && !scopeAt(source, place.body).isStrict;
  const differs = (node: Node): boolean => node.type === "FunctionExpression" || isWritten(node);
  return losesStrictMode && body.some((node) => findNode(source, node, differs))
    ? declined("loses-strict-mode")
    : undefined;
}

/** In TypeScript, `other.secret` and `new Self()` may compile only inside the class. */
function usesHiddenMember(source: Source, root: Node): boolean {
  const owner = source.isTypeScript ? classAround(root) : undefined;
  if (!owner) return false;
  const hidden = hiddenNamesOf(source, owner);
  const nameOf = (node: Node): string | undefined => {
    if (node.type === "NewExpression") return "constructor";
    return node.type === "MemberExpression" || node.type === "Property" ? keyName(node) : undefined;
  };
  return !!findNode(source, root, (node) => hidden.has(nameOf(node) ?? ""));
}

const HIDDEN_NAME = /(?<=\b(private|protected) ((static|readonly|async|get) )*)\w+(?=[?!]?\s*[^\w\s])/g;
const hiddenNamesOf = perNode((source: Source, owner: Node) => new Set(source.code.getText(owner).match(HIDDEN_NAME)));

/** Whether `node` declares a name that is in scope outside its body, or something that is disposed at the end of a block. */
function sharesDeclaration(source: Source, node: Node, body: HandlerBody): boolean {
  if (!/(Statement|Declaration)$/.test(node.type) || node.type === "ExpressionStatement") return false;
  const range = [body[0]?.range[0] ?? 0, body.at(-1)?.range[1] ?? 0] as const;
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
