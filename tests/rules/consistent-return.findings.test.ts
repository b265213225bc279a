// The three findings of `consistent-return`: a likely bug, a stray value, and an `undefined` that is meant.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { suggested } from "../support/expect-fix";
import { expectNoEdit, expectQuiet } from "../support/expect-quiet";
import { fileOf, lint, type Sample } from "../support/lint";

const rule = "consistent-return";
const options = { onlyLikelyBugs: true };
const ids = (code: string, more: Partial<Sample> = {}) =>
  lint({ rule, code, ...more }).map(({ messageId }) => messageId);

describe("a likely bug is reported with onlyLikelyBugs too, and has no autofix", () => {
  test.each<[string, string, Partial<Sample>?]>([
    ["endNeedsValue", "class Box { get size() { if (this.open) return 1; } }"],
    ["endNeedsValue", "export const ids = rows.map((row) => { if (row.live) return row.id; });"],
    ["returnNeedsValue", "export const sum = rows.reduce((all, row) => { if (!row) return; return all + row; }, 0);"],
    ["endNeedsValue", "export const ok = rows.every((row) => { if (row.bad) return false; });"],
    ["endNeedsValue", "function ids(rows) { return rows.map((row) => { if (row.live) return row.id; }); }"],
    ["endNeedsValue", "send(JSON.stringify(rows.map((row) => { if (row.live) return row.id; })));"],
    ["endNeedsValue", "/** @returns {User} */\nfunction own(user) { if (user) return user; new User(); }"],
    ["returnNeedsValue", "function size(text?: string): number { if (!text) return; return 1; }", { language: "ts" }],
    [
      "missingCase",
      "function legs(pet: 'cat' | 'hen' | 'eel') { switch (pet) { case 'cat': return 4; case 'hen': return 2; } }",
      { language: "ts" },
    ],
    ["lostReturn", "function half(n) { if (n < 0) return 0; n / 2; }"],
    ["lostReturn", "function last(node) { if (!node.next) return node; last(node.next); }"],
    ["lostReturn", "function getName(user) { if (user.nick) return clean(user.nick); clean(user.name); }"],
    ["lostReturn", "function first(list) { if (!list) return undefined; list.length > 0 ? list[0] : undefined; }"],
    ["lostReturn", "function label(n) { switch (n) { case 1: return 'one'; default: n.toFixed(0); break; } }"],
    ["bareReturn", "function total(n) {\n  if (n) return n\n  return\n    n + 1\n}"],
  ])("%s: %s", (id, code, more) => {
    expect(ids(code, { ...more, options })).toEqual([id]);
    expect(lint({ rule, code, ...more }).map(({ messageId, fix }) => [messageId, fix])).toEqual([[id, undefined]]);
  });

  test("the lost `return` is suggested", () => {
    const code = "export function half(n) {\n  if (n < 0) return 0;\n  n / 2;\n}\n";
    expect(suggested({ rule, code }, "addReturn")).toBe(code.replace("n / 2", "return n / 2"));
  });

  test("a suggested `return` takes the place of a `break`", () => {
    const code = "export function label(n) { switch (n) { case 1: return 'one'; default: n.toFixed(0); break; } }";
    expect(suggested({ rule, code }, "addReturn")).toContain("default: return n.toFixed(0); }");
  });

  test.each([
    "function find(rows) { for (const row of rows) { if (row.ok) return row.read(); row.skip(); } }",
    "function read(db) { try { if (db.ok) return db.query(); } finally { db.close(); } }",
    "function read(db) { try { return db.query(); } catch (error) { db.report(error); } }",
  ])("no `return` is lost in %s", (code) => {
    expect(lint({ rule, code })).toMatchObject([{ messageId: "silentEnd", fix: {} }]);
  });

  test("a message lists three of many members, and cuts long names short", () => {
    const members = Array.from({ length: 90 }, (_, at) => `"${"member".repeat(20)}${at}"`);
    const code = `function ${"f".repeat(200)}(k: ${members.join(" | ")}) { switch (k) { case ${members[0]}: return 1; } }`;
    const [{ message }] = lint({ rule, code, language: "ts" });
    expect(message).toContain("and 86 more");
    expect(message.length).toBeLessThan(300);
  });
});

