// Writes the table of a plan, and the lookups that take the place of its dispatches.
import { bracketed, code, expression, list, oneLineOr, type Text } from "../../../edit/code";
import { declareAt, type Place } from "../../../edit/declarations";
import { checked } from "../../../edit/last-check";
import { declined, review, safe, type Declined, type Rewrite } from "../../../edit/rewrite";
import { isStringLiteral } from "../../../semantics/access-paths";
import { commentsIn, isLineDirective, leadingComments } from "../../../syntax/comments";
import type { Node } from "../../../syntax/nodes";
import { Precedence, precedenceOf } from "../../../syntax/precedence";
import type { Source } from "../../../syntax/source";
import { quoted, styleOf } from "../../../syntax/style";
import { findNode } from "../../../syntax/walk";
import { tableName, tableNamesOf, type TableNames } from "../names/table-names";
import { identityOf, type TablePlan } from "../plan/plan";
import { findDrawback } from "../plan/worth";
import type { DataShape } from "../shape/shapes";
import { ArmComments, NO_REMARKS } from "./arm-comments";
import { canStandBare, writeSite } from "./call-site";
import { argumentList, Handlers } from "./handlers";
import { LookupWriter, type Lookup } from "./lookup";
import { declarationOfTable, listLiteral, rowsOf, type Row } from "./table-literal";

interface Written {
  readonly declarations: readonly Text[];
  /** One for each dispatch. */
  readonly sites: readonly { readonly comments: ArmComments; readonly lookup: Lookup }[];
}

const isBranch = ({ type }: Node): boolean => type === "IfStatement" || type === "SwitchStatement";

/** The same for plans that can share a table: its rows, its types and what it is said to hold are the same. */
export function tableIdOf(source: Source, { parts, place, types, doubt }: TablePlan): string | undefined {
  const [{ outcome, shape }] = parts;
  const { head, last } = outcome.dispatch;
  // A comment may belong to a row, and a dispatch inside this one could not be replaced by the same edit.
  const isPlain =
    commentsIn(source, [head.range[0], last.range[1]]).length === 0 &&
    !outcome.dispatch.arms.some(({ body }) => body.some((node) => findNode(source, node, isBranch)));
  if (shape.kind === "handlers" || source.kind !== "plain" || !isPlain) return undefined;
  const rows = outcome.steps.map(({ arm }, at) =>
    [arm.keys.flat(), shape.columns.map(({ cells }) => cells[at])].map((nodes) =>
      nodes.map((node) => source.code.getText(node)),
    ),
  );
  const nouns = tableNamesOf(source, { parts }).choices[0];
  return JSON.stringify([place.body.range, outcome.dispatch.selectors.length, rows, nouns, types, doubt]);
}

interface TableOptions {
  /** The place at which the entry is fetched, once. */
  readonly hoistTo?: Place;
  /** Plans that have the same `tableIdOf`, and use this table. */
  readonly twins?: readonly TablePlan[];
  /** Given for a table that is written for its own sake, and so needs a good name and has to read better. */
  readonly minArms?: number;
}

/** The result has passed the last check. */
export function writeTable(
  source: Source,
  plan: TablePlan,
  { hoistTo, twins = [], minArms }: TableOptions = {},
): Rewrite {
  const { doubt } = plan;
  const place = twins.reduce((first, twin) => (twin.place.index < first.index ? twin.place : first), plan.place);
  const parts = [plan, ...twins].flatMap((one) => one.parts);
  const [{ outcome }] = plan.parts;
  // `// eslint-disable-next-line default-case` is about the statement that goes.
  if (parts.some((part) => leadingComments(source, part.outcome.dispatch.head).some(isLineDirective))) {
    return declined("parts-directive");
  }
  const names = tableNamesOf(source, plan);
  const choices = names.choices.length > 0 ? names.choices : [names.lastResort];
  const name = tableName(source, choices, place.isLocal, outcome.dispatch.head);
  const isNumbered = /\d$/.test(name) && !choices.some((words) => /\d$/.test(words.join("")));
  if (minArms && (names.choices.length === 0 || isNumbered)) return declined("no-name");
  const written: Written[] = [];
  for (const one of [plan, ...twins]) {
    const [lookups, own] = [new LookupWriter(source, one, name, hoistTo), one.parts[0].shape];
    const result =
      own.kind === "handlers"
        ? writeHandlers(source, one, name, names, lookups)
        : writeData(source, one, own, name, names, lookups);
    if ("reason" in result) return result;
    written.push(result);
  }

  const [declarations, sites] = [written[0]?.declarations ?? [], written.flatMap((one) => one.sites)];
  const hoisted = hoistTo ? sites.flatMap(({ lookup }) => lookup.setup) : [];
  const uses = sites.map(({ comments, lookup }, at) =>
    writeSite(source, parts[at]?.outcome ?? outcome, comments, hoistTo ? { ...lookup, setup: [] } : lookup),
  );
  for (const { form } of uses) {
    const drawback = minArms && findDrawback(source, plan, name, form, minArms);
    if (drawback) return drawback;
  }
  const edits = [
    declareAt(source, place, place.isLocal ? [...declarations, ...hoisted] : declarations),
    ...(hoistTo && !place.isLocal ? [declareAt(source, hoistTo, hoisted)] : []),
    ...uses.map(({ edit }) => edit),
  ];
  return checked(source, doubt || place.isLocal || hoistTo ? review(edits) : safe(edits));
}

