import { describe, expect, test } from "vitest";
import { expectFix } from "../support/expect-fix";
import { expectNoAutofix, expectNoEdit, type Reason } from "../support/expect-quiet";
import { lint, underlined } from "../support/lint";

const rule = "max-conditional-depth";
const PAIRS = "[[0, 0], [0, 1], [1, 0], [1, 1]]";
const STEPS = "[[0], [1], [2], [3], [4]]";
const flat = { rule, options: { max: 1 }, calls: PAIRS };

describe("counting", () => {
  test("one report for a nest, at its first test that is too deep", () => {
    const code = "if (a) { switch (b) { case 1: if (c) { if (first) { if (e) {} } if (second) {} } } }";
    const messages = lint({ rule, code });
    expect(messages.map((message) => underlined({ code }, message))).toEqual(["first"]);
    expect(messages[0].message).toContain("nest 5 deep");
  });

  test.each([
    ["else-if", "if (a) {} else if (b) {} else if (c) {}"],
    ["loops and try", "for (;;) { try { while (a) { if (b) {} } } finally {} }"],
    ["a nested function", "if (a) { run(() => { if (b) {} }); }"],
    ["a ternary in an if", "if (a) { log(b ? 1 : 2); }"],
    ["a chain of ternaries", "log(a ? 1 : b ? 2 : c ? 3 : 4);"],
    ["a class in a ternary", "log(a ? class { b = c ? 1 : 2; } : null);"],
  ])("%s adds no level", (_name, code) => {
    expect(lint({ ...flat, code })).toEqual([]);
  });

  test("past the limit it reports, says so, and offers nothing", () => {
    const [{ message, fix, suggestions }] = lint({
      rule,
      code: `function f() {${"if (a) { g(); ".repeat(501)}${"}".repeat(501)}}`,
    });
    expect([message.includes("too large to rewrite"), fix, suggestions]).toEqual([true, undefined, undefined]);
  });

  test("an else-if chain of any length is no nesting, and can be rewritten", () => {
    const chain = Array.from({ length: 900 }, (_, n) => `if (n === ${n}) { return; }`).join(" else ");
    const [{ fix }] = lint({ ...flat, code: `function f(n) { ${chain} else { g(); if (n) g(); } }` });
    expect(fix!.text).not.toContain("else");
  });
});

describe("core's options", () => {
  const code = "if (a) { if (b) { if (c) { if (d) {} } } }";
  const withOption = (option: unknown) => lint({ code, rules: { [`clean-exit/${rule}`]: ["error", option] } });

  test.each([
    [0, ["a"]],
    [2, ["c"]],
    [4, []],
    [{ maximum: 1 }, ["b"]],
    [{ maximum: 4, max: 1 }, []],
  ])("%j sets the limit", (option, expected) => {
    expect(withOption(option).map((message) => underlined({ code }, message))).toEqual(expected);
  });

  test.each([
    [-1, "should be >= 0"],
    ["2", "should be object,integer"],
    [{ most: 2 }, 'Unexpected property "most"'],
  ])("%j is refused", (option, complaint) => {
    expect(() => withOption(option)).toThrow(complaint);
  });
});

