import type { Source } from "../../../syntax/source";
import type { Pair } from "../knowledge/catalogue";

/** The parser that ESLint read the file with. */
export interface Parser {
  readonly parseForESLint?: (text: string, options: object) => unknown;
}

/** One file, with what the user has said about resources. Results are cached on it. */
export interface ResourceContext {
  readonly source: Source;
  readonly pairs: readonly Pair[];
  readonly cwd: string;
  readonly parser: Parser | undefined;
  /** For a file that is read for its helpers: the linted file that led to it, and how many imports lie between. */
  readonly importer?: { readonly root: Source; readonly distance: number };
}

/** A table for each context, made on first use. */
export function perContext<T extends object>(make: (context: ResourceContext) => T): (context: ResourceContext) => T {
  const results = new WeakMap<ResourceContext, T>();
  return (context) => {
    const result = results.get(context) ?? make(context);
    results.set(context, result);
    return result;
  };
}

/** A cache by an object and a text. While an entry is being computed it reads as `interim`, which ends recursion. */
export class Memo<T> {
  private readonly entries = new Map<object, Map<string, T>>();

  get(owner: object, key: string, interim: T, compute: () => T): T {
    const table = this.entries.get(owner) ?? new Map<string, T>();
    this.entries.set(owner, table);
    if (table.has(key)) return table.get(key) as T;
    table.set(key, interim);
    table.set(key, compute());
    return table.get(key) as T;
  }
}

/** A cache by a program or a source file of the compiler's. Those never change, so it cannot go stale. */
export function compilerMemo<T>(): (key: object, compute: () => T) => T {
  const results = new WeakMap<object, T>();
  return (key, compute) => {
    if (!results.has(key)) results.set(key, compute());
    return results.get(key) as T;
  };
}
