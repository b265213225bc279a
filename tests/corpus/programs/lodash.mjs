// Calls each function with every pair of a set of values.
import { createRequire } from "node:module";
import path from "node:path";
import { inspect } from "node:util";
import { folder, record } from "./record.mjs";

const lodash = createRequire(import.meta.url)(path.join(folder, "lodash.js"));

/** These depend on chance, the clock, the global object or a stack trace. */
const UNREPEATABLE = /^(attempt|debounce|defer|delay|mixin|noConflict|now|random|runInContext|sample|shuffle|throttle)/;

const values = () => [
  ...[undefined, null, true, 0, 2, -1.5, NaN, "", "a", "a.b[0]", " Déjà-vu <b>", /a/g, new Date(0)],
  ...[[], [3, 1, 2, 1], [[1, [2]], ["a"]], [{ a: 2 }, { a: 1, b: null }], new Uint8Array([1, 2])],
  ...[{ a: { b: [1] }, c: 2 }, { a: { d: [2] } }, new Map([[1, { a: 1 }]]), new Set([1, 2]), (x) => x],
];

function outcomeOf(name, first, second) {
  const args = [values()[first], values()[second]];
  try {
    return inspect([lodash[name](...args), args], { depth: 4 });
  } catch (error) {
    return error.name;
  }
}

const indexes = [...values().keys()];
for (const name of lodash.functions(lodash).filter((one) => !UNREPEATABLE.test(one))) {
  record(name, indexes.flatMap((first) => indexes.map((second) => outcomeOf(name, first, second))).join("\n"));
}
