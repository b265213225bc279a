import { describe, expect, test } from "vitest";
import { subjectOf } from "../support/dispatch-samples";
import { expectFix, expectSuggestion } from "../support/expect-fix";
import { expectQuiet as expectDeclined } from "../support/expect-quiet";
import { lint, presetRules, runFix, underlined } from "../support/lint";

const rule = "prefer-rule-table";
const suggest = (code: string, calls: string, more = {}) => expectSuggestion({ rule, code, calls, ...more }, "useRows");
const expectQuiet = (code: string, more = {}) => expect(lint({ rule, code, ...more })).toEqual([]);
const lines = (count: number, write: (n: number) => string) =>
  Array.from({ length: count }, (_, at) => `  ${write(at + 1)}`).join("\n");

describe("a decision table", () => {
  const calls = '[["a", 1], ["a", 2], ["a", 3], ["b", 1], ["b", 2], ["c", 1]]';
  const tree = (give: (n: number) => string) => `  if (kind === "a") {
    if (size === 1) ${give(1)};
    else if (size === 2) ${give(2)};
    else ${give(3)};
  } else if (kind === "b" && size === 1) {
    ${give(4)};
  } else {
    ${give(5)};
  }`;
  const returns = subjectOf(
    tree((n) => `return ${n}`),
    "(kind, size)",
  );

  test("lists the outcomes in order, and `unsafeFix` applies it", async () => {
    const sample = { rule, code: returns, calls };
    expect(underlined(sample, lint(sample)[0])).toBe("if");
    const output = await suggest(returns, calls);
    expect(output).toContain('{ when: (kind) => kind === "a", result: 3 }');
    await expectFix({ ...sample, options: { unsafeFix: true }, output });
  });

  test("takes assignments to an input", async () => {
    await suggest(subjectOf(`${tree((n) => `size = ${n}`)}\n  log(size);`, "(kind, size)"), calls, { partial: true });
  });

  test.each([
    ["results that compute", returns.replace("return 1", "return log(size)"), "computed-result"],
    ["a build-time test", returns.replace("size === 2", "__DEV__"), "build-time"],
    [
      "a function that runs in a page",
      returns.replace("export function", "page.evaluate(function").replace(/\n$/, ");\n"),
      "no-place",
    ],
  ])("has no list for %s", (_name, code, reason) => expectDeclined({ rule, code }, reason));

  test("has no list in ES5, or where a type is unknown", () => {
    const code = returns.replace("export ", "");
    expectDeclined({ rule, code, ecmaVersion: 5, sourceType: "script" }, "old-syntax");
    expectDeclined({ rule, code: returns, language: "ts" }, "unknown-cell-type");
  });

  test("rules out an earlier test whose arm can come to nothing", async () => {
    const body = `  if (size > 1) {
    if (kind === "a") return 1;
    if (kind === "b") return 2;
  } else if (size > 0) {
    if (kind === "a") return 3;
    return 4;
  }
  return 5;`;
    expect(await suggest(subjectOf(body, "(kind, size)"), `[...${calls}, ["b", 2], ["c", 2], ["a", 0]]`)).toContain(
      "!(size > 1)",
    );
  });

  test("has typed rows", async () => {
    const code = returns.replace("(kind, size)", "(kind: string, size: number): number");
    expect(await suggest(code, calls, { language: "ts" })).toContain("(kind: string, size: number) =>");
  });

  test.each([
    ["tests that call", returns.replace("size === 2", "log(size)")],
    ["four outcomes", returns.replace("    else if (size === 2) return 2;\n", "")],
    ["a comparator", returns.replace(/return (\d)/g, (_, n) => `return ${(n % 3) - 1}`)],
    [
      "one guard around a lookup",
      subjectOf(`if (on) {\n${lines(5, (n) => `if (key === ${n}) return ${n};`)}\n}`, "(key, on)"),
    ],
    [
      "guards with one small nest",
      subjectOf(`if (on) { if (key) return 0; }\n${lines(4, (n) => `if (key > ${n}) return ${n};`)}`, "(key, on)"),
    ],
  ])("is not for %s", (_name, code) => expectQuiet(code));
});

