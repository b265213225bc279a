import { expect, test } from "vitest";
import { keepsComments } from "../../src/edit/checks/keep-comments";
import { reindented } from "../../src/edit/indentation";
import { freshName, wordsOf } from "../../src/edit/fresh-names";
import { referencesIn } from "../../src/syntax/scope";
import { quoted, styleOf } from "../../src/syntax/style";
import { sourceFor } from "../support/lint";

test("a file's habits are read from its code", () => {
  const source = sourceFor({ code: "if(a) {\r\n\tb('c', {\r\n\t\td: 1\r\n\t})\r\n}\r\nelse {\r\n\t;[e] = f\r\n}\r\n" });
  expect(styleOf(source)).toEqual({
    eol: "\r\n",
    indent: "\t",
    quote: "'",
    semi: "",
    trailingComma: "",
    braceOnOwnLine: false,
    keywordOnOwnLine: true,
    keywordGap: "",
  });
});

test.each(["'", '"', "\\", "\\'", "\n\u2028", "${a}`"])("the text %j stays text in either kind of quotes", (text) => {
  for (const code of ["a('b')", 'a("b")']) expect((0, eval)(quoted(sourceFor({ code }), text))).toBe(text);
});

test("re-indenting leaves blank lines and templates alone", () => {
  const source = sourceFor({ code: "a(\n    `x\n    y`,\n\n    b,\n  )" });
  expect(reindented(source, [0, source.text.length], { from: "  ", to: "" })).toBe("a(\n  `x\n    y`,\n\n  b,\n)");
});

test("a fresh name avoids the file's names, reserved words and the names of other fixes", () => {
  const source = sourceFor({ code: "let table; log(other);" });
  const [first, second] = source.code.ast.body;
  expect(freshName(source, ["table", "other", "class", "rows"], first)).toBe("rows");
  expect(freshName(source, ["rows"], first)).toBe("rows");
  expect(freshName(source, ["rows"], second)).toBe("rows2");
});

test("names are split into words in any casing", () => {
  expect(wordsOf("parseHTMLTag_MAX-größe")).toEqual(["parse", "html", "tag", "max", "größe"]);
});

test("the references of a range include those of nested scopes, and no others", () => {
  const source = sourceFor({ code: "a; function f(p = b) { switch (() => c) { case d: { e; } } g; } h;" });
  const range = [source.text.indexOf("c)"), source.text.indexOf("g;")] as const;
  expect(referencesIn(source, range).map(({ identifier }) => identifier.name)).toEqual(["c", "d", "e"]);
});

test("a comment that stood twice has to be kept twice", () => {
  const source = sourceFor({ code: "a; /* same */ b; /* same */" });
  expect(keepsComments(source, [{ range: [0, source.text.length], text: "/* same */ /* same */" }])).toBe(true);
  expect(keepsComments(source, [{ range: [0, source.text.length], text: "/* same */" }])).toBe(false);
});

test("a comment may move between edits, but one copy does not stand for two", () => {
  const source = sourceFor({ code: "/* same */ a; /* same */ b;" });
  const edits = (text) => [
    { range: [0, 13], text: "a;" },
    { range: [14, 27], text },
  ];
  expect(keepsComments(source, edits("/* same */ /* same */ b;"))).toBe(true);
  expect(keepsComments(source, edits("/* same */ b;"))).toBe(false);
});
