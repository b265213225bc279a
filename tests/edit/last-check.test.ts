import { describe, expect, it } from "vitest";
import type { Edit } from "../../src/edit/edits";
import { checked } from "../../src/edit/last-check";
import { safe } from "../../src/edit/rewrite";
import { sourceFor } from "../support/lint";

/** Replaces each `old` with its `text`; an `old` that starts with `^` is kept, and the text goes before it. */
function verdict(code: string, ...changes: [old: string, text: string][]): string {
  const source = sourceFor({ code, language: "ts" });
  const edits = changes.map(([old, text]): Edit => {
    const start = source.text.indexOf(old.replace(/^\^/, ""));
    expect(start, old).toBeGreaterThanOrEqual(0);
    return { range: [start, old.startsWith("^") ? start : start + old.length], text };
  });
  const result = checked(source, safe(edits));
  return result.kind === "declined" ? result.reason : result.kind;
}

describe("comments", () => {
  const code = "first(); // why\nsecond();\n";
  it("may move", () => expect(verdict(code, [" // why", ""], ["^second", "// why\n"])).toBe("safe"));
  it("may not go", () => expect(verdict(code, [" // why", ""])).toBe("loses-comment"));
});

describe("code is not joined", () => {
  it.each<[string, string, ...[string, string][]]>([
    [
      "to a line that a block ended",
      "try {\n  a()\n} finally {\n}\n[b] = c\n",
      ["try {\n  a()\n} finally {\n}", "a()"],
    ],
    ["to the line above its block", "a()\n{\n  // why\n  (b).c()\n}\n", ["{\n", ""], ["\n}", ""]],
    ["by a declaration that becomes an assignment", "const a = b()\nconst [c] = a;\n", ["const [c]", "[c]"]],
    ["by a `!` that goes", "a()\n![1].includes(b) ? c() : d()\n", ["!", ""]],
    ["to a keyword", "throw!a;\n", ["!", ""]],
  ])("%s", (_, code, ...changes) => expect(verdict(code, ...changes)).toBe("joins-code"));

  it.each<[string, string, ...[string, string][]]>([
    ["after a semicolon", "const a = b();\nconst [c] = a;\n", ["const [c]", "[c]"]],
    ["after a block", "if (a) {\n  [b] = c\n}\n", ["if (a) {\n  [b] = c\n}", "if (!a) {\n  throw a\n}\n[b] = c"]],
    ["in a sum that went over two lines", "const a = b\n  + c\n", ["const a = b", "let a = d"], ["+ c", "+ e"]],
  ])("%s", (_, code, ...changes) => expect(verdict(code, ...changes)).toBe("safe"));
});

describe.each(["// @ts-expect-error", "// eslint-disable-next-line no-var -- old", "/* oxlint-disable-next-line */"])(
  "the line under %s",
  (directive) => {
    const code = `function run() {\n  ${directive}\n  var a = open(), b = 2;\n  use(a, b);\n}\n`;
    it("may change", () => expect(verdict(code, ["var a", "const a"])).toBe("safe"));
    it("may be followed", () => expect(verdict(code, ["^use", "try {}\n  "])).toBe("safe"));
    it("is not split", () => expect(verdict(code, [", b = 2", ";\n  var b = 2"])).toBe("parts-directive"));
    it("is not pushed down", () => expect(verdict(code, ["^var a", "let c;\n  "])).toBe("parts-directive"));
    it("may move with its directive", () => {
      const lines = `${directive}\n  var a = open(), b = 2;`;
      expect(verdict(code, [lines, `{\n    ${lines.replace("\n", "\n  ")}\n  }`])).toBe("safe");
    });
  },
);

it("keeps a trailing directive on its line", () => {
  const code = "open(), close(); // eslint-disable-line no-sequences\n";
  expect(verdict(code, ["open(), ", "open();\n"])).toBe("parts-directive");
});

it("leaves an `if` under a coverage hint as it is", () => {
  const code = "function run(a) {\n  /* istanbul ignore else */\n  if (a) {\n    use();\n  }\n}\n";
  expect(verdict(code, ["(a) {\n    use();\n  }", "(!a) return;\n  use();"])).toBe("parts-directive");
});

describe.each([
  ["/* eslint-disable no-sync */", "/* eslint-enable no-sync */"],
  ["/* eslint-disable */", "/* eslint-enable */"],
  ["/* c8 ignore start */", "/* c8 ignore stop */"],
  ["// v8 ignore start", "// v8 ignore stop"],
  ["/* node:coverage disable */", "/* node:coverage enable */"],
])("the region of %s", (open, close) => {
  const code = `import a from "a";\nbefore();\n${open}\ninside();\nlast();\n${close}\nafter();\n`;
  it("keeps its code", () => expect(verdict(code, ["inside();", ""], ["^after", "inside();\n"])).toBe("leaves-region"));
  it("takes in no code", () => expect(verdict(code, ["before();", ""], ["^last", "before();"])).toBe("leaves-region"));
  it("lets code move inside", () => expect(verdict(code, ["^inside", "last();"], ["last();", ""])).toBe("safe"));
  it("lets code move past", () => expect(verdict(code, ["before();", ""], ["^after", "before();"])).toBe("safe"));
  it("lets an import be added", () =>
    expect(verdict(code, ["import a", "import a, { b }"], ["last", "b"])).toBe("safe"));
});

it("keeps the code of a function that coverage ignores", () => {
  const code = "/* istanbul ignore next */\nexport function run() {\n  return 1;\n}\n";
  expect(verdict(code, ["^/* istanbul", "const ONE = 1;\n\n"], ["1;", "ONE;"])).toBe("leaves-region");
  expect(verdict(code, ["^return", "const one = 1;\n  "], ["1;", "one;"])).toBe("safe");
});

it("offers no edit in a function that nests past the limit", () => {
  const code = `function deep() { first(); ${"{".repeat(502)}${"}".repeat(502)} }\nfunction flat() { second(); }`;
  expect(verdict(code, ["first", "other"])).toBe("too-large");
  expect(verdict(code, ["second", "other"])).toBe("safe");
});
