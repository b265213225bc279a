// Moving a release, on code that no catalogue knows: `take()` acquires, and each call of `free` releases.
import { describe, expect, test } from "vitest";
import { textOf } from "../../../../src/edit/edits";
import {
  moveIntoFinally,
  moveIntoUsing,
  releaseStatementOf,
} from "../../../../src/features/resources/fix/move-release";
import { siblingOf } from "../../../../src/syntax/nodes";
import { walk } from "../../../../src/syntax/walk";
import { sourceFor } from "../../../support/lint";

const functionOf = (lines: string[]) =>
  `async function subject(flag) {\n${["const seat = take();", ...lines].map((line) => `  ${line}\n`).join("")}}\n`;

function move(lines: string[], form: "finally" | "using" = "finally") {
  const source = sourceFor({ code: functionOf(lines) });
  const acquire = (source.code.ast.body[0] as { body: { body: never[] } }).body.body[0];
  const releases: never[] = [];
  walk(source, source.code.ast, (node) => {
    const isRelease = node.type === "CallExpression" && source.code.getText(node.callee) === "seat.free";
    if (isRelease) releases.push(releaseStatementOf(node, acquire) as never);
  });
  const alongside = lines.includes("undo(); // first") ? [siblingOf(releases[0], -1)!] : [];
  const plan = { acquire, releases, alongside };
  const rewrite = form === "using" ? moveIntoUsing(source, plan, { name: "seat" }) : moveIntoFinally(source, plan);
  if (rewrite.kind === "declined") return rewrite.reason;
  return { kind: rewrite.kind, output: textOf(source, [0, source.text.length], rewrite.edits) };
}

const guarded = (body: string[], ...cleanup: string[]) => [
  "try {",
  ...body.map((line) => `  ${line}`),
  "} finally {",
  ...cleanup.map((line) => `  ${line}`),
  "}",
];
const FREE = "seat.free();";

describe("into finally", () => {
  test.each([
    ["before later work", ["work();", FREE, "more();"], [...guarded(["work();"], FREE), "more();"]],
    ["with its comments", ["work();", "// done", `${FREE} // now`], guarded(["work();"], "// done", "// now", FREE)],
    [
      "with its catch",
      ["work();", "await seat.free().catch(log);"],
      guarded(["work();"], "await seat.free().catch(log);"),
    ],
    ["with its try", ["work();", `try { ${FREE} } catch {}`], guarded(["work();"], `try { ${FREE} } catch {}`)],
    [
      "with its neighbour",
      ["work();", "undo(); // first", "// second", FREE],
      guarded(["work();"], "undo(); // first", "// second", FREE),
    ],
    ["with its condition", ["work();", `if (flag) ${FREE}`], guarded(["work();"], `if (flag) ${FREE}`)],
    [
      "once for all of its copies",
      ["if (flag) {", `  ${FREE}`, "  return 0;", "}", "work();", FREE],
      guarded(["if (flag) {", "  return 0;", "}", "work();"], FREE),
    ],
    [
      "taking a closing return along",
      ["const size = work();", FREE, "return size;"],
      guarded(["const size = work();", "return size;"], FREE),
    ],
    [
      "declaring above the try what later work needs",
      ["const size = work();", FREE, "more(size);"],
      ["let size;", ...guarded(["size = work();"], FREE), "more(size);"],
    ],
    [
      "by widening the try",
      ["const name = 1;", "work(name);", "", ...guarded(["more();"], FREE)].filter(Boolean),
      ["const name = 1;", ...guarded(["work(name);", "more();"], FREE)],
    ],
    [
      "by giving a try its finally",
      ["try {", "  work();", "} catch {", "  more();", "}", FREE],
      ["try {", "  work();", "} catch {", "  more();", "} finally {", `  ${FREE}`, "}"],
    ],
    [
      "in place of a catch that releases and rethrows",
      ["work();", "try {", "  more();", "} catch (error) {", `  ${FREE}`, "  throw error;", "}", FREE],
      guarded(["work();", "more();"], FREE),
    ],
  ])("%s", (_, before, after) => {
    expect(move(before)).toEqual({ kind: "safe", output: functionOf(after) });
  });

  test.each([
    ["other cleanup would run sooner too", ["work();", ...guarded(["more();"], "undo();", FREE)]],
    ["an exit calls something after it", ["if (flag) {", `  ${FREE}`, "  return more();", "}", "work();", FREE]],
    ["a catch saw it fail", ["try {", "  work();", `  ${FREE}`, "} catch {}"]],
    ["its condition is set on the way", ["flag = work();", `if (flag) ${FREE}`]],
  ])("needs review where %s", (_, lines) => {
    expect(move(lines)).toMatchObject({ kind: "review" });
  });

  test.each([
    ["releases-differ", ["if (flag) {", "  seat.free(1);", "  return;", "}", "work();", FREE]],
    ["not-movable", ["const how = work();", "seat.free(how);"]],
    ["not-movable", ["if (flag) {", `  ${FREE}`, "} else work();"]],
    ["work-follows", ["if (work()) {", `  ${FREE}`, "  more();", "}"]],
    ["work-follows", ["for (const one of flag) {", "  work(one);", `  ${FREE}`, "}"]],
    ["hides-declaration", ["work(size);", ...guarded(["const size = 1;"], FREE)]],
    ["hides-declaration", ["using other = work();", FREE, "more();"]],
    ["hides-declaration", ["work();", "class Later {}", FREE, "more(Later);"]],
  ])("declines as %s: %j", (reason, lines) => {
    expect(move(lines)).toBe(reason);
  });
});

describe("into using", () => {
  test("writes a disposer of one line", () => {
    const output = functionOf(["using _seat = { [Symbol.dispose]: () => seat.free() };", "work();"]);
    expect(move(["work();", FREE], "using")).toEqual({ kind: "safe", output });
  });

  test.each([
    ["no-using", ["work();", FREE, "more();"]],
    ["no-using", ["work();", `seat.free("${"x".repeat(120)}");`]],
    ["no-using", ["work();", `if (flag) ${FREE}`]],
    ["not-movable", ["const how = work();", "seat.free(how);"]],
  ])("declines as %s: %j", (reason, lines) => {
    expect(move(lines, "using")).toBe(reason);
  });
});