describe("the fix", () => {
  test("works from the outside in, and goes on while an `if` wraps the rest", async () => {
    await expectFix({
      rule,
      calls: STEPS,
      code: `
        export function subject(n) {
          if (n !== 0) {
            log(0);
            if (n !== 1) {
              log(1);
              if (n !== 2) {
                log(2);
                if (n !== 3) log(3);
              }
            }
          }
        }`,
      output: `
        export function subject(n) {
          if (n === 0) return;
          log(0);
          if (n === 1) return;
          log(1);
          if (n === 2) return;
          log(2);
          if (n !== 3) log(3);
        }`,
    });
  });

  test.each([
    ["a test to merge", "if (a) { if (b) { if (a === b) log(1); } } log(2);", "if (a && b && a === b)"],
    [
      "an else that holds only an `if`",
      "if (a) { log(0); if (b) { if (a === b) log(1); log(2); } else { if (a === 1) log(3); } log(4); }",
      "else if (a === 1)",
    ],
    [
      "an exiting else further out",
      "if (a) { if (b) { return 1; } else { log(0); if (a === 1) log(1); } return 2; } else { return 3; }",
      "if (!a) { return 3; }",
    ],
    [
      "a chain whose arms all exit",
      "if (a) { return 1; } else if (b) { return 2; } else { log(0); if (a === b) { log(1); if (a === 0) log(2); } log(3); }",
      "if (b) { return 2; }\n",
    ],
  ])("does not stop halfway at %s", async (_name, body, expected) => {
    const code = `export function subject(a, b) {\n  ${body}\n}\n`;
    expect(await expectFix({ ...flat, options: { max: 2 }, code })).toContain(expected);
  });

  test("flattens all levels where every else exits", async () => {
    const level = (inner: string, n: number) => `if (n !== ${n}) {\n${inner}\n} else {\nthrow new Error("${n}");\n}`;
    const code = `export function subject(n) {\n${[3, 2, 1, 0].reduce(level, "log(n);")}\n}`;
    expect(await expectFix({ rule, code, calls: STEPS })).not.toContain("else");
  });

  test("moves a last exit that no path would reach, with its comment", async () => {
    await expectFix({
      ...flat,
      code: `
        export function subject(a, b) {
          if (a) {
            if (b) log("both");
            return "found";
          }
          // nothing matched
          return null;
        }`,
      output: `
        export function subject(a, b) {
          if (!a) {
            // nothing matched
            return null;
          }
          if (b) log("both");
          return "found";
        }`,
    });
  });

  test.each([
    [
      "a try block",
      "try {\n    if (a) {\n      log(1);\n      if (b) log(2);\n    }\n  } finally {\n    log(3);\n  }",
      "if (!a) return;",
    ],
    [
      "a label",
      "part: {\n    if (a) {\n      log(1);\n      if (b) log(2);\n      else break part;\n    }\n  }\n  log(3);",
      "break part;",
    ],
    [
      "a do-while loop",
      "do {\n    if (a) {\n      log(1);\n      if (b) log(2);\n    }\n  } while (log(3));",
      "if (!a) continue;",
    ],
  ])("finds the exit of %s", async (_name, body, guard) => {
    expect(await expectFix({ ...flat, code: `export function subject(a, b) {\n  ${body}\n}\n` })).toContain(guard);
  });

  test("merges tests in brackets where they need them, and keeps the comments", async () => {
    await expectFix({
      ...flat,
      code: `
        export function subject(a, b) {
          if (a || b) {
            // only with a pass
            if (b ?? a) {
              log("in");
            }
          }
          log("end");
        }`,
      partial: true,
      output: `
        export function subject(a, b) {
          // only with a pass
          if ((a || b) && (b ?? a)) {
            log("in");
          }
          log("end");
        }`,
    });
  });

  test("puts merged tests that do not fit a line under each other", async () => {
    const [first, second] = ["isAllowedToEnterTheBuildingAtNight", "hasSignedTheVisitorsBookAtTheFrontDesk"];
    const code = `export function subject(${first},\n  ${second}) {\n  if (${first}) {\n    if (${second}) log(1);\n  }\n  log(2);\n}\n`;
    expect(await expectFix({ ...flat, code })).toContain(`  if (\n    ${first} &&\n    ${second}\n  ) {\n    log(1);`);
  });

  test("makes an else-if of an else that holds only an `if`", async () => {
    const code =
      "export function subject(a, b) {\n  if (a) {\n    log(1);\n  } else {\n    // second best\n    if (b) {\n      log(2);\n    }\n  }\n  log(3);\n}\n";
    expect(await expectFix({ ...flat, code })).toContain(
      "  } else if (b) {\n    // second best\n    log(2);\n  }\n  log(3);",
    );
  });

  test("renames a local that would capture the copied exit's name, or the copy with it", async () => {
    const output = await expectFix({
      ...flat,
      code: `
        export function subject(a, b) {
          const size = "outer";
          if (a) {
            const size = String(a);
            if (b) {
              log(size);
              if (a > b) log("more");
            }
            return size;
          } else {
            throw new Error(size);
          }
        }`,
      calls: "[[0, 0], [1, 0], [1, 1], [2, 1]]",
    });
    expect(output.match(/return stringSize;/g)).toHaveLength(2);
  });

  test("keeps narrowing, and adds nothing after a switch that may be exhaustive", async () => {
    const code = `
      export function subject(kind: "a" | "b" | undefined, loud: boolean): number {
        if (kind) {
          if (loud) log(kind.length);
          switch (kind) {
            case "a":
              return 1;
            case "b":
              return 2;
          }
        } else {
          return 0;
        }
      }`;
    for (const typed of [true, false]) {
      await expectFix({
        ...flat,
        code,
        language: "ts",
        typed,
        calls: "[['a', true], ['b', false], [undefined, false]]",
        partial: true,
      });
    }
  });
});

