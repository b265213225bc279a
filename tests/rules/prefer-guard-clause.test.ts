import { describe, expect, test } from "vitest";
import { expectFix } from "../support/expect-fix";
import { expectQuiet, type Reason } from "../support/expect-quiet";
import { dedent, lint, runFix, underlined } from "../support/lint";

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

describe("layout", () => {
  const fixed = (code: string) => runFix({ rule, code }).output;

  test("wrappers with a comment between them, or too many operands, get a guard each", () => {
    expect(fixed(`function f(a, b) { if (a) {\n// ship it\nif (b) { ${WORK} } } }`).match(/return/g)).toHaveLength(2);
    expect(
      fixed(`function f(a, b) { if (a && a.b && a.c) { if (b && b.c) { ${WORK} } } }`).match(/return/g),
    ).toHaveLength(2);
  });

  test("a guard is braced as the one next to it is", () => {
    const file = (first: string) =>
      `function g(a) {\n  if (!a) return;\n}\nfunction f(a) {\n  ${first}\n  if (a.on) { ${WORK} }\n}\n`;
    expect(fixed(file("if (!a) {\n    return;\n  }"))).toContain("if (!a.on) {\n    return;");
    expect(fixed(file("if (!a) return;"))).toContain("if (!a.on) return;");
  });

  test.each([
    ["Only if it has changed.", "// Only if it has changed.\n  if (!a)"],
    ["Check that it is open.", "// Check that it is open.\n  if (!a)"],
    ["If it is not cached, load it.", "  }\n  // If it is not cached, load it.\n"],
    ["TODO: handle the rest.", "  // TODO: handle the rest.\n  if (!a)"],
    ["Is there any left?", "  // Is there any left?\n  if (!a)"],
    ["Record the visit.", "  }\n  // Record the visit.\n"],
  ])("the comment %j stays true", (comment, expected) => {
    expect(fixed(`function f(a) {\n  // ${comment}\n  if (a) { ${WORK} }\n}\n`)).toContain(expected);
  });

  test("a negated test that does not fit is wrapped, groups and all", () => {
    const code = `
      function notify(customerAccount) {
        if (
          !customerAccount.isCancelled &&
          (!customerAccount.settings.refusesNewsByMail || !customerAccount.refusesPost)
        ) {
          ${WORK} ${WORK}
        }
      }`;
    expect(fixed(code)).toContain(
      [
        "  if (",
        "    customerAccount.isCancelled ||",
        "    (customerAccount.settings.refusesNewsByMail && customerAccount.refusesPost)",
        "  ) {",
      ].join("\n"),
    );
  });

  // Each joined line is 80 columns wide, and was 82 before it moved.
  test.each([
    ["arguments", "send(\n      NAME,\n      b,\n    );", "send(NAME, b);"],
    ["an assignment", "const total =\n      NAME + b;", "const total = NAME + b;"],
    ["a pattern", "const {\n      NAME,\n      c,\n    } = a;", "const { NAME, c } = a;"],
    ["a ternary", "a.b = NAME\n      ? 1\n      : 2;", "a.b = NAME ? 1 : 2;"],
    ["a chain", "NAME\n      .trim()\n      .at(0);", "NAME.trim().at(0);"],
    ["a test", "while (\n      NAME &&\n      b\n    ) {\n      log(b);\n    }", "while (NAME && b) {"],
    ["a bare body", "if (NAME)\n      log(b);", "if (NAME) log(b);"],
    [
      "a returned value",
      "if (a.b) log(0);\n    else log(1);\n    return (\n      NAME &&\n      b\n    );",
      "return NAME && b;",
    ],
  ])("%s that fits after moving left is joined", (_name, wrapped, line) => {
    const name = "n".repeat(78 - line.length + "NAME".length);
    const code = `function f(a, b) {\n  if (b) {\n    return 0;\n  } else {\n    ${wrapped}\n  }\n}\n`;
    expect(fixed(code.replace("NAME", name))).toContain(`\n  ${line.replace("NAME", name)}\n`);
    expect(fixed(code.replace("NAME", `${name}n`))).not.toContain(line.replace("NAME", `${name}n`));
    expect(fixed(code.replace("NAME", "short"))).not.toContain(line.replace("NAME", "short"));
  });

  test.each([
    ["an object", "send({\n      NAME,\n    });", "send({ NAME });"],
    ["a function's statements", "send(() => { NAME()\n      b() });", "send(() => { NAME() b() });"],
    ["a hole", "send([NAME,\n      ,\n    ]);", "send([NAME, ]);"],
    ["a callback whose call closes below", "send((c) =>\n      NAME,\n    );", "send((c) => NAME,"],
    ["a callback that gives a ternary", "send((c) =>\n      c ? NAME : b,\n    );", "send((c) => c ? NAME : b);"],
    ["a comment", "send(\n      NAME, // why\n    );", "send(NAME);"],
  ])("%s is not joined", (_name, wrapped, line) => {
    const name = "n".repeat(78 - line.length + "NAME".length);
    const code = `function f(b) {\n  if (b) {\n    return;\n  } else {\n    ${wrapped.replace("NAME", name)}\n  }\n}\n`;
    expect(fixed(code)).toContain(wrapped.replace("NAME", name).replaceAll("\n  ", "\n"));
  });
});

