import { findVariable } from "@typescript-eslint/utils/ast-utils";
import { closest, isCodeUnit, type Node } from "../syntax/nodes";
import { scopeAt } from "../syntax/scope";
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

/** The names that fixes of this pass introduce. */
interface Claims {
  /** For each name, the node whose report the fix belongs to. */
  readonly owners: Map<string, Node>;
  /** The number last tried after each stem, so that many like fixes do not each count from 2. */
  readonly counters: Map<string, number>;
}

const noClaims = (): Claims => ({ owners: new Map(), counters: new Map() });
const claimsOnFile = perSource(noClaims);
const claimsOnUnit = perNode<Node, Claims>(noClaims);

/**
 * The first of `candidates` that is free, or else the first with a number, for something that the function around
 * `owner` uses and that may be declared anywhere around it. No other fix of this pass gets the name, but for those with
 * the same `owner`, which are alternatives. A fix that needs several names passes those that it has as `taken`.
 */
export function freshName(source: Source, candidates: Candidates, owner: Node, taken?: ReadonlySet<string>): string {
  return claimName(
    claimsOnFile(source),
    candidates,
    owner,
    (name) => !taken?.has(name) && !isUsed(source, name, owner),
  );
}

/** As `freshName`, for a variable that only the function around `owner` sees. Each function can have its own `_dir`. */
export function localName(source: Source, candidates: Candidates, owner: Node): string {
  return claimName(claimsOnUnit(source, unitOf(owner)), candidates, owner, (name) => !isUsed(source, name, owner));
}

function claimName(
  { owners, counters }: Claims,
  candidates: Candidates,
  owner: Node,
  isAllowed: (name: string) => boolean,
): string {
  const isFree = (name: string): boolean =>
    isBindingName(name) && (owners.get(name) ?? owner) === owner && isAllowed(name);

  const stem = candidates.find(isIdentifierName) ?? "value";
  let name = candidates.find(isFree) ?? stem;
  while (!isFree(name)) {
    const number = (counters.get(stem) ?? 1) + 1;
    counters.set(stem, number);
    name = `${stem}${number}`;
  }
  owners.set(name, owner);
  return name;
}

const unitOf = (node: Node): Node => closest(node, isCodeUnit) ?? node;

/** Whether the function around `node` declares the name at any depth or can see it, or the file uses it undeclared. */
function isUsed(source: Source, name: string, node: Node): boolean {
  const unit = unitOf(node);
  if (namesDeclaredIn(source, unit).has(name) || undeclaredNamesOf(source).has(name)) return true;
  return findVariable(scopeAt(source, unit), name) !== null;
}

const namesDeclaredIn = perNode((source: Source, unit: Node): Set<string> => {
  const names = new Set<string>();
  const scopes = [source.code.scopeManager?.acquire(unit) ?? scopeAt(source, unit)];
  for (const { variables, childScopes, upper } of scopes) {
    // The global scope also lists every configured global, and is searched from within.
    if (upper) for (const { name } of variables) names.add(name);
    for (const child of childScopes) scopes.push(child);
  }
  return names;
});

const undeclaredNamesOf = perSource(
  ({ code }) => new Set(code.scopeManager?.scopes[0]?.through.map(({ identifier }) => identifier.name)),
);
