import { describe, expect, test } from "vitest";
import { breaking, LETTERS, subjectOf, switchOn } from "../support/dispatch-samples";
import { expectFix, expectSuggestion, suggested } from "../support/expect-fix";
import { expectQuiet } from "../support/expect-quiet";
import { lint, underlined, type Sample } from "../support/lint";

const rule = "no-fallthrough";

/** A switch whose first case has this body. */
const opening = (body: string) => subjectOf(switchOn("key", [body, ...breaking("log(2)", "log(3)")]));
const offers = (sample: Sample) =>
  lint(sample).map(({ fix, suggestions = [] }) => (fix ? "fix" : suggestions.map(({ messageId }) => messageId).join()));

describe("the report", () => {
  test("underlines the case that is fallen into, and names the one before", () => {
    const sample = { rule, code: opening("log(1);") };
    const [report] = lint(sample);
    expect([underlined(sample, report), report.line]).toEqual(["case", 5]);
    expect(report.message).toMatch(/^`case "a"` falls through into this case\./);
  });

  test.each([
    "if (key) return;",
    "for (const item of key) if (item) break;",
    "try { return log(1); } catch { log(0); }",
    "inner: { break inner; }",
    "log(1); // must not fall through",
    "// falls through\n      log(1);",
    "log(1);\n      // eslint-disable-next-line no-fallthrough",
  ])("is made for %j", (body) => expect(lint({ rule, code: opening(body) })).toHaveLength(1));

  test.each([
    "// Nothing of its own.",
    "if (key) return; else throw key;",
    "try { return; } finally { log(0); }",
    "while (true) log(1);",
    "process.exit(1);",
    "log(1); /* FALLTHRU */",
    "log(1);\n      // Deliberately no break,\n      // as both apply.",
    "{ log(1); /* falls through */ }",
  ])("is not made for %j", (body) => expect(lint({ rule, code: opening(body) })).toEqual([]));

  test("is not made after a helper that always throws, or a switch that may cover its union", () => {
    expect(lint({ rule, code: `function stop() { throw new Error(); }\n${opening("stop();")}` })).toEqual([]);
    const inner = opening("switch (key.side) { case 1: return; case 2: return; }");
    expect(lint({ rule, code: inner, language: "ts" })).toEqual([]);
    expect(lint({ rule, code: inner })).toHaveLength(1);
  });
});

describe("a slip", () => {
  const sample = { rule, code: opening("log(1); // first"), calls: LETTERS };

  test("gets three suggestions", () => {
    expect(offers(sample)).toEqual(["addBreak,markFallthrough,useTable"]);
  });

  test("is ended after its comment, inside its braces, or on its line", () => {
    expect(suggested(sample, "addBreak")).toContain("log(1); // first\n      break;\n");
    const braced = opening("log(1);").replace(":\n      log(1);", ": {\n      log(1);\n    }");
    expect(suggested({ rule, code: braced }, "addBreak")).toContain("log(1);\n      break;\n    }");
    const inline = "switch (log()) { case 1: log(1); case 2: log(2); }\n";
    expect(suggested({ rule, code: inline }, "addBreak")).toContain("log(1); break; case 2");
  });

  test("is marked, or becomes a call, with no change in behaviour", async () => {
    const marked = await expectSuggestion(sample, "markFallthrough");
    expect(lint({ rule, code: marked })).toEqual([]);
    const output = await expectSuggestion(sample, "useTable");
    await expectFix({ ...sample, options: { unsafeFix: true }, output });
  });

  test("in arms that change a local gets a table of closures", async () => {
    const arms = switchOn("key", ["count += 1;", ...breaking("count *= 2", "count -= 3")]);
    const code = subjectOf(`  let count = 1;\n${arms}\n  return count;`);
    expect(await expectSuggestion({ ...sample, code }, "useTable")).toMatch(/^export function subject/);
  });

  test.each([
    ["steer a loop", `for (const item of key) {\n${switchOn("item", ["log(1);", "continue;", "break;"])}\n}`],
    ["share a function", switchOn("key", ["help();", ...breaking("log(2)", "log(3)"), "function help() {}"])],
  ])("in arms that %s gets no table", (_what, body) => {
    expect(offers({ rule, code: subjectOf(body) })).toEqual(["addBreak,markFallthrough"]);
  });
});

