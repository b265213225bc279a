import type { Edit } from "../../../../edit/edits";
import { Layout } from "../../../../edit/margin-writer";
import { declined, safe, type Rewrite } from "../../../../edit/rewrite";
import { commentsIn } from "../../../../syntax/comments";
import { closest, contains, isFunction, listOf, type Range } from "../../../../syntax/nodes";
import type { Source } from "../../../../syntax/source";
import { doubtOf } from "../../findings/autofix-blockers";
import type { Leak } from "../../findings/leaks";
import { awaitsFor } from "../awaits";

/**
 * Gives each declarator of `const a = open(x), b = open(y)` a statement of its own, so that the next pass of `--fix`
 * can put a release between them. That is no cure by itself, so it is never a suggestion.
 */
export function splitDeclaration(source: Source, { resource }: Leak): Rewrite<"alone" | "no-autofix" | "comment"> {
  const { site, uses } = resource;
  const statement = closest(site.call, (node) => isFunction(node) || node.type === "VariableDeclaration");
  if (statement?.type !== "VariableDeclaration" || statement.declarations.length < 2 || site.callback) {
    return declined("alone");
  }
  const isLocal = !!listOf(statement.parent) && uses.every(({ node }) => contains(statement.parent.range, node.range));
  if (!isLocal || doubtOf(source, resource) || awaitsFor(source, resource)?.changesCatch !== false) {
    return declined("no-autofix");
  }

  const layout = Layout.at(source, statement);
  const gaps = statement.declarations
    .slice(1)
    .map(({ range }, index): Range => [statement.declarations[index]?.range[1] ?? range[0], range[0]]);
  if (gaps.some((gap) => commentsIn(source, gap).length > 0)) return declined("comment");
  return safe(gaps.map((range): Edit => ({ range, text: layout.statement("") + layout.lines(`${statement.kind} `) })));
}