describe("there is no autofix that", () => {
  const nest = "if (a) { log(1); if (b) log(2); }";
  const without = (text: string | RegExp, instead = ""): Reason => ({ unless: [text, instead] });

  test.each<[string, string, Reason]>([
    [
      "computes an exit inside a try",
      `try { ${nest} } finally { count++; } return count;`,
      without("return count", "return 0"),
    ],
    ["computes an exit before a disposal", `{ using lock = take(); ${nest} } return count;`, without("using", "const")],
    [
      "copies a name to where it means something else",
      `{ const count = 1; ${nest} } return count;`,
      without("const count", "const other"),
    ],
    ["leaves a finally", `try { log(0); } finally { ${nest} }`, without("finally", "catch")],
    ["copies an exit with a directive", `${nest}\n// @ts-expect-error\nreturn count;`, without("@ts-expect-error")],
    [
      "skips a fallthrough",
      `switch (c) { case 1: if (a) { log(1); if (b) log(2); } case 2: log(3); }`,
      without("case 2: log(3);"),
    ],
    ["says a computation twice", `${nest} return count * 2;`, without(" * 2")],
    ["calls a hook under a condition", `${nest} return useCount(c);`, without("useCount", "getCount")],
    [
      "gives exits to the arms of a chain",
      `if (c) { log(3); } else if (count) { log(4); } else { log(1); if (b) log(2); }`,
      "chain-of-peers",
    ],
    ["makes a guard of a long arm", `if (c) { g(); g(); g(); g(); } else { log(1); if (b) log(2); }`, without("g();")],
    [
      "turns the last of several cases round",
      `if (a === 1) g(); ${nest.replace("(a)", "(a === 2)")}`,
      without("if (a === 1) g();"),
    ],
    [
      "puts a long else first",
      `if (a) { ${"g(); ".repeat(6)} if (b) return 1; return 2; } else { g(); g(); g(); g(); return 3; }`,
      without("g(); return 3", "return 3"),
    ],
    [
      "swaps an else that holds a long callback",
      "if (a) { if (b) log(1); } else { run(() => { g(); g(); }); } log(2);",
      without("g(); g();", "g();"),
    ],
    [
      "makes a guard of an arm as long as the other",
      "if (c) { g(\n); } else { log(1); if (b) log(2); }",
      without("log(1);", "log(1);\n"),
    ],
    ["makes a guard of a short last step", "g(); g(); if (a) { log(1); if (b) log(2); }", without("g(); g();")],
    [
      "merges a test into the last case of a chain",
      "if (a === 1) { g(); } else if (a === 2) { if (b) log(1); } log(2);",
      without("a === 2", "c === 2"),
    ],
    ["copies an exit without its comment", `${nest}\n// The usual count.\nreturn count;`, without("The usual count.")],
    [
      "repeats a `break` just above the first",
      `switch (c) { case 1: g(); ${nest} break; case 2: log(3); }`,
      without("g();"),
    ],
    [
      "brackets a test to give an else a new exit",
      "if (a > 1) { log(1); log(2); if (b) log(3); } else { g(); }",
      without("a > 1", "a"),
    ],
    ["brackets a test of emptiness", nest.replace("(a)", "(a.length > 0)"), without("a.length", "a.depth")],
    ["writes a tangled test", nest.replace("(a)", "(a && c > 1)"), "tangled-test"],
    ["may leave a comment untrue", `\n// skip it if closed\n${nest}`, "unclear-comment"],
    ["takes a bundler's block", nest.replace("(a)", "(import.meta.env.DEV)"), "build-time-test"],
    ["merges a bundler's test", "if (a) { if (__DEV__) log(1); } log(2);", without("__DEV__", "b")],
    ["breaks out of Svelte's `$:`", `$: ${nest} log(3);`, without("$:", "part:")],
  ])("%s", (_name, body, reason) => {
    const options = { max: body.startsWith("switch") ? 2 : 1 };
    expectNoAutofix({ rule, options, code: `function f(a, b, c, count) { ${body} }` }, reason);
  });

  test.each<[string, string, Reason]>([
    ["`never`", `export function f(a: { n: number }, b: boolean) { ${nest} return a.n; }`, without("a.n", "0")],
    [
      "a narrower result",
      `export function f<T>(a: T, b: boolean) { ${nest} return a; }`,
      without("boolean)", "boolean): T"),
    ],
    [
      "an array of `any`",
      `export function f(a: 0 | 1, b: 0 | 1) { const c = []; ${nest} return c; }`,
      without("c =", "c: 1[] ="),
    ],
  ])("copies an exit to where the compiler would see %s", (_name, code, reason) => {
    expectNoAutofix({ ...flat, code, language: "ts" }, reason);
  });
});