describe("a switch that is built on fallthrough", () => {
  const labels = ['"z"', '"a"', '"b"', '"c"'];
  const built = (ending = "") =>
    switchOn("key", [...breaking("log(9)"), `log(1);${ending}`, `log(2);${ending}`, "log(3, key);", "log(0);"], labels);

  test("becomes a table of calls, its default among them", async () => {
    const output = await expectFix({ rule, code: subjectOf(built()), calls: LETTERS });
    expect(output).toContain("const handleC = (key) => {\n  log(3, key);\n  handleOtherKey();\n};");
    expect(output).toContain(".get(key) ?? handleOtherKey;");
  });

  test("gets typed handlers in TypeScript", async () => {
    const code = subjectOf(built(), "(key: string): void");
    expect(await expectFix({ rule, code, calls: LETTERS, typed: true })).toContain("handleC = (key: string) =>");
  });

  test("is not fixed if it ends no case, or if its author marked the others", () => {
    expect(offers({ rule, code: subjectOf(built().replace("break;", "")) })).not.toContain("fix");
    expect(offers({ rule, code: subjectOf(built(" // falls through")) })).toEqual([
      "addBreak,markFallthrough,useTable",
    ]);
  });
});

describe("options", () => {
  test("`allowMarked: false` reports a marked fallthrough, and offers only the table", () => {
    const sample = { rule, code: opening("log(1); // falls through"), options: { allowMarked: false } };
    expect(offers(sample)).toEqual(["useTable"]);
  });

  test("`commentPattern` replaces the usual spellings, also in the suggestion", () => {
    const options = { commentPattern: "and then" };
    expect(lint({ rule, options, code: opening("log(1); // and then") })).toEqual([]);
    const code = opening("log(1); // falls through");
    expect(suggested({ rule, options, code }, "markFallthrough")).toContain("// and then\n");
  });

  test("a bad `commentPattern` is named", () => {
    expect(() => lint({ rule, code: "", options: { commentPattern: "(" } })).toThrow(/commentPattern/);
  });
});

describe("markers", () => {
  test.each(["// FIXME: no break here?", "// TODO: missing, no break", "// a no-break space"])(
    "%j is none",
    (comment) => {
      expectQuiet({ rule, code: opening("log(1); // no break") }, { unless: ["// no break", comment] });
    },
  );

  test("one counts inside an arm, if every arm that falls through has one", () => {
    const code = opening("if (key) { break; } else { log(1); /* falls through */ }");
    expectQuiet({ rule, code }, { unless: ["break;", "log(0);"] });
  });

  test("a step of a compiled generator needs none", () => {
    expectQuiet({ rule, code: opening("_a.label = 2;") }, { unless: ["_a", "item"] });
  });
});

test("a call ends a case by its name only if the name can mean nothing else", () => {
  const code = `import { assertNever, die, throwIfError } from "helpers";\n${opening("assertNever(key);")}`;
  for (const name of ["die", "throwIfError"]) expectQuiet({ rule, code }, { unless: ["assertNever(", `${name}(`] });
});

describe("core's options", () => {
  const gap = "switch (log()) {\n  case 1:\n\n  case 2:\n    log(2);\n}\n";

  test("`allowEmptyCase: false` reports an empty case above a blank line", () => {
    const sample = { rule, code: gap, options: { allowEmptyCase: false } };
    expect(lint({ rule, code: gap })).toEqual([]);
    expect(suggested(sample, "addBreak")).toContain("case 1:\n    break;\n");
    expect(lint({ ...sample, code: suggested(sample, "markFallthrough") })).toEqual([]);
  });

  test("`reportUnusedFallthroughComment` reports a marker after an exit", () => {
    const code = opening("break; // falls through");
    expect(lint({ rule, code })).toEqual([]);
    expect(lint({ rule, code, options: { reportUnusedFallthroughComment: true } })).toMatchObject([
      { messageId: "unusedFallthroughComment" },
    ]);
  });
});
