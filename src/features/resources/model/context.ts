// The file that the resource analysis works on, and the caches that hang on it.
import type { Source } from "../../../syntax/source";
import type { Pair } from "../knowledge/catalogue";

/** One file, with what the user has said about resources. Results are cached on it. */
export interface ResourceContext {
  readonly source: Source;
  readonly pairs: readonly Pair[];
  readonly cwd: string;
  /** For a file that is read for its helpers: how many imports lead to it, and all the files of this lint pass. */
  readonly importer?: { readonly distance: number; readonly contexts: Map<Source, ResourceContext> };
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

/** A cache by an object that never changes, such as a program or a file's text, so that it cannot go stale. */
export function contentMemo<T>(): (key: object, compute: () => T) => T {
  const results = new WeakMap<object, T>();
  return (key, compute) => {
    if (!results.has(key)) results.set(key, compute());
    return results.get(key) as T;
  };
}