describe("a validation table", () => {
  const calls = "[[{ n: 1 }], [{ n: 2 }], [{ n: 3 }], [{ n: 4 }], [{ n: 5 }], [{ n: 6 }]]";
  const guards = (exit: (n: number) => string, count = 5) => lines(count, (n) => `if (form.n <= ${n}) ${exit(n)};`);
  const throwing = guards((n) => `throw new Error("Under ${n}")`);

  test("keeps the order of the tests, their comments, and lazy messages", async () => {
    const first = '  // Comes first.\n  if (!form) throw new Error("No form"); // Or the next would throw.';
    const code = subjectOf(`${first}\n${guards((n) => `throw new Error(\`\${log(form.n)} is ${n}\`)`)}`, "(form)");
    const output = await suggest(code, `[[null], ...${calls}]`);
    expect(output).toContain('(form) => !form && "No form",');
  });

  test("takes the sentence for the message, and leaves the rest of the exit", async () => {
    const code = subjectOf(
      guards((n) => `return { code: "E_FORM", text: "Under ${n}" }`),
      "(form)",
    );
    expect(await suggest(code, calls)).toContain('return { code: "E_FORM", text: check.message };');
  });

  test("keeps a message apart from its keyword", async () => {
    const code = subjectOf(
      guards((n) => `return"Under ${n}"`),
      "(form)",
    );
    expect(await suggest(code, calls)).toContain("return check.message;");
  });

  test("is offered for a chain or a tower too, so that flattening them brings no new report", async () => {
    const exit = (n: number) => `throw new Error("Under ${n}");`;
    const work = "  const size = form.n;\n  return size;";
    const indented = (text: string) => text.replace(/^/gm, "  ");
    const level = (inner: string, n: number) =>
      `  if (form.n > ${n}) {\n${indented(inner)}\n  } else {\n    ${exit(n)}\n  }`;
    const tower = [1, 2, 3, 4, 5].reduceRight(level, work);
    const chain = `${throwing.replaceAll("\n  if", "\n  else if")}\n  else {\n${indented(work)}\n  }`;
    for (const body of [tower, chain]) {
      const code = subjectOf(body, "(form)");
      expect(await suggest(code, calls)).toContain(`  }\n${work}\n}`);
      expect(runFix({ code, rules: presetRules("strict") }).messages).toMatchObject([{ messageId: "repeatedGuards" }]);
    }
  });

  test("has no list where its rows need many inputs, or hold functions", () => {
    const body = lines(5, (n) => `if (!p${n}) throw new Error("No ${n}");`);
    expectDeclined({ rule, code: subjectOf(body, "(p1, p2, p3, p4, p5)") }, "many-inputs");
    expectDeclined(
      { rule, code: subjectOf(throwing.replace("form.n <= 1", "form.some(() => 1)"), "(form)") },
      "long-cell",
    );
  });

  test.each([{ typed: true }, { language: "ts" }])("knows which guards narrow, in %j", async (more) => {
    const body = `${lines(5, (n) => `if (!form.f${n}) throw new Error("No ${n}");`)}\n  return form.f1.length;`;
    const withFields = (mark: string) =>
      `interface Form {\n${lines(5, (n) => `f${n}${mark}: string;`)}\n}\n${subjectOf(body, "(form: Form): number")}`;
    await suggest(withFields(""), '[[{}], [{ f1: "a" }]]', { ...more, partial: true });
    expectDeclined({ rule, code: withFields("?"), ...more }, "needs-narrowing");
  });

  test.each([
    ["four guards", guards((n) => `throw new Error("Under ${n}")`, 4)],
    ["guards that leave in different ways", throwing.replace('new Error("Under 3', 'new TypeError("Under 3')],
    ["guards that classify", guards((n) => `return "${"abcde"[n - 1]}"`)],
    ["messages that a tool extracts", guards((n) => `throw new Error(t("Under ${n}"))`)],
    ["messages that may be skipped", guards((n) => `throw new Error(form.why && \`\${form.why.text} is ${n}\`)`)],
    ["guards on one selector", throwing.replaceAll("<=", "===")],
  ])("is not for %s", (_name, body) => expectQuiet(subjectOf(body, "(form)")));
});

describe("a list of sources", () => {
  const calls = "[[1], [2], [3], [4], [5]]";
  const helper = "const from = (n, key) => (log(n), n === key ? n : null);\n";
  const steps = (count: number, wait = "") =>
    lines(count, (n) => `const hit${n} = ${wait}from(${n}, key);\n  if (hit${n} !== null) return hit${n};`);

  test("tries each only if those before it failed", async () => {
    expect(await suggest(helper + subjectOf(steps(4)), calls)).toContain("const found = source(key);");
  });

  test("awaits in the loop", async () => {
    const code = `${helper}export async function subject(key) {\n${steps(4, "await ")}\n}\n`;
    expect(await suggest(code, calls)).toContain("await source(key)");
  });

  test("keeps a shared variable that later code reads", async () => {
    const body = lines(4, (n) => `hit = from(${n}, key);\n  if (hit) return hit;`);
    await suggest(helper + subjectOf(`  let hit;\n${body}\n  return [hit];`), calls);
  });

  test.each([
    [
      "guards that assign the result",
      lines(4, (n) => `let hit${n} = from(${n}, key);\n  if (hit${n}--) return hit${n};`),
    ],
    ["three steps", steps(3)],
    ["a step that reads an earlier result", steps(4).replace("from(4, key)", "from(4, hit1)")],
    ["a result that later code reads", `${steps(4)}\n  return hit2;`],
  ])("is not for %s", (_name, body) => expectQuiet(helper + subjectOf(body)));
});
