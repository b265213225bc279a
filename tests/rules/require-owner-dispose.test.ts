import { describe, expect, test } from "vitest";
import { suggested } from "../support/expect-fix";
import { lint, runFix, underlined } from "../support/lint";
import { MAKE, verdictOn, WIPE, withImports } from "../support/resources";
import { trace } from "../support/trace";

const rule = "require-owner-dispose";
const OPEN = "fs.openSync(process.execPath)";
const classOf = (members: string[], head = "class Owner", rest = "") =>
  withImports(`export ${head} {\n${members.map((member) => `  ${member}\n`).join("")}}\n${rest}`);

test("the report underlines the acquire, and names the class and the field", () => {
  const sample = { rule, code: classOf([`#fd = ${OPEN};`]) };
  const [message] = lint(sample);
  expect(underlined(sample, message)).toBe("openSync");
  expect(message.message).toBe(
    "`Owner` keeps a file descriptor in `#fd`, and no method releases it. Add a dispose method.",
  );
});

describe("after the suggestion, an instance leaves nothing behind", () => {
  test.each([
    ["addDisposer", [`fd = ${OPEN};`], "using owner = new Owner();"],
    [
      "addDisposer",
      [`start() { this.dir = ${MAKE}; }`],
      "using idle = new Owner(), owner = new Owner(); owner.start();",
    ],
    [
      "addDisposer",
      ["dirs = [];", `add() { this.dirs.push(${MAKE}); }`],
      "using owner = new Owner(); owner.add(); owner.add();",
    ],
    [
      "addDisposer",
      [
        "constructor(file) { this.file = file; }",
        "static async open() { return new Owner(await fsp.open(process.execPath)); }",
      ],
      "await using owner = await Owner.open();",
    ],
    [
      "addRelease",
      [`fd = ${OPEN};`, `dir = ${MAKE};`, "close() {", "  fs.closeSync(this.fd);", "}"],
      "new Owner().close();",
    ],
  ])("%s for %j", async (messageId, members, use) => {
    const sample = { rule, code: classOf(members, "class Owner", `async function subject() { ${use} }\n`) };
    const code = suggested(sample, messageId);
    expect(lint({ rule, code })).toEqual([]);
    expect(await trace({ code }, "[[]]")).toMatchObject({ events: ["gave a promise", "returned undefined"], left: [] });
    expect(runFix({ ...sample, options: { unsafeFix: true } }).output).toBe(code);
  });
});

test("the new method compiles, for a field that may be unset", () => {
  const code = classOf(["fd?: number;", 'start(): void { this.fd = fs.openSync("a", "w"); }']);
  expect(suggested({ rule, typed: true, code }, "addDisposer")).toContain("if (this.fd !== undefined) {");
});

test("the new method is close for a Node without Symbol.dispose", () => {
  const settings = { "clean-exit": { node: "18" } };
  expect(suggested({ rule, settings, code: classOf([`fd = ${OPEN};`]) }, "addDisposer")).toContain("close() {");
});

test.each([
  ["a directory that may be the caller's", [`constructor(dir) { this.dir = dir ?? ${MAKE}; }`], "class Owner"],
  ["a static field", [`static dir = ${MAKE};`], "class Owner"],
  ["a method that might override another", [`dir = ${MAKE};`], "class Owner extends log"],
])("there is only a report for %s", (_, members, head) => {
  expect(verdictOn({ rule, code: classOf(members, head) })).toBe("report");
});

test.each([
  [
    "a finalizer",
    [`fd = ${OPEN};`, "constructor() { reaper.register(this, this.fd); }"],
    "const reaper = new FinalizationRegistry(fs.closeSync);",
  ],
  [
    "cleanup after the constructor's own failure",
    [`constructor() { this.fd = ${OPEN}; try { log(); } catch (error) { fs.closeSync(this.fd); throw error; } }`],
    "",
  ],
  [
    "a namesake on another object",
    [`dir = ${MAKE};`, "static from(options) { return Object.assign(log.all, { dir: options.dir }); }"],
    "",
  ],
  ["a namesake in another class", [`fd = ${OPEN};`], "class Other { close() { fs.closeSync(this.fd); } }"],
])("%s is no release", (_, members, rest) => {
  expect(lint({ rule, code: classOf(members, "class Owner", rest) })).toHaveLength(1);
});

test.each([
  ["any method that releases", [`fd = ${OPEN};`, "finish() { const { fd } = this; fs.closeSync(fd); }"], ""],
  [
    "a helper that releases",
    [`dir = ${MAKE};`, "finish() { wipe(this.dir); }"],
    `const wipe = (dir) => fs.rmSync(dir, ${WIPE});`,
  ],
  ["a subclass that releases", [`fd = ${OPEN};`], "class Other extends Owner { close() { fs.closeSync(this.fd); } }"],
  ["a function that releases", [`fd = ${OPEN};`], "export const close = (owner) => fs.closeSync(owner.fd);"],
  ["a value that it was given", ["constructor(fd) { this.fd = fd; }"], ""],
])("is quiet on %s", (_, members, rest) => {
  expect(lint({ rule, code: classOf(members, "class Owner", rest) })).toEqual([]);
});