function writeData(
  source: Source,
  plan: TablePlan,
  shape: DataShape,
  name: string,
  names: TableNames,
  lookups: LookupWriter,
): Written | Declined {
  const [{ outcome }] = plan.parts;
  const { steps, dispatch } = outcome;
  const { kind, columns, takesDefault } = shape;
  const fields = names.cells.map(([first = "value"]) => first);
  if (columns.length > 1 && (names.cells.some(({ length }) => length === 0) || new Set(fields).size < fields.length)) {
    return declined("no-name");
  }
  const isCertain = takesDefault || plan.types?.isRecord;
  if (isCertain && !canStandBare(source, steps[0]?.arm.body ?? [])) return declined("needs-block");

  const cellOf = (cell: Node | undefined, needed: number): Text => {
    if (cell?.parent?.type === "JSXAttribute" && isStringLiteral(cell)) return quoted(source, cell.value);
    return cell ? expression(source, { range: cell.range, precedence: precedenceOf(cell) }, needed) : "";
  };
  const entryAt = (at: number, needed: number): Text =>
    columns.length > 1
      ? list(
          source,
          "{}",
          columns.map(({ cells }, index) => code`${fields[index] ?? ""}: ${cellOf(cells[at], Precedence.assignment)}`),
        )
      : cellOf(columns[0]?.cells[at], needed);
  const comments = new ArmComments(source, dispatch, (statement, arm) =>
    arm === dispatch.fallback ? [statement.range] : [],
  );
  const rows = rowsOf(steps, comments, ({ arm }, at) => ({
    text: entryAt(at, Precedence.assignment),
    remarks: arm === dispatch.fallback ? NO_REMARKS : comments.remarksOf(arm),
  }));
  const types = plan.types?.parts[0]?.cells ?? [];
  const members = types.map(({ text }, at) => `${fields[at] ?? ""}: ${text}`);
  const entryType = {
    text: types.length > 1 ? typeLiteral(source, members) : (types[0]?.text ?? ""),
    isInferred: types.every(({ isInferred }) => isInferred),
  };

  const [column] = columns;
  let lookup: Lookup;
  if (!column) lookup = lookups.set();
  else if (kind === "values") lookup = lookups.values(column, names.cells[0] ?? []);
  else {
    lookup = lookups.rows(shape, fields, names, takesDefault ? entryAt(steps.length, Precedence.bitwise) : undefined);
  }
  return { declarations: declarationOfTable(source, plan, name, rows, entryType), sites: [{ comments, lookup }] };
}

function typeLiteral(source: Source, members: readonly string[]): Text {
  const rows = members.map((member) => member + styleOf(source).semi);
  return oneLineOr(source, `{ ${members.join("; ")} }`, bracketed(source, "{}", rows));
}

const STEP_NAMES = ["before", "after"];

function writeHandlers(
  source: Source,
  plan: TablePlan,
  name: string,
  names: TableNames,
  lookups: LookupWriter,
): Written {
  const parts = plan.parts.flatMap(({ outcome, shape }, at) => {
    if (shape.kind !== "handlers") return [];
    const handlers = new Handlers(source, outcome, shape, plan.types?.parts[at]);
    const rows = rowsOf(outcome.steps, handlers.comments, (step) => handlers.entryOf(step));
    const fallback = outcome.movedDefault && handlers.names.get(outcome.movedDefault);
    return [{ handlers, rows, fallback, call: argumentList(shape.inputs), name: STEP_NAMES[at] ?? "" }];
  });
  const named = parts.flatMap(({ handlers }) => handlers.declarations());
  const write = (rows: readonly Row[], type: Text, found: readonly Lookup[]): Written => ({
    declarations: [
      ...named,
      ...(named.length > 0 ? [""] : []),
      ...declarationOfTable(source, plan, name, rows, { text: type, isInferred: false }),
    ],
    sites: parts.flatMap(({ handlers: { comments } }, at) => (found[at] ? [{ comments, lookup: found[at] }] : [])),
  });
  const [only, second] = parts;
  if (only && !second) return write(only.rows, only.handlers.type, [lookups.handlers(only.call, only.fallback, names)]);

  // Paired steps: an entry has a field for each dispatch that has an arm for its key.
  const byKey = new Map<unknown, Row[]>();
  for (const part of parts) {
    for (const row of part.rows) {
      const [id, field] = [
        row.key[0] && identityOf(source, row.key[0]),
        { ...row, text: code`${part.name}: ${row.text}` },
      ];
      if (!byKey.get(id)?.push(field)) byKey.set(id, [field]);
    }
  }
  const rows = [...byKey.values()].map((fields) => ({
    key: fields[0]?.key ?? [],
    text: listLiteral(source, "{}", fields),
    remarks: NO_REMARKS,
  }));
  const fields = parts.map((part) => ({ ...part, isOptional: part.rows.length < rows.length }));
  const members = fields.map((field) => `${field.name}${field.isOptional ? "?" : ""}: ${field.handlers.type}`);
  return write(rows, typeLiteral(source, members), lookups.steps(fields));
}