describe("onlyLikelyBugs leaves what does no harm, and the default reports it", () => {
  test.each<[string, Partial<Sample>?]>([
    ["function find(list) { for (const item of list) if (item) return item; }"],
    ["export const ids = rows.map((row) => { if (row.live) return row.id; }).filter(Boolean);"],
    ["const ids = rows.map((row) => { if (row.live) return row.id; });\nuse(ids.filter(Boolean));"],
    ["export const list = <ul>{rows.map((row) => { if (row.live) return <li />; })}</ul>;", { language: "jsx" }],
    ["export const live = rows.filter((row) => { if (row.live) return true; });"],
    ["export const all = Promise.all(rows.map(async (row) => { if (!row) return; return load(row); }));"],
    ["export const ids = rows.map((row) => { switch (row.kind) { case 1: return 'a'; case 2: return 'b'; } });"],
    ["export const ids = rows.map((row) => { if (row.a) return 'a'; else if (row.b) return 'b'; });"],
    ["/** @returns {string} */\nfunction name(user) { if (user) return user.name; }"],
    ["/** @returns {object} */\nfunction read(text) { try { return JSON.parse(text); } catch { log(text); } }"],
    ["function child(on: boolean): ReactNode { if (on) return 'on'; }", { language: "ts" }],
    ["export const keys = new Set(rows.map((row) => { if (row.live) return row.id; }));"],
    ["export const ids = rows.map((row) => { if (row.live) { return row.id; } else { warn(row); } });"],
    ["export const ids = rows.map((row) => { if (row.kind === 1) return 'a'; if (row.kind === 2) return 'b'; });"],
    ["export const ids = rows.map((row) => { expect(row.kind).toBe(1); if (row.kind === 1) return row.id; });"],
    ["export const ids = rows.map((row) => { if (row !== null && row !== undefined) return row.id; });"],
    ["function run(done) { if (!done) return step(); !(function next() { later(next); })(); }"],
    ["function save(row) { if (row.isNew) return store.add(row); store.put(row); }"],
    ["rows.forEach((row) => { if (row.locked) return true; row.move(); });"],
  ])("%s", (code, more) => {
    expect(ids(code, { ...more, options })).toEqual([]);
    expect(ids(code, more)).toHaveLength(1);
  });
});

describe("a stray value", () => {
  const handler = (exit: string) =>
    `export function onMove(move) {\n  if (!move.target) return;\n  if (move.hidden) return;\n  if (move.locked) {\n    ${exit}\n  }\n  move.apply();\n}\n`;

  test("is reported alone, at its own `return`", () => {
    expect(lint({ rule, code: handler("return true;") })).toMatchObject([{ messageId: "strayValue", line: 5 }]);
  });

  test.each([
    ["return true;", "return;"],
    ["return toast.warn(move); // tell them", "toast.warn(move); // tell them\n    return;"],
    ["if (move.loud) return beep();", "if (move.loud) return void beep();"],
  ])("`%s` can become `%s`", (before, after) => {
    expect(suggested({ rule, code: handler(before) }, "dropValue")).toBe(handler(after));
  });

  test("gets no edit where more than a call would be dropped", () => {
    expectNoEdit({ rule, code: "rows.forEach((row) => { if (row) return row.a + row.b(); });" }, "not-a-call");
  });

  test("gets no edit where `void` would apply to half of a cast", () => {
    const code = "rows.forEach((row) => { if (row) return row.save() as boolean; row.skip(); });";
    expectNoEdit({ rule, code, language: "ts" }, "not-a-call");
  });

  test("is none where a visitor tells its caller to stop", () => {
    const code = "tree.visit((node) => { if (node.isLeaf) return false; seen.add(node); });";
    expectQuiet({ rule, code }, { unless: ["false", "true"] });
  });

  test("is one in the `else` form too, and none beside `return undefined`", () => {
    expect(ids("function onMove(move) { if (move.locked) return true; else move.apply(); }")).toEqual(["strayValue"]);
    expect(ids("function onMove(move) { if (move.free) move.at = 1; else return true; }")).toEqual(["strayValue"]);
    expect(ids(handler("return true;").replace("return;", "return undefined;"))).toEqual(["silentEnd", "bareReturn"]);
  });

  test("is none if a caller reads the result", () => {
    expect(ids(`${handler("return true;")}log(onMove(1));`)).not.toContain("strayValue");
  });
});

