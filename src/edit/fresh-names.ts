// Names for what a fix declares. One record holds the names that all rules have taken in this pass.
import { findVariable } from "@typescript-eslint/utils/ast-utils";
import { closest, contains, isCodeUnit, listOf, type Node } from "../syntax/nodes";
import { childScopesOf, referencesIn, scopeAt, variableNamed, type Scope } from "../syntax/scope";
import { perNode, perSource, type Source } from "../syntax/source";

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in Infinity instanceof interface let NaN new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** Whether a variable may be called `text`. */
export function isBindingName(text: string): boolean {
  return isIdentifierName(text) && !RESERVED.has(text);
}

/** The lower-case words of a name or a phrase, in any casing. */
export function wordsOf(text: string): string[] {
  const words = text.match(/\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{Lo}]+\d*|\d+/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

export function camelCase(words: readonly string[]): string {
  return words.map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1))).join("");
}

type Candidates = readonly [string, ...string[]];

/** What asks for a name: the node of a report, or the variable that a fix lifts. Fixes of one owner are alternatives. */
type Owner = object;

/** Who has taken one name. */
interface Claims {
  /** The owner that declares it in each block. */
  readonly at: Map<Node, Owner>;
  /** For each node, an owner that declares it somewhere inside; "many" if there are several. */
  readonly inside: Map<Node, Owner | "many">;
}

const recordOf = perSource(() => new Map<string, Claims>());

/** The number last tried after each stem in a block, so that many like fixes do not each count from 2. */
const countersOf = perNode<Node, Map<string, number>>(() => new Map());

/**
 * The first of `candidates` that is free, or else the first with a number, for something that the function around
 * `owner` uses and that may be declared anywhere around it. A fix that needs several passes those it has as `taken`.
 */
export function freshName(source: Source, candidates: Candidates, owner: Node, taken?: ReadonlySet<string>): string {
  return claim(source, candidates, source.code.ast, owner, (name) => !!taken?.has(name) || isUsed(source, name, owner));
}

/** As `freshName`, for a variable that only the function around `owner` sees. Each function can have its own `_dir`. */
export function localName(source: Source, candidates: Candidates, owner: Node): string {
  return claim(source, candidates, unitOf(owner), owner, (name) => isUsed(source, name, owner));
}

/** As `freshName`, for a variable that only `block` sees. Each block can have its own `handler`. */
export function blockLocalName(
  source: Source,
  candidates: Candidates,
  owner: Node,
  block: Node = blockOf(owner),
): string {
  if (!listOf(block) || isCodeUnit(block)) return localName(source, candidates, owner);
  return claim(source, candidates, block, owner, (name) => isUsedIn(source, name, block, owner));
}

/** A name for a parameter of a new function at `site`. Nothing else sees it, so other fixes may have it too. */
export function parameterName(source: Source, candidates: Candidates, site: Node, block: Node = blockOf(site)): string {
  return firstFree(source, candidates, block, site, (name) => isUsedIn(source, name, block, site));
}

/** Whether another fix of this pass declares `name` directly in `block`. */
export function isReserved(source: Source, name: string, block: Node, owner: Owner): boolean {
  return (recordOf(source).get(name)?.at.get(block) ?? owner) !== owner;
}

/** Records that a fix declares `name` in `block`, as when it lifts a variable out of an `if`. */
export function reserveName(source: Source, name: string, block: Node, owner: Owner): void {
  const claims = recordOf(source).get(name) ?? { at: new Map(), inside: new Map() };
  recordOf(source).set(name, claims);
  claims.at.set(block, owner);
  for (let outer: Node | undefined = block; outer && claims.inside.get(outer) !== "many"; outer = outer.parent) {
    claims.inside.set(outer, (claims.inside.get(outer) ?? owner) === owner ? owner : "many");
  }
}

type Test = (name: string) => boolean;

function claim(source: Source, candidates: Candidates, block: Node, owner: Owner, isInUse: Test): string {
  const name = firstFree(source, candidates, block, owner, isInUse);
  reserveName(source, name, block, owner);
  return name;
}

function firstFree(source: Source, candidates: Candidates, block: Node, owner: Owner, isInUse: Test): string {
  const isClaimed: Test = (name) => {
    const claims = recordOf(source).get(name);
    if (!claims) return false;
    const isOthers = (holder: Owner | "many" | undefined): boolean => holder !== undefined && holder !== owner;
    return isOthers(claims.inside.get(block)) || !!closest(block, (outer) => isOthers(claims.at.get(outer)));
  };
  const isFree: Test = (name) => isBindingName(name) && !isClaimed(name) && !isInUse(name);

  const stem = candidates.find(isIdentifierName) ?? "value";
  const counters = countersOf(source, block);
  let name = candidates.find(isFree);
  while (name === undefined) {
    const number = (counters.get(stem) ?? 1) + 1;
    counters.set(stem, number);
    if (isFree(`${stem}${number}`)) name = `${stem}${number}`;
  }
  return name;
}

const blockOf = (node: Node): Node => closest(node, (outer) => listOf(outer) !== undefined) ?? node;

/** Whether `block` declares or uses the name at any depth, or `site` can see it. */
function isUsedIn(source: Source, name: string, block: Node, site: Node): boolean {
  return namesIn(source, block).has(name) || variableNamed(source, name, site) !== undefined;
}

const namesIn = perNode((source: Source, block: Node): Set<string> => {
  const names = new Set(referencesIn(source, block.range).map(({ identifier }) => identifier.name));
  const scope = scopeAt(source, block);
  const inner = childScopesOf(source, scope).filter((child) => contains(block.range, child.block.range));
  return addDeclaredNames(source, names, inner);
});

const unitOf = (node: Node): Node => closest(node, isCodeUnit) ?? node;

/** Whether the function around `node` declares the name at any depth or can see it, or the file uses it undeclared. */
function isUsed(source: Source, name: string, node: Node): boolean {
  const unit = unitOf(node);
  if (namesDeclaredIn(source, unit).has(name) || undeclaredNamesOf(source).has(name)) return true;
  return findVariable(scopeAt(source, unit), name) !== null;
}

const namesDeclaredIn = perNode((source: Source, unit: Node): Set<string> => {
  return addDeclaredNames(source, new Set(), [source.code.scopeManager?.acquire(unit) ?? scopeAt(source, unit)]);
});

function addDeclaredNames(source: Source, names: Set<string>, scopes: Scope[]): Set<string> {
  for (const scope of scopes) {
    // The global scope also lists every configured global, and is searched from within.
    if (scope.upper) for (const { name } of scope.variables) names.add(name);
    for (const child of childScopesOf(source, scope)) scopes.push(child);
  }
  return names;
}

const undeclaredNamesOf = perSource(
  ({ code }) => new Set(code.scopeManager?.scopes[0]?.through.map(({ identifier }) => identifier.name)),
);
