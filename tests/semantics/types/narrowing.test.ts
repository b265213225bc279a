import { describe, expect, test } from "vitest";
import { mayBeNarrowedAt, narrowingsBefore } from "../../../src/semantics/types/narrowing";
import { findNode } from "../../../src/syntax/walk";
import { sourceFor } from "../../support/lint";

const HEAD = `
type Shape = { kind: "dot" } | { kind: "bar"; size: number };
type Figure = Shape;
interface Box { text?: string; count: number }
declare function settle(value: unknown): asserts value;
declare function show(value: unknown): void;
declare function isBar(value: Shape): value is Extract<Shape, { kind: "bar" }>;
`;

/** The argument of `log(…)` in a function with this body. */
function logged(body: string, typed = false) {
  const code = `${HEAD}export function f(shape: Figure, box: Box, name: string | null, n: number) { ${body} }`;
  const source = sourceFor({ code, language: "ts", typed });
  const call = findNode(source, source.code.ast, (node) => source.code.getText(node) === "log")!.parent;
  return { source, use: call.arguments[0] };
}

describe("what can narrow a path", () => {
  test.each([
    ["if (name) log(name);", ["truthiness"]],
    ["if (name === null) return; log(name);", ["comparison"]],
    ['if (shape.kind === "bar") log(shape);', ["member"]],
    ['const { kind } = shape; if (kind === "bar") log(shape);', ["member"]],
    ["if (isBar(shape)) log(shape);", ["guard"]],
    ["const known = name !== null; if (known) log(name);", ["comparison"]],
    ["name === null || log(name);", ["comparison"]],
    ["settle(box.text); log(box.text);", ["assertion"]],
    ['box.text = "a"; log(box.text);', ["assignment"]],
    ["show(box.text); log(box.text);", []],
    ["if (box.count > 1 && box.count) log(box.count);", []],
    ["if (box.text) log(box);", []],
    ["show(name ? 1 : 2); log(name);", []],
    ["show(() => { if (!name) return; }); log(name);", []],
    ["log(name); if (name) show(1);", []],
  ])("%s", (body, expected) => {
    const { source, use } = logged(body);
    expect(narrowingsBefore(source, use, use).map(({ by }) => by)).toEqual(expected);
  });
});

test("the checker clears a path whose test has ended", () => {
  const [plain, typed] = [false, true].map((one) => logged("if (name) show(1); log(name);", one));
  expect(mayBeNarrowedAt(plain.source, plain.use)).toBe(true);
  expect(mayBeNarrowedAt(typed.source, typed.use)).toBe(false);
});
