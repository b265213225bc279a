// The speed of the code that the fixes write, against that of the code that they replace.
import { Linter } from "eslint";
import plugin from "eslint-plugin-clean-exit";
import { table } from "../scripts/table.mjs";
import { takeTurns, times } from "./support/measure.mjs";

const ROUNDS = 15;
const PASSES = 100;
const ITEMS = 4096;

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index));

const KEYS = { String: (n) => `key${n}`, Integer: (n) => n };
// Arms that differ only in their constants would become rows, so the handlers take turns with the operators.
const OPERATORS = ["*", "+", "^", "-"];
const ARMS = { Values: (n) => `${n * 7 + 1}`, Handlers: (n) => `(item ${OPERATORS[n % 4]} ${n + 2}) & 1023` };

const switchOf = (arms, keyOf, body) =>
  `switch (key) {\n${repeat(arms, (n) => `case ${JSON.stringify(keyOf(n))}:\n${body(n)}`).join("\n")}\n}`;

/** One lookup for each item, with keys in an order that the processor cannot predict well. */
const lookups = (arms, keyOf, resultOf) => `
function scoreOf(key, item) {
${switchOf(arms, keyOf, (n) => `return ${resultOf(n)};`)}
return 0;
}
function run(keys, items) {
let sum = 0;
for (let at = 0; at < items.length; at++) sum += scoreOf(keys[at], items[at]);
return sum;
}`;

/** One key for all the items of a call, and another for the next call. */
const loop = (arms, keyOf) => `
function run(keys, items, pass) {
const key = keys[pass];
let sum = 0;
for (const item of items) {
${switchOf(arms, keyOf, (n) => `sum += ${ARMS.Handlers(n)};\nbreak;`)}
}
return sum;
}`;

function fixed(code, rule, options) {
  const config = { plugins: { "clean-exit": plugin }, rules: { [`clean-exit/${rule}`]: ["error", options] } };
  const { output, messages } = new Linter().verifyAndFix(code, config);
  if (output === code || messages.length > 0) throw new Error(`${rule} did not fix:\n${code}`);
  return output;
}

/** The best time of the fixed version against that of the original. */
function compare(versions, arms, keyOf) {
  let state = 1;
  const keys = repeat(ITEMS, () => keyOf((state = (state * 48271) % 2147483647) % arms));
  const items = repeat(ITEMS, (n) => n);
  const contenders = versions.map((code) => new Function(`${code}\nreturn run;`)());
  const rounds = takeTurns(contenders, ROUNDS, (run) => {
    const start = performance.now();
    let sum = 0;
    for (let pass = 0; pass < PASSES; pass++) sum += run(keys, items, pass);
    return { sum, time: ((performance.now() - start) * 1e6) / (PASSES * ITEMS) };
  });
  if (new Set(rounds.flat().map(({ sum }) => sum)).size > 1) throw new Error("The fix changed the result.");
  const [before, after] = rounds.map((results) => Math.min(...results.map(({ time }) => time)));
  return times(after / before);
}

const SIZES = [4, 16, 64];
const head = SIZES.map((arms) => `${arms} arms`);

function row(title, keyOf, write, rule, options) {
  const cell = (arms) => compare([write(arms), fixed(write(arms), rule, options)], arms, keyOf);
  return [title, ...SIZES.map(cell)];
}

const tables = Object.entries(ARMS).flatMap(([kind, resultOf]) =>
  Object.entries(KEYS).map(([keys, keyOf]) => {
    const write = (arms) => lookups(arms, keyOf, resultOf);
    return row(`${kind}, ${keys.toLowerCase()} keys`, keyOf, write, "prefer-dispatch-map", {});
  }),
);
const loops = Object.entries(KEYS).map(([keys, keyOf]) => {
  const title = `Chosen before a loop, ${keys.toLowerCase()} keys`;
  return row(title, keyOf, (arms) => loop(arms, keyOf), "no-loop-invariant-dispatch", { unsafeFix: true });
});
console.log(table(["Table", ...head], [...tables, ...loops]));
