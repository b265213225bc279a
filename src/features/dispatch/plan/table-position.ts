// Where a table is declared, so that it is ready before its first use.
import type { Place } from "../../../edit/declarations";
import { mayRunBeforeModule } from "../../../semantics/import-cycle";
import { placementOf, type Placement } from "../../../semantics/placement/leaving";
import { declarationOf, firstRunOf, indexHolding, isHoisted, isSetBefore } from "../../../semantics/initialisation";
import { closest, isCodeUnit, isFunction, keyName, listOf, type Node } from "../../../syntax/nodes";
import { variableNamed, type Variable } from "../../../syntax/scope";
import { perNode, perSource, type Source } from "../../../syntax/source";

/**
 * The place outside the function around `site` where a table is built once, after the variables that it `reads` are
 * set and before the function can first run.
 */
export function sharedPlace(source: Source, site: Node, reads: Iterable<Variable>): Place | undefined {
  const body = hostOf(source, site);
  if (!body) return undefined;
  const holder = indexHolding(body, site);
  let index = Math.min(holder, firstRunOf(source, body, holder));
  for (const variable of reads) {
    if (!isVisibleIn(source, variable, body)) return undefined;
    if (isHoisted(variable)) continue;
    const declaration = declarationOf(variable);
    if (declaration?.body === body) index = Math.max(index, declaration.index + 1);
    else if (!isSetBefore(source, variable, body)) return undefined;
  }
  const isInline = closest(site, isCodeUnit) === (isCodeUnit(body) ? body : body.parent);
  return index <= (isInline ? holder : firstRunOf(source, body, holder)) ? { body, index, isLocal: false } : undefined;
}

/** Whether the code at `site` finds a table at `place` whenever it runs. */
export function reachOf(source: Source, site: Node, { body, index, isLocal }: Place): Placement {
  const statements = listOf(body) ?? [];
  const neighbour = statements[index] ?? statements.at(-1);
  const placement = neighbour ? placementOf(source, site, neighbour) : "never";
  // A cycle of imports can call a hoisted function before any constant of its module is set.
  return placement !== "never" && !isLocal && mayRunBeforeModule(source, site) ? "review" : placement;
}

/** The place just before `statement`. */
export function localPlace(source: Source, statement: Node, reads: Iterable<Variable>): Place | undefined {
  const body = statement.parent;
  if (body?.type !== "BlockStatement" && !(body?.type === "Program" && hasPrivateTopLevel(source))) return undefined;
  const isReady = (variable: Variable): boolean =>
    isVisibleIn(source, variable, body) && isSetBefore(source, variable, statement);
  return [...reads].every(isReady) ? { body, index: indexHolding(body, statement), isLocal: true } : undefined;
}

/** The statement that holds `node` and stands directly in a block, so that a table can go before it. */
export function statementInBlock(node: Node): Node {
  const isInBlock = ({ parent }: Node): boolean =>
    parent?.type === "BlockStatement" || (!!parent && isCodeUnit(parent));
  return isInBlock(node) ? node : (closest(node, isInBlock) ?? node);
}

export function isVisibleIn(source: Source, variable: Variable, body: Node): boolean {
  const seen = variableNamed(source, variable.name, body);
  // A class has a second variable of its name, for its own body.
  return seen?.defs[0]?.name === variable.defs[0]?.name;
}

/** The innermost body around `site` that runs once and whose names stay private: a module, a namespace or an IIFE. */
function hostOf(source: Source, site: Node): Node | undefined {
  const unit = closest(site, isCodeUnit);
  return unit && hostOfUnit(source, unit).host;
}

const hostOfUnit = perNode((source: Source, unit: Node): { host: Node | undefined; runsOnce: boolean } => {
  const outerUnit = closest(unit, isCodeUnit);
  if (!outerUnit) return { host: hasPrivateTopLevel(source) ? unit : undefined, runsOnce: true };
  const outer = hostOfUnit(source, outerUnit);
  const body = !isFunction(unit) && unit.type !== "StaticBlock" ? unit : wrappedBody(unit);
  return outer.runsOnce && body ? { host: body, runsOnce: true } : { host: outer.host, runsOnce: false };
});

/** The body of a function that wraps a module: one that is called on the spot, or is handed to such a one or to `define`. */
function wrappedBody(unit: Node): Node | undefined {
  if (!isFunction(unit) || unit.type === "FunctionDeclaration" || unit.body.type !== "BlockStatement") return undefined;
  const { parent } = unit;
  if (parent.type === "MemberExpression") return /^(call|apply)$/.test(keyName(parent) ?? "") ? unit.body : undefined;
  if (parent.type !== "CallExpression") return undefined;
  const { callee } = parent;
  return isFunction(callee) || (callee.type === "Identifier" && callee.name === "define") ? unit.body : undefined;
}

function hasPrivateTopLevel(source: Source): boolean {
  return topLevelOf(source).isPrivate;
}

const topLevelOf = perSource(({ code, filename }) => {
  const [global, inner] = code.scopeManager?.scopes ?? [];
  if (inner?.block === code.ast || /\.c[jt]s$/.test(filename)) return { isPrivate: true };
  // A CommonJS file that is linted as a script gives itself away, unless it tests for its loader as a UMD file does.
  const uses = [...(global?.references ?? [])].map(({ identifier }) => identifier);
  const loaderUses = uses.filter(({ name }) => /^(require|module|exports)$/.test(name));
  return { isPrivate: loaderUses.length > 0 && loaderUses.every(({ parent }) => parent.type !== "UnaryExpression") };
});