describe("it is quiet on", () => {
  const wrap = (test: string, above = "") => `function f(a, b) {\n${above}\nif (${test}) { ${WORK} }\n}`;
  const without = (text: string | RegExp, instead = ""): Reason => ({ unless: [text, instead] });

  test.each<[string, string, Reason]>([
    ["two statements", "function f(a) { if (a) { log(1); log(2); } }", without("log(2);", "log(2); log(3);")],
    [
      "one call, however long its callback",
      `function f(a) { if (a) { run(() => { ${WORK} }); } }`,
      without("run(", "g(); g(); run("),
    ],
    ["a last, optional step", wrap("a", "log(4); log(5);"), without("log(4);")],
    [
      "the second of two like steps",
      wrap("a.b", "if (a.a) log(1);").replace("log(3);", "g(); g();"),
      without("a.a", "!b"),
    ],
    ["the last of several cases", wrap("a.kind === 2", "if (a.kind === 1 && b) return;"), without("a.kind", "b.kind")],
    ["an arm that ends in a throw", `function f(a) { if (!a) { ${WORK} throw a; } }`, without("throw a;")],
    ["a loop's `if` that ends in an exit", `for (const a of l) { if (a) { ${WORK} break; } }`, without("break;")],
    ["an else that is yet to be written", "function f(a) { if (a) { return 1; } else {} }", without("{}", "{ g(); }")],
    [
      "the end of a chain",
      "function f(a, b) { if (a) g(); else { if (b) return; else g(); } }",
      without("{ if (b)", "{ g(); if (b)"),
    ],
    [
      "an else that scopes a `using`",
      "function f(a) { if (a) { return; } else { using b = take(); } log(1); }",
      "moves-disposal",
    ],
    ["a callback that lacks its value", `list.map((a) => { if (a) { ${WORK} return a; } });`, "no-exit"],
    ["a static block, which cannot return", `class A { static { if (a) { ${WORK} } } }`, without("static", "m()")],
    ["a comparison that NaN may meet", wrap("a > 1"), without(">", "===")],
    ["a long test", wrap("a && b && a.c && a.d && a.e").replace(WORK, WORK + WORK), without(" && a.e")],
    [
      "a test that mixes `&&` and `||`",
      wrap("a && (b || a.c)").replace(WORK, WORK + WORK),
      without("(b || a.c)", "b && a.c"),
    ],
    ["three operands over as few statements", wrap("a && b && a.c"), without("log(3);", "log(3); log(4);")],
    ["an arm that ends in a bare `return`", `function f(a) { if (!a) { ${WORK} return; } }`, without("return;")],
    [
      "an exiting else of many lines",
      `function f(a) { if (a) { ${WORK} } else { throw new Error(${"1,\n".repeat(11)}); } g(); }`,
      without(/\n/g),
    ],
    [
      "code that is indented with tabs and spaces",
      "function f(a) {\n    if (a) {\n\tlog(1);\n\tlog(2);\n\tlog(3);\n    }\n}",
      "mixed-indentation",
    ],
    ["a comment between operands", wrap("a /* open */ && b"), without("/* open */")],
    ["a comment that may describe either way", wrap("!a", "// don't redraw if closed"), without("don't ")],
    ["a comment on the missing else", `function f(a) { if (a) { ${WORK} }\n// else wait\n}`, without("// else wait")],
    [
      "an else whose comment looks back",
      `function f(a) { if (a) { ${WORK} } else {\n// otherwise give up\nreturn; } g(); }`,
      without("otherwise "),
    ],
    ["a build-time test", wrap("__DEV__ && a"), "build-time-test"],
    [
      "an else that a bundler may drop",
      "function f() { if (process.env.SSR) { return; } else { require('dom'); } }",
      "build-time-test",
    ],
    ["a coverage hint", wrap("a", "/* istanbul ignore else */"), "coverage-hint"],
    [
      "a directive on the line of the test",
      `function f(a) {\nif (a) { // eslint-disable-line semi\n${WORK}\n}\n}`,
      "parts-directive",
    ],
    [
      "two arms that declare the same names",
      "function f(a) { if (a) { const x = g(1); return x; } else { const x = g(2); return x; } }",
      without("const x = g(2); return x;", "const y = g(2); return y;"),
    ],
    ["an arm that ends the process", wrap("a").replace("log(3)", "process.exit(1)"), without("exit(1)", "exit(0)")],
    [
      "two arms that end the process in different ways",
      "function f(a) { if (a) { process.exit(0); } else { process.exit(1); } }",
      without("process.exit(1)", "log(1)"),
    ],
    [
      "an arm that tells of a fault",
      "function f(a) { if (a) { log(1); console.error(2); console.error(3); } }",
      without("console.error(3)", "log(3)"),
    ],
    ["minified code", `function f(a){var b="${"x".repeat(300)}";if(a){g();g();g();g()}}`, without(/x+/)],
    ["a variable that would need a number", `function f(a, b) { if (a) { const b = 1; ${WORK} } }`, "name-collision"],
  ])("%s", (_name, code, reason) => {
    expectQuiet({ rule, code }, reason);
  });

  test("an else after a throwing helper that the compiler does not know to be `never`", () => {
    const code =
      "function fail() { throw new Error(); }\nfunction f(a?: string) { if (!a) { fail(); } else { log(a.length); } }";
    expectQuiet({ rule, code, language: "ts" }, without("fail()", "fail(): never"));
  });
});

