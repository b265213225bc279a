// Writes a table's declaration: a `Set`, a `Record`, a `Map`, or a `Map` of them for a pair of selectors.
import { annotated, joinRemarks, type Remarks } from "../../../edit/attach-comments";
import { bracketed, code, hanging, list, moved, unwrapped, type Text } from "../../../edit/code";
import { isStringLiteral } from "../../../semantics/access-paths";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import type { Step } from "../detect/arm-results";
import { builtInName, identityOf, type TablePlan } from "../plan/plan";
import { NO_REMARKS, type ArmComments } from "./arm-comments";

/** An item of a list, with the comments that go around it. */
export interface Entry {
  readonly text: Text;
  readonly remarks: Remarks;
}

/** One key, and what it maps to. */
export interface Row extends Entry {
  readonly key: readonly Node[];
}

/** A row for each key. The comments of an arm go to its first row, and those of a label to its own. */
export function rowsOf(
  steps: readonly Step[],
  comments: ArmComments,
  entryOf: (step: Step, at: number) => Entry,
): Row[] {
  const noted = new Set<Node>();
  // With a pair of selectors, one label can be part of several keys.
  const remarksOn = (label: Node): Remarks[] => (noted.size < noted.add(label).size ? [comments.notes.of(label)] : []);
  return steps.flatMap((step, at) => {
    const { text, remarks } = entryOf(step, at);
    return step.arm.keys.map((key, index) => ({
      key,
      text,
      remarks: joinRemarks([...key.flatMap(remarksOn), ...(index === 0 ? [remarks] : [])]),
    }));
  });
}

/** Items on lines of their own, with their commas and their comments. */
export function listLiteral(source: Source, brackets: "{}" | "[]", items: readonly Entry[]): Text {
  const { trailingComma } = styleOf(source);
  const lines = items.flatMap(({ text, remarks }, at) =>
    annotated(source, code`${text}${at < items.length - 1 ? "," : trailingComma}`, remarks),
  );
  return bracketed(source, brackets, lines);
}

/** `entryType` is undefined for a `Set`. `isInferred` says that the compiler finds it by itself. */
export function declarationOfTable(
  source: Source,
  { place, types, parts: [{ shape }] }: TablePlan,
  name: string,
  rows: readonly Row[],
  entryType: { text: Text; isInferred: boolean },
): Text[] {
  const { semi } = styleOf(source);
  const isSet = shape.kind === "set";
  const className = builtInName(source, isSet ? "Set" : "Map", place) ?? "";
  const argumentsFrom = (at: number): Text[] => {
    const [key = "", second] = types?.keys.slice(at).map(({ text }) => text) ?? [];
    return isSet
      ? [key]
      : [key, second ? code`${className}${list(source, "<>", argumentsFrom(at + 1))}` : entryType.text];
  };
  const isSpelled = types && (types.isRecord || !entryType.isInferred || !types.keys.every((key) => key.isInferred));
  const typeArguments = (at: number): Text =>
    isSpelled && source.isTypeScript ? list(source, "<>", argumentsFrom(at)) : "";
  const typeName = types?.isRecord ? "Record" : className;
  const documented: Text = (indent) =>
    `/** @type {${typeName}${unwrapped(list(source, "<>", argumentsFrom(0)), indent)}} */`;
  const doc = isSpelled && !source.isTypeScript ? [documented] : [];

  const mapOf = (group: readonly Row[], depth: number): Text => {
    const byLabel = new Map<unknown, Row[]>();
    for (const row of group) {
      const id = row.key[depth] && identityOf(source, row.key[depth]);
      if (!byLabel.get(id)?.push(row)) byLabel.set(id, [row]);
    }
    const items = [...byLabel.values()].flatMap((same): Entry[] => {
      const [row] = same;
      const key = row?.key[depth] && moved(source, row.key[depth].range);
      if (!row || !key) return [];
      if (row.key.length > depth + 1) {
        return [{ text: list(source, "[]", [key, mapOf(same, depth + 1)]), remarks: NO_REMARKS }];
      }
      return [{ text: isSet ? key : list(source, "[]", [key, row.text]), remarks: row.remarks }];
    });
    const isBare =
      (isSet || items.length === 1) && items.every(({ remarks }) => remarks.above.length + remarks.after.length === 0);
    const literal = isBare
      ? list(
          source,
          "[]",
          items.map(({ text }) => text),
        )
      : listLiteral(source, "[]", items);
    return code`new ${className}${typeArguments(depth)}(${literal})`;
  };
  if (!types?.isRecord) return [...doc, code`const ${name} = ${mapOf(rows, 0)}${semi}`];
  const fields = rows.map(({ key, text, remarks }) => ({
    text: field(source, propertyKey(source, key), text),
    remarks,
  }));
  const annotation = source.isTypeScript ? code`: Record${typeArguments(0)}` : "";
  return [...doc, code`const ${name}${annotation} = ${listLiteral(source, "{}", fields)}${semi}`];
}

/** A string that is too long for its line goes on the next, as formatters put it. */
function field(source: Source, key: Text, value: Text): Text {
  const flat = code`${key}: ${value}`;
  return /^["'`]/.test(unwrapped(value)) ? hanging(source, code`${key}:`, value) : flat;
}

function propertyKey(source: Source, [label]: readonly Node[]): Text {
  const text = label ? moved(source, label.range) : "";
  // Written without brackets, `__proto__` would set the prototype.
  if (label?.type !== "Literal" || label.value === "__proto__") return code`[${text}]`;
  return isStringLiteral(label) && /^[a-z_$][\w$]*$/i.test(label.value) ? label.value : text;
}
