import { describe, expect, test } from "vitest";
import { expectFix } from "../support/expect-fix";
import { expectNoEdit } from "../support/expect-quiet";
import { lint, underlined, type Sample } from "../support/lint";

const rule = "consistent-return";
const reports = (code: string, more: Partial<Sample> = {}) =>
  lint({ rule, code, ...more }).map(({ messageId, fix }) => `${messageId}${fix ? " with a fix" : ""}`);

describe("the fix", () => {
  test("completes each bare return, and adds one at the end after its comments", async () => {
    await expectFix({
      rule,
      calls: "[[-1], [0], [1], [9]]",
      code: `
        export function subject(n) {
          if (n < 0) return;
          if (n === 0) {
            return; // nothing to halve
          }
          if (n > 5) return n / 2;
          // too small
        }`,
      output: `
        export function subject(n) {
          if (n < 0) return undefined;
          if (n === 0) {
            return undefined; // nothing to halve
          }
          if (n > 5) return n / 2;
          // too small
          return undefined;
        }`,
    });
  });

  test.each([
    [
      "on one line",
      "const subject = (n) => { if (n) return n }",
      "const subject = (n) => { if (n) return n; return undefined }",
    ],
    [
      "after a block on one line",
      "function subject(n) { if (n) { return n; } }",
      "function subject(n) { if (n) { return n; } return undefined; }",
    ],
    [
      "where `undefined` is a parameter",
      "function subject(n, undefined) { if (n) return n; }",
      "function subject(n, undefined) { if (n) return n; return void 0; }",
    ],
    [
      "before a line that would run on from it",
      "function subject(n) {\n  if (!n) return\n  {\n    return n\n  }\n}",
      "function subject(n) {\n  if (!n) return undefined\n  {\n    return n\n  }\n}",
    ],
  ])("fits in %s", async (_name, code, output) => {
    await expectFix({ rule, code, output, calls: "[[0, 'trap'], [1, 'trap']]" });
  });

  test.each([
    ["a union with undefined", "function subject(n: number): number | undefined { if (n) return n; }"],
    [
      "an alias of one",
      "type Maybe = number | undefined;\nasync function subject(n: number): Promise<Maybe> { if (n) return n; }",
    ],
    ["no declared type", "function subject(n: number) { if (n) return n; }"],
  ])("applies in TypeScript to %s", async (_name, code) => {
    for (const typed of [true, false])
      await expectFix({ rule, language: "ts", typed, code: `${code}\nexport { subject };`, calls: "[[0], [1]]" });
  });
});

describe("a likely bug gets no fix", () => {
  test.each([
    ["a getter", "class A { get size() { if (this.a) return 1; } }"],
    ["a descriptor's getter", "Object.defineProperty(a, 'b', { get() { if (c) return 1; } });"],
    ["a callback of map", "list.map((x) => { if (x) return x; });"],
    ["a function that is handed to filter", "function keep(x) { if (x) return true; }\nlist.filter(keep);"],
    ["the mapper of Array.from", "Array.from(list, (x) => { if (x) return x; });"],
    ["JSDoc with a type", "/** @returns {string} a name */\nexport const f = (x) => { if (x) return x; };"],
    [
      "JSDoc with undefined only inside",
      "/** @returns {(string | undefined)[]} */\nfunction f(x) { if (x) return [x]; }",
    ],
  ])("%s", (_name, code) => {
    expect(reports(code)).toEqual(["endNeedsValue"]);
  });

  test("a type that only the context gives", () => {
    const code = "declare function take(pick: (n: number) => string): void;\ntake((n) => { if (n) return 'a'; });";
    expect(reports(code, { typed: true })).toEqual(["endNeedsValue"]);
  });

  test("a switch that misses members, which the message names", () => {
    const code = "export function f(k: 'a' | 'b' | 'c') { switch (k) { case 'a': return 1; } }";
    const [{ message, fix }] = lint({ rule, code, typed: true });
    expect(message).toContain('`"b"`, `"c"`');
    expect(fix).toBeUndefined();
  });

  test("a value that a line break cut off from its return", () => {
    expectNoEdit({ rule, code: "function f(x) {\n  if (x) return x\n  return\n    x + 1\n}" }, "value-on-next-line");
  });

  test.each([
    ["an empty else", "function f(x) { if (x) { return 1; } else {} }"],
    ["an empty last case", "function f(x) { switch (x) { case 1: return 1; case 2: } }"],
    ["a TODO", "function f(x) { if (x) return 1; /* TODO: the rest */ }"],
  ])("work in progress: %s", (_name, code) => {
    expect(reports(code)).toEqual(["silentEnd"]);
  });
});