test("a guard takes NaN the way that the `if` did", async () => {
  const code = "export function subject(a, b) {\n  if (a >= 1) {\n    log(1);\n    if (b) log(2);\n  }\n}\n";
  expect(await expectFix({ ...flat, code, calls: "[[0], [1, 0], [1, 1], [NaN], []]" })).toContain("!(a >= 1)");
});

test("a short else goes first, where that makes an else-if of the other arm", async () => {
  await expectFix({
    ...flat,
    code: `
      export function subject(a, b) {
        if (a) {
          if (b) {
            log("both");
          }
        } else {
          // nobody here
          log("none");
        }
        log("end");
      }`,
    output: `
      export function subject(a, b) {
        if (!a) {
          // nobody here
          log("none");
        } else if (b) {
          log("both");
        }
        log("end");
      }`,
  });
});

describe("ternaries", () => {
  test("a returned nest becomes guards", async () => {
    await expectFix({
      ...flat,
      code: `
        export const subject = (a, b) => (a ? (b === 1 ? "both" : "first") : "none");`,
      output: `
        export const subject = (a, b) => {
          if (!a) {
            return "none";
          }
          if (b === 1) {
            return "both";
          }
          return "first";
        };`,
    });
  });

  test("any other becomes a flat chain", async () => {
    const code = 'export function subject(a, b) {\n  log(a ? (b ? "both" : "first") : "none");\n}\n';
    expect(await expectFix({ ...flat, code })).toContain('log(!a ? "none" : b ? "both" : "first");');
  });

  test("guards are not written where they would be too deep themselves", async () => {
    const code =
      "export function subject(a, b, c) {\n  if (c) {\n    return a ? (b ? 1 : 2) : 3;\n  }\n  return 4;\n}\n";
    const calls = "[[0, 0, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1]]";
    expect(await expectFix({ ...flat, code, calls })).toContain("return !a ? 3 : b ? 1 : 2;");
  });

  test("a chain that does not fit has a branch on each line", async () => {
    await expectFix({
      ...flat,
      code: `
        export function subject(a, b) {
          const seat = a
            ? b
              ? {
                  row: "front",
                }
              : "back"
            : "none";
          return seat;
        }`,
      output: `
        export function subject(a, b) {
          const seat = !a
            ? "none"
            : b
              ? {
                  row: "front",
                }
              : "back";
          return seat;
        }`,
    });
  });

  test.each([
    ["has-comments", "log(a ? /* why */ (b ? 1 : 2) : 3);"],
    ["too-deep", "log(a < 1 ? (b ? 1 : 2) : 3);"],
    ["too-deep", "log(__DEV__ ? (b ? 1 : 2) : 3);"],
  ])("%s stops the fix of %s", (reason, code) => {
    expectNoAutofix({ ...flat, code }, reason);
  });
});

