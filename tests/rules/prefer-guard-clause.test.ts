import { describe, expect, test } from "vitest";
import { expectFix } from "../support/expect-fix";
import { dedent, lint, underlined } from "../support/lint";

const rule = "prefer-guard-clause";
const FLAG = "[[0], [1]]";
const PAIRS = "[[0, 0], [0, 1], [1, 0], [1, 1]]";
const WORK = "log(1); log(2); log(3);";

describe("the fix", () => {
  test("lifts a whole nest in one edit, with the exit of each body", async () => {
    const sample = {
      rule,
      calls: "[[null], [[null, {}, { on: 1 }]]]",
      code: `
        export function subject(rows) {
          if (rows) {
            log("start");

            for (const row of rows) {
              if (row) {
                if (row.on) {
                  log(1);
                  log(2);
                  log(3);
                }
              }
            }
          }
        }`,
      output: `
        export function subject(rows) {
          if (!rows) {
            return;
          }

          log("start");

          for (const row of rows) {
            if (!row || !row.on) {
              continue;
            }
            log(1);
            log(2);
            log(3);
          }
        }`,
    };
    expect(lint(sample)).toHaveLength(1);
    await expectFix(sample);
  });

  test("takes down a pyramid of callbacks deeper than ESLint's ten passes", async () => {
    const level = (inner: string) => `run((error) => {\nif (error) {\nreturn log(error);\n} else {\n${inner}\n}\n});`;
    const pyramid = Array.from({ length: 14 }).reduce(level, "log('deep');");
    const code = `export function subject(failAt, depth = 0, run = (next) => next(depth++ === failAt)) {\n${pyramid}\n}`;
    expect(await expectFix({ rule, code, calls: "[[3], [13], [99]]", partial: true })).not.toContain("else");
  });

  test("fixes many elses of one function in one run, though they all declare one name", async () => {
    const step = (n: number) =>
      `  if (n === ${n}) {\n    return n;\n  } else {\n    const rest = n - ${n};\n    log(rest);\n  }\n`;
    const code = `export function subject(n) {\n${Array.from({ length: 30 }, (_, n) => step(n)).join("")}  return -1;\n}\n`;
    expect(await expectFix({ rule, code, calls: "[[0], [17], [99]]", partial: true })).not.toContain("else");
  });

  test("flattens a chain with `elseIf`, and the comment on a bare arm stays once", async () => {
    await expectFix({
      rule,
      options: { elseIf: true },
      calls: "[[-1], [0], [1]]",
      code: `
        export function subject(n) {
          if (n < 0) return "minus"; // below
          else if (n > 0) return "plus"; // above
          else return "zero"; // neither
        }`,
      output: `
        export function subject(n) {
          if (n < 0) return "minus"; // below
          if (n > 0) return "plus"; // above
          return "zero"; // neither
        }`,
    });
  });

  test("takes each comment along with its arm", async () => {
    await expectFix({
      rule,
      calls: FLAG,
      code: `
        export function subject(paid) {
          // If the money is in, ship.
          if (paid) { // usual
            log("pack");
            log("post");
          }
          // unusual
          else {
            throw new Error("owing"); // rare
          }
          log("done");
        }`,
      output: `
        export function subject(paid) {
          if (!paid) {
            // unusual
            throw new Error("owing"); // rare
          }
          // If the money is in, ship.
          // usual
          log("pack");
          log("post");
          log("done");
        }`,
    });
  });

  test("gives braces to a bare body, and to a case that gains a declaration", async () => {
    await expectFix({
      rule,
      calls: "[[1, [0, 1]], [1, []], [2, []]]",
      code: `
        export function subject(kind, list) {
          for (const item of list)
            if (item) {
              log(1);
              log(2);
              log(3);
            }
          switch (kind) {
            case 1:
              if (list.length === 0) {
                break;
              } else {
                const [first] = list;
                log(first);
              }
              break;
          }
        }`,
      output: `
        export function subject(kind, list) {
          for (const item of list) {
            if (!item) {
              continue;
            }
            log(1);
            log(2);
            log(3);
          }
          switch (kind) {
            case 1: {
              if (list.length === 0) {
                break;
              }
              const [first] = list;
              log(first);
              break;
            }
          }
        }`,
    });
  });

  test("drops the else after a call that never returns", async () => {
    const code =
      "function fail(why) {\n  throw new Error(why);\n}\nexport function subject(n) {\n  if (n) {\n    fail('odd');\n  } else {\n    log(n);\n  }\n}\n";
    expect(await expectFix({ rule, code, calls: FLAG, partial: true })).not.toContain("else");
  });
});

