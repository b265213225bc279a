import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { projectFor } from "../../support/projects";
import { MAKE, subjectOf, verdictOn, WIPE, withImports } from "../../support/resources";

const FILES = {
  "disk.ts": withImports(`
    export function scratch(): string { return ${MAKE}; }
    export const shared = (): string => (cached ??= ${MAKE});
    let cached: string | undefined;
    export function tracked(): string { const dir = ${MAKE}; process.once("exit", () => drop(dir)); return dir; }
    export function drop(dir: string): void { fs.rmSync(dir, ${WIPE}); }
    export function seed(dir: string): void { fs.writeFileSync(dir + "/a", ""); }
    const seen = new Map<string, number>();
    export function count(dir: string): void { seen.set(dir, 1); log(seen); }
    export class Folder { static make(): string { return ${MAKE}; } }
    export function under(base: string): string { return fs.mkdtempSync(base + "/a"); }
    export function poll(dir: string): void { setInterval(() => fs.readdirSync(dir)); }`),
  "stage.ts": 'import { scratch } from "./disk.js";\nexport async function stage() { return { home: scratch() }; }\n',
  "all.ts": 'export * from "./disk.js";\nexport { stage as prepare } from "./stage.js";\n',
};

beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(projectFor(24), name), text);
});

const sampleOf = (statements: string[]) => ({
  rule: "no-undisposed-resource",
  code: `import * as all from "./all.js";\n${subjectOf("", ...statements)}`,
});

test.each([
  ["suggestion", ["const dir = all.scratch();", "all.seed(dir);"]],
  ["suggestion", ["const { home } = await all.prepare();", "fs.readdirSync(home);"]],
  ["suggestion", [`const dir = ${MAKE};`, "all.seed(dir);", "all.drop(dir);"]],
  ["report", ["const dir = all.scratch();", "all.poll(dir);"]],
  ["quiet", ["const dir = all.scratch();", "try { all.seed(dir); } finally { all.drop(dir); }"]],
  ["suggestion", ["const dir = all.Folder.make();", "all.seed(dir);"]],
  ["suggestion", ["const dir = all.scratch();", "all.count(dir);"]],
  ["quiet", ["const dir = all.scratch();", "try { all.seed(all.under(dir)); } finally { all.drop(dir); }"]],
  ["quiet", ['vi.mock("./all.js");', "const dir = all.scratch();", "all.seed(dir);"]],
  ["quiet", ["const dir = all.shared();", "all.seed(dir);"]],
  ["quiet", ["const dir = all.tracked();", "all.seed(dir);"]],
])("with types or without, helpers of other files give %s for %j", (verdict, statements) => {
  expect(verdictOn({ ...sampleOf(statements), typed: true })).toBe(verdict);
  expect(verdictOn({ ...sampleOf(statements), language: "ts" })).toBe(verdict);
});
