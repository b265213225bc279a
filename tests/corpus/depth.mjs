// Measures nesting by itself, so that the rule under test does not mark its own work.
import { applyFixes, newErrors, withoutOverlaps } from "./edits.mjs";

const MAX_DEPTH = 3;
const RULE = "clean-exit/max-conditional-depth";

/** How many functions of a file were too deep, and what became of them in one run of `--fix`. */
export function measureDepth(linter, file, passes) {
  const [first, last] = [passes[0], passes.at(-1)];
  const before = deepFunctions(linter.parse(file, first.text));
  if (before.length === 0) return { deep: 0, fixed: 0, suggested: 0, left: [] };

  const after = deepFunctions(linter.parse(file, last.text));
  const reports = last.messages.filter(({ ruleId }) => ruleId === RULE);
  const compiling = compilingSuggestions(
    linter,
    file,
    last.text,
    reports.flatMap(({ suggestions }) => suggestions?.slice(0, 1) ?? []),
  );
  const left = after.filter(({ lines }) => {
    const own = reports.filter(({ line }) => lines.has(line));
    return own.length === 0 || !own.every(({ suggestions }) => compiling.has(suggestions?.[0]));
  });
  return {
    deep: before.length,
    fixed: before.length - after.length,
    suggested: after.length - left.length,
    left: left.map(({ lines }) => Math.min(...lines)),
  };
}

/** Each function with `if` and `switch` nested too deep, as the lines of the heads that are past the limit. */
function deepFunctions({ ast, visitorKeys }) {
  const found = new Map();
  const pending = [{ node: ast, owner: ast, depth: 0 }];
  while (pending.length > 0) {
    const { node, owner, depth, isElseIf } = pending.pop();
    const addsLevel = node.type === "SwitchStatement" || (node.type === "IfStatement" && !isElseIf);
    if (addsLevel && depth === MAX_DEPTH) {
      if (!found.has(owner)) found.set(owner, { lines: new Set() });
      found
        .get(owner)
        .lines.add(node.loc.start.line)
        .add((node.test ?? node.discriminant).loc.start.line);
    }
    const inside = /Function/.test(node.type) ? { owner: node, depth: 0 } : { owner, depth: depth + Number(addsLevel) };
    for (const child of visitorKeys[node.type].flatMap((key) => node[key] ?? []).filter(Boolean)) {
      pending.push({ node: child, ...inside, isElseIf: node.type === "IfStatement" && node.alternate === child });
    }
  }
  return [...found.values()];
}

/** A big file is slow to compile, so suggestions are tried many at once, and a batch that fails is halved. */
function compilingSuggestions(linter, file, text, suggestions) {
  const known = suggestions.length > 0 ? linter.errorsIn(file, text) : [];
  function compiling(batch) {
    if (newErrors(known, linter.errorsIn(file, applyFixes(text, batch))).length === 0) return batch;
    if (batch.length === 1) return [];
    const half = batch.length >> 1;
    return [...compiling(batch.slice(0, half)), ...compiling(batch.slice(half))];
  }

  const passed = [];
  for (let rest = suggestions; rest.length > 0;) {
    const batch = withoutOverlaps(rest);
    passed.push(...compiling(batch));
    rest = rest.filter((suggestion) => !batch.includes(suggestion));
  }
  return new Set(passed);
}
