import { describe, expect, test } from "vitest";
import { fragmentOf, narrowedForLater } from "../../src/semantics/fragment";
import { findNode } from "../../src/syntax/walk";
import { sourceFor, type Sample } from "../support/lint";

/** The statements of the block labelled `cut`. */
function cutOf(code: string, more: Partial<Sample> = {}) {
  const source = sourceFor({ code, ...more });
  const { body } = findNode(
    source,
    source.code.ast,
    (node) => node.type === "LabeledStatement" && node.label.name === "cut",
  );
  const texts = (nodes) => nodes.map((node) => source.code.getText(node));
  return { source, texts, fragment: fragmentOf(source, body.body) };
}

describe("captures", () => {
  test("are the outer variables, in order of first use", () => {
    const { fragment } = cutOf("function f(a, b) { cut: { const c = b; log(c, () => a, b); } }");
    expect([...fragment.variables].map(([{ name }, uses]) => [name, uses.length])).toEqual([
      ["b", 2],
      ["a", 1],
    ]);
  });

  test("hold only the exits that leave", () => {
    const { fragment, texts } = cutOf(
      "function f(a) { for (;;) cut: { while (a) break; log(() => { return 1; }); if (a) continue; return 2; } }",
    );
    expect(texts(fragment.exits)).toEqual(["continue;", "return 2;"]);
  });

  test.each([
    ["log(() => this);", { uses: 1, usesFrame: false, awaits: false }],
    ["log(function () { return [this, arguments]; }, class { a = this; });", { uses: 0, usesFrame: false }],
    ["log(() => arguments);", { usesFrame: true }],
    ["log(async () => await 1);", { awaits: false }],
    ["for await (const a of []) yield a;", { awaits: true, yields: true }],
  ])("of `%s`", (body, expected) => {
    const { fragment } = cutOf(`async function* f() { cut: { ${body} } }`);
    expect({ ...fragment, uses: fragment.thisNodes.length }).toMatchObject(expected);
  });
});

test("a declaration escapes if code outside uses it", () => {
  const { fragment } = cutOf("function f(a) { cut: { if (a) { var kept = 1, own = 2; log(own); } } log(kept); }");
  expect(fragment.escaping().map(({ name }) => name)).toEqual(["kept"]);
});

test.each([
  ["copy", "let n = 0; cut: { log(n); } n++;"],
  ["copy", "let n = 0; cut: { log(++n); }"],
  ["copy-and-return", "let n = 0; cut: { n++; } log(n);"],
  ["copy-and-return", "let n = 0; for (;;) cut: { log(n++); }"],
  ["impossible", "let n = 0; const bump = () => n++; cut: { log(bump(), n); }"],
  ["impossible", "let n = 0; cut: { log(() => n); } n++;"],
  ["impossible", "let n = 0; try { cut: { n++; log(); } } catch { log(n); }"],
  ["impossible", "cut: { log(() => n); } const n = 0;"],
  ["impossible", "const n = 0; cut: { n = 1; }"],
])("`n` is passed as %s in `%s`", (expected, body) => {
  const { fragment } = cutOf(`function f() { ${body} }`);
  expect(fragment.passing([...fragment.variables.keys()].find(({ name }) => name === "n")!)).toBe(expected);
});

describe.each([true, false])("narrowing, typed: %s", (typed) => {
  const within = (body: string) =>
    cutOf(`export function f(box: { text?: string; count: number }) { ${body} }`, { language: "ts", typed });

  test("is lost on the way in", () => {
    const { fragment, texts } = within("if (box.text && box.count) cut: { log(box.text, box.count); }");
    expect(texts(fragment.lostNarrowing())).toEqual(["box.text"]);
  });

  test("is lost on the way out", () => {
    const { source, fragment, texts } = within(
      "cut: { if (!box.text) throw 1; box.count = 1; } log(box.text, box.count);",
    );
    expect(texts(narrowedForLater(source, fragment, true))).toEqual(["box.text"]);
  });
});
