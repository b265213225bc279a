// A new kind of resource, or a new test framework, is one entry in `knowledge`.
import { afterAll, describe, expect, test, vi } from "vitest";
import type { Kind } from "../../../src/features/resources/knowledge/catalogue";
import type { TestFramework } from "../../../src/features/resources/knowledge/test-frameworks";
import { isReleaseName } from "../../../src/features/resources/knowledge/words";

// Test files share their modules, so this one loads its own, and adds the entries before the plugin reads them.
vi.resetModules();
afterAll(() => void vi.resetModules());
const { ACQUIRERS } = await import("../../../src/features/resources/knowledge/catalogue");
const { TEST_FRAMEWORKS } = await import("../../../src/features/resources/knowledge/test-frameworks");
const { CLEANUP, objectWith } = await import("../../../src/features/resources/model/values");

const kind: Kind = {
  form: "object",
  noun: "radio",
  variableName: "radio",
  timing: "sync",
  effects: { broadcast: "starts-work" },
  secondRelease: "throws",
};
Object.assign(ACQUIRERS, {
  "@air/waves": { tuneIn: { style: "sync", resources: [{ kind, value: objectWith({ close: CLEANUP }) }] } },
});

(TEST_FRAMEWORKS as TestFramework[]).push({
  modules: ["stagehand"],
  globals: [],
  suites: ["act"],
  tests: ["scene"],
  hooks: [
    ["curtainUp", "curtainDown", "once"],
    ["lightsOn", "lightsOff", "each"],
  ],
  teardownOrder: "written",
});

const { lint } = await import("../../support/lint");
const { MAKE, messageIdsOf, verdictOn, withImports } = await import("../../support/resources");
const rule = "no-undisposed-resource";

describe("a made-up kind", () => {
  const program = (body: string) => `
    import { tuneIn } from "@air/waves";
    export function subject() {
      const radio = tuneIn();
      ${body}
    }`;

  test("is reported under its own name", () => {
    const [{ message }] = lint({ rule, code: program("radio.beep();") });
    expect(message).toMatch(/^The radio `radio` is never closed/);
  });

  test("is released by its own method", () => {
    expect(verdictOn({ rule, code: program("try { radio.beep(); } finally { radio.close(); }") })).toBe("quiet");
  });

  test("gets an edit that closes it, unless a method has started work", () => {
    expect(verdictOn({ rule, code: program("radio.beep();") })).toMatch(/^(fix|suggestion)$/);
    expect(verdictOn({ rule, code: program("radio.broadcast();") })).not.toBe("fix");
  });

  test("must not be used or closed again after its release", () => {
    const after = (call: string) =>
      messageIdsOf({ rule: "no-use-after-dispose", code: program(`radio.close(); radio.${call}();`) });
    expect([...after("beep"), ...after("close")]).toEqual(["usedAfterRelease", "releasedTwice"]);
  });
});

describe("a made-up test framework", () => {
  const program = (teardown: string) =>
    withImports(`
      import { curtainDown, lightsOff, lightsOn } from "stagehand";
      import { sweep } from "sweeper";
      let dir;
      lightsOn(() => {
        dir = ${MAKE};
      });
      ${teardown}`);

  test("has its teardown hook named in the report", () => {
    expect(lint({ rule, code: program("") })[0].message).toContain("Remove it in `lightsOff`.");
  });

  test("releases in that hook", () => {
    expect(verdictOn({ rule, code: program("lightsOff(() => sweep(dir));") })).toBe("quiet");
  });

  test("does not release each test's directory in the hook that runs once", () => {
    expect(messageIdsOf({ rule, code: program("curtainDown(() => sweep(dir));") })).toHaveLength(1);
  });
});

test.each([
  ["stop", "method", true],
  ["stop", "removal", false],
  ["#closeSync", "method", true],
  ["closeTheDoor", "method", false],
  ["wipeFolder", "function", true],
  ["tearDown", "function", true],
  ["closeAll", "disposer", false],
  ["formatted", "function", false],
] as const)("%s in the sense %s releases: %s", (name, sense, expected) => {
  expect(isReleaseName(name, sense)).toBe(expected);
});