describe("it is quiet on", () => {
  test.each([
    [
      "a return of undefined beside a bare one",
      "function f(x) { if (x) return undefined; if (y) return void go(); return; }",
    ],
    ["an old-style constructor", "function Pool() { if (!(this instanceof Pool)) return new Pool(); this.size = 0; }"],
    ["an effect", "React.useLayoutEffect(() => { if (!on) return; return () => stop(); });"],
    [
      "a callback that an inner function calls",
      "function f(id, reply) { if (!id) return reply(1); load(id, (x) => { reply(x); }); }",
    ],
    ["a callback that is handed on", "function f(id, done) { if (!id) return done(); load(id, done); }"],
    [
      "a callback that takes an error first",
      "read(file, (err, text) => { if (err) return this.stop(err); use(text); });",
    ],
    [
      "a callback of the function around",
      "function f(done) { each((x) => { if (x) return done(null, x); }); done(); }",
    ],
    [
      "a callback that only an inner callback returns",
      "function f(done) { exists(file, (found) => { if (!found) return done(); read(file, () => done()); }); }",
    ],
    ["a callback from elsewhere that gets an error", "function f(err) { if (err) return cb(err); save(); }"],
    ["a promise's reject", "new Promise((resolve, reject) => { if (bad) return reject(bad); start(); });"],
    ["a helper that gives nothing", "function warn(x) { log(x); }\nfunction f(x) { if (x) return warn(x); go(); }"],
    ["the console", "function f(x) { if (x) return console.error(x); go(); }"],
    ["JSDoc that says void", "/** @returns {void} */\nfunction f(x) { if (x) return go(); stop(); }"],
    ["a bare return after process.exit", "function f(x) { if (x) return x; process.exit(1); return; }"],
    [
      "a method that always throws",
      "p.raise = function (why) { throw new Error(why); };\np.f = function (x) { if (x) return x; this.raise('no'); };",
    ],
    [
      "an object's helper that always throws",
      "const e = { no() { throw 1; } };\nfunction f(x) { if (x) return x; e.no(); }",
    ],
    ["a static one", "class E { static no() { throw 1; } }\nfunction f(x) { if (x) return x; E.no(); }"],
    [
      "a switch in checked JavaScript",
      "// @ts-check\nfunction f(x) { switch (x) { case 1: return 1; case 2: return 2; } }",
    ],
  ])("%s", (_name, code) => {
    expect(reports(code)).toEqual([]);
  });

  test("a switch that may be exhaustive, without types", () => {
    expect(
      reports("function f(k: Kind) { switch (k) { case 1: return 1; case 2: return 2; } }", { language: "ts" }),
    ).toEqual([]);
  });

  test.each([
    ["a parameter", "function f(x: number, no: () => never) { if (x) return x; no(); }"],
    [
      "a namespace's function",
      "declare namespace N { function no(): never; }\nfunction f(x: number) { if (x) return x; N.no(); }",
    ],
  ])("%s that is declared `never`, without types", (_name, code) => {
    expect(reports(code, { language: "ts" })).toEqual([]);
  });

  test("a callback whose result the context ignores, with types", () => {
    expect(reports("[1].forEach((n) => { if (n) return String(n); });", { typed: true })).toEqual([]);
  });
});

test.each(["catch", "catchError"])("the result of a handler given to %s counts, although it takes an error", (name) => {
  expect(reports(`job.${name}((error) => { if (error) return retry(error); });`)).toEqual(["silentEnd with a fix"]);
});

describe("a last call whose declaration is out of sight", () => {
  const ending = (call: string) =>
    `import { assertNever, stop, util } from "./util.js";\nimport fs from "node:fs";\n` +
    `class A extends B { f(x) { if (x) return x; ${call}; } }`;

  test.each(["assertNever(x)", "util.unreachable()", "this.throwError(x)", "assert(false)"])(
    "%s seems not to return",
    (call) => {
      for (const language of ["js", "ts"] as const) expect(reports(ending(call), { language })).toEqual([]);
    },
  );

  test("may be typed `never`, so TypeScript gets no fix after it", () => {
    expect(reports(ending("stop(x)"), { language: "ts" })).toEqual(["silentEnd"]);
    expect(reports(ending("stop(x)"))).toEqual(["silentEnd with a fix"]);
    expect(reports(ending("fs.rmSync(x)"), { language: "ts" })).toEqual(["silentEnd with a fix"]);
  });
});

test("an object's helper that is replaced later is not taken to throw", () => {
  const code = "const e = { no() { throw 1; } };\ne.no = log;\nfunction f(x) { if (x) return x; e.no(); }";
  expect(reports(code)).toEqual(["silentEnd with a fix"]);
});

test("a method that a subclass may replace is not taken to throw", () => {
  const code = "class A { step() { throw new Error('abstract'); } run(x) { if (x) return x; this.step(); } }";
  expect(reports(code)).toEqual(["silentEnd with a fix"]);
});

test("the squiggle covers the keyword, or the function's name", () => {
  const sample = {
    rule,
    code: "const pick = (x) => { if (x) return; if (y) return 1; };\nrun((x) => { if (x) return 1; });",
  };
  expect(lint(sample).map((message) => underlined(sample, message))).toEqual(["pick", "return", "=>"]);
});
