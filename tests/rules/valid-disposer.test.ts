import { describe, expect, test } from "vitest";
import { suggested } from "../support/expect-fix";
import { lint, runFix, underlined } from "../support/lint";
import { MAKE, MAKE_DISPOSABLE, messageIdsOf, subjectOf, verdictOn, WIPE, withImports } from "../support/resources";
import { trace } from "../support/trace";

const rule = "valid-disposer";
const disposerOf = (head: string, ...body: string[]) =>
  withImports(`export class Owner {\n  ${head} {\n${body.map((line) => `    ${line}\n`).join("")}  }\n}\n`);
const SYNC = "[Symbol.dispose]()";

describe("a disposer", () => {
  test.each([
    ["skipsCleanup", "return", "moveToFinally", SYNC, ["if (this.failed) return;", "fs.closeSync(this.fd);"]],
    [
      "skipsCleanup",
      "throw",
      "moveToFinally",
      SYNC,
      ['if (this.dirty) throw new Error("unsaved");', "this.link.close();"],
    ],
    ["idleResult", "return", "dropResult", SYNC, ["log(1);", "return true;"]],
    ["expectsArgument", "error", "dropParameters", "[Symbol.dispose](error)", ["log(1);"]],
    ["asyncUnderSync", "Symbol.dispose", "useAsyncSymbol", `async ${SYNC}`, ["await log(1);"]],
    ["asyncUnderSync", "Symbol.dispose", "useAsyncSymbol", SYNC, [`return fsp.rm(this.dir, ${WIPE});`]],
  ])("gets %s at %s, which %s ends", (messageId, place, suggestion, head, body) => {
    const sample = { rule, code: disposerOf(head, ...body) };
    expect(lint(sample).map((message) => [message.messageId, underlined(sample, message)])).toEqual([
      [messageId, place],
    ]);
    expect(lint({ rule, code: suggested(sample, suggestion) })).toEqual([]);
    expect(verdictOn({ ...sample, options: { unsafeFix: true } })).toBe("suggestion");
  });

  test.each([
    "log({ [Symbol.dispose]: () => 1 });",
    "log.prototype[Symbol.dispose] = function () { return 1; };",
    "log(class { [Symbol.asyncDispose] = async () => 1; });",
  ])("is also found in %s", (code) => {
    expect(messageIdsOf({ rule, code })).toEqual(["idleResult"]);
  });

  test.each([
    ["runs once", SYNC, ["if (this.gone) return;", "this.gone = true;", "fs.closeSync(this.fd);"]],
    ["has nothing to release", SYNC, ["if (this.fd === undefined) return;", "fs.closeSync(this.fd);"]],
    [
      "cleans up before each exit",
      SYNC,
      ["if (this.failed) {", "  fs.closeSync(this.fd);", "  return;", "}", "fs.closeSync(this.fd);"],
    ],
    ["cleans up in finally", SYNC, ["try { if (this.failed) return; } finally { fs.closeSync(this.fd); }"]],
    ["passes on a result", SYNC, ["return this.link.close();"]],
    ["returns its promise", "[Symbol.asyncDispose]()", ["return this.closing;"]],
    ["has a parameter with a default", "[Symbol.dispose](force = false)", ["log(force);"]],
  ])("is fine if it %s", (_, head, body) => {
    expect(lint({ rule, code: disposerOf(head, ...body) })).toEqual([]);
  });
});

describe("a using declaration", () => {
  test.each([
    ["notDisposable", "makeDisposable", [`using dir = ${MAKE};`, "log(fs.readdirSync(dir));"]],
    [
      "notDisposable",
      "makeDisposable",
      ["using fd = fs.openSync(process.execPath);", "log(fs.fstatSync(fd).isFile());"],
    ],
    ["notDisposable", "makeDisposable", ["using dir = tmp.dirSync();", "log(fs.readdirSync(dir.name));"]],
    [
      "notDisposable",
      "makeDisposable",
      ["const make = () => ({ close() {} });", "using link = make();", "log(!link);"],
    ],
    ["needsAwaitUsing", "useAwaitUsing", ["using file = await fsp.open(process.execPath);", "log(!file);"]],
    ["unawaitedPromise", "addAwait", ["await using file = fsp.open(process.execPath);", "log(!file);"]],
    ["mayBeFalse", "useNull", [`using dir = log.length > 9 && ${MAKE_DISPOSABLE};`, "log(!dir);"]],
  ])("that throws gets %s, and runs after %s (%#)", async (messageId, suggestion, statements) => {
    const sample = { rule, code: subjectOf("", ...statements) };
    expect(messageIdsOf(sample)).toEqual([messageId]);
    const code = suggested(sample, suggestion);
    expect((await trace(sample, "[[]]")).events.at(-1)).toMatch(/^threw .?TypeError/);
    const after = await trace({ code }, "[[]]");
    expect([after.events.at(-1), after.left]).toEqual(["returned undefined", []]);
    expect(runFix({ ...sample, options: { unsafeFix: true } })).toMatchObject({ output: code, messages: [] });
  });

  test("is judged by its type, if there is one", () => {
    const code = `declare function connect(): AsyncDisposable;\n${subjectOf("", "using link = connect();", "log(link);")}`;
    expect(messageIdsOf({ rule, code, typed: true })).toEqual(["needsAwaitUsing"]);
    expect(messageIdsOf({ rule, code, language: "ts" })).toEqual([]);
  });

  test.each([
    "using none = null;",
    `using dir = use ? ${MAKE_DISPOSABLE} : undefined;`,
    "await using all = new DisposableStack();",
    "using link = { ...use };",
    "using link = new (class extends use {})();",
  ])("is fine in %s", (statement) => {
    expect(lint({ rule, code: subjectOf("use", statement) })).toEqual([]);
  });
});
