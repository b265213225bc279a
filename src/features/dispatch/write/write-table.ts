import { code, type Text } from "../../../edit/code";
import type { Place } from "../../../edit/declarations";
import { declareAt } from "../../../edit/declarations";
import { partsDirective } from "../../../edit/directives";
import { blockLocalName, camelCase, wordsOf } from "../../../edit/fresh-names";
import { keepsComments } from "../../../edit/keep-comments";
import { declined, review, safe, type Rewrite } from "../../../edit/rewrite";
import { isTooLargeToRewrite } from "../../../semantics/control/nesting-limit";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { TablePlan } from "../plan/plan";
import { documentedType } from "../types/from-jsdoc";
import { writeSite } from "./call-site";
import { Arms } from "./entries";
import { lookupIn, stepLookup, type Lookup } from "./lookup";
import { namesFor, selectorWords, tableName } from "./naming";
import { lacksKeys, STEP_NAMES, tableValue } from "./table-literal";

export type WriteObstacle = "too-large" | "unknown-types" | "directive" | "loses-comment" | "nothing-to-hoist";

/** Writes the table of a plan, and its lookups. With `hoistTo`, the entry is fetched once, at that place. */
export function writeTable(source: Source, plan: TablePlan, hoistTo?: Place): Rewrite<WriteObstacle> {
  const { place, types } = plan;
  const { head } = plan.columns[0].outcome.dispatch;
  if (isTooLargeToRewrite(source, head)) return declined("too-large");
  if (types === "unknown-types") return declined(types);

  const columns = plan.columns.map((column, at) => new Arms(source, column, types?.columns[at], !place.owner)) as [
    Arms,
    ...Arms[],
  ];
  const { declared, reference } = nameTable(source, plan);
  const { annotation, value } = tableValue(source, columns, place, types);
  const { semi } = styleOf(source);
  const documented = types ? undefined : documentedType(source, plan, columns[0].parameters.names);
  const docType = documented ? [`/** @type {${documented}} */`] : [];
  const handlers = columns.flatMap((arms) => arms.declarations());
  const declarations = [
    ...handlers,
    ...(handlers.length > 0 ? [""] : []),
    ...docType,
    code`${declared}${annotation} = ${value}${semi}`,
  ];

  const lookups =
    columns.length > 1
      ? pairedLookups(source, columns, reference)
      : [lookupIn(source, columns[0], reference, types?.record, hoistTo)];
  const hoisted = hoistTo ? lookups.flatMap(({ setup }) => setup) : [];
  if (hoistTo && hoisted.length === 0) return declined("nothing-to-hoist");

  const table = declareAt(source, place, place.isLocal ? [...declarations, ...hoisted] : declarations);
  if (
    columns.some(({ range, column }) => partsDirective(source, column.outcome.dispatch.head, range, table.range[0]))
  ) {
    return declined("directive");
  }
  const sites = columns.flatMap((arms, at) => {
    const lookup = lookups[at];
    return lookup
      ? writeSite(source, arms, hoistTo ? { ...lookup, setup: [] } : lookup, types?.record?.neverUses ?? [])
      : [];
  });
  const edits = [table, ...(hoistTo && !place.isLocal ? [declareAt(source, hoistTo, hoisted)] : []), ...sites];
  if (!keepsComments(source, edits)) return declined("loses-comment");
  const isProven = !plan.doubt && !place.isLocal && !hoistTo;
  return isProven ? safe(edits) : review(edits);
}

/** The first site fetches the entry, and both use it. */
function pairedLookups(source: Source, columns: readonly [Arms, ...Arms[]], table: string): Lookup[] {
  const { head, selectors } = columns[0].column.outcome.dispatch;
  const holder = blockLocalName(source, ["steps", camelCase([...selectorWords(selectors[0]), "steps"])], head);
  const fetch = `const ${holder} = ${table}.get(${source.code.getText(selectors[0])})${styleOf(source).semi}`;
  return columns.map((arms, at) => ({
    ...stepLookup(arms, holder, STEP_NAMES[at] ?? "", lacksKeys(source, arms, columns)),
    setup: at === 0 ? [fetch] : [],
  }));
}

/** How the table's declaration starts, and how a site refers to it. */
function nameTable(source: Source, plan: TablePlan): { declared: Text; reference: string } {
  const { owner, isLocal } = plan.place;
  const { head } = plan.columns[0].outcome.dispatch;
  const className = owner?.id?.name;
  const usesHash = !source.isTypeScript || owner?.body.body.some(hasPrivateName);
  // A subclass may not repeat the name of a private member of its base.
  const prefix = owner?.superClass && !usesHash ? wordsOf(className ?? "") : [];
  const choices = namesFor(plan).map((words) => [...prefix, ...words]);
  const name = tableName(source, choices, isLocal, head);
  if (!className) return { declared: `const ${name}`, reference: name };
  if (!usesHash) return { declared: `private static readonly ${name}`, reference: `${className}.${name}` };
  return { declared: `static ${source.isTypeScript ? "readonly " : ""}#${name}`, reference: `${className}.#${name}` };
}

function hasPrivateName(member: Node): boolean {
  return "key" in member && member.key.type === "PrivateIdentifier";
}
