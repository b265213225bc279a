// The suggestions for dispose methods and fields, where they hold back.
import { expect, test } from "vitest";
import { suggested } from "../../../support/expect-fix";
import { expectNoEdit } from "../../../support/expect-quiet";
import { MAKE, withImports } from "../../../support/resources";

test("a disposer that waits for nothing loses its async, and keeps its key", () => {
  const code = "export class Lamp {\n  async [Symbol.dispose](): Promise<void> {\n    log(1);\n  }\n}\n";
  expect(suggested({ rule: "valid-disposer", language: "ts", code }, "dropAsync")).toContain(
    "  [Symbol.dispose](): void {",
  );
});

test.each([
  ["has-both", "export const lamp = { async [Symbol.dispose]() { await log(); }, async [Symbol.asyncDispose]() {} };"],
  ["is-used", "export const lamp = { [Symbol.dispose](error) { log(error); } };"],
  ["typed", "export const lamp = { [Symbol.dispose]: () => true };"],
  [
    "tangled",
    "export class A { fd = fs.openSync(''); [Symbol.dispose]() { if (this.failed) return; const { fd } = this; fs.closeSync(fd); } }",
  ],
])("valid-disposer has no edit, as %s, for %s", (reason, code) => {
  expectNoEdit({ rule: "valid-disposer", code: withImports(code) }, reason);
});

test("require-owner-dispose does not remove a field that the caller can set", () => {
  const code = withImports(`export class A { dir = ${MAKE}; use(dir) { this.dir = dir; } }`);
  expectNoEdit({ rule: "require-owner-dispose", code }, "no-release");
});