test("an arm leaves if each of its paths returns or ends the process", () => {
  const code = "function f(a) { if (a) { try { return g(); } catch { process.exit(1); } } else { log(1); } log(2); }";
  expect(lint({ rule, code })).toHaveLength(1);
  expectQuiet({ rule, code: code.replace("process.exit", "log") }, { unless: ["catch { log(1)", "catch { throw 1"] });
});

describe("in a function that gives values and has a bare `return`", () => {
  const code = `export function subject(a, b) {\n  if (b === 1) return;\n  if (a) {\n    ${WORK}\n    return a;\n  }\n}\n`;

  test("the guard's is bare too", async () => {
    expect(await expectFix({ rule, code, calls: PAIRS })).toContain("if (!a) return;");
  });

  test("there is no guard if a compiler may count those", () => {
    expectQuiet({ rule, code, language: "ts" }, { unless: ["return;", "return undefined;"] });
  });
});

test("an effect's guard is a bare `return`, although the effect gives a cleanup", () => {
  const code = `useEffect(() => { if (node) { ${WORK} return stop; } });`;
  expect(runFix({ rule, code }).output).not.toContain("undefined");
  expect(runFix({ rule, code: code.replace("useEffect", "use") }).output).toContain("return undefined");
});

test("an else that throws follows the check above it", async () => {
  const code = `export function subject(a, b) {\n  if (b) throw 1;\n  if (a) {\n    return a;\n  } else {\n    throw 2;\n  }\n}\n`;
  expect(await expectFix({ rule, code, calls: PAIRS })).toMatch(/if \(!a\) \{\s+throw 2;\s+\}\s+return a;/);
});

test("a numbered comment on the test stays above the guard", () => {
  const code = `function f(a) {\n  // 2. Check if it is open\n  if (a) {\n    ${WORK}\n  }\n}\n`;
  expect(runFix({ rule, code }).output).toContain("open\n  if (!a)");
});

test("one edit drops an else, and that of the `if` which was all of it", () => {
  const code = "function f(a, b) { if (a) { return 1; } else { if (b) { return 2; } else { return 3; } } }";
  expect(lint({ rule, code })[0].fix!.text).not.toContain("else");
});

test("a link below an arm that runs on stays in its chain", () => {
  const code = "function f(a) { if (a === 1) return; else if (a === 2) g(); else if (a === 3) return; else h(); g(); }";
  expect(runFix({ rule, code, options: { elseIf: true } }).output).toContain("else if (a === 3) return; else h();");
});

test("core's `allowElseIf` is the opposite of `elseIf`", () => {
  const code = "function f(a, b) { if (a) return 1; else if (b) return 2; return 3; }";
  const count = (options: object) => lint({ rule, code, options }).length;
  expect([count({ allowElseIf: false }), count({ allowElseIf: true, elseIf: true })]).toEqual([1, 0]);
});

test("nested functions before the `if` do not make it a last step, and hoisted ones after it do not hide it", () => {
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

test("wrappers get a guard each where one guard would mix `&&` and `||`", async () => {
  const code = `
    export function subject(a, b) {
      if (a) {
        if (a === 2 || b) {
          log(1);
          log(2);
          log(3);
        }
      }
    }`;
  const output = await expectFix({ rule, code, calls: "[[0, 1], [1, 0], [1, 1], [2, 0]]" });
  expect(output.match(/if \(.*\)/g)).toEqual(["if (!a)", "if (a !== 2 && !b)"]);
});

test.each([
  ["the factory of a tag", "h", "<span />"],
  ["the `undefined` of a guard", "undefined", "null"],
])("a lifted variable does not hide %s", (_, name, result) => {
  const code = `export function box(props) {\n  if (props.hidden) {\n    return ${result};\n  } else {\n    const ${name} = props.height;\n    return props.draw(${name});\n  }\n}\n`;
  expectQuiet({ rule, code, language: "jsx" }, "name-collision");
});