describe("no value is given by", () => {
  test.each<[string, string, [string, string], Partial<Sample>?]>([
    [
      "a rejected promise",
      "async function f(x) { if (x) return Promise.reject(x); await go(); }",
      ["reject", "resolve"],
    ],
    [
      "a constant that is undefined",
      "const NONE = undefined;\nfunction f(x) { if (x) return NONE; }",
      ["= undefined", "= 1"],
    ],
    [
      "a `never` variable",
      "function f(x: X) { if (x) { const rest: never = x; return rest; } }",
      [": never", ""],
      { language: "ts" },
    ],
    [
      "an async procedure",
      "class A { async run(x) { if (x) return this.add(x); } async add(x) { log(x); } }",
      ["log(x)", "return x"],
    ],
    [
      "a call that is given the response",
      "function f(req, res) { if (req.bad) return deny(res); render(req); }",
      ["deny(res)", "deny(req)"],
    ],
    [
      "an option's callback",
      "function f(o) { if (o.bad) return o.callback(1); o.callback(); }",
      [" o.callback();", ""],
    ],
  ])("%s", (_name, code, unless, more) => expectQuiet({ rule, code, ...more }, { unless }));
});

test.each([
  "function f(text, loud) { if (loud) return text.shout(); text.whisper(); }",
  "function f(render, x) { if (x) return render(x); render(0); }",
  "load().then((res) => { if (res.ok) return res.json(); res.text(); });",
])("a call on the same receiver is no callback, and gets no autofix: %s", (code) => {
  expect(lint({ rule, code }).map(({ fix }) => fix)).toEqual([undefined]);
});

test("a declared type that owes a value outweighs the look of a callback", () => {
  const code = "function f(x: number, next: Next): string { if (x) return next(x); next(0); }";
  expect(ids(code, { language: "ts" })).toEqual(["lostReturn"]);
});

test("a method of an annotated parameter may be `never`, so nothing is written after it", () => {
  const code = "function need(ctx: Context, id?: string) { if (id) return id; ctx.abort(401); }";
  expectNoEdit({ rule, code, language: "ts" }, { unless: [": Context", ": string[]"] });
});

test("a function of another file that always throws ends the function, and a name alone does not", () => {
  const errors =
    "export function die(why) { stop(why); }\nfunction stop(why) { throw new Error(why); }\nexport function fail(why) { console.log(why); }\n";
  const code =
    'import { die, fail } from "./fatal-errors.js";\nexport function port(c) { if (c.port) return c.port; die("no port"); }';
  fs.writeFileSync(path.join(path.dirname(fileOf({ code })), "fatal-errors.js"), errors);
  expectQuiet({ rule, code }, { unless: ["die(", "fail("] });
  expectQuiet({ rule, code: code.replace("return c.port; die", "return die(1); log") }, { unless: ["die(", "fail("] });
});

test("treatUndefinedAsUnspecified reports `return undefined` beside a value, and writes none", () => {
  const code = "function find(key) { if (!key) return undefined; if (key.id) return key.id; }";
  const reports = lint({ rule, code, options: { treatUndefinedAsUnspecified: true } });
  expect(reports.map(({ messageId, fix }) => [messageId, fix])).toEqual([
    ["silentEnd", undefined],
    ["bareReturn", undefined],
  ]);
});

test("a middleware's `next`, and a callback that compares its error with null, only leave", () => {
  const middleware = "function allow(req, res, next) { if (req.ok) return next(); deny(req); }";
  expectQuiet({ rule, code: middleware }, { unless: ["req, res, next", "req, res"] });
  expectQuiet(
    { rule, code: "load((error) => { if (error != null) return stop(error); go(); });" },
    { unless: ["!= null", "> 1"] },
  );
});

test("an item with no job for `Promise.all` is no likely bug", () => {
  const code = "export const run = (rows) => Promise.all(rows.map((row) => { if (row.isNew) { return save(row); } }));";
  const options = { onlyLikelyBugs: true };
  expect(ids(code, { options })).toEqual([]);
  expect(ids(code.replace("Promise.all", "show"), { options })).toHaveLength(1);
});
