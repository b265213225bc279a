// A lifted arm loses its braces, so what it declares joins the scope in which it lands. This checks that it may.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Edit } from "../../../edit/edits";
import { isReserved, reserveName } from "../../../edit/fresh-names";
import { braceCase } from "../../../edit/wrap";
import { alwaysExits } from "../../../semantics/control/reachability";
import {
  contains,
  isCodeUnit,
  isExit,
  isFunction,
  isUsing,
  listOf,
  statementsOf,
  type Node,
} from "../../../syntax/nodes";
import {
  blockFunctionsOf,
  hasDynamicNames,
  mayBeJsxFactory,
  referencesIn,
  scopeAt,
  variableNamed,
  type Variable,
} from "../../../syntax/scope";
import { perNode, type Source } from "../../../syntax/source";
import { isInert, nextEffective } from "../analysis/tail-exit";
import { copiedExits, isLift, type If, type Moves } from "./moves";
import { betterName, canRename, rename } from "./rename";

export type ScopeHazard = "name-collision" | "moves-disposal" | "hoists-function" | "adds-global" | "dynamic-names";

export interface LiftedScopes {
  /** The arms that cannot be lifted, each with the reason. If there are any, the rest is empty. */
  readonly hazards: ReadonlyMap<Node, ScopeHazard>;
  /** Renames, and braces for each case that comes to hold a declaration. */
  readonly edits: readonly Edit[];
}

interface Landing {
  /** The list that the arm's statements join; or its `if`, where that is a bare body and gets braces of its own. */
  readonly into: Node;
  /** Whether nothing that has an effect comes after them there. */
  readonly isLast: boolean;
}

export function checkLiftedScopes(source: Source, moves: Moves): LiftedScopes {
  const hazards = new Map<Node, ScopeHazard>();
  // A copy of an exit may come to stand after a lifted arm, where it must meet neither its names nor its disposals.
  const copies = copiedExits(moves);
  const copiedNames = copies.flatMap((exit) => referencesIn(source, exit.range));
  const capturesCopy = (variable: Variable): boolean =>
    copiedNames.some(({ identifier, resolved }) => identifier.name === variable.name && resolved !== variable);
  const arrivals: { variable: Variable; arm: Node; into: Node }[] = [];
  for (const [arm, landing] of landingsOf(moves)) {
    const variables = (arm.type === "BlockStatement" && source.code.scopeManager?.acquire(arm)?.variables) || [];
    const isLast = landing.isLast && copies.every(isInert);
    const hazard = variables.length > 0 && hazardOf(source, arm, landing.into, isLast, variables);
    if (hazard) hazards.set(arm, hazard);
    // Sloppy code allows `else function late() {}`, with no block and so no scope.
    if (arm.type === "FunctionDeclaration") hazards.set(arm, "hoists-function");
    for (const variable of variables) arrivals.push({ variable, arm, into: landing.into });
  }

  const claims = new Map<Node, Map<string, Variable>>();
  const colliding: Variable[] = [];
  for (const { variable, arm, into } of arrivals) {
    const claimed = claims.get(into) ?? new Map<string, Variable>();
    claims.set(into, claimed);
    const isTaken = claimed.has(variable.name) || isReserved(source, variable.name, into, variable);
    const isFree = !isTaken && !namesHeldIn(source, into).has(variable.name) && !capturesCopy(variable);
    if (isFree) claimed.set(variable.name, variable);
    else if (canRename(source, variable) && (!isFirstArm(arm) || betterName(variable))) colliding.push(variable);
    else hazards.set(arm, "name-collision");
  }
  if (hazards.size > 0) return { hazards, edits: [] };

  for (const [into, claimed] of claims) {
    for (const [name, variable] of claimed) reserveName(source, name, into, variable);
  }
  const braces = [...claims.keys()].flatMap((into) => (into.type === "SwitchCase" && braceCase(source, into)) || []);
  return { hazards, edits: [...braces, ...colliding.flatMap((variable) => rename(source, variable))] };
}

/** A number after a name, as in `size2`, may pay for losing an `else`, but not for a new guard. */
const isFirstArm = (arm: Node): boolean => arm.parent?.type === "IfStatement" && arm.parent.consequent === arm;

function landingsOf(moves: Moves): Map<TSESTree.Statement, Landing> {
  const landings = new Map<Node, Landing>();
  const inOrder = [...moves].sort(([a], [b]) => a.range[0] - b.range[0]);
  for (const [node, move] of inOrder) {
    if (isLift(move)) landings.set(move.lifted, landings.get(node) ?? landingOf(node, landings.get(node.parent)));
  }
  return landings as Map<TSESTree.Statement, Landing>;
}

function landingOf(node: If, outer: Landing | undefined): Landing {
  const next = nextEffective(node);
  const isLast = !next || (isExit(next) && isInert(next));
  if (outer) return { into: outer.into, isLast: isLast && (outer.isLast || next !== undefined) };
  return { into: listOf(node.parent) ? node.parent : node, isLast };
}

function hazardOf(
  source: Source,
  arm: TSESTree.Statement,
  into: Node,
  isLast: boolean,
  variables: readonly Variable[],
): ScopeHazard | undefined {
  if (statementsOf(arm).some(isUsing) && !isLast && !alwaysExits(source, arm)) return "moves-disposal";
  if (isCodeUnit(into) && (into.parent ?? into).type === "Program" && !isPlainModule(source)) return "adds-global";
  if (hasDynamicNames(source, arm)) return "dynamic-names";
  if (into.type === "SwitchCase" && !braceCase(source, into)) return "name-collision";
  // A guard's `return undefined` and a tag use a name without a reference to it.
  const isImplied = ({ name }: Variable): boolean => name === "undefined" || mayBeJsxFactory(source, name, into.range);
  if (variables.some(isImplied)) return "name-collision";
  const hoisted = blockFunctionsOf(source).get(source.code.getScope(arm).variableScope);
  return variables.some(({ name }) => hoisted?.has(name)) ? "hoists-function" : undefined;
}

/** The top level of a script is global, and that of a component is seen by its markup. */
function isPlainModule({ code, kind }: Source): boolean {
  return kind === "plain" && code.ast.body.some(({ type }) => /^(Import|Export)/.test(type));
}

/** The names that a new declaration in `into` would clash with, or capture. */
const namesHeldIn = perNode((source: Source, into: Node): Set<string> => {
  const names = new Set<string>();
  const around = scopeAt(source, into);
  const isOwnScope =
    around.block === into || (into.parent !== undefined && around.block === into.parent && isFunction(into.parent));
  const references = isOwnScope ? around.through : referencesIn(source, into.range);
  for (const { identifier, resolved } of references) {
    const isInner = resolved && resolved.scope !== around && contains(into.range, resolved.scope.block.range);
    if (!isInner) names.add(identifier.name);
  }
  const declared = isOwnScope ? around.variables : [];
  const caught = into.parent?.type === "CatchClause" ? source.code.getDeclaredVariables(into.parent) : [];
  for (const { name } of [...declared, ...caught]) names.add(name);
  // A `var` passes through every block on its way up.
  for (const { name, identifiers } of around.variableScope.variables) {
    if (identifiers.some(({ range }) => contains(into.range, range))) names.add(name);
  }
  // The name of a tag is not a reference on every ESLint.
  for (const [, name] of source.text.slice(...into.range).matchAll(/<([\p{Lu}_$][\w$]*|[\w$]+(?=\.))/gu)) {
    if (name && variableNamed(source, name, into)) names.add(name);
  }
  return names;
});