test("tests are not merged over a comment between `if` and its bracket", () => {
  const code = "function f(a, b) { if (a) { if /* rare */ (b) log(1); } log(2); }";
  expect(lint({ rule, code, options: { max: 1 } }).map(({ fix }) => fix)).toEqual([undefined]);
});

test("a test in brackets of its own keeps one pair when it is merged or negated", async () => {
  const merged = "export function subject(a, b) {\n  if (a) {\n    if ((b -= 1)) log(b);\n  }\n  log(2);\n}\n";
  const calls = "[[0, 0], [0, 1], [1, 1], [1, 2]]";
  expect(await expectFix({ rule, code: merged, options: { max: 1 }, calls })).toContain("if (a && (b -= 1))");
  const negated = "export function subject(a, b) {\n  if ((a -= 1)) {\n    log(1);\n    if (b) log(2);\n  }\n}\n";
  expect(await expectFix({ rule, code: negated, options: { max: 1 }, calls })).toContain("if (!(a -= 1))");
});

test("a last exit that a guard makes dead goes, past a function's declaration", async () => {
  const code = `
    export function subject(a, b) {
      if (a) {
        if (b) log(one());
        return 1;
      }
      function one() {
        return 1;
      }
      return 0;
    }`;
  const output = await expectFix({ rule, code, options: { max: 1 }, calls: "[[0, 0], [1, 0], [1, 1]]" });
  expect(output.match(/return 0/g)).toHaveLength(1);
});

describe("a guard inside an arm that stays", () => {
  test("gives way to a guard for that arm", async () => {
    const code = `
      export function subject(a, b) {
        if (a) {
          log(1);
          if (b) {
            log(2);
            if (a === b) log(3);
          }
        } else {
          log(4);
        }
      }`;
    expect(await expectFix({ ...flat, options: { max: 2 }, code })).toContain("if (!a) {\n    log(4);\n    return;");
  });

  test.each<[string, string, Reason]>([
    ["a last step", "if (a === 1) { g(); g(); INNER } else if (a === 2) g();", { unless: ["g(); g();", ""] }],
    ["each of two arms", "if (a === 1) { INNER } else if (a === 2) { g(); INNER }", { unless: [/g\(\); if.*/, "} }"] }],
  ])("is not made of %s", (_name, body, reason) => {
    const code = `function f(a, b) { ${body.replaceAll("INNER", "if (b) { log(1); if (a === b) log(2); }")} }`;
    expectNoAutofix({ rule, options: { max: 2 }, code }, reason);
  });

  test("does not repeat a value from below the other arms", () => {
    const code = `
      export function subject(a, b) {
        if (a === 1) {
          log(1);
          if (b) {
            log(2);
            if (a === b) log(3);
          }
        } else if (a === 2) {
          log(4);
        }
        return a;
      }`;
    expectNoAutofix({ rule, options: { max: 2 }, code }, { unless: ["return a;", "return true;"] });
  });
});

test("minified code gets no report", () => {
  const code = `function f(a){var b="${"x".repeat(300)}";if(a){g();if(b)g()}}`;
  expect(lint({ rule, options: { max: 1 }, code })).toEqual([]);
  expect(lint({ rule, options: { max: 1 }, code: code.replace(/x+/, "") })).toHaveLength(1);
});

test.each([
  "export default !function () {}() ? (a ? 1 : 2) : 3;",
  'for (var size = !("x" in a) ? (a.b ? 1 : 2) : 3; ; ) break;',
])("a ternary keeps a `!` that it needs to parse: %s", (code) => {
  expectNoEdit({ rule, code, options: { max: 1 } }, "too-deep");
});

test("an arm that is yet to be written gets no exit", () => {
  const codeOf = (first: string) =>
    `function f(a, b) {\nif (a) {\n${first}\n} else {\n${"log(2);\n".repeat(8)}if (b) log(3);\n}\n}\n`;
  const hasFix = (first: string) => lint({ rule, code: codeOf(first), options: { max: 1 } }).some(({ fix }) => fix);
  expect([hasFix("// TODO: load it."), hasFix("// Nothing to load.")]).toEqual([false, true]);
});
