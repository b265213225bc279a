import { describe, expect, test } from "vitest";
import { lint, runFix, type Sample } from "../support/lint";

const rule = "no-undisposed-resource";

describe("an acquire is matched through", () => {
  test.each([
    ['import * as a from "fs";', "a.mkdtempSync"],
    ['import { mkdtempSync as a } from "node:fs";', "a"],
    ['import { default as a } from "graceful-fs";', 'a["mkdtempSync"]'],
    ['import { promises as a } from "fs";', "await a.mkdtemp"],
    ['import a = require("fs");', "a.mkdtempSync"],
    ['const { promises: { mkdtemp: a } } = require("fs");', "await a"],
    ["", 'require("fs").mkdtempSync'],
    ['const a = await import("node:fs/promises");', "await a.mkdtemp"],
    ['const a = process.getBuiltinModule("fs");', "a?.mkdtempSync"],
    ['import { createRequire } from "module"; const load = createRequire(""); const a = load("fs");', "a.mkdtempSync"],
    ['const a = __importDefault(require("fs"));', "(0, a.default.mkdtempSync)"],
    ['var a = _interopRequireWildcard(require("fs-extra"));', "await a.mkdtemp"],
    ['import fs from "fs"; import util from "util"; const a = util.promisify(fs.mkdtemp);', "await a"],
    ['let a; try { a = require("graceful-fs"); } catch { a = require("fs"); }', "a.mkdtempSync"],
  ])("%s %s", (head, callee) => {
    expect(lint({ rule, language: "ts", code: `${head}\nasync function run() { ${callee}("x"); }` })).toHaveLength(1);
  });

  test.each([
    'import fs from "memfs"; import "fs"; function run() { fs.mkdtempSync("x"); }',
    'import fs from "fs"; function run(fs) { fs.mkdtempSync("x"); }',
    'let fs = require("fs"); fs = log; function run() { fs.mkdtempSync("x"); }',
  ])("nothing in %s", (code) => {
    expect(lint({ rule, code })).toEqual([]);
  });
});

describe("a fix leaves the imports right", () => {
  const headAfterFix = (head: string, sample: Partial<Sample>) => {
    const body = '\nfunction run() {\n  const dir = mkdtempSync("/tmp/");\n  return readdirSync(dir);\n}\n';
    return runFix({ rule, ...sample, code: head + body }).output.split("\nfunction")[0];
  };

  test.each([
    [24, 'import { mkdtempSync, readdirSync } from "fs";', 'import { mkdtempDisposableSync, readdirSync } from "fs";'],
    [
      24,
      'import { mkdtempSync, readdirSync } from "fs";\nlog(mkdtempSync);',
      'import { mkdtempDisposableSync, mkdtempSync, readdirSync } from "fs";\nlog(mkdtempSync);',
    ],
    [
      24,
      'import { readdirSync, /* why */ mkdtempSync } from "fs";',
      'import { readdirSync, /* why */ mkdtempDisposableSync } from "fs";',
    ],
    [
      24,
      'import { mkdtempSync /* why */, readdirSync } from "fs";',
      'import { mkdtempDisposableSync /* why */, readdirSync } from "fs";',
    ],
    [
      24,
      'const { mkdtempSync /* why */: mkdtempSync, readdirSync } = require("fs");',
      'const { /* why */ mkdtempDisposableSync, readdirSync } = require("fs");',
    ],
    [
      24,
      'import {\n  mkdtempSync // why\n    as mkdtempSync,\n  readdirSync,\n} from "fs";',
      'import {\n  // why\n  mkdtempDisposableSync,\n  readdirSync,\n} from "fs";',
    ],
    [
      24,
      'import { mkdtempDisposableSync, mkdtempSync /* why */, readdirSync } from "fs";',
      'import { mkdtempDisposableSync, /* why */ readdirSync } from "fs";',
    ],
    [
      20,
      'import {\n  mkdtempSync,\n  readdirSync,\n} from "fs";',
      'import {\n  mkdtempSync,\n  readdirSync,\n  rmSync,\n} from "fs";',
    ],
    [
      20,
      'const { readdirSync, mkdtempSync } = require("fs");',
      'const { readdirSync, mkdtempSync, rmSync } = require("fs");',
    ],
    [
      20,
      'import { mkdtempSync, readdirSync } from "fs";\nconst rmSync = 1;',
      'import { mkdtempSync, readdirSync, rmSync as rmSync2 } from "fs";\nconst rmSync = 1;',
    ],
    [
      20,
      'import { mkdtempSync, readdirSync } from "fs-extra";',
      'import { mkdtempSync, readdirSync, removeSync } from "fs-extra";',
    ],
  ] as const)("for Node %d in %j", (node, before, after) => {
    expect(headAfterFix(before, { node })).toBe(after);
  });

  test("when several fixes together take the last uses of a name", () => {
    const run = (name: string) =>
      `export function ${name}() {\n  const dir = mkdtempSync("/tmp/");\n  return readdirSync(dir);\n}\n`;
    const code = `import { mkdtempSync, readdirSync } from "fs";\n${["a", "b", "c"].map(run).join("")}`;
    const { output, messages } = runFix({ rule, code, rules: { "no-unused-vars": "error", "no-undef": "error" } });
    expect([output.split("\n")[0], messages]).toEqual(['import { mkdtempDisposableSync, readdirSync } from "fs";', []]);
  });
});