describe("hazards", () => {
  test("a local that would capture an outer name is renamed, in shorthands too", async () => {
    const output = await expectFix({
      rule,
      calls: FLAG,
      code: `
        const result = "outer";
        export function subject(n, parse = (text) => ({ result: text })) {
          if (n) {
            return result;
          } else {
            const { result = 0 } = parse(n);
            log({ result });
          }
          return result;
        }`,
    });
    expect(output).toContain("const { result: parseResult = 0 } = parse(n);\n  log({ result: parseResult });");
  });

  test("a local is renamed where a `var` in another block has its name", async () => {
    const code =
      "export function subject(a, b) {\n  if (a) {\n    return 1;\n  } else {\n    let x = 2;\n    log(x);\n  }\n  if (b) {\n    var x;\n  }\n  return 3;\n}\n";
    expect(await expectFix({ rule, code, calls: PAIRS, partial: true })).toContain("let x2 = 2");
  });

  test("a `using` is lifted where its scope ends at the same moment", async () => {
    const output = await expectFix({
      rule,
      calls: FLAG,
      code: `
        export function subject(n) {
          if (n) {
            using lock = { [Symbol.dispose]: () => log("free") };
            log(typeof lock);
            log("last");
          }
        }`,
    });
    expect(output).toContain("\n  using lock");
  });

  test("code without semicolons is kept apart at both ends", async () => {
    await expectFix({
      rule,
      calls: PAIRS,
      code: `
        export function subject(a, b) {
          if (a) return a
          else {
            [a, b] = [b, a]
            log(a)
          }
          [a, b].forEach((one) => log(one))
          return b
        }`,
      output: `
        export function subject(a, b) {
          if (a) return a
          ;[a, b] = [b, a]
          log(a);
          [a, b].forEach((one) => log(one))
          return b
        }`,
    });
  });

  test("an else stays with its own `if`", async () => {
    const code =
      "export function subject(a, b) {\n  if (a)\n    if (b) return 1;\n    else return 2;\n  else log(3);\n  return 4;\n}\n";
    expect(await expectFix({ rule, code, calls: PAIRS })).toContain("return 2;\n  }\n  log(3);");
  });

  test("templates, continued strings and JSX attributes keep their inner lines", async () => {
    const code =
      'export function subject(n: number) {\n  if (n) {\n    log(`a\n    b`);\n    log("c\\\n    d");\n    log(<p title="e\n    f" />);\n  }\n}\n';
    expect(await expectFix({ rule, code, language: "tsx", calls: FLAG })).toMatch(/\n {4}b`[^]*\n {4}d"[^]*\n {4}f"/);
  });

  test("tabs, CRLF and braces on their own lines are kept", async () => {
    const asSaved = (text: string) => dedent(text).replaceAll("  ", "\t").replaceAll("\n", "\r\n");
    await expectFix({
      rule,
      calls: FLAG,
      code: asSaved("\nexport function subject(n)\n{\n  if(n)\n  {\n    log(1);\n    log(2);\n    log(3);\n  }\n}"),
      output: asSaved(
        "\nexport function subject(n)\n{\n  if(!n)\n  {\n    return;\n  }\n  log(1);\n  log(2);\n  log(3);\n}",
      ),
    });
  });

  test("core's no-useless-return, in the same pass, does not take the exit", async () => {
    const code =
      "export function subject(n) {\n  if (n) {\n    log(1);\n    return;\n  } else {\n    log(2);\n  }\n}\n";
    expect(await expectFix({ rule, code, rules: { "no-useless-return": "error" }, calls: FLAG })).toContain(
      "return;\n  }\n  log(2);",
    );
  });

  test("consistent-return, in the same pass, adds no dead exit", async () => {
    const code = "export function subject(n) {\n  if (n) {\n    log(1);\n    log(2);\n    return n;\n  }\n}\n";
    const output = await expectFix({ rule, code, rules: { "clean-exit/consistent-return": "error" }, calls: FLAG });
    expect(output.match(/return undefined/g)).toHaveLength(1);
  });

  test("an inner `if` for which the rule is switched off stays", async () => {
    const code = `export function subject(a, b) {\n  if (a) {\n    // eslint-disable-next-line clean-exit/prefer-guard-clause\n    if (b) { ${WORK} }\n  }\n}\n`;
    expect(await expectFix({ rule, code, calls: PAIRS })).toContain("if (b) {");
  });
});

describe("it is quiet on", () => {
  test.each([
    ["two statements", "function f(a) { if (a) { log(1); log(2); } }"],
    ["one call, however long its callback", `function f(a) { if (a) { run(() => { ${WORK} }); } }`],
    ["a coda", `function f(a) { ${WORK} log(4); if (a) { ${WORK} } }`],
    ["the second of two like steps", `function f(o) { if (o.a) log(1); if (o.b) { ${WORK} } }`],
    ["an arm that ends in a throw", `function f(a) { if (!a) { ${WORK} throw new Error(); } }`],
    ["a loop's `if` that ends in an exit", `function f(l) { for (const a of l) { if (a) { ${WORK} break; } } }`],
    ["an else that is yet to be written", "function f(a) { if (a) { return 1; } else {} }"],
    ["an else that scopes a `using`", "function f(a) { if (a) { return; } else { using b = take(); } log(1); }"],
    ["a callback that lacks its value", `list.map((a) => { if (a) { ${WORK} return a; } });`],
    ["a static block, which cannot return", `class A { static { if (a) { ${WORK} } } }`],
  ])("%s", (_name, code) => {
    expect(lint({ rule, code })).toEqual([]);
  });

  test("an else after a throwing helper that the compiler does not know to be `never`", () => {
    const code =
      "const fail = () => { throw new Error(); };\nfunction f(a?: string) { if (!a) { fail(); } else { log(a.length); } }";
    expect(lint({ rule, code, language: "ts" })).toEqual([]);
  });
});

test("nested functions before the `if` do not make it a coda, and hoisted ones after it do not hide it", () => {
  const code = `function f(a) { const g = () => { ${WORK} }; function h() { ${WORK} } if (a) { ${WORK} } function i() {} }`;
  expect(lint({ rule, code })).toHaveLength(1);
});

test("`minStatements` sets the size", () => {
  expect(lint({ rule, code: "function f(a) { if (a) log(1); }", options: { minStatements: 1 } })).toHaveLength(1);
});

test("each kind of report underlines its keyword", () => {
  const code = `function f(a) { if (a) { ${WORK} } }\nfunction g(a) { if (a) { ${WORK} } else return; h(); }\nfunction h(a) { if (a) return; else f(); }`;
  expect(lint({ rule, code }).map((message) => [message.messageId, underlined({ code }, message)])).toEqual([
    ["wrapsBody", "if"],
    ["exitingElse", "else"],
    ["elseAfterExit", "else"],
  ]);
});

test.each([
  ["a function that is only called", "const pick = () => 2;", "pick()", "const pick = () => 1;"],
  ["a type", "type Pick = number;", "2 as Pick", "type Pick = 1;\n  const pick = (): Pick => 1;"],
])("%s is renamed where it would collide", async (_name, inner, use, outer) => {
  const code = `export function subject(a: number) {\n  ${outer}\n  if (a) {\n    return pick();\n  } else {\n    ${inner}\n    return ${use};\n  }\n}\n`;
  expect(await expectFix({ rule, code, language: "ts", calls: "[[0], [1]]" })).toMatch(/[pP]ick2 =/);
});
