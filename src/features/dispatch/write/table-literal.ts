import { annotated, joinRemarks, type Remarks } from "../../../edit/attach-comments";
import { bracketed, code, moved, type Text } from "../../../edit/code";
import type { Place } from "../../../edit/declarations";
import { isIdentifierName } from "../../../edit/fresh-names";
import { isStringLiteral } from "../../../semantics/access-paths";
import { constantOf } from "../../../semantics/constants";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { identityOf, mapName } from "../plan/table";
import type { TableTypes } from "../types/table-types";
import type { Arms, Entry } from "./entries";

/** The fields of an entry in a table of paired steps. */
export const STEP_NAMES = ["before", "after"] as const;

/** One key, and what it maps to. */
interface Row extends Entry {
  readonly key: readonly Node[];
}

/** A table's type, if it is written before the `=`, and its value. */
export function tableValue(
  source: Source,
  columns: readonly [Arms, ...Arms[]],
  place: Place,
  types: TableTypes | undefined,
): { annotation: string; value: Text } {
  const rows = columns.length > 1 ? pairedRows(source, columns) : rowsOf(columns[0]);
  const fields = columns.map((arms, at) => {
    const mark = lacksKeys(source, arms, columns) ? "?" : "";
    return `${STEP_NAMES[at] ?? ""}${mark}: ${arms.entryType}`;
  });
  const entryType = columns.length > 1 ? `{ ${fields.join("; ")} }` : columns[0].entryType;
  if (!types || columns[0].isInferred) return { annotation: "", value: mapOf(source, rows, place, undefined) };
  if (!types.record) return { annotation: "", value: mapOf(source, rows, place, [...types.keys, entryType]) };
  const items = rows.map((row) => ({ ...row, text: code`${propertyKey(source, row.key)}: ${row.text}` }));
  return { annotation: `: Record<${types.keys.join("")}, ${entryType}>`, value: listLiteral(source, "{}", items) };
}

/** Whether one of two paired dispatches has no arm for a key of the other. */
export function lacksKeys(source: Source, arms: Arms, columns: readonly Arms[]): boolean {
  const keysOf = ({ column }: Arms): unknown[] =>
    column.outcome.steps.flatMap(({ arm }) => arm.keys.map(([label]) => label && identityOf(source, label)));
  return new Set(columns.flatMap(keysOf)).size > keysOf(arms).length;
}

/** Items on lines of their own, with their commas and their comments. */
export function listLiteral(source: Source, brackets: "{}" | "[]", items: readonly Entry[]): Text {
  const { trailingComma } = styleOf(source);
  const lines = items.flatMap(({ text, remarks }, at) =>
    annotated(source, code`${text}${at < items.length - 1 ? "," : trailingComma}`, remarks),
  );
  return bracketed(source, brackets, lines);
}

function rowsOf(arms: Arms): Row[] {
  const noted = new Set<Node>();
  // With a pair of selectors, one label can be part of several keys.
  const remarksOn = (label: Node): Remarks[] => (noted.size < noted.add(label).size ? [arms.notes.of(label)] : []);
  const { steps, dispatch, movedDefault } = arms.column.outcome;
  return steps.flatMap((step) => {
    const { text, remarks } = arms.entryOf(step);
    const staysToo = step.arm === dispatch.fallback && step !== movedDefault;
    return step.arm.keys.map((key, at) => ({
      key,
      text,
      remarks: joinRemarks([...key.flatMap(remarksOn), ...(at === 0 && !staysToo ? [remarks] : [])]),
    }));
  });
}

function pairedRows(source: Source, columns: readonly [Arms, ...Arms[]]): Row[] {
  const identity = ({ key: [label] }: Row): unknown => label && identityOf(source, label);
  const byKey = columns.map((arms) => new Map(rowsOf(arms).map((row) => [identity(row), row])));
  const keys = new Map(byKey.flatMap((rows) => [...rows].map(([id, { key }]) => [id, key] as const)));
  return [...keys].map(([id, key]) => {
    const fields = byKey.flatMap((rows, at) => {
      const row = rows.get(id);
      return row ? [{ ...row, text: code`${STEP_NAMES[at] ?? ""}: ${row.text}` }] : [];
    });
    return { key, text: listLiteral(source, "{}", fields), remarks: joinRemarks([]) };
  });
}

/** A map of maps, for a pair of selectors. `types` has one for each selector, and then that of the entries. */
function mapOf(source: Source, rows: readonly Row[], place: Place, types: readonly string[] | undefined): Text {
  const name = mapName(source, place) ?? "Map";
  const groups = new Map<unknown, Row[]>();
  for (const row of rows) {
    const id = row.key[0] && identityOf(source, row.key[0]);
    const group = groups.get(id) ?? [];
    groups.set(id, group);
    group.push(row);
  }
  const items = [...groups.values()].flatMap((group): Entry[] => {
    const [row] = group;
    const [label, second] = row?.key ?? [];
    if (!row || !label) return [];
    const key = moved(source, label.range);
    if (!second) return [{ text: code`[${key}, ${row.text}]`, remarks: row.remarks }];
    const inner = group.map((one) => ({ ...one, key: one.key.slice(1) }));
    return [{ text: code`[${key}, ${mapOf(source, inner, place, types?.slice(1))}]`, remarks: joinRemarks([]) }];
  });
  const [key, ...rest] = types ?? [];
  const entry = rest.length > 1 ? `${name}<${rest.join(", ")}>` : rest.join("");
  return code`new ${name}${key ? `<${key}, ${entry}>` : ""}(${listLiteral(source, "[]", items)})`;
}

function propertyKey(source: Source, [label]: readonly Node[]): Text {
  if (!label) return "";
  const text = moved(source, label.range);
  // Written without brackets, `__proto__` would set the prototype.
  if (label.type !== "Literal" || constantOf(source, label)?.value === "__proto__") return code`[${text}]`;
  return isStringLiteral(label) && isIdentifierName(label.value) && /^[\w$]+$/.test(label.value) ? label.value : text;
}
