import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectFix, expectSuggestion, suggested, type Trial } from "../support/expect-fix";
import { lint } from "../support/lint";
import { projectFor } from "../support/projects";

const rule = "max-conditional-depth";
const PAIRS = "[[0, 0], [0, 1], [1, 0], [1, 1]]";

/** Applies the suggestion with `max: 1`, and checks that it ends the report. */
async function extract(code: string, more: Partial<Trial> = {}): Promise<string> {
  const trial = { rule, options: { max: 1 }, calls: PAIRS, code, ...more };
  const output = await expectSuggestion(trial, "extractFunction");
  expect(lint({ ...trial, code: output })).toEqual([]);
  return output;
}

describe("values", () => {
  test("go in as parameters and come back as the result, under a name that says so", async () => {
    await extract(
      `
      export function subject(a, b) {
        let total = 1;
        if (a) {
          // double or nothing
          if (b) total *= 2;
          log("weighed");
        }
        log(total);
      }`,
      {
        output: `
        export function subject(a, b) {
          let total = 1;
          if (a) {
            total = updateTotal(b, total);
          }
          log(total);
        }

        function updateTotal(b, total) {
          // double or nothing
          if (b) total *= 2;
          log("weighed");
          return total;
        }`,
      },
    );
  });

  test("several come back as an object, and one that is always assigned does not go in", async () => {
    const output = await extract(`
      export function subject(a, b) {
        let low, high = 9
        if (a) {
          if (b) {
            low = 1
            high -= 1
          } else low = 2
        }
        log(low, high)
      }`);
    expect(output).toMatch(/;\(\{ low, high \} = \w+\(b, high\)\)[^]*\{\n {2}let low\n/);
  });

  test.each([
    ["a closure reads it", "const peek = () => log(n);\n  if (a) {\n    if (b) peek(n++);\n    log(1);\n  }"],
    ["a closure writes it", "const bump = () => n++;\n  if (a) {\n    if (b) log(bump(), n);\n    log(1);\n  }"],
    [
      "a catch reads it",
      "try {\n    if (a) {\n      if (b) throw new Error(n++);\n      log(1);\n    }\n    log(2);\n  } catch {\n    log(n);\n  }",
    ],
    ["`arguments` is used", "if (a) {\n    if (b) log(arguments.length);\n    n += 1;\n  }"],
  ])("stay shared, in a closure, where %s", async (_name, body) => {
    expect(await extract(`export function subject(a, b) {\n  let n = 0;\n  ${body}\n  log(n);\n}\n`)).toMatch(
      /const \w+ = \(\) => \{/,
    );
  });
});

describe("exits", () => {
  const loop = (body: string) =>
    `export function subject(rows) {\n  for (const [a, b, c] of rows) {\n    if (a) {\n      log(0);\n${body.replace(/^/gm, "      ")}\n      log(1);\n    }\n    log(2);\n  }\n  return "end";\n}\n`;
  const calls = "[[[[0], [1, 0, 0], [1, 0, 1], [1, 1, 0]]], [[]]]";
  const two = { calls, options: { max: 2 }, partial: true };

  test("one kind is a flag", async () => {
    expect(await extract(loop("if (b) {\n  if (!c) break;\n  log(3);\n}"), two)).toMatch(
      /if \(\w+\(.*\)\) break;[^]*return true[^]*return false/,
    );
  });

  test("several kinds, and a computed value, are told apart", async () => {
    const output = await extract(
      loop("if (b || c) {\n  if (c) continue;\n  log(3);\n  if (b) return [b, c].join();\n}"),
      two,
    );
    expect(output).toContain('if (outcome === "continue") continue;');
    expect(output).toContain("if (outcome) return outcome.value;");
  });

  test("an arm that always returns is returned", async () => {
    const output = await extract(
      'export function subject(a, b) {\n  if (a) {\n    if (b) return "both";\n    return "one";\n  }\n  log(1);\n  return "none";\n}\n',
    );
    expect(output).toMatch(/return resolve\w+\(b\);/);
  });
});

describe("the home", () => {
  test("of code in a class is a method, private in the way of that class", async () => {
    const code = `
      class Till {
        #sum = 0;
        ring(a, b) {
          if (a) {
            if (b) this.#sum += b;
            log(this.#sum);
          }
          log("rung");
        }
      }
      export const subject = (a, b) => new Till().ring(a, b);`;
    expect(await extract(code)).toMatch(/this\.#\w+\(b\);/);
    expect(await extract(code.replaceAll("#", ""))).toMatch(/this\._\w+\(b\);/);
  });

  test("of an old-style method is a function that is given `this`", async () => {
    const code =
      "function Till() {}\nTill.prototype.ring = function (a, b) {\n  if (a) {\n    if (b) log(this instanceof Till);\n    log(1);\n  }\n  log(2);\n};\nfunction subject(a, b) {\n  new Till().ring(a, b);\n}\n";
    expect(await extract(code, { sourceType: "script", ecmaVersion: 5 })).toContain(".call(this, b);");
  });

  test("keeps the code strict", async () => {
    const code =
      'function subject(a, b) {\n  "use strict";\n  if (a) {\n    if (b) Object.freeze({}).x = 1;\n    log(1);\n  }\n  log(2);\n}\n';
    expect(await extract(code, { sourceType: "script" })).toContain("() => {");
  });

  test("at the top of a module is a function that sees the module's variables", async () => {
    const code = "let n = 1;\nif (n) {\n  if (n) n += 1;\n  log(n);\n}\nexport const subject = () => n;\n";
    expect(await extract(code, { calls: "[[]]" })).toMatch(/^function \w+\(\) \{/m);
  });
});

describe("pausing", () => {
  test("a generator delegates", async () => {
    const output = await extract(
      "export function* subject(a, b) {\n  if (a) {\n    if (b) yield 1;\n    yield 2;\n  }\n  yield 3;\n}\n",
    );
    expect(output).toMatch(/yield\* \w+\(b\);[^]*function\* /);
  });

  test("a promise that comes back from an async function is not unwrapped", async () => {
    const code =
      "export async function subject(a, b) {\n  let job = null;\n  if (a) {\n    if (await b) job = Promise.resolve(1);\n    log(1);\n  }\n  log(job instanceof Promise);\n}\n";
    expect(await extract(code)).toContain("({ job } = await ");
  });

  test("a path that never awaited still runs in step with its caller", async () => {
    const code =
      'export async function subject(a, b) {\n  if (a) {\n    if (b) await b;\n    log(1);\n  }\n  log("end");\n}\n';
    expect((await extract(code)).match(/log\("end"\)/g)).toHaveLength(2);
  });
});

describe("TypeScript", () => {
  test("parameters have the types that they are narrowed to, and type parameters go along", async () => {
    const output = await extract(
      `
      export function subject<T extends { id: number }, U>(a: T | undefined, b: U[]): void {
        if (a) {
          if (a.id) log(a);
          log(a.id);
        }
        log(b);
      }`,
      { typed: true, calls: "[[undefined, []], [{ id: 0 }, []], [{ id: 1 }, []]]" },
    );
    expect(output).toMatch(/function \w+<T extends \{ id: number \}>\(a: T\): void/);
  });

  test("a returned literal keeps the type that the annotation gave it", async () => {
    const code = `
      export function subject(a: number, b: number): { state: "on" | "off" } {
        if (a) {
          if (a > 0) {
            if (b) return { state: "on" };
            log(1);
          }
          log(2);
        }
        log(3);
        return { state: "off" };
      }`;
    for (const typed of [true, false]) {
      expect(await extract(code, { language: "ts", typed, options: { max: 2 } })).toContain(
        '{ value: { state: "on" | "off" } } | undefined',
      );
    }
  });

  test.each([
    [
      "needs the narrowing of a property",
      "if (box.text === 'a') { if (b) log(box.text satisfies 'a'); log(1); } log(2);",
    ],
    ["narrows for the code after it", "if (!box.text) { if (b) log(1); box.text = 'a'; } log(box.text.length);"],
  ])("no cut is offered that %s", (_name, body) => {
    const code = `export function f(box: { text?: string }, b: boolean) { ${body} }`;
    for (const typed of [true, false]) {
      const [{ suggestions = [] }] = lint({ rule, code, language: "ts", typed, options: { max: 1 } });
      const texts = suggestions.map(({ fix }) => fix.text.slice(fix.text.search(/function |=> \{/)));
      expect(texts.filter((text) => text.includes("box.text"))).toEqual([]);
    }
  });

  test("a property that a test outside has found is asserted, as a last resort", async () => {
    const code = `
      export function subject(box: { text?: string }, b: number): void {
        if (box.text) {
          if (b) log(box.text.length);
          log(1);
        }
        log(2);
      }`;
    const calls = "[[{}, 0], [{ text: 'a' }, 0], [{ text: 'a' }, 1]]";
    expect(await extract(code, { typed: true, calls })).toContain("log(box.text!.length)");
  });

  test("a constructor gives up code that sets a field only if the field has a value already", async () => {
    const code = (field: string) => `
      class Gauge {
        ${field}
        constructor(a: number, b: number) {
          if (a) {
            if (b) this.level = 2;
            log(1);
          }
          log(2);
        }
      }
      export const subject = (a: number, b: number) => new Gauge(a, b).level;`;
    expect(await extract(code("level = 0;"), { typed: true })).toMatch(/private \w+\(b: number\): void/);
    const fixed = lint({ rule, code: code("readonly level: number = 0;"), typed: true, options: { max: 1 } });
    expect(fixed[0].suggestions ?? []).toEqual([]);
  });

  test.each([
    ["an array", "const found = []; if (a) { if (b) found.push(b); log(1); } log(found);"],
    ["a variable", "let found = null; if (a) { if (b) found = b; else found = a; log(1); log(found + 1); }"],
  ])("%s whose type comes from what is put in it stays in its function", (_name, body) => {
    const code = `export function f(a: number, b: number) { ${body} }`;
    for (const typed of [true, false]) {
      expect(lint({ rule, code, language: "ts", typed, options: { max: 1 } })[0].suggestions ?? []).toEqual([]);
    }
  });

  test("a type that is not imported is not taken for the global of its name", () => {
    const module = "export class Error { code = 1; }\nexport const make = () => new Error();\n";
    fs.writeFileSync(path.join(projectFor(24), "own-error.ts"), module);
    const code = `
      import { make } from "./own-error.js";

      export function f(a: number, b: number) {
        const problem = make();
        if (a) {
          if (b) log(problem.code);
          log(1);
        }
        log(2);
      }`;
    expect(suggested({ rule, code, typed: true, options: { max: 1 } }, "extractFunction")).not.toContain(": Error");
  });
});

test("a tower too deep for one function becomes several", async () => {
  const level = (inner: string, n: number) => `if (n > ${n}) {\n${inner}\nlog(${n});\n}`;
  const code = `export function subject(n) {\n${[6, 5, 4, 3, 2, 1, 0].reduce(level, "if (n === 8) return 'top';")}\nlog(n);\nreturn n;\n}`;
  const output = await extract(code, { options: { max: 3 }, calls: "[[0], [1], [2], [3], [4], [5], [6], [7], [8]]" });
  expect(output.match(/^function /gm)!.length).toBeGreaterThan(1);
});

test("a new function whose last `if` would wrap its body gets a guard", async () => {
  const code =
    "export function subject(a, b) {\n  if (a) {\n    log(0);\n    if (b) {\n      log(1);\n      log(2);\n      log(3);\n    }\n  }\n  log(4);\n}\n";
  expect(lint({ rule: "prefer-guard-clause", code: await extract(code) })).toEqual([]);
});

test("with `unsafeFix`, --fix extracts", async () => {
  const code = "export function subject(a, b) {\n  if (a) {\n    if (b) log(1);\n    log(2);\n  }\n  log(3);\n}\n";
  expect(await expectFix({ rule, code, options: { max: 1, unsafeFix: true }, calls: PAIRS })).toMatch(/^function /m);
});

test("a case that shares a declaration with the next is not put in braces", () => {
  const code = `
    export function subject(a, b) {
      switch (a) {
        case 0:
          let seen = 0;
          if (b) log(arguments.length, seen);
          log(seen);
        // falls through
        default:
          seen = 1;
      }
    }`;
  expect(lint({ rule, code, options: { max: 1 } }).map(({ suggestions = [] }) => suggestions)).toEqual([[]]);
});

test("code that means a sloppy block's function stays where it is", () => {
  const code = "function f(a, b) { { function pick() {} } if (a) { if (b) pick(); log(1); } log(2); }";
  const [{ suggestions = [] }] = lint({ rule, code, options: { max: 1 }, sourceType: "script" });
  expect(suggestions).toEqual([]);
});

test("a literal that is returned two functions down still reaches the caller", async () => {
  const code = `
    export function subject(a, b, c, d, e) {
      for (const row of [a]) {
        if (row) {
          if (b) {
            log(1);
            if (c) {
              if (d) {
                log(2);
                if (e) return 1;
                log(3);
              }
              return 2;
            }
            log(4);
            if (d) continue;
          }
          log(5);
        }
        log(6);
      }
      log(7);
      return 3;
    }`;
  const calls = JSON.stringify(Array.from({ length: 32 }, (_, bits) => [1, 2, 4, 8, 16].map((bit) => bits & bit)));
  await extract(code, { options: { max: 2 }, calls });
});

test("a value that ends the cut, with no semicolon, is wrapped whole", async () => {
  const code = `
    export function subject(a, b, c) {
      if (a) {
        if (b) {
          if (c) return b
          log(2)
        } else if (c) return a
      }
      log(3)
      log(4)
      return 0
    }`;
  const calls = "[[0], [1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]]";
  await extract(code, { options: { max: 2 }, calls });
});
