// Whether a table that could be written is clearly better than the code that it would replace.
import { fitsLine } from "../../../edit/line-width";
import { declined, type Declined } from "../../../edit/rewrite";
import { indexHolding } from "../../../semantics/initialisation";
import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { styleOf } from "../../../syntax/style";
import { wholeObjectOf } from "../shape/template";
import type { TablePlan } from "./plan";

/** How the code uses an entry: in one statement, after a guard that leaves on a miss, or under a test of the variable that holds it. */
export type SiteForm = "inline" | "guard" | "branch";

/** A long table has this many keys for each arm that `minArms` asks for. */
export const KEYS_PER_ARM = 1.5;

/** Each test asks for more keys the less a table gains on each, in proportion to `minArms`. */
export function findDrawback(
  source: Source,
  { parts: [{ outcome, shape }], place, types }: TablePlan,
  name: string,
  form: SiteForm,
  minArms: number,
): Declined | undefined {
  const { steps, dispatch, mode } = outcome;
  if (place.index > indexHolding(place.body, dispatch.head)) return declined("below-its-use");
  const typeTexts = [...(types?.keys ?? []), ...(types?.parts[0]?.cells ?? [])].map(({ text }) => text);
  const members = Math.max(0, ...typeTexts.map((text) => text.split(/["'] \| ["']/).length));
  if (members >= 4) return declined("repeats-rows-in-type");
  // A type is written on one line.
  if (typeTexts.some((text) => !fitsLine(source, styleOf(source).indent + text))) return declined("long-type");
  if (shape.kind === "handlers" || shape.kind === "set") return undefined;

  const textOf = (node: Node | undefined): string => source.code.getText(node);
  const labels = steps.flatMap(({ arm }) => arm.keys);
  const [isShort, isLong] = [labels.length < minArms, labels.length >= minArms * KEYS_PER_ARM];
  const entries = new Set(steps.map((_step, at) => shape.columns.map(({ cells }) => textOf(cells[at])).join()));
  const isGrouped = entries.size < minArms || dispatch.head.type === "IfStatement";
  // Stacked labels show which keys go together, and a table that repeats a few values hides it.
  if (entries.size < minArms - 1 || (isGrouped && labels.length >= entries.size * 2)) {
    return declined("few-values");
  }
  // A row that wraps takes four lines, where its arm took two.
  const rows = steps.flatMap(({ arm }, at) =>
    arm.keys.map(([label]) => `[${textOf(label)}, ${textOf(shape.columns[0]?.cells[at])}],`),
  );
  const wrapped = rows.filter((row) => !fitsLine(source, styleOf(source).indent + row));
  if (!types?.isRecord && wrapped.length * 4 > rows.length) return declined("long-rows");
  if (shape.kind === "rows") {
    const isCopied = ({ parent }: Node): boolean =>
      parent?.type === "AssignmentExpression" && parent.operator === "=" && parent.left.type === "Identifier";
    // `const { set, key } = entry; set(row, key)` is harder to follow than the calls were.
    const hidesCall =
      form === "branch" && shape.columns.length > 1 && shape.columns.some(({ role }) => role === "callee");
    if (hidesCall && !isLong) return declined("clumsy-lookup");
    const isRebuilt = mode === "return" && wholeObjectOf(shape.columns) === steps[0]?.value;
    const onlyCopies =
      shape.columns.some(({ holes }) => holes.some(isCopied)) ||
      (isRebuilt && form === "inline" && (shape.takesDefault || types?.isRecord));
    return onlyCopies ? declined("copies-row") : undefined;
  }

  if (dispatch.selectors.length > 1 && !isLong) return declined("nested-maps");
  // Arms of one line each are laid out as a table already.
  const lineAt = (offset: number): number => source.code.getLocFromIndex(offset).line;
  const isCompact =
    steps.every(({ arm: { range } }) => lineAt(range[0]) === lineAt(range[1])) &&
    dispatch.head.loc.start.line < dispatch.last.loc.end.line;
  if (form === "branch" || (form === "guard" && isCompact) ? !isLong : form === "guard" && isShort) {
    return declined("clumsy-lookup");
  }
  const isList = labels.every(([label], at) => textOf(label) === String(at));
  // `Props["size"]`, `"s" | "m"` and `Size | undefined`, unlike a name, are more to read than the code had.
  const hasLongType =
    typeTexts.some((text) => /["']|\| undefined/.test(text)) &&
    !fitsLine(source, `const ${name} = new Map<${typeTexts.join(", ")}>([`);
  return isShort && (isCompact || isList || hasLongType || members >= labels.length) ? declined("few-keys") : undefined;
}
