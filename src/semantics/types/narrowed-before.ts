// The former names of two functions of `narrowing.ts`.
import type { Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { narrowingsBefore } from "./narrowing";

export { isAssertionCall as assertsOf } from "./narrowing";

export function wasTestedBefore(source: Source, use: Node, site: Node): boolean {
  return narrowingsBefore(source, use, site).length > 0;
}
