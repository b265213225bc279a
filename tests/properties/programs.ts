// Random functions, as trees that fast-check can shrink. `render.ts` turns them into code.
import fc from "fast-check";

const name = fc.constantFrom("a", "b", "sum", "item", "rest");
const hoisted = fc.constantFrom("v", "w");
const anyName = fc.oneof({ weight: 5, arbitrary: name }, { weight: 1, arbitrary: hoisted });
const comment = fc.nat(11);

/** `flip()` is a seeded coin that logs each toss, so a test that is skipped, repeated or reordered shows. */
const test = fc.letrec((tie) => ({
  test: fc.oneof(
    { maxDepth: 2, depthSize: "small" },
    { weight: 8, arbitrary: fc.constant("flip()") },
    { weight: 1, arbitrary: anyName },
    {
      weight: 3,
      arbitrary: fc.constantFrom("<", ">", "<=", ">=", "===", "!=").map((operator) => `pick() ${operator} 1`),
    },
    {
      weight: 1,
      arbitrary: fc.constantFrom("list.length > 0", "(log(0), flip())", "(w = flip())", '"k" in box', "box?.k"),
    },
    { weight: 2, arbitrary: tie("test").map((inner) => `!(${inner})`) },
    { weight: 1, arbitrary: fc.constantFrom("!flip()", "!!pick()", "pick() ?? flip()", "flip() ? pick() : flip()") },
    {
      weight: 3,
      arbitrary: fc
        .tuple(tie("test"), fc.constantFrom("&&", "||"), tie("test"))
        .map((parts) => parts.map((part) => (/\?/.test(part) ? `(${part})` : part)).join(" ")),
    },
  ),
})).test;

const value = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    {
      weight: 5,
      arbitrary: fc.oneof(anyName, fc.constantFrom("1", '"s"', "null", "pick()", "undefined", "this?.tag")),
    },
    { weight: 1, arbitrary: name.map((one) => `{ ${one} }`) },
    { weight: 1, arbitrary: name.map((one) => `\`x\n      \${${one}}\``) },
    {
      weight: 2,
      arbitrary: fc.tuple(test, tie("value"), tie("value")).map(([t, yes, no]) => `(${t}) ? (${yes}) : ${no}`),
    },
  ),
})).value;

const kind = (type: string, fields = {}) => fc.record({ type: fc.constant(type), comment, ...fields });
const weighted = (...pairs: [number, fc.Arbitrary<unknown>][]) =>
  pairs.map(([weight, arbitrary]) => ({ weight, arbitrary }));

const simple = fc.oneof(
  ...weighted(
    [10, kind("log", { value })],
    [4, kind("declare", { keyword: fc.constantFrom("const", "let", "let"), name, value })],
    [1, kind("declare", { keyword: fc.constant("var"), name: hoisted, value })],
    [3, kind("assign", { name: anyName, value })],
    [1, kind("swap")],
    [1, kind("closure", { name: anyName, writes: fc.boolean() })],
    [1, kind("named", { name, isDeclaration: fc.boolean() })],
    [1, kind("called", { name, isDeclaration: fc.boolean() })],
    [1, kind("using")],
    [1, kind("tempDir", { removes: fc.boolean() })],
    [1, kind("pause")],
    [1, kind("mayThrow")],
  ),
);

const exit = fc.oneof(
  ...weighted(
    [3, kind("return", { value: fc.option(value, { nil: undefined }) })],
    [1, kind("throw")],
    [2, kind("jump", { keyword: fc.constantFrom("break", "continue"), labelled: fc.boolean() })],
  ),
);

const blocks = new Map<number, fc.Arbitrary<unknown[]>>();

/** A few plain statements, mostly a nested one, perhaps more after it, and perhaps an exit. */
function block(depth: number): fc.Arbitrary<unknown[]> {
  if (blocks.has(depth)) return blocks.get(depth)!;
  const some = (arbitrary, freq: number) =>
    fc.oneof({ weight: 10 - freq, arbitrary: fc.constant([]) }, { weight: freq, arbitrary });
  const nested = depth > 0 ? compound(depth - 1).map((one) => [one]) : fc.constant([]);
  const side = depth > 0 ? compound(Math.min(depth - 1, 1)).map((one) => [one]) : fc.constant([]);
  const plain = fc.array(simple, { minLength: 1, maxLength: 2 });
  const parts = [
    some(plain, 7),
    some(side, 1),
    some(nested, 9),
    some(plain, 2),
    some(
      exit.map((one) => [one]),
      3,
    ),
  ];
  blocks.set(
    depth,
    fc.tuple(...parts).map((lists) => lists.flat()),
  );
  return blocks.get(depth)!;
}

function compound(depth: number) {
  const [deep, shallow] = [block(depth), block(Math.min(depth, 0))];
  const either = fc.oneof(...weighted([4, shallow], [1, block(Math.min(depth, 2))]));
  const bare = fc.boolean();
  const clause = (body) => fc.record({ body, ends: fc.nat(5), braced: fc.boolean() });
  return fc.oneof(
    ...weighted(
      [10, kind("if", { test, then: deep, bare })],
      [5, kind("if", { test, then: deep, otherwise: either, bare })],
      [4, kind("if", { test, then: either, otherwise: deep, bare })],
      [3, kind("loop", { form: fc.nat(3), body: deep, labelled: fc.boolean(), bare })],
      [
        2,
        kind("switch", {
          cases: fc.tuple(clause(shallow), clause(deep), clause(shallow), clause(shallow)),
          size: fc.nat(2),
        }),
      ],
      [2, kind("try", { form: fc.nat(2), parts: fc.oneof(fc.tuple(deep, shallow), fc.tuple(shallow, deep)) })],
      [1, kind("block", { body: deep, labelled: fc.boolean() })],
      [1, kind("callback", { body: deep })],
    ),
  );
}

export const program = fc.record({
  body: fc.integer({ min: 2, max: 7 }).chain(block),
  form: fc.constantFrom("function", "function", "function", "method", "generator", "async"),
  style: fc.record({
    semi: fc.boolean(),
    indent: fc.constantFrom("  ", "\t", "    "),
    eol: fc.constantFrom("\n", "\r\n"),
    layout: fc.constantFrom("usual", "usual", "usual", "ownLine", "dense"),
    isSloppy: fc.boolean(),
  }),
});
