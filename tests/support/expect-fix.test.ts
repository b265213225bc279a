import { describe, expect, test } from "vitest";
import { expectSameBehaviour } from "./expect-fix";

describe("the before-and-after helper", () => {
  const code = "export function subject(n) {\n  // why\n  if (n) log(1);\n  log(2);\n  return n;\n}\n";
  const trial = { code, calls: "[[0], [1]]" };

  test("accepts an edit that changes nothing", async () => {
    await expect(expectSameBehaviour(trial, code.replace("(n) log", "(n !== 0) log"))).resolves.toBeUndefined();
  });

  test.each([
    ["a result", code.replace("return n", "return !n"), /same behaviour/],
    ["the order of effects", code.replace("if (n) log(1);\n  log(2);", "log(2);\n  if (n) log(1);"), /same behaviour/],
    ["a comment", code.replace("  // why\n", ""), /comments are kept/],
    ["the indentation", code.replace("  log(2)", "log(2)"), /nothing new/],
  ])("rejects an edit that changes %s", async (_what, output, message) => {
    await expect(expectSameBehaviour(trial, output)).rejects.toThrow(message);
  });

  test("rejects calls that miss a branch", async () => {
    await expect(expectSameBehaviour({ code, calls: "[[0]]" }, code)).rejects.toThrow(/every branch/);
  });

  test.each([
    ["a folder", 'fs.mkdtempSync(process.env.TMPDIR + "/a")'],
    ["a descriptor", "fs.openSync(process.execPath)"],
  ])("rejects an edit that leaves %s behind", async (_what, leak) => {
    const tidy = 'import fs from "node:fs";\nexport const subject = () => void fs;\n';
    const output = tidy.replace("void fs", `void ${leak}`);
    await expect(expectSameBehaviour({ code: tidy, calls: "[[]]" }, output)).rejects.toThrow(/left behind/);
  });
});
