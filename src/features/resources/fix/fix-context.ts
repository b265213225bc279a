// What every fix for one resource starts from.
import { ImportEditor } from "../../../edit/imports-editor";
import type { Rewrite } from "../../../edit/rewrite";
import { closest, isFunction, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Resource } from "../analyse";
import type { Leak } from "../findings/leaks";
import type { ResourceContext } from "../model/context";
import { acquireStatementOf, type AcquireStatement } from "./acquire-statement";

export interface FixContext {
  readonly context: ResourceContext;
  readonly source: Source;
  readonly resource: Resource;
  readonly anchor: AcquireStatement | undefined;
  readonly imports: ImportEditor;
  /** Whether the function that acquires is `async`. */
  readonly mayAwait: boolean;
}

/** `isCrowded`: the block has so many leaks that a `try` for each would be absurd. */
export type LeakContext = FixContext & Leak & { readonly isCrowded: boolean };

/** Runs `plan`, and adds the edits of the imports that it needs at `place`: by default, anywhere in the function. */
export function planFix(
  context: ResourceContext,
  resource: Resource,
  plan: (fix: FixContext) => Rewrite,
  place?: Node,
): Rewrite {
  const { source } = context;
  const { site, home } = resource;
  const body = isFunction(home) ? home.body : home;
  const outer = place ?? closest(site.call, ({ parent }) => parent === body) ?? site.call;
  const imports = new ImportEditor(source, outer, place ?? site.call);
  const anchor = acquireStatementOf(source, resource);
  const rewrite = plan({ context, source, resource, anchor, imports, mayAwait: isFunction(home) && home.async });
  return rewrite.kind === "declined" ? rewrite : { ...rewrite, edits: [...imports.edits(), ...rewrite.edits] };
}
