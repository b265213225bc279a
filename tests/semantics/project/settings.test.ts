import { describe, expect, test, vi } from "vitest";
import { lint } from "../../support/lint";
import { subjectOf, verdictOn } from "../../support/resources";

describe("a bad setting is named", () => {
  const pair = { module: "pool", acquire: "take", release: "give" };

  test.each([
    [{ node: "newest" }, 'settings["clean-exit"].node must be a version'],
    [{ using: true }, 'settings["clean-exit"].using must be "auto", "always" or "never", but it is true'],
    [{ node: true }, "but it is true"],
    [{ resources: pair }, 'settings["clean-exit"].resources must be an array'],
    [{ resources: [pair, { ...pair, release: 1 }] }, 'resources[1] needs "release"'],
    [{ resources: [null] }, 'resources[0] needs "module"'],
    [{ resources: [{ ...pair, free: "x" }] }, 'resources[0] has "free"'],
    ["24", 'settings["clean-exit"] must be an object'],
  ])("%j", (setting, message) => {
    expect(() => lint({ rule: "valid-disposer", code: "", settings: { "clean-exit": setting } })).toThrow(message);
  });

  test("an unknown key gets one warning, and the config still loads", () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const sample = { rule: "valid-disposer", code: "", settings: { "clean-exit": { useing: "never" } } };
    expect([lint(sample), lint(sample)]).toEqual([[], []]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('has "useing", but takes only')]]);
    warn.mockRestore();
  });

  test("and so is a bad option", () => {
    const options = { resources: [{ module: "pool", acquire: "take" }] };
    expect(() => lint({ rule: "no-undisposed-resource", code: "", options })).toThrow("'release'");
  });
});

describe("a pair of the user's", () => {
  const sampleOf = (release: string, ...statements: string[]) => ({
    rule: "no-undisposed-resource",
    code: `import * as pool from "./pool.js";\n${subjectOf("use", "const seat = await pool.take();", ...statements)}`,
    settings: { "clean-exit": { resources: [{ module: "./pool", acquire: "take", release }] } },
  });

  test.each([
    ["quiet", "give", ["try { use(seat); } finally { pool.give(seat); }"]],
    ["quiet", "give", ["try { use(seat); } finally { seat.give(); }"]],
    ["fix", "give", ["use(seat);", "pool.give(seat);"]],
    ["suggestion", "give", ["use(seat);"]],
    // Nothing shows whether this is an export or a method.
    ["report", "close", ["use(seat);"]],
  ])("gives %s with %s for %j", (verdict, release, statements) => {
    expect(verdictOn(sampleOf(release, ...statements))).toBe(verdict);
  });
});
