// How messages name a resource and its release.
import { mention } from "../../syntax/mention";
import { isCall } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import type { Resource } from "./analyse";

/** How a message speaks of a resource. */
export interface ResourceWords {
  /** "the temp directory `dir`" */
  readonly thing: string;
  readonly Thing: string;
  /** "removed", "closed" and so on. */
  readonly released: string;
  readonly Release: string;
}

export function describe(source: Source, { site, variables, uses }: Resource): ResourceWords {
  const { kind, shownAt } = site;
  const [variable, value] = [...variables][0] ?? [];
  const stored = uses.find(
    ({ is, node }) => (is === "store" || is === "field") && node.type === "AssignmentExpression",
  )?.via;
  const isItself = /^(path|fd|object)$/.test(value?.role ?? "");
  const name = variable ? isItself && `\`${variable.name}\`` : stored && mention(source, stored);
  const thing = `the ${kind.noun} ${name || `from ${mention(source, isCall(shownAt) ? shownAt.callee : shownAt)}`}`;
  const [Release, released] = kind.verbs ?? ["Close", "closed"];
  return { thing, Thing: `T${thing.slice(1)}`, released, Release };
}
