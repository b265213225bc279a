import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { targetOf } from "../../../src/features/resources/target";
import { lint, sourceFor, type Sample } from "../../support/lint";
import { scratchFolder } from "../../support/projects";
import { MAKE, subjectOf, verdictOn } from "../../support/resources";

function levelIn(files: Record<string, string>, sample: Partial<Sample> = {}, configured?: string) {
  const root = scratchFolder();
  fs.mkdirSync(path.join(root, "inner"));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(root, name), text);
  const source = sourceFor({ code: "", ...sample });
  return targetOf({ ...source, filename: path.join(root, "inner/file") }, configured).level;
}

const engines = (node: unknown) => ({ "package.json": JSON.stringify({ engines: { node } }) });
const compiler = (compilerOptions: object) => ({ "tsconfig.json": JSON.stringify({ compilerOptions }) });

describe("the target", () => {
  test.each([
    ["native", engines(">=24.4")],
    ["native", { ...engines("^26"), "inner/package.json": "{}" }],
    ["finally", engines("24")],
    ["finally", engines("^22 || >=24.4")],
    ["finally", { ...engines("^26"), "inner/package.json": '{ "engines": { "node": "20" } }' }],
    ["finally", engines("the latest")],
    ["finally", engines({})],
    ["finally", { ...engines("^26"), "inner/package.json": "{ broken" }],
    ["finally", { "package.json": "null" }],
    ["finally", {}],
  ])("of JavaScript is %s with %j", (level, files) => {
    expect(levelIn(files)).toBe(level);
  });

  test.each([
    ["using", compiler({ target: "ES2022" })],
    [
      "using",
      {
        ...engines(">=20.4"),
        "base.json": compiler({ target: "es2020" })["tsconfig.json"],
        "tsconfig.json": '{ "extends": "./base.json", }',
      },
    ],
    ["finally", { ...engines(">=18"), ...compiler({ target: "ES2022" }) }],
    ["finally", compiler({ target: "ESNext" })],
    ["finally", compiler({ target: "ES2022", erasableSyntaxOnly: true })],
    ["finally", compiler({ target: 7 })],
    ["finally", { "tsconfig.json": '{ "extends": "./missing.json" }' }],
    ["finally", { "tsconfig.json": "{ broken" }],
    ["finally", {}],
  ])("of TypeScript is %s with %j", (level, files) => {
    expect(levelIn(files, { language: "ts" })).toBe(level);
  });

  test("comes from the setting first", () => {
    expect(levelIn(engines("20"), {}, "24.4.0")).toBe("native");
    expect(levelIn(engines("26"), {}, "20.0.0")).toBe("finally");
  });

  test("has using if the file has, but not for the word in a comment", () => {
    expect(levelIn({}, { code: "using link = log();" })).toBe("using");
    expect(levelIn({}, { code: "// using link = log();" })).toBe("finally");
  });

  test.each([
    [{ node: 20 }, "set `engines.node`"],
    [{ ecmaVersion: 2025 }, "set `ecmaVersion` to 2026"],
  ] as const)("%j has the message say how to get using", (target, hint) => {
    expect(lint({ rule: "no-undisposed-resource", ...target, code: subjectOf("", `${MAKE};`) })[0].message).toContain(
      hint,
    );
  });
});

describe("a bad setting is named", () => {
  const pair = { module: "pool", acquire: "take", release: "give" };

  test.each([
    [{ node: "newest" }, 'settings["clean-exit"].node must be a version'],
    [{ node: true }, "but it is true"],
    [{ resources: pair }, 'settings["clean-exit"].resources must be an array'],
    [{ resources: [pair, { ...pair, release: 1 }] }, 'resources[1] needs "release"'],
    [{ resources: [null] }, 'resources[0] needs "module"'],
    [{ resources: [{ ...pair, free: "x" }] }, 'resources[0] has "free"'],
    ["24", 'settings["clean-exit"] must be an object'],
  ])("%j", (setting, message) => {
    expect(() => lint({ rule: "valid-disposer", code: "", settings: { "clean-exit": setting } })).toThrow(message);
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
