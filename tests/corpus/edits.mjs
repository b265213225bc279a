/** Those of `items` whose fixes one pass of ESLint applies: in order, and each clear of the one before. */
export function withoutOverlaps(items) {
  const sorted = items.toSorted((a, b) => a.fix.range[0] - b.fix.range[0] || a.fix.range[1] - b.fix.range[1]);
  const taken = [];
  for (const item of sorted) {
    if (item.fix.range[0] > (taken.at(-1)?.fix.range[1] ?? -1)) taken.push(item);
  }
  return taken;
}

/** `items` are in order and do not overlap. */
export function applyFixes(text, items) {
  return items.reduceRight((rest, { fix }) => rest.slice(0, fix.range[0]) + fix.text + rest.slice(fix.range[1]), text);
}

/** The items of `after` that are left when each of `before` has cancelled one with the same key. */
export function surplus(before, after, keyOf = (item) => item) {
  const credit = new Map();
  for (const key of before.map(keyOf)) credit.set(key, (credit.get(key) ?? 0) + 1);
  return after.filter((item) => {
    const left = credit.get(keyOf(item)) ?? 0;
    credit.set(keyOf(item), left - 1);
    return left <= 0;
  });
}

export const newErrors = (before, after) => surplus(before, after, ({ kind }) => kind);
