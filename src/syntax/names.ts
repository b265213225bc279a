import { closest, isCodeUnit, type Node } from "./nodes";
import { isGlobalName, scopeAt } from "./scope";
import { perNode, perSource, type Source } from "./source";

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

interface Names {
  /** Every name that the file, or one function, declares or uses as a variable or a type. */
  readonly used: Set<string>;
  /** The names that fixes of this pass introduce, each with the node whose report the fix belongs to. */
  readonly owners: Map<string, Node>;
  /** The number last tried after each stem, so that many like fixes do not each count from 2. */
  readonly counters: Map<string, number>;
}

type Candidates = readonly [string, ...string[]];

const namesFrom = (used: Set<string>): Names => ({ used, owners: new Map(), counters: new Map() });

const namesOfFile = perSource((source): Names => {
  const used = new Set<string>();
  for (const scope of source.code.scopeManager?.scopes ?? []) {
    for (const { name } of scope.variables) used.add(name);
    if (!scope.upper) for (const { identifier } of scope.through) used.add(identifier.name);
  }
  return namesFrom(used);
});

const namesOfUnit = perNode((source: Source, unit: Node): Names => {
  const scopes = [scopeAt(source, unit)];
  const used = new Set(scopes[0]?.through.map(({ identifier }) => identifier.name));
  for (const { variables, childScopes } of scopes) {
    for (const { name } of variables) used.add(name);
    for (const child of childScopes) scopes.push(child);
  }
  return namesFrom(used);
});

/**
 * The first of `candidates` that neither the file nor another fix of this pass uses, or else the first with a number.
 * Fixes with the same `owner` are alternatives to each other, so they may get the same name. A fix that needs several
 * names passes those that it already has as `taken`.
 */
export function freshName(source: Source, candidates: Candidates, owner: Node, taken?: ReadonlySet<string>): string {
  return claimName(namesOfFile(source), candidates, owner, (name) => !taken?.has(name));
}

/** As `freshName`, for a variable that only the function around `owner` sees. Each function can have its own `_dir`. */
export function localName(source: Source, candidates: Candidates, owner: Node): string {
  const names = namesOfUnit(source, closest(owner, isCodeUnit) ?? owner);
  return claimName(names, candidates, owner, (name) => isGlobalName(source, name, owner));
}

function claimName(
  { used, owners, counters }: Names,
  candidates: Candidates,
  owner: Node,
  isAllowed: (name: string) => boolean,
): string {
  const isFree = (name: string): boolean =>
    isBindingName(name) && !used.has(name) && (owners.get(name) ?? owner) === owner && isAllowed(name);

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
